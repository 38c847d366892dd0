//! From the samples to each rule's speed along each cohort's path.

use super::mutants::{Effect, Mutants};
use super::path::Path;
use super::samples::{Brood, Cohort, Samples, passes_alike};
use crate::executor::each_in_parallel;
use crate::forecast::REPLICATES;
use crate::stats::{Moments, Z};
use crate::{Invalid, Rule, Seed, tails};

/// The mutants of neighbouring ages are pooled into about this many bands.
const BANDS: usize = 8;
/// The pilots clearly gain, or lose, if they do so by this many standard errors.
const SIGNIFICANT_Z: f64 = 2.0;
/// The replicate that weighs the pilots equally, and so gives the estimate itself.
pub(super) const AS_SAMPLED: usize = 0;

pub(super) struct Model<'a> {
    pub(super) samples: &'a Samples,
    pub(super) cohorts: Vec<FittedCohort>,
    /// The middle of each band, as the cube root of an age.
    bands: Vec<f64>,
}

pub(super) struct FittedCohort {
    pub(super) rule: Rule,
    pub(super) path: Path,
    bands: Vec<Band>,
}

struct Band {
    mutants: Mutants,
    /// Of the pilots' own rule, by replicate.
    own: Vec<Effect>,
    /// Whether the pilots clearly gain or lose here. If not, their path cannot measure a gain.
    moves: bool,
}

/// What one iteration under some rule does, in the terms of one cohort.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pace {
    /// The pilots' iterations that it is worth.
    pub(super) speed: f64,
    pub(super) games: f64,
    pub(super) passes: f64,
    /// The passes that the pilots' rule needs for as much selection.
    pub(super) pilots_passes: f64,
    /// The variance of the edge gained, beyond what the pilots have for the same progress.
    pub(super) extra_variance: f64,
    /// The edge gained beyond the pilots' where they do not move, which no speed can account for.
    pub(super) residual_gain: f64,
    /// The pilots' iterations for each unit of edge; 0 where they do not move.
    pub(super) iterations_per_edge: f64,
}

/// One rule's paces, by cohort, then replicate, then band. A cohort that cannot speak for the rule
/// has none.
pub(super) struct Paces(Vec<Option<Vec<Vec<Pace>>>>);

impl<'a> Model<'a> {
    pub(super) fn new(samples: &'a Samples, seed: Seed) -> Result<Self, Invalid> {
        samples.check()?;
        let ages = samples.ages.len();
        let count = BANDS.min(ages);
        let bands: Vec<_> =
            (0..count).map(|band| band * ages / count..(band + 1) * ages / count).collect();

        let fit = |(index, (cohort, rule)): (usize, (&Cohort, Rule))| {
            let replicates = weights_of_pilots(cohort.pilots.len(), seed.at(index as u64));
            let fit_band = |ages: &std::ops::Range<usize>| {
                let broods: Vec<&[Brood]> =
                    cohort.pilots.iter().map(|pilot| &pilot.broods[ages.clone()]).collect();
                Band::new(Mutants::fit(&broods, samples.pairs, &replicates), &rule, samples.share)
            };
            let path = Path::new(samples, cohort, &replicates)?;
            Ok(FittedCohort { rule, path, bands: each_in_parallel(&bands, fit_band) })
        };
        let cohorts = samples.cohorts.iter().zip(samples.rules()).enumerate().map(fit);
        let cohorts = cohorts.collect::<Result<_, Invalid>>()?;
        let middle = |ages: &std::ops::Range<usize>| {
            Moments::of(samples.ages[ages.clone()].iter().map(|&age| libm::cbrt(age as f64))).mean()
        };
        Ok(Self { samples, cohorts, bands: bands.iter().map(middle).collect() })
    }

    /// The pilots' length.
    pub(super) fn end(&self) -> f64 {
        self.samples.ages[self.samples.ages.len() - 1] as f64
    }

    /// What widens a bootstrap's normal interval to Student's, which matters for few pilots.
    pub(super) fn student_factor(&self) -> f64 {
        let sizes = self.samples.cohorts.iter().map(|cohort| cohort.pilots.len());
        let pilots = sizes.min().unwrap_or(2) as f64;
        tails::student_95(pilots - 1.0) / Z * ((pilots + 1.0) / (pilots - 1.0)).sqrt()
    }

