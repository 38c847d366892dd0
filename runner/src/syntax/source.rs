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

pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let mut text = text.to_string();
    let outline = Outline::new(&text);
    let mut depth = 0;
    let too_deep = outline.bytes.iter().position(|byte| {
        depth = nested(depth, *byte);
        depth > limits::NESTING
    });
    if let Some(at) = too_deep {
        return Err(Fault {
            line: outline.line_at(at),
            cause: format!("brackets are nested deeper than the limit of {}", limits::NESTING),
        });
    }
    let mut repairs = 0;
    loop {
        let (path, error) = match parse_once(&text) {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        // RON wants `Backgammon()` where all fields have their defaults; people write `Backgammon`.
        let outline = Outline::new(&text);
        let bare = outline
            .find(&path)
            .ok()
            .filter(|span| outline.bytes[span.clone()].iter().all(u8::is_ascii_alphanumeric));
        match (&error.code, bare) {
            (
                ron::Error::ExpectedStructLike | ron::Error::ExpectedNamedStructLike(_),
                Some(span),
            ) if repairs < 100 && text[span.clone()].starts_with(char::is_uppercase) => {
                text.insert_str(span.end, "()");
                repairs += 1;
            }
            (code, _) => {
                let cause = match code {
                    ron::Error::NoSuchStructField { expected, found, .. } => {
                        format!("unknown field `{found}`{}", suggestion(found, expected))
                    }
                    ron::Error::NoSuchEnumVariant { expected, found, .. } => {
                        format!("unknown name `{found}`{}", suggestion(found, expected))
                    }
                    other => other.to_string(),
                };
                let place = if path.is_empty() { path } else { path + ": " };
                return Err(Fault { line: error.span.end.line, cause: place + &cause });
            }
        }
    }
}

/// The error comes with the path of the field.
fn parse_once<T: DeserializeOwned>(
    text: &str,
) -> Result<T, (String, Box<ron::error::SpannedError>)> {
    use serde_path_to_error::Segment;

    let mut reader = ron::Deserializer::from_str_with_options(text, &options())
        .map_err(|error| (String::new(), Box::new(error)))?;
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
    whole.map_err(|(path, error)| (path, Box::new(reader.span_error(error))))
}

fn nested(depth: usize, byte: u8) -> usize {
    match byte {
        b'(' | b'[' | b'{' => depth + 1,
        b')' | b']' | b'}' => depth.saturating_sub(1),
        _ => depth,
    }
}

/// The text with its comments blanked and its strings masked, so that each bracket, comma and
/// colon left is structure. Bytes keep their places.
pub(crate) struct Outline {
    bytes: Vec<u8>,
    newlines: Vec<usize>,
}

impl Outline {
    pub(crate) fn new(text: &str) -> Self {
        let (bytes, mut outline, mut at) = (text.as_bytes(), text.as_bytes().to_vec(), 0);
        while at < bytes.len() {
            let rest = &bytes[at..];
            let through = |from: usize, end: &[u8]| {
                rest[from..]
                    .windows(end.len())
                    .position(|window| window == end)
                    .map_or(rest.len(), |found| from + found + end.len())
            };
            let (length, mask) = match rest {
                [b'/', b'/', ..] => (through(2, b"\n"), b' '),
                [b'/', b'*', ..] => (through(2, b"*/"), b' '),
                [b'#', b'!', ..] => (through(2, b"]"), b' '),
                [b'r', b'#', b'"', ..] => (through(3, b"\"#"), b'"'),
                [b'r', b'"', ..] => (through(2, b"\""), b'"'),
                [b'"', ..] => {
                    let mut escaped = true;
                    let close = rest.iter().position(|&byte| {
                        let closes = byte == b'"' && !escaped;
                        escaped = byte == b'\\' && !escaped;
                        closes
                    });
                    (close.map_or(rest.len(), |close| close + 1), b'"')
                }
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
    fn items(&self, value: Range<usize>) -> Vec<(String, Range<usize>)> {
        let (mut items, mut depth, mut start, mut name) = (Vec::new(), 0, 0, None);
        for at in value {
            let (byte, before) = (self.bytes[at], depth);
            depth = nested(depth, byte);
            if before == 0 {
                start = at + 1;
            } else if before == 1 && byte == b':' {
                name = Some(
                    String::from_utf8_lossy(&self.bytes[self.trimmed(start..at)]).into_owned(),
                );
                start = at + 1;
            } else if before == 1 && (byte == b',' || depth == 0) {
                let (span, name) = (
                    self.trimmed(start..at),
                    name.take().unwrap_or_else(|| items.len().to_string()),
                );
                items.extend((!span.is_empty()).then_some((name, span)));
                start = at + 1;
            }
        }
        items
    }

    /// Where the value at `path` is; or where its nearest ancestor is, and what is wrong.
    pub(crate) fn find(&self, path: &str) -> Result<Range<usize>, (Range<usize>, String)> {
        let mut steps = path.split('.').filter(|_| !path.is_empty());
        steps.try_fold(self.trimmed(0..self.bytes.len()), |value, step| {
            let items = self.items(value.clone());
            let names: Vec<&String> = items.iter().map(|item| &item.0).collect();
            let found = items.iter().find(|item| item.0 == step).map(|item| item.1.clone());
            found.ok_or_else(|| {
                (value, format!("unknown field `{step}`{}", suggestion(step, &names)))
            })
        })
    }

    /// The line of the value at `path`, or of its nearest ancestor that is written out.
    pub(crate) fn line_of(&self, path: &str) -> usize {
        self.line_at(self.find(path).unwrap_or_else(|(ancestor, _)| ancestor).start)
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
    let span = Outline::new(&text).find(path).map_err(|(_, cause)| cause)?;
    let with = |value: &str| {
        let list = format!("[{value}\n]");
        if Outline::new(&list).items(0..list.len()).len() != 1 {
            return Err(format!("{value:?} is not one value"));
        }
        parse(&format!("{}{value}\n{}", &text[..span.start], &text[span.end..]))
            .map_err(|fault| fault.cause)
    };
    with(value).or_else(|cause| {
        if value.starts_with('"') {
            Err(cause)
        } else {
            with(write(&value).trim()).map_err(|_| cause)
        }
    })
}
