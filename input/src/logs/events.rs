//! TensorBoard's event files: `Event` protocol buffers, each in a TFRecord frame.
//!
//! A frame is its length in 8 bytes, a checksum of those, the data, and a checksum of that.

use std::collections::BTreeMap;
use std::io::Read;

use prost::Message;

use super::names::{self, listed};
use super::options::LogOptions;
use super::piece::{
    Entry, FileLog, Format, LAST_ITERATION, MOST_MEASUREMENTS, Piece, Skip, check_size,
    too_many_measurements,
};
use super::refusal::Refusal;
use crate::Fault;

/// The length and its checksum.
pub(super) const HEAD_BYTES: usize = 12;
const CHECKSUM_BYTES: usize = 4;
const LARGEST_EVENT: u64 = 64 << 20;
const MOST_TAGS: usize = 100_000;

// Only the fields that scalars and restart markers use, with their numbers in TensorFlow's `event.proto`,
// `summary.proto` and `tensor.proto`.

#[derive(Message)]
struct Event {
    #[prost(int64, tag = "2")]
    step: i64,
    #[prost(message, optional, tag = "5")]
    summary: Option<Summary>,
    #[prost(message, optional, tag = "7")]
    session_log: Option<SessionLog>,
}

/// A writer's `purge_step` is an event at that step whose session starts.
#[derive(Message)]
struct SessionLog {
    #[prost(int32, tag = "1")]
    status: i32,
}

impl SessionLog {
    const START: i32 = 1;
}

/// A restart marker.
struct Marker {
    event: u32,
    step: u64,
}

#[derive(Message)]
struct Summary {
    #[prost(message, repeated, tag = "1")]
    values: Vec<Value>,
}

#[derive(Message)]
struct Value {
    #[prost(string, tag = "1")]
    tag: String,
    #[prost(float, optional, tag = "2")]
    simple_value: Option<f32>,
    /// TensorFlow 2 writes a scalar as a tensor of one element.
    #[prost(message, optional, tag = "8")]
    tensor: Option<Tensor>,
}

#[derive(Message)]
struct Tensor {
    #[prost(int32, tag = "1")]
    data_type: i32,
    #[prost(bytes = "vec", tag = "4")]
    content: Vec<u8>,
    #[prost(float, repeated, tag = "5")]
    floats: Vec<f32>,
    #[prost(double, repeated, tag = "6")]
    doubles: Vec<f64>,
    #[prost(int32, repeated, tag = "7")]
    integers: Vec<i32>,
    #[prost(int64, repeated, tag = "10")]
    long_integers: Vec<i64>,
}

/// The shortest decimal that gives this float, so that a logged 0.8 is 0.8.
fn widened(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::from(value))
}

impl Tensor {
    const FLOAT: i32 = 1;
    const DOUBLE: i32 = 2;
    const INTEGER: i32 = 3;
    const LONG_INTEGER: i32 = 9;

    fn scalar(&self) -> Option<f64> {
        fn only<T: Copy, const N: usize>(
            listed: &[T],
            packed: &[u8],
            from_bytes: fn([u8; N]) -> T,
        ) -> Option<T> {
            match listed {
                [only] => Some(*only),
                _ => packed.try_into().ok().map(from_bytes),
            }
        }
        match self.data_type {
            Self::FLOAT => only(&self.floats, &self.content, f32::from_le_bytes).map(widened),
            Self::DOUBLE => only(&self.doubles, &self.content, f64::from_le_bytes),
            Self::INTEGER => only(&self.integers, &self.content, i32::from_le_bytes).map(f64::from),
            Self::LONG_INTEGER => {
                only(&self.long_integers, &self.content, i64::from_le_bytes).map(|long| long as f64)
            }
            _ => None,
        }
    }
}

impl Value {
    fn is_scalar(&self) -> bool {
        self.simple_value.is_some() || self.scalar().is_some()
    }

    fn scalar(&self) -> Option<f64> {
        self.simple_value.map(widened).or_else(|| self.tensor.as_ref()?.scalar())
    }
}

/// CRC-32C, masked as TFRecord does.
pub(super) fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    crc32c::crc32c(bytes).rotate_right(15).wrapping_add(0xa282_ead8).to_le_bytes()
}

