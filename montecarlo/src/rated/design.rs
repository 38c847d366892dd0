//! Who plays whom: successive halving, so that the upper tail gets most of the games.

use std::collections::HashSet;
use std::mem::take;
use std::ops::Range;

use super::meeting::{
    self, AS_FIRST, AS_SECOND, BLOCK, Ending, Meeting, PAIR, Record, SIDE, rough_ratings, seat_gap,
};
use crate::{Arena, Duel, Executor, Phase, Seed, Stream};

/// The first blocks are a probe: so many, or a twentieth of the games' worth if that is fewer.
const PROBING_BLOCKS: usize = 30;
/// If a pair's two games agree this often in the probe, only one block in so many plays pairs.
const MOSTLY_AGREE: f64 = 0.85;
const BLOCKS_TO_A_PAIRED_ONE: usize = 8;
/// The share of a batch's games in which each candidate plays one block.
const OPENING_SHARE: f64 = 0.3;
/// The later rounds share the rest equally. Each keeps this share of the candidates.
const LATER_ROUNDS: usize = 5;
const SURVIVING: f64 = 0.45;
const FEWEST_SURVIVORS: usize = 4 * SIDE;
/// This share of a round's blocks is among its own survivors for certain.
const AMONG_SURVIVORS: f64 = 0.6;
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
    /// Whether most blocks play single games, since a pair's second game mostly repeats its first.
    plays_singles: bool,
    pub(super) record: Record,
}

impl<'a, A: Arena + ?Sized, E: Executor> Tournament<'a, A, E> {
    pub(super) fn new(arena: &'a A, executor: &'a E, seed: Seed) -> Self {
        Self { arena, executor, seed, rounds: 0, plays_singles: false, record: Record::default() }
    }

    /// Spends at most so many `games` on new candidates.
    pub(super) fn add_batch(&mut self, games: u64) -> Result<(), E::Error> {
        let first_meeting = self.record.meetings.len();
        let first_candidate = self.record.candidates;
        let end = self.record.games() + games;
        if self.rounds == 0 {
            self.probe(PROBING_BLOCKS.min(games as usize / (2 * BLOCK) / 20))?;
        }
        let opening = self.affordable_blocks(OPENING_SHARE * games as f64);
        self.introduce(opening)?;

        let candidates = first_candidate..self.record.candidates;
        let plays = if self.record.is_deterministic { 1 } else { 2 };
        for round in 1..=LATER_ROUNDS {
            let rounds_left = LATER_ROUNDS + 1 - round;
            let games = (end - self.record.games()) as f64 / (plays * rounds_left) as f64;
            let count = self.affordable_blocks(games);
            let blocks = self.later_blocks(candidates.clone(), first_meeting, round, count);
            self.play(&blocks)?;
            if !self.record.is_deterministic {
                self.replay(&blocks)?;
            }
        }
        Ok(())
    }

    /// Finds out which games would only repeat others: a pair's second, or a meeting's replay.
    fn probe(&mut self, blocks: usize) -> Result<(), E::Error> {
        let blocks = self.introduce(blocks)?;
        self.record.is_deterministic = self.arena.deterministic();
        if !self.record.is_deterministic {
            self.replay(&blocks)?;
            let Record { meetings, replays, .. } = &self.record;
            let repeats = |&(index, ending): &(usize, Ending)| meetings[index].ending == ending;
            if replays.iter().all(repeats) {
                self.record.is_deterministic = true;
                self.record.repeated_games = 2 * take(&mut self.record.replays).len() as u64;
            }
        }
        let meetings = &self.record.meetings;
        let agreeing = meetings.iter().filter(|each| seat_gap(each.ending) == 0.0).count();
        self.plays_singles = agreeing as f64 >= MOSTLY_AGREE * meetings.len() as f64;
        Ok(())
    }

