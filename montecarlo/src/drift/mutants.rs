//! The distribution of the mutants' true edges over their parents, at about one age.
//!
//! A mutant with the tilt θ ends a pair with a chance in proportion to base(ending) e^(θ points).
//! Without draws or shared dice that is the Elo model exactly. The tilts lie on a grid, whose weights
//! start as the normal that has the observed mean and variance, and are then improved by EM.

use std::collections::BTreeMap;

use super::samples::Brood;
use crate::Rule;
use crate::linear::dot;
use crate::rule::{MatchOdds, PairOdds};
use crate::stats::extremes;

const GRID: usize = 61;
/// A pair's points less those of an even one, by ending.
const LEADS: [f64; 9] = [-2.0, -1.0, 0.0, -1.0, 0.0, 1.0, 0.0, 1.0, 2.0];
/// At this tilt a mutant wins 99.8% of its games.
const LARGEST_TILT: f64 = 3.0;
/// Few enough to leave the weights smooth where the games say little.
const EM_ROUNDS: usize = 40;

/// The chance of each ending of a pair.
type Endings = [f64; 9];

/// What one iteration does under one rule. Edges are in natural log odds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effect {
    pub(super) pass_rate: f64,
    pub(super) games: f64,
    /// The covariance of passing and edge, among the mutants of one parent.
    pub(super) selection: f64,
    /// The mean and the variance of the next incumbent's edge over the present one.
    pub(super) gain: f64,
    pub(super) variance: f64,
}

pub(super) struct Mutants {
    /// At each point of the grid.
    endings: Vec<Endings>,
    edges: Vec<f64>,
    /// One for each bootstrap replicate.
    fits: Vec<Fit>,
    deterministic: bool,
}

struct Fit {
    weights: Vec<f64>,
    /// The share of the edges' variance that lies among the mutants of one parent.
    within_parents: f64,
}

impl Mutants {
    /// `broods` holds those of each pilot, whose mutants played this many `pairs` each. Each of
    /// `replicates` weighs the pilots, and the first weighs them equally.
    pub(super) fn fit(broods: &[&[Brood]], pairs: u32, replicates: &[Vec<f64>]) -> Self {
        let observed = shares_of_endings(broods);
        let sums: Vec<Sums> = broods.iter().map(|broods| Sums::of(broods, pairs)).collect();
        let moments: Vec<Moments> = replicates
            .iter()
            .map(|weights| Moments::of(&sums, &by_mutants(weights, &sums)))
            .collect();
        if pairs == 1 {
            let whole = |_| Fit { weights: vec![1.0], within_parents: 1.0 };
            let fits = moments.iter().map(whole).collect();
            return Self { endings: vec![observed], edges: vec![0.0], fits, deterministic: true };
        }

        let mut grid = Grid::spanning(observed, &moments);
        let mut weights = vec![1.0 / GRID as f64; GRID];
        for _ in 0..10 {
            weights = reshaped(&weights, &grid.leads(), moments[0].mean, moments[0].variance);
            grid.match_endings(&observed, &weights);
        }
        let totals = counts_of_totals(broods);
        for _ in 0..EM_ROUNDS {
            weights = grid.posterior(&weights, &totals, pairs);
            grid.match_endings(&observed, &weights);
        }

        // A replicate keeps the grid, so that a rule's odds are worked out only once.
        let leads = grid.leads();
        let (mean, variance) = mean_and_variance(&weights, &leads);
        let fit = |replicate: &Moments| Fit {
            weights: reshaped(
                &weights,
                &leads,
                mean + replicate.mean - moments[0].mean,
                variance + replicate.variance - moments[0].variance,
            ),
            within_parents: replicate.within_parents,
        };
        let edge = |lead: &f64| libm::log((2.001 + lead) / (2.001 - lead));
        Self {
            endings: grid.endings(),
            edges: leads.iter().map(edge).collect(),
            fits: moments.iter().map(fit).collect(),
            deterministic: false,
        }
    }

    /// What `rule` does in each replicate, if a descendant takes this `share` from the challenger.
    pub(super) fn effects(&self, rule: &Rule, share: f64) -> Vec<Effect> {
        let odds_of = |endings: &Endings| {
            let pair: PairOdds = [0, 3, 6].map(|row| [0, 1, 2].map(|column| endings[row + column]));
            rule.odds(&pair, self.deterministic)
        };
        let odds: Vec<MatchOdds> = self.endings.iter().map(odds_of).collect();
        self.fits.iter().map(|fit| self.effect(fit, &odds, share)).collect()
    }

