//! A transition matrix from a table, with or without a title and labels.

use std::path::Path;

use m2ical_markov::{Distribution, RowFault, TransitionMatrix};

use super::Fault;
use super::numbers::{Number, Style, is_number};
use super::sheet::{Row, Sheet};
use m2ical_files::{Error, text};

const MOST_STATES: usize = 1000;

/// A transition matrix from a CSV file.
///
/// # Example
/// ```no_run
/// use m2ical_input::MatrixFile;
///
/// let file = MatrixFile::read("weather.csv".as_ref())?;
/// println!("{} states: {}", file.matrix.states(), file.labels.join(", "));
/// # Ok::<(), m2ical_files::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatrixFile {
    /// The matrix.
    pub matrix: TransitionMatrix,
    /// The states' names: the file's, or their indices from 0.
    pub labels: Vec<String>,
    /// What was assumed or corrected.
    pub notes: Vec<String>,
}

impl MatrixFile {
    /// Reads a square table of probabilities, with or without a title and labels.
    ///
    /// # Errors
    /// If the file cannot be read, the table is too large or not square, or a row is not a
    /// probability distribution to within rounding.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (text, note) = text::read_noting(path, text::DATA_BYTES)?;
        let mut file = Self::parse(&text).map_err(|cause| Error::in_file(path, cause))?;
        file.notes.extend(note);
        Ok(file)
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let sheet = Sheet::new(text);
        let mut rows = read_rows(&sheet)?;
        let mut notes = Vec::new();
        let Labels { names, columns_removed } = strip_labels(&mut rows, &mut notes);
        match rows.len() {
            0 => return Err("there is no row of numbers".into()),
            states if states > MOST_STATES => return Err(too_many_states()),
            _ => {}
        }

        let style = Style::of(
            rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, &cell[..]))),
            false,
            sheet.delimiter,
        )?;
        let mut entries = Vec::new();
        let mut rounded_lines = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let numbers = read_numbers(row, style, columns_removed)?;
            let sum = check_row(&numbers, rows.len())
                .map_err(|cause| format!("line {} (row {}): {cause}", row.line, index + 1))?;
            if sum == RowSum::Rounded {
                rounded_lines.push(row.line.to_string());
            }
            entries.push(numbers.iter().map(|number| number.value).collect());
        }
        if !rounded_lines.is_empty() {
            notes.push(rounding_note(&rounded_lines));
        }
        let matrix = TransitionMatrix::from_weights(entries).map_err(|fault| fault.to_string())?;
        let labels = names
            .filter(|names| names.len() == rows.len())
            .unwrap_or_else(|| (0..rows.len()).map(|state| state.to_string()).collect());
        Ok(Self { matrix, labels, notes })
    }
}

fn too_many_states() -> Fault {
    format!("a matrix may have at most {MOST_STATES} states")
}

/// The sheet's rows. Reading stops as soon as the table is too large.
fn read_rows(sheet: &Sheet) -> Result<Vec<Row>, Fault> {
    // Room for a title, a header and a column of labels.
    let most = MOST_STATES + 10;
    let mut rows = Vec::new();
    for row in sheet.rows() {
        let row = row?;
        if rows.len() > most || row.cells.len() > most {
            return Err(format!("line {}: {}", row.line, too_many_states()));
        }
        rows.push(row);
    }
    Ok(rows)
}

/// `columns_removed` lets a message count columns as the file does.
fn read_numbers(row: &Row, style: Style, columns_removed: usize) -> Result<Vec<Number>, Fault> {
    let numbers = row.cells.iter().zip(columns_removed + 1..).map(|(cell, column)| {
        style
            .read(cell)
            .ok_or_else(|| format!("line {}, column {column}: {cell:?} is not a number", row.line))
    });
    numbers.collect()
}

#[derive(PartialEq)]
enum RowSum {
    One,
    /// It misses 1 by no more than rounding explains.
    Rounded,
}

/// Checks that `numbers` are a distribution over `states` states.
fn check_row(numbers: &[Number], states: usize) -> Result<RowSum, Fault> {
    if numbers.len() != states {
        return Err(RowFault::Length { found: numbers.len(), expected: states }.to_string());
    }
    let values: Vec<f64> = numbers.iter().map(|number| number.value).collect();
    match Distribution::new(values) {
        Ok(_) => Ok(RowSum::One),
        Err(RowFault::Sum(sum)) if (sum - 1.0).abs() < rounding_tolerance(numbers) => {
            Ok(RowSum::Rounded)
        }
        Err(RowFault::Sum(sum)) => {
            let hint = if (sum - 100.0).abs() < 1.0 {
                "; if they are percentages, write them with %"
            } else {
                ""
            };
            Err(format!("{}{hint}", RowFault::Sum((sum * 1e9).round() / 1e9)))
        }
        Err(fault) => Err(fault.to_string()),
    }
}

fn rounding_note(lines: &[String]) -> String {
    let lines = if lines.len() > 8 {
        format!("{} lines", lines.len())
    } else {
        format!("line {}", lines.join(", "))
    };
    format!("normalised the rows that miss 1 only by rounding ({lines})")
}

