//! The players and the result of each game in SGF. Black has the first seat.

use memchr::memchr2;

use super::blocks::Blocks;
use super::pairing::Tags;
use super::score::{self, Colour, Counts, NoResult, Outcome};
use super::totals::{Entry, Totals};
use crate::Fault;

/// Some servers open a variation for each move.
const MOST_NESTING: usize = 10_000;
/// The limit on a value that is kept, such as a name.
const MOST_VALUE_BYTES: usize = 4096;
/// No property that matters has a longer name.
const LONGEST_NAME: usize = 2;
/// The properties that a game has once, so that one that comes again shows the next game.
const ONCE: [&[u8]; 8] = [b"PB", b"PW", b"RE", b"RO", b"HA", b"GM", b"FF", b"SZ"];
// Places among those.
const BLACK: usize = 0;
const WHITE: usize = 1;
const RESULT: usize = 2;
const ROUND: usize = 3;
const HANDICAP: usize = 4;

pub(super) fn is_at_start_of(text: &str) -> bool {
    text.trim_start().strip_prefix('(').is_some_and(|rest| rest.trim_start().starts_with(';'))
}

/// Reads the block at the `start`, and all the other `blocks`. It gives its notes.
pub(super) fn read(
    start: String,
    blocks: &mut Blocks,
    totals: &mut Totals,
) -> Result<Vec<String>, Fault> {
    let mut reader = Reader { line: 1, ..Reader::default() };
    let mut block = Some(start);
    while let Some(text) = block {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            let length = match reader.place {
                Place::Outside => reader.read_mark(rest[0], totals).map(|()| 1),
                Place::Value { kept } => reader.read_value(rest, kept),
            }?;
            reader.line += memchr::memchr_iter(b'\n', &rest[..length]).count();
            rest = &rest[length..];
        }
        block = blocks.next_text()?;
    }
    if reader.depth > 0 {
        // A name or a result may have lost its end.
        if let Place::Value { kept: Some(property) } = reader.place {
            reader.game.values[property] = None;
        }
        reader.break_off(totals)?;
    }
    let handicaps = (reader.handicaps > 0)
        .then(|| format!("handicaps are ignored, in {} of the games", reader.handicaps));
    let cut = reader.first_cut.map(|line| format!("a game is cut short, at line {line}"));
    Ok(handicaps.into_iter().chain(cut).collect())
}

#[derive(Clone, Copy, Default)]
enum Place {
    #[default]
    Outside,
    /// In the brackets of a property, perhaps of one that is `kept`.
    Value { kept: Option<usize> },
}

#[derive(Default)]
struct Game {
    line: usize,
    values: [Option<Vec<u8>>; ONCE.len()],
    has_moves: bool,
}

impl Game {
    fn value(&self, property: usize) -> &str {
        let bytes = self.values[property].as_deref().unwrap_or_default();
        str::from_utf8(bytes).unwrap_or_default().trim()
    }

    fn outcome(&self) -> Outcome {
        let result = self.value(RESULT);
        let is_forfeit = result.split_once('+').is_some_and(|(_, how)| how.starts_with(['F', 'f']));
        let score = match score::winning_colour(result) {
            Some(_) if is_forfeit && !self.has_moves => return Err(NoResult::Unplayed),
            Some(Colour::Black) => 1.0,
            Some(Colour::White) => 0.0,
            None if result == "0" || score::is_draw(result) => 0.5,
            None if score::is_missing(result) || result.eq_ignore_ascii_case("void") => {
                return Err(NoResult::Unfinished);
            }
            None => return Err(NoResult::Unclear),
        };
        Ok(Counts::of_points(score, 1.0))
    }
}

#[derive(Default)]
struct Reader {
    line: usize,
    depth: usize,
    place: Place,
    /// The capitals since the last value or mark.
    name: Vec<u8>,
    game: Game,
    handicaps: usize,
    first_cut: Option<usize>,
}

impl Reader {
    fn read_mark(&mut self, mark: u8, totals: &mut Totals) -> Result<(), Fault> {
        match mark {
            b'(' if self.depth == MOST_NESTING => {
                return Err(format!(
                    "line {}: variations are nested past the limit of {MOST_NESTING}",
                    self.line
                ));
            }
            b'(' if self.depth == 0 => self.begin_game(),
            b'(' => self.depth += 1,
            _ if self.depth == 0 => {}
            b')' if self.depth == 1 => self.end_game(totals)?,
            b')' => self.depth -= 1,
            b'[' => self.open_value(totals)?,
            b'A'..=b'Z' if self.name.len() <= LONGEST_NAME => self.name.push(mark),
            _ => {}
        }
        if b"();[".contains(&mark) {
            self.name.clear();
        }
        Ok(())
    }

    fn open_value(&mut self, totals: &mut Totals) -> Result<(), Fault> {
        let kept = ONCE.iter().position(|name| *name == self.name);
        self.game.has_moves |= matches!(self.name[..], [b'B' | b'W']);
        if let Some(property) = kept {
            if self.game.values[property].is_some() && self.depth > 1 || self.is_again(property) {
                self.break_off(totals)?;
                self.begin_game();
            }
            self.game.values[property] = Some(Vec::new());
        }
        self.place = Place::Value { kept };
        Ok(())
    }

    /// Whether the `property` shows the next game, where no bracket does.
    fn is_again(&self, property: usize) -> bool {
        self.game.values[property].is_some() && (self.game.has_moves || property <= RESULT)
    }

    /// Reads some of a value, and gives the length of that.
    fn read_value(&mut self, text: &[u8], kept: Option<usize>) -> Result<usize, Fault> {
        let end = memchr2(b']', b'\\', text).unwrap_or(text.len());
        let escaped = text.get(end + 1..end + 2).filter(|_| text[end] == b'\\').unwrap_or_default();
        if let Some(value) = kept.and_then(|property| self.game.values[property].as_mut()) {
            if value.len() + end > MOST_VALUE_BYTES {
                return Err(format!(
                    "line {}: a name or a result is over the limit of {MOST_VALUE_BYTES} bytes",
                    self.line
                ));
            }
            let spaced = |&byte: &u8| if byte.is_ascii_whitespace() { b' ' } else { byte };
            value.extend(text[..end].iter().map(spaced));
            value.extend(escaped.iter().filter(|&&byte| byte != b'\n'));
        }
        if text.get(end) == Some(&b']') {
            self.place = Place::Outside;
        }
        Ok(text.len().min(end + 1 + escaped.len()))
    }

    fn begin_game(&mut self) {
        self.depth = 1;
        self.game = Game { line: self.line, ..Game::default() };
    }

    /// Ends a game whose writer was stopped. Any result that it has still counts.
    fn break_off(&mut self, totals: &mut Totals) -> Result<(), Fault> {
        self.first_cut.get_or_insert(self.game.line);
        self.end_game(totals)
    }

    fn end_game(&mut self, totals: &mut Totals) -> Result<(), Fault> {
        self.depth = 0;
        let game = &self.game;
        self.handicaps +=
            usize::from(game.value(HANDICAP).parse().is_ok_and(|stones: u32| stones > 1));
        totals.add(&Entry {
            line: game.line,
            first: game.value(BLACK),
            second: game.value(WHITE),
            tags: Tags { round: game.value(ROUND), opening: "", mark: None },
            outcome: game.outcome(),
        })
    }
}
