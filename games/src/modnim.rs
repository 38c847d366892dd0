//! Modulo nim (Oon 2007, §6.1): take 1 to M of K sticks in turn; whoever takes the last one loses.

use crate::{Chance, Encoding, Error, Game, Notation, Outcome, Player, require};

/// The rules. A position is the number of sticks left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModNim {
    sticks: usize,
    max_take: usize,
}

impl ModNim {
    /// The game with `sticks` (K, up to 10,000) and `max_take` (M, up to 100).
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
    pub fn win_chances(&self, table: &Table) -> [f64; 2] {
        let (mut to_move, mut to_wait) = (vec![1.0], vec![0.0]);
        for left in 1..=self.sticks {
            let choices = self.choices(left);
            to_wait.push(to_move[left - choices..].iter().sum::<f64>() / choices as f64);
            to_move.push(to_wait[table.after(left)]);
        }
        [to_move[self.sticks], to_wait[self.sticks]]
    }

    /// Plays `pairs` games from each seat against random tables; returns the wins from each.
    ///
    /// Only the opponents' entries that come up are drawn, and eight games run in lock step so
    /// that the processor need not wait for each look-up.
    pub fn wins_against_random(
        &self,
        table: &Table,
        pairs: usize,
        chance: &mut Chance,
    ) -> [usize; 2] {
        const LANES: usize = 8;
        // States: 1 is lost, 2 is won, and n + 2 is n sticks with the opponent to move. A round
        // takes a state to `reply[state - 1 - draw]`, which leaves 1 and 2 where they are.
        let state_after =
            |left: usize| if table.after(left) == 0 { 1 } else { table.after(left) as u32 + 2 };
        let reply: Vec<u32> =
            [1, 2, 2].into_iter().chain((1..=self.sticks).map(state_after)).collect();
        let choices =
            |state: u32| u64::from(state.saturating_sub(2).clamp(1, self.max_take as u32));
        let rounds: Vec<(u32, u32)> = (0..reply.len() as u32)
            .map(|state| (choices(state) as u32, reply[state as usize]))
            .collect();

        [state_after(self.sticks), self.sticks as u32 + 2].map(|start| {
            let batches = (0..pairs).step_by(LANES).map(|played| {
                let mut states = [start; LANES];
                while states.iter().any(|&state| state > 2) {
                    for state in &mut states {
                        let bits = chance.bits();
                        for half in [bits >> 32, bits & 0xffff_ffff] {
                            let draw = (half * u64::from(rounds[*state as usize].0)) >> 32;
                            *state = rounds[*state as usize - 1 - draw as usize].1;
                        }
                    }
                }
                states.iter().take(pairs - played).filter(|&&state| state == 2).count()
            });
            batches.sum()
        })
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
    fn inputs(&self) -> usize {
        self.sticks + 1
    }

    #[inline(always)]
    fn encode(&self, left: &usize, mut emit: impl FnMut(usize, f32)) {
        emit(*left, 1.0);
    }
}
