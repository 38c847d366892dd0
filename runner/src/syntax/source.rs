//! RON as text: parsing with good messages, finding a field by its path, and replacing its value.
//!
//! An override is made in the text, and the result is parsed like any file. So its value is RON,
//! variant names and all, and it gets the same errors.

use std::ops::Range;

use m2ical_files::suggestion;
use ron::extensions::Extensions;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::limits;

/// The most names in one text that get their `()` added. Each costs another parse.
const MOST_REPAIRS: usize = 100;

/// What is wrong, and where.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) line: usize,
    pub(crate) cause: String,
}

fn options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
}

/// Every field written out.
pub(crate) fn write(value: &impl Serialize) -> String {
    let style = ron::ser::PrettyConfig::new()
        .struct_names(true)
        .new_line("\n")
        .depth_limit(3)
        .compact_arrays(true);
    options().to_string_pretty(value, style).expect("settings are plain data") + "\n"
}

/// Parses `text`, in which a name without brackets stands for all its defaults.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    check_nesting(text)?;
    let mut text = text.to_string();
    let mut repairs = 0;
    loop {
        let failure = match parse_once(&text) {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        // RON wants `Backgammon()` where all fields have their defaults; people write `Backgammon`.
        match failure.bare_name(&text) {
            Some(name) if repairs < MOST_REPAIRS => {
                text.insert_str(name.end, "()");
                repairs += 1;
            }
            _ => return Err(failure.into_fault()),
        }
    }
}

/// The parser recurses, so deep nesting is refused before it can overflow the stack.
fn check_nesting(text: &str) -> Result<(), Fault> {
    let outline = Outline::new(text);
    let mut depth = 0;
    for (at, &byte) in outline.bytes.iter().enumerate() {
        depth = depth_after(depth, byte);
        if depth > limits::NESTING {
            return Err(Fault {
                line: outline.line_at(at),
                cause: format!("brackets are nested deeper than the limit of {}", limits::NESTING),
            });
        }
    }
    Ok(())
}

/// RON's error, and the path of the field where it arose.
struct ParseFailure {
    path: String,
    error: Box<ron::error::SpannedError>,
}

impl ParseFailure {
    /// Where the name is, if the failure is a struct's name without its brackets.
    fn bare_name(&self, text: &str) -> Option<Range<usize>> {
        let wants_brackets = matches!(
            self.error.code,
            ron::Error::ExpectedStructLike | ron::Error::ExpectedNamedStructLike(_)
        );
        let outline = Outline::new(text);
        let span = outline.find(&self.path).ok()?;
        let is_word = outline.bytes[span.clone()].iter().all(u8::is_ascii_alphanumeric);
        (wants_brackets && is_word && text[span.clone()].starts_with(char::is_uppercase))
            .then_some(span)
    }

    fn into_fault(self) -> Fault {
        let cause = match &self.error.code {
            ron::Error::NoSuchStructField { expected, found, .. } => {
                format!("unknown field `{found}`{}", suggestion(found, expected))
            }
            ron::Error::NoSuchEnumVariant { expected, found, .. } => {
                format!("unknown name `{found}`{}", suggestion(found, expected))
            }
            other => other.to_string(),
        };
        let cause = if self.path.is_empty() { cause } else { format!("{}: {cause}", self.path) };
        Fault { line: self.error.span.end.line, cause }
    }
}

fn parse_once<T: DeserializeOwned>(text: &str) -> Result<T, ParseFailure> {
    use serde_path_to_error::Segment;

    let mut reader = ron::Deserializer::from_str_with_options(text, &options())
        .map_err(|error| ParseFailure { path: String::new(), error: Box::new(error) })?;
    let parsed = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        let steps = error.path().iter().filter_map(|segment| match segment {
            Segment::Seq { index } => Some(index.to_string()),
            Segment::Map { key } => Some(key.clone()),
            Segment::Enum { .. } | Segment::Unknown => None,
        });
        (steps.collect::<Vec<_>>().join("."), error.into_inner())
    });
    let whole = parsed
        .and_then(|value| reader.end().map(|()| value).map_err(|error| (String::new(), error)));
    whole.map_err(|(path, error)| ParseFailure { path, error: Box::new(reader.span_error(error)) })
}

/// The number of open brackets after `byte`, if there were `depth` before it.
fn depth_after(depth: usize, byte: u8) -> usize {
    match byte {
        b'(' | b'[' | b'{' => depth + 1,
        b')' | b']' | b'}' => depth.saturating_sub(1),
        _ => depth,
    }
}

/// The length of `bytes` through the first `end` at or after `from`; all of it if there is none.
fn length_through(bytes: &[u8], from: usize, end: &[u8]) -> usize {
    let found = bytes[from..].windows(end.len()).position(|window| window == end);
    found.map_or(bytes.len(), |found| from + found + end.len())
}

