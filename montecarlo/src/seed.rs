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
    use approx::assert_abs_diff_eq;

    use rand::SeedableRng;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand_distr::{
        Bernoulli, Binomial, Distribution, Exp1, Gamma, Normal, StandardNormal, Uniform,
    };

    use super::{Seed, Stream, TAIL};
    use crate::stats::Moments;

    const DRAWS: usize = 100_000;
    /// The chance that a right sampler fails one comparison.
    const LEVEL: f64 = 1e-4;

    fn ours(mut draw: impl FnMut(&mut Stream) -> f64) -> Vec<f64> {
        let mut stream = Seed::new(1).stream();
        (0..DRAWS).map(|_| draw(&mut stream)).collect()
    }

    /// From another stream, since the test is for independent samples.
    fn theirs(distribution: impl Distribution<f64>) -> Vec<f64> {
        distribution.sample_iter(Xoshiro256PlusPlus::seed_from_u64(2)).take(DRAWS).collect()
    }

    /// The two-sample Kolmogorov-Smirnov statistic, over its critical value √(−ln(α/2) / n) for two
    /// samples of n. Above 1, the distributions differ. For discrete ones the test is conservative.
    fn relative_distance(mut one: Vec<f64>, mut other: Vec<f64>) -> f64 {
        one.sort_by(f64::total_cmp);
        other.sort_by(f64::total_cmp);
        let up_to = |sample: &[f64], x: f64| sample.partition_point(|&value| value <= x);
        let gaps = one.iter().chain(&other).map(|&x| up_to(&one, x).abs_diff(up_to(&other, x)));
        let statistic = gaps.max().unwrap() as f64 / DRAWS as f64;
        statistic / (-libm::log(LEVEL / 2.0) / DRAWS as f64).sqrt()
    }

    /// Our `draws` must pass for those of the `right` distribution. That they do not pass for those of
    /// a slightly `wrong` one shows the test's power.
    #[track_caller]
    fn assert_follow(
        draws: Vec<f64>,
        right: impl Distribution<f64>,
        wrong: impl Distribution<f64>,
    ) {
        let to_right = relative_distance(draws.clone(), theirs(right));
        let to_wrong = relative_distance(draws, theirs(wrong));
        println!("{to_right:.2} from the right distribution, {to_wrong:.2} from the wrong one");
        assert!(to_right < 1.0 && to_wrong > 1.0);
    }

    // Each wrong distribution function is off by 0.02 or more somewhere, twice the critical value.
    #[test]
    fn uniform_draws_agree_with_rand_distr() {
        let between = |low: f64, high: f64| Uniform::new(low, high).unwrap();
        assert_follow(ours(Stream::uniform), between(0.0, 1.0), between(0.02, 1.0));
        let within = ours(|stream| stream.within(3.0).into());
        assert_follow(within, between(-3.0, 3.0), between(-3.0, 2.88));
    }

    #[test]
    fn normal_draws_agree_with_rand_distr() {
        assert_follow(ours(Stream::normal), StandardNormal, Normal::new(0.0, 1.09).unwrap());
    }

    /// One draw in 4,000 is from the tail, too few for the test of the whole distribution to see.
    #[test]
    fn the_normal_tail_agrees_with_rejection_from_rand_distr() {
        // An exponential proposal of rate 1, thinned by the ratio of the densities, which is greatest at
        // the tail's start.
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(2);
        let mut propose = || {
            let beyond: f64 = Exp1.sample(&mut generator);
            let ratio = libm::exp(beyond * (1.0 - TAIL) - beyond * beyond / 2.0);
            Bernoulli::new(ratio).unwrap().sample(&mut generator).then_some(TAIL + beyond)
        };
        let reference = std::iter::repeat_with(&mut propose).flatten().take(DRAWS).collect();
        let draws = ours(|stream| stream.normal_at_the_edge(1.0, 0).unwrap());
        assert!(relative_distance(draws.clone(), reference) < 1.0);
        // What our sampler would give if it rejected nothing.
        let unthinned = theirs(Exp1.map(|beyond: f64| TAIL + beyond / TAIL));
        assert!(relative_distance(draws, unthinned) > 1.0);
    }

    #[test]
    fn exponential_and_gamma_draws_agree_with_rand_distr() {
        let gamma = |shape: f64| Gamma::new(shape, 1.0).unwrap();
        assert_follow(ours(Stream::exponential), Exp1, gamma(1.05));
        for count in [1, 2, 7, 1000] {
            let shape = f64::from(count);
            // Its mean is off by 0.06 standard deviations.
            let wrong = gamma(shape + 0.06 * shape.sqrt());
            assert_follow(ours(|stream| stream.reweigh(count)), gamma(shape), wrong);
        }
    }

    #[test]
    fn discrete_draws_agree_with_rand_distr() {
        let successes = |stream: &mut Stream| (0..20).filter(|_| stream.chance(0.3)).count() as f64;
        let binomial = |p: f64| Binomial::new(20, p).unwrap().map(|count| count as f64);
        assert_follow(ours(successes), binomial(0.3), binomial(0.306));

        let below = |count: u32| Uniform::new(0, count).unwrap().map(f64::from);
        assert_follow(ours(|stream| stream.below(36) as f64), below(36), below(37));

        // These weights are those of four tosses of a fair coin.
        let weighted = ours(|stream| stream.weighted(&[1.0, 4.0, 6.0, 4.0, 1.0]) as f64);
        let heads = |p: f64| Binomial::new(4, p).unwrap().map(|count| count as f64);
        assert_follow(weighted, heads(0.5), heads(0.515));
    }

    #[test]
    fn every_order_of_a_shuffle_is_as_likely() {
        let rank_of_order = |stream: &mut Stream| {
            let mut items = [0, 1, 2, 3];
            stream.shuffle(&mut items);
            // The Lehmer code numbers the 24 orders.
            let smaller_after =
                |at: usize| items[at..].iter().filter(|&&item| item < items[at]).count();
            (6 * smaller_after(0) + 2 * smaller_after(1) + smaller_after(2)) as f64
        };
        let below = |count: u32| Uniform::new(0, count).unwrap().map(f64::from);
        assert_follow(ours(rank_of_order), below(24), below(25));
    }

    #[test]
    fn bootstrap_weights_have_the_mean_and_variance_of_their_count() {
        let mut stream = Seed::new(1).stream();
        for count in [1, 7] {
            let moments = Moments::of((0..40_000).map(|_| stream.reweigh(count)));
            let shape = f64::from(count);
            assert_abs_diff_eq!(moments.mean(), shape, epsilon = 4.0 * moments.error());
            let error = ((2.0 * shape * shape + 6.0 * shape) / 40_000.0).sqrt();
            assert_abs_diff_eq!(moments.sd() * moments.sd(), shape, epsilon = 4.0 * error);
        }
    }
}
