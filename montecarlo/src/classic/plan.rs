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
    /// Each rule's chain is slowed by the games that its matches take, so that one step is one
    /// game. From the best single rule, each slice's rule is then improved in turn until none can
    /// be, which gives a local optimum.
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
        let slice = (games + slices / 2) / slices;
        // For each rule: one slice of play, and the iterations that a game buys in each class.
        let options: Vec<(TransitionMatrix, Vec<f64>)> = rules
            .par_iter()
            .map(|rule| {
                let iteration = model.under(rule);
                let pace: Vec<f64> = iteration.games.iter().map(|games| 1.0 / games).collect();
                let moves = iteration
                    .successes
                    .iter()
                    .zip(&pace)
                    .map(|(row, pace)| row.iter().map(|p| p * pace).collect());
                (staying_otherwise(moves.collect()).power(slice), pace)
            })
            .collect();

        let alone = |rule: usize| options[rule].0.after(&model.start, slices).mean(&model.values);
        let mut ranked: Vec<(usize, f64)> =
            (0..rules.len()).map(|rule| (rule, alone(rule))).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut choices = vec![ranked[0].0; slices as usize];
        while improve(&mut choices, &options, &model) {}

        let (mut now, mut iterations, mut stages) =
            (model.start.clone(), 0.0, Vec::<(u64, Rule)>::new());
        for &choice in &choices {
            if stages
                .last()
                .is_none_or(|last| last.1 != rules[choice] && last.0 < iterations as u64)
            {
                stages.push((iterations as u64, rules[choice]));
            }
            let (matrix, pace) = &options[choice];
            let next = matrix.step(&now);
            iterations += slice as f64 * (now.mean(pace) + next.mean(pace)) / 2.0;
            now = next;
        }
        Ok(Plan {
            schedule: Schedule::fixed(stages[0].1, &stages[1..])?,
            iterations: iterations.round() as u64,
            strength: now.mean(&model.values),
            single_rules: ranked
                .into_iter()
                .map(|(rule, strength)| (rules[rule], strength))
                .collect(),
        })
    }
}

/// One backward sweep over the slices; returns whether it changed any.
fn improve(choices: &mut [usize], options: &[(TransitionMatrix, Vec<f64>)], model: &Model) -> bool {
    let mut before: Vec<Distribution> = vec![model.start.clone()];
    for (slice, &choice) in choices.iter().enumerate() {
        before.push(options[choice].0.step(&before[slice]));
    }
    let (mut worth, mut changed) = (model.values.clone(), false);
    for (slice, choice) in choices.iter_mut().enumerate().rev() {
        let gains: Vec<f64> =
            options.iter().map(|option| option.0.step(&before[slice]).mean(&worth)).collect();
        let best =
            (0..options.len()).max_by(|&a, &b| gains[a].total_cmp(&gains[b])).unwrap_or(*choice);
        if gains[best] > gains[*choice] + WORTHWHILE {
            (*choice, changed) = (best, true);
        }
        worth = options[*choice].0.rows().iter().map(|row| row.mean(&worth)).collect();
    }
    changed
}
