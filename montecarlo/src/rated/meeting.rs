//! The games that were played.

use std::ops::Range;

use crate::Outcome;

/// How a meeting ended for one side. For a seat-swapped pair it is 3 × the points as first, plus
/// those as second. The codes after those are for a single game: as first, and then as second.
pub(super) type Ending = u8;
pub(super) const ENDINGS: usize = 15;
/// The endings of each kind of meeting.
pub(super) const PAIR: Range<Ending> = 0..9;
pub(super) const AS_FIRST: Range<Ending> = 9..12;
pub(super) const AS_SECOND: Range<Ending> = 12..15;

pub(super) fn of_pair([as_first, as_second]: [Outcome; 2]) -> Ending {
    3 * as_first as u8 + as_second as u8
}

/// All the endings that a meeting with this `ending` could have had.
pub(super) fn kind(ending: Ending) -> Range<Ending> {
    [PAIR, AS_FIRST].into_iter().find(|kind| kind.contains(&ending)).unwrap_or(AS_SECOND)
}

/// The same meeting for the other side, whose game as first is this side's game as second.
pub(super) fn reversed(ending: Ending) -> Ending {
    match PAIR.contains(&ending) {
        true => 3 * (2 - ending % 3) + (2 - ending / 3),
        false => AS_FIRST.start + AS_SECOND.end - 1 - ending,
    }
}

pub(super) fn games(ending: Ending) -> u8 {
    if PAIR.contains(&ending) { 2 } else { 1 }
}

/// The points in each of a meeting's games: 0, 1 or 2.
pub(super) fn points(ending: Ending) -> impl Iterator<Item = u8> {
    PAIR.contains(&ending).then_some(ending / 3).into_iter().chain([ending % 3])
}

/// The sum of the games' scores.
pub(super) fn score(ending: Ending) -> f64 {
    f64::from(points(ending).sum::<u8>()) / 2.0
}

/// The score as first less that as second; 0 for a single game.
pub(super) fn seat_gap(ending: Ending) -> f64 {
    if PAIR.contains(&ending) { (f64::from(ending / 3) - f64::from(ending % 3)) / 2.0 } else { 0.0 }
}

/// A pair of games, or a single one, between two candidates, by their numbers.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub(super) one: u32,
    pub(super) other: u32,
    /// For `one`.
    pub(super) ending: Ending,
}

/// A block has this many candidates on each side, and each meets all those of the other side. That
/// makes cycles of four, which show whether one rating decides a game.
pub(super) const SIDE: usize = 3;
pub(super) const BLOCK: usize = SIDE * SIDE;

/// All the games so far.
#[derive(Default)]
pub(super) struct Record {
    pub(super) candidates: usize,
    /// Whole blocks, each row by row.
    pub(super) meetings: Vec<Meeting>,
    /// Meetings that were played again on other dice: the index of each, and its new ending.
    pub(super) replays: Vec<(usize, Ending)>,
    /// Whether a replay is always the same. Those that showed it are not kept, but their games count.
    pub(super) is_deterministic: bool,
    pub(super) repeated_games: u64,
}

impl Record {
    pub(super) fn games(&self) -> u64 {
        let kept: u64 = self.all().map(|meeting| u64::from(games(meeting.ending))).sum();
        kept + self.repeated_games
    }

    /// The meetings, and then the replays.
    pub(super) fn all(&self) -> impl Iterator<Item = Meeting> + Clone {
        let replayed =
            |&(index, ending): &(usize, Ending)| Meeting { ending, ..self.meetings[index] };
        self.meetings.iter().copied().chain(self.replays.iter().map(replayed))
    }

    pub(super) fn has_draws(&self) -> bool {
        self.all().any(|meeting| points(meeting.ending).any(|points| points == 1))
    }
}

/// The standard deviation of the prior of a rough rating, in log odds.
const ROUGH_SPREAD: f64 = 1.5;
const ROUGH_STEPS: usize = 12;
/// Each step moves all the ratings at once, and a whole step would make opponents overshoot.
const DAMPING: f64 = 0.7;

/// Bradley-Terry ratings of the candidates from `first` on, who have met only each other in these
/// `meetings`. They only choose who plays on, and where the fit starts.
pub(super) fn rough_ratings(first: usize, count: usize, meetings: &[Meeting]) -> Vec<f64> {
    let prior = 1.0 / (ROUGH_SPREAD * ROUGH_SPREAD);
    let mut ratings = vec![0.0; count];
    for _ in 0..ROUGH_STEPS {
        let mut gradient: Vec<f64> = ratings.iter().map(|rating| -prior * rating).collect();
        let mut information = vec![prior; count];
        for meeting in meetings {
            let one = meeting.one as usize - first;
            let other = meeting.other as usize - first;
            let expected = 1.0 / (1.0 + libm::exp(ratings[other] - ratings[one]));
            let games = f64::from(games(meeting.ending));
            let surplus = score(meeting.ending) - games * expected;
            gradient[one] += surplus;
            gradient[other] -= surplus;
            information[one] += games * expected * (1.0 - expected);
            information[other] += games * expected * (1.0 - expected);
        }
        for ((rating, gradient), information) in ratings.iter_mut().zip(gradient).zip(information) {
            *rating += DAMPING * gradient / information;
        }
    }
    ratings
}
