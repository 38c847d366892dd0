//! Where a running sequential test stands.

use m2ical_files::Spelling;
use m2ical_montecarlo::gate::Progress;
use m2ical_results::answers::{TestAnswer, TestState};

use super::rules;
use crate::error::{Error, ErrorKind};

/// Says where a running sequential test stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunningTest {
    /// The test, such as `sprt(0,5)` or `nsprt(0,2,alpha=0.1,beta=0.1)`.
    pub rule: String,
    /// How errors write the options.
    pub spelling: Spelling,
}

impl RunningTest {
    /// Under this `rule`.
    pub fn new(rule: impl ToString) -> Self {
        Self { rule: rule.to_string(), spelling: Spelling::default() }
    }

    /// After the `pairs` in which the challenger had 0, ½, 1, 1½ and 2 points.
    ///
    /// # Errors
    /// Unless the rule is one sequential test, and each count is at most 10¹².
    pub fn of_pairs(&self, pairs: [u64; 5]) -> Result<TestAnswer, Error> {
        let rules = rules::parse([self.rule.as_str()], self.spelling)?;
        let &[rule] = &rules[..] else {
            let [pairs, rule] = ["pairs", "rule"].map(|field| self.spelling.of(field));
            let cause = format!("{pairs} takes one {rule}, not {}", rules.len());
            return Err(Error::new(ErrorKind::Setting, "rule", cause));
        };
        let progress =
            Progress::of(rule, pairs).map_err(|fault| Error::setting(&fault, self.spelling))?;

        let mut answer = TestAnswer::default();
        answer.rule = rule.to_string();
        answer.games = progress.games;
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
        Ok(answer)
    }
}
