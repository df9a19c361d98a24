//! `image`. What it collects becomes an edit only once it has been decoded, which `fs/pictures` sees to.

use crate::files::error::Error;
use crate::pixels::decode::{Incoming, MAX_ENCODED, PictureError};

#[derive(Clone, Default)]
pub struct PictureWriting {
    pub incoming: Incoming,
    /// The offset just after the last write.
    end: u64,
    /// Why what has been written could not be shown. Each `close` and `fsync` fails with it, until the next write.
    pub failure: Option<Error>,
}

impl PictureWriting {
    /// Returns the newest binary PNM that `bytes` complete. An appender has no `offset`.
    ///
    /// What is skipped within a picture counts as zeros, since that is how `cp` and `tar` copy a sparse file.
    pub fn push(&mut self, bytes: &[u8], offset: Option<u64>) -> Result<Option<Vec<u8>>, PictureError> {
        let start = offset.unwrap_or(self.end);
        let skipped = if self.incoming.pending().is_empty() { 0 } else { start.saturating_sub(self.end) };
        if skipped > MAX_ENCODED as u64 {
            return Err(PictureError::TooLarge);
        }
        self.end = start.saturating_add(bytes.len() as u64);
        self.failure = None;
        let ended_by_zeros = self.incoming.push(&vec![0; skipped as usize])?;
        Ok(self.incoming.push(bytes)?.or(ended_by_zeros))
    }

    /// Whether growing the file to `length` would add to a picture.
    pub fn is_extended_by(&self, length: u64) -> bool {
        length > self.end && !self.incoming.pending().is_empty()
    }
}
