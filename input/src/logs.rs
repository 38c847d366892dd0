//! Anyone's training logs.

use std::collections::BTreeMap;
use std::path::Path;

use super::Fault;
use super::numbers::Style;
use super::sheet::{Row, Sheet};
use super::units::{Declared, Reading, StrengthScale, hundredth};
use m2ical_files::{Error, text};

const LAST_ITERATION: u64 = 1_000_000_000_000;

/// The names of a log's columns. Case does not matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogColumns {
    /// Which run a row belongs to. A file with no other columns than the next two is one run.
    pub run: String,
    /// When it was measured.
    pub iteration: String,
    /// What was measured.
    pub strength: String,
}

impl Default for LogColumns {
    fn default() -> Self {
        Self { run: "run".into(), iteration: "iteration".into(), strength: "strength".into() }
    }
}

/// How to read logs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LogOptions {
    /// Where the runs are.
    pub columns: LogColumns,
    /// The column that tells variants of a learner apart.
    pub group: Option<String>,
    /// What the strengths are. Without it they are percentages only on evidence.
    pub scale: Option<StrengthScale>,
    /// The least and the greatest strength possible. Either may be infinite.
    pub range: Option<[f64; 2]>,
}

/// The training logs of one learner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Logs {
    /// For each run, in the order of their names, its measurements in the order of time.
    pub runs: Vec<Vec<(u64, f64)>>,
    /// What the file's strengths were taken to be.
    pub scale: StrengthScale,
    /// What was assumed.
    pub notes: Vec<String>,
    /// The name of each run.
    pub names: Vec<String>,
    /// The variant that these are the logs of, if the file has groups.
    pub group: Option<String>,
    /// The name of the strengths' column.
    pub measure: String,
    /// The least and the greatest strength possible, as given or as assumed.
    pub bounds: [f64; 2],
    /// Whether the file has percentages, which are fractions here.
    is_percent: bool,
}

/// Each run's readings, by its name and then by iteration.
type Runs = BTreeMap<String, BTreeMap<u64, Reading>>;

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
    /// Reads a CSV file. Without a `scale`, strengths are percentages only on evidence.
    ///
    /// # Errors
    /// If the file cannot be read, lacks a column, or has a row that makes no sense.
    pub fn read(
        path: &Path,
        columns: &LogColumns,
        scale: Option<StrengthScale>,
    ) -> Result<Self, Error> {
        let options = LogOptions { columns: columns.clone(), scale, ..LogOptions::default() };
        Self::read_groups(path, &options).map(|mut groups| groups.swap_remove(0))
    }

    /// The logs of each group in a CSV file, in the order of their names; without a column for
    /// groups, all its logs as one. The first has the notes on the whole file.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if a group has no runs or a value is outside the range.
    pub fn read_groups(path: &Path, options: &LogOptions) -> Result<Vec<Self>, Error> {
        Self::parse(&text::read(path, text::DATA_BYTES)?, options)
            .map_err(|cause| Error::in_file(path, cause))
    }

    /// A strength as a user writes it, in the units of [`runs`](Self::runs): among percentages,
    /// both 90 and 0.9 are 0.9.
    pub fn in_own_units(&self, value: f64) -> f64 {
        if self.is_percent && value > 1.0 { hundredth(value) } else { value }
    }

    fn parse(text: &str, options: &LogOptions) -> Result<Vec<Self>, Fault> {
        let sheet = Sheet::new(text);
        let header = Header::find(&sheet, options)?;
        let mut notes = Vec::new();
        let mut groups = read_rows(&sheet, &header, options, &mut notes)?;
        drop_lone_measurements(&mut groups, &mut notes);
        if options.group.is_some()
            && let Some((name, _)) = groups.iter().find(|(_, runs)| runs.is_empty())
        {
            return Err(format!("the group {name:?} has no run with more than one measurement"));
        }
        notes.extend(groups.values().find_map(uneven_lengths));
        if groups.is_empty() {
            return Err("too little data: there are no rows under the header".into());
        }

        let readings =
            || groups.values().flat_map(Runs::values).flat_map(BTreeMap::values).copied();
        let declared =
            Declared { column: &header.strength_name, scale: options.scale, range: options.range };
        let units = declared.units(readings)?;
        notes.extend(units.note.clone());
        let is_percent =
            units.scale == StrengthScale::Percent || readings().any(|each| each.number.percent);

        let measurements = |run: &BTreeMap<u64, Reading>| {
            run.iter().map(|(&time, reading)| (time, units.value(reading.number))).collect()
        };
        let logs = groups.iter().map(|(group, runs)| Self {
            runs: runs.values().map(measurements).collect(),
            scale: units.scale,
            notes: std::mem::take(&mut notes),
            names: runs.keys().cloned().collect(),
            group: options.group.as_ref().map(|_| group.clone()),
            measure: options.columns.strength.clone(),
            bounds: units.bounds,
            is_percent,
        });
        Ok(logs.collect())
    }
}

