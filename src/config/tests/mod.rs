mod files;
mod profiles;
mod release;

use std::path::Path;
use std::time::Duration;

use super::{Config, Family, Module, OptionKey, Options, built_in_profiles};
use crate::hardware::displays::hd44780::Setup;
use crate::screen::Percent;
use crate::tests::options;

impl Module {
    /// For tests of a display that is known to be of that family.
    pub fn hd44780(&self) -> &Setup {
        let Family::Hd44780(setup) = &self.hardware.family else { panic!("{} is no HD44780", self.name) };
        setup
    }
}

fn resolve(words: &str) -> Config {
    Config::resolve(&options(words)).unwrap()
}

#[test]
fn a_time_may_be_written_in_many_ways() {
    for (millis, spellings) in [
        (10_000, &["10", "10s", "10S", "10 s", "10.", "+10"][..]),
        (500, &["0.5", ".5s", "0.5s", "500ms", "500MS"]),
        (90_000, &["1.5m", "1.5min", "1.5Min"]),
        (3_600_000, &["1h", "1H", "60m"]),
        (0, &["0", "0s", "0.0", "-0"]),
    ] {
        for text in spellings {
            assert_eq!(crate::base::units::period(text).ok(), Some(Duration::from_millis(millis)), "{text}");
        }
    }
}

#[test]
fn a_16x1_is_split_unless_it_is_called_linear() {
    for (size, is_split) in [("16x1", true), ("16x1-split", true), ("16X1-Linear", false)] {
        let module = resolve(&format!("size={size}")).module;
        assert_eq!(module.hd44780().protocol.geometry.is_split(), is_split, "{size}");
    }
}

#[test]
fn access_and_the_exit_text_are_as_given() {
    let access = resolve("owner=root group=4242 mode=0751").access;
    assert_eq!((access.uid, access.gid, access.mode), (0, 4242, 0o640));
    let exit = |words: &str| resolve(words).exit.map(|it| (it.text, it.dark));
    assert_eq!(exit("on-exit=clear"), Some((String::new(), false)));
    assert_eq!(exit("on-exit=off exit-text=Bye"), Some(("Bye".into(), true)));
}

#[test]
fn contrast_starts_where_the_glass_is_readable() {
    for (words, expected) in [
        ("module=mc21605c6w", 50),
        ("module=mc21605c6w bus=/dev/i2c-1 contrast-control=pwm:0:0", 90),
        ("module=MC42005A6W-FPTLWI bus=/dev/i2c-1 address=0x3c contrast-control=pwm:0:0", 75),
        ("module=MCCOG21605B6W-FPTLWI bus=/dev/i2c-1 address=0x3e controller=st7032 rom=st7032", 50),
    ] {
        assert_eq!(resolve(words).module.features.contrast.map(Percent::get), Some(expected), "{words}");
    }
}

#[test]
fn the_command_line_wins_and_a_files_paths_are_relative_to_it() {
    let file = Options::parse("size = '20x4'\nrefresh = '2m'\nstate = 'kept'", Path::new("/a/b.toml")).unwrap();
    let config = Config::resolve(&options("size=8x2").over(file)).unwrap();
    assert_eq!(config.module.features.size.to_string(), "8x2");
    assert_eq!((config.pace.refresh, config.state), (Some(Duration::from_secs(120)), Some("/a/kept".into())));
}

#[test]
fn the_defaults_are_those_of_the_manual() {
    let config = resolve("");
    assert_eq!((config.mountpoint.to_str(), config.module.name.as_str()), (Some("/mnt/lcd"), "hd44780"));
    assert_eq!((config.pace.frame.as_micros(), config.pace.refresh), (15_625, Some(Duration::from_secs(10))));
    assert_eq!((config.access.mode, config.wait, config.exit), (0o660, false, None));
}

