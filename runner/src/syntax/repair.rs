//! Rewrites what people write as what RON's parser takes.
//!
//! Only text that the parser refuses is changed, so valid RON keeps its meaning. Everything stays on
//! its line.

use std::ops::Range;

use m2ical_files::parse_count;

use super::outline::Outline;
use super::reader::Failure;

/// The text with `10k` as `10000`. No RON number ends in such a letter, so this needs no types.
pub(super) fn expand_suffixes(outline: &Outline) -> String {
    let mut expanded = String::new();
    let mut copied = 0;
    for span in outline.words() {
        let word = outline.text_of(&span);
        if word.starts_with(|c: char| c.is_ascii_digit())
            && word.ends_with(char::is_alphabetic)
            && let Ok(count) = parse_count(word)
        {
            expanded += &outline.text[copied..span.start];
            expanded += &count.to_string();
            copied = span.end;
        }
    }
    expanded + &outline.text[copied..]
}

/// The text without the cause of `failure`, if that is one of the forms allowed beyond RON's.
pub(super) fn repair(outline: &Outline, failure: &Failure) -> Option<String> {
    add_brackets(outline, failure)
        .or_else(|| wrap_rule(outline, failure))
        .or_else(|| write_out_count(outline, failure))
        .or_else(|| remove_wrapper(outline, failure))
}

/// RON wants `Backgammon()` where all fields have their defaults; people write `Backgammon`.
fn add_brackets(outline: &Outline, failure: &Failure) -> Option<String> {
    let wants_brackets = matches!(
        *failure.error,
        ron::Error::ExpectedStructLike | ron::Error::ExpectedNamedStructLike(_)
    );
    let name = outline.word_before(failure.at);
    let is_bare = outline.text_of(&name).starts_with(char::is_uppercase)
        && outline.next_byte(name.end) != Some(b'(');
    (wants_brackets && is_bare).then(|| outline.replaced(&(name.end..name.end), "()"))
}

/// `"sprt(0,5)"` stands for `Rule(text: "sprt(0,5)")`.
fn wrap_rule(outline: &Outline, failure: &Failure) -> Option<String> {
    let wants_rule = matches!(*failure.error, ron::Error::ExpectedNamedStructLike("Rule"));
    let rest = outline.text.get(failure.at..).filter(|_| wants_rule)?;
    let length = rest.strip_prefix('"')?.find('"')? + 2;
    let string = failure.at..failure.at + length;
    Some(outline.replaced(&string, &format!("Rule(text: {})", outline.text_of(&string))))
}

/// The number in which the parser has stopped after some digits, as it does where it wants an
/// integer and meets `1e6` or `2.5`.
pub(super) fn unfinished_integer(outline: &Outline, failure: &Failure) -> Option<Range<usize>> {
    let word = outline.word_at(failure.at);
    let digits = outline.text_of(&(word.start..failure.at)).trim_start_matches(['+', '-']);
    let is_integer = digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || c == '_');
    (is_integer && failure.at < word.end).then_some(word)
}

fn write_out_count(outline: &Outline, failure: &Failure) -> Option<String> {
    let word = unfinished_integer(outline, failure)?;
    let written = outline.text_of(&word);
    let digits = parse_count(written).ok()?.to_string();
    (digits != written).then(|| outline.replaced(&word, &digits))
}

/// The extension that allows `Pso(size: 3)` forbids plain RON's `Pso((size: 3))` and
/// `Some(Guarantee(radius: 2.0))`.
fn remove_wrapper(outline: &Outline, failure: &Failure) -> Option<String> {
    let open = outline.preceding(b'(', outline.word_at(failure.at).start)?;
    let name = outline.word_before(open);
    let outer = name.start..outline.brackets(open)?.end;
    let inner = outline.wrapped(&outer)?;
    let opening = match outline.text_of(&name) {
        "Some" => outer.start..inner.start,
        _ => open..inner.start + outline.name_of(&inner).len(),
    };
    let line_breaks = |span| "\n".repeat(outline.text_of(&span).matches('\n').count());
    let unwrapped = [
        &line_breaks(opening.clone()),
        outline.text_of(&(opening.end..inner.end)),
        &line_breaks(inner.end..outer.end),
    ];
    Some(outline.replaced(&(opening.start..outer.end), &unwrapped.concat()))
}
