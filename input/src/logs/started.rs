//! Leaves out the runs and the groups that have only just started.

use super::collection::LogFile;
use super::names::{counted, listed, quoted};
use super::options::LogOptions;
use super::refusal::LogError;
use super::runs::Run;

/// Leaves at least one run.
pub(super) fn leave_out(
    runs: &mut Vec<Run>,
    files: &[LogFile],
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Result<(), LogError> {
    if !runs.iter().any(Run::has_several_times) {
        let log = &files[0].log;
        let cause = format!(
            "too little data: no run has a value of {} at more than one {}",
            quoted(&log.measure),
            quoted(&log.time)
        );
        return Err(files[0].source.error(cause.into()));
    }
    notes.extend(leave_out_groups(runs));
    notes.extend(leave_out_lone_measurements(runs));
    notes.extend(leave_out_short_runs(runs, options.fewest_rows));
    Ok(())
}

fn same_group(one: &Run, other: &Run) -> bool {
    one.group == other.group
}

fn leave_out_groups(runs: &mut Vec<Run>) -> Option<String> {
    let groups = runs.chunk_by(same_group);
    let started = groups.filter(|group| !group.iter().any(Run::has_several_times));
    let names: Vec<String> = started.map(|group| group[0].group.clone()).collect();
    // The runs are in the order of their groups.
    runs.retain(|run| names.binary_search(&run.group).is_err());
    (!names.is_empty()).then(|| {
        format!(
            "left out {} with no run measured more than once: {}",
            counted(names.len(), "group"),
            listed(names.iter())
        )
    })
}

fn leave_out_lone_measurements(runs: &mut Vec<Run>) -> Option<String> {
    let lone: Vec<Run> = runs.extract_if(.., |run| !run.has_several_times()).collect();
    let first = quoted(&lone.first()?.name);
    Some(format!(
        "left out {} measured at only one time, such as {first}",
        counted(lone.len(), "run")
    ))
}

fn leave_out_short_runs(runs: &mut Vec<Run>, fewest_rows: usize) -> Option<String> {
    let groups = runs.chunk_by(same_group);
    let verdicts: Vec<bool> = groups.flat_map(|group| just_started(group, fewest_rows)).collect();
    let mut verdicts = verdicts.into_iter();
    let short: Vec<Run> = runs.extract_if(.., |_| verdicts.next() == Some(true)).collect();
    let first = quoted(&short.first()?.name);
    Some(format!(
        "left out {} only just started, with under {fewest_rows} rows, such as {first}",
        counted(short.len(), "run")
    ))
}

/// A run's first and last rows, and their number.
struct Outline {
    rows: usize,
    duration: u64,
    first_value: f64,
    last_value: f64,
}

impl Outline {
    fn of(run: &Run) -> Self {
        let mut readings = run.readings();
        let first = readings.next().expect("it was measured at several times");
        let last = readings.last().unwrap_or(first);
        Self {
            rows: run.readings().count(),
            duration: last.0.abs_diff(first.0),
            first_value: first.1.value,
            last_value: last.1.value,
        }
    }

    /// Whether it has got as far as the `other` has, in the direction that the other took.
    fn has_caught_up_with(&self, other: &Self) -> bool {
        (self.last_value - other.last_value) * (other.last_value - other.first_value) >= 0.0
    }
}

/// For each run of a `group`, whether it has only just started. A few short runs that have caught up
/// with the longest may have stopped as solved, and to leave them out would bias the mean.
fn just_started(group: &[Run], fewest_rows: usize) -> Vec<bool> {
    let runs: Vec<Outline> = group.iter().map(Outline::of).collect();
    let full = runs.iter().filter(|run| run.rows >= fewest_rows);
    let Some(longest) = full.max_by_key(|run| run.duration) else {
        return vec![false; runs.len()];
    };
    let is_short = |run: &Outline| run.rows < fewest_rows && 2 * run.duration < longest.duration;
    let are_few = 2 * runs.iter().filter(|run| is_short(run)).count() < runs.len();
    runs.iter().map(|run| is_short(run) && !(are_few && run.has_caught_up_with(longest))).collect()
}
