//! Profiles, part numbers, and what `probe` makes of an address.

use std::path::Path;

use super::resolve;
use crate::config::profile::{BUILT_IN, Profile};
use crate::config::{Config, ConfigError, Likelihood, Module, OptionKey, built_in_profiles, guess};
use crate::hardware::bus::{Address, BusKind};
use crate::pixels::render::Tint;
use crate::tests::options;
use crate::text::Rom;

impl Profile {
    pub fn family(&self) -> &str {
        self.options.raw(OptionKey::FAMILY).unwrap_or("hd44780")
    }
}

#[test]
fn every_built_in_profile_is_complete_and_warns_of_nothing() {
    for (name, _) in BUILT_IN {
        let module = resolve(&format!("module={name}")).module;
        assert_eq!((module.name.as_str(), module.warnings.len()), (*name, 0));
    }
}

#[test]
fn a_profile_yields_to_what_is_given_and_its_errors_have_their_line() {
    const TEXT: &str = "link = 'i2c'\ncontroller = 'st7032'\nsize = '20x2'\n[[probe]]\n\
                        addresses = [0x3e]\nlikelihood = 'likely'\norder = 1\n";
    let module = |text: &str, words: &str| -> Result<Module, ConfigError> {
        let profile = Profile::parse("own", text, Path::new("own.toml"))?;
        Module::resolve(&options(words).with_defaults(&profile.options), &profile)
    };
    assert_eq!(module(TEXT, "").unwrap().features.size.to_string(), "20x2");
    assert_eq!(module(TEXT, "size=8x2").unwrap().features.size.to_string(), "8x2");
    for (right, wrong, expected) in [
        ("20x2", "2x20", "own.toml:3: size = \"2x20\": the columns come first"),
        ("'i2c'", "'i2x'", "own.toml:1: link = \"i2x\": did you mean i2c?"),
        ("link = 'i2c'", "", "own.toml: a profile must say how"),
        ("'likely'", "'sure'", "own.toml:6: unknown variant"),
    ] {
        let error = module(&TEXT.replace(right, wrong), "").unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_controller_that_is_given_brings_its_own_rom() {
    for (words, rom) in [
        ("module=aip31068 controller=st7032", Rom::St7032),
        ("module=aip31068 controller=st7032 rom=a02", Rom::A02),
        ("module=st7032 controller=aip31068", Rom::St7032),
    ] {
        assert_eq!(resolve(words).module.hd44780().rom, rom, "{words}");
    }
}

#[test]
fn probe_suggests_the_harmless_profile_first() {
    use Likelihood::{Likely, Possible, Unlikely};
    for (address, likelihood, modules) in [
        (0x20, Possible, "mcp23008 mcp23017 pcf8574 pcf8574-mjkdz"),
        (0x21, Possible, "pcf8574 mcp23008"),
        (0x27, Likely, "pcf8574"),
        (0x38, Unlikely, "pcf8574"),
        (0x3d, Possible, "mc21605c6w ssd1306 ssd1306-128x32 sh1106 ssd1309 us2066 pcf8574"),
        (0x3e, Likely, "st7032-5v aip31068 st7032"),
        (0x3f, Likely, "pcf8574 mc21605c6w"),
        (0x50, Unlikely, ""),
    ] {
        let guess = guess(Address::new(address).unwrap(), &[]);
        assert_eq!((guess.likelihood, guess.modules.join(" ")), (likelihood, modules.into()), "{address:#x}");
    }
}

#[test]
fn a_part_number_gives_size_link_and_rom() {
    for (words, size, link, rom) in [
        ("module=MC21605C6W-BNMLWI-V2", "16x2", BusKind::I2c, Rom::A00),
        ("module=MC21605G12W-VNMLWS", "16x2", BusKind::Spi, Rom::A00),
        ("module=MC21206A6W-SPTLY", "12x2", BusKind::Gpio, Rom::A00),
        ("module=MC42005A6W-BNMLW", "20x4", BusKind::Gpio, Rom::A00),
        ("module=MC42005A6WR-FPTLWI", "20x4", BusKind::I2c, Rom::Cyrillic),
        ("module=MC24005A6WK-SPTLY rom=western", "40x2", BusKind::Gpio, Rom::Western),
        ("module=AMC1602AR-B-B6WTDW-I2C", "16x2", BusKind::I2c, Rom::A00),
        ("module=AMC2004AR-B-Y6WFDY", "20x4", BusKind::Gpio, Rom::A00),
        ("module=AMC2004AR-B-Y6WFDY-SPI", "20x4", BusKind::Spi, Rom::A00),
        ("module=MC42005A6W-BNMLWS", "20x4", BusKind::Spi, Rom::A00),
    ] {
        let module = resolve(words).module;
        let found = (module.features.size.to_string(), module.hardware.bus_kind, module.hd44780().rom);
        assert_eq!(found, (size.into(), link, rom), "{words}");
    }
}

#[test]
fn a_part_number_gives_its_colours_and_its_own_timing_or_else_the_slowest() {
    for (part, controller, tint) in [
        ("MC21605G6W-SPTLY", "splc780", Tint::YellowGreen),
        ("MC21605G12W-VNMLWS3", "rw1063-540k", Tint::Black),
        ("MC21605G12W-BNMLWI", "rw1063", Tint::Blue),
        ("MC42005A6W-FPTLRGB", "mc21206", Tint::Rgb),
        ("MC42005A6W-FPTLW", "mc21206", Tint::Grey),
    ] {
        let module = resolve(&format!("module={part}")).module;
        assert_eq!((module.hd44780().protocol.controller.name, module.tint), (controller, tint), "{part}");
    }
    assert_eq!(resolve("module=MC42005A6W-FPTLW").module.name, "mc42005a6w-fptlw");
}

#[test]
fn what_a_part_number_leaves_open_is_asked_for() {
    for (words, asked) in [
        ("module=MC24005A6WK-SPTLY", "--rom is needed"),
        ("module=MC11605A6W-SPTLY", "--size is needed"),
        ("module=MCCOG21605B6W-FPTLWI", "--controller is needed"),
        ("module=MC42005A6W-FPTLWI bus=/dev/i2c-1", "--address is needed"),
        ("module=MC128064A6W-BNMLW", "no such profile"),
        ("module=MC31605A6W-BNMLW", "no such profile"),
    ] {
        let error = Config::resolve(&options(words)).unwrap_err().to_string();
        assert!(error.contains(asked), "{words}: {error}");
    }
}

#[test]
fn probe_suggests_each_profile_at_its_own_address_and_a_backlight_chip_tells_the_board() {
    let addresses = [0x3e, 0x62, 0x30, 0x60, 0x6b].map(|it| Address::new(it).unwrap());
    let is_found_by_part_number = |name: &str| name == "amc1602a-i2c" || name.starts_with("nhd-");
    let is_rare_oled = |name: &str| name.starts_with("ssd1306-") && name != "ssd1306-128x32";
    for profile in
        built_in_profiles().filter(|profile| !is_found_by_part_number(&profile.name) && !is_rare_oled(&profile.name))
    {
        let address = profile.address();
        assert!(address.is_none_or(|at| guess(at, &addresses).modules.contains(&profile.name)), "{}", profile.name);
    }
    for backpack in (0x20..=0x27).chain(0x38..=0x3d).chain([0x3f]).filter_map(Address::new) {
        assert!(guess(backpack, &[]).modules.contains(&"pcf8574".into()), "{backpack}");
    }
    assert_eq!(guess(addresses[0], &addresses[..2]).modules[0], "grove-rgb-v4");
    assert_eq!(guess(addresses[0], &addresses[..1]).modules[0], "st7032-5v", "its booster stays off");
}

#[test]
fn whatever_suggests_a_sitronix_profile_names_both_voltages() {
    let refusal = |words: &str| Config::resolve(&options(words)).unwrap_err().to_string();
    let refusals = ["module=st7023", "module=st703", "module=st7063-5v", "controller=st7063", "module=st7036-sp"];
    let mut texts: Vec<String> = refusals.map(refusal).into();
    texts.push(refusal("module=MCCOG21605B6W-FPTLWI"));
    texts.extend([0x3c, 0x3e].map(|address| guess(Address::new(address).unwrap(), &[]).notes.concat()));
    let is_sitronix = |profile: &Profile| profile.options.raw(OptionKey::ROM) == Some("st7032");
    texts.extend(built_in_profiles().filter(is_sitronix).map(|profile| profile.about()));
    for text in texts {
        assert!(text.contains("3.3 V") && text.contains(" 5 V"), "{text}");
    }
}

#[test]
fn newhavens_chip_on_glass_gets_the_drive_voltage_of_its_datasheet() {
    for part in ["NHD-C0216CiZ-FSW-FBW-3V3", "NHD-C0220BiZ-FSW-FBW-3V3M", "NHD-C0220BiZ-FS(RGB)-FBW-3VM"] {
        let mut rig = crate::tests::Rig::cold(&format!("module={part}"));
        let sent: Vec<u8> = rig.sent(|rig| rig.start().unwrap()).into_iter().map(|(_, byte)| byte).collect();
        // The sample has 5E, which also turns on icons that this glass lacks.
        assert!(sent.windows(4).any(|bytes| bytes == [0x14, 0x78, 0x56, 0x6d]), "{part}: {sent:02x?}");
    }
}
