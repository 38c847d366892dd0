//! Finds the tables in a tree: lists of records at any depth, pandas' orients, and lists of values.

use std::collections::{HashMap, HashSet};

use super::node::{Fields, Node, field};
use super::series::{self, List, LogNames, Purpose, UNNAMED};
use super::table::{Origin, STEP, Table, Tables, nested};
use crate::Fault;

/// The rows of a list of runs share at most this many of each run's own fields.
const MOST_SHARED: usize = 64;
/// Longer texts are descriptions, and no settings.
const LONGEST_SHARED_TEXT: usize = 200;

pub(super) fn tables(root: &Node, origin: Origin, purpose: Purpose) -> Result<Vec<Table>, Fault> {
    let mut search = Search { tables: Tables::default(), purpose };
    search.whole("", root)?;
    Ok(search.tables.finish(origin))
}

/// A record, with its key if it is in an object.
#[derive(Clone, Copy)]
struct Record<'a> {
    key: Option<&'a str>,
    fields: &'a Fields,
}

struct Search<'a> {
    tables: Tables,
    purpose: Purpose<'a>,
}

fn is_index(key: &str) -> bool {
    key.starts_with(|first: char| first.is_ascii_digit()) && key.parse::<f64>().is_ok()
}

fn stem(key: &str) -> String {
    key.replace(|letter: char| letter.is_ascii_digit(), "")
}

/// Whether the keys differ only in a number, as `seed_1` and `seed_2` do.
fn are_numbered(fields: &Fields) -> bool {
    let first = fields.first().map(|(key, _)| stem(key)).unwrap_or_default();
    fields.len() > 1 && fields.iter().all(|(key, _)| key.len() > first.len() && stem(key) == first)
}

/// The records in a list that has nothing else but nulls.
fn records_in(items: &[Node]) -> Option<Vec<Record<'_>>> {
    let present = items.iter().filter(|item| **item != Node::Null);
    let records = present.map(|item| Some(Record { key: None, fields: item.object()? }));
    records.collect::<Option<Vec<_>>>().filter(|records| !records.is_empty())
}

fn keyed_records(fields: &Fields) -> Option<Vec<Record<'_>>> {
    let records =
        fields.iter().map(|(key, value)| Some(Record { key: Some(key), fields: value.object()? }));
    records.collect::<Option<Vec<_>>>().filter(|records| !records.is_empty())
}

/// pandas' index has no name. Keys that are words name their rows.
fn key_column(key: &str) -> &'static str {
    if is_index(key) { "" } else { "name" }
}

