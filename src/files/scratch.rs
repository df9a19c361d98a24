//! The plain files that editors and careful programs write, and then rename onto the file that they mean to save.
//! They count as their makers' text, or beyond 64 KiB as pictures, and are not part of the saved state.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::Error;
use super::node::{Kind, Node};
use crate::pixels::fitted::FittedPicture;
use crate::screen::quota::User;
use crate::screen::{MAX_VALUE, Refusal, Screen};

/// The mode that `mkstemp` asks for.
const PRIVATE: u16 = 0o600;
/// What an empty one counts as, which bounds their number.
const OVERHEAD: usize = 1024;

/// How a program asks for a new file.
#[derive(Clone, Copy, Debug)]
pub struct Creation {
    pub exclusive: bool,
    /// As in [`super::Opening`].
    pub no_follow: bool,
    pub mode: u16,
}

impl Creation {
    /// Any other new name is more likely a slip, which must not pass in silence.
    pub(super) fn makes_scratch(self, name: &str) -> bool {
        self.exclusive && self.mode == PRIVATE || is_scratch_name(name)
    }
}

#[expect(clippy::case_sensitive_file_extension_comparisons, reason = "the manual names just this ending")]
pub(super) fn is_scratch_name(name: &str) -> bool {
    name.starts_with('.') || name.ends_with(".tmp") || name.ends_with('~')
}

pub(super) struct ScratchFile {
    pub folder: Node,
    pub name: String,
    pub maker: User,
    pub mode: u16,
    /// Shared with the decoder while it has them.
    pub bytes: Arc<Vec<u8>>,
    /// What `bytes` give as a picture, once that is known.
    pub decoded: Option<Result<Arc<FittedPicture>, Error>>,
}

impl ScratchFile {
    pub fn new(folder: Node, name: &str, maker: User, creation: Creation) -> Self {
        Self {
            folder,
            name: name.into(),
            maker,
            mode: creation.mode & 0o666 | PRIVATE,
            bytes: Arc::default(),
            decoded: None,
        }
    }

    /// The bytes of its maker's quota for text that it takes.
    pub fn cost(&self) -> usize {
        OVERHEAD + self.bytes.len().min(MAX_VALUE)
    }

    /// The same for pictures.
    pub fn picture_bytes(&self) -> usize {
        let decoded = self.decoded.iter().flatten().map(|picture| picture.frame().bytes()).sum::<usize>();
        decoded + if self.bytes.len() > MAX_VALUE { self.bytes.len() } else { 0 }
    }

    /// Returns the content, for changing.
    pub fn resize(&mut self, length: usize) -> &mut [u8] {
        self.decoded = None;
        let bytes = Arc::make_mut(&mut self.bytes);
        bytes.resize(length, 0);
        bytes.shrink_to(2 * length);
        bytes
    }
}

#[derive(Default)]
pub(super) struct ScratchFiles {
    files: BTreeMap<Node, ScratchFile>,
    /// Never reused, so that a descriptor cannot outlive its file and land on another.
    last_id: u64,
}

impl ScratchFiles {
    pub fn get(&self, node: Node) -> Option<&ScratchFile> {
        self.files.get(&node)
    }

    pub fn get_mut(&mut self, node: Node) -> Result<&mut ScratchFile, Refusal> {
        self.files.get_mut(&node).ok_or(Refusal::Gone)
    }

    pub fn all(&self) -> impl Iterator<Item = (Node, &ScratchFile)> {
        self.files.iter().map(|(&node, file)| (node, file))
    }

    pub fn add(&mut self, file: ScratchFile) -> Node {
        self.last_id += 1;
        let node = Node::of(Kind::Scratch, self.last_id);
        self.files.insert(node, file);
        node
    }

    pub fn remove(&mut self, node: Node) -> Option<ScratchFile> {
        self.files.remove(&node)
    }

    /// Drops those whose page has been removed.
    pub fn forget_removed(&mut self, screen: &Screen) {
        self.files.retain(|_, file| screen.page(file.folder.page()).is_some());
    }
}
