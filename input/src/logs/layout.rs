//! Which columns of a table hold the runs, the time and the measure.

use super::cells::{is_label, is_missing, is_value};
use super::names::{self, listed};
use super::options::LogOptions;
use super::piece::RunsBy;
use super::refusal::Refusal;
use super::wide::{self, Measured, Wide};
use crate::sheet::Record;

/// In a table with a row for each measure, the column that names it, and the name to keep.
#[derive(Clone)]
pub(super) struct Tag {
    pub(super) column: usize,
    pub(super) wanted: String,
}

#[derive(Clone)]
pub(super) struct Layout {
    /// Of all columns.
    pub(super) names: Vec<String>,
    pub(super) time: usize,
    pub(super) run: Option<usize>,
    pub(super) group: Option<usize>,
    pub(super) tag: Option<Tag>,
    pub(super) measured: Vec<Measured>,
    pub(super) measure: String,
}

/// The one column called `wanted`, which is the value of `option`.
fn named(
    names: &[String],
    wanted: &str,
    option: &'static str,
    options: &LogOptions,
) -> Result<usize, Refusal> {
    match names::matching(names, wanted)[..] {
        [only] => Ok(only),
        [] => {
            let cause = format!("there is no column {wanted:?} among {}", listed(names));
            Err(options.missing(option, cause))
        }
        ref several => {
            Err(options.ambiguous(option, any_of(&format!("{wanted:?}"), names, several)))
        }
    }
}

fn any_of(what: &str, names: &[String], columns: &[usize]) -> String {
    let choices = listed(columns.iter().map(|&column| &names[column]));
    format!("{what} may be any of the columns {choices}")
}

/// The columns that may be the time.
pub(super) fn possible_times(names: &[String], options: &LogOptions) -> Vec<usize> {
    if let Some(wanted) = &options.iteration {
        return names::matching(names, wanted);
    }
    let mut found = names::possible_times(names);
    // A column that an option gives another use is not the time.
    for other in [&options.run, &options.strength, &options.group].into_iter().flatten() {
        let taken = names::matching(names, other);
        found.retain(|column| !taken.contains(column));
    }
    // pandas writes its index first, with no name. Over several runs it does not count time.
    let is_indexed = names.len() > 1 && names[0].is_empty() && options.run.is_none();
    if found.is_empty() && is_indexed && !names.iter().any(|name| names::is_run(name)) {
        found.push(0);
    }
    found
}

fn time_column(names: &[String], options: &LogOptions) -> Result<usize, Refusal> {
    if let Some(wanted) = &options.iteration {
        return named(names, wanted, "iteration", options);
    }
    let mut found = possible_times(names, options);
    if wide::is_export(names) {
        let unshared = names::indices(names, |name| !name.contains(" - "));
        found.retain(|column| unshared.contains(column));
        if found.is_empty() {
            found = unshared;
        }
    }
    if let Some(step) = names::step_among_epochs(names, &found) {
        return Ok(step);
    }
    match found[..] {
        [only] => Ok(only),
        [] => {
            let names = listed(names);
            let cause = format!(
                "there is no column \"iteration\", or of a usual name for it, among {names}"
            );
            Err(options.missing("iteration", cause))
        }
        _ => Err(options.ambiguous("iteration", any_of("the time", names, &found))),
    }
}

fn group_column(names: &[String], options: &LogOptions) -> Result<Option<usize>, Refusal> {
    match &options.group {
        Some(wanted)
            if options.grouping().is_none() || !names::matching(names, wanted).is_empty() =>
        {
            named(names, wanted, "group", options).map(Some)
        }
        _ => Ok(None),
    }
}

/// `taken` are the columns that have another use.
fn run_column(
    names: &[String],
    taken: &[usize],
    sample: &[Record],
    options: &LogOptions,
) -> Result<Option<usize>, Refusal> {
    let is_filled =
        |column: &usize| sample.is_empty() || sample.iter().any(|row| is_label(row.cell(*column)));
    let mut found = names::matching(names, "run");
    match options.run.as_deref() {
        Some("run") if found.is_empty() => return Ok(None),
        Some(wanted) => return named(names, wanted, "run", options).map(Some),
        None if options.wide => return Ok(None),
        None if !found.iter().any(is_filled) => found = names::indices(names, names::is_run),
        None => {}
    }
    found.retain(|column| !taken.contains(column) && is_filled(column));
    match found[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        _ => Err(options.ambiguous("run", any_of("the run", names, &found))),
    }
}

/// Whether most of a column's cells in the `sample` are words.
fn has_words(sample: &[Record], column: usize) -> bool {
    let cells = || sample.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
    2 * cells().filter(|cell| !is_value(cell)).count() > cells().count()
}

impl Layout {
    /// The layout under a header with these `names`, whose first rows are the `sample`.
    pub(super) fn new(
        names: Vec<String>,
        sample: &[Record],
        options: &LogOptions,
    ) -> Result<Self, Refusal> {
        // A file without the measure is passed over in a folder, whatever else is unclear in it.
        let mut ambiguities = Vec::new();
        let mut defer = |refusal: Refusal| {
            if refusal.is_unfit {
                return Err(refusal);
            }
            ambiguities.push(refusal);
            Ok(None)
        };
        let time = time_column(&names, options).map(Some).or_else(&mut defer)?;
        let group = group_column(&names, options).or_else(&mut defer)?;
        let asked = options.strength.iter().flat_map(|wanted| names::matching(&names, wanted));
        let taken: Vec<usize> = time.into_iter().chain(group).chain(asked).collect();
        let run = run_column(&names, &taken, sample, options).or_else(&mut defer)?;

        let mut layout = Self {
            names,
            time: time.unwrap_or(usize::MAX),
            run,
            group,
            tag: None,
            measured: Vec::new(),
            measure: String::new(),
        };
        layout.find_measure(sample, options).map(|()| None).or_else(&mut defer)?;
        let joined = |first: Refusal, next: Refusal| Refusal {
            cause: format!("{}. Also, {}", first.cause, next.cause),
            ..first
        };
        ambiguities.into_iter().reduce(joined).map_or(Ok(layout), Err)
    }

