//! Move generation.

use arrayvec::ArrayVec;

use super::{BOARD, Checkers, DrawRule, Position};
use crate::{Chance, Seat, bits};

/// Squares 1 to 4 and 29 to 32. A man can only arrive on the far one.
const BACK_ROWS: u64 = 0xf | 0xf << 31;

/// Jumps stay on a lattice of 8 squares, so twelve pieces stay far below this many results.
pub(super) const MOST_RESULTS: usize = 512;

type Captures = ArrayVec<Capture, MOST_RESULTS>;

/// The squares that a piece has landed on. Twelve pieces can be taken at the most.
pub(super) type Route = ArrayVec<u64, 13>;

/// A move, as bitboards. A plain step is a capture that takes nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Capture {
    /// The start and the end square; both are the same after a full circle.
    pub(super) from: u64,
    to: u64,
    taken: u64,
}

impl Position {
    /// Each direction as a left rotation of the bitboard, with the pieces that may go that way:
    /// two forward for all pieces, and two backward for kings.
    #[inline(always)]
    fn directions(&self) -> [(u32, u64); 4] {
        let (left, right) = if self.seat == Seat::First { (4, 5) } else { (59, 60) };
        let kings = self.own & self.kings;
        [(left, self.own), (right, self.own), (64 - right, kings), (64 - left, kings)]
    }

    /// The same in another order, whose rotations are constants. Those are faster.
    #[inline(always)]
    fn unordered_directions(&self) -> [(u32, u64); 4] {
        let kings = self.own & self.kings;
        let up = if self.seat == Seat::First { self.own } else { kings };
        let down = if self.seat == Seat::First { kings } else { self.own };
        [(4, up), (5, up), (59, down), (60, down)]
    }

    #[inline(always)]
    fn empty(&self) -> u64 {
        BOARD & !(self.own | self.other)
    }

    /// For each direction, the pieces that can step that way.
    #[inline(always)]
    fn steppers(&self) -> [(u32, u64); 4] {
        self.directions().map(
            #[inline(always)]
            |(rotation, pieces)| (rotation, pieces & self.empty().rotate_right(rotation)),
        )
    }

    /// The pieces that can capture.
    #[inline(always)]
    pub(super) fn jumpers(&self) -> u64 {
        let mut jumpers = 0;
        for (rotation, pieces) in self.unordered_directions() {
            jumpers |=
                pieces & (self.other & self.empty().rotate_right(rotation)).rotate_right(rotation);
        }
        jumpers
    }

    #[inline(always)]
    pub(super) fn blocked(&self) -> bool {
        let mut steppers = 0;
        for (rotation, pieces) in self.unordered_directions() {
            steppers |= pieces & self.empty().rotate_right(rotation);
        }
        steppers == 0 && self.jumpers() == 0
    }

    /// Visits every complete jump, with the squares that it lands on.
    pub(super) fn each_jump(&self, visit: &mut impl FnMut(Capture, &Route)) {
        for index in bits(self.jumpers()) {
            let from = 1 << index;
            self.extend_jump(Capture { from, to: from, taken: 0 }, &mut Route::new(), visit);
        }
    }

    /// Visits every way to complete the jump `so_far`.
    ///
    /// A man on the far row has no forward jump left, so crowning ends its move by itself.
    fn extend_jump(
        &self,
        so_far: Capture,
        route: &mut Route,
        visit: &mut impl FnMut(Capture, &Route),
    ) {
        let mut complete = true;
        for (rotation, pieces) in self.directions() {
            let over = so_far.to.rotate_left(rotation) & self.other & !so_far.taken;
            let to = over.rotate_left(rotation) & (self.empty() | so_far.from);
            if to != 0 && pieces & so_far.from != 0 {
                complete = false;
                route.push(to);
                let longer = Capture { to, taken: so_far.taken | over, ..so_far };
                self.extend_jump(longer, route, visit);
                route.pop();
            }
        }
        if complete {
            visit(so_far, route);
        }
    }

    /// Lists the complete jumps; if `distinct`, only one of those that have the same result.
    fn captures(&self, distinct: bool, list: &mut Captures) {
        self.each_jump(&mut |capture, _| {
            if !(distinct && list.contains(&capture)) {
                list.push(capture);
            }
        });
    }
}

impl Checkers {
    #[inline(always)]
    pub(super) fn apply(
        &self,
        position: &Position,
        Capture { from, to, taken }: Capture,
    ) -> Position {
        let king = position.kings & from != 0;
        let crowned = if king { to } else { to & BACK_ROWS };
        let progress = matches!(self.draw, DrawRule::NoProgress(_)) && (taken != 0 || !king);
        Position {
            own: position.other & !taken,
            other: position.own & !from | to,
            kings: position.kings & !(from | taken) | crowned,
            clock: if progress { 0 } else { position.clock + 1 },
            seat: position.seat.other(),
        }
    }

    #[inline(always)]
    fn step(&self, position: &Position, from: u64, rotation: u32) -> Position {
        self.apply(position, Capture { from, to: from.rotate_left(rotation), taken: 0 })
    }

    /// Visits the results from the one at place `first`, until `visit` gives `false`.
    #[inline(always)]
    pub(super) fn generate(
        &self,
        position: &Position,
        distinct: bool,
        mut first: u32,
        mut visit: impl FnMut(Position) -> bool,
    ) {
        if self.drawn(position) {
            return;
        }
        if position.jumpers() != 0 {
            let mut list = Captures::new();
            position.captures(distinct, &mut list);
            for &capture in list.iter().skip(first as usize) {
                if !visit(self.apply(position, capture)) {
                    return;
                }
            }
            return;
        }
        for (rotation, pieces) in position.steppers() {
            for index in bits(pieces) {
                if first > 0 {
                    first -= 1;
                } else if !visit(self.step(position, 1 << index, rotation)) {
                    return;
                }
            }
        }
    }

    /// A uniform choice among the distinct results. Plain steps need no list: they are numbered
    /// by direction and then by square, and one number is drawn.
    #[inline]
    pub(super) fn random_result(
        &self,
        position: &Position,
        chance: &mut Chance,
    ) -> Option<Position> {
        if self.drawn(position) {
            return None;
        }
        if position.jumpers() != 0 {
            let mut list = Captures::new();
            position.captures(true, &mut list);
            return Some(self.apply(position, list[chance.below(list.len())]));
        }
        let steppers = position.steppers();
        let counts = steppers.map(|(_, pieces)| pieces.count_ones() as usize);
        let first_rank = [0, counts[0], counts[0] + counts[1], counts[0] + counts[1] + counts[2]];
        let rank = chance.below(first_rank[3] + counts[3]);
        let direction = first_rank[1..].iter().filter(|&&count| rank >= count).count();
        let (rotation, mut pieces) = steppers[direction];
        // Drop the pieces that rank before the chosen one, which is then the lowest bit.
        for _ in first_rank[direction]..rank {
            pieces &= pieces - 1;
        }
        (pieces != 0).then(|| self.step(position, pieces & pieces.wrapping_neg(), rotation))
    }
}
