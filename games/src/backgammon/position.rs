use crate::{Error, Outcome, require};

/// The slot of the checkers that are borne off. Slots 1 to 24 are the points.
pub(super) const OFF: usize = 0;
pub(super) const BAR: usize = 25;

/// `ONE[slot]` is a side with one checker, in that slot. The table is padded to 32 entries so
/// that an index masked with 31 needs no bounds check.
pub(super) const ONE: [u128; 32] = {
    let mut one = [0; 32];
    let mut slot = 0;
    while slot <= BAR {
        one[slot] = 1 << (4 * slot);
        slot += 1;
    }
    one
};

/// Where the checkers are, seen by the side on roll.
///
/// Each side numbers the points for itself, from 24 (farthest from home) to 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    /// Four bits for each slot.
    pub(super) own: u128,
    pub(super) other: u128,
}

impl Position {
    pub(super) const START: Self = {
        let side = 2 * ONE[24] + 5 * ONE[13] + 3 * ONE[8] + 5 * ONE[6];
        Self { own: side, other: side }
    };

    /// Checks a position. Each side gives its checkers on its points 1 to 24 and then on the bar;
    /// the rest of its 15 are borne off.
    ///
    /// # Errors
    ///
    /// If a side has over 15 checkers, both sides are on one point, or neither has a checker left.
    pub fn new(on_roll: [u8; 25], opponent: [u8; 25]) -> Result<Self, Error> {
        let pack = |counts: [u8; 25], name: &str| {
            let total: u128 = counts.iter().map(|&count| u128::from(count)).sum();
            require!(total <= 15, "{name} has {total} checkers, and 15 is the most");
            let slots = counts.iter().zip(&ONE[1..]);
            let in_play: u128 = slots.map(|(&count, one)| u128::from(count) * one).sum();
            Ok(in_play + (15 - total) * ONE[OFF])
        };
        let position = Self {
            own: pack(on_roll, "the side on roll")?,
            other: pack(opponent, "the side not on roll")?,
        };
        for point in 1..=24 {
            let shared = on_roll[point - 1] > 0 && opponent[24 - point] > 0;
            require!(!shared, "both sides have checkers on point {point} of the side on roll");
        }
        let all_off = 15 * ONE[OFF];
        require!(
            position.own != all_off || position.other != all_off,
            "neither side has a checker left"
        );
        Ok(position)
    }

    /// The checkers of the side on roll and of its opponent, as [`new`](Self::new) takes them.
    pub fn checkers(&self) -> [[u8; 25]; 2] {
        [self.own, self.other].map(|side| std::array::from_fn(|index| count(side, index + 1)))
    }

    /// Whether the sides have passed each other, so that nothing can be hit any more.
    #[inline(always)]
    pub fn is_race(&self) -> bool {
        rearmost(self.own) + rearmost(self.other) < 25
    }

    /// The same board with the other side on roll.
    #[inline(always)]
    pub(super) fn turned(self) -> Self {
        Self { own: self.other, other: self.own }
    }

    #[inline(always)]
    pub(super) fn moved(self, from: usize, to: usize, hit: bool) -> Self {
        // Without a hit, the opponent's checker goes from the bar to the bar, which changes nothing.
        let struck = if hit { BAR - to } else { BAR };
        Self {
            own: self.own + ONE[to & 31] - ONE[from & 31],
            other: self.other + ONE[BAR] - ONE[struck & 31],
        }
    }

    #[inline(always)]
    pub(super) fn outcome(&self) -> Option<Outcome> {
        match (count(self.own, OFF), count(self.other, OFF)) {
            (_, 15) => Some(Outcome::Loss),
            (15, _) => Some(Outcome::Win),
            _ => None,
        }
    }

    pub(super) fn margin(&self) -> u8 {
        // The winner's checkers are all in the lowest slot, so the loser's side is the larger number.
        let loser = self.own.max(self.other);
        if count(loser, OFF) > 0 { 1 } else { 2 + u8::from(rearmost(loser) > 18) }
    }
}

/// The number of a side's checkers in `slot`.
#[inline(always)]
pub(super) fn count(side: u128, slot: usize) -> u8 {
    (side >> (4 * slot)) as u8 & 15
}

/// The highest slot that holds a checker.
#[inline(always)]
pub(super) fn rearmost(side: u128) -> usize {
    (side | 1).ilog2() as usize / 4
}

/// For 16 counts, whether each is at least 1, 2, 3 and 4, in the lowest of its four bits.
#[inline(always)]
pub(super) fn at_least(counts: u64) -> [u64; 4] {
    const LOWEST: u64 = 0x1111_1111_1111_1111;
    let four = counts >> 2 | counts >> 3;
    let two = four | counts >> 1;
    [(two | counts) & LOWEST, two & LOWEST, (four | counts & counts >> 1) & LOWEST, four & LOWEST]
}
