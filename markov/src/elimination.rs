//! Removing one state at a time, and rerouting the paths through it. Nothing is subtracted, so small
//! figures keep their digits. Each function gives `None` if some number left the range of its type.

use crate::Distribution;
use crate::weight::Weight;

/// The rows that are eliminated in one pass over the others. They stay in the cache meanwhile.
const ROWS_A_PASS: usize = 32;

/// One state's expected total: `reward + Σ onward[j] · total[j]`.
struct Equation<W> {
    reward: W,
    onward: Vec<W>,
    /// Once it is a pivot: the chance of leaving its state, and the least of `onward` above 0.
    leaving: W,
    least: W,
}

/// From `start`, the chance of each state being the first one outside `transient`.
pub(crate) fn absorption<W: Weight>(
    rows: &[Distribution],
    start: &[f64],
    transient: &[usize],
) -> Option<Vec<f64>> {
    let pivots = eliminated::<W>(rows, transient, &vec![0.0; transient.len()])?;
    let mut absorbed = Equation::new(0.0, start.iter().copied());
    for (&state, pivot) in transient.iter().zip(&pivots) {
        absorbed.reroute(state, pivot)?;
    }
    Some(absorbed.onward.into_iter().map(Into::into).collect())
}

/// From each state, the expected sum of the `rewards` of the states `inside`, until the chain is outside.
pub(crate) fn totals<W: Weight>(
    rows: &[Distribution],
    inside: &[usize],
    rewards: &[f64],
) -> Option<Vec<f64>> {
    let equations = eliminated::<W>(rows, inside, rewards)?;
    // Back substitution: each equation now refers only to states eliminated after its own.
    let mut totals = vec![W::ZERO; rows.len()];
    for (&state, equation) in inside.iter().zip(&equations).rev() {
        let onward = equation.onward.iter().zip(&totals).map(|(&chance, &total)| chance * total);
        totals[state] = in_range(equation.reward + W::sum(onward))?;
    }
    Some(totals.into_iter().map(Into::into).collect())
}

/// The stationary vector of the closed class of these `states`, by Grassmann, Taksar and Heyman (1985).
pub(crate) fn stationary<W: Weight>(rows: &[Distribution], states: &[usize]) -> Option<Vec<f64>> {
    let within = |&from: &usize| Equation::new(0.0, states.iter().map(|&to| rows[from][to]));
    // Eliminate the states from the last to the first.
    let mut equations: Vec<Equation<W>> = states.iter().rev().map(within).collect();
    let state_at = |index: usize| states.len() - 1 - index;
    eliminate(
        &mut equations,
        |index, pivot| match state_at(index) {
            0 => Some(()),
            last => pivot.condition_on_leaving(last, last),
        },
        |index, pivot, equation| {
            let last = state_at(index);
            equation.add_paths(equation.onward[last], pivot, last)
        },
    )?;
    equations.reverse();
    // Put them back, each with the share at which as much flows out of it as flows in.
    let mut shares = vec![W::from(1.0)];
    for state in 1..states.len() {
        // The new share is `entering / leaving`. Multiplying the others by `leaving` gives
        // the same ratios, and cannot overflow when the shares are very uneven.
        let flows = shares.iter().zip(&equations).map(|(&share, from)| share * from.onward[state]);
        let entering = W::sum(flows);
        shares.iter_mut().for_each(|share| *share = *share * equations[state].leaving);
        shares.push(entering);
        shares.iter().all(|share| share.is_in_range()).then_some(())?;
        let sum = W::sum(shares.iter().copied());
        shares.iter_mut().for_each(|share| *share = *share / sum);
    }
    Some(shares.into_iter().map(Into::into).collect())
}

/// The equations of the states `inside`, each without the states before it. Each state can get outside.
fn eliminated<W: Weight>(
    rows: &[Distribution],
    inside: &[usize],
    rewards: &[f64],
) -> Option<Vec<Equation<W>>> {
    let equation = |(&state, &reward): (&usize, &f64)| Equation::new(reward, rows[state].to_vec());
    let mut equations: Vec<Equation<W>> = inside.iter().zip(rewards).map(equation).collect();
    eliminate(
        &mut equations,
        |index, pivot| pivot.condition_on_leaving(inside[index], rows.len()),
        |index, pivot, equation| equation.reroute(inside[index], pivot),
    )?;
    Some(equations)
}

/// Goes through `rows` in order. Each has every earlier one `substitute`d into it, in order, and is
/// then made a pivot. Both functions are given the pivot's index.
fn eliminate<Row>(
    rows: &mut [Row],
    make_pivot: impl Fn(usize, &mut Row) -> Option<()>,
    substitute: impl Fn(usize, &Row, &mut Row) -> Option<()>,
) -> Option<()> {
    for first in (0..rows.len()).step_by(ROWS_A_PASS) {
        let end = first + ROWS_A_PASS;
        for index in first..rows.len() {
            let (earlier, later) = rows.split_at_mut(index);
            for (pivot, row) in earlier.iter().enumerate().take(end).skip(first) {
                substitute(pivot, row, &mut later[0])?;
            }
            if index < end {
                make_pivot(index, &mut later[0])?;
            }
        }
    }
    Some(())
}

/// A `number` that should be above 0, if it has all its digits.
fn in_range<W: Weight>(number: W) -> Option<W> {
    number.is_in_range().then_some(number)
}

impl<W: Weight> Equation<W> {
    fn new(reward: f64, onward: impl IntoIterator<Item = f64>) -> Self {
        let onward = onward.into_iter().map(W::from).collect();
        Self { reward: reward.into(), onward, leaving: 1.0.into(), least: 1.0.into() }
    }

    /// Makes it say where the chain goes once it leaves its `state`, for the first so many `states`.
    fn condition_on_leaving(&mut self, state: usize, states: usize) -> Option<()> {
        self.onward[state] = W::ZERO;
        let onward = &mut self.onward[..states];
        self.leaving = in_range(W::sum(onward.iter().copied()))?;
        onward.iter_mut().for_each(|chance| *chance = *chance / self.leaving);
        self.least = W::least(onward);
        self.reward = self.reward / self.leaving;
        Some(())
    }

    /// Sends what it gave to the `pivot`'s `state` on from there.
    fn reroute(&mut self, state: usize, pivot: &Self) -> Option<()> {
        let through = std::mem::replace(&mut self.onward[state], W::ZERO);
        self.add_paths(through, pivot, self.onward.len())
    }

    /// Adds the paths that go `through` the `pivot` with this chance, to the first so many `states`.
    fn add_paths(&mut self, through: W, pivot: &Self, states: usize) -> Option<()> {
        if through != W::ZERO {
            in_range(through * pivot.least)?;
            W::add_scaled(&mut self.onward[..states], &pivot.onward, through);
            if pivot.reward != W::ZERO {
                self.reward = self.reward + in_range(through * pivot.reward)?;
            }
        }
        Some(())
    }
}
