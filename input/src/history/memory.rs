//! Past tests that a program has built, and not read from a file.

use super::columns::Z;
use super::result::{MOST_COUNT, PastTest};
use crate::Fault;

/// One past test, in any of the forms that a history's file can have.
#[derive(Clone, Debug, PartialEq)]
pub struct TestRecord {
    figures: Figures,
    passed: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Figures {
    Estimate { games: u64, elo: f64, error: f64 },
    Games { wins: u64, draws: u64, losses: u64 },
    Pairs([u64; 5]),
}

impl TestRecord {
    /// A lead in Elo after so many `games`. The `error` is the half-width of its 95% interval.
    pub fn elo(games: u64, elo: f64, error: f64) -> Self {
        Self { figures: Figures::Estimate { games, elo, error }, passed: None }
    }

    /// The challenger's games.
    pub fn games(wins: u64, draws: u64, losses: u64) -> Self {
        Self { figures: Figures::Games { wins, draws, losses }, passed: None }
    }

    /// The pairs in which the challenger had 0, ½, 1, 1½ and 2 points.
    pub fn pairs(counts: [u64; 5]) -> Self {
        Self { figures: Figures::Pairs(counts), passed: None }
    }

    /// The same test, with its verdict.
    pub fn passed(self, passed: bool) -> Self {
        Self { passed: Some(passed), ..self }
    }

    /// `None` if it has no games.
    pub(super) fn test(&self) -> Result<Option<PastTest>, Fault> {
        let test = match self.figures {
            Figures::Estimate { games: 0, .. } => None,
            Figures::Estimate { games, elo, error } => {
                Some(PastTest::of_estimate(checked(&[games])?[0], elo, error / Z)?)
            }
            Figures::Games { wins, draws, losses } => {
                PastTest::of_counts(&checked(&[losses, draws, wins])?, 1.0)
            }
            Figures::Pairs(counts) => PastTest::of_counts(&checked(&counts)?, 2.0),
        };
        Ok(test.map(|test| PastTest { passed: self.passed, ..test }))
    }
}

fn checked(counts: &[u64]) -> Result<Vec<f64>, Fault> {
    let counts: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    match counts.iter().all(|&count| count < MOST_COUNT) {
        true => Ok(counts),
        false => Err("a count must be below 10¹²".into()),
    }
}
