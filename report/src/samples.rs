//! What stored samples say of other rules, in words.

use m2ical_results::answers::{PlanAnswer, PlannedStage, WhatIfAnswer};
use m2ical_results::{Figures, Row};

use crate::answer::Answer;
use crate::forecast::caution;
use crate::text::{Text, table};

impl From<&WhatIfAnswer> for Text {
    fn from(found: &WhatIfAnswer) -> Self {
        let subject = format!("Under {}, the learner", found.schedule);
        let mut answer =
            Answer::of_figures(&subject, &found.original.measure_label, &found.figures);
        if let Some(text) = original_forecast(&found.original.figures, &found.figures) {
            let schedule = &found.original_schedule;
            answer.details.push(format!("Under {schedule}, as it was run, {text}."));
        }
        let mut text = Self::from(answer);
        text.lines.extend(curve_table(&found.curve));
        text
    }
}

/// The `original` forecast in words: at the iteration of the `new` one, or else its limit or its end.
fn original_forecast(original: &Figures, new: &Figures) -> Option<String> {
    let iteration = new.horizon.map(|point| point.iteration);
    match original.horizon {
        Some(point) if Some(point.iteration) == iteration => {
            Some(format!("the forecast is {:.3}", point.mean))
        }
        Some(point) if !original.forecast.as_ref()?.is_classic() => {
            Some(format!("the forecast is {:.3} at iteration {}", point.mean, point.iteration))
        }
        _ => Some(format!("the limit is {:.3}", original.forecast.as_ref()?.limit.mean)),
    }
}

/// At most eight rows of a curve, evenly spaced and ending with its last.
fn curve_table(curve: &[Row]) -> Vec<String> {
    let cell = |value: Option<f64>| value.map_or(String::new(), |value| format!("{value:.3}"));
    let stride = curve.len().div_ceil(8).max(1);
    let mut rows = vec![["iteration", "mean", "sd"].map(String::from).into()];
    for row in curve.iter().rev().step_by(stride).rev() {
        rows.push(vec![row.iteration.to_string(), cell(row.forecast_mean), cell(row.forecast_sd)]);
    }
    table(&rows)
}

impl From<&PlanAnswer> for Text {
    fn from(plan: &PlanAnswer) -> Self {
        let [low, high] = plan.interval;
        let mut lines = Vec::from_iter(caution(&plan.distrust));
        lines.push(format!(
            "With {} games, this schedule is expected to reach {:.3} ({low:.3} to {high:.3}) in \
             about {} iterations:",
            plan.games, plan.strength, plan.iterations
        ));
        let row = |PlannedStage { after, rule }: &PlannedStage| {
            vec![format!("  after iteration {after}"), rule.clone()]
        };
        lines.extend(table(&plan.stages.iter().map(row).collect::<Vec<_>>()));
        lines.extend(best_single_rule(plan));
        lines.push(
            "To use the schedule, add its two options to `m2ical run`. To check it on real runs:"
                .into(),
        );
        lines.push(format!("  {}", plan.check.join(" \\\n    ")));
        Self::new(lines, &plan.warnings)
    }
}

fn best_single_rule(plan: &PlanAnswer) -> Option<String> {
    let best = plan.single_rules.first()?;
    let ties = match &plan.tied[..] {
        [] if plan.single_rules.len() == 1 => String::new(),
        [] => " Every other is clearly worse.".into(),
        tied => format!(" The samples cannot tell it from {}.", tied.join(", ")),
    };
    Some(format!("The best single rule is {}, at {:.3}.{ties}", best.rule, best.strength))
}
