//! The `chain` command, which analyses any transition matrix.

use std::path::PathBuf;

use m2ical_files::parse_count;
use m2ical_markov::{Class, Distribution, Powers, TransitionMatrix};
use m2ical_runner::{Error, MatrixFile, MatrixOptions, Observer};
use serde_json::{Value, json};

use crate::session::{Done, Session, pretty, table};

/// A chain has settled once it stays this near its limit, in total variation.
const SETTLED: f64 = 0.001;
/// Above this many steps, rounding leaves the last digits in doubt.
const MOST_EXACT_STEPS: u64 = 1_000_000_000_000;

#[derive(clap::Args)]
pub(crate) struct Chain {
    /// A square table of probabilities, each row summing to 1: CSV, Matrix Market, or as numpy,
    /// pandas, R, Julia or MATLAB print it
    file: PathBuf,
    /// Each column, and not each row, holds the transitions from one state
    #[arg(long)]
    transpose: bool,
    /// The numbers are counts: divide those from each state by their sum
    #[arg(long)]
    counts: bool,
    /// Also give the limit from this state, and the time to get near it
    #[arg(long, value_name = "STATE", allow_negative_numbers = true)]
    start: Option<String>,
    /// Also give the distribution after this many steps
    #[arg(long, value_name = "N", requires = "start", value_parser = parse_count)]
    steps: Option<u64>,
    /// Also give the expected steps from each state to any of these, and the chance of arriving
    #[arg(long, value_name = "STATE", allow_negative_numbers = true)]
    target: Vec<String>,
}

impl Chain {
    pub(crate) fn run(self, session: &Session) -> Done {
        let mut options = MatrixOptions::default();
        options.transpose = self.transpose;
        options.counts = self.counts;
        let MatrixFile { matrix, labels, notes, .. } = MatrixFile::read_with(&self.file, options)?;
        notes.iter().for_each(|note| session.note(&format!("{}: {note}", self.file.display())));
        let find = |name: &String| self.find_state(&labels, name);
        let start = self.start.as_ref().map(find).transpose()?;
        let targets = self.target.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        let start = start.map(|state| Distribution::point(labels.len(), state));

        let mut analysis = Analysis::new(&matrix, &labels);
        analysis.add_classes();
        let settling = start.map(|start| analysis.add_distributions(&start, self.steps));
        if !targets.is_empty() {
            analysis.add_passage_times(&targets);
        }
        if let Some(settling) = settling {
            analysis.add_settling_time(settling);
        }
        analysis.print(session)
    }

    /// The state with this label, or else with this index.
    fn find_state(&self, labels: &[String], name: &str) -> Result<usize, Error> {
        if labels.iter().filter(|label| *label == name).count() > 1 {
            let file = self.file.display();
            return Err(Error::Input(format!(
                "{file}: several states are {name:?}; give an index"
            )));
        }
        let by_label = labels.iter().position(|label| label == name);
        let by_index = name.parse().ok().filter(|&index| index < labels.len());
        by_label.or(by_index).ok_or_else(|| {
            Error::Input(format!(
                "{}: there is no state {name:?}; give a label, or an index from 0 to {}",
                self.file.display(),
                labels.len() - 1
            ))
        })
    }
}

/// A figure for each state.
struct Column {
    title: String,
    values: Vec<f64>,
}

/// When a chain comes near its limit for good.
struct Settling {
    settles: bool,
    /// `None` also if there are too many to count.
    steps: Option<u64>,
}

/// What is found out about a matrix, both as text and as JSON.
struct Analysis<'a> {
    matrix: &'a TransitionMatrix,
    labels: &'a [String],
    lines: Vec<String>,
    columns: Vec<Column>,
    json: Value,
}

impl<'a> Analysis<'a> {
    fn new(matrix: &'a TransitionMatrix, labels: &'a [String]) -> Self {
        Self {
            matrix,
            labels,
            lines: vec![format!("States: {}", labels.len())],
            columns: Vec::new(),
            json: json!({ "states": labels }),
        }
    }

    fn names(&self, states: &[usize]) -> String {
        states.iter().map(|&state| &self.labels[state][..]).collect::<Vec<_>>().join(", ")
    }

