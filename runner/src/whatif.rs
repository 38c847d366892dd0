//! Questions to the samples that a classic forecast has stored. No game is played.

use std::path::{Path, PathBuf};

use m2ical_files::{Error, Result};
use m2ical_montecarlo::classic::Plan;
use m2ical_montecarlo::{Invalid, Rule, Schedule, Seed};
use m2ical_results::parts::ClassicModel;
use m2ical_results::{Figures, Results, Row, Summary};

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
    model: ClassicModel,
    summary: Summary,
}

impl StoredSamples {
    /// Opens a results folder.
    ///
    /// # Errors
    /// If the folder cannot be read, or holds no forecast by the classic estimator.
    pub fn open(folder: &Path) -> Result<Self> {
        let results = Results::open(folder)?;
        let cause = match results.model.map(|model| model.classic) {
            Some(Some(model)) => {
                return Ok(Self { folder: folder.into(), model, summary: results.summary });
            }
            Some(None) => {
                "the lagged estimator samples no duels, so it cannot tell what another rule would do; use Classic"
            }
            None if results.summary.sweep.is_some() => {
                "a sweep stores no samples; run the cell that you want alone, with --set"
            }
            None => "this holds no forecast, and so no samples",
        };
        Err(Error::in_file(folder, cause))
    }

    /// The schedule that was sampled for, and what came of it.
    pub fn original(&self) -> (&str, &Summary) {
        (&self.model.schedule, &self.summary)
    }

    /// The overrides, each `PATH=VALUE`, that give an experiment's climber a fixed schedule.
    pub fn overrides(schedule: &Schedule) -> [String; 2] {
        let ron = |rule: &Rule| {
            let (wins, first, second) = rule.terms();
            let draws = if rule.half_draws() { ", half_draws: true" } else { "" };
            let dice = if rule.paired_dice() { "" } else { ", paired_dice: false" };
            format!("Rule(wins: {wins}, as_first: {first}, as_second: {second}{draws}{dice})")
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

    /// Whether the players are deterministic, so that no rule may repeat a seat.
    pub fn deterministic(&self) -> bool {
        Rule::new(1, 0, 2).is_ok_and(|rule| self.model.samples.can_answer(&rule).is_err())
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
        let ClassicModel { samples, seed, .. } = &self.model;
        let forecast = || {
            Invalid::outside("--iterations", iterations.unwrap_or(0), 0..=limits::DURATION)?;
            schedule.rules().iter().try_for_each(|rule| samples.can_answer(rule))?;
            let times = iterations.map_or_else(
                || self.model.iterations.clone(),
                |end| RunPlan { end, ..RunPlan::default() }.measured(None).times(),
            );
            samples.forecast(
                &schedule.map_rules(|rule| self.as_sampled(rule)),
                &times,
                Seed::new(*seed).of("forecast"),
            )
        };
        let forecast = forecast().map_err(|fault| self.error_in_folder(fault))?;
        let mut figures = Figures::default();
        figures.add_forecast(&forecast, "classic");
        let rows = forecast.curve.iter().map(|point| {
            let mut row = Row::at(point.iteration);
            row.expect(point);
            row
        });
        Ok((figures, rows.collect()))
    }

    /// The best schedule for a budget of `games`. Without `rules` it chooses among one game from
    /// either seat and every majority of 2 to 12 games, as far as the samples can answer them.
    ///
    /// # Errors
    /// If the samples cannot answer one of `rules`, or no plan can be made for the budget.
    pub fn plan(&self, rules: &[Rule], games: u64) -> Result<Plan> {
        let rules: Vec<Rule> = match rules {
            [] => {
                default_rules().filter(|rule| self.model.samples.can_answer(rule).is_ok()).collect()
            }
            given => given.to_vec(),
        };
        let rules: Vec<Rule> = rules.into_iter().map(|rule| self.as_sampled(rule)).collect();
        self.model.samples.plan(&rules, games).map_err(|fault| self.error_in_folder(fault))
    }
}

/// One game from either seat, and every majority of 2 to 12 games with the seats shared equally.
fn default_rules() -> impl Iterator<Item = Rule> {
    let single_games = [Rule::new(1, 0, 1), Rule::new(1, 1, 0)];
    let majorities = (1..=6)
        .flat_map(|pairs| (pairs + 1..=2 * pairs).map(move |wins| Rule::new(wins, pairs, pairs)));
    single_games.into_iter().chain(majorities).flatten()
}
