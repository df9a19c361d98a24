//! A display that the kernel drives. What is written to its memory, the kernel sends on, and it tells of no failure.
//!
//! It is darkened by drawing it black. Blanking it could also switch off the light of another screen, since most
//! backlight drivers follow every framebuffer (the kernel's `fb_notifier_callback`).

use std::ops::Range;

use super::panel::Panel;
use crate::base::verification::Verification;
use crate::hardware::bus::{BusError, BusName, Framebuffer, FramebufferLayout, Host, Mismatch, Result};
use crate::pixels::changes::Changes;
use crate::pixels::frame::{BLACK, Frame, Resolution, Rgb565, to_rgb};

/// A frame of 480x320 is one write, so that the kernel cannot send half of it.
const DOTS_PER_WRITE: usize = 480 * 320;
/// DRM takes a write of exactly one row for an empty one (`drm_fb_helper_memory_range_to_clip` in Linux 6.1).
const MIN_ROWS_PER_WRITE: usize = 2;

#[derive(Clone, Debug)]
pub struct Setup {
    pub bus: BusName,
    pub resolution: Resolution,
    /// `None` for an LCD or a monitor.
    pub oled: Option<OledController>,
}

/// The controller of an OLED. Its driver offers true colour whatever the glass can show, so only its name tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OledController {
    /// As it is in the driver's name.
    pub name: &'static str,
    pub has_colour: bool,
}

/// The first is the kernel's DRM driver (`drivers/gpu/drm/solomon`), and the others are fbtft's.
pub const OLED_CONTROLLERS: [OledController; 8] = [
    OledController { name: "ssd130x", has_colour: false },
    OledController { name: "ssd1305", has_colour: false },
    OledController { name: "ssd1306", has_colour: false },
    OledController { name: "ssd1325", has_colour: false },
    OledController { name: "sh1106", has_colour: false },
    OledController { name: "ssd1331", has_colour: true },
    OledController { name: "ssd1351", has_colour: true },
    OledController { name: "seps525", has_colour: true },
];

/// What a framebuffer says of itself.
pub struct Identity {
    pub resolution: Resolution,
    pub oled: Option<OledController>,
}

pub fn identify(framebuffer: &dyn Framebuffer) -> Result<Identity> {
    let FramebufferLayout { width, height, .. } = framebuffer.layout()?;
    let driver = framebuffer.driver()?;
    let oled = OLED_CONTROLLERS.into_iter().find(|chip| driver.contains(chip.name));
    Ok(Identity { resolution: Resolution { width, height }, oled })
}

pub(super) struct FramebufferPanel {
    framebuffer: Box<dyn Framebuffer>,
    layout: FramebufferLayout,
    is_black: bool,
}

impl FramebufferPanel {
    pub fn open(setup: &Setup, host: &mut dyn Host) -> Result<Self> {
        let framebuffer = host.framebuffer(&setup.bus)?;
        framebuffer.check_console()?;
        let layout = framebuffer.layout()?;
        let found = Resolution { width: layout.width, height: layout.height };
        if found != setup.resolution {
            let (found, expected) = (format!("{found} dots"), setup.resolution.to_string());
            return Err(Mismatch::OtherSize { device: framebuffer.name(), found, expected }.into());
        }
        Ok(Self { framebuffer, layout, is_black: false })
    }

    /// The kernel gives no notice when the console takes a framebuffer or its mode changes, so this precedes every use.
    fn check(&self) -> Result<()> {
        self.framebuffer.check_console()?;
        if self.framebuffer.layout()? != self.layout {
            return Err(BusError::ModeChanged { device: self.framebuffer.name() });
        }
        Ok(())
    }

    /// Writes whole rows, with black between the end of one and the next. `row` gives the dots of each.
    fn write<'a>(&mut self, rows: Range<usize>, row: impl Fn(usize) -> &'a [Rgb565]) -> Result<()> {
        let FramebufferLayout { width, bytes_per_dot, stride, origin, .. } = self.layout;
        let rows_per_write = self.rows_per_part();
        for top in rows.clone().step_by(rows_per_write) {
            let bottom = rows.end.min(top + rows_per_write).max(MIN_ROWS_PER_WRITE);
            let top = top.min(bottom - MIN_ROWS_PER_WRITE);
            let mut bytes = vec![0; (bottom - top - 1) * stride + width * bytes_per_dot];
            for (y, line) in (top..).zip(bytes.chunks_mut(stride)) {
                encode_row(&self.layout, row(y), line);
            }
            self.framebuffer.write(origin + top as u64 * stride as u64, &bytes)?;
        }
        Ok(())
    }
}

impl Panel for FramebufferPanel {
    fn switch_off(&mut self) -> Result<()> {
        self.check()?;
        if !self.is_black {
            let black = vec![BLACK; self.layout.width];
            self.write(0..self.layout.height, |_| &black)?;
            self.is_black = true;
        }
        Ok(())
    }

    fn set_modes(&mut self, _brightness: u8) -> Result<()> {
        Ok(())
    }

    fn rewrite(&mut self, frame: &Frame, rows: Range<usize>) -> Result<()> {
        self.check()?;
        self.is_black = false;
        self.write(rows, |y| frame.row(y))
    }

    /// A DRM driver leaves its panel off until this, unless the console has had it.
    fn switch_on(&mut self) -> Result<()> {
        self.framebuffer.unblank()
    }

    /// One span, since the kernel merges all that it has yet to send into one rectangle.
    fn update(&mut self, changes: Changes<'_>) -> Result<()> {
        let mut rows = (0..self.layout.height).filter(|&y| changes.old.row(y) != changes.new.row(y));
        let Some(first) = rows.next() else { return Ok(()) };
        let last = rows.next_back().unwrap_or(first);
        self.rewrite(changes.new, first..last + 1)
    }

    /// The backlight is set next, which must not be the console's by then.
    fn set_brightness(&mut self, _brightness: u8) -> Result<()> {
        self.check()
    }

    fn rows_per_part(&self) -> usize {
        DOTS_PER_WRITE / self.layout.width
    }

    fn streams(&self) -> bool {
        true
    }

    fn verified_by(&self) -> Verification {
        Verification::None
    }
}

fn encode_row(layout: &FramebufferLayout, dots: &[Rgb565], line: &mut [u8]) {
    let encode = |colour: Rgb565| {
        let [red, green, blue] = to_rgb(colour);
        let opaque = layout.alpha.encode(u8::MAX);
        (layout.red.encode(red) | layout.green.encode(green) | layout.blue.encode(blue) | opaque).to_ne_bytes()
    };
    let length = layout.bytes_per_dot;
    let low_bytes = if cfg!(target_endian = "little") { 0..length } else { 4 - length..4 };
    for (&colour, bytes) in dots.iter().zip(line.chunks_exact_mut(length)) {
        bytes.copy_from_slice(&encode(colour)[low_bytes.clone()]);
    }
}
