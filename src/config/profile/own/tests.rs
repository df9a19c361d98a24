use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::config::profile::profiles_with_own_in;
use crate::config::{Module, part_number};
use crate::hardware::displays::hd44780::wiring::Link;
use crate::tests::{logged, options};

/// The manual's example.
fn example() -> String {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/displays.md")).unwrap();
    let start = manual.find("# /etc/lcdfs/modules/lcdxio.toml").unwrap();
    manual[start..].split("```").next().unwrap().into()
}

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

fn module(folder: &TempDir, name: &str) -> Result<Module, String> {
    let given = options("bus=/dev/i2c-1");
    let profile = part_number::find_with_own_in(folder.path(), name, &given).map_err(|error| error.to_string())?;
    Module::resolve(&given.with_defaults(&profile.options), &profile).map_err(|error| error.to_string())
}

#[test]
fn the_manuals_example_adds_a_module() {
    let folder = folder_with(&[("lcdxio.toml", example().as_bytes())]);
    let module = module(&folder, "lcdxio").unwrap();
    assert_eq!((module.name.as_str(), module.features.size.to_string()), ("lcdxio", "20x4".into()));
    let Link::Expander { address, pins, .. } = &module.hd44780().link else { panic!("it is a backpack") };
    assert_eq!((address.get(), pins.rs, pins.e), (0x20, 4, 6));
    let warnings = logged(|| assert_eq!(profiles_with_own_in(folder.path()).last().unwrap().name, "lcdxio"));
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn a_profile_as_people_save_it_is_the_same_as_a_clean_one() {
    let clean = example();
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let read = |file: (&str, &[u8])| format!("{:?}", module(&folder_with(&[file]), "my-lcd").unwrap());
    let expected = read(("my-lcd.toml", clean.as_bytes()));
    for file in [("my-lcd.toml", windows.as_bytes()), ("my-lcd.toml", &utf16), ("My_LCD.TOML", clean.as_bytes())] {
        assert_eq!(read(file), expected);
    }
}

#[test]
fn a_broken_profile_gives_its_line_and_stops_no_other() {
    for (right, wrong, expected) in [
        ("\"20x4\"", "20x4", "bad.toml:5: "),
        ("20x4", "4x20", "bad.toml:5: size = \"4x20\": the columns come first"),
        ("size =", "sise =", "bad.toml:5: there is no key \"sise\"; did you mean size?"),
        ("link =", "module =", "bad.toml:3: module = \"pcf8574\": a profile cannot build on another"),
        ("e=6", "e=4", "bad.toml:8: pins"),
    ] {
        let good = example();
        let bad = good.replace(right, wrong);
        let folder = folder_with(&[("bad.toml", bad.as_bytes()), ("good.toml", good.as_bytes())]);
        let error = module(&folder, "bad").unwrap_err();
        assert!(error.contains(expected), "{error}");
        assert!(module(&folder, "good").is_ok() && module(&folder, "pcf8574").is_ok());
        let warnings = logged(|| assert_eq!(profiles_with_own_in(folder.path()).last().unwrap().name, "good"));
        assert!(warnings.len() == 1 && warnings[0].contains(expected), "{warnings:?}");
    }
}

#[test]
fn a_users_profile_replaces_a_built_in_one_of_its_name() {
    let folder = folder_with(&[("pcf8574.toml", example().as_bytes())]);
    assert_eq!(module(&folder, "pcf8574").unwrap().features.size.to_string(), "20x4");
    assert_eq!(profiles_with_own_in(folder.path()).filter(|profile| profile.name == "pcf8574").count(), 1);
}

#[test]
fn only_the_folders_own_toml_files_are_profiles() {
    let text = example();
    let files = ["lcdxio.toml", ".hidden.toml", "backup.toml~"].map(|name| (name, text.as_bytes()));
    let folder = folder_with(&files);
    nix::unistd::mkfifo(&folder.path().join("pipe.toml"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    for (name, expected) in [
        ("lcdxoi", "did you mean lcdxio?"),
        (".hidden", "no such profile"),
        ("backup", "no such profile"),
        ("./lcdxio", "no such profile"),
        ("pipe", "make it an ordinary file"),
    ] {
        let error = module(&folder, name).unwrap_err();
        assert!(error.contains(expected), "{name}: {error}");
    }
}
