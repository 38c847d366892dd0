use std::fmt;

use m2ical_markov::{Distribution, TransitionMatrix};

use crate::stats::Moments;

/// Bootstrap replicates behind each interval.
pub(crate) const REPLICATES: u64 = 200;
/// A forecast that goes this many times as far as its samples is far past them.
pub(crate) const FAR: u64 = 4;

/// What an estimator expects of a learner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// At each iteration asked for, from the first that the model covers.
    pub curve: Vec<Point>,
    /// In the long run; or at the last iteration asked for, if no end of the climb is in sight.
    pub limit: Limit,
    /// When no class's probability changes any more in three decimals (Oon 2007, alg. 5.2).
    pub converged_at: Option<u64>,
    /// When the distribution is within 0.001 of its limit, in total variation.
    pub settled_at: Option<u64>,
    /// Reasons for doubt that show in the samples themselves.
    pub warnings: Vec<Warning>,
    /// The chain behind it.
    pub chain: Chain,
}

/// The forecast for one iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Which one.
    pub iteration: u64,
    /// The expected strength.
    pub mean: f64,
    /// The standard deviation between runs.
    pub sd: f64,
    /// The 95% interval of `mean`. It covers the luck of the samples, not a wrong model.
    pub interval: [f64; 2],
}

/// Where a forecast ends up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// The expected strength, with each class at the mean of its members.
    pub mean: f64,
    /// The standard deviation between runs.
    pub sd: f64,
    /// The expected strength with each class at its upper edge, as Oon (2007) counts it.
    pub mean_upper_edge: f64,
    /// The 95% interval of `mean`.
    pub interval: [f64; 2],
    /// False if the learner is still on the move, and these figures are for the last iteration.
    pub reached: bool,
}

/// A chain over classes of strength. Empty classes are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// Each class's lower and upper edge.
    pub edges: Vec<[f64; 2]>,
    /// Each class's mean strength.
    pub values: Vec<f64>,
    /// The measurements that fell in each.
    pub sizes: Vec<u32>,
    /// The iterations that one step stands for.
    pub lag: u64,
    /// One step, under the first rule of the schedule.
    pub transitions: TransitionMatrix,
    /// The score of class i, from the first seat, against class j; empty if no duels were sampled.
    pub wins: Vec<Vec<f64>>,
}

/// When a chain that is at `now` meets the two tests of convergence, in steps.
pub(crate) fn convergence(
    matrix: &TransitionMatrix,
    now: &Distribution,
) -> (Option<u64>, Option<u64>) {
    let affordable = 1_000_000_000 / (matrix.states() * matrix.states()).max(1000) as u64;
    (matrix.steps_to_decimals(now, 3, affordable), matrix.steps_to_within(now, 0.001))
}

/// A reason to doubt a forecast. It displays in plain words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: &'static str,
    message: String,
}

impl Warning {
    pub(crate) fn when(
        holds: bool,
        kind: &'static str,
        message: impl FnOnce() -> String,
    ) -> Option<Self> {
        holds.then(|| Self { kind, message: message() })
    }

    /// `strength` is the share of the way from the lowest possible to the highest.
    pub(crate) fn at_the_panels_end(strength: f64) -> Option<Self> {
        let (end, remedy) =
            if strength > 0.5 { ("ceiling", "stronger") } else { ("floor", "weaker") };
        Self::when(!(0.05..=0.9).contains(&strength), end, || {
            format!(
                "Strength is near the {end} of its panel, where differences no longer show. Measure against {remedy} opponents."
            )
        })
    }

    /// A short name for programs, such as `few-lineages`.
    pub fn kind(&self) -> &'static str {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// A forecast set against real runs that had no part in making it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// The largest difference between the forecast mean and the observed one.
    pub max_gap: f64,
    /// The iteration where that is.
    pub max_gap_at: u64,
    /// The largest gap that would have passed there.
    pub allowed: f64,
    /// Whether every gap is within the tolerance plus three standard errors of the observed mean.
    pub agrees: bool,
}

impl Validation {
    /// Compares at each iteration that both have; `None` if there is none.
    pub fn new(forecast: &Forecast, observed: &[(u64, Moments)], tolerance: f64) -> Option<Self> {
        let gaps = observed.iter().filter_map(|(iteration, runs)| {
            let point = forecast.curve.get(
                forecast.curve.binary_search_by_key(iteration, |point| point.iteration).ok()?,
            )?;
            let (max_gap, allowed) =
                ((point.mean - runs.mean()).abs(), tolerance + 3.0 * runs.error());
            Some(Self { max_gap, max_gap_at: *iteration, allowed, agrees: max_gap <= allowed })
        });
        gaps.reduce(|a, b| Self {
            agrees: a.agrees && b.agrees,
            ..if b.max_gap > a.max_gap { b } else { a }
        })
    }
}
