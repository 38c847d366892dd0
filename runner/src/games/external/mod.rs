//! A problem in any language, behind a command.

mod arena;
mod child;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) use arena::ExternalArena;
use m2ical_montecarlo::{Arena, Invalid, Seed};

use super::{Board, Defaults, Field, GameEntry, Pairing, Played, Who};
use crate::file::player::Player;
use crate::file::settings;
use crate::file::task::Measure;
use crate::saved::{Body, Opaque};

settings! {
    struct External {
        command: Vec<String> = Vec::new(),
        directory: String = ".".into(),
        batch: usize = 1000,
        timeout: f64 = 60.0,
        deterministic: bool = false,
    }
}

impl GameEntry for External {
    fn title(&self) -> String {
        self.command.join(" ")
    }

    fn usual(&self) -> Defaults {
        Defaults {
            player: Player::Opaque,
            network: None,
            measure: Measure::Strength(Default::default()),
            games_a_second: 20_000.0,
        }
    }

    fn board(&self, stop: &Arc<AtomicBool>) -> Result<Box<dyn Board>, Invalid> {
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
}

struct Pair<'a>(&'a ExternalArena, [Opaque; 2]);

impl Pairing for Pair<'_> {
    fn play(&self, games: &[(Seed, bool)], _: u32) -> Vec<Played> {
        let Self(arena, [one, other]) = self;
        let duels: Vec<_> = games
            .iter()
            .map(|&(seed, swapped)| if swapped { (other, one, seed) } else { (one, other, seed) })
            .collect();
        let outcomes = arena
            .duels(&duels)
            .into_iter()
            .zip(games)
            .map(|(outcome, game)| if game.1 { outcome.reversed() } else { outcome });
        outcomes.map(|outcome| Played { outcome, margin: 1, capped: false }).collect()
    }

    fn deterministic(&self) -> bool {
        self.0.deterministic()
    }
}

impl Board for Arc<ExternalArena> {
    fn name(&self) -> &'static str {
        "external"
    }

    fn field(&self, player: &Player, random_plies: u32) -> Result<Field, Invalid> {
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
        Ok(Field::External(self.clone()))
    }

    fn built_in(&self) -> Vec<&'static str> {
        Vec::new()
    }

    fn pairing<'a>(&'a self, one: &Who, other: &Who) -> Result<Box<dyn Pairing + 'a>, String> {
        let opaque = |who: &Who| match who {
            Who::Saved(saved) => match &saved.body {
                Body::Opaque(opaque) => Ok(opaque.clone()),
                _ => Err(format!(
                    "it is a player of {}, not an external program's candidate",
                    saved.game
                )),
            },
            Who::BuiltIn(_) => Err("an external problem has no built-in players".to_string()),
        };
        Ok(Box::new(Pair(self, [opaque(one)?, opaque(other)?])))
    }

    fn fault(&self) -> Option<String> {
        self.fault.get().cloned()
    }
}
