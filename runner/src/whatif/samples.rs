//! The stored samples, and their forecast under another schedule.

use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result};
use m2ical_montecarlo::{Invalid, Rule, Schedule, Seed, classic, drift};
use m2ical_results::answers::WhatIfAnswer;
use m2ical_results::parts::StoredModel;
use m2ical_results::{Agreement, Figures, Results, Row, Summary, Warning, WarningKind};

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

/// Of either estimator that can answer for another rule.
#[derive(Clone, Debug)]
pub(super) enum Samples {
    Classic(classic::Samples),
    Drift(drift::Samples),
}

impl Samples {
    pub(super) fn can_answer(&self, rule: &Rule) -> std::result::Result<(), Invalid> {
        match self {
            Self::Classic(samples) => samples.can_answer(rule),
            Self::Drift(samples) => samples.can_answer(rule),
        }
    }
}

impl StoredSamples {
    /// Opens a results folder.
    ///
    /// # Errors
    /// If the folder cannot be read, or holds no forecast by the classic or the drift estimator.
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
            classic.or(model.drift.map(|stored| stored.map(Samples::Drift)))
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
        match &self.model.samples {
            Samples::Classic(samples) => {
                Rule::new(1, 0, 2).is_ok_and(|rule| samples.can_answer(&rule).is_err())
            }
            Samples::Drift(samples) => samples.deterministic(),
        }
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
        let samples = &self.model.samples;
        let schedule = schedule.map_rules(|rule| self.as_sampled(rule));
        let forecast = || {
            Invalid::outside("--iterations", iterations.unwrap_or(0), 0..=limits::DURATION)?;
            schedule.rules().iter().try_for_each(|rule| samples.can_answer(rule))?;
            let times = iterations.map_or_else(
                || self.model.iterations.clone(),
                |end| RunPlan { end, ..RunPlan::default() }.measured(None).times(),
            );
            match samples {
                Samples::Classic(samples) => samples.forecast(&schedule, &times, self.seed()),
                Samples::Drift(samples) => samples.forecast(&schedule, &times, self.seed()),
            }
        };
        let forecast = forecast().map_err(|fault| self.error_in_folder(fault))?;
        let mut figures = Figures::default();
        let estimator = match samples {
            Samples::Classic(_) => "classic",
            Samples::Drift(_) => "drift",
        };
        figures.add_forecast(&forecast, estimator);
        self.add_failed_verdict(&mut figures);
        Ok((figures, forecast.curve.iter().map(Row::from).collect()))
    }

    /// Like [`what_if`](Self::what_if), as one answer.
    ///
    /// # Errors
    /// As for [`what_if`](Self::what_if).
    pub fn answer_what_if(
        &self,
        schedule: &Schedule,
        iterations: Option<u64>,
    ) -> Result<WhatIfAnswer> {
        let original_schedule = self.model.schedule.clone();
        let mut answer =
            WhatIfAnswer::new(schedule.to_string(), original_schedule, self.summary.clone());
        (answer.figures, answer.curve) = self.what_if(schedule.clone(), iterations)?;
        Ok(answer)
    }
}
