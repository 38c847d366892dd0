//! The forecast of one learner's logs.

use std::collections::BTreeSet;

use m2ical_input::Logs;
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{self as montecarlo, Invalid, Seed, lagged};
use m2ical_results::{Figures, Model, Row, Verdict};

use crate::pilots::Pilots;

/// The most rows that the logged iterations get in `curve.csv`, and the most past them.
const MOST_ROWS: u64 = 200;

/// The forecast of one learner.
pub(super) struct Variant {
    pub(super) forecast: montecarlo::Forecast,
    figures: Figures,
    curve: Vec<Row>,
}

/// What goes into the results.
pub(super) struct Outcome {
    pub(super) figures: Figures,
    pub(super) curve: Vec<Row>,
    pub(super) model: Model,
}

pub(super) fn scale_of(logs: &Logs) -> lagged::Scale {
    lagged::Scale::Between(logs.bounds[0], logs.bounds[1])
}

impl Variant {
    pub(super) fn of(
        logs: &Logs,
        settings: lagged::Settings,
        horizon: u64,
        target: Option<f64>,
        seed: u64,
    ) -> Result<Self, Invalid> {
        settings.check()?;
        let iterations = iterations_to_show(&logs.runs, settings.lag, horizon);
        let scale = scale_of(logs);
        let pilots = Pilots { runs: &logs.runs, names: &logs.names, scale, settings, target };
        let mut figures = Figures::default();
        let forecast = pilots.forecast(&iterations, Seed::new(seed), &mut figures)?;
        Invalid::unless(
            !forecast.curve.is_empty(),
            "iterations",
            format_args!("{horizon} is before half the runs have begun"),
        )?;
        figures.validation = Some(Verdict::new(None, 0));

        let observed_until = forecast.outlook.as_ref().map_or(0, |outlook| outlook.observed_until);
        let rows = forecast.curve.iter().map(Row::from);
        let curve = rows.map(|row| with_logged(row, logs, observed_until)).collect();
        Ok(Self { forecast, figures, curve })
    }
}

/// The `row`, with the mean of the logged runs at its iteration.
fn with_logged(mut row: Row, logs: &Logs, observed_until: u64) -> Row {
    let logged = logs.runs.iter().filter_map(|run| lagged::strength_at(run, row.iteration));
    let logged = Moments::of(logged);
    if logged.count() == logs.runs.len() {
        let [least, greatest] = logs.bounds;
        row.observed_mean = Some(logged.mean());
        row.observed_sd = Some(logged.sd());
        row.observed_low = logged.interval().map(|[low, _]| low.max(least));
        row.observed_high = logged.interval().map(|[_, high]| high.min(greatest));
    } else if row.iteration <= observed_until {
        // The mean of the runs that are left would jump where one ends.
        row.observed_mean = row.forecast_mean;
        row.observed_sd = row.forecast_sd;
        row.observed_low = row.forecast_low;
        row.observed_high = row.forecast_high;
    }
    row
}

/// The logged iterations, or even steps over them if they are many, and multiples of the lag.
fn iterations_to_show(runs: &[Vec<(u64, f64)>], lag: u64, horizon: u64) -> Vec<u64> {
    let mut shown = BTreeSet::new();
    let is_few = runs.iter().flatten().all(|point| {
        shown.insert(point.0);
        shown.len() as u64 <= MOST_ROWS
    });
    let first = runs.iter().filter_map(|run| Some(run.first()?.0)).min().unwrap_or(0);
    let last = runs.iter().filter_map(|run| Some(run.last()?.0)).max().unwrap_or(0);
    if !is_few {
        let parts = MOST_ROWS / 2;
        shown = (0..=parts).map(|part| first + last.saturating_sub(first) * part / parts).collect();
    }
    let multiples = |until: u64| {
        let every = lag * until.div_ceil(lag * MOST_ROWS).max(1);
        (0..until).step_by(every as usize).chain([until])
    };
    shown.extend(multiples(last.min(horizon)));
    shown.extend(multiples(horizon));
    shown.into_iter().take_while(|&iteration| iteration <= horizon).collect()
}

impl From<Variant> for Outcome {
    fn from(Variant { forecast, figures, curve }: Variant) -> Self {
        Self { figures, curve, model: Model::from(&forecast) }
    }
}