impl Search<'_> {
    /// The tables in a `node` at this `path`, whose lists of values belong together.
    fn whole(&mut self, path: &str, node: &Node) -> Result<(), Fault> {
        let mut lists = Vec::new();
        self.visit(path, "", node, &mut lists)?;
        series::write(&mut self.tables, path, &lists, self.purpose)
    }

    /// A `node` with this `name` under the `path`. Its lists of values are put into `lists`.
    fn visit<'n>(
        &mut self,
        path: &str,
        name: &str,
        node: &'n Node,
        lists: &mut Vec<List<'n>>,
    ) -> Result<(), Fault> {
        match node {
            Node::List(items) => match records_in(items) {
                Some(records) => self.records(&nested(path, name)?, &records),
                None => List::add(lists, name, items),
            },
            Node::Object(fields) => self.object(path, name, fields, lists),
            _ => Ok(()),
        }
    }

    fn object<'n>(
        &mut self,
        path: &str,
        name: &str,
        fields: &'n Fields,
        lists: &mut Vec<List<'n>>,
    ) -> Result<(), Fault> {
        let part = nested(path, name)?;
        if let Some(data) = field(fields, "data") {
            if let Some((columns, rows)) =
                field(fields, "columns").and_then(Node::list).zip(data.list())
                && rows.iter().all(|row| row.list().is_some_and(|row| row.len() == columns.len()))
            {
                let index = field(fields, "index").and_then(Node::list).unwrap_or_default();
                return self.split(&part, columns, index, rows);
            }
            if field(fields, "schema").is_some() {
                return self.visit(path, name, data, lists);
            }
        }
        if let Purpose::Log(names) = self.purpose
            && self.keyed_values(&part, name, fields, names)?
        {
            return Ok(());
        }
        if let Some(records) = keyed_records(fields) {
            let is_flat = |record: &Record| record.fields.iter().all(|(_, cell)| cell.is_scalar());
            if records.iter().all(is_flat) {
                return self.frame(&part, &records);
            }
            if are_numbered(fields) {
                return self.records(&part, &records);
            }
        }
        let holds_records = |value: &Node| value.list().and_then(records_in).is_some();
        if are_numbered(fields) && fields.iter().all(|(_, value)| holds_records(value)) {
            for (key, value) in fields {
                self.tables.shared.push(("run".into(), Node::Text(key.clone())));
                self.whole(&part, value)?;
                self.tables.shared.pop();
            }
            return Ok(());
        }
        fields
            .iter()
            .try_for_each(|(key, value)| self.visit(path, &nested(name, key)?, value, lists))
    }

    /// A log's values by their times, or its runs of different lengths by their seeds. Gives whether
    /// the `fields` are either.
    fn keyed_values(
        &mut self,
        part: &str,
        name: &str,
        fields: &Fields,
        names: LogNames,
    ) -> Result<bool, Fault> {
        if !are_numbered(fields) {
            return Ok(false);
        }
        let measure = if name.is_empty() { UNNAMED } else { name };
        if fields
            .iter()
            .all(|(key, value)| is_index(key) && matches!(value, Node::Whole(_) | Node::Number(_)))
        {
            for (time, value) in fields {
                self.tables.add_row(part, |writer| {
                    writer.set(STEP, &Node::Text(time.clone()))?;
                    writer.set(measure, value)
                })?;
            }
            return Ok(true);
        }
        let flat = |value: &Node| {
            value.list().filter(|items| items.iter().all(Node::is_scalar)).map(<[Node]>::len)
        };
        let lengths: Option<HashSet<usize>> = fields.iter().map(|(_, value)| flat(value)).collect();
        let stem = stem(&fields[0].0);
        if lengths.is_none_or(|lengths| lengths.len() == 1)
            || !(stem.is_empty() || (names.is_run)(&stem))
        {
            return Ok(false);
        }
        for (run, values) in fields {
            for (row, value) in values.list().unwrap_or_default().iter().enumerate() {
                self.tables.add_row(part, |writer| {
                    writer.set("run", &Node::Text(run.clone()))?;
                    writer.number_row(row)?;
                    writer.set(measure, value)
                })?;
            }
        }
        Ok(true)
    }

    /// A log's key such as `epoch_3`, as the name of a time and its value.
    fn time_in_key<'k>(&self, key: &'k str) -> Option<(&'k str, &'k str)> {
        let Purpose::Log(names) = self.purpose else { return None };
        let (name, time) =
            key.split_at(key.trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
        let name = name.trim_end_matches(['_', '-', ' ']);
        (!time.is_empty() && (names.is_time)(name)).then_some((name, time))
    }

    /// pandas' orient `split`, and the tables of Weights & Biases.
    fn split(
        &mut self,
        part: &str,
        columns: &[Node],
        index: &[Node],
        rows: &[Node],
    ) -> Result<(), Fault> {
        let name_of = |column: &Node| match column {
            Node::Text(name) => name.to_string(),
            other => other.number().map(|number| number.to_string()).unwrap_or_default(),
        };
        let names: Vec<String> = columns.iter().map(name_of).collect();
        for (row, cells) in rows.iter().filter_map(Node::list).enumerate() {
            self.tables.add_row(part, |writer| {
                index.get(row).map_or(Ok(()), |label| writer.set("", label))?;
                names.iter().zip(cells).try_for_each(|(name, cell)| writer.set(name, cell))
            })?;
        }
        Ok(())
    }

    /// An object of objects of values: pandas' orient `index` or `columns`, or else both readings.
    fn frame(&mut self, part: &str, records: &[Record]) -> Result<(), Fault> {
        let has_outer_index = records
            .iter()
            .filter_map(|record| record.key)
            .all(|key| is_index(key) || self.time_in_key(key).is_some());
        let inner_keys = || records.iter().flat_map(|record| record.fields).map(|(key, _)| &**key);
        let has_inner_index = inner_keys().all(is_index);
        match (has_outer_index, has_inner_index) {
            (true, false) => self.rows(part, records, false),
            (false, true) => self.columns(part, records),
            _ => {
                self.rows(&nested(part, "index")?, records, false)?;
                self.columns(&nested(part, "columns")?, records)
            }
        }
    }

    /// Each of the `records` is a column.
    fn columns(&mut self, part: &str, records: &[Record]) -> Result<(), Fault> {
        let mut rows = Vec::<(&str, Vec<(&str, &Node)>)>::new();
        let mut indices = HashMap::new();
        for record in records {
            for (key, cell) in record.fields {
                let row = *indices.entry(key).or_insert(rows.len());
                if row == rows.len() {
                    rows.push((key, Vec::with_capacity(1)));
                }
                rows[row].1.push((record.key.unwrap_or_default(), cell));
            }
        }
        for (key, cells) in rows {
            self.tables.add_row(part, |writer| {
                writer.set(key_column(key), &Node::Text(key.into()))?;
                cells.iter().try_for_each(|(name, cell)| writer.set(name, cell))
            })?;
        }
        Ok(())
    }

    /// Each of the `records` is a row, and with `is_numbered` its place is its time.
    fn rows(&mut self, part: &str, records: &[Record], is_numbered: bool) -> Result<(), Fault> {
        for (row, record) in records.iter().enumerate() {
            let label =
                record.key.map(|key| self.time_in_key(key).unwrap_or((key_column(key), key)));
            self.tables.add_row(part, |writer| {
                if let Some((name, label)) = label {
                    writer.set(name, &Node::Text(label.into()))?;
                }
                if is_numbered {
                    writer.number_row(row)?;
                }
                writer.set_fields("", record.fields)
            })?;
        }
        Ok(())
    }

    /// The `records` are rows, and each may hold rows of its own, as a run holds its history.
    fn records(&mut self, part: &str, records: &[Record]) -> Result<(), Fault> {
        let Purpose::Log(names) = self.purpose else {
            self.rows(part, records, false)?;
            return self.inside(part, records);
        };
        if is_history(records, names)
            || records[0].key.and_then(|key| self.time_in_key(key)).is_some()
        {
            return self.rows(part, records, false);
        }
        let before = self.tables.bytes();
        self.inside(part, records)?;
        let has_time = records.iter().any(|record| time_in(record.fields, names).is_some());
        let is_numbered = !has_time && records[0].key.is_none();
        if self.tables.bytes() == before {
            return self.rows(part, records, is_numbered);
        }
        let is_a_run = |record: &Record| {
            record.key.is_some_and(|key| !is_index(key))
                || record.fields.iter().any(|(key, _)| (names.is_run)(key))
        };
        if has_time || records.iter().all(is_a_run) {
            return Ok(());
        }
        // They may yet be a run's rows, whose lists are details.
        let own: Vec<Vec<_>> = records.iter().map(|record| scalars(record.fields)).collect();
        let outer =
            records.iter().zip(&own).map(|(record, fields)| Record { key: record.key, fields });
        self.rows(part, &Vec::from_iter(outer), is_numbered)
    }

    /// The tables within the `records`, each joined over all of them.
    fn inside(&mut self, part: &str, records: &[Record]) -> Result<(), Fault> {
        let before = self.tables.shared.len();
        for (place, record) in records.iter().enumerate() {
            if record.fields.iter().all(|(_, value)| value.is_scalar()) {
                continue;
            }
            self.share("", record.fields)?;
            if let Purpose::Log(names) = self.purpose {
                let own = &self.tables.shared[before..];
                if !own.iter().any(|(name, _)| (names.is_run)(name)) {
                    let run =
                        record.key.map_or(Node::Whole(place as i64), |key| Node::Text(key.into()));
                    self.tables.shared.push(("run".into(), run));
                }
            }
            let mut lists = Vec::new();
            for (key, value) in record.fields {
                self.visit(part, key, value, &mut lists)?;
            }
            series::write(&mut self.tables, part, &lists, self.purpose)?;
            self.tables.shared.truncate(before);
        }
        Ok(())
    }

    /// A run's length, such as `epochs`, is not the time of its rows.
    fn share(&mut self, section: &str, fields: &Fields) -> Result<(), Fault> {
        for (key, value) in fields {
            let name = nested(section, key)?;
            let is_time = matches!(self.purpose, Purpose::Log(names) if (names.is_time)(&name));
            match value {
                Node::Object(inner) => self.share(&name, inner)?,
                Node::Text(text) if text.len() > LONGEST_SHARED_TEXT => {}
                Node::List(_) => {}
                _ if is_time || self.tables.shared.len() >= MOST_SHARED => {}
                _ => self.tables.shared.push((name, value.clone())),
            }
        }
        Ok(())
    }
}

fn scalars(fields: &Fields) -> Vec<(Box<str>, Node)> {
    fields.iter().filter(|(_, value)| value.is_scalar()).cloned().collect()
}

fn time_in(fields: &Fields, names: LogNames) -> Option<f64> {
    fields.iter().find_map(|(key, value)| match value {
        Node::Object(inner) => time_in(inner, names),
        _ => value.number().filter(|_| (names.is_time)(key)),
    })
}

/// Whether the `records` follow a run through time, and are not each a run.
fn is_history(records: &[Record], names: LogNames) -> bool {
    let mut times = records.iter().filter_map(|record| time_in(record.fields, names));
    let first = times.next();
    let mut runs = HashSet::new();
    let is_new_run = |record: &Record| {
        let run = record.fields.iter().find(|(key, _)| (names.is_run)(key));
        run.is_some_and(|(_, run)| runs.insert(format!("{run:?}")))
    };
    times.any(|time| Some(time) != first) && !records.iter().all(is_new_run)
}