    /// A mutant's edge has a part of first order in the step, which differs among a parent's
    /// mutants, and one of second order, which is their mean. A descendant gets the `share` of the
    /// first, and its square of the second.
    fn effect(&self, fit: &Fit, odds: &[MatchOdds], share: f64) -> Effect {
        let mean_of = |value: &dyn Fn(f64, MatchOdds) -> f64| -> f64 {
            let points = fit.weights.iter().zip(&self.edges).zip(odds);
            points.map(|((weight, &edge), &odds)| weight * value(edge, odds)).sum()
        };
        let mean_edge = mean_of(&|edge, _| edge);
        let covariance = mean_of(&|edge, odds| odds.success * (edge - mean_edge));
        let selection = fit.within_parents * covariance;
        let mean_part = mean_of(&|edge, odds| odds.success * edge) - selection;
        let gain = share * selection + share * share * mean_part;
        let step = |edge: f64| share * (edge - (1.0 - share) * mean_edge);
        let mean_square = mean_of(&|edge, odds| odds.success * step(edge) * step(edge));
        Effect {
            pass_rate: mean_of(&|_, odds| odds.success),
            games: mean_of(&|_, odds| odds.games),
            selection,
            gain,
            variance: (mean_square - gain * gain).max(0.0),
        }
    }
}

fn shares_of_endings(broods: &[&[Brood]]) -> Endings {
    let mut counts = [0.0; 9];
    for brood in broods.iter().copied().flatten() {
        for (sum, &count) in counts.iter_mut().zip(brood.endings.as_flattened()) {
            *sum += f64::from(count);
        }
    }
    normalised(counts)
}

/// How many mutants got each total of points.
fn counts_of_totals(broods: &[&[Brood]]) -> BTreeMap<u32, f64> {
    let mut counts = BTreeMap::new();
    for &total in broods.iter().copied().flatten().flat_map(|brood| &brood.points) {
        *counts.entry(total).or_insert(0.0) += 1.0;
    }
    counts
}

fn normalised<T: AsMut<[f64]>>(mut weights: T) -> T {
    let sum: f64 = weights.as_mut().iter().sum();
    weights.as_mut().iter_mut().for_each(|weight| *weight /= sum);
    weights
}

fn mean_and_variance(weights: &[f64], values: &[f64]) -> (f64, f64) {
    let mean = dot(weights, values);
    let squares: Vec<f64> = values.iter().map(|value| (value - mean) * (value - mean)).collect();
    (mean, dot(weights, &squares))
}

/// One pilot's means of a pair's lead, and of the product of the leads in two different pairs.
#[derive(Default)]
struct Sums {
    mutants: usize,
    lead: f64,
    /// Of one mutant. That estimates its expected lead squared, free of the luck of the games.
    same_mutant: f64,
    /// Of two mutants of one parent.
    same_parent: f64,
}

impl Sums {
    fn of(broods: &[Brood], pairs: u32) -> Self {
        let pairs = f64::from(pairs);
        let share = 1.0 / broods.len() as f64;
        let mut sums = Self::default();
        for brood in broods {
            let mutants = brood.points.len() as f64;
            let leads = brood.points.iter().map(|&total| f64::from(total) - 2.0 * pairs);
            let total: f64 = leads.clone().sum();
            let mutants_squared: f64 = leads.map(|lead| lead * lead).sum();
            let endings = brood.endings.as_flattened().iter().zip(LEADS);
            let pairs_squared: f64 =
                endings.map(|(&count, lead)| f64::from(count) * lead * lead).sum();

            sums.mutants += brood.points.len();
            sums.lead += share * total / (mutants * pairs);
            sums.same_mutant += share * (mutants_squared - pairs_squared)
                / (mutants * pairs * (pairs - 1.0).max(1.0));
            sums.same_parent += share * (total * total - mutants_squared)
                / (mutants * (mutants - 1.0) * pairs * pairs);
        }
        sums
    }
}

/// The `weights` of the `pilots`, in proportion to their mutants too.
fn by_mutants(weights: &[f64], pilots: &[Sums]) -> Vec<f64> {
    if pilots.iter().all(|sums| sums.mutants == pilots[0].mutants) {
        return weights.to_vec();
    }
    let scaled = weights.iter().zip(pilots).map(|(weight, sums)| weight * sums.mutants as f64);
    normalised(scaled.collect())
}

/// Of the mutants' expected leads in a pair. By chance the variance can come out below 0.
struct Moments {
    mean: f64,
    variance: f64,
    within_parents: f64,
}

impl Moments {
    fn of(pilots: &[Sums], weights: &[f64]) -> Self {
        let mean_of = |part: fn(&Sums) -> f64| -> f64 {
            pilots.iter().zip(weights).map(|(sums, weight)| weight * part(sums)).sum()
        };
        let mean = mean_of(|sums| sums.lead);
        let variance = mean_of(|sums| sums.same_mutant) - mean * mean;
        let between_parents = mean_of(|sums| sums.same_parent) - mean * mean;
        let within_parents = (1.0 - between_parents / variance.max(1e-12)).clamp(0.1, 1.0);
        Self { mean, variance, within_parents }
    }
}

struct Grid {
    base: Endings,
    /// For each tilt θ, e^(θ lead) by ending.
    factors: Vec<Endings>,
    tilts: Vec<f64>,
}

