//! A stream of any size, decoded, in blocks of whole lines.

use std::io::Read;

use m2ical_files::text;

use crate::Fault;
use crate::formats::unreadable;

/// The size of a block, and so the limit on a line.
pub(super) const BLOCK_BYTES: usize = 1 << 20;
const HEAD_BYTES: u64 = 400;

/// How a character of ASCII is stored.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Byte,
    LittleEndian,
    BigEndian,
}

impl Unit {
    /// UTF-16 shows by its byte order mark, or by the zero halves of its ASCII characters.
    fn of(head: &[u8]) -> Self {
        let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        match head {
            [0xff, 0xfe, ..] => Self::LittleEndian,
            [0xfe, 0xff, ..] => Self::BigEndian,
            _ if 4 * zeros(1) > head.len() => Self::LittleEndian,
            _ if 4 * zeros(0) > head.len() => Self::BigEndian,
            _ => Self::Byte,
        }
    }

    fn encode(self, character: u16) -> Vec<u8> {
        match self {
            Self::Byte => vec![character as u8],
            Self::LittleEndian => character.to_le_bytes().into(),
            Self::BigEndian => character.to_be_bytes().into(),
        }
    }

    /// The length of the whole lines in `bytes`. A `\r` at the very end may be half of a `\r\n`.
    fn whole_lines(self, bytes: &[u8]) -> Option<usize> {
        let newline = self.encode(b'\n'.into());
        let carriage_return = self.encode(b'\r'.into());
        let width = newline.len();
        let after_last = |bytes: &[u8], end: &[u8]| {
            bytes.chunks_exact(width).rposition(|unit| unit == end).map(|unit| (unit + 1) * width)
        };
        after_last(bytes, &newline)
            .or_else(|| after_last(&bytes[..bytes.len() - width], &carriage_return))
    }
}

pub(super) struct Blocks<'a> {
    stream: Box<dyn Read + 'a>,
    unit: Unit,
    /// Read, and not yet given out.
    pending: Vec<u8>,
    is_finished: bool,
    pub(super) encoding_note: Option<String>,
}

impl<'a> Blocks<'a> {
    pub(super) fn open(stream: impl Read + 'a) -> Result<Self, Fault> {
        let mut stream: Box<dyn Read + 'a> = Box::new(stream);
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        let unit = Unit::of(&head);
        Ok(Self { stream, unit, pending: head, is_finished: false, encoding_note: None })
    }

    /// Whether the last block has been given out.
    pub(super) fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// The next block, with lines ending in `\n`.
    pub(super) fn next_text(&mut self) -> Result<Option<String>, Fault> {
        if self.is_finished {
            return Ok(None);
        }
        let mut bytes = std::mem::take(&mut self.pending);
        let room = BLOCK_BYTES - bytes.len();
        bytes.reserve_exact(room);
        self.stream.by_ref().take(room as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        self.is_finished = bytes.len() < BLOCK_BYTES;
        if !self.is_finished {
            let end = self.unit.whole_lines(&bytes);
            self.pending = bytes.split_off(end.ok_or("a line is over the limit of 1 MiB")?);
        }
        let bytes = match self.unit {
            Unit::Byte => self.as_utf8(bytes)?,
            // The mark tells each block's decoder what the head of the file showed.
            wide => [wide.encode(0xfeff), bytes].concat(),
        };
        text::decode(bytes).map(|(text, _)| Some(text))
    }

    /// Collections of games are joined from many files, so each line has its own encoding.
    fn as_utf8(&mut self, bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
        if str::from_utf8(&bytes).is_ok() {
            return Ok(bytes);
        }
        let mut converted = Vec::with_capacity(bytes.len());
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            if str::from_utf8(line).is_ok() {
                converted.extend_from_slice(line);
            } else {
                let (text, note) = text::decode(line.into())?;
                converted.extend_from_slice(text.as_bytes());
                self.encoding_note = note;
            }
        }
        Ok(converted)
    }
}
