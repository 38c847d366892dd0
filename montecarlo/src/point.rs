use crate::stats::Z;

/// The forecast for one iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Which one.
    pub iteration: u64,
    /// The mean strength of runs. Where several courses are weighed, it is the median of what that
    /// mean may be.
    pub mean: f64,
    /// The standard deviation between runs.
    pub sd: f64,
    /// The 95% interval of `mean`. Where several courses are weighed it includes the doubt between
    /// them. From a chain alone it covers the luck of the samples, not a wrong model.
    pub interval: [f64; 2],
    /// The 50% interval, from the lagged estimator.
    pub quartiles: Option<[f64; 2]>,
    /// The standard error that the luck of the samples alone gives to `mean`.
    pub(crate) sampling_error: f64,
}

impl Point {
    /// With an interval that comes from the luck of the samples alone.
    pub(crate) fn sampled(iteration: u64, mean: f64, sd: f64, interval: [f64; 2]) -> Self {
        let sampling_error = (interval[1] - interval[0]) / (2.0 * Z);
        Self { iteration, mean, sd, interval, quartiles: None, sampling_error }
    }
}
