use arrayvec::ArrayVec;

use super::position::{BAR, OFF, Position, at_least, count, rearmost};
use super::walk::{Best, MARKS, Masks, Path, Step, Visitor, Walk, slot_at};
use super::{Backgammon, Dice};
use crate::{Encoding, Scorer, bits};

const OPPONENT_POINTS: usize = 96;
const OWN_BAR: usize = 192;
const OPPONENT_BAR: usize = 193;
const OWN_OFF: usize = 194;
const OPPONENT_OFF: usize = 195;
/// The last input of [`Inputs::Race`].
const RACE: usize = 196;
/// The last input of [`Inputs::Turn`].
const OPPONENTS_TURN: usize = 197;

/// Tesauro's inputs, from the side that has just moved.
///
/// Inputs 0 to 95 are four for each of the mover's points 1 to 24: at least one, two and three
/// checkers, and (n − 3) / 2 from four on. Inputs 96 to 191 are the same for the opponent's
/// points. Then come each side's checkers on the bar / 2, and each side's borne off / 15.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inputs {
    /// 197 inputs (Pollack and Blair; Oon): the last is 1 in a race.
    Race,
    /// 198 inputs (Tesauro; Çakman): the last two say whose turn it is. After a move that is
    /// always the opponent, so they are 0 and 1.
    Turn,
}

/// Which input changes when a checker comes or goes, and by how much. Entry `16 * mark + n` is for
/// the nth checker on that mark.
struct Changes {
    inputs: [u8; CHANGES],
    amounts: [f32; CHANGES],
}

/// Any count that fits in a byte has an entry, which spares a bounds check.
const CHANGES: usize = 16 * MARKS + 256;

const CHECKERS: &Changes = &{
    let mut table = Changes { inputs: [0; CHANGES], amounts: [0.0; CHANGES] };
    let mut index = 0;
    while index < 16 * 32 {
        let others = index % 16;
        let (input, amount) = match slot_at(index / 16) {
            OFF => (OWN_OFF, 1.0 / 15.0),
            BAR => (OWN_BAR, 0.5),
            slot if others < 3 => (4 * (slot - 1) + others, 1.0),
            slot => (4 * (slot - 1) + 3, 0.5),
        };
        table.inputs[index + 1] = input as u8;
        table.amounts[index + 1] = amount;
        index += 1;
    }
    table
};

/// The value of a point's fourth input, by its checkers; 1 for the other three, at index 0.
static HEIGHT: [f32; 16] =
    [1.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0];

/// Inputs 0 to 195, for the side on roll in `position`.
#[inline(always)]
fn encode_checkers(position: &Position, mut emit: impl FnMut(usize, f32)) {
    // A point has four bits for its count, and also four inputs. With the 48 points packed end
    // to end, and each count replaced by four flags, a set bit's index is its input's index.
    let own = position.own >> 4;
    let other = position.other >> 4;
    let words =
        [own as u64, u64::from((own >> 64) as u32) | (other as u64) << 32, (other >> 32) as u64];
    for (word, counts) in words.into_iter().enumerate() {
        let [one, two, three, four] = at_least(counts);
        for bit in bits(one | two << 1 | three << 2 | four << 3) {
            let height = if bit & 3 == 3 { counts >> (bit & 60) & 15 } else { 0 };
            emit(64 * word + bit, HEIGHT[height as usize]);
        }
    }
    emit(OWN_BAR, f32::from(count(position.own, BAR)) / 2.0);
    emit(OPPONENT_BAR, f32::from(count(position.other, BAR)) / 2.0);
    emit(OWN_OFF, f32::from(count(position.own, OFF)) * (1.0 / 15.0));
    emit(OPPONENT_OFF, f32::from(count(position.other, OFF)) * (1.0 / 15.0));
}

impl Encoding<Backgammon> for Inputs {
    const PRECOMPILED: bool = true;

    fn inputs(&self) -> usize {
        if *self == Self::Race { 197 } else { 198 }
    }

