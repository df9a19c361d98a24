//! A page that belongs to this process, and ends with it however it ends.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::os::unix::fs::{DirBuilderExt, FileExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fmt, io, process};

use super::error::ClientError;
use super::streams::Keys;
use super::value::write_value;
use crate::base::grid::{CursorStyle, Font, FontList, Position, Size};

/// The no-break space looks blank, but a page that has one takes its turn.
pub const KEEP_SHOWING: char = '\u{a0}';

/// Characters of a label that go into a page's name. At four bytes each they leave room in the 255 that it may have.
const LONGEST_LABEL: usize = 40;

/// The daemon removes a page that was made with this mode unless it is held within a second, so a process that is
/// killed before it can write `lifetime` leaves nothing.
const AWAIT_HOLDER: u32 = 0o1000;
/// How often a page is made, if this process is so starved that it keeps missing that second.
const TRIES: usize = 3;

/// Text that starts at a cell, and covers what lies after it. It has no control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub at: Position,
    pub text: String,
}

#[derive(Debug)]
pub struct Page {
    folder: PathBuf,
    /// As `showing` prints it.
    name: String,
    /// The columns of each row.
    row_widths: Vec<usize>,
    /// The font of each row, on a pixel display.
    fonts: Vec<Font>,
    /// The last write to `font`.
    written_fonts: String,
    screen: File,
    at: File,
    /// The daemon removes the page when this is closed.
    lifetime: File,
    /// The last write to `screen` or `at`.
    frame: String,
    cursor: String,
}

impl Page {
    /// The longest `duration_ms`, of 49 days.
    pub const ENDLESS_TURN_MS: u32 = u32::MAX;

    pub(super) fn create(mount: &Path, size: Size, label: &str) -> Result<Self, ClientError> {
        for _ in 1..TRIES {
            match Self::try_to_create(mount, size, label) {
                Err(ClientError::Gone { .. }) => {}
                outcome => return outcome,
            }
        }
        Self::try_to_create(mount, size, label)
    }

    fn try_to_create(mount: &Path, size: Size, label: &str) -> Result<Self, ClientError> {
        let name = make_folder(mount, label)?;
        let folder = mount.join(&name);
        let open = |file: &str| OpenOptions::new().write(true).open(folder.join(file));
        let open_files = || -> io::Result<[File; 3]> {
            let lifetime = open("lifetime")?;
            lifetime.write_all_at(b"open\n", 0)?;
            Ok([lifetime, open("screen")?, open("at")?])
        };
        let [lifetime, screen, at] = open_files().map_err(|error| {
            _ = fs::remove_dir(&folder);
            ClientError::on(&folder, error)
        })?;
        let row_widths = vec![size.cols; size.rows];
        Ok(Self {
            folder,
            name,
            row_widths,
            fonts: Vec::new(),
            written_fonts: String::new(),
            screen,
            at,
            lifetime,
            frame: String::new(),
            cursor: cursor_value(None),
        })
    }

    /// Asks the daemon what rows the page's fonts give it. The page must be blank.
    pub(super) fn read_grid(&mut self) -> Result<(), ClientError> {
        let read = |name: &str| fs::read_to_string(self.folder.join(name));
        let read_both = || -> io::Result<(FontList, String)> {
            Ok((read("font")?.parse().map_err(io::Error::other)?, read("screen")?))
        };
        let (fonts, screen) = read_both().map_err(|error| ClientError::on(&self.folder, error))?;
        self.row_widths = screen.lines().map(str::len).collect();
        self.fonts = (0..self.row_widths.len()).map(|row| fonts.of_row(row)).collect();
        Ok(())
    }

    /// Blanks the page and gives it `fonts`, like `16x32 6x8`, unless it has them already or the display has none.
    pub fn set_font(&mut self, fonts: &str) -> Result<(), ClientError> {
        if self.fonts.is_empty() || fonts == self.written_fonts {
            return Ok(());
        }
        self.draw(&[""])?;
        self.set("font", fonts)?;
        self.frame.clear();
        fonts.clone_into(&mut self.written_fonts);
        self.read_grid()
    }

    /// Gives all rows the font of the last, if they differ.
    pub fn use_one_font(&mut self) -> Result<(), ClientError> {
        match self.fonts.last().copied() {
            Some(last) if self.fonts.iter().any(|&font| font != last) => self.set_font(&last.to_string()),
            _ => Ok(()),
        }
    }

    /// The columns of its widest row, and its rows.
    pub fn size(&self) -> Size {
        Size { cols: self.row_widths.iter().copied().max().unwrap_or(0), rows: self.row_widths.len() }
    }

    /// One for each row, or none on a character display.
    pub fn fonts(&self) -> &[Font] {
        &self.fonts
    }

    /// Makes it private, and keeps it over the other pages of its priority. Call it before drawing.
    pub fn make_modal(&self) -> Result<(), ClientError> {
        self.lifetime.write_all_at(b"modal\n", 0).map_err(|error| ClientError::on(&self.folder, error))
    }

