//! Results that a program has built, and not read from a file.

use super::pairing::Tags;
use super::score::{self, Counts, NoResult};
use super::totals::{Entry, Totals};
use crate::Fault;

/// One game, or several, between two players in the same seats.
#[derive(Clone, Debug, PartialEq)]
pub struct GameResult {
    first: String,
    second: String,
    outcome: Outcome,
    round: String,
    opening: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Score(f64),
    Counts(Counts),
}

impl GameResult {
    /// One game. The `score` is the first player's, from 0 to 1; NaN marks an unfinished game.
    pub fn new(first: impl ToString, second: impl ToString, score: f64) -> Self {
        Self::with_outcome(first, second, Outcome::Score(score))
    }

    /// Several games: the first player's wins, draws and losses.
    pub fn total(first: impl ToString, second: impl ToString, counts: [u64; 3]) -> Self {
        let [wins, draws, losses] = counts.map(|count| count as f64);
        Self::with_outcome(first, second, Outcome::Counts(Counts { wins, draws, losses }))
    }

    /// The same, in a `round`. A test pairs games by their round and their opening.
    #[must_use]
    pub fn in_round(self, round: impl ToString) -> Self {
        Self { round: round.to_string(), ..self }
    }

    /// The same, from an `opening`: any text that tells it from the others.
    #[must_use]
    pub fn with_opening(self, opening: impl ToString) -> Self {
        Self { opening: opening.to_string(), ..self }
    }

    fn with_outcome(first: impl ToString, second: impl ToString, outcome: Outcome) -> Self {
        Self {
            first: first.to_string(),
            second: second.to_string(),
            outcome,
            round: String::new(),
            opening: String::new(),
        }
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

pub(super) fn read(results: &[GameResult], totals: &mut Totals) -> Result<(), Fault> {
    totals.is_list = true;
    totals.has_tables = true;
    for (index, result) in results.iter().enumerate() {
        let counts =
            result.counts().map_err(|cause| format!("index {index}: the score {cause}"))?;
        totals.add(&Entry {
            line: index,
            first: result.first.trim(),
            second: result.second.trim(),
            tags: Tags { round: result.round.trim(), opening: result.opening.trim(), mark: None },
            outcome: counts.ok_or(NoResult::Unfinished),
        })?;
    }
    Ok(())
}
