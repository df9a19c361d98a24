//! Graphic OLEDs, from the files to the dots.

mod burn_in;
mod crates;
mod fonts;
mod wire;

use super::Rig;
use super::rig::{HEART, options, spelt};
use crate::config::{Config, guess};
use crate::hardware::bus::Address;
use crate::pixels::font::fixed;
use crate::pixels::render::{Picture, Tint};
use crate::sim;
use crate::sim::emulator::{Board, OledChip, OledPanel, Raster};
use crate::text::{Rom, bar};

/// One of each chip, height, scale and way up.
pub const OLEDS: [&str; 4] = [
    "module=ssd1306",
    "module=ssd1306-128x32 rotate=180 size=10x2",
    "module=sh1106 bus-hz=400k",
    "module=sh1106 column-offset=0 rotate=180",
];

/// Eight rows of six dots, the leftmost in bit 5.
pub type CellDots = [u8; 8];

/// A blinking cursor.
pub const BLOCK: CellDots = [0b111110; 8];

pub fn five_wide(rows: [u8; 8]) -> CellDots {
    rows.map(|row| row << 1)
}

pub fn letter(c: char) -> CellDots {
    let columns = fixed::letter(c).unwrap();
    std::array::from_fn(|y| columns.iter().fold(0, |row, column| row << 1 | column >> y & 1))
}

/// Of the grids that the tests use.
pub fn scale(cols: usize) -> usize {
    if cols <= 10 { 2 } else { 1 }
}

/// Asserts that the dots which make up one of the font's agree.
pub fn scaled_cell(raster: &Raster, scale: usize, row: usize, col: usize) -> CellDots {
    let dot = |x: usize, y: usize| {
        let (left, top) = ((col * 6 + x) * scale, (row * 8 + y) * scale);
        let lit = (0..scale * scale).filter(|n| raster.is_lit(left + n % scale, top + n / scale)).count();
        assert!(lit == 0 || lit == scale * scale, "half a dot at {left}, {top} in\n{}", raster.plain());
        u8::from(lit > 0)
    };
    std::array::from_fn(|y| (0..6).fold(0, |bits, x| bits << 1 | dot(x, y)))
}

fn cell(raster: &Raster, row: usize, col: usize) -> CellDots {
    scaled_cell(raster, 1, row, col)
}

/// Whether nothing is lit to the right of `cols` cells of six dots.
pub fn margins_are_dark(raster: &Raster, cols: usize) -> bool {
    (0..raster.height()).all(|y| (cols * 6..raster.width()).all(|x| !raster.is_lit(x, y)))
}

impl Rig {
    /// The dots once the wanted state has been drawn. Also asserts that the datasheets have been kept so far.
    #[track_caller]
    fn raster(&mut self) -> Raster {
        let raster = self.glass().raster.unwrap();
        assert_eq!(self.violation_messages(), [""; 0]);
        raster
    }
}

/// The dots of an SSD1306 whose `screen` is `text`.
fn showing(text: &str) -> Raster {
    let mut rig = Rig::new("module=ssd1306");
    rig.put("screen", text);
    rig.raster()
}

fn lit_in_row(raster: &Raster, y: usize) -> Vec<usize> {
    (0..raster.width()).filter(|&x| raster.is_lit(x, y)).collect()
}

#[test]
fn letters_stand_upright_from_the_top_left_corner() {
    let lines: Vec<String> =
        showing("Fg1\n").plain().lines().skip(1).take(4).map(|line| line.chars().take(19).collect()).collect();
    #[rustfmt::skip]
    assert_eq!(lines, [
        "|█▀▀▀▀        ▄█   ",
        "|█▄▄▄  ▄▀▀▀█ ▀ █   ",
        "|█      ▀▀▀█   █   ",
        "|▀     ▀▄▄▄▀ ▀▀▀▀▀ ",
    ]);
}

