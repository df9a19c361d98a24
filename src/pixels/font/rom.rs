//! What each code of a character ROM looks like, for pictures of a character display.

use super::rom_shapes::rom_shape;
use crate::base::grid::Glyph;
use crate::text::Rom;

/// Stands for a shape that no character names.
const CHEQUERBOARD: char = '▒';
/// Codes 08 to 0F of an ST7032 that is wired for eight CGRAM slots.
const ST7032_FROM_08: [char; 8] = ['←', '┌', '┐', '└', '┘', '·', '®', '©'];

/// For a `code` that does not show CGRAM.
pub fn rom_glyph(rom: Rom, code: u8) -> Glyph {
    if let (Rom::A00, Some(rows)) = (rom, a00_special(code)) {
        return Glyph::new(&rows);
    }
    let rows = rom_shape(character(rom, code)).unwrap_or_default();
    // A02 sets its characters one row lower than the other ROMs.
    let sits_low = rom == Rom::A02 && rows[7] == 0;
    if sits_low { Glyph::new(&[&[0], &rows[..]].concat()) } else { Glyph::new(&rows) }
}

fn character(rom: Rom, code: u8) -> char {
    match (rom, code) {
        (Rom::A00, 0xdf) => 'ﾟ',
        (Rom::A00, _) => rom.character(code).unwrap_or(' '),
        (Rom::St7032, 0x08..=0x0f) => ST7032_FROM_08[usize::from(code - 0x08)],
        (Rom::Us2066, 0x5c) => CHEQUERBOARD,
        (Rom::Cyrillic, 0x10..=0x1f | 0x80..=0x9f) | (Rom::St7032 | Rom::Us2066, 0xa0) => ' ',
        _ => rom.character(code).unwrap_or(CHEQUERBOARD),
    }
}

/// The shapes of A00 that reach into the 5x10 font's extra rows, or that no character names.
fn a00_special(code: u8) -> Option<[u8; 10]> {
    Some(match code {
        0xe2 => [0x00, 0x00, 0x0e, 0x11, 0x1e, 0x11, 0x1e, 0x10, 0x10, 0x10], // β
        0xe4 => [0x00, 0x00, 0x11, 0x11, 0x11, 0x13, 0x1d, 0x10, 0x10, 0x10], // μ
        0xe6 => [0x00, 0x00, 0x06, 0x09, 0x11, 0x11, 0x1e, 0x10, 0x10, 0x10], // ρ
        0xe7 => [0x00, 0x00, 0x0f, 0x11, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x0e], // g
        0xe9 => [0x00, 0x02, 0x1a, 0x02, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00], // ⁻¹
        0xea => [0x02, 0x00, 0x06, 0x02, 0x02, 0x02, 0x02, 0x02, 0x12, 0x0c], // j
        0xf0 => [0x00, 0x00, 0x16, 0x19, 0x11, 0x11, 0x1e, 0x10, 0x10, 0x10], // p
        0xf1 => [0x00, 0x00, 0x0d, 0x13, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x01], // q
        0xf8 => [0x1f, 0x00, 0x11, 0x0a, 0x04, 0x0a, 0x11, 0x00, 0x00, 0x00], // x with a bar
        0xf9 => [0x00, 0x00, 0x11, 0x11, 0x11, 0x11, 0x0f, 0x01, 0x01, 0x0e], // y
        0xff => [0x1f; 10],
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_of_every_rom_has_a_shape() {
        for rom in Rom::ALL {
            for code in (0x10..=0xff).filter(|&code| rom.character(code).is_some_and(|c| c != ' ')) {
                assert_ne!(rom_glyph(rom, code), Glyph::BLANK, "{code:#x} of {}", rom.name());
            }
        }
    }
}
