//! Long stretches of steps, by squaring.

use std::borrow::Cow;

use crate::{Distribution, TransitionMatrix};

/// The search for a settling time gives up after 2 to this power steps.
const MOST_DOUBLINGS: usize = 63;
/// Up to this many states a matrix stays in the caches, and a squaring takes under a millisecond.
const FEW_STATES: usize = 200;
/// Rows count as the same if each of their entries is, to this share of its size.
const SAME_ROWS: f64 = 1e-13;

/// A chain with the squares P², P⁴, … that have been computed so far, so that several questions can
/// share them. The answers are those of [`TransitionMatrix`]'s methods of the same names.
///
/// # Example
///
/// ```
/// use m2ical_markov::{Distribution, Powers, TransitionMatrix};
///
/// let chain = TransitionMatrix::new(vec![vec![0.999, 0.001], vec![0.0, 1.0]])?;
/// let start = Distribution::point(2, 0);
/// let mut powers = Powers::new(&chain);
/// // 0.999⁶⁹³ is the first power below a half.
/// assert_eq!(powers.steps_to_within(&start, 0.5), Some(693));
/// assert!(powers.after(&start, 693)[1] > 0.5);
/// # Ok::<(), m2ical_markov::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Powers<'a> {
    chain: &'a TransitionMatrix,
    /// `squares[k]` takes 2ᵏ steps.
    squares: Vec<Cow<'a, TransitionMatrix>>,
}

impl<'a> Powers<'a> {
    /// Nothing is squared until it is needed.
    pub fn new(chain: &'a TransitionMatrix) -> Self {
        Self { chain, squares: vec![Cow::Borrowed(chain)] }
    }

    /// About how many single steps take as long as a squaring. In a large chain each of them
    /// waits for the whole matrix to come from memory.
    fn steps_in_a_squaring(&self) -> u64 {
        let states = self.chain.states();
        if states <= FEW_STATES { states as u64 } else { states as u64 / 8 }
    }

    /// As [`TransitionMatrix::after`]. Ask this last: it frees each square as it passes it, so that
    /// a large chain needs no more memory.
    ///
    /// # Panics
    ///
    /// If `steps` is not 0 and `start` is not over the chain's states.
    pub fn after(self, start: &Distribution, mut steps: u64) -> Distribution {
        // A squaring halves what is left.
        let most_single_steps = 2 * self.steps_in_a_squaring();
        let mut known_squares = self.squares.into_iter().skip(1);
        let mut matrix = Cow::Borrowed(self.chain);
        let mut now = start.clone();
        while steps > most_single_steps {
            if matrix.states() > FEW_STATES && has_forgotten_its_start(&matrix) {
                return matrix.step(&now);
            }
            if steps % 2 == 1 {
                now = matrix.step(&now);
            }
            matrix = known_squares.next().unwrap_or_else(|| Cow::Owned(matrix.then(&matrix)));
            steps /= 2;
        }
        (0..steps).fold(now, |now, _| matrix.step(&now))
    }

    /// As [`TransitionMatrix::steps_to_within`]. The squares that it needs are kept, up to 64 matrices.
    ///
    /// # Panics
    ///
    /// If `start` is not over the chain's states.
    pub fn steps_to_within(&mut self, start: &Distribution, epsilon: f64) -> Option<u64> {
        let limit = self.chain.limit(start);
        let near = |now: &Distribution| now.distance(&limit) <= epsilon;
        // Single steps are cheaper than squaring the matrix, as long as there are few of them.
        let mut now = start.clone();
        let mut steps = 0;
        while !near(&now) && steps < 4 * self.steps_in_a_squaring() {
            now = self.chain.step(&now);
            steps += 1;
        }
        if near(&now) {
            return Some(steps);
        }
        self.steps_by_squares(now, &limit, epsilon)?.checked_add(steps)
    }

    /// The first step after `now`, which is not within `epsilon` of `limit`, at which the
    /// distribution is. Bisection is valid because the distance to the limit never grows.
    fn steps_by_squares(
        &mut self,
        mut now: Distribution,
        limit: &Distribution,
        epsilon: f64,
    ) -> Option<u64> {
        // A squaring halves the strides that are left.
        let most_strides = match self.chain.states() {
            ..=FEW_STATES => 0,
            _ => 2 * self.steps_in_a_squaring(),
        };
        let mut strides_left = most_strides;
        let mut steps = 0_u64;
        // Square until the last one goes far enough, in one stride or in a few.
        while let Some(longest) = self.squares.last() {
            let next = longest.step(&now);
            let distance = next.distance(limit);
            if distance <= epsilon {
                break;
            }
            let shrinkage = distance / now.distance(limit);
            if (0..strides_left).fold(distance, |distance, _| distance * shrinkage) <= epsilon {
                now = next;
                steps = steps.checked_add(1 << (self.squares.len() - 1))?;
                strides_left -= 1;
                continue;
            }
            let doubled = longest.then(longest);
            if self.squares.len() > MOST_DOUBLINGS || doubled == **longest {
                return None;
            }
            self.squares.push(Cow::Owned(doubled));
            strides_left = most_strides;
        }
        // Find the last step that is not yet near, one binary digit at a time.
        for (doublings, square) in self.squares.iter().enumerate().rev() {
            let next = square.step(&now);
            if next.distance(limit) > epsilon {
                now = next;
                steps = steps.checked_add(1 << doublings)?;
            }
        }
        steps.checked_add(1)
    }
}

impl TransitionMatrix {
    /// The distribution `steps` steps after `start`. Long stretches are taken by squaring.
    ///
    /// # Panics
    ///
    /// If `steps` is not 0 and `start` is not over this chain's states.
    pub fn after(&self, start: &Distribution, steps: u64) -> Distribution {
        Powers::new(self).after(start, steps)
    }
}

/// Whether all rows are the same. Every later distribution is a mixture of them, and so is the
/// same too, in its smallest entries as in its largest.
fn has_forgotten_its_start(matrix: &TransitionMatrix) -> bool {
    let first = &matrix.rows()[0];
    let is_same = |(one, other): (&f64, &f64)| (one - other).abs() <= SAME_ROWS * one;
    matrix.rows().iter().all(|row| first.iter().zip(row.iter()).all(is_same))
}
