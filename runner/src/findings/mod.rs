//! What one cell of an experiment has found.

mod intervals;

use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Forecast, Point};
use m2ical_results::parts::FinalParts;
use m2ical_results::{Figures, Final, Model, Row, Warning, WarningKind};

use self::intervals::Readings;
use crate::measure::Measure;
use crate::problem::Problem;
use crate::run_plan::RunPlan;
use crate::runs::{History, Mark, all_drawn, disengagement};
use crate::saved::Candidate;

/// Each run's own measurements are kept for up to this many runs.
const MOST_LOGGED_RUNS: usize = 100;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) games: u64,
    /// Those that one run trains with, on average.
    pub(crate) run_games: Option<f64>,
    pub(crate) figures: Figures,
    pub(crate) curve: Vec<Row>,
    /// Each run's measurements, if the runs are few.
    pub(crate) runs: Vec<Vec<(u64, f64)>>,
    pub(crate) model: Option<Model>,
    /// A lagged forecast, to compare it with others.
    pub(crate) lagged: Option<Forecast>,
    pub(crate) best: Option<Candidate>,
    /// Other players worth keeping, by their files' names.
    pub(crate) players: Vec<(String, Candidate)>,
}

impl Findings {
    /// The curve, the final figures and the best champion of some runs.
    pub(crate) fn of_runs(
        plan: &RunPlan,
        histories: &[History],
        measure: &Measure,
        problem: &Problem,
    ) -> Self {
        let mut findings = Self::default();
        if histories.is_empty() {
            return findings;
        }
        let times = plan.times();
        findings.games = histories.iter().map(History::games).sum();
        let bounds = measure.scale(problem.game.random_wins()).bounds();
        let row_at = |(index, &at)| row(plan, histories, index, at, bounds);
        findings.curve = times.iter().enumerate().map(row_at).collect();
        findings.run_games = findings.curve.last().and_then(|row| Some(row.games? as f64));
        if histories.len() <= MOST_LOGGED_RUNS {
            findings.runs = histories.iter().map(|history| history.log(&times)).collect();
        }

        let values: Vec<f64> =
            histories.iter().map(|history| history.last().reading.value).collect();
        let best = best_of(&values, measure);
        findings.best = histories[best].last().champion.as_deref().cloned();
        findings.figures.outcome = Some(final_figures(histories, values, best, measure, bounds));
        findings.figures.newcomer_ranks = newcomer_ranks(histories);
        findings.figures.species = histories.iter().filter_map(|run| run.species).collect();
        if let Some(warning) = disengagement(histories) {
            findings.figures.warn(Warning::new(WarningKind::Disengaged, warning));
        }
        if let Some(warning) = all_drawn(histories) {
            findings.figures.warn(Warning::new(WarningKind::AllDrawn, warning));
        }
        findings
    }

    /// Adds a forecast by `estimator` to the figures and the curve, and keeps its chain.
    pub(crate) fn add_forecast(&mut self, forecast: &Forecast, estimator: &str) -> &mut Model {
        self.figures.add_forecast(forecast, estimator);
        self.add_curve(forecast)
    }

    /// Likewise, for a forecast that is in the figures already.
    pub(crate) fn add_curve(&mut self, forecast: &Forecast) -> &mut Model {
        for point in &forecast.curve {
            match self.curve.binary_search_by_key(&point.iteration, |row| row.iteration) {
                Ok(index) => self.curve[index] = self.curve[index].with_forecast(point),
                Err(index) => self.curve.insert(index, point.into()),
            }
        }
        self.model.insert(forecast.into())
    }

    /// Gives the forecast the spread of this `curve`, which is otherwise its own.
    pub(crate) fn correct_spread(&mut self, curve: &[Point]) {
        for row in &mut self.curve {
            if let Ok(index) = curve.binary_search_by_key(&row.iteration, |at| at.iteration) {
                row.forecast_sd = Some(curve[index].sd);
            }
        }
        self.figures.horizon = curve.last().map(Into::into);
        if let Some((forecast, last)) = self.figures.forecast.as_mut().zip(curve.last()) {
            forecast.limit.sd = last.sd;
        }
    }
}

