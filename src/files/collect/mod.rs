//! Turns the bytes written to one open file into edits. However a valid value is split, the result is the same.

mod commands;
mod console;
mod lines;
mod moment;
mod picture;
mod reach;
mod rows;
mod values;

use self::commands::{Commands, Language};
use self::console::Console;
use self::lines::{LineReader, Sink};
pub use self::moment::{Moment, Settled};
pub use self::picture::PictureWriting;
use self::reach::Reach;
use super::content::top_cells;
use super::node::{Kind, Node};
use super::opening::Opening;
use crate::base::grid::Glyph;
use crate::hardware::displays::Preview;
use crate::screen::{Edit, Holder, PageId, Refusal, Screen};
use crate::text::{CellSource, GlyphError, GlyphReader, Patch, Shape, Text};

#[derive(Clone)]
pub enum Collector {
    LineReader(LineReader),
    Glyph { node: Node, reader: Box<GlyphReader>, buffered: usize, pending: bool },
    Console(Console),
    Cells { was_read: bool, reach: Reach },
}

impl Collector {
    pub fn new(node: Node, opening: Opening, holder: Holder, screen: &Screen) -> Self {
        let page = node.page();
        let reach = Reach::new(page, opening);
        let rows = screen.page(page).filter(|_| opening.append).map_or(&[][..], |page| &page.rows);
        let lines = |sink: Box<dyn Sink>| Self::LineReader(LineReader::new(sink, ""));
        match node.kind() {
            Kind::Row(row) => {
                let begun = rows.get(row).filter(|row| row.unfinished).map_or("", |row| row.text.as_str());
                Self::LineReader(LineReader::new(Box::new(rows::OneRow::new(page, row)), begun))
            }
            Kind::Screen => lines(Box::new(rows::AllRows::below(reach, rows, screen))),
            Kind::At => lines(Box::new(values::At::new(page))),
            Kind::Setting(setting) => lines(Box::new(values::OneSetting(reach, setting))),
            Kind::Font => lines(Box::new(values::Fonts(page))),
            Kind::Alert => lines(Box::<values::Alert>::default()),
            Kind::Slot(_) | Kind::Glyph => Self::Glyph {
                node,
                reader: Box::new(GlyphReader::new(screen.charset().font())),
                buffered: 0,
                pending: false,
            },
            Kind::Keys => lines(Box::new(Commands::new(Language::Keys))),
            Kind::Showing => lines(Box::new(Commands::new(Language::Showing))),
            Kind::Lifetime => lines(Box::new(Commands::new(Language::Lifetime(page, holder)))),
            Kind::Resolution => lines(Box::new(values::SameResolution)),
            Kind::Console => Self::Console(Console::default()),
            Kind::Cells => Self::Cells { was_read: opening.read, reach },
            // `image` has a `PictureWriting`, and nothing is collected for the others.
            Kind::Reset
            | Kind::Image
            | Kind::Size
            | Kind::Status
            | Kind::ScreenPng
            | Kind::Scratch
            | Kind::Folder(_) => lines(Box::new(values::Reset)),
        }
    }

    /// What emptying a file does. Settings ignore it.
    pub fn emptied(node: Node, screen: &Screen) -> Vec<Edit> {
        let blank = |row: usize| Edit::Row(node.page(), row, Text::default());
        match node.kind() {
            Kind::Row(row) => vec![blank(row)],
            Kind::Screen => (0..screen.features().largest_size().rows).map(blank).collect(),
            Kind::Slot(_) | Kind::Glyph => vec![shape(node, None)],
            Kind::Image => vec![Edit::Picture(node.page(), None)],
            Kind::Alert => vec![Edit::Alert(screen.notice(""))],
            _ => Vec::new(),
        }
    }

