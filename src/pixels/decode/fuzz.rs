//! What the fuzzer does with the bytes that are written to `image`. The decoders are left out: they run in a process
//! of their own, where a panic does no harm.

use super::{Incoming, PictureError, jpeg};

/// However a stream is cut into writes, it gives the same newest picture and leaves the same bytes.
pub fn split(bytes: &[u8], piece: usize) {
    jpeg::is_whole(bytes);
    assert_eq!(collect(bytes, usize::MAX).ok(), collect(bytes, piece).ok());
}

/// The newest whole picture, and what has come after it.
fn collect(bytes: &[u8], piece: usize) -> Result<(Option<Vec<u8>>, Vec<u8>), PictureError> {
    let mut incoming = Incoming::default();
    let mut newest = None;
    for piece in bytes.chunks(piece) {
        newest = incoming.push(piece)?.or(newest);
    }
    Ok((newest, incoming.pending().to_vec()))
}