impl Grid {
    /// Wide enough for four deviations around the mean of every replicate.
    fn spanning(observed: Endings, moments: &[Moments]) -> Self {
        let [least, greatest] = extremes(moments.iter().map(|each| each.mean));
        let variance = moments.iter().map(|each| each.variance).fold(0.0, f64::max);
        let reach = 4.0 * variance.sqrt() + greatest - least;
        // The slope of the expected lead in the tilt is the variance of one mutant's pairs.
        let (_, of_all_pairs) = mean_and_variance(&observed, &LEADS);
        let slope = (of_all_pairs - moments[0].variance).max(1e-9);
        let widest = (reach / slope).clamp(1e-6, LARGEST_TILT);

        let tilt = |index: usize| widest * (2.0 * index as f64 / (GRID - 1) as f64 - 1.0);
        let tilts: Vec<f64> = (0..GRID).map(tilt).collect();
        let factors = tilts.iter().map(|tilt| LEADS.map(|lead| libm::exp(tilt * lead))).collect();
        Self { base: observed, factors, tilts }
    }

    fn endings(&self) -> Vec<Endings> {
        let tilted = |factors: &Endings| std::array::from_fn(|end| self.base[end] * factors[end]);
        self.factors.iter().map(tilted).map(normalised).collect()
    }

    /// The expected lead in a pair, at each tilt.
    fn leads(&self) -> Vec<f64> {
        self.endings().iter().map(|endings| dot(endings, &LEADS)).collect()
    }

    /// A step of proportional fitting: the base moves so that all mutants together end their pairs
    /// as `observed`.
    fn match_endings(&mut self, observed: &Endings, weights: &[f64]) {
        let endings = self.endings();
        for end in (0..9).filter(|&end| observed[end] > 0.0) {
            let expected: f64 =
                endings.iter().zip(weights).map(|(at, weight)| weight * at[end]).sum();
            self.base[end] *= observed[end] / expected;
        }
    }

    /// A step of EM: the mean over the mutants of the chance of each tilt, given their `totals`.
    fn posterior(&self, weights: &[f64], totals: &BTreeMap<u32, f64>, pairs: u32) -> Vec<f64> {
        let pairs = f64::from(pairs);
        let prior = |(weight, factors): (&f64, &Endings)| {
            libm::log(weight.max(1e-300)) - pairs * libm::log(dot(&self.base, factors))
        };
        let priors: Vec<f64> = weights.iter().zip(&self.factors).map(prior).collect();
        let mut sums = vec![0.0; GRID];
        for (&total, count) in totals {
            let lead = f64::from(total) - 2.0 * pairs;
            let logs = priors.iter().zip(&self.tilts).map(|(prior, tilt)| prior + tilt * lead);
            for (sum, chance) in sums.iter_mut().zip(from_logarithms(logs.collect())) {
                *sum += count * chance;
            }
        }
        normalised(sums)
    }
}

/// The distribution that is in proportion to the exponentials of `logs`.
fn from_logarithms(mut logs: Vec<f64>) -> Vec<f64> {
    let [_, greatest] = extremes(logs.iter().copied());
    logs.iter_mut().for_each(|log| *log = libm::exp(*log - greatest));
    normalised(logs)
}

/// The distribution nearest to `weights` under which `values` have this mean and variance, as far as
/// the grid allows: the weights times a normal density. The density is found by fixed-point
/// iteration, which would take one step if the weights were normal.
fn reshaped(weights: &[f64], values: &[f64], mean: f64, variance: f64) -> Vec<f64> {
    let [least, greatest] = extremes(values.iter().copied());
    let spacing = (greatest - least) / (GRID - 1) as f64;
    if spacing < 1e-12 {
        return weights.to_vec();
    }
    let finest = spacing * spacing / 2.0;
    let mean = mean.clamp(least + spacing, greatest - spacing);
    let variance = variance.min(0.9 * (mean - least) * (greatest - mean)).max(finest);

    let mut weights = weights.to_vec();
    for _ in 0..50 {
        let (mean_now, variance_now) = mean_and_variance(&weights, values);
        let variance_now = variance_now.max(finest / 4.0);
        let misfit =
            (mean - mean_now).abs() / variance.sqrt() + (variance / variance_now - 1.0).abs();
        if misfit < 1e-4 {
            break;
        }
        let log_density = |value: f64, mean: f64, variance: f64| {
            -(value - mean) * (value - mean) / (2.0 * variance)
        };
        // Half steps, of bounded size, keep it stable for heavy tails.
        let logs = weights.iter().zip(values).map(|(weight, &value)| {
            let change =
                log_density(value, mean, variance) - log_density(value, mean_now, variance_now);
            libm::log(weight.max(1e-300)) + (0.5 * change).min(1.0)
        });
        weights = from_logarithms(logs.collect());
    }
    weights
}
