//! Sorting players into stages, and rating those.
//!
//! The stages are rated on games of their own. The games that sorted the players would overrate the
//! top stage, which holds the lucky as well as the strong.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::stages::{Ladder, MOST_DETERMINISTIC_PLAYERS, Stage};
use crate::arena::play_pairs;
use crate::{Arena, Crosstable, Executor, Meeting, Phase, Seed};

/// The fit of ratings takes time as the cube of this.
const MOST_PLAYERS: usize = 256;
/// In each round of sorting, a player's opponents are within this share of the order so far.
const WINDOWS: [f64; 6] = [1.0, 0.5, 0.25, 0.15, 0.1, 0.1];
/// The pairs that each player starts in such a round.
const SORTING_PAIRS: usize = 4;
/// A stage spans at least this many Elo, which is about the error of sorting.
const STAGE_WIDTH: f64 = 50.0;
/// A taller ladder gets wider stages, and not more than about this many.
const MOST_STAGES: f64 = 30.0;
/// The players that a stage keeps, where games vary by chance.
const MOST_PLAYERS_A_STAGE: usize = 4;
/// Where they do not, two stages have only as many pairs as they have pairs of players.
const FEWEST_DETERMINISTIC_PLAYERS: usize = 8;
/// Each stage meets this many of those below it, in this many pairs.
const NEIGHBOURS: usize = 4;
const RATING_PAIRS: usize = 100;
/// The pairs in one item of work.
const BATCH: usize = 16;
/// Entrant 0 is random play, and entrant i + 1 is player i.
const RANDOM_PLAY: usize = 0;

/// A seat-swapped pair of games.
#[derive(Clone, Copy)]
struct Pair {
    entrants: [usize; 2],
    /// What it rates: the entrants themselves, or their stages.
    rated: [usize; 2],
}

impl<C: Clone + Sync> Ladder<C> {
    /// The name of the phase that [`build`](Self::build) gives its executor, in rounds.
    pub const PHASE: &str = "ladder";

    /// The ladder of these distinct `players`, with random play at 0, and the games that it took.
    ///
    /// A Swiss tournament sorts them, or 256 evenly spaced ones, into stages about 50 Elo apart. Fresh
    /// games between nearby stages then give Bradley-Terry ratings. It takes about 50 games for each
    /// player, and 800 for each stage.
    ///
    /// # Errors
    /// If the executor fails.
    pub fn build<A, E>(
        arena: &A,
        players: &[C],
        seed: Seed,
        executor: &E,
    ) -> Result<(Self, u64), E::Error>
    where
        A: Arena<Candidate = C> + ?Sized,
        E: Executor,
    {
        let players = thinned(&Vec::from_iter(players), MOST_PLAYERS);
        let is_deterministic = arena.deterministic();
        let play = |round: usize, pairs: &[Pair]| {
            play_round(arena, &players, pairs, round, seed.of("games"), executor)
        };

        let mut sorting = Vec::new();
        let mut elo = vec![0.0; players.len() + 1];
        for (round, window) in WINDOWS.into_iter().enumerate() {
            let mut pairs = swiss_round(&elo, window, seed.of("pairs").at(round as u64));
            if is_deterministic {
                drop_repeats(&mut pairs, &sorting);
            }
            sorting.extend(play(round, &pairs)?);
            elo = ratings(elo.len(), &sorting);
        }

        let stages = stages(&elo, is_deterministic);
        let pairs = between_stages(&stages, is_deterministic, seed.of("stages"));
        let rating = play(WINDOWS.len(), &pairs)?;
        let elo = ratings(stages.len(), &rating);
        let zero =
            stages.iter().position(|stage| stage == &[RANDOM_PLAY]).map_or(0.0, |at| elo[at]);
        let rated = stages.iter().zip(&elo).map(|(entrants, elo)| {
            let indices = entrants.iter().filter_map(|entrant| entrant.checked_sub(1));
            Stage::new(elo - zero, indices.map(|index| players[index].clone()).collect())
        });
        Ok((Self::sorted(rated.collect()), 2 * (sorting.len() + rating.len()) as u64))
    }
}

/// Gives each pair's first entrant the first seat of a [`Meeting`], though it played from both.
fn play_round<A: Arena + ?Sized, E: Executor>(
    arena: &A,
    players: &[&A::Candidate],
    pairs: &[Pair],
    round: usize,
    seed: Seed,
    executor: &E,
) -> Result<Vec<Meeting>, E::Error> {
    let batches: Vec<&[Pair]> = pairs.chunks(BATCH).collect();
    let phase = Phase {
        name: Ladder::<()>::PHASE,
        round: Some(round),
        items: batches.len(),
        games_each: 2 * BATCH as u64,
        feeds_others: true,
    };
    let half_points: Vec<Vec<u32>> = executor.map(phase, |batch| {
        let seated = |(pair, index): (&Pair, u64)| {
            let seed = seed.at(round as u64).at(batch as u64).at(index);
            let sides = pair.entrants.map(|entrant| match entrant {
                RANDOM_PLAY => Cow::Owned(arena.draw(seed.at(0))),
                _ => Cow::Borrowed(players[entrant - 1]),
            });
            (sides, seed.at(1))
        };
        let seated: Vec<_> = batches[batch].iter().zip(0..).map(seated).collect();
        let duels = seated.iter().map(|([one, other], seed)| (&**one, &**other, *seed));
        play_pairs(arena, duels).iter().map(|games| games[0].points() + games[1].points()).collect()
    })?;
    let meeting = |(&Pair { rated: [first, second], .. }, half_points): (&Pair, u32)| {
        let wins = f64::from(half_points) / 2.0;
        Meeting { first, second, wins, draws: 0.0, losses: 2.0 - wins }
    };
    Ok(pairs.iter().zip(half_points.concat()).map(meeting).collect())
}

