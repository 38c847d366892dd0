use std::collections::BTreeMap;
use std::path::Path;

use super::numbers::{Number, Style};
use super::sheet::Sheet;
use super::{Fault, text};
use crate::{Error, limits};

/// What the strengths in a log are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StrengthScale {
    /// From 0 to 1.
    Fraction,
    /// From 0 to 100. They are turned into fractions.
    Percent,
    /// Without bounds, such as Elo.
    Rating,
}

/// The names of a log's columns. Case does not matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogColumns {
    /// Which run a row belongs to.
    pub run: String,
    /// When it was measured.
    pub iteration: String,
    /// What was measured.
    pub strength: String,
}

/// Anyone's training logs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Logs {
    /// For each run, in the order of their names, its measurements in the order of time.
    pub runs: Vec<Vec<(u64, f64)>>,
    /// What the file's strengths were taken to be.
    pub scale: StrengthScale,
    /// What was assumed.
    pub notes: Vec<String>,
}

/// A header without its case, its unit in brackets, or the difference between spaces and underscores.
fn plain(name: &str) -> String {
    name.split(['(', '['])
        .next()
        .unwrap_or_default()
        .to_lowercase()
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

impl Logs {
    /// Reads a CSV file. Without a `scale`, the range of the strengths decides.
    pub fn read(
        path: &Path,
        columns: &LogColumns,
        scale: Option<StrengthScale>,
    ) -> Result<Self, Error> {
        Self::parse(&text::read(path, limits::DATA_BYTES)?, columns, scale)
            .map_err(|cause| Error::in_file(path, cause))
    }

    fn parse(
        text: &str,
        columns: &LogColumns,
        scale: Option<StrengthScale>,
    ) -> Result<Self, Fault> {
        let sheet = Sheet::new(text);
        let names = [&columns.run, &columns.iteration, &columns.strength];
        let (header, [run, iteration, strength]) = find_header(&sheet, names)?;
        // Rows are read again for each pass, which keeps the memory near the file's size.
        let body = || sheet.rows().skip(header + 1);
        let style = |column: usize, whole: bool| {
            let cells: Vec<(usize, String)> = body()
                .flatten()
                .filter_map(|row| Some((row.line, row.cells.into_iter().nth(column)?)))
                .collect();
            Style::of(cells.iter().map(|(line, cell)| (*line, &cell[..])), whole, sheet.delimiter)
        };
        let (counts, values) = (style(iteration, true)?, style(strength, false)?);

        let (mut runs, mut notes, mut unmeasured) =
            (BTreeMap::<String, BTreeMap<u64, (Number, usize)>>::new(), Vec::new(), 0);
        for row in body() {
            let row = row?;
            let (line, cell) =
                (row.line, |column: usize| row.cells.get(column).map_or("", String::as_str));
            if plain(cell(iteration)) == plain(&columns.iteration) {
                // Logs that were joined end to end repeat their header.
                continue;
            }
            if cell(run).is_empty() {
                return Err(format!("line {line}: the {} is empty", columns.run));
            }
            let time = counts.read(cell(iteration)).map(|number| number.value).filter(|time| {
                time.fract() == 0.0 && (0.0..=limits::DURATION as f64).contains(time)
            });
            let time = time.ok_or_else(|| {
                format!(
                    "line {line}: the {} {:?} is not a whole number from 0 to {}",
                    columns.iteration,
                    cell(iteration),
                    limits::DURATION
                )
            })?;
            if cell(strength).is_empty() {
                unmeasured += 1;
                continue;
            }
            let number = values.read(cell(strength)).filter(|number| number.value.abs() <= 1e12);
            let number = number.ok_or_else(|| {
                format!(
                    "line {line}: the {} {:?} is not a finite number",
                    columns.strength,
                    cell(strength)
                )
            })?;
            if let Some((_, first)) =
                runs.entry(cell(run).to_string()).or_default().insert(time as u64, (number, line))
            {
                return Err(format!(
                    "line {line}: {} {:?} already has {} {time}, on line {first}",
                    columns.run,
                    cell(run),
                    columns.iteration
                ));
            }
        }
        let lone: Vec<String> =
            runs.iter().filter(|(_, run)| run.len() == 1).map(|(name, _)| name.clone()).collect();
        runs.retain(|_, run| run.len() > 1);
        if let Some(first) = lone.first() {
            notes.push(format!(
                "left out {} runs that have only one measurement, such as {first:?}",
                lone.len()
            ));
        }
        if unmeasured > 0 {
            notes.push(format!("skipped {unmeasured} rows that have no {}", columns.strength));
        }

        let all = || runs.values().flat_map(BTreeMap::values);
        let outside = |top: f64| {
            all().find(|(number, _)| {
                !(0.0..=if number.percent { 1.0 } else { top }).contains(&number.value)
            })
        };
        let scale = scale.unwrap_or_else(|| match (outside(1.0), outside(100.0)) {
            (None, _) => StrengthScale::Fraction,
            (Some(_), None) => {
                notes.push("took the strengths as percentages, since they lie between 0 and 100; --scale says otherwise".into());
                StrengthScale::Percent
            }
            (Some(_), Some((number, line))) => {
                notes.push(format!("took the strengths as ratings, since line {line} has {}; --scale says otherwise", number.value));
                StrengthScale::Rating
            }
        });
        let top = if scale == StrengthScale::Percent { 100.0 } else { 1.0 };
        if let Some((number, line)) = outside(top).filter(|_| scale != StrengthScale::Rating) {
            return Err(format!(
                "line {line}: the {} {} is not between 0 and {top}",
                columns.strength, number.value
            ));
        }
        let value = |number: &Number| match scale == StrengthScale::Percent && !number.percent {
            true => format!("{}e-2", number.value).parse().unwrap_or(number.value / 100.0),
            false => number.value,
        };
        let runs = runs
            .values()
            .map(|run| run.iter().map(|(&time, (number, _))| (time, value(number))).collect());
        Ok(Self { runs: runs.collect(), scale, notes })
    }
}

/// The index of the first row that has all the `names`, and their columns.
fn find_header(sheet: &Sheet, names: [&String; 3]) -> Result<(usize, [usize; 3]), Fault> {
    let mut nearest = (0, "the file has no header row".to_string());
    for (index, row) in sheet.rows().take(20).enumerate() {
        let row = row?;
        let matches = names.map(|name| {
            let columns = |same: &dyn Fn(&str) -> bool| {
                (0..row.cells.len()).filter(|&column| same(&row.cells[column])).collect::<Vec<_>>()
            };
            Some(columns(&|cell| cell == name))
                .filter(|exact| !exact.is_empty())
                .unwrap_or_else(|| columns(&|cell| plain(cell) == plain(name)))
        });
        let Some(lacking) = matches.iter().position(|columns| columns.len() != 1) else {
            return Ok((index, matches.map(|columns| columns[0])));
        };
        let merit = 3 * matches.iter().filter(|columns| !columns.is_empty()).count()
            + row.cells.len().min(3);
        if merit > nearest.0 {
            let (flag, amount) = (
                ["--run", "--iteration", "--strength"][lacking],
                if matches[lacking].is_empty() { "no" } else { "more than one" },
            );
            nearest = (
                merit,
                format!(
                    "line {}: there is {amount} column {:?} among {:?}; name it with {flag}",
                    row.line, names[lacking], row.cells
                ),
            );
        }
    }
    Err(nearest.1)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn parse(text: &str) -> Result<Logs, Fault> {
        Logs::parse(
            text,
            &LogColumns {
                run: "run".into(),
                iteration: "iteration".into(),
                strength: "strength".into(),
            },
            None,
        )
    }

    #[test]
    fn layouts_give_the_clean_files_runs() {
        for text in [
            "run,iteration,strength\na,0,0.125\na,1000,0.5\nTotal,1000,0.625\n",
            "Logs of May\n\n Strength (%) ; RUN ;Iteration\n33,3;b;0\n;;\n50;a;1.000\n12,5;a;0\n",
            "run\titeration\tstrength\tnote\na\t0.0\t12.5%\nb\t0.0\t33.3 %\nrun\titeration\tstrength\na\t5.0\t\tskipped\na\t1e3\t50%",
            "sep=,\nrun,iteration,strength\na,0,\"0,125\"\na,\"1,000\",\"0,5\"\nb,0,\"0,333\"\n",
        ] {
            assert_eq!(
                parse(text).map(|logs| logs.runs),
                Ok(vec![vec![(0, 0.125), (1000, 0.5)]]),
                "{text}"
            );
        }
    }

    #[test]
    fn ratings_keep_their_units() {
        let logs = parse("run,iteration,strength\n1,0,\"1,523.5\"\n1,1,\"1,600\"\n").unwrap();
        assert_eq!(
            (logs.scale, logs.runs),
            (StrengthScale::Rating, vec![vec![(0, 1523.5), (1, 1600.0)]])
        );
    }

    #[test]
    fn bad_logs_name_the_row_and_the_cause() {
        for (text, expected) in [
            ("run,step,strength\n1,0,0.5", "line 1: there is no column \"iteration\""),
            (
                "run,iteration,strength\n1,0,0.5\n\n1,0,0.6",
                "line 4: run \"1\" already has iteration 0, on line 2",
            ),
            (
                "run,iteration,strength\n1,0.5,0.5",
                "line 2: the iteration \"0.5\" is not a whole number",
            ),
            (
                "run,iteration,strength\n1,0,NaN",
                "line 2: the strength \"NaN\" is not a finite number",
            ),
            ("run\titeration\tstrength\n1\t0\t1,500", "line 2: \"1,500\" is ambiguous"),
            ("run,iteration,strength\n1,1.000,0.5\n1,2.000,0.5", "line 2: \"1.000\" is ambiguous"),
        ] {
            let fault = parse(text).unwrap_err();
            assert!(fault.contains(expected), "{text:?}: {fault}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(2000))]

        #[test]
        fn no_text_panics(body in "([0-2.,,%\" \n’−é-]|000|e9){0,20}") {
            if let Ok(logs) = parse(&format!("run,iteration,strength\n{body}")) {
                prop_assert!(logs.runs.iter().all(|run| run.is_sorted_by(|a, b| a.0 < b.0)));
            }
        }
    }
}
