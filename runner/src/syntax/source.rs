//! RON as text: writing it, parsing it with good messages, and replacing a field's value.
//!
//! An override is made in the text, and the result is parsed like any file. So its value is RON,
//! variant names and all, and it gets the same errors.

use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::explain::{comma_in_number, explain};
use super::outline::{NotFound, Outline};
use super::reader::{options, read};
use super::repair::{expand_suffixes, repair};
use crate::limits;

/// Each repair costs another pass over the text. This bounds the bytes of all passes together.
const MOST_BYTES_REREAD: usize = 100 << 20;

/// What is wrong, and where.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) line: usize,
    pub(crate) cause: String,
}

/// Every field written out.
pub(crate) fn write(value: &dyn erased_serde::Serialize) -> String {
    let style = ron::ser::PrettyConfig::new()
        .struct_names(true)
        .new_line("\n")
        .depth_limit(3)
        .compact_arrays(true);
    options().to_string_pretty(value, style).expect("settings are plain data") + "\n"
}

/// Parses `text`, in which a name without brackets stands for all its defaults, and a count may be
/// written as `1e6` or `10k`.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    let outline = Outline::new(text);
    check_nesting(&outline)?;
    let mut text = expand_suffixes(&outline);
    let mut repairs_left = (MOST_BYTES_REREAD / text.len().max(1)).max(100);
    loop {
        let failure = match read(&text) {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        let outline = Outline::new(&text);
        let Some(repaired) = repair(&outline, &failure) else {
            return Err(Fault { line: failure.line, cause: explain::<T>(&outline, &failure) });
        };
        if repairs_left == 0 {
            let cause = "too many short forms for so long a file; \
                         write `Name()` for `Name`, and counts in digits";
            return Err(Fault { line: failure.line, cause: cause.into() });
        }
        repairs_left -= 1;
        text = repaired;
    }
}

