//! Collects a picture's file as it is written, and cuts a stream of binary PNM pictures into single ones.

use std::io::Cursor;
use std::ops::Range;
use std::sync::Arc;

use image::codecs::pnm::{PnmDecoder, PnmSubtype, SampleEncoding};
use image::{ImageDecoder, ImageFormat};

use super::{MAX_DECODED, MAX_ENCODED, PictureError};

const SIGNATURES: [(&[u8], ImageFormat); 5] = [
    (b"\x89PNG\r\n\x1a\n", ImageFormat::Png),
    (b"\xff\xd8\xff", ImageFormat::Jpeg),
    (b"GIF87a", ImageFormat::Gif),
    (b"GIF89a", ImageFormat::Gif),
    (b"BM", ImageFormat::Bmp),
];

/// The high half of the length of a BMP's second header, which is zero. It tells a BMP from text that begins with BM.
const BMP_ZEROS: Range<usize> = 16..18;

/// A PNM's header is read again with each piece until it is whole, so it must be short. Comments count.
const LONGEST_PNM_HEADER: usize = 16 << 10;

/// The bytes of a picture that has not been handed on yet.
#[derive(Clone, Debug, Default)]
pub struct Incoming {
    bytes: Arc<Vec<u8>>,
    end: End,
}

/// Where the picture that is being collected ends.
#[derive(Clone, Copy, Debug, Default)]
enum End {
    /// Too little of it has come to tell.
    #[default]
    Unknown,
    /// After so many bytes: it is a binary PNM.
    After(usize),
    /// With its file.
    OfFile,
}

impl Incoming {
    /// Returns the newest binary PNM that `piece` completes. After an error nothing is left collected.
    pub fn push(&mut self, piece: &[u8]) -> Result<Option<Vec<u8>>, PictureError> {
        if piece.is_empty() {
            return Ok(None);
        }
        Arc::make_mut(&mut self.bytes).extend_from_slice(piece);
        self.split().inspect_err(|_| *self = Self::default())
    }

    /// What has come since the last binary PNM. It may be a whole picture of another kind.
    pub fn pending(&self) -> &[u8] {
        &self.bytes
    }

    /// The same, to be decoded as a whole file, if anything has come. It is shared and not copied, until more comes.
    pub fn file(&self) -> Result<Option<Arc<Vec<u8>>>, PictureError> {
        match self.end {
            _ if self.bytes.is_empty() => Ok(None),
            End::OfFile => Ok(Some(self.bytes.clone())),
            End::Unknown | End::After(_) => Err(PictureError::CutShort),
        }
    }

    fn split(&mut self) -> Result<Option<Vec<u8>>, PictureError> {
        let mut start = 0;
        let mut newest = None;
        loop {
            if let End::Unknown = self.end {
                // Some programs end each picture with a line end.
                start = self.bytes.len() - self.bytes[start..].trim_ascii_start().len();
                self.end = end_of(&self.bytes[start..])?;
            }
            match self.end {
                End::After(length) if start + length <= self.bytes.len() => {
                    newest = Some(start..start + length);
                    start += length;
                    self.end = End::Unknown;
                }
                _ => break,
            }
        }
        if self.bytes.len() - start > MAX_ENCODED {
            return Err(PictureError::TooLarge);
        }
        if start == 0 {
            return Ok(None);
        }
        let rest = Arc::new(self.bytes[start..].to_vec());
        let mut done = Arc::unwrap_or_clone(std::mem::replace(&mut self.bytes, rest));
        Ok(newest.map(|range| {
            done.truncate(range.end);
            done.drain(..range.start);
            done
        }))
    }
}

pub fn begins_picture(bytes: &[u8]) -> bool {
    matches!(format_of(bytes), Ok(Some(_)))
}

/// `None` while `bytes` are only the start of a signature.
pub(super) fn format_of(bytes: &[u8]) -> Result<Option<ImageFormat>, PictureError> {
    match bytes {
        [] | [b'P'] | [b'P', b'1'..=b'7'] => return Ok(None),
        [b'P', b'1'..=b'7', next, ..] if next.is_ascii_whitespace() || *next == b'#' => {
            return Ok(Some(ImageFormat::Pnm));
        }
        [b'B', b'M', ..] if bytes.len() < BMP_ZEROS.end => return Ok(None),
        [b'B', b'M', ..] if bytes[BMP_ZEROS] != [0, 0] => return Err(PictureError::UnknownFormat),
        _ => {}
    }
    if let Some(&(_, format)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Ok(Some(format));
    }
    let may_begin_one = SIGNATURES.iter().any(|(signature, _)| signature.starts_with(bytes));
    if may_begin_one { Ok(None) } else { Err(PictureError::UnknownFormat) }
}

fn end_of(bytes: &[u8]) -> Result<End, PictureError> {
    match format_of(bytes)? {
        None => Ok(End::Unknown),
        Some(ImageFormat::Pnm) => end_of_pnm(bytes),
        Some(_) => Ok(End::OfFile),
    }
}

fn end_of_pnm(bytes: &[u8]) -> Result<End, PictureError> {
    let head = &bytes[..bytes.len().min(LONGEST_PNM_HEADER)];
    let mut reader = Cursor::new(head);
    let parsed = PnmDecoder::new(&mut reader).map(|decoder| (decoder.total_bytes(), decoder.into_inner().1));
    let header_length = reader.position() as usize;
    // The last number may go on in the next piece, so a header counts only once a byte has come after it.
    if header_length == head.len() {
        let too_long = || PictureError::Damaged(format!("its header is over {} KiB", LONGEST_PNM_HEADER >> 10));
        return if head.len() < LONGEST_PNM_HEADER { Ok(End::Unknown) } else { Err(too_long()) };
    }
    let (decoded, header) = parsed?;
    if decoded > MAX_DECODED {
        return Err(PictureError::TooLarge);
    }
    let samples = match header.subtype() {
        subtype if subtype.sample_encoding() == SampleEncoding::Ascii => return Ok(End::OfFile),
        PnmSubtype::Bitmap(_) => u64::from(header.width().div_ceil(8)) * u64::from(header.height()),
        _ => decoded,
    };
    let length = header_length + samples as usize;
    if length > MAX_ENCODED { Err(PictureError::TooLarge) } else { Ok(End::After(length)) }
}
