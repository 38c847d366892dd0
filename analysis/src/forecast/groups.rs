//! The forecasts of several variants, side by side.

use m2ical_input::Logs;
use m2ical_results::{Figures, Group, Warning};

use super::logged::thinned;
use super::variant::{Outcome, Variant};
use crate::pilots;

/// A warning or a note names no more groups than this.
const MOST_NAMED: usize = 6;
/// So many of the likeliest leaders keep their whole curves and backtests. With thousands of groups
/// those would take hundreds of megabytes.
const MOST_WHOLE: usize = 100;
/// The most rows in the curve of any other.
const FEW_ROWS: usize = 20;

/// The likeliest leader's figures and chain, with the curves, backtests and warnings of all.
pub(super) fn side_by_side(logs: &[&Logs], variants: Vec<Variant>) -> Outcome {
    let names = logs.iter().map(|logs| logs.group.clone().unwrap_or_default()).collect();
    let forecasts: Vec<_> = variants.iter().map(|variant| &variant.forecast).collect();
    let mut contest = Figures::default();
    pilots::add_rivals(names, &forecasts, &mut contest);
    let ranked = contest.ranked_groups();
    let leader = ranked[0];
    let mut outcomes: Vec<Outcome> = variants.into_iter().map(Outcome::from).collect();
    for &index in ranked.iter().skip(MOST_WHOLE) {
        let Outcome { curve, model, .. } = &mut outcomes[index];
        *curve = thinned(curve, FEW_ROWS);
        model.backtests.clear();
    }

    let mut whole = Outcome {
        figures: outcomes[leader].figures.clone(),
        curve: Vec::new(),
        model: outcomes[leader].model.clone(),
    };
    whole.model.backtests.clear();
    for (index, outcome) in outcomes.iter_mut().enumerate() {
        outcome.curve.iter_mut().for_each(|row| row.cell = Some(index + 1));
        whole.curve.append(&mut outcome.curve);
        whole.model.backtests.push(outcome.model.backtests.pop().unwrap_or_default());
        contest.groups[index].figures = Some(std::mem::take(&mut outcome.figures));
    }
    whole.figures.groups = contest.groups;
    whole.figures.leader = contest.leader;
    if outcomes.len() > 1 {
        merge_warnings(&mut whole.figures);
    }
    whole
}

/// The groups that have one kind of warning.
struct Warned<'a> {
    /// The first one's.
    warning: Warning,
    names: Vec<&'a str>,
    /// Whether the others' messages have other figures in them.
    differs: bool,
}

impl Warned<'_> {
    fn as_one(&self) -> Warning {
        let example = if self.differs { format!(". For {}", self.names[0]) } else { String::new() };
        let message = format!("{}{example}: {}", listed(&self.names), self.warning.message);
        Warning::new(self.warning.kind.clone(), message)
    }
}

/// Gives the `figures` each kind of their groups' warnings once.
fn merge_warnings(figures: &mut Figures) {
    let mut kinds: Vec<Warned> = Vec::new();
    for index in figures.ranked_groups() {
        let Group { name, figures: Some(own), .. } = &figures.groups[index] else { continue };
        for warning in own.typed_warnings().iter() {
            match kinds.iter_mut().find(|warned| warned.warning.kind == warning.kind) {
                Some(warned) => {
                    warned.names.push(name);
                    warned.differs |= warned.warning != *warning;
                }
                None => {
                    kinds.push(Warned {
                        warning: warning.clone(),
                        names: vec![name],
                        differs: false,
                    });
                }
            }
        }
    }
    let merged: Vec<Warning> = kinds.iter().map(Warned::as_one).collect();
    figures.warnings.clear();
    figures.warning_kinds.clear();
    merged.into_iter().for_each(|warning| figures.warn(warning));
}

/// `a, b, c`. Past a few, the others are counted.
pub(super) fn listed(names: &[&str]) -> String {
    match names.split_at_checked(MOST_NAMED) {
        Some((named, others)) if !others.is_empty() => {
            format!("{} and {} more", named.join(", "), others.len())
        }
        _ => names.join(", "),
    }
}
