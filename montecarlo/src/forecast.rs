use std::fmt;

use m2ical_markov::{Distribution, TransitionMatrix};

use crate::Point;
use crate::lagged::Outlook;

/// Bootstrap replicates behind each interval.
pub(crate) const REPLICATES: u64 = 200;
/// The decimals of Oon's test of convergence, unless a setting gives others.
pub(crate) const USUAL_DECIMALS: u32 = 3;

/// What an estimator expects of a learner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// At each iteration asked for, from the first that the model covers.
    pub curve: Vec<Point>,
    /// In the long run if a chain alone makes the forecast, and else at the last iteration asked for.
    pub limit: Limit,
    /// When no class's probability changes any more in three decimals (Oon 2007, alg. 5.2), or in
    /// the classic estimator's [`decimals`](crate::classic::Settings::decimals).
    pub converged_at: Option<u64>,
    /// When the distribution is within 0.001 of its limit, in total variation.
    pub settled_at: Option<u64>,
    /// Reasons for doubt that show in the samples themselves.
    pub warnings: Vec<Warning>,
    /// The chain behind it.
    pub chain: Chain,
    /// What the lagged estimator adds: its courses and its backtest, targets and comparisons.
    pub outlook: Option<Outlook>,
    /// The games that one run is expected to play up to the last iteration, if the samples tell.
    pub run_games: Option<f64>,
    /// Of the measure.
    pub(crate) bounds: [f64; 2],
}

/// Whether a single run's true strength gets to a target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// The chance that it does, at any iteration up to the last.
    pub chance: f64,
    /// The 95% interval of that chance.
    pub interval: [f64; 2],
    /// The median time, if the chance is a half or more.
    pub iteration: Option<u64>,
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
    /// Whether the learner has levelled off there. A chain's limit always has.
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
    convergence_to(USUAL_DECIMALS, matrix, now)
}

/// The same, with Oon's test taken to this many `decimals`.
pub(crate) fn convergence_to(
    decimals: u32,
    matrix: &TransitionMatrix,
    now: &Distribution,
) -> (Option<u64>, Option<u64>) {
    let affordable = 1_000_000_000 / (matrix.states() * matrix.states()).max(1000) as u64;
    (matrix.steps_to_decimals(now, decimals, affordable), matrix.steps_to_within(now, 0.001))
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
