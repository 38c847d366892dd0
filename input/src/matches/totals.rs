//! The running totals of all files, whose size depends only on the number of players.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::mem::take;

use unicode_normalization::UnicodeNormalization;

use super::mirrors::Mirrors;
use super::pairing::{Sequence, Tags};
use super::score::{Counts, NoResult, Outcome};
use crate::Fault;
use crate::left_out::LeftOut;

pub(super) const MOST_PLAYERS: usize = 1000;
const MOST_GAMES: f64 = 1e10;
const MOST_NAME_CHARACTERS: usize = 300;
/// What stands in for the opponent of a player who has none.
const BYES: [&str; 6] = ["bye", "(bye)", "-bye-", "*bye*", "spielfrei", "-"];

/// A name with its accents composed, which is how they are compared.
pub(super) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// All the games of two players in the same seats. A score such as 0.7 is 0.7 wins and 0.3 losses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairTotal {
    /// The player in the first seat, by its place in the list of names.
    pub first: usize,
    /// The player in the second seat.
    pub second: usize,
    /// The games that the first won.
    pub wins: f64,
    /// The games that were drawn.
    pub draws: f64,
    /// The games that the second won.
    pub losses: f64,
}

/// What a row, or a game of PGN, says.
pub(super) struct Entry<'a> {
    pub(super) line: usize,
    pub(super) first: &'a str,
    pub(super) second: &'a str,
    pub(super) tags: Tags<'a>,
    pub(super) outcome: Outcome,
}

#[derive(Default)]
pub(super) struct Totals {
    /// Each player's number, in the order of appearance.
    numbers: HashMap<String, usize>,
    /// By the numbers of the first player and the second. A row grows as it is needed.
    counts: Vec<Vec<Counts>>,
    games: f64,
    pub(super) lacks_seats: bool,
    /// Whether some file is a table, whose seats may be only the order of its columns.
    pub(super) has_tables: bool,
    /// Whether the entries are from a list in memory, where a place is an index and not a line.
    pub(super) is_list: bool,
    /// Each game by itself, if pairs are wanted.
    pub(super) sequence: Option<Sequence>,
    /// The fingerprints of the games that state their time. Only these three grow with the games.
    fingerprints: HashSet<u64>,
    mirrors: Mirrors,
    copies: LeftOut,
    unplayed: LeftOut,
    unclear: LeftOut,
    unfinished: LeftOut,
    unnamed: LeftOut,
    self_play: LeftOut,
    without_games: LeftOut,
}

impl Totals {
    /// Totals that also keep the sequence of games.
    pub(super) fn in_sequence() -> Self {
        Self { sequence: Some(Sequence::default()), ..Self::default() }
    }

    pub(super) fn end_file(&mut self) {
        self.sequence.iter_mut().for_each(|sequence| sequence.file += 1);
    }

    pub(super) fn games(&self) -> f64 {
        self.games
    }

