//! Who scored what against whom.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::fit::{Fit, Prior};
use crate::{Outcome, Tally};

/// The points of each seat, in the games of two players in the same seats.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seated {
    pub(super) first_points: f64,
    pub(super) second_points: f64,
}

impl Seated {
    pub(super) fn games(self) -> f64 {
        self.first_points + self.second_points
    }
}

/// The results of a round robin, or of any other games. Its tests take the games to be independent.
///
/// # Example
/// ```
/// use m2ical_montecarlo::{Crosstable, Outcome, Tally};
///
/// // Rock, paper and scissors: each beats the one before it, 20 times out of 20.
/// let table = Crosstable::new(3, |i, j| {
///     let outcome = if i == j + 1 { Outcome::Win } else { Outcome::Loss };
///     let mut tally = Tally::default();
///     for _ in 0..20 {
///         tally.add(&[outcome]);
///     }
///     tally
/// });
/// assert_eq!(table.cycles(0.05), [[0, 2, 1]]);
/// assert!(table.ratings().iter().all(|rating| rating.elo.abs() < 1e-6));
/// ```
#[derive(Clone, Debug)]
pub struct Crosstable {
    /// Wins and draws of the row's player against the column's.
    pub(super) wins: Vec<Vec<f64>>,
    pub(super) draws: Vec<Vec<f64>>,
    /// The games in which the row's player sat first, if that is known.
    pub(super) as_first: Option<Vec<Vec<Seated>>>,
    /// The pairs (i, j), with i > j, whose result owes nothing to chance.
    pub(super) exact: BTreeSet<(usize, usize)>,
    pub(super) prior: Prior,
    /// Made when it is first needed.
    pub(super) fit: OnceLock<Fit>,
    /// Likewise the games of each two players. Adding them up reads a column, which is slow.
    pub(super) games: OnceLock<Vec<Vec<f64>>>,
}

impl Crosstable {
    /// The table of this many `players`. `result(i, j)` is asked for each i > j, and is for i.
    pub fn new(players: usize, mut result: impl FnMut(usize, usize) -> Tally) -> Self {
        let mut table = Self::empty(players);
        for (i, j) in pairs(players) {
            let tally = result(i, j);
            table.wins[i][j] = tally.count(Outcome::Win) as f64;
            table.wins[j][i] = tally.count(Outcome::Loss) as f64;
            table.draws[i][j] = tally.count(Outcome::Draw) as f64;
            table.draws[j][i] = tally.count(Outcome::Draw) as f64;
        }
        table
    }

    pub(super) fn empty(players: usize) -> Self {
        Self {
            wins: vec![vec![0.0; players]; players],
            draws: vec![vec![0.0; players]; players],
            as_first: None,
            exact: BTreeSet::new(),
            prior: Prior::AgainstEveryone,
            fit: OnceLock::new(),
            games: OnceLock::new(),
        }
    }

    /// Marks the results that owe nothing to chance, as between deterministic players. Such a win is
    /// beyond doubt without a test. `is_exact(i, j)` is asked for each i > j that has played.
    pub fn with_exact_results(mut self, mut is_exact: impl FnMut(usize, usize) -> bool) -> Self {
        self.exact = self.met().filter(|&(i, j)| is_exact(i, j)).collect();
        self
    }

    /// The number of matches that are marked as exact.
    pub fn exact_results(&self) -> usize {
        self.exact.len()
    }

    pub(super) fn players(&self) -> usize {
        self.wins.len()
    }

    /// The pairs that have played.
    pub(super) fn met(&self) -> impl Iterator<Item = (usize, usize)> {
        pairs(self.players()).filter(|&(i, j)| self.games(i, j) > 0.0)
    }

    pub(super) fn points(&self, i: usize, j: usize) -> f64 {
        self.wins[i][j] + self.draws[i][j] / 2.0
    }

    /// The points of `j` against `i`. Draws are symmetric, so theirs are read from the row of `i`.
    pub(super) fn points_against(&self, i: usize, j: usize) -> f64 {
        self.wins[j][i] + self.draws[i][j] / 2.0
    }

    /// The games between two players, from either seat.
    ///
    /// # Panics
    /// If either is not in the table.
    pub fn games(&self, one: usize, other: usize) -> f64 {
        let everyone = || 0..self.players();
        let row = |i| everyone().map(|j| self.points(i, j) + self.points_against(i, j)).collect();
        self.games.get_or_init(|| everyone().map(row).collect())[one][other]
    }

    /// The score of each row's player against each column's; ½ where they did not play.
    pub fn scores(&self) -> Vec<Vec<f64>> {
        let score = |i, j| Some(self.points(i, j) / self.games(i, j)).filter(|s| !s.is_nan());
        (0..self.wins.len())
            .map(|i| (0..self.wins.len()).map(|j| score(i, j).unwrap_or(0.5)).collect())
            .collect()
    }
}

/// Every (i, j) with j < i.
pub(super) fn pairs(players: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..players).flat_map(|i| (0..i).map(move |j| (i, j)))
}
