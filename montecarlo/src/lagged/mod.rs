//! The lagged estimator. It needs only the strength of one or more independent *pilot* runs over
//! time, so it serves any learner, and anyone's logs.
//!
//! As far as the pilots go, the forecast is their own mean. Past them it weighs several
//! [`Course`]s, and its interval includes the doubt between them. One of these is the Markov chain
//! of the pilots' moves between classes, one lag apart; [`Ageing::Never`] keeps to that alone.

mod aligned;
mod chain;
mod chain_alone;
mod chain_warnings;
mod courses;
mod mixture;
mod outlook;
mod pilots;
mod weighed;

pub(crate) use aligned::interpolate;
pub use courses::Course;
pub use outlook::{Arrival, Backtest, Outlook, Remedy};
use pilots::Pilots;
pub use pilots::{strength_at, usual_lag};

use crate::stats::{Z, around};
use crate::{Forecast, Invalid, Point, Seed, tails};

/// The chain alone needs this many pilots. Otherwise one is enough.
pub const FEWEST_RUNS: usize = 3;
/// Half of the pilots must last this many lags.
pub const FEWEST_LAGS: u64 = 4;

/// The range of a measure. A forecast keeps within it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// From the first to the second, as a score is. Either may be infinite.
    Between(f64, f64),
    /// A count, or a loss.
    AtLeast(f64),
    /// A rating.
    Unbounded,
}

impl Scale {
    /// The least and the greatest value.
    pub fn bounds(self) -> [f64; 2] {
        match self {
            Self::Between(low, high) => [low, high],
            Self::AtLeast(low) => [low, f64::INFINITY],
            Self::Unbounded => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }
}

/// Whether the learner may change with age, so that its strength is not its whole state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ageing {
    /// It may: the chain is one course among several.
    Auto,
    /// Never: the chain alone. Its interval then covers the luck of the pilots, not a wrong model.
    Never,
}

/// How to read the pilots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The chain's classes, of equal width over the strengths in the pilots' later half.
    pub classes: usize,
    /// The iterations in one step of the chain (τ).
    pub lag: u64,
    /// Whether the learner may change with age.
    pub ageing: Ageing,
    /// Says that the measure is a loss. Targets and comparisons then look downward, and a curve
    /// that has not clearly moved is expected to fall.
    pub lower_is_better: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { classes: 20, lag: 25, ageing: Ageing::Auto, lower_is_better: false }
    }
}

impl Settings {
    /// Checks the settings.
    pub fn check(&self) -> Result<(), Invalid> {
        Invalid::outside("classes", self.classes, 1..=500)?;
        Invalid::outside("lag", self.lag, 1..=1_000_000_000_000)
    }
}

/// The forecast at each of `iterations`. Each of `runs` lists (iteration, strength) in the order
/// of time; they may be spaced unevenly and differ in length. Only [`Ageing::Never`] uses the seed,
/// for its bootstrap.
///
/// # Example
/// ```
/// use m2ical_montecarlo::Seed;
/// use m2ical_montecarlo::lagged::{self, Scale, Settings};
///
/// // One run of a loss that falls by a power law, to 0.5 at iteration 900.
/// let loss = |at: u64| 5.0 / (1.0 + at as f64 / 9.0).sqrt();
/// let runs = [(0..=300).step_by(10).map(|at| (at, loss(at))).collect()];
/// let mut settings = Settings::default();
/// settings.lower_is_better = true;
///
/// let iterations = [300, 600, 900];
/// let forecast = lagged::forecast(&runs, Scale::AtLeast(0.0), &settings, &iterations, Seed::new(1))?;
/// let [low, high] = forecast.limit.interval;
/// assert!(low < 0.5 && 0.5 < high);
///
/// let outlook = forecast.outlook.expect("every lagged forecast has one");
/// assert!(outlook.arrival(0.7)?.chance > 0.8);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
///
/// # Errors
/// If a setting or the scale makes no sense, a run is out of order or has a strength that is not
/// finite, or there is too little data: half the runs need five measurements and [`FEWEST_LAGS`].
pub fn forecast(
    runs: &[Vec<(u64, f64)>],
    scale: Scale,
    settings: &Settings,
    iterations: &[u64],
    seed: Seed,
) -> Result<Forecast, Invalid> {
    settings.check()?;
    Invalid::unless(iterations.is_sorted(), "iterations", "must be in ascending order")?;
    let [low, high] = scale.bounds();
    Invalid::unless(low < high, "scale", "its low end must be below its high end")?;

    let pilots = Pilots::new(runs.iter().map(Vec::as_slice).collect(), settings.lag, [low, high])?;
    let covered = &iterations[iterations.partition_point(|&at| at < pilots.start)..];
    match settings.ageing {
        Ageing::Auto => weighed::forecast(&pilots, settings, covered),
        Ageing::Never => chain_alone::forecast(&pilots, settings, covered, seed),
    }
}

/// The pilots' own mean at each of `iterations`, with Student's intervals. One run has no spread
/// to go by, and gets those of its `noise`.
fn observed(pilots: &Pilots, iterations: &[u64], noise: f64) -> Vec<Point> {
    let freedom = pilots.logs.len() as f64 - 1.0;
    let is_alone = pilots.logs.len() == 1;
    let outer = if is_alone { Z } else { tails::student_95(freedom) };
    let inner = match is_alone {
        true => tails::normal_quantile(0.5),
        false => tails::student_quantile(0.5, freedom),
    };
    let [low, high] = pilots.bounds;

    let points = iterations.iter().zip(aligned::moments(pilots, iterations));
    let points = points.map(|(&iteration, runs)| {
        let error = if is_alone { noise } else { runs.error() };
        let band = |width: f64| around(runs.mean(), width * error).map(|end| end.clamp(low, high));
        Point {
            iteration,
            mean: runs.mean(),
            sd: runs.sd(),
            interval: band(outer),
            quartiles: Some(band(inner)),
            sampling_error: outer * error / Z,
        }
    });
    points.collect()
}
