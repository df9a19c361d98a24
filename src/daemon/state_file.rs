//! The `--state` file. Whatever is in it that has not been restored whole is set aside before it is replaced.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use super::downtime::Downtime;
use crate::base::disk::{self, beside};
use crate::screen::quota::PICTURES;
use crate::screen::{RestoreError, Restored, Screen};

/// Twice what all users' quotas allow together, since TOML escapes some characters.
const MAX_SIZE: u64 = 16 << 20;
/// A dot takes two bytes in memory, and at worst four as a PNG in Base64.
const MAX_SIZE_WITH_PICTURES: u64 = MAX_SIZE + 2 * PICTURES.ceiling() as u64;
/// The kernel's own limit on a chain of links.
const MAX_LINKS: usize = 40;

#[derive(Debug, thiserror::Error)]
enum Unusable {
    #[error(transparent)]
    Unreadable(io::Error),
    #[error(transparent)]
    Malformed(RestoreError),
}

pub(super) struct StateFile {
    /// It may be a link, whose target is looked for each time: that disk may come later.
    path: PathBuf,
    /// Set while the file may hold something that was not restored. It is then renamed with this ending before a save.
    keep_as: Option<&'static str>,
    /// Known once a file that says when it was saved has been restored.
    downtime: Option<Downtime>,
}

impl StateFile {
    pub fn new(path: PathBuf) -> Self {
        Self { path, keep_as: Some("whole"), downtime: None }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn downtime(&self) -> Option<Downtime> {
        self.downtime
    }

    /// Restores it into `screen`. If it cannot be restored whole, returns why, and where it is kept.
    pub fn restore(&mut self, screen: &mut Screen) -> Option<String> {
        let now = Instant::now();
        let mut text = String::new();
        let max_size = if screen.features().pixels.is_some() { MAX_SIZE_WITH_PICTURES } else { MAX_SIZE };
        let restored = match File::open(&self.path).and_then(|file| file.take(max_size).read_to_string(&mut text)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
            Err(error) => Err(Unusable::Unreadable(error)),
            Ok(_) => screen.restored(&text, now).map_err(Unusable::Malformed),
        };
        let (problem, kept) = match restored {
            Ok(Restored { screen: restored, left_out, saved_at }) => {
                *screen = restored;
                self.downtime = saved_at.map(|saved_at| Downtime::new(saved_at, now));
                if let Some(downtime) = &mut self.downtime {
                    downtime.count(screen, Instant::now(), SystemTime::now());
                }
                if left_out.is_empty() {
                    self.keep_as = None;
                    return None;
                }
                (format!("has what this display lacks ({})", left_out.join(", ")), self.save_what_fits(&text, screen))
            }
            Err(why) => {
                self.keep_as = Some("damaged");
                (format!("cannot be used ({why})"), self.set_aside("damaged"))
            }
        };
        let path = self.path.display();
        let message = match kept {
            Ok(aside) => format!("the state in {path} {problem}; it is kept as {}", aside.display()),
            Err(error) => {
                format!("the state in {path} {problem}, and stays as it is until it can be set aside: {error}")
            }
        };
        log::warn!("{message}");
        Some(message)
    }

    pub fn save(&mut self, text: &str) -> io::Result<()> {
        if let Some(ending) = self.keep_as.filter(|_| self.target().exists()) {
            let aside = self.set_aside(ending)?;
            log::warn!("what was in {} is kept as {}", self.path.display(), aside.display());
        }
        self.keep_as = None;
        replace(&self.target(), text)
    }

    /// Keeps a copy of `whole`, and saves what `screen` has of it. Returns where the copy is.
    fn save_what_fits(&mut self, whole: &str, screen: &Screen) -> io::Result<PathBuf> {
        let aside = self.unused_name("whole");
        replace(&aside, whole)?;
        self.keep_as = None;
        // If this fails, the next save reports it.
        _ = screen.save_with_times(Instant::now(), SystemTime::now()).map(|text| self.save(&text));
        Ok(aside)
    }

    fn set_aside(&mut self, ending: &str) -> io::Result<PathBuf> {
        let aside = self.unused_name(ending);
        fs::rename(self.target(), &aside)?;
        self.keep_as = None;
        Ok(aside)
    }

    fn unused_name(&self, ending: &str) -> PathBuf {
        let target = self.target();
        let plain = beside(&target, ending);
        let numbered = (1..1000).map(|number| beside(&target, &format!("{ending}{number}")));
        std::iter::once(plain.clone()).chain(numbered).find(|name| name.symlink_metadata().is_err()).unwrap_or(plain)
    }

    /// Where the links lead, whether there is a file yet or not.
    fn target(&self) -> PathBuf {
        let follow = |link: &PathBuf| Some(link.with_file_name("").join(fs::read_link(link).ok()?));
        std::iter::successors(Some(self.path.clone()), follow).take(MAX_LINKS).last().unwrap_or_default()
    }
}

/// Mode 0600, since the state holds private pages.
fn replace(file: &Path, text: &str) -> io::Result<()> {
    disk::replace(file, text.as_bytes(), 0o600)
}
