//! Rows that were put in one run, and belong to several.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::layout::Layout;
use super::level::Level;
use super::names::{self, as_argument, listed, quoted};
use super::options::Restart;
use super::piece::{Entry, FileLog, Piece, Skip, Span};
use super::refusal::Refusal;
use super::restarts;
use super::rows::Body;

/// This many columns are tried, on this many rows of one run.
const MOST_COLUMNS: usize = 32;
const MOST_ROWS: usize = 200_000;

/// How far some times are from rising strictly.
#[derive(Clone, Copy, Default)]
struct Disorder {
    repeats: usize,
    steps_back: usize,
}

impl Disorder {
    fn of(times: &[u64]) -> Self {
        let mut distinct = times.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        Self {
            repeats: times.len() - distinct.len(),
            steps_back: times.windows(2).filter(|pair| pair[1] < pair[0]).count(),
        }
    }
}

fn steps_not_forward(entries: &[Entry]) -> usize {
    entries.windows(2).filter(|pair| pair[1].time <= pair[0].time).count()
}

/// Refuses a table in which an unused column divides one run into several that each keep time.
pub(super) fn refuse(body: &Body, pieces: &[Piece]) -> Result<(), Refusal> {
    let Some(piece) = pieces.iter().max_by_key(|piece| steps_not_forward(&piece.entries)) else {
        return Ok(());
    };
    let layout = &body.layout;
    let mut columns = layout.other_columns();
    let epochs = layout.other_time(body.options);
    // A second stage of training often has another learning rate.
    let is_one_run = carries_on(&piece.entries);
    columns.retain(|&column| {
        let name = &layout.names[column];
        !names::is_incidental(name) || is_rate(name) && !is_one_run || Some(column) == epochs
    });
    columns.truncate(MOST_COLUMNS);
    if columns.is_empty() || steps_not_forward(&piece.entries) == 0 {
        return Ok(());
    }

    let entries = &piece.entries[..piece.entries.len().min(MOST_ROWS)];
    let mut waiting = entries.iter().peekable();
    // For each column, the times at which it has each value.
    let mut divisions = vec![HashMap::<String, Vec<u64>>::new(); columns.len()];
    body.each_row(|row| {
        if let Some(entry) = waiting.next_if(|entry| entry.row as usize == row.record.line) {
            for (division, &column) in divisions.iter_mut().zip(&columns) {
                if division.len() <= entries.len() / 3 {
                    division.entry(row.record.cell(column).into()).or_default().push(entry.time);
                }
            }
        }
        Ok(())
    })?;

    let times: Vec<u64> = entries.iter().map(|entry| entry.time).collect();
    let whole = Disorder::of(&times);
    let are_series = |division: &HashMap<String, Vec<u64>>| division.len() <= entries.len() / 3;
    let candidates = columns.iter().zip(&divisions).filter(|(_, division)| are_series(division));
    // The user has said what it means where one value's rows end and the time goes back.
    let is_settled = |column: usize, division: &HashMap<String, Vec<u64>>| {
        body.options.restart.is_some()
            && whole.steps_back + 1 >= division.len()
            && !names::is_tag(&layout.names[column])
    };
    match candidates
        .filter(|(column, division)| !is_settled(**column, division))
        .filter(|(_, division)| explains(division, whole))
        .min_by_key(|(_, division)| division.len())
    {
        Some((&column, division)) => Err(explanation(body, piece, column, division)),
        None => Ok(()),
    }
}

/// Whether the time goes back, and the level carries on wherever it does.
fn carries_on(entries: &[Entry]) -> bool {
    let value = |entry: &Entry| entry.value;
    let mut restarts =
        (1..entries.len()).filter(|&row| entries[row].time < entries[row - 1].time).peekable();
    restarts.peek().is_some()
        && restarts.all(|row| {
            let (earlier, later) = entries.split_at(row);
            let stretch = later.chunk_by(|a, b| a.time <= b.time).next().unwrap_or_default();
            Level::across(earlier.iter().map(value), stretch.iter().map(value)) == Level::CarriesOn
        })
}

/// A learning rate is no measure, but may be the setting that tells runs apart.
fn is_rate(name: &str) -> bool {
    ["lr", "learningrate"].contains(&names::plain(name).as_str())
}

