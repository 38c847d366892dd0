//! What players gain in games that have returns, and matches with a player in each seat.

use std::sync::atomic::Ordering;

use m2ical_files::{Error, Result};
use m2ical_montecarlo::Seed;
use m2ical_montecarlo::stats::Moments;
use m2ical_results::answers::MeanReturn;

use crate::game::{AnyPlayer, Seats};
use crate::work::{Job, Observer};

/// The rounds between two looks at whether to stop.
const ROUNDS_A_BATCH: u64 = 256;

/// A match with one of the `players` in each seat.
pub(super) struct FullTable<'a> {
    pub(super) seats: &'a dyn Seats,
    pub(super) players: Vec<AnyPlayer>,
    pub(super) seed: Seed,
    pub(super) random_plies: u32,
}

impl FullTable<'_> {
    /// Plays whole rounds, until there have been at least this many `games`.
    pub(super) fn play(
        &self,
        games: u64,
        job: &Job,
        observer: &dyn Observer,
    ) -> Result<Vec<MeanReturn>> {
        let games_a_round = self.players.len() as u64;
        let rounds = games.div_ceil(games_a_round);
        let pool = job.pool()?;
        let mut returns = vec![Moments::default(); self.players.len()];
        observer.begin("games", rounds * games_a_round);
        for first in (0..rounds).step_by(ROUNDS_A_BATCH as usize) {
            if job.stop.load(Ordering::Relaxed) {
                return Err(Error::Interrupted);
            }
            let numbers = first..rounds.min(first + ROUNDS_A_BATCH);
            let seeds: Vec<Seed> = numbers.map(|round| self.seed.at(round)).collect();
            let played = pool
                .install(|| self.seats.rounds(&self.players, &seeds, self.random_plies))
                .map_err(Error::Input)?;
            for round in played {
                for (moments, gain) in returns.iter_mut().zip(round) {
                    *moments = moments.with(gain);
                }
            }
            observer.advance(seeds.len() as u64 * games_a_round);
        }
        Ok(returns.iter().map(|moments| MeanReturn::of(moments, rounds * games_a_round)).collect())
    }
}
