//! The steps of a climber, which are the same in every arena of networks.

use m2ical_montecarlo::Seed;

use crate::Network;

impl Network {
    /// A copy with Gaussian noise on each weight, scaled so that its root mean square is exactly
    /// `step` (Oon 2007, eq. 7.1). The same `seed` gives the same noise on every machine.
    pub fn mutated(&self, step: f64, seed: Seed) -> Self {
        let mut stream = seed.stream();
        let mut squares = 0.0;
        let noise = self.weights().iter().map(|_| stream.normal()).inspect(|x| squares += x * x);
        let noise: Vec<f32> = noise.map(|x| x as f32).collect();
        let scale = (step * (noise.len() as f64 / squares).sqrt()) as f32;
        self.map(|index, weight| weight + scale * noise[index])
    }

    /// The network that lies `share` of the way to `toward`: each weight w becomes w + `share` (w′ − w).
    ///
    /// # Panics
    /// If `toward` has fewer weights.
    pub fn blended(&self, toward: &Self, share: f64) -> Self {
        let toward = toward.weights();
        self.map(|index, weight| weight + share as f32 * (toward[index] - weight))
    }
}
