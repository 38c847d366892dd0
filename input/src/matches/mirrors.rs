//! Games that are listed twice, once from each player's side.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::score::Counts;

/// What the two rows of a game share, and the side that one of them tells it from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Telling {
    /// The hash of the players, and of any id or date.
    meeting: u64,
    /// The hash of the result, for the player with the lower number.
    result: u64,
    is_from_lower: bool,
}

/// The games that repeat others, by the numbers of their first and second players.
pub(super) type Repeats = BTreeMap<[usize; 2], Counts>;

/// Of the rows of a player and its opponent, in all files.
#[derive(Default)]
pub(super) struct Mirrors {
    /// How many rows of each kind have met no mirror yet.
    waiting: HashMap<Telling, usize>,
    repeats: Repeats,
    rows: usize,
    repeated_rows: usize,
    /// Whether some mirrors have no id or date, so that they may be other games that ended alike.
    are_unmarked: bool,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Mirrors {
    /// The `mark` is the row's id or date, and may be empty.
    pub(super) fn add(&mut self, [first, second]: [usize; 2], mark: &str, counts: Counts) {
        let is_from_lower = first < second;
        let result = if is_from_lower { counts } else { counts.reversed() };
        let own = Telling {
            meeting: hash((first.min(second), first.max(second), mark)),
            // Single precision makes 1 - 0.7 the same as 0.3.
            result: hash(
                [result.wins, result.draws, result.losses].map(|it| (it as f32).to_bits()),
            ),
            is_from_lower,
        };
        let mirror = Telling { is_from_lower: !is_from_lower, ..own };
        self.rows += 1;
        match self.waiting.remove(&mirror) {
            None => {
                *self.waiting.entry(own).or_default() += 1;
                return;
            }
            Some(1) => {}
            Some(rows) => {
                self.waiting.insert(mirror, rows - 1);
            }
        }
        self.repeated_rows += 1;
        self.are_unmarked |= mark.is_empty();
        self.repeats.entry([first, second]).or_default().add(counts);
    }

    /// Whether the two sides of some meeting tell of different games.
    fn sides_differ(&self) -> bool {
        let sides: HashSet<(u64, bool)> =
            self.waiting.keys().map(|row| (row.meeting, row.is_from_lower)).collect();
        sides.iter().any(|&(meeting, side)| sides.contains(&(meeting, !side)))
    }

    /// The games to leave out, and a note. `None` if the rows do not seem to be listed twice.
    pub(super) fn settle(self) -> Option<(Repeats, String)> {
        let repeated = self.repeated_rows;
        let rows = self.rows;
        let mirrored = 2 * repeated;
        if repeated == 0 {
            return None;
        }
        if !self.are_unmarked && !self.sides_differ() {
            let note = format!(
                "left out {repeated} of {rows} rows, which repeat a game from the other side, with \
                 the same id or date"
            );
            return Some((self.repeats, note));
        }
        let is_suspect = if self.are_unmarked { mirrored == rows } else { 2 * mirrored > rows };
        let note = format!(
            "{mirrored} of {rows} rows have a mirror from the other side, and all are counted; if \
             those are the same games, keep one side, or the intervals are too narrow"
        );
        is_suspect.then(|| (Repeats::new(), note))
    }
}
