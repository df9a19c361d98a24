//! `--keys`, in flags and in files, and what `probe` and `enable` make of it.

use std::fs;
use std::path::Path;

use crate::cli::service::record::record;
use crate::config::{Config, Module, OptionKey, Options, Origin};
use crate::hardware::bus::kernel::{InputName, Machine};
use crate::tests::options;

const BACKPACK: &str = "module=pcf8574 bus=/dev/i2c-1";

fn with_keys(words: &str, sources: &[&str]) -> Options {
    let mut given = options(words);
    given.set_list(OptionKey::KEYS, sources, Origin::CommandLine);
    given
}

fn module(words: &str, sources: &[&str]) -> Module {
    Config::resolve(&with_keys(words, sources)).unwrap().module
}

/// It has a keyboard, and two buttons of which one has a link.
fn machine_with_input_devices() -> (Machine, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    fs::create_dir_all(root.join("dev/input/by-path")).unwrap();
    for (node, name) in [("event0", "Keyboard"), ("event1", "button@11"), ("event2", "button@1b"), ("js0", "button@11")]
    {
        let device = root.join(format!("sys/class/input/{node}/device"));
        fs::create_dir_all(&device).unwrap();
        fs::write(device.join("name"), format!("{name}\n")).unwrap();
        fs::write(root.join("dev/input").join(node), "").unwrap();
    }
    std::os::unix::fs::symlink("../event2", root.join("dev/input/by-path/button")).unwrap();
    (Machine { root, ..Machine::default() }, folder)
}

#[test]
fn a_source_that_cannot_work_is_refused_with_its_cause() {
    let gpio_display = "module=hd44780 bus=/dev/gpiochip0 pins=rs=25,e=24,d4=23,d5=17,d6=27,d7=22,backlight=GPIO4";
    for (words, sources, expected) in [
        (BACKPACK, &["plat"][..], "--keys \"plat\": did you mean plate? "),
        (BACKPACK, &["soft,terminal"], "give --keys once for each"),
        (BACKPACK, &["plate"], "--module mcp23017"),
        ("module=mcp23017 pins=rs=a0", &["plate"], "A0 to A4"),
        ("module=mcp23017", &["plate", "Plate"], "given twice"),
        (BACKPACK, &["terminal"], "needs --bus sim"),
        (BACKPACK, &["soft", "none"], "cannot go with another"),
        (BACKPACK, &["gpio"], "like up=5"),
        (BACKPACK, &["gpio:5"], "like up=5"),
        (BACKPACK, &["gpio:big red=5"], "letters, digits"),
        (BACKPACK, &["gpio:up=-1"], "\"-1\" is no line"),
        (BACKPACK, &["gpio:up=5:hi"], "with :high"),
        (BACKPACK, &["gpio:up=5,down=5"], "pin 5 is given twice"),
        (BACKPACK, &["gpio:up=5", "gpio:knob=6+5"], "--keys \"gpio:knob=6+5\": line 5 is taken by another"),
        (BACKPACK, &["gpio:knob=17"], "two lines"),
        (BACKPACK, &["gpio:up=17+27"], "two lines"),
        (BACKPACK, &["gpio:knob=17+27/3"], "4 or 2"),
        (BACKPACK, &["gpio:up=5\x1b[2J"], "control character"),
        (gpio_display, &["gpio:up=24"], "taken by the display"),
        (gpio_display, &["gpio:up=gpio4"], "taken by the display"),
        ("module=mc21605g12w pins=rs=25", &["gpio:up=25"], "taken by the display"),
        (gpio_display, &["pcf8574:0x21:up=0"], "has none"),
        (BACKPACK, &["pcf8574:up=0"], "the chip's address"),
        (BACKPACK, &["pcf8574:21:up=0"], "write 0x21"),
        (BACKPACK, &["pcf8574:0x27:up=0"], "taken by the display"),
        (BACKPACK, &["pcf8574:0x50:up=0"], "0x20 to 0x27"),
        (BACKPACK, &["pcf8574:0x21:up=0", "pcf8574:0x21:down=1"], "taken by another"),
        (BACKPACK, &["pcf8574:0x21:up=8"], "no bit 8"),
        (BACKPACK, &["pcf8574:0x21:up=1,down=P1"], "pin 1 is given twice"),
        (BACKPACK, &["pcf8574:0x21:knob=0+1"], "put that on GPIO"),
        (BACKPACK, &["evdev:"], "name the device"),
        (BACKPACK, &["evdev:*"], "name the device"),
        (BACKPACK, &["soft"; 17], "at most 16"),
    ] {
        let error = Config::resolve(&with_keys(words, sources)).unwrap_err().to_string();
        assert!(error.contains(expected), "{sources:?}: {error}");
    }
}

