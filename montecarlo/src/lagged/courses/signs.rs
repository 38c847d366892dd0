//! Signs of a kind of curve that the features misjudge. Each is from 0 to 1, and is 0 for most curves.

use super::regression::SIGNS;
use super::scaled::Scaled;
use crate::stats::Moments;

// The slopes were fitted with these values, which `calibration/evidence.py` repeats. Strengths are in
// units of the mean curve's range.

/// With a bound further above than this, no ceiling is in sight.
const OPEN_ROOM: f64 = 10.0;
/// A step counts nearly in full once it is this share of an even step.
const FULL_STEP: f64 = 0.25;
/// From this steadiness on, a curve counts in full as climbing.
const CLIMBING: f64 = 0.25;
/// A curve is no longer flat once its SD is this many times its noise.
const FLAT_SPREAD: f64 = 2.0;
/// A flat curve nearer its floor than this may be waiting to take off.
const FLOOR_ROOM: f64 = 1.0;

/// The first two are for one run that climbs with no ceiling in sight, as self-play Elo does: whether it
/// climbs, and how steadily. The third is for a curve that is all noise.
pub(super) fn signs(scaled: &Scaled, level: f64) -> [f64; SIGNS] {
    let [low, high] = scaled.shaping_bounds();
    let is_open = scaled.runs.len() == 1 && high - level > OPEN_ROOM;
    let steady = if is_open { steadiness(&scaled.mean) } else { 0.0 };

    let points = scaled.mean.len() as f64;
    let spread = Moments::of(scaled.mean.iter().copied()).sd() * (1.0 - 1.0 / points).sqrt();
    let flat = (FLAT_SPREAD - spread / scaled.typical_noise()).clamp(0.0, 1.0);
    [(steady / CLIMBING).min(1.0), steady, if level - low > FLOOR_ROOM { flat } else { 0.0 }]
}

/// From 0, if as many steps fall as rise, to 1 if all rise.
fn steadiness(mean: &[f64]) -> f64 {
    let full_step = FULL_STEP / mean.len() as f64;
    let directions = mean.windows(2).map(|pair| libm::tanh((pair[1] - pair[0]) / full_step));
    Moments::of(directions).mean().max(0.0)
}
