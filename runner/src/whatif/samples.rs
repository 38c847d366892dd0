//! The stored samples, and their forecast under another schedule.

use std::path::{Path, PathBuf};

use m2ical_analysis::pilots::check_target;
use m2ical_files::{Error, Result};
use m2ical_montecarlo::{Invalid, Rule, Schedule, Seed};
use m2ical_results::answers::WhatIfAnswer;
use m2ical_results::parts::StoredModel;
use m2ical_results::{Agreement, Figures, Results, Row, Summary, Warning, WarningKind};

use super::kinds::Samples;
use crate::limits;
use crate::run_plan::RunPlan;

/// The samples in a results folder.
///
/// # Example
/// ```no_run
/// use m2ical_runner::StoredSamples;
///
/// let samples = StoredSamples::open("results/nim".as_ref())?;
/// let plan = samples.plan(&[], 100_000)?;
/// println!("the best schedule for 100,000 games: {plan:?}");
/// # Ok::<(), m2ical_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StoredSamples {
    pub(super) folder: PathBuf,
    pub(super) model: StoredModel<Samples>,
    pub(super) summary: Summary,
}

impl StoredSamples {
    /// Opens a results folder.
    ///
    /// # Errors
    /// If the folder cannot be read, or holds no classic, drift or rated forecast.
    pub fn open(folder: &Path) -> Result<Self> {
        let Results { model, summary, .. } = Results::open(folder)?;
        let cause = match (&model, &summary.sweep) {
            (Some(_), _) => {
                "the lagged estimator samples no duels, so it cannot tell what another rule would do; use Classic, or Drift for a climber that mutates"
            }
            (None, Some(_)) => {
                "a sweep stores no samples; run the cell that you want alone, with --set"
            }
            (None, None) => "this holds no forecast, and so no samples",
        };
        let model = model.and_then(|model| {
            let classic = model.classic.map(|stored| stored.map(Samples::Classic));
            let drift = model.drift.map(|stored| stored.map(Samples::Drift));
            let rated = model.rated.map(|stored| stored.map(Samples::Rated));
            classic.or(drift).or(rated)
        });
        let model = model.ok_or_else(|| Error::in_file(folder, cause))?;
        Ok(Self { folder: folder.into(), model, summary })
    }

    /// The schedule that was sampled for, and what came of it.
    pub fn original(&self) -> (&str, &Summary) {
        (&self.model.schedule, &self.summary)
    }

    /// Whether the players are deterministic, so that the samples can answer few rules.
    pub fn deterministic(&self) -> bool {
        self.model.samples.deterministic()
    }

    pub(super) fn seed(&self) -> Seed {
        Seed::new(self.model.seed).of("forecast")
    }

    /// Warns if the forecast that was made of these samples has failed against real runs.
    pub(super) fn add_failed_verdict(&self, figures: &mut Figures) {
        let verdict = self.summary.figures.validation.as_ref();
        if let Some(verdict) =
            verdict.filter(|found| found.agreement() == Some(Agreement::Disagrees))
        {
            let message = format!(
                "Under {}, as it was run, the forecast disagrees with {} real runs, by {:.3}.",
                self.model.schedule,
                verdict.runs,
                verdict.max_gap.unwrap_or(0.0)
            );
            figures.warn(Warning::new(WarningKind::FailedVerdict, message));
        }
    }

    pub(super) fn error_in_folder(&self, fault: Invalid) -> Error {
        Error::in_file(&self.folder, fault)
    }

    /// Draws and dice are treated as in the experiment.
    pub(super) fn as_sampled(&self, rule: Rule) -> Rule {
        rule.with_half_draws(self.model.half_draws).with_paired_dice(self.model.paired_dice)
    }

    /// The forecast under another schedule, as far as `iterations` or as the experiment went.
    ///
    /// # Errors
    /// If the samples cannot answer one of the rules, or `iterations` is over the limit.
    pub fn what_if(
        &self,
        schedule: Schedule,
        iterations: Option<u64>,
    ) -> Result<(Figures, Vec<Row>)> {
        self.ask(schedule, iterations, None).map_err(|fault| self.error_in_folder(fault))
    }

    /// Like [`what_if`](Self::what_if), as one answer. It also says whether a single run gets to the
    /// `target`, or else to the experiment's own.
    ///
    /// # Errors
    /// As for [`what_if`](Self::what_if), and if the target is outside the measure's range.
    pub fn answer_what_if(
        &self,
        schedule: &Schedule,
        iterations: Option<u64>,
        target: Option<f64>,
    ) -> Result<WhatIfAnswer> {
        let target = target.or(self.summary.figures.passage.map(|passage| passage.value));
        let original_schedule = self.model.schedule.clone();
        let mut answer =
            WhatIfAnswer::new(schedule.to_string(), original_schedule, self.summary.clone());
        (answer.figures, answer.curve) = self
            .ask(schedule.clone(), iterations, target)
            .map_err(|fault| self.error_in_folder(fault))?;
        Ok(answer)
    }

    fn ask(
        &self,
        schedule: Schedule,
        iterations: Option<u64>,
        target: Option<f64>,
    ) -> std::result::Result<(Figures, Vec<Row>), Invalid> {
        let samples = &self.model.samples;
        Invalid::outside("--iterations", iterations.unwrap_or(0), 0..=limits::DURATION)?;
        check_target(target, samples.scale())
            .map_err(|fault| Invalid::new("--target", fault.cause()))?;
        let schedule = schedule.map_rules(|rule| self.as_sampled(rule));
        let times = iterations.map_or_else(
            || self.model.iterations.clone(),
            |end| RunPlan { end, ..RunPlan::default() }.measured(None).times(),
        );
        let forecast = samples.forecast(&schedule, &times, self.seed())?;
        let passage = |target| samples.passage(&schedule, &forecast, target, self.seed());

        let mut figures = Figures::default();
        figures.add_forecast(&forecast, samples.estimator());
        figures.passage = target.map(passage).transpose()?;
        self.add_failed_verdict(&mut figures);
        Ok((figures, forecast.curve.iter().map(Row::from).collect()))
    }
}
