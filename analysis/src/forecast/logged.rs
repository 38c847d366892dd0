//! What a results folder keeps of the logs themselves.

use m2ical_files::FORMAT;
use m2ical_input::Logs;
use m2ical_results::parts::{LoggedParts, TraceParts};
use m2ical_results::{Figures, Logged, Trace};

/// As many as a plot can tell apart.
const MOST_GROUPS: usize = 8;
const MOST_RUNS: usize = 100;
/// About one for each two pixels of a plot's width.
const MOST_POINTS: usize = 200;

/// Of the `groups` that gave these `figures`, under these `options`.
pub(super) fn logged(groups: &[&Logs], figures: &Figures, options: String) -> Logged {
    let drawn = if figures.groups.is_empty() { vec![0] } else { figures.ranked_groups() };
    let horizon = figures.horizon.map_or(0, |point| point.iteration);
    let traces = drawn.into_iter().take(MOST_GROUPS).flat_map(|group| {
        let runs = groups[group].runs.iter().take(MOST_RUNS);
        runs.map(move |run| {
            let within = &run[..run.partition_point(|point| point.0 <= horizon)];
            Trace::from(TraceParts { group, points: thinned(within, MOST_POINTS) })
        })
    });
    let runs = groups.iter().flat_map(|logs| &logs.checksums);
    Logged::from(LoggedParts {
        format: FORMAT,
        time: groups[0].time.clone(),
        traces: traces.collect(),
        options,
        rows: runs.clone().map(Vec::len).sum(),
        checksums: runs.filter_map(|run| run.iter().nth_back(1).copied()).collect(),
    })
}

/// The `most` of some `points`, evenly chosen, with the first and the last.
pub(super) fn thinned<T: Copy>(points: &[T], most: usize) -> Vec<T> {
    if points.len() <= most {
        return points.into();
    }
    (0..most).map(|part| points[part * (points.len() - 1) / (most - 1)]).collect()
}
