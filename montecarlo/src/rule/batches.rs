//! Deciding a match from batches of games, each of as many as it is sure to need.
//!
//! The verdict and the count of games are those of [`Rule::decide`].

use super::count::Count;
use super::{Rule, Sprt, Stage};
use crate::Outcome;

/// It bounds the memory of a batch, and is ample for any machine's threads.
const MOST_GAMES: u32 = 1024;

/// One game of a match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Game {
    pub(super) round: u32,
    /// Whether the challenger has the first seat.
    pub(super) as_first: bool,
}

/// Gives the challenger's outcome in each game.
type Play<'a> = dyn FnMut(&[Game]) -> Vec<Outcome> + 'a;

impl Rule {
    /// Whether the challenger succeeded, and the games played.
    pub(super) fn decide_in_batches(&self, play: &mut Play) -> (bool, u32) {
        let mut played = 0;
        for stage in self.stages() {
            let (passed, games) = match stage {
                Stage::Always => (true, 0),
                Stage::Count(count) => decide_count(&count, played, play),
                Stage::Sequential(test) => decide_test(&test, played, play),
            };
            played += games;
            if !passed {
                return (false, played);
            }
        }
        (true, played)
    }
}

fn decide_count(count: &Count, first_round: u32, play: &mut Play) -> (bool, u32) {
    let mut order =
        count.order().map(|(round, as_first)| Game { round: first_round + round, as_first });
    let mut points = 0;
    let mut played = 0;
    while played < count.games() {
        let missing = 2 * count.wins - points;
        let wins_to_pass = missing.div_ceil(2);
        let losses_to_fail = (2 * (count.games() - played) - missing) / 2 + 1;
        let sure = wins_to_pass.min(losses_to_fail).min(MOST_GAMES);
        for outcome in play(&Vec::from_iter(order.by_ref().take(sure as usize))) {
            points += count.points(outcome);
            played += 1;
            if let Some(passed) = count.verdict(points, played) {
                return (passed, played);
            }
        }
    }
    (false, played)
}

fn decide_test(test: &Sprt, first_round: u32, play: &mut Play) -> (bool, u32) {
    let judge = test.judge();
    let most_pairs = test.most_games() / 2;
    let mut counts = [0.0; 5];
    let mut pairs = 0;
    while pairs < most_pairs {
        let sure = sure_pairs(&judge, counts).min(most_pairs - pairs);
        let rounds = first_round + pairs..first_round + pairs + sure;
        let games = rounds.flat_map(|round| [true, false].map(|as_first| Game { round, as_first }));
        for pair in play(&Vec::from_iter(games)).chunks_exact(2) {
            counts[(pair[0].points() + pair[1].points()) as usize] += 1.0;
            pairs += 1;
            if let Some(passed) = judge(counts) {
                return (passed, 2 * pairs);
            }
        }
    }
    (false, 2 * pairs)
}

/// The pairs that a test will need after these `counts`, to within a factor of 2, if streaks of one
/// kind of pair are its quickest ends. Were a mixture quicker, the surplus would not be counted.
fn sure_pairs(judge: &impl Fn([f64; 5]) -> Option<bool>, counts: [f64; 5]) -> u32 {
    let survives = |streak: u32| {
        (0..counts.len()).all(|kind| {
            let mut later = counts;
            later[kind] += f64::from(streak);
            judge(later).is_none()
        })
    };
    let mut sure = 1;
    while 4 * sure <= MOST_GAMES && survives(2 * sure - 1) {
        sure *= 2;
    }
    sure
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seed;

    #[test]
    fn batches_hold_the_very_games_of_a_match_played_in_turn() {
        let rules = [
            "always",
            "3/4",
            "2/3+0",
            "5/2+7",
            "220/400",
            "sprt(0,50)",
            "nsprt(0,40,max=60)",
            "6/10 then sprt(0,30)",
            "sprt(0,80) then 11/20",
        ];
        for (text, number) in rules.iter().flat_map(|text| (0..40).map(move |n| (text, n))) {
            let rule = text.parse::<Rule>().unwrap().with_half_draws(number % 2 == 1);
            let outcome = |game: &Game| {
                let seed = Seed::new(number).at(game.round.into()).at(game.as_first.into());
                Outcome::ALL[seed.stream().below(3 + number as usize % 3).min(2)]
            };
            let mut in_turn = Vec::new();
            let expected = rule.decide(|round, as_first| {
                in_turn.push(Game { round, as_first });
                outcome(&Game { round, as_first })
            });
            let mut batches = Vec::new();
            let verdict = rule.decide_in_batches(&mut |games| {
                batches.push(games.to_vec());
                games.iter().map(outcome).collect()
            });
            assert_eq!(verdict, expected, "{text}, {number}");
            assert_eq!(batches.concat(), in_turn, "{text}, {number}");
            if *text == "220/400" {
                assert_eq!(batches[0].len(), 181);
            }
        }
    }
}
