//! How many cells a text takes. Only the daemon knows, since that depends on the ROM, the font and the users' glyphs.

use std::collections::HashMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use unicode_segmentation::UnicodeSegmentation;

use super::error::ClientError;
use super::mount::Mount;
use super::page::make_folder;
use super::value::write_value;
use crate::base::grid::Font;

/// Bounds the time of one drawing, whatever its text. Past it, a character counts as one cell until the next drawing.
const QUESTIONS_A_DRAWING: usize = 64;
const MOST_REMEMBERED: usize = 4096;

/// For text without tabs or other controls.
pub trait Ruler {
    /// Trailing spaces count.
    fn width(&mut self, text: &str) -> usize;

    /// Measures in a font of a pixel display from now on.
    fn set_font(&mut self, _font: Option<Font>) {}

    /// As much of the start of `text` as fits in `cols` cells.
    fn start_within<'a>(&mut self, text: &'a str, cols: usize) -> &'a str {
        let ends = text.grapheme_indices(true).map(|(start, grapheme)| start + grapheme.len());
        longest_within(self, &ends.take(cols).map(|end| &text[..end]).collect::<Vec<_>>(), cols)
    }

    /// As much of the end of `text` as fits in `cols` cells.
    fn end_within<'a>(&mut self, text: &'a str, cols: usize) -> &'a str {
        let starts = text.grapheme_indices(true).rev().map(|(start, _)| start);
        longest_within(self, &starts.take(cols).map(|start| &text[start..]).collect::<Vec<_>>(), cols)
    }
}

/// `parts` go from the shortest to the longest, which usually fits.
fn longest_within<'a>(ruler: &mut (impl Ruler + ?Sized), parts: &[&'a str], cols: usize) -> &'a str {
    let mut fits = |part: &&str| ruler.width(part) <= cols;
    let fitting = if parts.last().is_some_and(&mut fits) { parts.len() } else { parts.partition_point(fits) };
    parts[..fitting].last().copied().unwrap_or_default()
}

/// Asks the daemon, and remembers its answers. They are for text in its own alphabet: a hidden page is not romanised.
pub struct MountRuler {
    mount: Mount,
    /// `None` for that of a new page's first row.
    font: Option<Font>,
    widths: HashMap<(Option<Font>, String), usize>,
    questions_left: usize,
}

impl MountRuler {
    pub fn new(mount: Mount) -> Self {
        Self { mount, font: None, widths: HashMap::new(), questions_left: 0 }
    }

    pub fn for_one_drawing(&mut self) -> &mut Self {
        self.questions_left = QUESTIONS_A_DRAWING;
        if self.widths.len() > MOST_REMEMBERED {
            self.widths.clear();
        }
        self
    }

    /// `None` if the daemon cannot be asked. `text` has no space at either end.
    fn measure(&mut self, text: &str) -> Option<usize> {
        self.questions_left = self.questions_left.checked_sub(1)?;
        let Layout { cols, spare } = lay_out(&self.mount, self.font, text).ok()?;
        if spare > 0 {
            return Some(cols.saturating_sub(spare));
        }
        // It fills the row, or is longer.
        let starts: Vec<usize> = text.grapheme_indices(true).map(|(start, _)| start).collect();
        let (first, second) = text.split_at(starts[starts.len() / 2]);
        Some(if first.is_empty() { cols } else { cols.max(self.width(first) + self.width(second)) })
    }
}

impl Ruler for MountRuler {
    fn set_font(&mut self, font: Option<Font>) {
        self.font = font;
    }

    fn width(&mut self, text: &str) -> usize {
        // The manual promises one cell for each of these.
        if text.is_ascii() {
            return text.len();
        }
        let trimmed = text.trim_matches(' ');
        let spaces = text.len() - trimmed.len();
        let question = (self.font, trimmed.to_owned());
        if let Some(width) = self.widths.get(&question) {
            return width + spaces;
        }
        let Some(width) = self.measure(trimmed) else { return text.graphemes(true).count() };
        // Once the questions have run out, a part of it may only have been counted.
        if self.questions_left > 0 {
            self.widths.insert(question, width);
        }
        width + spaces
    }
}

/// The cells of a row, and how many of them a text leaves empty.
struct Layout {
    cols: usize,
    spare: usize,
}

/// It is laid out on a page that never shows, since nothing holds it.
fn lay_out(mount: &Mount, font: Option<Font>, text: &str) -> Result<Layout, ClientError> {
    let folder = mount.path().join(make_folder(mount.path(), "ruler")?);
    let layout = right_aligned(mount, &folder, font, text);
    _ = fs::remove_dir(&folder);
    layout
}

fn right_aligned(mount: &Mount, page: &Path, font: Option<Font>, text: &str) -> Result<Layout, ClientError> {
    let failed = |error| ClientError::on(page, error);
    let leading_spaces = || {
        let screen = fs::read(page.join("screen")).map_err(failed)?;
        Ok::<usize, ClientError>(screen.iter().take_while(|&&byte| byte == b' ').count())
    };
    // The text may be the answer to a private question.
    fs::set_permissions(page, Permissions::from_mode(0o700)).map_err(failed)?;
    if let Some(font) = font {
        write_value(&page.join("font"), font)?;
    }
    let cols = if mount.has_pixels() { leading_spaces()? } else { mount.size().cols };
    write_value(&page.join("line0"), format_args!("\t{text}"))?;
    Ok(Layout { cols, spare: leading_spaces()? })
}

/// Stands in for a daemon whose display has the commonest ROM.
#[cfg(any(test, fuzzing))]
pub struct A00Ruler;

#[cfg(any(test, fuzzing))]
impl Ruler for A00Ruler {
    fn width(&mut self, text: &str) -> usize {
        use crate::base::grid::DotMatrix;
        use crate::text::{Charset, Rom, Text};
        let trimmed = text.trim_end_matches(' ');
        Text::parse(trimmed, &Charset::new(Rom::A00, DotMatrix::default())).width() + text.len() - trimmed.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_by_cells_and_never_inside_a_character() {
        assert_eq!(A00Ruler.start_within("Café guests", 4), "Café");
        assert_eq!(A00Ruler.start_within("21℃", 3), "21");
        assert_eq!(A00Ruler.start_within("👩‍🔧👩‍🔧", 1), "👩‍🔧");
        assert_eq!(A00Ruler.end_within("21℃", 3), "1℃");
        assert_eq!(A00Ruler.end_within("21℃", 1), "");
    }
}
