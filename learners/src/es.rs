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
    parent: Scored,
    best: Scored,
    /// Tries since the parent last improved.
    idle: u64,
}

/// A network and its count of losses. Checkpoints store it as a pair.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "(Network, f64)", into = "(Network, f64)")]
struct Scored {
    network: Network,
    losses: f64,
}

impl From<(Network, f64)> for Scored {
    fn from((network, losses): (Network, f64)) -> Self {
        Self { network, losses }
    }
}

impl From<Scored> for (Network, f64) {
    fn from(scored: Scored) -> Self {
        (scored.network, scored.losses)
    }
}

impl<'a> Es<'a> {
    /// Checks the settings, and that the game is small enough.
    ///
    /// # Errors
    /// If a setting is out of range, or the arena has no [`census`](NetworkArena::census).
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("weights", settings.weights, 1..=10_000)?;
        Invalid::outside("step", settings.step, 0.0..=1000.0)?;
        Invalid::outside("restart_after", settings.restart_after, 1..=1_000_000_000)?;
        Ok(Self { census: arena.census()?, arena, settings })
    }

    fn scored(&self, network: Network) -> Scored {
        Scored { losses: self.census.losses(&network), network }
    }

    /// `parent`, with Gaussian noise on a few weights that are drawn with replacement.
    fn mutant(&self, parent: &Network, seed: Seed) -> Network {
        let mut weights = parent.weights().to_vec();
        let mut stream = seed.stream();
        for _ in 0..self.settings.weights {
            let index = stream.below(weights.len());
            weights[index] += self.settings.step * stream.normal() as f32;
        }
        parent.map(|index, _| weights[index])
    }
}

impl Learner for Es<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let parent = self.scored(self.arena.draw(seed));
        State { best: parent.clone(), parent, idle: 0 }
    }

    fn step(&self, State { parent, best, idle }: &mut State, seed: Seed) {
        if *idle >= self.settings.restart_after {
            *parent = self.scored(self.arena.draw(seed));
            *idle = 0;
        } else {
            let child = self.scored(self.mutant(&parent.network, seed));
            *idle = if child.losses < parent.losses { 0 } else { *idle + 1 };
            // Ties are accepted, so that the search can drift across plateaus.
            if child.losses <= parent.losses {
                *parent = child;
            }
        }
        if parent.losses < best.losses {
            *best = parent.clone();
        }
    }

    fn champion(&self, state: &State) -> Network {
        state.best.network.clone()
    }

    fn games(&self, _: &State) -> u64 {
        0
    }

    fn finished(&self, state: &State) -> bool {
        state.best.losses == 0.0
    }
}
