use std::collections::BTreeMap;

use crate::{Distribution, Powers, TransitionMatrix};

impl TransitionMatrix {
    /// The first step at which one more step changes no probability in its first `decimals`
    /// decimals (Oon 2007, alg. 5.2), if that comes within `most` steps.
    ///
    /// A slow chain passes this test while it is still moving; see
    /// [`steps_to_within`](Self::steps_to_within).
    ///
    /// # Panics
    ///
    /// If `start` is not over this chain's states.
    pub fn steps_to_decimals(&self, start: &Distribution, decimals: u32, most: u64) -> Option<u64> {
        let scale = 10u64.pow(decimals.min(15)) as f64;
        // Without the offset, rounding error could make a probability that tends to 0.25
        // alternate between the digits 0.250 and 0.249.
        let digits = |p: &f64| (p * scale + 1e-7).floor();
        let mut now = start.clone();
        (0..=most).find(|_| {
            let next = self.step(&now);
            let same = now.iter().map(digits).eq(next.iter().map(digits));
            now = next;
            same
        })
    }

    /// The first step from which the distribution stays within `epsilon` of its
    /// [`limit`](Self::limit), in total variation. `None` if the chain cycles for ever, or needs
    /// more than 2⁶³ steps; [`settles`](Self::settles) tells which.
    ///
    /// # Panics
    ///
    /// If `start` is not over this chain's states.
    pub fn steps_to_within(&self, start: &Distribution, epsilon: f64) -> Option<u64> {
        Powers::new(self).steps_to_within(start, epsilon)
    }

    /// Whether the distribution ever stays within `epsilon` of its [`limit`](Self::limit), however
    /// long that takes. Only a periodic class that is entered unevenly over its cycle prevents it.
    /// As in [`power`](Self::power), transitions below 10⁻¹⁵⁰ are not followed faithfully.
    ///
    /// # Panics
    ///
    /// If `start` is not over this chain's states.
    pub fn settles(&self, start: &Distribution, epsilon: f64) -> bool {
        let mut limits_by_period = BTreeMap::new();
        let mut lasting_distance = 0.0;
        for (class, stationary) in self.closed_classes().zip(self.stationary()) {
            let Some(period) = class.period().filter(|&period| period > 1) else { continue };
            // Seen once in each period, the class has a limit. The steps between only rotate it.
            let limit = limits_by_period
                .entry(period)
                .or_insert_with(|| self.power(period as u64).limit(start));
            let share: f64 = class.states().iter().map(|&state| limit[state]).sum();
            let gap = |&state: &usize| (limit[state] - share * stationary[state]).abs();
            lasting_distance += class.states().iter().map(gap).sum::<f64>() / 2.0;
        }
        lasting_distance <= epsilon
    }
}
