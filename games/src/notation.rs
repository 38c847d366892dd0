use crate::{Error, Game};

/// Positions and moves as text.
pub trait Notation: Game {
    /// Reads a position.
    ///
    /// # Errors
    ///
    /// If `text` is malformed, or the position is impossible.
    fn read_position(&self, text: &str) -> Result<Self::Position, Error>;

    /// The roll that the text of a position holds too, if it does.
    fn roll_in_position(&self, _text: &str) -> Option<Self::Roll> {
        None
    }

    /// Writes what [`read_position`](Self::read_position) reads, on one line.
    fn write_position(&self, position: &Self::Position) -> String;

    /// A picture of the board, for the side to move.
    fn board(&self, position: &Self::Position) -> String;

    /// The move that leads to `after`; empty if no legal move does.
    fn write_move(
        &self,
        position: &Self::Position,
        roll: Self::Roll,
        after: &Self::Position,
    ) -> String;

    /// Reads a move, and gives its result.
    ///
    /// # Errors
    ///
    /// If `text` is not a legal move, or could be more than one.
    fn read_move(
        &self,
        position: &Self::Position,
        roll: Self::Roll,
        text: &str,
    ) -> Result<Self::Position, Error> {
        let matches_text = |after: &Self::Position| {
            self.write_move(position, roll, after).eq_ignore_ascii_case(text.trim())
        };
        self.results(position, roll).into_iter().find(matches_text).ok_or_else(|| illegal(text))
    }
}

pub(crate) fn illegal(text: &str) -> Error {
    Error::new(format!("{:?} is not a legal move here", text.trim()))
}
