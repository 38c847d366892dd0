//! A gzip of any number of members. Tapes, disk images and killed writers pad one with zeros.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;
use m2ical_files::text::DATA_BYTES;

pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

pub(crate) struct Gunzip<Packed> {
    /// `None` after the last member.
    member: Option<GzDecoder<Packed>>,
}

impl<Packed: BufRead> Gunzip<Packed> {
    pub(crate) fn new(packed: Packed) -> Self {
        Self { member: Some(GzDecoder::new(packed)) }
    }
}

/// Whether anything follows the zeros.
fn skip_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    let mut skipped = 0;
    while skipped <= DATA_BYTES {
        let buffer = packed.fill_buf()?;
        let zeros = buffer.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!buffer.is_empty());
        }
        packed.consume(zeros);
        skipped += zeros as u64;
    }
    Err(io::Error::other(format!("its padding is over the limit of {} MiB", DATA_BYTES >> 20)))
}

impl<Packed: BufRead> Read for Gunzip<Packed> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let ended = self.member.take().filter(|_| has_more);
            self.member = ended.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}
