//! The result of every game of a tune, on disk as soon as it is known.
//!
//! After a header, a line is a stage, the number of a game, and a digit for that game and each that
//! follows: the first seat's points, from 0 to 2. Or it is the word `confirmed`, which says that every
//! answer above belonged to its request. The tuner's state is worked out again from these.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use m2ical_files::{Error, FORMAT, Result, text, write_whole};
use m2ical_montecarlo::Outcome;

pub(super) const JOURNAL: &str = "work/games.txt";
/// Of one stage.
pub(super) const MOST_GAMES: u64 = 10_000_000;
const HEADER: &str = "m2ical games, format ";
const CONFIRMED: &str = "confirmed";
const OUTCOMES: [Outcome; 3] = [Outcome::Loss, Outcome::Draw, Outcome::Win];

/// A list of games. Game 2n is the first of pair n, and game 2n + 1 has the seats swapped.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Tuning,
    /// The values that so many pairs chose, against the start.
    Checking {
        after_pairs: u64,
    },
}

impl Stage {
    pub(super) fn name(self) -> String {
        match self {
            Self::Tuning => "tune".into(),
            Self::Checking { after_pairs } => format!("check{after_pairs}"),
        }
    }

    fn named(name: &str) -> Option<Self> {
        match name.strip_prefix("check") {
            Some(pairs) => Some(Self::Checking { after_pairs: pairs.parse().ok()? }),
            None => (name == "tune").then_some(Self::Tuning),
        }
    }
}

#[derive(Clone, Default)]
struct Games(BTreeMap<Stage, Vec<Option<Outcome>>>);

impl Games {
    fn insert(&mut self, stage: Stage, first: u64, outcomes: &[Outcome]) {
        let games = self.0.entry(stage).or_default();
        games.resize(games.len().max(first as usize + outcomes.len()), None);
        for (game, outcome) in games[first as usize..].iter_mut().zip(outcomes) {
            *game = Some(*outcome);
        }
    }

    fn insert_line(&mut self, line: &str) -> Option<()> {
        let [stage, first, digits] = Vec::from_iter(line.split(' ')).try_into().ok()?;
        let first = first.parse().ok().filter(|&first| first < MOST_GAMES)?;
        let outcome = |digit: char| Some(OUTCOMES[digit.to_digit(3)? as usize]);
        let outcomes: Vec<Outcome> = digits.chars().map(outcome).collect::<Option<_>>()?;
        self.insert(Stage::named(stage)?, first, &outcomes);
        Some(())
    }

    /// A line for each unbroken stretch of games, in order.
    fn lines(&self) -> String {
        let mut lines = String::new();
        for (&stage, games) in &self.0 {
            let mut first = 0;
            for stretch in games.split(Option::is_none) {
                if !stretch.is_empty() {
                    lines +=
                        &line(stage, first, &Vec::from_iter(stretch.iter().flatten().copied()));
                }
                first += stretch.len() as u64 + 1;
            }
        }
        lines
    }
}

fn line(stage: Stage, first: u64, outcomes: &[Outcome]) -> String {
    let digits: String =
        outcomes.iter().map(|each| char::from(b'0' + each.points() as u8)).collect();
    format!("{} {first} {digits}\n", stage.name())
}

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    games: Games,
    /// The games that are certain to have got their own answers.
    confirmed: Games,
}

/// Replaces the file, and opens it for appending.
fn rewrite(path: &Path, lines: &str) -> Result<File> {
    write_whole(path, format!("{HEADER}{FORMAT}\n{lines}").as_bytes())?;
    File::options().append(true).open(path).map_err(|cause| Error::cannot("write", path, cause))
}

impl Journal {
    pub(super) fn has_games(folder: &Path) -> bool {
        let path = folder.join(JOURNAL);
        let is_empty = |text: String| text.lines().skip(1).all(|line| line == CONFIRMED);
        path.exists() && !fs::read_to_string(path).is_ok_and(is_empty)
    }

    /// A last line that a kill has cut short is dropped.
    pub(super) fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(JOURNAL);
        let stored = match fs::read(&path) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(_) if !path.exists() => format!("{HEADER}{FORMAT}\n"),
            Err(cause) => return Err(Error::cannot("read", &path, cause)),
        };
        let damaged = |index: usize| {
            let cause =
                format!("line {} is damaged; delete it, and its games are played again", index + 1);
            Error::in_file(&path, cause)
        };
        let whole_lines = &stored[..stored.rfind('\n').map_or(0, |end| end + 1)];
        let (header, body) = whole_lines.split_once('\n').unwrap_or_default();
        let format = header.trim_end().strip_prefix(HEADER).and_then(|number| number.parse().ok());
        let format = format
            .ok_or_else(|| Error::in_file(&path, format!("line 1 should be `{HEADER}{FORMAT}`")))?;
        text::check_format(format).map_err(|cause| Error::in_file(&path, cause))?;

        let mut games = Games::default();
        let mut confirmed = Games::default();
        for (index, line) in body.lines().enumerate() {
            if line == CONFIRMED {
                confirmed = games.clone();
            } else {
                games.insert_line(line).ok_or_else(|| damaged(index + 1))?;
            }
        }
        Ok(Self { file: rewrite(&path, body)?, path, games, confirmed })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.games.0.is_empty()
    }

    /// For the first seat.
    pub(super) fn outcome(&self, stage: Stage, game: u64) -> Option<Outcome> {
        *self.games.0.get(&stage)?.get(game as usize)?
    }

    /// Stores the `outcomes` of the games from the `first` on.
    pub(super) fn add(&mut self, stage: Stage, first: u64, outcomes: &[Outcome]) -> Result<()> {
        self.games.insert(stage, first, outcomes);
        let written = self.file.write_all(line(stage, first, outcomes).as_bytes());
        written.map_err(|cause| Error::cannot("write", &self.path, cause))
    }

    /// Marks every game as confirmed. The file then no longer shows in which order they ended.
    pub(super) fn confirm(&mut self) -> Result<()> {
        self.confirmed = self.games.clone();
        self.file = rewrite(&self.path, &format!("{}{CONFIRMED}\n", self.games.lines()))?;
        Ok(())
    }

    pub(super) fn drop_unconfirmed(&mut self) -> Result<()> {
        self.games = self.confirmed.clone();
        self.confirm()
    }
}
