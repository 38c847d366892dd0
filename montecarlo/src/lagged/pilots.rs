//! Runs of any spacing and length, on one grid.

use super::{FEWEST_LAGS, FEWEST_RUNS, Scale};
use crate::Invalid;

/// The most values on the grid, over all runs.
const MOST_VALUES: u64 = 20_000_000;

/// A run's strength at `iteration`, on the straight line between its measurements; `None` outside them.
pub fn strength_at(run: &[(u64, f64)], iteration: u64) -> Option<f64> {
    let index = run.partition_point(|point| point.0 < iteration);
    let &(after, later) = run.get(index)?;
    if after == iteration {
        return Some(later);
    }
    let (before, earlier) = run[index.checked_sub(1)?];
    Some(earlier + (later - earlier) * (iteration - before) as f64 / (after - before) as f64)
}

fn median(values: impl Iterator<Item = u64>) -> Option<u64> {
    let mut values: Vec<u64> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

/// About a twelfth of a typical run, as a multiple of the typical spacing.
pub fn usual_lag(runs: &[Vec<(u64, f64)>]) -> u64 {
    let spacing = median(
        runs.iter().flat_map(|run| run.windows(2)).map(|pair| pair[1].0.abs_diff(pair[0].0)),
    )
    .unwrap_or(1)
    .max(1);
    let length =
        median(runs.iter().filter_map(|run| Some(run.last()?.0.abs_diff(run[0].0)))).unwrap_or(0);
    spacing * (length / 12 / spacing).max(1)
}

pub(super) struct Pilots {
    /// Each run's strength at `start` + k lags, for k up to the last that half of them reach.
    pub(super) runs: Vec<Vec<Option<f64>>>,
    pub(super) start: u64,
    pub(super) lag: u64,
    pub(super) scale: Scale,
}

impl Pilots {
    pub(super) fn new(runs: &[Vec<(u64, f64)>], lag: u64, scale: Scale) -> Result<Self, Invalid> {
        let sound = runs.iter().all(|run| {
            run.is_sorted_by(|a, b| a.0 < b.0) && run.iter().all(|point| point.1.is_finite())
        });
        Invalid::unless(sound, "runs", "each must be in the order of time, with finite strengths")?;
        let runs: Vec<&Vec<(u64, f64)>> = runs.iter().filter(|run| run.len() > 1).collect();
        let too_little = |cause: String| Invalid::new("too little data", cause);
        if runs.len() < FEWEST_RUNS {
            return Err(too_little(format!(
                "a forecast needs {FEWEST_RUNS} runs with more than one measurement, and there are {}",
                runs.len()
            )));
        }
        // From when half the runs have begun to when half have ended.
        let start = median(runs.iter().map(|run| run[0].0)).unwrap_or(0);
        let lags =
            median(runs.iter().map(|run| run[run.len() - 1].0)).unwrap_or(0).saturating_sub(start)
                / lag;
        if lags < FEWEST_LAGS {
            return Err(too_little(format!(
                "half the runs must last {FEWEST_LAGS} lags of {lag} iterations, and they last {lags}"
            )));
        }
        Invalid::unless(
            lags.saturating_mul(runs.len() as u64) <= MOST_VALUES,
            "lag",
            format_args!("it is so short that the runs have over {MOST_VALUES} steps"),
        )?;
        let runs = runs
            .iter()
            .map(|run| (0..=lags).map(|step| strength_at(run, start + step * lag)).collect());
        let pilots = Self { runs: runs.collect(), start, lag, scale };
        let covered = (0..pilots.steps())
            .all(|step| pilots.runs.iter().any(|run| run[step].and(run[step + 1]).is_some()));
        if covered {
            Ok(pilots)
        } else {
            Err(too_little("there is a stretch of time that no run covers".into()))
        }
    }

    /// The number of lags.
    pub(super) fn steps(&self) -> usize {
        self.runs[0].len() - 1
    }

    /// The step at which the later half starts.
    pub(super) fn middle(&self) -> usize {
        self.steps() / 2
    }

    pub(super) fn time(&self, step: usize) -> u64 {
        self.start + step as u64 * self.lag
    }

    pub(super) fn end(&self) -> u64 {
        self.time(self.steps())
    }
}
