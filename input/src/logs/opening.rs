//! A file's bytes, unpacked and within the limits, handed to the reader of their format.

use std::fs::File;
use std::io::{self, BufReader, Read};

use m2ical_files::text::{DATA_BYTES, binary_format};

use super::mlflow::Metric;
use super::options::LogOptions;
use super::piece::FileLog;
use super::refusal::Refusal;
use super::sources::Source;
use super::{console, converted, events, table};
use crate::Fault;
use crate::formats::{self, Contents, GZIP_MAGIC, Gunzip};

/// The limit on all files together, unpacked. Only an event file may be this large by itself, since
/// it is never held whole.
const MOST_BYTES: u64 = 4 << 30;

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
        if let Some(metric) = Metric::at(&source.path, options)? {
            self.count(metric.path.metadata().map_err(unreadable)?.len())?;
            return metric.read(options);
        }
        if !source.is_seldom_a_log() {
            return self.read_file(source, options);
        }
        // Weights, replay buffers and any program's output must not stop the reading of logs.
        let before = self.bytes_read;
        self.read_file(source, options).map_err(|refusal| {
            let is_of_a_log = options.strength.is_some() && self.bytes_read > before;
            self.bytes_read = before;
            Refusal { is_unfit: refusal.is_unfit || !is_of_a_log, ..refusal }
        })
    }

    fn read_file(&mut self, source: &Source, options: &LogOptions) -> Result<FileLog, Refusal> {
        let (path, part) = formats::split_part(&source.path);
        let mut size = 0;
        let mut reader: Box<dyn Read> = if source.is_standard_input() {
            Box::new(io::stdin().lock())
        } else {
            let file = File::open(path).map_err(unreadable)?;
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
            let is_converted = formats::may_hold_tables(&bytes);
            let format = binary_format(&bytes).filter(|_| !is_converted);
            return Err(format.unwrap_or_else(|| too_large("is over")).into());
        }
        bytes.reserve_exact(size as usize);
        reader
            .take(DATA_BYTES + 1 - bytes.len() as u64)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if bytes.len() as u64 > DATA_BYTES {
            return Err(too_large("is over").into());
        }
        self.read_bytes(bytes, source, part.as_deref(), options)
    }

    /// The contents of a file, or of one `part` of it.
    fn read_bytes(
        &mut self,
        mut bytes: Vec<u8>,
        source: &Source,
        part: Option<&str>,
        options: &LogOptions,
    ) -> Result<FileLog, Refusal> {
        let name = source.file_name();
        let mut is_cut_short = false;
        if bytes.starts_with(GZIP_MAGIC) {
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
            read_tables(bytes, source, part, options)?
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

fn read_tables(
    bytes: Vec<u8>,
    source: &Source,
    part: Option<&str>,
    options: &LogOptions,
) -> Result<FileLog, Refusal> {
    let name = source.file_name();
    let mut notes = Vec::new();
    let contents =
        converted::open(bytes, part, options, &mut notes).map_err(|unread| {
            match name.contains("tfevents") {
                true => Refusal::bad("this event file is damaged at its start".into()),
                false => {
                    Refusal { is_unfit: !unread.is_damaged_table, ..Refusal::bad(unread.cause) }
                }
            }
        })?;
    let mut log = match contents {
        Contents::Tables(tables) => converted::read(tables, &name, source.is_named, options)?,
        Contents::Text(text) => read_text(&text, source, options)?,
    };
    log.notes.extend(notes);
    Ok(log)
}

fn read_text(text: &str, source: &Source, options: &LogOptions) -> Result<FileLog, Refusal> {
    let as_table = table::read(text, &source.file_name(), options);
    if as_table.as_ref().is_ok_and(|log| log.entries() > 1) {
        return as_table;
    }
    if let Some(outcome) = console::read(text, options) {
        let is_guess = !source.is_named && options.strength.is_none();
        return outcome
            .map_err(|refusal| Refusal { is_unfit: refusal.is_unfit || is_guess, ..refusal });
    }
    if source.is_seldom_a_log() {
        return Err(Refusal::unfit("it has no table, and no lines of names and values".into()));
    }
    as_table.map_err(|refusal| {
        let has_no_rows = text.lines().filter(|line| !line.trim().is_empty()).nth(1).is_none();
        Refusal { has_no_rows, ..refusal }
    })
}

/// The unpacked bytes, and whether the gzip is cut short. Their number is found first, so that one
/// past the limit takes no memory.
fn unpack(packed: &[u8]) -> Result<(Vec<u8>, bool), Fault> {
    let mut counted = Gunzip::new(packed).take(DATA_BYTES + 1);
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
    Gunzip::new(packed).take(size).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok((bytes, is_cut_short))
}
