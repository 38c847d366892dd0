//! Checks, on the games themselves, that one rating decides a game.
//!
//! If it does, then given a draw of all the cells from the posterior, the meetings' residuals are
//! independent with mean 0. Any product of different meetings' residuals then has mean 0 too.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::law::{Chances, Table};
use super::meeting::{
    AS_FIRST, AS_SECOND, BLOCK, Ending, Meeting, PAIR, Record, SIDE, kind, score, seat_gap,
};

/// A figure that is 0 if one rating decides a game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Excess {
    pub(super) value: f64,
    /// Its standard error, if it is truly 0.
    pub(super) error: f64,
}

impl Excess {
    /// Whether it is above `tolerated` by so many standard `errors`.
    pub(super) fn exceeds(self, tolerated: f64, errors: f64) -> bool {
        self.value - errors * self.error > tolerated
    }
}

/// Three ways in which one rating can fail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Misfit {
    /// The correlation around cycles of four: players have styles, and some styles beat others.
    pub(super) styles: Excess,
    /// The correlation between one player's meetings, of its score as first less that as second:
    /// players differ in which seat suits them.
    pub(super) seats: Excess,
    /// The variance, in log odds, of a lead that two players have whenever they meet. It comes from
    /// the covariance of a meeting and its replay.
    pub(super) interaction: Excess,
}

impl Misfit {
    pub(super) fn mean<'a>(all: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let count = all.clone().count() as f64;
        let mean = |part: fn(&Self) -> Excess| Excess {
            value: all.clone().map(|each| part(each).value).sum::<f64>() / count,
            error: all.clone().map(|each| part(each).error).sum::<f64>() / count,
        };
        Self {
            styles: mean(|each| each.styles),
            seats: mean(|each| each.seats),
            interaction: mean(|each| each.interaction),
        }
    }
}

/// A residual, and the standard deviation that the law gives it.
#[derive(Clone, Copy)]
struct Residual {
    value: f64,
    sd: f64,
}

/// A sum of products of residuals, which is in proportion to some excess.
#[derive(Default)]
struct Products {
    sum: f64,
    /// The sum's expectation for an excess of 1.
    scale: f64,
    /// Its variance for an excess of 0.
    variance: f64,
}

impl Products {
    fn excess(&self) -> Excess {
        if self.scale <= 0.0 {
            return Excess::default();
        }
        Excess { value: self.sum / self.scale, error: self.variance.sqrt() / self.scale }
    }
}

/// The sums of some numbers and of their squares, which give the sum of their products by twos.
#[derive(Clone, Copy, Default)]
struct PowerSums {
    first: f64,
    second: f64,
}

impl PowerSums {
    fn add(&mut self, value: f64) {
        self.first += value;
        self.second += value * value;
    }

    fn products(self) -> f64 {
        (self.first * self.first - self.second) / 2.0
    }
}

/// One player's residuals of the gap between its seats.
#[derive(Clone, Copy, Default)]
struct Gaps {
    count: f64,
    values: PowerSums,
    sds: PowerSums,
    variances: PowerSums,
}

/// The residuals under one draw of the law and of the cells.
pub(super) struct Residuals<'a> {
    table: &'a Table,
    cells: &'a [u8],
}

impl<'a> Residuals<'a> {
    pub(super) fn new(table: &'a Table, cells: &'a [u8]) -> Self {
        Self { table, cells }
    }

    pub(super) fn misfit(&self, record: &Record) -> Misfit {
        Misfit {
            styles: self.styles(record).excess(),
            seats: self.seats(record).excess(),
            interaction: self.interaction(record).excess(),
        }
    }

    fn styles(&self, record: &Record) -> Products {
        let mut products = Products::default();
        for block in record.meetings.chunks_exact(BLOCK) {
            let residuals: [_; BLOCK] = std::array::from_fn(|at| self.of(&block[at], score));
            for [a, b] in two_of_a_side() {
                for [c, d] in two_of_a_side() {
                    let cycle = [[a, c], [a, d], [b, c], [b, d]];
                    let cycle = cycle.map(|[row, column]| residuals[row * SIDE + column]);
                    let sd: f64 = cycle.iter().map(|each| each.sd).product();
                    products.sum += cycle.iter().map(|each| each.value).product::<f64>();
                    products.scale += sd;
                    products.variance += sd * sd;
                }
            }
        }
        products
    }

    /// Each player counts in proportion to its meetings, and not to their square.
    fn seats(&self, record: &Record) -> Products {
        let mut players = vec![Gaps::default(); record.candidates];
        for meeting in record.meetings.iter().filter(|meeting| PAIR.contains(&meeting.ending)) {
            // It is the same for both players: the first seat's score less the second's.
            let Residual { value, sd } = self.of(meeting, seat_gap);
            for player in [meeting.one, meeting.other] {
                let gaps = &mut players[player as usize];
                gaps.count += 1.0;
                gaps.values.add(value);
                gaps.sds.add(sd);
                gaps.variances.add(sd * sd);
            }
        }
        let mut products = Products::default();
        for gaps in players.iter().filter(|gaps| gaps.count > 1.0) {
            products.sum += gaps.values.products() / gaps.count;
            products.scale += gaps.sds.products() / gaps.count;
            products.variance += gaps.variances.products() / (gaps.count * gaps.count);
        }
        products
    }

    /// To first order, a lead with variance v gives the two scores a covariance of v × slope².
    fn interaction(&self, record: &Record) -> Products {
        let mut products = Products::default();
        for &(index, ending) in &record.replays {
            let meeting = record.meetings[index];
            let first = self.of(&meeting, score);
            let again = self.of(&Meeting { ending, ..meeting }, score);
            let slope = self.slope(&meeting);
            products.sum += first.value * again.value;
            products.scale += slope * slope;
            products.variance += (first.sd * again.sd) * (first.sd * again.sd);
        }
        products
    }

    /// The derivative of a `meeting`'s expected score by the lead.
    fn slope(&self, meeting: &Meeting) -> f64 {
        let chances = self.chances(meeting);
        let of_game = |seat: Range<Ending>| {
            let loss = chances[usize::from(seat.start)];
            let win = chances[usize::from(seat.end) - 1];
            (loss * (1.0 - loss)).midpoint(win * (1.0 - win))
        };
        match kind(meeting.ending) {
            PAIR => of_game(AS_FIRST) + of_game(AS_SECOND),
            seat => of_game(seat),
        }
    }

    fn chances(&self, meeting: &Meeting) -> &Chances {
        let [one, other] = [meeting.one, meeting.other].map(|each| self.cells[each as usize]);
        &self.table[usize::from(one)][usize::from(other)]
    }

    /// Of a `figure` of the `meeting`'s ending.
    fn of(&self, meeting: &Meeting, figure: impl Fn(Ending) -> f64) -> Residual {
        let chances = self.chances(meeting);
        let mean_of = |value: &dyn Fn(f64) -> f64| -> f64 {
            let term = |ending: Ending| chances[usize::from(ending)] * value(figure(ending));
            kind(meeting.ending).map(term).sum()
        };
        let mean = mean_of(&|figure| figure);
        let variance = mean_of(&|figure| (figure - mean) * (figure - mean));
        Residual { value: figure(meeting.ending) - mean, sd: variance.sqrt() }
    }
}

fn two_of_a_side() -> impl Iterator<Item = [usize; 2]> {
    (0..SIDE).flat_map(|one| (0..one).map(move |other| [one, other]))
}
