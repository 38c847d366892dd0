use serde::{Deserialize, Serialize};

use crate::model::printed;
use crate::{Invalid, Rule};

/// How often a seat-swapped pair ended each way: by the outcome as first, then as second, in the
/// order loss, draw, win. Keeping the joint outcome keeps the effect of the shared dice.
pub(super) type PairCounts = [[u32; 3]; 3];

/// All that the classic estimator has counted. It can be stored, and asked about other rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    /// The number of classes, empty ones included.
    pub(super) divisions: usize,
    pub(super) classes: Vec<Class>,
    /// The iteration at which the first candidates were taken.
    pub(super) start: u64,
    pub(super) deterministic: bool,
    /// Whether the first candidates are known to average ½.
    pub(super) centred: bool,
    /// For class i against class j ≤ i.
    pub(super) duels: Vec<Vec<PairCounts>>,
    /// `None` if challengers land as the first candidates do.
    pub(super) neighbours: Option<Neighbours>,
    pub(super) games: u64,
    /// Of the test of convergence; `None` for the usual number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) decimals: Option<u32>,
    /// Whether matches have the odds of eq. 8.2 as printed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) printed_odds: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Class {
    /// Its place among all the classes, empty ones included.
    pub(super) index: usize,
    /// How many of the first candidates landed here.
    pub(super) first: u32,
    /// How many candidates landed here in all, those of the filling included.
    pub(super) seen: u32,
    /// How many of them were kept.
    pub(super) members: u32,
    /// The effective number of first candidates that the members descend from.
    pub(super) lineages: f64,
    /// The mean strength of all that landed here.
    pub(super) mean: f64,
    /// The standard error of `mean`.
    pub(super) error: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Neighbours {
    /// By the incumbent's class, then the challenger's.
    pub(super) cells: Vec<Vec<Matchup>>,
    pub(super) relatives: bool,
    /// The mean squared difference in measured strength between parent and child.
    pub(super) step: f64,
    /// What `step` would be from measurement error alone.
    pub(super) noise: f64,
}

/// What was counted for one class of incumbent and one class of challenger.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Matchup {
    pub(super) challengers: u32,
    pub(super) against_parent: PairCounts,
    /// By class; empty if the challenger itself takes over.
    pub(super) descendants: Vec<u32>,
}

impl Samples {
    /// The games that the sampling played.
    pub fn games(&self) -> u64 {
        self.games
    }

    /// Checks that the samples can say what `rule` would do.
    ///
    /// # Errors
    /// If it repeats a seat between deterministic players: that would be the same game again.
    /// Also if [`printed_odds`](super::Settings::printed_odds) was set, and does not cover it.
    pub fn can_answer(&self, rule: &Rule) -> Result<(), Invalid> {
        if self.printed_odds {
            printed::check(rule)?;
        }
        let cause = format_args!(
            "{rule} repeats games, but these players are deterministic: a second game from a seat is the first again"
        );
        Invalid::unless(!(self.deterministic && rule.repeats_a_seat()), "rule", cause)
    }

    /// Checks all that the model relies on, because stored samples may have been edited.
    pub(super) fn check(&self) -> Result<(), Invalid> {
        let n = self.classes.len();
        let classes_fit = self.classes.iter().any(|class| class.first > 0)
            && self.classes.iter().all(|class| class.index < self.divisions);
        let duels_fit = self.duels.iter().map(Vec::len).eq(1..=n)
            && self.duels.iter().flatten().all(|counts| any_counted(counts.as_flattened()));
        let neighbours_fit = self.neighbours.as_ref().is_none_or(|neighbours| neighbours.fit(n));
        Invalid::unless(
            classes_fit && duels_fit && neighbours_fit,
            "samples",
            "the counts are incomplete or do not fit the classes",
        )
    }
}

impl Neighbours {
    /// Whether the table is square over this many `classes`, with a challenger in every row.
    fn fit(&self, classes: usize) -> bool {
        let row_fits = |row: &Vec<Matchup>| {
            row.len() == classes
                && row.iter().all(|matchup| matchup.fits(classes))
                && row.iter().any(|matchup| matchup.challengers > 0)
        };
        self.cells.len() == classes && self.cells.iter().all(row_fits)
    }
}

impl Matchup {
    /// Whether its descendants cover this many `classes`, and its challengers have played.
    fn fits(&self, classes: usize) -> bool {
        let descendants_fit = self.descendants.is_empty()
            || (self.descendants.len() == classes && any_counted(&self.descendants));
        descendants_fit
            && (self.challengers == 0 || any_counted(self.against_parent.as_flattened()))
    }
}

fn any_counted(counts: &[u32]) -> bool {
    counts.iter().any(|&count| count > 0)
}
