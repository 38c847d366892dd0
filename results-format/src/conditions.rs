//! What some figures were measured on, which decides what they can be compared with.

use serde::{Deserialize, Serialize};

use crate::stored::stored;

stored! {
    /// What a task's figures were measured on.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
    pub struct Conditions, built from ConditionsParts {
        /// The game, with its settings.
        pub game: String,
        /// `strength`, `S`, `losses`, `exploitability`, `Elo`, or the name of a program's own figure.
        pub measure: String,
        /// The same in words, for an axis.
        pub measure_label: String,
        /// The panel of a `strength`, in sorted order, or the checksum of a ladder.
        pub opponents: Vec<String>,
        /// Under one seed, runs of the same number share their random streams.
        pub seed: u64,
    }
}

/// Why two sets of figures cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mismatch {
    /// They are of different games, or of one game under different rules.
    Game,
    /// They are different measures.
    Measure,
    /// They are scores against different opponents.
    Opponents,
}

impl Conditions {
    /// The first thing that keeps these figures from being compared with the `other`'s.
    pub fn mismatch(&self, other: &Self) -> Option<Mismatch> {
        if self.game != other.game {
            Some(Mismatch::Game)
        } else if self.measure != other.measure {
            Some(Mismatch::Measure)
        } else {
            (self.opponents != other.opponents).then_some(Mismatch::Opponents)
        }
    }
}
