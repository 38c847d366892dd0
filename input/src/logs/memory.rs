//! Runs that a program has built, and not read from a file.

use super::names::quoted;
use super::piece::{
    Entry, FileLog, Format, LAST_ITERATION, MOST_MEASUREMENTS, Piece, Skip, check_size,
    too_many_measurements,
};
use crate::Fault;

/// What messages call the runs, in place of a file's name.
pub(super) const NAME: &str = "memory";

/// One run's measurements.
#[derive(Clone, Debug, PartialEq)]
pub struct LoggedRun {
    name: String,
    group: Option<String>,
    points: Vec<(u64, f64)>,
}

impl LoggedRun {
    /// Each point is an iteration and the strength there. They are treated as a file's rows are: a
    /// NaN is skipped with a note, of two points at one iteration the later counts, and an iteration
    /// that goes back is a [`Restart`](crate::Restart).
    pub fn new(name: impl ToString, points: impl IntoIterator<Item = (u64, f64)>) -> Self {
        Self { name: name.to_string(), group: None, points: points.into_iter().collect() }
    }

    /// The same run, as one of the variant called `group`.
    pub fn in_group(self, group: impl ToString) -> Self {
        Self { group: Some(group.to_string()), ..self }
    }

    pub(super) fn has_group(&self) -> bool {
        self.group.is_some()
    }
}

/// The `runs`, as a reader would give a file of them. An entry's row counts the entries from 0.
pub(super) fn read(runs: &[LoggedRun], measure: &str) -> Result<FileLog, Fault> {
    if runs.iter().map(|run| run.points.len()).sum::<usize>() > MOST_MEASUREMENTS {
        return Err(too_many_measurements());
    }
    let has_groups = runs.iter().any(LoggedRun::has_group);
    let mut log = FileLog::new(Format::Memory, "iteration", measure);
    let mut row = 0;
    for run in runs {
        let in_run = |cause: Fault| format!("run {}: {cause}", quoted(&run.name));
        if run.name.is_empty() {
            return Err("a run's name is empty".into());
        }
        if has_groups && run.group.as_ref().is_none_or(String::is_empty) {
            return Err(in_run("it has no group, and others have".into()));
        }
        let mut piece =
            Piece { run: Some(run.name.clone()), group: run.group.clone(), ..Piece::default() };
        for &(time, value) in &run.points {
            if time > LAST_ITERATION {
                let cause = format!("the iteration {time} is over the limit of {LAST_ITERATION}");
                return Err(in_run(cause));
            }
            piece.ends_in_nan = !value.is_finite();
            if piece.ends_in_nan {
                log.skipped.add(Skip::NotFinite, 1);
                continue;
            }
            check_size(value, measure).map_err(in_run)?;
            piece.entries.push(Entry { time, value, percent: false, row });
            row += 1;
        }
        log.pieces.push(piece);
    }
    Ok(log)
}

/// As in `run "a", iteration 40`.
pub(super) fn describe(log: &FileLog, row: u32) -> String {
    let place_in = |piece: &Piece| {
        let entry = piece.entries.iter().find(|entry| entry.row == row)?;
        Some(format!("run {}, iteration {}", quoted(piece.run.as_ref()?), entry.time))
    };
    log.pieces.iter().find_map(place_in).unwrap_or_else(|| NAME.into())
}
