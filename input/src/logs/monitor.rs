//! Stable-Baselines3's `monitor.csv`: a line of JSON behind `#`, and then each episode's return `r`,
//! length `l` and time `t`. Its steps are the sum of the lengths so far.

use super::cells::{self, Value};
use super::cut::{self, Columns};
use super::header::names_in;
use super::level::Level;
use super::names::{self, listed};
use super::options::{LogOptions, Restart};
use super::piece::{Ending, Entry, FileLog, Format, LAST_ITERATION, Piece, Skip};
use super::refusal::Refusal;
use super::restarts::{Restarts, StepBack};
use super::timeline::{Ground, Sequel};
use crate::Fault;
use crate::numbers::Style;
use crate::sheet::{Record, Sheet};

const LENGTH: usize = 1;
const CLOCK: usize = 2;

/// `None` if the text is no monitor's. Each entry's time is its episode's length, until [`in_turn`].
pub(super) fn read(
    sheet: &Sheet,
    text: &str,
    options: &LogOptions,
) -> Result<Option<FileLog>, Refusal> {
    let is_header =
        |record: &Record| record.cells.len() >= 3 && record.cells[..3] == ["r", "l", "t"];
    let mut records = sheet.records();
    let header = records.by_ref().take(2).map_while(Result::ok).find(is_header);
    let Some(names) = header.map(|header| names_in(&header, sheet.delimiter)) else {
        return Ok(None);
    };
    let column = measure_column(&names, options)?;
    let columns = Columns { numbers: vec![column, CLOCK], time: CLOCK, labels: Vec::new() };
    if let Some((whole, note)) = cut::without_cut_row(text, sheet.delimiter, &columns) {
        let mut log = read(&Sheet::divided_by(whole, sheet.delimiter as u8), whole, options)?;
        log.iter_mut().for_each(|log| log.notes.push(note.clone()));
        return Ok(log);
    }
    let counts_episodes = counts_episodes(options)?;
    let time = if counts_episodes { "episode" } else { "step" };
    let mut log = FileLog::new(Format::Monitor, time, &names[column]);
    let mut piece = Piece::default();
    let unused = (0..names.len()).filter(|other| ![column, LENGTH, CLOCK].contains(other));
    log.unused = unused.map(|other| names[other].clone()).collect();
    let mut started = start_time(text);
    let mut is_reopened = false;

    for record in records {
        let record = record?;
        let at_line = |cause: Fault| format!("line {}: {cause}", record.line);
        if record.starts_with_hash || is_header(&record) {
            log.skipped.add(Skip::Comment, 1);
            is_reopened |= is_header(&record);
            continue;
        }
        if record.cells.len() > names.len() {
            return Err(at_line("the row is wider than the header".into()).into());
        }
        let length = cells::time(record.cell(LENGTH), Style::PLAIN, "length l", options.spelling)
            .map_err(at_line)?;
        let value =
            cells::value(record.cell(column), Style::PLAIN, &names[column]).map_err(at_line)?;
        let elapsed = Style::PLAIN.read(record.cell(CLOCK)).map(|number| number.value);
        let (Some(length), Some(elapsed)) = (length, elapsed) else {
            log.skipped.add(Skip::NoTime, 1);
            continue;
        };
        // An episode without a value still took its steps.
        let (value, skip) = match value {
            Value::Finite(number) => (number.value, None),
            Value::Missing => (f64::NAN, Some(Skip::NoValue)),
            Value::NotFinite => (f64::NAN, Some(Skip::NotFinite)),
        };
        skip.into_iter().for_each(|reason| log.skipped.add(reason, 1));
        let time = if counts_episodes { 1 } else { length };
        piece.entries.push(Entry { time, value, percent: false, row: record.line as u32 });
        let mut ending = Ending { restarts: 0, elapsed, time: started + elapsed };
        if let Some(last) = log.clock.last() {
            // A clock that is only set back a little has not started again.
            let starts_again = is_reopened || elapsed < last.elapsed / 2.0;
            if starts_again {
                started = last.time;
            }
            ending.restarts = last.restarts + usize::from(starts_again);
            ending.time = last.time.max(started + elapsed);
        }
        is_reopened = false;
        log.clock.push(ending);
    }
    log.pieces.push(piece);
    Ok(Some(log))
}

fn measure_column(names: &[String], options: &LogOptions) -> Result<usize, Refusal> {
    let wanted = options.strength.as_deref().unwrap_or("r");
    let is_grouped_by_column = options.group.is_some() && options.grouping().is_none();
    if is_grouped_by_column || options.run.as_ref().is_some_and(|run| run != "run") {
        let spelling = options.spelling;
        let cause = format!(
            "a monitor's file is one run, with no column for {} or {}; {} compares variants",
            spelling.of("run"),
            spelling.of("group"),
            spelling.with("group", "folder")
        );
        let option = if is_grouped_by_column { "group" } else { "run" };
        return Err(Refusal::unfit(cause).mended_by(option));
    }
    names::matching(names, wanted).first().copied().ok_or_else(|| {
        let cause = format!("there is no column {wanted:?} among {}", listed(names));
        options.missing("strength", cause)
    })
}

