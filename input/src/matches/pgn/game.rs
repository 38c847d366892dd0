//! What has been read of one game, and the result that it comes to.

use super::book::Book;
use super::tag::Tag;
use crate::matches::score::{self, Colour, Counts, NoResult, Outcome};

/// The values of `Termination` for a game that was not played.
const UNPLAYED: [&str; 5] = ["bye", "unplayed", "walkover", "no show", "not played"];
/// Likewise, if it has no moves.
const FORFEITED: [&str; 2] = ["forfeit", "default"];
/// The `GameType` of English draughts, of pool checkers and of Thai draughts.
const BLACK_STARTS: [&str; 3] = ["21", "23", "31"];
/// The squares from which English draughts can open. In Spanish draughts, White opens from them.
const BLACKS_FRONT_ROW: std::ops::RangeInclusive<u8> = 9..=12;
/// The multiplier of the hash FNV-1a.
const FNV_PRIME: u64 = 0x100_0000_01b3;

/// A tag's value, if the game has had that tag. Its buffer serves every game.
#[derive(Default)]
pub(super) struct Value {
    pub(super) text: String,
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
pub(super) enum Section {
    /// No game has begun.
    #[default]
    Before,
    Tags,
    Moves,
    /// The moves have ended with this score, or with `*`.
    Ended(Option<f64>),
}

/// Who moves first, and so whose win is `1-0`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Starter {
    Known(Colour),
    /// Draughts that does not state its type, but has the tags and the moves of English draughts.
    ProbablyBlack,
    /// Such draughts with only one of those signs.
    Unknown,
}

#[derive(Default)]
pub(super) struct Game {
    pub(super) line: usize,
    pub(super) section: Section,
    event: Value,
    pub(super) white: Value,
    pub(super) black: Value,
    result: Value,
    pub(super) round: Value,
    pub(super) fen: Value,
    game_type: Value,
    termination: Value,
    pub(super) book: Book,
    lists_black_first: bool,
    has_moves: bool,
    /// The square that the first move leaves, if squares are numbered as in draughts.
    first_square: Option<u8>,
    /// Whether a tag gives the time of day.
    is_timed: bool,
    /// The sum of the tags' hashes, so that their order does not matter.
    tags_hash: u64,
    moves_hash: u64,
}

impl Game {
    /// Empties it, for the game that starts at this `line`.
    pub(super) fn begin(&mut self, line: usize, section: Section) {
        self.line = line;
        self.section = section;
        for value in [
            &mut self.event,
            &mut self.white,
            &mut self.black,
            &mut self.result,
            &mut self.round,
            &mut self.fen,
            &mut self.game_type,
            &mut self.termination,
        ] {
            value.clear();
        }
        self.book.clear();
        self.lists_black_first = false;
        self.has_moves = false;
        self.first_square = None;
        self.is_timed = false;
        self.tags_hash = 0;
        self.moves_hash = 0;
    }

    fn value_of(&mut self, tag: &str) -> Option<&mut Value> {
        let is = |name: &str| tag.eq_ignore_ascii_case(name);
        match () {
            () if is("Event") => Some(&mut self.event),
            () if is("White") => Some(&mut self.white),
            () if is("Black") => Some(&mut self.black),
            () if is("Result") => Some(&mut self.result),
            () if is("Round") => Some(&mut self.round),
            () if is("FEN") => Some(&mut self.fen),
            () if is("GameType") => Some(&mut self.game_type),
            () if is("Termination") => Some(&mut self.termination),
            () => None,
        }
    }

    pub(super) fn has(&mut self, tag: &Tag) -> bool {
        self.value_of(tag.name).is_some_and(|value| value.is_set)
    }

    pub(super) fn see_tag(&mut self, tag: &Tag) {
        if let Some(value) = self.value_of(tag.name) {
            value.set(tag.value);
        }
        self.lists_black_first |= self.black.is_set && !self.white.is_set;
        let is_time = tag.name.ends_with("Time") || tag.name.ends_with("Timestamp");
        self.is_timed |= is_time
            && tag.value.matches(':').count() >= 2
            && !tag.value.contains('?')
            && tag.value != "00:00:00";
        let hash = hashed(hashed(0, tag.name), tag.value);
        // Without the shift, the sum would keep the regularities of the low bits.
        self.tags_hash = self.tags_hash.wrapping_add((hash ^ hash >> 32).wrapping_mul(FNV_PRIME));
    }

