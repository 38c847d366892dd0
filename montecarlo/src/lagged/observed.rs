//! The forecast as far as the pilots go.

use super::aligned;
use super::pilots::Pilots;
use crate::stats::{Z, around};
use crate::{Point, tails};

/// The pilots' own mean at each of `iterations`, with Student's intervals. One run has no spread
/// to go by, and gets those of its `noise`.
pub(super) fn observed(pilots: &Pilots, iterations: &[u64], noise: f64) -> Vec<Point> {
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