/// The length of a frame's data, if `head` is a whole and sound head.
fn length_in(head: &[u8]) -> Option<u64> {
    let (length, rest) = head.split_first_chunk::<8>()?;
    rest.starts_with(&checksum(length)).then(|| u64::from_le_bytes(*length))
}

/// Whether these are the first bytes of an event file.
pub(super) fn starts(bytes: &[u8]) -> bool {
    length_in(bytes).is_some()
}

enum Frame {
    Whole,
    CutShort,
    End,
}

/// Reads the next frame's data into `data`.
fn next_frame(stream: &mut dyn Read, data: &mut Vec<u8>) -> Result<Frame, Fault> {
    let mut read = |count: u64, data: &mut Vec<u8>| {
        data.clear();
        stream.take(count).read_to_end(data).map_err(|cause| format!("cannot be read: {cause}"))
    };
    match read(HEAD_BYTES as u64, data)? {
        0 => return Ok(Frame::End),
        HEAD_BYTES => {}
        _ => return Ok(Frame::CutShort),
    }
    if let Some(length) = length_in(data) {
        if length > LARGEST_EVENT {
            return Err(format!("it is over the limit of {} MiB", LARGEST_EVENT >> 20));
        }
        let length = length as usize;
        if read((length + CHECKSUM_BYTES) as u64, data)? < length + CHECKSUM_BYTES {
            return Ok(Frame::CutShort);
        }
        if data[length..] == checksum(&data[..length]) {
            data.truncate(length);
            return Ok(Frame::Whole);
        }
    }
    // A machine that goes down may leave the end of a file filled with zeros.
    while data.last() == Some(&0) {
        if read(1 << 16, data)? == 0 {
            return Ok(Frame::CutShort);
        }
        if data.iter().any(|&byte| byte != 0) {
            break;
        }
    }
    Err("the file is damaged here: the checksum is wrong".into())
}

/// The scalars of one tag.
#[derive(Default)]
struct Series {
    count: usize,
    /// `None` if the tag cannot be the one to read.
    entries: Option<Vec<Entry>>,
}

struct Scalars<'a> {
    wanted: Option<&'a str>,
    by_tag: BTreeMap<String, Series>,
    /// Whether some tag may be the measure, unasked.
    has_candidate: bool,
}

impl Scalars<'_> {
    /// Whether to keep the values of a tag that is new. Unasked, a second candidate is an error
    /// anyway.
    fn keeps(&mut self, tag: &str) -> bool {
        let is_first_candidate = self.wanted.is_none()
            && !names::is_incidental(tag)
            && !std::mem::replace(&mut self.has_candidate, true);
        is_first_candidate || !names::matching(&[tag], self.wanted.unwrap_or("strength")).is_empty()
    }

    fn add(&mut self, event: Event, number: u32) -> Result<(), Fault> {
        for value in event.summary.into_iter().flat_map(|summary| summary.values) {
            if !value.is_scalar() {
                continue;
            }
            if !self.by_tag.contains_key(&value.tag) {
                if self.by_tag.len() == MOST_TAGS {
                    return Err(format!("there are more than the limit of {MOST_TAGS} tags"));
                }
                let entries = self.keeps(&value.tag).then(Vec::new);
                self.by_tag.insert(value.tag.clone(), Series { count: 0, entries });
            }
            let Some(series) = self.by_tag.get_mut(&value.tag) else { continue };
            series.count += 1;
            let Some(entries) = &mut series.entries else { continue };
            let Some(time) = u64::try_from(event.step).ok().filter(|&at| at <= LAST_ITERATION)
            else {
                return Err(format!("the step {} is not from 0 to {LAST_ITERATION}", event.step));
            };
            if entries.len() == MOST_MEASUREMENTS {
                return Err(too_many_measurements());
            }
            let value = value.scalar().unwrap_or(f64::NAN);
            entries.push(Entry { time, value, percent: false, row: number });
        }
        Ok(())
    }

    fn chosen_tag(&self, options: &LogOptions) -> Result<String, Refusal> {
        let tags: Vec<&String> = self.by_tag.keys().collect();
        let mut found = names::matching(&tags, self.wanted.unwrap_or("strength"));
        if found.is_empty() && self.wanted.is_none() {
            found = names::indices(&tags, |tag| !names::is_incidental(tag));
        }
        match (&found[..], self.wanted) {
            ([only], _) => Ok(tags[*only].clone()),
            ([], _) if tags.is_empty() => Err(Refusal::unfit("there is no scalar in it".into())),
            ([], wanted) => {
                let wanted = wanted.unwrap_or("strength");
                let cause = format!("there is no tag {wanted:?} among {}", listed(&tags));
                Err(options.missing("strength", cause))
            }
            (several, _) => {
                let choices = listed(several.iter().map(|&index| tags[index]));
                let cause = format!("the measure may be any of the tags {choices}");
                Err(options.ambiguous("strength", cause))
            }
        }
    }
}

