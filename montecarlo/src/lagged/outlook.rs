//! What a lagged forecast says beyond its curve, and the questions that it can answer.

use super::Course;
use super::form::Forms;
use super::mixture::Mixture;
use crate::{Invalid, Point};

/// The lagged estimator's view past its pilots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// The number of pilots.
    pub runs: usize,
    /// Up to this iteration the forecast is the pilots' own mean.
    pub observed_until: u64,
    /// Each course with its probability, the likeliest first. Empty if the pilots cover every
    /// iteration asked for.
    pub courses: Vec<(Course, f64)>,
    /// Whether the courses are upside down, as for a loss: a climb is then a fall. That is so if
    /// the mean clearly falls, or if lower is better and it does not clearly rise.
    pub falling: bool,
    /// Whether the mean has room to improve, and has not yet done so by more than its noise.
    pub no_progress: bool,
    /// The same method on the pilots' first part, if they are long enough to be cut.
    pub backtest: Option<Backtest>,
    /// Present if the pilots cannot tell where the learner will be at the last iteration.
    pub remedy: Option<Remedy>,
    /// At each iteration of the forecast's curve.
    pub(super) beliefs: Vec<(u64, Mixture)>,
    /// The pilots' mean where they end, less its noise.
    pub(super) level: f64,
    pub(super) forms: Forms,
    /// As in the settings.
    pub lower_is_better: bool,
}

/// What would let the pilots tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Let them go on to about this iteration.
    RunUntil(u64),
    /// They differ so much that even their present mean is in doubt.
    MoreRuns,
}

/// What the forecast would have said from the pilots' first part, and what happened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backtest {
    /// The last iteration that it was shown.
    pub cut: u64,
    /// Its forecast from there to the pilots' end.
    pub curve: Vec<Point>,
    /// The pilots' mean at their end, less its noise.
    pub observed: f64,
}

/// Whether the mean of runs gets to a target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arrival {
    /// The chance that it does by the forecast's last iteration.
    pub chance: f64,
    /// The iteration by which that chance is a half, if there is one.
    pub iteration: Option<u64>,
}

impl Outlook {
    /// When the mean of runs first gets to `target`: from below, or from above if lower is better.
    /// The time is interpolated between the iterations that the forecast was asked for.
    ///
    /// # Errors
    /// If the target is not a finite number within the measure's bounds.
    pub fn arrival(&self, target: f64) -> Result<Arrival, Invalid> {
        Invalid::unless(target.is_finite(), "target", "must be a finite number")?;
        if let Some((_, belief)) = self.beliefs.first() {
            Invalid::outside("target", target, belief.bounds[0]..=belief.bounds[1])?;
        }
        let seen = self.beliefs.partition_point(|(at, _)| *at <= self.observed_until);
        let (observed, onward) = self.beliefs.split_at(seen);

        let sign = if self.lower_is_better { -1.0 } else { 1.0 };
        let leads = observed.iter().map(|(at, belief)| {
            let lead = sign * (belief.components[0].centre - target);
            // A mean that misses by rounding alone has arrived.
            (*at, lead + 1e-12 * target.abs())
        });
        if let Some(iteration) = first_to_reach(0.0, leads) {
            return Ok(Arrival { chance: 1.0, iteration: Some(iteration) });
        }

        // A path keeps to one component and one of its quantiles, so a component's paths that have
        // arrived by some time are as many as were ever there at once.
        let mut arrived = vec![0.0_f64; onward.first().map_or(0, |each| each.1.components.len())];
        let mut chances: Vec<(u64, f64)> =
            observed.last().map(|(at, _)| (*at, 0.0)).into_iter().collect();
        for (at, belief) in onward {
            let mut chance = 0.0;
            for (arrived, component) in arrived.iter_mut().zip(&belief.components) {
                let below = component.share_below(target);
                *arrived = arrived.max(if self.lower_is_better { below } else { 1.0 - below });
                chance += component.weight * *arrived;
            }
            chances.push((*at, chance.min(1.0)));
        }
        Ok(Arrival {
            chance: chances.last().map_or(0.0, |(_, chance)| *chance),
            iteration: first_to_reach(0.5, chances.into_iter()),
        })
    }
}

/// The first iteration at which the line through some points is at `level` or above.
fn first_to_reach(level: f64, points: impl Iterator<Item = (u64, f64)>) -> Option<u64> {
    let mut previous = None;
    for (at, value) in points {
        if value >= level {
            let Some((before, earlier)) = previous else { return Some(at) };
            let share: f64 = (level - earlier) / (value - earlier);
            return Some(before + (share * (at - before) as f64).ceil() as u64);
        }
        previous = Some((at, value));
    }
    None
}
