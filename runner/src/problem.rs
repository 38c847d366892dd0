//! A game with its kind of player: what a learner works on.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use m2ical_learners::NetworkArena;
use m2ical_montecarlo::{Arena, Invalid, Seed};

use crate::Error;
use crate::file::Spec;
use crate::file::player::Player;
use crate::games::{Board, Field, Who};
use crate::saved::{Candidate, Saved};

/// The player files that an experiment names, by those names.
pub(crate) type PlayerFiles = BTreeMap<String, Arc<Saved>>;

pub(crate) struct Problem {
    pub(crate) board: Box<dyn Board>,
    pub(crate) field: Field,
    player: Player,
    files: PlayerFiles,
    stop: Arc<AtomicBool>,
}

impl Problem {
    /// `spec` has its defaults filled in.
    pub(crate) fn new(
        spec: &Spec,
        files: &PlayerFiles,
        stop: &Arc<AtomicBool>,
    ) -> Result<Self, Invalid> {
        let board = spec.game.entry().board(stop).map_err(|fault| fault.within("game"))?;
        let player = spec.player.clone().unwrap_or(Player::Opaque);
        Ok(Self {
            field: board.field(&player, spec.random_plies)?,
            board,
            player,
            files: files.clone(),
            stop: stop.clone(),
        })
    }

    /// The arena of a learner that needs weights.
    pub(crate) fn networks(&self) -> Result<&dyn NetworkArena, Invalid> {
        match &self.field {
            Field::Networks(arena) => Ok(&**arena),
            Field::Tables(_) => Err(Invalid::new(
                "",
                "it works on weights, and a Table has none; use `player: Network`",
            )),
            Field::External(_) => Err(Invalid::new(
                "",
                "it works on weights, and an external program's candidates are opaque; use Scsa or HillClimber",
            )),
        }
    }

    /// The player called `name`, checked against the game.
    pub(crate) fn named(&self, name: &str) -> Result<Who, String> {
        let who = self
            .files
            .get(name)
            .map_or_else(|| Who::BuiltIn(name.into()), |saved| Who::Saved(saved.clone()));
        self.board.pairing(&who, &who).map_err(|cause| format!("{name:?}: {cause}"))?;
        Ok(who)
    }

    pub(crate) fn saved(&self, candidate: Candidate) -> Saved {
        Saved::new(self.board.name(), &self.player, candidate)
    }

    pub(crate) fn who(&self, candidate: &Candidate) -> Who {
        Who::Saved(Arc::new(self.saved(candidate.clone())))
    }

    /// Any one candidate, to check things on. An external program is not started for that.
    pub(crate) fn specimen(&self) -> Option<Candidate> {
        match &self.field {
            Field::Tables(arena) => Some(arena.draw(Seed::new(0)).into()),
            Field::Networks(arena) => Some(arena.draw(Seed::new(0)).into()),
            Field::External(_) => None,
        }
    }

    /// The score of one of this problem's candidates against random others.
    pub(crate) fn strength(&self, candidate: &Candidate, opponents: usize, seed: Seed) -> f64 {
        match (&self.field, candidate) {
            (Field::Tables(arena), Candidate::Table(table)) => {
                arena.strength(table, opponents, seed)
            }
            (Field::Networks(arena), Candidate::Network(network)) => {
                arena.strength(network, opponents, seed)
            }
            (Field::External(arena), Candidate::Opaque(opaque)) => {
                arena.strength(opaque, opponents, seed)
            }
            _ => unreachable!("a candidate comes from its own arena"),
        }
    }

    /// Whether what has been computed so far may be kept.
    pub(crate) fn health(&self) -> Result<(), Error> {
        match self.board.fault() {
            None => Ok(()),
            // Whatever stops the run may have stopped the external program too.
            Some(_) if self.stop.load(Ordering::Relaxed) => Err(Error::Interrupted),
            Some(cause) => Err(Error::Failure(cause)),
        }
    }
}
