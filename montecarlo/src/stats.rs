//! Means, intervals and comparisons. Every interval is at 95%.

use crate::tails;

/// The normal quantile of a 95% interval.
pub const Z: f64 = 1.959_963_984_540_054;

/// The count, mean and spread of some values.
///
/// # Example
/// ```
/// use m2ical_montecarlo::stats::Moments;
///
/// let moments = Moments::of([1.0, 2.0, 3.0]);
/// assert_eq!(moments.mean(), 2.0);
/// assert_eq!(moments.sd(), 1.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    count: f64,
    mean: f64,
    /// The sum of squared deviations from the mean.
    squares: f64,
}

impl Moments {
    /// Of these values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().fold(Self::default(), Self::with)
    }

    /// With one more value (Welford 1962).
    #[must_use]
    pub fn with(self, value: f64) -> Self {
        let count = self.count + 1.0;
        let mean = self.mean + (value - self.mean) / count;
        Self { count, mean, squares: self.squares + (value - self.mean) * (value - mean) }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// Their mean; 0 if there are none.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Their sample standard deviation; 0 for fewer than two.
    pub fn sd(&self) -> f64 {
        (self.squares / (self.count - 1.0).max(1.0)).sqrt()
    }

    /// The standard error of the mean.
    pub fn error(&self) -> f64 {
        self.sd() / self.count.max(1.0).sqrt()
    }

    /// Student's interval for the mean. It needs two values.
    pub fn interval(&self) -> Option<[f64; 2]> {
        (self.count >= 2.0)
            .then(|| around(self.mean, tails::student_95(self.count - 1.0) * self.error()))
    }

    /// Whether Student's test rejects a mean of 0 at this `level`.
    pub(crate) fn differs_from_zero(&self, level: f64) -> bool {
        self.count >= 2.0
            && self.mean.abs() > 1e-12
            && tails::student(self.mean / self.error(), self.count - 1.0) < level
    }

    /// Welch's two-sided p-value for equal means. It needs two values on each side.
    pub fn p_value(&self, other: &Self) -> Option<f64> {
        // The variances of the two means.
        let [a, b] = [self, other].map(|side| side.error() * side.error());
        (self.count.min(other.count) >= 2.0).then(|| {
            if a + b == 0.0 {
                return f64::from(self.mean == other.mean);
            }
            // The Welch-Satterthwaite degrees of freedom.
            let freedom =
                (a + b) * (a + b) / (a * a / (self.count - 1.0) + b * b / (other.count - 1.0));
            tails::student((self.mean - other.mean) / (a + b).sqrt(), freedom)
        })
    }
}

/// The two-sided p-value of the paired t-test, from the `differences` within the pairs.
///
/// It is `None` for fewer than two pairs. If all differences are equal, it is 1 if they are 0, and
/// else 0.
///
/// # Example
/// ```
/// use m2ical_montecarlo::stats::{Moments, paired_p_value};
///
/// // Student's sleep data, on which R's paired t.test gives 0.002833.
/// let gains = Moments::of([1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4]);
/// approx::assert_abs_diff_eq!(paired_p_value(&gains).unwrap(), 0.002833, epsilon = 1e-6);
/// ```
pub fn paired_p_value(differences: &Moments) -> Option<f64> {
    (differences.count >= 2.0).then(|| {
        if differences.error() == 0.0 {
            return f64::from(differences.mean == 0.0);
        }
        tails::student(differences.mean / differences.error(), differences.count - 1.0)
    })
}

/// The least and the greatest of some values.
pub(crate) fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

/// Weights that sum to 1, from their logarithms.
pub(crate) fn softmax(mut weights: Vec<f64>) -> Vec<f64> {
    let largest = weights.iter().copied().fold(f64::MIN, f64::max);
    weights.iter_mut().for_each(|weight| *weight = libm::exp(*weight - largest));
    let sum: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / sum).collect()
}

/// `centre` less and plus `half_width`.
pub fn around(centre: f64, half_width: f64) -> [f64; 2] {
    [centre - half_width, centre + half_width]
}

/// Wilson's interval for a `share` seen in this many `trials`.
pub fn wilson(share: f64, trials: f64) -> [f64; 2] {
    let shrinkage = Z * Z / trials;
    let half_width = (shrinkage * share * (1.0 - share) + shrinkage * shrinkage / 4.0).sqrt();
    let centre = (share + shrinkage / 2.0) / (1.0 + shrinkage);
    let [low, high] = around(centre, half_width / (1.0 + shrinkage));
    // At a share of 0 or 1, rounding can put an end on either side of it.
    [low.min(share), high.max(share)].map(|end| end.clamp(0.0, 1.0))
}

/// Holm's adjustment: the chance that any false finding has an adjusted p-value below α is at most α.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![1.0; order.len()];
    let mut floor = 0.0_f64;
    for (rank, &index) in order.iter().enumerate() {
        floor = floor.max(p_values[index] * (order.len() - rank) as f64).min(1.0);
        adjusted[index] = floor;
    }
    adjusted
}

/// The interval that bootstrap `replicates` give to an `estimate`. They are taken relative to
/// `reference`, which is what the same method gives on the samples as they are.
pub(crate) fn bootstrap_interval(
    estimate: f64,
    reference: f64,
    replicates: impl Iterator<Item = f64>,
) -> [f64; 2] {
    let mut offsets: Vec<f64> = replicates.map(|value| value - reference).collect();
    offsets.sort_by(f64::total_cmp);
    // 2.5% from each end. The interval is widened, if need be, to hold the estimate.
    let cut = offsets.len() / 40;
    [estimate + offsets[cut].min(0.0), estimate + offsets[offsets.len() - 1 - cut].max(0.0)]
}
