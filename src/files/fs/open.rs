//! `open` and `close`.

use std::time::Instant;

use super::Fs;
use crate::files::error::{Error, Result};
use crate::files::handle::HandleId;
use crate::files::key_stream::KeyStream;
use crate::files::node::{Kind, Node};
use crate::files::opening::Opening;
use crate::files::writing::Writing;
use crate::screen::quota::User;

impl Fs {
    pub fn open(&mut self, node: Node, opening: Opening, user: User, now: Instant) -> Result<HandleId> {
        self.edit(now, |fs, state| {
            fs.tree(&state.screen).name(node).ok_or(Error::NotFound)?;
            fs.check_may_open(node, opening, user).map_err(|error| fs.refuse(state, node, error))?;
            let is_scratch = node.kind() == Kind::Scratch;
            if is_scratch && opening.truncate {
                fs.resize_scratch(node, 0, &state.screen)?;
            }
            fs.order.note_request();
            let writing = Writing::new(opening.truncate && !is_scratch, fs.order.next());
            let gets_presses = node.is_stream() && opening.read && !opening.no_follow;
            let keys = gets_presses.then(|| KeyStream::new(state.keys.add_reader(node.page())));
            Ok(fs.handles.add(node, user, opening, writing, keys))
        })
    }

    fn check_may_open(&self, node: Node, opening: Opening, user: User) -> Result<()> {
        if (opening.write || opening.truncate) && !node.is_writable() {
            return Err(Error::ReadOnly);
        }
        if opening.truncate {
            self.check_running()?;
        }
        self.handles.check_room(user)
    }

    /// One copy of the descriptor was closed, perhaps by a child process that never wrote to it.
    pub fn close(&mut self, id: HandleId) {
        self.handles.note_closed(id);
    }

    /// The last copy was closed. The kernel does not tell the writer how this went.
    pub fn release(&mut self, id: HandleId, now: Instant) {
        self.order.note_release();
        self.edit(now, |fs, state| {
            // A failure has been noted in `status`, which is all that can be done.
            _ = fs.with_handle(id, state, |fs, handle, state| fs.finish(handle, state, now));
            let Ok(handle) = fs.handles.remove(id) else { return };
            if let Some(stream) = &handle.keys {
                state.keys.remove_reader(&stream.reader);
            }
            if state.screen.page(handle.node.page()).is_some_and(|page| page.is_held_by(id.into())) {
                state.screen.remove_page(handle.node.page(), now);
                fs.forget_removed(&state.screen);
            }
        });
    }
}
