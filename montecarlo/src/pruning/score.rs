//! How much a trial deserves to go on. `calibration/studies.py` computes the same features.

use super::curve::Summary;
use super::weights;

/// A trend spans ln(7/5), about a third, of a unit of log time. This makes it a slope in log time.
const TREND_TO_GAIN: f64 = 3.0;

/// A trial beside its rivals, at its latest step.
pub(super) struct Standing {
    pub(super) own: Summary,
    pub(super) incumbent: Summary,
    /// The level at which the incumbent ended.
    pub(super) incumbent_end: f64,
    /// The rivals that reached this step, the incumbent among them.
    pub(super) peers: Vec<Summary>,
    /// The share of its steps that the trial has run.
    pub(super) progress: f64,
}

impl Standing {
    pub(super) fn score(&self) -> f64 {
        let Self { own, incumbent, incumbent_end, .. } = self;
        let log_progress = libm::log(self.progress);
        let noise = own.noise + incumbent.noise;
        // What the trial would still gain, if it went on rising linearly in log time.
        let gain = -log_progress * TREND_TO_GAIN * own.trend.max(0.0);
        weights::INTERCEPT
            + weights::LOG_PROGRESS * log_progress
            + weights::RECIPROCAL_RANK_OF_LEVEL / self.rank(|summary| summary.level)
            + weights::RECIPROCAL_RANK_OF_LATEST / self.rank(|summary| summary.latest)
            + weights::LEAD_OVER_TREND * softsign(own.level - incumbent.level, gain)
            + weights::LEAD_OF_PEAK * softsign(own.peak - incumbent.peak, noise)
            + weights::LEAD_OVER_END * softsign(own.latest - incumbent_end, noise)
            + weights::INCUMBENT_GAIN * softsign(incumbent_end - incumbent.level, noise)
            + weights::NOISE_RATIO * softsign(own.noise, incumbent.noise)
    }

    /// 1 for the leader. A tie counts as half a place.
    fn rank(&self, key: impl Fn(&Summary) -> f64) -> f64 {
        let ahead = self.peers.iter().filter(|peer| key(peer) > key(&self.own)).count();
        let tied = self.peers.iter().filter(|peer| key(peer) == key(&self.own)).count();
        1.0 + ahead as f64 + tied as f64 / 2.0
    }
}

/// `difference / scale` squashed into [-1, 1], so that no outlier outweighs the other features.
fn softsign(difference: f64, scale: f64) -> f64 {
    difference / (difference.abs() + scale.abs()).max(f64::MIN_POSITIVE)
}
