//! The games that a file can name. A new one is a module here and its line in the registry.

mod backgammon;
mod checkers;
mod external;
mod hosted;
mod modnim;
mod tictactoe;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) use external::ExternalArena;
use m2ical_games::Odds;
use m2ical_learners::{NetworkArena, Tables};
use m2ical_montecarlo::{Invalid, Outcome, Seed};

use crate::file::player::{Player, Usual};
use crate::file::registry;
use crate::file::task::Measure;
use crate::saved::Saved;

registry! {
    enum Game: GameEntry {
        modnim::ModNim,
        tictactoe::TicTacToe,
        checkers::Checkers,
        backgammon::Backgammon,
        external::External,
    }
}

/// A game's settings in the file.
pub(crate) trait GameEntry {
    /// For titles.
    fn title(&self) -> String;

    fn usual(&self) -> Defaults;

    /// Checks the settings. Whatever waits on the outside world gives up once `stop` is set.
    fn board(&self, stop: &Arc<AtomicBool>) -> Result<Box<dyn Board>, Invalid>;
}

/// What a game's papers use, and about what it costs.
pub(crate) struct Defaults {
    pub(crate) player: Player,
    pub(crate) network: Option<Usual>,
    pub(crate) measure: Measure,
    /// Between its default players, on one core of a recent machine.
    pub(crate) games_a_second: f64,
}

/// The arena that a learner works in.
pub(crate) enum Field {
    Tables(Tables),
    Networks(Box<dyn NetworkArena>),
    External(Arc<ExternalArena>),
}

/// A player, as a user gives it.
#[derive(Clone, Debug)]
pub(crate) enum Who {
    BuiltIn(String),
    Saved(Arc<Saved>),
}

/// One game's result, for the first player of a [`Pairing`].
#[derive(Clone, Copy)]
pub(crate) struct Played {
    pub(crate) outcome: Outcome,
    pub(crate) margin: u8,
    pub(crate) capped: bool,
}

/// Two players, ready to play.
pub(crate) trait Pairing: Sync {
    /// Each game is a seed, and whether the first player takes the second seat.
    fn play(&self, games: &[(Seed, bool)], random_plies: u32) -> Vec<Played>;

    /// Whether every game from a seat is the same, without random plies.
    fn deterministic(&self) -> bool;
}

/// What can be enumerated about a deterministic player.
#[derive(Clone, Copy)]
pub(crate) enum Exactly {
    AgainstRandom,
    AgainstEveryReply,
}

/// A game without its types. A cause that comes as a `String` does not yet say where it was met.
pub(crate) trait Board: Send + Sync {
    /// As in player files and on the command line.
    fn name(&self) -> &'static str;

    fn field(&self, player: &Player, random_plies: u32) -> Result<Field, Invalid>;

    fn built_in(&self) -> Vec<&'static str>;

    fn pairing<'a>(&'a self, one: &Who, other: &Who) -> Result<Box<dyn Pairing + 'a>, String>;

    /// From the first seat, and from the second.
    fn exactly(&self, _who: &Who, _what: Exactly) -> Result<[Odds; 2], String> {
        Err("this game is too large to enumerate".into())
    }

    /// What S takes off: a random mover's win rates against another, summed over both seats.
    fn random_wins(&self) -> f64 {
        1.0
    }

    /// `None` for a game without notation.
    fn positions(&self) -> Option<&dyn Positions> {
        None
    }

    /// What has gone wrong outside. After a fault, results are not to be kept.
    fn fault(&self) -> Option<String> {
        None
    }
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

    fn perft(&self, position: &str, depth: u32) -> Result<u64, String>;

    /// Plays one game; returns how it ended for the person, unless they left.
    fn sit(
        &self,
        opponent: &Who,
        first: bool,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<Option<Played>, String>;
}
