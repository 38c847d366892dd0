//! The players, result, round and opening of each game in PGN. Moves are not checked, so any game's
//! will do.

use memchr::{memchr, memchr2};

use super::blocks::Blocks;
use super::pairing::Tags;
use super::score::{self, Counts};
use super::totals::{Entry, Totals};
use crate::Fault;

/// The first tag pair is looked for in this many lines.
const OPENING_LINES: usize = 1000;
/// More text than this between two comments is not one move with its number.
const LONGEST_MOVE: usize = 24;

/// The text above the first line that starts with a tag pair, if there is one.
pub(super) fn preamble(text: &str) -> Option<&str> {
    let mut length = 0;
    for line in text.split_inclusive('\n').take(OPENING_LINES) {
        if Tag::at_start_of(trim(line)).is_some() {
            return Some(&text[..length]);
        }
        length += line.len();
    }
    None
}

/// Reads the block at the `start`, and all the other `blocks`. It gives its notes.
pub(super) fn read(
    start: String,
    blocks: &mut Blocks,
    totals: &mut Totals,
) -> Result<Vec<String>, Fault> {
    let mut reader = Reader {
        totals,
        line: 0,
        is_last_line: false,
        game: Game::default(),
        open_comment: None,
        cuts: Vec::new(),
    };
    let mut block = Some(start);
    while let Some(text) = block {
        let mut rest = text.as_str();
        while !rest.is_empty() {
            let end = memchr(b'\n', rest.as_bytes()).map_or(rest.len(), |end| end + 1);
            reader.read_line(&rest[..end])?;
            rest = &rest[end..];
        }
        block = blocks.next_text()?;
    }
    reader.end_game()?;
    let cut_short = |line| format!("the file ends inside the comment that opens at line {line}");
    let cuts = reader.cuts.first().map(|line| match reader.cuts.len() {
        1 => format!("a game is cut short, at line {line}"),
        count => format!("{count} games are cut short, the first at line {line}"),
    });
    Ok(cuts.into_iter().chain(reader.open_comment.map(cut_short)).collect())
}

/// Without spaces, and without the marks that joined files leave between them.
fn trim(text: &str) -> &str {
    text.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}')
    })
}

/// `[Name "value"]`
struct Tag<'a> {
    name: &'a str,
    /// With its escapes.
    value: &'a str,
    /// The rest of the line.
    after: &'a str,
}

impl<'a> Tag<'a> {
    /// Many programs do not escape a quote in a value, so only `"]` ends one.
    fn at_start_of(line: &'a str) -> Option<Self> {
        let inside = line.strip_prefix('[')?;
        let quote = inside.bytes().position(|byte| byte == b'"')?;
        let name = inside[..quote].trim_ascii();
        if name.is_empty() || name.bytes().any(|byte| matches!(byte, b' ' | b']' | b',')) {
            return None;
        }
        let quoted = &inside[quote + 1..];
        memchr::memchr_iter(b']', quoted.as_bytes()).find_map(|bracket| {
            let value = quoted[..bracket].trim_ascii_end().strip_suffix('"')?;
            let after = quoted[bracket + 1..].trim_ascii_start();
            let is_escaped = value.ends_with('\\') && !value.ends_with("\\\\") && !after.is_empty();
            (!is_escaped).then_some(Self { name, value, after })
        })
    }
}

/// A tag's value, if the game has had that tag. Its buffer serves every game.
#[derive(Default)]
struct Value {
    text: String,
    is_set: bool,
}

impl Value {
    fn set(&mut self, escaped: &str) {
        self.is_set = true;
        match escaped.contains('\\') {
            true => self.text = escaped.trim().replace("\\\"", "\"").replace("\\\\", "\\"),
            false => self.text.push_str(escaped.trim()),
        }
    }

    fn clear(&mut self) {
        self.is_set = false;
        self.text.clear();
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    /// No game has begun.
    #[default]
    Before,
    Tags,
    Moves,
    /// The moves have ended with this score, or with `*`.
    Ended(Option<f64>),
}

/// The moves at the start that each have the comment `{book}`.
///
/// The tag `Opening` cannot stand for them: it names the line that was played, even past the book,
/// and so differs within a pair.
#[derive(Default)]
struct Book {
    moves: String,
    /// Since the last comment.
    pending: String,
    has_ended: bool,
}

impl Book {
    fn see_moves(&mut self, moves: &str) {
        self.has_ended |= self.pending.len() + moves.len() > LONGEST_MOVE;
        if !self.has_ended {
            self.pending.extend(moves.split_ascii_whitespace());
        }
    }

    fn see_comment(&mut self, comment: &str) {
        self.has_ended = self.has_ended || !comment.trim_ascii_start().starts_with("book");
        if !self.has_ended {
            self.moves.push_str(&self.pending);
            self.pending.clear();
        }
    }

    fn clear(&mut self) {
        self.moves.clear();
        self.pending.clear();
        self.has_ended = false;
    }
}

#[derive(Default)]
struct Game {
    line: usize,
    section: Section,
    event: Value,
    white: Value,
    black: Value,
    result: Value,
    round: Value,
    fen: Value,
    book: Book,
}

impl Game {
    fn value_of(&mut self, tag: &str) -> Option<&mut Value> {
        let is = |name: &str| tag.eq_ignore_ascii_case(name);
        match () {
            () if is("Event") => Some(&mut self.event),
            () if is("White") => Some(&mut self.white),
            () if is("Black") => Some(&mut self.black),
            () if is("Result") => Some(&mut self.result),
            () if is("Round") => Some(&mut self.round),
            () if is("FEN") => Some(&mut self.fen),
            () => None,
        }
    }

