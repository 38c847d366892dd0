//! The distribution of true leads behind noisy measurements of them, by the EM algorithm on a grid
//! (Laird 1978).

use crate::Invalid;

/// The largest lead, either way, that may be given.
pub(super) const LARGEST_ELO: f64 = 10_000.0;
const FEWEST_TESTS: usize = 10;
const MOST_TESTS: usize = 100_000;
const MOST_ATOMS: usize = 200;
/// The maximum itself is a few spikes. Stopping short of it leaves the distribution smooth.
const ITERATIONS: usize = 200;
/// A lead that is further from a measurement, in its standard errors, has no part in it.
const REACH: f64 = 6.0;
/// An atom with less weight is dropped.
const NEGLIGIBLE: f64 = 1e-9;

/// What a past test measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measurement {
    elo: f64,
    standard_error: f64,
}

impl Measurement {
    /// A lead in Elo, and its standard error.
    pub fn new(elo: f64, standard_error: f64) -> Self {
        Self { elo, standard_error }
    }
}

/// A lead, and the share of challengers that have it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Atom {
    pub(super) lead: f64,
    pub(super) weight: f64,
}

/// A measurement's likelihood at the points of the grid that are within reach, up to a factor.
struct Likelihood {
    start: usize,
    values: Vec<f64>,
}

impl Likelihood {
    fn of(test: &Measurement, grid: &[f64]) -> Self {
        let distance = |lead: f64| (lead - test.elo).abs() / test.standard_error;
        let nearest = grid.iter().map(|&lead| distance(lead)).fold(f64::INFINITY, f64::min);
        let is_in_reach = |lead: &&f64| distance(**lead) <= nearest + REACH;
        let start = grid.iter().take_while(|lead| !is_in_reach(lead)).count();
        let values = grid[start..]
            .iter()
            .take_while(is_in_reach)
            .map(|&lead| libm::exp((nearest - distance(lead)) * (nearest + distance(lead)) / 2.0));
        Self { start, values: values.collect() }
    }
}

pub(super) fn fit(tests: &[Measurement]) -> Result<Vec<Atom>, Invalid> {
    check(tests)?;
    // Sorted, so that the order of a history's rows changes nothing.
    let mut tests = tests.to_vec();
    tests.sort_by(|a, b| {
        a.elo.total_cmp(&b.elo).then(a.standard_error.total_cmp(&b.standard_error))
    });
    let grid = grid(&tests);
    let likelihoods: Vec<Likelihood> =
        tests.iter().map(|test| Likelihood::of(test, &grid)).collect();

    let mut weights = vec![1.0 / grid.len() as f64; grid.len()];
    for _ in 0..ITERATIONS {
        weights = mean_posterior(&likelihoods, &weights);
    }
    let atoms = grid.into_iter().zip(weights).map(|(lead, weight)| Atom { lead, weight });
    Ok(atoms.filter(|atom| atom.weight > NEGLIGIBLE).collect())
}

fn check(tests: &[Measurement]) -> Result<(), Invalid> {
    let count = tests.len();
    let cause = format_args!("too short: a fit needs at least {FEWEST_TESTS} tests, not {count}");
    Invalid::unless(count >= FEWEST_TESTS, "history", cause)?;
    let cause = format_args!("there are {count} tests, over the limit of {MOST_TESTS}");
    Invalid::unless(count <= MOST_TESTS, "history", cause)?;
    tests.iter().try_for_each(|test| {
        Invalid::outside("elo", test.elo, -LARGEST_ELO..=LARGEST_ELO)?;
        Invalid::outside("standard error", test.standard_error, 1e-9..=1e9)
    })
}

/// Points from the least measurement to the greatest, a third of a standard error apart near each,
/// or further if they would be too many. So the grid is fine where tests were long.
fn grid(sorted: &[Measurement]) -> Vec<f64> {
    let mut spacing = 1.0 / 3.0;
    loop {
        let mut grid = vec![sorted[0].elo];
        for test in sorted {
            let last = grid[grid.len() - 1];
            let step = spacing * test.standard_error;
            let gap = test.elo - last;
            // A gap that is beyond the test's reach stays empty.
            let steps = (gap / step).floor();
            if steps >= 1.0 && gap <= REACH * test.standard_error {
                grid.extend((1..=steps as u32).map(|count| last + gap * f64::from(count) / steps));
            } else if steps >= 1.0 {
                grid.push(test.elo);
            }
        }
        if grid.len() <= MOST_ATOMS {
            return grid;
        }
        spacing *= 1.25;
    }
}

/// One step of EM: the mean over the tests of the posterior under this `prior`.
fn mean_posterior(likelihoods: &[Likelihood], prior: &[f64]) -> Vec<f64> {
    let mut factors = vec![0.0; prior.len()];
    for Likelihood { start, values } in likelihoods {
        let evidence: f64 = values.iter().zip(&prior[*start..]).map(|(a, b)| a * b).sum();
        let scale = 1.0 / (evidence * likelihoods.len() as f64);
        for (factor, value) in factors[*start..].iter_mut().zip(values) {
            *factor += value * scale;
        }
    }
    // The floor keeps clear of subnormal numbers, which are slow.
    prior.iter().zip(factors).map(|(weight, factor)| (weight * factor).max(1e-100)).collect()
}
