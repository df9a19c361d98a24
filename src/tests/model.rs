//! Random file operations, presses, clients and faults on every wiring, against a model that knows only what users did.
//!
//! `LCDFS_OPERATIONS` makes the run longer, `LCDFS_SEED` makes it another, and `LCDFS_WIRING` picks those that
//! contain some text.

use std::collections::BTreeMap;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::Rig;
use super::keys::{presses, reader};
use super::oled::{self, OLEDS};
use super::rig::{IN_PLACE, SERIAL_DISPLAYS, WIRINGS, spelt};
use super::tap::ReplyFault;
use crate::base::grid::Size;
use crate::base::key::Key;
use crate::files::HandleId;
use crate::hardware::displays::serial::Maker;
use crate::pixels::render::Tint;
use crate::sim::emulator::{Cursor, Glass, Raster};

const LETTERS: &[u8] = b"abcxyz019 ";
/// Two pinned slots, and as many shaped characters as the other six can hold.
const SHAPED: [char; 8] = ['\u{e000}', '\u{e001}', '一', '二', '三', '四', '五', '六'];

type Rows = Vec<Vec<char>>;

struct Model {
    top: Rows,
    page: Option<Rows>,
    alert: Option<Rows>,
    shapes: BTreeMap<char, [u8; 8]>,
    cursor: Cursor,
    on: bool,
    lit: bool,
    contrast: Option<u8>,
}

struct Counts {
    operations: usize,
    faults: usize,
}

/// The open files of a program that has a page for as long as it lives, as lcdfs's own clients do.
#[derive(Clone, Copy)]
struct Client {
    lifetime: HandleId,
    keys: HandleId,
}

struct Run {
    rig: Rig,
    top_keys: HandleId,
    client: Option<Client>,
    model: Model,
    rng: TestRng,
    cols: usize,
    rows: usize,
}

impl Run {
    fn new(wiring: &str, seed: u64) -> Self {
        let mut rig = Rig::new(&format!("{wiring} refresh=5s keys=soft"));
        let top_keys = reader(&mut rig, "keys");
        let Size { cols, rows } = rig.config.module.features.size;
        let (top, shapes) = (vec![vec![' '; cols]; rows], BTreeMap::new());
        let cursor = Cursor { row: 0, col: 0, underline: false, blink: false };
        let model = Model { top, page: None, alert: None, shapes, cursor, on: true, lit: true, contrast: None };
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let mut run = Self { rig, top_keys, client: None, model, rng, cols, rows };
        run.rig.put("alert_ms", "0\n");
        for character in SHAPED {
            run.reshape(character);
        }
        run
    }

    fn serial_maker(&self) -> Option<Maker> {
        self.rig.config.module.hardware.family.serial().map(|setup| setup.maker)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.rng.next_u32() as usize % limit
    }

    fn text(&mut self, most: usize) -> Vec<char> {
        let character = |run: &mut Self| match run.below(5) {
            0 => SHAPED[run.below(SHAPED.len())],
            _ => LETTERS[run.below(LETTERS.len())].into(),
        };
        (0..=self.below(most)).map(|_| character(self)).collect()
    }

    fn reshape(&mut self, character: char) {
        let shape = self.rng.next_u64().to_le_bytes().map(|row| row & 0x1f);
        let slot = SHAPED[..2].iter().position(|&pinned| pinned == character);
        self.rig.put(&slot.map_or(format!("glyphs/{character}"), |slot| format!("cgram/{slot}")), spelt(&shape));
        self.model.shapes.insert(character, shape);
    }

    /// Rows with these at the top, padded.
    fn padded(&self, mut lines: Rows) -> Rows {
        lines.resize(self.rows, Vec::new());
        for line in &mut lines {
            line.resize(self.cols, ' ');
        }
        lines
    }

