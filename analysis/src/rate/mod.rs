//! Players rated by anyone's results.

mod groups;
mod ranking;

use std::path::Path;

use m2ical_files::Spelling;
use m2ical_input::{GameResult, MatchResults, PairTotal, ResultOptions};
use m2ical_montecarlo::{Crosstable, Invalid, Meeting};
use m2ical_results::answers::RateAnswer;
use m2ical_results::{Warning, WarningKind, Warnings};

use crate::error::Error;
use crate::players;
use ranking::Ranking;

/// With this many games, it is no accident if the first seat never loses.
const SUSPECT_GAMES: f64 = 20.0;

/// Rates players by their results, with the first seat's advantage, cycles and Nash averages.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rate {
    /// The order of the two players means nothing, so fit no advantage for the first.
    pub no_seats: bool,
    /// If the players form groups that never met, rate the largest.
    pub largest_group: bool,
    /// The player to rate 0. By default 0 is the mean of those who are not provisional.
    pub anchor: Option<String>,
    /// A player with fewer games is provisional, and is listed last. By default 10, or half the games
    /// of the second most active player if that is less.
    pub min_games: Option<u64>,
    /// The most that the chance of reporting a false cycle may be; 0.05 by default.
    pub alpha: f64,
    /// In a table, the column of the player in the first seat.
    pub first: Option<String>,
    /// The column of the other player.
    pub second: Option<String>,
    /// The column of the result, or those of each side's points with a comma between.
    pub score: Option<String>,
    /// In a cross-table of shares, the games that each two players played.
    pub games_per_pair: Option<u64>,
    /// How notes and errors write these options.
    pub spelling: Spelling,
}

impl Default for Rate {
    fn default() -> Self {
        Self {
            no_seats: false,
            largest_group: false,
            anchor: None,
            min_games: None,
            alpha: 0.05,
            first: None,
            second: None,
            score: None,
            games_per_pair: None,
            spelling: Spelling::default(),
        }
    }
}

impl Rate {
    /// Of PGN, PDN, SGF or tables. A file may be gzipped, and `-` is standard input.
    ///
    /// # Errors
    /// If a file holds no results or one that cannot be, the players form groups that never met,
    /// the `anchor` is none of them, or `alpha` is out of range.
    pub fn of_files(&self, paths: &[impl AsRef<Path>]) -> Result<RateAnswer, Error> {
        self.check()?;
        let only_file = match paths {
            [path] => Some(path.as_ref()).filter(|path| *path != Path::new("-")),
            _ => None,
        };
        let mut options = ResultOptions::default();
        options.first = self.first.clone();
        options.second = self.second.clone();
        options.score = self.score.clone();
        options.games_per_pair = self.games_per_pair;
        options.spelling = self.spelling;
        let results = MatchResults::read_with(paths, &options).map_err(Error::unread_results)?;
        self.of_results(results).map_err(|error| error.in_file(only_file))
    }

    /// Of `games` in memory.
    ///
    /// # Errors
    /// As for [`of_files`](Self::of_files).
    pub fn of_games(&self, games: &[GameResult]) -> Result<RateAnswer, Error> {
        self.check()?;
        self.of_results(MatchResults::of_games(games).map_err(Error::bad_results)?)
    }

    fn check(&self) -> Result<(), Error> {
        let checked = Invalid::outside("alpha", self.alpha, 1e-9..=0.5);
        checked.map_err(|fault| Error::setting(&fault, self.spelling))
    }

    fn of_results(&self, mut results: MatchResults) -> Result<RateAnswer, Error> {
        results.has_seats &= !self.no_seats;
        let mut crosstable = crosstable_of(&results)?;
        let groups = crosstable.groups();
        if groups.len() > 1 {
            if !self.largest_group {
                return Err(groups::never_met(&groups, &results, self.spelling));
            }
            groups::keep_largest(&groups, &mut results);
            crosstable = crosstable_of(&results)?;
        }

        let find = |name| players::find(name, &results.players, "anchor", self.spelling);
        let anchor = self.anchor.as_deref().map(find).transpose();
        let ranking = Ranking {
            names: &results.players,
            table: &crosstable,
            anchor: anchor.map_err(|error| error.noting(&results.notes))?,
            min_games: self.min_games,
        };
        let mut answer = ranking.answer(self.alpha);
        if results.has_seats {
            answer.warnings = self.seat_warnings(&results, &crosstable, &answer);
        }
        answer.notes = results.notes;
        if results.has_seats && answer.first_seat.is_none() {
            let note = "the seats follow one order of the players, so the first seat's advantage \
                        cannot be told, and is taken as 0";
            answer.notes.push(note.into());
        }
        Ok(answer)
    }

    fn seat_warnings(
        &self,
        results: &MatchResults,
        crosstable: &Crosstable,
        answer: &RateAnswer,
    ) -> Warnings {
        let no_seats = self.spelling.of("no_seats");
        let advice = |condition: &str| match results.has_recorded_seats {
            true => String::new(),
            false => format!(" If {condition}, give {no_seats}."),
        };
        let mut warnings = Vec::new();
        let wins: f64 = results.totals.iter().map(|total| total.wins).sum();
        let never_loses = results.totals.iter().all(|total| total.losses == 0.0);
        if answer.first_seat.is_some() && wins >= SUSPECT_GAMES && never_loses {
            let message =
                format!("The first player never loses.{}", advice("the winner is listed first"));
            warnings.push(Warning::new(WarningKind::FirstNeverLoses, message));
        }
        if !answer.cycles.is_empty() && !crosstable.has_swapped_seats() {
            let message = format!(
                "No two players met from both seats, so an advantage of one seat could pass for a \
                 cycle.{}",
                advice("the order of the players means nothing")
            );
            warnings.push(Warning::new(WarningKind::SeatsNeverSwapped, message));
        }
        warnings.into_iter().collect()
    }
}

fn crosstable_of(results: &MatchResults) -> Result<Crosstable, Error> {
    let meeting = |&PairTotal { first, second, wins, draws, losses, .. }: &PairTotal| Meeting {
        first,
        second,
        wins,
        draws,
        losses,
    };
    let meetings = results.totals.iter().map(meeting);
    let crosstable =
        Crosstable::of_meetings(results.players.len(), meetings).map_err(Error::bad_results)?;
    Ok(if results.has_seats { crosstable } else { crosstable.without_seats() })
}
