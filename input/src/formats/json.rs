//! JSON as Python writes it, with `NaN` and `Infinity`. `serde_json` limits nesting to 128 levels.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::node::{MOST_VALUES, Node, field, too_many_values};

/// Whether a line is blank, a comment or a code fence.
pub(super) fn is_remark(line: &str) -> bool {
    line.is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
}

/// The values that follow each other in a text.
pub(super) fn parse(text: &str) -> serde_json::Result<Vec<Node>> {
    if text.len() > MOST_VALUES && count_values(text) > MOST_VALUES {
        return Err(Error::custom(too_many_values()));
    }
    let values = |text: &str| -> serde_json::Result<Vec<Node>> {
        serde_json::Deserializer::from_str(text).into_iter().collect()
    };
    values(text).or_else(|_| values(&with_quoted_nan(text)))
}

/// The bytes that are in no string, each with its offset.
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut in_string = false;
    let mut is_escaped = false;
    text.bytes().enumerate().filter(move |&(_, byte)| {
        in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        !in_string
    })
}

/// An upper bound, found without taking memory.
fn count_values(text: &str) -> usize {
    let mut depth = 0_isize;
    let begins_value = |&(_, byte): &(usize, u8)| {
        depth += isize::from(b"[{".contains(&byte)) - isize::from(b"]}".contains(&byte));
        depth <= 0 || b",[{".contains(&byte)
    };
    outside_strings(text).filter(begins_value).count()
}

fn with_quoted_nan(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    let mut copied = 0;
    for (offset, _) in outside_strings(text).filter(|(_, byte)| b"NI-".contains(byte)) {
        let words = ["NaN", "Infinity", "-Infinity"];
        let word = words.into_iter().find(|word| text[offset..].starts_with(word));
        if let Some(word) = word.filter(|_| offset >= copied) {
            quoted.extend([&text[copied..offset], "\"", word, "\""]);
            copied = offset + word.len();
        }
    }
    quoted + &text[copied..]
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor)
    }
}

struct NodeVisitor;

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Node, E> {
        Ok(Node::Truth(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Node, E> {
        Ok(Node::Whole(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Node, E> {
        Ok(i64::try_from(number)
            .map_or_else(|_| Node::Text(number.to_string().into()), Node::Whole))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Node, E> {
        Ok(Node::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(match text {
            "NaN" => Node::Number(f64::NAN),
            "Infinity" => Node::Number(f64::INFINITY),
            "-Infinity" => Node::Number(f64::NEG_INFINITY),
            _ => Node::Text(text.into()),
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        Ok(Node::List(items.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let mut fields = Vec::new();
        while let Some(entry) = access.next_entry()? {
            fields.push(entry);
        }
        // Sacred, through jsonpickle, wraps NumPy's numbers and arrays with the name of their type.
        let wrapped = field(&fields, "py/object")
            .and_then(|_| field(&fields, "value").or_else(|| field(&fields, "values")))
            .cloned();
        Ok(wrapped.unwrap_or_else(|| Node::Object(fields.into())))
    }
}