    pub(super) fn paces(&self, rule: &Rule) -> Paces {
        let of_cohort = |cohort: &FittedCohort| {
            if self.samples.deterministic && !passes_alike(rule, &cohort.rule) {
                return None;
            }
            let by_band: Vec<Vec<Pace>> =
                each_in_parallel(&cohort.bands, |band| band.paces(rule, self.samples.share));
            let of_replicate = |replicate| by_band.iter().map(|paces| paces[replicate]).collect();
            Some((0..=REPLICATES as usize).map(of_replicate).collect())
        };
        Paces(self.cohorts.iter().map(of_cohort).collect())
    }

    /// The pace at this `age` of a `cohort`, between those of the two nearest bands.
    pub(super) fn pace(
        &self,
        paces: &Paces,
        cohort: usize,
        replicate: usize,
        age: f64,
    ) -> Option<Pace> {
        let by_band = &paces.0[cohort].as_ref()?[replicate];
        let root = libm::cbrt(age);
        Some(match self.bands.partition_point(|&middle| middle < root) {
            0 => by_band[0],
            after if after == by_band.len() => by_band[after - 1],
            after => {
                let before = after - 1;
                let share = (root - self.bands[before]) / (self.bands[after] - self.bands[before]);
                by_band[before].toward(&by_band[after], share)
            }
        })
    }
}

/// Equal weights, and then those of each replicate of a Bayesian bootstrap.
fn weights_of_pilots(pilots: usize, seed: Seed) -> Vec<Vec<f64>> {
    let reweighed = |replicate: u64| {
        let mut stream = seed.at(replicate).stream();
        let weights: Vec<f64> = (0..pilots).map(|_| stream.reweigh(1)).collect();
        let sum: f64 = weights.iter().sum();
        weights.iter().map(|weight| weight / sum).collect()
    };
    let equal = vec![1.0 / pilots as f64; pilots];
    [equal].into_iter().chain((0..REPLICATES).map(reweighed)).collect()
}

impl Band {
    fn new(mutants: Mutants, rule: &Rule, share: f64) -> Self {
        let own = mutants.effects(rule, share);
        let error = Moments::of(own.iter().map(|effect| effect.gain)).sd();
        let moves = own[AS_SAMPLED].gain.abs() > SIGNIFICANT_Z * error + 1e-12;
        Self { mutants, own, moves }
    }

    /// By replicate.
    fn paces(&self, rule: &Rule, share: f64) -> Vec<Pace> {
        let effects = self.mutants.effects(rule, share);
        effects.iter().zip(&self.own).map(|(effect, own)| self.pace(effect, own)).collect()
    }

    fn pace(&self, effect: &Effect, own: &Effect) -> Pace {
        // The floor keeps a rule that selects nothing, such as `always`, nearest to the laxest pilots.
        let selection = effect.selection.max(1e-9) / own.selection.max(1e-9);
        let level = Pace {
            speed: 1.0,
            games: effect.games,
            passes: effect.pass_rate,
            pilots_passes: own.pass_rate * selection,
            residual_gain: effect.gain - own.gain,
            ..Pace::default()
        };
        if !self.moves || own.gain == 0.0 {
            return level;
        }
        let speed = effect.gain / own.gain;
        Pace {
            speed,
            extra_variance: effect.variance - own.variance * speed.abs(),
            residual_gain: 0.0,
            iterations_per_edge: 1.0 / own.gain.abs(),
            ..level
        }
    }
}

impl Pace {
    fn toward(&self, other: &Self, share: f64) -> Self {
        let between = |part: fn(&Self) -> f64| part(self) + share * (part(other) - part(self));
        Self {
            speed: between(|pace| pace.speed),
            games: between(|pace| pace.games),
            passes: between(|pace| pace.passes),
            pilots_passes: between(|pace| pace.pilots_passes),
            extra_variance: between(|pace| pace.extra_variance),
            residual_gain: between(|pace| pace.residual_gain),
            iterations_per_edge: between(|pace| pace.iterations_per_edge),
        }
    }
}
