//! A restarting (1+1) evolution strategy on the count of losses. An iteration is one try; the run
//! is finished at zero losses.

use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::{Census, Learner, Network, NetworkArena};

/// The defaults suit tic-tac-toe, with first weights in ±3.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How many weights a try changes.
    pub weights: usize,
    /// The standard deviation of each change.
    pub step: f32,
    /// It starts afresh after this many tries without a gain.
    pub restart_after: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { weights: 3, step: 1.0, restart_after: 10_000 }
    }
}

/// The learner.
pub struct Es<'a> {
    arena: &'a dyn NetworkArena,
    census: Census,
    settings: Settings,
}

/// The parent and the best so far, each with its losses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    parent: (Network, f64),
    best: (Network, f64),
    idle: u64,
}

impl<'a> Es<'a> {
    /// Checks the settings, and that the game is small enough.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("weights", settings.weights, 1..=10_000)?;
        Invalid::outside("step", settings.step, 0.0..=1000.0)?;
        Invalid::outside("restart_after", settings.restart_after, 1..=1_000_000_000)?;
        Ok(Self { census: arena.census()?, arena, settings })
    }

    fn judged(&self, network: Network) -> (Network, f64) {
        let losses = self.census.losses(&network);
        (network, losses)
    }
}

impl Learner for Es<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let parent = self.judged(self.arena.draw(seed));
        State { best: parent.clone(), parent, idle: 0 }
    }

    fn step(&self, State { parent, best, idle }: &mut State, seed: Seed) {
        if *idle >= self.settings.restart_after {
            (*parent, *idle) = (self.judged(self.arena.draw(seed)), 0);
        } else {
            let (mut weights, mut stream) = (parent.0.weights().to_vec(), seed.stream());
            for _ in 0..self.settings.weights {
                let index = stream.below(weights.len());
                weights[index] += self.settings.step * stream.normal() as f32;
            }
            let child = self.judged(parent.0.map(|index, _| weights[index]));
            *idle = if child.1 < parent.1 { 0 } else { *idle + 1 };
            // Ties are accepted, so that the search can drift across plateaus.
            if child.1 <= parent.1 {
                *parent = child;
            }
        }
        if parent.1 < best.1 {
            *best = parent.clone();
        }
    }

    fn champion(&self, state: &State) -> Network {
        state.best.0.clone()
    }

    fn games(&self, _: &State) -> u64 {
        0
    }

    fn finished(&self, state: &State) -> bool {
        state.best.1 == 0.0
    }
}
