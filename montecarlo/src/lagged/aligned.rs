//! Runs of any spacing and length, at the same iterations.
//!
//! Where a run has not begun or has ended, it is taken to move as the others do on average. So a
//! run that stops early, whether solved or failed, leaves no jump in the mean.

use std::collections::BTreeSet;

use super::pilots::{Pilots, Run, median, strength_at};
use crate::Invalid;
use crate::stats::Moments;

/// The shapes are fitted to this many points at the least, and at the most.
pub(super) const FEWEST_POINTS: usize = 5;
const MOST_POINTS: usize = 40;

/// A value for each run at each of some iterations.
pub(super) struct Table {
    pub(super) iterations: Vec<f64>,
    pub(super) runs: Vec<Vec<f64>>,
}

impl Table {
    /// At the logged iterations if those are few, and else as means over equal bins.
    pub(super) fn new(pilots: &Pilots) -> Result<Self, Invalid> {
        let counts = pilots.logs.iter().map(|run| pilots.covered(run).len() as u64);
        let points = median(counts).unwrap_or(0) as usize;
        Invalid::unless(
            points >= FEWEST_POINTS,
            "too little data",
            format_args!(
                "half the runs must have {FEWEST_POINTS} measurements, and they have {points}"
            ),
        )?;

        let mut distinct = BTreeSet::new();
        let is_few = pilots.logs.iter().flat_map(|run| pilots.covered(run)).all(|point| {
            distinct.insert(point.0);
            distinct.len() <= MOST_POINTS
        });
        if is_few {
            let logged = thinned(distinct.into_iter().collect());
            let iterations: Vec<f64> = logged.iter().map(|&at| at as f64).collect();
            let runs = complete(pilots, &iterations, |run, point| strength_at(run, logged[point]));
            let runs = runs.collect();
            return Ok(Self { iterations, runs });
        }
        Ok(Self::in_bins(pilots, points.div_ceil(points.div_ceil(MOST_POINTS))))
    }

    /// Without the points past the `horizon`, but with the fewest even so.
    pub(super) fn until(pilots: &Pilots, horizon: u64) -> Self {
        let mut table = Self::new(pilots).unwrap_or_else(|_| Self::in_bins(pilots, FEWEST_POINTS));
        let within = table.iterations.partition_point(|&at| at <= horizon as f64);
        let points = within.max(FEWEST_POINTS);
        table.iterations.truncate(points);
        table.runs.iter_mut().for_each(|run| run.truncate(points));
        table
    }

    fn in_bins(pilots: &Pilots, bins: usize) -> Self {
        let width = (pilots.end - pilots.start + 1) as f64 / bins as f64;
        let edge = |bin: usize| pilots.start as f64 + bin as f64 * width - 0.5;
        let in_bin = |run: &'_ Run, bin: usize| {
            let before = |limit: f64| run.partition_point(|point| (point.0 as f64) < limit);
            before(edge(bin))..before(edge(bin + 1))
        };
        let centre = |bin: usize| {
            let points = pilots.logs.iter().flat_map(|run| &run[in_bin(run, bin)]);
            let times = Moments::of(points.map(|point| point.0 as f64));
            if times.count() > 0 { times.mean() } else { edge(bin) + width / 2.0 }
        };
        let iterations: Vec<f64> = (0..bins).map(centre).collect();
        let runs = complete(pilots, &iterations, |run, bin| match &run[in_bin(run, bin)] {
            [] => strength_at(run, iterations[bin].round() as u64),
            points => Some(Moments::of(points.iter().map(|point| point.1)).mean()),
        });
        let runs = runs.collect();
        Self { iterations, runs }
    }
}

/// Without the points that crowd far closer than the rest, as 1, 2, 3, 5, 7, … do at a run's start.
/// The constants were fitted on even spacing.
fn thinned(logged: Vec<u64>) -> Vec<u64> {
    let first = logged[0];
    let last = logged[logged.len() - 1];
    let widest_gap = logged.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
    let least_gap = 0.6 * (widest_gap as f64).min((last - first) as f64 / 16.0);
    let mut kept = vec![last];
    for &at in logged.iter().rev() {
        if (kept[kept.len() - 1] - at).min(at - first) as f64 >= least_gap {
            kept.push(at);
        }
    }
    kept.push(first);
    kept.reverse();
    if kept.len() < FEWEST_POINTS { logged } else { kept }
}

/// The mean and spread of all runs at each of `iterations`, which the pilots cover.
pub(super) fn moments(pilots: &Pilots, iterations: &[u64]) -> Vec<Moments> {
    // However few iterations are asked for, the others' moves are followed at least this closely.
    let length = u128::from(pilots.end - pilots.start);
    let even = (0..=24).map(|part| pilots.start + (length * part / 24) as u64);
    let mut grid: Vec<u64> = iterations.iter().copied().chain(even).collect();
    grid.sort_unstable();
    grid.dedup();

    let times: Vec<f64> = grid.iter().map(|&at| at as f64).collect();
    let mut moments = vec![Moments::default(); grid.len()];
    for run in complete(pilots, &times, |run, point| strength_at(run, grid[point])) {
        for (moments, value) in moments.iter_mut().zip(run) {
            *moments = moments.with(value);
        }
    }
    iterations.iter().map(|at| moments[grid.partition_point(|other| other < at)]).collect()
}

/// Each run at all of `times`. `measured` gives a run's own value at one of them, by its index.
fn complete<'a>(
    pilots: &'a Pilots,
    times: &'a [f64],
    measured: impl Fn(&Run, usize) -> Option<f64> + 'a,
) -> impl Iterator<Item = Vec<f64>> + 'a {
    let own_values = move |run: &Run| -> Vec<Option<f64>> {
        (0..times.len()).map(|point| measured(run, point)).collect()
    };
    let path = mean_path(pilots.logs.iter().map(|run| own_values(run)), times.len());
    let [low, high] = pilots.bounds;

    pilots.logs.iter().map(move |run| {
        let values = own_values(run).into_iter().enumerate().map(|(point, value)| {
            value.unwrap_or_else(|| {
                let nearest = if times[point] < run[0].0 as f64 { 0 } else { run.len() - 1 };
                let (then, value_then) = run[nearest];
                let change = path[point] - interpolate(times, &path, then as f64);
                (value_then + change).clamp(low, high)
            })
        });
        values.collect()
    })
}

/// The sum of the mean gains from each point to the next, over the runs that have both.
fn mean_path(runs: impl Iterator<Item = Vec<Option<f64>>>, points: usize) -> Vec<f64> {
    let mut gains = vec![Moments::default(); points];
    for run in runs {
        for point in 1..points {
            if let (Some(before), Some(after)) = (run[point - 1], run[point]) {
                gains[point] = gains[point].with(after - before);
            }
        }
    }
    let sums = gains.iter().scan(0.0, |sum, gain| {
        *sum += gain.mean();
        Some(*sum)
    });
    sums.collect()
}

/// On the straight line between `values`, and level outside them.
pub(crate) fn interpolate(times: &[f64], values: &[f64], time: f64) -> f64 {
    match times.partition_point(|&other| other < time) {
        0 => values[0],
        after if after == times.len() => values[after - 1],
        after => {
            let share = (time - times[after - 1]) / (times[after] - times[after - 1]);
            values[after - 1] + share * (values[after] - values[after - 1])
        }
    }
}
