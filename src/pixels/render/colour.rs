//! The picture of a colour display: one pixel for each dot, with nothing around them.

use std::io::{self, Cursor};

use png::{BitDepth, ColorType, Compression, Encoder, Reader};

use super::palette::{Colour, blend};
use super::png_file::not_a_display;
use super::terminal::coloured_line;
use crate::pixels::frame::Resolution;

/// Of 255. The eye sees far more of a dim light than its share.
const DIMMEST: u8 = 64;
/// Enough for a framebuffer of 3840x2160.
const MAX_SIDE: u32 = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColourPicture {
    resolution: Resolution,
    /// Row by row.
    dots: Vec<Colour>,
}

impl ColourPicture {
    pub(super) fn new(resolution: Resolution, brightness: Option<u8>, colour: impl Fn(usize, usize) -> Colour) -> Self {
        let light = brightness.map_or(0, |level| blend(DIMMEST, 255, level));
        let places = (0..resolution.height).flat_map(|y| (0..resolution.width).map(move |x| (x, y)));
        let dots = places.map(|(x, y)| colour(x, y).map(|channel| blend(0, channel, light)));
        Self { resolution, dots: dots.collect() }
    }

    pub(super) fn png(&self) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, self.resolution.width as u32, self.resolution.height as u32);
        encoder.set_color(ColorType::Rgb);
        encoder.set_compression(Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.dots.as_flattened())?;
        writer.finish()?;
        Ok(file)
    }

    pub(super) fn from_png(mut reader: Reader<Cursor<&[u8]>>) -> io::Result<Self> {
        let info = reader.info();
        if info.bit_depth != BitDepth::Eight || info.width.max(info.height) > MAX_SIDE {
            return Err(not_a_display());
        }
        let resolution = Resolution { width: info.width as usize, height: info.height as usize };
        let mut dots = vec![[0; 3]; resolution.width * resolution.height];
        reader.next_frame(dots.as_flattened_mut())?;
        Ok(Self { resolution, dots })
    }

    /// Half blocks, each of which is the mean of the smallest square of dots that lets the whole picture fit.
    pub(super) fn terminal(&self, columns: usize, lines: usize) -> Vec<String> {
        let Resolution { width, height } = self.resolution;
        if columns == 0 || lines == 0 {
            return Vec::new();
        }
        let side = width.div_ceil(columns).max(height.div_ceil(2 * lines));
        let line = |top: usize| {
            let half_block = |left: usize| ('▀', self.mean(left, top, side), self.mean(left, top + side, side));
            coloured_line((0..width).step_by(side).map(half_block))
        };
        (0..height).step_by(2 * side).map(line).collect()
    }

    /// Of the dots in a square. What lies beyond the edge counts as black.
    fn mean(&self, left: usize, top: usize, side: usize) -> Colour {
        let rows = self.dots.chunks_exact(self.resolution.width).skip(top).take(side);
        let dots = rows.flat_map(|row| row[left..].iter().take(side));
        let sum = |channel: usize| dots.clone().map(|dot| usize::from(dot[channel])).sum::<usize>();
        std::array::from_fn(|channel| (sum(channel) / (side * side)) as u8)
    }
}
