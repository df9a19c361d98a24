//! The text of a file, and how full a disk is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use nix::sys::statvfs::statvfs;

use super::{Reading, SourceError};
use crate::text;

pub(super) const MOST_BYTES: usize = 256 << 10;

pub fn read_text(path: &Path) -> Result<String, SourceError> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    decode(&bytes)
}

pub(super) fn decode(bytes: &[u8]) -> Result<String, SourceError> {
    if bytes.len() > MOST_BYTES {
        return Err(SourceError::TooLarge);
    }
    Ok(with_plain_line_ends(&text::decode(bytes).text))
}

pub fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// As `df` counts: of the room that ordinary users have, and rounded up.
pub(super) fn disk(path: &Path) -> Reading {
    let disk = statvfs(path)?;
    let used = u128::from(disk.blocks().saturating_sub(disk.blocks_free()));
    let room = used + u128::from(disk.blocks_available());
    if room == 0 {
        return Err(SourceError::NoSize);
    }
    Ok((((100 * used).div_ceil(room)) as u8).into())
}
