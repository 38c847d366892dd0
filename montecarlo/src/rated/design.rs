//! Who plays whom: successive halving, so that the upper tail gets most of the games.

use std::collections::HashSet;
use std::ops::Range;

use super::meeting::{BLOCK, Ending, Meeting, Record, SIDE, ending, rough_ratings};
use crate::arena::play_pairs;
use crate::{Arena, Executor, Phase, Seed, Stream};

/// The fewest candidates who play on.
const FEWEST_SURVIVORS: usize = 4 * SIDE;
/// A block is drawn this often before it is given up for repeating a meeting.
const ATTEMPTS: usize = 20;

/// The candidates of a block's two sides.
type Block = [[u32; SIDE]; 2];

/// Plays batches of new candidates, and keeps the record.
pub(super) struct Tournament<'a, A: ?Sized, E> {
    arena: &'a A,
    executor: &'a E,
    seed: Seed,
    /// The rounds so far, over all batches.
    rounds: usize,
    pub(super) record: Record,
}

impl<'a, A: Arena + ?Sized, E: Executor> Tournament<'a, A, E> {
    pub(super) fn new(arena: &'a A, executor: &'a E, seed: Seed) -> Self {
        Self { arena, executor, seed, rounds: 0, record: Record::default() }
    }

    /// Spends at most so many `games` on new candidates.
    pub(super) fn add_batch(&mut self, games: u64) -> Result<(), E::Error> {
        use super::knob;
        let pairs = (games / 2) as usize;
        let replays = if self.arena.deterministic() {
            0
        } else {
            (knob("REPLAY", 0.04) * pairs as f64) as usize
        };
        let blocks = (pairs - replays) / BLOCK;
        let first_blocks = (knob("FIRST", 0.4) * blocks as f64) as usize;
        let first_meeting = self.record.meetings.len();
        let candidates = self.record.candidates..self.record.candidates + 2 * SIDE * first_blocks;
        self.record.candidates = candidates.end;

        let numbers: Vec<u32> = candidates.clone().map(|number| number as u32).collect();
        self.play(&numbers.chunks_exact(2 * SIDE).map(block_of).collect::<Vec<_>>())?;
        let later_meeting = self.record.meetings.len();
        let rounds = knob("ROUNDS", 6.0) as usize;
        let mut left = blocks - first_blocks;
        for round in 1..=rounds {
            let count = left.min((knob("GROW", 1.0) * left as f64) as usize / (rounds + 1 - round));
            let count = if round == rounds { left } else { count };
            left -= count;
            let blocks = self.later_blocks(candidates.clone(), first_meeting, round, count);
            self.play(&blocks)?;
        }
        self.replay(later_meeting..self.record.meetings.len(), replays)
    }

    /// At most `count` blocks for a later `round` among the `candidates`. On one side are those who
    /// survive so many halvings. On the other are the survivors of any number up to that, so that
    /// the strong meet both each other and the field.
    fn later_blocks(
        &self,
        candidates: Range<usize>,
        first_meeting: usize,
        round: usize,
        count: usize,
    ) -> Vec<Block> {
        let meetings = &self.record.meetings[first_meeting..];
        let ratings = rough_ratings(candidates.start, candidates.len(), meetings);
        let mut ranked: Vec<u32> = candidates.clone().map(|number| number as u32).collect();
        let rating = |number: u32| ratings[number as usize - candidates.start];
        ranked.sort_by(|&a, &b| rating(b).total_cmp(&rating(a)));
        let keep = super::knob("KEEP", 0.45);
        let survivors = |halvings: usize| {
            let count = ranked.len() as f64 * libm::pow(keep, halvings as f64);
            &ranked[..(count as usize).max(FEWEST_SURVIVORS)]
        };
        let lowest = super::knob("LOWEST", 0.0) as usize;

        let mut stream = self.seed.of("pairing").at(self.rounds as u64).stream();
        let mut met: HashSet<[u32; 2]> =
            meetings.iter().map(|each| key(each.one, each.other)).collect();
        let mut waiting = Vec::new();
        let mut blocks = Vec::new();
        for _ in 0..count {
            if waiting.len() < SIDE {
                waiting = survivors(round).to_vec();
                stream.shuffle(&mut waiting);
            }
            let strong = waiting.split_off(waiting.len() - SIDE);
            let attempt = |_| {
                let pool = survivors(lowest + stream.below(round + 1 - lowest));
                new_block(&strong, pool, &met, &mut stream)
            };
            if let Some(block) = (0..ATTEMPTS).find_map(attempt) {
                met.extend(pairings(&block).map(|[one, other]| key(one, other)));
                blocks.push(block);
            }
        }
        blocks
    }

