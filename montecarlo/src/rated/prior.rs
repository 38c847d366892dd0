//! The prior of the law: ratings that are about normal, on a curve that is about logistic. How far
//! the ratings depart from normal is itself drawn, so that the upper tail is as much in doubt as
//! the rest has proved irregular.

use super::law::{DEPENDENCE, DRAWS, KNOTS, Law, PARAMETERS, SEAT, SHAPE};
use crate::Stream;
use crate::stats::softmax;

/// The knot in the middle of the candidates, and the SD of its log slope.
const MIDDLE_KNOT: usize = 3;
const SLOPE_SD: f64 = 2.0;
/// Of κ.
const SHAPE_SD: f64 = 0.3;
/// Of h, ln τ and ln ψ, and of their trends in z.
const TERM_SD: f64 = 3.0;
const TREND_SD: f64 = 0.5;
/// The SD of a bend is one of so many equally likely values, from the least up in this ratio.
const BENDS: usize = 16;
const LEAST_BEND: f64 = 0.04;
const BEND_RATIO: f64 = 1.25;
/// The SD of a part that all the bends share. Skewed ratings have one, and it goes on into the tail.
const SKEW_SD: f64 = 0.1;
const SPANS: f64 = (KNOTS - 1) as f64;

/// A normal prior with mean 0, by its one scale that is not fixed.
#[derive(Clone, Copy)]
pub(super) struct Prior {
    /// The SD of the change in log slope from one knot to the next.
    bend: f64,
}

impl Prior {
    /// Where a chain starts. From a narrow prior it would be slow to find a law that is far off.
    pub(super) const WIDE: Self = Self { bend: 0.3 };

    /// A draw of the scale, given the `law`.
    pub(super) fn draw(law: &Law, stream: &mut Stream) -> Self {
        let bends = law.0[..KNOTS].windows(2).map(|pair| pair[1] - pair[0]);
        let squares: f64 = bends.clone().map(|bend| bend * bend).sum();
        let total: f64 = bends.sum();
        let sd_at = |index: usize| LEAST_BEND * libm::pow(BEND_RATIO, index as f64);
        let log_likelihood = |sd: f64| {
            let explained = Self { bend: sd }.share_of_skew();
            let scatter = squares - explained * total * total / SPANS;
            -SPANS * libm::log(sd) + libm::log(1.0 - explained) / 2.0 - scatter / (2.0 * sd * sd)
        };
        let weights = softmax((0..BENDS).map(sd_at).map(log_likelihood).collect());
        Self { bend: sd_at(stream.weighted(&weights)) }
    }

    /// The share of the variance of the bends' mean that is due to their common part.
    fn share_of_skew(self) -> f64 {
        SKEW_SD * SKEW_SD / (SKEW_SD * SKEW_SD + self.bend * self.bend / SPANS)
    }

    /// The inverse of its covariance matrix.
    pub(super) fn precision(self) -> Vec<Vec<f64>> {
        let mut precision = vec![vec![0.0; PARAMETERS]; PARAMETERS];
        let mut expect_zero = |contrast: &[(usize, f64)], sd: f64| {
            for &(row, one) in contrast {
                for &(column, other) in contrast {
                    precision[row][column] += one * other / (sd * sd);
                }
            }
        };
        expect_zero(&[(MIDDLE_KNOT, 1.0)], SLOPE_SD);
        for knot in 1..KNOTS {
            expect_zero(&[(knot - 1, -1.0), (knot, 1.0)], self.bend);
        }
        expect_zero(&[(SHAPE, 1.0)], SHAPE_SD);
        for term in [SEAT, DRAWS, DEPENDENCE] {
            expect_zero(&[(term, 1.0)], TERM_SD);
            expect_zero(&[(term + 1, 1.0)], TREND_SD);
        }
        // The bends' sum is freer than that of independent ones, by their common part.
        let freed = self.share_of_skew() / (SPANS * self.bend * self.bend);
        for (row, one) in [(0, -1.0), (KNOTS - 1, 1.0)] {
            for (column, other) in [(0, -1.0), (KNOTS - 1, 1.0)] {
                precision[row][column] -= freed * one * other;
            }
        }
        precision
    }
}
