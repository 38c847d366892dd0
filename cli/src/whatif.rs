//! The command `whatif`.

use std::path::PathBuf;

use m2ical_files::parse_count;
use m2ical_montecarlo::Schedule;
use m2ical_report::Answer;
use m2ical_runner::StoredSamples;
use m2ical_runner::results::{Figures, Row};
use serde_json::{Value, json};

use crate::results::open_results;
use crate::session::{Done, Session, pretty, table};

#[derive(clap::Args)]
pub(crate) struct Whatif {
    /// The results folder of a classic or a drift forecast
    dir: PathBuf,
    /// A rule (5/6; 2/3+0 is two of three as first; sprt(0,5); always), a fixed schedule (3/4,1000:5/6), or a dynamic one (3/4,5/6@150/1000)
    #[arg(long, visible_alias = "schedule")]
    rule: Schedule,
    /// How far to forecast [default: as far as the experiment did]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    iterations: Option<u64>,
}

impl Whatif {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = open_results(session, &self.dir, StoredSamples::open)?;
        let (figures, curve) =
            session.job().install(|| samples.what_if(self.rule.clone(), self.iterations))?;
        let (schedule, original) = samples.original();
        let mut answer = Answer::of_figures(
            &format!("Under {}, the learner", self.rule),
            &original.measure_label,
            &figures,
        );
        if let Some(text) = original_forecast(&original.figures, &figures) {
            answer.details.push(format!("Under {schedule}, as it was run, {text}."));
        }

        let mut json = json!(figures);
        json["schedule"] = self.rule.to_string().into();
        json["curve"] = curve.iter().map(row_json).collect();
        session.answer(answer, || pretty(json), curve_table(&curve))
    }
}

/// The `original` forecast in words: at the iteration of the `new` one, or else its limit or its end.
fn original_forecast(original: &Figures, new: &Figures) -> Option<String> {
    let iteration = new.horizon.map(|point| point.iteration);
    match original.horizon {
        Some(point) if Some(point.iteration) == iteration => {
            Some(format!("the forecast is {:.3}", point.mean))
        }
        Some(point) if original.forecast.as_ref()?.is_drift() => {
            Some(format!("the forecast is {:.3} at iteration {}", point.mean, point.iteration))
        }
        _ => Some(format!("the limit is {:.3}", original.forecast.as_ref()?.limit.mean)),
    }
}

fn row_json(row: &Row) -> Value {
    json!({
        "iteration": row.iteration,
        "forecast_mean": row.forecast_mean,
        "forecast_sd": row.forecast_sd,
        "forecast_low": row.forecast_low,
        "forecast_high": row.forecast_high,
    })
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
