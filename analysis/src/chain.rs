//! What any transition matrix does.

use std::path::Path;

use m2ical_files::Spelling;
use m2ical_input::{MatrixFile, MatrixOptions};
use m2ical_markov::{Class, Distribution, Powers, TransitionMatrix};
use m2ical_results::answers::{ChainAnswer, FromStart, Passage};
use m2ical_results::{Warning, WarningKind};

use crate::error::{Error, ErrorKind};

/// Analyses a Markov chain: its classes, its stationary distributions, and its limit and passage
/// times. A state is given by its label, or else by its index from 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Chain {
    /// Each column, and not each row, holds the transitions from one state.
    pub transpose: bool,
    /// The numbers are counts, to be divided by their sum for each state.
    pub counts: bool,
    /// Also give the limit from this state, and the time to get near it.
    pub start: Option<String>,
    /// With a `start`, also give the distribution after this many steps.
    pub steps: Option<u64>,
    /// Also give the expected steps from each state to any of these, and the chance of arriving.
    pub target: Vec<String>,
    /// How notes and errors write these options.
    pub spelling: Spelling,
}

impl Chain {
    /// Of a square table: delimited text, Matrix Market, or what numpy, pandas, R, Julia or MATLAB
    /// print; or of a list of transitions.
    ///
    /// # Errors
    /// If the file holds no transition matrix, or an option names no single state of it.
    pub fn of_file(&self, path: impl AsRef<Path>) -> Result<ChainAnswer, Error> {
        let path = path.as_ref();
        let mut read = MatrixFile::read_with(path, self.options()).map_err(bad_matrix)?;
        for note in &mut read.notes {
            *note = format!("{}: {note}", path.display());
        }
        self.of_matrix(&read).map_err(|error| error.in_file(Some(path)))
    }

    /// Of `rows` in memory. The states' labels are their indices.
    ///
    /// # Errors
    /// As for [`of_file`](Self::of_file).
    pub fn of_rows(&self, rows: &[impl AsRef<[f64]>]) -> Result<ChainAnswer, Error> {
        self.of_matrix(&MatrixFile::of_rows(rows, None, self.options()).map_err(bad_matrix)?)
    }

    /// Of `rows` in memory, with one of the `labels` for each.
    ///
    /// # Errors
    /// As for [`of_file`](Self::of_file).
    pub fn of_labelled_rows(
        &self,
        labels: &[impl ToString],
        rows: &[impl AsRef<[f64]>],
    ) -> Result<ChainAnswer, Error> {
        let labels = Some(labels.iter().map(ToString::to_string).collect());
        self.of_matrix(&MatrixFile::of_rows(rows, labels, self.options()).map_err(bad_matrix)?)
    }

    fn options(&self) -> MatrixOptions {
        let mut options = MatrixOptions::default();
        options.transpose = self.transpose;
        options.counts = self.counts;
        options.spelling = self.spelling;
        options
    }

    fn of_matrix(&self, read: &MatrixFile) -> Result<ChainAnswer, Error> {
        if self.steps.is_some() && self.start.is_none() {
            let [steps, start] = ["steps", "start"].map(|field| self.spelling.of(field));
            return Err(Error::new(ErrorKind::Setting, "steps", format!("{steps} needs {start}")));
        }
        let find = |field: &str, name: &String| {
            let blame = |cause| Error::new(ErrorKind::Choice, field, cause).noting(&read.notes);
            find_state(&read.labels, name).map_err(blame)
        };
        let start = self.start.as_ref().map(|name| find("start", name)).transpose()?;
        let targets = self.target.iter().map(|name| find("target", name));
        let targets: Vec<usize> = targets.collect::<Result<_, _>>()?;

        let mut answer = classes(&read.matrix);
        answer.states.clone_from(&read.labels);
        answer.notes.clone_from(&read.notes);
        answer.from_start = start.map(|state| from_start(&read.matrix, state, self.steps));
        answer.passage = (!targets.is_empty()).then(|| passage(&read.matrix, targets));
        answer.warnings = answer.passage.iter().flat_map(out_of_range).collect();
        Ok(answer)
    }
}

fn bad_matrix(error: m2ical_files::Error) -> Error {
    Error::new(ErrorKind::Data, "matrix", error)
}

/// The state with this label, or else with this index.
fn find_state(labels: &[String], name: &str) -> Result<usize, String> {
    if labels.iter().filter(|label| *label == name).count() > 1 {
        return Err(format!("several states are {name:?}; give an index"));
    }
    let by_label = labels.iter().position(|label| label == name);
    let by_index = name.parse().ok().filter(|&index| index < labels.len());
    by_label.or(by_index).ok_or_else(|| {
        let last = labels.len() - 1;
        format!("there is no state {name:?}; give a label, or an index from 0 to {last}")
    })
}

/// The closed classes with their stationary distributions, and the transient states.
fn classes(matrix: &TransitionMatrix) -> ChainAnswer {
    let (closed, open): (Vec<Class>, Vec<Class>) =
        matrix.classes().into_iter().partition(Class::is_closed);
    let mut answer = ChainAnswer::default();
    answer.closed_classes = closed.iter().map(|class| class.states().to_vec()).collect();
    answer.periods = closed.iter().map(|class| class.period().unwrap_or(1)).collect();
    answer.stationary = matrix.stationary().iter().map(|vector| vector.to_vec()).collect();
    answer.transient = open.iter().flat_map(Class::states).copied().collect();
    answer.transient.sort_unstable();
    answer
}

fn from_start(matrix: &TransitionMatrix, state: usize, steps: Option<u64>) -> FromStart {
    let start = Distribution::point(matrix.states(), state);
    // The settling time and the distribution after the steps take the same squares of the matrix.
    let mut powers = Powers::new(matrix);
    let mut found = FromStart::default();
    found.limit = matrix.limit(&start).to_vec();
    found.settles = matrix.settles(&start, FromStart::NEAR);
    if found.settles {
        found.settled_at = powers.steps_to_within(&start, FromStart::NEAR);
    }
    found.steps = steps;
    found.after = steps.map(|steps| powers.after(&start, steps).to_vec());
    found
}

fn passage(matrix: &TransitionMatrix, targets: Vec<usize>) -> Passage {
    let mut found = Passage::default();
    found.passage_times = matrix.passage_times(&targets);
    found.arrival_chances = matrix.arrival_chances(&targets);
    found.targets = targets;
    found
}

fn out_of_range(passage: &Passage) -> Vec<Warning> {
    let both = passage.passage_times.iter().zip(&passage.arrival_chances);
    let too_long = both.filter(|&(time, &chance)| time.is_infinite() && chance == 1.0).count();
    let too_unlikely =
        passage.arrival_chances.iter().filter(|&&it| it == f64::MIN_POSITIVE).count();
    let causes = [
        (too_long, "arrival is certain, but the expected steps are over 1e308"),
        (too_unlikely, "arrival is possible, but its chance is under 2.3e-308"),
    ];
    let warning = |(states, cause)| {
        let message = format!("From {states} of the states {cause}, which is out of range.");
        Warning::new(WarningKind::OutOfRange, message)
    };
    causes.into_iter().filter(|&(states, _)| states > 0).map(warning).collect()
}
