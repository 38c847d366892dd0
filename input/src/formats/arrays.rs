//! NumPy's `.npy` and `.npz`, by `numpy.lib.format`. An array of objects is a pickle, and is refused.

use super::archive::Archive;
use super::json;
use super::node::{MOST_VALUES, Node, field, too_many_values};
use crate::Fault;

pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy's own limit is 10,000 bytes.
const MOST_HEADER_BYTES: usize = 1 << 16;

/// The type of an array's values, or of one field of its records.
struct Element {
    name: Option<Box<str>>,
    /// NumPy's letter for it, such as `f` for a float.
    kind: char,
    bytes: usize,
    is_big_endian: bool,
}

struct Header {
    elements: Vec<Element>,
    /// Without the axes of length 1.
    shape: Vec<usize>,
    is_fortran_order: bool,
}

fn damaged() -> Fault {
    "the array's header is damaged".into()
}

/// The arrays of an `.npz`, by their names. Those that no table can hold are named in `left_out`.
pub(super) fn read_archive(
    archive: &mut Archive,
    left_out: &mut Vec<String>,
) -> Result<Node, Fault> {
    archive.check_size()?;
    let mut room = MOST_VALUES;
    let mut fields = Vec::new();
    for (index, member) in archive.names.clone().iter().enumerate() {
        let name = member.trim_end_matches(".npy");
        let in_array = |cause: Fault| format!("in the array {name:?}, {cause}");
        let bytes = archive.member(index)?;
        match Header::read(&bytes) {
            Ok((header, data)) => {
                fields.push((name.into(), header.values(data, &mut room).map_err(in_array)?));
            }
            Err(cause) => left_out.push(in_array(cause)),
        }
    }
    Ok(Node::Object(fields.into()))
}

pub(super) fn read(bytes: &[u8]) -> Result<Node, Fault> {
    let (header, data) = Header::read(bytes)?;
    let mut room = MOST_VALUES;
    header.values(data, &mut room)
}

/// The header's Python literal, which differs from JSON only in its spelling.
fn parse_literal(literal: &str) -> Option<Node> {
    let mut text = String::new();
    for (index, part) in literal.split('\'').enumerate() {
        if index % 2 == 1 {
            text += &serde_json::to_string(part).ok()?;
            continue;
        }
        // Python 2 ends a long integer with `L`.
        let part = part.replace([' ', '\n', 'L'], "").replace('(', "[").replace(')', "]");
        text += &part.replace(",]", "]").replace(",}", "}").to_lowercase();
    }
    json::parse(&text).ok()?.pop()
}

