//! Backpropagation on labels from minimax (Horner 2011, §4.5). An iteration is one step down the
//! gradient over all the [`Examples`].
//!
//! # Example
//! The thesis's own method, which goes on whatever the losses:
//! ```
//! use m2ical_games::tictactoe::{Sensor, TicTacToe};
//! use m2ical_learners::backprop::{Backprop, Examples, Loss, Optimiser, Settings};
//! use m2ical_learners::{Design, Layout, Learner, Networks};
//! use m2ical_montecarlo::Seed;
//!
//! let design = Design::new(Layout::Complete { nodes: 5, bias: false });
//! let arena = Networks::new(TicTacToe, Sensor::Canonical, design)?;
//! let mut settings = Settings::default();
//! settings.loss = Loss::Squared;
//! settings.optimiser = Optimiser::GradientDescent;
//! settings.rate = 0.005;
//! settings.examples = Examples::OneStrategy;
//! settings.stop_at_zero = false;
//! let learner = Backprop::new(&arena, settings)?;
//!
//! let error_after = |steps| learner.notes(&learner.train(steps, Seed::new(1))).squared_error;
//! assert!(error_after(20) < error_after(0));
//! # Ok::<(), m2ical_montecarlo::Invalid>(())
//! ```

mod lesson;
mod strategy;

use std::sync::{Arc, OnceLock};

use lesson::Lesson;
pub use lesson::Loss;
use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::network::Batch;
use crate::{Census, Learner, Network, NetworkArena, Notes, Shape};

/// The positions that are learnt, and their labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Examples {
    /// Every position of the game. A move's result is labelled 1 unless it loses under best play.
    AllPositions,
    /// The results that one perfect player is ever offered, from both seats. Those that it picks
    /// are labelled 1. Among its best moves it picks the one that leaves the fewest to learn.
    OneStrategy,
}

/// How a gradient becomes a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimiser {
    /// Kingma and Ba (2015).
    Adam,
    /// Each weight falls by the rate times its derivative. The loss is a sum over the examples,
    /// and [`Loss::Squared`] is halved.
    GradientDescent,
}

/// The defaults suit tic-tac-toe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The loss.
    pub loss: Loss,
    /// The learning rate.
    pub rate: f32,
    /// How a gradient becomes a step.
    pub optimiser: Optimiser,
    /// What is learnt.
    pub examples: Examples,
    /// Whether a run is finished once its network loses no game.
    pub stop_at_zero: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            loss: Loss::Ranking,
            rate: 0.02,
            optimiser: Optimiser::Adam,
            examples: Examples::AllPositions,
            stop_at_zero: true,
        }
    }
}

/// The learner.
pub struct Backprop<'a> {
    arena: &'a dyn NetworkArena,
    census: Census,
    /// Made at the first step, since checking settings does not need it.
    course: OnceLock<Course>,
    settings: Settings,
}

/// A lesson, and the positions that it is about.
struct Course {
    lesson: Lesson,
    positions: Arc<Batch>,
}

/// A network in training.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    network: Network,
    adam: Adam,
    /// Kept up to date only if the run stops at zero.
    losses: f64,
}

/// Kingma and Ba (2015), with their constants.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Adam {
    /// For each weight, the running means of its gradient and of the square.
    moments: Vec<[f32; 2]>,
    steps: u64,
}

impl Adam {
    fn new(shape: Shape) -> Self {
        Self { moments: vec![[0.0; 2]; shape.weights()], steps: 0 }
    }

    fn step(&mut self, network: &Network, gradient: &[f32], rate: f32) -> Network {
        self.steps += 1;
        // Both moments start at 0, and dividing by these removes that bias.
        let [mean_correction, square_correction] =
            [0.9, 0.999].map(|decay| 1.0 - libm::powf(decay, self.steps as f32));
        network.map(|index, weight| {
            let [mean, square] = &mut self.moments[index];
            let slope = gradient[index];
            *mean = 0.9 * *mean + 0.1 * slope;
            *square = 0.999 * *square + 0.001 * slope * slope;
            weight
                - rate * (*mean / mean_correction) / ((*square / square_correction).sqrt() + 1e-8)
        })
    }
}

impl<'a> Backprop<'a> {
    /// Checks the settings, and that the game is small enough.
    ///
    /// # Errors
    /// If a setting is out of range, or the arena has no [`census`](NetworkArena::census).
    pub fn new(arena: &'a dyn NetworkArena, settings: Settings) -> Result<Self, Invalid> {
        Invalid::outside("rate", settings.rate, 0.0..=10.0)?;
        Ok(Self { arena, census: arena.census()?, course: OnceLock::new(), settings })
    }

    fn course(&self) -> &Course {
        self.course.get_or_init(|| match self.settings.examples {
            Examples::AllPositions => Course {
                lesson: Lesson::from_minimax(&self.census),
                positions: self.census.distinct.clone(),
            },
            Examples::OneStrategy => {
                let (lesson, positions) = Lesson::from_strategy(&self.census);
                Course { lesson, positions: Arc::new(positions) }
            }
        })
    }
}

impl Learner for Backprop<'_> {
    type Candidate = Network;
    type State = State;

    fn start(&self, seed: Seed) -> State {
        let network = self.arena.draw(seed);
        State { adam: Adam::new(network.shape()), losses: self.census.losses(&network), network }
    }

    fn step(&self, State { network, adam, losses }: &mut State, _: Seed) {
        let Settings { loss, rate, optimiser, stop_at_zero, .. } = self.settings;
        let Course { lesson, positions } = self.course();
        let (_, gradient) = lesson.gradient(loss, network, positions);
        *network = match optimiser {
            Optimiser::Adam => adam.step(network, &gradient, rate),
            Optimiser::GradientDescent => {
                network.map(|index, weight| weight - rate * gradient[index])
            }
        };
        if stop_at_zero {
            *losses = self.census.losses(network);
        }
    }

    fn champion(&self, state: &State) -> Network {
        state.network.clone()
    }

    fn games(&self, _: &State) -> u64 {
        0
    }

    fn finished(&self, state: &State) -> bool {
        self.settings.stop_at_zero && state.losses == 0.0
    }

    fn notes(&self, state: &State) -> Notes {
        let Course { lesson, positions } = self.course();
        let squared_error = (self.settings.loss == Loss::Squared)
            .then(|| lesson.squared_error(&state.network, positions));
        Notes { squared_error, ..Notes::default() }
    }
}
