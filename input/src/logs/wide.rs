//! Wide tables, which have a column for each run. They must be told from tables that have a column
//! for each measure of one run.

use super::names::{self, listed};
use super::options::LogOptions;
use super::refusal::Refusal;
use crate::sheet::Record;

/// Columns of unknown names are runs only if their sizes are within this factor of each other.
const ALIKE: f64 = 4.0;

/// A column of measurements.
#[derive(Clone)]
pub(super) struct Measured {
    pub(super) column: usize,
    /// In a wide table, the run that it belongs to.
    pub(super) run: Option<String>,
}

pub(super) struct Wide {
    pub(super) measured: Vec<Measured>,
    pub(super) measure: String,
}

/// A column's name, taken apart.
struct Heading<'a> {
    column: usize,
    run: &'a str,
    measure: &'a str,
}

/// Whether most columns are named `run - measure`, as in a Weights & Biases export. `train - loss`
/// and `val - loss` are not two runs.
pub(super) fn is_export(names: &[String]) -> bool {
    let runs: Vec<&str> =
        names.iter().filter_map(|name| Some(name.rsplit_once(" - ")?.0)).collect();
    let is_a_split = |run: &&str| run.chars().all(char::is_alphabetic) && names::is_measure(run);
    names.len() > 1 && 2 * runs.len() >= names.len() && !runs.iter().all(is_a_split)
}

/// The runs among the `numeric` columns, or `None` if the table is not wide.
pub(super) fn find(
    names: &[String],
    numeric: &[usize],
    sample: &[Record],
    options: &LogOptions,
) -> Result<Option<Wide>, Refusal> {
    if is_export(names) {
        return of_one_measure(&exported(names), options).map(Some);
    }
    let mut columns = numeric.to_vec();
    columns.retain(|&column| {
        let name = &names[column];
        !name.is_empty() && (name.len() == 1 || !names::is_incidental(name))
    });
    // A mean or a deviation beside the runs is no run. Unasked, `mean_loss` may be another measure.
    let is_run = |column: &usize| {
        let name = &names[*column];
        !(names::is_statistic(name) || options.wide && names::has_statistic(name))
    };
    let are_unknown = columns.iter().all(|&column| !names::is_measure(&names[column]));
    if columns.iter().copied().filter(is_run).count() > 1 {
        columns.retain(is_run);
    }
    let headings: Vec<Heading> =
        columns.iter().filter_map(|&column| numbered(column, &names[column])).collect();
    let is_repeated = |heading: &Heading| {
        headings.iter().filter(|other| other.measure == heading.measure).count() > 1
    };
    if !options.wide && headings.iter().any(is_repeated) {
        let is_all = headings.len() == columns.len();
        // Such a column as `loss` beside the runs is no run, but might be the measure meant.
        if is_all || options.strength.is_some() {
            return of_one_measure(&headings, options).map(Some);
        }
    }

    let looks_wide = columns.len() > 1 && options.strength.is_none() && are_unknown;
    if columns.is_empty() || !(options.wide || looks_wide && are_alike(&columns, sample)) {
        return Ok(None);
    }
    let run_in = |&column: &usize| Measured { column, run: Some(names[column].clone()) };
    Ok(Some(Wide {
        measured: columns.iter().map(run_in).collect(),
        measure: options.strength.clone().unwrap_or_else(|| "value".into()),
    }))
}

/// Without the `__MIN` and `__MAX` that come with each run.
fn exported(names: &[String]) -> Vec<Heading<'_>> {
    let headings = names.iter().enumerate().filter_map(|(column, name)| {
        let (run, measure) = name.rsplit_once(" - ")?;
        let is_extreme = measure.ends_with("__MIN") || measure.ends_with("__MAX");
        (!is_extreme).then_some(Heading { column, run, measure })
    });
    headings.collect()
}

/// A name with a run's number in it, such as `seed_3`, `reward_3` or `run3/reward`.
fn numbered(column: usize, name: &str) -> Option<Heading<'_>> {
    let before = &name[..name.find(|letter: char| letter.is_ascii_digit())?];
    let after = name[before.len()..].trim_start_matches(|letter: char| letter.is_ascii_digit());
    // In `top5` and `recall@10` the number is part of the measure.
    if before.ends_with('@') || names::plain(before).ends_with("top") {
        return None;
    }
    let trimmed = |part: &'_ str| part.trim_matches(|letter: char| !letter.is_alphanumeric()).len();
    let part = if trimmed(after) > 0 && !names::is_measure(before) { after } else { before };
    let part = part.trim_matches(|letter: char| !letter.is_alphanumeric());
    let says_run = names::is_run(before) || before.is_empty();
    let measure = match names::is_measure(part) {
        true if says_run || trimmed(after) == 0 => without_run_word(part),
        false if says_run => "value",
        _ => return None,
    };
    Some(Heading { column, run: name, measure })
}

/// `reward_seed` as `reward`.
fn without_run_word(name: &str) -> &str {
    match name.rsplit_once(['_', ' ', '-', '/', '.']) {
        Some((measure, last)) if names::is_run(last) => measure,
        _ => name,
    }
}

fn of_one_measure(headings: &[Heading], options: &LogOptions) -> Result<Wide, Refusal> {
    let mut measures: Vec<&str> = headings.iter().map(|heading| heading.measure).collect();
    measures.sort_unstable();
    measures.dedup();
    let found = match &options.strength {
        Some(wanted) => names::matching(&measures, wanted),
        None => names::indices(&measures, |name| !names::is_incidental(name)),
    };
    let measure = match found[..] {
        [only] => measures[only],
        [] => {
            let wanted = options.strength.as_deref().unwrap_or("strength");
            let cause = format!("the runs have no measure {wanted:?}, only {}", listed(&measures));
            return Err(options.missing("strength", cause));
        }
        _ => {
            let choices = listed(found.iter().map(|&index| measures[index]));
            let cause = format!("the measure may be any of {choices}");
            return Err(options.ambiguous("strength", cause));
        }
    };
    let runs = headings.iter().filter(|heading| heading.measure == measure);
    let measured =
        runs.map(|heading| Measured { column: heading.column, run: Some(heading.run.into()) });
    Ok(Wide { measured: measured.collect(), measure: measure.into() })
}

/// Whether the columns' largest values in the `sample` are of one size.
fn are_alike(columns: &[usize], sample: &[Record]) -> bool {
    let largest = |&column: &usize| {
        let values = sample.iter().filter_map(|row| {
            row.cell(column).trim_end_matches(['%', ' ']).replace(',', ".").parse::<f64>().ok()
        });
        values.filter(|value| value.is_finite()).map(f64::abs).reduce(f64::max)
    };
    let sizes = || columns.iter().filter_map(largest);
    sizes().fold(0.0, f64::max) <= ALIKE * sizes().fold(f64::INFINITY, f64::min)
}
