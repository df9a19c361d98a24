//! What an open file is reading, so that a value which is read in pieces is still one value.

use super::mirrors::Version;
use crate::screen::quota::User;

pub(super) struct Snapshot {
    /// Whom it was made for.
    pub reader: User,
    pub version: Version,
    /// Whether a read has come up short, which tells the reader that it has it all.
    pub exhausted: bool,
    /// It then counts against the limit for pictures, and not that for text.
    pub is_picture: bool,
    /// Where `rest` starts. What lies before it has been read, and is no longer kept.
    start: usize,
    rest: Vec<u8>,
}

impl Snapshot {
    pub fn new(reader: User, version: Version, bytes: Vec<u8>, is_picture: bool) -> Self {
        Self { reader, version, exhausted: false, is_picture, start: 0, rest: bytes }
    }

    pub fn buffered(&self) -> usize {
        self.rest.len()
    }

    /// Whether this read goes on in it, and needs no new one.
    pub fn continues(&self, reader: User, offset: usize) -> bool {
        reader == self.reader && offset > 0 && offset >= self.start
    }

    pub fn take(&mut self, offset: usize, size: usize) -> Vec<u8> {
        let from = self.rest.len().min(offset - self.start);
        let bytes: Vec<u8> = self.rest[from..].iter().take(size).copied().collect();
        self.exhausted = bytes.len() < size;
        if from + bytes.len() == self.rest.len() {
            self.start += std::mem::take(&mut self.rest).len();
        }
        bytes
    }
}
