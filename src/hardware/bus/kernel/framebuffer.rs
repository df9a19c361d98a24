//! `/dev/fbN`, as the kernel's Documentation/fb/api.rst and `linux/fb.h` describe it.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::nodes::{Machine, entries, file_name};
use crate::hardware::bus::name::CHIP_SELECT;
use crate::hardware::bus::{
    Bitfield, BusError, BusKind, BusName, Framebuffer, FramebufferLayout, MAX_FRAMEBUFFER_SIDE, MIN_FRAMEBUFFER_SIDE,
    Mismatch, Result,
};

const FBIOBLANK: u16 = 0x4611;
const FB_BLANK_UNBLANK: libc::c_ulong = 0;
const FB_TYPE_PACKED_PIXELS: u32 = 0;
const FB_VISUAL_TRUECOLOR: u32 = 2;
const MAX_NR_CONSOLES: u32 = 63;

/// A structure of integers alone, which has the layout that its `REQUEST` reads and writes.
trait Query {
    const REQUEST: u16;
}

/// `struct fb_var_screeninfo`.
#[repr(C)]
#[derive(Default)]
struct VariableInfo {
    xres: u32,
    yres: u32,
    _virtual_resolution: [u32; 2],
    xoffset: u32,
    yoffset: u32,
    bits_per_pixel: u32,
    grayscale: u32,
    /// The offset, length and `msb_right` of red, green, blue and alpha.
    bitfields: [[u32; 3]; 4],
    _timing: [u32; 20],
}

impl Query for VariableInfo {
    const REQUEST: u16 = 0x4600;
}

/// `struct fb_fix_screeninfo`.
#[repr(C)]
#[derive(Default)]
struct FixedInfo {
    id: [u8; 16],
    _smem_start: libc::c_ulong,
    _smem_len: u32,
    kind: u32,
    _type_aux: u32,
    visual: u32,
    _pan_steps: [u16; 3],
    line_length: u32,
    _mmio_start: libc::c_ulong,
    _mmio_len: u32,
    _accel: u32,
    _capabilities: [u16; 3],
}

impl Query for FixedInfo {
    const REQUEST: u16 = 0x4602;
}

/// `struct fb_con2fbmap`.
#[repr(C)]
struct ConsoleMap {
    console: u32,
    framebuffer: u32,
}

impl Query for ConsoleMap {
    const REQUEST: u16 = 0x460f;
}

struct Device {
    file: File,
    path: PathBuf,
    /// The N of `/dev/fbN`.
    number: Option<u32>,
    /// `/sys/class/vtconsole`.
    console_drivers: PathBuf,
}

impl Machine {
    pub fn open_framebuffer(&self, bus: &BusName) -> Result<Box<dyn Framebuffer>> {
        let path = self.locate(BusKind::Framebuffer, bus)?;
        let opened = File::options().write(true).open(self.rooted(&path));
        let file = opened.map_err(|error| BusError::io(&path, error))?;
        let number = file_name(&path).and_then(|name| name.strip_prefix("fb")?.parse().ok());
        Ok(Box::new(Device { file, path, number, console_drivers: self.classes().join("vtconsole") }))
    }
}

impl Device {
    #[expect(unsafe_code, reason = "the crates for fbdev also map its memory, and lack the console's request")]
    fn query<T: Query>(&self, mut value: T) -> Result<T> {
        // SAFETY: the descriptor is an open fbdev node, and a `Query` has room for all that its request writes.
        let result = unsafe { libc::ioctl(self.file.as_raw_fd(), T::REQUEST.into(), &raw mut value) };
        if result < 0 { Err(BusError::io(&self.path, io::Error::last_os_error())) } else { Ok(value) }
    }

