//! What is believed of the mean of runs at one iteration.

use crate::stats::extremes;

/// Student's t with 4 degrees of freedom is within this of 0 with chance 0.95.
pub(super) const T4_QUANTILE: f64 = 2.776_445_105;

/// Student's t with 4 degrees of freedom, shifted and scaled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Component {
    pub(super) weight: f64,
    pub(super) centre: f64,
    pub(super) scale: f64,
}

impl Component {
    /// The chance of being below `value`, whatever its weight.
    pub(super) fn share_below(&self, value: f64) -> f64 {
        let x = ((value - self.centre) / self.scale.max(f64::MIN_POSITIVE)).clamp(-1e9, 1e9);
        let u = 4.0 + x * x;
        (0.5 + x / (2.0 * u.sqrt()) * (1.0 + 2.0 / u)).clamp(0.0, 1.0)
    }
}

/// What falls outside the bounds lies on them.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mixture {
    pub(super) components: Vec<Component>,
    pub(super) bounds: [f64; 2],
}

impl Mixture {
    /// One component, whose 95% interval is as wide as `interval`.
    pub(super) fn around(centre: f64, interval: [f64; 2], bounds: [f64; 2]) -> Self {
        let scale = (interval[1] - interval[0]) / 2.0 / T4_QUANTILE;
        Self { components: vec![Component { weight: 1.0, centre, scale }], bounds }
    }

    /// The value that has `share` of the belief below it, for shares from 0.0001 to 0.9999.
    pub(super) fn quantile(&self, share: f64) -> f64 {
        let reach = |each: &Component| [-14.0, 14.0].map(|x| each.centre + x * each.scale);
        let [mut low, mut high] = extremes(self.components.iter().flat_map(reach));
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            let below = self.components.iter().map(|each| each.weight * each.share_below(middle));
            if below.sum::<f64>() < share {
                low = middle;
            } else {
                high = middle;
            }
        }
        high.clamp(self.bounds[0], self.bounds[1])
    }

    /// The central interval that holds `share` of the belief.
    pub(super) fn interval(&self, share: f64) -> [f64; 2] {
        [self.quantile((1.0 - share) / 2.0), self.quantile((1.0 + share) / 2.0)]
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use statrs::distribution::{ContinuousCDF, StudentsT};

    use super::{Component, Mixture};

    #[test]
    fn quantiles_invert_the_mixture_of_statrs_laws() {
        let components = vec![
            Component { weight: 0.7, centre: 1.0, scale: 0.1 },
            Component { weight: 0.3, centre: 4.0, scale: 2.0 },
        ];
        let mixture = Mixture { components, bounds: [f64::NEG_INFINITY, 9.0] };
        for share in [0.001, 0.25, 0.5, 0.975] {
            let value = mixture.quantile(share);
            let below = mixture.components.iter().map(|each| {
                each.weight * StudentsT::new(each.centre, each.scale, 4.0).unwrap().cdf(value)
            });
            assert_relative_eq!(below.sum::<f64>(), share, max_relative = 1e-8);
        }
        assert_eq!(mixture.quantile(0.999), 9.0);
    }
}
