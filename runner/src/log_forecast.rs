//! A forecast from anyone's logs.

use std::collections::BTreeSet;
use std::path::Path;

use m2ical_files::{Error, FORMAT, Result};
use m2ical_input::Logs;
use m2ical_montecarlo::stats::Moments;
use m2ical_montecarlo::{Invalid, Seed, lagged};
use m2ical_results::parts::{ResultsParts, SummaryParts};
use m2ical_results::{Results, Summary, Verdict};

use crate::findings::Findings;
use crate::limits;
use crate::pilots::{self, MOST_GROUPS, Pilots, check_target};
use crate::run_plan::RunPlan;

/// The most rows that the logged iterations get in `curve.csv`, and the most past them.
const MOST_ROWS: u64 = 200;

/// How to forecast from logs.
///
/// # Example
/// ```no_run
/// use std::path::Path;
///
/// use m2ical_runner::{LogForecast, LogOptions, Logs};
///
/// let path = Path::new("training.csv");
/// let groups = Logs::read_groups(&[path], &LogOptions::default())?;
/// let mut forecast = LogForecast::default();
/// forecast.iterations = Some(50_000);
/// let results = forecast.of_groups(&groups, path)?;
/// println!("{:?}", results.summary.figures);
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LogForecast {
    /// How far; by default three times as far as the logs go.
    pub iterations: Option<u64>,
    /// The chain's lag; by default about a twelfth of the logs' length, and no less than their spacing.
    pub lag: Option<u64>,
    /// The chain's classes of strength; by default 20.
    pub classes: Option<usize>,
    /// Forecast by the chain alone, as for a learner that never changes with age.
    pub chain_alone: bool,
    /// For the bootstrap of the chain alone.
    pub seed: u64,
    /// A value for the mean to get to, in the units of [`Logs::runs`].
    pub target: Option<f64>,
    /// Says that the measure is a loss.
    pub lower_is_better: bool,
}

impl LogForecast {
    /// The lagged estimator on `logs`, which came from the file at `source`.
    ///
    /// # Errors
    /// If the logs are too short, or a setting or the target makes no sense for them.
    pub fn of(&self, logs: &Logs, source: &Path) -> Result<Results> {
        self.of_groups(std::slice::from_ref(logs), source)
    }

    /// Likewise for each of some variants, with the chance that each will lead. The summary's own
    /// figures are the likeliest leader's.
    ///
    /// # Errors
    /// As for [`of`](Self::of), and if there are no groups or too many.
    pub fn of_groups(&self, groups: &[Logs], source: &Path) -> Result<Results> {
        let bad = |fault: Invalid| Error::in_file(source, fault);
        Invalid::outside("the number of groups", groups.len(), 1..=MOST_GROUPS).map_err(bad)?;
        let ends = groups.iter().flat_map(|logs| &logs.runs).filter_map(|run| Some(run.last()?.0));
        let ends = ends.chain(groups.iter().map(|logs| logs.last_iteration));
        let default_horizon = ends.max().unwrap_or(1).saturating_mul(3).clamp(1, limits::DURATION);
        let horizon = self.iterations.unwrap_or(default_horizon);
        Invalid::outside("--iterations", horizon, 1..=limits::DURATION).map_err(bad)?;
        check_target("--target", self.target, scale_of(&groups[0]))
            .map_err(|fault| Error::in_file(source, format!("{fault}; --range sets the bounds")))?;

        let variants = groups.iter().map(|logs| {
            self.forecast(logs, horizon).map_err(|fault| match &logs.group {
                Some(name) => Error::in_file(source, format!("the group {name:?}: {fault}")),
                None => bad(fault),
            })
        });
        let mut variants: Vec<Findings> = variants.collect::<Result<_>>()?;
        let findings = match groups[0].group {
            Some(_) => side_by_side(groups, variants),
            None => variants.swap_remove(0),
        };
        let runs: usize = groups.iter().map(|logs| logs.runs.len()).sum();
        let summary = Summary::from(SummaryParts {
            format: FORMAT,
            name: match (&groups[0].group, runs) {
                (Some(_), _) => format!("The groups of {runs} logged runs"),
                (None, 1) => "The logged run".into(),
                (None, _) => format!("The learner of {runs} logged runs"),
            },
            seed: self.seed,
            games_played: 0,
            measure_label: groups[0].measure.clone(),
            by_games: false,
            figures: findings.figures,
            sweep: None,
        });
        Ok(Results::from(ResultsParts {
            summary,
            curve: findings.curve,
            runs: Vec::new(),
            model: findings.model,
            experiment: None,
        }))
    }

