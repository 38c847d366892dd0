//! A match of two players, counted by pairs of games if it was played so.

use std::path::Path;

use m2ical_files::Error;

use super::options::{ResultError, ResultOptions};
use super::pairing::{Sequence, hash};
use super::totals::Totals;
use super::{GameResult, name_of, read_files, read_list};
use crate::left_out::LeftOut;

/// An error names no more players than these.
const MOST_NAMED: usize = 20;

/// The results of two players against each other, for the one who sat first in the first game.
///
/// Two games are a pair if they have opposite seats, and the same round and opening. So are those
/// of rounds 1 and 2, 3 and 4, and so on, if they tell the same opening.
///
/// # Example
/// ```
/// use m2ical_input::{GameResult, HeadToHead};
///
/// let found = HeadToHead::of_games(&[
///     GameResult::new("new", "old", 1.0).in_round(1),
///     GameResult::new("new", "old", 0.0).in_round(2),
///     GameResult::new("old", "new", 0.5).in_round(1),
/// ])?;
/// assert_eq!(found.pairs, Some([0, 0, 0, 1, 0]));
/// assert_eq!(found.notes, ["left out a game whose pair has not ended, at index 1"]);
/// # Ok::<(), m2ical_files::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeadToHead {
    /// That player, and the other.
    pub players: [String; 2],
    /// The pairs in which it had 0, ½, 1, 1½ and 2 points. `None` if under half of the games are in
    /// pairs, or if some result cannot be in one, such as a total.
    pub pairs: Option<[u64; 5]>,
    /// Its wins in all games, paired or not.
    pub wins: f64,
    /// Likewise its draws.
    pub draws: f64,
    /// Likewise its losses.
    pub losses: f64,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

impl HeadToHead {
    /// Reads what [`MatchResults::read`](super::MatchResults::read) does. A file may still be growing.
    ///
    /// # Errors
    /// As there, and if there are more than two players.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        Ok(Self::read_with(paths, &ResultOptions::default())?)
    }

    /// Likewise, with these `options`.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with(
        paths: &[impl AsRef<Path>],
        options: &ResultOptions,
    ) -> Result<Self, ResultError> {
        let mut totals = Totals::in_sequence();
        let notes = read_files(paths, options, &mut totals)?;
        let files: Vec<&Path> = paths.iter().map(|path| name_of(path.as_ref())).collect();
        Self::of_totals(totals, notes, &files).map_err(ResultError::of_data)
    }

    /// The same from a list.
    ///
    /// # Errors
    /// As for [`read`](Self::read). A message gives the index in the list, from 0.
    pub fn of_games(games: &[GameResult]) -> Result<Self, Error> {
        let mut totals = Totals::in_sequence();
        let notes = read_list(games, &mut totals)?;
        Self::of_totals(totals, notes, &[])
    }

    /// The same results, for the other player.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.players.reverse();
        self.pairs.iter_mut().for_each(|pairs| pairs.reverse());
        Self { wins: self.losses, losses: self.wins, ..self }
    }

    fn of_totals(mut totals: Totals, notes: Vec<String>, files: &[&Path]) -> Result<Self, Error> {
        let sequence = totals.sequence.take().unwrap_or_default();
        let (names, totals) = totals.sorted();
        let players: [String; 2] = match names.try_into() {
            Ok(players) => players,
            Err(names) => return Err(not_two_players(&names, &notes, files)),
        };
        let seats = [&players[0], &players[1]].map(|name| hash(name));
        let mut found = Self { players, pairs: None, wins: 0.0, draws: 0.0, losses: 0.0, notes };
        for total in totals {
            let sits_first = total.first == 0;
            found.wins += if sits_first { total.wins } else { total.losses };
            found.draws += total.draws;
            found.losses += if sits_first { total.losses } else { total.wins };
        }
        if !sequence.has_loose_results {
            found.count_pairs(&sequence, files);
        }
        let opener = sequence.games.iter().find(|game| seats.contains(&game.first));
        Ok(if opener.is_some_and(|game| game.first == seats[1]) { found.reversed() } else { found })
    }

    /// Sets the pairs, and notes the games that are in none, if those are at most half.
    fn count_pairs(&mut self, sequence: &Sequence, files: &[&Path]) {
        let own_seat = hash(&self.players[0]);
        let mut pairs = [0; 5];
        let mut unpaired = Vec::from_iter((0..files.len().max(1)).map(|_| LeftOut::default()));
        for (game, partner) in sequence.games.iter().zip(sequence.partners()) {
            let Some(half_points) = game.half_points else { continue };
            match partner.and_then(|partner| sequence.games[partner].half_points) {
                None => unpaired[game.file as usize].add(game.line),
                Some(against) if game.first == own_seat => {
                    pairs[usize::from(half_points + 2 - against)] += 1;
                }
                Some(_) => {}
            }
        }
        let paired_games = 2.0 * pairs.iter().sum::<u64>() as f64;
        if paired_games < (self.wins + self.draws + self.losses) / 2.0 {
            return;
        }
        self.pairs = Some(pairs);
        let one = "a game whose pair has not ended";
        let many = "games whose pairs have not ended";
        for (index, left_out) in unpaired.iter().enumerate() {
            self.notes.extend(match files.get(index) {
                Some(file) => {
                    left_out.note(one, many).map(|note| format!("{}: {note}", file.display()))
                }
                None => left_out.note_by("index", one, many),
            });
        }
    }
}

fn not_two_players(names: &[String], notes: &[String], files: &[&Path]) -> Error {
    if names.is_empty() {
        return Error::Input(format!("there is nothing to test; {}", notes.join("; ")));
    }
    let quoted: Vec<_> = names.iter().take(MOST_NAMED).map(|name| format!("{name:?}")).collect();
    let more = if names.len() > MOST_NAMED { ", …" } else { "" };
    let cause = format!(
        "a test is of two players, but the results have {}: {}{more}",
        names.len(),
        quoted.join(", ")
    );
    match files {
        [file] => Error::in_file(file, cause),
        _ => Error::Input(cause),
    }
}
