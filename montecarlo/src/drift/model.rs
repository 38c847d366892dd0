//! From the samples to each rule's speed along each cohort's path.

use std::ops::Range;

use super::mutants::{Effect, Mutants};
use super::path::{Path, SIGNIFICANT_Z};
use super::samples::{Brood, Cohort, Pilot, Samples, passes_alike};
use crate::executor::each_in_parallel;
use crate::forecast::REPLICATES;
use crate::stats::Moments;
use crate::{Invalid, Rule, Seed};

/// The mutants of neighbouring ages are pooled into about this many bands.
const BANDS: usize = 8;
/// In samples that sized themselves, a band with fewer mutants takes in the one before.
const BAND_MUTANTS: usize = 400;
/// The replicate that weighs the pilots equally, and so gives the estimate itself.
pub(super) const AS_SAMPLED: usize = 0;

pub(super) struct Model<'a> {
    pub(super) samples: &'a Samples,
    pub(super) cohorts: Vec<FittedCohort>,
}

pub(super) struct FittedCohort {
    pub(super) rule: Rule,
    pub(super) path: Path,
    bands: Vec<Band>,
    /// The middle of each band, as the cube root of an age.
    middles: Vec<f64>,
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
        Self::with_replicates(samples, REPLICATES, seed)
    }

    /// With this many bootstrap `replicates`, beside the estimate itself.
    pub(super) fn with_replicates(
        samples: &'a Samples,
        replicates: u64,
        seed: Seed,
    ) -> Result<Self, Invalid> {
        samples.check()?;
        let fit = |(index, (cohort, rule)): (usize, (&Cohort, Rule))| {
            let weights = weights_of_pilots(cohort.pilots.len(), replicates, seed.at(index as u64));
            FittedCohort::new(samples, cohort, rule, &weights)
        };
        let cohorts = samples.cohorts.iter().zip(samples.rules()).enumerate().map(fit);
        Ok(Self { samples, cohorts: cohorts.collect::<Result<_, Invalid>>()? })
    }

    pub(super) fn paces(&self, rule: &Rule) -> Paces {
        let of_cohort = |cohort: &FittedCohort| {
            if self.samples.deterministic && !passes_alike(rule, &cohort.rule) {
                return None;
            }
            let by_band: Vec<Vec<Pace>> =
                each_in_parallel(&cohort.bands, |band| band.paces(rule, self.samples.share));
            let of_replicate = |replicate| by_band.iter().map(|paces| paces[replicate]).collect();
            Some((0..by_band[0].len()).map(of_replicate).collect())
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
        let middles = &self.cohorts[cohort].middles;
        let root = libm::cbrt(age);
        Some(match middles.partition_point(|&middle| middle < root) {
            0 => by_band[0],
            after if after == by_band.len() => by_band[after - 1],
            after => {
                let before = after - 1;
                let share = (root - middles[before]) / (middles[after] - middles[before]);
                by_band[before].toward(&by_band[after], share)
            }
        })
    }
}

impl FittedCohort {
    /// Each of `replicates` weighs the pilots.
    fn new(
        samples: &Samples,
        cohort: &Cohort,
        rule: Rule,
        replicates: &[Vec<f64>],
    ) -> Result<Self, Invalid> {
        let path = Path::new(samples, cohort, replicates)?;
        let fit = |ages: &Range<usize>| {
            let reached =
                |pilot: &Pilot| ages.start.min(pilot.measured())..ages.end.min(pilot.measured());
            let broods: Vec<&[Brood]> =
                cohort.pilots.iter().map(|pilot| &pilot.broods[reached(pilot)]).collect();
            Band::new(Mutants::fit(&broods, samples.pairs, replicates), &rule, samples.share)
        };
        let mut spans = spans(samples, cohort);
        let mut bands = each_in_parallel(&spans, fit);

        // Where the path moves and the mutants cannot tell, they are too few, and not level.
        while samples.sizing.is_some() && !samples.deterministic && bands.len() > 1 {
            let is_thin = |&band: &usize| {
                !bands[band].moves && !bands[band].selects() && path.moves(&spans[band])
            };
            let Some(thin) = (0..bands.len()).rfind(is_thin) else {
                break;
            };
            let earlier = thin.saturating_sub(1);
            spans[earlier].end = spans.remove(earlier + 1).end;
            bands.remove(earlier + 1);
            bands[earlier] = fit(&spans[earlier]);
        }
        let middle = |ages: &Range<usize>| {
            Moments::of(samples.ages[ages.clone()].iter().map(|&age| libm::cbrt(age as f64))).mean()
        };
        Ok(Self { rule, path, bands, middles: spans.iter().map(middle).collect() })
    }
}

/// The indices of the ages in each band.
fn spans(samples: &Samples, cohort: &Cohort) -> Vec<Range<usize>> {
    let ages = cohort.measured();
    let count = BANDS.min(ages);
    let even = (0..count).map(|band| band * ages / count..(band + 1) * ages / count);
    if samples.sizing.is_none() {
        return even.collect();
    }
    let mutants = |ages: &Range<usize>| -> usize {
        let at = |index| cohort.reaching(index).map(move |pilot| pilot.broods[index].points.len());
        ages.clone().flat_map(at).sum()
    };
    // The last ages have the fewest pilots, so merging starts there.
    let mut bands: Vec<Range<usize>> = Vec::new();
    for band in even.rev() {
        match bands.last_mut() {
            Some(later) if mutants(later) < BAND_MUTANTS => later.start = band.start,
            _ => bands.push(band),
        }
    }
    bands.reverse();
    bands
}

/// Equal weights, and then those of each replicate of a Bayesian bootstrap.
fn weights_of_pilots(pilots: usize, replicates: u64, seed: Seed) -> Vec<Vec<f64>> {
    let reweighed = |replicate: u64| {
        let mut stream = seed.at(replicate).stream();
        let weights: Vec<f64> = (0..pilots).map(|_| stream.reweigh(1)).collect();
        let sum: f64 = weights.iter().sum();
        weights.iter().map(|weight| weight / sum).collect()
    };
    let equal = vec![1.0 / pilots as f64; pilots];
    [equal].into_iter().chain((0..replicates).map(reweighed)).collect()
}

impl Band {
    fn new(mutants: Mutants, rule: &Rule, share: f64) -> Self {
        let own = mutants.effects(rule, share);
        let error = Moments::of(own.iter().map(|effect| effect.gain)).sd();
        let moves = own[AS_SAMPLED].gain.abs() > SIGNIFICANT_Z * error + 1e-12;
        Self { mutants, own, moves }
    }

    /// Whether its mutants clearly differ, so that the pilots' rule selects among them.
    fn selects(&self) -> bool {
        let error = Moments::of(self.own.iter().map(|effect| effect.selection)).sd();
        self.own[AS_SAMPLED].selection > SIGNIFICANT_Z * error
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
