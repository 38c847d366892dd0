//! An external program as a game.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_learners::Shape;
use m2ical_montecarlo::{Arena, Invalid, Seed};

pub(crate) use crate::external::External;
use crate::external::{ExternalArena, Vectors, read_vector, shape_of};
use crate::game::{AnyArena, AnyGame, AnyPlayer, Defaults, GameEntry, Pairing, Played};
use crate::measure::Measure;
use crate::player::Player;
use crate::saved::{Body, Opaque};

impl GameEntry for External {
    fn title(&self) -> String {
        self.command.join(" ")
    }

    fn defaults(&self) -> Defaults {
        Defaults {
            player: Player::Opaque,
            network: None,
            measure: Measure::Strength(Default::default()),
            games_a_second: 20_000.0,
        }
    }

    fn exact_measure(&self) -> Option<Measure> {
        None
    }

    fn game(&self, stop: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let named = self.command.first().is_some_and(|program| !program.is_empty());
        Invalid::unless(
            named,
            "command",
            "give the program and its arguments, such as [\"python3\", \"arena.py\"]",
        )?;
        Invalid::outside("batch", self.batch, 1..=100_000)?;
        Invalid::outside("timeout", self.timeout, 0.01..=1e6)?;
        let shape = self.vector.map(shape_of).transpose();
        Ok(Box::new(ExternalGame {
            shape: shape.map_err(|fault| Invalid::new("vector", fault.cause()))?,
            program: Arc::new(ExternalArena::new(self.clone(), stop.clone())),
        }))
    }

    fn anchor(&mut self, beside: &Path) -> Result<(), Invalid> {
        let directory = beside.join(&self.directory);
        let found = directory.canonicalize().map_err(|cause| {
            Invalid::new("directory", format!("{}: {cause}", directory.display()))
        })?;
        self.directory = found.to_string_lossy().into_owned();
        Ok(())
    }

    fn forget_limits(&mut self) {
        let usual = Self::default();
        self.batch = usual.batch;
        self.timeout = usual.timeout;
    }

    fn command(&self) -> Option<&[String]> {
        Some(&self.command)
    }
}

struct Pair<'a> {
    arena: &'a ExternalArena,
    candidates: [Opaque; 2],
}

impl Pairing for Pair<'_> {
    fn play(&self, games: &[(Seed, bool)], _: u32) -> Vec<Played> {
        let Self { arena, candidates: [one, other] } = self;
        let duels: Vec<_> = games
            .iter()
            .map(|&(seed, swapped)| if swapped { (other, one, seed) } else { (one, other, seed) })
            .collect();
        let outcomes = arena
            .duels(&duels)
            .into_iter()
            .zip(games)
            .map(|(outcome, game)| if game.1 { outcome.reversed() } else { outcome });
        outcomes.map(Played::plain).collect()
    }

    fn deterministic(&self) -> bool {
        self.arena.deterministic()
    }
}

struct ExternalGame {
    program: Arc<ExternalArena>,
    /// Of its candidates, if they are vectors.
    shape: Option<Shape>,
}

impl ExternalGame {
    fn candidate(&self, player: &AnyPlayer) -> Result<Opaque, String> {
        let AnyPlayer::Saved(saved) = player else {
            return Err("an external problem has no built-in players".into());
        };
        let Body::Opaque(candidate) = &saved.body else {
            let game = &saved.game;
            return Err(format!("it is a player of {game}, not an external program's candidate"));
        };
        if let Some(shape) = self.shape {
            read_vector(candidate, shape).map_err(|found| {
                format!("`game.vector` is {}, but its candidate is {found}", shape.weights())
            })?;
        }
        Ok(candidate.clone())
    }
}

impl AnyGame for ExternalGame {
    fn name(&self) -> &str {
        "external"
    }

    fn arena(&self, player: &Player, random_plies: u32) -> Result<AnyArena, Invalid> {
        Invalid::unless(
            *player == Player::Opaque,
            "player",
            "an external program's candidates are Opaque",
        )?;
        Invalid::unless(
            random_plies == 0,
            "random_plies",
            "an external program plays its own games",
        )?;
        let program = self.program.clone();
        Ok(match self.shape {
            Some(shape) => AnyArena::Networks(Box::new(Vectors::new(program, shape))),
            None => AnyArena::External(program),
        })
    }

    fn built_in(&self) -> Vec<&'static str> {
        Vec::new()
    }

    fn pairing<'a>(
        &'a self,
        one: &AnyPlayer,
        other: &AnyPlayer,
    ) -> Result<Box<dyn Pairing + 'a>, String> {
        let candidates = [self.candidate(one)?, self.candidate(other)?];
        Ok(Box::new(Pair { arena: &self.program, candidates }))
    }

    fn check_enumerable(&self, _: &AnyPlayer) -> Result<(), String> {
        Err("an external problem cannot be enumerated".into())
    }

    fn program(&self) -> Option<&ExternalArena> {
        Some(&self.program)
    }
}
