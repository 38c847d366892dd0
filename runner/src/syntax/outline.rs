//! Where the values of a RON text are. It needs no types, and gives an answer for any text.

use std::ops::Range;

use m2ical_files::suggestion;

use super::mask::{LITERAL, is_in_name, mask};

/// A field of a struct, or an element of a list.
pub(crate) struct Item {
    /// The field's name, or the element's index.
    pub(crate) name: String,
    pub(crate) is_field: bool,
    pub(crate) value: Range<usize>,
}

/// A path that leads to no value.
pub(crate) struct NotFound {
    /// The last value on the path that exists, and its own path.
    pub(super) ancestor: Range<usize>,
    pub(super) ancestor_path: String,
    /// The step that it does not have.
    pub(super) step: String,
}

/// A text, and its structure.
pub(crate) struct Outline<'a> {
    pub(super) text: &'a str,
    /// See [`mask`].
    masked: Vec<u8>,
}

/// The number of open brackets after `byte`, if there were `depth` before it.
fn depth_after(depth: usize, byte: u8) -> usize {
    match byte {
        b'(' | b'[' | b'{' => depth + 1,
        b')' | b']' | b'}' => depth.saturating_sub(1),
        _ => depth,
    }
}

/// A word is a name, a number or a literal.
fn is_in_word(byte: u8) -> bool {
    is_in_name(byte) || matches!(byte, b'.' | b'+' | b'-' | LITERAL)
}

