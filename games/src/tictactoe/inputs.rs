//! The board as a network's inputs.

use arrayvec::ArrayVec;

use super::{Position, TicTacToe, set};
use crate::inputs::Perspective;
use crate::{Encoding, Marks, Scorer, bits};

const SEAT_INPUT: usize = 9;
/// The symmetry that reverses the rows and the columns.
const HALF_TURN: usize = 6;

/// The inputs of a row, by its positive marks and then its negative ones.
const ROWS: [[[f32; 3]; 8]; 8] = {
    let mut rows = [[[0.0; 3]; 8]; 8];
    let mut index = 0;
    while index < 8 * 8 * 3 {
        let positive = index / 24;
        let negative = index / 3 % 8;
        let column = index % 3;
        let worth = (positive >> column & 1) as i8 - (negative >> column & 1) as i8;
        rows[positive][negative][column] = worth as f32;
        index += 1;
    }
    rows
};

/// The inputs when the side that has just moved has the squares of `mover`.
#[inline(always)]
fn encode_marks(mover: u16, opponent: u16, view: &Perspective, mut emit: impl FnMut(usize, f32)) {
    let symmetry = if view.turned { HALF_TURN } else { 0 };
    let image = |marks: u16| usize::from(set(marks.into()).images[symmetry]);
    let positive = image(if view.sign > 0.0 { mover } else { opponent });
    let negative = image(if view.sign > 0.0 { opponent } else { mover });
    for first in [0, 3, 6] {
        let row = &ROWS[positive >> first & 7][negative >> first & 7];
        for (column, &worth) in row.iter().enumerate() {
            emit(first + column, worth);
        }
    }
    emit(SEAT_INPUT, view.seat_input);
}

impl Encoding<TicTacToe> for Marks {
    const PRECOMPILED: bool = true;

    fn inputs(&self) -> usize {
        SEAT_INPUT + 1
    }

    #[inline(always)]
    fn encode(&self, after: &Position, emit: impl FnMut(usize, f32)) {
        encode_marks(after.other, after.own, &self.perspective(after.seat.other()), emit);
    }

    /// Scores all results together, and a forced move not at all.
    #[inline(always)]
    fn best<S: Scorer>(
        &self,
        _: &TicTacToe,
        position: &Position,
        (): (),
        scorer: &S,
    ) -> Option<Position> {
        let open = set(position.open());
        let squares = &open.squares[..open.count.into()];
        if squares.len() < 2 {
            return squares.first().map(|&square| position.marked(square.into()));
        }
        let view = self.perspective(position.seat);
        let mut results = ArrayVec::<_, 9>::new_const();
        for &square in squares {
            let mut sums = scorer.empty();
            encode_marks(
                position.own | 1 << square,
                position.other,
                &view,
                #[inline(always)]
                |input, value| sums = scorer.add(sums, input, value),
            );
            results.push((sums, square.into()));
        }
        scorer.first_best(&results).map(|(square, _)| position.marked(square as usize))
    }
}

/// The 20 bits of Horner (2011): X is to move, O is to move (neither once the game is over), nine
/// for X's marks and nine for O's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sensor {
    /// The board as it stands.
    Raw,
    /// The same inputs for all eight rotations and reflections of a board.
    Canonical,
}

impl Encoding<TicTacToe> for Sensor {
    const PRECOMPILED: bool = true;

    fn inputs(&self) -> usize {
        20
    }

    #[inline(always)]
    fn encode(&self, after: &Position, mut emit: impl FnMut(usize, f32)) {
        let (x, o) = after.x_and_o();
        let image = |symmetry: usize| {
            u64::from(set(x.into()).images[symmetry])
                | u64::from(set(o.into()).images[symmetry]) << 9
        };
        let board =
            if *self == Self::Raw { image(0) } else { (1..8).map(image).fold(image(0), u64::min) };
        let turn = if after.open() == 0 { 0 } else { 1 << after.seat as u8 };
        for input in bits(turn | board << 2) {
            emit(input, 1.0);
        }
    }
}
