//! `keys`, which reads like a pipe.

use std::time::Instant;

use super::handle::Handle;
use super::{Error, Fs, HandleId, Result};
use crate::screen::{KeyReader, PageId, Screen};

/// An open file that gets presses.
pub(super) struct KeyStream {
    pub reader: KeyReader,
    /// Of a line that was read in part.
    rest: Vec<u8>,
}

impl KeyStream {
    pub fn new(reader: KeyReader) -> Self {
        Self { reader, rest: Vec::new() }
    }
}

impl Fs {
    /// `None` while it has to wait for a press, and no bytes at its end.
    ///
    /// It gives a line at a time. Shells and `head` take a regular file for one that they can seek back in, and would
    /// lose what they had read beyond their line.
    pub fn read_keys(&mut self, id: HandleId, size: usize, now: Instant) -> Option<Vec<u8>> {
        self.edit(now, |fs, state| {
            if fs.awaits_press(id, &state.screen) {
                return None;
            }
            let Some(stream) = fs.handles.get_mut(&id).and_then(|handle| handle.keys.as_mut()) else {
                return Some(Vec::new());
            };
            if stream.rest.is_empty()
                && let Some(key) = state.screen.take_press(&mut stream.reader)
            {
                stream.rest = format!("{key}\n").into_bytes();
            }
            Some(stream.rest.drain(..size.min(stream.rest.len())).collect())
        })
    }

    pub fn has_key_readers(&self) -> bool {
        self.handles.values().any(|handle| handle.keys.is_some())
    }

    pub(super) fn awaits_press(&self, id: HandleId, screen: &Screen) -> bool {
        let stream = self.handles.get(&id).and_then(|handle| handle.keys.as_ref());
        !self.ended && stream.is_some_and(|stream| stream.rest.is_empty() && screen.awaits_press(&stream.reader))
    }

    pub(super) fn check_may_press(&self, handle: &Handle) -> Result<()> {
        if handle.node.page() != PageId::TOP {
            return Err(Error::NotPermitted("a page's keys can only be read; press one through keys at the top level"));
        }
        if !self.access.is_owner_or_root(handle.user) {
            return Err(Error::NotPermitted("only root and the owner of the mount may press a key"));
        }
        Ok(())
    }
}
