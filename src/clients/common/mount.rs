//! Finding the mount, and the files of its top level.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fmt, fs, io, thread};

use nix::sys::statfs::{FUSE_SUPER_MAGIC, statfs};

use super::error::ClientError;
use super::page::Page;
use super::streams::{Keys, Showing};
use super::value::write_value;
use crate::DEFAULT_MOUNTPOINT;
use crate::base::grid::{FontList, Size};

#[derive(Clone, Debug, Default, clap::Args)]
pub struct MountArgs {
    /// Where the display is mounted [default: $LCDFS_MOUNT, or else /mnt/lcd]
    #[arg(long, global = true, value_name = "DIR")]
    pub mount: Option<PathBuf>,
}

impl MountArgs {
    pub fn path(&self) -> PathBuf {
        let from_environment = || env::var_os("LCDFS_MOUNT").filter(|path| !path.is_empty()).map(PathBuf::from);
        self.mount.clone().or_else(from_environment).unwrap_or_else(|| DEFAULT_MOUNTPOINT.into())
    }
}

/// One run of the daemon. When anything of it gives [`ClientError::Gone`], open it again: the size may have changed.
#[derive(Clone, Debug)]
pub struct Mount {
    path: PathBuf,
    size: Size,
    has_pixels: bool,
}

impl Mount {
    /// How long a client waits before it looks for a missing mount again.
    pub const RETRY: Duration = Duration::from_millis(250);

    pub fn open(path: &Path) -> Result<Self, ClientError> {
        let has_pixels = path.join("font").exists();
        let size =
            read_size(path, has_pixels).map_err(|source| ClientError::NoMount { path: path.to_owned(), source })?;
        Ok(Self { path: path.to_owned(), size, has_pixels })
    }

    /// Blocks until there is a mount at `path`, and logs once what it is waiting for.
    pub fn wait_for(path: &Path) -> Self {
        let mut is_first_try = true;
        loop {
            match Self::open(path) {
                Ok(mount) => return mount,
                Err(error) if is_first_try => log::warn!("{error}. Waiting for it"),
                Err(_) => {}
            }
            is_first_try = false;
            thread::sleep(Self::RETRY);
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Of a new page.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Whether it is a pixel display, which has fonts, styles and pictures.
    pub fn has_pixels(&self) -> bool {
        self.has_pixels
    }

    /// The columns for text that is written to `file`: those of its row, or else of its page's widest. A file that is
    /// elsewhere gets those of the top level.
    pub fn columns_for(&self, file: &Path) -> usize {
        let is_ours = self.has_pixels && self.path.canonicalize().is_ok_and(|mount| file.starts_with(mount));
        let page = file.parent().filter(|_| is_ours).unwrap_or(&self.path);
        let read = |name: &str| fs::read_to_string(page.join(name)).ok();
        let widest = read("size").and_then(|size| parse_size(&size)).unwrap_or(self.size).cols;
        let of_row = || {
            let row = file.file_name().filter(|_| is_ours)?.to_str()?.strip_prefix("line")?.parse().ok()?;
            let font = read("font")?.parse::<FontList>().ok()?.of_row(row);
            let dots: usize = self.get("resolution").ok()?.split_once('x')?.0.parse().ok()?;
            Some(widest.min(dots / font.width()))
        };
        of_row().unwrap_or(widest)
    }

    /// Makes a blank page that ends with this process. `label` may be any text: it only helps a person who lists
    /// `pages/` to tell whose page it is.
    pub fn new_page(&self, label: &str) -> Result<Page, ClientError> {
        let mut page = Page::create(&self.path, self.size, label)?;
        if self.has_pixels {
            page.read_grid()?;
        }
        Ok(page)
    }

    /// The presses that no showing page reads.
    pub fn keys(&self) -> Result<Keys, ClientError> {
        Keys::open(&self.path)
    }

    pub fn showing(&self) -> Result<Showing, ClientError> {
        Showing::open(&self.path)
    }

    /// The value of a file of the top level, without its line end.
    pub fn get(&self, name: &str) -> Result<String, ClientError> {
        let path = self.path.join(name);
        let value = fs::read_to_string(&path).map_err(|error| ClientError::on(&path, error))?;
        Ok(value.trim_end().to_owned())
    }

    /// Writes a file of the top level, such as `backlight` or `showing`.
    pub fn set(&self, name: &str, value: impl fmt::Display) -> Result<(), ClientError> {
        write_value(&self.path.join(name), value)
    }
}

fn read_size(mount: &Path, has_pixels: bool) -> io::Result<Size> {
    // The files of a copy of a mount are always ready, so a client that polls them would spin.
    if statfs(mount)?.filesystem_type() != FUSE_SUPER_MAGIC {
        return Err(io::Error::other("it is an ordinary folder"));
    }
    // On a pixel display, `size` follows the fonts of the top level.
    let text = fs::read_to_string(mount.join(if has_pixels { "status" } else { "size" }))?;
    let in_status = text.lines().find_map(|line| line.strip_prefix("size: "));
    parse_size(in_status.unwrap_or(&text)).ok_or_else(|| io::Error::other("its size file is not that of a display"))
}

fn parse_size(text: &str) -> Option<Size> {
    let (cols, rows) = text.trim().split_once('x')?;
    let count = |digits: &str| digits.parse::<u8>().ok().filter(|&count| count > 0).map(usize::from);
    Some(Size { cols: count(cols)?, rows: count(rows)? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_has_at_least_one_cell() {
        assert_eq!(parse_size("20x4\n"), Some(Size { cols: 20, rows: 4 }));
        assert_eq!(["0x2", "16x", "4096", ""].map(parse_size), [None; 4]);
    }

    #[test]
    fn a_copy_of_a_mount_is_no_mount() {
        let copy = tempfile::tempdir().unwrap();
        fs::write(copy.path().join("size"), "16x2\n").unwrap();
        assert!(Mount::open(copy.path()).unwrap_err().to_string().contains("it is an ordinary folder"));
    }
}
