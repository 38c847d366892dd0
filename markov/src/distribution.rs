use std::ops::Deref;

use rand::Rng;

use crate::RowFault;

/// How far from 1 a sum may be through floating-point error alone.
const SUM_TOLERANCE: f64 = 1e-9;

/// A probability for each state. It dereferences to a slice.
///
/// # Example
///
/// ```
/// use m2ical_markov::Distribution;
///
/// let coin = Distribution::from_weights(vec![1.0, 3.0])?;
/// assert_eq!(coin[1], 0.75);
/// assert_eq!(coin.mean(&[0.0, 4.0]), 3.0);
/// assert_eq!(coin.distance(&Distribution::uniform(2)), 0.25);
/// # Ok::<(), m2ical_markov::RowFault>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution(pub(crate) Vec<f64>);

impl Distribution {
    /// Checks probabilities, which must sum to 1 within 10⁻⁹.
    ///
    /// # Errors
    ///
    /// [`RowFault::Entry`] if one is negative or not finite; [`RowFault::Sum`] if the sum is wrong.
    pub fn new(probabilities: Vec<f64>) -> Result<Self, RowFault> {
        let sum: f64 = probabilities.iter().sum();
        let checked = Self::from_weights(probabilities)?;
        if (sum - 1.0).abs() > SUM_TOLERANCE { Err(RowFault::Sum(sum)) } else { Ok(checked) }
    }

    /// Scales counts or other weights so that they sum to 1.
    ///
    /// # Errors
    ///
    /// [`RowFault::Entry`] if one is negative or not finite; [`RowFault::Sum`] if their sum is 0 or
    /// overflows.
    pub fn from_weights(mut weights: Vec<f64>) -> Result<Self, RowFault> {
        if let Some(column) = weights.iter().position(|w| !w.is_finite() || *w < 0.0) {
            return Err(RowFault::Entry { column, value: weights[column] });
        }
        let sum = normalise(&mut weights);
        if sum > 0.0 && sum.is_finite() { Ok(Self(weights)) } else { Err(RowFault::Sum(sum)) }
    }

    /// Certainty of being in `state`, one of `states`.
    ///
    /// # Panics
    ///
    /// If `state` is not below `states`.
    pub fn point(states: usize, state: usize) -> Self {
        let mut probabilities = vec![0.0; states];
        probabilities[state] = 1.0;
        Self(probabilities)
    }

    /// The same chance for each of `states`.
    ///
    /// # Panics
    ///
    /// If `states` is 0.
    pub fn uniform(states: usize) -> Self {
        assert!(states > 0, "a distribution needs a state");
        Self(vec![1.0 / states as f64; states])
    }

    /// The expected value, given one value for each state.
    ///
    /// # Panics
    ///
    /// If there are more or fewer values than states.
    pub fn mean(&self, values: &[f64]) -> f64 {
        assert_eq!(self.len(), values.len(), "one value for each state");
        self.iter().zip(values).map(|(p, value)| p * value).sum()
    }

    /// The standard deviation, given one value for each state.
    ///
    /// # Panics
    ///
    /// If there are more or fewer values than states.
    pub fn spread(&self, values: &[f64]) -> f64 {
        let mean = self.mean(values);
        self.iter().zip(values).map(|(p, v)| p * (v - mean) * (v - mean)).sum::<f64>().sqrt()
    }

    /// The total variation distance: the most that the two differ on any set of states.
    ///
    /// # Panics
    ///
    /// If the two have different numbers of states.
    pub fn distance(&self, other: &Self) -> f64 {
        assert_eq!(self.len(), other.len(), "distributions over the same states");
        self.iter().zip(other.iter()).map(|(a, b)| (a - b).abs()).sum::<f64>() / 2.0
    }

    /// Draws a state.
    pub fn sample(&self, rng: &mut impl Rng) -> usize {
        // Uniform on [0, 1), from the 53 bits that an `f64` can hold.
        let mut remaining = (rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        let drawn = self.iter().position(|p| {
            remaining -= p;
            remaining < 0.0
        });
        // After rounding, the probabilities may sum to less than the draw. The last state that
        // is possible then takes it.
        drawn.or_else(|| self.iter().rposition(|&p| p > 0.0)).unwrap_or(0)
    }
}

impl Deref for Distribution {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

/// Divides by the sum, and returns it.
pub(crate) fn normalise(weights: &mut [f64]) -> f64 {
    let sum = weights.iter().fold(0.0, |sum, w| sum + w);
    weights.iter_mut().for_each(|w| *w /= sum);
    sum
}
