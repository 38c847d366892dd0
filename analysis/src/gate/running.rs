//! Where a running sequential test stands.

use std::path::Path;

use m2ical_files::Spelling;
use m2ical_input::{GameResult, HeadToHead, ResultOptions};
use m2ical_montecarlo::gate::Progress;
use m2ical_montecarlo::{Invalid, Rule};
use m2ical_results::answers::{TestAnswer, TestState};

use super::rules;
use crate::error::{Error, ErrorKind};
use crate::players;

/// Says where a running sequential test stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunningTest {
    /// The test, such as `sprt(0,5)` or `nsprt(0,2,alpha=0.1,beta=0.1)`.
    pub rule: String,
    /// Among named results, the player on test; by default the first seat of the first game.
    pub challenger: Option<String>,
    /// In a table, the column of the player in the first seat.
    pub first: Option<String>,
    /// The column of the other player.
    pub second: Option<String>,
    /// The column of the result, or those of each side's points with a comma between.
    pub score: Option<String>,
    /// How errors write the options.
    pub spelling: Spelling,
}

impl RunningTest {
    /// Under this `rule`.
    pub fn new(rule: impl ToString) -> Self {
        Self {
            rule: rule.to_string(),
            challenger: None,
            first: None,
            second: None,
            score: None,
            spelling: Spelling::default(),
        }
    }

    /// After the `pairs` in which the challenger had 0, ½, 1, 1½ and 2 points.
    ///
    /// # Errors
    /// Unless the rule is one sequential test, and each count is at most 10¹².
    pub fn of_pairs(&self, pairs: [u64; 5]) -> Result<TestAnswer, Error> {
        let rule = self.rule()?;
        let progress = Progress::of(rule, pairs).map_err(|fault| self.blame(&fault))?;
        Ok(answer(rule, &progress, Some(pairs)))
    }

    /// After the games in PGN or delimited text, which may still be growing. They are paired by their
    /// round and opening. If they are not in pairs, they are tested game by game.
    ///
    /// # Errors
    /// Unless the rule is one sequential test, and the files hold results of just two players, of
    /// whom the `challenger` is one.
    pub fn of_files(&self, paths: &[impl AsRef<Path>]) -> Result<TestAnswer, Error> {
        let rule = self.rule()?;
        let mut options = ResultOptions::default();
        options.first = self.first.clone();
        options.second = self.second.clone();
        options.score = self.score.clone();
        options.spelling = self.spelling;
        self.of_results(
            rule,
            HeadToHead::read_with(paths, &options).map_err(Error::unread_results)?,
        )
    }

    /// Likewise, after `games` in memory.
    ///
    /// # Errors
    /// As for [`of_files`](Self::of_files).
    pub fn of_games(&self, games: &[GameResult]) -> Result<TestAnswer, Error> {
        let rule = self.rule()?;
        self.of_results(rule, HeadToHead::of_games(games).map_err(Error::bad_results)?)
    }

    fn rule(&self) -> Result<Rule, Error> {
        let rules = rules::parse([self.rule.as_str()], self.spelling)?;
        let &[rule] = &rules[..] else {
            let field = self.spelling.of("rule");
            let cause = format!("a running test takes one {field}, not {}", rules.len());
            return Err(Error::new(ErrorKind::Setting, "rule", cause));
        };
        // A rule that is no sequential test is refused before any file is read.
        Progress::of(rule, [0; 5]).map_err(|fault| self.blame(&fault))?;
        Ok(rule)
    }

    fn blame(&self, fault: &Invalid) -> Error {
        Error::setting(fault, self.spelling)
    }

    fn of_results(&self, rule: Rule, mut results: HeadToHead) -> Result<TestAnswer, Error> {
        if let Some(name) = &self.challenger {
            let found = players::find(name, &results.players, "challenger", self.spelling);
            if found.map_err(|error| error.noting(&results.notes))? == 1 {
                results = results.reversed();
            }
        }
        let progress = match results.pairs {
            Some(pairs) => Progress::of(rule, pairs),
            None => Progress::of_games(rule, results.wins, results.draws, results.losses),
        };
        let progress = progress.map_err(|fault| self.blame(&fault))?;

        let mut answer = answer(rule, &progress, results.pairs);
        let [challenger, incumbent] = results.players;
        answer.challenger = Some(challenger);
        answer.incumbent = Some(incumbent);
        answer.notes = results.notes;
        if answer.pairs.is_none() {
            let note = "the results are not in pairs, so they are tested game by game; the two \
                        games of a pair have opposite seats, and the same round and opening";
            answer.notes.push(note.into());
        }
        Ok(answer)
    }
}

fn answer(rule: Rule, progress: &Progress, pairs: Option<[u64; 5]>) -> TestAnswer {
    let mut answer = TestAnswer::default();
    answer.rule = rule.to_string();
    answer.games = progress.games;
    answer.pairs = pairs;
    answer.elo = progress.lead.map(|lead| lead.elo);
    answer.interval = progress.lead.map(|lead| lead.interval);
    answer.chance_stronger = progress.lead.map(|lead| lead.chance);
    answer.llr = progress.llr;
    answer.thresholds = progress.thresholds;
    answer.state = match progress.passed {
        Some(true) => TestState::Passed,
        Some(false) => TestState::Failed,
        None => TestState::Undecided,
    };
    let [fails_at, _] = progress.thresholds;
    if answer.state == TestState::Failed && progress.llr > fails_at {
        answer.capped_at = Some(rule.games().into());
    }
    answer
}