/// The runs of each group.
fn read_rows(
    sheet: &Sheet,
    header: &Header,
    options: &LogOptions,
    notes: &mut Vec<String>,
) -> Result<BTreeMap<String, Runs>, Fault> {
    let LogColumns { run: run_name, iteration: iteration_name, strength: strength_name } =
        &options.columns;
    // Rows are read again for each pass, which keeps the memory near the file's size.
    let body = || sheet.rows().skip(header.row + 1);
    let style = |column: usize, whole: bool| {
        let cells: Vec<(usize, String)> = body()
            .flatten()
            .filter_map(|row| Some((row.line, row.cells.into_iter().nth(column)?)))
            .collect();
        Style::of(cells.iter().map(|(line, cell)| (*line, &cell[..])), whole, sheet.delimiter)
    };
    let counts = style(header.iteration, true)?;
    let values = style(header.strength, false)?;

    let mut groups = BTreeMap::<String, Runs>::new();
    let mut unmeasured = 0;
    for row in body() {
        let Row { line, cells } = row?;
        let cell = |column: usize| cells.get(column).map_or("", String::as_str);
        let label = |column: Option<usize>, name: &str| match column.map(cell) {
            Some("") => Err(format!("line {line}: the {name} is empty")),
            label => Ok(label.unwrap_or("1").to_string()),
        };
        let iteration = cell(header.iteration);
        if plain(iteration) == plain(iteration_name) {
            // Logs that were joined end to end repeat their header.
            continue;
        }
        let run = label(header.run, run_name)?;
        let group = label(header.group, options.group.as_deref().unwrap_or_default())?;
        let runs = groups.entry(group).or_default();
        let is_count =
            |time: &f64| time.fract() == 0.0 && (0.0..=LAST_ITERATION as f64).contains(time);
        let Some(time) = counts.read(iteration).map(|number| number.value).filter(is_count) else {
            return Err(format!(
                "line {line}: the {iteration_name} {iteration:?} is not a whole number from 0 to {}",
                LAST_ITERATION
            ));
        };
        let strength = cell(header.strength);
        if strength.is_empty() {
            unmeasured += 1;
            continue;
        }
        let Some(number) = values.read(strength).filter(|number| number.value.abs() <= 1e12) else {
            return Err(format!(
                "line {line}: the {strength_name} {strength:?} is not a finite number"
            ));
        };
        let readings = runs.entry(run).or_default();
        if let Some(first) = readings.insert(time as u64, Reading { number, line }) {
            let whose = match header.run {
                Some(column) => format!("{run_name} {:?} already has", cell(column)),
                None => {
                    "no column names the runs (give one with --run), and there already is".into()
                }
            };
            return Err(format!(
                "line {line}: {whose} {iteration_name} {time}, on line {}",
                first.line
            ));
        }
    }
    if unmeasured > 0 {
        notes.push(format!("skipped {unmeasured} rows that have no {strength_name}"));
    }
    Ok(groups)
}

