//! A restarting (1+1) evolution strategy on an exact figure: the count of losses, or
//! exploitability. An iteration is one try; the run is finished at zero.

use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::exact::ExactFigure;
use crate::{Learner, Network, NetworkArena};

/// What it minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fitness {
    /// The games lost when every reply is tried.
    Losses,
    /// [`NetworkArena::exploitability`].
    Exploitability,
}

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
    /// What it minimises.
    pub fitness: Fitness,
}

impl Default for Settings {
    fn default() -> Self {
        Self { weights: 3, step: 1.0, restart_after: 10_000, fitness: Fitness::Losses }
    }
}

/// The learner.
pub struct Es<'a> {
    arena: &'a dyn NetworkArena,
    figure: ExactFigure<'a>,
    settings: Settings,
}

/// The parent and the best so far, each with its figure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    parent: Scored,
    best: Scored,
    /// Tries since the parent last improved.
    idle: u64,
}

/// A network and its exact figure. Checkpoints store it as a pair.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "(Network, f64)", into = "(Network, f64)")]
struct Scored {
    network: Network,
    figure: f64,
}

impl From<(Network, f64)> for Scored {
    fn from((network, figure): (Network, f64)) -> Self {
        Self { network, figure }
    }
}

impl From<Scored> for (Network, f64) {
    fn from(scored: Scored) -> Self {
        (scored.network, scored.figure)
    }
}

impl<'a> Es<'a> {
    /// Checks the settings, and that the game is small enough.
    ///
    /// # Errors
    /// If a setting is out of range, or the arena cannot give the fitness.
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("weights", settings.weights, 1..=10_000)?;
        Invalid::outside("step", settings.step, 0.0..=1000.0)?;
        Invalid::outside("restart_after", settings.restart_after, 1..=1_000_000_000)?;
        let figure = match settings.fitness {
            Fitness::Losses => ExactFigure::losses(arena)?,
            Fitness::Exploitability => ExactFigure::exploitability(arena)?,
        };
        Ok(Self { figure, arena, settings })
    }

    fn scored(&self, network: Network) -> Scored {
        Scored { figure: self.figure.of(&network), network }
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
            *idle = if child.figure < parent.figure { 0 } else { *idle + 1 };
            // Ties are accepted, so that the search can drift across plateaus.
            if child.figure <= parent.figure {
                *parent = child;
            }
        }
        if parent.figure < best.figure {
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
        state.best.figure == 0.0
    }
}
