//! What the pilots say against their own forecast. Each test takes one figure from each run, so
//! it needs only the runs to be independent.

use super::Scale;
use super::chain::{Fit, Lagged};
use super::pilots::Pilots;
use super::trend::Trend;
use crate::forecast::FAR;
use crate::stats::Moments;
use crate::{Limit, Warning};

const SIGNIFICANT: f64 = 0.005;
const FEW_PILOTS: usize = 10;

pub(super) fn find(
    pilots: &Pilots,
    chain: &Lagged,
    trend: &Trend,
    limit: &Limit,
    horizon: u64,
) -> Vec<Warning> {
    let Fit { matrix, values, now } = chain.plain_fit();
    let expected: Vec<f64> = matrix.rows().iter().map(|row| row.mean(&values)).collect();
    let expected_twice: Vec<f64> = matrix.rows().iter().map(|row| row.mean(&expected)).collect();
    let (middle, last, centre) = (pilots.middle(), pilots.steps(), now.mean(&values));
    let mean_over = |steps: std::ops::Range<usize>, term: &dyn Fn(usize) -> Option<f64>| {
        Some(Moments::of(steps.filter_map(term)))
            .filter(|terms| terms.count() > 0)
            .map(|terms| terms.mean())
    };
    let fails = |figure: &dyn Fn(&[Option<usize>]) -> Option<f64>| {
        Moments::of(chain.states.iter().filter_map(|run| figure(run)))
            .differs_from_zero(SIGNIFICANT)
    };

    let ageing = fails(&|run| {
        let surprise = |step: usize| Some(values[run[step + 1]?] - expected[run[step]?]);
        // The first steps may well start outside the classes.
        Some(mean_over(middle / 2..middle, &surprise)? - mean_over(middle..last, &surprise)?)
    });
    let memory = fails(&|run| {
        mean_over(middle..last - 1, &|step| {
            Some(
                (values[run[step + 2]?] - expected_twice[run[step]?])
                    * (values[run[step]?] - centre),
            )
        })
    });
    let visitors = |state: usize| {
        chain.states.iter().filter(|run| run[middle..].contains(&Some(state))).count()
    };
    let rare: Vec<f64> = (0..values.len()).map(|state| f64::from(visitors(state) < 3)).collect();
    let (trapped, length, runs) =
        (matrix.limit(&now).mean(&rare), pilots.end() - pilots.start, pilots.runs.len());
    let by_chain = limit.reached && horizon > pilots.end();

    let by_trend = trend.onward(&vec![1.0; runs], [horizon].into_iter())[0].0;
    let noticeable = if let Scale::Between(low, high) = pilots.scale {
        0.05 * (high - low)
    } else {
        limit.sd / 2.0
    };

    let warnings = [
        Warning::when(
            by_chain && trend.shows(0.1) && (by_trend - limit.mean).abs() > noticeable,
            "may-still-change",
            || {
                format!(
                    "The chain settles, but the pilots may still be changing. Their trend, if it is real, leads to {by_trend:.3} by iteration {horizon}."
                )
            },
        ),
        Warning::when(!limit.reached && horizon > pilots.end(), "still-changing", || {
            format!(
                "Strength is still changing when the pilots end, at iteration {}. Past that the forecast extends their slowing trend, and would miss a plateau or a collapse.",
                pilots.end()
            )
        }),
        Warning::when(by_chain && ageing, "early-and-late-differ", || {
            "Early and late pilots move differently from the same strength. The learner changes with age, and one chain cannot describe it.".into()
        }),
        Warning::when(by_chain && memory, "chapman-kolmogorov", || {
            "Two steps of the chain do not match what the pilots do in two lags (the Chapman-Kolmogorov test fails): runs remember more than their class. Trust the chain's timing less than its level, or try a longer lag.".into()
        }),
        Warning::when(by_chain && trapped >= 0.2, "trap", || {
            format!(
                "{:.0}% of the limit sits in classes that fewer than 3 pilots visited. The chain may be trapped there by chance: use more pilots or fewer classes.",
                100.0 * trapped
            )
        }),
        Warning::when(runs < FEW_PILOTS, "few-lineages", || {
            format!(
                "The forecast rests on only {runs} runs, which is too few to judge its spread or its interval."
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
        if let Scale::Between(low, high) = pilots.scale {
            Warning::at_the_panels_end((limit.mean - low) / (high - low))
        } else {
            None
        },
    ];
    warnings.into_iter().flatten().collect()
}