    fn unit(&self) -> &'static str {
        if self.is_list { "index" } else { "line" }
    }

    /// Whether a game with this `fingerprint` came before. If so, the one at this `line` is left out.
    pub(super) fn is_copy(&mut self, fingerprint: u64, line: usize) -> bool {
        let is_copy = !self.fingerprints.insert(fingerprint);
        if is_copy {
            self.copies.add(line);
        }
        is_copy
    }

    /// Counts the entry, among the games or among what is left out.
    pub(super) fn add(&mut self, entry: &Entry) -> Result<(), Fault> {
        let entry =
            &Entry { first: &composed(entry.first), second: &composed(entry.second), ..*entry };
        let is_bye = |name: &str| BYES.iter().any(|bye| name.eq_ignore_ascii_case(bye));
        if is_bye(entry.first) || is_bye(entry.second) {
            self.unplayed.add(entry.line);
            return Ok(());
        }
        let is_unknown = |name: &str| name.is_empty() || name == "?";
        let is_unnamed = is_unknown(entry.first) || is_unknown(entry.second);
        if let Some(sequence) = &mut self.sequence
            && !is_unnamed
            && entry.first != entry.second
        {
            sequence.add(entry.line, entry.first, entry.tags, entry.outcome.ok());
        }
        let left_out = match entry.outcome {
            Err(NoResult::Unplayed) => &mut self.unplayed,
            _ if is_unnamed => &mut self.unnamed,
            Err(NoResult::Unfinished) => &mut self.unfinished,
            Err(NoResult::Unclear) => &mut self.unclear,
            _ if entry.first == entry.second => &mut self.self_play,
            Ok(counts) if counts.games() == 0.0 => &mut self.without_games,
            Ok(counts) => {
                let added = self.add_games(entry, counts);
                return added.map_err(|cause| format!("{} {}: {cause}", self.unit(), entry.line));
            }
        };
        left_out.add(entry.line);
        Ok(())
    }

    fn add_games(&mut self, entry: &Entry, counts: Counts) -> Result<(), Fault> {
        self.games += counts.games();
        if self.games > MOST_GAMES {
            return Err("the games come to more than the limit of 10¹⁰".into());
        }
        let first = self.number_of(entry.first)?;
        let second = self.number_of(entry.second)?;
        let row = &mut self.counts[first];
        if row.len() <= second {
            row.resize(second + 1, Counts::default());
        }
        row[second].add(counts);
        if let Some(mark) = entry.tags.mark {
            self.mirrors.add([first, second], mark, counts);
        }
        Ok(())
    }

    /// After the last file, takes away the games that were listed from both sides. It gives a note.
    pub(super) fn settle_mirrors(&mut self) -> Option<String> {
        let (repeats, note) = take(&mut self.mirrors).settle()?;
        for (&[first, second], repeated) in &repeats {
            let counts = &mut self.counts[first][second];
            counts.wins -= repeated.wins;
            counts.draws -= repeated.draws;
            counts.losses -= repeated.losses;
            self.games -= repeated.games();
        }
        // A game and its mirror would pass for a pair.
        if let Some(sequence) = &mut self.sequence {
            sequence.has_loose_results |= !repeats.is_empty();
        }
        Some(note)
    }

    fn number_of(&mut self, name: &str) -> Result<usize, Fault> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        let number = self.numbers.len();
        if name.chars().count() > MOST_NAME_CHARACTERS {
            return Err(format!("a name is over the limit of {MOST_NAME_CHARACTERS} characters"));
        }
        if name.contains(char::is_control) {
            return Err(format!("the name {name:?} has a line break or another control character"));
        }
        if number == MOST_PLAYERS {
            return Err(format!("with {name:?} there are more than the limit of 1,000 players"));
        }
        self.numbers.insert(name.into(), number);
        self.counts.push(Vec::new());
        Ok(number)
    }

    /// What was left out since the last call.
    pub(super) fn take_notes(&mut self) -> Vec<String> {
        let unit = self.unit();
        let note = |left_out: &mut LeftOut, one, many| take(left_out).note_by(unit, one, many);
        let notes = [
            note(&mut self.unfinished, "an unfinished game", "unfinished games"),
            note(&mut self.unplayed, "a bye or an unplayed game", "byes and unplayed games"),
            note(
                &mut self.unclear,
                "a game whose result is unclear or contradicts its moves",
                "games whose results are unclear or contradict their moves",
            ),
            note(
                &mut self.copies,
                "a copy of an earlier game, with the same tags, times and moves",
                "copies of earlier games, with the same tags, times and moves",
            ),
            note(&mut self.unnamed, "a result without both names", "results without both names"),
            note(
                &mut self.self_play,
                "a result of a player against itself",
                "results of players against themselves",
            ),
            note(&mut self.without_games, "a row with no games", "rows with no games"),
        ];
        notes.into_iter().flatten().collect()
    }

    fn sorted_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.numbers.keys().map(String::as_str).collect();
        names.sort_unstable();
        names
    }

    /// Names that differ only in case, spaces, width or a last full stop may be one player's.
    pub(super) fn note_on_like_names(&self) -> Option<String> {
        let mut seen = HashMap::new();
        let mut alike = self.sorted_names().into_iter().filter_map(|name| {
            let letters: String = name.nfkc().collect();
            let letters: String =
                letters.trim_end_matches('.').to_lowercase().split_whitespace().collect();
            seen.insert(letters, name).map(|earlier| format!("{earlier:?} and {name:?}"))
        });
        let example = alike.next()?;
        let others = match alike.count() {
            0 => String::new(),
            count => format!("; likewise {count} more"),
        };
        Some(format!(
            "{example} differ only in case, spaces or form, and count as two players{others}"
        ))
    }

    /// The names and the totals, in an order that does not depend on the order of the games.
    pub(super) fn sorted(self) -> (Vec<String>, Vec<PairTotal>) {
        let names = self.sorted_names();
        let numbers: Vec<usize> = names.iter().map(|&name| self.numbers[name]).collect();
        let mut totals = Vec::new();
        for (first, &row) in numbers.iter().enumerate() {
            for (second, &column) in numbers.iter().enumerate() {
                let counts = self.counts[row].get(column).filter(|counts| counts.games() > 0.0);
                if let Some(&Counts { wins, draws, losses }) = counts {
                    totals.push(PairTotal { first, second, wins, draws, losses });
                }
            }
        }
        (names.into_iter().map(String::from).collect(), totals)
    }
}
