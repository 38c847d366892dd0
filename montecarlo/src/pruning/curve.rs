//! One trial's learning curve, summarised at the checkpoints of another.

/// Values are clamped to this size, so that their differences cannot overflow.
const LARGEST_VALUE: f64 = 1e290;
/// A curve's level is the mean of the last of so many parts, so its window grows with the curve.
const PARTS_FOR_LEVEL: usize = 4;

/// At least one finite point, in order of step. Higher is better.
pub(super) struct Curve {
    points: Vec<(u64, f64)>,
}

/// Where a curve stands at its last checkpoint.
pub(super) struct Summary {
    pub(super) latest: f64,
    pub(super) peak: f64,
    /// The mean of the last quarter.
    pub(super) level: f64,
    /// The level, less the mean of the quarter before.
    pub(super) trend: f64,
    /// The mean absolute second difference in the last half.
    pub(super) noise: f64,
}

impl Curve {
    /// Multiplies the finite values by `sign`, and drops the others.
    pub(super) fn new(points: &[(u64, f64)], sign: f64) -> Option<Self> {
        let finite = points.iter().filter(|point| point.1.is_finite());
        let mut points: Vec<_> = finite
            .map(|&(step, value)| (step, sign * value.clamp(-LARGEST_VALUE, LARGEST_VALUE)))
            .collect();
        points.sort_by_key(|point| point.0);
        (!points.is_empty()).then_some(Self { points })
    }

    pub(super) fn reports(&self) -> usize {
        self.points.len()
    }

    pub(super) fn steps(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.points.iter().map(|point| point.0)
    }

    pub(super) fn first_step(&self) -> u64 {
        self.points[0].0
    }

    pub(super) fn last_step(&self) -> u64 {
        self.points[self.reports() - 1].0
    }

    pub(super) fn final_level(&self) -> f64 {
        mean(
            self.points
                .iter()
                .rev()
                .take(self.reports().div_ceil(PARTS_FOR_LEVEL))
                .map(|point| point.1),
        )
    }

    /// There must be two checkpoints or more, in order.
    pub(super) fn summary(&self, checkpoints: &[u64]) -> Summary {
        let values = self.resampled(checkpoints);
        let count = values.len();
        let window = count.div_ceil(PARTS_FOR_LEVEL);
        let mut windows = values.rchunks(window).map(|window| mean(window.iter().copied()));
        let level = windows.next().unwrap_or_default();
        let earlier = windows.next().unwrap_or(level);
        // Two values have no second difference, so their first difference stands in.
        let bend = |index: usize| match index {
            1 => values[1] - values[0],
            _ => (values[index] - values[index - 1]) - (values[index - 1] - values[index - 2]),
        };
        Summary {
            latest: values[count - 1],
            peak: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            level,
            trend: level - earlier,
            noise: mean((count / 2..count).map(|index| bend(index).abs())),
        }
    }

    /// At each checkpoint, the mean of the points since the one before; or, if there are none, the interpolation.
    fn resampled(&self, checkpoints: &[u64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(checkpoints.len());
        let mut start = 0;
        for &step in checkpoints {
            let end = self.points.partition_point(|point| point.0 <= step);
            if start < end {
                values.push(mean(self.points[start..end].iter().map(|point| point.1)));
            } else {
                values.push(self.interpolated(step, end));
            }
            start = end;
        }
        values
    }

    /// `next` is the index of the first point after `step`. The curve is flat beyond both of its ends.
    fn interpolated(&self, step: u64, next: usize) -> f64 {
        let before = self.points[next.saturating_sub(1)];
        match self.points.get(next) {
            Some(after) if next > 0 => {
                let share = (step - before.0) as f64 / (after.0 - before.0) as f64;
                before.1 + share * (after.1 - before.1)
            }
            _ => before.1,
        }
    }
}

/// A running mean, which is exact for equal values, so that rounding gives a flat curve no trend.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    values.enumerate().fold(0.0, |mean, (index, value)| mean + (value - mean) / (index + 1) as f64)
}
