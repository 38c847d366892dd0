//! The `rate` command, which rates players by anyone's results.

use std::path::PathBuf;

use m2ical_analysis::Spelling;
use m2ical_files::parse_count;
use m2ical_report::{Text, check_folder, draw_ratings};

use crate::results::write_report;
use crate::session::{Done, Session};

#[derive(clap::Args)]
pub(crate) struct ResultColumns {
    /// The results' column of the player in the first seat
    #[arg(long, value_name = "COL")]
    pub(crate) first: Option<String>,
    /// Their column of the other player
    #[arg(long, value_name = "COL")]
    pub(crate) second: Option<String>,
    /// Their column of the result, or those of each side's points
    #[arg(long, value_name = "COL[,COL]")]
    pub(crate) score: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Rate {
    /// PGN, PDN, SGF, a cross-table, or a table with columns such as first, second and score; they
    /// may be gzipped, and - is standard input
    #[arg(required = true)]
    results: Vec<PathBuf>,
    #[command(flatten)]
    columns: ResultColumns,
    /// In a cross-table of shares, the games that each two players played
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_count)]
    games_per_pair: Option<u64>,
    /// The order of the two players means nothing, so fit no advantage for the first
    #[arg(long)]
    no_seats: bool,
    /// If the players form groups that never met, rate the largest
    #[arg(long)]
    largest_group: bool,
    /// The player to rate 0 [default: the mean of those who are not provisional]
    #[arg(long, value_name = "NAME")]
    anchor: Option<String>,
    /// List a player with fewer games last, as provisional [default: 10, or less if nearly all have few]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse_count)]
    min_games: Option<u64>,
    /// The most that the chance of reporting a false cycle may be
    #[arg(long, value_name = "CHANCE", default_value_t = 0.05, allow_hyphen_values = true)]
    alpha: f64,
    /// Write a report, with the cross-table, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Rate {
    pub(crate) fn run(self, session: &Session) -> Done {
        self.out.as_deref().map_or(Ok(()), check_folder)?;
        let mut question = m2ical_analysis::Rate::default();
        question.first = self.columns.first;
        question.second = self.columns.second;
        question.score = self.columns.score;
        question.games_per_pair = self.games_per_pair;
        question.no_seats = self.no_seats;
        question.largest_group = self.largest_group;
        question.anchor = self.anchor;
        question.min_games = self.min_games;
        question.alpha = self.alpha;
        question.spelling = Spelling::Flags;
        let answer = question.of_files(&self.results).map_err(|error| session.explain(error))?;
        session.notes(&answer.notes);

        let mut text = Text::from(&answer);
        if let Some(folder) = &self.out {
            text.lines.push(write_report(session, &draw_ratings(&answer), folder)?);
        }
        session.answer(&answer, text)
    }
}
