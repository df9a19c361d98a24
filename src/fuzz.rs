//! What `tests/fuzz` calls. It is in no ordinary build.

#![expect(clippy::unwrap_used, reason = "a panic is how a finding is reported")]

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use crate::base::grid::Size;
use crate::clients::lcdproc;
use crate::config::{Config, OptionKey, Options, Origin};
use crate::daemon::assembly;
use crate::files::{Fs, Node, Opening};
use crate::pixels::decode;
use crate::screen::quota::User;
use crate::screen::shared::Shared;

const FILES: [&str; 10] =
    ["line0", "screen", "at", "alert", "console", "cursor", "backlight", "ttl_ms", "cgram/0", "cgram/1"];
const PIXEL_FILES: [&str; 6] = ["font", "line0", "screen", "at", "alert", "console"];
const PIXEL_FONTS: [&str; 4] = ["6x8", "16x32 8x16 6x8", "12x16 12x24", "24x48"];

/// The first byte chooses a parser, and the second how to split the rest into writes.
///
/// # Panics
///
/// If it has found a fault.
pub fn parse(input: &[u8]) {
    let [parser, split, bytes @ ..] = input else { return };
    if *parser >= 0xe0 {
        let size = Size { cols: 8 + usize::from(*parser - 0xe0), rows: 1 + usize::from(split % 4) };
        return lcdproc::fuzz::talk(bytes, 1 + usize::from(split % 7), size);
    }
    if let Some(file) = parser.checked_sub(0xd0).and_then(|index| PIXEL_FILES.get(usize::from(index))) {
        let config = resolved([(OptionKey::MODULE, "ssd1306"), (OptionKey::FONT, PIXEL_FONTS[usize::from(split % 4)])]);
        return write_whole_and_in_pieces(&config, file, bytes, 1 + usize::from(split % 7));
    }
    if (0xc0..0xd0).contains(parser) {
        return decode::fuzz::split(bytes, 1 + usize::from(split % 7));
    }
    let text = String::from_utf8_lossy(bytes);
    match FILES.get(usize::from(parser % 12)) {
        Some(file) => {
            // In a stream of several glyphs, a write that ends one and begins the next is refused as too many rows.
            let piece = if file.starts_with("cgram") { 1 } else { 1 + usize::from(split % 7) };
            write_whole_and_in_pieces(&config(if *file == "cgram/1" { "5x10" } else { "5x8" }), file, bytes, piece);
        }
        None if parser % 2 == 0 => _ = Options::parse(&text, Path::new("x")).and_then(|it| Config::resolve(&it)),
        None => _ = assembly::blank_screen(&config("5x8").module, Instant::now()).restored(&text, Instant::now()),
    }
}

fn config(font: &str) -> Config {
    resolved([(OptionKey::FONT, font), (OptionKey::SIZE, if font == "5x8" { "16x2" } else { "20x1" })])
}

fn resolved(given: [(OptionKey, &str); 2]) -> Config {
    let mut options = Options::default();
    for (key, value) in given.into_iter().chain([(OptionKey::BUS, "sim")]) {
        options.set(key, value, Origin::CommandLine);
    }
    Config::resolve(&options).unwrap()
}

fn write_whole_and_in_pieces(config: &Config, file: &str, bytes: &[u8], piece: usize) {
    let (whole, pieces) = (write(config, file, bytes, usize::MAX), write(config, file, bytes, piece));
    assert!(whole.is_none() || whole == pieces, "{file}: {whole:?} but in pieces {pieces:?}");
}

/// The wanted state, as it would be saved, if `bytes` are a valid value.
fn write(config: &Config, file: &str, bytes: &[u8], piece: usize) -> Option<String> {
    let now = Instant::now();
    let blank = assembly::blank_screen(&config.module, now);
    let shared = Arc::new(Shared::new(blank.clone(), || ()));
    let (_, about) = assembly::worker(&config.module, shared.clone(), assembly::host(&config.module), config.pace);
    let preview = about.preview.clone();
    let mut fs = Fs::new(shared.clone(), about, config.access);
    let node = file.split('/').fold(Node::ROOT, |folder, name| fs.lookup(folder, name.as_ref()).unwrap());
    let id = fs.open(node, Opening { write: true, truncate: true, ..Opening::default() }, User::ROOT, now).unwrap();
    bytes.chunks(piece).enumerate().for_each(|(n, bytes)| _ = fs.write(id, (n * piece) as u64, bytes, now));
    fs.release(id, now);

    let state = shared.lock();
    let (scene, saved) = (state.screen.scene(now), state.screen.save().unwrap());
    assert_eq!(scene.cells.len(), (0..scene.grid.size().rows).map(|row| scene.grid.cols(row)).sum::<usize>());
    if config.module.features.pixels.is_some() {
        preview.picture(&scene);
    }
    preview.codes(&scene.sources, &scene.pinned);
    assert_eq!(blank.restored(&saved, now).unwrap().screen.save().unwrap(), saved);
    state.report.last_error.is_none().then(|| format!("{saved}{}", state.screen.alert()))
}

#[test]
fn what_fuzzing_has_found_stays_fixed() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz/seeds");
    let inputs = std::fs::read_dir(folder).unwrap().map(|file| std::fs::read(file.unwrap().path()).unwrap());
    assert!(inputs.inspect(|input| parse(input)).count() >= 12);
}
