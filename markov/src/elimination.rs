//! Long-run questions, answered by removing one state at a time and rerouting the paths through it.

use crate::distribution::normalise;
use crate::reachability::distances;
use crate::vectors::add_scaled;
use crate::{Class, Distribution, TransitionMatrix};

/// The rows that are eliminated in one pass over the others. They stay in the cache meanwhile.
const ROWS_A_PASS: usize = 32;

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
        let find = || self.closed_classes().map(|class| self.stationary_on(class)).collect();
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
        let absorbed = self.absorption(start, &transient);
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
    /// `targets`: 0 from a target, and infinite where it might never get there.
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

    /// From each state, the chance that the chain is ever in one of `targets`.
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
        let with_doubt = chances.into_iter().zip(self.may_never_reach(targets));
        with_doubt.map(|(chance, may_miss)| if may_miss { chance.min(1.0) } else { 1.0 }).collect()
    }

    /// From `start`, the chance of each state being the first one outside `transient`.
    fn absorption(&self, start: &Distribution, transient: &[usize]) -> Vec<f64> {
        let mut rows: Vec<Vec<f64>> = transient.iter().map(|&s| self.rows()[s].to_vec()).collect();
        eliminate(
            &mut rows,
            |index, onward| _ = condition_on_leaving(onward, transient[index]),
            |index, onward, row| _ = reroute(row, transient[index], onward),
        );
        let mut absorbed = start.to_vec();
        for (&state, onward) in transient.iter().zip(&rows) {
            reroute(&mut absorbed, state, onward);
        }
        absorbed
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
        let mut equations: Vec<Equation> = inside
            .iter()
            .map(|&state| Equation { reward: reward(state), onward: self.rows()[state].to_vec() })
            .collect();
        eliminate(
            &mut equations,
            |index, pivot| pivot.reward /= condition_on_leaving(&mut pivot.onward, inside[index]),
            |index, pivot, equation| {
                let through = reroute(&mut equation.onward, inside[index], &pivot.onward);
                equation.reward += through * pivot.reward;
            },
        );
        // Back substitution: each equation now refers only to states eliminated after its own.
        let mut totals = vec![0.0; self.states()];
        for (&state, equation) in inside.iter().zip(&equations).rev() {
            let onward_total: f64 = equation.onward.iter().zip(&totals).map(|(p, t)| p * t).sum();
            totals[state] = equation.reward + onward_total;
        }
        totals
    }

    /// The stationary vector of a closed class, by Grassmann, Taksar and Heyman (1985).
    fn stationary_on(&self, class: &Class) -> Vec<f64> {
        let states = class.states();
        let within = |from: &usize| states.iter().map(|&to| self.rows()[*from][to]).collect();
        // Eliminate the states from the last to the first.
        let mut rows: Vec<Vec<f64>> = states.iter().rev().map(within).collect();
        let state_at = |index: usize| states.len() - 1 - index;
        let mut leaving = vec![1.0; states.len()];
        eliminate(
            &mut rows,
            |index, onward| {
                let last = state_at(index);
                leaving[last] = condition_on_leaving(&mut onward[..=last], last);
            },
            |index, onward, row| {
                let last = state_at(index);
                let through = row[last];
                add_scaled(&mut row[..last], onward, through);
            },
        );
        rows.reverse();
        // Put them back, each with the share at which as much flows out of it as flows in.
        let mut shares = vec![1.0];
        for state in 1..states.len() {
            // The new share is `entering / leaving`. Multiplying the others by `leaving` gives
            // the same ratios, and cannot overflow when the shares are very uneven.
            let entering: f64 =
                shares.iter().zip(&rows).map(|(share, row)| share * row[state]).sum();
            shares.iter_mut().for_each(|share| *share *= leaving[state]);
            shares.push(entering);
            normalise(&mut shares);
        }
        shares
    }
}

/// Goes through `rows` in order. Each has every earlier one `substitute`d into it, in order, and is
/// then made a pivot. Both functions are given the pivot's index.
fn eliminate<Row>(
    rows: &mut [Row],
    mut make_pivot: impl FnMut(usize, &mut Row),
    substitute: impl Fn(usize, &Row, &mut Row),
) {
    for first in (0..rows.len()).step_by(ROWS_A_PASS) {
        let end = first + ROWS_A_PASS;
        for index in first..rows.len() {
            let (earlier, later) = rows.split_at_mut(index);
            for (pivot, row) in earlier.iter().enumerate().take(end).skip(first) {
                substitute(pivot, row, &mut later[0]);
            }
            if index < end {
                make_pivot(index, &mut later[0]);
            }
        }
    }
}

/// One state's expected total: `reward + Σ onward[j] · total[j]`.
struct Equation {
    reward: f64,
    onward: Vec<f64>,
}

/// Turns the row of `state` into where the chain goes once it leaves; returns the chance to leave.
fn condition_on_leaving(row: &mut [f64], state: usize) -> f64 {
    row[state] = 0.0;
    let leaving = row.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    row.iter_mut().for_each(|p| *p /= leaving);
    leaving
}

/// Sends what `row` gave to `state` on to `onward`; returns how much that was.
fn reroute(row: &mut [f64], state: usize, onward: &[f64]) -> f64 {
    let through = std::mem::take(&mut row[state]);
    add_scaled(row, onward, through);
    through
}
