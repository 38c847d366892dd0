//! How a file says to measure a champion.

use m2ical_montecarlo::Invalid;
use m2ical_montecarlo::lagged::Scale;
use serde::{Deserialize, Serialize};

use crate::limits;
use crate::syntax::settings;

/// In a panel, the arena's own random candidates.
pub(crate) const RANDOM_CANDIDATES: &str = "random-candidates";
/// A program's own figure must be within this, so that its statistics cannot overflow.
pub(crate) const LARGEST_FIGURE: f64 = 1e30;
/// In characters, of the name or the units of such a figure.
const LONGEST_LABEL: usize = 60;
/// More runs than this would give a ladder far more champions than it sorts.
const MOST_LADDER_RUNS: u64 = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Measure {
    Strength(Strength),
    S(S),
    Losses,
    Exploitability,
    Own(Own),
    Ladder(Ladder),
}

settings! {
    /// The score against a panel, from both seats.
    struct Strength {
        panel: Vec<String> = vec![RANDOM_CANDIDATES.into()],
        games: u64 = 200,
        exact: bool = true,
    }
}

settings! {
    /// Messerschmidt's measure: the win rates against a random mover, less a random mover's own.
    struct S {
        games: u64 = 2000,
        exact: bool = true,
    }
}

settings! {
    /// The figure that an external program gives in answer to `measure`.
    struct Own {
        name: String = "figure".into(),
        units: Option<String> = None,
        lower_is_better: bool = false,
        least: Option<f64> = None,
        greatest: Option<f64> = None,
    }
}

settings! {
    /// Elo against stages of stronger opponents. They are the champions of `runs` of `training_games`
    /// each, or else those of the stored ladder in `file`.
    struct Ladder {
        games: u64 = 200,
        runs: u64 = 8,
        training_games: u64 = 20_000,
        file: Option<String> = None,
    }
}

impl Ladder {
    pub(crate) fn check(&self) -> Result<(), Invalid> {
        Invalid::outside("runs", self.runs, 1..=MOST_LADDER_RUNS)?;
        Invalid::outside("training_games", self.training_games, 1..=limits::DURATION)
    }
}

impl Own {
    pub(crate) fn check(&self) -> Result<(), Invalid> {
        let is_label = |text: &str| {
            (1..=LONGEST_LABEL).contains(&text.trim().chars().count())
                && !text.contains(char::is_control)
        };
        let cause = format_args!("give 1 to {LONGEST_LABEL} characters, on one line");
        Invalid::unless(is_label(&self.name), "name", cause)?;
        Invalid::unless(self.units.as_deref().is_none_or(is_label), "units", cause)?;
        for (field, bound) in [("least", self.least), ("greatest", self.greatest)] {
            Invalid::unless(
                bound.is_none_or(|bound| bound.abs() <= LARGEST_FIGURE),
                field,
                format_args!("give a number within ±{LARGEST_FIGURE:e}, or None"),
            )?;
        }
        let [least, greatest] = self.scale().bounds();
        Invalid::unless(least < greatest, "greatest", "it must be above `least`")
    }

    pub(crate) fn scale(&self) -> Scale {
        match (self.least, self.greatest) {
            (None, None) => Scale::Unbounded,
            (Some(least), None) => Scale::AtLeast(least),
            (least, Some(greatest)) => Scale::Between(least.unwrap_or(f64::NEG_INFINITY), greatest),
        }
    }
}

impl Measure {
    pub(crate) fn ladder(&self) -> Option<&Ladder> {
        if let Self::Ladder(ladder) = self { Some(ladder) } else { None }
    }

    /// As in `summary.json`.
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Strength(_) => "strength",
            Self::S(_) => "S",
            Self::Losses => "losses",
            Self::Exploitability => "exploitability",
            Self::Own(own) => &own.name,
            Self::Ladder(_) => "Elo",
        }
    }

    pub(crate) fn lower_is_better(&self) -> bool {
        self.stored_direction().unwrap_or(*self == Self::Losses)
    }

    /// Whether lower is better, for the measures whose names do not tell a reader of results that.
    pub(crate) fn stored_direction(&self) -> Option<bool> {
        match self {
            Self::Strength(_) | Self::S(_) | Self::Losses | Self::Ladder(_) => None,
            Self::Exploitability => Some(true),
            Self::Own(own) => Some(own.lower_is_better),
        }
    }

    /// Its bounds, in a game where S takes off `random_wins`.
    pub(crate) fn scale(&self, random_wins: f64) -> Scale {
        match self {
            Self::Strength(_) => Scale::Between(0.0, 1.0),
            Self::S(_) => Scale::Between(-random_wins, 2.0 - random_wins),
            Self::Losses | Self::Exploitability => Scale::AtLeast(0.0),
            Self::Own(own) => own.scale(),
            Self::Ladder(_) => Scale::Unbounded,
        }
    }

    /// For an axis.
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Strength(Strength { panel, .. }) => match &panel[..] {
                [only] if only == RANDOM_CANDIDATES => "score against random candidates".into(),
                [only] if only.len() < 20 => format!("score against {only}"),
                _ => "score against the panel".into(),
            },
            Self::S(_) => "S against a random mover".into(),
            Self::Losses => "games lost, over all replies".into(),
            Self::Exploitability => "exploitability".into(),
            Self::Own(Own { name, units: Some(units), .. }) => format!("{name}, in {units}"),
            Self::Own(own) => own.name.clone(),
            Self::Ladder(_) => "Elo above random play".into(),
        }
    }
}
