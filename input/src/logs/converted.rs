//! Logs in the tables that JSON, arrays and workbooks were turned into. Of several, the one with a
//! run in it is read.

use super::layout::possible_times;
use super::names;
use super::options::LogOptions;
use super::piece::{FileLog, Format};
use super::refusal::Refusal;
use super::table;
use crate::formats::{self, Contents, LogNames, Origin, Purpose, Table, Unread};
use crate::sheet::Sheet;

/// In a file that was not asked for, a shorter list without times is a setting, such as the sizes of
/// layers.
const FEWEST_ROWS: usize = 5;

/// A file's contents, with the times and runs that `options` imply for lists.
pub(super) fn open(
    bytes: Vec<u8>,
    part: Option<&str>,
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Result<Contents, Unread> {
    let names = LogNames {
        is_time: &|name| !possible_times(&[name.into()], options).is_empty(),
        is_run: &|name| names::is_run(name) || names::is_called(name, &options.run),
        is_asked: &|name| names::is_called(name, &options.strength),
    };
    formats::open(bytes, part, Purpose::Log(names), notes)
}

/// How much a table looks like a log. Later is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Unfit,
    /// It is so short that it may be a setting or a summary, and lacks times or cannot be read.
    Setting,
    /// No run has two times.
    Started,
    Numbered,
    Timed,
}

fn likeness(table: &Table, outcome: &Result<FileLog, Refusal>) -> Likeness {
    let rows = table.rows.lines().take(FEWEST_ROWS).count();
    let has_run = |log: &FileLog| log.pieces.iter().any(|piece| piece.entries.len() > 1);
    match outcome {
        Err(refusal) if refusal.is_unfit => Likeness::Unfit,
        _ if table.is_numbered && rows < FEWEST_ROWS => Likeness::Setting,
        Ok(log) if !has_run(log) => Likeness::Started,
        Err(_) if rows < FEWEST_ROWS => Likeness::Setting,
        _ if table.is_numbered => Likeness::Numbered,
        _ => Likeness::Timed,
    }
}

/// The log among the `tables` of a file with this `name`. `is_named` says that it was asked for, and
/// not found in a folder.
pub(super) fn read(
    mut tables: Vec<Table>,
    name: &str,
    is_named: bool,
    options: &LogOptions,
) -> Result<FileLog, Refusal> {
    for table in &mut tables {
        name_lone_measure(table, name, is_named, options);
    }
    let mut outcomes: Vec<_> = tables.iter().map(|table| read_one(table, name, options)).collect();
    let ranks: Vec<Likeness> =
        tables.iter().zip(&outcomes).map(|(table, outcome)| likeness(table, outcome)).collect();
    let best = ranks.iter().copied().max().unwrap_or(Likeness::Unfit);
    let rivals: Vec<usize> = (0..tables.len()).filter(|&index| ranks[index] == best).collect();
    let chosen = rivals.iter().copied().max_by_key(|&index| tables[index].rows.len());
    let chosen = chosen.ok_or_else(|| Refusal::unfit("it holds no table".into()))?;
    let table = &tables[chosen];

    // Settings and summaries lie beside logs in the same formats.
    let is_doubtful = !is_named && table.origin != Origin::JsonLines;
    let is_guess = is_doubtful && options.strength.is_none();
    if rivals.len() > 1 && best > Likeness::Started {
        let refusal = ambiguity(&tables, &rivals, &outcomes, options);
        return Err(Refusal { is_unfit: is_guess, ..refusal });
    }
    let mut log = outcomes.swap_remove(chosen).map_err(|refusal| Refusal {
        is_unfit: refusal.is_unfit || is_guess,
        cause: table.blame(table.locate(&refusal.cause)) + &others(&tables, chosen, best),
        ..refusal
    })?;
    let is_setting = best == Likeness::Setting || best == Likeness::Numbered && !is_a_measure(&log);
    if is_guess && (is_setting || best == Likeness::Started) {
        return Err(Refusal::unfit("it seems to hold settings or a summary, and no log".into()));
    }
    for note in &mut log.notes {
        *note = table.locate(note);
    }
    log.notes.extend(formats::note_on_choice(table, &tables));
    log.notes.extend(table.notes.iter().cloned());
    if table.is_numbered {
        log.notes.push("the values have no times, so their steps are counted from 0".into());
    }
    Ok(log)
}

