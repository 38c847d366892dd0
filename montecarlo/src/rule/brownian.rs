//! Brownian motion from 0 between two absorbing barriers, for a limited time, by the method of
//! images.

use libm::exp;

use crate::tails::{normal_cdf, normal_density};

/// By this time, in units of width² / variance, all but 10⁻¹² of paths are absorbed.
const LONGEST_TIME: f64 = 6.0;
/// Enough for that time.
const MOST_IMAGES: usize = 24;

pub(super) struct Motion {
    /// In a unit of time.
    pub(super) drift: f64,
    /// In a unit of time; above 0.
    pub(super) variance: f64,
    /// The distance to the upper barrier.
    pub(super) above: f64,
    /// The distance to the lower barrier.
    pub(super) below: f64,
}

/// Expectations over the paths that end at one barrier, with all other paths counting as 0.
#[derive(Default)]
pub(super) struct Absorption {
    pub(super) chance: f64,
    pub(super) time: f64,
    pub(super) inverse_time: f64,
}

impl Motion {
    /// At the upper barrier, by the `deadline`.
    pub(super) fn absorption(&self, deadline: f64) -> Absorption {
        let width = self.above + self.below;
        let deadline = deadline.min(LONGEST_TIME * width * width / self.variance);
        // The formula for the time divides by the drift. One as small as this changes nothing.
        let drift = self.drift.abs().max(1e-6 * self.variance / width).copysign(self.drift);
        let motion = Self { drift, ..*self };

        let mut sum = Absorption::default();
        let mut distance = self.above;
        for image in 0..MOST_IMAGES {
            let term = motion.passage(distance, deadline);
            let is_even = image % 2 == 0;
            let sign = if is_even { 1.0 } else { -1.0 };
            sum.chance += sign * term.chance;
            sum.time += sign * term.time;
            sum.inverse_time += sign * term.inverse_time;
            if term.chance <= 1e-10 * sum.chance {
                break;
            }
            distance += 2.0 * if is_even { self.below } else { self.above };
        }
        sum
    }

    /// The expected time until absorption at either barrier, or the `deadline`.
    pub(super) fn duration(&self, at_upper: &Absorption, deadline: f64) -> f64 {
        let mirrored = Self { drift: -self.drift, above: self.below, below: self.above, ..*self };
        let at_lower = mirrored.absorption(deadline);
        let unabsorbed = (1.0 - at_upper.chance - at_lower.chance).max(0.0);
        at_upper.time + at_lower.time + unabsorbed * deadline
    }

    /// One image's term: the inverse Gaussian law of the first passage over `distance`, weighted.
    fn passage(&self, distance: f64, deadline: f64) -> Absorption {
        let speed = self.drift.abs();
        let spread = (self.variance * deadline).sqrt();
        let weight = exp((self.drift * self.above - speed * distance) / self.variance);
        let z = (speed * deadline - distance) / spread;
        let direct = weight * normal_cdf(z);
        let density = weight * normal_density(z);
        let reflected = density * mills_ratio((speed * deadline + distance) / spread);

        let chance = direct + reflected;
        let rate = speed * (direct - reflected) + 2.0 * self.variance * density / spread;
        Absorption {
            chance,
            time: (direct - reflected) * distance / speed,
            inverse_time: (chance * self.variance / distance + rate) / distance,
        }
    }
}

/// The normal tail beyond `z`, divided by the density there.
fn mills_ratio(z: f64) -> f64 {
    if z < 30.0 {
        return normal_cdf(-z) / normal_density(z);
    }
    z / (z * z + 1.0)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn without_a_deadline_it_is_the_gamblers_ruin() {
        let fair = Motion { drift: 0.0, variance: 0.5, above: 3.0, below: 1.0 };
        let at_upper = fair.absorption(1e4);
        assert_relative_eq!(at_upper.chance, 0.25, max_relative = 1e-5);
        assert_relative_eq!(fair.duration(&at_upper, 1e4), 6.0, max_relative = 1e-5);

        let falling = Motion { drift: -0.25, ..fair };
        let at_upper = falling.absorption(1e4);
        let chance = (exp(1.0) - 1.0) / (exp(4.0) - 1.0);
        assert_relative_eq!(at_upper.chance, chance, max_relative = 1e-8);
        let duration = (4.0 * chance - 1.0) / -0.25;
        assert_relative_eq!(falling.duration(&at_upper, 1e4), duration, max_relative = 1e-6);
    }
}
