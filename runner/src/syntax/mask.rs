//! RON's lexical grammar: which bytes of a text are structure, and which are comments or literals.

/// Stands for each byte of a string or a character.
pub(super) const LITERAL: u8 = b'"';
const BLANK: u8 = b' ';

/// What RON takes for white space, beyond ASCII's.
const OTHER_SPACES: [char; 6] = ['\x0B', '\u{85}', '\u{200E}', '\u{200F}', '\u{2028}', '\u{2029}'];

/// The text with its comments and attributes blanked and its literals masked, so that each bracket,
/// comma and colon left is structure. Bytes keep their places. Whatever is left open runs to the end.
pub(super) fn mask(text: &str) -> Vec<u8> {
    let mut masked = text.as_bytes().to_vec();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        // Indentation is half of a text that has every field written out.
        if first == ' ' {
            at += rest.bytes().take_while(|&byte| byte == BLANK).count();
        } else if let Some(length) = blank_length(rest, first) {
            masked[at..at + length].fill(BLANK);
            at += length;
        } else if let Some(length) = literal_length(rest, first) {
            masked[at..at + length].fill(LITERAL);
            at += length;
        } else {
            // A name is passed whole, so that its last `r` starts no raw string.
            let name = rest.bytes().take_while(|&byte| is_in_name(byte)).count();
            at += name.max(first.len_utf8());
        }
    }
    blank_attributes(&mut masked);
    masked
}

pub(super) fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The length of the comment or the unusual space that `text` starts with.
fn blank_length(text: &str, first: char) -> Option<usize> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(length_through(text, 2, "\n")),
        [b'/', b'*', ..] => Some(block_comment_length(text.as_bytes())),
        _ => OTHER_SPACES.contains(&first).then(|| first.len_utf8()),
    }
}

/// Block comments nest.
fn block_comment_length(bytes: &[u8]) -> usize {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 && at < bytes.len() {
        match bytes[at..] {
            [b'/', b'*', ..] => {
                depth += 1;
                at += 2;
            }
            [b'*', b'/', ..] => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    at
}

/// The length of the string or character that `text` starts with, or of such a literal of bytes.
fn literal_length(text: &str, first: char) -> Option<usize> {
    let prefix = usize::from(first == 'b');
    let rest = &text[prefix..];
    let length = match rest.as_bytes().first()? {
        b'"' => string_length(rest.as_bytes()),
        b'\'' => character_length(rest)?,
        b'r' => raw_string_length(rest)?,
        _ => return None,
    };
    Some(prefix + length)
}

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

/// `None` for a lone apostrophe.
fn character_length(text: &str) -> Option<usize> {
    let mut inside = text[1..].chars();
    let first = inside.next()?;
    let second = inside.next()?;
    if first == '\\' {
        return Some(length_through(text, 2 + second.len_utf8(), "'"));
    }
    (second == '\'').then(|| first.len_utf8() + 2)
}

/// A raw string ends with as many `#` as it starts with. `None` for a name that starts with `r`.
fn raw_string_length(text: &str) -> Option<usize> {
    let hashes = text[1..].bytes().take_while(|&byte| byte == b'#').count();
    let is_string = text[1 + hashes..].starts_with('"');
    is_string.then(|| length_through(text, 2 + hashes, &format!("\"{}", "#".repeat(hashes))))
}

/// The length of `text` through the first `end` at or after `from`; all of it if there is none.
fn length_through(text: &str, from: usize, end: &str) -> usize {
    text[from..].find(end).map_or(text.len(), |found| from + found + end.len())
}

/// Attributes, such as `#![enable(implicit_some)]`, come before the value.
fn blank_attributes(masked: &mut [u8]) {
    for piece in masked.split_inclusive_mut(|&byte| byte == b']') {
        if !piece.trim_ascii_start().starts_with(b"#") {
            return;
        }
        piece.fill(BLANK);
    }
}
