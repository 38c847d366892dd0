//! The move generator: a depth-first walk over part-moves that reaches each result exactly once,
//! and lets a visitor carry something along.
//!
//! Everything is inlined, so that a caller compiled for vector instructions keeps its sums in
//! registers.
//!
//! The walk counts *marks*: the pips that a checker has travelled. The bar is mark 0, the mover's
//! point n is mark 25 − n, and marks from 25 on are off the board. A mark is thus the opponent's
//! number for the same point, and the rearmost checker is the lowest bit of a mask.

use super::Dice;
use super::position::{BAR, ONE, Position, at_least};

/// More than there are: tables of this length need no bounds checks.
pub(super) const MARKS: usize = 64;
const POINTS: u32 = 0x1ff_fffe;
const ON_BAR: u32 = 1;
const ON_BOARD: u32 = POINTS | ON_BAR;
const OUTSIDE_HOME: u32 = (1 << 19) - 1;

/// The mover's slot at a mark.
#[inline(always)]
pub(super) const fn slot_at(mark: usize) -> usize {
    BAR.saturating_sub(mark)
}

/// A side with one checker, at each mark.
const ONE_AT: [u128; 32] = {
    let mut table = [0; 32];
    let mut mark = 0;
    while mark < table.len() {
        table[mark] = ONE[slot_at(mark)];
        mark += 1;
    }
    table
};

/// What a hit at each mark adds to the opponent's side. The last entry is for no hit.
const HIT_AT: [u128; 33] = {
    let mut table = [0; 33];
    let mut mark = 0;
    while mark < BAR {
        table[mark] = ONE[BAR] - ONE[mark];
        mark += 1;
    }
    table
};

/// One checker moved by one die, from mark to mark.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: usize,
    pub to: usize,
    /// The mover's checkers that were on `from`, and on `to`.
    pub on_from: usize,
    pub on_to: usize,
    pub hit: bool,
}

/// Bit n stands for mark n.
#[derive(Clone, Copy)]
pub(super) struct Masks {
    /// Where the mover has a checker on the board.
    pub own: u32,
    /// Where the opponent has exactly one.
    pub blots: u32,
}

/// Up to four steps, a byte each, the last one lowest: the source times 8, plus the die.
#[derive(Clone, Copy, Default)]
pub(super) struct Path(pub u32);

impl Path {
    /// Each step's two marks, in order; a missing step goes from 0 to 0.
    #[inline(always)]
    pub(super) fn steps(self) -> [(usize, usize); 4] {
        let sources = self.0 >> 3 & 0x1f1f_1f1f;
        let targets = sources + (self.0 & 0x0707_0707);
        let mark = |marks: u32, step: usize| (marks >> (24 - 8 * step) & 31) as usize;
        std::array::from_fn(
            #[inline(always)]
            |step| (mark(sources, step), mark(targets, step)),
        )
    }
}

/// What the walk computes along each path, such as the position or a network's sums.
pub(super) trait Visitor {
    type Carried: Copy;

    /// What is carried after one more step.
    fn step(&self, carried: Self::Carried, step: Step) -> Self::Carried;

    /// Called once for each distinct result.
    fn arrive(&mut self, carried: Self::Carried, masks: Masks, path: Path);
}

/// A move in progress.
#[derive(Clone, Copy)]
struct Node<C> {
    carried: C,
    masks: Masks,
    path: Path,
}

pub(super) struct Walk {
    /// The mover's checkers on each mark; changed on the way down and restored on the way up.
    counts: [u8; MARKS],
    /// The points that the opponent does not hold.
    open: u32,
    start: Masks,
    game_over: bool,
}

/// Packs the lowest bit of each group of four.
#[inline(always)]
fn pack_flags(flags: u64) -> u32 {
    let pairs = (flags | flags >> 3) & 0x0303_0303_0303_0303;
    let fours = (pairs | pairs >> 6) & 0x000f_000f_000f_000f;
    (fours.wrapping_mul(0x0001_0010_0100_1000) >> 48) as u32
}

/// Eight counts of four bits as eight bytes, the highest first.
#[inline(always)]
fn unpack_counts(counts: u32) -> u64 {
    let halves = (u64::from(counts) | u64::from(counts) << 16) & 0x0000_ffff_0000_ffff;
    let quarters = (halves | halves << 8) & 0x00ff_00ff_00ff_00ff;
    ((quarters | quarters << 4) & 0x0f0f_0f0f_0f0f_0f0f).swap_bytes()
}

/// Removes the lowest bit of a non-empty mask, and returns its index.
#[inline(always)]
fn take_rearmost(sources: &mut u32) -> usize {
    let mark = sources.trailing_zeros() as usize & 31;
    *sources &= *sources - 1;
    mark
}

