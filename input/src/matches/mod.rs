//! Results of games between named players, from PGN or delimited text.

mod blocks;
mod columns;
mod head_to_head;
mod memory;
mod pairing;
mod pgn;
mod score;
mod table;
#[cfg(test)]
mod tests;
mod totals;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use m2ical_files::Error;

use crate::{Fault, formats};
use blocks::Blocks;
pub use head_to_head::HeadToHead;
pub use memory::GameResult;
pub use totals::PairTotal;
use totals::Totals;

/// The results of any number of games, added up for each two players in each order of seats.
///
/// # Example
/// ```
/// use m2ical_input::MatchResults;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("games.csv");
/// std::fs::write(&path, "first,second,score\nbea,al,1\nbea,al,0.5\nal,bea,*\n")?;
///
/// let results = MatchResults::read(&[path])?;
/// assert_eq!(results.players, ["al", "bea"]);
/// let total = results.totals[0];
/// assert_eq!((total.first, total.wins, total.draws), (1, 1.0, 1.0));
/// assert!(results.notes[0].ends_with("left out an unfinished game, at line 4"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatchResults {
    /// The names, sorted.
    pub players: Vec<String>,
    /// Sorted by the first player, and then the second.
    pub totals: Vec<PairTotal>,
    /// Whether every file says who sat first. Columns such as `winner` and `loser` do not.
    pub has_seats: bool,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

impl MatchResults {
    /// Reads PGN, or delimited text with the columns `first`, `second`, and either `score` or `wins`,
    /// `draws` and `losses`. A file may be gzipped, and `-` is standard input. No file is held whole.
    ///
    /// # Errors
    /// If a file cannot be read, is given twice, has neither form, or has a result that cannot be,
    /// such as a score outside 0 to 1; if there is no finished game; or if there are over 1,000
    /// players or 10¹⁰ games.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let mut totals = Totals::default();
        let notes = read_files(paths, &mut totals)?;
        Self::of_totals(totals, notes)
    }

    /// The same from a list, with the checks and notes that a file of it would get.
    ///
    /// # Errors
    /// As for [`read`](Self::read). A message gives the index in the list, from 0.
    pub fn of_games(games: &[GameResult]) -> Result<Self, Error> {
        let mut totals = Totals::default();
        let notes = read_list(games, &mut totals)?;
        Self::of_totals(totals, notes)
    }

    fn of_totals(totals: Totals, mut notes: Vec<String>) -> Result<Self, Error> {
        let has_seats = !totals.lacks_seats;
        notes.extend(totals.note_on_like_names());
        let (players, totals) = totals.sorted();
        if totals.is_empty() {
            return Err(Error::Input(format!("there is nothing to rate; {}", notes.join("; "))));
        }
        Ok(Self { players, totals, has_seats, notes })
    }
}

/// What messages call a file.
fn name_of(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("standard input") } else { path }
}

/// Adds the games of all files to the `totals`, and gives the notes.
fn read_files(paths: &[impl AsRef<Path>], totals: &mut Totals) -> Result<Vec<String>, Error> {
    let mut notes = Vec::new();
    let mut seen = BTreeSet::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let is_piped = path == Path::new("-");
        let name = name_of(path);
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.into())) {
            return Err(Error::in_file(name, "this is given twice, which would double its games"));
        }
        let (file, part) = formats::split_part(path);
        let mut read = |stream: &mut dyn Read| {
            let read_text = |text: &mut dyn Read| read_stream(text, totals);
            formats::read_stream(stream, part.as_deref(), table::has_header, read_text)
        };
        let found = match is_piped {
            true => read(&mut io::stdin().lock()),
            false => {
                File::open(file).map_err(blocks::unreadable).and_then(|mut file| read(&mut file))
            }
        };
        let found = found.map_err(|cause| Error::in_file(name, cause))?;
        notes.extend(found.iter().map(|note| format!("{}: {note}", name.display())));
        totals.end_file();
    }
    Ok(notes)
}

/// Likewise for `games` in memory.
fn read_list(games: &[GameResult], totals: &mut Totals) -> Result<Vec<String>, Error> {
    memory::read(games, totals).map_err(Error::Input)?;
    let mut notes = totals.take_notes();
    if totals.games() == 0.0 {
        notes.insert(0, "there is no finished game between two players".into());
    }
    Ok(notes)
}

/// Adds one file's games to the `totals`, and gives its notes.
fn read_stream(stream: impl Read, totals: &mut Totals) -> Result<Vec<String>, Fault> {
    let games_before = totals.games();
    let mut blocks = Blocks::open(stream)?;
    let start = blocks.next_text()?.unwrap_or_default();
    // A table may have each game's PGN in a cell.
    let is_pgn = pgn::preamble(&start).is_some_and(|above| !table::has_header(above));
    let mut notes = match start.trim() {
        "" if blocks.is_finished() => Vec::new(),
        _ if is_pgn => pgn::read(start, &mut blocks, totals)?,
        _ => table::read(start, &mut blocks, totals)?,
    };
    notes.extend(totals.take_notes());
    notes.extend(blocks.encoding_note);
    if totals.games() == games_before {
        notes.insert(0, "it has no finished game between two players".into());
    }
    Ok(notes)
}
