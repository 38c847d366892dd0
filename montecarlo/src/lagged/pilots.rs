//! The runs that a forecast starts from, and the grid of lags that the chain counts its moves on.

use crate::Invalid;

/// Half of the pilots must last this many lags.
pub const FEWEST_LAGS: u64 = 4;

/// The most values on the grid, over all runs.
const MOST_VALUES: u64 = 20_000_000;

/// Measurements in the order of time: the iteration, and the strength.
pub(super) type Run = [(u64, f64)];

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

pub(super) fn median(values: impl Iterator<Item = u64>) -> Option<u64> {
    let mut values: Vec<u64> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

/// About a twelfth of a typical run, as a multiple of the typical spacing.
pub fn usual_lag(runs: &[Vec<(u64, f64)>]) -> u64 {
    usual_lag_of(&runs.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

pub(super) fn usual_lag_of(runs: &[&Run]) -> u64 {
    let gaps = runs.iter().flat_map(|run| run.windows(2)).map(|pair| pair[1].0.abs_diff(pair[0].0));
    let spacing = median(gaps).unwrap_or(1).max(1);
    let lengths = runs.iter().filter_map(|run| Some(run.last()?.0.abs_diff(run[0].0)));
    let length = median(lengths).unwrap_or(0);
    // With few uneven points, the typical spacing can be over a quarter of the length.
    (spacing * (length / 12 / spacing).max(1)).min((length / FEWEST_LAGS).max(1))
}

pub(super) struct Pilots<'a> {
    /// Each has at least two measurements.
    pub(super) logs: Vec<&'a Run>,
    /// When half the runs have begun, and when half have ended.
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) lag: u64,
    /// Each run's strength at `start` + k lags, up to `end`.
    pub(super) on_lags: Vec<Vec<Option<f64>>>,
    /// Of the measure. Either may be infinite.
    pub(super) bounds: [f64; 2],
}

fn too_little(cause: impl std::fmt::Display) -> Invalid {
    Invalid::new("too little data", cause)
}

impl<'a> Pilots<'a> {
    pub(super) fn new(mut logs: Vec<&'a Run>, lag: u64, bounds: [f64; 2]) -> Result<Self, Invalid> {
        let is_sound = |run: &&Run| {
            run.is_sorted_by(|a, b| a.0 < b.0) && run.iter().all(|point| point.1.abs() < 1e100)
        };
        Invalid::unless(
            logs.iter().all(is_sound),
            "runs",
            "each must be in the order of time, with finite strengths",
        )?;
        logs.retain(|run| run.len() > 1);
        let start = median(logs.iter().map(|run| run[0].0))
            .ok_or_else(|| too_little("no run has more than one measurement"))?;
        let end = median(logs.iter().map(|run| run[run.len() - 1].0)).unwrap_or(start);
        let lags = end.saturating_sub(start) / lag;
        if lags < FEWEST_LAGS {
            return Err(too_little(format_args!(
                "half the runs must have {} measurements and last {FEWEST_LAGS} lags of {lag} iterations, and they last {lags}",
                FEWEST_LAGS + 1
            )));
        }
        Invalid::unless(
            lags.saturating_mul(logs.len() as u64) <= MOST_VALUES,
            "lag",
            format_args!("it is so short that the runs have over {MOST_VALUES} steps"),
        )?;

        let sample = |run: &&Run| (0..=lags).map(|k| strength_at(run, start + k * lag)).collect();
        let on_lags: Vec<Vec<Option<f64>>> = logs.iter().map(sample).collect();
        let is_covered =
            |step: usize| on_lags.iter().any(|run| run[step].and(run[step + 1]).is_some());
        if !(0..lags as usize).all(is_covered) {
            return Err(too_little("there is a stretch of time that no run covers"));
        }
        // A library's caller may give bounds that some measurement passes.
        let values = logs.iter().flat_map(|run| run.iter().map(|point| point.1));
        let bounds = crate::stats::extremes(values.chain(bounds));
        Ok(Self { logs, start, end, lag, on_lags, bounds })
    }

    /// The part of a run from `start` to `end`.
    pub(super) fn covered(&self, run: &'a Run) -> &'a Run {
        let first = run.partition_point(|point| point.0 < self.start);
        &run[first..run.partition_point(|point| point.0 <= self.end)]
    }

    /// The number of lags.
    pub(super) fn steps(&self) -> usize {
        self.on_lags[0].len() - 1
    }

    /// The step at which the later half starts.
    pub(super) fn middle(&self) -> usize {
        self.steps() / 2
    }

    /// The last iteration on the grid of lags.
    pub(super) fn last_step(&self) -> u64 {
        self.start + self.steps() as u64 * self.lag
    }
}
