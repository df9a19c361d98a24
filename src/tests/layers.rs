//! The layers of `docs/architecture.md`, held by what each source file names.

use std::fs;
use std::path::{Path, PathBuf};

/// The Rust files at or below `path`, but for those of tests.
fn source_files(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests" || name == "fuzz") {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| source_files(&entry.unwrap().path())).collect()
    } else {
        path.extension().filter(|&ending| ending == "rs").map(|_| path.into()).into_iter().collect()
    }
}

/// Each line of production code in `layers` that has one of `paths`, after the name of its file.
fn uses(layers: &[&str], paths: &[&str]) -> Vec<String> {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    for layer in layers {
        let files = source_files(&src.join(layer));
        assert!(!files.is_empty(), "there is no layer {layer}");
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            let production = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let code = production.lines().map(str::trim).filter(|line| !line.starts_with("//"));
            let lines = code.filter(|line| paths.iter().any(|path| line.contains(path)));
            found.extend(lines.map(|line| format!("{}: {line}", file.strip_prefix(&src).unwrap().display())));
        }
    }
    found
}

#[test]
fn only_the_simulator_knows_the_emulator() {
    let layers = ["base", "cli", "clients", "config", "daemon", "files", "hardware", "pixels", "screen", "text"];
    assert_eq!(uses(&layers, &["emulator::", "::emulator"]), [""; 0]);
    assert_ne!(uses(&["sim"], &["emulator::"]), [""; 0]);
}

#[test]
fn the_emulator_shares_nothing_with_the_drivers() {
    assert_eq!(uses(&["sim/emulator"], &["crate::"]), [""; 0]);
}

#[test]
fn clients_know_the_daemon_only_by_its_files() {
    let daemon = ["crate::config", "crate::daemon", "crate::files", "crate::hardware", "crate::screen", "crate::sim"];
    assert_eq!(uses(&["clients"], &daemon), [""; 0]);
}

#[test]
fn text_and_pixels_do_no_input_or_output() {
    let system =
        ["std::fs", "std::net", "std::process", "std::thread", "nix::", "libc::", "rustix::", "stdout()", "println!"];
    let plumbing = ["base::disk", "base::events", "base::wait"];
    let layers = ["crate::clients", "crate::daemon", "crate::files", "crate::hardware"];
    assert_eq!(uses(&["pixels", "text"], &[&system[..], &plumbing, &layers].concat()), [""; 0]);
}

/// The checks above would miss `use crate::{daemon, files}`.
#[test]
fn each_import_names_one_layer() {
    assert_eq!(uses(&["clients", "hardware", "pixels", "text"], &["crate::{"]), [""; 0]);
}
