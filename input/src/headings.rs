//! The headings of a table of results or of tests, and which of them are not used.

use crate::Fault;
use crate::logs::plain;
use crate::units;

// The names of a column, without case or punctuation.
pub(crate) const GAMES: &str = "games ngames numgames totalgames gamesplayed";
const DRAWS: &str = "draws draw drawn ties tie tied d numdraws ndraws isdraw istie winnertie \
    drawngames gamesdrawn remis";
/// These words change nothing in a heading such as `num_draws`.
const FILLERS: &str = "n num nb number of total count is";
/// A heading with one of these words may tell of draws, unless it also has one of the others.
const DRAW_WORDS: &str = "draw draws drawn tie ties tied stalemate stalemates";
const OTHER_SENSES: &str = "size break breaks odds id";
/// A note names no more columns than these.
const MOST_NAMED: usize = 12;

pub(crate) fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

fn words(heading: &str) -> impl Iterator<Item = String> {
    heading.split(|letter: char| !letter.is_alphanumeric()).map(plain)
}

#[derive(Clone)]
pub(crate) struct Headings {
    written: Vec<String>,
    /// Without case or punctuation. `Draw %` is kept apart from `Draw`.
    plain: Vec<String>,
    /// Also without the fillers.
    bare: Vec<String>,
}

impl Headings {
    pub(crate) fn of(cells: &[impl AsRef<str>]) -> Self {
        let written: Vec<String> = cells.iter().map(|cell| cell.as_ref().into()).collect();
        let unit = |heading: &str| if heading.contains('%') { "percent" } else { "" };
        let bare = |heading: &String| {
            let kept: String = words(heading).filter(|word| !is_among(FILLERS, word)).collect();
            kept + unit(heading)
        };
        Self {
            plain: written.iter().map(|heading| plain(heading) + unit(heading)).collect(),
            bare: written.iter().map(bare).collect(),
            written,
        }
    }

    pub(crate) fn written(&self) -> &[String] {
        &self.written
    }

    pub(crate) fn plain(&self) -> &[String] {
        &self.plain
    }

    /// The columns with one of the `known` names, or else with fillers around one.
    pub(crate) fn all(&self, known: &str) -> Vec<usize> {
        let among = |names: &[String]| -> Vec<usize> {
            (0..names.len()).filter(|&column| is_among(known, &names[column])).collect()
        };
        let exact = among(&self.plain);
        if exact.is_empty() { among(&self.bare) } else { exact }
    }

    /// Likewise, where there may be only one.
    pub(crate) fn find(&self, known: &str) -> Result<Option<usize>, Fault> {
        self.only(&self.all(known))
    }

    pub(crate) fn only(&self, columns: &[usize]) -> Result<Option<usize>, Fault> {
        match *columns {
            [one, other, ..] => Err(format!(
                "the columns {:?} and {:?} mean the same; keep one",
                self.written[one], self.written[other]
            )),
            _ => Ok(columns.first().copied()),
        }
    }

    /// The column of draws. `T` is one only beside `W`.
    pub(crate) fn draws(&self) -> Result<Option<usize>, Fault> {
        match self.find(DRAWS)? {
            None if !self.all("w").is_empty() => self.find("t"),
            found => Ok(found),
        }
    }

    /// The heading of a column that is not `used`, and may tell of draws.
    pub(crate) fn like_draws(&self, used: &[usize]) -> Option<&str> {
        let has =
            |heading: &str, list| units::words(heading).iter().any(|word| is_among(list, word));
        self.unused(used).find(|heading| has(heading, DRAW_WORDS) && !has(heading, OTHER_SENSES))
    }

    /// The row numbers that pandas and R write have no heading, and are not worth a note.
    fn unused(&self, used: &[usize]) -> impl Iterator<Item = &str> {
        let is_named = |&column: &usize| !matches!(&*self.plain[column], "" | "unnamed0");
        let columns = (0..self.written.len()).filter(|column| !used.contains(column));
        let columns: Vec<usize> = columns.filter(is_named).collect();
        columns.into_iter().map(|column| self.written[column].as_str())
    }

    pub(crate) fn note_on_unused(&self, used: &[usize]) -> Option<String> {
        let names: Vec<String> = self.unused(used).map(|name| format!("{name:?}")).collect();
        let listed = names[..names.len().min(MOST_NAMED)].join(", ");
        Some(match names.len() {
            0 => return None,
            1 => format!("the column {listed} is not used"),
            2..=MOST_NAMED => format!("the columns {listed} are not used"),
            count => format!("the columns {listed} and {} more are not used", count - MOST_NAMED),
        })
    }
}
