//! The odds of a count of wins, by dynamic programming over the rounds.

use std::ops::Range;

use super::count::Count;
use super::long_count::LongCount;
use super::pair::{Effort, Ending, Prospect};

/// Up to here every state and ending is summed, in a fixed order: stored forecasts have the last
/// bits of those sums.
pub(super) const SHORT_GAMES: u32 = 100;
/// Up to here the normal approximation is never used.
const EXACT_GAMES: u32 = 1000;
/// In a longer match, a total of points that is less likely is dropped.
const NEGLIGIBLE: f64 = 1e-14;

pub(super) fn prospect(count: &Count, endings: &[Ending], effort: Effort) -> Prospect {
    let exact_games = if effort == Effort::Full { EXACT_GAMES } else { SHORT_GAMES };
    if count.games() > exact_games {
        let long = LongCount::new(count, endings);
        if effort == Effort::Rough || long.is_better_approximated() {
            return long.prospect();
        }
    }
    let mut sum = Sum {
        count,
        endings,
        takes_shortcuts: count.games() > SHORT_GAMES || effort == Effort::Rough,
        least_points: 0,
        open: vec![1.0],
        ended: Prospect::default(),
    };
    for round in 0..count.as_first.max(count.as_second) {
        if sum.open.is_empty() {
            break;
        }
        sum.play(round);
    }
    sum.ended
}

struct Sum<'a> {
    count: &'a Count,
    endings: &'a [Ending],
    takes_shortcuts: bool,
    /// The total that `open` starts at.
    least_points: u32,
    /// The chance of each total of points among the matches still undecided.
    open: Vec<f64>,
    ended: Prospect,
}

impl Sum<'_> {
    fn play(&mut self, round: u32) {
        // A round adds at most 4 points.
        let mut next = vec![0.0; self.open.len() + 4];
        let safe = if self.takes_shortcuts { self.safe_states(round) } else { 0..0 };
        for state in (0..safe.start).chain(safe.end..self.open.len()) {
            if self.open[state] > 0.0 {
                self.play_from(state, round, &mut next);
            }
        }
        let gains = self.count.gains(self.endings, round);
        for (gain, &chance) in gains.iter().enumerate().filter(|(_, chance)| **chance > 0.0) {
            for (to, from) in next[safe.start + gain..].iter_mut().zip(&self.open[safe.clone()]) {
                *to += from * chance;
            }
        }
        if self.takes_shortcuts {
            let matters = |&chance: &f64| chance > NEGLIGIBLE;
            next.truncate(next.iter().rposition(matters).map_or(0, |last| last + 1));
            let dropped = next.iter().position(matters).unwrap_or(0);
            next.drain(..dropped);
            self.least_points += dropped as u32;
        }
        self.open = next;
    }

    /// The states that this round cannot bring to a verdict.
    fn safe_states(&self, round: u32) -> Range<usize> {
        let target = 2 * self.count.wins;
        let games_left = self.count.games() - self.count.played_before(round + 1);
        let state_of =
            |points: u32| (points.saturating_sub(self.least_points) as usize).min(self.open.len());
        let start = state_of(target.saturating_sub(2 * games_left));
        start..state_of(target.saturating_sub(4)).max(start)
    }

    /// Follows each ending of the round game by game, since the first game may decide the match.
    fn play_from(&mut self, state: usize, round: u32, next: &mut [f64]) {
        let count = self.count;
        for ending in self.endings {
            let mut points = self.least_points + state as u32;
            let mut played = count.played_before(round);
            let verdict = count.outcomes(ending, round).find_map(|outcome| {
                points += count.points(outcome);
                played += 1;
                count.verdict(points, played)
            });
            let chance = self.open[state] * ending.chance;
            match verdict {
                Some(succeeded) => self.ended.add(chance, succeeded, points, played),
                None => next[(points - self.least_points) as usize] += chance,
            }
        }
    }
}
