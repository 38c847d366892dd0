//! The best schedule of match rules for a budget of games.

use std::path::PathBuf;

use m2ical_files::{Result, quoted};
use m2ical_montecarlo::classic::Plan;
use m2ical_montecarlo::{Rule, Schedule};
use m2ical_results::answers::{PlanAnswer, PlannedStage, SingleRule};
use m2ical_results::folder::COPY;
use m2ical_results::{Figures, Warning};

use super::kinds::Samples;
use super::samples::StoredSamples;

/// The real runs that the answer's command checks a plan with.
const CHECKING_RUNS: u32 = 100;

impl StoredSamples {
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
        let plan = self.model.samples.plan(&rules, games, self.seed());
        plan.map_err(|fault| self.error_in_folder(fault))
    }

    /// Like [`plan`](Self::plan), as one answer with its warnings and the way to check it.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan).
    pub fn answer_plan(&self, rules: &[Rule], games: u64) -> Result<PlanAnswer> {
        let plan = self.plan(rules, games)?;
        let doubts = self.doubts(&plan);
        let single_rule =
            |&(rule, strength): &(Rule, f64)| SingleRule { rule: rule.to_string(), strength };

        let mut answer = PlanAnswer::default();
        answer.games = games;
        answer.strength = plan.strength;
        answer.interval = plan.interval;
        answer.iterations = plan.iterations;
        answer.schedule = plan.schedule.to_string();
        answer.stages = stages(&plan.schedule);
        answer.single_rules = plan.single_rules.iter().map(single_rule).collect();
        answer.tied = plan.tied.iter().map(Rule::to_string).collect();
        answer.set = Self::overrides(&plan.schedule).into();
        answer.check = self.check_command(&plan, games);
        answer.distrust = doubts.distrust();
        answer.warnings = doubts.typed_warnings();
        if self.deterministic() && rules.is_empty() {
            let note = "the players are deterministic, so only rules with at most one game from \
                        each seat were tried, or those that pilots ran under";
            answer.notes.push(note.into());
        }
        Ok(answer)
    }

    /// Every reason to doubt a `plan` from these samples, as the warnings of some figures.
    fn doubts(&self, plan: &Plan) -> Figures {
        let mut figures = Figures::default();
        // A drift forecast's warnings are about its own rule, and the others' about the samples.
        if let Samples::Classic(_) | Samples::Rated(_) = self.model.samples {
            figures.warnings.clone_from(&self.summary.figures.warnings);
            figures.warning_kinds.clone_from(&self.summary.figures.warning_kinds);
        }
        for warning in plan.warnings.iter().map(Warning::from) {
            if !figures.warnings.contains(&warning.message) {
                figures.warn(warning);
            }
        }
        self.add_failed_verdict(&mut figures);
        figures
    }

    /// The parts of a command, for a shell, that makes real runs under the `plan`.
    fn check_command(&self, plan: &Plan, games: u64) -> Vec<String> {
        // A budget of games would not end a run that plays none.
        let budget = match plan.schedule.rules().iter().any(|rule| rule.games() == 0) {
            true => format!("iterations: {}", plan.iterations),
            false => format!("games: {games}"),
        };
        let task = format!("task=Train({budget}, runs: {CHECKING_RUNS})");
        let assignments = Self::overrides(&plan.schedule).into_iter().chain([task]);
        // So that a name which starts with a dash is no flag.
        let here = if self.folder.to_string_lossy().starts_with('-') { "." } else { "" };
        let file = PathBuf::from(here).join(&self.folder).join(COPY);

        let mut parts = vec![format!("m2ical run {}", quoted(&file.to_string_lossy()))];
        parts.extend(assignments.map(|assignment| format!("--set {}", quoted(&assignment))));
        parts
    }

    fn usual_rules(&self) -> Vec<Rule> {
        let mut rules = match &self.model.samples {
            Samples::Classic(_) | Samples::Rated(_) => Vec::new(),
            Samples::Drift(samples) if samples.deterministic() => return samples.rules(),
            Samples::Drift(samples) => samples.rules(),
        };
        let deterministic = self.deterministic();
        let tells_more = |rule: &Rule| {
            let (_, as_first, as_second) = rule.terms();
            !deterministic || as_first.max(as_second) <= 1
        };
        for rule in short_rules().filter(tells_more).map(|rule| self.as_sampled(rule)) {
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

fn stages(schedule: &Schedule) -> Vec<PlannedStage> {
    let switches = schedule.switches().unwrap_or_default().iter().copied();
    let stages = std::iter::once(0).chain(switches).zip(schedule.rules());
    stages.map(|(after, rule)| PlannedStage { after, rule: rule.to_string() }).collect()
}
