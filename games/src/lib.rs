#![doc = include_str!("../README.md")]

pub mod backgammon;
mod chance;
pub mod checkers;
pub mod conformance;
mod game;
pub mod general;
mod inputs;
pub mod modnim;
mod notation;
mod player;
mod search;
mod solved;
pub mod tictactoe;

pub use chance::Chance;
pub use game::{Game, Outcome, Roll, Seat, perft};
pub use inputs::{Encoding, Marks, Scorer};
pub use notation::Notation;
pub use player::{Player, RandomMover, Record, best_move, play, play_opened};
pub use search::{Evaluator, Search, Searcher};
pub use solved::{Graph, Odds, Solved};

/// Why a position, a move or a setting was refused, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    /// An error with this cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }
}

/// Returns an [`Error`] with a formatted cause unless the condition holds.
macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        if !$condition {
            return Err($crate::Error::new(format!($($cause)+)));
        }
    };
}
pub(crate) use require;

/// The indices of the set bits, lowest first.
#[inline(always)]
fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
