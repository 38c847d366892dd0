//! Long-run questions, answered by removing one state at a time and rerouting the paths through it.

use crate::classes::distances;
use crate::distribution::{add_scaled, normalise};
use crate::{Class, Distribution, TransitionMatrix};

impl TransitionMatrix {
    /// One stationary vector for each closed class, in the order of [`classes`](Self::classes).
    /// Each is over all states, and every stationary vector is a mixture of them.
    pub fn stationary(&self) -> Vec<Distribution> {
        self.classes().iter().filter(|c| c.is_closed()).map(|c| self.stationary_on(c)).collect()
    }

    /// The long-run share of time in each state, from `start`. This is the limit of the
    /// distribution if it has one, and its average over a cycle if the chain is periodic.
    pub fn limit(&self, start: &Distribution) -> Distribution {
        assert_eq!(start.len(), self.states(), "a distribution over the chain's states");
        let (closed, open): (Vec<_>, Vec<_>) =
            self.classes().into_iter().partition(Class::is_closed);
        let transient: Vec<usize> = open.iter().flat_map(|c| c.states().iter().copied()).collect();
        // The start is one more row, which nothing leads to.
        let mut rows: Vec<Vec<f64>> = transient.iter().map(|&s| self.rows()[s].to_vec()).collect();
        rows.push(start.to_vec());
        for (index, &state) in transient.iter().enumerate() {
            let (done, later) = rows.split_at_mut(index + 1);
            exits(&mut done[index], state);
            later.iter_mut().for_each(|row| {
                reroute(row, state, &done[index]);
            });
        }
        let absorbed = &rows[transient.len()];
        let mut limit = vec![0.0; self.states()];
        for class in &closed {
            let chance = class.states().iter().map(|&state| absorbed[state]).sum();
            add_scaled(&mut limit, &self.stationary_on(class), chance);
        }
        normalise(&mut limit);
        Distribution(limit)
    }

    /// From each state, the expected number of steps until the chain is first in one of
    /// `targets`: 0 from a target, and infinite where it might never get there.
    pub fn passage_times(&self, targets: &[usize]) -> Vec<f64> {
        let (n, p) = (self.states(), self.rows());
        let toward = distances(n, targets, |to, from| p[from][to] > 0.0);
        let lost: Vec<usize> = (0..n).filter(|&state| toward[state].is_none()).collect();
        let risky = distances(n, &lost, |to, from| toward[from] != Some(0) && p[from][to] > 0.0);
        let sure: Vec<usize> =
            (0..n).filter(|&s| risky[s].is_none() && toward[s] != Some(0)).collect();

        let mut rows: Vec<(Vec<f64>, f64)> = sure.iter().map(|&s| (p[s].to_vec(), 1.0)).collect();
        for (index, &state) in sure.iter().enumerate() {
            let (done, later) = rows.split_at_mut(index + 1);
            let (onward, time) = &mut done[index];
            *time /= exits(onward, state);
            for (row, own_time) in later {
                *own_time += reroute(row, state, onward) * *time;
            }
        }
        let mut times = vec![0.0; n];
        for (&state, (onward, time)) in sure.iter().zip(&rows).rev() {
            times[state] = time + onward.iter().zip(&times).map(|(p, t)| p * t).sum::<f64>();
        }
        (0..n)
            .map(|state| if risky[state].is_some() { f64::INFINITY } else { times[state] })
            .collect()
    }

    /// Grassmann, Taksar and Heyman (1985).
    fn stationary_on(&self, class: &Class) -> Distribution {
        let states = class.states();
        let within = |from: &usize| states.iter().map(|&to| self.rows()[*from][to]).collect();
        let mut rows: Vec<Vec<f64>> = states.iter().map(within).collect();
        let mut leaving = vec![1.0; states.len()];
        for last in (1..states.len()).rev() {
            let (kept, removed) = rows.split_at_mut(last);
            let onward = &mut removed[0][..=last];
            leaving[last] = exits(onward, last);
            kept.iter_mut().for_each(|row| {
                let through = row[last];
                add_scaled(&mut row[..last], onward, through);
            });
        }
        let mut shares = vec![1.0];
        for state in 1..states.len() {
            // Balance, scaled at each step so that very uneven shares cannot overflow.
            let entering: f64 =
                shares.iter().zip(&rows).map(|(share, row)| share * row[state]).sum();
            shares.iter_mut().for_each(|share| *share *= leaving[state]);
            shares.push(entering);
            normalise(&mut shares);
        }
        let mut vector = vec![0.0; self.states()];
        states.iter().zip(shares).for_each(|(&state, share)| vector[state] = share);
        Distribution(vector)
    }
}

/// Turns the row of `state` into where the chain goes once it leaves; returns the chance to leave.
fn exits(row: &mut [f64], state: usize) -> f64 {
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