    #[inline(always)]
    fn encode(&self, after: &Position, mut emit: impl FnMut(usize, f32)) {
        encode_checkers(&after.turned(), &mut emit);
        match self {
            Self::Race => emit(RACE, f32::from(u8::from(after.is_race()))),
            Self::Turn => emit(OPPONENTS_TURN, 1.0),
        }
    }

    #[inline(always)]
    fn best<S: Scorer>(
        &self,
        _: &Backgammon,
        position: &Position,
        dice: Dice,
        scorer: &S,
    ) -> Option<Position> {
        let mut walk = Walk::new(position);
        if !walk.can_move(dice) {
            return None;
        }
        let mut sums = scorer.empty();
        // A linear score ranks the moves by their changes alone, so it needs no starting sums.
        if !S::LINEAR {
            encode_checkers(
                position,
                #[inline(always)]
                |input, value| sums = scorer.add(sums, input, value),
            );
            if *self == Self::Turn {
                sums = scorer.add(sums, OPPONENTS_TURN, 1.0);
            }
        }
        let contact = (2 << rearmost(position.other)) - 1;
        // One move can take four checkers past the opponent's last, at the most.
        let may_become_race = *self == Self::Race
            && count(position.other, BAR) == 0
            && (walk.start().own & contact).count_ones() <= 4;
        let mut batch = ArrayVec::new_const();
        let mut visitor = IncrementalSums {
            scorer,
            contact,
            may_become_race,
            blots: walk.start().blots,
            batch: &mut batch,
            best: Best::new(),
        };
        walk.run(dice, sums, &mut visitor);
        visitor.score_batch();
        visitor.best.result(&walk, position)
    }
}

/// Carries the sums down the walk: a step adds two rows of weights, and a hit two more.
struct IncrementalSums<'a, S: Scorer> {
    scorer: &'a S,
    /// The marks that are not yet past the opponent's rearmost checker.
    contact: u32,
    /// Whether the race input can come on.
    may_become_race: bool,
    /// The opponent's blots before the move. A hit puts one on the bar, which rules out a race.
    blots: u32,
    /// Unless scores are brief, results are scored in batches: a tight loop overlaps their
    /// sigmoids, which the walk's branches would not.
    batch: &'a mut ArrayVec<(S::Sums, u32), 64>,
    best: Best,
}

impl<S: Scorer> IncrementalSums<'_, S> {
    #[inline(always)]
    fn score_batch(&mut self) {
        if let Some((path, score)) = self.scorer.first_best(self.batch) {
            self.best.offer(Path(path), score);
        }
        self.batch.clear();
    }
}

#[cold]
fn seldom() {}

impl<S: Scorer> Visitor for IncrementalSums<'_, S> {
    type Carried = S::Sums;

    #[inline(always)]
    fn step(&self, sums: S::Sums, step: Step) -> S::Sums {
        let Changes { inputs, amounts } = CHECKERS;
        let leaving = 16 * step.from + step.on_from;
        let arriving = 16 * step.to + step.on_to + 1;
        let sums = self.scorer.add(sums, inputs[leaving].into(), -amounts[leaving]);
        let sums = self.scorer.add(sums, inputs[arriving].into(), amounts[arriving]);
        // A linear scorer has only one sum, and adding 0 to it is faster than branching on a hit.
        if !S::LINEAR && !step.hit {
            return sums;
        }
        let hits = [0.0, 1.0][usize::from(step.hit)];
        let sums = self.scorer.add(sums, OPPONENT_POINTS + 4 * (step.to.min(24) - 1), -hits);
        self.scorer.add(sums, OPPONENT_BAR, 0.5 * hits)
    }

    #[inline(always)]
    fn arrive(&mut self, sums: S::Sums, masks: Masks, path: Path) {
        let mut sums = sums;
        if self.may_become_race && masks.own & self.contact == 0 && masks.blots == self.blots {
            sums = self.scorer.add(sums, RACE, 1.0);
        }
        if S::BRIEF {
            return self.best.offer(path, self.scorer.score(sums));
        }
        if self.batch.is_full() {
            seldom();
            self.score_batch();
        }
        self.batch.push((sums, path.0));
    }
}
