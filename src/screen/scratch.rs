//! The plain files that programs write and then rename. They count as their makers' text, and are never saved.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{PageId, Refusal, Screen};
use crate::screen::quota::User;

/// The longest line or other value, and so the largest scratch file, in bytes.
pub const MAX_VALUE: usize = 64 * 1024;
/// What an empty one counts as, which bounds their number.
const OVERHEAD: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ScratchId(pub u64);

#[derive(Clone, Debug)]
pub struct ScratchFile {
    /// The inode number of its folder, and the page that it goes with.
    pub folder: u64,
    pub page: PageId,
    pub name: String,
    pub maker: User,
    pub mode: u16,
    pub bytes: Arc<Vec<u8>>,
}

impl ScratchFile {
    pub(super) fn cost(&self) -> usize {
        OVERHEAD + self.bytes.len()
    }
}

impl Screen {
    pub fn scratch_files(&self) -> &BTreeMap<ScratchId, ScratchFile> {
        &self.scratch_files
    }

    pub fn add_scratch(&mut self, file: ScratchFile) -> Result<ScratchId, Refusal> {
        self.check_room_for_bytes(file.cost(), file.maker)?;
        let id = ScratchId(self.new_id());
        Arc::make_mut(&mut self.scratch_files).insert(id, file);
        Ok(id)
    }

    /// With no `offset`, at its end.
    pub fn write_scratch(&mut self, id: ScratchId, offset: Option<u64>, bytes: &[u8]) -> Result<(), Refusal> {
        let length = self.scratch_files.get(&id).ok_or(Refusal::Gone)?.bytes.len() as u64;
        let start = offset.unwrap_or(length);
        let content = self.resize_scratch(id, length.max(start.saturating_add(bytes.len() as u64)))?;
        content[start as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    pub fn resize_scratch(&mut self, id: ScratchId, length: u64) -> Result<&mut [u8], Refusal> {
        let length = usize::try_from(length).ok().filter(|&length| length <= MAX_VALUE).ok_or(Refusal::TooLong)?;
        let file = self.scratch_files.get(&id).ok_or(Refusal::Gone)?;
        self.check_room_for_bytes(length.saturating_sub(file.bytes.len()), file.maker)?;
        let content = Arc::make_mut(&mut self.scratch_mut(id)?.bytes);
        content.resize(length, 0);
        content.shrink_to(2 * length);
        Ok(content)
    }

    pub fn rename_scratch(&mut self, id: ScratchId, name: &str) -> Result<(), Refusal> {
        self.scratch_mut(id)?.name = name.into();
        Ok(())
    }

    pub fn remove_scratch(&mut self, id: ScratchId) {
        Arc::make_mut(&mut self.scratch_files).remove(&id);
    }

    pub(super) fn remove_scratch_files_of(&mut self, page: PageId) {
        Arc::make_mut(&mut self.scratch_files).retain(|_, file| file.page != page);
    }

    fn scratch_mut(&mut self, id: ScratchId) -> Result<&mut ScratchFile, Refusal> {
        Arc::make_mut(&mut self.scratch_files).get_mut(&id).ok_or(Refusal::Gone)
    }
}
