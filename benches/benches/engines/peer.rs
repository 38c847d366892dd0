//! Backgammon as one would write it on the `bkgm` crate.

use bkgm::position::{GamePhase, OngoingPhase};
use bkgm::{BACKGAMMON, ClassicRules, Dice, GameState, State, legal_positions_with};
use m2ical_games::Chance;
use wide::f32x4;

pub(crate) type Position = bkgm::Position<15>;

pub(crate) fn results(position: Position, dice: &Dice) -> Vec<Position> {
    legal_positions_with::<ClassicRules, 15>(position, dice)
}

/// Plays the dice that m2ical would for `seed`; returns the plies. `choose` gets the seat.
pub(crate) fn play(
    seed: u64,
    mut choose: impl FnMut(usize, &Position, &[Position]) -> Position,
) -> u64 {
    let (mut position, mut dice, mut plies) = (BACKGAMMON, Chance::new(seed), 0);
    while position.game_state() == GameState::Ongoing {
        let throw = dice.below(36);
        position = choose(
            plies % 2,
            &position,
            &results(position, &Dice::new(1 + throw / 6, 1 + throw % 6)),
        );
        plies += 1;
    }
    plies as u64
}

pub(crate) fn best(results: &[Position], score: impl Fn(&Position) -> f32) -> Position {
    if let [only] = results {
        return *only;
    }
    *results
        .iter()
        .map(|after| (after, score(after)))
        .reduce(|a, b| if b.1 > a.1 { b } else { a })
        .expect("a pass is listed too")
        .0
}

/// `State::board` panics in bkgm 0.6.0.
fn points(position: &Position) -> impl Iterator<Item = i8> {
    (1..25).map(|point| position.pip(point))
}

fn is_race(position: &Position) -> bool {
    position.phase() != GamePhase::Ongoing(OngoingPhase::Contact)
}

/// A dense 197-20-1 forward pass, in the vectors that every x86-64 has. In a result the mover is `o`.
pub(crate) fn dense(weights: &[f32], after: &Position) -> f32 {
    let mut inputs = [0.0; 197];
    for (index, checkers) in points(after).enumerate() {
        let (at, n) =
            (if checkers < 0 { 4 * (23 - index) } else { 96 + 4 * index }, checkers.unsigned_abs());
        inputs[at..at + 4].copy_from_slice(&[
            f32::from(n >= 1),
            f32::from(n >= 2),
            f32::from(n >= 3),
            f32::from(n.saturating_sub(3)) / 2.0,
        ]);
    }
    let [bar, other_bar, off, other_off] =
        [after.o_bar(), after.x_bar(), after.o_off(), after.x_off()].map(f32::from);
    inputs[192..].copy_from_slice(&[
        bar / 2.0,
        other_bar / 2.0,
        off / 15.0,
        other_off / 15.0,
        f32::from(is_race(after)),
    ]);
    let rows = weights.as_chunks::<4>().0.as_chunks::<5>().0;
    let mut sums = rows[197].map(f32x4::from);
    for (&input, row) in inputs.iter().zip(rows) {
        sums.iter_mut()
            .zip(row)
            .for_each(|(sum, &weights)| *sum += f32x4::splat(input) * f32x4::from(weights));
    }
    let outputs = sums
        .iter()
        .zip(rows[198])
        .map(|(&sum, weights)| f32x4::from(weights) / (f32x4::ONE + (-sum).exp()));
    outputs.fold(f32x4::ZERO, |total, four| total + four).reduce_add()
}

/// Pubeval's weights for contact and for races.
pub(crate) fn pubeval_weights() -> [Vec<f32>; 2] {
    let rows = || {
        include_str!("../../../games/data/pubeval-weights.tsv")
            .lines()
            .filter(|line| !line.starts_with('#'))
    };
    [1, 2]
        .map(|column| rows().filter_map(|row| row.split('\t').nth(column)?.parse().ok()).collect())
}

/// Pubeval as published: 122 inputs and a dot product.
pub(crate) fn pubeval(
    weights: &[Vec<f32>; 2],
    before: &Position,
    results: &[Position],
) -> Position {
    let weights = &weights[usize::from(is_race(before))];
    best(results, |after| {
        if after.o_off() == 15 {
            return 99_999_999.0;
        }
        let mut inputs = [0.0; 122];
        for (five, checkers) in inputs.chunks_exact_mut(5).zip(points(after)) {
            let n = -checkers;
            five.copy_from_slice(&[
                f32::from(n == -1),
                f32::from(n == 1),
                f32::from(n >= 2),
                f32::from(n == 3),
                f32::from((n - 3).max(0)) / 2.0,
            ]);
        }
        (inputs[120], inputs[121]) =
            (f32::from(after.x_bar()) / 2.0, f32::from(after.o_off()) / 15.0);
        inputs.iter().zip(weights).map(|(input, weight)| input * weight).sum()
    })
}
