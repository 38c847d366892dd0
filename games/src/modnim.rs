//! Modulo nim (Oon 2007, §6.1): take 1 to M of K sticks in turn; whoever takes the last one loses.

use crate::{Chance, Encoding, Error, Game, Notation, Outcome, Player, require};

/// The rules. A position is the number of sticks left.
///
/// # Example
///
/// ```
/// use m2ical_games::Game;
/// use m2ical_games::modnim::ModNim;
///
/// let game = ModNim::new(10, 3)?;
/// assert_eq!(game.results(&game.start(), ()), [9, 8, 7]);
/// # Ok::<(), m2ical_games::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModNim {
    sticks: usize,
    max_take: usize,
}

impl ModNim {
    /// The game with `sticks` (K, up to 10,000) and `max_take` (M, up to 100).
    ///
    /// # Errors
    ///
    /// If either is 0 or above its limit.
    pub fn new(sticks: usize, max_take: usize) -> Result<Self, Error> {
        require!((1..=10_000).contains(&sticks), "sticks must be from 1 to 10000, not {sticks}");
        require!((1..=100).contains(&max_take), "max_take must be from 1 to 100, not {max_take}");
        Ok(Self { sticks, max_take })
    }

    #[inline]
    fn choices(&self, left: usize) -> usize {
        left.min(self.max_take)
    }

    /// A table drawn uniformly from all tables.
    pub fn random_table(&self, chance: &mut Chance) -> Table {
        Table((1..=self.sticks).map(|left| 1 + chance.below(self.choices(left)) as u8).collect())
    }

    /// The table that takes `takes[n - 1]` when `n` sticks are left.
    ///
    /// # Errors
    ///
    /// Unless there is one entry for each count of sticks, and each is a legal move.
    pub fn table(&self, takes: Vec<u8>) -> Result<Table, Error> {
        require!(
            takes.len() == self.sticks,
            "the table has {} entries for {} sticks",
            takes.len(),
            self.sticks
        );
        for (left, &take) in (1..).zip(&takes) {
            require!(
                (1..=self.choices(left)).contains(&take.into()),
                "the table takes {take} of {left} sticks"
            );
        }
        Ok(Table(takes))
    }

    /// The exact chances that `table` beats a random table, from the first seat and the second.
    /// No count comes up twice in a game, so a random table plays like a random mover.
    ///
    /// # Panics
    ///
    /// May panic if `table` was made for another game.
    pub fn win_chances(&self, table: &Table) -> [f64; 2] {
        // The table's chance of winning, by sticks left, on its own turn and on the opponent's.
        let mut own_turn = vec![1.0];
        let mut opponents_turn = vec![0.0];
        for left in 1..=self.sticks {
            let choices = self.choices(left);
            opponents_turn.push(own_turn[left - choices..].iter().sum::<f64>() / choices as f64);
            own_turn.push(opponents_turn[table.after(left)]);
        }
        [own_turn[self.sticks], opponents_turn[self.sticks]]
    }

    /// Plays `pairs` games from each seat against random tables; returns the wins from each.
    ///
    /// Only the opponents' entries that come up are drawn, and eight games run in lock step so
    /// that the processor need not wait for each look-up.
    ///
    /// # Panics
    ///
    /// May panic if `table` was made for another game.
    pub fn wins_against_random(
        &self,
        table: &Table,
        pairs: usize,
        chance: &mut Chance,
    ) -> [usize; 2] {
        const LANES: usize = 8;
        let transitions = self.transitions(table);
        let starts = [state_after_move(table, self.sticks), self.sticks as u32 + WON];
        starts.map(|start| {
            let batches = (0..pairs).step_by(LANES).map(|played| {
                let mut states = [start; LANES];
                while states.iter().any(|&state| state > WON) {
                    for state in &mut states {
                        // Each half of the random bits plays a move and the table's reply.
                        let bits = chance.bits();
                        for half in [bits >> 32, bits & 0xffff_ffff] {
                            let choices = transitions[*state as usize].choices;
                            let draw = (half * u64::from(choices)) >> 32;
                            *state = transitions[*state as usize - 1 - draw as usize].reply;
                        }
                    }
                }
                states.iter().take(pairs - played).filter(|&&state| state == WON).count()
            });
            batches.sum()
        })
    }

