use serde::{Deserialize, Serialize};

use crate::Seed;

/// How a duel ended for one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// That side lost.
    Loss,
    /// Nobody won.
    Draw,
    /// That side won.
    Win,
}

impl Outcome {
    pub(crate) const ALL: [Self; 3] = [Self::Loss, Self::Draw, Self::Win];

    /// The same ending, for the other side.
    pub fn reversed(self) -> Self {
        Self::ALL[2 - self as usize]
    }

    /// 0, 1 or 2: the score in halves.
    pub fn points(self) -> u32 {
        self as u32
    }
}

/// The first seat's candidate, the second's, and the seed of their duel.
pub type Duel<'a, C> = (&'a C, &'a C, Seed);

/// A problem, as far as the method knows it. Every answer must depend on the arguments alone.
pub trait Arena: Send + Sync {
    /// A player, or any other solution.
    type Candidate: Clone + Send + Sync;

    /// A random candidate.
    fn draw(&self, seed: Seed) -> Self::Candidate;

    /// How a duel ends for `first`. The two games of a seat-swapped pair get the same seed.
    fn duel(&self, first: &Self::Candidate, second: &Self::Candidate, seed: Seed) -> Outcome;

    /// Whether a duel ignores its seed, so that playing it again says nothing new.
    fn deterministic(&self) -> bool {
        false
    }

    /// Many draws at once, for an arena that gains by it.
    fn draws(&self, seeds: &[Seed]) -> Vec<Self::Candidate> {
        seeds.iter().map(|&seed| self.draw(seed)).collect()
    }

    /// Many duels at once, for an arena that gains by it.
    fn duels(&self, duels: &[Duel<Self::Candidate>]) -> Vec<Outcome> {
        duels.iter().map(|&(first, second, seed)| self.duel(first, second, seed)).collect()
    }

    /// The most candidates worth asking for at once. Larger batches save round trips to a remote
    /// arena; smaller ones stay in the cache.
    fn batch(&self) -> usize {
        1
    }

    /// How many duels one call of [`duels`](Self::duels) may play side by side. Above 1, a match
    /// asks for all the games that it is sure to need at once.
    #[doc(hidden)]
    fn parallel_duels(&self) -> usize {
        1
    }

    /// The score of `candidate` in a seat-swapped pair against each of this many random
    /// `opponents`. A draw counts half.
    fn strength(&self, candidate: &Self::Candidate, opponents: usize, seed: Seed) -> f64 {
        let seeds: Vec<Seed> = (0..opponents as u64).map(|index| seed.at(index)).collect();
        let batches = seeds.chunks(self.batch().max(1)).map(|seeds| {
            let drawn = self.draws(seeds);
            let pairs =
                drawn.iter().zip(seeds).map(|(opponent, seed)| (candidate, opponent, seed.at(0)));
            play_pairs(self, pairs)
                .iter()
                .flatten()
                .map(|outcome| u64::from(outcome.points()))
                .sum::<u64>()
        });
        // Two games against each opponent, and two points for a win.
        batches.sum::<u64>() as f64 / (4 * opponents) as f64
    }
}

/// Plays each duel from both seats; gives the outcomes for its first candidate, as first and as second.
pub(crate) fn play_pairs<'a, A: Arena + ?Sized>(
    arena: &A,
    pairs: impl Iterator<Item = Duel<'a, A::Candidate>>,
) -> Vec<[Outcome; 2]>
where
    A::Candidate: 'a,
{
    let duels: Vec<_> =
        pairs.flat_map(|(one, other, seed)| [(one, other, seed), (other, one, seed)]).collect();
    arena.duels(&duels).chunks_exact(2).map(|pair| [pair[0], pair[1].reversed()]).collect()
}

/// One measurement of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// What was measured.
    pub value: f64,
    /// Its standard error; 0 if it is exact.
    pub error: f64,
    /// The games that it took.
    pub games: u64,
}

impl Reading {
    /// A value that took no games.
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0, games: 0 }
    }

    /// A share of `games`, with the error that it has if they are independent.
    pub fn share(value: f64, games: u64) -> Self {
        Self { value, error: (value * (1.0 - value) / games as f64).sqrt(), games }
    }
}

/// A way of measuring candidates.
pub trait Gauge<C>: Send + Sync {
    /// Measures `candidate`.
    fn read(&self, candidate: &C, seed: Seed) -> Reading;
}

impl<C, F: Fn(&C, Seed) -> Reading + Send + Sync> Gauge<C> for F {
    fn read(&self, candidate: &C, seed: Seed) -> Reading {
        self(candidate, seed)
    }
}

/// Measures [`Arena::strength`].
#[derive(Debug)]
pub struct RandomPanel<'a, A: ?Sized> {
    arena: &'a A,
    opponents: usize,
}

impl<'a, A: ?Sized> RandomPanel<'a, A> {
    /// Plays this many `opponents` (M_opp, at least 1), fresh for each reading.
    pub fn new(arena: &'a A, opponents: usize) -> Self {
        Self { arena, opponents: opponents.max(1) }
    }
}

impl<A: Arena + ?Sized> Gauge<A::Candidate> for RandomPanel<'_, A> {
    fn read(&self, candidate: &A::Candidate, seed: Seed) -> Reading {
        Reading::share(
            self.arena.strength(candidate, self.opponents, seed),
            2 * self.opponents as u64,
        )
    }
}
