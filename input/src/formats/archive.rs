//! The zip archives that workbooks and `.npz` files are.

use std::io::{self, Cursor, Read};

use m2ical_files::text::DATA_BYTES;
use zip::ZipArchive;

use crate::Fault;

pub(super) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const MOST_MEMBERS: usize = 10_000;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    pub(super) names: Vec<String>,
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    format!("the archive is damaged or cut short: {cause}")
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let entries = memchr::memmem::find_iter(bytes, b"PK\x01\x02").count();
        if entries > MOST_MEMBERS {
            return Err(format!("the archive has more than the limit of {MOST_MEMBERS} members"));
        }
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let members = 0..zip.len();
        let name_of =
            |index| Ok(String::from_utf8_lossy(zip.by_index_raw(index)?.name_raw()).into());
        let names = members.map(name_of).collect::<zip::result::ZipResult<_>>().map_err(damaged)?;
        Ok(Self { zip, names })
    }

    /// Unpacks everything to nowhere, since the sizes that an archive states may be false.
    pub(super) fn check_size(&mut self) -> Result<(), Fault> {
        let mut room = DATA_BYTES;
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index).map_err(damaged)?;
            let size = match member.size() {
                stated if stated > room => stated,
                _ => io::copy(&mut member.take(room + 1), &mut io::sink()).map_err(damaged)?,
            };
            room = room.checked_sub(size).ok_or_else(|| {
                format!("the file unpacks to more than the limit of {} MiB", DATA_BYTES >> 20)
            })?;
        }
        Ok(())
    }

    pub(super) fn member(&mut self, index: usize) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        let member = self.zip.by_index(index).map_err(damaged)?;
        member.take(DATA_BYTES).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}
