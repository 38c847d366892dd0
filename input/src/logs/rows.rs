//! Goes through the rows under a header. Each is handed on, counted as skipped, or refused.

use super::cells::{is_missing, is_value};
use super::header;
use super::layout::Layout;
use super::names::{self, counted};
use super::options::LogOptions;
use super::piece::{Skip, Skipped};
use crate::Fault;
use crate::numbers::is_number;
use crate::sheet::{Record, Records};

/// Logs that were joined end to end may have this many headers that differ from the one before.
const MOST_LAYOUTS: usize = 10_000;

/// A row of data.
pub(super) struct DataRow<'a> {
    pub(super) record: &'a Record<'a>,
    pub(super) layout: &'a Layout,
    /// The number of headers above it, less one.
    pub(super) section: usize,
}

pub(super) struct Body<'a> {
    pub(super) records: Records<'a>,
    pub(super) layout: Layout,
    pub(super) delimiter: char,
    pub(super) has_row_names: bool,
    pub(super) options: &'a LogOptions,
}

/// What a pass through the rows met besides data.
#[derive(Default)]
pub(super) struct Passed {
    pub(super) skipped: Skipped,
    /// The number of rows with fewer cells than their header.
    pub(super) short_rows: usize,
    /// The line of the first row that starts with `#` and was read.
    pub(super) first_hash_row: Option<usize>,
}

impl Body<'_> {
    /// Calls `visit` on each row of data. Its errors get the row's line.
    pub(super) fn each_row(
        &self,
        mut visit: impl FnMut(&DataRow) -> Result<(), Fault>,
    ) -> Result<Passed, Fault> {
        let mut passed = Passed::default();
        let mut records = self.records.clone();
        let mut layout = self.layout.clone();
        let mut layouts = 1;
        let mut section = 0;
        let mut record = Record::default();
        while records.next_into(&mut record)? {
            let line = record.line;
            let at_line = |cause: Fault| format!("line {line}: {cause}");
            if let Some(names) = self.later_header(&record, &layout) {
                section += 1;
                if names != layout.names {
                    layouts += 1;
                    layout = self.layout_under(names, &records, layouts).map_err(at_line)?;
                }
                continue;
            }
            if record.starts_with_hash && !self.is_data_after_all(&record, &layout) {
                passed.skipped.add(Skip::Comment, 1);
                continue;
            }
            if record.starts_with_hash {
                passed.first_hash_row.get_or_insert(line);
            }
            self.check_width(&record, &layout).map_err(at_line)?;
            if self.has_row_names {
                record.cells.remove(0);
            }
            passed.short_rows += usize::from(record.cells.len() < layout.names.len());
            match &layout.tag {
                Some(tag) if !is_named(record.cell(tag.column), &tag.wanted) => {
                    passed.skipped.add(Skip::OtherMeasure, 1);
                }
                _ => visit(&DataRow { record: &record, layout: &layout, section })
                    .map_err(at_line)?,
            }
        }
        Ok(passed)
    }

    fn shift(&self) -> usize {
        usize::from(self.has_row_names)
    }

    /// The names in a row that is a header again, as in logs that were joined end to end.
    fn later_header(&self, record: &Record, layout: &Layout) -> Option<Vec<String>> {
        let time = record.cell(layout.time + self.shift());
        let is_data = !record.starts_with_hash && time.bytes().all(|byte| byte.is_ascii_digit());
        if is_data && !time.is_empty() {
            return None;
        }
        let names = header::names_in(record, self.delimiter);
        let time_name = &layout.names[layout.time];
        let is_same = names == layout.names;
        let has_time = !time_name.is_empty() && !names::matching(&names, time_name).is_empty();
        // A comment may speak of steps, so it is a header only if it has the measure too.
        let has_measure =
            || !names::matching(&names, &layout.names[layout.measured[0].column]).is_empty();
        let is_header = match record.starts_with_hash {
            true => has_time && has_measure() && names.len().abs_diff(layout.names.len()) <= 1,
            false => has_time && !is_number(time),
        };
        (is_same || is_header).then_some(names)
    }

    fn layout_under(
        &self,
        names: Vec<String>,
        rest: &Records,
        count: usize,
    ) -> Result<Layout, Fault> {
        if count > MOST_LAYOUTS {
            return Err(format!(
                "there are more than the limit of {MOST_LAYOUTS} different headers"
            ));
        }
        let mut sample = header::sample(rest);
        if self.has_row_names {
            sample.iter_mut().for_each(|row| drop(row.cells.remove(0)));
        }
        let layout = self.layout.under(names, &sample, self.options);
        layout.map_err(|refusal| format!("in this later header, {}", refusal.cause))
    }

    /// Whether a row that starts with `#` has the header's shape, as one of a run named `# 1` has.
    fn is_data_after_all(&self, record: &Record, layout: &Layout) -> bool {
        let value = record.cell(layout.measured[0].column);
        !self.has_row_names
            && record.cells.len() <= layout.names.len()
            && is_number(record.cell(layout.time))
            && (is_value(value) || is_missing(value))
            && (self.delimiter != ' ' || record.cell(0) != "#")
    }

    fn check_width(&self, record: &Record, layout: &Layout) -> Result<(), Fault> {
        let found = record.cells.len();
        let expected = layout.names.len() + self.shift();
        let advice = match self.delimiter {
            _ if found == expected => return Ok(()),
            ' ' => "between spaces, an empty cell needs NA and a name with a space needs quotes",
            _ if found < expected && !self.has_row_names => return Ok(()),
            ',' => "a decimal comma, or a comma in a name, needs quotes around its cell",
            _ => "a cell with the separator in it needs quotes",
        };
        let how = if found > expected { "wider" } else { "narrower" };
        Err(format!(
            "the row is {how} than the header, with {} for {}; {advice}",
            counted(found - self.shift(), "cell"),
            counted(layout.names.len(), "column")
        ))
    }
}

fn is_named(tag: &str, wanted: &str) -> bool {
    tag == wanted || tag.eq_ignore_ascii_case(wanted)
}
