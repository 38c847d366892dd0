//! Games on a ladder, whose players need not be of one kind.

use std::ptr;

use m2ical_montecarlo::{Arena, Duel, Gauge, Outcome, Reading, Seed};

use super::stored::StoredLadder;
use crate::game::{AnyPlayer, Pairing};
use crate::problem::Problem;
use crate::saved::{Body, Candidate, Opaque};

/// Any players of one game as an arena. Its random candidate is random play.
#[derive(Clone, Copy)]
pub(crate) struct LadderArena<'a> {
    problem: &'a Problem,
    random_plies: u32,
    is_deterministic: bool,
}

impl<'a> LadderArena<'a> {
    /// It counts as deterministic if any of the `players` is, so that no game is counted twice.
    /// Fails if one of them cannot play the game.
    pub(crate) fn new<'p>(
        problem: &'a Problem,
        random_plies: u32,
        players: impl IntoIterator<Item = &'p AnyPlayer>,
    ) -> Result<Self, String> {
        let mut is_deterministic = false;
        for player in players {
            is_deterministic |= problem.game.pairing(player, player)?.deterministic();
        }
        Ok(Self { problem, random_plies, is_deterministic: is_deterministic && random_plies == 0 })
    }

    fn pairing(&self, one: &AnyPlayer, other: &AnyPlayer) -> Box<dyn Pairing + 'a> {
        self.problem.game.pairing(one, other).expect("both were checked")
    }

    /// Duels of the same two players, who may have swapped seats.
    fn play_match(&self, duels: &[Duel<AnyPlayer>]) -> Vec<Outcome> {
        let (one, other, _) = duels[0];
        let games: Vec<_> =
            duels.iter().map(|&(first, _, seed)| (seed, !ptr::eq(first, one))).collect();
        let played = self.pairing(one, other).play(&games, self.random_plies);
        let for_first_seat = played.iter().zip(games).map(|(game, (_, is_swapped))| {
            if is_swapped { game.outcome.reversed() } else { game.outcome }
        });
        for_first_seat.collect()
    }
}

fn have_same_players(one: &Duel<AnyPlayer>, other: &Duel<AnyPlayer>) -> bool {
    let are = |first, second| ptr::eq(one.0, first) && ptr::eq(one.1, second);
    are(other.0, other.1) || are(other.1, other.0)
}

fn opaque(player: &AnyPlayer) -> &Opaque {
    if let AnyPlayer::Saved(saved) = player
        && let Body::Opaque(candidate) = &saved.body
    {
        return candidate;
    }
    unreachable!("it was checked to be an external program's candidate")
}

impl Arena for LadderArena<'_> {
    type Candidate = AnyPlayer;

    /// The random mover. An external problem has none, and gives a random candidate.
    fn draw(&self, seed: Seed) -> AnyPlayer {
        match self.problem.game.program() {
            Some(_) => self.problem.player_of(&self.problem.draw(seed)),
            None => AnyPlayer::BuiltIn("random".into()),
        }
    }

    fn duel(&self, first: &AnyPlayer, second: &AnyPlayer, seed: Seed) -> Outcome {
        self.duels(&[(first, second, seed)])[0]
    }

    fn deterministic(&self) -> bool {
        self.is_deterministic
    }

    fn duels(&self, duels: &[Duel<AnyPlayer>]) -> Vec<Outcome> {
        // A program takes the duels of any players in one request.
        if let Some(program) = self.problem.game.program() {
            let duels = duels.iter().map(|&(one, other, seed)| (opaque(one), opaque(other), seed));
            return program.duels(&Vec::from_iter(duels));
        }
        duels.chunk_by(have_same_players).flat_map(|duels| self.play_match(duels)).collect()
    }
}

/// Reads a problem's candidates on a ladder.
pub(crate) struct LadderGauge<'a> {
    stored: &'a StoredLadder,
    arena: LadderArena<'a>,
    games: u64,
}

impl<'a> LadderGauge<'a> {
    /// Fails if a player on the ladder cannot play the game.
    pub(crate) fn new(
        problem: &'a Problem,
        stored: &'a StoredLadder,
        games: u64,
    ) -> Result<Self, String> {
        let mut arena = LadderArena::new(problem, stored.random_plies, stored.players())?;
        if let Some(specimen) = problem.specimen() {
            let player = problem.player_of(&specimen);
            arena.is_deterministic &= arena.pairing(&player, &player).deterministic();
        }
        Ok(Self { stored, arena, games })
    }

    /// The games of a reading, if they are fewer than were asked for because more would repeat.
    pub(crate) fn shortened_to(&self) -> Option<u64> {
        let distinct = self.stored.ladder.distinct_games();
        (self.arena.is_deterministic && distinct < self.games).then_some(distinct)
    }
}

impl Gauge<Candidate> for LadderGauge<'_> {
    fn read(&self, candidate: &Candidate, seed: Seed) -> Reading {
        let player = self.arena.problem.player_of(candidate);
        self.stored.ladder.read(&self.arena, &player, self.games, seed)
    }
}
