//! From the paths to a forecast, by the constants that were fitted on whole learning curves.

use libm::{exp, hypot, log, pow};

use super::constants::*;
use super::features::Features;
use super::paths::{Path, expected};
use crate::lagged::Course;
use crate::lagged::mixture::{Component, T4_QUANTILE};
use crate::stats::softmax;

/// At this doubt between the shapes, their pace gets half of its fitted adjustment. Where they
/// agree they are followed as they are.
const HALF_ADJUSTED: f64 = 0.1;

/// What is known of the runs at the reference time, in scaled units.
pub(super) struct Evidence {
    pub(super) features: Features,
    pub(super) paths: [Path; 4],
    /// How far the shapes differ.
    pub(super) doubt: f64,
    /// ln(1 + z²), where z is the chain's distance from the shapes in standard deviations.
    pub(super) chain_gap: f64,
    /// Half the 95% interval of the level where the logs end.
    pub(super) start_margin: f64,
    /// Whether the mean has never left the worse bound, so that its range says nothing of a leap's size.
    pub(super) stuck: bool,
}

impl Evidence {
    /// The course of each component. The last is a leap: a take-off of which the logs show no sign, or
    /// more of a climb that has no ceiling.
    pub(super) fn courses(&self) -> [Course; 6] {
        use Course::{Chain, Decline, Plateau, SlowingClimb, TakeOff};
        let of_leap = if self.features.is_open_climb() { SlowingClimb } else { TakeOff };
        [Plateau, SlowingClimb, TakeOff, Decline, Chain, of_leap]
    }

    /// The probability of each component. It is the same at all times.
    pub(super) fn weights(&self) -> Vec<f64> {
        let fitted = |regression| self.features.predict(regression);
        let [plateau, climb, take_off, decline] =
            self.paths.map(|path| SHARE_POWER * log(path.share + 1e-4));
        softmax(vec![
            plateau + fitted(&PLATEAU_ODDS),
            climb,
            take_off + fitted(&TAKE_OFF_ODDS),
            decline + fitted(&DECLINE_ODDS),
            fitted(&CHAIN_ODDS) - self.chain_gap,
            if self.stuck { -1.0 } else { fitted(&LEAP_ODDS) },
        ])
    }

    /// Each component's gain at the time where the shapes give `paths` and the chain `chain_gain`.
    pub(super) fn components(&self, paths: [Path; 4], chain_gain: f64, age: f64) -> Vec<Component> {
        let fitted = |regression| self.features.predict(regression);
        let [plateau, climb, take_off, decline] = paths;
        let doubt = expected(&paths, |path| path.doubt * path.doubt).sqrt();
        let leap = match self.stuck {
            true => age,
            false => {
                exp(fitted(&LEAP_SIZE)) * pow(doubt, LEAP_DOUBT_POWER) * pow(age, LEAP_AGE_POWER)
            }
        };
        let adjusting = self.doubt / (self.doubt + HALF_ADJUSTED);
        let pace = |logit: f64| 2.0 / (1.0 + exp(-adjusting * logit));
        let level_scale = exp(fitted(&LEVEL_SCALE));
        let climb_scale = exp(fitted(&CLIMB_SCALE));

        let gains = [
            plateau.gain,
            climb.gain * pace(fitted(&CLIMB_PACE)),
            take_off.gain * pace(fitted(&CLIMB_PACE) + TAKE_OFF_PACE),
            decline.gain * pace(fitted(&DECLINE_PACE)),
            chain_gain,
            expected(&paths, |path| path.gain).max(0.0) + leap,
        ];
        let scales = [
            plateau.doubt * level_scale,
            climb.doubt * climb_scale,
            take_off.doubt * climb_scale,
            decline.doubt * climb_scale,
            doubt * level_scale * exp(CHAIN_SCALE),
            leap / 2.0,
        ];
        let components = self.weights().into_iter().zip(gains).zip(scales);
        let components = components.map(|((weight, gain), scale)| {
            let shared = hypot(self.start_margin / T4_QUANTILE, gain * exp(PACE_SCALE));
            Component { weight, centre: gain, scale: hypot(scale, shared) }
        });
        components.collect()
    }
}
