//! What the drift samples say against their own forecast.

use super::Samples;
use super::model::{AS_SAMPLED, Model};
use super::path::lagged_forecast;
use super::walk::{Estimate, Walk};
use crate::stats::Moments;
use crate::{Invalid, Warning};

/// A rule is unlike every cohort if it passes this many times as many mutants, or as few.
const UNLIKE: f64 = 3.0;
/// The mutants misjudge the pilots' passes if they are off by this factor, beyond chance.
const MISFIT: f64 = 1.5;
/// As shares of the range of all pilots' strengths.
const NOTABLE_GAIN: f64 = 0.05;
const WIDE: f64 = 0.2;

/// For a forecast that ends with the estimate `last`, which has this `interval`.
pub(super) fn find(
    model: &Model,
    last: &Estimate,
    interval: [f64; 2],
) -> Result<Vec<Warning>, Invalid> {
    let [least, greatest] = model.samples.observed_range();
    let range = greatest - least;
    let nearest = model.cohorts[last.cohort].rule;
    let factor = libm::exp(last.laxness.abs());
    let has_residual = last.residual_shift.abs() > NOTABLE_GAIN * range;

    let warnings = [
        Warning::when(factor > UNLIKE, "unlike-pilots", || {
            let side = if last.laxness > 0.0 { "laxer" } else { "stricter" };
            format!(
                "This is much {side} than any rule that pilots ran under; the nearest is {nearest}. \
                 Add one like it to the estimator's rules."
            )
        }),
        Warning::when(has_residual, "level-pilots", || {
            let side = if (last.residual_shift > 0.0) == model.samples.lower_is_better {
                "worse"
            } else {
                "better"
            };
            format!(
                "The pilots under {nearest} stop gaining by more than their noise, so their path \
                 cannot show what another rule does from there. Their mutants say that this one does \
                 {side} than forecast. Add it to the estimator's rules, or test more challengers."
            )
        }),
        Warning::when(
            interval[1] - interval[0] > WIDE * range && !has_residual,
            "few-samples",
            || {
                "The interval is wide. Go by it, and not by its centre; more or longer pilots, and \
             more challengers, would narrow it."
                    .into()
            },
        ),
        misjudged_passes(model, last.cohort),
        missed_precision(model.samples, interval),
    ];
    let age = last.age.abs().min(1e15) as u64;
    let extrapolated = lagged_forecast(model.samples, &model.samples.cohorts[last.cohort], &[age])?;
    Ok(warnings.into_iter().flatten().chain(extrapolated.warnings).collect())
}

fn missed_precision(samples: &Samples, [low, high]: [f64; 2]) -> Option<Warning> {
    let wanted = samples.sizing?.missed_precision?;
    let reached = (high - low) / 2.0;
    Warning::when(reached > wanted, "precision-not-reached", || {
        format!(
            "The interval's half-width is {reached:.4}, and {wanted} was asked for. Sampling stopped \
             after {} games, since no more within the limit would close the gap.",
            samples.games
        )
    })
}

/// The mutants' games should foretell how many challengers passed in the pilots themselves.
fn misjudged_passes(model: &Model, cohort: usize) -> Option<Warning> {
    let rule = model.cohorts[cohort].rule;
    let paces = model.paces(&rule);
    let mut walk = Walk::new(model, AS_SAMPLED);
    walk.until_iteration(&paces, model.cohorts[cohort].path.end());
    let expected = walk.passes();

    let sampled = &model.samples.cohorts[cohort];
    let last = sampled.measured() - 1;
    let passed = Moments::of(sampled.reaching(last).map(|pilot| pilot.successes[last] as f64));
    let margin = 3.0 * passed.error() + 1.0;
    let is_off =
        expected > MISFIT * passed.mean() + margin || MISFIT * expected + margin < passed.mean();
    Warning::when(is_off, "mutants-misfit", || {
        format!(
            "By their mutants' games, the pilots under {rule} should have passed {expected:.0} \
             challengers each, and they passed {:.0}. Do not rely on forecasts for rules that no \
             pilots ran under; more pairs may mend it.",
            passed.mean()
        )
    })
}
