//! Logs in delimited text.

use std::collections::HashMap;

use m2ical_files::Spelling;

use super::cells::{self, Value, is_missing};
use super::cut::{self, Columns};
use super::layout::Layout;
use super::names::{self, as_argument, counted, quoted};
use super::options::LogOptions;
use super::piece::{
    Entry, FileLog, Format, MOST_MEASUREMENTS, Piece, Skip, Skipped, too_many_measurements,
};
use super::refusal::Refusal;
use super::rows::{Body, DataRow};
use super::wide::Measured;
use super::{header, mixed_runs, monitor, tabs};
use crate::Fault;
use crate::numbers::{Evidence, Style};
use crate::sheet::Sheet;

/// This many of the columns with no use are watched for settings.
const MOST_SETTINGS: usize = 32;

/// The text of a file with this `name`.
pub(super) fn read(text: &str, name: &str, options: &LogOptions) -> Result<FileLog, Refusal> {
    let sheet = Sheet::new(text);
    if let Some(log) = monitor::read(&sheet, text, options)? {
        return Ok(log);
    }
    let header = header::find(&sheet, options)?;
    let is_tabbed = sheet.delimiter == '\t';
    let straight =
        is_tabbed.then(|| tabs::straightened(text, &header, &header::sample(&header.body)));
    let Some(straight) = straight.flatten() else { return read_sheet(text, sheet, name, options) };
    let mut log = read_sheet(&straight, Sheet::divided_by(&straight, b'\t'), name, options)?;
    log.notes.push(
        "took tabs that follow each other as one, since they only line up the columns".into(),
    );
    Ok(log)
}

fn read_sheet(
    text: &str,
    sheet: Sheet,
    name: &str,
    options: &LogOptions,
) -> Result<FileLog, Refusal> {
    let mut header = header::find(&sheet, options)?;
    name_downloaded_tag(&mut header.names, name, options);

    let mut sample = header::sample(&header.body);
    let is_quoted = text.lines().nth(header.line - 1).is_some_and(|line| line.starts_with('"'));
    let has_row_names =
        header::has_row_names(header.names.len(), &sample, sheet.delimiter, is_quoted);
    if has_row_names {
        sample.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    } else {
        header::add_first_runs(&mut sample, &header.names, &header.body);
    }
    let at_header = |refusal: Refusal| Refusal {
        cause: format!("line {}: {}", header.line, refusal.cause),
        ..refusal
    };
    let layout = Layout::new(header.names, &sample, options).map_err(at_header)?;
    let shift = |column: usize| column + usize::from(has_row_names);
    let numbers = layout.measured.iter().map(|each| each.column).chain([layout.time]);
    let columns = Columns {
        numbers: numbers.map(shift).collect(),
        time: shift(layout.time),
        labels: layout.labels().map(shift).collect(),
    };
    if let Some((whole, note)) = cut::without_cut_row(text, sheet.delimiter, &columns) {
        let mut log =
            read_sheet(whole, Sheet::divided_by(whole, sheet.delimiter as u8), name, options)?;
        log.notes.push(note);
        return Ok(log);
    }

    let body =
        Body { records: header.body, layout, delimiter: sheet.delimiter, has_row_names, options };
    let (mut log, short_rows) = read_body(&body)?;
    log.skipped.add(Skip::AboveHeader, header.rows_above);
    if has_row_names {
        log.notes.push("each row starts with a name that has no heading, which was ignored".into());
    }
    // Empty cells at a row's end do not count, so only a row with too few separators is short.
    let separators = |line: &str| line.matches(sheet.delimiter).count();
    let needed = body.layout.names.len() - 1;
    let is_short = |line: &&str| !line.starts_with('#') && (1..needed).contains(&separators(line));
    if short_rows > 0
        && let short @ 1.. = text.lines().skip(header.line).filter(is_short).count().min(short_rows)
    {
        let rows = counted(short, "row");
        log.notes.push(format!("took the last cells of {rows} narrower than the header as empty"));
    }
    Ok(log)
}

