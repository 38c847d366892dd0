//! Match rules as gates, and where a running test stands.

use m2ical_montecarlo::gate::Assessment;
use serde::Serialize;

use crate::warning::Warnings;

/// What some match rules gain and cost.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GateAnswer {
    /// The rules that were asked about.
    pub rules: Vec<AssessedRule>,
    /// Of those, the index of the one that gains most for its games; `None` if none gains.
    pub leader: Option<usize>,
    /// Whether the best of all rules was searched for.
    pub searched: bool,
    /// That rule; `None` also if none gains anything.
    pub best: Option<AssessedRule>,
    /// The search's cap on the share of regressions.
    pub max_regressions: Option<f64>,
    /// What the challengers were taken to be.
    pub challengers: Premise,
    /// The share of games that count as drawn.
    pub draws: f64,
    /// What it takes to make a candidate, in games.
    pub cost: f64,
    /// The curves for a report, if they were asked for. They are not in the JSON.
    #[serde(skip)]
    pub plots: Option<GatePlots>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

impl GateAnswer {
    /// The best rule, and then the others that were asked about.
    pub fn all_rules(&self) -> impl Iterator<Item = &AssessedRule> {
        let others = self.rules.iter().filter(|rule| Some(*rule) != self.best.as_ref());
        self.best.iter().chain(others)
    }
}

/// The distribution of challengers' leads over the incumbent.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Premise {
    /// It was given as normal.
    Normal {
        /// In Elo.
        mean: f64,
        /// In Elo.
        sd: f64,
    },
    /// It was fitted to a history.
    Fitted {
        /// The number of past tests.
        tests: usize,
        /// Their mean length.
        games: f64,
        /// How many passed, if the history has verdicts.
        passed: Option<usize>,
    },
}

impl Default for Premise {
    fn default() -> Self {
        Self::Normal { mean: 0.0, sd: 0.0 }
    }
}

/// What a rule does, on average over the challengers.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AssessedRule {
    /// The rule, as it is written.
    pub rule: String,
    /// The share of challengers that pass.
    pub pass_rate: f64,
    /// The games of a match.
    pub games: f64,
    /// The Elo gained for each candidate, passed or not.
    pub elo_per_candidate: f64,
    /// Likewise for a million games, the candidates' cost included; `None` if nothing is spent.
    pub elo_per_million_games: Option<f64>,
    /// The share of those passed that are weaker than the incumbent. This and the next two are
    /// `None` if fewer than one in a million pass.
    pub regressions: Option<f64>,
    /// The true lead of those passed.
    pub elo_of_passed: Option<f64>,
    /// How far their own matches overstate that lead; `None` if they play none.
    pub flattery: Option<f64>,
}

impl From<&Assessment> for AssessedRule {
    fn from(found: &Assessment) -> Self {
        Self {
            rule: found.rule.to_string(),
            pass_rate: found.pass_rate,
            games: found.games,
            elo_per_candidate: found.elo_per_candidate,
            elo_per_million_games: found.elo_per_million_games,
            regressions: found.regressions,
            elo_of_passed: found.elo_of_passed,
            flattery: found.flattery,
        }
    }
}

/// The curves of a report on gates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GatePlots {
    /// One for each of the first of [`GateAnswer::all_rules`].
    pub passing: Vec<PassingCurve>,
    /// The best counts of wins, from short to long. Each gains more than the one before.
    pub counts: Vec<AssessedRule>,
    /// The best sequential tests, likewise.
    pub tests: Vec<AssessedRule>,
}

/// A rule's operating characteristic.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PassingCurve {
    /// The rule.
    pub rule: String,
    /// A true lead in Elo, and the chance of passing with it.
    pub points: Vec<(f64, f64)>,
}

/// Where a running sequential test stands.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TestAnswer {
    /// The test, as it is written.
    pub rule: String,
    /// Whose results these are, if they have names.
    pub challenger: Option<String>,
    /// Its opponent.
    pub incumbent: Option<String>,
    /// The games so far.
    pub games: u64,
    /// The pairs in which the challenger had 0, ½, 1, 1½ and 2 points; `None` if the results are not
    /// in pairs, and were tested game by game.
    pub pairs: Option<[u64; 5]>,
    /// The challenger's lead. This and the next two are `None` before the first game.
    pub elo: Option<f64>,
    /// Its 95% interval, which does not allow for when the test was stopped.
    pub interval: Option<[f64; 2]>,
    /// The chance that the true lead is above 0: the likelihood of superiority.
    pub chance_stronger: Option<f64>,
    /// The log-likelihood ratio of the upper bound to the lower.
    pub llr: f64,
    /// The ratios at which the test fails, and passes.
    pub thresholds: [f64; 2],
    /// Its verdict so far.
    pub state: TestState,
    /// Its cap on games, if it failed by reaching that undecided.
    pub capped_at: Option<u64>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    #[serde(flatten)]
    pub warnings: Warnings,
}

/// A sequential test's verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TestState {
    /// The challenger is accepted.
    Passed,
    /// It is rejected.
    Failed,
    /// The test goes on.
    #[default]
    Undecided,
}
