//! Whether the level of a measure carries on across a restart, or starts again.

/// So many rows are looked at, at each end of the earlier rows and at the start of the later.
const MOST_ROWS: usize = 400;
/// A level is the mean of this fraction of those rows.
const WINDOWS: usize = 8;
/// Two levels differ if they are this many standard errors apart.
const STANDARD_ERRORS: f64 = 3.0;
/// A level that carries on is within this share of the earlier rows' gain from where they ended.
const NEAR: f64 = 0.25;
/// The mean absolute second difference of normal noise with an SD of 1: √6 · √(2/π).
const SECOND_DIFFERENCE: f64 = 1.954;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Level {
    CarriesOn,
    StartsAgain,
    Unclear,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The SD of the noise about a smooth curve.
fn noise(values: &[f64]) -> f64 {
    let bends = values.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs());
    mean(&Vec::from_iter(bends)) / SECOND_DIFFERENCE
}

impl Level {
    /// Of the `later` values against the `earlier`, both in the order that they were written.
    pub(super) fn across(
        earlier: impl DoubleEndedIterator<Item = f64> + Clone,
        later: impl Iterator<Item = f64>,
    ) -> Self {
        let head: Vec<f64> = earlier.clone().take(MOST_ROWS).collect();
        let tail: Vec<f64> = earlier.rev().take(MOST_ROWS).collect();
        let later: Vec<f64> = later.take(MOST_ROWS).collect();
        if head.len() < 2 || later.is_empty() {
            return Self::Unclear;
        }
        let width = (head.len() / WINDOWS).min(later.len() / 2).max(1);
        let level = |values: &[f64], from: usize| mean(&values[from..from + width]);
        let error = noise(&tail[..tail.len().div_ceil(2)]) * (2.0 / width as f64).sqrt();
        let margin = STANDARD_ERRORS * error;
        let start = level(&head, 0);
        let end = level(&tail, 0);
        if (end - start).abs() <= margin {
            let jumps = (level(&later, 0) - end).abs() > margin;
            return if jumps { Self::StartsAgain } else { Self::Unclear };
        }

        // From here on a level is its gain since the start, so that a loss is like a reward.
        let gain = |values: &[f64], from| (level(values, from) - start) * (end - start).signum();
        let whole = gain(&tail, 0);
        let fresh = gain(&later, 0);
        let next = whole + (whole - gain(&tail, width)).max(0.0);
        let slack = NEAR * whole + margin;
        // Most of a loss's fall may come in its first row, so the gain alone does not tell its age.
        let is_mature = fresh + margin >= gain(&head, head.len() / 4).min(whole);
        let has_gained = fresh > margin.max(whole / 2.0);
        if has_gained && is_mature && (whole - slack..=next + slack).contains(&fresh) {
            return Self::CarriesOn;
        }
        let shared = head.len().min(later.len()) - width;
        let climbs_anew = shared > 0 && gain(&later, shared) - fresh >= gain(&head, shared) / 2.0;
        let is_young = fresh <= gain(&head, width).max(whole / 2.0);
        if is_young || climbs_anew { Self::StartsAgain } else { Self::Unclear }
    }
}
