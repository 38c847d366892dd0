//! English draughts. Black starts on squares 1 to 12 and moves first. Men move and capture
//! forward only. Capturing is compulsory; any capture may be chosen, and must be completed.
//! Crowning ends the move. A king may cross or land on its own start square. A side that cannot
//! move loses.
//!
//! Positions are written in PDN's FEN, such as `B:W21,K32:B1,2`, and moves as `11-15` or `22x15x6`.

mod inputs;
mod moves;
mod notation;

use crate::{Chance, Evaluator, Game, Outcome, Seat};

/// When an unfinished game is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DrawRule {
    /// After this many plies in all.
    Plies(u32),
    /// After this many plies in a row without a capture or a man's move.
    NoProgress(u32),
}

/// The rules. By default a game is drawn at 200 plies.
///
/// # Example
///
/// ```
/// use m2ical_games::checkers::Checkers;
/// use m2ical_games::{Game, Notation};
///
/// let game = Checkers::default();
/// let position = game.read_position("B:W18,32:B1,15")?;
/// // Capturing is compulsory, so there is only one move.
/// let results = game.results(&position, ());
/// assert_eq!(results.len(), 1);
/// assert_eq!(game.write_move(&position, (), &results[0]), "15x22");
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkers {
    draw: DrawRule,
}

impl Checkers {
    /// The game with this draw rule.
    pub fn new(draw: DrawRule) -> Self {
        Self { draw }
    }

    #[inline(always)]
    fn drawn(&self, position: &Position) -> bool {
        let (DrawRule::Plies(limit) | DrawRule::NoProgress(limit)) = self.draw;
        position.clock >= limit
    }
}

impl Default for Checkers {
    fn default() -> Self {
        Self::new(DrawRule::Plies(200))
    }
}

/// A board, the side to move, and the plies counted toward a draw.
///
/// The bitboards skip a bit after every eighth square. Each diagonal step is then a shift by 4
/// or 5, and a step over the edge lands on a skipped bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    own: u64,
    other: u64,
    kings: u64,
    clock: u32,
    seat: Seat,
}

const BOARD: u64 = 0xff | 0xff << 9 | 0xff << 18 | 0xff << 27;

/// The bit of a square counted from 0.
const fn bit_of(square: usize) -> u64 {
    1 << (square + square / 8)
}

/// The square, counted from 0, at a bit's index.
#[inline(always)]
const fn square_at(index: usize) -> usize {
    index - index / 9
}

/// `visit`, as a visitor that never stops.
#[inline(always)]
fn to_the_end(mut visit: impl FnMut(Position)) -> impl FnMut(Position) -> bool {
    #[inline(always)]
    move |after| {
        visit(after);
        true
    }
}

impl Game for Checkers {
    type Position = Position;
    type Roll = ();

    #[inline]
    fn start(&self) -> Position {
        Position {
            own: BOARD & (bit_of(12) - 1),
            other: BOARD & !(bit_of(20) - 1),
            kings: 0,
            clock: 0,
            seat: Seat::First,
        }
    }

    #[inline]
    fn outcome(&self, position: &Position) -> Option<Outcome> {
        if position.blocked() {
            Some(Outcome::Loss)
        } else {
            self.drawn(position).then_some(Outcome::Draw)
        }
    }

    #[inline(always)]
    fn moves(&self, position: &Position, (): (), visit: impl FnMut(Position)) {
        self.generate(position, true, 0, to_the_end(visit));
    }

    #[inline(always)]
    fn moves_while(
        &self,
        position: &Position,
        (): (),
        first: u32,
        visit: impl FnMut(Position) -> bool,
    ) {
        self.generate(position, true, first, visit);
    }

    #[inline(always)]
    fn paths(&self, position: &Position, (): (), visit: impl FnMut(Position)) {
        self.generate(position, false, 0, to_the_end(visit));
    }

    #[inline]
    fn pass(&self, position: &Position) -> Position {
        Position {
            own: position.other,
            other: position.own,
            seat: position.seat.other(),
            ..*position
        }
    }

    #[inline]
    fn plies_to_draw_in_circle(&self, earlier: &Position, now: &Position) -> Option<u32> {
        let (DrawRule::Plies(limit) | DrawRule::NoProgress(limit)) = self.draw;
        let is_again = *now == Position { clock: now.clock, ..*earlier };
        is_again.then(|| limit - now.clock)
    }

    #[inline]
    fn capture_pending(&self, position: &Position) -> bool {
        position.jumpers() != 0
    }

    #[inline]
    fn random_move(&self, position: &Position, (): (), chance: &mut Chance) -> Option<Position> {
        self.random_result(position, chance)
    }
}

/// Counts material: 1 for a man and 1.5 for a king.
#[derive(Clone, Copy, Debug)]
pub struct Material;

impl Evaluator<Checkers> for Material {
    #[inline]
    fn value(&self, _: &Checkers, after: &Position) -> f32 {
        let worth =
            |side: u64| side.count_ones() as f32 + (side & after.kings).count_ones() as f32 / 2.0;
        worth(after.other) - worth(after.own)
    }
}
