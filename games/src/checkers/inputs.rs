//! The board as a network's inputs.

use std::hint::select_unpredictable;

use arrayvec::ArrayVec;

use super::moves::MOST_RESULTS;
use super::{Checkers, Position, square_at};
use crate::inputs::Perspective;
use crate::{Encoding, Game, Marks, Scorer, bits};

const SEAT_INPUT: usize = 32;
/// Four results' sums fit in the vector registers if each takes up to this many bytes.
const SMALL_SUMS: usize = 96;

/// A board as the side that has just moved is shown it.
#[derive(Clone, Copy)]
struct View {
    occupied: u64,
    /// The pieces that count below 0.
    negative: u64,
    kings: u64,
}

impl View {
    #[inline(always)]
    fn new(after: &Position, Perspective { sign, turned, .. }: &Perspective) -> Self {
        let negative = if *sign > 0.0 { after.own } else { after.other };
        let view = Self { occupied: after.own | after.other, negative, kings: after.kings };
        if !turned {
            return view;
        }
        // The board takes up 35 of the 64 bits.
        let turn = |board: u64| board.reverse_bits() >> 29;
        Self { occupied: turn(view.occupied), negative: turn(negative), kings: turn(view.kings) }
    }

    /// The input for the piece at a bit's `index`.
    #[inline(always)]
    fn piece(&self, index: usize) -> f32 {
        const WORTH: [[f32; 2]; 2] = [[1.0, -1.0], [2.0, -2.0]];
        let bit = |board: u64| (board >> index & 1) as usize;
        WORTH[bit(self.kings)][bit(self.negative)]
    }
}

/// [`square_at`] by a table. The remainders change nothing, and show the compiler the bounds.
#[inline(always)]
fn square(index: usize) -> usize {
    const SQUARES: [u8; 64] = {
        let mut squares = [0; 64];
        let mut index = 0;
        while index < squares.len() {
            squares[index] = square_at(index) as u8;
            index += 1;
        }
        squares
    };
    usize::from(SQUARES[index % 64]) % 32
}

impl Encoding<Checkers> for Marks {
    const WIDE_VECTORS: bool = false;
    const PRECOMPILED: bool = true;

    fn inputs(&self) -> usize {
        SEAT_INPUT + 1
    }

    #[inline(always)]
    fn encode(&self, after: &Position, mut emit: impl FnMut(usize, f32)) {
        let perspective = self.perspective(after.seat.other());
        let view = View::new(after, &perspective);
        for index in bits(view.occupied) {
            emit(square(index), view.piece(index));
        }
        emit(SEAT_INPUT, perspective.seat_input);
    }

    #[inline(always)]
    fn best<S: Scorer>(
        &self,
        game: &Checkers,
        position: &Position,
        (): (),
        scorer: &S,
    ) -> Option<Position> {
        let mut results = ArrayVec::<Position, MOST_RESULTS>::new();
        game.moves(
            position,
            (),
            #[inline(always)]
            |after| results.push(after),
        );
        if results.len() < 2 {
            return results.first().copied();
        }
        let perspective = self.perspective(position.seat);
        let before = game.pass(position);
        let best = match size_of::<S::Sums>() {
            ..=SMALL_SUMS => first_best::<S, 4>(&before, &results, &perspective, scorer),
            _ => first_best::<S, 2>(&before, &results, &perspective, scorer),
        };
        Some(results[best])
    }
}

/// The index of the first of `results` with the highest score. They differ little from the board
/// `before` the move, and are scored a `GROUP` at a time, whose sums do not wait for each other.
///
/// Each sum is taken in the order of `encode`, with some zeros between, so the scores are the same.
#[inline(always)]
fn first_best<S: Scorer, const GROUP: usize>(
    before: &Position,
    results: &[Position],
    perspective: &Perspective,
    scorer: &S,
) -> usize {
    let before = View::new(before, perspective);
    let mut board = [0.0; 32];
    for index in bits(before.occupied) {
        board[square(index)] = before.piece(index);
    }

    let mut best = 0;
    let mut highest = f32::NEG_INFINITY;
    for first in (0..results.len()).step_by(GROUP) {
        let mut boards = [board; GROUP];
        let mut occupied = 0;
        for (member, board) in boards.iter_mut().enumerate() {
            // A short group repeats the last result, which cannot beat itself.
            let after = View::new(&results[(first + member).min(results.len() - 1)], perspective);
            for index in bits(before.occupied & !after.occupied) {
                board[square(index)] = 0.0;
            }
            // A king that jumps in a circle arrives nowhere new.
            if let Some(index) = bits(after.occupied & !before.occupied).next() {
                board[square(index)] = after.piece(index);
            }
            occupied |= after.occupied;
        }
        let mut sums = [scorer.empty(); GROUP];
        for index in bits(occupied) {
            for member in 0..GROUP {
                sums[member] =
                    scorer.add(sums[member], square(index), boards[member][square(index)]);
            }
        }
        for (member, sums) in sums.into_iter().enumerate() {
            let score = scorer.score(scorer.add(sums, SEAT_INPUT, perspective.seat_input));
            (best, highest) =
                select_unpredictable(score > highest, (first + member, score), (best, highest));
        }
    }
    best
}
