//! Which games of two players are pairs: one opening, played once from each seat.
//!
//! fastchess gives a pair one round, and writes games as they end. cutechess writes them as they
//! began, and a round is as many games as its `-games`: a pair, the whole match, or by default one.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::score::Counts;

/// Texts are only compared, so a game keeps their hashes.
pub(super) fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

/// What a game has in common with the other of its pair. A text is empty if it is not told.
#[derive(Clone, Copy, Default)]
pub(super) struct Tags<'a> {
    pub(super) round: &'a str,
    pub(super) opening: &'a str,
    /// Its id or date, where the other player may list it too.
    pub(super) mark: Option<&'a str>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    round: Option<u32>,
    opening: Option<u64>,
}

impl Key {
    fn of(tags: Tags) -> Self {
        let told = |text: &&str| !matches!(*text, "" | "?" | "-");
        // `3.1` and `3.2` are games of round 3.
        let round = tags.round.split_once('.').map_or(tags.round, |(round, _)| round);
        let number = |round: &str| round.parse().unwrap_or_else(|_| hash(round) as u32);
        Self {
            round: Some(round).filter(told).map(number),
            opening: Some(tags.opening).filter(told).map(hash),
        }
    }

    /// The key where each game has a round of its own. Only an opening then shows a pair.
    fn of_two_rounds(self) -> Option<Self> {
        self.opening.map(|_| Self { round: self.round.map(|round| round.div_ceil(2)), ..self })
    }
}

pub(super) struct Game {
    /// The index of its file.
    pub(super) file: u32,
    pub(super) line: usize,
    /// The hash of the name in the first seat.
    pub(super) first: u64,
    /// The first seat's; `None` if it is not one finished game.
    pub(super) half_points: Option<u8>,
    key: Key,
}

/// The games as they are listed. Unfinished ones are kept, so that no other takes their place.
#[derive(Default)]
pub(super) struct Sequence {
    pub(super) games: Vec<Game>,
    /// The index of the file that is being read.
    pub(super) file: u32,
    /// Whether some result can be in no pair: a total, a part of a win, or a game without tags.
    pub(super) has_loose_results: bool,
}

impl Sequence {
    pub(super) fn add(&mut self, line: usize, first: &str, tags: Tags, counts: Option<Counts>) {
        let key = Key::of(tags);
        let half_points = counts.and_then(Counts::half_points);
        let is_loose = half_points.is_none() || key == Key::default();
        self.has_loose_results |= is_loose && counts.is_some_and(|counts| counts.games() > 0.0);
        self.games.push(Game { file: self.file, line, first: hash(first), half_points, key });
    }

    /// For each game, the index of the other in its pair.
    pub(super) fn partners(&self) -> Vec<Option<usize>> {
        let mut partners = vec![None; self.games.len()];
        self.pair_by(Some, &mut partners);
        self.pair_by(Key::of_two_rounds, &mut partners);
        partners
    }

    /// Pairs the games that have no partner yet, and to which `key_of` gives the same key.
    fn pair_by(&self, key_of: impl Fn(Key) -> Option<Key>, partners: &mut [Option<usize>]) {
        let key = |index: usize| key_of(self.games[index].key);
        let is_open = |&index: &usize| partners[index].is_none() && key(index).is_some();
        let mut open: Vec<usize> = (0..self.games.len()).filter(is_open).collect();
        open.sort_by_key(|&index| key(index));
        for alike in open.chunk_by(|&one, &other| key(one) == key(other)) {
            self.pair_nearest(alike, partners);
        }
    }

    /// Pairs games of opposite seats among some that are `alike`. There are more than two if rounds
    /// are long or a test was restarted, which may also have left a game without a partner.
    fn pair_nearest(&self, alike: &[usize], partners: &mut [Option<usize>]) {
        let seat = |index: usize| self.games[index].first;
        let gap = |earlier: usize, later: usize| {
            (self.games[later].file - self.games[earlier].file, later - earlier)
        };
        let sign = |index: usize| if seat(index) == seat(alike[0]) { 1 } else { -1 };
        // Of games in the seats of the first, over those in the other seats.
        let mut surplus: i64 = alike.iter().map(|&index| sign(index)).sum();
        let mut waiting: Vec<usize> = Vec::new();
        for (place, &game) in alike.iter().enumerate() {
            let Some(earlier) = waiting.pop_if(|earlier| seat(*earlier) != seat(game)) else {
                waiting.push(game);
                continue;
            };
            let is_nearer =
                |&next: &usize| seat(next) != seat(game) && gap(game, next) < gap(earlier, game);
            if surplus * sign(earlier) > 0 && alike.get(place + 1).is_some_and(is_nearer) {
                surplus -= sign(earlier);
                waiting.push(game);
            } else {
                partners[earlier] = Some(game);
                partners[game] = Some(earlier);
            }
        }
    }
}
