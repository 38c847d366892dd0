use std::collections::BTreeMap;

use crate::{Distribution, TransitionMatrix};

/// The search for a settling time gives up after 2 to this power steps.
const MOST_DOUBLINGS: usize = 63;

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
        let limit = self.limit(start);
        let near = |now: &Distribution| now.distance(&limit) <= epsilon;
        // Single steps are cheaper than squaring the matrix, as long as there are few of them.
        let mut now = start.clone();
        let mut steps = 0;
        while !near(&now) && steps < 4 * self.states() as u64 {
            now = self.step(&now);
            steps += 1;
        }
        if near(&now) {
            return Some(steps);
        }
        Some(steps + self.steps_by_bisection(now, near)?)
    }

    /// Whether the distribution ever stays within `epsilon` of its [`limit`](Self::limit), however
    /// long that takes. Only a periodic class that is entered unevenly over its cycle prevents it.
    /// As in [`power`](Self::power), transitions below 10⁻¹⁵⁰ are not followed faithfully.
    ///
    /// # Panics
    ///
    /// If `start` is not over this chain's states.
    pub fn settles(&self, start: &Distribution, epsilon: f64) -> bool {
        let classes = self.classes();
        let closed = classes.iter().filter(|class| class.is_closed());
        let mut limits_by_period = BTreeMap::new();
        let mut lasting_distance = 0.0;
        for (class, stationary) in closed.zip(self.stationary()) {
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

    /// The first step after `now`, which is not `near`, at which the distribution is `near`.
    /// Bisection is valid because the distance to the limit never grows.
    fn steps_by_bisection(
        &self,
        mut now: Distribution,
        near: impl Fn(&Distribution) -> bool,
    ) -> Option<u64> {
        // `powers[k]` takes 2ᵏ steps. Square until the last one goes far enough.
        let mut powers = vec![self.clone()];
        while let Some(longest) = powers.last().filter(|longest| !near(&longest.step(&now))) {
            let doubled = longest.then(longest);
            if powers.len() > MOST_DOUBLINGS || doubled == *longest {
                return None;
            }
            powers.push(doubled);
        }
        // Find the last step that is not yet near, one binary digit at a time.
        let mut steps = 0;
        for (doublings, power) in powers.iter().enumerate().rev() {
            let next = power.step(&now);
            if !near(&next) {
                now = next;
                steps += 1 << doublings;
            }
        }
        Some(steps + 1)
    }
}