#[test]
fn every_profile_fills_its_grid_either_way_up() {
    for (words, size) in OLEDS.into_iter().zip(["21x8", "10x2", "21x8", "21x8"]).chain([
        ("module=ssd1306 size=10x4", "10x4"),
        ("module=ssd1306 size=16x2", "16x2"),
        ("module=ssd1306-128x32", "21x4"),
        ("module=sh1106 column-offset=4", "21x8"),
        ("module=ssd1309", "21x8"),
        ("module=ssd1315", "21x8"),
        ("module=ssd1306-96x16", "16x2"),
        ("module=ssd1306-96x16 rotate=180", "16x2"),
        ("module=ssd1306-96x16 rotate=90", "2x12"),
        ("module=ssd1306-72x40", "12x5"),
        ("module=ssd1306-64x48", "10x6"),
        ("module=ssd1306-64x32", "10x4"),
        ("module=ssd1306-64x32 size=5x2", "5x2"),
        ("module=ssd1306 rotate=90", "10x16"),
        ("module=ssd1306 rotate=270 size=5x8", "5x8"),
        ("module=ssd1306-128x32 rotate=270", "5x16"),
        ("module=sh1106 rotate=90", "10x16"),
    ]) {
        let mut rig = Rig::new(words);
        assert_eq!(rig.get("size").trim(), size);
        let size = rig.config.module.features.size;
        let wanted = |row: usize, col: usize| char::from(b'!' + ((row * size.cols + col) % 94) as u8);
        let row_text = |row: usize| (0..size.cols).map(|col| wanted(row, col)).collect::<String>() + "\n";
        rig.put("screen", (0..size.rows).map(row_text).collect::<String>());
        let raster = rig.raster();
        let scale = if size.cols * 12 <= raster.width() && size.rows * 16 <= raster.height() { 2 } else { 1 };
        assert_eq!(rig.get(&format!("line{}", size.rows - 1)), row_text(size.rows - 1), "{words}");
        for at in size.positions() {
            assert_eq!(scaled_cell(&raster, scale, at.row, at.col), letter(wanted(at.row, at.col)), "{words}, {at:?}");
        }
        assert!(margins_are_dark(&raster, size.cols * scale), "{words}");
    }
}

#[test]
fn rotating_turns_the_picture_clockwise_on_glass_that_has_not_moved() {
    for module in ["ssd1306", "ssd1306-128x32", "ssd1306-96x16", "sh1106", "sh1106 column-offset=0"] {
        let usual = Config::resolve(&options(&format!("module={module}"))).unwrap().module;
        let [upright, quarter, half, three_quarters] = [0, 90, 180, 270].map(|angle| {
            let mut rig = Rig::around(&format!("module={module} rotate={angle}"), |_, clock| sim::build(&usual, clock));
            rig.start().unwrap();
            rig.put("screen", "Fg\n1\n");
            rig.raster()
        });
        let (width, height) = (upright.width(), upright.height());
        let text = |x: usize, y: usize| x < 16 && y < 16 && upright.is_lit(x, y);
        let glass = |is_lit: &dyn Fn(usize, usize) -> bool| Raster::new(width, height, Some(255), is_lit);
        assert_eq!(quarter, glass(&|x, y| text(y, width - 1 - x)), "{module}");
        assert_eq!(half, glass(&|x, y| text(width - 1 - x, height - 1 - y)), "{module}");
        assert_eq!(three_quarters, glass(&|x, y| text(height - 1 - y, x)), "{module}");
    }
}

#[test]
fn small_glass_gets_its_own_columns_of_ram() {
    for (width, height, first_column) in [(96, 16, 0), (72, 40, 28), (64, 48, 32), (64, 32, 32)] {
        let panel = OledPanel { chip: OledChip::Ssd1306, width, height, first_column, quarter_turns: 0 };
        let mut rig = Rig::cold(&format!("module=ssd1306-{width}x{height}"));
        rig.sim.state().board = Board::oled(panel);
        rig.start().unwrap();
        rig.put("screen", "Fg\n1\n");
        let large = showing("Fg\n1\n");
        assert_eq!(rig.raster(), Raster::new(width, height, Some(255), |x, y| large.is_lit(x, y)), "{width}x{height}");
    }
}

