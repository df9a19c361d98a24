//! From the bytes of a picture's file to dots that fit a box. [`Incoming`] is cheap and safe for any bytes. [`decode`]
//! takes time and memory in proportion to the picture, and runs other people's decoders, so the daemon keeps it apart.

mod fit;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod incoming;
mod jpeg;
#[cfg(test)]
mod tests;

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbImage};
use serde::{Deserialize, Serialize};

pub use self::incoming::{Incoming, begins_picture};
use super::frame::{Frame, PixelGlass};

/// Of one picture's file.
pub const MAX_ENCODED: usize = 32 << 20;
/// Of its samples, which the header tells.
pub const MAX_DECODED: u64 = 128 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum PictureError {
    #[error("that is not a PNG, JPEG, GIF, BMP or PNM picture; convert it to one of those")]
    UnknownFormat,
    #[error("the picture is cut short; write the whole file")]
    CutShort,
    #[error("the picture cannot be decoded ({0}); save it again as a PNG")]
    Damaged(String),
    #[error("the picture is over {} MiB, or over {} MiB once decoded; scale it down", MAX_ENCODED >> 20, MAX_DECODED >> 20)]
    TooLarge,
    /// With what became of the process that was to decode it.
    #[error("the picture's decoder {0}; try again, or scale the picture down and save it as a PNG")]
    NoDecoder(String),
}

impl From<ImageError> for PictureError {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Limits(_) => Self::TooLarge,
            // Reading from memory fails only at the end.
            ImageError::IoError(_) => Self::CutShort,
            other => Self::Damaged(other.to_string()),
        }
    }
}

/// [`decode`], in the colours that the glass has.
pub fn decode_for_glass(bytes: &[u8], glass: PixelGlass) -> Result<Frame, PictureError> {
    let picture = decode(bytes, glass.resolution.width as u32, glass.resolution.height as u32)?;
    Ok(Frame::from_rgb(glass, &picture))
}

/// The picture upright, fitted into `width` by `height` dots and centred on black.
pub fn decode(bytes: &[u8], width: u32, height: u32) -> Result<RgbImage, PictureError> {
    let format = incoming::format_of(bytes)?.ok_or(PictureError::CutShort)?;
    if format == ImageFormat::Jpeg && !jpeg::is_whole(bytes) {
        return Err(PictureError::CutShort);
    }
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(2 * MAX_DECODED);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    let mut decoder = reader.into_decoder()?;
    if decoder.total_bytes() > MAX_DECODED {
        return Err(PictureError::TooLarge);
    }
    if decoder.total_bytes() == 0 {
        return Err(PictureError::Damaged("it has no dots".into()));
    }
    let orientation = decoder.orientation()?;
    Ok(fit::fitted(&DynamicImage::from_decoder(decoder)?, orientation, width, height))
}
