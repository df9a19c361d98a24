//! Displays that the kernel drives: on the simulator, and on a look-alike of sysfs.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use tempfile::TempDir;

use super::{Rig, options};
use crate::cli::identify::identified;
use crate::cli::service::record::record;
use crate::cli::survey::survey;
use crate::config::Config;
use crate::hardware::bus::kernel::{Kernel, Machine};
use crate::hardware::bus::{BacklightName, BusKind, Host, HostDimmer};
use crate::sim::bus::Sim;
use crate::sim::emulator::{Board, Raster, VideoMemory, VideoMode};

const SMALL: &str = "module=framebuffer resolution=96x48";
const RGB565: VideoMode =
    VideoMode { width: 96, height: 48, bits_per_dot: 16, stride: 192, first_row: 0, masks: [0xf800, 0x07e0, 0x1f, 0] };
/// Red, green, blue and white, in the first four cells of 6x8.
const COLOURS: &str = "\x1b[48;2;255;0;0m \x1b[48;2;0;255;0m \x1b[48;2;0;0;255m \x1b[48;2;255;255;255m ";

fn cold(words: &str, mode: VideoMode) -> Rig {
    Rig::around(words, |_, clock| Sim::new(Board::framebuffer(VideoMemory::new(mode, 0)), None, Vec::new(), 1, clock))
}

fn started(words: &str, mode: VideoMode) -> Rig {
    let mut rig = cold(words, mode);
    rig.start().unwrap();
    rig
}

fn memory<T>(rig: &Rig, access: impl FnOnce(&mut VideoMemory) -> T) -> T {
    access(rig.sim.state().board.video_memory().unwrap())
}

fn seen(rig: &mut Rig) -> Raster {
    rig.glass().raster.unwrap()
}

fn first_cells(raster: &Raster) -> [[u8; 3]; 5] {
    [0, 1, 2, 3, 4].map(|col| raster.colour(col * 6 + 2, 3))
}

#[test]
fn every_depth_stride_and_order_of_colours_shows_the_same() {
    let deep = VideoMode { bits_per_dot: 32, stride: 384, ..RGB565 };
    let pictures = [
        RGB565,
        VideoMode { masks: [0x1f, 0x07e0, 0xf800, 0], stride: 202, first_row: 48, ..RGB565 },
        VideoMode { masks: [0x7c00, 0x03e0, 0x1f, 0x8000], ..RGB565 },
        VideoMode { masks: [0xff_0000, 0xff00, 0xff, 0], bits_per_dot: 24, stride: 289, ..RGB565 },
        VideoMode { masks: [0xff_0000, 0xff00, 0xff, 0], stride: 512, ..deep },
        VideoMode { masks: [0xff, 0xff00, 0xff_0000, 0xff00_0000], ..deep },
        VideoMode { masks: [0x3ff0_0000, 0xf_fc00, 0x3ff, 0xc000_0000], ..deep },
    ]
    .map(|mode| {
        let mut rig = started(SMALL, mode);
        rig.put("line0", COLOURS);
        seen(&mut rig);
        rig.put("line5", "\t\tlast");
        seen(&mut rig)
    });
    assert_eq!(first_cells(&pictures[0]), [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3], [0; 3]]);
    assert!((90..96).any(|x| pictures[0].is_lit(x, 44)), "{}", pictures[0].plain());
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
}

#[test]
fn an_oled_is_known_by_its_driver_and_spared() {
    for (driver, is_oled, has_colour) in [
        ("ssd130xdrmfb", true, false),
        ("fb_sh1106", true, false),
        ("fb_ssd1351", true, true),
        ("fb_ssd1289", false, true),
    ] {
        let mut rig = cold(SMALL, RGB565);
        memory(&rig, |memory| memory.driver = driver);
        let given = options("module=framebuffer");
        let Ok(config) = identified(Config::resolve(&given).unwrap(), given, &mut rig.sim) else { panic!("{driver}") };
        assert_eq!(config.exit.is_some_and(|exit| exit.dark), is_oled, "{driver}");
        assert_eq!(config.module.features.pixels.unwrap().has_colour, has_colour, "{driver}");
    }

    // fbtft lights every dot that is not black.
    let mut rig = started(&format!("{SMALL} controller=ssd1306"), RGB565);
    rig.put("line0", "\x1b[48;2;24;32;48m \x1b[7m \n");
    assert_eq!(first_cells(&seen(&mut rig))[..2], [[0; 3], [255; 3]]);
    assert_eq!(rig.get("backlight_timeout_ms"), "600000\n");
}

#[test]
fn rotation_is_clockwise() {
    for (rotate, x, y) in [(0, 0, 0), (90, 95, 0), (180, 95, 47), (270, 0, 47)] {
        let mut rig = started(&format!("{SMALL} rotate={rotate}"), RGB565);
        rig.put("line0", COLOURS);
        assert_eq!(seen(&mut rig).colour(x, y), [255, 0, 0], "{rotate}");
    }
}

#[test]
fn a_large_one_is_written_whole() {
    // Its last part is a single row.
    let mut rig = Rig::new("module=framebuffer resolution=1280x241");
    let raster = seen(&mut rig);
    assert!((0..241).all(|y| !raster.is_lit(1279, y)));
}

