//! The text of a file, and how full a disk is.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use nix::sys::statvfs::statvfs;

use super::record::sizes;
use super::source::{Reading, SourceError};
use crate::text;

pub(super) const MOST_BYTES: usize = 256 << 10;

pub(super) fn read_text(path: &Path) -> Result<String, SourceError> {
    decode(&read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, SourceError> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MOST_BYTES { Err(SourceError::TooLarge) } else { Ok(bytes) }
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
    let [used, free, _] = used_free_and_total(path)?.map(u128::from);
    Ok(((100 * used).div_ceil(used + free) as u8).into())
}

pub(super) fn disk_info(path: &Path) -> Reading {
    let [used, free, total] = used_free_and_total(path)?;
    Ok(sizes(used, free, total))
}

/// In bytes. The total is more than the other two by the room that is reserved for root.
#[allow(clippy::useless_conversion, reason = "these fields have 32 bits on some targets")]
fn used_free_and_total(path: &Path) -> Result<[u64; 3], SourceError> {
    let disk = statvfs(path)?;
    let blocks = [disk.blocks().saturating_sub(disk.blocks_free()), disk.blocks_available(), disk.blocks()];
    match blocks.map(|blocks| u64::from(blocks).saturating_mul(disk.fragment_size().into())) {
        [0, 0, _] => Err(SourceError::NoSize),
        bytes => Ok(bytes),
    }
}
