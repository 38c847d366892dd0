//! Stops a trial of a hyperparameter search that will not win.

/// What a rival trial has reported.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    points: Vec<(u64, f64)>,
    value: Option<f64>,
}

impl Trial {
    /// Takes its (step, value) points in order of step, and its final value if it completed.
    pub fn new(points: Vec<(u64, f64)>, value: Option<f64>) -> Self {
        Self { points, value }
    }
}

/// Early values say little, so no trial is judged before this share of the steps.
const WARM_UP: f64 = 0.1;

/// Whether to stop the trial that has reported the (step, value) points `own`, in order of step.
///
/// `steps` is the last step that a full trial reports.
pub fn should_stop(
    own: &[(u64, f64)],
    rivals: &[Trial],
    steps: u64,
    lower_is_better: bool,
) -> bool {
    let Some(&(step, value)) = own.last() else {
        return false;
    };
    if step >= steps
        || (step as f64) < WARM_UP * steps as f64
        || rivals.iter().all(|rival| rival.value.is_none())
    {
        return false;
    }
    let sign = if lower_is_better { -1.0 } else { 1.0 };
    let others: Vec<_> = rivals
        .iter()
        .filter_map(|rival| rival.points.iter().find(|point| point.0 >= step))
        .collect();
    let ahead = others.iter().filter(|point| sign * point.1 > sign * value).count();
    value.is_nan() || 2 * ahead > others.len()
}
