//! Finds and grabs input devices. They are chosen by what sysfs says, so that no other is ever opened.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use evdevil::{Evdev, EventReader};

use super::nodes::{entries, file_name};
use super::{FolderWatch, Machine};
use crate::hardware::bus::{BusError, Mismatch, Result};

const NODES: &str = "/dev/input";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputName {
    /// A device node, or a symbolic link to one.
    Path(PathBuf),
    /// Every device of this name, in any letter case. A `*` at its end stands for any rest.
    Name(String),
}

impl fmt::Display for InputName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputNode {
    pub path: PathBuf,
    /// What the device calls itself.
    pub name: String,
}

impl Machine {
    /// The devices that `wanted` names now. There is at least one.
    pub fn input_nodes(&self, wanted: &InputName) -> Result<Vec<InputNode>> {
        let nodes = entries(&self.classes().join("input")).filter_map(|folder| describe(&folder));
        let mut found: Vec<InputNode> = match wanted {
            InputName::Name(pattern) => nodes.filter(|node| fits(pattern, &node.name)).collect(),
            InputName::Path(path) => {
                let target = self.follow_to_input(path)?;
                nodes.filter(|node| Some(&node.path) == target.as_ref()).collect()
            }
        };
        if found.is_empty() {
            return Err(BusError::NoInputDevice { name: wanted.to_string() });
        }
        found.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(found)
    }

    /// Makes `watch` tell of input devices that come and go. It fails while there is none at all.
    pub fn watch_input_nodes(&self, watch: &FolderWatch) -> Result<()> {
        watch.add(&self.rooted(Path::new(NODES))).map_err(|error| BusError::io(Path::new(NODES), error))
    }

    /// The node at the end of any links from `path`, if there is one.
    fn follow_to_input(&self, path: &Path) -> Result<Option<PathBuf>> {
        let target = match self.rooted(path).canonicalize() {
            Ok(target) => target,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(BusError::io(path, error)),
        };
        let name = file_name(&target).filter(|name| name.starts_with("event"));
        let node = name.map(|name| Path::new(NODES).join(name)).filter(|node| self.rooted(node) == target);
        if node.is_none() {
            return Err(Mismatch::NotAnInputDevice { path: path.into() }.into());
        }
        Ok(node)
    }
}

impl InputNode {
    /// Opens the device so that no other program gets its events. Reading it never waits.
    pub fn grab(&self) -> Result<EventReader> {
        let explain = |error| BusError::io(&self.path, error);
        let device = Evdev::open(&self.path).map_err(explain)?;
        // Another device may have taken the number since sysfs was read.
        if device.name().map_err(explain)?.trim() != self.name {
            return Err(BusError::NoInputDevice { name: self.name.clone() });
        }
        device.grab().map_err(|error| match error.kind() {
            ErrorKind::ResourceBusy => BusError::InUse {
                what: self.path.display().to_string(),
                holder: "another program, or by another --keys; stop that, or name the device only once".into(),
            },
            _ => explain(error),
        })?;
        device.set_nonblocking(true).map_err(explain)?;
        let mut reader = device.into_reader().map_err(explain)?;
        // It begins by making up events for the keys that are down already.
        reader.update().map_err(explain)?;
        Ok(reader)
    }
}

/// The node of a folder in `/sys/class/input`, which has other kinds of folder too.
fn describe(folder: &Path) -> Option<InputNode> {
    let node = file_name(folder).filter(|name| name.starts_with("event"))?;
    let name = fs::read_to_string(folder.join("device/name")).ok()?;
    Some(InputNode { path: Path::new(NODES).join(node), name: name.trim().into() })
}

fn fits(pattern: &str, name: &str) -> bool {
    let pattern = pattern.to_lowercase();
    let name = name.to_lowercase();
    match pattern.strip_suffix('*') {
        Some(start) => name.starts_with(start),
        None => name == pattern,
    }
}
