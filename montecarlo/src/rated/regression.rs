//! The law, given every candidate's cell: a draw from the normal approximation to its posterior.

use std::array::from_fn;

use super::grid::CELLS;
use super::law::{Chances, DEPENDENCE, DRAWS, Law, PARAMETERS, Ratings, SEAT, SHAPE, Terms, level};
use super::meeting::{AS_FIRST, AS_SECOND, ENDINGS, PAIR};
use super::prior::Prior;
use crate::Stream;
use crate::linear::{add_multiple, cholesky, dot, solve};

/// The step of a numerical derivative.
const NUDGE: f64 = 1e-5;
/// No parameter moves further in one draw. Far from the mode, Newton's step can overshoot.
const LONGEST_STEP: f64 = 1.0;

/// How often each ending came, for each cell against each cell that is not above it.
pub(super) type Counts = Vec<[u32; ENDINGS]>;

/// The fields of [`Terms`], through which the parameters act on a meeting.
const TERMS: usize = 4;

/// The log posterior's gradient and expected curvature at one law.
struct Derivatives {
    gradient: Vec<f64>,
    information: Vec<Vec<f64>>,
}

/// One step of Fisher scoring from `law`, plus noise with the inverse information as its covariance.
pub(super) fn draw(
    law: &Law,
    counts: &Counts,
    has_draws: bool,
    prior: &Prior,
    stream: &mut Stream,
) -> Law {
    let Derivatives { mut gradient, information } = derivatives(law, counts, has_draws, prior);
    let noise: Vec<f64> = (0..PARAMETERS).map(|_| stream.normal()).collect();
    for (entry, row) in gradient.iter_mut().zip(cholesky(&information)) {
        *entry += dot(&row, &noise);
    }
    let step = solve(information, &gradient);
    if step.iter().any(|step| !step.is_finite()) {
        return *law;
    }
    Law(from_fn(|at| law.0[at] + step[at].clamp(-LONGEST_STEP, LONGEST_STEP)))
}

fn derivatives(law: &Law, counts: &Counts, has_draws: bool, prior: &Prior) -> Derivatives {
    let mut information = prior.precision();
    let mut gradient: Vec<f64> = information.iter().map(|row| -dot(row, &law.0)).collect();
    let ratings = law.ratings();
    for one in 0..CELLS {
        for other in 0..=one {
            let counts = &counts[one * CELLS + other];
            if counts.iter().all(|&count| count == 0) {
                continue;
            }
            let local = LocalDerivatives::new(law.terms(&ratings, [one, other], has_draws), counts);
            let jacobian = jacobian(law, &ratings, [one, other]);
            for (term, by_parameter) in jacobian.iter().enumerate() {
                add_multiple(&mut gradient, local.gradient[term], by_parameter);
                let mut weighted = [0.0; PARAMETERS];
                for (&factor, row) in local.information[term].iter().zip(&jacobian) {
                    add_multiple(&mut weighted, factor, row);
                }
                for (row, &entry) in information.iter_mut().zip(by_parameter) {
                    if entry != 0.0 {
                        add_multiple(row, entry, &weighted);
                    }
                }
            }
        }
    }
    Derivatives { gradient, information }
}

/// The derivatives of the log-likelihood of two cells' meetings, by the lead, h, ln τ and ln ψ.
#[derive(Default)]
struct LocalDerivatives {
    gradient: [f64; TERMS],
    information: [[f64; TERMS]; TERMS],
}

impl LocalDerivatives {
    fn new(terms: Terms, counts: &[u32; ENDINGS]) -> Self {
        let chances = terms.chances();
        let nudged: [Chances; TERMS] = [
            Terms { lead: terms.lead + NUDGE, ..terms }.chances(),
            Terms { seat: terms.seat + NUDGE, ..terms }.chances(),
            match terms.margin > 0.0 {
                true => Terms { margin: terms.margin * (1.0 + NUDGE), ..terms }.chances(),
                false => chances,
            },
            Terms { odds_ratio: terms.odds_ratio * (1.0 + NUDGE), ..terms }.chances(),
        ];
        let mut local = Self::default();
        for kind in [PAIR, AS_FIRST, AS_SECOND] {
            let kind = usize::from(kind.start)..usize::from(kind.end);
            let meetings = f64::from(counts[kind.clone()].iter().sum::<u32>());
            for ending in kind.filter(|&ending| meetings > 0.0 && chances[ending] > 0.0) {
                let chance = chances[ending];
                let slopes: [f64; TERMS] = from_fn(|term| (nudged[term][ending] - chance) / NUDGE);
                add_multiple(&mut local.gradient, f64::from(counts[ending]) / chance, &slopes);
                for (row, slope) in local.information.iter_mut().zip(slopes) {
                    add_multiple(row, meetings * slope / chance, &slopes);
                }
            }
        }
        local
    }
}

/// The derivatives of the lead, h, ln τ and ln ψ between two cells, by each parameter.
fn jacobian(law: &Law, ratings: &Ratings, [one, other]: [usize; 2]) -> [[f64; PARAMETERS]; TERMS] {
    let difference = ratings.values[one] - ratings.values[other];
    let square = difference * difference;
    let stretch = law.stretch(difference);
    let by_difference = stretch * (1.0 + law.0[SHAPE] * square / (1.0 + square));
    let mut lead = [0.0; PARAMETERS];
    add_multiple(&mut lead, by_difference, &ratings.derivatives[one]);
    add_multiple(&mut lead, -by_difference, &ratings.derivatives[other]);
    lead[SHAPE] = difference * stretch * libm::log1p(square) / 2.0;

    let with_trend = |at: usize| {
        let mut row = [0.0; PARAMETERS];
        row[at] = 1.0;
        row[at + 1] = level(one, other);
        row
    };
    [lead, with_trend(SEAT), with_trend(DRAWS), with_trend(DEPENDENCE)]
}
