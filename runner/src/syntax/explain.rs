//! The parser's errors, in terms of what the user wrote.

use std::ops::Range;

use m2ical_files::{parse_count, suggestion};
use serde::de::DeserializeOwned;

use super::outline::Outline;
use super::reader::{Failure, read};
use super::repair::unfinished_integer;

/// What is wrong, after the path of the field. `T` is what the text was read as.
pub(super) fn explain<T: DeserializeOwned>(outline: &Outline, failure: &Failure) -> String {
    let mistake = no_value(outline)
        .or_else(|| foreign_character(outline, failure))
        .or_else(|| bad_count(outline, failure))
        .or_else(|| split_number(outline, failure))
        .or_else(|| needless_brackets(outline, failure))
        .or_else(|| missing_name::<T>(outline, failure));
    let Mistake { path, cause } = mistake.unwrap_or_else(|| as_reported(failure));
    if path.is_empty() { cause } else { format!("{path}: {cause}") }
}

/// For text such as `1,000` and `0,5`.
pub(super) fn comma_in_number(text: &str) -> Option<String> {
    let is_number =
        |part: &str| part.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    (text.contains(',') && text.split(',').all(is_number)).then(|| {
        format!("`{text}` has a comma in it; write thousands as 1000 or 1_000, and decimals as 0.5")
    })
}

struct Mistake {
    path: String,
    cause: String,
}

fn as_reported(failure: &Failure) -> Mistake {
    let cause = match &*failure.error {
        ron::Error::NoSuchStructField { expected, found, .. } => {
            format!("unknown field `{found}`{}", suggestion(found, expected))
        }
        ron::Error::NoSuchEnumVariant { expected, found, .. } => {
            format!("unknown name `{found}`{}", suggestion(found, expected))
        }
        ron::Error::SuggestRawIdentifier(found) => format!("`{found}` is not a name"),
        other => other.to_string(),
    };
    Mistake { path: failure.path.clone(), cause }
}

fn no_value(outline: &Outline) -> Option<Mistake> {
    let is_blank = outline.next_byte(0).is_none();
    let cause = "the file is empty, or holds only comments";
    is_blank.then(|| Mistake { path: String::new(), cause: cause.into() })
}

/// Word processors put in curly quotes, dashes and spaces that look like the plain ones.
fn foreign_character(outline: &Outline, failure: &Failure) -> Option<Mistake> {
    outline.next_byte(failure.at).filter(|byte| !byte.is_ascii())?;
    let found = outline.text[failure.at..].chars().next().filter(|c| !c.is_ascii())?;
    let code = u32::from(found);
    let cause = format!("`{found}` (U+{code:04X}) is not RON; use plain quotes, signs and spaces");
    Some(Mistake { path: failure.path.clone(), cause })
}

fn bad_count(outline: &Outline, failure: &Failure) -> Option<Mistake> {
    let word = unfinished_integer(outline, failure)?;
    let cause = parse_count(outline.text_of(&word)).err()?;
    Some(Mistake { path: outline.path_at(word.start), cause })
}

/// In `1,000` the parser takes `000` for the next field's name.
fn split_number(outline: &Outline, failure: &Failure) -> Option<Mistake> {
    let comma = outline.text[..failure.at].strip_suffix(',')?.len();
    let start = outline.word_at(comma).start;
    let mut end = outline.word_at(failure.at).end;
    while outline.text[end..].starts_with(',')
        && outline.text[end + 1..].starts_with(|c: char| c.is_ascii_digit())
    {
        end = outline.word_at(end + 1).end;
    }
    let cause = comma_in_number(outline.text_of(&(start..end)))?;
    wants_name(failure).then(|| Mistake { path: outline.path_at(start), cause })
}

/// As in `Star(width: 3)`.
fn needless_brackets(outline: &Outline, failure: &Failure) -> Option<Mistake> {
    let span = outline.word_before(failure.at);
    let name = outline.text_of(&span);
    let has_brackets =
        name.starts_with(char::is_uppercase) && outline.next_byte(failure.at) == Some(b'(');
    (has_brackets && *failure.error == ron::Error::ExpectedComma).then(|| Mistake {
        path: outline.path_at(span.start),
        cause: format!("`{name}` has no fields, so write it without brackets"),
    })
}

fn wants_name(failure: &Failure) -> bool {
    matches!(*failure.error, ron::Error::SuggestRawIdentifier(_) | ron::Error::ExpectedIdentifier)
}

/// Something else stands where a name must, as in `Ring(3)` and `game: "Checkers"`.
fn missing_name<T: DeserializeOwned>(outline: &Outline, failure: &Failure) -> Option<Mistake> {
    let word = outline.word_at(failure.at);
    if word.is_empty() || !wants_name(failure) {
        return None;
    }
    let found = outline.text_of(&word);
    let is_field = outline.next_byte(word.end) == Some(b':');
    let cause = match error_for_unknown_name::<T>(outline, &word)? {
        ron::Error::NoSuchEnumVariant { expected, .. } => {
            format!("`{found}` is not a name{}", suggestion(found.trim_matches('"'), expected))
        }
        ron::Error::NoSuchStructField { expected, .. } if is_field => {
            format!("unknown field `{found}`{}", suggestion(found.trim_matches('"'), expected))
        }
        ron::Error::NoSuchStructField { expected: [only], .. } => {
            format!("`{found}` needs its field's name: write `{only}: {found}`")
        }
        ron::Error::NoSuchStructField { expected: fields @ [_, ..], .. } => {
            format!("`{found}` needs its field's name, which is one of {}", fields.join(", "))
        }
        _ => return None,
    };
    Some(Mistake { path: failure.path.clone(), cause })
}

/// The parser lists the names that it knows only when it meets one that it does not.
fn error_for_unknown_name<T: DeserializeOwned>(
    outline: &Outline,
    word: &Range<usize>,
) -> Option<ron::Error> {
    read::<T>(&outline.replaced(word, "__unknown ")).err().map(|failure| *failure.error)
}