fn ratings(count: usize, meetings: &[Meeting]) -> Vec<f64> {
    let table = Crosstable::of_meetings(count, meetings.iter().copied());
    let table = table.expect("each pair is of two that are rated").without_seats();
    table.ratings().iter().map(|rating| rating.elo).collect()
}

/// At `most` so many of `items`, evenly spaced, and with the last.
fn thinned<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    let count = items.len().min(most);
    (1..=count).map(|kept| items[kept * items.len() / count - 1]).collect()
}

/// The entrants, the strongest first.
fn order(elo: &[f64]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..elo.len());
    order.sort_by(|&one, &other| elo[other].total_cmp(&elo[one]));
    order
}

/// Pairs each entrant with random others, within a `window` that is a share of the order.
fn swiss_round(elo: &[f64], window: f64, seed: Seed) -> Vec<Pair> {
    let order = order(elo);
    let reach = ((window * order.len() as f64) as usize).max(SORTING_PAIRS);
    let mut stream = seed.stream();
    let mut pairs = Vec::new();
    for (place, &entrant) in order.iter().enumerate() {
        let mut near =
            order[place.saturating_sub(reach)..order.len().min(place + reach + 1)].to_vec();
        near.retain(|&other| other != entrant);
        stream.shuffle(&mut near);
        let against = |&other: &usize| Pair { entrants: [entrant, other], rated: [entrant, other] };
        pairs.extend(near.iter().take(SORTING_PAIRS).map(against));
    }
    pairs
}

/// Keeps the pairs of entrants who have not met, here or `earlier`.
fn drop_repeats(pairs: &mut Vec<Pair>, earlier: &[Meeting]) {
    let key = |[one, other]: [usize; 2]| [one.min(other), one.max(other)];
    let mut met: BTreeSet<_> = earlier.iter().map(|met| key([met.first, met.second])).collect();
    pairs.retain(|pair| pair.entrants.contains(&RANDOM_PLAY) || met.insert(key(pair.entrants)));
}

/// The entrants of each stage, the strongest stage first. Random play has one to itself.
fn stages(elo: &[f64], is_deterministic: bool) -> Vec<Vec<usize>> {
    let (fewest, most) = if is_deterministic {
        (FEWEST_DETERMINISTIC_PLAYERS, MOST_DETERMINISTIC_PLAYERS)
    } else {
        (1, MOST_PLAYERS_A_STAGE)
    };
    let mut order = order(elo);
    let height = elo[order[0]] - elo[order[order.len() - 1]];
    let width = STAGE_WIDTH.max(height / MOST_STAGES);
    order.retain(|&entrant| entrant != RANDOM_PLAY);

    let mut stages = Vec::new();
    let mut rest = &order[..];
    while let Some(&strongest) = rest.first() {
        let near = rest.partition_point(|&entrant| elo[strongest] - elo[entrant] < width);
        let size = near.max(fewest);
        let size = if size + fewest > rest.len() { rest.len() } else { size };
        stages.push(thinned(&rest[..size], most));
        rest = &rest[size..];
    }
    let stronger = stages.partition_point(|stage| elo[stage[stage.len() / 2]] > elo[RANDOM_PLAY]);
    stages.insert(stronger, vec![RANDOM_PLAY]);
    stages
}

/// The pairs that rate the stages. Two stages go through all their pairs of players in turn.
fn between_stages(stages: &[Vec<usize>], is_deterministic: bool, seed: Seed) -> Vec<Pair> {
    let mut stream = seed.stream();
    let mut pairs = Vec::new();
    for upper in 0..stages.len() {
        for lower in (upper + 1..stages.len()).take(NEIGHBOURS) {
            let mut all = Vec::new();
            for &one in &stages[upper] {
                let against =
                    |&other: &usize| Pair { entrants: [one, other], rated: [upper, lower] };
                all.extend(stages[lower].iter().map(against));
            }
            stream.shuffle(&mut all);
            let would_repeat = is_deterministic && !all[0].entrants.contains(&RANDOM_PLAY);
            let count = if would_repeat { all.len().min(RATING_PAIRS) } else { RATING_PAIRS };
            pairs.extend(all.iter().cycle().take(count));
        }
    }
    pairs
}