/// The strengths of all runs at the plan's time of this `index`.
pub(crate) fn strengths(histories: &[History], index: usize) -> Moments {
    Moments::of(histories.iter().map(|history| history.marks[index].reading.value))
}

/// The runs at the plan's time of this `index`, which is `at`.
fn row(plan: &RunPlan, histories: &[History], index: usize, at: u64, bounds: [f64; 2]) -> Row {
    // Over the runs that have the figure. It is given a run's mark, and the one before.
    let mean = |figure: &dyn Fn(&Mark, &Mark) -> Option<f64>| {
        let of_run = |run: &History| figure(&run.marks[index], &run.marks[index.saturating_sub(1)]);
        let moments = Moments::of(histories.iter().filter_map(of_run));
        (moments.count() > 0).then(|| moments.mean())
    };
    let whole = |mean: Option<f64>| mean.unwrap_or(0.0).round() as u64;
    let iteration = whole(mean(&|now, _| Some(now.iteration as f64)));
    let games = whole(mean(&|now, _| Some(now.games as f64)));

    let mut row = Row::at(if plan.by_games { iteration } else { at });
    row.games = Some(if plan.by_games { at } else { games });
    row.success_rate = mean(&|now, before| {
        let successes = now.successes? - before.successes?;
        let iterations = now.iteration - before.iteration;
        (iterations > 0).then(|| successes as f64 / iterations as f64)
    });
    row.rule_index = mean(&|now, _| Some(now.stage? as f64));
    row.weight_mean_square = mean(&|now, _| now.weight_mean_square);
    row.squared_error = mean(&|now, _| now.squared_error);

    let readings = Readings::new(histories.iter().map(|run| run.marks[index].reading), bounds);
    let interval = readings.over_runs();
    row.observed_mean = Some(readings.moments.mean());
    row.observed_sd = Some(readings.moments.sd());
    row.observed_low = interval.map(|[low, _]| low);
    row.observed_high = interval.map(|[_, high]| high);
    row
}

fn final_figures(
    histories: &[History],
    values: Vec<f64>,
    best: usize,
    measure: &Measure,
    bounds: [f64; 2],
) -> Final {
    let readings = Readings::new(histories.iter().map(|run| run.last().reading), bounds);
    let games_interval = readings.over_games();
    let stopped = histories.iter().filter(|history| history.finished);
    let stops = Moments::of(stopped.map(|history| history.last().iteration as f64));
    Final::from(FinalParts {
        measure: measure.name().into(),
        lower_is_better: measure.stored_direction(),
        mean: readings.moments.mean(),
        sd: readings.moments.sd(),
        runs: values.len(),
        interval: readings.over_runs().unwrap_or(games_interval),
        games_interval,
        best: values[best],
        stopped_runs: stops.count(),
        stopped_at: (stops.count() > 0).then(|| stops.mean()),
        values,
    })
}

/// The share of all newcomers that entered at each rank.
fn newcomer_ranks(histories: &[History]) -> Vec<f64> {
    let total: u64 = histories.iter().flat_map(|history| &history.ranks).sum();
    let share = |rank: usize| {
        let entered: u64 = histories.iter().map(|history| history.ranks[rank]).sum();
        entered as f64 / total.max(1) as f64
    };
    (0..histories[0].ranks.len()).map(share).collect()
}

/// The index of the first of the best values.
pub(crate) fn best_of(values: &[f64], measure: &Measure) -> usize {
    let sign = if measure.lower_is_better() { 1.0 } else { -1.0 };
    (0..values.len())
        .min_by(|&a, &b| (sign * values[a]).total_cmp(&(sign * values[b])))
        .unwrap_or(0)
}