/// Whether splitting the rows by a column gives parts that overlap in time, as the parts of a
/// resumed run do not, and leaves under a tenth of the repeated or backward times. In a grid of
/// several settings no one column does that, so parts with identical times count too.
fn explains(division: &HashMap<String, Vec<u64>>, whole: Disorder) -> bool {
    let mut spans: Vec<Span> =
        division.values().filter_map(|times| Span::of(times.iter().copied())).collect();
    spans.sort_by_key(|span| (span.first, span.last));
    let overlap = spans
        .windows(2)
        .any(|pair| pair[0].last > pair[0].first && pair[0].is_restarted_by(pair[1]));
    let parts: Vec<Disorder> = division.values().map(|times| Disorder::of(times)).collect();
    let repeats: usize = parts.iter().map(|part| part.repeats).sum();
    let steps_back: usize = parts.iter().map(|part| part.steps_back).sum();

    let shapes: HashSet<_> =
        division.values().map(|times| (times.len(), times.iter().sum::<u64>())).collect();
    let is_in_order = match whole.repeats {
        0 => 10 * steps_back < whole.steps_back,
        _ => 10 * repeats < whole.repeats || shapes.len() == 1,
    };
    overlap && is_in_order
}

fn explanation(
    body: &Body,
    piece: &Piece,
    column: usize,
    division: &HashMap<String, Vec<u64>>,
) -> Refusal {
    let layout = &body.layout;
    let name = &layout.names[column];
    let argument = as_argument(name);
    let values = listed(BTreeMap::from_iter(division).into_keys().take(5));
    let whose = piece.run.as_ref().map_or(String::new(), |run| format!(" of run {}", quoted(run)));
    let spelling = body.options.spelling;
    let strength = spelling.of("strength");
    let as_run = spelling.with("run", &argument);
    let as_group = spelling.with("group", &argument);
    let (option, advice) = match (names::is_tag(name), layout.run) {
        _ if layout.other_time(body.options) == Some(column) => {
            ("iteration", format!("add {} to count by that", spelling.with("iteration", &argument)))
        }
        (true, None) => {
            ("strength", format!("choose one with {strength}, or name the runs with {as_run}"))
        }
        (true, Some(_)) => {
            ("strength", format!("choose one with {strength}, or compare them with {as_group}"))
        }
        (false, None) => (
            "run",
            format!(
                "add {as_run} if these are runs of one learner, or {as_group} if they are variants"
            ),
        ),
        (false, Some(_)) => ("group", format!("add {as_group} to compare them")),
    };
    let mut cause = format!(
        "the {}{whose} starts again for each value of the column {name:?}, such as {values}; {advice}",
        layout.time_name()
    );
    if !names::is_tag(name) && piece.entries.windows(2).any(|pair| pair[1].time < pair[0].time) {
        cause += &format!(
            ", or {} if they are stages of one run",
            restarts::option(Restart::Continue, spelling)
        );
    }
    Refusal::bad(cause).mended_by(option)
}

/// A row that starts with `#` belongs to a run of that name, unless the run is also there without
/// it: then the row was commented out.
pub(super) fn settle_hash_rows(log: &mut FileLog, layout: &Layout, first_line: usize) {
    let label = |piece: &Piece| match (layout.run, layout.group) {
        (Some(0), _) => piece.run.clone(),
        (_, Some(0)) => piece.group.clone(),
        _ => None,
    };
    let labels: HashSet<String> = log.pieces.iter().filter_map(label).collect();
    let is_commented_out = |name: &str| {
        name.strip_prefix('#')
            .is_some_and(|bare| labels.contains(bare.trim_start_matches(['#', ' '])))
    };
    for piece in
        log.pieces.extract_if(.., |piece| label(piece).is_some_and(|name| is_commented_out(&name)))
    {
        log.skipped.add(Skip::Comment, piece.entries.len());
    }
    let is_hash_row = |piece: &Piece| label(piece).is_none_or(|name| name.starts_with('#'));
    if log.pieces.iter().any(is_hash_row) {
        log.notes.push(format!(
            "rows that start with #, from line {first_line}, have the header's columns and were read; delete them to leave them out"
        ));
    }
}
