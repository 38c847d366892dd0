//! The things that a report sets side by side.

use m2ical_results::{Figures, Summary, Sweep};

use crate::words::figure_of;

/// The figures of one folder, cell or group, with its name.
#[derive(Clone)]
pub(crate) struct Entry<'a> {
    pub(crate) name: String,
    /// What was measured, in words.
    pub(crate) measure: &'a str,
    pub(crate) figures: &'a Figures,
}

impl<'a> Entry<'a> {
    /// For some `figures` that are part of this `summary`.
    pub(crate) fn new(name: String, figures: &'a Figures, summary: &'a Summary) -> Self {
        let own = figures.conditions.as_ref().map(|conditions| &conditions.measure_label);
        Self { name, measure: own.unwrap_or(&summary.measure_label), figures }
    }

    /// The mean of its real runs.
    pub(crate) fn mean_in_words(&self) -> Option<String> {
        self.figures.outcome.as_ref().map(|runs| figure_of(runs, runs.mean))
    }

    pub(crate) fn has_one_run(&self) -> bool {
        self.figures.outcome.as_ref().is_some_and(|runs| runs.runs == 1)
    }
}

/// Each cell of a summary's `sweep`, in order.
pub(crate) fn cells<'a>(summary: &'a Summary, sweep: &'a Sweep) -> Vec<Entry<'a>> {
    let cells = sweep.cells.iter().enumerate();
    cells.map(|(index, cell)| Entry::new(cell_name(sweep, index), &cell.figures, summary)).collect()
}

/// The measures of some entries, each once, in the order of their first use.
pub(crate) fn measures<'a>(entries: &[Entry<'a>]) -> Vec<&'a str> {
    let mut measures = Vec::new();
    for entry in entries {
        if !measures.contains(&entry.measure) {
            measures.push(entry.measure);
        }
    }
    measures
}

/// A bare number says little, so it gets its field's name.
pub(crate) fn setting(field: &str, label: &str) -> String {
    let bare = label.parse::<f64>().is_ok() || label.parse::<bool>().is_ok();
    if bare {
        format!("{} {label}", field.rsplit('.').next().unwrap_or(field))
    } else {
        label.into()
    }
}

pub(crate) fn cell_name(sweep: &Sweep, cell: usize) -> String {
    sweep
        .axes
        .iter()
        .zip(&sweep.cells[cell].labels)
        .map(|(axis, label)| setting(&axis.field, label))
        .collect::<Vec<_>>()
        .join(", ")
}
