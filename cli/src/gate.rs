//! The `gate` command, which weighs match rules without playing a game.

use std::path::PathBuf;

use m2ical_analysis::{RunningTest, Spelling};
use m2ical_files::parse_count;
use m2ical_report::{Text, check_folder, draw_gate};

use crate::rate::ResultColumns;
use crate::results::write_report;
use crate::session::{Done, Session};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("source").required(true).args(["mean", "history", "pairs", "results"])))]
#[command(group(clap::ArgGroup::new("column").multiple(true).args(["first", "second", "score"]).conflicts_with_all(["mean", "history", "pairs"])))]
pub(crate) struct Gate {
    /// The challengers' mean lead over the incumbent
    #[arg(long, value_name = "ELO", allow_hyphen_values = true, requires = "sd")]
    mean: Option<f64>,
    /// The standard deviation of their leads
    #[arg(long, value_name = "ELO", allow_hyphen_values = true, conflicts_with_all = ["history", "pairs", "results"])]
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
    /// '6/10 then 55/100' or always; it may be repeated. nsprt, in normalised Elo, is the default
    /// test of fishtest and fastchess; sprt is in logistic Elo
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
    #[arg(long, value_name = "A,B,C,D,E", allow_hyphen_values = true, value_parser = pairs)]
    #[arg(requires = "rule", conflicts_with_all = ["draws", "cost", "best", "out"])]
    pairs: Option<[u64; 5]>,
    /// Say where a running test stands, from its PGN or any results that rate reads; games are
    /// paired by their round and opening
    #[arg(long, value_name = "FILE", num_args = 1..)]
    #[arg(requires = "rule", conflicts_with_all = ["draws", "cost", "best", "out"])]
    results: Vec<PathBuf>,
    /// With --results, the player on test [default: the first seat of the first game]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["mean", "history", "pairs"])]
    challenger: Option<String>,
    #[command(flatten)]
    columns: ResultColumns,
}

/// A count such as `10k`, or else any number.
fn cost(text: &str) -> Result<f64, String> {
    parse_count(text).map(|games| games as f64).or_else(|cause| text.parse().map_err(|_| cause))
}

/// Five counts, perhaps in the brackets that test frameworks print.
fn pairs(text: &str) -> Result<[u64; 5], String> {
    let count = |text: &str| match text.trim() {
        negative if negative.starts_with('-') => {
            Err(format!("a count cannot be negative, as {negative} is"))
        }
        text => parse_count(text),
    };
    let counts = text.trim().trim_matches(['[', ']']).split(',').map(count);
    counts.collect::<Result<Vec<_>, _>>()?.try_into().map_err(|counts: Vec<_>| {
        format!("give 5 counts, of the pairs with 0, ½, 1, 1½ and 2 points, not {}", counts.len())
    })
}

impl Gate {
    pub(crate) fn run(self, session: &Session) -> Done {
        if self.pairs.is_some() || !self.results.is_empty() {
            let mut question = RunningTest::new(self.rule.join(","));
            question.challenger = self.challenger;
            question.first = self.columns.first;
            question.second = self.columns.second;
            question.score = self.columns.score;
            question.spelling = Spelling::Flags;
            let answer = match self.pairs {
                Some(pairs) => question.of_pairs(pairs),
                None => question.of_files(&self.results),
            };
            let answer = answer.map_err(|error| session.explain(error))?;
            session.notes(&answer.notes);
            return session.answer(&answer, Text::from(&answer));
        }
        self.out.as_deref().map_or(Ok(()), check_folder)?;
        let mut question = m2ical_analysis::Gate::default();
        question.rule = self.rule;
        question.draws = self.draws;
        question.cost = self.cost;
        question.best = self.best;
        question.max_regressions = self.max_regressions;
        question.plots = self.out.is_some();
        question.spelling = Spelling::Flags;
        let answer = match &self.history {
            Some(path) => question.of_file(path),
            None => question.of_normal(self.mean.unwrap_or(0.0), self.sd.unwrap_or(0.0)),
        };
        let answer = answer.map_err(|error| session.explain(error))?;
        session.notes(&answer.notes);

        let mut text = Text::from(&answer);
        if let Some(folder) = &self.out {
            text.lines.push(write_report(session, &draw_gate(&answer), folder)?);
        }
        session.answer(&answer, text)
    }
}
