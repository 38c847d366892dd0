//! The best use of a budget of games.

use m2ical_markov::{Distribution, TransitionMatrix};
use rayon::prelude::*;

use super::Samples;
use super::model::{Model, staying_otherwise};
use crate::{Invalid, Rule, Schedule};

/// The budget is cut into at most this many equal slices, each played under one rule.
const SLICES: u64 = 24;
/// A change of rule must raise the expected strength by this much.
const WORTHWHILE: f64 = 1e-4;

/// A schedule for a budget of games.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The schedule.
    pub schedule: Schedule,
    /// About how many iterations the budget pays for.
    pub iterations: u64,
    /// The expected strength when the budget is spent.
    pub strength: f64,
    /// The same for each rule alone, the best first.
    pub single_rules: Vec<(Rule, f64)>,
}

impl Samples {
    /// The schedule made of `rules` that has the highest expected strength after `games` games.
    ///
    /// Each rule's chain is rescaled so that one step is one game: a move from class i to class j
    /// gets the probability P(i, j) / g(i), where g(i) is the expected length of a match in class
    /// i. The budget is cut into slices. From the best single rule, each slice's rule is then
    /// improved in turn until none can be, which gives a local optimum.
    ///
    /// # Errors
    /// If `games` is not from 1 to 10¹², if there are no `rules` or one fails
    /// [`can_answer`](Self::can_answer), or if the samples are incomplete or have a time lag.
    pub fn plan(&self, rules: &[Rule], games: u64) -> Result<Plan, Invalid> {
        self.check()?;
        Invalid::outside("games", games, 1..=1_000_000_000_000)?;
        Invalid::unless(!rules.is_empty(), "rules", "there is no rule to choose from")?;
        Invalid::unless(
            self.start == 0,
            "samples",
            "they start after a time lag, so the cost of the first iterations is unknown",
        )?;
        rules.iter().try_for_each(|rule| self.can_answer(rule))?;

        let model = Model::new(self, None);
        let longest = rules.iter().map(Rule::games).max().unwrap_or(1);
        let slices = (games / u64::from(longest)).clamp(1, SLICES);
        let games_per_slice = (games + slices / 2) / slices;
        let options: Vec<Slice> =
            rules.par_iter().map(|&rule| Slice::new(&model, rule, games_per_slice)).collect();

        let alone: Vec<f64> = options
            .iter()
            .map(|option| option.matrix.after(&model.start, slices).mean(&model.values))
            .collect();
        let mut ranking: Vec<usize> = (0..rules.len()).collect();
        ranking.sort_by(|&a, &b| alone[b].total_cmp(&alone[a]));

        let mut choices = vec![ranking[0]; slices as usize];
        while improve(&mut choices, &options, &model) {}

        let single_rules = ranking.iter().map(|&index| (rules[index], alone[index])).collect();
        Plan::of_slices(choices.iter().map(|&choice| &options[choice]), &model, single_rules)
    }
}

impl Plan {
    /// Plays `slices` in order, and restates their changes of rule in iterations, as a
    /// [`Schedule`] counts them.
    fn of_slices<'a>(
        slices: impl Iterator<Item = &'a Slice>,
        model: &Model,
        single_rules: Vec<(Rule, f64)>,
    ) -> Result<Self, Invalid> {
        let mut now = model.start.clone();
        let mut iterations = 0.0;
        let mut stages: Vec<(u64, Rule)> = Vec::new();
        for slice in slices {
            let start = iterations as u64;
            if stages.last().is_none_or(|&(since, rule)| rule != slice.rule && since < start) {
                stages.push((start, slice.rule));
            }
            // The trapezoid rule, since the length of a match changes as the incumbent improves.
            let next = slice.matrix.step(&now);
            let pace = &slice.iterations_per_game;
            iterations += slice.games as f64 * (now.mean(pace) + next.mean(pace)) / 2.0;
            now = next;
        }
        let (_, first_rule) = stages[0];
        Ok(Self {
            schedule: Schedule::fixed(first_rule, &stages[1..])?,
            iterations: iterations.round() as u64,
            strength: now.mean(&model.values),
            single_rules,
        })
    }
}

/// One slice of the budget, played under one rule.
struct Slice {
    rule: Rule,
    games: u64,
    /// The transitions over the whole slice.
    matrix: TransitionMatrix,
    /// By the incumbent's class.
    iterations_per_game: Vec<f64>,
}

impl Slice {
    fn new(model: &Model, rule: Rule, games: u64) -> Self {
        let iteration = model.under(&rule);
        let iterations_per_game: Vec<f64> =
            iteration.games.iter().map(|games| 1.0 / games).collect();
        let moves_per_game = iteration
            .successes
            .iter()
            .zip(&iterations_per_game)
            .map(|(row, pace)| row.iter().map(|chance| chance * pace).collect());
        let matrix = staying_otherwise(moves_per_game.collect()).power(games);
        Self { rule, games, matrix, iterations_per_game }
    }
}

/// Gives each slice, from the last to the first, the best of `options` while the other slices stay
/// as they are. Returns whether it changed any.
fn improve(choices: &mut [usize], options: &[Slice], model: &Model) -> bool {
    let mut before: Vec<Distribution> = vec![model.start.clone()];
    for (slice, &choice) in choices.iter().enumerate() {
        before.push(options[choice].matrix.step(&before[slice]));
    }
    // The expected final strength, from each class at the end of the slice in hand.
    let mut final_strength = model.values.clone();
    let mut changed = false;
    for (slice, choice) in choices.iter_mut().enumerate().rev() {
        let expected: Vec<f64> = options
            .iter()
            .map(|option| option.matrix.step(&before[slice]).mean(&final_strength))
            .collect();
        let best = (0..options.len())
            .max_by(|&a, &b| expected[a].total_cmp(&expected[b]))
            .unwrap_or(*choice);
        if expected[best] > expected[*choice] + WORTHWHILE {
            *choice = best;
            changed = true;
        }
        let rows = options[*choice].matrix.rows();
        final_strength = rows.iter().map(|row| row.mean(&final_strength)).collect();
    }
    changed
}
