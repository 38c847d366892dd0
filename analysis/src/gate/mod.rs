//! Match rules as gates: what each gains and costs, without playing a game.

mod plots;
mod premises;
mod rules;
mod running;

use std::path::Path;

use m2ical_files::Spelling;
use m2ical_input::{History, MatchResults, TestRecord};
use m2ical_montecarlo::gate::{self, Assessment};
use m2ical_montecarlo::{Invalid, Rule};
use m2ical_results::answers::{AssessedRule, GateAnswer};

use crate::error::{Error, ErrorKind};
use premises::Premises;
pub use running::RunningTest;

/// The rules that are weighed when none is asked for.
const USUAL_RULES: &str = "55/100,220/400,sprt(0,5),sprt(0,20)";

/// Weighs match rules for challengers of known Elo, or by past tests.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Gate {
    /// Rules such as `220/400`, `sprt(0,5)`, `6/10 then 55/100` or `always`, or lists of them with
    /// commas between. With none, and without `best`, four usual ones are weighed.
    pub rule: Vec<String>,
    /// The share of games that are drawn; by default 0, or as in the history.
    pub draws: Option<f64>,
    /// What it takes to make a candidate, in games; by default 0.
    pub cost: Option<f64>,
    /// Search for the rule that gains most Elo for its games.
    pub best: bool,
    /// In that search, the largest share of passed challengers that may be weaker.
    pub max_regressions: Option<f64>,
    /// Also work out the curves that a report draws, which takes a search.
    pub plots: bool,
    /// How notes and errors write these options.
    pub spelling: Spelling,
}

impl Gate {
    /// For challengers whose leads over the incumbent are normal, with this `mean` and `sd` in Elo.
    ///
    /// # Errors
    /// If a rule cannot be read, or a number is out of range.
    pub fn of_normal(&self, mean: f64, sd: f64) -> Result<GateAnswer, Error> {
        let rules = self.rules()?;
        let premises = Premises::normal(mean, sd).map_err(|fault| self.blame(&fault))?;
        self.weigh(&rules, premises)
    }

    /// For challengers like those of a table of past tests, which must include the failed ones.
    ///
    /// # Errors
    /// As for [`of_normal`](Self::of_normal), and if the file is no history of 10 tests or more.
    pub fn of_file(&self, history: impl AsRef<Path>) -> Result<GateAnswer, Error> {
        let rules = self.rules()?;
        let path = history.as_ref();
        let history = History::read(path).map_err(|error| self.explain(error, path))?;
        self.weigh(&rules, Premises::fitted(&history, Some(path))?)
    }

    /// Likewise, of past `tests` in memory.
    ///
    /// # Errors
    /// As for [`of_file`](Self::of_file).
    pub fn of_tests(&self, tests: &[TestRecord]) -> Result<GateAnswer, Error> {
        let rules = self.rules()?;
        let history = History::of_records(tests).map_err(bad_history)?;
        self.weigh(&rules, Premises::fitted(&history, None)?)
    }

    fn rules(&self) -> Result<Vec<Rule>, Error> {
        let usual = (self.rule.is_empty() && !self.best).then_some(USUAL_RULES);
        rules::parse(self.rule.iter().map(String::as_str).chain(usual), self.spelling)
    }

    /// Why the file at `path` is no history. A pipe cannot be read again, to see what else it is.
    fn explain(&self, error: m2ical_files::Error, path: &Path) -> Error {
        let error = bad_history(error);
        let holds_games =
            || MatchResults::read(&[path]).is_ok_and(|games| games.has_recorded_seats);
        match path.is_file() && holds_games() {
            true => error.advising(format!(
                "for where one test stands, give {}",
                self.spelling.of("results")
            )),
            false => error,
        }
    }

    fn blame(&self, fault: &Invalid) -> Error {
        Error::setting(fault, self.spelling)
    }

    fn weigh(&self, rules: &[Rule], premises: Premises) -> Result<GateAnswer, Error> {
        let mut answer = GateAnswer::default();
        answer.challengers = premises.description;
        answer.draws = self.draws.unwrap_or(premises.draws);
        answer.cost = self.cost.unwrap_or(0.0);
        answer.warnings = premises.warnings;
        answer.notes = premises.notes;

        let blame = |fault: Invalid| self.blame(&fault).noting(&answer.notes);
        let gate =
            gate::Gate::new(premises.challengers, answer.draws, answer.cost).map_err(blame)?;
        let search = (self.best || self.plots)
            .then(|| gate.search(self.max_regressions.unwrap_or(1.0), rules))
            .transpose()
            .map_err(blame)?;
        let best = search.as_ref().and_then(|search| search.best).filter(|_| self.best);
        let assessed: Vec<Assessment> = rules.iter().map(|&rule| gate.assess(rule)).collect();

        answer.rules = assessed.iter().map(AssessedRule::from).collect();
        answer.leader = leader(&assessed);
        answer.searched = self.best;
        answer.best = best.as_ref().map(AssessedRule::from);
        answer.max_regressions = self.max_regressions;
        if let Some(search) = search.filter(|_| self.plots) {
            let others = assessed.iter().filter(|found| Some(**found) != best);
            let shown = best.iter().chain(others).map(|found| found.rule);
            answer.plots = Some(plots::of(&gate, &search, shown));
        }
        if self.best && self.cost.is_none() {
            answer.notes.push(format!(
                "candidates are taken to be free, which favours short matches; give {}, and \
                 perhaps {}",
                self.spelling.of("cost"),
                self.spelling.of("max_regressions")
            ));
        }
        Ok(answer)
    }
}

fn bad_history(error: m2ical_files::Error) -> Error {
    Error::new(ErrorKind::Data, "history", error)
}

/// The index of the rule that gains most for its games. A gain for nothing is better than any other.
fn leader(rules: &[Assessment]) -> Option<usize> {
    let rate = |found: &Assessment| {
        found.elo_per_million_games.unwrap_or(f64::INFINITY.copysign(found.elo_per_candidate))
    };
    let leader = (0..rules.len()).max_by(|&a, &b| rate(&rules[a]).total_cmp(&rate(&rules[b])));
    leader.filter(|&index| rules[index].elo_per_candidate > 0.0)
}
