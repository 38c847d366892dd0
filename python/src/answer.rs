//! Any answer, as Python reads it.

use std::path::PathBuf;

use m2ical_report::{File, Text};
use m2ical_results::answers::{ForecastAnswer, GateAnswer, RateAnswer, TuneAnswer};
use m2ical_results::{Results, Row};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Serialize;

use crate::task::raised;

/// What a report is drawn from.
pub(crate) enum Subject {
    None,
    Logs(ForecastAnswer),
    Run(Results),
    Ratings(RateAnswer),
    Gate(GateAnswer),
    Tune(TuneAnswer),
}

/// An answer's JSON, its text, and its report.
#[pyclass(frozen, module = "m2ical._native")]
pub(crate) struct Answer {
    /// As the command prints it under `--json`.
    #[pyo3(get)]
    json: String,
    /// As the command prints it otherwise.
    #[pyo3(get)]
    text: String,
    /// Reasons for doubt.
    #[pyo3(get)]
    pub(crate) warnings: Vec<String>,
    /// Where its work is stored.
    #[pyo3(get)]
    pub(crate) folder: Option<PathBuf>,
    subject: Subject,
}

fn as_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("an answer is plain data")
}

impl Answer {
    pub(crate) fn new(value: &impl Serialize, text: Text) -> Self {
        Self {
            json: as_json(value),
            text: text.to_string(),
            warnings: text.warnings,
            folder: None,
            subject: Subject::None,
        }
    }

    pub(crate) fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    fn results(&self) -> Option<&Results> {
        match &self.subject {
            Subject::Logs(answer) => Some(&answer.results),
            Subject::Run(results) => Some(results),
            _ => None,
        }
    }

    pub(crate) fn draw(&self) -> Vec<File> {
        match &self.subject {
            Subject::Ratings(answer) => m2ical_report::draw_ratings(answer),
            Subject::Gate(answer) => m2ical_report::draw_gate(answer),
            Subject::Tune(answer) => m2ical_report::draw_tune(answer),
            _ => self.results().map(m2ical_report::draw).unwrap_or_default(),
        }
    }
}

#[pymethods]
impl Answer {
    /// The rows of `curve.csv`, as JSON.
    fn curve(&self) -> String {
        as_json(&self.results().map_or(&[] as &[Row], |results| &results.curve))
    }

    /// The name and text of each of the report's files.
    fn files(&self, python: Python) -> Vec<(String, String)> {
        let files = python.detach(|| self.draw());
        files.into_iter().map(|file| (file.name, file.text)).collect()
    }

    /// Writes what the command would under `--out`, and returns notes.
    fn save(&self, python: Python, folder: PathBuf) -> PyResult<Vec<String>> {
        if matches!(self.subject, Subject::None) {
            return Err(PyValueError::new_err("this kind of answer has no report"));
        }
        let real = |path: &PathBuf| path.canonicalize().ok();
        let is_own =
            real(&folder).is_some() && self.folder.as_ref().and_then(real) == real(&folder);
        let save = || match &self.subject {
            Subject::Logs(answer) => {
                answer.save_in(Some(&folder), &folder)?;
                m2ical_report::save(&self.draw(), &folder)
            }
            _ if is_own => m2ical_report::save(&self.draw(), &folder),
            _ => m2ical_report::save_apart(&self.draw(), &folder),
        };
        python.detach(save).map_err(raised)
    }
}
