use crate::{Distribution, TransitionMatrix};

/// The search for a settling time gives up after 2 to this power steps.
const MOST_DOUBLINGS: usize = 48;

impl TransitionMatrix {
    /// The first step at which one more step changes no probability in its first `decimals`
    /// decimals (Oon 2007, alg. 5.2), if that comes within `most` steps.
    ///
    /// A slow chain passes this test while it is still moving; see
    /// [`steps_to_within`](Self::steps_to_within).
    pub fn steps_to_decimals(&self, start: &Distribution, decimals: u32, most: u64) -> Option<u64> {
        let scale = 10u64.pow(decimals.min(15)) as f64;
        // The nudge keeps a probability that tends to 0.25 from flickering across 0.24999….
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
    /// more than 2⁴⁸ steps.
    pub fn steps_to_within(&self, start: &Distribution, epsilon: f64) -> Option<u64> {
        let limit = self.limit(start);
        let near = |now: &Distribution| now.distance(&limit) <= epsilon;
        // The distance never grows: walk while that is cheaper than squaring, then bisect.
        let mut now = start.clone();
        let mut steps = 0;
        while !near(&now) && steps < 4 * self.states() as u64 {
            now = self.step(&now);
            steps += 1;
        }
        if near(&now) {
            return Some(steps);
        }
        let mut powers = vec![self.clone()];
        while let Some(longest) = powers.last().filter(|longest| !near(&longest.step(&now))) {
            let doubled = longest.then(longest);
            if powers.len() > MOST_DOUBLINGS || doubled == *longest {
                return None;
            }
            powers.push(doubled);
        }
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