/// How far from 1 rounding can take a row's sum. Entries are taken to have two decimals at least,
/// so that 0.5 and 0.4 do not pass for rounded.
fn rounding_tolerance(numbers: &[Number]) -> f64 {
    let printed = || numbers.iter().filter(|number| number.value != 0.0 || number.decimals > 2);
    let decimals =
        printed().max_by(|a, b| a.value.total_cmp(&b.value)).map_or(0, |largest| largest.decimals);
    let decimals = if decimals < 4 {
        printed().map(|number| number.decimals).fold(2, usize::max)
    } else {
        decimals
    };
    (printed().count() as f64 * 0.5 * libm::exp10(-(decimals as f64))).min(0.05) - 1e-12
}

/// Whether the cells count up from 0 or 1.
fn count_up<'a>(cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    [0, 1]
        .into_iter()
        .any(|first| cells.clone().zip(first..).all(|(cell, index)| cell.parse() == Ok(index)))
}

/// A column of words beside a square of numbers holds the labels, or a remark if there are labels already.
fn move_words_first(rows: &mut [Row], header: Option<&mut Vec<String>>, notes: &mut Vec<String>) {
    let wordy = |column: usize| {
        rows.iter().all(|row| {
            row.cells.get(column).is_some_and(|cell| !cell.is_empty() && !is_number(cell))
        })
    };
    let width = rows.first().map_or(0, |row| row.cells.len());
    let labelled = wordy(0);
    let Some(column) =
        (1..width).find(|&column| width == rows.len() + 1 + usize::from(labelled) && wordy(column))
    else {
        return;
    };
    notes.extend(labelled.then(|| format!("left out the words in column {}", column + 1)));
    for cells in
        rows.iter_mut().map(|row| &mut row.cells).chain(header).filter(|cells| cells.len() > column)
    {
        if labelled { _ = cells.remove(column) } else { cells[..=column].rotate_right(1) }
    }
}

/// What was found around the numbers.
struct Labels {
    /// The states' names, if the file has any.
    names: Option<Vec<String>>,
    /// How many columns were taken off the left.
    columns_removed: usize,
}

/// Removes titles and labels, so that only the numbers are left in `rows`.
fn strip_labels(rows: &mut Vec<Row>, notes: &mut Vec<String>) -> Labels {
    let margin = remove_empty_columns(rows);
    let mut header = take_worded_header(rows);
    move_words_first(rows, header.as_mut(), notes);
    let named = !rows.is_empty()
        && rows.iter().skip(1).chain(rows.last()).all(|row| !is_number(&row.cells[0]));
    let header = take_numbered_header(rows, notes).or(header);
    let numbered = rows.len() > 1
        && rows.iter().all(|row| row.cells.len() == rows.len() + 1)
        && count_up(rows.iter().map(|row| &row.cells[0]));
    // Without the corner cell, if there is one.
    let header = header
        .filter(|cells| cells.len() >= rows.len())
        .map(|cells| cells[cells.len() - rows.len()..].to_vec());
    if !named && !numbered {
        return Labels { names: header, columns_removed: margin };
    }
    if numbered {
        notes.push("took the numbers in the first column as the states' names".into());
    }
    let names: Vec<String> = rows.iter_mut().map(|row| row.cells.remove(0)).collect();
    if let Some(header) = header {
        reorder_columns(rows, &names, &header);
    }
    Labels { names: Some(names), columns_removed: margin + 1 }
}

/// Removes the empty columns on the left, and returns their number.
fn remove_empty_columns(rows: &mut [Row]) -> usize {
    let leading_empty = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = rows.iter().map(leading_empty).min().unwrap_or(0);
    for row in rows {
        row.cells.drain(..margin);
    }
    margin
}

/// Removes the rows of words at the top, and returns the last of them.
fn take_worded_header(rows: &mut Vec<Row>) -> Option<Vec<String>> {
    let width = rows.last().map_or(0, |row| row.cells.len());
    // A title may hold a number too, but is narrower than the table and starts with a word.
    let wordy = |row: &&Row| {
        !is_number(&row.cells[0])
            && (row.cells.len() < width && rows.len() > width
                || !row.cells.iter().any(|cell| is_number(cell)))
    };
    let count = rows.iter().take_while(wordy).count();
    rows.drain(..count).next_back().map(|row| row.cells)
}

/// Removes and returns the first row, if it only numbers the columns.
fn take_numbered_header(rows: &mut Vec<Row>, notes: &mut Vec<String>) -> Option<Vec<String>> {
    let Row { line, cells } = rows.first()?;
    let corner = usize::from(!is_number(&cells[0]));
    // "0,1" is a row of probabilities before it is a header.
    let is_header = cells.len() == corner + rows.len() - 1
        && count_up(cells[corner..].iter())
        && (cells.len() > 2 || cells[0] != "0");
    if !is_header {
        return None;
    }
    notes.push(format!("took the numbers on line {line} as the states' names"));
    Some(rows.remove(0).cells)
}

