//! The best use of a budget of games.

use m2ical_markov::{Distribution, TransitionMatrix};

use super::iteration::{Model, staying_otherwise};
use crate::executor::each_in_parallel;
use crate::stats::{Moments, Z, around};
use crate::{Invalid, Rule, Schedule, Warning};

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
    /// The 95% interval of `strength`. From classic samples it covers their luck, not a wrong model.
    pub interval: [f64; 2],
    /// The single rules that the samples cannot tell from the best one.
    pub tied: Vec<Rule>,
    /// Reasons for doubt that this schedule and budget bring.
    pub warnings: Vec<Warning>,
}

impl Plan {
    /// The best schedule of `rules` for so many `games`, by the `model`. Its interval and its ties
    /// come from the `replicates`.
    pub(crate) fn search(
        model: &Model,
        replicates: &[Model],
        rules: &[Rule],
        games: u64,
    ) -> Result<Self, Invalid> {
        let length = |rule: &Rule| match rule.is_count() {
            true => u64::from(rule.games()),
            false => rule.usual_games() as u64,
        };
        let longest = rules.iter().map(length).fold(1, u64::max);
        let slices = (games / longest).clamp(1, SLICES);
        let games_per_slice = (games + slices / 2) / slices;
        let options: Vec<Slice> =
            each_in_parallel(rules, |&rule| Slice::new(model, rule, games_per_slice));

        let alone: Vec<f64> = options
            .iter()
            .map(|option| option.matrix.after(&model.start, slices).mean(&model.values))
            .collect();
        let mut ranking: Vec<usize> = (0..rules.len()).collect();
        ranking.sort_by(|&a, &b| alone[b].total_cmp(&alone[a]));

        let mut choices = vec![ranking[0]; slices as usize];
        while improve(&mut choices, &options, model) {}

        let chosen: Vec<&Slice> = choices.iter().map(|&choice| &options[choice]).collect();
        let mut plan = Plan::of_slices(&chosen, model)?;
        plan.single_rules = ranking.iter().map(|&index| (rules[index], alone[index])).collect();
        Self::add_doubts(&mut plan, &chosen, replicates);
        Ok(plan)
    }

    /// Gives a `plan` that plays the `chosen` slices its interval and its ties.
    fn add_doubts(plan: &mut Self, chosen: &[&Slice], models: &[Model]) {
        let strengths = |stages: &[(Rule, u64)]| -> Vec<f64> {
            each_in_parallel(models, |model| strength_after(model, stages))
        };
        let stretches = chosen.chunk_by(|one, next| one.rule == next.rule);
        let stages: Vec<(Rule, u64)> = stretches
            .map(|slices| (slices[0].rule, slices[0].games * slices.len() as u64))
            .collect();
        let error = Moments::of(strengths(&stages)).sd();
        plan.interval = around(plan.strength, Z * error).map(|end| end.clamp(0.0, 1.0));

        let games = chosen[0].games * chosen.len() as u64;
        let (best_rule, best_strength) = plan.single_rules[0];
        let of_best = strengths(&[(best_rule, games)]);
        let is_tied = |&&(rule, strength): &&(Rule, f64)| {
            let leads =
                of_best.iter().zip(strengths(&[(rule, games)])).map(|(best, own)| best - own);
            best_strength - strength <= Z * Moments::of(leads).sd() + WORTHWHILE
        };
        plan.tied =
            plan.single_rules[1..].iter().take_while(is_tied).map(|&(rule, _)| rule).collect();
    }
}

/// The expected strength after each of `stages` has played its games under its rule.
fn strength_after(model: &Model, stages: &[(Rule, u64)]) -> f64 {
    let play = |now: Distribution, &(rule, games): &(Rule, u64)| {
        Slice::new(model, rule, 1).matrix.after(&now, games)
    };
    stages.iter().fold(model.start.clone(), play).mean(&model.values)
}

impl Plan {
    /// The replicates behind a plan's standard errors. Each takes a power of a matrix.
    pub(crate) const REPLICATES: u64 = 30;

    pub(crate) fn check_question(rules: &[Rule], games: u64) -> Result<(), Invalid> {
        Invalid::outside("games", games, 1..=1_000_000_000_000)?;
        Invalid::unless(!rules.is_empty(), "rules", "there is no rule to choose from")
    }

    /// Plays `slices` in order, and restates their changes of rule in iterations, as a
    /// [`Schedule`] counts them.
    fn of_slices(slices: &[&Slice], model: &Model) -> Result<Self, Invalid> {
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
        let strength = now.mean(&model.values);
        Ok(Self {
            schedule: Schedule::fixed(first_rule, &stages[1..])?,
            iterations: iterations.round() as u64,
            strength,
            single_rules: Vec::new(),
            interval: [strength; 2],
            tied: Vec::new(),
            warnings: Vec::new(),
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
            iteration.games.iter().map(|games| 1.0 / games.max(1.0)).collect();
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
