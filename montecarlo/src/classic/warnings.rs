//! What the classic samples say against their own forecast.

use m2ical_markov::Distribution;

use super::Samples;
use crate::model::Model;
use crate::{Rule, Warning};

/// A flaw matters once this much of the forecast rests on it.
const WEIGHTY: f64 = 0.2;
const FEW_LINEAGES: f64 = 4.0;
/// Past either of these, an incumbent may be unlike any player that was sampled.
const MANY_MUTATIONS: f64 = 25.0;
const FAR_IN_STRENGTH: f64 = 0.15;
const FEW_SAMPLES: u32 = 5;

/// `path` holds the forecast distributions up to iteration `horizon`, and then the limit.
pub(super) fn find(
    samples: &Samples,
    rule: &Rule,
    path: &[Distribution],
    horizon: u64,
) -> Vec<Warning> {
    let classes = &samples.classes;
    let weight_on = |flawed: &dyn Fn(usize) -> bool| {
        let flags: Vec<f64> = (0..classes.len()).map(|class| f64::from(flawed(class))).collect();
        path.iter().map(|now| now.mean(&flags)).fold(0.0, f64::max)
    };
    let exits = |from: usize| {
        let cells =
            samples.neighbours.as_ref().map(|neighbours| neighbours.cells[from].iter().enumerate());
        let leaving = cells.map(|cells| {
            cells.map(|(to, cell)| match &cell.descendants[..] {
                [] => {
                    if to == from {
                        0
                    } else {
                        u64::from(cell.challengers)
                    }
                }
                counts => {
                    counts.iter().map(|&count| u64::from(count)).sum::<u64>()
                        - u64::from(counts[from])
                }
            })
        });
        leaving.map_or(u64::MAX, Iterator::sum)
    };
    let inbred = weight_on(&|class| {
        classes[class].lineages < FEW_LINEAGES.min(f64::from(classes[class].members) / 2.0)
    });
    let trapped = weight_on(&|class| {
        classes[class].members < FEW_SAMPLES || exits(class) < FEW_SAMPLES.into()
    });
    let values: Vec<f64> = classes.iter().map(|class| class.mean).collect();

    let at_horizon = path.iter().nth_back(1).or(path.last());
    let top = classes.len() - 1;
    let in_top = path.last().map_or(0.0, |limit| limit[top]);
    let room_in_top = (classes[top].index + 1) as f64 / samples.divisions as f64 - values[top];

    let mut warnings = vec![
        Warning::when(in_top > 0.5 && room_in_top > 0.02, "top-class", || {
            format!(
                "{:.0}% of the limit sits in the top class, inside which the chain sees no progress. Real runs may go on past the limit: use more classes and a larger sample.",
                100.0 * in_top
            )
        }),
        Warning::when(inbred >= WEIGHTY, "few-lineages", || {
            format!(
                "Up to {:.0}% of the forecast rests on classes filled by near-copies of a few ancestors, which may be unlike the players that real runs reach.",
                100.0 * inbred
            )
        }),
        Warning::when(trapped >= WEIGHTY, "trap", || {
            format!(
                "Up to {:.0}% of the forecast sits in classes with fewer than {FEW_SAMPLES} members or sampled ways out. The chain may be trapped there by chance: take larger samples.",
                100.0 * trapped
            )
        }),
        at_horizon.and_then(|now| Warning::at_the_panels_end(now.mean(&values))),
    ];
    if let Some(neighbours) = &samples.neighbours {
        warnings.push(Warning::when(neighbours.step < 1.5 * neighbours.noise, "steps-below-noise", || {
            let error = (neighbours.noise / 2.0).sqrt();
            format!("One step changes strength by less than the error of measuring it ({error:.3}), so the chain mostly records noise. Use the estimator Drift, which is made for small steps.")
        }));
        let [strangers, relatives] = [false, true].map(|relatives| {
            let rates = Model::with_relatives(samples, None, relatives).under(rule).success_rates();
            path.last().map_or(0.0, |limit| limit.mean(&rates))
        });
        // A fresh challenger owes nothing to the past. A mutant does, and no sample shows how much.
        let mutations = relatives * horizon.saturating_sub(samples.start) as f64;
        let moved = match path {
            [first, .., last, _limit] => (last.mean(&values) - first.mean(&values)).abs(),
            _ => 0.0,
        };
        let is_far = mutations > MANY_MUTATIONS || moved > FAR_IN_STRENGTH;
        warnings.push(Warning::when(is_far, "far-past-samples", || {
            format!("The sampled players are within a few steps of iteration {}. By iteration {horizon} the incumbent is about {mutations:.0} accepted mutations and {moved:.2} in strength away from them. If the learner changes on the way, as when its weights grow, the chain cannot know. Check it with the lagged estimator.", samples.start)
        }));
        warnings.push(Warning::when(!neighbours.relatives && (strangers - relatives).abs() > 0.05, "related-challengers", || {
            let [model, real] = [strangers, relatives].map(|rate| 100.0 * rate);
            format!("The model has {model:.0}% of challengers succeed, but against their own parents {real:.0}% do: relatives do not play like strangers of the same strength.")
        }));
    }
    warnings.into_iter().flatten().collect()
}
