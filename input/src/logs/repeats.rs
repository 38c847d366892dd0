//! Leaves a run with one measurement at each time.

use super::names::quoted;
use super::options::LogOptions;
use super::piece::{FileLog, Format};
use super::refusal::Refusal;
use super::restarts;

/// What was done with rows at a time that their run already had.
#[derive(Default)]
pub(super) struct Repeats {
    pub(super) replaced: usize,
    pub(super) averaged: usize,
}

impl Repeats {
    /// `points` in the order of time, and one at each. Several rows together at most times are
    /// episodes, and are averaged. Otherwise the later value counts.
    pub(super) fn settle(
        &mut self,
        mut points: Vec<(u64, f64)>,
        run: &str,
        log: &FileLog,
        options: &LogOptions,
    ) -> Result<Vec<(u64, f64)>, Refusal> {
        let same_time = |a: &(u64, f64), b: &(u64, f64)| a.0 == b.0;
        if points.is_sorted_by(|a, b| a.0 < b.0) {
            return Ok(points);
        }
        let rows = points.len();
        let clusters = points.chunk_by(same_time).filter(|rows| rows.len() > 1).count();
        if 2 * clusters > points.chunk_by(same_time).count() {
            let mean = |rows: &[(u64, f64)]| {
                let first = rows[0].1;
                let excess: f64 = rows.iter().map(|row| row.1 - first).sum();
                (rows[0].0, first + excess / rows.len() as f64)
            };
            points = points.chunk_by(same_time).map(mean).collect();
            self.averaged += rows - points.len();
        }

        let before = points.len();
        points.sort_by_key(|point| point.0);
        let kept: Vec<_> = points.chunk_by(same_time).map(|rows| rows[rows.len() - 1]).collect();
        let replaced = before - kept.len();
        if replaced >= kept.len() && kept.len() > 1 {
            let mut cause = format!(
                "run {} has {before} rows at only {} times, which is too many repeats for a resumed run; where its time goes back, {}",
                quoted(run),
                kept.len(),
                restarts::readings_but(None, options.spelling)
            );
            if matches!(log.format, Format::Events | Format::Monitor | Format::Memory) {
                return Err(Refusal::bad(cause).mended_by("restart"));
            }
            let run = options.spelling.of("run");
            cause += &format!("; or name the column that tells runs apart with {run}");
            return Err(Refusal::bad(cause).mended_by("run"));
        }
        self.replaced += replaced;
        Ok(kept)
    }
}
