//! A page's picture as it is kept: fitted to the glass, and as the PNG that `image` reads as and `--state` holds.

use std::io::Cursor;
use std::sync::OnceLock;

use png::{BitDepth, ColorType, Compression, Decoder, Encoder, EncodingError, Transformations};

use super::frame::{BLACK, Frame, PixelGlass, Resolution, WHITE, to_rgb};

#[derive(Debug)]
pub struct FittedPicture {
    frame: Frame,
    /// Encoded when it is first asked for, which most pictures of a stream never are.
    png: OnceLock<Vec<u8>>,
}

impl PartialEq for FittedPicture {
    fn eq(&self, other: &Self) -> bool {
        self.frame == other.frame
    }
}

impl Eq for FittedPicture {}

impl FittedPicture {
    pub fn new(frame: Frame) -> Self {
        Self { frame, png: OnceLock::new() }
    }

    /// The inverse of [`Self::png`]. `None` if it is damaged, or has a size or colours that `glass` lacks.
    pub fn from_png(png: &[u8], glass: PixelGlass) -> Option<Self> {
        let mut decoder = Decoder::new(Cursor::new(png));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().ok()?;
        let (width, height) = reader.info().size();
        if glass.resolution != (Resolution { width: width as usize, height: height as usize }) {
            return None;
        }
        let mut samples = vec![0; reader.output_buffer_size()?];
        let rgb = match reader.next_frame(&mut samples).ok()?.color_type {
            ColorType::Rgb if glass.has_colour => samples,
            ColorType::Grayscale => samples.into_iter().flat_map(|level| [level; 3]).collect(),
            _ => return None,
        };
        Some(Self::new(Frame::from_rgb(glass, &rgb)))
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn is_encoded(&self) -> bool {
        self.png.get().is_some()
    }

    pub fn png(&self) -> &[u8] {
        // The encoder refuses only a picture with no dots, and no frame is one.
        self.png.get_or_init(|| encode(&self.frame).unwrap_or_default())
    }
}

/// One bit a dot if it is all black and white.
fn encode(frame: &Frame) -> Result<Vec<u8>, EncodingError> {
    let Resolution { width, height } = frame.resolution();
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_compression(Compression::Fast);
    let samples: Vec<u8> = if frame.dots().iter().all(|&dot| dot == BLACK || dot == WHITE) {
        encoder.set_color(ColorType::Grayscale);
        encoder.set_depth(BitDepth::One);
        let byte =
            |dots: &[u16]| dots.iter().enumerate().map(|(x, &dot)| u8::from(dot == WHITE) << (7 - x)).sum::<u8>();
        (0..height).flat_map(|y| frame.row(y).chunks(8).map(byte)).collect()
    } else {
        encoder.set_color(ColorType::Rgb);
        frame.dots().iter().copied().flat_map(to_rgb).collect()
    };
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&samples)?;
    writer.finish()?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    const RESOLUTION: Resolution = Resolution { width: 259, height: 256 };
    const COLOUR: PixelGlass = PixelGlass { resolution: RESOLUTION, has_colour: true };
    const ONE_COLOUR: PixelGlass = PixelGlass { resolution: RESOLUTION, has_colour: false };

    #[test]
    fn every_colour_comes_back_from_its_png_but_only_on_glass_that_has_it() {
        let picture = FittedPicture::new(Frame::from_fn(RESOLUTION, |x, y| (x * 256 + y) as u16));
        assert!(FittedPicture::from_png(picture.png(), COLOUR).unwrap() == picture);
        assert!(FittedPicture::from_png(picture.png(), ONE_COLOUR).is_none());
    }

    #[test]
    fn black_and_white_come_back_on_any_glass_of_that_size() {
        let picture = FittedPicture::new(Frame::from_fn(RESOLUTION, |x, y| if x * y % 7 < 3 { WHITE } else { BLACK }));
        for glass in [COLOUR, ONE_COLOUR] {
            assert!(FittedPicture::from_png(picture.png(), glass).unwrap() == picture);
        }
        let smaller = PixelGlass { resolution: Resolution { width: 128, height: 64 }, ..COLOUR };
        assert!(FittedPicture::from_png(picture.png(), smaller).is_none());
    }
}
