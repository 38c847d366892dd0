use std::collections::{BTreeSet, VecDeque};

use crate::stats::{Z, around, holm};
use crate::{Outcome, Tally, tails};

/// The results of a round robin. Its tests take the games to be independent.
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
    wins: Vec<Vec<u64>>,
    draws: Vec<Vec<u64>>,
    /// The pairs (i, j), with i > j, whose result owes nothing to chance.
    exact: BTreeSet<(usize, usize)>,
}

/// A Bradley-Terry rating on the Elo scale. The ratings of a table have mean 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rating {
    /// The estimate.
    pub elo: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
}

impl Crosstable {
    /// The table of this many `players`. `result(i, j)` is asked for each i > j, and is for i.
    pub fn new(players: usize, mut result: impl FnMut(usize, usize) -> Tally) -> Self {
        let mut wins = vec![vec![0; players]; players];
        let mut draws = vec![vec![0; players]; players];
        for (i, j) in pairs(players) {
            let tally = result(i, j);
            wins[i][j] = tally.count(Outcome::Win);
            wins[j][i] = tally.count(Outcome::Loss);
            draws[i][j] = tally.count(Outcome::Draw);
            draws[j][i] = tally.count(Outcome::Draw);
        }
        Self { wins, draws, exact: BTreeSet::new() }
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

    /// The pairs that have played.
    fn met(&self) -> impl Iterator<Item = (usize, usize)> {
        pairs(self.wins.len()).filter(|&(i, j)| self.points(i, j) + self.points(j, i) > 0.0)
    }

    fn points(&self, i: usize, j: usize) -> f64 {
        self.wins[i][j] as f64 + self.draws[i][j] as f64 / 2.0
    }

    /// The score of each row's player against each column's; ½ where they did not play.
    pub fn scores(&self) -> Vec<Vec<f64>> {
        let score = |i, j| {
            Some(self.points(i, j) / (self.points(i, j) + self.points(j, i)))
                .filter(|s| !s.is_nan())
        };
        (0..self.wins.len())
            .map(|i| (0..self.wins.len()).map(|j| score(i, j).unwrap_or(0.5)).collect())
            .collect()
    }

    /// The number of triples that beat each other in a circle, taking each result at face value.
    pub fn apparent_cycles(&self) -> usize {
        circular_triples(self.wins.len(), |i, j| self.wins[i][j] > self.wins[j][i])
    }

    /// The number of those triples whose three wins are beyond doubt, as in [`cycles`](Self::cycles).
    pub fn sure_triples(&self, alpha: f64) -> usize {
        let beaten = self.beaten_beyond_doubt(alpha);
        circular_triples(beaten.len(), |i, j| beaten[i].contains(&j))
    }

    /// Cycles in which each player beats the next beyond doubt: a shortest one through each player
    /// that is on any.
    ///
    /// Every pair without an exact result gets a sign test, with Holm's correction for the number of
    /// such pairs. So the chance of reporting any cycle among transitive or equal players is below
    /// `alpha`.
    pub fn cycles(&self, alpha: f64) -> Vec<Vec<usize>> {
        let beaten = self.beaten_beyond_doubt(alpha);
        (0..beaten.len())
            .filter_map(|player| shortest_cycle(&beaten, player))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// For each player, those that it beats beyond doubt.
    fn beaten_beyond_doubt(&self, alpha: f64) -> Vec<BTreeSet<usize>> {
        let sampled: Vec<_> = self.met().filter(|pair| !self.exact.contains(pair)).collect();
        let sign_test =
            |&(i, j): &(usize, usize)| tails::sign_test(self.wins[i][j], self.wins[j][i]);
        let p_values: Vec<f64> = sampled.iter().map(sign_test).collect();
        let tested = sampled.iter().zip(holm(&p_values));
        let significant = tested.filter_map(|(pair, p_value)| (p_value < alpha).then_some(pair));

        let mut beaten = vec![BTreeSet::new(); self.wins.len()];
        for &(i, j) in significant.chain(&self.exact) {
            if self.wins[i][j] > self.wins[j][i] {
                beaten[i].insert(j);
            } else if self.wins[j][i] > self.wins[i][j] {
                beaten[j].insert(i);
            }
        }
        beaten
    }

    /// The ratings that fit best. Each player is given one drawn game, spread over its opponents,
    /// which keeps the rating of an unbeaten player finite.
    pub fn ratings(&self) -> Vec<Rating> {
        let n = self.wins.len();
        let share = 1.0 / n as f64;
        let mut skill = vec![0.0; n];
        let mut covariance = Vec::new();
        // Newton's method, with no skill moving by more than 1 in a step.
        for _ in 0..100 {
            let (gradient, information) = self.gradient_and_information(&skill, share);
            covariance = inverse(information);
            let steps: Vec<f64> = covariance
                .iter()
                .map(|row| row.iter().zip(&gradient).map(|(entry, slope)| entry * slope).sum())
                .collect();
            let longest = steps.iter().fold(0.0, |longest, step| step.abs().max(longest));
            for (skill, step) in skill.iter_mut().zip(steps) {
                *skill += step / longest.max(1.0);
            }
            if longest < 1e-10 {
                break;
            }
        }
        let scale = 400.0 / std::f64::consts::LN_10;
        let error = |i: usize| (covariance[i][i] - share).max(0.0).sqrt();
        (0..n)
            .map(|i| Rating {
                elo: scale * skill[i],
                interval: around(scale * skill[i], scale * Z * error(i)),
            })
            .collect()
    }

    /// The gradient of the log-likelihood at `skill`, and the Fisher information. Each two players
    /// are given `share` of a drawn game.
    fn gradient_and_information(&self, skill: &[f64], share: f64) -> (Vec<f64>, Vec<Vec<f64>>) {
        let n = skill.len();
        let mut gradient = vec![0.0; n];
        // Games fix only the differences in skill. A constant in every entry pins the mean at 0.
        let mut information = vec![vec![share; n]; n];
        for (i, j) in pairs(n) {
            let expected = 1.0 / (1.0 + libm::exp(skill[j] - skill[i]));
            let games = self.points(i, j) + self.points(j, i) + share;
            let residual = self.points(i, j) + share / 2.0 - games * expected;
            let variance = games * expected * (1.0 - expected);
            for (own, other, sign) in [(i, j, 1.0), (j, i, -1.0)] {
                gradient[own] += sign * residual;
                information[own][own] += variance;
                information[own][other] -= variance;
            }
        }
        (gradient, information)
    }
}

/// Every (i, j) with j < i.
fn pairs(players: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..players).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// The number of triples among so many `players` that beat each other in a circle.
fn circular_triples(players: usize, beats: impl Fn(usize, usize) -> bool) -> usize {
    let is_circle = |a, b, c| beats(a, b) && beats(b, c) && beats(c, a);
    let through = |(i, j)| (0..j).filter(|&k| is_circle(i, j, k) || is_circle(j, i, k)).count();
    pairs(players).map(through).sum()
}

/// A shortest cycle `through` a player, by breadth-first search. It is rotated to start at its
/// lowest member, so that the same cycle found from another player compares equal.
fn shortest_cycle(edges: &[BTreeSet<usize>], through: usize) -> Option<Vec<usize>> {
    let mut parents = vec![None; edges.len()];
    let mut queue = VecDeque::from([through]);
    while parents[through].is_none() {
        let from = queue.pop_front()?;
        for &to in &edges[from] {
            if parents[to].is_none() {
                parents[to] = Some(from);
                queue.push_back(to);
            }
        }
    }
    let mut cycle: Vec<usize> =
        std::iter::successors(parents[through], |&at| parents[at].filter(|_| at != through))
            .collect();
    cycle.reverse();
    let lowest = (0..cycle.len()).min_by_key(|&index| cycle[index])?;
    cycle.rotate_left(lowest);
    Some(cycle)
}

/// Gauss-Jordan, which needs no pivoting on a positive definite matrix.
fn inverse(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for pivot in 0..matrix.len() {
        let mut row = std::mem::take(&mut matrix[pivot]);
        let divisor = std::mem::replace(&mut row[pivot], 1.0);
        row.iter_mut().for_each(|entry| *entry /= divisor);
        for other in matrix.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[pivot]);
            other.iter_mut().zip(&row).for_each(|(entry, by)| *entry -= factor * by);
        }
        matrix[pivot] = row;
    }
    matrix
}
