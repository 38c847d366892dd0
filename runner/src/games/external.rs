//! An external program as a game.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_montecarlo::{Arena, Invalid, Seed};

pub(crate) use crate::external::External;
use crate::external::ExternalArena;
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

    fn game(&self, stop: &Arc<AtomicBool>) -> Result<Box<dyn AnyGame>, Invalid> {
        let named = self.command.first().is_some_and(|program| !program.is_empty());
        Invalid::unless(
            named,
            "command",
            "give the program and its arguments, such as [\"python3\", \"arena.py\"]",
        )?;
        Invalid::outside("batch", self.batch, 1..=100_000)?;
        Invalid::outside("timeout", self.timeout, 0.01..=1e6)?;
        Ok(Box::new(Arc::new(ExternalArena::new(self.clone(), stop.clone()))))
    }

    fn anchor(&mut self, beside: &Path) -> Result<(), Invalid> {
        let directory = beside.join(&self.directory);
        let found = directory.canonicalize().map_err(|cause| {
            Invalid::new("directory", format!("{}: {cause}", directory.display()))
        })?;
        self.directory = found.to_string_lossy().into_owned();
        Ok(())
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
        outcomes
            .map(|outcome| Played { outcome, margin: 1, capped: false, in_opening: false })
            .collect()
    }

    fn deterministic(&self) -> bool {
        self.arena.deterministic()
    }
}

impl AnyGame for Arc<ExternalArena> {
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
        Ok(AnyArena::External(self.clone()))
    }

    fn built_in(&self) -> Vec<&'static str> {
        Vec::new()
    }

    fn pairing<'a>(
        &'a self,
        one: &AnyPlayer,
        other: &AnyPlayer,
    ) -> Result<Box<dyn Pairing + 'a>, String> {
        let opaque = |player: &AnyPlayer| match player {
            AnyPlayer::Saved(saved) => match &saved.body {
                Body::Opaque(opaque) => Ok(opaque.clone()),
                _ => Err(format!(
                    "it is a player of {}, not an external program's candidate",
                    saved.game
                )),
            },
            AnyPlayer::BuiltIn(_) => Err("an external problem has no built-in players".to_string()),
        };
        Ok(Box::new(Pair { arena: self, candidates: [opaque(one)?, opaque(other)?] }))
    }

    fn fault(&self) -> Option<String> {
        self.fault.get().cloned()
    }
}
