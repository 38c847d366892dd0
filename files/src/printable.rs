//! Users' text, made safe to show.

use std::borrow::Cow;

/// Whether a terminal would obey it, it would reorder the text around it, or XML forbids it.
fn is_unsafe(letter: char) -> bool {
    let reorders = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_noncharacter = matches!(letter, '\u{fffe}' | '\u{ffff}');
    (letter.is_control() && !matches!(letter, '\n' | '\t')) || reorders || is_noncharacter
}

/// `text` with its control codes written as JSON writes them, so that JSON keeps its meaning too. Tabs
/// and the ends of lines stay.
///
/// # Example
/// ```
/// assert_eq!(m2ical_files::printable("\u{1b}[2Jppo\r\n"), "\\u001b[2Jppo\r\n");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        if is_unsafe(letter) && !text[at..].starts_with("\r\n") {
            shown += &format!("\\u{:04x}", u32::from(letter));
        } else {
            shown.push(letter);
        }
    }
    shown.into()
}