#[test]
fn what_cannot_work_is_refused_with_the_cure() {
    for (words, cure) in [
        ("bus=/dev/i2c-1", "\"lcdfs probe\" suggests one"),
        ("bus=1 module=pcf8574", "/dev/i2c-1"),
        ("bus=/dev/i2c-1 module=hd44780", "use --module pcf8574"),
        ("bus=/dev/spidev0.0 module=st7032", "this module is on I2C"),
        ("bus=/dev/spidev0.0 module=mc21605g12w", "like rs=25"),
        ("bus=/dev/gpiochip0 module=hd44780 pins=rs=1,e=2", "d4, d5, d6, d7 must be given"),
        ("module=mc21605c6w address=0x78", "use 0x3c"),
        ("module=mc21605c6w size=40x4", "only a parallel link"),
        ("module=mc21605c6w pins=e=1", "no e pin"),
        ("module=pcf8574 pins=rs=2", "rs and e are both on pin 2"),
        ("module=pcf8574 pins=rs=8", "its bits are 0 to 7"),
        ("module=pcf8574 pins=sr=0", "there is no pin \"sr\""),
        ("module=pcf8574 pins=rs=", "should be like rs=25"),
        ("module=pcf8574 pins=rs=1e=2", "should be like rs=25"),
        ("module=pcf8574 pins=e=2:low", "only a light"),
        ("module=pcf8574 pins=red=3", "all of red, green and blue"),
        ("module=pcf8574 size=40x4", "give e2"),
        ("module=pcf8574 pins=e2=1", "over 80 cells"),
        ("module=pcf8574 contrast-control=mcp4725:0x27", "the display's own address"),
        ("module=mc21605g12w bus-hz=3m", "to 2080000 Hz"),
        ("module=pcf8574 bus=/dev/i2c-1 contrast-control=pwm:0:0 backlight-control=pwm:0:0", "give each its own"),
        ("module=mcp23017 pins=rs=B0,e=8", "rs and e are both on pin 8"),
        ("contrast-control=pwm::1", "like pwm:fe20c000.pwm:1"),
        ("pins=d0=x", "d1, d2, d3 must be given"),
        ("font=5x10", "one row"),
        ("module=st7032 size=8x1 font=5x10", "that is no ST7032"),
        ("size=2x16", "the columns come first: 16x2"),
        ("size=16x3", "8 to 40 columns and 1, 2 or 4 rows"),
        ("size=41x2", "8 to 40"),
        ("size=7x1", "8 to 40"),
        ("size=16x2-linear", "two kinds"),
        ("size=1602", "such as 16x2"),
        ("module=grove-rgb-v4 address=0x62", "--address \"0x62\": 0x62 is the display's own address"),
        ("refresh=5ms", "like 10s"),
        ("backlight-control=led:../x", "led:NAME"),
        ("backlight-control=led:..", "led:NAME"),
        ("backlight-control=none:1", "led:NAME"),
        ("contrast-control=led:x", "mcp4725:BUS:ADDRESS or none"),
        ("bus=/dev/spidev0.0 module=mc21605g12w pins=rs=1 contrast-control=mcp4725:0x60", "name the chip's bus"),
        ("refresh=-1", "like 10s"),
        ("refresh=1e99", "like 10s"),
        ("max-fps=0", "from 1 to"),
        ("timing-margin=nan", "from 0.5 to 20"),
        ("mode=999", "--mode \"999\": give octal"),
        ("owner=no-such-user", "no such user"),
        ("state=/mnt/lcd/state", "outside the mount point"),
        ("state=/dev/null", "an ordinary file"),
        ("group=no-such-group", "no such group"),
        ("mode=1777", "octal"),
        ("gpiochip=/dev/gpiochip1", "GPIO chip is its --bus"),
        (
            "module=pcf8574 bus=/dev/i2c-1 contrast-control=mcp4725:0x60 backlight-control=mcp4725:96",
            "give each its own",
        ),
        ("mountpoint=~/lcd", "mount point \"~/lcd\": only a shell"),
    ] {
        let error = Config::resolve(&options(words)).unwrap_err().to_string();
        assert!(error.contains(cure), "{words}: {error}");
    }
    let error = Config::resolve(&Options::default()).unwrap_err().to_string();
    assert!(error.contains("lcdfs probe") && error.contains("--bus sim"), "{error}");
}