    fn add_column(&mut self, json_key: &str, title: String, values: Vec<f64>) {
        self.json[json_key] = json!(values);
        self.columns.push(Column { title, values });
    }

    /// The closed classes with their stationary distributions, and the transient states.
    fn add_classes(&mut self) {
        let (closed, open): (Vec<Class>, Vec<Class>) =
            self.matrix.classes().into_iter().partition(Class::is_closed);
        let mut transient: Vec<usize> = open.iter().flat_map(Class::states).copied().collect();
        transient.sort_unstable();
        let stationary: Vec<Vec<f64>> =
            self.matrix.stationary().iter().map(|vector| vector.to_vec()).collect();

        for (class, number) in closed.iter().zip(1..) {
            let period = class.period().unwrap_or(1);
            let states = self.names(class.states());
            self.lines.push(format!("Closed class {number}, of period {period}: {states}"));
        }
        if !transient.is_empty() {
            self.lines.push(format!("Transient: {}", self.names(&transient)));
        }
        self.json["stationary"] = json!(stationary);
        self.json["closed_classes"] = json!(closed.iter().map(Class::states).collect::<Vec<_>>());
        self.json["periods"] = json!(closed.iter().map(Class::period).collect::<Vec<_>>());
        self.json["transient"] = json!(transient);

        // The classes do not overlap, so one column holds all their vectors.
        let values = (0..self.labels.len())
            .map(|state| stationary.iter().map(|vector| vector[state]).sum())
            .collect();
        let title = if closed.len() > 1 { "stationary in its class" } else { "stationary" };
        self.columns.push(Column { title: title.into(), values });
    }

    /// The limit from `start`, and the distribution after `steps`. That takes the same squares of the
    /// matrix as the settling time, which is returned.
    fn add_distributions(&mut self, start: &Distribution, steps: Option<u64>) -> Settling {
        self.add_column("limit", "limit".into(), self.matrix.limit(start).to_vec());
        let mut powers = Powers::new(self.matrix);
        let settles = self.matrix.settles(start, SETTLED);
        let settled_at = settles.then(|| powers.steps_to_within(start, SETTLED)).flatten();
        if let Some(steps) = steps {
            let after = powers.after(start, steps).to_vec();
            self.add_column("after", format!("after {steps} steps"), after);
        }
        Settling { settles, steps: settled_at }
    }

    /// The expected steps to `targets`. The chance of arriving explains any that are infinite.
    fn add_passage_times(&mut self, targets: &[usize]) {
        let times = self.matrix.passage_times(targets);
        let may_miss = times.iter().any(|time| time.is_infinite());
        self.add_column("passage_times", format!("steps to {}", self.names(targets)), times);
        let chances = self.matrix.arrival_chances(targets);
        self.json["arrival_chances"] = json!(chances);
        if may_miss {
            self.lines.push("The expected steps are inf where the chain may never arrive.".into());
            self.columns.push(Column { title: "chance of arriving".into(), values: chances });
        }
    }

    fn add_settling_time(&mut self, Settling { settles, steps }: Settling) {
        self.json["settles"] = json!(settles);
        self.json["settled_at"] = json!(steps);
        let steps = match steps {
            Some(steps) if steps <= MOST_EXACT_STEPS => steps.to_string(),
            Some(steps) => format!("about {:.2e}", steps as f64),
            None => "more than 9e18".into(),
        };
        self.lines.push(if settles {
            format!("From the start it is within {SETTLED} of its limit after {steps} steps.")
        } else {
            "From the start it never settles; the limit is its average over time.".into()
        });
    }

    /// A header, and then a row for each state.
    fn rows(&self) -> Vec<Vec<String>> {
        let mut header = vec!["state".to_string()];
        header.extend(self.columns.iter().map(|column| column.title.clone()));
        let mut rows = vec![header];
        for (state, label) in self.labels.iter().enumerate() {
            let mut row = vec![label.clone()];
            row.extend(self.columns.iter().map(|column| format!("{:.6}", column.values[state])));
            rows.push(row);
        }
        rows
    }

    fn print(mut self, session: &Session) -> Done {
        self.lines.push(String::new());
        self.lines.extend(table(&self.rows()));
        session.result(|| pretty(self.json), self.lines)
    }
}
