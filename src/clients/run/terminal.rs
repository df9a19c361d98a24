//! The emulated terminal: a program's output as rows and a cursor, and the display's keys as its input.

use encoding_rs::{Decoder, UTF_8};
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use crate::base::grid::{Colour, CursorStyle, Position, Size, Style};
use crate::clients::KEEP_SHOWING;
use crate::clients::common::Ruler;

const ESCAPE: char = '\x1b';
/// In bytes, of those that [`Terminal::answer`] knows.
const LONGEST_QUERY: usize = 5;

pub struct Terminal {
    decoder: Decoder,
    emulator: avt::Terminal,
    /// The start of the output since the last escape. The emulator answers no queries, so they are looked for here.
    sequence: String,
}

impl Terminal {
    pub fn new(size: Size) -> Result<Self, avt::InvalidSize> {
        let emulator = avt::Terminal::new(size.cols, size.rows)?;
        Ok(Self { decoder: UTF_8.new_decoder_without_bom_handling(), emulator, sequence: String::new() })
    }

    /// Takes a program's output, and returns what the terminal says back.
    pub fn process(&mut self, output: &[u8]) -> String {
        let mut text = String::with_capacity(self.decoder.max_utf8_buffer_length(output.len()).unwrap_or_default());
        _ = self.decoder.decode_to_string(output, &mut text, false);
        let mut replies = String::new();
        // The emulator would give a combining mark a cell, where programs count none.
        for character in text.nfc().filter(|character| character.width() != Some(0)) {
            self.emulator.feed(character);
            if character == ESCAPE {
                self.sequence.clear();
            }
            if self.sequence.len() < LONGEST_QUERY {
                self.sequence.push(character);
                replies.extend(self.answer());
            }
        }
        replies
    }

    fn answer(&self) -> Option<String> {
        match self.sequence.strip_prefix(ESCAPE)? {
            "[6n" => {
                let Position { row, col } = self.cursor_position();
                Some(format!("\x1b[{};{}R", row + 1, col + 1))
            }
            // Status: no malfunction.
            "[5n" => Some("\x1b[0n".into()),
            // Device attributes: a VT102, which has no side margins.
            "[c" | "[0c" => Some("\x1b[?6c".into()),
            _ => None,
        }
    }

    /// For a character display.
    pub fn rows(&self) -> Vec<String> {
        never_blank(self.emulator.screen().visible_rows().map(row_text).collect())
    }

    /// For a pixel display, with the escapes of reverse video, underlining and colour.
    pub fn styled_rows(&self, ruler: &mut dyn Ruler) -> Vec<String> {
        never_blank(self.emulator.screen().visible_rows().map(|row| styled_row_text(row, ruler)).collect())
    }

    pub fn cursor(&self) -> Option<(Position, CursorStyle)> {
        let style = CursorStyle { underline: true, blink: false };
        self.emulator.cursor().visible.then(|| (self.cursor_position(), style))
    }

    fn cursor_position(&self) -> Position {
        let cursor = self.emulator.cursor();
        let (cols, _) = self.emulator.size();
        // After the last column it waits beyond the edge for the next character.
        Position { row: cursor.row, col: cursor.col.min(cols - 1) }
    }

    /// What an xterm sends for the key of this name.
    pub fn key(&self, name: &str) -> String {
        let arrow = if self.emulator.cursor_key_app_mode() { "\x1bO" } else { "\x1b[" };
        match name {
            "up" => format!("{arrow}A"),
            "down" => format!("{arrow}B"),
            "right" => format!("{arrow}C"),
            "left" => format!("{arrow}D"),
            "enter" => "\r".into(),
            "back" => "\x1b".into(),
            "tab" => "\t".into(),
            "space" => " ".into(),
            "backspace" => "\x7f".into(),
            _ if name.chars().count() == 1 => name.into(),
            _ => String::new(),
        }
    }
}

/// A wide character has one cell of the display, so a space after it keeps the columns in line.
fn row_text(row: &avt::Row) -> String {
    let text: String = row.cells().iter().map(|cell| if cell.width() == 0 { ' ' } else { cell.char() }).collect();
    text.trim_end_matches(' ').into()
}

/// A space follows only those wide characters that the display draws in one cell.
fn styled_row_text(row: &avt::Row, ruler: &mut dyn Ruler) -> String {
    let is_seen = |cell: &avt::Cell| cell.char() != ' ' || style_of(cell.pen()).marks_spaces();
    let end = row.cells().iter().rposition(is_seen).map_or(0, |last| last + 1);
    let mut text = String::new();
    let mut last_style = Style::PLAIN;
    for cell in row.cells()[..end].iter().filter(|cell| cell.width() > 0) {
        let style = style_of(cell.pen());
        if std::mem::replace(&mut last_style, style) != style {
            text += &style.to_string();
        }
        text.push(cell.char());
        if cell.width() == 2 && ruler.width(cell.char().encode_utf8(&mut [0; 4])) < 2 {
            text.push(' ');
        }
    }
    text
}

fn style_of(pen: &avt::Pen) -> Style {
    let colour = |colour| match colour {
        avt::Color::Indexed(index) => Colour::Indexed(index),
        avt::Color::RGB(avt::Rgb { r, g, b }) => Colour::Rgb([r, g, b]),
    };
    Style {
        foreground: pen.foreground().map(colour),
        background: pen.background().map(colour),
        reverse: pen.is_inverse(),
        underline: pen.is_underline(),
    }
}