    /// The edits that `bytes` complete. After a refusal the collector must be dropped.
    pub fn push(
        &mut self,
        bytes: &[u8],
        offset: u64,
        screen: &Screen,
        preview: &dyn Preview,
    ) -> Result<Vec<Edit>, Refusal> {
        match self {
            Self::LineReader(lines) => lines.push(bytes, screen),
            Self::Glyph { node, reader, buffered, pending } => {
                let glyph = reader.push(bytes)?;
                *buffered = if glyph.is_some() { 0 } else { *buffered + bytes.len() };
                *pending = true;
                Ok(glyph.map(|glyph| shape(*node, Some(glyph))).into_iter().collect())
            }
            Self::Console(console) => Ok(console.push(bytes)),
            Self::Cells { was_read, reach } => cells(bytes, offset, *reach, screen, was_read.then_some(preview)),
        }
    }

    /// Does not end the collecting: more may follow and continue it.
    pub fn settle(&mut self, moment: Moment, screen: &Screen) -> Settled {
        match self {
            Self::LineReader(lines) => lines.settle(moment, screen),
            Self::Glyph { node, reader, pending, .. } => {
                let edit = match (reader.so_far(), std::mem::take(pending)) {
                    (Err(error), _) => return Settled { edits: Vec::new(), unfinished: Some(error.into()) },
                    (Ok(Some(Shape::Glyph(glyph))), true) => Some(shape(*node, Some(glyph))),
                    (Ok(Some(Shape::Free)), true) => Some(shape(*node, None)),
                    (Ok(_), _) => None,
                };
                Settled { edits: edit.into_iter().collect(), unfinished: None }
            }
            Self::Console(console) => console.settle(),
            Self::Cells { .. } => Settled::default(),
        }
    }

    pub fn is_mid_character(&self) -> bool {
        matches!(self, Self::LineReader(lines) if lines.is_mid_character())
    }

    /// Whether there have been bytes that are not UTF-8 since this was last asked.
    pub fn take_bad_bytes(&mut self) -> bool {
        match self {
            Self::LineReader(lines) => lines.take_bad_bytes(),
            _ => false,
        }
    }

    /// Whether it has collected something that would take effect at a pause.
    pub fn is_pending(&self) -> bool {
        match self {
            Self::LineReader(lines) => lines.is_pending(),
            Self::Glyph { pending, .. } => *pending,
            Self::Console(console) => console.buffered() > 0,
            Self::Cells { .. } => false,
        }
    }

    /// About how many bytes it keeps.
    pub fn buffered(&self) -> usize {
        match self {
            Self::LineReader(lines) => lines.buffered(),
            Self::Glyph { buffered, .. } => *buffered,
            Self::Console(console) => console.buffered(),
            Self::Cells { .. } => 0,
        }
    }
}

impl From<GlyphError> for Refusal {
    fn from(error: GlyphError) -> Self {
        match error {
            GlyphError::TooLong => Self::TooLong,
            malformed => Self::Invalid(malformed.to_string()),
        }
    }
}

fn shape(node: Node, glyph: Option<Glyph>) -> Edit {
    match node.kind() {
        Kind::Slot(slot) => Edit::Pin(slot, glyph),
        _ => Edit::Shape(node.glyph(), glyph),
    }
}

fn cells(
    codes: &[u8],
    offset: u64,
    reach: Reach,
    screen: &Screen,
    read_from: Option<&dyn Preview>,
) -> Result<Vec<Edit>, Refusal> {
    if offset.saturating_add(codes.len() as u64) > reach.size(screen).cells() as u64 {
        return Err(Refusal::Full("that runs past the last cell; the offset is row * columns + column"));
    }
    let mut written = vec![None; offset as usize];
    written.extend(codes.iter().copied().map(Some));
    if let Some(preview) = read_from {
        // The code of an automatic glyph does not name it, so writing it back would lose the character.
        for (cell, (source, code)) in written.iter_mut().zip(top_cells(screen, preview)) {
            cell.take_if(|new| *new == code && matches!(source, CellSource::Drawn { .. }));
        }
    }
    let grid = screen.grid(PageId::TOP);
    let rows = written.chunks(grid.size().cols).take(grid.size().rows).enumerate();
    let rows = rows.map(|(row, codes)| (row, Patch::of_codes(codes, &grid.charset(row, screen.charset()))));
    let changed = rows.filter(|(_, patches)| !patches.is_empty());
    Ok(changed.map(|(row, patches)| Edit::Overwrite(PageId::TOP, row, patches)).collect())
}