    fn play(&mut self, blocks: &[Block]) -> Result<(), E::Error> {
        let seed = self.seed.of("games").at(self.rounds as u64);
        let arena = self.arena;
        let candidates = self.seed.of("candidates");
        let phase = self.next_round(blocks.len(), BLOCK);
        let endings: Vec<Vec<Ending>> = self.executor.map(phase, |index| {
            let drawn = draw(arena, candidates, blocks[index].as_flattened());
            let (rows, columns) = drawn.split_at(SIDE);
            let seed = seed.at(index as u64);
            let duel = |at: usize| (&rows[at / SIDE], &columns[at % SIDE], seed.at(at as u64));
            play_pairs(arena, (0..BLOCK).map(duel)).into_iter().map(ending).collect()
        })?;
        for (block, endings) in blocks.iter().zip(endings) {
            let meeting =
                |([one, other], ending): ([u32; 2], Ending)| Meeting { one, other, ending };
            self.record.meetings.extend(pairings(block).zip(endings).map(meeting));
        }
        Ok(())
    }

    /// Plays `count` of the meetings `among` these again, evenly spaced and whatever their endings.
    fn replay(&mut self, among: Range<usize>, count: usize) -> Result<(), E::Error> {
        let count = count.min(among.len());
        if count == 0 {
            return Ok(());
        }
        let seed = self.seed.of("games").at(self.rounds as u64);
        let arena = self.arena;
        let candidates = self.seed.of("candidates");
        let phase = self.next_round(count, 1);
        let meetings = &self.record.meetings;
        let chosen = |index: usize| among.start + index * among.len() / count;
        let endings: Vec<Ending> = self.executor.map(phase, |index| {
            let Meeting { one, other, .. } = meetings[chosen(index)];
            let drawn = draw(arena, candidates, &[one, other]);
            let duel = (&drawn[0], &drawn[1], seed.at(index as u64));
            ending(play_pairs(arena, [duel].into_iter())[0])
        })?;
        self.record.replays.extend((0..count).map(chosen).zip(endings));
        Ok(())
    }

    fn next_round(&mut self, items: usize, pairs_each: usize) -> Phase {
        self.rounds += 1;
        Phase {
            name: "meetings",
            round: Some(self.rounds - 1),
            items,
            games_each: 2 * pairs_each as u64,
            feeds_others: true,
        }
    }
}

/// A candidate is drawn again from its number whenever it plays, so that none is stored.
fn draw<A: Arena + ?Sized>(arena: &A, seed: Seed, numbers: &[u32]) -> Vec<A::Candidate> {
    arena.draws(&numbers.iter().map(|&number| seed.at(number.into())).collect::<Vec<_>>())
}

fn block_of(numbers: &[u32]) -> Block {
    [0, SIDE].map(|start| std::array::from_fn(|index| numbers[start + index]))
}

/// A block's meetings, row by row.
fn pairings([rows, columns]: &Block) -> impl Iterator<Item = [u32; 2]> {
    rows.iter().flat_map(move |&row| columns.map(|column| [row, column]))
}

fn key(one: u32, other: u32) -> [u32; 2] {
    [one.min(other), one.max(other)]
}

/// The `strong` against some of the `pool` whom none of them has `met`, if such are found. Between
/// deterministic players a second meeting would be the first again.
fn new_block(
    strong: &[u32],
    pool: &[u32],
    met: &HashSet<[u32; 2]>,
    stream: &mut Stream,
) -> Option<Block> {
    let mut members = strong.to_vec();
    for _ in 0..ATTEMPTS {
        let opponent = pool[stream.below(pool.len())];
        let is_new = strong.iter().all(|&one| !met.contains(&key(one, opponent)));
        if is_new && !members.contains(&opponent) {
            members.push(opponent);
        }
        if members.len() == 2 * SIDE {
            return Some(block_of(&members));
        }
    }
    None
}
