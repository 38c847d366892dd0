use m2ical_montecarlo::{Arena, Duel, Invalid, Outcome, Seed};
use rayon::prelude::*;

/// The most members that a population may have.
pub(crate) const MOST_MEMBERS: usize = 10_000;

/// Plays duels on all the threads that are free.
pub(crate) fn play_all<A: Arena + ?Sized>(arena: &A, duels: &[Duel<A::Candidate>]) -> Vec<Outcome> {
    if arena.batch() > 1 {
        // A remote arena gets one share for each thread, which saves round trips.
        let share = duels.len().div_ceil(rayon::current_num_threads()).max(1);
        return duels.par_chunks(share).flat_map_iter(|batch| arena.duels(batch)).collect();
    }
    duels
        .par_iter()
        .with_max_len(4)
        .map(|&(first, second, seed)| arena.duel(first, second, seed))
        .collect()
}

/// The competition pool of Messerschmidt (2005, §3.2): each member plays some others at random,
/// as first player, and both sides score.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pool {
    /// How many others; 5 by default.
    pub opponents: usize,
    /// For a win; 1 by default.
    pub win: f64,
    /// For a draw; 0 by default.
    pub draw: f64,
    /// For a loss; −2 by default.
    pub loss: f64,
}

impl Default for Pool {
    fn default() -> Self {
        Self { opponents: 5, win: 1.0, draw: 0.0, loss: -2.0 }
    }
}

impl Pool {
    pub(crate) fn check(&self) -> Result<(), Invalid> {
        Invalid::outside("pool.opponents", self.opponents, 1..=1000)?;
        let scores = [("pool.win", self.win), ("pool.draw", self.draw), ("pool.loss", self.loss)];
        scores
            .into_iter()
            .try_for_each(|(name, score)| Invalid::outside(name, score, -1000.0..=1000.0))
    }

    /// The score of each of at least two members; adds the games played to `games`.
    pub(crate) fn scores<A: Arena + ?Sized>(
        &self,
        arena: &A,
        members: &[&A::Candidate],
        seed: Seed,
        games: &mut u64,
    ) -> Vec<f64> {
        let mut stream = seed.stream();
        let n = members.len();
        // The members take turns in the first seat; an offset of 1 to n − 1 picks any other.
        let pairings: Vec<(usize, usize)> = (0..n * self.opponents)
            .map(|game| (game % n, (game + 1 + stream.below(n - 1)) % n))
            .collect();
        let duels: Vec<_> = pairings
            .iter()
            .zip(0..)
            .map(|(&(i, j), game)| (members[i], members[j], seed.at(game)))
            .collect();
        let payoffs = [self.loss, self.draw, self.win];
        let mut scores = vec![0.0; n];
        for (&(first, second), outcome) in pairings.iter().zip(play_all(arena, &duels)) {
            scores[first] += payoffs[outcome.points() as usize];
            scores[second] += payoffs[outcome.reversed().points() as usize];
        }
        *games += duels.len() as u64;
        scores
    }
}
