//! What the runner needs of a game, without its types.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_games::Odds;
use m2ical_learners::{NetworkArena, Tables};
use m2ical_montecarlo::{Invalid, Outcome, Seed};

use crate::external::ExternalArena;
use crate::measure::Measure;
use crate::player::{Player, UsualNetwork};
use crate::saved::Saved;
use crate::work::Observer;

const TOO_LARGE: &str = "this game is too large to enumerate";

/// A game's settings in the file.
pub(crate) trait GameEntry: Send + Sync {
    /// For titles.
    fn title(&self) -> String;

    fn defaults(&self) -> Defaults;

    /// What judges a player without games, if the game is small enough. `None` if it is of a kind
    /// that has no such measure.
    fn exact_measure(&self) -> Option<Measure> {
        Some(Measure::Losses)
    }

    /// How many players one core judges by that measure in a second.
    fn counts_a_second(&self) -> f64 {
        8000.0
    }

    /// Checks the settings. Whatever waits on the outside world gives up once `stop` is set.
    fn game(&self, stop: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid>;

    /// Makes any paths in it mean the same wherever the file is copied to from the folder `beside`.
    fn anchor(&mut self, _beside: &Path) -> Result<(), Invalid> {
        Ok(())
    }

    /// Resets the settings that only limit how it is asked, and cannot change a result.
    fn forget_limits(&mut self) {}

    /// The program that playing it starts, with its arguments.
    fn command(&self) -> Option<&[String]> {
        None
    }
}

/// What a game's papers use, and about what it costs.
pub(crate) struct Defaults {
    pub(crate) player: Player,
    pub(crate) network: Option<UsualNetwork>,
    pub(crate) measure: Measure,
    /// Between its default players, on one core of a recent machine.
    pub(crate) games_a_second: f64,
}

/// The arena that a learner works in.
pub(crate) enum AnyArena {
    Tables(Tables),
    Networks(Box<dyn NetworkArena>),
    External(Arc<ExternalArena>),
}

/// A player, as a user gives it.
#[derive(Clone, Debug)]
pub(crate) enum AnyPlayer {
    BuiltIn(String),
    Saved(Arc<Saved>),
}

/// One game's result, for the first player of a [`Pairing`].
#[derive(Clone, Copy)]
pub(crate) struct Played {
    pub(crate) outcome: Outcome,
    pub(crate) margin: u8,
    pub(crate) capped: bool,
    /// Whether the random opening ended it.
    pub(crate) in_opening: bool,
    /// The sum of its seats' returns, in a game that has them.
    pub(crate) gain: Option<f64>,
}

impl Played {
    /// A game with nothing more to tell.
    pub(crate) fn plain(outcome: Outcome) -> Self {
        Self { outcome, margin: 1, capped: false, in_opening: false, gain: None }
    }
}

/// The games of a match: seat-swapped pairs, each pair on one seed.
pub(crate) fn paired(games: std::ops::Range<u64>, seed: Seed) -> Vec<(Seed, bool)> {
    games.map(|game| (seed.at(game / 2), game % 2 == 1)).collect()
}

/// Two players, ready to play.
pub(crate) trait Pairing: Sync {
    /// Each game is a seed, and whether the first player takes the second seat.
    fn play(&self, games: &[(Seed, bool)], random_plies: u32) -> Vec<Played>;

    /// Whether every game from a seat is the same, without random plies.
    fn deterministic(&self) -> bool;

    /// What a reader of its wins and losses must know.
    fn note(&self) -> Option<&'static str> {
        None
    }
}

/// What can be enumerated about a deterministic player.
#[derive(Clone, Copy)]
pub(crate) enum Exactly {
    AgainstRandom,
    AgainstEveryReply,
}

/// A game without its types. A cause that comes as a `String` does not yet say where it was met.
pub(crate) trait AnyGame: Send + Sync {
    /// As in player files and on the command line.
    fn name(&self) -> &str;

    fn arena(&self, player: &Player, random_plies: u32) -> Result<AnyArena, Invalid>;

    fn built_in(&self) -> Vec<&'static str>;

    fn pairing<'a>(
        &'a self,
        one: &AnyPlayer,
        other: &AnyPlayer,
    ) -> Result<Box<dyn Pairing + 'a>, String>;

    /// Fails as [`exactly`](Self::exactly) would, without the work.
    fn check_enumerable(&self, _who: &AnyPlayer) -> Result<(), String> {
        Err(TOO_LARGE.into())
    }

    /// From the first seat, and from the second.
    fn exactly(&self, _who: &AnyPlayer, _what: Exactly) -> Result<[Odds; 2], String> {
        Err(TOO_LARGE.into())
    }

    /// What S takes off: a random mover's win rates against another, summed over both seats.
    fn random_wins(&self) -> f64 {
        1.0
    }

    /// `None` for a game without notation.
    fn positions(&self) -> Option<&dyn Positions> {
        None
    }

    /// `None` for a game of two alternating seats.
    fn seats(&self) -> Option<&dyn Seats> {
        None
    }

    /// The program behind it, if it is external.
    fn program(&self) -> Option<&ExternalArena> {
        None
    }
}

/// A game of any number of seats, which are numbered from 0.
pub(crate) trait Seats: Sync {
    fn count(&self) -> usize;

    /// For each seed, each player's mean return when all move round the table, a game in each seat.
    fn rounds(
        &self,
        players: &[AnyPlayer],
        seeds: &[Seed],
        random_plies: u32,
    ) -> Result<Vec<Vec<f64>>, String>;

    /// Plays one game, with `opponent` in all other seats. Returns whether the person saw its end.
    fn sit(
        &self,
        opponent: &AnyPlayer,
        seat: usize,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<bool, String>;
}

/// A person at a game.
pub trait Human {
    /// Shows them text.
    fn show(&mut self, text: &str);

    /// Asks for a line; `None` once they have left.
    fn ask(&mut self, prompt: &str) -> Option<String>;
}

/// A game's positions and moves, as text.
pub(crate) trait Positions {
    /// Each distinct result, and the move that leads to it.
    fn moves(&self, position: &str, dice: Option<&str>) -> Result<Vec<(String, String)>, String>;

    fn perft(&self, position: &str, depth: u32, observer: &dyn Observer) -> Result<u64, String>;

    /// Plays one game; returns how it ended for the person, unless they left.
    fn sit(
        &self,
        opponent: &AnyPlayer,
        first: bool,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<Option<Played>, String>;
}
