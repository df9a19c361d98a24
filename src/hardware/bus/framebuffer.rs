//! The memory of a display that the kernel drives.

use super::Result;

/// The most dots on a side that lcdfs drives.
pub const MAX_FRAMEBUFFER_SIDE: usize = 4096;
/// The fewest.
pub const MIN_FRAMEBUFFER_SIDE: usize = 16;

pub trait Framebuffer: Send {
    /// For messages.
    fn name(&self) -> String;

    /// What the kernel's driver calls it, like `fb_ssd1306` or `ssd130xdrmfb`.
    fn driver(&self) -> Result<String>;

    /// As it is now, since another program can change the mode.
    fn layout(&self) -> Result<FramebufferLayout>;

    /// Fails if the kernel's text console draws here.
    fn check_console(&self) -> Result<()>;

    fn write(&mut self, offset: u64, bytes: &[u8]) -> Result<()>;

    /// Switches the display on, if its driver can do that.
    fn unblank(&mut self) -> Result<()>;
}

/// Where the visible dots are, and how each is stored: as a number of `bytes_per_dot` in the host's byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FramebufferLayout {
    pub width: usize,
    pub height: usize,
    /// From 2 to 4.
    pub bytes_per_dot: usize,
    /// The bytes from one row to the next, which are at least those of its dots.
    pub stride: usize,
    /// The offset of the top left dot.
    pub origin: u64,
    pub red: Bitfield,
    pub green: Bitfield,
    pub blue: Bitfield,
    pub alpha: Bitfield,
}

/// Some of the bits of a dot. They lie within it, and are at most 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bitfield {
    /// That of its lowest bit.
    pub offset: u32,
    /// 0 if the dot lacks this field.
    pub length: u32,
}

impl Bitfield {
    /// `level` out of 255, in its place.
    pub fn encode(self, level: u8) -> u32 {
        // Repeating the byte makes a full level all ones, at any length.
        let wide = u32::from(u16::from_be_bytes([level, level]));
        (wide >> (16 - self.length)).unbounded_shl(self.offset)
    }
}
