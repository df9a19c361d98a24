//! Which files there are at the moment, and under which names.

use super::node::{Folder, Kind, Node};
use super::scratch::{ScratchFile, ScratchFiles};
use crate::screen::{GlyphFile, Page, PageId, Refusal, Screen};

#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub screen: &'a Screen,
    pub scratch: &'a ScratchFiles,
}

impl<'a> Tree<'a> {
    /// `None` if this display has no such file, or it has been removed.
    pub fn name(self, node: Node) -> Option<&'a str> {
        let features = self.screen.features();
        let page = self.screen.page(node.page())?;
        match node.kind() {
            Kind::Glyph => self.screen.glyph_files().get(node.glyph()).map(GlyphFile::name),
            Kind::Scratch => self.scratch_file(node).map(|file| file.name.as_str()),
            Kind::Folder(Folder::Page) => Some(&page.name),
            Kind::Row(row) if row >= page.rows.len() => None,
            Kind::Slot(slot) if slot.index() >= features.slots => None,
            Kind::Font | Kind::Image | Kind::Resolution if features.pixels.is_none() => None,
            Kind::Size if features.pixels.is_none() && node.page() != PageId::TOP => None,
            Kind::Keys if !features.keys => None,
            Kind::Setting(setting) if !node.page().has(setting) => None,
            Kind::Lifetime if node.page() == PageId::TOP => None,
            _ => Some(node.fixed_name()),
        }
    }

    /// Whether it is a row that its page's fonts have no room for. It has no name in the folder, but stays open.
    fn is_kept_row(self, node: Node) -> bool {
        matches!(node.kind(), Kind::Row(row) if row >= self.screen.grid(node.page()).size().rows)
    }

    /// Such a row, by the name that it would have.
    pub fn kept_row(self, folder: Node, name: &str) -> Option<Node> {
        folder.fixed_children().find(|&child| self.is_kept_row(child) && self.name(child) == Some(name))
    }

    pub fn has_lasting_name(self, node: Node) -> bool {
        let follows_fonts = matches!(node.kind(), Kind::Row(1..)) && self.screen.features().pixels.is_some();
        node.is_permanent() && !follows_fonts
    }

    /// For a file that is open, and may have been removed since.
    pub fn check_exists(self, node: Node) -> Result<(), Refusal> {
        self.name(node).map(drop).ok_or(Refusal::Gone)
    }

    /// From the root of the mount, for messages.
    pub fn path(self, node: Node) -> String {
        let name = self.name(node).unwrap_or("(removed)");
        let parent = self.scratch_file(node).map_or(node.parent(), |file| file.folder);
        if parent == Node::ROOT { name.into() } else { format!("{}/{name}", self.path(parent)) }
    }

    pub fn scratch_file(self, node: Node) -> Option<&'a ScratchFile> {
        self.scratch.get(node).filter(|file| self.screen.page(file.folder.page()).is_some())
    }

    /// The page in `pages/` that `node` belongs to.
    pub fn named_page(self, node: Node) -> Option<&'a Page> {
        self.screen.page(node.page()).filter(|_| node.page() != PageId::TOP)
    }

    /// With their names, in rising order of inode number.
    pub fn children(self, folder: Node) -> Vec<(Node, &'a str)> {
        let mut nodes: Vec<Node> = match folder.kind() {
            Kind::Folder(Folder::Glyphs) => {
                self.screen.glyph_files().all().map(|(id, _)| Node::of(Kind::Glyph, id.0)).collect()
            }
            Kind::Folder(Folder::Pages) => {
                self.screen.pages().map(|(id, _)| Node::of(Kind::Folder(Folder::Page), id.0)).collect()
            }
            _ => folder.fixed_children().filter(|&child| !self.is_kept_row(child)).collect(),
        };
        nodes.extend(self.scratch_children(folder).map(|(node, _)| node));
        nodes.sort_by_key(|node| node.inode());
        nodes.into_iter().filter_map(|node| Some((node, self.name(node)?))).collect()
    }

    pub fn child(self, folder: Node, name: &str) -> Option<Node> {
        let lasting = match folder.kind() {
            Kind::Folder(Folder::Glyphs) => self.screen.glyph_files().find(name).map(|id| Node::of(Kind::Glyph, id.0)),
            Kind::Folder(Folder::Pages) => {
                let (id, _) = self.screen.pages().find(|(_, page)| page.name == name)?;
                Some(Node::of(Kind::Folder(Folder::Page), id.0))
            }
            _ => folder
                .fixed_children()
                .find(|&child| child.fixed_name() == name && self.name(child).is_some() && !self.is_kept_row(child)),
        };
        lasting.or_else(|| self.scratch_children(folder).find(|(_, file)| file.name == name).map(|(node, _)| node))
    }

    fn scratch_children(self, folder: Node) -> impl Iterator<Item = (Node, &'a ScratchFile)> {
        self.scratch.all().filter(move |(_, file)| file.folder == folder)
    }
}
