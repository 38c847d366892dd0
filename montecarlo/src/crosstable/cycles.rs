//! Players who beat each other in a circle.

use std::collections::{BTreeSet, VecDeque};

use super::table::{Crosstable, pairs};
use crate::stats::holm;
use crate::tails;
use crate::tally::expected_score;

impl Crosstable {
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
    /// `alpha`. Where the seats [were swapped](Self::has_swapped_seats), a player who had the better
    /// seat more often first gives back what that may have been worth.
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
        let seat = self.seat_to_allow_for().map_or([0.0; 2], |seat| seat.interval);
        let seat_gains = seat.map(|elo| expected_score(elo) - 0.5);
        let sign_test = |&(i, j): &(usize, usize)| match self.wins[i][j] > self.wins[j][i] {
            true => self.sign_test(i, j, seat_gains),
            false => self.sign_test(j, i, seat_gains),
        };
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

    /// The p-value of the `leader`'s lead over the `other`. `seat_gains` are the least and the most
    /// that the first seat adds to a score. Parts of games are rounded against the leader.
    fn sign_test(&self, leader: usize, other: usize, seat_gains: [f64; 2]) -> f64 {
        let [low, high] = seat_gains.map(|gain| gain * self.extra_first_seats(leader, other));
        let owed_to_seats = low.max(high).max(0.0);
        let wins = (self.wins[leader][other] - owed_to_seats).floor();
        let losses = (self.wins[other][leader] + owed_to_seats).ceil();
        if wins > losses { tails::sign_test(wins as u64, losses as u64) } else { 1.0 }
    }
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
