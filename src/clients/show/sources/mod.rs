//! What templates read, each with its last value. Nothing is read until a template asks for it.

mod background;
mod command;
mod entry;
mod files;
mod follow;
mod link_kind;
mod machine;
mod network;
mod picture;
mod process;
mod record;
mod sensors;
mod source;
mod sysfs;

use std::collections::HashMap;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;
use minijinja::Value;
use nix::sys::eventfd::{EfdFlags, EventFd};
use parking_lot::Mutex;

use self::entry::Entry;
pub use self::entry::Freshness;
pub use self::files::{read_bytes, with_plain_line_ends};
use self::machine::LocalZone;
pub use self::picture::PictureValue;
pub use self::source::{PictureBox, RunOptions, ShellCommand, Source, SourceError, quote};

/// The longest time that a template may ask for.
pub const LONGEST_TIME: Duration = Duration::from_secs(86_400);
/// Those that can hang have a thread each.
const MOST_SOURCES: usize = 128;
/// How long a source that no template reads any more is kept, in case its branch is taken again.
const KEEP_UNUSED: Duration = Duration::from_secs(30);

pub struct Sources {
    entries: Mutex<HashMap<Source, Entry>>,
    zone: Mutex<LocalZone>,
    /// Readable once a background reading has finished.
    answered: Arc<EventFd>,
}

impl Sources {
    pub fn new() -> io::Result<Self> {
        let answered = EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?;
        Ok(Self { entries: Mutex::default(), zone: Mutex::default(), answered: Arc::new(answered) })
    }

    /// `None` while it fails, and until its first answer.
    pub fn read(&self, source: &Source, freshness: Freshness) -> Option<Value> {
        let mut entries = self.entries.lock();
        if !entries.contains_key(source) {
            make_room(&mut entries, freshness.now)?;
            entries.insert(source.clone(), Entry::new(freshness.now));
        }
        let entry = entries.get_mut(source)?;
        entry.used = freshness.now;
        entry.refresh(source, freshness, &self.answered);
        entry.value.clone()
    }

    /// Tells that the call which was the command `old` is now `new`, which differs in its arguments. A `run` keeps its
    /// thread, and its value until the next. A `follow` is ended. Nothing happens if another call has used `old` at `now`.
    pub fn change_arguments(&self, old: &Source, new: &Source, now: Instant) {
        let mut entries = self.entries.lock();
        if entries.contains_key(new) || entries.get(old).is_some_and(|entry| entry.used >= now) {
            return;
        }
        if let (Some(mut entry), Source::Run(_, old_options), Source::Run(_, new_options)) =
            (entries.remove(old), old, new)
            && old_options == new_options
        {
            entry.has_new_arguments = true;
            entries.insert(new.clone(), entry);
        }
    }

    /// Takes in the answers and time-outs of background readings. Returns whether any calls for a rendering.
    pub fn take_answers(&self) -> bool {
        _ = self.answered.read();
        let mut has_changed = false;
        for (source, entry) in self.entries.lock().iter_mut() {
            has_changed |= entry.take_answer(source);
        }
        has_changed
    }

    /// Ends the threads and the commands of the sources that have long been out of use.
    pub fn forget_unused(&self, now: Instant, is_in_use: impl Fn(&Source) -> bool) {
        self.entries.lock().retain(|source, entry| {
            // To forget a command early would run it more often than it asks for.
            let every = if let Source::Run(_, options) = source { options.every } else { Duration::ZERO };
            now < entry.used + KEEP_UNUSED.max(every) || entry.is_busy() || is_in_use(source)
        });
    }

    pub fn time_zone(&self) -> TimeZone {
        self.zone.lock().get()
    }
}

impl AsFd for Sources {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.answered.as_fd()
    }
}

/// Forgets the source that was used longest ago, if there are too many. `None` if all are in use or hang.
fn make_room(entries: &mut HashMap<Source, Entry>, now: Instant) -> Option<()> {
    static WARNING: std::sync::Once = std::sync::Once::new();
    if entries.len() < MOST_SOURCES {
        return Some(());
    }
    let idle = entries.iter().filter(|(_, entry)| entry.used < now && !entry.is_busy());
    let Some((oldest, _)) = idle.min_by_key(|(_, entry)| entry.used) else {
        WARNING.call_once(|| {
            log::warn!("the templates read over {MOST_SOURCES} files, commands and sensors; the rest have no value");
        });
        return None;
    };
    entries.remove(&oldest.clone()).map(drop)
}
