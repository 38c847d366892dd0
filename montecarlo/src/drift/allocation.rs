//! Dividing a round's games among the rules' pilots, their lengths, their readings and their mutants.

use super::layout::{Layout, Order};
use super::samples::FEWEST_PILOTS;
use super::settings::MOST_PILOTS;
use super::variances::Variance;

/// A step adds one to a count, or one for each this many that it has, so that large rounds take few steps.
const STEP_DIVISOR: usize = 20;
/// How often each cohort tries every length.
const SWEEPS: usize = 2;
/// The most readings or mutants of one pilot at one age.
const MOST_TESTS: usize = 100;

/// The first round, by cohort: the longest pilots that `games` afford the fewest of under every
/// rule, and more of them if they reach the last age.
pub(super) fn first_orders(layout: &Layout, games: u64) -> Vec<Vec<Order>> {
    let cohorts = layout.rules.len();
    let affordable = |last: usize| {
        let orders = layout.plain_orders(1, last);
        let of_one: u64 = (0..cohorts).map(|cohort| layout.most_games(cohort, &orders)).sum();
        (games / of_one) as usize
    };
    let stages = layout.stages.len();
    let last = (0..stages).rfind(|&last| affordable(last) >= FEWEST_PILOTS).unwrap_or(0);
    let pilots = if last + 1 == stages { affordable(last) } else { FEWEST_PILOTS };
    vec![layout.plain_orders(pilots.clamp(FEWEST_PILOTS, MOST_PILOTS), last); cohorts]
}

/// A later round, by cohort, which leaves the least of the `variances` and cannot play more than `games`.
///
/// A longer path pays only once it has many pilots, which no small step shows. So each cohort in
/// turn tries every length, with the best round for those lengths.
pub(super) fn best_orders(layout: &Layout, variances: &[Variance], games: u64) -> Vec<Vec<Order>> {
    let round_for = |lengths: Vec<usize>| Round::filled(layout, variances, lengths, games);
    let present = variances.iter().map(Variance::stages_on_path).collect();
    let mut best = round_for(present).expect("the present lengths need no game");
    for _ in 0..SWEEPS {
        for (cohort, variance) in variances.iter().enumerate() {
            for length in variance.stages_on_path()..=layout.stages.len() {
                if length == best.lengths[cohort] {
                    continue;
                }
                let mut lengths = best.lengths.clone();
                lengths[cohort] = length;
                if let Some(better) = round_for(lengths).filter(|it| it.variance < best.variance) {
                    best = better;
                }
            }
        }
    }
    best.orders
}

/// Half the pilots of some `orders`, but enough to make a path as long as they all would.
pub(super) fn halve(orders: &mut [Order], variance: &Variance) {
    let mut of_next_stage = 0;
    for (stage, order) in orders.iter_mut().enumerate().rev() {
        let lacking = FEWEST_PILOTS.saturating_sub(variance.pilots(stage));
        order.pilots = (order.pilots / 2).max(lacking.min(order.pilots)).max(of_next_stage);
        of_next_stage = order.pilots;
    }
}

/// A possible round. Its lists are by cohort.
struct Round {
    /// Of the paths, in stages.
    lengths: Vec<usize>,
    orders: Vec<Vec<Order>>,
    /// What it would leave.
    variance: f64,
}

impl Round {
    /// It starts with the fewest pilots that give the paths these `lengths`, if `games` afford
    /// them. Then it takes the step that removes the most variance for its games, until none fits.
    fn filled(
        layout: &Layout,
        variances: &[Variance],
        lengths: Vec<usize>,
        games: u64,
    ) -> Option<Self> {
        let mut left = games;
        let mut orders = Vec::new();
        let mut offers = Vec::new();
        for (cohort, (variance, &length)) in variances.iter().zip(&lengths).enumerate() {
            let lacking = FEWEST_PILOTS.saturating_sub(variance.pilots(length - 1));
            let fewest = layout.plain_orders(lacking, length - 1);
            left = left.checked_sub(layout.most_games(cohort, &fewest))?;
            offers.push(steps(layout, cohort, variance, &fewest, length));
            orders.push(fewest);
        }
        loop {
            let useful =
                offers.iter().flatten().filter(|step| step.games <= left && step.gain > 0.0);
            let Some(step) = useful.max_by(|a, b| a.rate().total_cmp(&b.rate())) else {
                break;
            };
            let cohort = step.cohort;
            left -= step.games;
            orders[cohort].clone_from(&step.orders);
            offers[cohort] =
                steps(layout, cohort, &variances[cohort], &orders[cohort], lengths[cohort]);
        }
        let variance = variances.iter().zip(&orders).map(|(each, orders)| each.after(orders)).sum();
        Some(Self { lengths, orders, variance })
    }
}

/// An addition to the orders of one cohort.
struct Step {
    cohort: usize,
    /// As they would be.
    orders: Vec<Order>,
    games: u64,
    /// The fall in variance.
    gain: f64,
}

impl Step {
    fn rate(&self) -> f64 {
        self.gain / self.games as f64
    }
}

/// For each of the first `length` stages: more pilots through it, more readings in it, and more mutants.
fn steps(
    layout: &Layout,
    cohort: usize,
    variance: &Variance,
    now: &[Order],
    length: usize,
) -> Vec<Step> {
    let games_now = layout.most_games(cohort, now);
    let variance_now = variance.after(now);
    let mut steps = Vec::new();
    let mut offer = |change: &dyn Fn(&mut [Order])| {
        let mut orders = now.to_vec();
        change(&mut orders);
        let games = layout.most_games(cohort, &orders) - games_now;
        if games > 0 {
            steps.push(Step {
                cohort,
                games,
                gain: variance_now - variance.after(&orders),
                orders,
            });
        }
    };
    let more = |count: usize| count + (count / STEP_DIVISOR).max(1);
    for (stage, order) in now[..length].iter().enumerate() {
        // Shorter pilots of this round are made longer before new ones are added.
        let pilots = more(order.pilots).min(MOST_PILOTS.saturating_sub(variance.pilots(0)));
        offer(&|orders| {
            for order in &mut orders[..=stage] {
                order.pilots = order.pilots.max(pilots);
            }
        });
        offer(&|orders| orders[stage].tests.readings = more(order.tests.readings).min(MOST_TESTS));
        offer(&|orders| orders[stage].tests.mutants = more(order.tests.mutants).min(MOST_TESTS));
    }
    steps
}
