//! Reading text and JSON files, with limits on size and whatever the encoding.

mod binary;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
pub use binary::binary_format;

/// The format of every file that this release writes, and the latest that it reads.
pub const FORMAT: u32 = 1;
/// The limit on the size of players, matrices, logs and results.
pub const DATA_BYTES: u64 = 128 << 20;
/// The limit on the size of an experiment file.
pub const EXPERIMENT_BYTES: u64 = 1 << 20;

/// Reads a file of at most `limit` bytes in any usual encoding, with lines ending in `\n`.
///
/// # Errors
/// If the file cannot be read, is over the limit, or is not text.
pub fn read(path: &Path, limit: u64) -> Result<String> {
    read_noting(path, limit).map(|(text, _)| text)
}

/// Likewise, with a note if the encoding had to be guessed.
pub fn read_noting(path: &Path, limit: u64) -> Result<(String, Option<String>)> {
    let unreadable =
        |cause: std::io::Error| Error::in_file(path, format!("cannot be read: {cause}"));
    let too_large =
        || Error::in_file(path, format!("the file is over the limit of {} MiB", limit >> 20));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    // A pipe has no length to ask for.
    let mut bytes = Vec::new();
    if file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit {
        return Err(too_large());
    }
    decode(bytes).map_err(|cause| Error::in_file(path, cause))
}

/// The encoding of text that has no byte order mark.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // UTF-16 shows by the zero halves of its ASCII characters.
    let head = &bytes[..bytes.len().min(400)];
    let mostly_zero = |first: usize| {
        4 * head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// The text, with lines ending in `\n`, and a note if its encoding is in doubt.
///
/// # Errors
/// If the bytes are not text.
pub fn decode(bytes: Vec<u8>) -> std::result::Result<(String, Option<String>), String> {
    if let Some(refusal) = binary_format(&bytes) {
        return Err(refusal);
    }
    let encoding = Encoding::for_bom(&bytes).map_or_else(|| guess_encoding(&bytes), |bom| bom.0);
    // UTF-8 is changed in place, so that a large file is held only once.
    let text = match encoding == UTF_8 {
        true => String::from_utf8(bytes).ok(),
        false => {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
        }
    };
    let Some(mut text) = text.filter(|text| !text.contains('\0')) else {
        return Err(match encoding == WINDOWS_1252 {
            true => "this is not text, and in no format that is known; save it as CSV".into(),
            false => format!("this is not text in {}; save it as CSV", encoding.name()),
        });
    };
    // A byte order mark, or DOS's end-of-file character, carries nothing.
    let marks = ['\u{feff}', '\u{1a}'];
    text.truncate(text.trim_end_matches(marks).len());
    text.drain(..text.len() - text.trim_start_matches(marks).len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
    }
    if text.contains('\r') {
        text = text.replace('\r', "\n");
    }
    let note =
        "read as Windows-1252, since it is not Unicode; if names look wrong, save it as UTF-8";
    Ok((text, (encoding == WINDOWS_1252).then(|| note.into())))
}

/// Refuses a file that a later release wrote.
pub fn check_format(format: u32) -> std::result::Result<(), String> {
    match format {
        1..=FORMAT => Ok(()),
        0 => Err("format 0 does not exist".into()),
        _ => Err(format!(
            "format {format} is from a later m2ical; this one reads up to format {FORMAT}"
        )),
    }
}

/// Parses one of our JSON files.
///
/// # Errors
/// If the text is not JSON of this type, or its `format` is not one that this release reads.
pub fn parse_json<T: DeserializeOwned>(text: &str) -> std::result::Result<T, String> {
    #[derive(serde::Deserialize)]
    struct Header {
        format: u32,
    }
    let explain = |error| explain_json_error(text, &error);
    check_format(serde_json::from_str::<Header>(text).map_err(explain)?.format)?;
    serde_json::from_str(text).map_err(explain)
}

/// The parser's message, made plainer for a truncated file and for NaN or infinity.
fn explain_json_error(text: &str, error: &serde_json::Error) -> String {
    if error.is_eof() {
        return format!("the file is cut short: {error}");
    }
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default().to_lowercase();
    // The parser takes the `n` of `nan` for the start of `null`, and stops at `an`.
    if ["nan", "an", "inf"].iter().any(|word| rest.starts_with(word)) {
        return format!(
            "line {}, column {}: NaN and infinity are not allowed",
            error.line(),
            error.column()
        );
    }
    error.to_string()
}

/// Reads one of our JSON files.
///
/// # Errors
/// As for [`read`] and [`parse_json`].
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse_json(&read(path, DATA_BYTES)?).map_err(|cause| Error::in_file(path, cause))
}
