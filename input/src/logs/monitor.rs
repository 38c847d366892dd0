//! Stable-Baselines3's `monitor.csv`: a line of JSON behind `#`, and then each episode's return `r`,
//! length `l` and time `t`. Its steps are the sum of the lengths so far.

use super::cells::{self, Value};
use super::header::names_in;
use super::names::{self, listed};
use super::options::LogOptions;
use super::piece::{Entry, FileLog, Format, LAST_ITERATION, Piece, Skip};
use super::refusal::Refusal;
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
    let counts_episodes = counts_episodes(options)?;
    let time = if counts_episodes { "episode" } else { "step" };
    let mut log = FileLog::new(Format::Monitor, time, &names[column]);
    let mut piece = Piece::default();
    let mut started = start_time(text);

    for record in records {
        let record = record?;
        let at_line = |cause: Fault| format!("line {}: {cause}", record.line);
        if record.starts_with_hash || is_header(&record) {
            log.skipped.add(Skip::Comment, 1);
            started = log.clock.last().copied().unwrap_or(started);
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
        log.clock.push(started + elapsed);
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

/// Turns the lengths in the files of one run into steps so far, taking the episodes of all its
/// environments in the order that they ended.
pub(super) fn in_turn(logs: &mut [&mut FileLog]) -> Result<(), Fault> {
    let mut episodes: Vec<(f64, &mut Entry)> = Vec::new();
    let is_one_file = logs.len() == 1;
    for FileLog { clock, pieces, .. } in logs.iter_mut().map(|log| &mut **log) {
        episodes.extend(clock.iter().copied().zip(&mut pieces[0].entries));
    }
    if !is_one_file {
        episodes.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let mut steps = 0;
    for (_, entry) in episodes {
        steps += entry.time;
        if steps > LAST_ITERATION {
            return Err(format!("the episodes take more than the limit of {LAST_ITERATION} steps"));
        }
        entry.time = steps;
    }
    for log in logs {
        log.pieces[0].entries.retain(|entry| entry.value.is_finite());
    }
    Ok(())
}
