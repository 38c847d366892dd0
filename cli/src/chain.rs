//! `chain`

use std::path::PathBuf;

use m2ical_markov::{Class, Distribution};
use m2ical_runner::{Error, MatrixFile, Observer};
use serde_json::json;

use crate::session::{Done, Session, pretty, table};

#[derive(clap::Args)]
pub(crate) struct Chain {
    /// A square table of probabilities, each row summing to 1
    file: PathBuf,
    /// Also give the limit from this state, and the time to get near it
    #[arg(long, value_name = "STATE")]
    start: Option<String>,
    /// Also give the distribution after this many steps
    #[arg(long, value_name = "N", requires = "start")]
    steps: Option<u64>,
    /// Also give the expected steps from each state to any of these
    #[arg(long, value_name = "STATE")]
    target: Vec<String>,
}

impl Chain {
    pub(crate) fn run(self, session: &Session) -> Done {
        let MatrixFile { matrix, labels, notes, .. } = MatrixFile::read(&self.file)?;
        notes.iter().for_each(|note| session.note(&format!("{}: {note}", self.file.display())));
        let state = |name: &String| {
            let found = labels
                .iter()
                .position(|label| label == name)
                .or(name.parse().ok().filter(|&index| index < labels.len()));
            found.ok_or_else(|| {
                Error::Input(format!(
                    "{}: there is no state {name:?}; give a label, or an index from 0 to {}",
                    self.file.display(),
                    labels.len() - 1
                ))
            })
        };
        let (start, targets) = (
            self.start.as_ref().map(state).transpose()?,
            self.target.iter().map(state).collect::<Result<Vec<_>, _>>()?,
        );
        let (closed, open): (Vec<Class>, Vec<Class>) =
            matrix.classes().into_iter().partition(Class::is_closed);
        let mut transient: Vec<usize> = open.iter().flat_map(Class::states).copied().collect();
        transient.sort_unstable();
        let stationary: Vec<Vec<f64>> =
            matrix.stationary().iter().map(|vector| vector.to_vec()).collect();

        let names = |states: &[usize]| {
            states.iter().map(|&state| &labels[state][..]).collect::<Vec<_>>().join(", ")
        };
        let mut lines = vec![format!("States: {}", labels.len())];
        lines.extend(closed.iter().zip(1..).map(|(class, number)| {
            format!(
                "Closed class {number}, of period {}: {}",
                class.period().unwrap_or(1),
                names(class.states())
            )
        }));
        lines.extend((!transient.is_empty()).then(|| format!("Transient: {}", names(&transient))));
        let mut json = json!({
            "states": labels,
            "stationary": stationary,
            "closed_classes": closed.iter().map(Class::states).collect::<Vec<_>>(),
            "periods": closed.iter().map(Class::period).collect::<Vec<_>>(),
            "transient": transient,
        });
        // The classes do not overlap, so one column holds all their vectors.
        let together = (0..labels.len())
            .map(|state| stationary.iter().map(|vector| vector[state]).sum())
            .collect();
        let mut columns = vec![(
            if closed.len() > 1 { "stationary in its class" } else { "stationary" }.to_string(),
            together,
        )];
        let mut add = |key: &str, title: String, values: Vec<f64>| {
            json[key] = json!(values);
            columns.push((title, values));
        };
        let start = start.map(|start| Distribution::point(labels.len(), start));
        if let Some(start) = &start {
            add("limit", "limit".into(), matrix.limit(start).to_vec());
            self.steps.into_iter().for_each(|steps| {
                add("after", format!("after {steps} steps"), matrix.after(start, steps).to_vec())
            });
        }
        if !targets.is_empty() {
            add(
                "passage_times",
                format!("steps to {}", names(&targets)),
                matrix.passage_times(&targets),
            );
        }
        if let Some(start) = &start {
            let settled = matrix.steps_to_within(start, 0.001);
            json["settled_at"] = json!(settled);
            lines.push(settled.map_or(
                "From the start it never settles; the limit is its average over time.".into(),
                |steps| {
                    format!("From the start it is within 0.001 of its limit after {steps} steps.")
                },
            ));
        }
        let header = ["state".to_string()]
            .into_iter()
            .chain(columns.iter().map(|column| column.0.clone()))
            .collect();
        let rows = labels.iter().enumerate().map(|(state, label)| {
            [label.clone()]
                .into_iter()
                .chain(columns.iter().map(|column| format!("{:.6}", column.1[state])))
                .collect()
        });
        lines.push(String::new());
        lines.extend(table(&[header].into_iter().chain(rows).collect::<Vec<_>>()));
        session.result(|| pretty(json), lines)
    }
}