/// The parser recurses, so deep nesting is refused before it can overflow the stack.
fn check_nesting(outline: &Outline) -> Result<(), Fault> {
    match outline.depths(0).position(|depth| depth > limits::NESTING) {
        None => Ok(()),
        Some(at) => Err(Fault {
            line: outline.line_at(at),
            cause: format!("brackets are nested deeper than the limit of {}", limits::NESTING),
        }),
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
    let Some(widened) = with_unwritten_field::<T>(&text, path) else {
        return set_in(&text, path, value);
    };
    let changed = set_in(&widened, path, value)?;
    // A user's own type may pass over a field that it does not know.
    let is_kept = Outline::new(&write(&changed)).get(path).is_some();
    if is_kept { Ok(changed) } else { set_in(&text, path, value) }
}

/// `text` with `None` at `path`, if that is an optional field that is written only when it is set.
fn with_unwritten_field<T: DeserializeOwned>(text: &str, path: &str) -> Option<String> {
    let outline = Outline::new(text);
    let (parent, field) = path.rsplit_once('.').filter(|_| outline.get(path).is_none())?;
    let span = outline.find(parent).ok()?;
    let (name, fields) = outline.text_of(&span).split_once('(')?;
    let widened = outline.replaced(&span, &format!("{name}({field}: None, {fields}"));
    let is_field = Outline::new(&widened).get(path).is_some() && parse::<T>(&widened).is_ok();
    is_field.then_some(widened)
}

fn set_in<T: Serialize + DeserializeOwned>(
    text: &str,
    path: &str,
    value: &str,
) -> Result<T, String> {
    let outline = Outline::new(text);
    let span = outline.find(path).map_err(|missing| {
        let hint = how_to_enable::<T>(&outline, &missing).unwrap_or_default();
        outline.explain(&missing) + &hint
    })?;
    parse_with(&outline, &span, value).or_else(|cause| {
        if value.starts_with('"') {
            return Err(cause);
        }
        parse_with(&outline, &span, write(&value).trim()).map_err(|_| cause)
    })
}

/// Parses the outline's text with `value` in the place of `span`.
fn parse_with<T: DeserializeOwned>(
    outline: &Outline,
    span: &Range<usize>,
    value: &str,
) -> Result<T, String> {
    // Otherwise a value such as `1, seed: 2` would set a second field.
    if !is_one_value(value) {
        return Err(comma_in_number(value).unwrap_or_else(|| format!("{value:?} is not one value")));
    }
    // The value may end in a comment.
    parse(&outline.replaced(span, &format!("{value}\n"))).map_err(|fault| fault.cause)
}

fn is_one_value(value: &str) -> bool {
    let list = format!("[{value}\n]");
    let outline = Outline::new(&list);
    outline
        .brackets(0)
        .is_some_and(|span| span.end == list.len() && outline.items(&span).len() == 1)
}

/// The end of the message for a path that leads into a `None`.
fn how_to_enable<T: Serialize + DeserializeOwned>(
    outline: &Outline,
    missing: &NotFound,
) -> Option<String> {
    if outline.text_of(&missing.ancestor) != "None" {
        return None;
    }
    let path = &missing.ancestor_path;
    // Only a struct with defaults can be `()`. Writing it out shows its name.
    let Ok(enabled) = parse_with::<T>(outline, &missing.ancestor, "()") else {
        return Some(format!("; set `{path}` first"));
    };
    let name = Outline::new(&write(&enabled)).get(path)?.split('(').next()?.to_string();
    Some(format!("; set `{path}={name}` first"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use ron::value::RawValue;

    use super::*;

    /// Valid values, each of which holds something that looks like structure.
    const VALUES: [&str; 16] = [
        r#""a,\"),\\""#,
        r#"r"\""#,
        r###"r##"a"#,)"##"###,
        r#"b"(,\"""#,
        r##"br#"",]"#"##,
        "','",
        "'\"'",
        r"'\''",
        r"'\\'",
        r"'\u{29}'",
        "b'('",
        "'é'",
        "r#type(r#in: 1)",
        "Some((1, [2]))",
        "{\"a:\": '}', 2: \"/*\"}",
        "\"//\"",
    ];
    const GAPS: [&str; 6] =
        ["", "\n", "\u{2028}\x0B", "// \",( /*\n", "/* /* ' */ ), */", "/*/ \" **/"];
    const HEADS: [&str; 3] =
        ["", "#![enable(implicit_some)]", "# /* ] */ ! [type = \"a]\"]\n#![schema = r\"(\"]"];

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn the_outline_parts_a_list_as_ron_does(
            head in prop::sample::select(&HEADS[..]),
            items in prop::collection::vec(
                (prop::sample::select(&GAPS[..]), prop::sample::select(&VALUES[..])),
                0..6,
            ),
        ) {
            let items: String = items.iter().map(|(gap, value)| format!("{gap}{value}{gap},")).collect();
            let text = format!("{head}[{items}]");
            let by_ron: Vec<Box<RawValue>> = ron::from_str(&text).unwrap();
            let outline = Outline::new(&text);
            for (index, value) in by_ron.iter().enumerate() {
                prop_assert_eq!(outline.get(&index.to_string()), Some(value.trim().get_ron()));
            }
            prop_assert_eq!(outline.get(&by_ron.len().to_string()), None);
        }

        #[test]
        fn a_comment_ends_where_ron_ends_it(inside in "[/* ]{0,10}") {
            let text = format!("/*{inside}*/7");
            let by_ron = ron::from_str::<u8>(&text).is_ok();
            prop_assert_eq!(Outline::new(&text).get("") == Some("7"), by_ron);
        }

        #[test]
        fn any_text_is_read_or_blamed_on_one_of_its_lines(
            text in r#"([-+.,:()\[\]{}"'\\/*#!rbk_é“\n\u{2028} ]|Some\(|A|0|1e3|2\.5){0,24}"#,
        ) {
            let lines = 1..=text.split('\n').count();
            prop_assert!(lines.contains(&Outline::new(&text).line_of("0.A.1")));
            for text in [text.clone(), format!("[{text}]"), format!("[({text}")] {
                if let Err(fault) = parse::<Vec<Option<(u32, Box<RawValue>)>>>(&text) {
                    prop_assert!(lines.contains(&fault.line));
                }
            }
        }
    }

    #[test]
    fn a_list_may_hold_hundreds_of_short_forms() {
        let text = format!("[{}]", "1e3, 2k,".repeat(300));
        assert_eq!(parse::<Vec<u64>>(&text).unwrap(), [1000, 2000].repeat(300));
    }
}
