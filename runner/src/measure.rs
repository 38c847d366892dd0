//! How a file says to measure a champion.

use m2ical_montecarlo::lagged::Scale;
use serde::{Deserialize, Serialize};

use crate::syntax::settings;

/// In a panel, the arena's own random candidates.
pub(crate) const RANDOM_CANDIDATES: &str = "random-candidates";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Measure {
    Strength(Strength),
    S(S),
    Losses,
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

impl Measure {
    /// As in `summary.json`.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Strength(_) => "strength",
            Self::S(_) => "S",
            Self::Losses => "losses",
        }
    }

    pub(crate) fn lower_is_better(&self) -> bool {
        *self == Self::Losses
    }

    /// Its bounds, in a game where S takes off `random_wins`.
    pub(crate) fn scale(&self, random_wins: f64) -> Scale {
        match self {
            Self::Strength(_) => Scale::Between(0.0, 1.0),
            Self::S(_) => Scale::Between(-random_wins, 2.0 - random_wins),
            Self::Losses => Scale::AtLeast(0.0),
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
        }
    }
}
