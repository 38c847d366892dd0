//! The best use of a budget of games.

use super::forecast::point;
use super::model::{AS_SAMPLED, Model, Paces};
use super::walk::{Estimate, Walk};
use super::{Samples, warnings};
use crate::classic::Plan;
use crate::executor::{each_in_parallel, in_parallel};
use crate::forecast::REPLICATES;
use crate::stats::{Moments, Z};
use crate::{Invalid, Rule, Schedule, Seed};

/// A rule can change where these shares of the budget are spent.
const CUTS: [f64; 10] = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.85, 1.0];
/// The search makes at most this many changes to the best single rule.
const MOST_CHANGES: usize = 3;

/// The index of the rule in each slice of the budget.
type Choices = [usize; CUTS.len()];

struct Search<'a> {
    model: &'a Model<'a>,
    /// Of each rule.
    paces: Vec<Paces>,
    games: f64,
}

/// Some choices, with what each replicate expects of them.
struct Evaluated {
    choices: Choices,
    estimates: Vec<Estimate>,
}

impl Samples {
    /// The schedule made of `rules` that has the best expected strength after `games` games. An
    /// iteration without a game counts as one.
    ///
    /// The budget is cut into slices. From the best single rule, the best change to a stretch of
    /// slices is made for as long as its gain exceeds its own 95% margin.
    ///
    /// # Errors
    /// If `games` is not from 1 to 10¹², if there are no `rules` or one fails
    /// [`can_answer`](Self::can_answer), or if the samples are incomplete.
    pub fn plan(&self, rules: &[Rule], games: u64, seed: Seed) -> Result<Plan, Invalid> {
        Plan::check_question(rules, games)?;
        let model = Model::new(self, self.seed(seed).of("bootstrap"))?;
        rules.iter().try_for_each(|rule| self.can_answer(rule))?;
        let paces = rules.iter().map(|rule| model.paces(rule)).collect();
        let search = Search { model: &model, paces, games: games as f64 };

        let mut singles: Vec<Evaluated> =
            (0..rules.len()).filter_map(|rule| search.evaluate([rule; CUTS.len()])).collect();
        singles.sort_by(|a, b| {
            search
                .objective(&b.estimates[AS_SAMPLED])
                .total_cmp(&search.objective(&a.estimates[AS_SAMPLED]))
        });
        let mut changed: Option<Evaluated> = None;
        for _ in 0..MOST_CHANGES {
            let Some(better) = search.improve(changed.as_ref().unwrap_or(&singles[0])) else {
                break;
            };
            changed = Some(better);
        }
        let best = changed.as_ref().unwrap_or(&singles[0]);

        let (schedule, iterations) = search.schedule(&best.choices, rules)?;
        let end = point(&model, iterations, &best.estimates);
        let rule_of = |single: &Evaluated| rules[single.choices[0]];
        let tied = singles[1..].iter().filter(|other| !search.clearly_beats(&singles[0], other));
        let alone = |single: &Evaluated| (rule_of(single), single.estimates[AS_SAMPLED].mean);
        Ok(Plan {
            schedule,
            iterations,
            strength: end.mean,
            interval: end.interval,
            single_rules: singles.iter().map(alone).collect(),
            tied: tied.map(rule_of).collect(),
            warnings: warnings::find(&model, &best.estimates[AS_SAMPLED], end.interval)?,
        })
    }
}

impl Search<'_> {
    /// Calls `reached` at the end of each stretch of one rule, with that rule.
    fn walk(
        &self,
        choices: &Choices,
        replicate: usize,
        mut reached: impl FnMut(usize, &Walk),
    ) -> Option<Estimate> {
        let mut walk = Walk::new(self.model, replicate);
        for (slice, &rule) in choices.iter().enumerate() {
            if choices.get(slice + 1) != Some(&rule) {
                walk.until_games(&self.paces[rule], CUTS[slice] * self.games);
                reached(rule, &walk);
            }
        }
        walk.estimate()
    }

    fn evaluate(&self, choices: Choices) -> Option<Evaluated> {
        let walk = |replicate| self.walk(&choices, replicate, |_, _| ());
        let estimates = in_parallel(REPLICATES as usize + 1, walk);
        Some(Evaluated { choices, estimates: estimates.into_iter().collect::<Option<_>>()? })
    }

    /// The mean, with the sign that makes the higher the better.
    fn objective(&self, estimate: &Estimate) -> f64 {
        if self.model.samples.lower_is_better { -estimate.mean } else { estimate.mean }
    }

    /// Whether the lead of `one` exceeds the 95% margin of sampling and model error together.
    fn clearly_beats(&self, one: &Evaluated, other: &Evaluated) -> bool {
        let pairs = one.estimates.iter().zip(&other.estimates);
        let leads: Vec<f64> =
            pairs.map(|(one, other)| self.objective(one) - self.objective(other)).collect();
        let [ours, theirs] = [one, other].map(|each| each.estimates[AS_SAMPLED].student_factor());
        let sampling_margin = Z * ours.max(theirs) * Moments::of(leads.iter().copied()).sd();
        let worse = usize::from(self.model.samples.lower_is_better);
        let model_margin = libm::hypot(
            one.estimates[AS_SAMPLED].model_margins[worse],
            other.estimates[AS_SAMPLED].model_margins[1 - worse],
        );
        leads[AS_SAMPLED] > libm::hypot(sampling_margin, model_margin) + 1e-9
    }

    /// The best choices that differ from the `present` ones in one stretch, if they are clearly better.
    fn improve(&self, present: &Evaluated) -> Option<Evaluated> {
        let mut candidates = Vec::new();
        for rule in 0..self.paces.len() {
            for first in 0..CUTS.len() {
                for last in first..CUTS.len() {
                    let mut choices = present.choices;
                    choices[first..=last].fill(rule);
                    candidates.push(choices);
                }
            }
        }
        // By the worse end of the model's interval, so that a far extrapolation does not win.
        let worse = usize::from(self.model.samples.lower_is_better);
        let lower_bound = |choices: &Choices| {
            let estimate = self.walk(choices, AS_SAMPLED, |_, _| ());
            estimate.map_or(f64::MIN, |found| self.objective(&found) - found.model_margins[worse])
        };
        let bounds: Vec<f64> = each_in_parallel(&candidates, lower_bound);
        let best = (0..bounds.len()).max_by(|&a, &b| bounds[a].total_cmp(&bounds[b]))?;
        self.evaluate(candidates[best]).filter(|best| self.clearly_beats(best, present))
    }

    /// The choices with their changes restated in iterations, and the iterations in all.
    fn schedule(&self, choices: &Choices, rules: &[Rule]) -> Result<(Schedule, u64), Invalid> {
        let mut stages: Vec<(u64, Rule)> = Vec::new();
        let mut start = 0;
        self.walk(choices, AS_SAMPLED, |rule, walk| {
            // A stage of no whole iteration gives way to the next.
            stages.pop_if(|(since, _)| *since == start);
            stages.push((start, rules[rule]));
            start = walk.iterations.round() as u64;
        });
        let (_, first) = stages[0];
        Ok((Schedule::fixed(first, &stages[1..])?, start))
    }
}