impl Header {
    /// The header, and the bytes after it.
    fn read(bytes: &[u8]) -> Result<(Self, &[u8]), Fault> {
        let (length, rest) = match bytes.strip_prefix(NPY_MAGIC).ok_or_else(damaged)? {
            [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
            _ => return Err(damaged()),
        };
        if length as usize > MOST_HEADER_BYTES {
            return Err(format!("the header is over the limit of {MOST_HEADER_BYTES} bytes"));
        }
        let (literal, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
        let header = parse_literal(&String::from_utf8_lossy(literal)).ok_or_else(damaged)?;
        let entry =
            |name| header.object().and_then(|fields| field(fields, name)).ok_or_else(damaged);

        let elements: Vec<Element> = match entry("descr")? {
            Node::Text(code) => vec![Element::of(None, code)?],
            Node::List(fields) => fields.iter().map(Element::of_field).collect::<Result<_, _>>()?,
            _ => return Err(damaged()),
        };
        let length_of = |axis: &Node| {
            axis.number().filter(|&length| length >= 0.0).map(|length| length as usize)
        };
        let axes = entry("shape")?.list().ok_or_else(damaged)?;
        let mut shape: Vec<usize> =
            axes.iter().map(length_of).collect::<Option<_>>().ok_or_else(damaged)?;
        if shape.len() > 2 {
            shape.retain(|&length| length != 1);
        }
        if shape.len() > 2 {
            return Err(format!("the shape {shape:?} has over two axes; save a slice or a mean"));
        }
        if elements.is_empty() {
            return Err(damaged());
        }
        let is_fortran_order = *entry("fortran_order")? == Node::Truth(true);
        Ok((Self { elements, shape, is_fortran_order }, data))
    }

    /// `room` is the number of values that are still allowed.
    fn values(&self, data: &[u8], room: &mut usize) -> Result<Node, Fault> {
        if self.shape.contains(&0) {
            return Ok(Node::List([].into()));
        }
        let count = self.shape.iter().fold(1_usize, |count, &length| count.saturating_mul(length));
        let is_records = self.elements[0].name.is_some();
        let nodes = count.saturating_mul(self.elements.len() + usize::from(is_records));
        let lists = if self.shape.len() == 2 { self.shape[0] } else { 0 };
        let name_bytes: usize =
            self.elements.iter().flat_map(|each| &each.name).map(|name| name.len()).sum();
        // Each record has its own copy of the names, so long ones count as further values.
        let names = count.saturating_mul(name_bytes / size_of::<Node>());
        *room = room
            .checked_sub(nodes.saturating_add(lists).saturating_add(names))
            .ok_or_else(too_many_values)?;
        let size: usize = self.elements.iter().map(|element| element.bytes).sum();
        if count.checked_mul(size).is_none_or(|needed| needed > data.len()) {
            return Err(format!("the data are cut short of the shape {:?}", self.shape));
        }
        if data[count * size..].starts_with(NPY_MAGIC) {
            return Err("several arrays follow each other; stack them, and save them as one".into());
        }
        let item = |index: usize| self.item(&data[index * size..]);
        Ok(match self.shape[..] {
            [] => item(0),
            [rows, columns] => {
                let (down, across) = if self.is_fortran_order { (1, rows) } else { (columns, 1) };
                let row =
                    |row| (0..columns).map(|column| item(row * down + column * across)).collect();
                Node::List((0..rows).map(row).map(Node::List).collect())
            }
            _ => Node::List((0..count).map(item).collect()),
        })
    }

    /// The value or the record at the start of the `bytes`.
    fn item(&self, mut bytes: &[u8]) -> Node {
        let mut fields = Vec::new();
        for element in &self.elements {
            let value = element.value(&bytes[..element.bytes]);
            bytes = &bytes[element.bytes..];
            match &element.name {
                None => return value,
                // Padding has no name.
                Some(name) if name.is_empty() => {}
                Some(name) => fields.push((name.clone(), value)),
            }
        }
        Node::Object(fields.into())
    }
}

impl Element {
    fn of_field(field: &Node) -> Result<Self, Fault> {
        match field.list() {
            Some([Node::Text(name), Node::Text(code)]) => Self::of(Some(name.clone()), code),
            _ => Err("a field of the records is itself an array or a record".into()),
        }
    }

    /// From a `code` such as `<f8`.
    fn of(name: Option<Box<str>>, code: &str) -> Result<Self, Fault> {
        let mut letters = code.trim_start_matches(['<', '>', '|', '=']).chars();
        let kind = letters.next().ok_or_else(damaged)?;
        // A date's code ends in its unit, as in `<M8[ns]`.
        let size = letters.as_str().split('[').next().and_then(|size| size.parse::<u16>().ok());
        let bytes = match (kind, size.map(usize::from)) {
            ('O', _) => {
                return Err(
                    "the values are Python objects, which NumPy pickles, and no pickle is \
                            loaded; save arrays of numbers, with NaN where a run is shorter"
                        .into(),
                );
            }
            ('f', Some(bytes @ (2 | 4 | 8)))
            | ('i' | 'u' | 'b' | 'M' | 'm', Some(bytes @ (1 | 2 | 4 | 8)))
            | ('S' | 'V', Some(bytes @ 1..)) => bytes,
            ('U', Some(letters @ 1..)) => 4 * letters,
            _ => {
                return Err(format!(
                    "values of the type {code:?} are not read; save them as float64"
                ));
            }
        };
        Ok(Self { name, kind, bytes, is_big_endian: code.starts_with('>') })
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        }
    }

    fn value(&self, bytes: &[u8]) -> Node {
        let bits = self.bits(bytes);
        let text = |text: &str| Node::Text(text.trim_end_matches('\0').into());
        match (self.kind, self.bytes) {
            ('b', _) => Node::Truth(bits != 0),
            ('f', 2) => Node::Number(half(bits as u16)),
            // Through its shortest decimals, a single-precision 0.8 stays 0.8.
            ('f', 4) => {
                Node::Number(f32::from_bits(bits as u32).to_string().parse().unwrap_or(f64::NAN))
            }
            ('f', _) => Node::Number(f64::from_bits(bits)),
            ('u', _) => i64::try_from(bits).map_or(Node::Number(bits as f64), Node::Whole),
            ('i', _) => {
                let unused = 64 - 8 * self.bytes;
                Node::Whole((bits << unused) as i64 >> unused)
            }
            ('S', _) => text(&String::from_utf8_lossy(bytes)),
            ('U', _) => {
                let letters =
                    bytes.chunks(4).filter_map(|unit| char::from_u32(self.bits(unit) as u32));
                text(&String::from_iter(letters))
            }
            ('M' | 'm', _) => text("a date or a duration"),
            _ => Node::Null,
        }
    }
}

/// An IEEE 754 binary16: a sign, 5 bits of exponent with a bias of 15, and 10 of fraction.
fn half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => libm::ldexp(fraction, -14),
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        exponent => libm::ldexp(1.0 + fraction, exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}