#[test]
fn damage_and_blanking_are_mended_within_the_period_and_a_repair_changes_nothing_else() {
    let mut rig = started(SMALL, RGB565);
    rig.put("line0", COLOURS);
    let healthy = seen(&mut rig);
    rig.wait(20_000);
    assert_eq!(seen(&mut rig), healthy);
    memory(&rig, |memory| *memory = VideoMemory::new(RGB565, 0));
    rig.wait(10_000);
    assert_eq!(seen(&mut rig), healthy);
}

#[test]
fn a_dark_one_is_black_and_is_sent_nothing() {
    let mut rig = started(SMALL, RGB565);
    rig.put("line0", COLOURS);
    let lit = seen(&mut rig);
    rig.put("backlight", "off");
    assert_eq!(rig.glass().light, Some([0; 3]));
    assert!(memory(&rig, |memory| memory.bytes.iter().all(|&byte| byte == 0)));
    assert_eq!(rig.traffic(|rig| rig.wait(60_000)).0, 0);
    rig.put("backlight", "on");
    assert_eq!(seen(&mut rig), lit);
}

#[test]
fn under_the_console_it_is_refused_with_the_cure_and_neither_drawn_nor_dimmed() {
    for wait in [false, true] {
        let mut rig = cold(&format!("{SMALL} wait={wait}"), RGB565);
        memory(&rig, |memory| memory.has_console = true);
        let refusal = rig.start().map_or_else(|error| error.to_string(), |()| rig.status("last_error"));
        assert!(refusal.contains("fbcon=map:"), "{refusal}");
        if wait {
            rig.wait(30_000);
        }
        let calls = rig.sim.state().calls;
        assert_eq!((rig.sim.glass().light, calls), (None, 0));
    }
}

#[test]
fn a_console_that_comes_later_has_the_glass_and_the_light_until_it_goes() {
    for (file, text) in
        [("line1", "more"), ("backlight", "off"), ("backlight", "30"), ("display", "off"), ("line1", "")]
    {
        let mut rig = started(SMALL, RGB565);
        rig.put("line0", COLOURS);
        let light = rig.glass().light;
        memory(&rig, |memory| memory.bytes.fill(0x33));
        memory(&rig, |memory| memory.has_console = true);
        rig.put(file, text);
        assert_eq!(rig.traffic(|rig| rig.wait(30_000)).0, 0, "{file} {text}");
        assert_eq!((rig.sim.glass().light, rig.status("state")), (light, "offline".into()), "{file} {text}");

        rig.put("display", "on");
        rig.put("backlight", "on");
        memory(&rig, |memory| memory.has_console = false);
        rig.wait(1100);
        assert_eq!(first_cells(&rig.sim.glass().raster.unwrap())[3..], [[255; 3], [0; 3]]);
    }
}

#[test]
fn another_depth_is_followed_and_another_resolution_ends_the_mount() {
    let mut rig = started(SMALL, RGB565);
    let deep = VideoMode { bits_per_dot: 32, stride: 384, masks: [0xff, 0xff00, 0xff_0000, 0], ..RGB565 };
    memory(&rig, |memory| *memory = VideoMemory::new(deep, 0));
    rig.put("line0", COLOURS);
    assert_eq!(first_cells(&seen(&mut rig))[0], [255, 0, 0]);

    memory(&rig, |memory| memory.mode.height = 32);
    rig.wait(10_000);
    assert!(rig.report().size_mismatch.unwrap().contains("has 96x32 dots, and the files were made for 96x48"));
}

#[test]
fn a_size_is_not_refused_before_the_framebuffer_has_been_asked() {
    Config::resolve(&options("module=framebuffer bus=fb1 size=100x30")).unwrap();
    for (words, cure) in [("resolution=5000x100", "4096x4096"), ("bus=/dev/spidev0.0", "on fbdev")] {
        let error = Config::resolve(&options(&format!("module=framebuffer {words}"))).unwrap_err().to_string();
        assert!(error.contains(cure), "{error}");
    }
}

struct LookAlike {
    machine: Machine,
    _folder: TempDir,
}

impl LookAlike {
    const SPI: &str = "soc/fe204000.spi/spi_master/spi0/spi0.0";

    /// A monitor, two DRM panels on SPI of which one has a light, and an OLED on I²C, with these numbers.
    fn new([monitor, first, second, oled]: [u32; 4]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let machine = Machine { root: folder.path().canonicalize().unwrap(), gpio_label: |_| None };
        let this = Self { machine, _folder: folder };
        let i2c = format!("soc/fe804000.i2c/i2c-{oled}/{oled}-003c");
        this.add_framebuffer(monitor, "vc4drmfb", "platform", "gpu");
        this.add_framebuffer(first, "ili9341drmfb", "spi", Self::SPI);
        this.add_framebuffer(second, "ili9341drmfb", "spi", &Self::SPI.replace("spi0.0", "spi0.1"));
        this.add_framebuffer(oled, "ssd130xdrmfb", "i2c", &i2c);
        this.add_backlight("lamp", "lamp", 8);
        this.add_backlight("oled", &i2c, 0);
        this.add_backlight("desk", "desk", 255);
        this.put(&format!("sys/devices/platform/{}/of_node/backlight", Self::SPI), "\0\0\0\x2a");
        this.put("sys/devices/platform/lamp/of_node/phandle", "\0\0\0\x2a");
        this
    }

