//! The distributions of a network's weights and mutations, against those of `rand_distr`.

use m2ical_learners::{Layout, Network, Shape};
use m2ical_montecarlo::Seed;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, Normal, Uniform};

fn shape() -> Shape {
    Shape::new(198, Layout::Layered { hidden: 500 }).unwrap()
}

/// Whether the two-sample Kolmogorov-Smirnov test at a level of α = 10⁻⁴ lets the weights pass for
/// draws of `reference`. For two samples of n, its critical value is √(−ln(α/2) / n), here 0.01.
fn follows(network: &Network, reference: impl Distribution<f32>) -> bool {
    let mut ours = network.weights().to_vec();
    let generator = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut theirs: Vec<f32> = reference.sample_iter(generator).take(ours.len()).collect();
    ours.sort_by(f32::total_cmp);
    theirs.sort_by(f32::total_cmp);
    let up_to = |sample: &[f32], x: f32| sample.partition_point(|&value| value <= x);
    let gaps = ours.iter().chain(&theirs).map(|&x| up_to(&ours, x).abs_diff(up_to(&theirs, x)));
    let count = ours.len() as f64;
    let statistic = gaps.max().unwrap() as f64 / count;
    statistic < (-libm::log(1e-4 / 2.0) / count).sqrt()
}

#[test]
fn random_weights_are_uniform() {
    let network = Network::random(shape(), 2.0, &mut Seed::new(1).stream());
    assert!(follows(&network, Uniform::new(-2.0, 2.0).unwrap()));
    assert!(!follows(&network, Uniform::new(-2.1, 2.1).unwrap()));
}

#[test]
fn a_mutation_is_normal() {
    let zero = Network::new(shape(), &vec![0.0; shape().weights()]).unwrap();
    let mutant = zero.mutated(0.5, Seed::new(1));
    assert!(follows(&mutant, Normal::new(0.0, 0.5).unwrap()));
    // Uniform noise of the same root mean square.
    let range = 0.5 * 3.0_f32.sqrt();
    assert!(!follows(&mutant, Uniform::new(-range, range).unwrap()));
}
