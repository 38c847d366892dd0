//! Rows of `curve.csv` as lines.

use m2ical_results::{PilotRule, Point, Results, Row};

use crate::chart::{Backdrop, Lines, MOST_SERIES, Series};
use crate::page::Page;
use crate::words::count;

const QUARTILES_CAPTION: &str =
    "The bands are for the mean of runs, and the whiskers are the spread between them.";
const RUNS_CAPTION: &str = " Each thin line is a run.";
const SPREAD_CAPTION: &str = "One band is the spread between runs. The other, usually narrower, is \
     how far the samples leave the forecast's own mean in doubt.";

/// A plot of one of the learner's own figures.
struct Diagnostic {
    name: &'static str,
    y_title: &'static str,
    caption: &'static str,
    column: fn(&Row) -> Option<f64>,
}

const DIAGNOSTICS: [Diagnostic; 4] = [
    Diagnostic {
        name: "success-rate",
        y_title: "share of challengers that succeed",
        caption: "Since the measurement before, averaged over the runs.",
        column: |row| row.success_rate,
    },
    Diagnostic {
        name: "rule",
        y_title: "mean index of the rule in force",
        caption: "0 is the schedule's first rule.",
        column: |row| row.rule_index,
    },
    Diagnostic {
        name: "weights",
        y_title: "mean square of the weights",
        caption: "Of the champion. It levels off when the weights stop moving.",
        column: |row| row.weight_mean_square,
    },
    Diagnostic {
        name: "error",
        y_title: "sum of squared errors",
        caption: "On the examples that are learnt, averaged over the runs.",
        column: |row| row.squared_error,
    },
];

/// One run's or one cell's rows, with its name.
#[derive(Clone)]
pub(crate) struct Curve<'a> {
    pub(crate) name: String,
    pub(crate) rows: &'a [Row],
}

/// What the plot of one forecast shows.
pub(crate) struct ForecastPlot<'a> {
    pub(crate) rows: &'a [Row],
    pub(crate) backtest: &'a [Point],
    /// What the runs are called.
    pub(crate) runs: &'a str,
    pub(crate) backdrop: Backdrop,
}

/// What the time axis of some curves counts: games, iterations, or a column of some logs.
#[derive(Clone, Copy)]
pub(crate) struct Clock<'a> {
    pub(crate) by_games: bool,
    pub(crate) log_column: Option<&'a str>,
}

/// The mean ± 1 standard deviation.
fn spread(mean: Option<f64>, sd: Option<f64>) -> Option<[f64; 2]> {
    Some([mean? - sd?, mean? + sd?])
}

/// A backtest's curve with its interval; `None` if there is no backtest.
fn backtest_series(backtest: &[Point]) -> Option<Series> {
    let cut = backtest.first()?;
    let name = format!("backtest from {}, with its 95% interval", count(cut.iteration));
    Some(with_interval(name, backtest))
}

fn with_interval(name: String, curve: &[Point]) -> Series {
    let band = curve.iter().map(|point| (point.iteration as f64, point.interval)).collect();
    Series {
        name,
        points: curve.iter().map(|point| (point.iteration as f64, point.mean)).collect(),
        bands: vec![band],
        whiskers: None,
    }
}

impl<'a> Clock<'a> {
    pub(crate) fn of(results: &'a Results) -> Self {
        let log_column = results.logs.as_ref().map(|logs| logs.time.as_str());
        Self {
            by_games: results.summary.by_games,
            log_column: log_column.filter(|name| !name.is_empty()),
        }
    }

