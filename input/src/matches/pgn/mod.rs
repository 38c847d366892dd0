//! The players, result, round and opening of each game in PGN, or in draughts' PDN. Moves are not
//! checked, so any game's will do. An odd game costs that game at most.

mod book;
mod game;
mod tag;

use memchr::{memchr, memchr2};

use super::blocks::Blocks;
use super::options::{ResultError, ResultOptions};
use super::pairing::Tags;
use super::score::Colour;
use super::totals::{Entry, Totals};
use crate::left_out::LeftOut;
use game::{Game, Section, Starter};
use tag::Tag;

/// The first tag pair is looked for in this many lines.
const OPENING_LINES: usize = 1000;
/// At the start of a line, these tags end a comment that was left open.
const TAGS_OF_A_NEW_GAME: [&str; 6] = ["Event", "Site", "Round", "White", "Black", "GameType"];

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
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<Vec<String>, ResultError> {
    let mut reader = Reader {
        options,
        totals,
        line: 0,
        is_last_line: false,
        game: Game::default(),
        open_comment: None,
        cuts: Vec::new(),
        odd_tags: LeftOut::default(),
        starter: Starter::Known(Colour::White),
        has_assumed_black: false,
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
    let assumed = reader.has_assumed_black.then(|| {
        format!(
            "read as English draughts, where Black moves first and 1-0 is its win; if not, give {}",
            options.spelling.with("first", "White")
        )
    });
    let odd_tags =
        reader.odd_tags.note("a bracket that is no tag pair", "brackets that are no tag pairs");
    Ok([assumed, odd_tags, cuts, reader.open_comment.map(cut_short)]
        .into_iter()
        .flatten()
        .collect())
}

/// Without spaces, and without the marks that joined files leave between them.
fn trim(text: &str) -> &str {
    text.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}')
    })
}

struct Reader<'a> {
    options: &'a ResultOptions,
    totals: &'a mut Totals,
    line: usize,
    /// Whether the line lacks its end, so that it may still be growing.
    is_last_line: bool,
    game: Game,
    /// The line of a `{` that is not yet closed.
    open_comment: Option<usize>,
    /// The lines at which a game breaks off, as when its writer was killed.
    cuts: Vec<usize>,
    odd_tags: LeftOut,
    /// That of the last game that showed one.
    starter: Starter,
    has_assumed_black: bool,
}

impl Reader<'_> {
    fn read_line(&mut self, line: &str) -> Result<(), ResultError> {
        self.line += 1;
        self.is_last_line = !line.ends_with('\n');
        let mut rest = trim(line);
        if let Some(opened) = self.open_comment {
            // The next `}` would otherwise make one comment of all the games up to it.
            if Tag::at_start_of(rest).is_some_and(|tag| TAGS_OF_A_NEW_GAME.contains(&tag.name)) {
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

    fn read_tag<'t>(&mut self, text: &'t str) -> Result<&'t str, ResultError> {
        let tag = Tag::at_start_of(text);
        let is_odd = tag.as_ref().is_none_or(|tag| tag.value.contains('['));
        let end = text.len() - tag.as_ref().map_or(0, |tag| tag.after.len());
        if is_odd && let Some(next_game) = text[1..end].find("[Event \"") {
            self.cuts.push(self.line);
            self.begin_game(Section::Before)?;
            return Ok(&text[1 + next_game..]);
        }
        if tag.is_none() && self.is_last_line && !text.ends_with(']') {
            self.cuts.push(self.line);
            return Ok("");
        }
        let Some(tag) = tag else {
            self.odd_tags.add(self.line);
            // Among moves the rest of the line may hold the result.
            let after = text.rfind(']').filter(|_| self.game.section == Section::Moves);
            return Ok(after.map_or("", |bracket| &text[bracket + 1..]));
        };
        // In a file of tags alone, only a tag that comes again shows the next game.
        if self.game.section != Section::Tags || self.game.has(&tag) {
            self.begin_game(Section::Tags)?;
        }
        self.game.see_tag(&tag);
        Ok(tag.after)
    }

    /// Reads up to a comment, or to the tags of a game that was joined on without a line break.
    fn read_moves<'t>(&mut self, text: &'t str) -> Result<&'t str, ResultError> {
        let comment = memchr2(b'{', b';', text.as_bytes()).unwrap_or(text.len());
        let end = memchr(b'[', &text.as_bytes()[..comment]).unwrap_or(comment);
        let moves = trim(&text[..end]);
        if !moves.is_empty() {
            if matches!(self.game.section, Section::Before | Section::Ended(_)) {
                self.begin_game(Section::Moves)?;
            }
            self.game.see_moves(moves);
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

    fn begin_game(&mut self, section: Section) -> Result<(), ResultError> {
        self.end_game()?;
        self.game.begin(self.line, section);
        Ok(())
    }

    fn end_game(&mut self) -> Result<(), ResultError> {
        let game = &self.game;
        if game.section == Section::Before
            || game.fingerprint().is_some_and(|print| self.totals.is_copy(print, game.line))
        {
            return Ok(());
        }
        let starter = self.starter()?;
        let game = &mut self.game;
        let outcome = game.outcome();
        let [first, second] = match starter {
            Colour::White => [&game.white.text, &game.black.text],
            Colour::Black => [&game.black.text, &game.white.text],
        };
        let opening = &mut game.fen.text;
        opening.push_str(&game.book.moves);
        let tags = Tags { round: &game.round.text, opening, mark: None };
        Ok(self.totals.add(&Entry { line: game.line, first, second, tags, outcome })?)
    }

    /// Who moves first in the game that has been read.
    fn starter(&mut self) -> Result<Colour, ResultError> {
        if !self.game.is_bare() {
            let wanted = self.options.first.as_deref().unwrap_or_default();
            let is_wanted = |colour: &Colour| wanted.eq_ignore_ascii_case(colour.word());
            self.starter =
                self.game.starter([Colour::White, Colour::Black].into_iter().find(is_wanted));
        }
        match self.starter {
            Starter::Known(colour) => Ok(colour),
            Starter::ProbablyBlack => {
                self.has_assumed_black = true;
                Ok(Colour::Black)
            }
            Starter::Unknown => {
                let [black, white] =
                    ["Black", "White"].map(|tag| self.options.spelling.with("first", tag));
                let cause = format!(
                    "this game of draughts has no GameType, so 1-0 may be a win for Black, as in \
                     English draughts, or for White; give {black} or {white}"
                );
                Err(ResultError::settled_by("first", cause).at_line(self.game.line))
            }
        }
    }
}