    fn operate(&mut self) {
        let row = self.below(self.rows);
        let col = self.below(self.cols);
        let text = self.text(self.cols);
        let string = String::from_iter(&text);
        let flag = self.below(4) != 0;
        let switch = if flag { "on" } else { "off" };
        match self.below(18) {
            0..3 => {
                self.rig.put(&format!("line{row}"), string + "\n");
                self.model.top[row] = self.padded(vec![text]).remove(0);
            }
            3 | 4 => {
                let lines: Rows = (0..=row).map(|_| self.text(self.cols)).collect();
                self.rig.put("screen", lines.iter().map(|line| String::from_iter(line) + "\n").collect::<String>());
                self.model.top = self.padded(lines);
            }
            5 | 6 => {
                self.rig.put("at", format!("{row} {col} {string}\n"));
                self.model.top[row][col..].iter_mut().zip(text).for_each(|(cell, new)| *cell = new);
            }
            7 => {
                let id = self.rig.open("cells", IN_PLACE).unwrap();
                self.rig.write(id, row * self.cols + col, "Q").unwrap();
                self.rig.release(id);
                self.model.top[row][col] = 'Q';
            }
            8 | 9 => {
                let character = SHAPED[self.below(SHAPED.len())];
                self.reshape(character);
            }
            10 => {
                let style = self.below(4);
                self.rig.put("cursor", format!("{row} {col} {}", ["off", "underline", "blink", "both"][style]));
                self.model.cursor = Cursor { row, col, underline: style & 1 != 0, blink: style & 2 != 0 };
            }
            11 => {
                self.rig.put("display", switch);
                self.model.on = flag;
            }
            12 => {
                // These are among the few that the ST7032's 64 steps give exactly.
                // Adafruit's backpack saves each, and so is given only a few.
                let contrast = if self.serial_maker() == Some(Maker::Adafruit) { 100 } else { [0, 100][col % 2] };
                self.rig.put("backlight", switch);
                if self.rig.config.module.features.contrast.is_some() {
                    self.rig.put("contrast", contrast.to_string());
                }
                (self.model.lit, self.model.contrast) = (flag, Some(contrast));
            }
            13 => {
                let word = (!flag).then(|| {
                    ["!", string.replace(' ', "").as_str()].concat().chars().take(self.cols).collect::<Vec<_>>()
                });
                self.rig.put("alert", word.iter().flatten().collect::<String>());
                self.model.alert = word.map(|word| self.padded(vec![word]));
            }
            14 if self.client.is_some() => self.end_client(flag),
            14 if !flag => self.start_client(),
            16 => self.press(&[Key::Up, Key::Down, Key::Enter, Key::Back][col % 4]),
            17 if self.client.is_some() => {
                self.rig.put("pages/p/line0", format!("!{}\n", String::from_iter(&text[1..])));
                self.model.page = Some(self.padded(vec![[&['!'], &text[1..]].concat()]));
            }
            15 if !flag => self.rig.put("reset", "1"),
            _ => _ = self.rig.sync("line0"),
        }
        let pause = [0, 0, 3, 20, 700][self.below(5)];
        self.rig.wait(pause);
    }

    fn start_client(&mut self) {
        self.rig.mkdir("pages/p", 0).unwrap();
        let lifetime = self.rig.open("pages/p/lifetime", IN_PLACE).unwrap();
        self.rig.write(lifetime, 0, "open\n").unwrap();
        self.client = Some(Client { lifetime, keys: reader(&mut self.rig, "pages/p/keys") });
        self.rig.put("pages/p/priority", "1");
        self.rig.put("pages/p/screen", "page");
        self.model.page = Some(self.padded(vec!["page".chars().collect()]));
    }

    /// One that is killed leaves its page for lcdfs to remove.
    fn end_client(&mut self, is_killed: bool) {
        let Client { lifetime, keys } = self.client.take().unwrap();
        if !is_killed {
            self.rig.remove("pages/p", 0).unwrap();
        }
        self.rig.release(keys);
        self.rig.release(lifetime);
        self.model.page = None;
    }

    /// The alert takes a press, else the client, else the top level.
    fn press(&mut self, key: &Key) {
        self.rig.shared.press(key.clone(), self.rig.now());
        let at_client = self.client.map(|client| presses(&mut self.rig, client.keys));
        let at_top = presses(&mut self.rig, self.top_keys);
        let name = if self.model.alert.take().is_some() { String::new() } else { key.to_string() };
        let wanted = if self.client.is_some() { (Some(name), String::new()) } else { (None, name) };
        assert_eq!((at_client, at_top), wanted);
    }

    fn sabotage(&mut self) {
        let at = self.rig.sim.uptime();
        let kind = self.below(6);
        let noise = self.rng.next_u64();
        let state = &mut *self.rig.sim.state();
        match kind {
            0 | 1 => self.rig.faults().cut_after = Some(noise as usize % 300),
            2 if self.serial_maker().is_some() => {
                let fault = [ReplyFault::Lost, ReplyFault::Garbled, ReplyFault::Late][noise as usize % 3];
                self.rig.faults().spoilt_reply = Some(((noise >> 8) as usize % 8, fault));
            }
            // On USB it takes the port with it.
            3 if self.serial_maker().is_some_and(|maker| maker != Maker::Crystalfontz) => {
                state.board.power_cycle(at);
                self.rig.faults().port_is_stale = true;
            }
            2 => state.board.stray_strobe(at, noise & 256 != 0, noise as u8),
            3 => state.board.power_cycle(at),
            4 => state.board.corrupt(noise),
            _ => self.rig.faults().unplugged ^= true,
        }
    }

