//! The games that were played.

use crate::Outcome;

/// How a seat-swapped pair ended for one side: 3 × its outcome as first, plus that as second.
pub(super) type Ending = u8;
pub(super) const ENDINGS: usize = 9;

pub(super) fn ending([as_first, as_second]: [Outcome; 2]) -> Ending {
    3 * as_first as u8 + as_second as u8
}

/// The same pair for the other side, whose game as first is this side's game as second.
pub(super) fn reversed(ending: Ending) -> Ending {
    3 * (2 - ending % 3) + (2 - ending / 3)
}

/// The score as first, and as second.
pub(super) fn scores(ending: Ending) -> [f64; 2] {
    [ending / 3, ending % 3].map(|points| f64::from(points) / 2.0)
}

/// A pair of games between two candidates, by their numbers.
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
}

impl Record {
    pub(super) fn games(&self) -> u64 {
        2 * (self.meetings.len() + self.replays.len()) as u64
    }

    /// The meetings, and then the replays.
    pub(super) fn all(&self) -> impl Iterator<Item = Meeting> + Clone {
        let replayed =
            |&(index, ending): &(usize, Ending)| Meeting { ending, ..self.meetings[index] };
        self.meetings.iter().copied().chain(self.replays.iter().map(replayed))
    }

    pub(super) fn has_draws(&self) -> bool {
        self.all().any(|meeting| scores(meeting.ending).contains(&0.5))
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
            let surplus = scores(meeting.ending).iter().sum::<f64>() - 2.0 * expected;
            gradient[one] += surplus;
            gradient[other] -= surplus;
            information[one] += 2.0 * expected * (1.0 - expected);
            information[other] += 2.0 * expected * (1.0 - expected);
        }
        for ((rating, gradient), information) in ratings.iter_mut().zip(gradient).zip(information) {
            *rating += DAMPING * gradient / information;
        }
    }
    ratings
}
