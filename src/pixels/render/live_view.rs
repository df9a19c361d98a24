//! Draws the glass in a terminal, over its own last picture.

use super::Picture;

#[derive(Default)]
pub struct LiveView {
    lines: usize,
}

impl LiveView {
    /// What to print to replace the last picture by this one.
    pub fn draw(&mut self, picture: &Picture) -> String {
        let (columns, rows) = terminal_size::terminal_size().map_or((80, 24), |(width, height)| (width.0, height.0));
        let lines = picture.terminal_within(columns.into(), rows.into());
        let mut text = self.rewind();
        for line in &lines {
            text.push_str(line);
            text.push_str("\x1b[K\n");
        }
        self.lines = lines.len();
        text
    }

    /// What to print to take the picture away.
    pub fn erase(&mut self) -> String {
        if self.lines == 0 { String::new() } else { self.rewind() + "\x1b[J" }
    }

    /// What to print to get back to the top of the picture.
    fn rewind(&mut self) -> String {
        match std::mem::take(&mut self.lines) {
            0 => String::new(),
            lines => format!("\r\x1b[{lines}A"),
        }
    }
}
