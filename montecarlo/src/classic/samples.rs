use serde::{Deserialize, Serialize};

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
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Class {
    pub(super) index: usize,
    /// How many of the first candidates landed here, how many did in all, and how many were kept.
    pub(super) first: u32,
    pub(super) seen: u32,
    pub(super) members: u32,
    /// The effective number of first candidates that the members descend from.
    pub(super) lineages: f64,
    pub(super) mean: f64,
    /// The standard error of `mean`.
    pub(super) error: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Neighbours {
    /// By the incumbent's class, then the challenger's.
    pub(super) cells: Vec<Vec<Cell>>,
    pub(super) relatives: bool,
    /// The mean square of a measured step, and what the error of measuring alone would make it.
    pub(super) step: f64,
    pub(super) noise: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Cell {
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

    /// Whether the samples can say what `rule` would do. They cannot if it repeats a game between
    /// deterministic players: that would be the same game again.
    pub fn can_answer(&self, rule: &Rule) -> Result<(), Invalid> {
        let cause = format_args!(
            "{rule} repeats games, but these players are deterministic: a second game from a seat is the first again"
        );
        Invalid::unless(!(self.deterministic && rule.repeats_a_seat()), "rule", cause)
    }

    /// Stored samples may have been edited.
    pub(super) fn check(&self) -> Result<(), Invalid> {
        let n = self.classes.len();
        let any = |counts: &[u32]| counts.iter().any(|&count| count > 0);
        let sound = |cell: &Cell| {
            let descendants = cell.descendants.is_empty()
                || (cell.descendants.len() == n && any(&cell.descendants));
            descendants && (cell.challengers == 0 || any(cell.against_parent.as_flattened()))
        };
        let row_is_sound = |row: &Vec<Cell>| {
            row.len() == n && row.iter().all(sound) && row.iter().any(|cell| cell.challengers > 0)
        };
        let whole = self.classes.iter().any(|class| class.first > 0)
            && self.classes.iter().all(|class| class.index < self.divisions)
            && self.duels.iter().map(Vec::len).eq(1..=n)
            && self.duels.iter().flatten().all(|counts| any(counts.as_flattened()))
            && self
                .neighbours
                .as_ref()
                .is_none_or(|all| all.cells.len() == n && all.cells.iter().all(row_is_sound));
        Invalid::unless(whole, "samples", "the counts are incomplete or do not fit the classes")
    }
}