impl Walk {
    #[inline(always)]
    pub(super) fn new(position: &Position) -> Self {
        let mut counts = [0; MARKS];
        let mut own = 0;
        for (eight, index) in counts.as_chunks_mut::<8>().0.iter_mut().zip(0..4) {
            let bytes = unpack_counts((position.own << 24 >> (96 - 32 * index)) as u32);
            *eight = bytes.to_le_bytes();
            // Gathers one bit from each byte that is not 0.
            let occupied = (bytes + 0x7f7f_7f7f_7f7f_7f7f) & 0x8080_8080_8080_8080;
            own |= ((occupied.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32) << (8 * index);
        }
        // The opponent's slots are marks already: `low` has 0 to 15, and `high` the rest.
        let low = at_least(position.other as u64);
        let high = at_least((position.other >> 64) as u64);
        let any = pack_flags(low[0]) | pack_flags(high[0]) << 16;
        let held = pack_flags(low[1]) | pack_flags(high[1]) << 16;
        let start = Masks { own: own & ON_BOARD, blots: any & !held & POINTS };
        Self { counts, open: POINTS & !held, start, game_over: position.outcome().is_some() }
    }

    #[inline(always)]
    pub(super) fn start(&self) -> Masks {
        self.start
    }

    /// The position that `path` leaves, with the opponent on roll.
    #[inline(always)]
    pub(super) fn result(&self, position: &Position, path: Path) -> Position {
        let mut after = *position;
        let mut landings = 0;
        for (from, to) in path.steps() {
            after.own = after.own + ONE_AT[to] - ONE_AT[from];
            landings |= 1 << to;
        }
        // Most moves hit once at the most, and a branch on that would be hard to predict.
        let mut hits = landings & self.start.blots;
        loop {
            after.other += HIT_AT[hits.trailing_zeros() as usize];
            hits &= hits.wrapping_sub(1);
            if hits == 0 {
                return after.turned();
            }
        }
    }

    /// Whether either die can be played.
    #[inline(always)]
    pub(super) fn can_move(&self, dice: Dice) -> bool {
        let own = self.start.own;
        !self.game_over
            && self.sources(own, dice.high.into()) | self.sources(own, dice.low.into()) != 0
    }

    /// The marks from which `die` can be played.
    #[inline(always)]
    fn sources(&self, own: u32, die: usize) -> u32 {
        let movable = if own & ON_BAR != 0 { ON_BAR } else { own };
        let onward = movable & self.open >> die;
        if own & OUTSIDE_HOME != 0 {
            return onward;
        }
        // A die bears off from its own point, or from the rearmost if no checker is that far back.
        let rearmost = own & own.wrapping_neg();
        onward | own & rearmost.max(1 << (25 - die))
    }

    #[inline(always)]
    fn step<V: Visitor>(
        &self,
        node: &Node<V::Carried>,
        from: usize,
        die: usize,
        visitor: &V,
    ) -> Node<V::Carried> {
        // The mask changes nothing, and shows the compiler that `to` is one of the `MARKS`.
        let to = from + (die & 7);
        let on_from = usize::from(self.counts[from]);
        let on_to = usize::from(self.counts[to]);
        let Masks { own, blots } = node.masks;
        let hit = blots >> die >> from & 1 == 1;
        Node {
            carried: visitor.step(node.carried, Step { from, to, on_from, on_to, hit }),
            masks: Masks {
                own: (own ^ u32::from(on_from == 1) << from | 1 << to) & ON_BOARD,
                blots: blots & !(1 << to),
            },
            path: Path(node.path.0 << 8 | (from << 3 | die) as u32),
        }
    }

    #[inline(always)]
    fn move_checker(&mut self, from: usize, to: usize) {
        self.counts[to % MARKS] += 1;
        self.counts[from % MARKS] -= 1;
    }

    /// Plays the last die of a move from each of `sources`.
    #[inline(always)]
    fn finish<V: Visitor>(
        &self,
        node: &Node<V::Carried>,
        mut sources: u32,
        die: usize,
        visitor: &mut V,
    ) {
        while sources != 0 {
            let end = self.step(node, take_rearmost(&mut sources), die, visitor);
            visitor.arrive(end.carried, end.masks, end.path);
        }
    }

    #[inline(always)]
    pub(super) fn run<V: Visitor>(&mut self, dice: Dice, carried: V::Carried, visitor: &mut V) {
        if !self.can_move(dice) {
            return;
        }
        let root = Node { carried, masks: self.start, path: Path::default() };
        let high = usize::from(dice.high);
        let low = usize::from(dice.low);
        if high != low && self.both_dice(&root, high, low, visitor) {
            return;
        }
        // If only one die can be played, it must be the larger where there is a choice.
        let die = if self.sources(root.masks.own, high) != 0 { high } else { low };
        let mut steps = if high == low { 4 } else { 1 };
        while !self.one_die(&root, die, steps, visitor) {
            steps -= 1;
        }
    }

    /// Plays two different dice; returns whether both can be played.
    ///
    /// Playing the smaller first adds only moves whose second step was not legal at the start.
    /// The other way to reach a result twice is to move one checker by both dice without a hit on
    /// the way; `ran_from` marks the sources for which that has been done.
    #[inline(always)]
    fn both_dice<V: Visitor>(
        &mut self,
        root: &Node<V::Carried>,
        high: usize,
        low: usize,
        visitor: &mut V,
    ) -> bool {
        let Masks { own, blots } = root.masks;
        let high_sources = self.sources(own, high);
        let mut ran_from = 0;
        let mut playable = 0;
        // The loop runs twice: with the larger die first, and then with the smaller.
        let mut first_die = high;
        let mut second_die = low;
        let mut first_sources = high_sources;
        // Sources of the second step whose moves the first pass has covered.
        let mut already_tried = 0;
        loop {
            while first_sources != 0 {
                let from = take_rearmost(&mut first_sources);
                let to = from + first_die;
                let node = self.step(root, from, first_die, visitor);
                let quiet_run = (1 << to) & !blots;
                let repeats = if ran_from >> from & 1 == 1 { quiet_run } else { 0 }
                    | ran_from & 1 << from >> second_die;
                let second_sources = self.sources(node.masks.own, second_die);
                playable |= second_sources;
                ran_from |= u32::from(second_sources & quiet_run != 0) << from;
                self.move_checker(from, to);
                self.finish(&node, second_sources & !already_tried & !repeats, second_die, visitor);
                self.move_checker(to, from);
            }
            if first_die == low {
                return playable != 0;
            }
            first_die = low;
            second_die = high;
            first_sources = self.sources(own, low);
            already_tried = high_sources;
            // Where the smaller die bears off, the larger would have done the same.
            first_sources &= ON_BOARD >> low;
            let outside = own & OUTSIDE_HOME;
            if playable != 0 && own & ON_BAR == 0 && outside & outside.wrapping_sub(1) != 0 {
                // With no entering or bearing off, only running one checker on can be new.
                first_sources &= (!own & self.open >> high) >> low & (!ran_from | blots >> low);
            }
        }
    }

    /// Plays `die` exactly `steps` times; returns whether that can be done. The sources never
    /// move back along a path, so each result has one path.
    #[inline(always)]
    fn one_die<V: Visitor>(
        &mut self,
        root: &Node<V::Carried>,
        die: usize,
        steps: usize,
        visitor: &mut V,
    ) -> bool {
        let mut playable = 0;
        // Nested loops predict far better than one loop over a stack.
        self.each_step(
            root,
            self.sources(root.masks.own, die),
            (steps > 3).then_some(die),
            visitor,
            #[inline(always)]
            |walk, node, sources, visitor| {
                walk.each_step(
                    node,
                    sources,
                    (steps > 2).then_some(die),
                    visitor,
                    #[inline(always)]
                    |walk, node, sources, visitor| {
                        walk.each_step(
                            node,
                            sources,
                            (steps > 1).then_some(die),
                            visitor,
                            #[inline(always)]
                            |walk, node, sources, visitor| {
                                playable |= sources;
                                walk.finish(node, sources, die, visitor);
                            },
                        );
                    },
                );
            },
        );
        playable != 0
    }

    /// Plays `die` from each of `sources`, and goes on with the next step's sources. Without a die
    /// it goes on once, as things stand.
    #[inline(always)]
    fn each_step<V: Visitor>(
        &mut self,
        node: &Node<V::Carried>,
        mut sources: u32,
        die: Option<usize>,
        visitor: &mut V,
        mut next_step: impl FnMut(&mut Self, &Node<V::Carried>, u32, &mut V),
    ) {
        while sources != 0 {
            let (next, onward, from, to) = match die {
                Some(die) => {
                    let from = take_rearmost(&mut sources);
                    let next = self.step(node, from, die, visitor);
                    (next, self.sources(next.masks.own, die) & !0 << from, from, from + die)
                }
                None => (*node, std::mem::take(&mut sources), 0, 0),
            };
            self.move_checker(from, to);
            next_step(self, &next, onward, visitor);
            self.move_checker(to, from);
        }
    }
}

/// The first of the paths with the highest score.
pub(super) struct Best {
    path: Path,
    score: f32,
}

impl Best {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { path: Path::default(), score: f32::NEG_INFINITY }
    }

    #[inline(always)]
    pub(super) fn offer(&mut self, path: Path, score: f32) {
        let better = (score > self.score) | (self.path.0 == 0);
        self.path = std::hint::select_unpredictable(better, path, self.path);
        self.score = if score > self.score { score } else { self.score };
    }

    #[inline(always)]
    pub(super) fn result(&self, walk: &Walk, position: &Position) -> Option<Position> {
        (self.path.0 != 0).then_some(walk.result(position, self.path))
    }
}
