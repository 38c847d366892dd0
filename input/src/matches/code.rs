//! Results in a code that only a whole column shows, such as 1, X and 2.

use super::columns::{Columns, Form};
use super::options::{ResultError, ResultOptions};
use super::score;
use crate::Fault;
use crate::sheet::Record;

/// The words of the side that a 1 stands for, even if an option seats it second.
const SIDE_ONE: [&str; 7] = ["1", "home", "white", "first", "a", "left", "red"];

/// The numbers for a win of each seat, and for a draw. A draw may also be a word.
#[derive(Clone, Copy)]
pub(super) struct Code {
    wins: [f64; 2],
    draw: Option<f64>,
}

impl Code {
    const SIGNED: Self = Self { wins: [1.0, -1.0], draw: Some(0.0) };
    const PLAIN: Self = Self { wins: [1.0, 0.0], draw: Some(0.5) };

    /// `None` unless the result is in one column, whose `sample` is in a code.
    pub(super) fn of(
        columns: &Columns,
        sample: &[Record],
        options: &ResultOptions,
    ) -> Result<Option<Self>, ResultError> {
        let [form @ (Form::Score(column) | Form::Winner(column))] = columns.forms[..] else {
            return Ok(None);
        };
        let is_winner = matches!(form, Form::Winner(_));
        let sides = &columns.sides;
        let rows = || sample.iter().filter(|row| !score::is_missing(row.cell(column)));
        let cells = || rows().map(|row| row.cell(column));
        let names_a_player = |row: &Record| {
            sides.players.iter().any(|&player| row.cell(player) == row.cell(column))
                || score::is_draw(row.cell(column))
        };
        if is_winner && rows().all(names_a_player) {
            return Ok(None);
        }
        let has = |number: f64| cells().any(|cell| score::number(cell) == Some(number));
        let fits = |code: &Self| cells().all(|cell| code.score(cell).is_ok());
        let one = SIDE_ONE.iter().find_map(|word| sides.seat_of(word)).unwrap_or(0);
        let places = |other: f64, draw| Self {
            wins: if one == 0 { [1.0, other] } else { [other, 1.0] },
            draw,
        };
        let code = match is_winner {
            false if has(2.0) && cells().any(score::is_draw) => places(2.0, None),
            false if has(-1.0) && columns.games.is_none() => Self::SIGNED,
            false => return Ok(None),
            true if sides.seat_of("p0").is_some() => places(0.0, None),
            true if has(2.0) => places(2.0, sides.seat_of("p2").map(|_| 0.0)),
            true if has(-1.0) && (!has(0.0) || options.score.is_some()) => Self::SIGNED,
            true if has(0.0) && options.score.is_some() => Self::PLAIN,
            true if has(0.0) && [Self::PLAIN, Self::SIGNED].iter().any(fits) => {
                return Err(ambiguity(columns.heading(column), options));
            }
            true => return Ok(None),
        };
        Ok(Some(code).filter(fits))
    }

    /// The first player's, or `None` for an unfinished game. The fault lacks its subject.
    pub(super) fn score(self, cell: &str) -> Result<Option<f64>, Fault> {
        match score::number(cell) {
            _ if score::is_missing(cell) => Ok(None),
            _ if score::is_draw(cell) => Ok(Some(0.5)),
            Some(number) if number == self.wins[0] => Ok(Some(1.0)),
            Some(number) if number == self.wins[1] => Ok(Some(0.0)),
            Some(number) if Some(number) == self.draw => Ok(Some(0.5)),
            _ => Err(format!("is {cell:?}, but above it {}", self.meaning())),
        }
    }

    pub(super) fn meaning(self) -> String {
        let [first, second] = self.wins;
        let draw = self.draw.map(|draw| format!(", and {draw} a draw")).unwrap_or_default();
        format!("{first} is a win for the first player, {second} for the second{draw}")
    }
}

fn ambiguity(heading: &str, options: &ResultOptions) -> ResultError {
    let cause = format!(
        "a 1 in the column {heading:?} may mean either player. If the first won, give {}; if the \
         players count from 0, name their columns player0 and player1",
        options.spelling.with("score", format!("{heading:?}"))
    );
    ResultError::settled_by("score", cause)
}
