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
mod contest;
mod course;
mod courses;
mod form;
mod mixture;
mod observed;
mod outlook;
mod pilots;
mod settings;
mod weighed;

pub(crate) use aligned::interpolate;
pub use chain_alone::FEWEST_RUNS;
pub use contest::{Contest, Rival};
pub use course::Course;
pub use outlook::{Arrival, Backtest, Outlook, Remedy};
use pilots::Pilots;
pub use pilots::{FEWEST_LAGS, strength_at, usual_lag};
pub use settings::{Ageing, Scale, Settings};

use crate::{Forecast, Invalid, Seed};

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
