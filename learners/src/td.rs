//! TD(λ) self-play (Tesauro 1995). An iteration is one game; after it, each result's output is
//! moved toward its λ-return, from the last move back, along the gradient of the cross-entropy.

use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::network::{Floats, Trace, accelerated};
use crate::{Learner, Network, NetworkArena};

/// The defaults suit backgammon.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How far a return looks ahead, from 0 (one move) to 1 (the outcome).
    pub lambda: f32,
    /// The step size.
    pub rate: f32,
    /// Later step sizes, each with the number of games after which it holds.
    pub later_rates: Vec<(u64, f32)>,
    /// The share of moves made at random. A game without dice needs some.
    pub exploration: f64,
    /// The first weights are uniform within this of 0.
    pub start: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { lambda: 0.5, rate: 0.03, later_rates: Vec::new(), exploration: 0.0, start: 0.1 }
    }
}

/// The learner.
pub struct Td<'a> {
    arena: &'a dyn NetworkArena,
    settings: Settings,
}

/// A network in training.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    network: Network,
    games: u64,
}

impl<'a> Td<'a> {
    /// Checks the settings.
    ///
    /// # Errors
    /// If a setting is out of range, `later_rates` are not in order, or the arena has no self-play.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        arena.check_self_play()?;
        Invalid::outside("lambda", settings.lambda, 0.0..=1.0)?;
        Invalid::outside("rate", settings.rate, 0.0..=10.0)?;
        for &(_, rate) in &settings.later_rates {
            Invalid::outside("later_rates", rate, 0.0..=10.0)?;
        }
        Invalid::unless(
            settings.later_rates.is_sorted_by(|(earlier, _), (later, _)| earlier < later),
            "later_rates",
            "each must start later than the one before",
        )?;
        Invalid::outside("exploration", settings.exploration, 0.0..=1.0)?;
        Invalid::outside("start", settings.start, 0.0..=1000.0)?;
        Ok(Self { arena, settings })
    }
}

impl Learner for Td<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        State { network: self.arena.draw_within(self.settings.start, seed), games: 0 }
    }

    fn step(&self, State { network, games }: &mut State, seed: Seed) {
        let Settings { lambda, rate, ref later_rates, exploration, .. } = self.settings;
        let rate =
            later_rates.iter().rfind(|(after, _)| *after <= *games).map_or(rate, |&(_, rate)| rate);
        let episode = self.arena.self_play(network, exploration, seed);
        let mut trace = Trace::new(network.shape());
        let mut target = episode.score;
        accelerated(
            #[inline(always)]
            || {
                for inputs in episode.backward() {
                    let output = network.trace(inputs, &mut trace).sigmoid();
                    network.nudge(inputs, &trace, rate * (target - output));
                    let lambda_return = lambda * target + (1.0 - lambda) * output;
                    // The move before was the opponent's.
                    target =
                        if episode.is_for_first_seat { lambda_return } else { 1.0 - lambda_return };
                }
                network.bound();
            },
        );
        *games += 1;
    }

    fn champion(&self, state: &State) -> Network {
        state.network.clone()
    }

    fn games(&self, state: &State) -> u64 {
        state.games
    }
}
