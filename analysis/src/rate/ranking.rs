//! From a cross-table to the list of its players, the highest rated first.

use m2ical_montecarlo::Crosstable;
use m2ical_results::Rated;
use m2ical_results::answers::{RateAnswer, RatedPlayer, Versus};
use m2ical_results::parts::RatedParts;

/// A player with this many games is not provisional, unless more are asked for.
const USUAL_MIN_GAMES: u64 = 10;

pub(super) struct Ranking<'a> {
    pub(super) names: &'a [String],
    pub(super) table: &'a Crosstable,
    /// The row of the player to rate 0.
    pub(super) anchor: Option<usize>,
    pub(super) min_games: Option<u64>,
}

impl Ranking<'_> {
    /// `alpha` bounds the chance of a false cycle.
    pub(super) fn answer(&self, alpha: f64) -> RateAnswer {
        let Self { names, table, .. } = *self;
        let games_of = |row| self.games_against(row).sum::<f64>().round() as u64;
        let games: Vec<u64> = (0..names.len()).map(games_of).collect();

        let mut answer = RateAnswer::default();
        answer.anchor = self.anchor.map(|row| names[row].clone());
        answer.min_games = self.min_games.unwrap_or_else(|| usual_min_games(&games));
        answer.players = self.players(&games, answer.min_games);
        answer.games = games.iter().sum::<u64>() / 2;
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

    fn games_against(&self, row: usize) -> impl Iterator<Item = f64> {
        (0..self.names.len()).map(move |other| self.table.games(row, other))
    }

    /// Of players with so many `games` each.
    fn players(&self, games: &[u64], min_games: u64) -> Vec<RatedPlayer> {
        let Self { names, table, .. } = *self;
        let is_provisional = |row: usize| games[row] < min_games;
        let mut ranked: Vec<usize> = (0..names.len()).collect();
        let mut field = ranked.clone();
        if !ranked.iter().all(|&row| is_provisional(row)) {
            field.retain(|&row| !is_provisional(row));
        }
        let scores = table.scores();
        let nash = table.nash_averages_among(&field);
        let ratings = table.ratings_relative_to(&self.anchor.map_or(field, |row| vec![row]));
        // Ratings that differ only by rounding keep the order of the names.
        ranked.sort_by_key(|&row| (is_provisional(row), (-1e6 * ratings[row].elo).round() as i64));

        let player = |(place, &row): (usize, &usize)| {
            let results = self.games_against(row).zip(&scores[row]);
            let points: f64 = results.map(|(games, score)| games * score).sum();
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
            player.games = games[row];
            player.score = points / self.games_against(row).sum::<f64>();
            player.provisional = is_provisional(row);
            player.lead = ranked.get(place + 1).map(|&next| table.lead(row, next));
            player.versus = ranked.iter().map(versus).collect();
            player
        };
        ranked.iter().enumerate().map(player).collect()
    }
}

/// Where nearly everyone has few `games`, as in one round robin, few are not too few. The most active
/// player is passed over, since in a gauntlet it has as many as all the others.
fn usual_min_games(games: &[u64]) -> u64 {
    let mut sorted = games.to_vec();
    sorted.sort_unstable();
    let second_most = sorted.iter().rev().nth(1).copied().unwrap_or(0);
    USUAL_MIN_GAMES.min(second_most.div_ceil(2))
}
