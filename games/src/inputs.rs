use std::hint::select_unpredictable;

use crate::{Game, Seat, best_move};

/// A network as a game sees it: sums that are linear in the inputs, and a score made from them.
///
/// A move changes few inputs, so an [`Encoding`] can carry the sums from one position to the next
/// and need not start afresh.
pub trait Scorer {
    /// The first layer's sums.
    type Sums: Copy;
    /// Whether the score is itself a sum, so that what all moves share may be left out.
    const LINEAR: bool;
    /// Whether a score takes so few instructions that a search for moves can hide them.
    #[doc(hidden)]
    const BRIEF: bool = Self::LINEAR;

    /// The sums when every input is 0.
    fn empty(&self) -> Self::Sums;

    /// The sums after `input` has grown by `amount`.
    fn add(&self, sums: Self::Sums, input: usize, amount: f32) -> Self::Sums;

    /// The score; higher is better.
    fn score(&self, sums: Self::Sums) -> f32;

    /// The label of the first of `results` with the highest score, and that score; `None` if there
    /// are none. Each result is its sums and a label of the caller's choice.
    ///
    /// A network scores several at once here, with the same bits as [`score`](Self::score), so an
    /// [`Encoding::best`] gains by collecting its results for this.
    #[inline(always)]
    fn first_best(&self, results: &[(Self::Sums, u32)]) -> Option<(u32, f32)> {
        let mut best = (results.first()?.1, f32::NEG_INFINITY);
        for &(sums, label) in results {
            let score = self.score(sums);
            best = select_unpredictable(score > best.1, (label, score), best);
        }
        Some(best)
    }
}

/// A way of showing a game's positions to a network.
pub trait Encoding<G: Game>: Clone + Send + Sync + 'static {
    /// Whether [`best`](Self::best) gains by vectors of more than eight floats.
    #[doc(hidden)]
    const WIDE_VECTORS: bool = true;
    /// Whether `m2ical-learners` has its networks' code for this encoding ready. It has for all of
    /// this crate's, and for no other.
    #[doc(hidden)]
    const PRECOMPILED: bool = false;

    /// The number of inputs.
    fn inputs(&self) -> usize;

    /// Gives `(input, value)` in ascending order of input, as seen by the side that has just
    /// moved. Inputs that are 0 may be left out.
    fn encode(&self, after: &G::Position, emit: impl FnMut(usize, f32));

    /// The first of the results with the highest score.
    #[inline(always)]
    fn best<S: Scorer>(
        &self,
        game: &G,
        position: &G::Position,
        roll: G::Roll,
        scorer: &S,
    ) -> Option<G::Position> {
        best_move(
            game,
            position,
            roll,
            #[inline(always)]
            |after| {
                let mut sums = scorer.empty();
                self.encode(
                    after,
                    #[inline(always)]
                    |input, value| sums = scorer.add(sums, input, value),
                );
                scorer.score(sums)
            },
        )
    }
}

/// One input for each square, and a last one for the seat (Messerschmidt 2005), in tic-tac-toe
/// and checkers. A piece counts 1 and a king 2; the seat is +1 if the first has just moved, else −1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marks {
    /// The mover's pieces are positive, the opponent's negative.
    #[default]
    Sides,
    /// The first seat's pieces are positive, whoever has moved.
    Colours,
    /// Like `Sides`, with the board turned for the second seat, so that both advance the same way.
    Turned,
}

/// How [`Marks`] shows a board after one side's move.
pub(crate) struct Perspective {
    /// The sign of the mover's pieces.
    pub(crate) sign: f32,
    /// The value of the last input.
    pub(crate) seat_input: f32,
    /// Whether the board is rotated by half a turn.
    pub(crate) turned: bool,
}

impl Marks {
    #[inline(always)]
    pub(crate) fn perspective(self, mover: Seat) -> Perspective {
        let seat_input = if mover == Seat::First { 1.0 } else { -1.0 };
        Perspective {
            sign: if self == Self::Colours { seat_input } else { 1.0 },
            seat_input,
            turned: self == Self::Turned && mover == Seat::Second,
        }
    }
}
