//! The lagged estimator. It needs only the strength of some independent *pilot* runs over time, so
//! it serves any learner, and anyone's logs.
//!
//! As far as the pilots go, the forecast is their own mean. From there it goes on in one of two
//! ways:
//! - by the **chain** of the moves between classes, one lag apart, in the pilots' later half;
//! - or, if strength is still changing there, by a **trend** that slows with age. Strength is then
//!   not the whole state, and a chain of it would settle too soon.

mod chain;
mod pilots;
mod trend;
mod warnings;

use chain::Lagged;
use pilots::Pilots;
pub use pilots::{strength_at, usual_lag};
use rayon::prelude::*;
use trend::Trend;

use crate::forecast::{REPLICATES, convergence};
use crate::stats::{Moments, bootstrap_interval};
use crate::{Forecast, Invalid, Limit, Point, Seed};

/// A forecast needs this many pilots.
pub const FEWEST_RUNS: usize = 3;
/// Half of them must last this many lags.
pub const FEWEST_LAGS: u64 = 4;

/// The range of a measure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// A score, from the first to the second. Its trend is taken in logits.
    Between(f64, f64),
    /// A count. Its trend is taken in logarithms.
    AtLeast(f64),
    /// A rating.
    Unbounded,
}

/// When to go on by a trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ageing {
    /// If the pilots' later half shows one.
    Auto,
    /// Never: the chain alone.
    Never,
}

/// How to read the pilots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Classes of equal width, over the strengths in the pilots' later half.
    pub classes: usize,
    /// The iterations in one step of the chain (τ).
    pub lag: u64,
    /// When to go on by a trend.
    pub ageing: Ageing,
}

impl Default for Settings {
    fn default() -> Self {
        Self { classes: 20, lag: 25, ageing: Ageing::Auto }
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
/// of time; they may be spaced unevenly and differ in length. The seed is for the bootstrap.
pub fn forecast(
    runs: &[Vec<(u64, f64)>],
    scale: Scale,
    settings: &Settings,
    iterations: &[u64],
    seed: Seed,
) -> Result<Forecast, Invalid> {
    settings.check()?;
    Invalid::unless(iterations.is_sorted(), "iterations", "must be in ascending order")?;
    let pilots = Pilots::new(runs, settings.lag, scale)?;
    let (within, beyond): (Vec<u64>, Vec<u64>) = iterations
        .iter()
        .filter(|&&time| time >= pilots.start)
        .partition(|&&time| time <= pilots.end());
    let horizon = iterations.last().map_or(0, |&last| last).max(pilots.end());
    let (chain, trend) = (Lagged::new(&pilots, settings.classes), Trend::new(&pilots));
    let ageing = settings.ageing == Ageing::Auto && trend.shows(0.01);

    // The mean and spread at each time past the pilots, and then in the limit, with the runs so weighed.
    let onward = |weights: &[f64]| match ageing {
        true => trend.onward(weights, beyond.iter().copied().chain([horizon])),
        false => chain.onward(weights, &beyond),
    };
    let estimate = onward(&vec![1.0; pilots.runs.len()]);
    let replicates: Vec<Vec<(f64, f64)>> = (0..REPLICATES)
        .into_par_iter()
        .map(|replicate| {
            let mut stream = seed.at(replicate).stream();
            onward(&pilots.runs.iter().map(|_| stream.reweigh(1)).collect::<Vec<_>>())
        })
        .collect();
    let later = |index: usize, iteration: u64| {
        let (mean, sd) = estimate[index];
        Point {
            iteration,
            mean,
            sd,
            interval: bootstrap_interval(mean, mean, replicates.iter().map(|path| path[index].0)),
        }
    };
    let seen = within.iter().filter_map(|&iteration| {
        let strengths = Moments::of(runs.iter().filter_map(|run| strength_at(run, iteration)));
        Some(Point {
            iteration,
            mean: strengths.mean(),
            sd: strengths.sd(),
            interval: strengths.interval()?,
        })
    });

    let Point { mean, sd, interval, .. } = later(beyond.len(), horizon);
    let (described, now) = chain.describe();
    let edge_lead = described.transitions.limit(&now).mean(
        &described
            .edges
            .iter()
            .zip(&described.values)
            .map(|(edges, value)| edges[1] - value)
            .collect::<Vec<_>>(),
    );
    let limit = Limit {
        mean,
        sd,
        interval,
        mean_upper_edge: if ageing { mean } else { mean + edge_lead },
        reached: !ageing,
    };
    let (converged, settled) =
        if ageing { (None, None) } else { convergence(&described.transitions, &now) };
    let time_of = |steps: u64| steps.saturating_mul(settings.lag).saturating_add(pilots.end());
    Ok(Forecast {
        curve: seen
            .chain(beyond.iter().enumerate().map(|(index, &time)| later(index, time)))
            .collect(),
        converged_at: converged.map(time_of),
        settled_at: settled.map(time_of),
        warnings: warnings::find(&pilots, &chain, &trend, &limit, horizon),
        limit,
        chain: described,
    })
}
