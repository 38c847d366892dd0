//! A forecast against real runs that had no part in making it.

use crate::stats::{Moments, Z, extremes};
use crate::{Forecast, Point, tails};

/// The most that the chance of rejecting a right forecast can be, over all checkpoints together.
const LEVEL: f64 = 0.05;
/// A gap of this share of a score, or of the range of any other curve, matters whatever the
/// forecast's own interval is.
const LARGE_GAP: f64 = 0.1;

/// What real runs say of a forecast, at the iterations where they were measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Agreement {
    /// No gap is beyond chance or large, and the runs are enough to have shown a large one at the
    /// last checkpoint.
    Agrees,
    /// Some gap is beyond chance.
    Disagrees,
    /// The runs are too few to tell.
    Inconclusive,
}

impl Agreement {
    /// `agrees`, `disagrees` or `inconclusive`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Disagrees => "disagrees",
            Self::Inconclusive => "inconclusive",
        }
    }
}

/// A forecast set against real runs that had no part in making it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Validation {
    /// The verdict.
    pub agreement: Agreement,
    /// Whether that is [`Agreement::Agrees`].
    pub agrees: bool,
    /// The largest difference between the forecast mean and the observed one; if any is beyond
    /// chance, the largest of those.
    pub max_gap: f64,
    /// The iteration where that is.
    pub max_gap_at: u64,
    /// The largest gap that would have passed there.
    pub allowed: f64,
    /// The last iteration that was compared. The verdict says nothing of later ones.
    pub checked_until: u64,
}

/// What every checkpoint is held to.
struct Standard {
    level: f64,
    tolerance: f64,
    large_gap: f64,
    /// The number of runs that the forecast was made from; infinite if it was not made from runs.
    pilots: f64,
}

struct Checkpoint {
    iteration: u64,
    gap: f64,
    /// The gap that chance alone could make.
    margin: f64,
    allowed: f64,
}

impl Validation {
    /// Compares at each iteration that both have, with two runs or more; `None` if there is none.
    /// A gap of `tolerance` always passes.
    pub fn new(forecast: &Forecast, observed: &[(u64, Moments)], tolerance: f64) -> Option<Self> {
        let point_at = |iteration: &u64| {
            let index = forecast.curve.binary_search_by_key(iteration, |point| point.iteration);
            Some(&forecast.curve[index.ok()?])
        };
        let pairs = observed.iter().filter(|(_, runs)| runs.count() > 1);
        let pairs: Vec<(&Point, &Moments)> =
            pairs.filter_map(|(iteration, runs)| Some((point_at(iteration)?, runs))).collect();
        let large_gap = large_gap(forecast, &pairs).max(2.0 * tolerance);
        let standard = Standard {
            // Bonferroni's correction holds however the checkpoints depend on each other.
            level: LEVEL / pairs.len().max(1) as f64,
            tolerance,
            large_gap,
            pilots: forecast.outlook.as_ref().map_or(f64::INFINITY, |outlook| outlook.runs as f64),
        };
        let checkpoints: Vec<Checkpoint> =
            pairs.iter().map(|(point, runs)| Checkpoint::new(point, runs, &standard)).collect();

        let last = checkpoints.iter().max_by_key(|each| each.iteration)?;
        let failed = largest(checkpoints.iter().filter(|each| each.gap > each.allowed));
        let reported = failed.or(largest(checkpoints.iter()))?;
        let agreement = if failed.is_some() {
            Agreement::Disagrees
        } else if reported.gap > large_gap || tolerance + last.margin > large_gap {
            Agreement::Inconclusive
        } else {
            Agreement::Agrees
        };
        Some(Self {
            agreement,
            agrees: agreement == Agreement::Agrees,
            max_gap: reported.gap,
            max_gap_at: reported.iteration,
            allowed: reported.allowed,
            checked_until: last.iteration,
        })
    }
}

impl Checkpoint {
    fn new(point: &Point, runs: &Moments, standard: &Standard) -> Self {
        let Standard { level, tolerance, large_gap, pilots } = *standard;
        let count = runs.count() as f64;
        let z = tails::normal_quantile(level);
        // A few skewed runs often lie close together by chance, so the forecast's spread counts too.
        let by_own_spread = tails::student_quantile(level, count - 1.0) * runs.error();
        let by_forecast_spread = z * point.sd / count.sqrt();
        // The same holds for a few pilots, the other way round.
        let forecast_error = point.sampling_error.max(runs.sd() / pilots.sqrt());
        let margin = libm::hypot(by_own_spread.max(by_forecast_spread), z * forecast_error);

        // What the forecast's interval allows on this side, beyond the luck of its samples.
        let side = (point.interval[usize::from(runs.mean() > point.mean)] - point.mean).abs();
        let luck = Z * point.sampling_error;
        let model_doubt = (side * side - luck * luck).max(0.0).sqrt();
        Self {
            iteration: point.iteration,
            gap: (point.mean - runs.mean()).abs(),
            margin,
            allowed: tolerance.max(model_doubt.min(large_gap)) + margin,
        }
    }
}

/// The first of those with the largest gap.
fn largest<'a>(checkpoints: impl Iterator<Item = &'a Checkpoint>) -> Option<&'a Checkpoint> {
    checkpoints.reduce(|first, other| if other.gap > first.gap { other } else { first })
}

fn large_gap(forecast: &Forecast, pairs: &[(&Point, &Moments)]) -> f64 {
    let width = forecast.bounds[1] - forecast.bounds[0];
    if width.is_finite() {
        // Messerschmidt's S adds two scores, and is read on the scale of one.
        return LARGE_GAP * if width < 2.5 { width.min(1.0) } else { width };
    }
    let [low, high] = extremes(pairs.iter().flat_map(|(point, runs)| [point.mean, runs.mean()]));
    LARGE_GAP * (high - low)
}
