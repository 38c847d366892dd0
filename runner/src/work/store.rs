//! The files of units, which show when they are damaged.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use m2ical_files::{Error, FORMAT, Result, write_whole};

const MAGIC: &[u8; 6] = b"m2ical";

/// CBOR, which names its fields, so that a later release can read it.
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("a state is plain data");
    bytes
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    ciborium::from_reader(bytes).ok()
}

/// A unit's result, or its checkpoint.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored<T> {
    /// Which unit of which seed, so that a file in the wrong place is not believed.
    pub(super) identity: String,
    /// What was asked of it, once that is done. It may be asked for more later.
    pub(super) reached: Option<String>,
    pub(super) body: T,
}

pub(super) enum Found<T> {
    Nothing,
    Damaged,
    Unit(Stored<T>),
}

/// The file is the magic word, the format and the payload's CRC-32, both little-endian, and the payload.
pub(super) fn write_unit(path: &Path, stored: &Stored<&impl Serialize>) -> Result<()> {
    let payload = encode(stored);
    let checksum = crc32fast::hash(&payload).to_le_bytes();
    write_whole(path, &[MAGIC, &FORMAT.to_le_bytes()[..], &checksum, &payload].concat())
}

pub(super) fn read_unit<T: DeserializeOwned>(path: &Path, identity: &str) -> Result<Found<T>> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
        bytes => bytes.map_err(|cause| Error::cannot("read", path, cause))?,
    };
    Ok(match checked_payload(&bytes).and_then(decode::<Stored<T>>) {
        Some(stored) if stored.identity == identity => Found::Unit(stored),
        _ => Found::Damaged,
    })
}

/// The payload of a unit's file, if the header and the checksum are right.
fn checked_payload(bytes: &[u8]) -> Option<&[u8]> {
    let rest = bytes.strip_prefix(MAGIC)?.strip_prefix(&FORMAT.to_le_bytes())?;
    let (checksum, payload) = rest.split_first_chunk()?;
    (crc32fast::hash(payload) == u32::from_le_bytes(*checksum)).then_some(payload)
}
