//! Tells a file's format by its contents, and hands a reader of delimited text its table.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use m2ical_files::Error;
use m2ical_files::text::{self, DATA_BYTES};

use super::archive::{Archive, ZIP_MAGIC};
use super::arrays::{self, NPY_MAGIC};
use super::choice::{choose, keep_part, note_on_choice, split_part};
use super::gzip::{GZIP_MAGIC, Gunzip};
use super::json::{self, is_remark};
use super::node::Node;
use super::series::Purpose;
use super::table::{Origin, Table};
use super::{document, json_lines, workbook};
use crate::Fault;

/// The format of a stream shows within this many bytes.
const HEAD_BYTES: u64 = 4096;

pub(crate) enum Contents {
    /// Text that is no JSON.
    Text(String),
    /// At least one.
    Tables(Vec<Table>),
}

/// Why a file gave no table.
pub(crate) struct Unread {
    /// Whether it began as a table, so that rows would be lost by passing over it.
    pub(crate) is_damaged_table: bool,
    pub(crate) cause: Fault,
}

impl From<Fault> for Unread {
    fn from(cause: Fault) -> Self {
        Self { is_damaged_table: false, cause }
    }
}

/// The contents of a file, or of one `part` of it. Any notes on them are added to `notes`.
pub(crate) fn open(
    bytes: Vec<u8>,
    part: Option<&str>,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<Contents, Unread> {
    let mut tables = if bytes.starts_with(NPY_MAGIC) {
        document::tables(&arrays::read(&bytes)?, Origin::Arrays, purpose)?
    } else if bytes.starts_with(ZIP_MAGIC) {
        in_archive(bytes, purpose, notes)?
    } else {
        let (text, note) = text::decode(bytes)?;
        notes.extend(note);
        match is_json(&text, purpose) {
            true => in_json(&text, purpose)?,
            false if part.is_some() => {
                return Err(Fault::from("it has no sheets or tables to choose from").into());
            }
            false => return Ok(Contents::Text(text)),
        }
    };
    if let Some(part) = part {
        keep_part(&mut tables, part)?;
    }
    match tables.is_empty() {
        true => Err(Fault::from("it holds no rows, list of records or list of values").into()),
        false => Ok(Contents::Tables(tables)),
    }
}

/// Whether a file with this `head` is in a binary format that may be read.
pub(crate) fn may_hold_tables(head: &[u8]) -> bool {
    head.starts_with(NPY_MAGIC) || head.starts_with(ZIP_MAGIC)
}

fn in_archive(
    bytes: Vec<u8>,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<Vec<Table>, Fault> {
    let mut archive = Archive::open(&bytes)?;
    if archive.names.iter().any(|name| name.ends_with("workbook.xml")) {
        archive.check_size()?;
        return workbook::read(&bytes);
    }
    if !archive.names.iter().all(|name| name.ends_with(".npy")) {
        return text::decode(bytes).map(|_| Vec::new());
    }
    let mut left_out = Vec::new();
    let root = arrays::read_archive(&mut archive, &mut left_out)?;
    let tables = document::tables(&root, Origin::Arrays, purpose)?;
    if let Some(cause) = left_out.first().filter(|_| tables.is_empty()) {
        return Err(cause.clone());
    }
    notes.extend(left_out.iter().map(|cause| format!("left out an array: {cause}")));
    Ok(tables)
}

/// The text from its first line that is no remark.
fn after_remarks(text: &str) -> &str {
    let remarks = text.split_inclusive('\n').take_while(|line| is_remark(line.trim()));
    text[remarks.map(str::len).sum::<usize>()..].trim_start()
}

/// A game's tag, a matrix and a line of a console also start with brackets.
fn is_json(text: &str, purpose: Purpose) -> bool {
    let text = after_remarks(text);
    let inside = text.get(1..).unwrap_or_default().trim_start();
    match text.as_bytes().first() {
        Some(b'{') => {
            let after_key = inside.strip_prefix('"').and_then(|key| key.split_once('"'));
            inside.starts_with('}')
                || after_key.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
        }
        Some(b'[') if inside.starts_with('{') => true,
        Some(b'[') => {
            let is_one_list = || match json::parse(text) {
                Ok(values) => values.len() == 1,
                Err(cause) => !cause.is_syntax() || inside.starts_with('['),
            };
            matches!(purpose, Purpose::Log(_)) && is_one_list()
        }
        _ => false,
    }
}

fn in_json(text: &str, purpose: Purpose) -> Result<Vec<Table>, Unread> {
    let mut lines = json_lines::lines(text).filter(|line| !is_remark(line));
    let first = lines.next().unwrap_or_default();
    let is_one_line = lines.next().is_none();
    let is_object = |line| matches!(json::parse(line).as_deref(), Ok([Node::Object(_)]));
    if !is_one_line && is_object(first) {
        let table =
            json_lines::read(text).map_err(|cause| Unread { is_damaged_table: true, cause })?;
        return Ok(vec![table]);
    }
    // Blank lines in place of the remarks keep the numbers of the others.
    let kept = json_lines::lines(text).zip(text.lines());
    let kept = kept.flat_map(|(trimmed, line)| [if is_remark(trimmed) { "" } else { line }, "\n"]);
    let mut values =
        json::parse(&String::from_iter(kept)).map_err(|cause| match cause.is_eof() {
            true => format!("the JSON is cut short: {cause}"),
            false => format!("the JSON cannot be read: {cause}"),
        })?;
    let root = if values.len() == 1 { values.remove(0) } else { Node::List(values.into()) };
    let mut tables = document::tables(&root, Origin::Json, purpose)?;
    // One object on one line may be the first of JSON Lines.
    if is_one_line && root.object().is_some() {
        drop(root);
        tables.extend(json_lines::read(text));
    }
    Ok(tables)
}

pub(crate) fn unreadable(cause: io::Error) -> Fault {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => "the gzip is cut short".into(),
        io::ErrorKind::IsADirectory => "this is a folder; name the files in it".into(),
        _ => format!("cannot be read: {cause}"),
    }
}

/// A stream, with its first bytes read ahead.
type Peeked<'a> = io::Chain<Cursor<Vec<u8>>, Box<dyn Read + 'a>>;

fn peeked<'a>(mut stream: Box<dyn Read + 'a>) -> Result<Peeked<'a>, Fault> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
    Ok(Cursor::new(head).chain(stream))
}

