//! Which of a file's tables is meant. A path such as `book.xlsx#Sheet2` names one.

use std::path::{Path, PathBuf};

use m2ical_files::suggestion;

use super::table::{Origin, Table};
use crate::Fault;

const MOST_SHOWN: usize = 20;

/// The file, and the part of it that the `path` names. A file may itself have a `#` in its name.
pub(crate) fn split_part(path: &Path) -> (PathBuf, Option<String>) {
    let text =
        path.to_str().filter(|text| text.contains('#') && !path.exists()).unwrap_or_default();
    let mut marks = text.match_indices('#').map(|(mark, _)| mark);
    match marks.find(|&mark| Path::new(&text[..mark]).is_file()) {
        Some(mark) => (text[..mark].into(), Some(text[mark + 1..].into())),
        None => (path.into(), None),
    }
}

/// Keeps the table with the name `part`.
pub(super) fn keep_part(tables: &mut Vec<Table>, part: &str) -> Result<(), Fault> {
    let known: Vec<String> = tables.iter().map(|table| table.part.clone()).collect();
    tables.retain(|table| table.part == part);
    match tables.is_empty() {
        true => Err(format!("it has no sheet or table {part:?}{}", suggestion(part, &known))),
        false => Ok(()),
    }
}

fn listed(tables: &[&Table]) -> String {
    let names = tables.iter().take(MOST_SHOWN).map(|table| format!("{:?}", table.part));
    Vec::from_iter(names).join(", ") + if tables.len() > MOST_SHOWN { ", …" } else { "" }
}

/// The refusal of several `tables` that could each be read.
pub(crate) fn ambiguity(tables: &[&Table]) -> Fault {
    let last = tables[tables.len() - 1];
    format!(
        "any of the {}s {} may be meant; choose one after the file's name, as in {:?}",
        last.noun(),
        listed(tables),
        format!("FILE#{}", last.part)
    )
}

/// Says which of `all` the tables was `chosen`, unless there was no choice.
pub(crate) fn note_on_choice(chosen: &Table, all: &[Table]) -> Option<String> {
    let is_other = |table: &&Table| table.part != chosen.part && !table.part.is_empty();
    let others: Vec<&Table> = all.iter().filter(is_other).collect();
    let read = format!("read the {} {:?}", chosen.noun(), chosen.part);
    match others.is_empty() {
        _ if chosen.part.is_empty() => None,
        true => (chosen.origin == Origin::Workbook).then_some(read),
        false => Some(format!("{read}, and not {}", listed(&others))),
    }
}

/// The only one of the `tables` whose text `fits`. If none does, the largest, whose reader will say
/// what it lacks.
pub(super) fn choose(tables: &[Table], fits: impl Fn(&str) -> bool) -> Result<&Table, Fault> {
    let is_fit = |table: &&Table| tables.len() > 1 && table.text().is_ok_and(|text| fits(&text));
    let mut fitting: Vec<&Table> = tables.iter().filter(is_fit).collect();
    // A document on one line is a single record only if it is nothing else.
    if fitting.len() > 1 {
        fitting.retain(|table| table.origin != Origin::JsonLines);
    }
    match fitting[..] {
        [] => tables.iter().max_by_key(|table| table.rows.len()).ok_or("it holds no table".into()),
        [only] => Ok(only),
        _ => Err(ambiguity(&fitting)),
    }
}