/// The length of the string literal that `bytes` starts with, quotes included.
fn string_length(bytes: &[u8]) -> usize {
    let mut escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        if byte == b'"' && !escaped {
            return at + 1;
        }
        escaped = byte == b'\\' && !escaped;
    }
    bytes.len()
}

/// A field of a struct, or an element of a list.
struct Item {
    /// The field's name, or the element's index.
    name: String,
    value: Range<usize>,
}

/// A path that leads to no value.
pub(crate) struct NotFound {
    /// The last value on the path that exists.
    ancestor: Range<usize>,
    cause: String,
}

/// The text with its comments blanked and its strings masked, so that each bracket, comma and
/// colon left is structure. Bytes keep their places.
pub(crate) struct Outline {
    bytes: Vec<u8>,
    newlines: Vec<usize>,
}

impl Outline {
    pub(crate) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut outline = bytes.to_vec();
        let mut at = 0;
        while at < bytes.len() {
            let rest = &bytes[at..];
            let (length, mask) = match rest {
                [b'/', b'/', ..] => (length_through(rest, 2, b"\n"), b' '),
                [b'/', b'*', ..] => (length_through(rest, 2, b"*/"), b' '),
                [b'#', b'!', ..] => (length_through(rest, 2, b"]"), b' '),
                [b'r', b'#', b'"', ..] => (length_through(rest, 3, b"\"#"), b'"'),
                [b'r', b'"', ..] => (length_through(rest, 2, b"\""), b'"'),
                [b'"', ..] => (string_length(rest), b'"'),
                _ => (1, rest[0]),
            };
            outline[at..at + length].fill(mask);
            at += length;
        }
        Self { bytes: outline, newlines: text.match_indices('\n').map(|(at, _)| at).collect() }
    }

    fn line_at(&self, at: usize) -> usize {
        1 + self.newlines.partition_point(|&newline| newline < at)
    }

    fn trimmed(&self, span: Range<usize>) -> Range<usize> {
        let start = span.end - self.bytes[span.clone()].trim_ascii_start().len();
        start..start + self.bytes[span].trim_ascii().len()
    }

    /// The items between a value's brackets, each with its name or its index.
    fn items(&self, value: Range<usize>) -> Vec<Item> {
        let mut items = Vec::new();
        let mut depth = 0;
        // Where the name or value being read starts.
        let mut start = 0;
        let mut name = None;
        for at in value {
            let byte = self.bytes[at];
            let before = depth;
            depth = depth_after(depth, byte);
            if before == 0 {
                start = at + 1;
            } else if before == 1 && byte == b':' {
                name = Some(
                    String::from_utf8_lossy(&self.bytes[self.trimmed(start..at)]).into_owned(),
                );
                start = at + 1;
            } else if before == 1 && (byte == b',' || depth == 0) {
                let value = self.trimmed(start..at);
                let name = name.take().unwrap_or_else(|| items.len().to_string());
                // Nothing follows a trailing comma.
                if !value.is_empty() {
                    items.push(Item { name, value });
                }
                start = at + 1;
            }
        }
        items
    }

    /// Where the value at `path` is.
    pub(crate) fn find(&self, path: &str) -> Result<Range<usize>, NotFound> {
        let mut value = self.trimmed(0..self.bytes.len());
        if path.is_empty() {
            return Ok(value);
        }
        for step in path.split('.') {
            let items = self.items(value.clone());
            let Some(item) = items.iter().find(|item| item.name == step) else {
                let names: Vec<&String> = items.iter().map(|item| &item.name).collect();
                let cause = format!("unknown field `{step}`{}", suggestion(step, &names));
                return Err(NotFound { ancestor: value, cause });
            };
            value = item.value.clone();
        }
        Ok(value)
    }

    /// The line of the value at `path`, or of its nearest ancestor that is written out.
    pub(crate) fn line_of(&self, path: &str) -> usize {
        self.line_at(self.find(path).unwrap_or_else(|missing| missing.ancestor).start)
    }
}

/// `settings` with the field at `path` set to `value`, which is RON. Where the field holds a
/// string, the quotes may be left off.
pub(crate) fn set<T: Serialize + DeserializeOwned>(
    settings: &T,
    path: &str,
    value: &str,
) -> Result<T, String> {
    let text = write(settings);
    let span = Outline::new(&text).find(path).map_err(|missing| missing.cause)?;
    let parse_with = |value: &str| {
        // Otherwise a value such as `1, seed: 2` would set a second field.
        let list = format!("[{value}\n]");
        if Outline::new(&list).items(0..list.len()).len() != 1 {
            return Err(format!("{value:?} is not one value"));
        }
        parse(&format!("{}{value}\n{}", &text[..span.start], &text[span.end..]))
            .map_err(|fault| fault.cause)
    };
    parse_with(value).or_else(|cause| {
        if value.starts_with('"') {
            Err(cause)
        } else {
            let quoted = write(&value);
            parse_with(quoted.trim()).map_err(|_| cause)
        }
    })
}
