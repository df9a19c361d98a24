//! Configurations as `enable` saves them in release 0.2.0. Between them they have each of its keys.

use std::path::Path;
use std::time::Duration;

use crate::base::grid::DotMatrix;
use crate::config::{Config, ExitText, Lcdproc, OptionKey, Options};
use crate::screen::{Light, Percent, Setting};

fn load(name: &str) -> (Options, Config) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/release").join(name);
    let options = Options::load(&path).unwrap();
    let config = Config::resolve(&options).unwrap();
    (options, config)
}

#[test]
fn a_backpacks_opens_whole() {
    let (_, config) = load("backpack.toml");
    let (module, setup) = (&config.module, config.module.hd44780());
    assert_eq!((module.name.as_str(), module.features.size.to_string()), ("pcf8574", "20x4".into()));
    assert_eq!((module.hardware.address.unwrap().get(), setup.bus_hz), (0x3f, Some(100_000)));
    assert_eq!((setup.protocol.controller.name, setup.rom.name()), ("splc780", "a02"));
    assert_eq!(setup.timing.short(), Duration::from_micros(76));
    assert_eq!(module.features.contrast, Some(Percent::clamped(40)));
    assert_eq!(module.features.backlight, Some(Light::Colour([255, 128, 0])));
    assert_eq!((config.pace.frame, config.pace.refresh), (Duration::from_millis(100), Some(Duration::from_secs(120))));
    assert_eq!(config.mountpoint, Path::new("/mnt/panel"));
    assert_eq!(config.state.as_deref(), Some(Path::new("/var/lib/lcdfs/backpack.state")));
    assert_eq!(config.start_text.as_deref(), Some("Starting\n\"up\""));
    assert_eq!(config.exit, Some(ExitText { text: "Stopped".into(), dark: true }));
    assert_eq!((config.access.uid, config.access.gid, config.access.mode), (0, 0, 0o664));
    assert!(config.wait && !config.verbose && module.warnings.is_empty(), "{:?}", module.warnings);
}

#[test]
fn those_of_a_tall_font_and_of_spi_open_whole() {
    let (_, tall) = load("tall.toml");
    assert_eq!((tall.module.name.as_str(), tall.module.features.slots), ("mc21605g6w", 3));
    assert_eq!(tall.module.hd44780().protocol.font, DotMatrix::Dots5x10);
    let (options, spi) = load("spi.toml");
    assert_eq!(
        (options.raw(OptionKey::GPIOCHIP), spi.module.hd44780().bus_hz),
        (Some("/dev/gpiochip4"), Some(1_000_000))
    );
}

#[test]
fn an_oleds_opens_whole_with_its_keys_clients_and_starting_values() {
    let (_, config) = load("oled.toml");
    let module = &config.module;
    assert_eq!((module.name.as_str(), module.features.size.to_string()), ("sh1106", "21x8".into()));
    assert_eq!(module.keys.sources.len(), 2);
    assert_eq!(config.clients.show, ["system/host", "/etc/lcdfs/tank.j2"].map(Path::new));
    assert_eq!(config.clients.lcdproc, Lcdproc::At("127.0.0.1:13667".parse().unwrap()));
    for (setting, text) in [(Setting::IdleBrightness, "5"), (Setting::ScrollStep, "250")] {
        let value = setting.parse(text, &module.features).unwrap().unwrap();
        assert!(module.starting_values.contains(&value), "{text}");
    }
    assert!(module.short_messages && module.warnings.is_empty(), "{:?}", module.warnings);
}

#[test]
fn a_serial_displays_opens_whole() {
    let module = load("serial.toml").1.module;
    assert_eq!((module.name.as_str(), module.features.keys), ("matrix-orbital", true));
    assert!(module.warnings.is_empty(), "{:?}", module.warnings);
}

#[test]
fn the_timing_margin_is_what_it_was() {
    let short = super::resolve("module=hd44780").module.hd44780().timing.short();
    assert_eq!(short, Duration::from_nanos(41 * 1450));
}