/// A `sheet` without a header, whose columns have these `names`.
pub(super) fn read_under(
    names: Vec<String>,
    sheet: Sheet,
    options: &LogOptions,
) -> Result<FileLog, Refusal> {
    let records = sheet.records();
    let mut sample = header::sample(&records);
    header::add_first_runs(&mut sample, &names, &records);
    let layout = Layout::new(names, &sample, options)?;
    let body = Body { records, layout, delimiter: sheet.delimiter, has_row_names: false, options };
    read_body(&body).map(|(log, _)| log)
}

/// TensorBoard calls the column of any download `Value`, and has the tag in the file's name. With
/// the tag as the name, downloads of different tags are not taken for runs of one.
fn name_downloaded_tag(names: &mut [String], file_name: &str, options: &LogOptions) {
    let is_asked_as_value =
        options.strength.as_ref().is_some_and(|name| names::plain(name) == "value");
    if names == ["Wall time", "Step", "Value"]
        && !is_asked_as_value
        && let Some((_, tag)) = super::sources::stem(file_name).rsplit_once("-tag-")
    {
        // A browser numbers a second download, as in `loss (1).csv`.
        names[2] = tag.split(" (").next().unwrap_or(tag).to_string();
    }
}

/// The log, and the number of rows with fewer cells than their header.
fn read_body(body: &Body) -> Result<(FileLog, usize), Refusal> {
    let mut gatherer = Gatherer::new(body)?;
    let passed = body.each_row(|row| gatherer.add(row))?;
    let layout = &body.layout;
    if let Some(tag) = layout.tag.as_ref().filter(|_| gatherer.pieces.is_empty()) {
        let (wanted, column) = (&tag.wanted, &layout.names[tag.column]);
        let cause = format!(
            "there is no column {wanted:?} among {}, and no row has it as its {column}",
            names::listed(&layout.names)
        );
        return Err(body.options.missing("strength", cause));
    }

    let mut log = FileLog::new(Format::Table, layout.time_name(), &layout.measure);
    log.runs_by = layout.runs_by();
    log.skipped = passed.skipped;
    log.unused = layout.unused_names();
    if let Some(other) = layout.other_time(body.options) {
        log.notes.push(format!(
            "took {} as the time; {} takes the epochs",
            quoted(layout.time_name()),
            body.options.spelling.with("iteration", as_argument(&layout.names[other]))
        ));
    }
    gatherer.finish(&mut log);
    if let Some(line) = passed.first_hash_row {
        mixed_runs::settle_hash_rows(&mut log, layout, line);
    }
    mixed_runs::refuse(body, &log.pieces)?;
    Ok((log, passed.short_rows))
}

/// A column with no use, which may hold a setting.
struct Watched {
    name: String,
    column: usize,
    /// Whether it has had one value in each run so far.
    is_steady: bool,
}

/// Sorts rows into pieces.
struct Gatherer {
    times: Style,
    spelling: Spelling,
    values: Style,
    pieces: Vec<Piece>,
    /// The pieces of the section in hand: by their group and run, or in a wide table by column.
    indices: HashMap<String, usize>,
    key: String,
    section: usize,
    watched: Vec<Watched>,
    entries: usize,
    skipped: Skipped,
}

impl Gatherer {
    /// Goes through the rows once, for the style of their numbers.
    fn new(body: &Body) -> Result<Self, Fault> {
        let mut times = Evidence::default();
        let mut values = Evidence::default();
        body.each_row(|DataRow { record, layout, .. }| {
            times.see(record.line, record.cell(layout.time));
            for measured in
                layout.measured.iter().take_while(|each| each.column < record.cells.len())
            {
                values.see(record.line, record.cell(measured.column));
            }
            Ok(())
        })?;
        let watch = |column: usize| Watched {
            name: body.layout.names[column].clone(),
            column,
            is_steady: true,
        };
        Ok(Self {
            times: times.of_counts(&values, body.delimiter)?,
            values: values.of_values(body.delimiter)?,
            spelling: body.options.spelling,
            pieces: Vec::new(),
            indices: HashMap::new(),
            key: String::new(),
            section: 0,
            watched: body
                .layout
                .other_columns()
                .into_iter()
                .take(MOST_SETTINGS)
                .map(watch)
                .collect(),
            entries: 0,
            skipped: Skipped::default(),
        })
    }