    /// `pages/NAME`, which is what `showing` reads as while this page shows.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Replaces all rows as one frame. Missing rows go blank, extra ones are left out, and no text can leave its row.
    /// The same frame again costs nothing.
    pub fn draw(&mut self, rows: &[impl AsRef<str>]) -> Result<(), ClientError> {
        let frame = frame(rows, self.size().rows);
        if frame != self.frame {
            self.screen.write_all_at(frame.as_bytes(), 0).map_err(|error| ClientError::on(&self.folder, error))?;
            self.frame = frame;
        }
        Ok(())
    }

    /// Blanks the page and puts `pieces` on it in their order, as one frame. The same frame again costs nothing.
    pub fn place(&mut self, pieces: &[Piece]) -> Result<(), ClientError> {
        let blank_row = " ".repeat(self.size().cols);
        let blanks = (0..self.size().rows).map(|row| format!("{row} 0 {blank_row}\n"));
        let lines = pieces.iter().map(|Piece { at, text }| format!("{} {} {text}\n", at.row, at.col));
        let frame: String = blanks.chain(lines).collect();
        if frame != self.frame {
            self.at.write_all_at(frame.as_bytes(), 0).map_err(|error| ClientError::on(&self.folder, error))?;
            self.frame = frame;
        }
        Ok(())
    }

    /// Writes a setting of the page, such as `priority`, `duration_ms` or `overflow`.
    pub fn set(&self, name: &str, value: impl fmt::Display) -> Result<(), ClientError> {
        write_value(&self.folder.join(name), value)
    }

    /// `None` hides the cursor. The same cursor again costs nothing.
    pub fn set_cursor(&mut self, cursor: Option<(Position, CursorStyle)>) -> Result<(), ClientError> {
        let value = cursor_value(cursor);
        if value != self.cursor {
            self.set("cursor", &value)?;
            self.cursor = value;
        }
        Ok(())
    }

    /// The presses that come while this page shows. Open them before drawing, so that none goes elsewhere.
    pub fn keys(&self) -> Result<Keys, ClientError> {
        Keys::open(&self.folder)
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        // Closing `lifetime` removes it too, but `close` does not wait for that.
        _ = fs::remove_dir(&self.folder);
    }
}

/// Returns the new folder's path in the mount. No process uses a name twice, so a page that outlived its daemon never
/// stands for a newer one.
pub(super) fn make_folder(mount: &Path, label: &str) -> Result<String, ClientError> {
    static PAGES_MADE: AtomicU64 = AtomicU64::new(0);
    loop {
        let serial = PAGES_MADE.fetch_add(1, Ordering::Relaxed);
        let name = format!("pages/{}-{}-{serial}", name_from(label), process::id());
        match DirBuilder::new().mode(AWAIT_HOLDER).create(mount.join(&name)) {
            Ok(()) => return Ok(name),
            // A process in another container can have the same number.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(ClientError::on(&mount.join("pages"), error)),
        }
    }
}

fn name_from(label: &str) -> String {
    label.chars().take(LONGEST_LABEL).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect()
}

fn frame(rows: &[impl AsRef<str>], height: usize) -> String {
    let mut frame = String::new();
    for index in 0..height {
        let row = rows.get(index).map_or("", AsRef::as_ref);
        frame += &keep_cursor_still(&row.replace(['\n', '\r', '\x0c'], " "));
        frame.push('\n');
    }
    frame
}

/// The sequences that place a terminal's cursor or clear its screen would start the page afresh. They become another,
/// which the daemon drops: to cut them out could join what is around them into a new one.
pub fn keep_cursor_still(row: &str) -> String {
    const START: &str = "\x1b[";
    let mut pieces = row.split(START);
    let mut harmless = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let after_parameters = piece.trim_start_matches(|c| ('0'..='?').contains(&c));
        match after_parameters.strip_prefix(['H', 'f', 'J']) {
            Some(rest) => harmless.extend([START, "K", rest]),
            None => harmless.extend([START, piece]),
        }
    }
    harmless
}

fn cursor_value(cursor: Option<(Position, CursorStyle)>) -> String {
    let (Position { row, col }, style) = cursor.unwrap_or_default();
    let style = match (style.underline, style.blink) {
        (false, false) => "off",
        (true, false) => "underline",
        (false, true) => "blink",
        (true, true) => "both",
    };
    format!("{row} {col} {style}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_has_one_line_for_each_row_whatever_the_text() {
        assert_eq!(frame(&["a\r\nb\x0cc\x1b[2J\x1b[1;1Hd\te"], 2), "a  b c\x1b[K\x1b[Kd\te\n\n");
        assert_eq!(frame(&["1", "2", "3"], 2), "1\n2\n");
    }

    #[test]
    fn any_text_makes_a_short_plain_name() {
        assert_eq!(name_from("../Café 1\n"), "___Café_1_");
        assert_eq!(name_from(&"𐐀".repeat(999)).len(), 160);
    }
}
