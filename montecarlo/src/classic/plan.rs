//! The best use of a budget of games.

use super::Samples;
use crate::executor::numbered_in_parallel;
use crate::model::{Model, Plan};
use crate::{Invalid, Rule, Seed};

impl Samples {
    /// The schedule made of `rules` that has the highest expected strength after `games` games.
    ///
    /// Each rule's chain is rescaled so that one step is one game: a move from class i to class j
    /// gets the probability P(i, j) / g(i), where g(i) is the expected length of a match in class
    /// i, and at least 1. The budget is cut into slices. From the best single rule, each slice's rule is then
    /// improved in turn until none can be, which gives a local optimum.
    ///
    /// # Errors
    /// If `games` is not from 1 to 10¹², if there are no `rules` or one fails
    /// [`can_answer`](Self::can_answer), or if the samples are incomplete or have a time lag.
    pub fn plan(&self, rules: &[Rule], games: u64) -> Result<Plan, Invalid> {
        self.check()?;
        Plan::check_question(rules, games)?;
        Invalid::unless(
            self.start == 0,
            "samples",
            "they start after a time lag, so the cost of the first iterations is unknown",
        )?;
        rules.iter().try_for_each(|rule| self.can_answer(rule))?;

        let reweighed =
            |replicate| Model::new(self, Some(Seed::new(replicate).of("plan").stream()));
        let replicates = numbered_in_parallel(Plan::REPLICATES, reweighed);
        Plan::search(&Model::new(self, None), &replicates, rules, games)
    }
}
