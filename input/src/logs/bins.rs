//! Averages the rows of single episodes in bins of time.

type Run = Vec<(u64, f64)>;

/// As many as the forecast fits its shapes to.
const USUAL_BINS: usize = 40;
/// A run with more rows than this is of episodes if it is noisy, however evenly it is spaced.
const DENSE: usize = 200;
/// Rows are noisy if they differ from their neighbours by this share of their range.
const NOISY: f64 = 0.05;

fn median<T: Copy + Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

fn is_of_episodes(run: &Run) -> bool {
    if run.len() <= USUAL_BINS {
        return false;
    }
    let gaps = || run.windows(2).map(|pair| pair[1].0 - pair[0].0);
    let usual_gap = median(gaps()).unwrap_or(1);
    let is_uneven =
        2 * gaps().filter(|gap| gap.abs_diff(usual_gap) > usual_gap / 10).count() > run.len();

    let values = || run.iter().map(|point| point.1);
    let range = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
    let changes = run.windows(2).map(|pair| pair[1].1 - pair[0].1);
    let squares = changes.map(|change| change * change);
    let noise = (squares.sum::<f64>() / (2 * run.len()) as f64).sqrt();
    (is_uneven || run.len() > DENSE) && noise > NOISY * range
}

/// The number of bins for these runs if most have a row for each episode, and else 0.
pub(super) fn usual_count(runs: &[Run]) -> usize {
    let rows = median(runs.iter().map(Vec::len)).unwrap_or(0);
    match 2 * runs.iter().filter(|run| is_of_episodes(run)).count() > runs.len() {
        true => (rows / 4).clamp(10, USUAL_BINS),
        false => 0,
    }
}

/// Replaces each run by its mean in each bin, where `count` bins cover a typical run. A bin's time
/// is the mean time of all its rows, so that the runs share it. Returns the bins' width.
pub(super) fn average(runs: &mut [Run], count: usize) -> u64 {
    let start = runs.iter().filter_map(|run| Some(run.first()?.0)).min().unwrap_or(0);
    let end = median(runs.iter().filter_map(|run| Some(run.last()?.0))).unwrap_or(start);
    let length = u128::from(end - start) + 1;
    let bin_of = |point: &(u64, f64)| u128::from(point.0 - start) * count as u128 / length;

    let mut times = std::collections::BTreeMap::<u128, (u128, u128)>::new();
    for rows in runs.iter().flat_map(|run| run.chunk_by(|a, b| bin_of(a) == bin_of(b))) {
        let (sum, number) = times.entry(bin_of(&rows[0])).or_default();
        *sum += rows.iter().map(|point| u128::from(point.0)).sum::<u128>();
        *number += rows.len() as u128;
    }
    for run in runs {
        let means = run.chunk_by(|a, b| bin_of(a) == bin_of(b)).map(|rows| {
            let (sum, number) = times[&bin_of(&rows[0])];
            let first = rows[0].1;
            let excess: f64 = rows.iter().map(|point| point.1 - first).sum();
            ((sum / number) as u64, first + excess / rows.len() as f64)
        });
        *run = means.collect();
    }
    length.div_ceil(count as u128) as u64
}
