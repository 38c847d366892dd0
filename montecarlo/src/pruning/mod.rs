//! Stops a trial of a hyperparameter search that will not win.
//!
//! A trial gets a linear score from its rank among the rivals that reached its step, and from how its
//! curve compares with that of the *incumbent*, the best completed trial. It stops when the score is
//! below a threshold, which rises while the study spends more steps than successive halving would.
//! Shifting or scaling all values changes no decision.
//!
//! ```
//! use m2ical_montecarlo::pruning::{Trial, should_stop};
//!
//! let losses = |floor: f64, steps: u64| (1..=steps).map(|step| (step, floor + 1.0 / step as f64)).collect::<Vec<_>>();
//! let rivals = [0.3, 0.2, 0.4].map(|floor| Trial::new(losses(floor, 50), Some(floor)));
//!
//! assert!(should_stop(&losses(0.9, 10), &rivals, 50, true));
//! assert!(!should_stop(&losses(0.1, 10), &rivals, 50, true));
//! ```

mod clock;
mod curve;
mod score;
mod weights;

use clock::{CHECKPOINTS, Clock};
use curve::Curve;

/// One value has neither trend nor noise.
const FEWEST_CHECKPOINTS: usize = 2;
/// A trial with no number yet has this share of the steps to give one: a mean return is NaN until an episode ends.
const PATIENCE_WITH_NAN: f64 = 0.1;
/// A trial's budget is this times the square root of a full trial's reports. For 15 to 50 reports, that is
/// somewhat less than successive halving spends on average, from the fifth report and by thirds.
const BUDGET_IN_ROOT_REPORTS: f64 = 1.5;
/// Less lets studies of noisy curves overspend. More loses winners that come after a run of close rivals.
const THRESHOLD_PER_EXCESS: f64 = 8.0;
/// However much is left to spend, a hopeless trial stops.
const LOWEST_THRESHOLD: f64 = -3.0;
/// However much was spent, a clear leader goes on.
const HIGHEST_THRESHOLD: f64 = 6.0;
/// One of n trials leads by chance with probability 1/n. The threshold rises by this times that probability,
/// or small studies would overspend.
const THRESHOLD_OF_CHANCE_LEAD: f64 = 8.0;

/// What a rival trial has reported. The [module](self) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    points: Vec<(u64, f64)>,
    value: Option<f64>,
}

impl Trial {
    /// Takes the trial's (step, value) points in order of step, and its final value if it completed.
    /// A trial that was pruned, failed or is still running has `None`.
    pub fn new(points: Vec<(u64, f64)>, value: Option<f64>) -> Self {
        Self { points, value }
    }
}

/// Whether to stop the trial that has reported the (step, value) points `own`, in order of step.
///
/// `steps` is the last step that a full trial reports; if a completed rival went further, its last step
/// counts instead. Steps may be uneven, and may differ between trials. The [module](self) has an example.
///
/// A trial whose latest value is NaN or infinitely bad has diverged, and stops. If it has had no finite
/// value yet, it first gets a tenth of the steps. Any other trial goes on until it has two reports
/// and a twenty-fifth of the steps, and until some rival has completed. No trial stops at its last step.
pub fn should_stop(
    own: &[(u64, f64)],
    rivals: &[Trial],
    steps: u64,
    lower_is_better: bool,
) -> bool {
    let Some(&(step, latest)) = own.last() else {
        return false;
    };
    let completed = rivals.iter().filter(|rival| rival.value.is_some());
    let furthest = completed.filter_map(|rival| rival.points.last()).map(|point| point.0).max();
    let steps = steps.max(furthest.unwrap_or(0));
    if step >= steps {
        return false;
    }
    let clock = Clock::new(own, steps);
    let sign = if lower_is_better { -1.0 } else { 1.0 };
    let Some(curve) = Curve::new(own, sign) else {
        return sign * latest != f64::INFINITY && clock.progress(step) >= PATIENCE_WITH_NAN;
    };
    if !latest.is_finite() {
        return sign * latest != f64::INFINITY;
    }
    // Stopping where completed trials end would save nothing, whatever `steps` says.
    furthest != Some(step) && is_outclassed(&curve, rivals, &clock, sign)
}

fn is_outclassed(own: &Curve, rivals: &[Trial], clock: &Clock, sign: f64) -> bool {
    let checkpoints = clock.checkpoints(own);
    if checkpoints.len() < FEWEST_CHECKPOINTS {
        return false;
    }
    let step = own.last_step();
    let curves: Vec<_> = rivals
        .iter()
        .filter_map(|rival| Some((Curve::new(&rival.points, sign)?, rival.value)))
        .collect();
    let completed = curves.iter().filter_map(|(curve, value)| {
        Some((curve, sign * value.filter(|value| value.is_finite())?))
    });
    // Of equal trials, the first is the incumbent.
    let Some((incumbent, _)) = completed.rev().max_by(|first, second| first.1.total_cmp(&second.1))
    else {
        return false;
    };
    if incumbent.first_step() > step {
        return false;
    }
    // A trial that completed in fewer steps stays at its last value.
    let has_reached = |curve: &Curve, has_completed| {
        curve.first_step() <= step && (has_completed || step <= curve.last_step())
    };
    let peers = curves.iter().filter(|(curve, value)| has_reached(curve, value.is_some()));
    let standing = score::Standing {
        own: own.summary(&checkpoints),
        incumbent: incumbent.summary(&checkpoints),
        incumbent_end: incumbent.final_level(),
        peers: peers.map(|(curve, _)| curve.summary(&checkpoints)).collect(),
        progress: clock.progress(step),
    };
    let shares_spent: Vec<_> =
        curves.iter().map(|(curve, _)| clock.progress(curve.last_step())).collect();
    standing.score() < threshold(&shares_spent, incumbent.reports())
}

/// Rises with the rivals' spending beyond their budget, over the root of their number as in a z-score.
fn threshold(shares_spent: &[f64], reports: usize) -> f64 {
    let budget = BUDGET_IN_ROOT_REPORTS / (reports.min(CHECKPOINTS) as f64).sqrt();
    let rivals = shares_spent.len() as f64;
    let excess = shares_spent.iter().map(|share| share - budget).sum::<f64>() / rivals.sqrt();
    let pressure = (THRESHOLD_PER_EXCESS * excess).clamp(LOWEST_THRESHOLD, HIGHEST_THRESHOLD);
    pressure + THRESHOLD_OF_CHANCE_LEAD / (rivals + 1.0)
}
