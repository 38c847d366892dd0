//! A game's result, as people write it.

use std::fmt::Display;

use crate::Fault;
use crate::numbers::Style;

/// Games by how they ended for the first player.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Counts {
    pub(super) wins: f64,
    pub(super) draws: f64,
    pub(super) losses: f64,
}

impl Counts {
    /// Where draws are not told, none are assumed. That makes a lead least sure.
    pub(super) fn of_points(points: f64, games: f64) -> Self {
        match games == 1.0 && points == 0.5 {
            true => Self { draws: 1.0, ..Self::default() },
            false => Self { wins: points, draws: 0.0, losses: games - points },
        }
    }

    /// The first player's, if these are of one game that was won, drawn or lost.
    pub(super) fn half_points(self) -> Option<u8> {
        let whole = [self.losses, self.draws, self.wins].iter().position(|&count| count == 1.0)?;
        (self.games() == 1.0).then_some(whole as u8)
    }

    pub(super) fn games(self) -> f64 {
        self.wins + self.draws + self.losses
    }
}

fn is_any(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether the cell says that there is no result.
pub(super) fn is_missing(cell: &str) -> bool {
    is_any(
        cell,
        &["", "*", "?", "-", "0-0", "na", "n/a", "#n/a", "nan", "null", "none", "unfinished"],
    )
}

pub(super) fn is_draw(cell: &str) -> bool {
    is_any(cell, &["draw", "drawn", "tie", "d", "=", "½"])
}

/// The first player's score in PGN's own notation.
pub(super) fn of_pgn_result(text: &str) -> Option<f64> {
    match text {
        "1-0" => Some(1.0),
        "0-1" => Some(0.0),
        "1/2-1/2" => Some(0.5),
        _ => None,
    }
}

/// The first player's score, or `None` for an unfinished game. The fault lacks its subject.
pub(super) fn read(cell: &str) -> Result<Option<f64>, Fault> {
    let score = match of_pgn_result(cell).or_else(|| number(cell)) {
        Some(score) => score,
        None if is_missing(cell) => return Ok(None),
        None if is_any(cell, &["win", "won", "w"]) => 1.0,
        None if is_any(cell, &["loss", "lost", "l"]) => 0.0,
        None => both_scores(cell).ok_or_else(|| {
            format!("is {cell:?}, but must be a number from 0 to 1, or 1-0, 0-1, 1/2-1/2 or *")
        })?,
    };
    checked(score, cell).map(Some)
}

/// Refuses a `score` that no game can have. It is `written` so.
pub(super) fn checked(score: f64, written: impl Display) -> Result<f64, Fault> {
    match (0.0..=1.0).contains(&score) {
        true => Ok(score),
        false => Err(format!(
            "is {written}, but must be from 0 to 1: 1 if the first player won, 0.5 for a draw, and 0 \
             if it lost"
        )),
    }
}

/// No score has thousands, so a comma is always a decimal mark.
fn number(cell: &str) -> Option<f64> {
    let value = Style::PLAIN.read(cell).map(|number| number.value);
    value.filter(|value| !value.is_nan()).or_else(|| is_draw(cell).then_some(0.5))
}

/// The first of two scores that add up to 1, as in `½–½` or `1:0`.
fn both_scores(cell: &str) -> Option<f64> {
    let (first, second) = cell.split_once(['-', '–', '−', ':'])?;
    let first = number(first.trim())?;
    (first + number(second.trim())? == 1.0).then_some(first)
}