    fn title(self) -> &'a str {
        if self.by_games { "games played" } else { self.log_column.unwrap_or("iteration") }
    }

    /// The time and the `value` of each row that has one.
    fn column<T>(self, rows: &[Row], value: impl Fn(&Row) -> Option<T>) -> Vec<(f64, T)> {
        let time =
            |row: &Row| if self.by_games { row.games.unwrap_or(0) } else { row.iteration } as f64;
        rows.iter().filter_map(|row| Some((time(row), value(row)?))).collect()
    }

    /// The forecast with its bands and its backtest, over the runs and their mean.
    pub(crate) fn forecast(self, page: &mut Page, plot: ForecastPlot, measure: &str) {
        let ForecastPlot { rows, backtest, runs, backdrop } = plot;
        let interval = self.column(rows, |row| Some([row.forecast_low?, row.forecast_high?]));
        let quartiles = self.column(rows, |row| Some([row.forecast_q25?, row.forecast_q75?]));
        // Only the lagged estimator gives quartiles.
        let has_quartiles = !quartiles.is_empty();
        let name = if has_quartiles {
            "forecast, with its 50% and 95% intervals"
        } else {
            "forecast, its 95% interval, and ± 1 sd"
        };
        let other_band = if has_quartiles {
            quartiles
        } else {
            self.column(rows, |row| spread(row.forecast_mean, row.forecast_sd))
        };
        let mut caption =
            String::from(if has_quartiles { QUARTILES_CAPTION } else { SPREAD_CAPTION });
        let points = self.column(rows, |row| row.forecast_mean);
        let mut series = vec![Series {
            name: name.into(),
            points,
            bands: vec![other_band, interval],
            whiskers: None,
        }];

        if !backdrop.runs.is_empty() {
            caption += RUNS_CAPTION;
        }
        series.extend(self.observed_series(rows, runs, !backdrop.runs.is_empty()));
        if let Some(backtest) = backtest_series(backtest) {
            series.push(backtest);
            caption += " The backtest is what the forecast would have said, had the runs ended \
                 where it starts.";
        }
        // The runs go with their mean, and not with the forecast.
        let backdrops = [Backdrop::default(), backdrop];
        page.plot(
            "forecast",
            Lines { x_title: self.title(), y_title: measure, series }.draw_over(&backdrops),
            &caption,
        );
    }

    /// The mean of the runs called `runs`, as dots with whiskers; `None` if there are no runs.
    fn observed_series(self, rows: &[Row], runs: &str, is_over_runs: bool) -> Option<Series> {
        let mut points = self.column(rows, |row| row.observed_mean);
        if points.is_empty() {
            return None;
        }
        let whiskers = self.column(rows, |row| spread(row.observed_mean, row.observed_sd));
        // More than this would hide the runs, or the bands.
        let most = if is_over_runs { 8 } else { 30 };
        let stride = whiskers.len().div_ceil(most).max(1);
        if is_over_runs {
            points = points.into_iter().rev().step_by(stride).collect();
        }
        Some(Series {
            name: format!("{runs}: mean ± 1 sd"),
            points,
            whiskers: Some(whiskers.into_iter().rev().step_by(stride).collect()),
            bands: Vec::new(),
        })
    }

    /// The drift forecast under each rule that pilots ran under.
    pub(crate) fn pilot_rules(self, page: &mut Page, rules: &[PilotRule], measure: &str) {
        let series = rules.iter().map(|each| with_interval(each.rule.clone(), &each.curve));
        let series = series.take(MOST_SERIES).collect();
        page.plot(
            "rules",
            Lines { x_title: self.title(), y_title: measure, series }.draw(),
            "The mean under each rule, with its 95% interval. The commands whatif and plan \
             interpolate between these for any other rule.",
        );
    }

    /// Several forecasts in one plot, each over its backdrop.
    pub(crate) fn forecasts(
        self,
        page: &mut Page,
        curves: &[Curve],
        backdrops: &[Backdrop],
        measure: &str,
    ) {
        let series = curves.iter().take(MOST_SERIES).map(|curve| Series {
            name: curve.name.clone(),
            points: self.column(curve.rows, |row| row.forecast_mean),
            bands: vec![
                self.column(curve.rows, |row| Some([row.forecast_q25?, row.forecast_q75?])),
            ],
            whiskers: None,
        });
        let lines = Lines { x_title: self.title(), y_title: measure, series: series.collect() };
        let mut caption = String::from(
            "The mean of each group's runs and then its forecast, with 50% intervals.",
        );
        if backdrops.iter().any(|backdrop| !backdrop.runs.is_empty()) {
            caption += RUNS_CAPTION;
        }
        page.plot("curve", lines.draw_over(backdrops), &caption);
    }

    /// Mean strength with its interval; a curve with no real runs shows its forecast.
    pub(crate) fn learning(self, page: &mut Page, curves: &[Curve], measure: &str, caption: &str) {
        for chunk in curves.chunks(MOST_SERIES).take(6) {
            let series: Vec<Series> =
                chunk.iter().map(|curve| self.learning_series(curve)).collect();
            let banded = if series.iter().any(|series| !series.bands[0].is_empty()) {
                "Bands are 95% intervals over runs."
            } else {
                "One run."
            };
            page.plot(
                "curve",
                Lines { x_title: self.title(), y_title: measure, series }.draw(),
                format!("{caption} {banded}").trim(),
            );
        }
    }

    fn learning_series(self, Curve { name, rows }: &Curve) -> Series {
        let observed = rows.iter().any(|row| row.observed_mean.is_some());
        let points =
            self.column(rows, |row| if observed { row.observed_mean } else { row.forecast_mean });
        let band = if observed {
            self.column(rows, |row| Some([row.observed_low?, row.observed_high?]))
        } else {
            self.column(rows, |row| Some([row.forecast_low?, row.forecast_high?]))
        };
        Series { name: name.clone(), points, bands: vec![band], whiskers: None }
    }

    /// A line for each run, if there are few enough to follow.
    pub(crate) fn each_run(self, page: &mut Page, runs: &[Vec<(u64, f64)>], measure: &str) {
        if (2..=30).contains(&runs.len()) {
            let series = runs.iter().map(|run| Series {
                points: run.iter().map(|&(at, value)| (at as f64, value)).collect(),
                ..Series::default()
            });
            page.plot(
                "runs",
                Lines { x_title: self.title(), y_title: measure, series: series.collect() }.draw(),
                "Each run by itself.",
            );
        }
    }

    /// Whichever of the learner's own figures the curves have.
    pub(crate) fn diagnostics(self, page: &mut Page, curves: &[Curve]) {
        for Diagnostic { name, y_title, caption, column } in DIAGNOSTICS {
            let series = curves.iter().map(|curve| Series {
                name: curve.name.clone(),
                points: self.column(curve.rows, column),
                ..Series::default()
            });
            let series: Vec<Series> = series.take(MOST_SERIES).collect();
            if series.iter().any(|series| series.points.len() > 1) {
                page.plot(name, Lines { x_title: self.title(), y_title, series }.draw(), caption);
            }
        }
    }
}
