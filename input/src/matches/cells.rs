//! What the cells of one form say, in one row.

use super::code::Code;
use super::columns::{Columns, Form};
use super::score::{self, Counts};
use super::totals::composed;
use crate::Fault;
use crate::numbers::Style;
use crate::sheet::Record;

/// How a table writes its results, where one cell cannot tell.
#[derive(Clone, Copy, Default)]
pub(super) struct Notation {
    /// As in `3-1`, so that `0-0` is a draw.
    pub(super) has_scorelines: bool,
    /// As in `B+R` or `B`, so that `W` is White.
    pub(super) has_colours: bool,
    pub(super) code: Option<Code>,
}

#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub(super) columns: &'a Columns,
    pub(super) notation: Notation,
    /// That of the counts.
    pub(super) style: Style,
    pub(super) row: &'a Record<'a>,
}

fn score_if_won_by(seat: usize) -> f64 {
    if seat == 0 { 1.0 } else { 0.0 }
}

impl Cells<'_> {
    /// The row's games by this `form`, or `None` if it has no result.
    pub(super) fn counts(self, form: Form) -> Result<Option<Counts>, Fault> {
        let score = match form {
            Form::Score(column) | Form::Winner(column) if self.notation.code.is_some() => {
                self.coded_score(column)?
            }
            Form::Counts { wins, draws, losses } => return self.totals(wins, draws, losses),
            Form::Points(column) if self.is_missing(column) => None,
            Form::Points(column) => {
                let points = self.number(column)?;
                let games = self.games()?;
                if points > games {
                    return Err(format!("there are {points} points, in only {games} games"));
                }
                return Ok(Some(Counts::of_points(points, games)));
            }
            Form::EachSide(columns) => {
                return self.each_side(columns)?.map(|points| self.of_points(points)).transpose();
            }
            Form::Score(column) => {
                let line =
                    self.notation.has_scorelines.then(|| score::scoreline(self.row.cell(column)));
                if let Some(points) = line.flatten() {
                    return self.of_points(points).map(Some);
                }
                self.score(column)?
            }
            Form::Winner(column) => self.score_by_winner(column)?,
        };
        let Some(score) = score else { return Ok(None) };
        let games = self.games()?;
        Ok(Some(Counts::of_points(score * games, games)))
    }

    pub(super) fn games(self) -> Result<f64, Fault> {
        self.columns.games.map_or(Ok(1.0), |column| self.count(column))
    }

    fn is_missing(self, column: usize) -> bool {
        score::is_missing(self.row.cell(column))
    }

    /// Where the games are stated, the rest of them are losses, or else draws, if those are not.
    fn totals(
        self,
        wins: usize,
        draws: Option<usize>,
        losses: Option<usize>,
    ) -> Result<Option<Counts>, Fault> {
        if self.is_missing(wins) && losses.is_none_or(|losses| self.is_missing(losses)) {
            return Ok(None);
        }
        let count = |column: Option<usize>| column.map_or(Ok(0.0), |column| self.count(column));
        let mut counts =
            Counts { wins: self.count(wins)?, draws: count(draws)?, losses: count(losses)? };
        let games = self.columns.games.map_or(Ok(counts.games()), |column| self.count(column))?;
        let rest = games - counts.games();
        match (draws, losses) {
            _ if rest == 0.0 => {}
            (_, None) if rest > 0.0 => counts.losses = rest,
            (None, _) if rest > 0.0 => counts.draws = rest,
            _ => {
                let sum = counts.games();
                return Err(format!("the results add up to {sum}, and not to {games} games"));
            }
        }
        Ok(Some(counts))
    }

    pub(super) fn each_side(self, columns: [usize; 2]) -> Result<Option<[f64; 2]>, Fault> {
        if columns.iter().any(|&column| self.is_missing(column)) {
            return Ok(None);
        }
        let points = |column: usize| {
            let cell = self.row.cell(column);
            let points = score::number(cell).filter(|points| points.is_finite());
            points.ok_or_else(|| {
                format!("{}: {cell:?} is not a number", self.columns.heading(column))
            })
        };
        Ok(Some([points(columns[0])?, points(columns[1])?]))
    }

    /// Each side's points share out the row's games if they add up to those. Else more points win.
    fn of_points(self, [first, second]: [f64; 2]) -> Result<Counts, Fault> {
        let games = self.games()?;
        if first + second == games && first.min(second) >= 0.0 {
            return Ok(Counts::of_points(first, games));
        }
        Ok(match first.total_cmp(&second) {
            _ if first == second => Counts::drawn(games),
            order if order.is_gt() => Counts::of_points(games, games),
            _ => Counts::of_points(0.0, games),
        })
    }

    fn coded_score(self, column: usize) -> Result<Option<f64>, Fault> {
        let score = self.notation.code.map_or(Ok(None), |code| code.score(self.row.cell(column)));
        score.map_err(|cause| format!("{} {cause}", self.columns.heading(column)))
    }

    fn score(self, column: usize) -> Result<Option<f64>, Fault> {
        let cell = self.row.cell(column);
        if self.notation.has_colours {
            // Go writes a draw as 0.
            return if cell == "0" { Ok(Some(0.5)) } else { self.score_by_winner(column) };
        }
        score::read(cell).or_else(|cause| {
            let seat = self.seat_named(cell).filter(|_| score::number(cell).is_none());
            let hint = self
                .columns
                .games
                .map_or("", |_| "; if it is a sum of scores, name the column points");
            let score = seat.map(score_if_won_by).or(score::of_truth(cell));
            score.map(Some).ok_or_else(|| format!("{} {cause}{hint}", self.columns.heading(column)))
        })
    }

    /// The seat of the player or the side that a `cell` names.
    fn seat_named(self, cell: &str) -> Option<usize> {
        let sides = &self.columns.sides;
        let is_player = |&column: &usize| composed(self.row.cell(column)) == composed(cell);
        let is_heading = |&column: &usize| cell.eq_ignore_ascii_case(self.columns.heading(column));
        let seat = sides.players.iter().position(is_player).filter(|_| !cell.is_empty());
        seat.or_else(|| sides.players.iter().position(is_heading))
            .or_else(|| sides.seat_named(cell))
    }

    fn score_by_winner(self, column: usize) -> Result<Option<f64>, Fault> {
        let sides = &self.columns.sides;
        if let Some(seat) = sides.players.iter().position(|&player| player == column) {
            return Ok(Some(score_if_won_by(seat)));
        }
        let winner = self.row.cell(column);
        let seat = self.seat_named(winner);
        if seat.is_none() && score::is_draw(winner) {
            return Ok(Some(0.5));
        }
        let by_colour = || sides.seat_of(score::winning_colour(winner)?.word());
        match seat.or_else(by_colour).or_else(|| sides.seat_of_initial(winner)) {
            Some(seat) => Ok(Some(score_if_won_by(seat))),
            None if score::is_missing(winner) || winner.eq_ignore_ascii_case("void") => Ok(None),
            None => score::of_pgn_result(winner).map(Some).ok_or_else(|| {
                let hint = score::number(winner)
                    .map_or("", |_| "; if it is the first player's score, name the column score");
                format!("the winner {winner:?} is neither player, nor a side, nor a draw{hint}")
            }),
        }
    }

    fn number(self, column: usize) -> Result<f64, Fault> {
        let name = self.columns.heading(column);
        let cell = self.row.cell(column);
        match self.style.read(cell).filter(|number| number.value.is_finite() && !number.percent) {
            Some(number) if number.value >= 0.0 => Ok(number.value),
            Some(_) => Err(format!("{name} is {cell}, but cannot be negative")),
            None => {
                score::of_truth(cell).ok_or_else(|| format!("{name}: {cell:?} is not a number"))
            }
        }
    }

    fn count(self, column: usize) -> Result<f64, Fault> {
        let count = self.number(column)?;
        let fault =
            || format!("{} is {count}, but must be a whole number", self.columns.heading(column));
        if count.fract() == 0.0 { Ok(count) } else { Err(fault()) }
    }
}