pub(super) fn read(stream: &mut dyn Read, options: &LogOptions) -> Result<FileLog, Refusal> {
    refuse_columns(options)?;
    let mut scalars = Scalars {
        wanted: options.strength.as_deref(),
        by_tag: BTreeMap::new(),
        has_candidate: false,
    };
    let mut data = Vec::new();
    let mut cut_note = None;
    let mut markers = Vec::new();
    for number in 1_u32.. {
        let at_event = |cause: Fault| format!("event {number}: {cause}");
        match next_frame(stream, &mut data).map_err(at_event)? {
            Frame::Whole => {}
            Frame::End => break,
            Frame::CutShort => {
                let whole = names::counted(number as usize - 1, "whole event");
                cut_note = Some(format!("the file is cut short; its {whole} were read"));
                break;
            }
        }
        let event = Event::decode(&data[..]).map_err(|cause| at_event(cause.to_string()))?;
        if event.session_log.as_ref().is_some_and(|log| log.status == SessionLog::START) {
            markers.push(Marker { event: number, step: event.step.try_into().unwrap_or(0) });
        }
        scalars.add(event, number).map_err(at_event)?;
    }

    let tag = scalars.chosen_tag(options)?;
    let mut entries =
        scalars.by_tag.remove(&tag).and_then(|series| series.entries).unwrap_or_default();
    let mut log = FileLog::new(Format::Events, "step", &tag);
    log.notes.extend(cut_note);
    log.skipped.add(Skip::OtherMeasure, scalars.by_tag.values().map(|series| series.count).sum());
    let ends_in_nan = entries.last().is_some_and(|entry| !entry.value.is_finite());
    let logged = entries.len();
    entries.retain(|entry| entry.value.is_finite());
    log.skipped.add(Skip::NotFinite, logged - entries.len());
    for entry in &entries {
        check_size(entry.value, &tag).map_err(|cause| format!("event {}: {cause}", entry.row))?;
    }
    log.unused = scalars.by_tag.into_keys().collect();
    log.pieces = divided(entries, &markers);
    if let Some(last) = log.pieces.last_mut() {
        last.ends_in_nan = ends_in_nan;
    }
    Ok(log)
}

/// A piece for the entries after each marker, and one for any before the first.
fn divided(mut entries: Vec<Entry>, markers: &[Marker]) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for marker in markers.iter().rev() {
        let later = entries.split_off(entries.partition_point(|entry| entry.row < marker.event));
        match pieces.last_mut().filter(|_| later.is_empty()) {
            Some(next) => next.resumed_at = next.resumed_at.min(Some(marker.step)),
            None => pieces.push(Piece {
                entries: later,
                resumed_at: Some(marker.step),
                ..Piece::default()
            }),
        }
    }
    if !entries.is_empty() || pieces.is_empty() {
        pieces.push(Piece { entries, ..Piece::default() });
    }
    pieces.reverse();
    pieces
}

/// Events have a step and tags, and their folder is their run.
fn refuse_columns(options: &LogOptions) -> Result<(), Refusal> {
    let is_step = |name: &&String| names::plain(name).trim_end_matches('s').ends_with("step");
    let lacking = [
        ("iteration", options.iteration.as_ref().filter(|name| !is_step(name))),
        ("run", options.run.as_ref().filter(|name| *name != "run")),
        ("group", options.group.as_ref().filter(|_| options.grouping().is_none())),
    ];
    let Some((option, name)) = lacking.into_iter().find_map(|(option, name)| Some((option, name?)))
    else {
        return Ok(());
    };
    let cause = format!(
        "an event file has no column {name:?} for {}: its time is the step, its folder is its run, and {} compares variants",
        options.spelling.of(option),
        options.spelling.with("group", "folder")
    );
    Err(Refusal::unfit(cause).mended_by(option))
}