#[test]
fn any_number_of_drawn_letters_show_at_once_and_none_is_romanised() {
    let rows = ["ąćęłńśźżčěřšůžőű", "бвгджзийлмнптфцчшщъыь", "БДЖЗИЙЛУЦЧШЩЪЫЬЭЮЯ", "γδζηιλξςτυφχψω", "אבגדהוזחטי"];
    let raster = showing(&rows.join("\n"));
    for (row, text) in rows.into_iter().enumerate() {
        let count = text.chars().count();
        let mut shapes: Vec<CellDots> = (0..count).map(|col| cell(&raster, row, col)).collect();
        assert!(shapes.iter().all(|shape| (' '..='~').all(|c| *shape != letter(c))), "{text}\n{}", raster.plain());
        shapes.sort_unstable();
        shapes.dedup();
        assert_eq!(shapes.len(), count, "{text}");
    }
}

#[test]
fn a_bar_has_no_gaps_and_grows_with_every_step() {
    let mut rig = Rig::new("module=ssd1306");
    let mut last = 0;
    for step in 1..=20 {
        rig.put("line0", bar(f64::from(step) / 20.0, 4) + "\n");
        let lit = lit_in_row(&rig.raster(), 3);
        assert_eq!(lit, (0..lit.len()).collect::<Vec<_>>(), "step {step}");
        assert!(lit.len() > last, "step {step}");
        last = lit.len();
    }
    assert_eq!(last, 24);
    assert_eq!(lit_in_row(&showing("▐▌\n"), 0), [3, 4, 5, 6, 7, 8]);
}

#[test]
fn box_lines_join_up_across_and_down() {
    let raster = showing("┌─┬─┐\n│ │ │\n└─┴─┘\n╞═══╡\n");
    for y in [3, 19, 26, 28] {
        assert_eq!(lit_in_row(&raster, y), (2..=26).collect::<Vec<_>>(), "{y}\n{}", raster.plain());
    }
    for y in 4..19 {
        assert_eq!(lit_in_row(&raster, y), [2, 14, 26], "{y}");
    }
}

#[test]
fn users_shapes_are_drawn_as_given_even_for_lines_and_blocks() {
    let mut rig = Rig::new("module=sh1106");
    for file in ["cgram/3", "glyphs/♥", "glyphs/─", "glyphs/▌"] {
        rig.put(file, spelt(&HEART));
    }
    rig.put("line7", "\x03♥─▌\x04\n");
    let raster = rig.raster();
    assert_eq!([0, 1, 2, 3].map(|col| cell(&raster, 7, col)), [five_wide(HEART); 4]);
    assert_eq!(cell(&raster, 7, 4), [0; 8], "a slot that holds nothing");
}

#[test]
fn raw_codes_are_those_of_the_chosen_rom() {
    for (rom, code, character) in [("a00", 0xdf, "°"), ("a00", 0xff, "█"), ("cyrillic", 0xa3, "Ж"), ("a02", b'~', "~")]
    {
        let mut rig = Rig::new(&format!("module=ssd1306 rom={rom}"));
        rig.put("console", [b"\x1b[2J\x1b[Lx0y1;", &[code][..]].concat());
        rig.put("line0", character);
        let raster = rig.raster();
        assert_ne!(cell(&raster, 1, 0), [0; 8], "{rom}");
        assert_eq!(cell(&raster, 1, 0), cell(&raster, 0, 0), "{rom}");
        assert_eq!(rig.bytes("cells")[21], code);
    }
}

#[test]
fn every_character_of_every_rom_has_a_shape() {
    for rom in Rom::ALL {
        let mut rig = Rig::new(&format!("module=ssd1306 rom={}", rom.name()));
        let codes: Vec<u8> = (0x10..=0xff).filter(|&code| rom.character(code).is_some_and(|c| c != ' ')).collect();
        for codes in codes.chunks(21 * 8) {
            rig.put("cells", codes);
            let raster = rig.raster();
            for (n, code) in codes.iter().enumerate() {
                assert_ne!(cell(&raster, n / 21, n % 21), [0; 8], "{code:#x} of {}", rom.name());
            }
        }
    }
}

