//! A picture's file, fitted into a box. It is decoded again only when it has changed, and in a process of its own, so
//! that no picture can end this one.

use std::fmt;
use std::fs::{self, File, Metadata};
use std::io::Read as _;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use minijinja::Value;
use minijinja::value::{Object, ObjectRepr};
use parking_lot::Mutex;

use super::source::{PictureBox, Read, SourceError};
use crate::decoder::Decoder;
use crate::pixels::decode::{MAX_ENCODED, PictureError};
use crate::pixels::frame::{Frame, PixelGlass, Resolution};

/// Tells one state of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Version {
    inode: u64,
    length: u64,
    modified: Option<SystemTime>,
}

impl Version {
    fn of(metadata: &Metadata) -> Self {
        Self { inode: metadata.ino(), length: metadata.len(), modified: metadata.modified().ok() }
    }
}

pub struct PictureValue {
    pub frame: Arc<Frame>,
    version: Version,
}

/// The engine compares plain objects by this text.
impl fmt::Debug for PictureValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.version.fmt(f)
    }
}

impl Object for PictureValue {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }
}

pub(super) fn reader(path: PathBuf, fitted_to: PictureBox) -> Read {
    let mut last: Option<(Version, Result<Value, PictureError>)> = None;
    Box::new(move || {
        let version = Version::of(&fs::metadata(&path)?);
        let outcome = match last.take() {
            Some((known, outcome)) if known == version => outcome,
            _ => decode(&read(&path)?, fitted_to).map(|frame| Value::from_object(PictureValue { frame, version })),
        };
        last = Some((version, outcome.clone()));
        Ok(outcome?)
    })
}

fn read(path: &Path) -> Result<Vec<u8>, SourceError> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_ENCODED as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn decode(bytes: &[u8], PictureBox { width, height, has_colour }: PictureBox) -> Result<Arc<Frame>, PictureError> {
    /// A small board has the memory for one photograph at a time.
    static TURN: Mutex<()> = Mutex::new(());
    if bytes.len() > MAX_ENCODED {
        return Err(PictureError::TooLarge);
    }
    let _turn = TURN.lock();
    Decoder::default().decode(bytes, PixelGlass { resolution: Resolution { width, height }, has_colour }).map(Arc::new)
}