    fn put(&self, path: &str, text: &str) {
        let path = self.machine.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn link(&self, path: &str, target: &str) {
        let path = self.machine.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        symlink(self.machine.root.join(target), path).unwrap();
    }

    fn add_to_class(&self, class: &str, name: &str, device: &str) {
        let device = format!("sys/devices/platform/{device}");
        self.link(&format!("{device}/{class}/{name}/device"), &device);
        self.link(&format!("sys/class/{class}/{name}"), &format!("{device}/{class}/{name}"));
    }

    fn add_framebuffer(&self, number: u32, name: &str, bus: &str, device: &str) {
        self.add_to_class("graphics", &format!("fb{number}"), device);
        self.put(&format!("sys/class/graphics/fb{number}/name"), &format!("{name}\n"));
        self.link(&format!("sys/devices/platform/{device}/subsystem"), &format!("sys/bus/{bus}"));
        self.put(&format!("dev/fb{number}"), "");
    }

    fn add_backlight(&self, name: &str, device: &str, max_brightness: u32) {
        self.add_to_class("backlight", name, device);
        for (file, value) in [("max_brightness", max_brightness), ("brightness", 0), ("bl_power", 1)] {
            self.put(&format!("sys/class/backlight/{name}/{file}"), &format!("{value}\n"));
        }
    }

    /// The `brightness` and `bl_power` of each.
    fn lights(&self) -> [String; 3] {
        let read =
            |name: &str, file: &str| fs::read_to_string(self.machine.classes().join("backlight").join(name).join(file));
        ["lamp", "oled", "desk"].map(|name| {
            format!("{} {}", read(name, "brightness").unwrap().trim(), read(name, "bl_power").unwrap().trim())
        })
    }
}

#[test]
fn probe_suggests_a_panel_and_never_a_monitor() {
    let board = LookAlike::new([0, 1, 2, 3]);
    let probe = |chosen: Option<&str>| survey(&board.machine, chosen.map(Path::new), |_| unreachable!()).text;
    let all = probe(None);
    assert!(all.ends_with("sudo lcdfs test --module framebuffer --bus /dev/fb1\n"), "{all}");
    assert_eq!(all.matches("drives: --module framebuffer").count(), 3, "{all}");
    assert!(!probe(Some("/dev/fb0")).contains("--module framebuffer"));
}

#[test]
fn enable_records_a_name_that_survives_renumbering() {
    let (before, after) = (LookAlike::new([0, 1, 2, 3]), LookAlike::new([3, 2, 1, 0]));
    let names = ["vc4drmfb", "ili9341drmfb chip select 0", "ili9341drmfb chip select 1", "ssd130xdrmfb at 0x3c"];
    for (number, name) in names.into_iter().enumerate() {
        let given = options(&format!("module=framebuffer bus=/dev/fb{number}"));
        let saved = record(&before.machine, given, Path::new("/etc/lcdfs/lcd.toml")).unwrap();
        assert!(saved.contains(&format!("bus = \"{name}\"")), "{saved}");
        let found = after.machine.locate(BusKind::Framebuffer, &name.parse().unwrap()).unwrap();
        assert_eq!(found, Path::new(&format!("/dev/fb{}", 3 - number)));
    }
    let by_place = after.machine.locate(BusKind::Framebuffer, &"device:fe804000.i2c".parse().unwrap());
    assert_eq!(by_place.unwrap(), Path::new("/dev/fb0"));
}

#[test]
fn each_framebuffer_dims_its_own_backlight_and_no_other() {
    let board = LookAlike::new([0, 1, 2, 3]);
    let mut host = Kernel::on(board.machine.clone());
    let of = |node: &str| BacklightName::OfFramebuffer(node.parse().unwrap());
    for (name, level, expected) in [
        (of("fb0"), 1.0, ["0 1", "0 1", "0 1"]),
        (of("fb2"), 1.0, ["0 1", "0 1", "0 1"]),
        (of("fb1"), 0.5, ["4 0", "0 1", "0 1"]),
        (of("fb1"), 0.01, ["1 0", "0 1", "0 1"]),
        (of("fb1"), 0.0, ["0 4", "0 1", "0 1"]),
        (of("fb3"), 1.0, ["0 4", "0 0", "0 1"]),
        (BacklightName::Named("desk".into()), 1.0, ["0 4", "0 0", "255 0"]),
    ] {
        host.dim(&HostDimmer::Backlight(name), [level; 3]).unwrap();
        assert_eq!(board.lights(), expected);
    }
    let missing = host.dim(&HostDimmer::Backlight(BacklightName::Named("other".into())), [1.0; 3]);
    assert!(missing.unwrap_err().to_string().contains("names in /sys/class/backlight"));
}
