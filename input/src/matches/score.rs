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

/// Why a game has no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NoResult {
    Unfinished,
    /// A bye, or a forfeit before the first move.
    Unplayed,
    /// Its record has a result that cannot be read, or two that differ.
    Unclear,
}

pub(super) type Outcome = Result<Counts, NoResult>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Colour {
    White,
    Black,
}

impl Colour {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::White => "white",
            Self::Black => "black",
        }
    }
}

impl Counts {
    pub(super) fn drawn(games: f64) -> Self {
        Self { draws: games, ..Self::default() }
    }

    /// Where draws are not told, none are assumed. That makes a lead least sure.
    pub(super) fn of_points(points: f64, games: f64) -> Self {
        match games == 1.0 && points == 0.5 {
            true => Self::drawn(1.0),
            false => Self { wins: points, draws: 0.0, losses: games - points },
        }
    }

    /// The first player's, if these are of one game that was won, drawn or lost.
    pub(super) fn half_points(self) -> Option<u8> {
        let whole = [self.losses, self.draws, self.wins].iter().position(|&count| count == 1.0)?;
        (self.games() == 1.0).then_some(whole as u8)
    }

    /// The same games, for the other player.
    pub(super) fn reversed(self) -> Self {
        Self { wins: self.losses, losses: self.wins, ..self }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.wins += other.wins;
        self.draws += other.draws;
        self.losses += other.losses;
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
    // Arenas of language models count two bad answers as a tie.
    is_any(cell, &["draw", "drawn", "tie", "tied", "d", "t", "x", "=", "½", "jigo", "stalemate"])
        || is_any(cell, &["both_bad", "bothbad", "both bad", "both_good", "tie_bothbad"])
        || cell.starts_with("tie (")
}

/// Likewise beside another result, where a letter may be anything.
pub(super) fn tells_draw(cell: &str) -> bool {
    let is_level = || scoreline(cell).is_some_and(|[one, other]| one == other && one > 0.0);
    is_draw(cell) && !is_any(cell, &["t", "x"]) || cell == "0.5" || is_level()
}

/// Whether the cell is the result of a game that was not played, as `+/-` and `1-0 ff` are.
pub(super) fn is_forfeit(cell: &str) -> bool {
    let is_sign = |byte: &u8| matches!(byte, b'+' | b'-');
    match cell.as_bytes() {
        [first, b'/' | b':' | b'-' | b' ', second] if is_sign(first) && is_sign(second) => {
            cell != "---"
        }
        _ => is_any(
            cell,
            &[
                "+-", "-+", "1f-0f", "0f-1f", "0f-0f", "1-0 ff", "0-1 ff", "1-0ff", "0-1ff", "bye",
                "forfeit", "w/o", "walkover",
            ],
        ),
    }
}

/// Whether a status says that the game has yet to be played.
pub(super) fn is_pending(cell: &str) -> bool {
    is_any(cell, &["scheduled", "postponed", "upcoming", "not started", "not_started"])
}

/// Of a result of Go, such as `B+R` or `W+2.5`.
pub(super) fn winning_colour(cell: &str) -> Option<Colour> {
    match cell.split_once('+')?.0.trim_end() {
        colour if is_any(colour, &["w", "white"]) => Some(Colour::White),
        colour if is_any(colour, &["b", "black"]) => Some(Colour::Black),
        _ => None,
    }
}

/// 1 for true, and 0 for false.
pub(super) fn of_truth(cell: &str) -> Option<f64> {
    let is_true = is_any(cell, &["true", "yes"]);
    (is_true || is_any(cell, &["false", "no"])).then_some(f64::from(is_true))
}

/// Whether a cell that may be empty says yes.
pub(super) fn flag(cell: &str) -> Option<bool> {
    match of_truth(cell) {
        Some(truth) => Some(truth == 1.0),
        None if is_any(cell, &["1", "1.0", "y", "t", "x", "draw", "tie"]) => Some(true),
        None if is_any(cell, &["0", "0.0", "n", "f"]) || is_missing(cell) => Some(false),
        None => None,
    }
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
        None if is_draw(cell) => 0.5,
        None if is_any(cell, &["win", "won", "w"]) => 1.0,
        None if is_any(cell, &["loss", "lost", "lose", "l"]) => 0.0,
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
pub(super) fn number(cell: &str) -> Option<f64> {
    if let Some(whole) = cell.strip_suffix('½') {
        let whole: u32 = if whole.is_empty() { 0 } else { whole.parse().ok()? };
        return Some(f64::from(whole) + 0.5);
    }
    Style::PLAIN.read(cell).map(|number| number.value).filter(|value| !value.is_nan())
}

/// Each side's points, as in `3-1`, `½–½` or `2:1 (1:0)`.
pub(super) fn scoreline(cell: &str) -> Option<[f64; 2]> {
    let (first, second) = cell.split('(').next()?.split_once(['-', '–', '−', ':'])?;
    let points =
        |text: &str| number(text.trim()).filter(|points| (0.0..f64::INFINITY).contains(points));
    Some([points(first)?, points(second)?])
}

/// The first of two scores that add up to 1.
fn both_scores(cell: &str) -> Option<f64> {
    scoreline(cell).filter(|[first, second]| first + second == 1.0).map(|[first, _]| first)
}
