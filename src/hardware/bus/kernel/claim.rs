//! Keeps two lcdfs processes off one display.
//!
//! The lock is on the device node itself, so it needs no folder that others could write, and it dies with its
//! process. Each display has a range of offsets. The lock's length is the holder's process id, so others can name it.

use std::fs::File;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};

use crate::hardware::bus::{BusError, Result};

/// `PID_MAX_LIMIT` is 2^22, which leaves room for 511 ranges in a 32-bit offset.
const LOCK_RANGE: u32 = 1 << 22;
const LOCK_RANGES: u32 = 511;

pub struct Claim {
    file: File,
    path: PathBuf,
}

impl Claim {
    /// `number` tells the display from others on this node.
    #[allow(clippy::cast_lossless, reason = "off_t has only 32 bits on some targets")]
    pub fn take(path: &Path, number: u32, what: &str) -> Result<Self> {
        // A serial port must neither wait for a carrier, nor become the terminal whose hang-up ends lcdfs.
        let mut options = File::options();
        options.read(true).write(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY);
        let file = options.open(path).map_err(|error| BusError::io(path, error))?;
        let mut lock = libc::flock {
            l_type: libc::F_WRLCK as _,
            l_whence: libc::SEEK_SET as _,
            l_start: (number % LOCK_RANGES * LOCK_RANGE) as _,
            l_len: std::process::id() as _,
            l_pid: 0,
        };
        match fcntl(&file, FcntlArg::F_OFD_SETLK(&lock)) {
            Ok(_) => Ok(Self { file, path: path.into() }),
            Err(Errno::EAGAIN | Errno::EACCES) => {
                fcntl(&file, FcntlArg::F_OFD_GETLK(&mut lock)).map_err(|error| BusError::io(path, error.into()))?;
                let holder = format!("another lcdfs, process {}; write to its files, or stop it first", lock.l_len);
                Err(BusError::InUse { what: what.into(), holder })
            }
            Err(error) => Err(BusError::io(path, error.into())),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// False once the node has been removed, even if another has taken its name.
    pub fn is_current(&self) -> bool {
        match (self.file.metadata(), self.path.metadata()) {
            (Ok(held), Ok(named)) => held.ino() == named.ino(),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_claim_is_told_who_has_the_display_and_a_neighbour_is_not() {
        let node = tempfile::NamedTempFile::new().unwrap();
        let _first = Claim::take(node.path(), 0x27, "it").unwrap();
        let error = Claim::take(node.path(), 0x27, "it").err().unwrap().to_string();
        assert!(
            error.starts_with(&format!("it is in use by another lcdfs, process {};", std::process::id())),
            "{error}"
        );
        assert!(Claim::take(node.path(), 0x26, "it").is_ok() && Claim::take(node.path(), 0x28, "it").is_ok());
    }

    #[test]
    fn a_claim_ends_when_its_node_is_replaced() {
        let node = tempfile::NamedTempFile::new().unwrap();
        let claim = Claim::take(node.path(), 0, "it").unwrap();
        assert!(claim.is_current());
        std::fs::remove_file(node.path()).unwrap();
        std::fs::write(node.path(), "").unwrap();
        assert!(!claim.is_current());
    }
}
