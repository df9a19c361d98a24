//! The emulated terminal: a program's output as rows and a cursor, and the display's keys as its input.

use std::num::NonZeroU16;

use vt100::{Callbacks, Parser, Screen};

use super::charset::Charsets;
use crate::base::grid::{CursorStyle, Position, Size};
use crate::clients::KEEP_SHOWING;

pub struct Terminal {
    size: Size,
    charsets: Charsets,
    parser: Parser<Replies>,
}

/// Answers to the questions that programs wait for.
#[derive(Default)]
struct Replies(Vec<String>);

impl Callbacks for Replies {
    fn unhandled_csi(&mut self, screen: &mut Screen, prefix: Option<u8>, _: Option<u8>, numbers: &[&[u16]], end: char) {
        match (prefix, numbers, end) {
            (None, [[6]], 'n') => {
                let (row, col) = screen.cursor_position();
                self.0.push(format!("\x1b[{};{}R", row + 1, screen.size().1.get().min(col + 1)));
            }
            // "What are you?": a VT102.
            (None, _, 'c') => self.0.push("\x1b[?6c".into()),
            _ => {}
        }
    }
}

impl Terminal {
    pub fn new(size: Size) -> Self {
        let count = |cells: usize| NonZeroU16::new(cells as u16).unwrap_or(NonZeroU16::MIN);
        let parser = Parser::new_with_callbacks(count(size.rows), count(size.cols), 0, Replies::default());
        Self { size, charsets: Charsets::default(), parser }
    }

    /// Takes a program's output, and returns what the terminal says back.
    pub fn process(&mut self, output: &[u8]) -> String {
        self.parser.process(&self.charsets.translate(output));
        std::mem::take(&mut self.parser.callbacks_mut().0).concat()
    }

    pub fn rows(&self) -> Vec<String> {
        let mut rows: Vec<String> = (0..self.size.rows).map(|row| self.row(row)).collect();
        // A cleared screen is still the program's.
        if rows.iter().all(String::is_empty) {
            rows[0].push(KEEP_SHOWING);
        }
        rows
    }

    /// A wide character has one cell of the display, so a space after it keeps the columns in line.
    fn row(&self, row: usize) -> String {
        let cells = (0..self.size.cols).filter_map(|col| self.parser.screen().cell(row as u16, col as u16));
        let text: String = cells.map(|cell| if cell.has_contents() { cell.contents() } else { " " }).collect();
        text.trim_end_matches(' ').into()
    }

    pub fn cursor(&self) -> Option<(Position, CursorStyle)> {
        let screen = self.parser.screen();
        let (row, col) = screen.cursor_position();
        // After the last column it waits beyond the edge for the next character.
        let position = Position { row: row.into(), col: usize::from(col).min(self.size.cols - 1) };
        (!screen.hide_cursor()).then_some((position, CursorStyle { underline: true, blink: false }))
    }

    /// What an xterm sends for the key of this name.
    pub fn key(&self, name: &str) -> String {
        let arrow = if self.parser.screen().application_cursor() { "\x1bO" } else { "\x1b[" };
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

#[cfg(test)]
mod tests {
    use super::*;

    /// One byte at a time, since a read may end anywhere.
    fn after(output: &str) -> Terminal {
        let mut terminal = Terminal::new(Size { cols: 8, rows: 2 });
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
    fn the_cursor_stays_on_the_glass_and_can_be_hidden_or_asked_for() {
        assert_eq!(after("12345678").cursor().unwrap().0, Position { row: 0, col: 7 });
        assert_eq!(after("\x1b[?25l").cursor(), None);
        assert_eq!(after("\r\nab").process(b"\x1b[6n"), "\x1b[2;3R");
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
            let mut terminal = Terminal::new(Size { cols: 8, rows });
            terminal.process(output.as_bytes());
            assert_eq!(terminal.rows().len(), rows);
            assert!(terminal.cursor().is_none_or(|(at, _)| at.row < rows && at.col < 8));
        }
    }
}
