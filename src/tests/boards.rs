//! `probe` and `enable` on look-alikes of Raspberry Pis, whose `/dev` and `/sys` are in `tests/fixtures/boards`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use tempfile::TempDir;

use super::rig::TappedRig;
use super::{Rig, options};
use crate::cli::service::record::record;
use crate::cli::survey::survey;
use crate::config::{Config, OptionKey, Options};
use crate::hardware::bus::kernel::Machine;
use crate::hardware::bus::{Address, BusError, BusKind, Presence};

const MODELS: [&str; 3] = ["pi-zero", "pi-4", "pi-5"];
const DESIGNWARE: &str = "Synopsys DesignWare I2C adapter";
const FILE: &str = "/etc/lcdfs/lcd.toml";

struct LookAlike {
    machine: Machine,
    parts: BTreeMap<String, BTreeMap<String, String>>,
    _folder: TempDir,
}

impl LookAlike {
    fn new(model: &str, parts: &[&str]) -> Self {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/boards/{model}.toml"));
        let folder = tempfile::tempdir().unwrap();
        let gpio_label = |node: &Path| fs::read_to_string(node).ok();
        let machine = Machine { root: folder.path().canonicalize().unwrap(), gpio_label };
        let description = fs::read_to_string(file).unwrap();
        let board = Self { machine, parts: toml::from_str(&description).unwrap(), _folder: folder };
        for part in ["stock"].iter().chain(parts) {
            board.add(part);
        }
        board
    }

    fn path(&self, path: &str) -> std::path::PathBuf {
        self.machine.root.join(&path[1..])
    }

