//! From a cross-table to the list of its players, the highest rated first.

use m2ical_montecarlo::Crosstable;
use m2ical_results::Rated;
use m2ical_results::answers::{RateAnswer, RatedPlayer, Versus};
use m2ical_results::parts::RatedParts;

/// Of the `table` of players with these `names`. `alpha` bounds the chance of a false cycle.
pub(super) fn of(names: &[String], table: &Crosstable, alpha: f64) -> RateAnswer {
    let mut answer = RateAnswer::default();
    answer.players = players(names, table);
    answer.games = answer.players.iter().map(|player| player.games).sum::<u64>() / 2;
    answer.first_seat = table.first_seat();
    answer.alpha = alpha;

    let named = |cycle: &Vec<usize>| cycle.iter().map(|&row| names[row].clone()).collect();
    answer.cycles = table.cycles(alpha).iter().map(named).collect();
    if !answer.cycles.is_empty() {
        answer.sure_triples = table.sure_triples(alpha);
    }
    let unmet_by = |one| (0..one).filter(|&other| table.games(one, other) == 0.0).count();
    answer.unmet_pairs = (0..names.len()).map(unmet_by).sum();
    answer
}

fn players(names: &[String], table: &Crosstable) -> Vec<RatedPlayer> {
    let scores = table.scores();
    let ratings = table.ratings();
    let nash = table.nash_averages();
    let mut ranked: Vec<usize> = (0..names.len()).collect();
    // Ratings that differ only by rounding keep the order of the names.
    ranked.sort_by_key(|&row| (-1e6 * ratings[row].elo).round() as i64);

    let player = |&row: &usize| {
        let games_against = (0..names.len()).map(|other| table.games(row, other));
        let games: f64 = games_against.clone().sum();
        let points: f64 = games_against.zip(&scores[row]).map(|(games, score)| games * score).sum();
        let versus = |&other: &usize| Versus {
            games: table.games(row, other).round() as u64,
            score: scores[row][other],
        };
        let mut player = RatedPlayer::from(Rated::from(RatedParts {
            name: names[row].clone(),
            elo: ratings[row].elo,
            interval: ratings[row].interval,
            nash_weight: Some(nash[row].weight),
            nash_average: Some(nash[row].elo),
        }));
        player.games = games.round() as u64;
        player.score = points / games;
        player.versus = ranked.iter().map(versus).collect();
        player
    };
    ranked.iter().map(player).collect()
}
