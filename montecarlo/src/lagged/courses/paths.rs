//! Where the shapes of each course lead, before any fitted constant is applied.

use super::posterior::{Posterior, age};
use super::scaled::Scaled;
use super::shapes::SHAPES;
use crate::lagged::Course;

/// The courses that are made of shapes.
const SHAPED: [Course; 4] =
    [Course::Plateau, Course::SlowingClimb, Course::TakeOff, Course::Decline];

/// One course at one time, in scaled units.
#[derive(Clone, Copy)]
pub(super) struct Path {
    /// The posterior probability of its shapes.
    pub(super) share: f64,
    /// Over the level where the logs end.
    pub(super) gain: f64,
    /// The standard deviation of that gain.
    pub(super) doubt: f64,
}

/// Gains are averaged on this scale, so that a few explosive shapes do not carry the rest along.
fn squeeze(gain: f64) -> f64 {
    libm::asinh(2.0 * gain) / 2.0
}

/// A plateau, a slowing climb, a take-off and a decline, at a time `t` past the logs.
pub(super) fn paths(posterior: &Posterior, scaled: &Scaled, t: f64) -> [Path; 4] {
    let [low, high] = scaled.shaping_bounds();
    let level = posterior.level;
    let within_bounds = |gain: f64| {
        // A score nears its bounds ever more slowly.
        let room = if gain > 0.0 { high - level } else { level - low };
        let damping =
            if (high - low).is_finite() { libm::hypot(1.0, gain / (room + 1e-9)) } else { 1.0 };
        (gain / damping).clamp(low - level, high - level)
    };
    let wander_variance = posterior.wander * posterior.wander * age(t) + 0.003 * 0.003;

    SHAPED.map(|course| {
        let mut share = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        let fits = SHAPES.iter().zip(&posterior.shapes);
        for (shape, fit) in fits.filter(|(shape, _)| shape.course == course) {
            let gain = squeeze(within_bounds(fit.level + fit.amplitude * shape.at(t) - level));
            share += fit.weight;
            sum += fit.weight * gain;
            squares += fit.weight * gain * gain;
        }
        let centre = sum / share;
        let variance = (squares / share - centre * centre).max(0.0);
        Path {
            share,
            gain: libm::sinh(2.0 * centre) / 2.0,
            doubt: (variance + wander_variance).sqrt(),
        }
    })
}

/// The mean of some figure over the paths, each by its share.
pub(super) fn expected(paths: &[Path; 4], figure: impl Fn(&Path) -> f64) -> f64 {
    paths.iter().map(|path| path.share * figure(path)).sum()
}

/// The standard deviation of the gain, within the courses and between them.
pub(super) fn total_doubt(paths: &[Path; 4]) -> f64 {
    let centre = expected(paths, |path| squeeze(path.gain));
    let variance = expected(paths, |path| {
        let distance = squeeze(path.gain) - centre;
        path.doubt * path.doubt + distance * distance
    });
    variance.sqrt()
}
