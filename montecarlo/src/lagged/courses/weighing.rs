//! From the paths to a forecast, by the constants that were fitted on whole learning curves.

use libm::{exp, hypot, log, pow};

use super::constants::*;
use super::features::Features;
use super::paths::{Path, expected};
use super::posterior::age;
use super::shapes::REFERENCE_TIME;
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
    /// The course of each component. The last is a leap, beyond what the shapes gain. It is a take-off
    /// of which the logs show no sign, unless it only adds to a greater climb.
    pub(super) fn courses(&self) -> [Course; 6] {
        let gain = expected(&self.paths, |path| path.gain);
        let is_climbing =
            self.paths[1].share > 0.5 && self.leap(&self.paths, age(REFERENCE_TIME)) < gain;
        let of_leap = if is_climbing { Course::SlowingClimb } else { Course::TakeOff };
        [
            Course::Plateau,
            Course::SlowingClimb,
            Course::TakeOff,
            Course::Decline,
            Course::Chain,
            of_leap,
        ]
    }

    /// Its size, at the time where the shapes give `paths`.
    fn leap(&self, paths: &[Path; 4], age: f64) -> f64 {
        if self.stuck {
            return age;
        }
        let size = exp(self.features.predict(&LEAP_SIZE));
        size * pow(doubt_within(paths), LEAP_DOUBT_POWER) * pow(age, LEAP_AGE_POWER)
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
        let doubt = doubt_within(&paths);
        let leap = self.leap(&paths, age);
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

/// The root mean square of the paths' own doubts.
fn doubt_within(paths: &[Path; 4]) -> f64 {
    expected(paths, |path| path.doubt * path.doubt).sqrt()
}