fn head<'a>(stream: &'a Peeked) -> &'a [u8] {
    stream.get_ref().0.get_ref()
}

fn unpacked<'a>(stream: impl Read + 'a) -> Result<Peeked<'a>, Fault> {
    let stream = peeked(Box::new(stream))?;
    match head(&stream).starts_with(GZIP_MAGIC) {
        true => peeked(Box::new(Gunzip::new(BufReader::new(stream)))),
        false => Ok(stream),
    }
}

fn whole(stream: impl Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    stream.take(DATA_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    match bytes.len() as u64 > DATA_BYTES {
        true => Err(format!("the file is over the limit of {} MiB", DATA_BYTES >> 20)),
        false => Ok(bytes),
    }
}

/// Reads a file of any format with `parse`, a reader of delimited text. The value's `notes` get the
/// file's own places, and say which table was read.
pub(crate) fn read_file<T>(
    path: &Path,
    parse: impl Fn(&str) -> Result<T, Fault>,
    notes: impl Fn(&mut T) -> &mut Vec<String>,
) -> Result<T, Error> {
    let (file, part) = split_part(path);
    let read = || {
        let bytes = whole(unpacked(File::open(&file).map_err(unreadable)?)?)?;
        read_bytes(bytes, part.as_deref(), |text| parse(text).is_ok(), &parse, notes)
    };
    read().map_err(|cause| Error::in_file(path, cause))
}

/// Likewise for a `stream`, or one `part` of it, with a reader that gives its notes. Text other than
/// JSON is passed on unpacked, and may be of any size. `fits` says whether a table is of the kind
/// that is wanted.
pub(crate) fn read_stream(
    stream: impl Read,
    part: Option<&str>,
    fits: impl Fn(&str) -> bool,
    read: impl FnOnce(&mut dyn Read) -> Result<Vec<String>, Fault>,
) -> Result<Vec<String>, Fault> {
    let mut stream = unpacked(stream)?;
    let head = head(&stream);
    // Without zeros and byte order marks, the start of JSON is the same in every encoding.
    let ascii = head.iter().filter(|byte| (1..0x80).contains(*byte)).map(|&byte| char::from(byte));
    let is_converted = may_hold_tables(head)
        || text::binary_format(head).is_some()
        || is_json(&String::from_iter(ascii), Purpose::Other);
    if !is_converted && part.is_none() {
        return read(&mut stream);
    }
    read_bytes(whole(stream)?, part, fits, |text| read(&mut text.as_bytes()), |notes| notes)
}

fn read_bytes<T>(
    bytes: Vec<u8>,
    part: Option<&str>,
    fits: impl Fn(&str) -> bool,
    parse: impl FnOnce(&str) -> Result<T, Fault>,
    notes_of: impl Fn(&mut T) -> &mut Vec<String>,
) -> Result<T, Fault> {
    let mut notes = Vec::new();
    let mut value = match open(bytes, part, Purpose::Other, &mut notes)
        .map_err(|unread| unread.cause)?
    {
        Contents::Text(text) => parse(&text)?,
        Contents::Tables(tables) => {
            let table = choose(&tables, fits)?;
            let parsed = parse(&table.text()?);
            let mut value = parsed.map_err(|cause| table.blame(table.locate_in_text(&cause)))?;
            for note in notes_of(&mut value) {
                *note = table.locate_in_text(note);
            }
            notes.extend(note_on_choice(table, &tables));
            notes.extend(table.notes.iter().cloned());
            value
        }
    };
    notes_of(&mut value).extend(notes);
    Ok(value)
}