    fn forecast(&self, logs: &Logs, horizon: u64) -> std::result::Result<Findings, Invalid> {
        let mut settings = lagged::Settings::default();
        settings.lag = self.lag.unwrap_or_else(|| lagged::usual_lag(&logs.runs));
        settings.classes = self.classes.unwrap_or(settings.classes);
        settings.lower_is_better = self.lower_is_better;
        if self.chain_alone {
            settings.ageing = lagged::Ageing::Never;
        }
        settings.check()?;

        let pilots = Pilots {
            runs: &logs.runs,
            names: &logs.names,
            scale: scale_of(logs),
            settings,
            target: self.target,
        };
        let mut findings = Findings::default();
        let iterations = iterations_to_show(&logs.runs, settings.lag, horizon);
        let forecast = pilots.forecast(&iterations, Seed::new(self.seed), &mut findings)?;
        Invalid::unless(
            !forecast.curve.is_empty(),
            "--iterations",
            format_args!("{horizon} is before half the runs have begun"),
        )?;
        let observed_until = forecast.outlook.map_or(0, |outlook| outlook.observed_until);
        for row in &mut findings.curve {
            let logged = logs.runs.iter().filter_map(|run| lagged::strength_at(run, row.iteration));
            let logged = Moments::of(logged);
            if logged.count() == logs.runs.len() {
                *row = row.observing(&logged);
                let [low, high] = logs.bounds;
                row.observed_low = row.observed_low.map(|end| end.max(low));
                row.observed_high = row.observed_high.map(|end| end.min(high));
            } else if row.iteration <= observed_until {
                // The mean of the runs that are left would jump where one ends.
                row.observed_mean = row.forecast_mean;
                row.observed_sd = row.forecast_sd;
                row.observed_low = row.forecast_low;
                row.observed_high = row.forecast_high;
            }
        }
        findings.figures.validation = Some(Verdict::new(None, 0));
        Ok(findings)
    }
}

fn scale_of(logs: &Logs) -> lagged::Scale {
    lagged::Scale::Between(logs.bounds[0], logs.bounds[1])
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
        RunPlan { end: until, every: Some(every), ..RunPlan::default() }.times()
    };
    shown.extend(multiples(last.min(horizon)));
    shown.extend(multiples(horizon));
    shown.into_iter().take_while(|&iteration| iteration <= horizon).collect()
}

/// The findings of all groups as one.
fn side_by_side(logs: &[Logs], variants: Vec<Findings>) -> Findings {
    let names = logs.iter().map(|logs| logs.group.clone().unwrap_or_default()).collect();
    let mut groups = pilots::groups(names, &variants).expect("all have one horizon");
    let is_likelier = |a: usize, b: usize| groups[a].chance_best > groups[b].chance_best;
    let leader = (0..groups.len())
        .fold(0, |best, other| if is_likelier(other, best) { other } else { best });

    let mut whole = Findings {
        figures: variants[leader].figures.clone(),
        model: variants[leader].model.clone(),
        ..Findings::default()
    };
    whole.figures.warnings.clear();
    whole.figures.warning_kinds.clear();
    let mut backtests = Vec::new();
    for ((group, variant), number) in groups.iter_mut().zip(variants).zip(1..) {
        whole.curve.extend(variant.curve.iter().map(|row| row.in_cell(Some(number))));
        backtests
            .push(variant.model.and_then(|mut model| model.backtests.pop()).unwrap_or_default());
        for (kind, warning) in variant.figures.warning_kinds.iter().zip(&variant.figures.warnings) {
            whole.figures.warn(kind, format!("{}: {warning}", group.name));
        }
        group.figures = Some(variant.figures);
    }
    whole.figures.groups = groups;
    if let Some(model) = &mut whole.model {
        model.backtests = backtests;
    }
    whole
}
