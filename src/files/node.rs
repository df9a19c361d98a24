//! The table of all the files that a mount can have, and their inode numbers.

use std::sync::LazyLock;

use crate::base::grid::{Size, Slot};
use crate::screen::{GlyphId, PageId, Scope, Setting};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folder {
    Root,
    Cgram,
    Glyphs,
    Pages,
    /// The root has a page's files too.
    Page,
    /// Where a scratch file is, only it knows.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Folder(Folder),
    Row(usize),
    Screen,
    At,
    Font,
    Image,
    Setting(Setting),
    Slot(Slot),
    Glyph,
    Alert,
    Cells,
    Console,
    Reset,
    Size,
    Resolution,
    Status,
    ScreenPng,
    Keys,
    Showing,
    Lifetime,
    Scratch,
}

impl Kind {
    pub fn writes_rows(self) -> bool {
        matches!(self, Self::Row(_) | Self::Screen | Self::At | Self::Cells | Self::Console)
    }
}

/// Who may read and write a file, given the mode of the mount or of its page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rights {
    Read,
    ReadWrite,
    /// Only a page's owner writes it, since that can remove the page.
    OwnerWrites,
    /// Only those who may write the top level's rows, or a page's owner.
    Private,
    /// A folder in which those who may write its files make scratch files.
    Scratch,
    /// A folder in which its owner, and those who may write the rows, make pages or glyphs.
    Make,
}

/// When `poll` says that a file can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Polling {
    Always,
    /// When it differs from what the descriptor has read.
    OnChange,
    /// When a key has been pressed. A read waits for that.
    OnPress,
}

#[derive(Clone, Copy)]
struct Entry {
    folder: Folder,
    /// Empty if users choose it.
    name: &'static str,
    kind: Kind,
    rights: Rights,
    polling: Polling,
}

const SLOT_NAMES: [&str; Slot::COUNT] = ["0", "1", "2", "3", "4", "5", "6", "7"];

/// Views of the whole glass are listed before the rows, so that restoring a copy in this order ends with the rows.
static TABLE: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    use Folder::{Cgram, Glyphs, Page, Pages, Root};
    use Polling::{Always, OnChange, OnPress};
    use Rights::{Make, OwnerWrites, Private, Read, ReadWrite, Scratch};
    let entry = |folder, name, kind, rights, polling| Entry { folder, name, kind, rights, polling };
    let row = |row| entry(Page, &*format!("line{row}").leak(), Kind::Row(row), ReadWrite, Always);
    let slot = |(slot, name)| entry(Cgram, name, Kind::Slot(slot), ReadWrite, Always);
    let setting = |&setting: &Setting| {
        let folder = if setting.scope() == Scope::Top { Root } else { Page };
        entry(folder, setting.name(), Kind::Setting(setting), ReadWrite, Always)
    };
    let mut table = vec![
        entry(Root, "", Kind::Folder(Root), Scratch, Always),
        // Before the text, so that a held page never shows while a copy of it is restored.
        entry(Page, "lifetime", Kind::Lifetime, OwnerWrites, Always),
        entry(Page, "font", Kind::Font, ReadWrite, Always),
        entry(Root, "cells", Kind::Cells, ReadWrite, Always),
        entry(Page, "screen", Kind::Screen, ReadWrite, OnChange),
    ];
    table.extend((0..Size::LARGEST.rows).map(row));
    table.push(entry(Page, "at", Kind::At, ReadWrite, Always));
    table.push(entry(Page, "image", Kind::Image, ReadWrite, Always));
    table.extend(Setting::ALL.iter().map(setting));
    table.extend([
        entry(Page, "keys", Kind::Keys, Private, OnPress),
        entry(Root, "alert", Kind::Alert, ReadWrite, Always),
        entry(Root, "console", Kind::Console, ReadWrite, Always),
        entry(Root, "reset", Kind::Reset, ReadWrite, Always),
        entry(Page, "size", Kind::Size, Read, Always),
        // It takes what it reads, so that a copy of the mount can be restored.
        entry(Root, "resolution", Kind::Resolution, ReadWrite, Always),
        entry(Root, "status", Kind::Status, Read, OnChange),
        entry(Root, "screen.png", Kind::ScreenPng, Read, OnChange),
        entry(Root, "cgram", Kind::Folder(Cgram), Scratch, Always),
        entry(Root, "glyphs", Kind::Folder(Glyphs), Make, Always),
        entry(Glyphs, "", Kind::Glyph, ReadWrite, Always),
        entry(Root, "pages", Kind::Folder(Pages), Make, Always),
        entry(Pages, "", Kind::Folder(Page), Scratch, Always),
    ]);
    // After the pages, so that restoring a copy finds the page that it names.
    table.push(entry(Root, "showing", Kind::Showing, ReadWrite, OnChange));
    table.push(entry(Folder::Any, "", Kind::Scratch, ReadWrite, Always));
    table.extend(Slot::all().zip(SLOT_NAMES).map(slot));
    table
});