#[test]
fn what_cannot_apply_is_warned_about_and_starts() {
    for (words, cure) in [
        ("module=pcf8574 gpiochip=/dev/gpiochip1", "--gpiochip \"/dev/gpiochip1\": ignored, as this display has no"),
        ("module=st7032 gpiochip=/dev/gpiochip1", "(Chip for --pins and --keys"),
        ("module=pcf8574 bus=/dev/i2c-1 contrast=10", "see --contrast-control"),
        ("module=st7032 contrast-control=pwm:0:0", "the contrast pin V0"),
        ("address=0x27", "(7-bit I2C address)"),
        ("short-messages=true", "I2C: send"),
        ("bus-hz=100k", "SPI: the speed"),
        ("contrast-range=0..50", "PWM channel or DAC in --contrast-control"),
        ("module=pcf8574 backlight-range=0..50", "in --backlight-control"),
        ("module=ssd1306 contrast=9", "an OLED has only brightness"),
        ("module=ssd1306 contrast-control=pwm:0:0", "the contrast pin V0"),
        ("module=ssd1306 pins=rs=1", "Lines or expander bits"),
        ("module=crystalfontz contrast-control=pwm:0:0", "the contrast pin V0"),
        ("module=crystalfontz timing-margin=2", "each instruction"),
        ("backlight-control=none backlight=on", "no backlight control"),
        ("backlight-control=none brightness=5", "no backlight control"),
    ] {
        let warnings = resolve(words).module.warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(cure), "{words}: {warnings:?}");
    }
    for words in [
        "module=st7032 pins=backlight=7 gpiochip=/dev/gpiochip1 short-messages=true address=0x3e",
        "module=mc21605g12w gpiochip=/dev/gpiochip1 bus-hz=100k contrast-control=PWM:0:0 contrast-range=0..50",
        "module=pcf8574 bus=/dev/i2c-1 contrast=none",
        "mountpoint=/a state=/b wait=on verbose=on refresh=1 max-fps=9 start-text=a exit-text=b on-exit=off",
        "owner=0 group=0 mode=600 show=true lcdproc=true keys=soft contrast=5 backlight=5 brightness=5 ttl-ms=5",
    ] {
        assert_eq!(resolve(words).module.warnings, [""; 0], "{words}");
    }
}

#[test]
fn a_gpio_line_that_is_named_like_an_expanders_bit_is_no_clash() {
    let link =
        resolve("bus=/dev/gpiochip0 module=hd44780 pins=rs=B0,e=8,d4=P1,d5=1,d6=2,d7=3").module.hd44780().link.clone();
    assert!(matches!(link, crate::hardware::displays::hd44780::wiring::Link::Gpio { lines, .. } if lines.len() == 6));
}

#[test]
fn each_spelling_of_a_control_names_its_device() {
    for (words, expected) in [
        ("backlight-control=LED:lcd:white", Some("led:lcd:white")),
        ("backlight-control=pwm:2:1", Some("pwm:2:1")),
        ("backlight-control=pwm:pwmchip2:1", Some("pwm:2:1")),
        ("backlight-control=pwm:1f00098000.pwm:2", Some("pwm:1f00098000.pwm:2")),
        ("backlight-control=pwm:device:soc:pwm@0:2", Some("pwm:soc:pwm@0:2")),
        ("backlight-control=mcp4725:0x61", Some("mcp4725:0x61")),
        ("backlight-control=pca9633:/dev/i2c-3:0x27", Some("pca9633:0x27")),
        ("backlight-control=None", None),
        ("bus=sim module=hd44780 backlight-control=mcp4725:0x60", Some("simulated")),
    ] {
        let control = resolve(&format!("module=pcf8574 bus=/dev/i2c-1 {words}")).module.hardware.controls.backlight;
        assert_eq!(control.map(|it| it.to_string()).as_deref(), expected, "{words}");
    }
}

#[test]
fn the_manual_has_every_option_and_profile() {
    let read = |page: &str| std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    let (options, hardware) = (read("docs/options.md"), read("docs/displays.md"));
    for key in OptionKey::all() {
        assert!(options.contains(&format!("`{}", key.name)), "{}", key.name);
    }
    for profile in built_in_profiles() {
        assert!(hardware.contains(&format!("`{}`", profile.name)), "{}", profile.name);
    }
}