    /// From the tag, or else from the end of the moves.
    fn score(&self) -> Result<Option<f64>, Fault> {
        let result = &self.result.text;
        let by_tag = score::read(result).map_err(|cause| format!("this game's Result {cause}"))?;
        let by_moves = if let Section::Ended(score) = self.section { score } else { None };
        if by_tag.zip(by_moves).is_some_and(|(one, other)| one != other) {
            return Err(format!("this game's Result is {result}, but its moves end with another"));
        }
        Ok(by_tag.or(by_moves))
    }
}

struct Reader<'a> {
    totals: &'a mut Totals,
    line: usize,
    /// Whether the line lacks its end, so that it may still be growing.
    is_last_line: bool,
    game: Game,
    /// The line of a `{` that is not yet closed.
    open_comment: Option<usize>,
    /// The lines at which a game breaks off, as when its writer was killed.
    cuts: Vec<usize>,
}

impl Reader<'_> {
    fn read_line(&mut self, line: &str) -> Result<(), Fault> {
        self.line += 1;
        self.is_last_line = !line.ends_with('\n');
        let mut rest = trim(line);
        if let Some(opened) = self.open_comment {
            // The next `}` would otherwise make one comment of all the games up to it.
            if Tag::at_start_of(rest).is_some_and(|tag| matches!(tag.name, "Round" | "White")) {
                self.cuts.push(opened);
                self.open_comment = None;
            }
        } else if rest.starts_with('%') {
            return Ok(());
        }
        while !rest.is_empty() {
            rest = if self.open_comment.is_some() {
                self.pass_comment(rest)
            } else if rest.starts_with('[') {
                self.read_tag(rest)?
            } else {
                self.read_moves(rest)?
            };
        }
        Ok(())
    }

    /// Like the two below, this gives the rest of the line.
    fn pass_comment<'t>(&mut self, text: &'t str) -> &'t str {
        let Some(end) = memchr(b'}', text.as_bytes()) else { return "" };
        self.open_comment = None;
        text[end + 1..].trim_ascii_start()
    }

    fn read_tag<'t>(&mut self, text: &'t str) -> Result<&'t str, Fault> {
        let tag = Tag::at_start_of(text);
        let is_odd = tag.as_ref().is_none_or(|tag| tag.value.contains('['));
        if is_odd && let Some(next_game) = text[1..].find("[Event \"") {
            self.cuts.push(self.line);
            self.begin_game(Section::Before)?;
            return Ok(&text[1 + next_game..]);
        }
        if tag.is_none() && self.is_last_line && !text.ends_with(']') {
            self.cuts.push(self.line);
            return Ok("");
        }
        let tag = tag.ok_or_else(|| {
            let start: String = text.chars().take(60).collect();
            format!("line {}: {start:?} is not a tag pair, such as [White \"name\"]", self.line)
        })?;
        // In a file of tags alone, only a tag that comes again shows the next game.
        let is_repeated = self.game.value_of(tag.name).is_some_and(|value| value.is_set);
        if self.game.section != Section::Tags || is_repeated {
            self.begin_game(Section::Tags)?;
        }
        if let Some(value) = self.game.value_of(tag.name) {
            value.set(tag.value);
        }
        Ok(tag.after)
    }

    /// Reads up to a comment, or to the tags of a game that was joined on without a line break.
    fn read_moves<'t>(&mut self, text: &'t str) -> Result<&'t str, Fault> {
        let comment = memchr2(b'{', b';', text.as_bytes()).unwrap_or(text.len());
        let end = memchr(b'[', &text.as_bytes()[..comment]).unwrap_or(comment);
        let moves = trim(&text[..end]);
        if !moves.is_empty() {
            if matches!(self.game.section, Section::Before | Section::Ended(_)) {
                self.begin_game(Section::Moves)?;
            }
            self.game.book.see_moves(moves);
            let last_start = moves.bytes().rposition(|byte| byte <= b' ').map_or(0, |gap| gap + 1);
            self.game.section = match &moves[last_start..] {
                "*" => Section::Ended(None),
                last => score::of_pgn_result(last)
                    .map_or(Section::Moves, |score| Section::Ended(Some(score))),
            };
        }
        Ok(match text.as_bytes().get(end) {
            Some(b'{') => {
                self.open_comment = Some(self.line);
                self.game.book.see_comment(&text[end + 1..]);
                &text[end + 1..]
            }
            Some(b'[') => &text[end..],
            _ => "",
        })
    }

    fn begin_game(&mut self, section: Section) -> Result<(), Fault> {
        self.end_game()?;
        let game = &mut self.game;
        game.line = self.line;
        game.section = section;
        for value in [
            &mut game.event,
            &mut game.white,
            &mut game.black,
            &mut game.result,
            &mut game.round,
            &mut game.fen,
        ] {
            value.clear();
        }
        game.book.clear();
        Ok(())
    }

    fn end_game(&mut self) -> Result<(), Fault> {
        let game = &mut self.game;
        if game.section == Section::Before {
            return Ok(());
        }
        let score = game.score().map_err(|cause| format!("line {}: {cause}", game.line))?;
        let opening = &mut game.fen.text;
        opening.push_str(&game.book.moves);
        self.totals.add(&Entry {
            line: game.line,
            first: &game.white.text,
            second: &game.black.text,
            tags: Tags { round: &game.round.text, opening },
            counts: score.map(|score| Counts::of_points(score, 1.0)),
        })
    }
}