/// A file or folder: an entry of the table, and the page, glyph or scratch file that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    entry: usize,
    id: u64,
}

impl Node {
    pub const ROOT: Self = Self { entry: 0, id: 0 };

    pub fn from_inode(inode: u64) -> Option<Self> {
        let entry = usize::from(inode as u8).checked_sub(1).filter(|&entry| entry < TABLE.len())?;
        Some(Self { entry, id: inode >> 8 })
    }

    /// The root's is 1, as FUSE requires.
    pub fn inode(self) -> u64 {
        self.id << 8 | (self.entry as u64 + 1)
    }

    pub fn is_folder(self) -> bool {
        matches!(self.kind(), Kind::Folder(_))
    }

    /// Whether its name always leads to it.
    pub fn is_permanent(self) -> bool {
        self.id == 0
    }

    pub fn parent(self) -> Self {
        match TABLE[self.entry].folder {
            Folder::Page if self.id != 0 => Self::of(Kind::Folder(Folder::Page), self.id),
            Folder::Page | Folder::Any => Self::ROOT,
            folder => Self::of(Kind::Folder(folder), 0),
        }
    }

    pub(super) fn of(kind: Kind, id: u64) -> Self {
        Self { entry: TABLE.iter().position(|entry| entry.kind == kind).unwrap_or(0), id }
    }

    pub(super) fn kind(self) -> Kind {
        TABLE[self.entry].kind
    }

    pub(super) fn page(self) -> PageId {
        if matches!(self.kind(), Kind::Glyph | Kind::Scratch) { PageId::TOP } else { PageId(self.id) }
    }

    pub(super) fn glyph(self) -> GlyphId {
        GlyphId(self.id)
    }

    pub(super) fn rights(self) -> Rights {
        TABLE[self.entry].rights
    }

    pub(super) fn polling(self) -> Polling {
        TABLE[self.entry].polling
    }

    /// Whether a read may have to wait.
    pub fn is_stream(self) -> bool {
        self.polling() == Polling::OnPress
    }

    pub(super) fn is_writable(self) -> bool {
        self.rights() != Rights::Read
    }

    /// Whether writes to the two can change the same part of the state.
    pub(super) fn overlaps(self, other: Self) -> bool {
        let reaches = |wider: Kind, narrower: Kind| match wider {
            Kind::Screen | Kind::At | Kind::Cells => narrower.writes_rows(),
            Kind::Font => narrower.writes_rows() || matches!(narrower, Kind::Size | Kind::Setting(Setting::Cursor)),
            Kind::Console => narrower.writes_rows() || matches!(narrower, Kind::Slot(_) | Kind::Setting(_)),
            _ => false,
        };
        self == other
            || self.id == other.id && (reaches(self.kind(), other.kind()) || reaches(other.kind(), self.kind()))
    }

    /// Whether a write to `written` can change what this file reads as.
    pub(super) fn shows(self, written: Self) -> bool {
        self.mirrors_glass() || self.kind() == Kind::Showing || self.overlaps(written)
    }

    /// Whether it tells of what is on the glass, whichever page that is.
    pub(super) fn mirrors_glass(self) -> bool {
        self.page() == PageId::TOP && matches!(self.kind(), Kind::Screen | Kind::Cells | Kind::ScreenPng | Kind::Status)
    }

    /// Empty if users choose it.
    pub(super) fn fixed_name(self) -> &'static str {
        TABLE[self.entry].name
    }

    /// The entries of the table that lie in this folder, whether this display has them or not.
    pub(super) fn fixed_children(self) -> impl Iterator<Item = Self> {
        let is_inside =
            move |parent: Folder| self.kind() == Kind::Folder(parent) || self == Self::ROOT && parent == Folder::Page;
        let entries = (1..TABLE.len()).filter(move |&entry| is_inside(TABLE[entry].folder));
        entries.map(move |entry| Self { entry, id: self.id })
    }
}
