//! A ladder, and a reading against it.

use std::borrow::Cow;

use super::likelihood::Scores;
use crate::arena::play_pairs;
use crate::{Arena, Invalid, Reading, Seed};

/// The most players in a stage of a deterministic arena, and so the pairs that random play gets there.
pub(super) const MOST_DETERMINISTIC_PLAYERS: usize = 32;
/// The pairs in a round of a reading. Between these, a round adds a half to those played.
const SMALLEST_ROUND: usize = 4;
const LARGEST_ROUND: usize = 1024;
/// Of a stage's Elo, so that no expected score underflows.
const LARGEST_ELO: f64 = 50_000.0;

/// Opponents of about one strength.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage<C> {
    /// The rating of a random one of them.
    pub elo: f64,
    /// The opponents. Without any, the stage is random play: a fresh [`Arena::draw`] for each pair.
    pub players: Vec<C>,
}

impl<C> Stage<C> {
    /// The stage of these `players`.
    pub fn new(elo: f64, players: Vec<C>) -> Self {
        Self { elo, players }
    }

    /// The pairs that a candidate can play against it without repeating a game.
    fn capacity(&self, is_deterministic: bool) -> usize {
        match self.players.len() {
            _ if !is_deterministic => usize::MAX,
            0 => MOST_DETERMINISTIC_PLAYERS,
            players => players,
        }
    }
}

/// Stages of known Elo.
#[derive(Clone, Debug, PartialEq)]
pub struct Ladder<C> {
    stages: Vec<Stage<C>>,
}

impl<C: Clone> Ladder<C> {
    /// The ladder of these `stages`, in any order.
    ///
    /// # Errors
    /// If there are none, or an Elo is not within ±50,000.
    pub fn new(stages: Vec<Stage<C>>) -> Result<Self, Invalid> {
        Invalid::unless(!stages.is_empty(), "stages", "a ladder needs at least one")?;
        for stage in &stages {
            Invalid::outside("elo", stage.elo, -LARGEST_ELO..=LARGEST_ELO)?;
        }
        Ok(Self::sorted(stages))
    }

    pub(super) fn sorted(mut stages: Vec<Stage<C>>) -> Self {
        stages.sort_by(|one, other| one.elo.total_cmp(&other.elo));
        Self { stages }
    }

    /// Its stages, the weakest first.
    pub fn stages(&self) -> &[Stage<C>] {
        &self.stages
    }

    /// The most games that a reading can take in a deterministic arena.
    pub fn distinct_games(&self) -> u64 {
        self.stages.iter().map(|stage| 2 * stage.capacity(true) as u64).sum()
    }

    /// The Elo of `candidate`, from this many `games` in seat-swapped pairs.
    ///
    /// Each round plays the stages near the estimate so far. The estimate maximises the likelihood
    /// times Jeffreys' prior, which keeps it finite after a clean sweep. Its standard error is from
    /// the spread of the pairs' scores, and takes the stages' Elo as exact.
    ///
    /// In a deterministic arena it meets no opponent twice, and so may take fewer games.
    pub fn read<A>(&self, arena: &A, candidate: &C, games: u64, seed: Seed) -> Reading
    where
        A: Arena<Candidate = C> + ?Sized,
    {
        let is_deterministic = arena.deterministic();
        let games = if is_deterministic { games.min(self.distinct_games()) } else { games };
        let wanted = games.div_ceil(2).max(1) as usize;
        let limits = self.stages.iter().map(|stage| (stage.elo, stage.capacity(is_deterministic)));
        let mut scores = Scores::new(limits.collect());
        let turns = self.turns(seed.of("turns"));
        let mut played = 0;
        while played < wanted {
            let count = (played / 2).clamp(SMALLEST_ROUND, LARGEST_ROUND).min(wanted - played);
            let round = scores.plan(count);
            let seeds = (played..played + count).map(|pair| seed.at(pair as u64));
            let opponent = |(&(stage, earlier_pairs), seed): (&(usize, usize), Seed)| {
                let opponent = match &turns[stage][..] {
                    [] => Cow::Owned(arena.draw(seed.at(0))),
                    players => Cow::Borrowed(players[earlier_pairs % players.len()]),
                };
                (opponent, seed.at(1))
            };
            let opponents: Vec<_> = round.iter().zip(seeds).map(opponent).collect();
            let pairs = opponents.iter().map(|(opponent, seed)| (candidate, &**opponent, *seed));
            for (&(stage, _), outcomes) in round.iter().zip(play_pairs(arena, pairs)) {
                scores.add(stage, outcomes);
            }
            played += count;
        }
        scores.reading()
    }

    /// Each stage's players, in the order in which one reading meets them.
    fn turns(&self, seed: Seed) -> Vec<Vec<&C>> {
        let mut stream = seed.stream();
        let mut turns: Vec<Vec<&C>> =
            self.stages.iter().map(|stage| stage.players.iter().collect()).collect();
        turns.iter_mut().for_each(|players| stream.shuffle(players));
        turns
    }
}