    fn add(&mut self, row: &DataRow) -> Result<(), Fault> {
        let DataRow { record, layout, section } = *row;
        if section != self.section {
            self.begin_section(section, layout);
        }
        let cell = record.cell(layout.time);
        let Some(time) = cells::time(cell, self.times, layout.time_name(), self.spelling)? else {
            let has_value =
                layout.measured.iter().any(|each| !is_missing(record.cell(each.column)));
            self.skipped.add(if has_value { Skip::NoTime } else { Skip::NoValue }, 1);
            return Ok(());
        };

        let present = layout.measured.partition_point(|each| each.column < record.cells.len());
        let present = if layout.is_wide() { present } else { 1 };
        self.skipped.add(Skip::NoValue, layout.measured.len() - present);
        for measured in &layout.measured[..present] {
            let name = &layout.names[measured.column];
            let value = cells::value(record.cell(measured.column), self.values, name)?;
            if matches!(value, Value::Missing) && layout.group.is_none() {
                self.skipped.add(Skip::NoValue, 1);
                continue;
            }
            let index = self.piece_of(row, measured)?;
            let piece = &mut self.pieces[index];
            match value {
                Value::Missing => self.skipped.add(Skip::NoValue, 1),
                Value::NotFinite => {
                    piece.ends_in_nan = true;
                    self.skipped.add(Skip::NotFinite, 1);
                }
                Value::Finite(number) => {
                    let row = record.line as u32;
                    piece.ends_in_nan = false;
                    piece.entries.push(Entry {
                        time,
                        value: number.value,
                        percent: number.percent,
                        row,
                    });
                    self.entries += 1;
                }
            }
            self.watch(index, row);
        }
        if self.entries > MOST_MEASUREMENTS { Err(too_many_measurements()) } else { Ok(()) }
    }

    fn begin_section(&mut self, section: usize, layout: &Layout) {
        self.section = section;
        self.indices.clear();
        for watched in &mut self.watched {
            let column = layout.names.iter().position(|name| *name == watched.name);
            watched.column = column.unwrap_or(usize::MAX);
        }
    }

    /// The index of the piece that a row's cell belongs to.
    fn piece_of(&mut self, row: &DataRow, measured: &Measured) -> Result<usize, Fault> {
        let label = |column: Option<usize>| match column {
            Some(column) if row.record.cell(column).is_empty() => {
                Err(format!("the {} is empty", row.layout.names[column]))
            }
            _ => Ok(column.map(|column| row.record.cell(column))),
        };
        let run = label(row.layout.run)?.or(measured.run.as_deref());
        let group = label(row.layout.group)?;

        self.key.clear();
        self.key.extend([group.unwrap_or(""), "\0", run.unwrap_or("")]);
        if measured.run.is_some() {
            // Two columns may have one name.
            self.key.extend(char::from_u32(measured.column as u32));
        }
        if let Some(&index) = self.indices.get(&self.key) {
            return Ok(index);
        }
        let steady = self.watched.iter().enumerate().filter(|(_, watched)| watched.is_steady);
        let settings =
            steady.map(|(index, watched)| (index, row.record.cell(watched.column).into()));
        self.pieces.push(Piece {
            run: run.map(String::from),
            group: group.map(String::from),
            settings: settings.collect(),
            ..Piece::default()
        });
        self.indices.insert(self.key.clone(), self.pieces.len() - 1);
        Ok(self.pieces.len() - 1)
    }

    fn watch(&mut self, piece: usize, row: &DataRow) {
        for (index, first_value) in &self.pieces[piece].settings {
            let watched = &mut self.watched[*index];
            watched.is_steady &= row.record.cell(watched.column) == &**first_value;
        }
    }

    fn finish(mut self, log: &mut FileLog) {
        for piece in &mut self.pieces {
            piece.settings.retain(|(index, _)| self.watched[*index].is_steady);
        }
        log.pieces = self.pieces;
        log.columns = self.watched.into_iter().map(|watched| watched.name).collect();
        self.skipped.0.into_iter().for_each(|(reason, rows)| log.skipped.add(reason, rows));
    }
}
