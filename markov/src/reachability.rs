//! Which states can reach which.

use std::collections::VecDeque;

use crate::{Class, TransitionMatrix};

impl TransitionMatrix {
    /// The communicating classes, in the order of their lowest states.
    pub fn classes(&self) -> Vec<Class> {
        self.known_classes().to_vec()
    }

    pub(crate) fn known_classes(&self) -> &[Class] {
        self.known.classes.get_or_init(|| self.find_classes())
    }

    pub(crate) fn closed_classes(&self) -> impl Iterator<Item = &Class> {
        self.known_classes().iter().filter(|class| class.is_closed())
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
            for &state in class.states() {
                assigned[state] = true;
            }
            classes.push(class);
        }
        classes.sort_by_key(|class| class.states()[0]);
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