fn drop_lone_measurements(groups: &mut BTreeMap<String, Runs>, notes: &mut Vec<String>) {
    let lone = || groups.values().flatten().filter(|(_, run)| run.len() == 1);
    if let Some((first, _)) = lone().next() {
        let count = lone().count();
        notes.push(format!(
            "left out {count} runs that have only one measurement, such as {first:?}"
        ));
    }
    groups.values_mut().for_each(|runs| runs.retain(|_, run| run.len() > 1));
}

/// A note if some runs end well before others.
fn uneven_lengths(runs: &Runs) -> Option<String> {
    let ends = || runs.values().filter_map(|run| Some(*run.last_key_value()?.0));
    let shortest = ends().min()?;
    let longest = ends().max()?;
    (shortest < longest - longest / 20).then(|| {
        format!(
            "some runs ended early, the first at {shortest} of {longest}; the logs count as far as half the runs go, and one that has ended is taken to move as the others do"
        )
    })
}

/// Where the header is, and the index of each column in it.
struct Header {
    row: usize,
    run: Option<usize>,
    iteration: usize,
    strength: usize,
    group: Option<usize>,
    /// As the file has it, with any unit.
    strength_name: String,
}

impl Header {
    /// The first row that has all the columns. Failing that, the error is about the nearest.
    fn find(sheet: &Sheet, options: &LogOptions) -> Result<Self, Fault> {
        let mut nearest = (0, "the file has no header row".to_string());
        for (index, row) in sheet.rows().take(20).enumerate() {
            let row = row?;
            let fault = match Self::in_row(index, &row, options) {
                Ok(header) => return Ok(header),
                Err(fault) => fault,
            };
            let LogColumns { run, iteration, strength } = &options.columns;
            let found =
                [run, iteration, strength].map(|name| !columns_named(&row, name).is_empty());
            let merit = 3 * found.iter().filter(|&&found| found).count() + row.cells.len().min(3);
            if merit > nearest.0 {
                nearest = (merit, fault);
            }
        }
        Err(nearest.1)
    }

    fn in_row(index: usize, row: &Row, options: &LogOptions) -> Result<Self, Fault> {
        let column = |name: &str, flag: &str| match columns_named(row, name)[..] {
            [only] => Ok(only),
            ref found => Err(format!(
                "line {}: there is {} column {name:?} among {:?}; name it with {flag}",
                row.line,
                if found.is_empty() { "no" } else { "more than one" },
                row.cells
            )),
        };
        let LogColumns { run, iteration, strength } = &options.columns;
        // With any third column, one of them may name the runs.
        let columns_used = 2 + usize::from(options.group.is_some());
        let is_one_run =
            run == "run" && columns_named(row, run).is_empty() && row.cells.len() <= columns_used;
        let run = (!is_one_run).then(|| column(run, "--run")).transpose()?;
        let iteration = column(iteration, "--iteration")?;
        let strength = column(strength, "--strength")?;
        Ok(Self {
            row: index,
            run,
            iteration,
            strength,
            group: options.group.as_ref().map(|name| column(name, "--group")).transpose()?,
            strength_name: row.cells[strength].clone(),
        })
    }
}

/// The columns with just this name, or else those with it in another spelling.
fn columns_named(row: &Row, name: &str) -> Vec<usize> {
    let matching = |same: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..row.cells.len()).filter(|&column| same(&row.cells[column])).collect()
    };
    let exact = matching(&|cell| cell == name);
    if exact.is_empty() { matching(&|cell| plain(cell) == plain(name)) } else { exact }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn parse(text: &str) -> Result<Logs, Fault> {
        Logs::parse(text, &LogOptions::default()).map(|mut groups| groups.remove(0))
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