/// Puts the columns in the rows' order, if `header` has the same `names` in any order.
fn reorder_columns(rows: &mut [Row], names: &[String], header: &[String]) {
    let column_of =
        |name: &String| header.iter().position(|column| column.eq_ignore_ascii_case(name));
    let Some(order) = names.iter().map(column_of).collect::<Option<Vec<_>>>() else { return };
    let is_permutation = (0..order.len()).all(|column| order.contains(&column));
    if !is_permutation {
        return;
    }
    for row in rows.iter_mut().filter(|row| row.cells.len() == order.len()) {
        row.cells = order.iter().map(|&column| row.cells[column].clone()).collect();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::MatrixFile;

    #[test]
    fn bad_matrices_name_the_place_and_the_cause() {
        for (text, expected) in [
            ("0.5,0.5\n\n1\n", "line 3 (row 2): it has 1 entries"),
            ("0.5,0.5\n1.5,-0.5\n", "line 2 (row 2): entry 2 is -0.5"),
            ("0.5,0.4\n0,1\n", "line 1 (row 1): the entries sum to 0.9"),
            ("0.5,0.49\n0,1\n", "sum to 0.99"),
            ("0.5,NaN\n0,1\n", "entry 2 is NaN"),
            ("a,0.5,x\nb,0,1\n", "line 1, column 3: \"x\" is not a number"),
            ("0,1\n1,0\n0,1\n", "it has 2 entries"),
            ("50,50\n0,100\n", "write them with %"),
            ("", "no row"),
        ] {
            let fault = MatrixFile::parse(text).unwrap_err();
            assert!(fault.contains(expected), "{text:?}: {fault}");
        }
    }

    #[test]
    fn rounded_rows_are_normalised_with_a_note() {
        let file = MatrixFile::parse("0.333,0.333,0.333\n0,1,0\n1/3,1/3,1/3\n").unwrap();
        assert!(file.matrix.rows()[0].distance(&file.matrix.rows()[2]) < 1e-15);
        assert_eq!(file.notes, ["normalised the rows that miss 1 only by rounding (line 1)"]);
    }

    #[test]
    fn columns_in_another_order_follow_their_labels() {
        let clean = MatrixFile::parse("0.9 0.1\n0.4 0.6").unwrap().matrix;
        for text in [
            ",wet,dry\ndry,0.1,0.9\nwet,0.6,0.4",
            "wet,dry,from\n0.1,0.9,dry\n0.6,0.4,wet",
            ",wet,dry,note\ndry,0.1,0.9,ok\nwet,0.6,0.4,ok",
        ] {
            let file = MatrixFile::parse(text).unwrap();
            assert_eq!((&file.matrix, file.labels), (&clean, vec!["dry".into(), "wet".into()]));
        }
    }

    fn per_mille() -> impl Strategy<Value = Vec<Vec<u32>>> {
        (2..6usize)
            .prop_flat_map(|n| prop::collection::vec(prop::collection::vec(0..200u32, n - 1), n))
            .prop_map(|rows| {
                rows.into_iter()
                    .map(|row| [vec![1000 - row.iter().sum::<u32>()], row].concat())
                    .collect()
            })
    }

    proptest! {
        #![proptest_config(crate::seeded(1000))]

        #[test]
        fn any_layout_gives_the_clean_files_matrix(
            rows in per_mille(),
            delimiter in prop::sample::select(vec![",", ";", "\t", " ; ", ", "]),
            [comma, percent, title, header, labels, numbered, gaps] in any::<[bool; 7]>(),
        ) {
            let name = |state: usize| if numbered { (state + 1).to_string() } else { format!("s{state}") };
            let mut lines = vec![if title { "My chain" } else { "" }.to_string()];
            if header {
                lines.push(labels.then(String::new).into_iter().chain((0..rows.len()).map(name)).collect::<Vec<_>>().join(delimiter));
            }
            for (state, row) in rows.iter().enumerate() {
                let cells = row.iter().map(|&n| if percent { format!("{}%", f64::from(n) / 10.0) } else { (f64::from(n) / 1000.0).to_string() });
                let cells = cells.map(|cell| if comma { format!("\"{}\"", cell.replace('.', ",")) } else { cell });
                prop_assume!(!(comma && delimiter == ", "));
                lines.push(labels.then(|| name(state)).into_iter().chain(cells).collect::<Vec<_>>().join(delimiter));
            }
            let clean: Vec<Vec<f64>> = rows.iter().map(|row| row.iter().map(|&n| f64::from(n) / 1000.0).collect()).collect();
            let read = MatrixFile::parse(&lines.join(if gaps { "\n\n" } else { "\n" })).map(|file| file.matrix);
            prop_assert_eq!(read, Ok(m2ical_markov::TransitionMatrix::new(clean).unwrap()));
        }

        #[test]
        fn no_text_panics(text in "([01.,;%\" \t\né/-]|0.5|e9|a|sep=){0,24}") {
            if let Ok(file) = MatrixFile::parse(&text) {
                prop_assert_eq!(file.labels.len(), file.matrix.states());
            }
        }
    }
}
