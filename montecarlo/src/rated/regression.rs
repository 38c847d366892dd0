//! The law, given every candidate's cell: a draw from the normal approximation to its posterior.

use super::grid::CELLS;
use super::law::{
    DEPENDENCE, DRAWS, KNOT_SPACING, KNOTS, Law, PARAMETERS, Ratings, SEAT, SHAPE, Terms, level,
};
use super::meeting::ENDINGS;
use crate::Stream;
use crate::linear::{add_multiple, cholesky, dot, solve};

/// The step of a numerical derivative.
const NUDGE: f64 = 1e-5;
/// No parameter moves further in one draw. Far from the mode, Newton's step can overshoot.
const LONGEST_STEP: f64 = 0.5;

/// How often each ending came, for each cell against each cell that is not above it.
pub(super) type Counts = Vec<[u32; ENDINGS]>;

type Vector = [f64; PARAMETERS];

/// A normal prior with mean 0, by its precision matrix.
pub(super) struct Prior(Vec<Vec<f64>>);

impl Prior {
    pub(super) fn new() -> Self {
        use super::knob;
        let mut precision = vec![vec![0.0; PARAMETERS]; PARAMETERS];
        let mut expect_zero = |terms: &[(usize, f64)], sd: f64| {
            for &(row, one) in terms {
                for &(column, other) in terms {
                    precision[row][column] += one * other / (sd * sd);
                }
            }
        };
        expect_zero(&[(KNOTS / 3, 1.0)], 2.0);
        for knot in 1..KNOTS {
            expect_zero(&[(knot - 1, -1.0), (knot, 1.0)], knob("WALK", 0.3) * KNOT_SPACING.sqrt());
        }
        expect_zero(&[(SHAPE, 1.0)], knob("SHAPE", 0.3));
        for term in [SEAT, DRAWS, DEPENDENCE] {
            expect_zero(&[(term, 1.0)], 3.0);
            expect_zero(&[(term + 1, 1.0)], 0.5);
        }
        Self(precision)
    }
}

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
    let relax = super::knob("RELAX", 0.0);
    for (entry, row) in gradient.iter_mut().zip(cholesky(&information)) {
        *entry = (1.0 + relax) * *entry + (1.0 - relax * relax).sqrt() * dot(&row, &noise);
    }
    let step = solve(information, &gradient);
    if step.iter().any(|step| !step.is_finite()) {
        return *law;
    }
    let longest = step.iter().fold(0.0, |longest: f64, step| longest.max(step.abs()));
    let mut next = *law;
    add_multiple(&mut next.0, (LONGEST_STEP * super::knob("LONG", 2.0) / longest).min(1.0), &step);
    next
}

fn derivatives(law: &Law, counts: &Counts, has_draws: bool, prior: &Prior) -> Derivatives {
    let mut gradient: Vec<f64> = prior.0.iter().map(|row| -dot(row, &law.0)).collect();
    let mut information = prior.0.clone();
    let ratings = law.ratings();
    for one in 0..CELLS {
        for other in 0..=one {
            let counts = &counts[one * CELLS + other];
            let pairs = f64::from(counts.iter().sum::<u32>());
            if pairs == 0.0 {
                continue;
            }
            let (chances, slopes) = sensitivities(law, &ratings, [one, other], has_draws);
            for ending in (0..ENDINGS).filter(|&ending| chances[ending] > 0.0) {
                let slope = &slopes[ending];
                add_multiple(&mut gradient, f64::from(counts[ending]) / chances[ending], slope);
                for (row, entry) in information.iter_mut().zip(slope) {
                    add_multiple(row, pairs * entry / chances[ending], slope);
                }
            }
        }
    }
    Derivatives { gradient, information }
}

/// The chance of each ending between two cells, and its derivative by each parameter.
fn sensitivities(
    law: &Law,
    ratings: &Ratings,
    [one, other]: [usize; 2],
    has_draws: bool,
) -> ([f64; ENDINGS], [Vector; ENDINGS]) {
    let difference = ratings.values[one] - ratings.values[other];
    let level = level(one, other);
    let terms = law.terms(difference, level, has_draws);
    let chances = terms.chances();
    let change = |nudged: Terms| {
        let nudged = nudged.chances();
        std::array::from_fn::<f64, ENDINGS, _>(|at| (nudged[at] - chances[at]) / NUDGE)
    };
    let by_lead = change(Terms { lead: terms.lead + NUDGE, ..terms });
    let by_seat = change(Terms { seat: terms.seat + NUDGE, ..terms });
    let by_dependence = change(Terms { odds_ratio: terms.odds_ratio * (1.0 + NUDGE), ..terms });
    let by_draws = match has_draws {
        true => change(Terms { margin: terms.margin * (1.0 + NUDGE), ..terms }),
        false => [0.0; ENDINGS],
    };

    // The derivatives of φ(d) = d (1 + d²)^(κ/2).
    let square = difference * difference;
    let stretch = if difference > 0.0 { terms.lead / difference } else { 1.0 };
    let lead_by_difference = stretch * (1.0 + law.0[SHAPE] * square / (1.0 + square));
    let lead_by_shape = terms.lead * libm::log1p(square) / 2.0;

    let slopes = std::array::from_fn(|ending| {
        let mut slope = [0.0; PARAMETERS];
        let by_difference = by_lead[ending] * lead_by_difference;
        add_multiple(&mut slope, by_difference, &ratings.derivatives[one]);
        add_multiple(&mut slope, -by_difference, &ratings.derivatives[other]);
        slope[SHAPE] = by_lead[ending] * lead_by_shape;
        for (term, by) in [(SEAT, &by_seat), (DRAWS, &by_draws), (DEPENDENCE, &by_dependence)] {
            slope[term] = by[ending];
            slope[term + 1] = by[ending] * level;
        }
        slope
    });
    (chances, slopes)
}
