//! The chance that each of some independent merits is the greatest.

use crate::lagged::mixture::Component;
use crate::stats::extremes;

/// The greatest merit's distribution is cut at so many quantiles, evenly spaced in their logits.
const CUTS: usize = 97;
const GREATEST_LOGIT: f64 = 12.0;
const HALVINGS: usize = 60;
/// Student's t with 4 degrees of freedom is beyond this with a chance of 3e-12.
const REACH: f64 = 1000.0;

/// The greatest merit is below x with the chance Π F(x). Between two cuts, each merit takes the part of
/// that chance's rise that it has in the rise of Σ ln F(x). The work is in proportion to their number.
pub(super) fn chances_of_leading(merits: &[Component]) -> Vec<f64> {
    let logs_at = |value: f64| -> Vec<f64> {
        merits.iter().map(|merit| libm::log(merit.share_below(value).max(1e-300))).collect()
    };
    let reach = |merit: &Component| [-REACH, REACH].map(|x| merit.centre + x * merit.scale);
    let ends = extremes(merits.iter().flat_map(reach));
    let mut chances = vec![0.0; merits.len()];
    let mut before = logs_at(ends[0]);
    for cut in 0..CUTS {
        let logit = GREATEST_LOGIT * (2.0 * cut as f64 / (CUTS - 1) as f64 - 1.0);
        let after = logs_at(quantile_of_greatest(merits, 1.0 / (1.0 + libm::exp(-logit)), ends));
        let [from, to] = [&before, &after].map(|logs| logs.iter().sum::<f64>());
        if to > from {
            let rate = (libm::exp(to) - libm::exp(from)) / (to - from);
            for ((chance, before), after) in chances.iter_mut().zip(&before).zip(&after) {
                *chance += rate * (after - before).max(0.0);
            }
        }
        before = after;
    }
    let total: f64 = chances.iter().sum();
    chances.iter().map(|chance| chance / total).collect()
}

fn quantile_of_greatest(merits: &[Component], share: f64, [mut low, mut high]: [f64; 2]) -> f64 {
    for _ in 0..HALVINGS {
        let middle = low.midpoint(high);
        if merits.iter().map(|merit| merit.share_below(middle)).product::<f64>() < share {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::{Component, chances_of_leading};
    use crate::Seed;

    #[test]
    fn the_chances_are_those_of_drawing_the_merits() {
        const DRAWS: usize = 200_000;
        let merits = [(0.0, 1.0), (0.5, 0.01), (-3.0, 4.0), (0.4, 0.3)]
            .map(|(centre, scale)| Component { weight: 1.0, centre, scale });
        let mut stream = Seed::new(1).stream();
        let mut shares = [0.0; 4];
        for _ in 0..DRAWS {
            let drawn = merits.map(|merit| {
                let chi_squared: f64 =
                    [(); 4].map(|()| stream.normal()).iter().map(|z| z * z).sum();
                merit.centre + merit.scale * stream.normal() / (chi_squared / 4.0).sqrt()
            });
            let best = (0..4).max_by(|&a, &b| drawn[a].total_cmp(&drawn[b])).unwrap();
            shares[best] += 1.0 / DRAWS as f64;
        }
        let error = 0.5 / (DRAWS as f64).sqrt();
        assert_abs_diff_eq!(chances_of_leading(&merits)[..], shares[..], epsilon = 4.0 * error);
    }
}