fn counts_episodes(options: &LogOptions) -> Result<bool, Refusal> {
    match names::plain(options.iteration.as_deref().unwrap_or("step")).trim_end_matches('s') {
        "episode" => Ok(true),
        "l" | "step" | "timestep" => Ok(false),
        _ => {
            let cause = format!(
                "a monitor's time is its steps, the sum of its lengths l; or give {}",
                options.spelling.with("iteration", "episode")
            );
            Err(Refusal::unfit(cause).mended_by("iteration"))
        }
    }
}

/// `t_start`, from the first line.
fn start_time(text: &str) -> f64 {
    let json = text.lines().next().unwrap_or_default().trim_start_matches('#');
    let start = serde_json::from_str::<serde_json::Value>(json).ok();
    start.and_then(|json| json["t_start"].as_f64()).unwrap_or(0.0)
}

/// Whether a file is that of one of a run's parallel environments, as `0.monitor.csv` is.
pub(super) fn is_of_an_environment(file_name: &str) -> bool {
    file_name.split_once(".monitor.csv").is_some_and(|(rank, _)| rank.parse::<u32>().is_ok())
}

/// An episode in one of a run's files.
struct Episode {
    file: usize,
    ending: Ending,
    entry: Entry,
}

/// The episodes of all a run's environments, in the order that they ended.
fn episodes(logs: &mut [&mut FileLog]) -> Vec<Episode> {
    let restarts = |log: &FileLog| log.clock.last().map(|ending| ending.restarts);
    let most = logs.iter().filter_map(|log| restarts(log)).max();
    let restart_together = logs.iter().all(|log| restarts(log).is_none() || restarts(log) == most);
    let mut episodes = Vec::new();
    for (file, log) in logs.iter_mut().enumerate() {
        let entries = std::mem::take(&mut log.pieces[0].entries);
        let mut lag = 0.0;
        let mut restarts = 0;
        for (mut ending, entry) in std::mem::take(&mut log.clock).into_iter().zip(entries) {
            if restart_together && ending.restarts > restarts {
                restarts = ending.restarts;
                lag = ending.time - ending.elapsed;
            }
            ending.restarts = restarts;
            ending.time -= lag;
            episodes.push(Episode { file, ending, entry });
        }
    }
    episodes.sort_by(|a, b| {
        a.ending.restarts.cmp(&b.ending.restarts).then(a.ending.time.total_cmp(&b.ending.time))
    });
    episodes
}

fn returns(episodes: &[Episode]) -> impl DoubleEndedIterator<Item = f64> + Clone {
    episodes.iter().map(|episode| episode.entry.value).filter(|value| value.is_finite())
}

/// Turns the lengths in the files of one `run` into steps so far. Where their clock starts again,
/// so does the count of steps, and the level says whether the run goes on.
pub(super) fn in_turn(
    run: &str,
    logs: &mut [&mut FileLog],
    asked: Option<Restart>,
    restarts: &mut Restarts,
) -> Result<(), Fault> {
    let episodes = episodes(logs);
    let mut runs = Vec::new();
    let mut current = 0..0;
    for later in episodes.chunk_by(|a, b| a.ending.restarts == b.ending.restarts) {
        let earlier = &episodes[current.clone()];
        if let Some(last) = earlier.last() {
            let (restart, ground) = match (asked, Level::across(returns(earlier), returns(later))) {
                (Some(restart), _) => (restart, Ground::Asked),
                (None, Level::CarriesOn) => (Restart::Continue, Ground::Level),
                (None, Level::StartsAgain) => (Restart::NewRun, Ground::Level),
                (None, Level::Unclear) => (Restart::Continue, Ground::Appended),
            };
            let from = last.ending.elapsed.to_string();
            let to = later[0].ending.elapsed.to_string();
            restarts.add(
                Sequel::Restart(restart, ground),
                &StepBack { run, time: "clock t", from, to },
            );
            match restart {
                Restart::Rollback => restarts.abandoned_rows += returns(earlier).count(),
                Restart::NewRun => runs.push(earlier),
                Restart::Continue => {}
            }
            if restart != Restart::Continue {
                current.start = current.end;
            }
        }
        current.end += later.len();
    }
    runs.push(&episodes[current]);

    for (runs_before, episodes) in runs.into_iter().enumerate() {
        let mut steps = 0;
        for Episode { file, entry, .. } in episodes {
            steps += entry.time;
            if steps > LAST_ITERATION {
                return Err(format!(
                    "the episodes take more than the limit of {LAST_ITERATION} steps"
                ));
            }
            let pieces = &mut logs[*file].pieces;
            if pieces.last().is_none_or(|piece| piece.runs_before != runs_before) {
                pieces.push(Piece { runs_before, ..Piece::default() });
            }
            if let Some(piece) = pieces.last_mut().filter(|_| entry.value.is_finite()) {
                piece.entries.push(Entry { time: steps, ..*entry });
            }
        }
    }
    Ok(())
}
