//! A tree of values, as JSON and NumPy's files hold. Unlike `serde_json::Value`, it keeps the order
//! of keys, and NaN.

use std::fmt::Write;

use crate::Fault;

/// The limit on the values in one tree. Each takes up to about 100 bytes.
pub(super) const MOST_VALUES: usize = 10_000_000;
/// Below this, every whole number is exact.
const EXACT: f64 = 9e15;

pub(super) type Fields = [(Box<str>, Node)];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Node {
    Null,
    Truth(bool),
    /// Identifiers may have more digits than a float holds.
    Whole(i64),
    Number(f64),
    Text(Box<str>),
    List(Box<[Node]>),
    Object(Box<Fields>),
}

pub(super) fn too_many_values() -> Fault {
    format!("there are more than the limit of {MOST_VALUES} values")
}

pub(super) fn field<'a>(fields: &'a Fields, name: &str) -> Option<&'a Node> {
    fields.iter().find(|(key, _)| **key == *name).map(|(_, value)| value)
}

impl Node {
    pub(super) fn is_scalar(&self) -> bool {
        !matches!(self, Self::List(_) | Self::Object(_))
    }

    pub(super) fn list(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    pub(super) fn object(&self) -> Option<&Fields> {
        if let Self::Object(fields) = self { Some(fields) } else { None }
    }

    /// Its value, if it is a finite number.
    pub(super) fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(number) => Some(number as f64),
            Self::Number(number) => number.is_finite().then_some(number),
            _ => None,
        }
    }

    /// Appends it to a row of delimited text.
    pub(super) fn write(&self, row: &mut String) {
        match self {
            Self::Null => {}
            Self::Truth(truth) => row.push_str(if *truth { "true" } else { "false" }),
            Self::Whole(number) => drop(write!(row, "{number}")),
            Self::Number(number) => write_number(*number, row),
            Self::Text(text) => write_text(text, row),
            Self::List(_) | Self::Object(_) => row.push_str("[…]"),
        }
    }
}

fn write_number(number: f64, row: &mut String) {
    if number.fract() == 0.0 && number.abs() < EXACT {
        return Node::Whole(number as i64).write(row);
    }
    let text = format!("{number:?}");
    row.push_str(&text);
    // A fourth decimal keeps 1.125 from looking like thousands.
    let decimals = text.split_once('.').map_or("", |(_, decimals)| decimals);
    if number.abs() > 1.0 && decimals.len() == 3 && !decimals.contains('e') {
        row.push('0');
    }
}

/// In quotes, and on one line.
pub(crate) fn write_text(text: &str, row: &mut String) {
    row.push('"');
    for letter in text.chars() {
        match letter {
            '"' => row.push_str("\"\""),
            '\n' | '\r' | '\0' => row.push(' '),
            _ => row.push(letter),
        }
    }
    row.push('"');
}
