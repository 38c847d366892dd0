//! What a program printed: lines of `name:value` or `name=value` among other lines. They become a
//! table line for line. A line without a time or a run has those of the lines above.

use std::collections::HashMap;

use super::cells::is_value;
use super::layout::possible_times;
use super::names::{self, counted, is_called};
use super::options::LogOptions;
use super::pairs::{self, Pair};
use super::piece::{FileLog, Format};
use super::refusal::Refusal;
use super::table;
use crate::Fault;
use crate::formats::{check_size, write_text};
use crate::record::MOST_COLUMNS;
use crate::sheet::Sheet;

/// The limit on different names, with those that come up only once.
const MOST_NAMES: usize = 100_000;
/// A last line that may be cut short is compared with this many before it.
const COMPARED_LINES: usize = 1000;

/// How a name is used over the whole text.
struct Usage {
    name: String,
    is_time: bool,
    is_run: bool,
    numbers: usize,
    words: usize,
    first_value: String,
    varies: bool,
    /// `None` if it comes up too seldom to be a column.
    column: Option<usize>,
}

#[derive(Default)]
struct Census {
    usages: Vec<Usage>,
    indices: HashMap<String, usize>,
}

/// `None` unless the `text` has a time and some other number on several lines.
pub(super) fn read(text: &str, options: &LogOptions) -> Option<Result<FileLog, Refusal>> {
    if is_delimited(text) {
        return None;
    }
    let is_time = |name: &str| !possible_times(&[name.into()], options).is_empty();
    let mut census = Census::default();
    let mut is_counter = pairs::Counters::new(&is_time);
    for line in text.lines() {
        if let Err(cause) = census.add(pairs::in_line(line, &mut is_counter), &is_time, options) {
            return Some(Err(Refusal::unfit(cause)));
        }
    }
    let names = census.choose_columns(options)?;
    if let Some(whole) = without_cut_line(text, &mut is_counter) {
        let mut outcome = census.read(whole, names, &mut is_counter, options);
        if let Ok(log) = &mut outcome {
            log.notes.push("the last line seems cut short, and was skipped".into());
        }
        return Some(outcome);
    }
    Some(census.read(text, names, &mut is_counter, options))
}

/// The whole lines, if the last has no end and its last number is shorter than those before it.
fn without_cut_line<'a>(text: &'a str, counters: &mut pairs::Counters) -> Option<&'a str> {
    let (whole, last_line) = text.rsplit_once('\n')?;
    let last = pairs::in_line(last_line, counters).pop()?;
    let tail = last_line.trim_end_matches('.');
    let earlier =
        whole.lines().rev().take(COMPARED_LINES).flat_map(|line| pairs::in_line(line, counters));
    let shortest =
        earlier.filter(|pair| pair.name == last.name).map(|pair| pair.value.len()).min()?;
    (tail.ends_with(&last.value) && last.value.len() < shortest).then_some(whole)
}

/// Whether the text starts as a table does, whose cells may yet hold such names as `epoch=3.ckpt`.
fn is_delimited(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let (Some(header), Some(row)) = (lines.next(), lines.next()) else { return false };
    let divides =
        |mark| header.contains(mark) && row.matches(mark).count() >= header.matches(mark).count();
    let has_figure = header.split([',', ';', '\t', '|', ' ']).any(is_value);
    !header.contains([':', '=']) && !has_figure && [',', ';', '\t', '|'].into_iter().any(divides)
}

impl Census {
    fn add(
        &mut self,
        pairs: Vec<Pair>,
        is_time: &dyn Fn(&str) -> bool,
        options: &LogOptions,
    ) -> Result<(), Fault> {
        for Pair { name, value } in pairs {
            let index = *self.indices.entry(name.clone()).or_insert(self.usages.len());
            if index == self.usages.len() {
                let is_run = names::is_run(&name)
                    || is_called(&name, &options.run)
                    || is_called(&name, &options.group);
                let is_time = is_time(&name);
                self.usages.push(Usage {
                    name,
                    is_time,
                    is_run,
                    numbers: 0,
                    words: 0,
                    first_value: value.clone(),
                    varies: false,
                    column: None,
                });
            }
            let usage = &mut self.usages[index];
            usage.varies |= value != usage.first_value;
            match is_value(&value) {
                true => usage.numbers += 1,
                false => usage.words += 1,
            }
        }
        match self.usages.len() > MOST_NAMES {
            true => Err(format!("there are more than the limit of {MOST_NAMES} names")),
            false => Ok(()),
        }
    }

    /// A name that keeps one value and is seldom printed is a setting, as in `epochs=100`.
    fn choose_columns(&mut self, options: &LogOptions) -> Option<Vec<String>> {
        let times = self.usages.iter().filter(|usage| usage.is_time && usage.varies);
        let most_times = times.map(|usage| usage.numbers).max()?;
        let mut names = Vec::new();
        let mut has_measure = false;
        for usage in &mut self.usages {
            let is_asked = is_called(&usage.name, &options.strength) && usage.numbers > 1;
            let is_kept = usage.varies
                || usage.is_run
                || !usage.is_time && (is_asked || usage.numbers >= most_times);
            if is_kept {
                has_measure |= !usage.is_time && !usage.is_run && usage.numbers > 1;
                usage.column = Some(names.len());
                names.push(usage.name.clone());
            }
        }
        has_measure.then_some(names)
    }

    fn read(
        &self,
        text: &str,
        names: Vec<String>,
        counters: &mut pairs::Counters,
        options: &LogOptions,
    ) -> Result<FileLog, Refusal> {
        if names.len() > MOST_COLUMNS {
            return Err(Refusal::unfit(format!(
                "there are more than the limit of {MOST_COLUMNS} names"
            )));
        }
        let mut rows = String::new();
        let mut other_lines = 0;
        let mut untimed_lines = 0;
        // Times and runs stay until the next, and the other cells are cleared after each line.
        let mut cells = vec![String::new(); names.len()];
        let mut passing = Vec::new();
        for line in text.lines() {
            let mut has_number = false;
            let mut has_time = false;
            for Pair { name, value } in pairs::in_line(line, counters) {
                let usage = &self.usages[self.indices[&name]];
                let Some(column) = usage.column else { continue };
                let is_number = is_value(&value);
                // Such as `loss: CrossEntropy`, among the settings.
                if !is_number && !usage.is_run && usage.numbers > usage.words {
                    continue;
                }
                cells[column].clear();
                write_text(&value, &mut cells[column]);
                has_time |= usage.is_time;
                if !usage.is_time && !usage.is_run {
                    has_number |= is_number;
                    passing.push(column);
                }
            }
            if has_number {
                rows.push_str(&cells.join(","));
            }
            other_lines += usize::from(!has_number && !has_time && !line.trim().is_empty());
            untimed_lines += usize::from(has_number && !has_time);
            rows.push('\n');
            check_size(rows.len())?;
            passing.drain(..).for_each(|column| cells[column].clear());
        }
        let mut log = table::read_under(names, Sheet::divided_by(&rows, b','), options)?;
        log.format = Format::Console;
        if untimed_lines > 0 {
            let lines = counted(untimed_lines, "line");
            log.notes.push(format!("gave {lines} with no time the last one printed above"));
        }
        if other_lines > 0 {
            log.notes
                .push(format!("skipped {} with no named number", counted(other_lines, "line")));
        }
        Ok(log)
    }
}
