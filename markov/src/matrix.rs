use std::fmt;
use std::sync::OnceLock;

use rand::Rng;

use crate::distribution::normalise;
use crate::product::{NEGLIGIBLE, product};
use crate::vectors::add_scaled;
use crate::{Class, Distribution, Error, RowFault};

/// A square matrix whose row `i` is the distribution of the state that follows state `i`.
///
/// # Example
///
/// ```
/// use m2ical_markov::{Distribution, TransitionMatrix};
///
/// // State 0 falls into state 1 half of the time, and state 1 is never left.
/// let chain = TransitionMatrix::new(vec![vec![0.5, 0.5], vec![0.0, 1.0]])?;
/// let start = Distribution::point(2, 0);
/// assert_eq!(*chain.after(&start, 2), [0.25, 0.75]);
/// assert_eq!(*chain.limit(&start), [0.0, 1.0]);
/// assert_eq!(chain.passage_times(&[1]), [2.0, 0.0]);
/// # Ok::<(), m2ical_markov::Error>(())
/// ```
#[derive(Clone)]
pub struct TransitionMatrix {
    rows: Vec<Distribution>,
    pub(crate) known: Box<Known>,
}

/// What most questions about the long run start from. Each is worked out on first use.
#[derive(Clone, Default)]
pub(crate) struct Known {
    pub(crate) classes: OnceLock<Vec<Class>>,
    /// For each closed class, the stationary share of each of its states.
    pub(crate) shares: OnceLock<Vec<Vec<f64>>>,
}

impl PartialEq for TransitionMatrix {
    fn eq(&self, other: &Self) -> bool {
        self.rows == other.rows
    }
}

impl fmt::Debug for TransitionMatrix {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("TransitionMatrix").field("rows", &self.rows).finish()
    }
}

impl TransitionMatrix {
    fn of_rows(rows: Vec<Distribution>) -> Self {
        Self { rows, known: Box::default() }
    }

    /// Checks rows of probabilities, each of which must sum to 1 within 10⁻⁹.
    ///
    /// # Errors
    ///
    /// [`Error::Empty`] if there are no rows; [`Error::Row`] for the first row that has the wrong
    /// length or that [`Distribution::new`] refuses.
    pub fn new(rows: Vec<Vec<f64>>) -> Result<Self, Error> {
        Self::checked(rows, Distribution::new)
    }

    /// Scales rows of counts or other weights so that each sums to 1.
    ///
    /// # Errors
    ///
    /// [`Error::Empty`] if there are no rows; [`Error::Row`] for the first row that has the wrong
    /// length or that [`Distribution::from_weights`] refuses.
    pub fn from_weights(rows: Vec<Vec<f64>>) -> Result<Self, Error> {
        Self::checked(rows, Distribution::from_weights)
    }

    fn checked(
        rows: Vec<Vec<f64>>,
        check: fn(Vec<f64>) -> Result<Distribution, RowFault>,
    ) -> Result<Self, Error> {
        let expected = rows.len();
        if expected == 0 {
            return Err(Error::Empty);
        }
        let rows = rows.into_iter().enumerate().map(|(row, entries)| {
            let found = entries.len();
            if found != expected {
                return Err(Error::Row { row, fault: RowFault::Length { found, expected } });
            }
            check(entries).map_err(|fault| Error::Row { row, fault })
        });
        rows.collect::<Result<_, _>>().map(Self::of_rows)
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    /// The rows, so that `rows()[i][j]` is the chance of going from `i` to `j`.
    pub fn rows(&self) -> &[Distribution] {
        &self.rows
    }

    /// The distribution one step after `from`.
    ///
    /// # Panics
    ///
    /// If `from` is not over this chain's states.
    pub fn step(&self, from: &Distribution) -> Distribution {
        assert_eq!(from.len(), self.states(), "a distribution over the chain's states");
        let mut next = vec![0.0; self.states()];
        for (row, &chance) in self.rows.iter().zip(from.iter()) {
            if chance > NEGLIGIBLE {
                add_scaled(&mut next, row, chance);
            }
        }
        normalise(&mut next);
        Distribution(next)
    }

    /// The chain whose one step is a step of `self` and then a step of `next`.
    ///
    /// # Panics
    ///
    /// If the two have different numbers of states.
    pub fn then(&self, next: &Self) -> Self {
        assert_eq!(self.states(), next.states(), "chains over the same states");
        let mut rows = product(&self.rows, &next.rows);
        // Otherwise the error in the sums would double with each squaring.
        rows.iter_mut().for_each(|row| _ = normalise(row));
        Self::of_rows(rows.into_iter().map(Distribution).collect())
    }

    /// The chain whose one step is `steps` steps of this one.
    pub fn power(&self, steps: u64) -> Self {
        let n = self.states();
        match steps {
            0 => Self::of_rows((0..n).map(|state| Distribution::point(n, state)).collect()),
            1 => self.clone(),
            _ => {
                let half = self.power(steps / 2);
                let even = half.then(&half);
                if steps % 2 == 1 { even.then(self) } else { even }
            }
        }
    }

    /// The chain over `groups` of states. Within a group, states count in proportion to
    /// `weights`, or equally if theirs are all zero. With the stationary vector as weights, the
    /// merged chain's stationary vector is the merged one.
    ///
    /// # Errors
    ///
    /// [`Error::Groups`] unless each state is in exactly one group and no group is empty.
    ///
    /// # Panics
    ///
    /// If `weights` has fewer states than the chain.
    pub fn merge(&self, groups: &[Vec<usize>], weights: &Distribution) -> Result<Self, Error> {
        let mut members = groups.concat();
        members.sort_unstable();
        if groups.iter().any(Vec::is_empty) || !members.into_iter().eq(0..self.states()) {
            return Err(Error::Groups);
        }
        let rows = groups.iter().map(|group| {
            let weightless = group.iter().all(|&state| weights[state] == 0.0);
            let mut row = vec![0.0; self.states()];
            for &state in group {
                let weight = if weightless { 1.0 } else { weights[state] };
                add_scaled(&mut row, &self.rows[state], weight);
            }
            groups.iter().map(|to| to.iter().map(|&state| row[state]).sum()).collect()
        });
        Self::from_weights(rows.collect())
    }

    /// An endless random path. Its first item is `start`.
    ///
    /// # Panics
    ///
    /// The iterator panics if `start` is not one of this chain's states.
    pub fn simulate(&self, start: usize, mut rng: impl Rng) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), move |&state| Some(self.rows[state].sample(&mut rng)))
    }
}
