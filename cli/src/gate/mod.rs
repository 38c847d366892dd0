//! The `gate` command, which weighs match rules without playing a game.

mod premises;
mod running;

use std::path::PathBuf;

use m2ical_files::parse_count;
use m2ical_montecarlo::gate::{self, Assessment};
use m2ical_montecarlo::{Invalid, Rule};
use m2ical_report::Gates;
use m2ical_runner::{Error, Observer};
use serde_json::{Value, json};

use crate::results::{check_report_folder, write_report};
use crate::session::{Done, Session, pretty, table};
use premises::Premises;

/// The rules that are shown when none is asked for.
const USUAL_RULES: &str = "55/100,220/400,sprt(0,5),sprt(0,20)";

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("source").required(true).args(["mean", "history", "pairs"])))]
pub(crate) struct Gate {
    /// The challengers' mean lead over the incumbent
    #[arg(long, value_name = "ELO", allow_hyphen_values = true, requires = "sd")]
    mean: Option<f64>,
    /// The standard deviation of their leads
    #[arg(long, value_name = "ELO", allow_hyphen_values = true, conflicts_with_all = ["history", "pairs"])]
    sd: Option<f64>,
    /// Past tests, failed ones too: a CSV with games, elo and error; wins, draws and losses; or
    /// pairs0, pairs05, pairs1, pairs15 and pairs2
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    /// The share of games that are drawn, from 0 to 1 [default: 0, or as in the history]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    draws: Option<f64>,
    /// What it takes to make a candidate, in games [default: 0]
    #[arg(long, value_name = "GAMES", allow_hyphen_values = true, value_parser = cost)]
    cost: Option<f64>,
    /// A rule, such as 220/400, 'sprt(0,5)', 'nsprt(0,2,alpha=0.1,beta=0.1,max=50000)',
    /// '6/10 then 55/100' or always; it may be repeated
    #[arg(long, value_name = "RULE")]
    rule: Vec<String>,
    /// Search for the rule that gains most Elo for its games
    #[arg(long)]
    best: bool,
    /// With --best, the largest share of passed challengers that may be weaker
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, requires = "best")]
    max_regressions: Option<f64>,
    /// Write a report into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Say where a running test stands, from its pairs with 0, ½, 1, 1½ and 2 points
    #[arg(long, value_name = "A,B,C,D,E", allow_hyphen_values = true, value_parser = running::pairs)]
    #[arg(requires = "rule", conflicts_with_all = ["draws", "cost", "best", "out"])]
    pairs: Option<[u64; 5]>,
}

/// A count such as `10k`, or else any number.
fn cost(text: &str) -> Result<f64, String> {
    parse_count(text).map(|games| games as f64).or_else(|cause| text.parse().map_err(|_| cause))
}

/// Blames the flag that has the setting's name.
fn bad_flag(fault: Invalid) -> Error {
    Error::Input(format!("--{fault}"))
}

impl Gate {
    pub(crate) fn run(self, session: &Session) -> Done {
        let rules = self.rules()?;
        if let Some(pairs) = self.pairs {
            return running::show(session, &rules, pairs);
        }
        let premises = match &self.history {
            Some(path) => Premises::of_history(session, path, self.draws)?,
            None => Premises::normal(self.mean.unwrap_or(0.0), self.sd.unwrap_or(0.0), self.draws)?,
        };
        let cost = self.cost.unwrap_or(0.0);
        let sentences = premises.sentences(cost);
        let gate = gate::Gate::new(premises.challengers, premises.draws, cost).map_err(bad_flag)?;
        let search = (self.best || self.out.is_some())
            .then(|| gate.search(self.max_regressions.unwrap_or(1.0), &rules))
            .transpose()
            .map_err(bad_flag)?;
        if self.best && self.cost.is_none() {
            session.note(
                "candidates are taken to be free, which favours short matches; give --cost, and \
                 perhaps --max-regressions",
            );
        }
        let found = Gates {
            rules: rules.iter().map(|&rule| gate.assess(rule)).collect(),
            search: search.clone().filter(|_| self.best),
            most_regressions: self.max_regressions,
            premises: sentences,
            warnings: premises.warnings,
        };

        let mut lines = Vec::new();
        let rows = found.rows();
        if !rows.is_empty() {
            lines.push(String::new());
            lines.extend(table(&[vec![Gates::HEADER.map(String::from).into()], rows].concat()));
        }
        if let Some((folder, search)) = self.out.as_ref().zip(search.as_ref()) {
            check_report_folder(folder)?;
            lines.extend(write_report(session, &found.draw(&gate, search), folder)?);
        }
        let json = || {
            let best = found.search.as_ref().and_then(|search| search.best);
            pretty(json!({
                "rules": found.rules.iter().map(to_json).collect::<Vec<_>>(),
                "best": best.as_ref().map(to_json),
                "draws": premises.draws,
                "cost": cost,
                "warnings": found.warnings,
            }))
        };
        session.answer(found.answer(), json, lines)
    }

    fn rules(&self) -> Result<Vec<Rule>, Error> {
        let usual = (self.rule.is_empty() && !self.best).then_some(USUAL_RULES);
        let mut rules = Vec::new();
        for text in self.rule.iter().map(String::as_str).chain(usual) {
            let list = Rule::parse_list(text);
            rules.extend(
                list.map_err(|fault| Error::Input(format!("--rule {text}: {}", cause(&fault))))?,
            );
        }
        Ok(rules)
    }
}

/// What is wrong with a rule, naming the part only where the cause does not.
pub(crate) fn cause(fault: &Invalid) -> String {
    match fault.setting() {
        "rule" | "bounds" | "wins" | "as_second" => fault.cause().into(),
        _ => fault.to_string(),
    }
}

fn to_json(found: &Assessment) -> Value {
    json!({
        "rule": found.rule.to_string(),
        "pass_rate": found.pass_rate,
        "games": found.games,
        "elo_per_candidate": found.elo_per_candidate,
        "elo_per_million_games": found.elo_per_million_games,
        "regressions": found.regressions,
        "elo_of_passed": found.elo_of_passed,
        "flattery": found.flattery,
    })
}
