//! Backpropagation on labels from minimax (Horner 2011, §4.5). An iteration is one Adam step on
//! all positions; the run is finished at zero losses.

mod lesson;

use lesson::Lesson;
use m2ical_montecarlo::{Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::{Census, Learner, Network, NetworkArena, Shape};

/// What is minimised. A result's label is 1 unless it loses under best play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The squared difference between output and label.
    Squared,
    /// Their cross-entropy.
    CrossEntropy,
    /// −log of the softmax mass on the moves that do not lose. It asks only for what play needs:
    /// that one good move outranks the bad ones.
    Ranking,
}

/// The defaults suit tic-tac-toe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The loss.
    pub loss: Loss,
    /// Adam's step size.
    pub rate: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { loss: Loss::Ranking, rate: 0.02 }
    }
}

/// The learner.
pub struct Backprop<'a> {
    arena: &'a dyn NetworkArena,
    census: Census,
    lesson: Lesson,
    settings: Settings,
}

/// A network in training.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    network: Network,
    adam: Adam,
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
        let census = arena.census()?;
        Ok(Self { lesson: Lesson::from_minimax(&census), arena, census, settings })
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
        let (_, gradient) =
            self.lesson.gradient(self.settings.loss, network, &self.census.distinct);
        *network = adam.step(network, &gradient, self.settings.rate);
        *losses = self.census.losses(network);
    }

    fn champion(&self, state: &State) -> Network {
        state.network.clone()
    }

    fn games(&self, _: &State) -> u64 {
        0
    }

    fn finished(&self, state: &State) -> bool {
        state.losses == 0.0
    }
}