    fn affordable_blocks(&self, games: f64) -> usize {
        let games_a_meeting = 1.0 + 1.0 / self.blocks_to_a_paired_one() as f64;
        (games / games_a_meeting) as usize / BLOCK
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
        let survivors = |halvings: usize| {
            let count = ranked.len() as f64 * libm::pow(SURVIVING, halvings as f64);
            &ranked[..(count as usize).max(FEWEST_SURVIVORS)]
        };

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
                let is_among_survivors = stream.chance(AMONG_SURVIVORS);
                let halvings = if is_among_survivors { round } else { stream.below(round + 1) };
                new_block(&strong, survivors(halvings), &met, &mut stream)
            };
            if let Some(block) = (0..ATTEMPTS).find_map(attempt) {
                met.extend(pairings(&block).map(|[one, other]| key(one, other)));
                blocks.push(block);
            }
        }
        blocks
    }

    /// Plays so many blocks of new candidates.
    fn introduce(&mut self, count: usize) -> Result<Vec<Block>, E::Error> {
        let first = self.record.candidates as u32;
        self.record.candidates += 2 * SIDE * count;
        let numbers: Vec<u32> = (first..self.record.candidates as u32).collect();
        let blocks: Vec<Block> = numbers.chunks_exact(2 * SIDE).map(block_of).collect();
        self.play(&blocks)?;
        Ok(blocks)
    }

    fn blocks_to_a_paired_one(&self) -> usize {
        if self.plays_singles { BLOCKS_TO_A_PAIRED_ONE } else { 1 }
    }

    fn play(&mut self, blocks: &[Block]) -> Result<(), E::Error> {
        let endings = self.next_round(blocks)?;
        let meeting = |([one, other], ending): ([u32; 2], Ending)| Meeting { one, other, ending };
        self.record.meetings.extend(blocks.iter().flat_map(pairings).zip(endings).map(meeting));
        Ok(())
    }

    /// Plays the `blocks` that were played last again, on other dice.
    fn replay(&mut self, blocks: &[Block]) -> Result<(), E::Error> {
        let endings = self.next_round(blocks)?;
        let first = self.record.meetings.len() - endings.len();
        self.record.replays.extend((first..).zip(endings));
        Ok(())
    }

    /// How each meeting of the `blocks` ends.
    fn next_round(&mut self, blocks: &[Block]) -> Result<Vec<Ending>, E::Error> {
        let phase = Phase {
            name: "meetings",
            round: Some(self.rounds),
            items: blocks.len(),
            games_each: 2 * BLOCK as u64,
            feeds_others: true,
        };
        let seed = self.seed.of("games").at(self.rounds as u64);
        self.rounds += 1;
        let arena = self.arena;
        let candidates = self.seed.of("candidates");
        let period = self.blocks_to_a_paired_one();
        let endings: Vec<Vec<Ending>> = self.executor.map(phase, |index| {
            let drawn = draw(arena, candidates, blocks[index].as_flattened());
            let (rows, columns) = drawn.split_at(SIDE);
            let seed = seed.at(index as u64);
            let fixture = |at: usize| {
                let single = if (index + at).is_multiple_of(2) { AS_FIRST } else { AS_SECOND };
                let kind = if (index + 1).is_multiple_of(period) { PAIR } else { single };
                ((&rows[at / SIDE], &columns[at % SIDE], seed.at(at as u64)), kind)
            };
            meet(arena, &(0..BLOCK).map(fixture).collect::<Vec<_>>())
        })?;
        Ok(endings.concat())
    }
}

/// A candidate is drawn again from its number whenever it plays, so that none is stored.
fn draw<A: Arena + ?Sized>(arena: &A, seed: Seed, numbers: &[u32]) -> Vec<A::Candidate> {
    arena.draws(&numbers.iter().map(|&number| seed.at(number.into())).collect::<Vec<_>>())
}

/// How each meeting of two candidates ends for the first named. It is of the kind beside it.
fn meet<A: Arena + ?Sized>(
    arena: &A,
    fixtures: &[(Duel<A::Candidate>, Range<Ending>)],
) -> Vec<Ending> {
    let mut duels = Vec::new();
    for &((one, other, seed), ref kind) in fixtures {
        duels.extend((*kind != AS_SECOND).then_some((one, other, seed)));
        duels.extend((*kind != AS_FIRST).then_some((other, one, seed)));
    }
    let mut outcomes = arena.duels(&duels).into_iter();
    let mut next = || outcomes.next().expect("each duel has an outcome");
    let ending = |(_, kind): &(_, Range<Ending>)| match *kind {
        PAIR => meeting::of_pair([next(), next().reversed()]),
        AS_FIRST => AS_FIRST.start + next() as u8,
        _ => AS_SECOND.start + next().reversed() as u8,
    };
    fixtures.iter().map(ending).collect()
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
