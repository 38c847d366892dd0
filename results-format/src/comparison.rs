//! Tests of whether two sets of runs ended differently.

use m2ical_montecarlo::stats::{Moments, holm, paired_p_value};
use serde::{Deserialize, Serialize};

use crate::figures::{Figures, Final};

/// The most that the chance of any false finding in a family of tests can be.
const LEVEL: f64 = 0.05;

/// Whether two sets of runs ended differently.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The two, counted from 1.
    pub cells: [usize; 2],
    /// The first's mean, less the second's; if `paired`, over the runs that both have.
    pub difference: f64,
    /// The two-sided p-value, with Holm's adjustment for all the comparisons made.
    pub p_value: f64,
    /// Whether that is below 0.05.
    pub significant: bool,
    /// Whether the runs share seeds, so that the test is the paired t-test and not Welch's.
    #[serde(default)]
    pub paired: bool,
}

/// Compares `pairs` of indices into `outcomes`, as far as both have two runs and the same measure.
/// It takes the runs to be independent, and uses Welch's test.
pub fn compare(
    outcomes: &[Option<&Final>],
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Vec<Comparison> {
    let test =
        |(a, b): (usize, usize)| Comparison::welch([a + 1, b + 1], outcomes[a]?, outcomes[b]?);
    adjusted_by_holm(pairs.filter_map(test).collect())
}

/// Compares `pairs` of indices into `all`, as far as both have two runs and are alike in game,
/// measure and opponents. Runs that share seeds are paired.
pub(crate) fn compare_figures(
    all: &[&Figures],
    pairs: impl Iterator<Item = (usize, usize)>,
) -> Vec<Comparison> {
    adjusted_by_holm(pairs.filter_map(|(a, b)| Comparison::unadjusted(all, a, b)).collect())
}

fn adjusted_by_holm(tests: Vec<Comparison>) -> Vec<Comparison> {
    let p_values: Vec<f64> = tests.iter().map(|test| test.p_value).collect();
    let adjusted = tests.into_iter().zip(holm(&p_values));
    adjusted.map(|(test, p_value)| test.with_p_value(p_value)).collect()
}

impl Comparison {
    /// Between two indices into `all`, as if it were the only test.
    pub(crate) fn unadjusted(all: &[&Figures], a: usize, b: usize) -> Option<Self> {
        if all[a].mismatch(all[b]).is_some() {
            return None;
        }
        let test = if all[a].shares_seeds(all[b]) { Self::paired } else { Self::welch };
        test([a + 1, b + 1], all[a].outcome.as_ref()?, all[b].outcome.as_ref()?)
    }

    pub(crate) fn with_p_value(self, p_value: f64) -> Self {
        Self { p_value, significant: p_value < LEVEL, ..self }
    }

    fn new(cells: [usize; 2], difference: f64, p_value: f64, paired: bool) -> Self {
        Self { cells, difference, p_value, significant: p_value < LEVEL, paired }
    }

    fn welch(cells: [usize; 2], first: &Final, second: &Final) -> Option<Self> {
        let [one, other] = [first, second].map(|runs| Moments::of(runs.values.iter().copied()));
        let p_value = one.p_value(&other).filter(|_| first.measure == second.measure)?;
        Some(Self::new(cells, one.mean() - other.mean(), p_value, false))
    }

    fn paired(cells: [usize; 2], first: &Final, second: &Final) -> Option<Self> {
        let differences = Moments::of(first.values.iter().zip(&second.values).map(|(a, b)| a - b));
        Some(Self::new(cells, differences.mean(), paired_p_value(&differences)?, true))
    }
}
