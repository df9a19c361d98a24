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

#[derive(Clone, Copy)]
enum Parser {
    File(&'static str),
    Configuration,
    SavedState,
    Pictures,
    PixelFile(&'static str),
    Lcdproc { cols: usize },
}

impl Parser {
    fn chosen_by(byte: u8) -> Self {
        match byte {
            0xc0..0xd0 => Self::Pictures,
            0xd0..0xd6 => Self::PixelFile(PIXEL_FILES[usize::from(byte - 0xd0)]),
            0xe0.. => Self::Lcdproc { cols: 8 + usize::from(byte - 0xe0) },
            _ => match byte % 12 {
                10 => Self::Configuration,
                11 => Self::SavedState,
                file => Self::File(FILES[usize::from(file)]),
            },
        }
    }
}

/// The name of the parser that `input` is for, as `tests/fuzz/run` knows it.
pub fn target(input: &[u8]) -> String {
    match input.first().copied().map(Parser::chosen_by) {
        Some(Parser::File(file)) => file.split('/').next().unwrap_or(file).into(),
        Some(Parser::Configuration) => "configuration".into(),
        Some(Parser::SavedState) => "state".into(),
        Some(Parser::Pictures) => "pictures".into(),
        Some(Parser::PixelFile(file)) => format!("pixel-{file}"),
        Some(Parser::Lcdproc { .. }) => "lcdproc".into(),
        None => String::new(),
    }
}

/// The first byte chooses a parser, and the second how to split the rest into writes. A panic is a finding.
pub fn parse(input: &[u8]) {
    let [parser, split, bytes @ ..] = input else { return };
    let piece = 1 + usize::from(split % 7);
    let text = String::from_utf8_lossy(bytes);
    match Parser::chosen_by(*parser) {
        Parser::File(file) => {
            // In a stream of several glyphs, a write that ends one and begins the next is refused as too many rows.
            let piece = if file.starts_with("cgram") { 1 } else { piece };
            write_whole_and_in_pieces(&config(if file == "cgram/1" { "5x10" } else { "5x8" }), file, bytes, piece);
        }
        Parser::Configuration => _ = Options::parse(&text, Path::new("x")).and_then(|it| Config::resolve(&it)),
        Parser::SavedState => {
            _ = assembly::blank_screen(&config("5x8").module, Instant::now()).restored(&text, Instant::now());
        }
        Parser::Pictures => decode::fuzz::split(bytes, piece),
        Parser::PixelFile(file) => {
            let font = PIXEL_FONTS[usize::from(split % 4)];
            let config = resolved([(OptionKey::MODULE, "ssd1306"), (OptionKey::FONT, font)]);
            write_whole_and_in_pieces(&config, file, bytes, piece);
        }
        Parser::Lcdproc { cols } => lcdproc::fuzz::talk(bytes, piece, Size { cols, rows: 1 + usize::from(split % 4) }),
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

#[test]
fn the_script_runs_every_target() {
    let script = include_str!("../tests/fuzz/run");
    let (_, from_list) = script.split_once("set -- ").unwrap();
    let (list, _) = from_list.split_once("\n\n").unwrap();
    let listed: std::collections::BTreeSet<String> =
        list.replace('\\', "").split_whitespace().map(Into::into).collect();
    assert_eq!(listed, (0..=u8::MAX).map(|byte| target(&[byte])).collect());
}