    /// The [`Transition`] of each state of a game between `table` and a random opponent.
    fn transitions(&self, table: &Table) -> Vec<Transition> {
        // A finished game has one choice, which moves it down by one, so the first two replies
        // put it back. The third is for the opponent taking the last stick.
        let finished = [LOST, WON, WON];
        let unfinished = (1..=self.sticks).map(|left| state_after_move(table, left));
        let replies = finished.into_iter().chain(unfinished);
        let choices = |state: u32| state.saturating_sub(WON).clamp(1, self.max_take as u32);
        replies
            .enumerate()
            .map(|(state, reply)| Transition { choices: choices(state as u32), reply })
            .collect()
    }
}

// The states of a table's game against a random opponent. `WON + n` is n sticks left, with the
// opponent to move.
const LOST: u32 = 1;
const WON: u32 = 2;

/// What can follow one state.
struct Transition {
    /// The number of moves that the opponent has in this state.
    choices: u32,
    /// The state after the table's reply, when the opponent's move has led here.
    reply: u32,
}

/// The state once `table` has moved with `left` sticks.
#[inline]
fn state_after_move(table: &Table, left: usize) -> u32 {
    match table.after(left) {
        0 => LOST,
        after => after as u32 + WON,
    }
}

impl Game for ModNim {
    type Position = usize;
    type Roll = ();

    fn start(&self) -> usize {
        self.sticks
    }

    #[inline]
    fn outcome(&self, left: &usize) -> Option<Outcome> {
        (*left == 0).then_some(Outcome::Win)
    }

    #[inline(always)]
    fn moves(&self, left: &usize, (): (), mut visit: impl FnMut(usize)) {
        (1..self.choices(*left) + 1).for_each(|take| visit(left - take));
    }

    fn pass(&self, left: &usize) -> usize {
        *left
    }

    #[inline]
    fn random_move(&self, left: &usize, (): (), chance: &mut Chance) -> Option<usize> {
        left.checked_sub(1 + chance.below(self.choices(*left)))
    }
}

impl Notation for ModNim {
    fn read_position(&self, text: &str) -> Result<usize, Error> {
        let left = text.trim().parse().ok().filter(|left| *left <= self.sticks);
        left.ok_or_else(|| {
            Error::new(format!(
                "a position is a number of sticks from 0 to {}, not {text:?}",
                self.sticks
            ))
        })
    }

    fn write_position(&self, left: &usize) -> String {
        left.to_string()
    }

    fn board(&self, left: &usize) -> String {
        format!(
            "{left} sticks. Take 1 to {}; whoever takes the last one loses.",
            self.choices(*left).max(1)
        )
    }

    fn write_move(&self, left: &usize, (): (), after: &usize) -> String {
        let take = left.checked_sub(*after).filter(|take| (1..=self.max_take).contains(take));
        take.map(|take| take.to_string()).unwrap_or_default()
    }
}

/// A player that takes a fixed number at each count of sticks. It fits the game that made it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Table(Vec<u8>);

impl Table {
    /// What it takes when 1, 2, … sticks are left.
    pub fn takes(&self) -> &[u8] {
        &self.0
    }

    #[inline]
    fn after(&self, left: usize) -> usize {
        left - usize::from(self.0[left - 1])
    }
}

impl Player<ModNim> for Table {
    #[inline]
    fn choose(&self, _: &ModNim, left: &usize, (): (), _: &mut Chance) -> Option<usize> {
        (*left > 0).then(|| self.after(*left))
    }
}

/// Leaves one more than a multiple of M + 1 whenever it can, and else takes 1.
#[derive(Clone, Copy, Debug)]
pub struct Perfect;

impl Player<ModNim> for Perfect {
    fn choose(&self, game: &ModNim, left: &usize, (): (), _: &mut Chance) -> Option<usize> {
        left.checked_sub(1).map(|spare| left - (spare % (game.max_take + 1)).max(1))
    }
}

/// The game is its own encoding: one input for each count of sticks, of which one is set.
impl Encoding<ModNim> for ModNim {
    const PRECOMPILED: bool = true;

    fn inputs(&self) -> usize {
        self.sticks + 1
    }

    #[inline(always)]
    fn encode(&self, left: &usize, mut emit: impl FnMut(usize, f32)) {
        emit(*left, 1.0);
    }
}
