//! Saving a file as editors and careful programs do: by writing a scratch file, and renaming it.

use std::sync::Arc;
use std::time::Instant;

use super::collect::{Collector, Moment};
use super::order::WriteOrigin;
use super::tree::Kind;
use super::{Error, Fs, Node, Opening, Place, Result, WRITE_PIECE};
use crate::hardware::displays::Preview;
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Edit, Holder, Refusal, ScratchFile, Screen};

/// The mode that `mkstemp` asks for.
const PRIVATE: u16 = 0o600;

/// How a program asks for a new file.
#[derive(Clone, Copy, Debug)]
pub struct Creation {
    pub exclusive: bool,
    pub mode: u16,
}

impl Creation {
    /// Any other new name is more likely a slip, which must not pass in silence.
    pub(super) fn makes_scratch(self, name: &str) -> bool {
        self.exclusive && self.mode == PRIVATE || is_scratch_name(name)
    }

    pub(super) fn make(self, folder: Node, name: &str, maker: User, screen: &mut Screen) -> Result<Node> {
        let file = ScratchFile {
            folder: folder.inode(),
            page: folder.page(),
            name: name.into(),
            maker,
            mode: self.mode & 0o666 | PRIVATE,
            bytes: Arc::default(),
        };
        Ok(Node::of(Kind::Scratch, screen.add_scratch(file)?.0))
    }
}

#[expect(clippy::case_sensitive_file_extension_comparisons, reason = "the manual names just this ending")]
pub(super) fn is_scratch_name(name: &str) -> bool {
    name.starts_with('.') || name.ends_with(".tmp") || name.ends_with('~')
}

/// A scratch file and the file that it is about to be renamed onto. It is longer than any one write, so it is parsed
/// while no lock is held.
pub struct LongSave {
    bytes: Arc<Vec<u8>>,
    target: Node,
    screen: Screen,
    preview: Arc<dyn Preview>,
}

pub struct ParsedSave {
    bytes: Arc<Vec<u8>>,
    target: Node,
    edits: Result<Vec<Edit>>,
}

impl LongSave {
    pub fn parse(self) -> ParsedSave {
        let edits = as_one_value(&self.bytes, self.target, &self.screen, &*self.preview);
        ParsedSave { bytes: self.bytes, target: self.target, edits }
    }
}

impl Fs {
    /// What this rename would have to parse, if that is long.
    pub fn long_save(&self, from: Place, to: Place) -> Option<LongSave> {
        let screen = &self.shared.lock().screen;
        let find = |(folder, name): Place| folder.child(name.to_str()?, screen);
        let (scratch, target) = (find(from)?, find(to)?);
        if scratch.kind() != Kind::Scratch || target.kind() == Kind::Scratch {
            return None;
        }
        let bytes = scratch.scratch(screen)?.bytes.clone();
        let preview = self.about.preview.clone();
        (bytes.len() > WRITE_PIECE).then(|| LongSave { bytes, target, screen: screen.clone(), preview })
    }

    /// The next save uses it, unless the scratch file has changed since.
    pub fn keep_parsed(&mut self, parsed: ParsedSave) {
        self.parsed_save = Some(parsed);
    }

    /// Writes what is in `scratch` to `target` as one value, and removes it. If that fails, both stay as they were.
    pub(super) fn save_onto(
        &mut self,
        scratch: Node,
        target: Node,
        user: User,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        if !target.is_writable() || matches!(target.kind(), Kind::Keys | Kind::Lifetime) {
            return Err(Error::NotPermitted("nothing can be renamed onto keys, lifetime or a file that is only read"));
        }
        self.catch_up(|other| other.overlaps(target), state, now);
        let bytes = scratch.scratch(&state.screen).ok_or(Refusal::Gone)?.bytes.clone();
        let edits = match self.parsed_save.take() {
            Some(parsed) if Arc::ptr_eq(&parsed.bytes, &bytes) && parsed.target == target => parsed.edits?,
            _ => as_one_value(&bytes, target, &state.screen, &*self.about.preview)?,
        };
        let origin = WriteOrigin { node: target, user, sequence: self.order.next() };
        self.apply(edits, origin, state, now)?;
        self.writes += 1;
        state.screen.remove_scratch(scratch.scratch_id());
        Ok(())
    }
}

fn as_one_value(bytes: &[u8], target: Node, screen: &Screen, preview: &dyn Preview) -> Result<Vec<Edit>> {
    if bytes.is_empty() {
        return Ok(Collector::emptied(target, screen));
    }
    // Only `lifetime` has a use for a holder.
    let mut collector = Collector::new(target, Opening::default(), Holder(0), screen);
    let mut edits = collector.push(bytes, 0, screen, preview)?;
    let settled = collector.settle(Moment::Release, screen);
    edits.extend(settled.edits);
    settled.unfinished.map_or(Ok(edits), |refusal| Err(refusal.into()))
}
