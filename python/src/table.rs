//! Columns in memory as a CSV file, so that they mean exactly what a file of them would.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// numpy's code for its numbers, their bytes, and any labels that they are the indices of.
type Given = (String, PyBackedBytes, Option<Vec<String>>);

enum Column<'a> {
    Doubles(&'a [[u8; 8]]),
    Singles(&'a [[u8; 4]]),
    Integers(&'a [[u8; 8]]),
    /// An index that has no label is a missing value.
    Labels(&'a [[u8; 8]], Vec<String>),
}

/// A cell that no reader can take for several, or for a comment.
fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "._-+/".contains(letter));
    if is_plain { text.into() } else { format!("\"{}\"", text.replace('"', "\"\"")) }
}

impl<'a> Column<'a> {
    fn new((kind, bytes, labels): &'a Given) -> Self {
        match (kind.as_str(), labels) {
            (_, Some(labels)) => {
                Self::Labels(bytes.as_chunks().0, labels.iter().map(|it| quoted(it)).collect())
            }
            ("f8", _) => Self::Doubles(bytes.as_chunks().0),
            ("f4", _) => Self::Singles(bytes.as_chunks().0),
            _ => Self::Integers(bytes.as_chunks().0),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Doubles(cells) | Self::Integers(cells) | Self::Labels(cells, _) => cells.len(),
            Self::Singles(cells) => cells.len(),
        }
    }

    fn write(&self, row: usize, file: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Doubles(cells) => write_float(f64::from_ne_bytes(cells[row]), file),
            Self::Singles(cells) => write_float(f32::from_ne_bytes(cells[row]), file),
            Self::Integers(cells) => {
                Ok(serde_json::to_writer(file, &i64::from_ne_bytes(cells[row]))?)
            }
            Self::Labels(cells, labels) => {
                let index = usize::try_from(i64::from_ne_bytes(cells[row])).ok();
                let label = index.and_then(|index| labels.get(index));
                file.write_all(label.map_or(&[], String::as_bytes))
            }
        }
    }
}

/// With the fewest digits that give the same number. NaN is an empty cell, as pandas writes it.
fn write_float(
    number: impl Into<f64> + Copy + serde::Serialize,
    file: &mut impl Write,
) -> io::Result<()> {
    match number.into() {
        finite if finite.is_finite() => Ok(serde_json::to_writer(file, &number)?),
        missing if missing.is_nan() => Ok(()),
        infinite => write!(file, "{infinite}"),
    }
}

/// Writes the `columns` to `path`, below their `names` if they have any.
#[pyfunction]
pub(crate) fn write_table(
    python: Python,
    path: PathBuf,
    names: Option<Vec<String>>,
    columns: Vec<Given>,
) -> PyResult<()> {
    let columns: Vec<Column> = columns.iter().map(Column::new).collect();
    let rows = columns.first().map_or(0, Column::len);
    if columns.iter().any(|column| column.len() != rows) {
        return Err(PyValueError::new_err("the columns differ in length"));
    }
    let write = || {
        let mut file = BufWriter::with_capacity(1 << 16, File::create(path)?);
        if let Some(names) = names {
            writeln!(file, "{}", Vec::from_iter(names.iter().map(|name| quoted(name))).join(","))?;
        }
        for row in 0..rows {
            for (column, number) in columns.iter().zip(1..) {
                column.write(row, &mut file)?;
                file.write_all(if number == columns.len() { b"\n" } else { b"," })?;
            }
        }
        file.flush()
    };
    Ok(python.detach(write)?)
}
