//! Results that a program has built, and not read from a file.

use super::score::{self, Counts};
use super::totals::{Entry, Totals};
use crate::Fault;

/// One game, or several, between two players in the same seats.
#[derive(Clone, Debug, PartialEq)]
pub struct GameResult {
    first: String,
    second: String,
    outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Score(f64),
    Counts(Counts),
}

impl GameResult {
    /// One game. The `score` is the first player's, from 0 to 1; NaN marks an unfinished game.
    pub fn new(first: impl ToString, second: impl ToString, score: f64) -> Self {
        Self {
            first: first.to_string(),
            second: second.to_string(),
            outcome: Outcome::Score(score),
        }
    }

    /// Several games: the first player's wins, draws and losses.
    pub fn total(first: impl ToString, second: impl ToString, counts: [u64; 3]) -> Self {
        let [wins, draws, losses] = counts.map(|count| count as f64);
        let outcome = Outcome::Counts(Counts { wins, draws, losses });
        Self { first: first.to_string(), second: second.to_string(), outcome }
    }

    fn counts(&self) -> Result<Option<Counts>, Fault> {
        match self.outcome {
            Outcome::Counts(counts) => Ok(Some(counts)),
            Outcome::Score(score) if score.is_nan() => Ok(None),
            Outcome::Score(score) => {
                Ok(Some(Counts::of_points(score::checked(score, score)?, 1.0)))
            }
        }
    }
}

pub(super) fn read(results: &[GameResult]) -> Result<Totals, Fault> {
    let mut totals = Totals::default();
    totals.is_list = true;
    for (index, result) in results.iter().enumerate() {
        totals.add(&Entry {
            line: index,
            first: result.first.trim(),
            second: result.second.trim(),
            counts: result.counts().map_err(|cause| format!("index {index}: the score {cause}"))?,
        })?;
    }
    Ok(totals)
}
