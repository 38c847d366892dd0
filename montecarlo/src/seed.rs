use std::sync::LazyLock;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// The name of a random stream. Derive one for each piece of work from what that work is, and
/// the result cannot depend on which thread does it, or when.
///
/// # Example
/// ```
/// use m2ical_montecarlo::Seed;
///
/// let runs = Seed::new(1).of("runs");
/// let first_draw = |run| runs.at(run).stream().uniform();
/// assert_eq!(first_draw(7), first_draw(7));
/// assert_ne!(first_draw(7), first_draw(8));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(u64);

impl Seed {
    /// The seed of a whole experiment.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// The seed of the part called `name`.
    pub fn of(self, name: &str) -> Self {
        name.bytes().fold(self.at(!(name.len() as u64)), |seed, byte| seed.at(byte.into()))
    }

    /// The seed of the `index`th item.
    #[inline]
    pub fn at(self, index: u64) -> Self {
        // SplitMix64's mixer. The seed is mixed before it meets the index, or seed a at index b
        // would equal seed b at index a.
        let mix = |z: u64| {
            let z = z.wrapping_add(0x9e37_79b9_7f4a_7c15);
            let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ z >> 31
        };
        Self(mix(mix(self.0) ^ index))
    }

    /// The seed as a number, for another generator.
    pub fn get(self) -> u64 {
        self.0
    }

    /// The stream that it names.
    #[inline]
    pub fn stream(self) -> Stream {
        Stream(Xoshiro256PlusPlus::seed_from_u64(self.0))
    }
}

/// Random numbers from Xoshiro256++, the same on every machine.
///
/// The samplers are written out here because those of `rand_distr` can reach the system's `exp`
/// and `ln`, which differ between CPUs.
#[derive(Clone, Debug)]
pub struct Stream(Xoshiro256PlusPlus);

/// The layers of the ziggurat that [`Stream::normal`] samples from.
const LAYERS: usize = 256;
/// Where its base layer ends, and the tail begins.
const TAIL: f64 = 3.654_152_885_361_009;

/// The normal density, without its constant factor.
fn density(x: f64) -> f64 {
    libm::exp(-x * x / 2.0)
}

/// The right edges of the ziggurat's layers, from the base up (Marsaglia and Tsang 2000).
static EDGES: LazyLock<[f64; LAYERS + 1]> = LazyLock::new(|| {
    const AREA: f64 = 0.004_928_673_233_99;
    let mut edges = [0.0; LAYERS + 1];
    edges[0] = AREA / density(TAIL);
    edges[1] = TAIL;
    for layer in 2..LAYERS {
        edges[layer] =
            (-2.0 * libm::log(AREA / edges[layer - 1] + density(edges[layer - 1]))).sqrt();
    }
    edges
});

impl Stream {
    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in [−`range`, `range`).
    #[inline]
    pub fn within(&mut self, range: f32) -> f32 {
        (self.bits() as i64 >> 40) as f32 * (range / (1 << 23) as f32)
    }

    /// True with this `probability`.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// A whole number below `count`, uniform to within `count` / 2⁶⁴.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// An index, with chances in proportion to `weights`; uniform if they are all 0.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut left = self.uniform() * weights.iter().sum::<f64>();
        let passed = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        passed
            .or_else(|| weights.iter().rposition(|&w| w > 0.0))
            .unwrap_or_else(|| self.below(weights.len()))
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }

    /// Standard normal.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        let edges = &*EDGES;
        loop {
            let bits = self.bits();
            let layer = bits as usize % LAYERS;
            let x = (bits as i64 >> 11) as f64 / (1u64 << 52) as f64 * edges[layer];
            if x.abs() < edges[layer + 1] {
                return x;
            }
            if let Some(x) = self.normal_at_the_edge(x, layer) {
                return x;
            }
        }
    }

    /// The ziggurat's slow path: a rejection test in a layer's wedge, or a draw from the tail.
    #[cold]
    fn normal_at_the_edge(&mut self, x: f64, layer: usize) -> Option<f64> {
        if layer > 0 {
            let low = density(EDGES[layer]);
            let high = density(EDGES[layer + 1]);
            return (low + (high - low) * self.uniform() < density(x)).then_some(x);
        }
        loop {
            let beyond = self.exponential() / TAIL;
            let height = self.exponential();
            if 2.0 * height >= beyond * beyond {
                return Some((TAIL + beyond).copysign(x));
            }
        }
    }

    fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.uniform())
    }

    /// The weight of `count` observations in a Bayesian bootstrap (Rubin 1981): a gamma variate.
    /// Unlike resampling it never drops what was seen, so a chain keeps its structure.
    pub(crate) fn reweigh(&mut self, count: u32) -> f64 {
        if count == 0 {
            return 0.0;
        }
        // Marsaglia and Tsang's gamma sampler, with their names for the variables.
        let d = f64::from(count) - 1.0 / 3.0;
        loop {
            let x = self.normal();
            let root = 1.0 + x / (9.0 * d).sqrt();
            let v = root * root * root;
            let u = 1.0 - self.uniform();
            if v > 0.0
                && (u < 1.0 - 0.0331 * x * x * x * x
                    || libm::log(u) < x * x / 2.0 + d * (1.0 - v + libm::log(v)))
            {
                return d * v;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Seed;
    use crate::stats::Moments;

    #[test]
    fn bootstrap_weights_have_the_mean_and_variance_of_their_count() {
        let mut stream = Seed::new(1).stream();
        for count in [1, 7] {
            let moments = Moments::of((0..40_000).map(|_| stream.reweigh(count)));
            let shape = f64::from(count);
            assert!((moments.mean() - shape).abs() < 4.0 * moments.error());
            let error = ((2.0 * shape * shape + 6.0 * shape) / 40_000.0).sqrt();
            assert!((moments.sd() * moments.sd() - shape).abs() < 4.0 * error);
        }
    }
}
