use std::collections::VecDeque;

use crate::TransitionMatrix;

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
    fn from_distances(steps_to_root: &[Option<usize>], successors: &[Vec<usize>]) -> Self {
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

impl TransitionMatrix {
    /// The communicating classes, in the order of their lowest states.
    pub fn classes(&self) -> Vec<Class> {
        self.known_classes().to_vec()
    }

    pub(crate) fn known_classes(&self) -> &[Class] {
        self.known.classes.get_or_init(|| self.find_classes())
    }

    pub(crate) fn closed_classes(&self) -> impl Iterator<Item = &Class> {
        self.known_classes().iter().filter(|class| class.closed)
    }

    fn find_classes(&self) -> Vec<Class> {
        let n = self.states();
        let rows = self.rows();
        let successors: Vec<Vec<usize>> =
            rows.iter().map(|row| (0..n).filter(|&to| row[to] > 0.0).collect()).collect();
        // Kosaraju: backward searches, in reverse order of finishing, stay within one class.
        let mut assigned = vec![false; n];
        let mut classes = Vec::new();
        for root in finishing_order(&successors).into_iter().rev() {
            if assigned[root] {
                continue;
            }
            let steps_to_root =
                distances(n, &[root], |to, from| !assigned[from] && rows[from][to] > 0.0);
            let class = Class::from_distances(&steps_to_root, &successors);
            for &state in &class.states {
                assigned[state] = true;
            }
            classes.push(class);
        }
        classes.sort_by_key(|class| class.states[0]);
        classes
    }
}

/// The states in the order in which a depth-first search finishes with them.
fn finishing_order(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut seen = vec![false; successors.len()];
    let mut order = Vec::new();
    for root in 0..successors.len() {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, successors[root].iter())];
        while let Some((state, onward)) = path.last_mut() {
            if let Some(&next) = onward.find(|&&next| !seen[next]) {
                seen[next] = true;
                path.push((next, successors[next].iter()));
            } else {
                order.push(*state);
                path.pop();
            }
        }
    }
    order
}

/// The fewest edges from any of `roots` to each of `n` states.
pub(crate) fn distances(
    n: usize,
    roots: &[usize],
    edge: impl Fn(usize, usize) -> bool,
) -> Vec<Option<usize>> {
    let mut depth = vec![None; n];
    roots.iter().for_each(|&root| depth[root] = Some(0));
    let mut queue: VecDeque<usize> = roots.iter().copied().collect();
    while let Some(from) = queue.pop_front() {
        for to in 0..n {
            if depth[to].is_none() && edge(from, to) {
                depth[to] = depth[from].map(|d| d + 1);
                queue.push_back(to);
            }
        }
    }
    depth
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
