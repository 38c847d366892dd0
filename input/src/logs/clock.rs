//! Times that are read off a clock, and so count from 1970 and not from the start of a run.

use super::collection::{self, LogFile};
use super::names::{self, quoted};
use super::piece::{CLOCK_MILLISECONDS, CLOCK_SECONDS, LAST_ITERATION};
use super::refusal::LogError;
use super::runs::Run;

/// If all times are a clock's, has each run count from its first row, and says so.
pub(super) fn count_from_starts(
    runs: &mut [Run],
    files: &[LogFile],
) -> Result<Option<String>, LogError> {
    let name = &files[0].log.time;
    let readings = || runs.iter().flat_map(Run::readings);
    let unit = if readings().all(|(time, _)| CLOCK_MILLISECONDS.contains(&time)) {
        "milliseconds"
    } else if names::is_clock(name) && readings().all(|(time, _)| CLOCK_SECONDS.contains(&time)) {
        "seconds"
    } else {
        let Some((time, reading)) = readings().find(|(time, _)| *time > LAST_ITERATION) else {
            return Ok(None);
        };
        let place = collection::describe(files, reading.place);
        let message = format!("{place}: the {name} {time} is over the limit of {LAST_ITERATION}");
        return Err(LogError { option: None, message });
    };
    runs.iter_mut().for_each(Run::count_from_start);
    Ok(Some(format!(
        "took {} as {unit} since 1970, and counted them from each run's first row",
        quoted(name)
    )))
}