    /// What differs between the dots of a graphic display and the model.
    fn dot_difference(&self, raster: &Raster) -> Option<String> {
        let Model { top, page, alert, shapes, cursor, on, lit, .. } = &self.model;
        if raster.brightness != (*on && *lit).then_some(255) {
            return Some(format!("the brightness is {:?}", raster.brightness));
        }
        raster.brightness?;
        // Its font and its place are tested in `oled::fonts`. Here it has to be whole.
        if let Some(rows) = alert {
            let preview = self.rig.config.module.hardware.family.device(Tint::Black, None).preview();
            let scene = self.rig.shared.lock().screen.scene(self.rig.now());
            let has_all = scene.cells.iter().filter(|cell| cell.base() != ' ').count()
                == rows[0].iter().filter(|&&c| c != ' ').count();
            let is_whole = has_all && preview.picture(&scene) == raster.picture(Tint::Black);
            return (!is_whole).then(|| format!("the alert is wrong in\n{}", raster.plain()));
        }
        let covering = page.as_ref();
        let scale = oled::scale(self.cols);
        let wrong_cell = Size { cols: self.cols, rows: self.rows }.positions().find(|at| {
            let wanted = covering.unwrap_or(top)[at.row][at.col];
            let mut dots = shapes.get(&wanted).map_or_else(|| oled::letter(wanted), |&shape| oled::five_wide(shape));
            let has_cursor = covering.is_none() && (cursor.row, cursor.col) == (at.row, at.col);
            if has_cursor && cursor.underline {
                dots[7] = oled::BLOCK[7];
            }
            let seen = oled::scaled_cell(raster, scale, at.row, at.col);
            let is_blinking = has_cursor && cursor.blink && seen == oled::BLOCK;
            seen != dots && !is_blinking
        });
        if !oled::margins_are_dark(raster, self.cols * scale) {
            return Some(format!("the margin is lit in\n{}", raster.plain()));
        }
        wrong_cell.map(|at| format!("{at:?} is wrong in\n{}", raster.plain()))
    }

    /// What differs between the glass and the model.
    fn difference(&self, glass: &Glass) -> Option<String> {
        if let Some(raster) = &glass.raster {
            return self.dot_difference(raster);
        }
        let Model { top, page, alert, shapes, cursor, on, lit, contrast } = &self.model;
        let covering = alert.as_ref().or(page.as_ref());
        // A serial display is turned off by being written blank.
        let is_blanked = !on && self.serial_maker().is_some();
        let blank = self.padded(Vec::new());
        let shown = if is_blanked { &blank } else { covering.unwrap_or(top) };
        let wrong_cell = (0..self.rows * self.cols).map(|n| (n / self.cols, n % self.cols)).find(|&(row, col)| {
            let (wanted, code) = (shown[row][col], glass.codes[row * self.cols + col]);
            shapes.get(&wanted).map_or(char::from(code) != wanted, |shape| code >= 16 || glass.dots(row, col) != shape)
        });
        let is_oled = self.rig.is_oled();
        let on = *on && (*lit || !is_oled);
        let lit = if is_oled { on } else { *lit };
        let shows_cursor = on && covering.is_none() && (cursor.underline || cursor.blink);
        let checks = [
            (wrong_cell.is_none(), format!("cell {wrong_cell:?}")),
            (glass.on == (on || is_blanked), "display".into()),
            (glass.cursors == Vec::from_iter(shows_cursor.then_some(*cursor)), format!("{cursor:?}")),
            (glass.light == Some([255 * u8::from(lit); 3]), "backlight".into()),
            (contrast.is_none() || glass.contrast == *contrast, "contrast".into()),
        ];
        checks.into_iter().find(|(holds, _)| !holds).map(|(_, what)| format!("{what} is wrong in\n{}", glass.plain()))
    }

    /// Some operations, with or without faults.
    fn burst(&mut self) -> Result<Counts, String> {
        let operations = 1 + self.below(20);
        let is_faulty = self.below(3) != 0;
        let mut faults = 0;
        for _ in 0..operations {
            if is_faulty && self.below(4) == 0 {
                self.sabotage();
                faults += 1;
            }
            self.operate();
        }
        if faults > 0 {
            self.rig.faults().unplugged = false;
            self.rig.faults().cut_after = None;
            self.rig.faults().spoilt_reply = None;
            // A second to find the display again, and a refresh period.
            self.rig.wait(6200);
            // What a controller out of step made of the bytes is not the driver's doing.
            self.rig.violation_messages();
        }
        let glass = self.rig.glass();
        match self.difference(&glass).or(self.rig.violation_messages().pop()) {
            Some(problem) => Err(problem),
            None => Ok(Counts { operations, faults }),
        }
    }
}

#[test]
fn the_glass_converges_on_the_wanted_state() {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (wanted, seed) = (setting("LCDFS_OPERATIONS", 10_000) as usize, setting("LCDFS_SEED", 0));
    let (mut operations, mut faults) = (0, 0);
    let chosen = std::env::var("LCDFS_WIRING").unwrap_or_default();
    let displays = [&WIRINGS[..], &OLEDS, &SERIAL_DISPLAYS].concat();
    for (n, wiring) in (1..).zip(&displays).filter(|(_, wiring)| wiring.contains(&chosen)) {
        let mut run = Run::new(wiring, seed << 8 | n);
        let end = operations + wanted.div_ceil(displays.len());
        while operations < end {
            let done = run.burst().unwrap_or_else(|why| panic!("{wiring}, seed {seed}, after {operations}: {why}"));
            operations += done.operations;
            faults += done.faults;
        }
    }
    println!("{operations} operations and {faults} faults");
    assert!(faults > operations / 10);
}