    fn find_measure(&mut self, sample: &[Record], options: &LogOptions) -> Result<(), Refusal> {
        let wanted = options.strength.as_deref().unwrap_or("strength");
        if !options.wide && !names::matching(&self.names, wanted).is_empty() {
            let column = named(&self.names, wanted, "strength", options)?;
            if column == self.time {
                let name = &self.names[column];
                let cause = format!("{name:?} cannot be both the time and the measure");
                return Err(Refusal::bad(cause).mended_by("strength"));
            }
            self.measure_in(column);
            return Ok(());
        }

        let is_free =
            |column: usize| ![Some(self.time), self.run, self.group].contains(&Some(column));
        let mut numeric =
            names::indices(&self.names, |name| !names::is_run(name) && !names::is_setting(name));
        numeric.retain(|&column| is_free(column) && !has_words(sample, column));
        if self.run.is_none()
            && let Some(Wide { measured, measure }) =
                wide::find(&self.names, &numeric, sample, options)?
        {
            self.measured = measured;
            self.measure = measure;
            return Ok(());
        }

        numeric.retain(|&column| !names::is_incidental(&self.names[column]));
        if numeric.iter().any(|&column| {
            !names::is_count(&self.names[column]) && names::is_measure(&self.names[column])
        }) {
            numeric.retain(|&column| !names::is_count(&self.names[column]));
        }
        let mut tags = names::indices(&self.names, names::is_tag);
        tags.retain(|&column| is_free(column) && has_words(sample, column));
        match (&numeric[..], &tags[..], &options.strength) {
            (&[only], _, None) => self.measure_in(only),
            (&[only], &[column], Some(wanted)) => {
                self.measure_in(only);
                self.measure = wanted.clone();
                self.tag = Some(Tag { column, wanted: wanted.clone() });
            }
            ([_, _, ..], _, None) => {
                let cause = any_of("the measure", &self.names, &numeric);
                let mut refusal = options.ambiguous("strength", cause);
                if self.run.is_none() {
                    let wide = options.spelling.of("wide");
                    refusal.cause += &format!(", or say with {wide} that each is a run");
                }
                return Err(refusal);
            }
            _ => {
                return named(&self.names, wanted, "strength", options)
                    .map(|column| self.measure_in(column));
            }
        }
        Ok(())
    }

    fn measure_in(&mut self, column: usize) {
        self.measured = vec![Measured { column, run: None }];
        self.measure = self.names[column].clone();
    }

    pub(super) fn is_wide(&self) -> bool {
        self.measured[0].run.is_some()
    }

    pub(super) fn runs_by(&self) -> RunsBy {
        match self.run {
            Some(column) => RunsBy::Column(self.names[column].clone()),
            None if self.is_wide() => RunsBy::Columns,
            None => RunsBy::File,
        }
    }

    /// The name of the time's column.
    pub(super) fn time_name(&self) -> &str {
        match self.names[self.time].as_str() {
            "" => "index",
            name => name,
        }
    }

    /// The columns with no use, which may yet tell runs or settings apart.
    pub(super) fn other_columns(&self) -> Vec<usize> {
        let mut others = names::indices(&self.names, |name| !name.is_empty());
        let used = [Some(self.time), self.run, self.group, self.tag.as_ref().map(|tag| tag.column)];
        others.retain(|&column| {
            !used.contains(&Some(column)) && !self.is_wide() && column != self.measured[0].column
        });
        others
    }

    /// The names of the columns that are not read.
    pub(super) fn unused_names(&self) -> Vec<String> {
        let mut is_used = vec![false; self.names.len()];
        let measured = self.measured.iter().map(|each| each.column);
        for column in measured.chain([self.time]).chain(self.labels()) {
            is_used[column] = true;
        }
        let unused =
            self.names.iter().zip(is_used).filter(|(name, is_used)| !is_used && !name.is_empty());
        unused.map(|(name, _)| name.clone()).collect()
    }

    /// The columns that say which run and measure a row is of.
    pub(super) fn labels(&self) -> impl Iterator<Item = usize> {
        [self.run, self.group, self.tag.as_ref().map(|tag| tag.column)].into_iter().flatten()
    }

    /// The column of epochs that the step was preferred to, unasked.
    pub(super) fn other_time(&self, options: &LogOptions) -> Option<usize> {
        let times = possible_times(&self.names, options);
        names::step_among_epochs(&self.names, &times)?;
        times.into_iter().find(|&column| column != self.time)
    }

    /// The same columns under a later header, which may have them in another order.
    pub(super) fn under(
        &self,
        names: Vec<String>,
        sample: &[Record],
        options: &LogOptions,
    ) -> Result<Self, Refusal> {
        let name_of = |column: usize| Some(self.names[column].clone());
        let mut same = options.clone();
        same.iteration = name_of(self.time);
        same.run = self.run.and_then(name_of);
        if self.tag.is_none() && !self.is_wide() {
            same.strength = name_of(self.measured[0].column);
        }
        Self::new(names, sample, &same)
    }
}
