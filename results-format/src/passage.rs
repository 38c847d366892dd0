//! Whether a single run gets to a target.

use m2ical_montecarlo as montecarlo;
use serde::{Deserialize, Serialize};

/// Whether a single run's true strength gets to a target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Passage {
    /// The target.
    pub value: f64,
    /// The chance that it does, at any iteration up to the last.
    pub chance: f64,
    /// The 95% interval of that chance.
    pub interval: [f64; 2],
    /// The median time, if the chance is a half or more.
    pub iteration: Option<u64>,
    /// Whether it comes from the curve's mean and spread, for want of a chain on single runs. The
    /// chance is then a rough lower bound, and the time an upper one.
    pub approximate: bool,
}

impl Passage {
    /// What a chain on single runs has `found` of the target `value`.
    pub fn of_chain(value: f64, found: montecarlo::Passage) -> Self {
        let montecarlo::Passage { chance, interval, iteration, .. } = found;
        Self { value, chance, interval, iteration, approximate: false }
    }

    /// The approximation of [`montecarlo::Passage::of_curve`].
    pub fn of_curve(value: f64, curve: &[montecarlo::Point], lower_is_better: bool) -> Self {
        let found = montecarlo::Passage::of_curve(curve, value, lower_is_better);
        Self { approximate: true, ..Self::of_chain(value, found) }
    }
}
