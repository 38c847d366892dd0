//! What a contest needs of one variant's logs.

use super::aligned::Table;
use super::pilots::Pilots;
use crate::stats::{Moments, extremes};

/// Figures of some runs, on one scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Form {
    /// The mean over the last tenth of the points, or the last two.
    pub(super) level: f64,
    /// The mean over the later half of the time.
    pub(super) later_mean: f64,
    /// The variance between the runs' means over the last quarter; 0 for one run.
    pub(super) seed_variance: f64,
    /// The SD of a run over the later half, trend included.
    pub(super) variation: f64,
    /// That of its noise alone, from second differences.
    pub(super) noise: f64,
    /// Of the mean curve.
    pub(super) range: f64,
}

/// The form of the strengths, and that of their logarithms if all are above 0.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Forms {
    pub(super) plain: Form,
    pub(super) logarithmic: Option<Form>,
    /// The iteration at which the logs begin.
    pub(super) start: u64,
}

impl Forms {
    /// Of the pilots up to the last of the `iterations`.
    pub(super) fn new(pilots: &Pilots, iterations: &[u64]) -> Self {
        let table = Table::until(pilots, iterations.last().copied().unwrap_or(pilots.end));
        let is_positive = table.runs.iter().flatten().all(|&value| value > 0.0);
        let logarithms = |run: &Vec<f64>| run.iter().copied().map(libm::log).collect();
        let logarithmic = is_positive.then(|| {
            Form::new(&table.iterations, &Vec::from_iter(table.runs.iter().map(logarithms)))
        });
        Self { plain: Form::new(&table.iterations, &table.runs), logarithmic, start: pilots.start }
    }
}

impl Form {
    fn new(iterations: &[f64], runs: &[Vec<f64>]) -> Self {
        let points = iterations.len();
        let length = iterations[points - 1] - iterations[0];
        let index_from = |share: f64| {
            let is_before = |&at: &f64| (at - iterations[0]) / length < share - 1e-9;
            iterations.partition_point(is_before).min(points - 2)
        };
        let middle = index_from(0.5);
        let from =
            |first: usize| runs.iter().map(move |run| Moments::of(run[first..].iter().copied()));
        let means_from = |first: usize| Moments::of(from(first).map(|run| run.mean()));

        let later_points = (points - middle) as f64;
        let variances = from(middle).map(|run| run.sd() * run.sd() * (1.0 - 1.0 / later_points));
        let bends = runs.iter().flat_map(|run| run[points / 2 - 1..].windows(3));
        let bends = bends.map(|three| three[0] - 2.0 * three[1] + three[2]);
        let mean_at = |point: usize| Moments::of(runs.iter().map(|run| run[point])).mean();
        let [lowest, highest] = extremes((0..points).map(mean_at));
        let seed_spread = means_from(index_from(0.75)).sd();
        Self {
            level: means_from(points - ((points + 5) / 10).max(2)).mean(),
            later_mean: means_from(middle).mean(),
            seed_variance: seed_spread * seed_spread,
            variation: Moments::of(variances).mean().sqrt(),
            noise: (Moments::of(bends.map(|bend| bend * bend)).mean() / 6.0).sqrt(),
            range: highest - lowest,
        }
    }
}
