//! A display behind a kernel driver: memory, and a mode that says how it is shown.

use super::raster::Raster;

#[derive(Clone, Copy, Debug)]
pub struct VideoMode {
    pub width: usize,
    pub height: usize,
    pub bits_per_dot: usize,
    /// The bytes from one row to the next.
    pub stride: usize,
    /// The rows of memory above the picture.
    pub first_row: usize,
    /// The bits of red, green, blue and alpha in a dot. That of alpha may be 0.
    pub masks: [u32; 4],
}

#[derive(Clone, Debug)]
pub struct VideoMemory {
    /// The `id` of its `fb_fix_screeninfo`.
    pub driver: &'static str,
    pub mode: VideoMode,
    pub bytes: Vec<u8>,
    pub is_blanked: bool,
    /// Whether the kernel's text console draws here.
    pub has_console: bool,
    /// How far the glass is turned anticlockwise.
    quarter_turns: usize,
}

impl VideoMemory {
    /// It is off, as DRM leaves a panel, and holds junk.
    pub fn new(mode: VideoMode, quarter_turns: usize) -> Self {
        let bytes = vec![0x5a; (mode.first_row + mode.height) * mode.stride];
        Self { driver: "ili9341drmfb", mode, bytes, is_blanked: true, has_console: false, quarter_turns }
    }

    /// Returns false, and changes nothing, if that is beyond the memory.
    pub fn write(&mut self, offset: usize, bytes: &[u8]) -> bool {
        let Some(target) = self.bytes.get_mut(offset..offset + bytes.len()) else { return false };
        target.copy_from_slice(bytes);
        true
    }

    pub(super) fn raster(&self) -> Raster {
        let brightness = (!self.is_blanked).then_some(u8::MAX);
        Raster::in_colour(self.mode.width, self.mode.height, brightness, |x, y| self.colour(x, y))
            .turned(self.quarter_turns)
    }

    fn colour(&self, x: usize, y: usize) -> [u8; 3] {
        let VideoMode { bits_per_dot, stride, first_row, masks: [red, green, blue, alpha], .. } = self.mode;
        let length = bits_per_dot / 8;
        let bytes = self.bytes[(first_row + y) * stride + x * length..][..length].iter();
        let append = |dot: u32, &byte: &u8| dot << 8 | u32::from(byte);
        let dot = if cfg!(target_endian = "little") { bytes.rfold(0, append) } else { bytes.fold(0, append) };
        let level = |mask: u32| (f64::from(dot & mask) / f64::from(mask) * 255.0).round() as u8;
        let is_opaque = dot & alpha == alpha;
        if is_opaque { [red, green, blue].map(level) } else { [0; 3] }
    }
}