fn is_a_measure(log: &FileLog) -> bool {
    let is_shape =
        ["size", "sizes", "count", "len", "length"].iter().any(|end| log.measure.ends_with(end));
    names::is_measure(&log.measure) && !is_shape
}

fn read_one(table: &Table, name: &str, options: &LogOptions) -> Result<FileLog, Refusal> {
    let mut log = match table.names.is_empty() {
        true => table::read(&table.rows, name, options)?,
        false => {
            table::read_under(table.names.clone(), Sheet::divided_by(&table.rows, b','), options)?
        }
    };
    log.format = match table.origin {
        _ if log.format == Format::Monitor => Format::Monitor,
        Origin::JsonLines => Format::JsonLines,
        Origin::Json => Format::Json,
        Origin::Arrays => Format::Arrays,
        Origin::Workbook => Format::Workbook,
    };
    Ok(log)
}

/// A bare list is named by its file, as `rewards_seed0.npy` is, or else by the option.
fn name_lone_measure(table: &mut Table, file_name: &str, is_named: bool, options: &LogOptions) {
    let Some(column) = table.names.iter_mut().find(|name| *name == formats::UNNAMED) else {
        return;
    };
    let stem = super::sources::stem(file_name);
    let stem = stem.rsplit_once("-tag-").map_or(stem, |(_, tag)| tag);
    let is_label = |word: &&str| {
        let letters = word.trim_matches(|letter: char| letter.is_ascii_digit());
        letters.is_empty() || names::is_run(letters) || letters.len() == 1 && *word != "f1"
    };
    let words: Vec<&str> =
        stem.split(['_', '-', ' ', '.']).filter(|word| !is_label(word)).collect();
    let own = words.join("_").trim_end_matches(|letter: char| letter.is_ascii_digit()).to_string();
    let own = if words.last() == Some(&"f1") { words.join("_") } else { own };
    let is_in_name = |wanted: &str| names::plain(&own).ends_with(&names::plain(wanted));
    *column = match &options.strength {
        Some(wanted) if is_in_name(wanted) || is_named && !names::is_measure(&own) => {
            wanted.clone()
        }
        _ if names::is_measure(&own) || !is_named && !own.is_empty() => own,
        _ => "value".into(),
    };
}

/// Where the `rivals` have different measures, naming one settles it.
fn ambiguity(
    tables: &[Table],
    rivals: &[usize],
    outcomes: &[Result<FileLog, Refusal>],
    options: &LogOptions,
) -> Refusal {
    let logs = rivals.iter().filter_map(|&index| outcomes[index].as_ref().ok());
    let measures: std::collections::BTreeSet<&String> = logs.map(|log| &log.measure).collect();
    if options.strength.is_none() && measures.len() == rivals.len() {
        let cause = format!("the measure may be any of {}", names::listed(measures));
        return options.ambiguous("strength", cause);
    }
    let rivals: Vec<&Table> = rivals.iter().map(|&index| &tables[index]).collect();
    Refusal::bad(formats::ambiguity(&rivals))
}

/// Where no table has what is wanted, the names of those that the message does not show.
fn others(tables: &[Table], shown: usize, best: Likeness) -> String {
    let is_other = |&(index, table): &(usize, &Table)| index != shown && !table.part.is_empty();
    let parts: Vec<&String> =
        tables.iter().enumerate().filter(is_other).map(|(_, table)| &table.part).collect();
    match best == Likeness::Unfit && !parts.is_empty() {
        true => format!(". Nor is it in {}", names::listed(parts)),
        false => String::new(),
    }
}