    fn is_mapped_to_a_console(&self) -> Result<bool> {
        for console in 1..=MAX_NR_CONSOLES {
            // A kernel without fbcon leaves the number as it is.
            let map = self.query(ConsoleMap { console, framebuffer: u32::MAX })?;
            if Some(map.framebuffer) == self.number {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Framebuffer for Device {
    fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn driver(&self) -> Result<String> {
        let id = self.query(FixedInfo::default())?.id;
        Ok(String::from_utf8_lossy(&id).trim_end_matches('\0').into())
    }

    fn layout(&self) -> Result<FramebufferLayout> {
        let layout = layout(&self.query(VariableInfo::default())?, &self.query(FixedInfo::default())?);
        Ok(layout.map_err(|reason| Mismatch::FramebufferMode { path: self.path.clone(), reason })?)
    }

    fn check_console(&self) -> Result<()> {
        let is_fbcon = |driver: &PathBuf| read(&driver.join("name")).contains("frame buffer device");
        let fbcon = entries(&self.console_drivers).find(is_fbcon);
        let bind = fbcon.unwrap_or_else(|| self.console_drivers.join("vtcon1")).join("bind");
        // The map alone does not tell: the kernel fills it whenever another framebuffer goes (fbcon_fb_unregistered).
        let is_unbound = read(&bind).trim() == "0";
        if is_unbound || !self.is_mapped_to_a_console()? {
            return Ok(());
        }
        Err(BusError::TextConsole { path: self.path.clone(), bind })
    }

    fn write(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.file.write_all_at(bytes, offset).map_err(|error| BusError::io(&self.path, error))
    }

    #[expect(unsafe_code, reason = "as for `query`")]
    fn unblank(&mut self) -> Result<()> {
        // SAFETY: the descriptor is an open fbdev node, and this request takes a plain number.
        let result = unsafe { libc::ioctl(self.file.as_raw_fd(), FBIOBLANK.into(), FB_BLANK_UNBLANK) };
        match nix::errno::Errno::result(result) {
            // EINVAL says that the driver cannot blank.
            Ok(_) | Err(nix::errno::Errno::EINVAL) => Ok(()),
            Err(errno) => Err(BusError::io(&self.path, errno.into())),
        }
    }
}

/// Or else what lcdfs cannot drive about this mode.
fn layout(variable: &VariableInfo, fixed: &FixedInfo) -> std::result::Result<FramebufferLayout, String> {
    let bits = variable.bits_per_pixel;
    if ![16, 24, 32].contains(&bits) {
        return Err(format!("{bits} bits for each dot"));
    }
    let fits = |&[offset, length, msb_right]: &[u32; 3]| {
        length <= 16 && offset.saturating_add(length) <= bits && msb_right == 0
    };
    let has_colours = variable.bitfields[..3].iter().all(|&[_, length, _]| length > 0);
    let is_plain = fixed.kind == FB_TYPE_PACKED_PIXELS && fixed.visual == FB_VISUAL_TRUECOLOR;
    if !is_plain || variable.grayscale != 0 || !has_colours || !variable.bitfields.iter().all(fits) {
        return Err("dots that are not plain red, green and blue".into());
    }
    let (width, height) = (variable.xres as usize, variable.yres as usize);
    if width.min(height) < MIN_FRAMEBUFFER_SIDE || width.max(height) > MAX_FRAMEBUFFER_SIDE {
        return Err(format!("{width}x{height} dots"));
    }
    let (bytes_per_dot, stride) = (bits / 8, fixed.line_length);
    if stride < variable.xres * bytes_per_dot {
        return Err(format!("rows of {stride} bytes for {width} dots"));
    }
    let left = u64::from(variable.xoffset) * u64::from(bytes_per_dot);
    let origin = u64::from(variable.yoffset) * u64::from(stride) + left;
    let [red, green, blue, alpha] = variable.bitfields.map(|[offset, length, _]| Bitfield { offset, length });
    let (bytes_per_dot, stride) = (bytes_per_dot as usize, stride as usize);
    Ok(FramebufferLayout { width, height, bytes_per_dot, stride, origin, red, green, blue, alpha })
}

/// A framebuffer's own name, and where it is on an SPI or I²C bus, so that two panels of one kind can be told apart.
pub(super) fn name(sysfs: &Path) -> String {
    let own = read(&sysfs.join("name"));
    match place_on_bus(sysfs) {
        Some(place) => format!("{} {place}", own.trim()),
        None => own.trim().into(),
    }
}

/// `None` unless it is on SPI or I²C, whose devices are named like `spi0.1` and `1-003c`.
pub(super) fn place_on_bus(sysfs: &Path) -> Option<String> {
    let device = sysfs.join("device").canonicalize().ok()?;
    let bus = file_name(&fs::read_link(device.join("subsystem")).ok()?)?;
    let device = file_name(&device)?;
    match bus.as_str() {
        "spi" => Some(format!("{CHIP_SELECT} {}", device.rsplit('.').next()?)),
        "i2c" => Some(device.split_once("-00").map_or(device.clone(), |(_, address)| format!("at 0x{address}"))),
        _ => None,
    }
}

fn read(file: &Path) -> String {
    fs::read_to_string(file).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rgb565() -> (VariableInfo, FixedInfo) {
        let bitfields = [[11, 5, 0], [5, 6, 0], [0, 5, 0], [0; 3]];
        let variable = VariableInfo { xres: 320, yres: 240, bits_per_pixel: 16, bitfields, ..VariableInfo::default() };
        (variable, FixedInfo { visual: FB_VISUAL_TRUECOLOR, line_length: 704, ..FixedInfo::default() })
    }

    #[test]
    fn the_structures_are_as_large_as_the_kernels() {
        assert_eq!(size_of::<VariableInfo>(), 160);
        assert_eq!(size_of::<FixedInfo>(), if cfg!(target_pointer_width = "64") { 80 } else { 68 });
    }

    #[test]
    fn a_panned_picture_begins_where_it_is_seen() {
        let (variable, fixed) = rgb565();
        let panned = VariableInfo { xoffset: 3, yoffset: 240, ..variable };
        assert_eq!(layout(&panned, &fixed).unwrap().origin, 240 * 704 + 6);
    }

    #[test]
    fn a_mode_that_would_be_drawn_wrongly_is_refused() {
        let refusal = |change: fn(&mut VariableInfo, &mut FixedInfo)| {
            let (mut variable, mut fixed) = rgb565();
            change(&mut variable, &mut fixed);
            layout(&variable, &fixed).unwrap_err()
        };
        assert_eq!(refusal(|variable, _| variable.bits_per_pixel = 1), "1 bits for each dot");
        assert_eq!(refusal(|variable, _| variable.yres = 0), "320x0 dots");
        assert_eq!(refusal(|variable, _| variable.xres = u32::MAX), "4294967295x240 dots");
        assert_eq!(refusal(|_, fixed| fixed.line_length = 638), "rows of 638 bytes for 320 dots");
        assert!(refusal(|_, fixed| fixed.visual = 4).contains("not plain"));
        assert!(refusal(|variable, _| variable.bitfields[0] = [12, 5, 0]).contains("not plain"));
        assert!(refusal(|variable, _| variable.bitfields[1] = [0; 3]).contains("not plain"));
    }
}
