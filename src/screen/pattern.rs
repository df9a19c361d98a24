//! The test pattern of a character display, and how to read it.

use std::fmt;
use std::time::Instant;

use super::{Edit, PageId, Screen};
use crate::base::grid::{DotMatrix, Glyph, Slot};
use crate::screen::quota::User;
use crate::text::{Charset, Rom, Text};

/// Codes that look different in every ROM.
const TELLTALES: [u8; 3] = [0xe4, 0xb1, 0xf3];
const RULER: &[u8; 40] = b"0bcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMN";

pub struct TestPattern {
    rows: Vec<String>,
    rom: Rom,
}

impl TestPattern {
    /// Each row has its number, letters, and `>` in its last cell. The last row also has the telltales, and a solid
    /// and a chequered glyph.
    pub fn draw(screen: &mut Screen, now: Instant) -> Self {
        let (charset, grid) = (screen.charset().clone(), screen.grid(PageId::TOP).clone());
        let size = grid.size();
        let chequered: Vec<u8> = [0x15, 0x0a].into_iter().cycle().take(Glyph::MAX_ROWS).collect();
        let glyphs = [Glyph::new(&[0x1f; Glyph::MAX_ROWS]), Glyph::new(&chequered)];
        let slots = Slot::all().take(screen.features().slots).zip(glyphs);
        let mut edits: Vec<Edit> = slots.clone().map(|(slot, glyph)| Edit::Pin(slot, Some(glyph))).collect();
        let mut rows = Vec::new();
        for row in 0..size.rows {
            let mut codes: Vec<u8> = RULER.iter().cycle().take(grid.cols(row) - 1).chain(b">").copied().collect();
            codes[0] += (row % 10) as u8;
            if row + 1 == size.rows {
                let special = TELLTALES.into_iter().chain(slots.clone().map(|(slot, _)| charset.font().code(slot)));
                for (code, special) in codes[1..].iter_mut().zip(special) {
                    *code = special;
                }
            }
            let text = Text::from_codes(&codes, &grid.charset(row, &charset));
            rows.push(text.as_str().replace('\u{e000}', "█").replace(['\u{e001}', '\u{e002}'], "▒"));
            edits.push(Edit::Row(PageId::TOP, row, text));
        }
        screen.apply(edits, User::ROOT, now);
        Self { rows, rom: charset.rom() }
    }
}

impl fmt::Display for TestPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "The glass should now show:\n")?;
        self.rows.iter().try_for_each(|row| writeln!(f, "    {row}"))?;
        writeln!(
            f,
            "\nNothing, or blocks in every cell: turn the contrast until the solid and the chequered cell differ."
        )?;
        writeln!(f, "One row of blocks, or garbage: check the wiring, --module and --pins.")?;
        writeln!(f, "Rows out of order, or > not in the last column: change --size.")?;
        writeln!(f, "The three characters after the last row's number tell the ROM:")?;
        // The US2066's table looks like the ST7032's. It and Crystalfontz's are of no use on another chip.
        for rom in
            Rom::ALL.into_iter().filter(|&rom| !matches!(rom, Rom::Us2066 | Rom::Crystalfontz) || rom == self.rom)
        {
            let telltales = Text::from_codes(&TELLTALES, &Charset::new(rom, DotMatrix::default()));
            writeln!(
                f,
                "    {}  --rom {}{}",
                telltales.as_str(),
                rom.name(),
                if rom == self.rom { " (in use)" } else { "" }
            )?;
        }
        Ok(())
    }
}
