//! Rival variants on one task: which will lead, which can stop, and whether the leader is better now.
//!
//! Their separate forecasts are a poor guide to that. Rivals share a task and err alike, and a single
//! run says little of its variant. So each gets a *merit*, Student's t with 4 degrees of freedom, whose
//! location and scale are regressed on its own logs and on its rivals'. `calibration/contests.py` has a
//! second implementation, which fits the constants. A test holds the two to the same answers.

mod constants;
mod leading;
mod merit;

use super::Outlook;
use super::mixture::{Component, T4_QUANTILE};
use leading::chances_of_leading;
use merit::{Entrant, Field};

/// The variants that stop have together at most this chance of being the best.
const CHANCE_GIVEN_UP: f64 = 0.03;
/// The leader is better now if it has this chance, which is that of a two-sided test at 5%.
const SETTLED: f64 = 0.975;
/// More runs of each than this are not advised.
const MOST_MORE_RUNS: usize = 100;

/// Some variants of one task, forecast together.
///
/// # Example
/// ```
/// use m2ical_montecarlo::Seed;
/// use m2ical_montecarlo::lagged::{self, Contest, Scale, Settings};
///
/// // Three runs of a variant that levels off near this ceiling.
/// let outlook = |ceiling: f64| {
///     let run = |own: f64| (0..=20).map(|at| (at * 10, own * at as f64 / (at + 2) as f64)).collect();
///     let runs = [run(ceiling - 0.01), run(ceiling), run(ceiling + 0.01)];
///     let scale = Scale::Between(0.0, 1.0);
///     let forecast = lagged::forecast(&runs, scale, &Settings::default(), &[600], Seed::new(1));
///     forecast.map(|forecast| forecast.outlook.expect("every lagged forecast has one"))
/// };
/// let contest = Contest::of(&[&outlook(0.3)?, &outlook(0.9)?]);
/// assert!(contest.leader == 1 && contest.is_better_now);
/// assert!(!contest.rivals[0].keep);
/// # Ok::<(), m2ical_montecarlo::Invalid>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contest {
    /// In the order given.
    pub rivals: Vec<Rival>,
    /// The index of the likeliest best at the horizon.
    pub leader: usize,
    /// The index of the best of the others now.
    pub runner_up: Option<usize>,
    /// The chance that the leader's mean is now better than every other's.
    pub chance_better_now: f64,
    /// Whether that is at least 97.5%.
    pub is_better_now: bool,
    /// About how many more runs, of the leader and of the runner-up each, would show which is better
    /// now, if their gap held. `None` if that is already shown, or would take over 100.
    pub runs_to_settle: Option<usize>,
}

/// One variant of a [`Contest`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rival {
    /// The chance that its mean is the best at the horizon.
    pub chance_best: f64,
    /// False for the least likely variants, which together have a chance of at most 3%.
    pub keep: bool,
    /// The mean of its runs over the last tenth of its logs.
    pub now: f64,
    /// The 95% interval of that. It allows for the spread between seeds, even with one run.
    pub now_interval: [f64; 2],
}

impl Contest {
    /// Each of the `outlooks` is for the same measure, and its last iteration is its horizon.
    pub fn of(outlooks: &[&Outlook]) -> Self {
        let Some(field) = Field::of(outlooks) else { return Self::default() };
        let merits = |merit: fn(&Field, &Entrant) -> Component| -> Vec<Component> {
            field.entrants.iter().map(|entrant| merit(&field, entrant)).collect()
        };
        let chances = chances_of_leading(&merits(Field::final_merit));
        let present = merits(Field::present_merit);
        let leader = first_greatest(chances.iter().copied().enumerate()).unwrap_or(0);
        let others = present.iter().map(|merit| merit.centre).enumerate();
        let runner_up = first_greatest(others.filter(|&(index, _)| index != leader));
        let chance_better_now = chances_of_leading(&present)[leader];

        let rival = |((entrant, &chance_best), keep): ((&Entrant, &f64), bool)| {
            let margin = T4_QUANTILE * field.seed_error(entrant, 0);
            Rival {
                chance_best,
                keep,
                now: entrant.now,
                now_interval: field.interval_around(entrant, margin),
            }
        };
        let rivals = field.entrants.iter().zip(&chances).zip(kept(&chances)).map(rival).collect();
        let runs_to_settle = runner_up.and_then(|other| runs_to_settle(&field, [leader, other]));
        let is_better_now = runner_up.is_some() && chance_better_now >= SETTLED;
        Self { rivals, leader, runner_up, chance_better_now, is_better_now, runs_to_settle }
    }
}

impl Outlook {
    /// For each of some learners, the chance that its mean is the best at its forecast's last
    /// iteration. A [`Contest`] says more.
    pub fn chances_of_leading(outlooks: &[&Self]) -> Vec<f64> {
        Contest::of(outlooks).rivals.iter().map(|rival| rival.chance_best).collect()
    }
}

fn first_greatest(figures: impl Iterator<Item = (usize, f64)>) -> Option<usize> {
    figures.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|best| best.0)
}

/// Variants with equal chances stop together, or not at all.
fn kept(chances: &[f64]) -> Vec<bool> {
    let mut ascending = chances.to_vec();
    ascending.sort_by(f64::total_cmp);
    let mut given_up = 0.0;
    let least_kept = ascending.into_iter().find(|chance| {
        given_up += chance;
        given_up > CHANCE_GIVEN_UP
    });
    chances.iter().map(|&chance| Some(chance) >= least_kept).collect()
}

fn runs_to_settle(field: &Field, pair: [usize; 2]) -> Option<usize> {
    let is_settled_by = |&more: &usize| {
        let merits = pair.map(|index| field.merit_with_more(&field.entrants[index], more));
        chances_of_leading(&merits).into_iter().any(|chance| chance >= SETTLED)
    };
    (0..=MOST_MORE_RUNS).find(is_settled_by).filter(|&more| more > 0)
}
