//! The games that two cells of a cross-table come to.

use crate::Fault;
use crate::matches::score::Counts;

/// The two cells of two players, with the earlier player's first.
#[derive(Default)]
pub(super) struct Pair {
    pub(super) line: usize,
    pub(super) cells: [Option<f64>; 2],
}

/// What a cell holds.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Points {
        is_one_game: bool,
    },
    /// Of a `whole` of 1 or 100.
    Share {
        whole: f64,
    },
}

impl Unit {
    /// The earlier player's. What neither won of any stated `games` was drawn.
    pub(super) fn counts(self, pair: &Pair, games: Option<f64>) -> Result<Counts, Fault> {
        let completed = |whole: f64| {
            let [own, other] = pair.cells;
            [
                own.unwrap_or(whole - other.unwrap_or(0.0)),
                other.unwrap_or(whole - own.unwrap_or(0.0)),
            ]
        };
        match self {
            Self::Points { is_one_game } => {
                let [own, other] =
                    if is_one_game && pair.cells.iter().flatten().any(|&cell| cell > 0.0) {
                        completed(1.0)
                    } else {
                        pair.cells.map(|cell| cell.unwrap_or(0.0))
                    };
                let sum = own + other;
                match games.unwrap_or(sum) - sum {
                    _ if sum.fract() != 0.0 => {
                        Err(format!("have {sum} points, which is no number of games"))
                    }
                    ..0.0 => Err(format!("have {sum} points, which is more than their games")),
                    0.0 => Ok(Counts::of_points(own, sum)),
                    draws => Ok(Counts { wins: own, draws, losses: other }),
                }
            }
            Self::Share { whole } => {
                let [own, other] = completed(whole);
                if own.max(other) > whole {
                    return Err(format!("have a share above {whole}"));
                }
                let games = games.unwrap_or(1.0);
                // Shares from each seat may add up to more than the whole.
                let points = games * (own + whole - other) / (2.0 * whole);
                let draws = (games * (whole - own - other) / whole)
                    .round()
                    .clamp(0.0, 2.0 * points.min(games - points));
                Ok(match draws > 0.0 {
                    true => Counts {
                        wins: points - draws / 2.0,
                        draws,
                        losses: games - points - draws / 2.0,
                    },
                    false => Counts::of_points(points, games),
                })
            }
        }
    }

    pub(super) fn note(self, is_transposed: bool) -> String {
        let (own, other) = if is_transposed { ("column", "row") } else { ("row", "column") };
        let unit = match self {
            Self::Points { .. } => "wins or points",
            Self::Share { .. } => "share of the games",
        };
        format!("read as a cross-table of each {own}'s {unit} against each {other}")
    }
}
