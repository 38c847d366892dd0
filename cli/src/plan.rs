//! The command `plan`.

use std::path::PathBuf;

use m2ical_files::parse_count;
use m2ical_montecarlo::{Invalid, Rule};
use m2ical_report::Text;
use m2ical_runner::StoredSamples;

use crate::results::open_results;
use crate::session::{Done, Session};

#[derive(clap::Args)]
pub(crate) struct Plan {
    /// The results folder of a classic, drift or rated forecast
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
        let answer = session.job().install(|| samples.answer_plan(&rules, self.games))?;
        session.notes(&answer.notes);
        session.answer(&answer, Text::from(&answer))
    }
}