    fn add(&self, part: &str) {
        for (path, text) in &self.parts[part] {
            let path = self.path(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            match text.strip_prefix("-> ") {
                Some(target) => std::os::unix::fs::symlink(self.path(target), path).unwrap(),
                None => fs::write(path, text).unwrap(),
            }
        }
    }

    /// What `probe` prints with these addresses answering on the header, and the buses that it scans.
    fn probe(&self, chosen: Option<&str>, on_header: &[u8]) -> (String, Vec<String>) {
        let mut scanned = Vec::new();
        let found = survey(&self.machine, chosen.map(Path::new), |node| {
            scanned.push(node.path.display().to_string());
            let answering = on_header.iter().filter(|_| node.path == Path::new("/dev/i2c-1"));
            Ok(answering.map(|&address| (Address::new(address).unwrap(), Presence::Answers)).collect())
        });
        (found.text, scanned)
    }

    /// The options that `enable` saves.
    fn enable(&self, words: &str) -> Options {
        Options::parse(&record(&self.machine, options(words), Path::new(FILE)).unwrap(), Path::new(FILE)).unwrap()
    }

    fn locate(&self, kind: BusKind, name: &str) -> Result<String, BusError> {
        Ok(self.machine.locate(kind, &name.parse().unwrap())?.display().to_string())
    }
}

fn last_line(text: &str) -> &str {
    text.lines().last().unwrap().trim()
}

#[test]
fn on_a_stock_board_probe_scans_nothing_and_says_to_turn_i2c_on() {
    for model in MODELS {
        let (text, scanned) = LookAlike::new(model, &[]).probe(None, &[]);
        assert_eq!((last_line(&text), scanned), ("sudo raspi-config nonint do_i2c 0", vec![]), "{model}");
        assert_eq!(text.matches("--pins").count(), 1, "only the header's chip gets pins: {text}");
        assert!(!text.contains("--bus /dev"), "{text}");
    }
}

#[test]
fn a_monitors_bus_is_known_without_its_drm_driver_and_scanned_if_named() {
    let board = LookAlike::new("pi-4", &[]);
    fs::remove_dir_all(board.path("/sys/class/drm")).unwrap();
    assert_eq!(board.probe(None, &[]).1, [""; 0]);
    assert_eq!(board.probe(Some("/dev/i2c-20"), &[]).1, ["/dev/i2c-20"]);
}

#[test]
fn probe_ends_with_one_command_that_is_harmless_to_other_displays_and_sensors() {
    for model in MODELS {
        let board = LookAlike::new(model, &["i2c", "spi", "camera"]);
        for (answering, expected) in [
            (&[0x20, 0x27, 0x68][..], "sudo lcdfs test --module pcf8574 --bus /dev/i2c-1 --address 0x27"),
            (&[0x3e], "sudo lcdfs test --module st7032-5v --bus /dev/i2c-1 --address 0x3e"),
            (&[0x3e, 0x62], "sudo lcdfs test --module grove-rgb-v4 --bus /dev/i2c-1 --address 0x3e"),
            (&[0x38, 0x50], "sudo lcdfs probe"),
        ] {
            let (text, _) = board.probe(None, answering);
            assert_eq!((last_line(&text), text.matches("\n  sudo ").count()), (expected, 1), "{model}");
        }
    }
}

#[test]
fn the_boot_flash_is_labelled_and_refused_by_any_name() {
    let board = LookAlike::new("pi-5", &[]);
    assert!(board.probe(None, &[]).0.contains("/dev/spidev10.0  SPI\n  the bootloader's flash"));
    std::os::unix::fs::symlink("spidev10.0", board.path("/dev/panel")).unwrap();
    for name in ["/dev/spidev10.0", "/dev/panel", "device:107d004000.spi", "chip"] {
        let error = board.locate(BusKind::Spi, name).unwrap_err();
        assert!(error.is_fatal() && error.to_string().contains("bootloader"), "{name}: {error}");
        for module in ["mc21605g12w pins=rs=25", "ssd1306 pins=dc=25", "st7789 pins=dc=25", "pirate-audio"] {
            let given = options(&format!("module={module} bus={name}"));
            assert!(record(&board.machine, given, Path::new(FILE)).unwrap_err().to_string().contains("bootloader"));
        }
    }
    fs::remove_dir_all(board.path("/sys/firmware")).unwrap();
    assert!(matches!(board.locate(BusKind::Spi, "/dev/spidev10.0"), Err(BusError::BootFlash { .. })));
}

#[test]
fn what_enable_records_on_one_model_fits_every_other_with_a_camera() {
    for from in MODELS {
        let board = LookAlike::new(from, &["i2c", "spi", "mux"]);
        let backpack = board.enable("module=pcf8574 bus=/dev/i2c-1");
        let behind_mux = board.enable("module=pcf8574 bus=/dev/i2c-25");
        let spi = board.enable("module=mc21605g12w bus=/dev/spidev0.0 pins=rs=25");
        let names = [
            (&backpack, OptionKey::BUS),
            (&behind_mux, OptionKey::BUS),
            (&spi, OptionKey::BUS),
            (&spi, OptionKey::GPIOCHIP),
        ];
        let names = names.map(|(options, key)| options.raw(key).unwrap());
        assert_eq!(names, ["header", "header/mux 0x70 (chan_id 2)", "header/chip select 0", "header"], "{from}");
        for to in MODELS {
            let board = LookAlike::new(to, &["i2c", "spi", "mux", "camera"]);
            let kinds = [BusKind::I2c, BusKind::I2c, BusKind::Spi, BusKind::Gpio];
            let found: Vec<String> =
                kinds.into_iter().zip(names).map(|(kind, name)| board.locate(kind, name).unwrap()).collect();
            let gpio = if to == "pi-5" { "/dev/gpiochip4" } else { "/dev/gpiochip0" };
            assert_eq!(found, ["/dev/i2c-1", "/dev/i2c-25", "/dev/spidev0.0", gpio], "{from} to {to}");
        }
    }
}

/// As `enable` saves a board that is given by its name alone.
fn enable_board(pi: &LookAlike, name: &str) -> crate::config::Module {
    let mut given = Options::default();
    given.set(OptionKey::MODULE, name, crate::config::Origin::CommandLine);
    assert!(crate::config::names_a_bus(&given), "{name}");
    let saved = record(&pi.machine, given, Path::new(FILE)).unwrap();
    Config::resolve(&Options::parse(&saved, Path::new(FILE)).unwrap()).unwrap().module
}

#[test]
fn a_makers_board_needs_only_its_name_on_every_model() {
    for model in MODELS {
        let pi = LookAlike::new(model, &["i2c", "spi", "camera"]);
        let header = if model == "pi-5" { "/dev/gpiochip4" } else { "/dev/gpiochip0" };
        for (name, node) in [
            ("oled-bonnet", "/dev/i2c-1"),
            ("waveshare-oled-1.3", "/dev/spidev0.0"),
            ("waveshare-lcd-1.3", "/dev/spidev0.0"),
            ("waveshare-lcd-1.44", "/dev/spidev0.0"),
            ("mini-pitft-1.14", "/dev/spidev0.0"),
            ("mini-pitft-1.3", "/dev/spidev0.0"),
            ("pirate-audio", "/dev/spidev0.1"),
            ("display-hat-mini", "/dev/spidev0.1"),
        ] {
            let module = enable_board(&pi, name);
            let hardware = &module.hardware;
            assert_eq!(pi.machine.locate(hardware.bus_kind, &hardware.bus).unwrap(), Path::new(node), "{name}");
            for chip in hardware.gpiochip.iter().chain([module.keys.gpiochip().unwrap()]) {
                assert_eq!(pi.machine.locate(BusKind::Gpio, chip).unwrap(), Path::new(header), "{name} on {model}");
            }
            if hardware.bus_kind == BusKind::Spi {
                assert!(pi.probe(Some(node), &[]).0.contains(name), "{name}");
            }
        }
        let pirate = enable_board(&pi, "pirate-audio");
        let crate::config::Family::Pixel(setup) = &pirate.hardware.family else { panic!("no pixel display") };
        pi.machine.check_line(Path::new(header), &setup.panel.spi().unwrap().dc, 9, "--pins").unwrap();
    }
}

#[test]
fn with_spi_off_a_board_is_enabled_and_waited_for_with_the_cure() {
    for model in MODELS {
        let pi = LookAlike::new(model, &[]);
        let error = pi.machine.locate(BusKind::Spi, &enable_board(&pi, "pirate-audio").hardware.bus).unwrap_err();
        assert!(!error.is_fatal() && error.to_string().contains("raspi-config nonint do_spi 0"), "{error}");
        assert!(pi.probe(None, &[]).0.contains("do_spi 0"), "{model}");
    }
}

#[test]
fn a_built_in_bus_off_the_header_is_recorded_with_its_place() {
    let board = LookAlike::new("pi-5", &["i2c3"]);
    let saved = board.enable("module=pcf8574 bus=/dev/i2c-3");
    board.add("camera");
    board.add("i2c");
    assert_eq!(board.locate(BusKind::I2c, saved.raw(OptionKey::BUS).unwrap()).unwrap(), "/dev/i2c-3");
}

#[test]
fn a_mux_channel_is_found_when_its_parent_has_another_number() {
    let board = LookAlike::new("pi-4", &["camera"]);
    let saved = board.enable("module=pcf8574 bus=/dev/i2c-10");
    fs::write(board.path("/sys/class/i2c-dev/i2c-10/name"), "i2c-23-mux (chan_id 1)\n").unwrap();
    assert_eq!(board.locate(BusKind::I2c, saved.raw(OptionKey::BUS).unwrap()).unwrap(), "/dev/i2c-10");
}

#[test]
fn names_that_the_first_release_recorded_still_fit() {
    for (model, kind, name, node) in [
        ("pi-4", BusKind::I2c, "bcm2835 (i2c@7e804000)", "/dev/i2c-1"),
        ("pi-4", BusKind::I2c, "i2c-1-mux (chan_id 2)", "/dev/i2c-25"),
        ("pi-4", BusKind::Spi, "device:fe204000.spi/chip select 0", "/dev/spidev0.0"),
        ("pi-5", BusKind::I2c, DESIGNWARE, "/dev/i2c-1"),
        ("pi-5", BusKind::Gpio, "pinctrl-rp1", "/dev/gpiochip4"),
    ] {
        assert_eq!(LookAlike::new(model, &["i2c", "spi", "mux", "camera"]).locate(kind, name).unwrap(), node, "{name}");
    }
}

#[test]
fn enable_records_a_pwm_chip_by_its_device() {
    for (model, device) in MODELS.into_iter().zip(["2020c000.pwm", "fe20c000.pwm", "1f00098000.pwm"]) {
        let saved = LookAlike::new(model, &["i2c", "pwm"]).enable("module=pcf8574 bus=header contrast-control=pwm:0:1");
        assert_eq!(saved.raw(OptionKey::CONTRAST_CONTROL).unwrap(), format!("pwm:{device}:1"));
    }
}

#[test]
fn an_ambiguous_name_is_waited_out() {
    let board = LookAlike::new("pi-5", &["i2c", "i2c3"]);
    let mut tapped = TappedRig::new(Rig::cold("module=pcf8574 bus=synopsys"));
    tapped.rig.faults().machine = Some((board.machine.clone(), "/dev/i2c-1"));
    tapped.worker.start(true).unwrap();
    assert_eq!(tapped.show("line0", "hello\n"), ["", ""]);
    assert!(tapped.rig.status("last_error").contains("fits /dev/i2c-1"));
    fs::remove_file(board.path("/dev/i2c-3")).unwrap();
    tapped.settle(Duration::ZERO);
    assert_eq!(tapped.rig.sim.glass().text()[0].trim(), "hello");
}

#[test]
fn on_a_pi_5_probe_enable_and_echo_end_with_text_on_the_glass() {
    let board = LookAlike::new("pi-5", &["i2c"]);
    let (text, _) = board.probe(None, &[0x27]);
    let flags = last_line(&text).strip_prefix("sudo lcdfs test ").unwrap().split("--").skip(1);
    let words: Vec<String> = flags.map(|flag| flag.trim().replace(' ', "=")).collect();
    let saved = board.enable(&words.join(" "));
    board.add("camera");

    let mut rig = Rig::cold("module=pcf8574");
    rig.config = Config::resolve(&saved).unwrap();
    assert_eq!(rig.config.mountpoint, Path::new("/mnt/lcd"));
    rig.faults().machine = Some((board.machine.clone(), "/dev/i2c-1"));
    let mut tapped = TappedRig::new(rig);
    tapped.worker.start(false).unwrap();
    assert_eq!(tapped.show("line0", "hello\n"), ["hello", ""]);
    assert_eq!(tapped.rig.violation_messages(), [""; 0]);
}

#[test]
fn probe_tells_how_to_get_the_plates_buttons() {
    let board = LookAlike::new("pi-4", &["i2c"]);
    let mentions = |address: u8| board.probe(None, &[address]).0.contains("--module mcp23017 --keys plate");
    assert_eq!([0x20, 0x27].map(mentions), [true, false]);
}

#[test]
fn enable_records_the_chip_of_the_buttons() {
    let saved = LookAlike::new("pi-5", &["i2c"]).enable("module=pcf8574 bus=header keys=gpio:up=5");
    assert_eq!(saved.raw(OptionKey::GPIOCHIP), Some("header"));
}

#[test]
fn the_lines_of_a_bus_that_is_on_are_refused_but_for_a_miso_that_is_meant() {
    let board = LookAlike::new("pi-4", &["i2c"]);
    let check = |chip: &str, line: &str, offset: u32| {
        board.machine.check_line(Path::new(chip), &crate::hardware::bus::LineName::parse(line), offset, "--pins")
    };
    let is_free = |(line, offset)| check("/dev/gpiochip0", line, offset).is_ok();
    assert_eq!([("2", 2), ("SCL1", 3), ("4", 4), ("10", 10)].map(is_free), [false, false, true, true]);
    assert!(check("/dev/gpiochip1", "2", 2).is_ok());
    board.add("spi");
    assert_eq!([("9", 9), ("9/MISO", 9), ("10/miso", 10), ("2/miso", 2)].map(is_free), [false, true, false, false]);
    let error = check("/dev/gpiochip0", "10", 10).unwrap_err().to_string();
    assert!(error.ends_with("carries the header's SPI bus; choose another line in --pins, or turn SPI off"), "{error}");
}

#[test]
fn the_console_and_the_radios_uart_are_labelled_and_refused() {
    let board = LookAlike::new("pi-zero", &["uarts"]);
    let (text, _) = board.probe(None, &[]);
    assert!(text.contains("/dev/ttyS0  serial\n  this machine's console"), "{text}");
    assert!(text.contains("/dev/ttyAMA0  serial\n  the Bluetooth radio's"), "{text}");
    assert!(!text.contains("ttyS1") && !text.contains("tty1") && !text.contains("--bus /dev"), "{text}");
    assert!(matches!(board.locate(BusKind::Serial, "/dev/serial0"), Err(BusError::Console { .. })));
    assert!(matches!(board.locate(BusKind::Serial, "ttyama0"), Err(BusError::Bluetooth { .. })));
    assert!(matches!(board.locate(BusKind::Serial, "/dev/tty1"), Err(BusError::Mismatch(_))));

    fs::write(board.path("/sys/class/tty/console/active"), "tty1\n").unwrap();
    assert_eq!(board.enable("module=matrix-orbital bus=/dev/serial0").raw(OptionKey::BUS), Some("/dev/serial0"));
    assert!(!board.probe(None, &[]).0.contains("--bus /dev"));
}

#[test]
fn a_usb_port_is_known_by_its_id_and_named_by_its_serial_number_or_its_socket() {
    let board = LookAlike::new("pi-zero", &["usb-serial"]);
    let (text, scanned) = board.probe(None, &[]);
    assert_eq!((last_line(&text), scanned), ("sudo lcdfs test --module crystalfontz --bus /dev/ttyUSB1", vec![]));
    assert!(text.contains("1a86:7523  not a display's own id"), "{text}");

    let saved = board.enable("module=crystalfontz bus=/dev/ttyUSB1");
    assert_eq!((saved.raw(OptionKey::BUS), saved.raw(OptionKey::SIZE)), (Some("0403:fc0c CF123456"), Some("20x2")));
    let saved = board.enable("module=crystalfontz bus=/dev/ttyUSB0");
    assert_eq!((saved.raw(OptionKey::BUS), saved.raw(OptionKey::SIZE)), (Some("usb:1-1.2/1a86:7523"), None));
    for name in ["0403:fc0c CF123456", "0403:FC0C", "usb:1-1.3"] {
        assert_eq!(board.locate(BusKind::Serial, name).unwrap(), "/dev/ttyUSB1");
    }
    for name in ["0403:fc0c CF654321", "usb:1-1.3/1a86:7523"] {
        assert!(matches!(board.locate(BusKind::Serial, name), Err(BusError::Missing { .. })), "{name}");
    }
}
