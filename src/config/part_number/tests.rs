//! Names that are not lcdfs's own: what is taken, what is asked for, and what is hinted.

use crate::config::{Config, Module};
use crate::hardware::bus::BusKind;
use crate::tests::options;
use crate::text::Rom;

fn module(words: &str) -> Module {
    Config::resolve(&options(words)).unwrap_or_else(|error| panic!("{words}: {error}")).module
}

fn refusal(words: &str) -> String {
    Config::resolve(&options(words)).expect_err(words).to_string()
}

#[test]
fn other_names_for_a_rom_lead_to_its_table() {
    for (rom, names) in [
        (Rom::A00, &["A00", "japanese", "hd44780_default", "ST7066U-0A", "JT"][..]),
        (Rom::A02, &["A02", "hd44780_euro", "HD44780UA02"]),
        (Rom::Western, &["st0b", "ST0B", "ST7066U-0B", "sed1278f_0b", "SPLC780D-003A", "ET"]),
        (Rom::Cyrillic, &["hd44780_koi8_r", "hd44780_cp1251", "hd44780_8859_5", "CT"]),
        (Rom::St7032, &["ST7032-0D"]),
    ] {
        for name in names {
            assert_eq!(module(&format!("rom={name}")).hd44780().rom, rom, "{name}");
        }
    }
}

#[test]
fn a_chips_marking_is_its_profile() {
    for (marking, profile, address) in [("PCF8574T", "pcf8574", 0x27), ("PCF8574AT", "pcf8574", 0x3f)] {
        let module = module(&format!("module={marking} bus=/dev/i2c-1"));
        assert_eq!((module.name.as_str(), module.hardware.address.unwrap().get()), (profile, address));
    }
    assert_eq!(module("controller=ST7066U").hd44780().protocol.controller.name, "hd44780");
    assert_eq!(module("module=SPLC780D").hd44780().protocol.controller.name, "splc780");
}

#[test]
fn a_name_that_says_enough_is_taken() {
    const PINS: &str = "pins=rs=1,e=2,d4=3,d5=4,d6=5,d7=6";
    for (words, size, bus, rom) in [
        ("module=lcd1602", "16x2", BusKind::Gpio, Rom::A00),
        ("module=LCD2004A bus=/dev/i2c-1 address=0x27", "20x4", BusKind::I2c, Rom::A00),
        ("module=LCM1602-IIC bus=header address=0x3f pins=backlight=3:low", "16x2", BusKind::I2c, Rom::A00),
        (&format!("module=20x4 bus=header {PINS}"), "20x4", BusKind::Gpio, Rom::A00),
        (&format!("module=WH1602B-YYH-CTK# bus=/dev/gpiochip0 {PINS}"), "16x2", BusKind::Gpio, Rom::Cyrillic),
        ("module=WH2004A-TMI-ET bus=/dev/i2c-1 address=0x27", "20x4", BusKind::I2c, Rom::Western),
        ("module=WH1602B3-SLL-JWV bus=/dev/i2c-1 address=0x3c", "16x2", BusKind::I2c, Rom::A00),
        ("module=WH1602B1-TMI-JT", "16x2", BusKind::Spi, Rom::A00),
        ("module=NHD-0216K1Z-FL-YBW", "16x2", BusKind::Gpio, Rom::A00),
        ("module=NHD-0420E2Z-NSW-BBW", "20x4", BusKind::Gpio, Rom::A00),
    ] {
        let module = module(words);
        let found = (module.features.size.to_string(), module.hardware.bus_kind, module.hd44780().rom);
        assert_eq!(found, (size.into(), bus, rom), "{words}");
    }
}

#[test]
fn an_oleds_part_number_gives_its_controller() {
    for (words, controller, size) in [
        ("module=WEH001602ALPP5N00000", "ws0010", "16x2"),
        ("module=WEH002004A bus=/dev/i2c-1 address=0x27", "ws0010", "20x4"),
        ("module=NHD-0420DZW-AY5", "ws0010", "20x4"),
        ("module=RS0010", "ws0010", "16x2"),
        ("module=NHD-0420CW-AB3 bus=/dev/i2c-1", "us2066", "20x4"),
        ("module=NHD-0216AW-IB3", "us2066-sequential", "16x2"),
        ("module=SSD1311", "us2066", "16x2"),
    ] {
        let module = module(words);
        let found = (module.hd44780().protocol.controller.name, module.features.size.to_string());
        assert_eq!(found, (controller, size.into()), "{words}");
    }
}

#[test]
fn what_a_name_leaves_open_is_asked_for_and_never_guessed() {
    for (words, asked) in [
        ("module=lcd1602 bus=/dev/i2c-1", "add the --address"),
        ("module=lcd1602 bus=header", "add --address for an I2C backpack"),
        ("module=lcd1602 bus=/dev/gpiochip0", "--pins is needed"),
        ("module=lcd1602 bus=/dev/i2c-1 address=0x3e", "the chip at 0x3e; use the --module that"),
        ("module=lcd2004 bus=/dev/i2c-1 address=0x20", "suggests, with --size 20x4"),
        ("module=WH1602B-YYH-CT bus=/dev/i2c-1 address=0x3c", "suggests, with --rom cyrillic"),
        ("module=ws0010 bus=/dev/i2c-1 address=0x20", "suggests, with --controller ws0010"),
        ("module=NHD-C0220BiZ", "use nhd-c0220biz-3v3 on 3.3 V, or st7036-5v on 5 V"),
        ("module=lcd1601 address=0x27", "--size is needed"),
        ("module=WH1602B", "--rom is needed"),
        ("module=st7032i", "use st7032 on 3.3 V, or st7032-5v on 5 V"),
        ("controller=ST7032i", "st7032-5v on 5 V"),
        ("module=NHD-C0216CiZ-FSW-FBW", "use nhd-c0216ciz-3v3 on 3.3 V, or st7032-5v on 5 V"),
        ("module=NHD-0420D3Z-FL-GBW-V3", "a protocol of its own"),
        ("rom=european", "western on most clones, and a02"),
    ] {
        let error = refusal(words);
        assert!(error.contains(asked), "{words}: {error}");
    }
}

#[test]
fn a_hint_names_all_that_a_slip_could_stand_for() {
    for (words, hint) in [
        ("module=pfc8574", "pcf8574"),
        ("module=pcf8754", "pcf8574"),
        ("module=grove", "grove-rgb-v4 or grove-rgb-v5"),
        ("rom=cyrilic", "cyrillic"),
        ("wait=onf", "on or off"),
    ] {
        let error = refusal(words);
        assert!(error.contains(&format!("did you mean {hint}?")), "{words}: {error}");
    }
}

#[test]
fn no_hint_leads_to_another_chip_or_table() {
    let modules = "pcf8575 pcf2119 mcp23018 mcp23s17 st7920 st7565 hd44100 lcd12864 WG12864A NHD-12864WG-BTMI-V";
    let others = "rom=a01 rom=st0t rom=ea_ks0073 rom=upd16314 rom=eastern controller=ks0073 controller=st7070";
    let modules = modules.split(' ').map(|name| format!("module={name}"));
    for words in modules.chain(others.split(' ').map(String::from)) {
        let error = refusal(&words);
        assert!(!error.contains("did you mean"), "{words}: {error}");
    }
}
