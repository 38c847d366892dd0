//! The long-run questions: stationary vectors, limits, passage times and chances of arriving.

use crate::distribution::normalise;
use crate::elimination::{absorption, stationary, totals};
use crate::reachability::distances;
use crate::weight::Wide;
use crate::{Class, Distribution, TransitionMatrix};

/// Calls a function of `elimination` with `f64`, and again with [`Wide`] if some number was out of range.
macro_rules! in_enough_range {
    ($function:ident($($argument:expr),*)) => {
        $function::<f64>($($argument),*)
            .or_else(|| $function::<Wide>($($argument),*))
            .expect("a wide number is never out of range")
    };
}

impl TransitionMatrix {
    /// One stationary vector for each closed class, in the order of [`classes`](Self::classes).
    /// Each is over all states, and every stationary vector is a mixture of them.
    pub fn stationary(&self) -> Vec<Distribution> {
        let over_all_states = |(class, shares): (&Class, &[f64])| {
            let mut vector = vec![0.0; self.states()];
            class.states().iter().zip(shares).for_each(|(&state, &share)| vector[state] = share);
            Distribution(vector)
        };
        self.stationary_shares().map(over_all_states).collect()
    }

    /// Each closed class, with the stationary share of each of its states.
    fn stationary_shares(&self) -> impl Iterator<Item = (&Class, &[f64])> {
        let on_class = |class: &Class| in_enough_range!(stationary(self.rows(), class.states()));
        let find = || self.closed_classes().map(on_class).collect();
        self.closed_classes().zip(self.known.shares.get_or_init(find).iter().map(Vec::as_slice))
    }

    /// The long-run share of time in each state, from `start`. This is the limit of the
    /// distribution if it has one, and its average over a cycle if the chain is periodic.
    ///
    /// # Panics
    ///
    /// If `start` is not over this chain's states.
    pub fn limit(&self, start: &Distribution) -> Distribution {
        assert_eq!(start.len(), self.states(), "a distribution over the chain's states");
        let open = self.known_classes().iter().filter(|class| !class.is_closed());
        let transient: Vec<usize> = open.flat_map(Class::states).copied().collect();
        let absorbed = in_enough_range!(absorption(self.rows(), start, &transient));
        let mut limit = vec![0.0; self.states()];
        for (class, shares) in self.stationary_shares() {
            let chance: f64 = class.states().iter().map(|&state| absorbed[state]).sum();
            for (&state, share) in class.states().iter().zip(shares) {
                limit[state] += chance * share;
            }
        }
        normalise(&mut limit);
        Distribution(limit)
    }

    /// From each state, the expected number of steps until the chain is first in one of
    /// `targets`: 0 from a target, and infinite where it might never get there or would take over
    /// 10³⁰⁸ steps. In that case alone, its [chance of arriving](Self::arrival_chances) is 1.
    ///
    /// # Panics
    ///
    /// If a target is not one of this chain's states.
    pub fn passage_times(&self, targets: &[usize]) -> Vec<f64> {
        let may_miss = self.may_never_reach(targets);
        let unknown: Vec<usize> = (0..self.states())
            .filter(|state| !may_miss[*state] && !targets.contains(state))
            .collect();
        let mut times = self.totals_until_leaving(&unknown, |_| 1.0);
        for (time, may_miss) in times.iter_mut().zip(may_miss) {
            if may_miss {
                *time = f64::INFINITY;
            }
        }
        times
    }

    /// From each state, the chance that the chain is ever in one of `targets`. It is 1 only if that is
    /// certain, and 0 only if it is impossible: a chance out of range is [`f64::MIN_POSITIVE`].
    ///
    /// # Panics
    ///
    /// If a target is not one of this chain's states.
    pub fn arrival_chances(&self, targets: &[usize]) -> Vec<f64> {
        let rows = self.rows();
        let to_target = distances(self.states(), targets, |to, from| rows[from][to] > 0.0);
        let (arrived, on_the_way): (Vec<usize>, Vec<usize>) = (0..self.states())
            .filter(|&state| to_target[state].is_some())
            .partition(|&state| to_target[state] == Some(0));
        let at_once = |from: usize| arrived.iter().map(|&target| rows[from][target]).sum();
        let chances = self.totals_until_leaving(&on_the_way, at_once);
        let may_miss = self.may_never_reach(targets);
        let chance_from = |state: usize| match to_target[state] {
            None => 0.0,
            Some(_) if may_miss[state] => {
                chances[state].clamp(f64::MIN_POSITIVE, 1_f64.next_down())
            }
            Some(_) => 1.0,
        };
        (0..self.states()).map(chance_from).collect()
    }

    /// For each state, whether the chain has some chance of never getting to one of `targets`.
    fn may_never_reach(&self, targets: &[usize]) -> Vec<bool> {
        let n = self.states();
        let rows = self.rows();
        let to_target = distances(n, targets, |to, from| rows[from][to] > 0.0);
        let cut_off: Vec<usize> = (0..n).filter(|&state| to_target[state].is_none()).collect();
        // A path through a target has already arrived, wherever it goes next.
        let is_target = |state: usize| to_target[state] == Some(0);
        let to_cut_off =
            distances(n, &cut_off, |to, from| !is_target(from) && rows[from][to] > 0.0);
        to_cut_off.iter().map(Option::is_some).collect()
    }

    /// From each state, the expected sum of `reward` over the states that the chain visits until
    /// it is outside `inside`.
    fn totals_until_leaving(&self, inside: &[usize], reward: impl Fn(usize) -> f64) -> Vec<f64> {
        let rewards: Vec<f64> = inside.iter().map(|&state| reward(state)).collect();
        in_enough_range!(totals(self.rows(), inside, &rewards))
    }
}
