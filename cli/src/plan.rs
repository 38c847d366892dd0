//! The command `plan`.

use std::path::PathBuf;

use m2ical_files::{parse_count, quoted};
use m2ical_montecarlo::{Invalid, Rule, Schedule, classic};
use m2ical_report::Answer;
use m2ical_runner::results::Figures;
use m2ical_runner::results::folder::COPY;
use m2ical_runner::{Observer, StoredSamples};
use serde_json::{Value, json};

use crate::results::open_results;
use crate::session::{Done, Session, pretty, table};

/// The real runs that the printed command checks a plan with.
const CHECKING_RUNS: u32 = 100;

#[derive(clap::Args)]
pub(crate) struct Plan {
    /// The results folder of a classic or a drift forecast
    dir: PathBuf,
    /// The budget of one run
    #[arg(long, value_name = "N", value_parser = parse_count)]
    games: u64,
    /// The rules to choose from, with commas between [default: one game, every majority of 2 to 12, and the pilots' rules]
    #[arg(long, value_parser = parse_rules)]
    rules: Vec<Rules>,
}

/// One argument's rules. Clap would also split at the commas inside `sprt(0,5)`.
#[derive(Clone)]
struct Rules(Vec<Rule>);

fn parse_rules(text: &str) -> Result<Rules, Invalid> {
    Rule::parse_list(text).map(Rules)
}

impl Plan {
    pub(crate) fn run(self, session: &Session) -> Done {
        let samples = open_results(session, &self.dir, StoredSamples::open)?;
        let rules: Vec<Rule> = self.rules.iter().flat_map(|Rules(rules)| rules).copied().collect();
        let plan = session.job().install(|| samples.plan(&rules, self.games))?;
        if samples.deterministic() && rules.is_empty() {
            session.note(
                "the players are deterministic, so only rules with at most one game from each \
                 seat were tried, or those that pilots ran under",
            );
        }
        let doubts = samples.doubts(&plan);
        let lines = Answer::caution(&doubts).into_iter().chain(self.lines(&plan));
        session.result(|| pretty(self.json(&plan, &doubts)), lines)?;
        doubts.warnings.iter().for_each(|warning| session.warn(warning));
        Ok(())
    }

    fn lines(&self, plan: &classic::Plan) -> Vec<String> {
        let [low, high] = plan.interval;
        let mut lines = vec![format!(
            "With {} games, this schedule is expected to reach {:.3} ({low:.3} to {high:.3}) in \
             about {} iterations:",
            self.games, plan.strength, plan.iterations
        )];
        let stages: Vec<_> = stages(&plan.schedule)
            .map(|(after, rule)| vec![format!("  after iteration {after}"), rule.to_string()])
            .collect();
        lines.extend(table(&stages));

        let (single, alone) = plan.single_rules[0];
        let ties = match &names(&plan.tied)[..] {
            [] if plan.single_rules.len() == 1 => String::new(),
            [] => " Every other is clearly worse.".into(),
            tied => format!(" The samples cannot tell it from {}.", tied.join(", ")),
        };
        lines.push(format!("The best single rule is {single}, at {alone:.3}.{ties}"));
        lines.push(
            "To use the schedule, add its two options to `m2ical run`. To check it on real runs:"
                .into(),
        );
        lines.push(format!("  {}", self.check_command(plan).join(" \\\n    ")));
        lines
    }

    /// The parts of a command, for a shell, that makes real runs under the `plan`.
    fn check_command(&self, plan: &classic::Plan) -> Vec<String> {
        // A budget of games would not end a run that plays none.
        let budget = match plan.schedule.rules().iter().any(|rule| rule.games() == 0) {
            true => format!("iterations: {}", plan.iterations),
            false => format!("games: {}", self.games),
        };
        let task = format!("task=Train({budget}, runs: {CHECKING_RUNS})");
        let assignments = StoredSamples::overrides(&plan.schedule).into_iter().chain([task]);
        // So that a name which starts with a dash is no flag.
        let here = if self.dir.to_string_lossy().starts_with('-') { "." } else { "" };
        let file = PathBuf::from(here).join(&self.dir).join(COPY);

        let mut parts = vec![format!("m2ical run {}", quoted(&file.to_string_lossy()))];
        parts.extend(assignments.map(|assignment| format!("--set {}", quoted(&assignment))));
        parts
    }

    fn json(&self, plan: &classic::Plan, doubts: &Figures) -> Value {
        let stages: Vec<_> = stages(&plan.schedule)
            .map(|(after, rule)| json!({ "after": after, "rule": rule.to_string() }))
            .collect();
        let single_rules: Vec<_> = plan
            .single_rules
            .iter()
            .map(|(rule, strength)| json!({ "rule": rule.to_string(), "strength": strength }))
            .collect();
        json!({
            "games": self.games,
            "strength": plan.strength,
            "interval": plan.interval,
            "iterations": plan.iterations,
            "schedule": plan.schedule.to_string(),
            "stages": stages,
            "single_rules": single_rules,
            "tied": names(&plan.tied),
            "set": StoredSamples::overrides(&plan.schedule),
            "check": self.check_command(plan).join(" "),
            "warnings": doubts.warnings,
            "warning_kinds": doubts.warning_kinds,
        })
    }
}

fn names(rules: &[Rule]) -> Vec<String> {
    rules.iter().map(Rule::to_string).collect()
}

/// Each rule of a schedule, with the iteration after which it applies.
fn stages(schedule: &Schedule) -> impl Iterator<Item = (u64, &Rule)> {
    let switches = schedule.switches().unwrap_or_default().iter().copied();
    std::iter::once(0).chain(switches).zip(schedule.rules())
}