#[test]
fn spaces_and_letter_case_change_nothing() {
    let source = |text: &str| module(BACKPACK, &[text]).keys.sources.remove(0).source;
    assert_eq!(source(" GPIO: Up = 5 : Low, KNOB = 17 + 27 / 4, "), source("gpio:up=5,knob=17+27"));
    assert_eq!(source("PCF8574: 0X21 : up=P3"), source("pcf8574:0x21:up=3"));
}

#[test]
fn any_source_but_none_gives_the_display_keys_and_lines_give_gpiochip_a_use() {
    let has_keys = |sources: &[&str]| module(BACKPACK, sources).features.keys;
    assert_eq!([&[][..], &["none"], &["soft"], &["evdev:x"]].map(has_keys), [false, false, true, true]);
    let warnings = |source: &str| module(&format!("{BACKPACK} gpiochip=header"), &[source]).warnings.len();
    assert_eq!(["gpio:up=5", "soft"].map(warnings), [0, 1]);
}

#[test]
fn a_file_has_a_list_or_one_source_and_an_error_names_its_line() {
    let names = |line: &str| {
        let given = Options::parse(&format!("bus = 'sim'\n{line}"), Path::new("lcd.toml")).unwrap();
        let sources = Config::resolve(&given).map_err(|error| error.to_string())?.module.keys.sources;
        Ok::<_, String>(sources.into_iter().map(|source| source.name).collect::<Vec<_>>())
    };
    assert_eq!(names("keys = ['gpio:up=5,down=6', 'evdev:A, B']").unwrap(), ["gpio:up=5,down=6", "evdev:A, B"]);
    assert_eq!(names("keys = 'terminal'").unwrap(), ["terminal"]);
    assert!(names("keys = ['soft', 'plate']").unwrap_err().starts_with("lcd.toml:2: keys = \"plate\": "));
}

#[test]
fn input_devices_are_chosen_by_their_whole_name_its_start_or_a_link() {
    let (machine, _folder) = machine_with_input_devices();
    let found = |name: InputName| match machine.input_nodes(&name) {
        Ok(nodes) => nodes.iter().map(|node| node.path.display().to_string()).collect::<Vec<_>>().join(" "),
        Err(error) => error.to_string(),
    };
    assert_eq!(found(InputName::Name("BUTTON@11".into())), "/dev/input/event1");
    assert_eq!(found(InputName::Name("button@*".into())), "/dev/input/event1 /dev/input/event2");
    assert!(found(InputName::Name("Key".into())).starts_with("no input device fits \"Key\""));
    assert_eq!(found(InputName::Path("/dev/input/by-path/button".into())), "/dev/input/event2");
    assert!(found(InputName::Path("/dev/input/event9".into())).starts_with("no input device fits"));
    assert!(found(InputName::Path("/dev/input/js0".into())).contains("is no input device"));
}

#[test]
fn enable_records_a_list_and_a_numbered_input_device_by_its_name() {
    let (machine, _folder) = machine_with_input_devices();
    let given = with_keys("", &["soft", "evdev:/dev/input/event1", "evdev:/dev/input/by-path/button"]);
    let text = record(&machine, given, Path::new("/etc/lcdfs/lcd.toml")).unwrap();
    assert!(text.contains(r#"keys = ["soft", "evdev:button@11", "evdev:/dev/input/by-path/button"]"#), "{text}");
}
