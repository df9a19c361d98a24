//! A shaded picture as a PNG file of four colours, and back.

use std::io::{self, Cursor, ErrorKind};
use std::ops::RangeInclusive;

use png::{BitDepth, ColorType, Compression, Encoder, Filter, Reader};

use super::palette::Palette;
use super::shaded::{MARGIN, Shade, ShadedPicture};

/// Pixels from one dot to the next. The last of them is the gap between dots.
const PITCH: usize = 8;
/// Bytes of a scan line for each dot, at two bits a pixel.
const DOT_BYTES: usize = PITCH / 4;
/// Dots across a display with its gaps: from one cell to 80.
const WIDTHS: RangeInclusive<usize> = 5..=80 * 6 - 1;
/// Dots down a display: from one cell to a pixel display's 320.
const HEIGHTS: RangeInclusive<usize> = 8..=320;

impl ShadedPicture {
    pub(super) fn png(&self) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let width = self.width * PITCH;
        let height = self.rows().len() * PITCH;
        let mut encoder = Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(ColorType::Indexed);
        encoder.set_depth(BitDepth::Two);
        encoder.set_palette(self.palette.0.as_flattened());
        // Most scan lines repeat the one above. This filter makes them zeros, which the fast compressor is made for.
        encoder.set_compression(Compression::Fast);
        encoder.set_filter(Filter::Up);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.raster())?;
        writer.finish()?;
        Ok(file)
    }

    /// The inverse of [`ShadedPicture::png`]. Any other image is refused.
    pub(super) fn from_png(mut reader: Reader<Cursor<&[u8]>>) -> io::Result<Self> {
        let info = reader.info();
        let width = side_in_dots(info.width, &WIDTHS).ok_or_else(not_a_display)?;
        let height = side_in_dots(info.height, &HEIGHTS).ok_or_else(not_a_display)?;
        let palette = match (info.color_type, info.bit_depth, info.palette.as_deref().map(<[u8]>::as_chunks)) {
            (ColorType::Indexed, BitDepth::Two, Some((&[ground, idle, ink, bezel], []))) => {
                Palette([ground, idle, ink, bezel])
            }
            _ => return Err(not_a_display()),
        };

        let line = width * DOT_BYTES;
        let mut raster = vec![0; line * height * PITCH];
        reader.next_frame(&mut raster)?;
        let shades = raster
            .chunks_exact(line)
            .step_by(PITCH)
            .flat_map(|line| line.iter().step_by(DOT_BYTES))
            .map(|byte| [Shade::Ground, Shade::Idle, Shade::Ink, Shade::Bezel][usize::from(byte >> 6)])
            .collect();
        let picture = ShadedPicture { width, shades, palette };
        let framed = picture.shades.first() == Some(&Shade::Bezel);
        if framed && picture.raster() == raster { Ok(picture) } else { Err(not_a_display()) }
    }

    fn raster(&self) -> Vec<u8> {
        let four_pixels = |shade: Shade| shade as u8 * 0b0101_0101;
        let gap = |shade: Shade| four_pixels(if shade == Shade::Bezel { shade } else { Shade::Ground });
        let mut raster = Vec::with_capacity(self.shades.len() * DOT_BYTES * PITCH);
        for row in self.rows() {
            let start = raster.len();
            for &shade in row {
                raster.extend([four_pixels(shade), (four_pixels(shade) & 0xfc) | (gap(shade) & 0x03)]);
            }
            let line = start..raster.len();
            for _ in 2..PITCH {
                raster.extend_from_within(line.clone());
            }
            raster.extend(row.iter().flat_map(|&shade| [gap(shade); DOT_BYTES]));
        }
        raster
    }
}

pub(super) fn not_a_display() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "not a picture of a display made by lcdfs")
}

/// The dots along a side of `pixels`, margins included, if a display can have such a side.
fn side_in_dots(pixels: u32, allowed: &RangeInclusive<usize>) -> Option<usize> {
    let pixels = pixels as usize;
    let dots = pixels / PITCH;
    let without_margins = dots.checked_sub(2 * MARGIN)?;
    (pixels.is_multiple_of(PITCH) && allowed.contains(&without_margins)).then_some(dots)
}
