//! A game with hidden information, simultaneous moves or more than two seats.

use std::sync::Arc;

use m2ical_files::suggestion;
use m2ical_games::RandomMover;
use m2ical_games::general::{Hand, Strategy, duel};
use m2ical_learners::{Policies, Policy, arena_outcome};
use m2ical_montecarlo::{Invalid, Seed};
use rayon::prelude::*;

use super::narration::{self, Narrated};
use crate::game::{AnyArena, AnyGame, AnyPlayer, Human, Pairing, Played, Seats};
use crate::player::{Player, UsualNetwork};
use crate::saved::{Body, Saved};

/// The only inputs that such a game has.
const INPUTS: &str = "view";

/// The usual network of such a game. At this temperature, weights within ±1 reach from nearly
/// never to nearly always.
pub(crate) fn usual_network(hidden: usize) -> UsualNetwork {
    UsualNetwork { temperature: 0.2, ..UsualNetwork::new(hidden, INPUTS) }
}

/// A built-in player.
pub(crate) struct Named<R> {
    pub(crate) name: &'static str,
    pub(crate) strategy: Arc<dyn Strategy<R>>,
}

pub(crate) struct GeneralHost<R> {
    pub(crate) rules: R,
    /// As in player files and on the command line.
    pub(crate) name: &'static str,
    /// Its own players. Every game also has `random`.
    pub(crate) players: Vec<Named<R>>,
}

impl<R: Narrated> GeneralHost<R> {
    fn check_inputs(&self, inputs: &str) -> Result<(), Invalid> {
        Invalid::unless(
            inputs.eq_ignore_ascii_case(INPUTS),
            "inputs",
            format_args!("{} has no inputs called {inputs:?}, only `{INPUTS}`", self.name),
        )
    }

    fn saved_strategy(&self, saved: &Saved) -> Result<Arc<dyn Strategy<R>>, String> {
        saved.check_game(self.name)?;
        let Body::Network { network, inputs, search, temperature } = &saved.body else {
            return Err(format!("a player of {} is a network", self.name));
        };
        let policy = self
            .check_inputs(inputs)
            .and_then(|()| Policy::new(&self.rules, network.clone(), search.style(*temperature)));
        Ok(Arc::new(policy.map_err(|fault| fault.to_string())?))
    }

    fn strategy(&self, player: &AnyPlayer) -> Result<Arc<dyn Strategy<R>>, String> {
        let name = match player {
            AnyPlayer::Saved(saved) => return self.saved_strategy(saved),
            AnyPlayer::BuiltIn(name) if name == "random" => return Ok(Arc::new(RandomMover)),
            AnyPlayer::BuiltIn(name) => name,
        };
        let found = self.players.iter().find(|player| player.name == name);
        found.map(|player| player.strategy.clone()).ok_or_else(|| {
            let hint = suggestion(name, &self.built_in());
            format!("{} with {} seats has no such player{hint}", self.name, self.rules.seats())
        })
    }
}

struct Pair<'a, R> {
    rules: &'a R,
    players: [Arc<dyn Strategy<R>>; 2],
}

impl<R: Narrated> Pairing for Pair<'_, R> {
    fn play(&self, games: &[(Seed, bool)], random_plies: u32) -> Vec<Played> {
        let played = games.par_iter().map(|&(seed, swapped)| {
            let first = &*self.players[usize::from(swapped)];
            let second = &*self.players[usize::from(!swapped)];
            let game = duel(self.rules, first, second, seed.get(), random_plies)
                .expect("built-in players and networks act legally");
            let outcome = arena_outcome(game.outcome);
            Played {
                in_opening: game.plies <= random_plies,
                gain: Some(if swapped { -game.gain } else { game.gain }),
                ..Played::plain(if swapped { outcome.reversed() } else { outcome })
            }
        });
        played.collect()
    }

    fn deterministic(&self) -> bool {
        R::DETERMINISTIC && !self.players.iter().any(|player| player.is_mixed())
    }

    fn note(&self) -> Option<&'static str> {
        R::MATCH_NOTE
    }
}

impl<R: Narrated> AnyGame for GeneralHost<R> {
    fn name(&self) -> &str {
        self.name
    }

    fn arena(&self, player: &Player, random_plies: u32) -> Result<AnyArena, Invalid> {
        let Some(mut blueprint) = player.blueprint() else {
            let cause = format!("{} has no {player:?} players; use Network", self.name);
            return Err(Invalid::new("player", cause));
        };
        Invalid::outside("random_plies", random_plies, 0..=1000)?;
        blueprint.design.random_plies = random_plies;
        let arena = self
            .check_inputs(blueprint.inputs)
            .and_then(|()| Policies::new(self.rules.clone(), blueprint.design));
        Ok(AnyArena::Networks(Box::new(arena.map_err(|fault| fault.within("player"))?)))
    }

    fn built_in(&self) -> Vec<&'static str> {
        ["random"].into_iter().chain(self.players.iter().map(|player| player.name)).collect()
    }

    fn pairing<'a>(
        &'a self,
        one: &AnyPlayer,
        other: &AnyPlayer,
    ) -> Result<Box<dyn Pairing + 'a>, String> {
        let players = [self.strategy(one)?, self.strategy(other)?];
        Ok(Box::new(Pair { rules: &self.rules, players }))
    }

    fn check_enumerable(&self, _: &AnyPlayer) -> Result<(), String> {
        Err(format!("{} has hidden information; use Exploitability or Strength", self.name))
    }

    fn seats(&self) -> Option<&dyn Seats> {
        Some(self)
    }
}

impl<R: Narrated> Seats for GeneralHost<R> {
    fn count(&self) -> usize {
        self.rules.seats()
    }

    fn rounds(
        &self,
        players: &[AnyPlayer],
        seeds: &[Seed],
        random_plies: u32,
    ) -> Result<Vec<Vec<f64>>, String> {
        let strategies: Vec<_> =
            players.iter().map(|player| self.strategy(player)).collect::<Result<_, _>>()?;
        let count = strategies.len();
        let round = |seed: &Seed| {
            let mut seated: Vec<_> = strategies.iter().map(|strategy| &**strategy).collect();
            let mut means = vec![0.0; count];
            for shift in 0..count {
                let hand = Hand::play(&self.rules, &seated, seed.get(), random_plies)
                    .map_err(|cause| cause.to_string())?;
                for (seat, gain) in hand.returns.iter().enumerate() {
                    means[(seat + shift) % count] += gain / count as f64;
                }
                seated.rotate_left(1);
            }
            Ok(means)
        };
        seeds.par_iter().map(round).collect()
    }

    fn sit(
        &self,
        opponent: &AnyPlayer,
        seat: usize,
        seed: Seed,
        human: &mut dyn Human,
    ) -> Result<bool, String> {
        let opponent = self.strategy(opponent)?;
        Ok(narration::play(&self.rules, &*opponent, seat, seed, human).is_some())
    }
}
