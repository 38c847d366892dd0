/// A communicating class: a largest set of states that can all reach each other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    states: Vec<usize>,
    closed: bool,
    period: Option<usize>,
}

impl Class {
    /// Its states, in ascending order.
    pub fn states(&self) -> &[usize] {
        &self.states
    }

    /// Whether the chain can never leave it. The states of the other classes are transient.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The greatest common divisor of its cycles' lengths; `None` for a state with no way back.
    pub fn period(&self) -> Option<usize> {
        self.period
    }

    /// Builds a class from each member's distance to one of them, the root; other states have `None`.
    pub(crate) fn from_distances(
        steps_to_root: &[Option<usize>],
        successors: &[Vec<usize>],
    ) -> Self {
        let states: Vec<usize> =
            (0..steps_to_root.len()).filter(|&state| steps_to_root[state].is_some()).collect();
        let mut closed = true;
        let mut period = 0;
        for &from in &states {
            for &to in &successors[from] {
                match steps_to_root[from].zip(steps_to_root[to]) {
                    Some(_) if period == 1 => {}
                    // Any two paths from a state to the root differ by a multiple of the period.
                    Some((shortest, onward)) => period = gcd(period, onward + 1 - shortest),
                    None => closed = false,
                }
            }
        }
        Self { states, closed, period: (period > 0).then_some(period) }
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
