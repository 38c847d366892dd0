//! The opening that an engine's game was given.

/// More text than this between two comments is not one move with its number.
const LONGEST_MOVE: usize = 24;

/// The moves at the start that each have the comment `{book}`.
///
/// The tag `Opening` cannot stand for them: it names the line that was played, even past the book,
/// and so differs within a pair.
#[derive(Default)]
pub(super) struct Book {
    pub(super) moves: String,
    /// Since the last comment.
    pending: String,
    has_ended: bool,
}

impl Book {
    pub(super) fn see_moves(&mut self, moves: &str) {
        self.has_ended |= self.pending.len() + moves.len() > LONGEST_MOVE;
        if !self.has_ended {
            self.pending.extend(moves.split_ascii_whitespace());
        }
    }

    pub(super) fn see_comment(&mut self, comment: &str) {
        self.has_ended = self.has_ended || !comment.trim_ascii_start().starts_with("book");
        if !self.has_ended {
            self.moves.push_str(&self.pending);
            self.pending.clear();
        }
    }

    pub(super) fn clear(&mut self) {
        self.moves.clear();
        self.pending.clear();
        self.has_ended = false;
    }
}
