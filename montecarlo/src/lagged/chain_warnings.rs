//! What the pilots say against their chain, when it alone makes the forecast. Each test takes one
//! figure from each run, so it needs only the runs to be independent.

use std::ops::Range;

use super::chain::{Fit, LaggedChain};
use super::courses::Courses;
use super::pilots::Pilots;
use crate::Warning;
use crate::stats::Moments;

const SIGNIFICANT: f64 = 0.005;
const FEW_PILOTS: usize = 10;
/// A forecast that goes this many times as far as its pilots is far past them.
const FAR: u64 = 4;

pub(super) fn find(
    pilots: &Pilots,
    chain: &LaggedChain,
    courses: Option<&Courses>,
    horizon: u64,
) -> Vec<Warning> {
    if horizon <= pilots.end {
        return Vec::new();
    }
    let fit = chain.plain_fit();
    let tests = Tests::new(pilots, chain, &fit);
    let trapped = tests.share_of_limit_in_rare_classes();
    let runs = pilots.logs.len();
    let length = pilots.end - pilots.start;

    let warnings = [
        courses.and_then(|courses| may_still_change(courses, &fit, horizon)),
        Warning::when(tests.early_and_late_differ(), "early-and-late-differ", || {
            "Early and late pilots move differently from the same strength. The learner changes with age, and one chain cannot describe it.".into()
        }),
        Warning::when(tests.runs_remember(), "chapman-kolmogorov", || {
            "Two steps of the chain do not match what the pilots do in two lags (the Chapman-Kolmogorov test fails): runs remember more than their class. Trust the chain's timing less than its level, or try a longer lag.".into()
        }),
        Warning::when(trapped >= 0.2, "trap", || {
            format!(
                "{:.0}% of the limit sits in classes that fewer than 3 pilots visited. The chain may be trapped there by chance: use more pilots or fewer classes.",
                100.0 * trapped
            )
        }),
        Warning::when(runs < FEW_PILOTS, "few-lineages", || {
            format!(
                "The chain rests on only {runs} runs, which is too few to judge its spread or its interval."
            )
        }),
        Warning::when(
            horizon - pilots.start > length.saturating_mul(FAR),
            "far-past-pilots",
            || {
                format!(
                    "The forecast goes {:.0} times as far as the pilots did. Nothing in them shows what happens that late.",
                    (horizon - pilots.start) as f64 / length as f64
                )
            },
        ),
    ];
    warnings.into_iter().flatten().collect()
}

/// Fires when the chain's answer is in neither middle quarter of the weighed courses, and is a
/// tenth of the pilots' range from their median.
fn may_still_change(courses: &Courses, fit: &Fit, horizon: u64) -> Option<Warning> {
    let by_chain = fit.path(&[horizon])[0].mean;
    let belief = &courses.beliefs(&[horizon])[0];
    let median = belief.quantile(0.5);
    let [low, high] = belief.interval(0.5);
    let differs =
        !(low..=high).contains(&by_chain) && (median - by_chain).abs() > 0.1 * courses.range();
    Warning::when(differs, "may-still-change", || {
        format!(
            "The chain settles, but the pilots may still be changing. With ageing allowed, the forecast for iteration {horizon} is {median:.3}."
        )
    })
}

struct Tests<'a> {
    /// Each run's state at each step.
    runs: &'a [Vec<Option<usize>>],
    fit: &'a Fit,
    /// From each state, the expected strength one step later.
    expected: Vec<f64>,
    middle: usize,
    last: usize,
}

/// The mean of the terms that exist.
fn mean_over(steps: Range<usize>, term: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    let terms = Moments::of(steps.filter_map(term));
    (terms.count() > 0).then(|| terms.mean())
}

impl<'a> Tests<'a> {
    fn new(pilots: &Pilots, chain: &'a LaggedChain, fit: &'a Fit) -> Self {
        Self {
            runs: &chain.states,
            fit,
            expected: fit.matrix.rows().iter().map(|row| row.mean(&fit.values)).collect(),
            middle: pilots.middle(),
            last: pilots.steps(),
        }
    }

    /// Whether a figure of each run has a mean other than 0.
    fn rejects(&self, figure: impl Fn(&[Option<usize>]) -> Option<f64>) -> bool {
        Moments::of(self.runs.iter().filter_map(|run| figure(run))).differs_from_zero(SIGNIFICANT)
    }

    fn early_and_late_differ(&self) -> bool {
        self.rejects(|run| {
            let residual =
                |step: usize| Some(self.fit.values[run[step + 1]?] - self.expected[run[step]?]);
            // The first steps may well start outside the classes.
            let early = mean_over(self.middle / 2..self.middle, residual)?;
            Some(early - mean_over(self.middle..self.last, residual)?)
        })
    }

    /// Whether the residual after two steps depends on where a run was.
    fn runs_remember(&self) -> bool {
        let values = &self.fit.values;
        let rows = self.fit.matrix.rows();
        let after_two: Vec<f64> = rows.iter().map(|row| row.mean(&self.expected)).collect();
        let centre = self.fit.now.mean(values);
        self.rejects(|run| {
            mean_over(self.middle..self.last - 1, |step| {
                let residual = values[run[step + 2]?] - after_two[run[step]?];
                Some(residual * (values[run[step]?] - centre))
            })
        })
    }

    fn share_of_limit_in_rare_classes(&self) -> f64 {
        let is_rare = |state: usize| {
            let visitors = self.runs.iter().filter(|run| run[self.middle..].contains(&Some(state)));
            f64::from(visitors.take(3).count() < 3)
        };
        let rare: Vec<f64> = (0..self.fit.values.len()).map(is_rare).collect();
        self.fit.matrix.limit(&self.fit.now).mean(&rare)
    }
}
