//! Anyone's results, rated: in words, as a table, and as a report.

use m2ical_montecarlo::{Crosstable, Rating};
use m2ical_results::Rated;
use m2ical_results::parts::RatedParts;

use crate::answer::Answer;
use crate::chart::{Estimate, intervals};
use crate::crosstable;
use crate::page::{File, Page};
use crate::standings::{
    NASH_REMARK, circle, elo, elo_range, first_seat_line, highest, nash_cells,
    shortest_cycle_lines, sure_cycle_count,
};
use crate::words::{count, plural};

/// The plot shows no more ratings than these.
const MOST_PLOTTED: usize = 40;

/// A player, and what it played.
pub struct RatedPlayer {
    /// Its name, rating and Nash average.
    pub rated: Rated,
    /// Against everyone.
    pub games: u64,
    /// Its mean score in them.
    pub score: f64,
    /// Its row in the cross-table.
    row: usize,
}

/// What the `rate` command found.
pub struct Ratings<'a> {
    table: &'a Crosstable,
    alpha: f64,
    /// The highest rated first.
    pub players: Vec<RatedPlayer>,
    /// The first seat's advantage, if it can be told.
    pub first_seat: Option<Rating>,
    /// A shortest cycle beyond doubt through each player that is on one; each beats the next.
    pub cycles: Vec<Vec<String>>,
    /// The triples that beat each other in a circle beyond doubt.
    pub sure_triples: usize,
    /// Reasons for doubt.
    pub warnings: Vec<String>,
}

impl<'a> Ratings<'a> {
    /// The titles of the [`rows`](Self::rows).
    pub const HEADER: [&'static str; 8] =
        ["rank", "player", "Elo", "95% interval", "games", "score", "Nash weight", "Nash average"];

    /// Of the `table` of players with these `names`. `alpha` bounds the chance of a false cycle.
    pub fn new(names: &[String], table: &'a Crosstable, alpha: f64) -> Self {
        let scores = table.scores();
        let ratings = table.ratings();
        let nash = table.nash_averages();
        let player = |row: usize| {
            let games_against = (0..names.len()).map(|other| table.games(row, other));
            let games: f64 = games_against.clone().sum();
            let points: f64 =
                games_against.zip(&scores[row]).map(|(games, score)| games * score).sum();
            let rated = Rated::from(RatedParts {
                name: names[row].clone(),
                elo: ratings[row].elo,
                interval: ratings[row].interval,
                nash_weight: Some(nash[row].weight),
                nash_average: Some(nash[row].elo),
            });
            RatedPlayer { rated, games: games.round() as u64, score: points / games, row }
        };
        let mut players: Vec<RatedPlayer> = (0..names.len()).map(player).collect();
        // Ratings that differ only by rounding keep the order of the names.
        players.sort_by_key(|player| (-1e6 * player.rated.elo).round() as i64);
        let named = |cycle: &Vec<usize>| cycle.iter().map(|&row| names[row].clone()).collect();
        let cycles: Vec<Vec<String>> = table.cycles(alpha).iter().map(named).collect();
        Self {
            table,
            alpha,
            players,
            first_seat: table.first_seat(),
            sure_triples: if cycles.is_empty() { 0 } else { table.sure_triples(alpha) },
            cycles,
            warnings: Vec::new(),
        }
    }

    /// All the games.
    pub fn games(&self) -> u64 {
        self.players.iter().map(|player| player.games).sum::<u64>() / 2
    }

    /// The leader, the first seat and the cycles, in words.
    pub fn answer(&self) -> Answer {
        let ranked: Vec<&Rated> = self.players.iter().map(|player| &player.rated).collect();
        let sentence = format!(
            "Among {} in {}, {}, with {} beyond doubt.",
            plural(ranked.len(), "player"),
            plural(self.games() as usize, "game"),
            highest(&ranked),
            sure_cycle_count(Some(self.sure_triples), self.cycles.len())
        );
        let mut details = Vec::from_iter(self.first_seat.map(first_seat_line));
        details.extend(self.unmet_line());
        let first_listed = details.len();
        details.extend(shortest_cycle_lines(self.cycle_texts()));
        let tabulated = first_listed..details.len();
        Answer { sentence, tabulated, details, warnings: self.warnings.clone() }
    }

    fn unmet_line(&self) -> Option<String> {
        let players = self.players.len();
        let unmet_by = |one| (0..one).filter(|&other| self.table.games(one, other) == 0.0).count();
        let unmet: usize = (0..players).map(unmet_by).sum();
        (unmet > 0).then(|| {
            format!(
                "{} of the {} pairs never met; for those, Nash averaging goes by the ratings.",
                count(unmet as u64),
                count((players * (players - 1) / 2) as u64)
            )
        })
    }

    fn cycle_texts(&self) -> Vec<String> {
        self.cycles.iter().map(|cycle| circle(cycle.iter().map(String::as_str))).collect()
    }

    /// A row for each player.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let row = |(RatedPlayer { rated, games, score, .. }, rank): (&RatedPlayer, usize)| {
            let mut cells = vec![
                rank.to_string(),
                rated.name.clone(),
                elo(rated.elo),
                elo_range(rated.interval),
                count(*games),
                format!("{score:.3}"),
            ];
            cells.extend(nash_cells(rated));
            cells
        };
        self.players.iter().zip(1..).map(row).collect()
    }

    /// The report: `report.html`, and each plot as SVG.
    pub fn draw(&self) -> Vec<File> {
        let mut page = Page::default();
        page.heading("Ratings");
        self.plot_ratings(&mut page);
        page.table(&Self::HEADER, &self.rows());
        page.remark(NASH_REMARK);

        page.heading("Cross-table");
        let scores = self.table.scores();
        let names: Vec<&str> = self.players.iter().map(|player| &player.rated.name[..]).collect();
        let result = |one: usize, other: usize| {
            let row = self.players[one].row;
            let column = self.players[other].row;
            let games = self.table.games(row, column).round() as u64;
            (games > 0).then(|| crosstable::Cell { score: scores[row][column], games: Some(games) })
        };
        crosstable::plot(&mut page, names.len(), result);
        page.remark("Each player's score against the opponent of each rank, and their games.");
        crosstable::tabulate(&mut page, &names, result);

        page.heading("Cycles");
        page.remark(&format!(
            "A cycle is beyond doubt if each of its wins passes a sign test with Holm's correction at \
             α = {}. {}",
            self.alpha,
            match self.cycles.is_empty() {
                true => "There is none.",
                false => "A shortest one is listed through each player that is on any.",
            }
        ));
        let cycles: Vec<Vec<String>> =
            self.cycle_texts().into_iter().map(|text| vec![text]).collect();
        if !cycles.is_empty() {
            page.table(&["cycle"], &cycles);
        }
        page.finish("Ratings", &self.answer())
    }

    fn plot_ratings(&self, page: &mut Page) {
        let estimate = |RatedPlayer { rated, .. }: &RatedPlayer| Estimate {
            name: rated.name.clone(),
            value: rated.elo,
            interval: rated.interval,
        };
        let estimates: Vec<Estimate> =
            self.players.iter().take(MOST_PLOTTED).map(estimate).collect();
        let which = match self.players.len() > MOST_PLOTTED {
            true => format!("The {MOST_PLOTTED} highest "),
            false => String::new(),
        };
        let caption =
            format!("{which}Bradley-Terry ratings, with 95% intervals. The field's mean is 0.");
        page.plot("ratings", intervals("rating in Elo", &estimates), &caption);
    }
}
