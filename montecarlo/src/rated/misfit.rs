//! Checks, on the games themselves, that one rating decides a game.
//!
//! If it does, then given a draw of all the cells from the posterior, the meetings' residuals are
//! independent with mean 0. Any product of different meetings' residuals then has mean 0 too.

use serde::{Deserialize, Serialize};

use super::meeting::{BLOCK, Ending, Meeting, Record, SIDE, scores};
use crate::rule::PairOdds;

/// A correlation of residuals, which is 0 if one rating decides a game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Correlation {
    pub(super) value: f64,
    /// Its standard error, if it is truly 0.
    pub(super) error: f64,
}

/// Three ways in which one rating can fail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Misfit {
    /// Around cycles of four: players have styles, and some styles beat others.
    pub(super) styles: Correlation,
    /// Between one player's meetings, of its score as first less that as second: players differ in
    /// which seat suits them.
    pub(super) seats: Correlation,
    /// Between a meeting and its replay: two players have odds of their own.
    pub(super) replays: Correlation,
}

impl Misfit {
    pub(super) fn mean<'a>(all: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let count = all.clone().count() as f64;
        let mean = |part: fn(&Self) -> Correlation| Correlation {
            value: all.clone().map(|each| part(each).value).sum::<f64>() / count,
            error: all.clone().map(|each| part(each).error).sum::<f64>() / count,
        };
        Self {
            styles: mean(|each| each.styles),
            seats: mean(|each| each.seats),
            replays: mean(|each| each.replays),
        }
    }
}

/// A residual, and the standard deviation that the law gives it.
#[derive(Clone, Copy)]
struct Residual {
    value: f64,
    sd: f64,
}

/// Sums products of residuals, each over the product of their standard deviations on average.
#[derive(Default)]
struct Products {
    sum: f64,
    scale: f64,
    variance: f64,
}

impl Products {
    fn add(&mut self, residuals: &[Residual]) {
        let sd: f64 = residuals.iter().map(|each| each.sd).product();
        self.sum += residuals.iter().map(|each| each.value).product::<f64>();
        self.scale += sd;
        self.variance += sd * sd;
    }

    fn correlation(&self) -> Correlation {
        if self.scale == 0.0 {
            return Correlation::default();
        }
        Correlation { value: self.sum / self.scale, error: self.variance.sqrt() / self.scale }
    }
}

/// The residuals under one draw of the law and of the cells.
pub(super) struct Residuals<'a> {
    duels: &'a [Vec<PairOdds>],
    cells: &'a [u8],
}

impl<'a> Residuals<'a> {
    pub(super) fn new(duels: &'a [Vec<PairOdds>], cells: &'a [u8]) -> Self {
        Self { duels, cells }
    }

    pub(super) fn misfit(&self, record: &Record) -> Misfit {
        let total = |ending: Ending| scores(ending)[0] + scores(ending)[1];
        let seat_gap = |ending: Ending| scores(ending)[0] - scores(ending)[1];
        let mut styles = Products::default();
        let mut seats = Products::default();
        for block in record.meetings.chunks_exact(BLOCK) {
            let totals: [_; BLOCK] = std::array::from_fn(|at| self.of(&block[at], total));
            let gaps: [_; BLOCK] = std::array::from_fn(|at| self.of(&block[at], seat_gap));
            for [a, b] in two_of_a_side() {
                for [c, d] in two_of_a_side() {
                    let corners = [[a, c], [a, d], [b, c], [b, d]];
                    styles.add(&corners.map(|[row, column]| totals[row * SIDE + column]));
                }
                // A gap is the same for both players: the first seat's score less the second's.
                for shared in 0..SIDE {
                    seats.add(&[gaps[shared * SIDE + a], gaps[shared * SIDE + b]]);
                    seats.add(&[gaps[a * SIDE + shared], gaps[b * SIDE + shared]]);
                }
            }
        }
        let mut replays = Products::default();
        for &(index, ending) in &record.replays {
            let first = record.meetings[index];
            replays.add(&[self.of(&first, total), self.of(&Meeting { ending, ..first }, total)]);
        }
        Misfit {
            styles: styles.correlation(),
            seats: seats.correlation(),
            replays: replays.correlation(),
        }
    }

    /// Of a `figure` of the `meeting`'s ending.
    fn of(&self, meeting: &Meeting, figure: impl Fn(Ending) -> f64) -> Residual {
        let [one, other] = [meeting.one, meeting.other].map(|each| self.cells[each as usize]);
        let chances = self.duels[usize::from(one)][usize::from(other)].as_flattened();
        let mean_of = |value: &dyn Fn(f64) -> f64| -> f64 {
            (0..).zip(chances).map(|(ending, chance)| chance * value(figure(ending))).sum()
        };
        let mean = mean_of(&|figure| figure);
        let variance = mean_of(&|figure| (figure - mean) * (figure - mean));
        Residual { value: figure(meeting.ending) - mean, sd: variance.sqrt() }
    }
}

fn two_of_a_side() -> impl Iterator<Item = [usize; 2]> {
    (0..SIDE).flat_map(|one| (0..one).map(move |other| [one, other]))
}