#[test]
fn a_cursor_blinks_and_wakes_the_worker_only_while_it_shows() {
    let mut rig = Rig::new("module=ssd1306 refresh=0 backlight-timeout-ms=0");
    rig.put("line1", "ab\n");
    rig.put("cursor", "1 1 both");
    let mut underlined = letter('b');
    underlined[7] = BLOCK[7];
    for wanted in [BLOCK, underlined, BLOCK] {
        assert_eq!(cell(&rig.raster(), 1, 1), wanted);
        rig.wait(430);
    }
    for (file, hidden, shown) in
        [("cursor", "1 1 underline", "1 1 blink"), ("display", "off", "on"), ("brightness", "0", "9")]
    {
        rig.put(file, hidden);
        rig.wait(100);
        assert_eq!(rig.worker_wakes_at(), None, "{file}");
        rig.put(file, shown);
        rig.wait(100);
        assert!(rig.worker_wakes_at().is_some(), "{file}");
    }
}

#[test]
fn the_light_is_the_brightness_and_the_time_out_dims_or_blanks() {
    let mut rig = Rig::new("module=ssd1306");
    assert_eq!(rig.get("contrast"), "none\n");
    rig.put("brightness", "40");
    assert_eq!(rig.raster().brightness, Some(102));
    rig.put("backlight_timeout_ms", "5000");
    for (idle, level) in [("1", Some(3)), ("0", None)] {
        rig.put("idle_brightness", idle);
        rig.wait(30_000);
        assert_eq!(rig.raster().brightness, level);
    }
    rig.put("backlight_timeout_ms", "0");
    assert_eq!(rig.raster().brightness, Some(102));
}

#[test]
fn the_picture_is_that_of_the_glass() {
    for words in OLEDS.into_iter().chain(["module=ssd1306 rotate=90", "module=ssd1306-72x40"]) {
        let mut rig = Rig::new(words);
        rig.put("screen", "Łódź 21°C\n██▌ ┼\n");
        rig.put("cursor", "1 7 blink");
        rig.put("brightness", "60");
        let on_glass = rig.glass().picture(Tint::Black);
        assert_eq!(Picture::from_png(&rig.bytes("screen.png")).unwrap(), on_glass, "{words}");
    }
}

#[test]
fn the_picture_fits_a_small_terminal() {
    let picture = showing("a").picture(Tint::Black);
    assert_eq!([(80, 24), (200, 24), (200, 50)].map(|(x, y)| picture.terminal_within(x, y).len()), [16, 16, 34]);
}

#[test]
fn probe_offers_the_lcd_and_the_oleds_and_says_how_to_tell() {
    let guess = guess(Address::new(0x3c).unwrap(), &[]);
    assert_eq!(guess.modules[0], "mc21605c6w");
    for module in ["mc21605c6w", "ssd1306", "ssd1306-128x32", "sh1106"] {
        assert!(guess.notes.iter().any(|note| note.starts_with(&format!("{module} is "))), "{module}");
    }
}

#[test]
fn wrong_options_are_refused_with_the_cure_or_ignored_with_a_warning() {
    for (words, cure) in [
        ("module=ssd1306 size=128x64", "from 8x1 to 21x8; up to 10x4"),
        ("module=ssd1306-128x32 size=21x8", "to 21x4; up to 10x2"),
        ("module=ssd1306 rotate=45", "270"),
        ("module=ssd1306 rotate=90 size=21x8", "from 5x1 to 10x16; up to 5x8"),
        ("module=ssd1306-64x48 column-offset=65", "0 to 64"),
        ("module=ssd1306 column-offset=2", "--module sh1106"),
        ("module=sh1106 column-offset=5", "0 to 4"),
        ("module=sh1106 bus=/dev/spidev0.0", "--pins is needed: name the GPIO line on D/C"),
        ("module=sh1106 pins=dc=24,backlight=5", "no backlight"),
        ("module=sh1106 bus=/dev/gpiochip0", "I2C"),
    ] {
        let error = Config::resolve(&options(words)).unwrap_err().to_string();
        assert!(error.contains(cure), "{words}: {error}");
    }
    for words in ["module=ssd1306 contrast=9", "module=ssd1306 slots=6", "module=pcf8574 rotate=180"] {
        assert_eq!(Config::resolve(&options(words)).unwrap().module.warnings.len(), 1, "{words}");
    }
}
