//! A game with its kind of player: what a learner works on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use m2ical_files::Error;
use m2ical_learners::{Network, NetworkArena};
use m2ical_montecarlo::{Arena, Invalid, Seed};

use crate::external::{Fault, read_vector};
use crate::game::{AnyArena, AnyGame, AnyPlayer, GameEntry};
use crate::ladder::StoredLadder;
use crate::player::Player;
use crate::saved::{Body, Candidate, PlayerFiles, Saved};

pub(crate) struct Problem {
    pub(crate) game: Box<dyn AnyGame>,
    pub(crate) arena: AnyArena,
    /// What the measure `Ladder` plays against, once that is built or read.
    pub(crate) ladder: Option<Arc<StoredLadder>>,
    player: Player,
    files: PlayerFiles,
    /// The experiment's file, for messages.
    source: PathBuf,
    stop: Arc<AtomicBool>,
}

impl Problem {
    /// `player` has its defaults filled in.
    pub(crate) fn new(
        game: &dyn GameEntry,
        player: &Player,
        random_plies: u32,
        files: &PlayerFiles,
        source: &Path,
        stop: &Arc<AtomicBool>,
    ) -> Result<Self, Invalid> {
        let game = game.game(stop).map_err(|fault| fault.within("game"))?;
        Ok(Self {
            arena: game.arena(player, random_plies)?,
            game,
            ladder: None,
            player: player.clone(),
            files: files.clone(),
            source: source.into(),
            stop: stop.clone(),
        })
    }

    /// The arena of a learner that needs weights.
    pub(crate) fn networks(&self) -> Result<&dyn NetworkArena, Invalid> {
        match &self.arena {
            AnyArena::Networks(arena) => Ok(&**arena),
            AnyArena::Tables(_) => Err(Invalid::new(
                "",
                "it works on weights, and a Table has none; use `player: Network`",
            )),
            AnyArena::External(_) => Err(Invalid::new(
                "",
                "it works on weights, and an external program's candidates are opaque; use Scsa or HillClimber, or give the game `vector: N` if they are lists of N numbers",
            )),
        }
    }

    /// The player called `name`, checked against the game.
    pub(crate) fn named(&self, name: &str) -> Result<AnyPlayer, String> {
        let player = self.files.get(name).map_or_else(
            || AnyPlayer::BuiltIn(name.into()),
            |saved| AnyPlayer::Saved(saved.clone()),
        );
        self.game.pairing(&player, &player).map_err(|cause| format!("{name:?}: {cause}"))?;
        Ok(player)
    }

    /// The weights of the saved player called `name`, as a candidate of this problem.
    pub(crate) fn saved_weights(&self, name: &str) -> Result<Network, String> {
        let AnyPlayer::Saved(saved) = self.named(name)? else {
            return Err(format!("{name:?} is built in; give the path of a saved player"));
        };
        let own_inputs = self.specimen().map(|candidate| self.saved(candidate).body);
        match (&saved.body, own_inputs) {
            (Body::Network { inputs, .. }, Some(Body::Network { inputs: own, .. }))
                if *inputs != own =>
            {
                Err(format!("{name:?} has the inputs {inputs:?}, but the player has {own:?}"))
            }
            (Body::Network { network, .. }, _) => Ok(network.clone()),
            (Body::Opaque(vector), _) => {
                let shape = self.networks().map_err(|fault| fault.to_string())?.network_shape();
                read_vector(vector, shape).map_err(|cause| format!("{name:?}: {cause}"))
            }
            (Body::Table(_), _) => Err(format!("{name:?} is a table, and has no weights")),
        }
    }

    pub(crate) fn saved(&self, candidate: Candidate) -> Saved {
        Saved::new(self.game.name(), &self.player, candidate)
    }

    pub(crate) fn player_of(&self, candidate: &Candidate) -> AnyPlayer {
        AnyPlayer::Saved(Arc::new(self.saved(candidate.clone())))
    }

    /// An arbitrary candidate, for checking settings. `None` if only an external program could
    /// make one, since a check must not start that.
    pub(crate) fn specimen(&self) -> Option<Candidate> {
        match &self.arena {
            AnyArena::Tables(arena) => Some(arena.draw(Seed::new(0)).into()),
            AnyArena::Networks(arena) => {
                Some(Network::random(arena.network_shape(), 1.0, &mut Seed::new(0).stream()).into())
            }
            AnyArena::External(_) => None,
        }
    }

    pub(crate) fn draw(&self, seed: Seed) -> Candidate {
        match &self.arena {
            AnyArena::Tables(arena) => arena.draw(seed).into(),
            AnyArena::Networks(arena) => arena.draw(seed).into(),
            AnyArena::External(arena) => arena.draw(seed).into(),
        }
    }

    /// The score of one of this problem's candidates against random others.
    pub(crate) fn strength(&self, candidate: &Candidate, opponents: usize, seed: Seed) -> f64 {
        match (&self.arena, candidate) {
            (AnyArena::Tables(arena), Candidate::Table(table)) => {
                arena.strength(table, opponents, seed)
            }
            (AnyArena::Networks(arena), Candidate::Network(network)) => {
                arena.strength(network, opponents, seed)
            }
            (AnyArena::External(arena), Candidate::Opaque(opaque)) => {
                arena.strength(opaque, opponents, seed)
            }
            _ => unreachable!("a candidate comes from its own arena"),
        }
    }

    /// How many of an external program's games were not drawn.
    pub(crate) fn decisive_games(&self) -> Option<u64> {
        self.game.program().map(|program| program.decisive_games())
    }

    /// Fails if an external program has failed. Its arena has given placeholders since then, so
    /// what was computed must not be kept.
    pub(crate) fn health(&self) -> Result<(), Error> {
        match self.game.program().and_then(|program| program.fault.get()) {
            None => Ok(()),
            // Whatever stops the run may have stopped the external program too.
            Some(_) if self.stop.load(Ordering::Relaxed) => Err(Error::Interrupted),
            Some(Fault::Program(cause)) => Err(Error::Failure(cause.clone())),
            Some(Fault::Setting(fault)) => {
                // An answer to another request would contradict the file too.
                self.confirm_answers()?;
                Err(Error::in_file(&self.source, fault))
            }
        }
    }

    /// As [`health`](Self::health), and makes sure that no answer belonged to another request.
    /// Call it before work is stored.
    pub(crate) fn vouch(&self) -> Result<(), Error> {
        self.health()?;
        self.confirm_answers()
    }

    fn confirm_answers(&self) -> Result<(), Error> {
        let Some(program) = self.game.program() else { return Ok(()) };
        let is_stopped = || self.stop.load(Ordering::Relaxed);
        program
            .confirm()
            .map_err(|cause| if is_stopped() { Error::Interrupted } else { Error::Failure(cause) })
    }
}
