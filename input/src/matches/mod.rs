//! Results of games between named players, from records of games or from tables.

mod blocks;
mod cells;
mod code;
mod columns;
mod cross_table;
mod doubts;
mod head_to_head;
mod header;
mod last_row;
mod layout;
mod memory;
mod mirrors;
mod options;
mod pairing;
mod pgn;
mod score;
mod sgf;
mod sides;
mod table;
#[cfg(test)]
mod tests;
mod totals;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use m2ical_files::Error;

use crate::formats;
use blocks::Blocks;
use cross_table::CrossTable;
pub use head_to_head::HeadToHead;
pub use memory::GameResult;
pub use options::{ResultError, ResultOptions};
use table::Table;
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
    /// Whether all are records of games, such as PGN, whose seats are not just an order of columns.
    pub has_recorded_seats: bool,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

impl MatchResults {
    /// Reads PGN, PDN, SGF, a cross-table, or a table with columns such as `first`, `second`, and
    /// either `score` or `wins`, `draws` and `losses`. A file may be gzipped, and `-` is standard input.
    ///
    /// # Errors
    /// If a file cannot be read, is given twice, has no such form, or has a result that cannot be,
    /// such as a score outside 0 to 1; if there is no finished game; or if there are over 1,000
    /// players or 10¹⁰ games.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, Error> {
        Ok(Self::read_with(paths, &ResultOptions::default())?)
    }

    /// Likewise, with these `options`.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if a file lacks a column that they name.
    pub fn read_with(
        paths: &[impl AsRef<Path>],
        options: &ResultOptions,
    ) -> Result<Self, ResultError> {
        let mut totals = Totals::default();
        let notes = read_files(paths, options, &mut totals)?;
        Self::of_totals(totals, notes).map_err(ResultError::of_data)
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
        let has_recorded_seats = !totals.has_tables;
        notes.extend(totals.note_on_like_names());
        let (players, totals) = totals.sorted();
        if totals.is_empty() {
            return Err(Error::Input(format!("there is nothing to rate; {}", notes.join("; "))));
        }
        Ok(Self { players, totals, has_seats, has_recorded_seats, notes })
    }
}

/// What messages call a file.
fn name_of(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("standard input") } else { path }
}

/// Adds the games of all files to the `totals`, and gives the notes.
fn read_files(
    paths: &[impl AsRef<Path>],
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<Vec<String>, ResultError> {
    let mut notes = Vec::new();
    let mut seen = BTreeSet::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let is_piped = path == Path::new("-");
        let name = name_of(path);
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.into())) {
            return Err(ResultError::of_data("this is given twice, which would double its games")
                .at(name.display()));
        }
        let (file, part) = formats::split_part(path);
        let mut read =
            |stream: &mut dyn Read| read_any_format(stream, part.as_deref(), options, totals);
        let found = match is_piped {
            true => read(&mut io::stdin().lock()),
            false => File::open(file)
                .map_err(|cause| formats::unreadable(cause).into())
                .and_then(|mut file| read(&mut file)),
        };
        let found = found.map_err(|error| error.at(name.display()))?;
        notes.extend(found.iter().map(|note| format!("{}: {note}", name.display())));
        totals.end_file();
    }
    notes.extend(totals.settle_mirrors());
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

/// Adds the games of a file, or of one `part` of it, to the `totals`, and gives its notes.
fn read_any_format(
    stream: impl Read,
    part: Option<&str>,
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<Vec<String>, ResultError> {
    let fits = |text: &str| Table::find(text, options).is_ok() || CrossTable::find(text).is_some();
    let mut option = None;
    let read_text = |text: &mut dyn Read| {
        read_stream(text, options, totals).map_err(|error| {
            option = error.option();
            error.to_string()
        })
    };
    let notes = formats::read_stream(stream, part, fits, read_text);
    notes.map_err(|cause| match option {
        Some(option) => ResultError::settled_by(option, cause),
        None => cause.into(),
    })
}

/// Likewise for text.
fn read_stream(
    stream: impl Read,
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<Vec<String>, ResultError> {
    let games_before = totals.games();
    let mut blocks = Blocks::open(stream)?;
    let start = blocks.next_text()?.unwrap_or_default();
    let mut notes = match start.trim() {
        "" if blocks.is_finished() => Vec::new(),
        _ if sgf::is_at_start_of(&start) => sgf::read(start, &mut blocks, totals)?,
        _ if is_pgn(&start, options) => pgn::read(start, &mut blocks, options, totals)?,
        _ => read_table(start, &mut blocks, options, totals)?,
    };
    notes.extend(totals.take_notes());
    notes.extend(blocks.encoding_note);
    if totals.games() == games_before {
        notes.insert(0, "it has no finished game between two players".into());
    }
    Ok(notes)
}

/// A table may have each game's PGN in a cell.
fn is_pgn(start: &str, options: &ResultOptions) -> bool {
    pgn::preamble(start).is_some_and(|above| Table::find(above, options).is_err())
}

/// Whether a text is of single games, in PGN, PDN or SGF.
pub(crate) fn is_record_of_games(text: &str) -> bool {
    sgf::is_at_start_of(text) || is_pgn(text, &ResultOptions::default())
}

fn read_table(
    mut start: String,
    blocks: &mut Blocks,
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<Vec<String>, ResultError> {
    totals.has_tables = true;
    let table = Table::find(&start, options);
    let is_meant =
        |cross: &CrossTable| !options.names_columns() && (cross.is_numeric || table.is_err());
    let Some(cross_table) = CrossTable::find(&start).filter(is_meant) else {
        let unused = options.games_per_pair.map(|_| {
            format!(
                "{} is not used, since this is no cross-table",
                options.spelling.of("games_per_pair")
            )
        });
        return Ok(table?.read(start, blocks, totals)?.into_iter().chain(unused).collect());
    };
    while let Some(block) = blocks.next_text()? {
        start.push_str(&block);
        if start.len() > cross_table::MOST_BYTES {
            return Err(format!(
                "a cross-table is over the limit of {} MiB",
                cross_table::MOST_BYTES >> 20
            )
            .into());
        }
    }
    cross_table.read(&start, options, totals)
}