impl<'a> Outline<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, masked: mask(text) }
    }

    pub(crate) fn text_of(&self, span: &Range<usize>) -> &'a str {
        &self.text[span.clone()]
    }

    /// The text with `span` replaced.
    pub(crate) fn replaced(&self, span: &Range<usize>, replacement: &str) -> String {
        [&self.text[..span.start], replacement, &self.text[span.end..]].concat()
    }

    pub(super) fn line_at(&self, at: usize) -> usize {
        1 + self.text.bytes().take(at).filter(|&byte| byte == b'\n').count()
    }

    /// The number of open brackets after each byte from `start` on.
    pub(super) fn depths(&self, start: usize) -> impl Iterator<Item = usize> {
        self.masked[start..].iter().scan(0, |depth, &byte| {
            *depth = depth_after(*depth, byte);
            Some(*depth)
        })
    }

    /// From the bracket at `open` through the one that closes it.
    pub(super) fn brackets(&self, open: usize) -> Option<Range<usize>> {
        Some(open..open + 1 + self.depths(open).position(|depth| depth == 0)?)
    }

    /// The first byte from `at` on that is no space or comment.
    pub(super) fn next_byte(&self, at: usize) -> Option<u8> {
        self.masked[at..].trim_ascii_start().first().copied()
    }

    /// Where the last such byte before `at` is, if it is `byte`.
    pub(super) fn preceding(&self, byte: u8, at: usize) -> Option<usize> {
        self.masked[..at].trim_ascii_end().strip_suffix(&[byte]).map(<[u8]>::len)
    }

    /// The word that holds `at`, or starts or ends there. It may be empty.
    pub(super) fn word_at(&self, at: usize) -> Range<usize> {
        let before = self.masked[..at].iter().rev().take_while(|&&byte| is_in_word(byte)).count();
        let after = self.masked[at..].iter().take_while(|&&byte| is_in_word(byte)).count();
        at - before..at + after
    }

    /// The word that only spaces and comments part from `at`. It may be empty.
    pub(super) fn word_before(&self, at: usize) -> Range<usize> {
        let end = self.masked[..at].trim_ascii_end().len();
        self.word_at(end).start..end
    }

    pub(super) fn words(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        let pieces = self.masked.split(|&byte| !is_in_word(byte)).map(move |piece| {
            let span = start..start + piece.len();
            start = span.end + 1;
            span
        });
        pieces.filter(|span| !span.is_empty())
    }

    /// The name that a value starts with, as `Ring` in `Ring(width: 3)`.
    pub(crate) fn name_of(&self, value: &Range<usize>) -> &'a str {
        self.text_of(&(value.start..self.word_at(value.start).end))
    }

    fn trimmed(&self, span: Range<usize>) -> Range<usize> {
        let start = span.end - self.masked[span.clone()].trim_ascii_start().len();
        start..start + self.masked[span].trim_ascii().len()
    }

    /// The items between a value's brackets.
    pub(crate) fn items(&self, value: &Range<usize>) -> Vec<Item> {
        let mut items = Vec::new();
        let mut depth = 0;
        // Where the name or value being read starts.
        let mut start = 0;
        let mut field = None;
        for at in value.clone() {
            let byte = self.masked[at];
            let before = depth;
            depth = depth_after(depth, byte);
            if before == 0 {
                start = at + 1;
            } else if before == 1 && byte == b':' {
                let name = self.text_of(&self.trimmed(start..at));
                field = Some(name.strip_prefix("r#").unwrap_or(name));
                start = at + 1;
            } else if before == 1 && (byte == b',' || depth == 0) {
                let value = self.trimmed(start..at);
                let is_field = field.is_some();
                let name = field.take().map_or_else(|| items.len().to_string(), String::from);
                // Nothing follows a trailing comma.
                if !value.is_empty() {
                    items.push(Item { name, is_field, value });
                }
                start = at + 1;
            }
        }
        items
    }

    /// What a value only wraps: `x` in `Some(x)`, and the inner struct in `Pso((size: 3))` or
    /// `Pso(Pso(size: 3))`.
    pub(super) fn wrapped(&self, value: &Range<usize>) -> Option<Range<usize>> {
        let [Item { is_field: false, value: inner, .. }] = &self.items(value)[..] else {
            return None;
        };
        let name = self.name_of(value);
        let inner_name = self.name_of(inner);
        let is_struct = self.next_byte(inner.start + inner_name.len()) == Some(b'(');
        let is_doubled = !name.is_empty() && is_struct && ["", name].contains(&inner_name);
        (name == "Some" || is_doubled).then(|| inner.clone())
    }

    /// The items that a step of a path can name. A path takes no step for `Some(Pso((…)))`'s wrappers.
    fn steps(&self, value: &Range<usize>) -> Vec<Item> {
        let layers = std::iter::successors(Some(value.clone()), |outer| self.wrapped(outer));
        layers.take(3).last().map_or_else(Vec::new, |innermost| self.items(&innermost))
    }

    /// Where the value at `path` is.
    pub(crate) fn find(&self, path: &str) -> Result<Range<usize>, NotFound> {
        let mut value = self.trimmed(0..self.masked.len());
        if path.is_empty() {
            return Ok(value);
        }
        let steps: Vec<&str> = path.split('.').collect();
        for (taken, &step) in steps.iter().enumerate() {
            let Some(item) = self.steps(&value).into_iter().find(|item| item.name == step) else {
                let ancestor_path = steps[..taken].join(".");
                return Err(NotFound { ancestor: value, ancestor_path, step: step.into() });
            };
            value = item.value;
        }
        Ok(value)
    }

    /// The value at `path`, as it is written.
    pub(crate) fn get(&self, path: &str) -> Option<&'a str> {
        self.find(path).ok().map(|span| self.text_of(&span))
    }

    /// The path of the innermost value that holds the byte at `at`.
    pub(super) fn path_at(&self, at: usize) -> String {
        let mut steps = Vec::new();
        let mut value = 0..self.masked.len();
        while let Some(item) = self.steps(&value).into_iter().find(|item| item.value.contains(&at))
        {
            steps.push(item.name);
            value = item.value;
        }
        steps.join(".")
    }

    /// The line of the value at `path`, or of its nearest ancestor that is written out.
    pub(crate) fn line_of(&self, path: &str) -> usize {
        self.line_at(self.find(path).unwrap_or_else(|missing| missing.ancestor).start)
    }

    /// Why a path leads nowhere, in a text that has every field written out.
    pub(super) fn explain(&self, missing: &NotFound) -> String {
        let NotFound { ancestor, ancestor_path, step } = missing;
        let names: Vec<String> = self.steps(ancestor).into_iter().map(|item| item.name).collect();
        if self.next_byte(ancestor.start) == Some(b'[') {
            let length = names.len();
            format!("`{ancestor_path}` has no item `{step}`: it has {length}, counted from 0")
        } else if names.is_empty() && !ancestor_path.is_empty() {
            format!("`{ancestor_path}` is {}, which has no field `{step}`", self.text_of(ancestor))
        } else {
            format!("unknown field `{step}`{}", suggestion(step, &names))
        }
    }
}
