//! The ROMs, and the glass as text.

use super::*;

/// "Hi", a diagonal in slot 1, and the cursor.
fn sample(panel: Panel) -> Glass {
    let mut host = Host::ready(panel);
    host.commands(&[0x48]);
    host.data(&[0x10, 0x08, 0x04, 0x02, 0x01, 0, 0, 0]);
    host.commands(&[0x80, 0x0e]);
    host.data(b"Hi\x01");
    host.board.glass()
}

#[test]
fn the_roms_differ_where_their_charts_do() {
    let expected = [
        (RomChart::A00, "¥→\u{e0a0}█"),
        (RomChart::A02, "\\~⏸ÿ"),
        (RomChart::Cyrillic, "\u{e05c}↵Б█"),
        (RomChart::Western, "\\~á\u{e0ff}"),
        (RomChart::St7032, "¥→\u{e0a0}‾"),
    ];
    for (chart, text) in expected {
        let mut host = Host::ready(Panel { chart, ..panel(4, 1) });
        host.data(&[0x5c, 0x7e, 0xa0, 0xff]);
        host.assert_glass(&[text]);
    }
}

#[test]
fn plain_output_spells_out_what_text_cannot_show() {
    let glass = sample(panel(4, 1));
    let notes = "glyph 1: #.... .#... ..#.. ...#. ....# ..... ..... .....\ncursor: row 0, column 3, underline\n";
    assert_eq!(glass.plain(), format!("+----+\n|Hi\u{e001} |\n+----+\n{notes}"));
    let dark = Glass { on: false, cursors: Vec::new(), light: Some([0; 3]), ..glass };
    assert_eq!(dark.plain(), "+----+\n|    |\n+----+\nbacklight off\ndisplay off\n");
}
