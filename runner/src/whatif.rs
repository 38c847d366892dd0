//! Questions to the samples that a classic or a drift forecast has stored. No game is played.

use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result};
use m2ical_montecarlo::classic::Plan;
use m2ical_montecarlo::{Invalid, Rule, Schedule, Seed, classic, drift};
use m2ical_results::parts::{Distrust, StoredModel};
use m2ical_results::{Agreement, Figures, Results, Row, Summary};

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
    folder: PathBuf,
    model: StoredModel<Samples>,
    summary: Summary,
}

/// Of either estimator that can answer for another rule.
#[derive(Clone, Debug)]
enum Samples {
    Classic(classic::Samples),
    Drift(drift::Samples),
}

impl Samples {
    fn can_answer(&self, rule: &Rule) -> std::result::Result<(), Invalid> {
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

    /// The overrides, each `PATH=VALUE`, that give an experiment's climber a fixed schedule.
    pub fn overrides(schedule: &Schedule) -> [String; 2] {
        let ron = |rule: &Rule| {
            let (wins, first, second) = rule.terms();
            let terms = match rule.is_count() {
                true => format!("wins: {wins}, as_first: {first}, as_second: {second}"),
                false => format!("text: \"{rule}\""),
            };
            let draws = if rule.half_draws() { ", half_draws: true" } else { "" };
            let dice = if rule.paired_dice() { "" } else { ", paired_dice: false" };
            format!("Rule({terms}{draws}{dice})")
        };
        let later = schedule.switches().unwrap_or_default().iter().zip(&schedule.rules()[1..]);
        let stages: Vec<String> = later
            .map(|(after, rule)| format!("Stage(after: {after}, rule: {})", ron(rule)))
            .collect();
        [
            format!("learner.rule={}", ron(&schedule.rules()[0])),
            format!("learner.schedule=Fixed(stages: [{}])", stages.join(", ")),
        ]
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

    fn seed(&self) -> Seed {
        Seed::new(self.model.seed).of("forecast")
    }

    /// Warns if the forecast that was made of these samples has failed against real runs.
    fn add_failed_verdict(&self, figures: &mut Figures) {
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
            figures.warn(Distrust::FailedVerdict.kind(), message);
        }
    }

    /// Every reason to doubt a `plan` from these samples, as the warnings of some figures.
    #[doc(hidden)]
    pub fn doubts(&self, plan: &Plan) -> Figures {
        let mut figures = Figures::default();
        // A drift forecast's warnings are about its own rule, and a classic one's about the samples.
        if let Samples::Classic(_) = self.model.samples {
            figures.warnings.clone_from(&self.summary.figures.warnings);
            figures.warning_kinds.clone_from(&self.summary.figures.warning_kinds);
        }
        plan.warnings.iter().for_each(|warning| figures.warn(warning.kind(), warning));
        self.add_failed_verdict(&mut figures);
        figures
    }

    fn error_in_folder(&self, fault: Invalid) -> Error {
        Error::in_file(&self.folder, fault)
    }

    /// Draws and dice are treated as in the experiment.
    fn as_sampled(&self, rule: Rule) -> Rule {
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
        let rows = forecast.curve.iter().map(|point| {
            let mut row = Row::at(point.iteration);
            row.expect(point);
            row
        });
        Ok((figures, rows.collect()))
    }

    /// The best schedule for a budget of `games`. Without `rules` it chooses among one game from
    /// either seat, every majority of 2 to 12 games and any rule that pilots ran under, as far as the
    /// samples can answer them.
    ///
    /// # Errors
    /// If the samples cannot answer one of `rules`, or no plan can be made for the budget.
    pub fn plan(&self, rules: &[Rule], games: u64) -> Result<Plan> {
        let rules = match rules {
            [] => self.usual_rules(),
            given => given.iter().map(|&rule| self.as_sampled(rule)).collect(),
        };
        let plan = match &self.model.samples {
            Samples::Classic(samples) => samples.plan(&rules, games),
            Samples::Drift(samples) => samples.plan(&rules, games, self.seed()),
        };
        plan.map_err(|fault| self.error_in_folder(fault))
    }

    fn usual_rules(&self) -> Vec<Rule> {
        let mut rules = match &self.model.samples {
            Samples::Classic(_) => Vec::new(),
            Samples::Drift(samples) if samples.deterministic() => return samples.rules(),
            Samples::Drift(samples) => samples.rules(),
        };
        for rule in short_rules().map(|rule| self.as_sampled(rule)) {
            if !rules.contains(&rule) && self.model.samples.can_answer(&rule).is_ok() {
                rules.push(rule);
            }
        }
        rules
    }
}

/// One game from either seat, and every majority of 2 to 12 games with the seats shared equally.
fn short_rules() -> impl Iterator<Item = Rule> {
    let single_games = [Rule::new(1, 0, 1), Rule::new(1, 1, 0)];
    let majorities = (1..=6)
        .flat_map(|pairs| (pairs + 1..=2 * pairs).map(move |wins| Rule::new(wins, pairs, pairs)));
    single_games.into_iter().chain(majorities).flatten()
}