/// A cleared screen is still the program's.
fn never_blank(mut rows: Vec<String>) -> Vec<String> {
    if rows.iter().all(String::is_empty) {
        rows[0].push(KEEP_SHOWING);
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One byte at a time, since a read may end anywhere.
    fn after(output: &str) -> Terminal {
        let mut terminal = Terminal::new(Size { cols: 8, rows: 2 }).unwrap();
        for byte in output.bytes() {
            terminal.process(&[byte]);
        }
        terminal
    }

    #[test]
    fn output_becomes_rows() {
        for (output, rows) in [
            ("one\r\ntwo\r\n\x1b[1mthree\x1b[m", ["two", "three"]),
            ("\x1b(0lq\x1b[1mq\x1b]0;title\x07k\x1b(Bq\x1b[2;1H\x1b)0\x0ex\x0fx", ["┌──┐q", "│x"]),
            ("\x1b(0\x1bcq", ["q", ""]),
            ("a\x1bEb\x1bDc", ["b", " c"]),
            ("中a\tb", ["中 a    b", ""]),
            ("text\x1b[H\x1b[2J", ["\u{a0}", ""]),
        ] {
            assert_eq!(after(output).rows(), rows, "{output:?}");
        }
    }

    #[test]
    fn it_does_what_the_description_of_an_xterm_says() {
        for (capability, output, rows) in [
            ("smir, rmir", "abc\r\x1b[4hXY\x1b[4lZ", ["XYZbc", ""]),
            ("rmam", "\x1b[?7l0123456789", ["01234569", ""]),
            ("smam", "\x1b[?7l\x1b[?7h0123456789", ["01234567", "89"]),
            ("sc, rc", "a\x1b7\r\nb\x1b8c", ["ac", "b"]),
            ("the same by CSI", "a\x1b[s\r\nb\x1b[uc", ["ac", "b"]),
            ("tbc, hts", "\x1b[3g\x1b[4G\x1bH\r\tx", ["   x", ""]),
            ("cbt", "abc\x1b[Zx", ["xbc", ""]),
            ("rep", "a\x1b[3b", ["aaaa", ""]),
            ("ich, dch, ech", "abcd\r\x1b[2@\x1b[P\x1b[C\x1b[X", ["  bcd", ""]),
            ("is2", "ab\r\x1b[4h\x1b[!px", ["xb", ""]),
            ("smcup, rmcup", "a\x1b[?1049hb\x1b[?1049lc", ["ac", ""]),
            ("no resizing", "\x1b[8;900;900t0123456789", ["01234567", "89"]),
        ] {
            assert_eq!(after(output).rows(), rows, "{capability}");
        }
    }

    #[test]
    fn a_pixel_display_gets_the_styles_and_columns_that_stay_in_line() {
        struct NarrowKana;
        impl Ruler for NarrowKana {
            fn width(&mut self, text: &str) -> usize {
                if text == "カ" { 1 } else { 2 }
            }
        }
        let rows = after("\x1b[7ma \x1b[0;4;38;2;1;2;3mb\x1b[m  \r\n中カ\x1b[44m ").styled_rows(&mut NarrowKana);
        assert_eq!(rows, ["\x1b[0;7ma \x1b[0;4;38;2;1;2;3mb", "中カ \x1b[0;44m "]);
    }

    #[test]
    fn a_combining_mark_takes_no_cell() {
        let mut terminal = after("");
        terminal.process("e\u{301}x\u{20d7}y".as_bytes());
        assert_eq!(terminal.rows(), ["éxy", ""]);
    }

    #[test]
    fn a_string_that_never_ends_is_not_kept() {
        for start in ["\x1b]0;", "\x1bP", "\x1b_", "\x1b["] {
            let mut terminal = after(start);
            terminal.process(&vec![b'1'; 20_000]);
            assert!(terminal.emulator.dump().len() + terminal.sequence.len() < 2000, "{start:?}");
        }
    }

    #[test]
    fn the_cursor_stays_on_the_glass_and_can_be_hidden_or_asked_for() {
        assert_eq!(after("12345678").cursor().unwrap().0, Position { row: 0, col: 7 });
        assert_eq!(after("\x1b[?25l").cursor(), None);
        assert_eq!(after("\r\nab").process(b"\x1b[6n"), "\x1b[2;3R");
        assert_eq!(after("\x1b[").process(b"cc\x1b[5n\x1b[16n"), "\x1b[?6c\x1b[0n");
    }

    #[test]
    fn arrows_follow_the_mode_that_the_program_has_set() {
        assert_eq!([after("").key("up"), after("\x1b[?1h").key("up")], ["\x1b[A", "\x1bOA"]);
        assert_eq!(["enter", "back", "7", "volumeup"].map(|key| after("").key(key)), ["\r", "\x1b", "7", ""]);
    }

    proptest::proptest! {
        #![proptest_config(crate::text::seeded(300))]

        #[test]
        fn no_output_breaks_even_a_terminal_of_one_row(
            rows in 1..3_usize,
            output in "(\x1b\\[[0-9;?]{0,6}[@A-Za-z]|\x1b[78DEMc(0]|[a中\u{301}\r\n\t\x08]){0,60}",
        ) {
            let mut terminal = Terminal::new(Size { cols: 8, rows }).unwrap();
            terminal.process(output.as_bytes());
            assert_eq!(terminal.rows().len(), rows);
            assert!(terminal.cursor().is_none_or(|(at, _)| at.row < rows && at.col < 8));
        }
    }
}
