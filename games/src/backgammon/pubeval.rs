use std::sync::LazyLock;

use super::position::{BAR, OFF, Position, count};
use super::walk::{Best, Masks, Path, Step, Visitor, Walk, slot_at};
use super::{Backgammon, Dice};
use crate::{Chance, Player};

/// What pubeval gives to bearing off the last checker.
const WON: f32 = 99_999_999.0;

/// Tesauro's public benchmark player (1993): a linear score, with one set of weights for contact
/// and one for races.
#[derive(Clone, Copy, Debug)]
pub struct Pubeval;

/// The weights, as the change in score that a step makes.
struct Gains {
    /// When a checker joins n others on a mark.
    arrival: [[f32; 16]; 32],
    /// When it lands on a mark without a hit, and with one.
    landing: [[f32; 2]; 32],
    /// For each opposing checker on the bar.
    barred: f32,
}

/// For contact, and for races.
static GAINS: LazyLock<[Gains; 2]> =
    LazyLock::new(|| [1, 2].map(|column| Gains::new(&read_weights(column))));

fn read_weights(column: usize) -> Vec<f32> {
    let table = include_str!("../../data/pubeval-weights.tsv");
    let rows = table.lines().filter(|line| !line.starts_with('#'));
    rows.filter_map(|row| row.split('\t').nth(column)?.parse().ok()).collect()
}

impl Gains {
    /// From pubeval's 122 weights: five for each point, then one for the opponent's checkers on
    /// the bar / 2, and one for the mover's checkers borne off / 15.
    fn new(weights: &[f32]) -> Self {
        let mut gains =
            Self { arrival: [[0.0; 16]; 32], landing: [[0.0; 2]; 32], barred: weights[120] / 2.0 };
        gains.arrival[25..].fill([weights[121] / 15.0; 16]);
        let (points, _) = weights.as_chunks::<5>();
        for (mark, &[opposing_blot, one, two_or_more, three, extra]) in (1..=24).zip(points) {
            let worth = |checkers: usize| match checkers {
                0 => 0.0,
                1 => one,
                2 => two_or_more,
                3 => two_or_more + three,
                _ => two_or_more + extra * (checkers - 3) as f32 / 2.0,
            };
            gains.arrival[mark] = std::array::from_fn(|others| worth(others + 1) - worth(others));
            gains.landing[mark][1] = gains.barred - opposing_blot;
        }
        gains
    }
}

impl Pubeval {
    /// The score of moving from `before` to `after`. The weights depend on `before`.
    pub fn score(&self, before: &Position, after: &Position) -> f32 {
        let gains = &GAINS[usize::from(before.is_race())];
        // `after` has the opponent on roll; the score is for the side that has moved.
        let Position { own, other } = after.turned();
        if count(own, OFF) == 15 {
            return WON;
        }
        let checkers: f32 = (1..=25)
            .flat_map(|mark| &gains.arrival[mark][..count(own, slot_at(mark)).into()])
            .sum();
        let blots: f32 = (1..=24)
            .filter(|&mark| count(other, mark) == 1)
            .map(|mark| gains.barred - gains.landing[mark][1])
            .sum();
        checkers + blots + gains.barred * f32::from(count(other, BAR))
    }
}

impl Player<Backgammon> for Pubeval {
    fn choose(
        &self,
        _: &Backgammon,
        position: &Position,
        dice: Dice,
        _: &mut Chance,
    ) -> Option<Position> {
        let mut walk = Walk::new(position);
        let mut scorer = ScoreChanges {
            gains: &GAINS[usize::from(position.is_race())],
            can_win: count(position.own, OFF) >= 11,
            best: Best::new(),
        };
        walk.run(dice, 0.0, &mut scorer);
        scorer.best.result(&walk, position)
    }
}

/// Ranks moves by how much they change the score, which spares scoring each whole position.
struct ScoreChanges {
    gains: &'static Gains,
    /// Whether at most four checkers are left, so that one move might bear them all off.
    can_win: bool,
    best: Best,
}

impl Visitor for ScoreChanges {
    type Carried = f32;

    #[inline(always)]
    fn step(&self, score: f32, step: Step) -> f32 {
        let Gains { arrival, landing, .. } = self.gains;
        let moved = arrival[step.to & 31][step.on_to & 15]
            - arrival[step.from & 31][(step.on_from - 1) & 15];
        score + moved + landing[step.to & 31][usize::from(step.hit)]
    }

    #[inline(always)]
    fn arrive(&mut self, score: f32, masks: Masks, path: Path) {
        self.best.offer(path, if self.can_win && masks.own == 0 { WON } else { score });
    }
}
