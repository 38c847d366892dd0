//! The forecast past the pilots: several courses, each with a weight.
//!
//! `calibration/` in the repository has a second implementation, which fits the constants. A test
//! holds the two to the same answers.

mod constants;
mod features;
mod paths;
mod posterior;
mod regression;
mod scaled;
mod shapes;
mod signs;
mod weighing;

use features::Features;
use paths::{expected, paths, total_doubt};
use posterior::{Posterior, age};
use scaled::Scaled;
use shapes::REFERENCE_TIME;
use weighing::Evidence;

use super::aligned::{self, Table};
use super::chain::LaggedChain;
use super::mixture::{Component, Mixture};
use super::pilots::Pilots;
use super::{Course, Settings};
use crate::stats::{Moments, Z};
use crate::{Invalid, tails};

/// The courses of some pilots, weighed.
pub(super) struct Courses<'a> {
    pilots: &'a Pilots<'a>,
    chain: &'a LaggedChain<'a>,
    scaled: Scaled,
    posterior: Posterior,
    evidence: Evidence,
    /// The iterations at which scaled time is 0 and 1.
    span: [f64; 2],
    /// The pilots where they end, noise included.
    at_end: Moments,
}

impl<'a> Courses<'a> {
    pub(super) fn new(
        pilots: &'a Pilots,
        chain: &'a LaggedChain,
        settings: &Settings,
    ) -> Result<Self, Invalid> {
        let table = Table::new(pilots)?;
        let span = [table.iterations[0], table.iterations[table.iterations.len() - 1]];
        let scaled = Scaled::new(table, pilots.bounds, settings.lower_is_better);
        let posterior = Posterior::new(&scaled);
        let paths = paths(&posterior, &scaled, REFERENCE_TIME);
        let doubt = total_doubt(&paths);

        let reference = (span[0] + REFERENCE_TIME * (span[1] - span[0])) as u64;
        let by_chain = chain.plain_fit().path(&[reference.max(pilots.end)])[0].mean;
        let chain_gain = (by_chain - scaled.last) / scaled.unit - posterior.level;
        let chain_distance = (chain_gain - expected(&paths, |path| path.gain))
            / libm::hypot(doubt, posterior.level_error);
        let evidence = Evidence {
            features: Features::new(&scaled, &posterior, doubt, settings.reads_signs),
            paths,
            doubt,
            chain_gap: libm::log1p(chain_distance * chain_distance),
            start_margin: sampling_margin(&scaled).max(Z * posterior.level_error),
            stuck: scaled.stuck,
        };
        let at_end = aligned::moments(pilots, &[pilots.end])[0];
        Ok(Self { pilots, chain, scaled, posterior, evidence, span, at_end })
    }

    /// What is believed of the mean of runs at each of `iterations`, which are past the pilots.
    pub(super) fn beliefs(&self, iterations: &[u64]) -> Vec<Mixture> {
        let unit = self.scaled.unit;
        let level = self.level();
        let length = self.span[1] - self.span[0];
        let spacing = length / (self.scaled.times.len() - 1) as f64;
        let by_chain = self.chain.plain_fit().path(iterations);

        let beliefs = iterations.iter().zip(by_chain).map(|(&iteration, by_chain)| {
            let t = (iteration as f64 - self.span[0]) / length;
            let paths = paths(&self.posterior, &self.scaled, t);
            let gains = self.evidence.components(paths, (by_chain.mean - level) / unit, age(t));
            // The forecast leaves from the last measurement, whose noise then fades.
            let fading = libm::exp(-2.0 * (iteration - self.pilots.end) as f64 / spacing);
            let origin = level + fading * (self.at_end.mean() - level);
            let components = gains.into_iter().map(|gain| Component {
                weight: gain.weight,
                centre: origin + unit * gain.centre,
                scale: unit.abs() * gain.scale,
            });
            Mixture { components: components.collect(), bounds: self.pilots.bounds }
        });
        beliefs.collect()
    }

    /// The spread between runs when their mean is at `mean`: as where the pilots end, but shrinking
    /// with the square root of the room that is left toward a bound.
    pub(super) fn spread_at(&self, mean: f64) -> f64 {
        let then = self.at_end.mean();
        let bound = self.pilots.bounds[usize::from(mean > then)];
        let room_left = (bound - mean) / (bound - then);
        self.at_end.sd() * if room_left.is_finite() { room_left.max(0.0).sqrt() } else { 1.0 }
    }

    /// Each course with its probability, the likeliest first.
    pub(super) fn weights(&self) -> Vec<(Course, f64)> {
        let weights = self.evidence.weights();
        let weight_of = |course: Course| {
            let own = self
                .evidence
                .courses()
                .into_iter()
                .zip(&weights)
                .filter(|(each, _)| *each == course);
            own.map(|(_, weight)| weight).sum::<f64>()
        };
        let mut courses = Course::ALL.map(|course| (course, weight_of(course))).to_vec();
        courses.sort_by(|a, b| b.1.total_cmp(&a.1));
        courses
    }

    /// The mean of the pilots where they end, less its noise.
    pub(super) fn level(&self) -> f64 {
        self.scaled.last + self.scaled.unit * self.posterior.level
    }

    /// The standard error that the luck of the pilots gives to that level, widened for few runs.
    pub(super) fn level_error(&self) -> f64 {
        self.range() * self.evidence.start_margin / Z
    }

    pub(super) fn is_falling(&self) -> bool {
        self.scaled.is_falling()
    }

    /// Whether two bounds shape the courses, as a score's do.
    pub(super) fn is_bounded(&self) -> bool {
        self.scaled.shaping_bounds().iter().all(|bound| bound.is_finite())
    }

    /// The range of the pilots' mean.
    pub(super) fn range(&self) -> f64 {
        self.scaled.unit.abs()
    }

    /// The standard deviation of the noise in one point of that mean.
    pub(super) fn noise(&self) -> f64 {
        self.range() * self.scaled.typical_noise()
    }

    /// Whether the mean has room to improve, and has not yet done so by more than its noise.
    pub(super) fn shows_no_progress(&self) -> bool {
        let rise = self.posterior.level - self.scaled.mean[0];
        let room = self.scaled.bounds[1] - self.posterior.level;
        rise < 2.0 * self.scaled.typical_noise() && room > 1.0
    }
}

/// Half of Student's interval for the mean of the runs' late levels. Two runs are treated like
/// three, since a quantile of 12.7 would leave them worse off than one.
fn sampling_margin(scaled: &Scaled) -> f64 {
    let levels = Moments::of(scaled.runs.iter().map(|run| scaled.late_mean(run)));
    tails::student_95((levels.count() as f64 - 1.0).max(2.0)) * levels.error()
}
