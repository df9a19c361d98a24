//! Configuration files, as people save them.

use std::path::Path;

use crate::config::{Config, Options};

fn load(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("lcd.toml");
    std::fs::write(&file, bytes).unwrap();
    let config = Options::load(&file).and_then(|options| Config::resolve(&options));
    config
        .map(|it| format!("{it:?}"))
        .map_err(|it| it.to_string().replace(&format!("{}/", folder.path().display()), ""))
}

const CLEAN: &str =
    "module = \"pcf8574\"\nbus = \"/dev/i2c-1\"\naddress = 0x27\non-exit = \"off\"\npins = \"rw=none\"\n";

#[test]
fn a_file_as_people_save_it_is_the_same_as_a_clean_one() {
    let utf16: Vec<u8> = format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(load(utf16).unwrap(), load(CLEAN).unwrap());
    for (clean, saved) in [
        ("module", "\u{feff}module"),
        ("\n", "\r\n"),
        ("\n", " # comment\n\n"),
        ("pcf8574", "PCF8574"),
        ("\"off\"", "' Off '"),
        ("0x27", "\"0x27\""),
        ("0x27", "39"),
        ("on-exit", "On_Exit"),
        ("\"rw=none\"", "{ rw = \"none\" }"),
        ("\"rw=none\"", "[\"R/W = None\"]"),
    ] {
        assert_eq!(load(CLEAN.replace(clean, saved)), load(CLEAN), "{saved:?}");
    }
}

#[test]
fn an_error_in_a_file_has_its_line_and_the_nearest_spelling() {
    for (clean, wrong, expected) in [
        ("address", "adress", "lcd.toml:3: there is no key \"adress\"; did you mean address?"),
        ("\"off\"", "\"clean\"", "lcd.toml:4: on-exit = \"clean\": did you mean clear?"),
        ("pcf8574", "pfc8574", "lcd.toml:1: module = \"pfc8574\": there is no such profile"),
        ("\"/dev/i2c-1\"", "/dev/i2c-1", "lcd.toml:2: "),
        ("module", "[lcd]\nmodule", "lcd.toml:1: there is no key \"lcd\"; options stand at the top"),
        ("pins", "on_exit = 'keep'\npins", "on-exit is given twice"),
        ("0x27", "[1, 2]", "lcd.toml:3: address takes one value"),
    ] {
        let error = load(CLEAN.replace(clean, wrong)).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_pasted_character_that_passes_for_a_plain_one_is_named() {
    for (clean, pasted, expected) in [
        (
            "bus =",
            "bus\u{a0}=",
            "lcd.toml:2: column 4 has a no-break space (U+00A0); replace it with an ordinary space",
        ),
        ("bus", "\u{a0}\nbus", "lcd.toml:2: column 1 has a no-break space"),
        ("0x27", "0x27\u{202f}# A0", "lcd.toml:3: column 15 has a no-break space (U+202F)"),
        ("= 0x27", "=\u{3000}0x27", "lcd.toml:3: column 10 has an unusual space"),
        ("bus", "\u{feff}bus", "lcd.toml:2: column 1 has a byte-order mark (U+FEFF); delete it"),
        ("bus", "b\u{200b}us", "lcd.toml:2: column 2 has an invisible character"),
        ("\"off\"", "“off”", "lcd.toml:4: column 11 has a typographic quote"),
        ("\"off\"", "\"off”", "lcd.toml:4: column 15 has a typographic quote"),
        ("on-exit", "on–exit", "lcd.toml:4: column 3 has a typographic dash"),
        ("bus =", "bus ＝", "lcd.toml:2: column 5 has a full-width character"),
        ("rw=none", "r\u{2011}w=none", "which has a typographic dash (U+2011)"),
        ("\"off\"", "\"o\u{a0}ff\" x # “", "lcd.toml:4: unexpected"),
    ] {
        let error = load(CLEAN.replace(clean, pasted)).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
    assert!(load(format!("{CLEAN}start-text = \"“a\u{a0}b”\" # –\n")).is_ok());
}

#[test]
fn lcdprocs_configuration_is_known_for_what_it_is() {
    for text in ["## LCDd\n[server]\nDriverPath=/usr/lib/lcdproc/\nDriver=hd44780\n", "[Server]\r\ndriver = 'lcd'\r\n"]
    {
        assert!(load(text).unwrap_err().contains("\"From a working LCDd.conf\" in docs/comparison.md"), "{text}");
    }
    assert!(include_str!("../../../docs/comparison.md").contains("\n### From a working LCDd.conf\n"));
}

#[test]
fn numbers_and_switches_need_no_quotes_and_a_file_has_a_size_limit() {
    let with = |lines: &str| load(format!("{CLEAN}{lines}\n"));
    let bare = with("wait = true\ntiming-margin = 2.5\nmode = 0o640").unwrap();
    assert_eq!(bare, with("wait = 'true'\ntiming-margin = '2.5'\nmode = '640'").unwrap());
    assert!(with("size = { cols = 20 }").unwrap_err().contains("size takes one value"));
    let room = (1 << 20) - CLEAN.len() - 1;
    assert_eq!(with(&"#".repeat(room)), load(CLEAN));
    assert!(with(&"#".repeat(room + 1)).unwrap_err().contains("too large"));
}

#[test]
fn only_an_enabled_file_that_names_no_mount_point_gets_its_own() {
    for (text, file, expected) in [
        ("", "/etc/lcdfs/front.toml", "/mnt/front"),
        ("mountpoint = '/srv/x'", "/etc/lcdfs/front.toml", "/srv/x"),
        ("", "/home/front.toml", "/mnt/lcd"),
    ] {
        assert_eq!(Options::parse(text, Path::new(file)).unwrap().mountpoint().unwrap(), Path::new(expected));
    }
}

#[test]
fn a_file_that_is_not_utf8_is_refused_with_its_line() {
    let error = load([CLEAN.as_bytes(), b"start-text = \"21\xb0C\"\n"].concat()).unwrap_err();
    assert!(error.starts_with("lcd.toml:6: it is not UTF-8; convert it"), "{error}");
}