    /// Of some `moves` that have no comment among them.
    pub(super) fn see_moves(&mut self, moves: &str) {
        self.book.see_moves(moves);
        if self.is_timed {
            self.moves_hash = hashed(self.moves_hash, moves);
        }
        let is_gap = |byte: u8| byte <= b' ' || matches!(byte, b')' | b'#' | b'!' | b'?');
        let last = &moves[moves.bytes().rposition(is_gap).map_or(0, |gap| gap + 1)..];
        self.section = match last {
            "*" => Section::Ended(None),
            last => score::of_pgn_result(last)
                .or(of_draughts_result(last))
                .map_or(Section::Moves, |score| Section::Ended(Some(score))),
        };
        if !self.has_moves {
            let played = if self.section == Section::Moves {
                moves
            } else {
                &moves[..moves.len() - last.len()]
            };
            let is_move = |word: &&str| {
                word.contains(|letter: char| !letter.is_ascii_digit()) && !score::is_forfeit(word)
            };
            let first = played.split([' ', '.']).find(is_move);
            self.has_moves = first.is_some();
            self.first_square =
                first.and_then(|first| first.split_once(['-', 'x'])?.0.parse().ok());
        }
    }

    /// `None` unless it states its time, since deterministic players do repeat all else.
    pub(super) fn fingerprint(&self) -> Option<u64> {
        self.is_timed.then_some(self.tags_hash ^ self.moves_hash)
    }

    /// The user's `choice` holds only for draughts that does not state its type.
    pub(super) fn starter(&self, choice: Option<Colour>) -> Starter {
        if score::winning_colour(&self.result.text).is_some() {
            return Starter::Known(Colour::Black);
        }
        if self.game_type.is_set {
            let mut fields = self.game_type.text.split(',').map(str::trim);
            let is_usually_black = fields.next().is_some_and(|kind| BLACK_STARTS.contains(&kind));
            let is_black = fields.next().map_or(is_usually_black, |colour| colour == "B");
            return Starter::Known(if is_black { Colour::Black } else { Colour::White });
        }
        let Some(square) = self.first_square.filter(|&square| square > 0) else {
            return Starter::Known(Colour::White);
        };
        let opens_as_black = !self.fen.is_set && BLACKS_FRONT_ROW.contains(&square);
        match choice {
            Some(colour) => Starter::Known(colour),
            None if opens_as_black && self.lists_black_first => Starter::ProbablyBlack,
            None if opens_as_black || self.fen.is_set && self.lists_black_first => Starter::Unknown,
            None => Starter::Known(Colour::White),
        }
    }

    /// Whether nothing in it shows which game it is of.
    pub(super) fn is_bare(&self) -> bool {
        !self.has_moves
            && !self.game_type.is_set
            && score::winning_colour(&self.result.text).is_none()
    }

    /// For the player who moves first. It is from the tag, or else from the end of the moves.
    pub(super) fn outcome(&self) -> Outcome {
        let result = &self.result.text;
        let ends_by = |words: &[&str]| {
            words.iter().any(|word| self.termination.text.eq_ignore_ascii_case(word))
        };
        if score::is_forfeit(result) || ends_by(&UNPLAYED) || !self.has_moves && ends_by(&FORFEITED)
        {
            return Err(NoResult::Unplayed);
        }
        if let Some(colour) = score::winning_colour(result) {
            return Ok(Counts::of_points(f64::from(colour == Colour::Black), 1.0));
        }
        let by_tag = match of_draughts_result(result) {
            Some(score) => Some(score),
            None => score::read(result).map_err(|_| NoResult::Unclear)?,
        };
        let by_moves = if let Section::Ended(score) = self.section { score } else { None };
        if by_tag.zip(by_moves).is_some_and(|(one, other)| one != other) {
            return Err(NoResult::Unclear);
        }
        by_tag.or(by_moves).map(|score| Counts::of_points(score, 1.0)).ok_or(NoResult::Unfinished)
    }
}

/// International draughts gives two points for a win.
fn of_draughts_result(text: &str) -> Option<f64> {
    match text {
        "2-0" => Some(1.0),
        "1-1" => Some(0.5),
        "0-2" => Some(0.0),
        _ => None,
    }
}

/// Carries a `hash` on over a `text` without its spaces, so that wrapping does not change it.
fn hashed(hash: u64, text: &str) -> u64 {
    let bytes = text.bytes().filter(|&byte| byte > b' ');
    bytes.fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME))
}
