//! A file's bytes, unpacked and within the limits, handed to the reader of their format.

use std::fs::File;
use std::io::{self, BufReader, Read};

use flate2::read::MultiGzDecoder;
use m2ical_files::text::{self, DATA_BYTES};

use super::options::LogOptions;
use super::piece::FileLog;
use super::refusal::Refusal;
use super::sources::Source;
use super::{events, json_lines, table};
use crate::Fault;

/// The limit on all files together, unpacked. Only an event file may be this large by itself, since
/// it is never held whole.
const MOST_BYTES: u64 = 4 << 30;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

fn unreadable(cause: io::Error) -> Fault {
    format!("cannot be read: {cause}")
}

fn too_large(what: &str) -> Fault {
    format!("the file {what} the limit of {} MiB", DATA_BYTES >> 20)
}

/// Reads files, and keeps count of their bytes.
#[derive(Default)]
pub(super) struct Opener {
    bytes_read: u64,
}

impl Opener {
    pub(super) fn read(
        &mut self,
        source: &Source,
        options: &LogOptions,
    ) -> Result<FileLog, Refusal> {
        let name = source.file_name();
        let mut size = 0;
        let mut reader: Box<dyn Read> = if source.is_standard_input() {
            Box::new(io::stdin().lock())
        } else {
            let file = File::open(&source.path).map_err(unreadable)?;
            // A pipe has no size.
            size = file.metadata().map_err(unreadable)?.len();
            Box::new(file)
        };
        let mut bytes = Vec::new();
        reader
            .by_ref()
            .take(events::HEAD_BYTES as u64)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;

        if events::starts(&bytes) {
            let stream = bytes.chain(reader).take(MOST_BYTES + 1);
            self.count(size)?;
            let mut stream = BufReader::new(stream);
            let log = events::read(&mut stream, options);
            self.count((MOST_BYTES + 1 - stream.get_ref().limit()).saturating_sub(size))?;
            return log;
        }
        if size > DATA_BYTES {
            return Err(too_large("is over").into());
        }
        bytes.reserve_exact(size as usize);
        reader
            .take(DATA_BYTES + 1 - bytes.len() as u64)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if bytes.len() as u64 > DATA_BYTES {
            return Err(too_large("is over").into());
        }
        self.read_bytes(bytes, &name, options)
    }

    /// The contents of a file with this `name`.
    pub(super) fn read_bytes(
        &mut self,
        mut bytes: Vec<u8>,
        name: &str,
        options: &LogOptions,
    ) -> Result<FileLog, Refusal> {
        let mut is_cut_short = false;
        if bytes.starts_with(&GZIP_MAGIC) {
            (bytes, is_cut_short) = unpack(&bytes)?;
        }
        self.count(bytes.len() as u64)?;
        // The binary of a file that a writer has only just begun may look like anything.
        let is_events =
            events::starts(&bytes) || name.contains("tfevents") && bytes.len() < events::HEAD_BYTES;
        let mut log = if is_events {
            events::read(&mut &bytes[..], options)?
        } else {
            if is_cut_short {
                bytes.truncate(
                    bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1),
                );
            }
            read_text(bytes, name, options)?
        };
        if is_cut_short {
            log.notes.push("the gzip is cut short; what is whole was read".into());
        }
        Ok(log)
    }

    fn count(&mut self, bytes: u64) -> Result<(), Fault> {
        self.bytes_read += bytes;
        match self.bytes_read > MOST_BYTES {
            true => Err(format!("the logs are over the limit of {} GiB in all", MOST_BYTES >> 30)),
            false => Ok(()),
        }
    }
}

fn read_text(bytes: Vec<u8>, name: &str, options: &LogOptions) -> Result<FileLog, Refusal> {
    let (text, encoding_note) =
        text::decode(bytes).map_err(|cause| match name.contains("tfevents") {
            true => Refusal::bad("this event file is damaged at its start".into()),
            false => Refusal::unfit(cause),
        })?;
    let first_line = text.lines().map(str::trim).find(|line| !json_lines::is_remark(line));
    if text
        .trim_start()
        .strip_prefix('[')
        .is_some_and(|list| list.trim_start().starts_with(['{', '[']))
    {
        let fault = "this is one JSON list; give an object on each line, as `jq -c '.[]'` writes";
        return Err(Refusal::unfit(fault.into()));
    }
    let mut log = match first_line.is_some_and(|line| line.starts_with('{')) {
        true => json_lines::read(text, options)?,
        false => table::read(&text, name, options).map_err(|refusal| {
            let has_no_rows = text.lines().filter(|line| !line.trim().is_empty()).nth(1).is_none();
            Refusal { has_no_rows, ..refusal }
        })?,
    };
    log.notes.extend(encoding_note);
    Ok(log)
}

/// The unpacked bytes, and whether the gzip is cut short. Their number is found first, so that one
/// past the limit takes no memory.
fn unpack(packed: &[u8]) -> Result<(Vec<u8>, bool), Fault> {
    let mut counted = MultiGzDecoder::new(packed).take(DATA_BYTES + 1);
    let is_cut_short = match io::copy(&mut counted, &mut io::sink()) {
        Ok(_) => false,
        Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => true,
        Err(cause) => return Err(format!("the gzip is damaged: {cause}")),
    };
    if counted.limit() == 0 {
        return Err(too_large("unpacks to more than"));
    }
    let size = DATA_BYTES + 1 - counted.limit();
    let mut bytes = Vec::with_capacity(size as usize);
    MultiGzDecoder::new(packed).take(size).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok((bytes, is_cut_short))
}
