//! The files that put lcdfs into a system. The Debian package and `lcdfs install` are both made from this list.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::system::{has_systemd, run, systemctl};
use super::{Client, Name, Result, ServiceError};
use crate::base::disk::replace;

/// Where `lcdfs install` goes. udev and systemd read their folders below it too.
pub const LOCAL: &str = "/usr/local";
const PACKAGED: &str = "/usr";
const UNIT: &str = "lib/systemd/system/lcdfs@.service";

/// Each path below the prefix, and its text as it is in the package.
const SYSTEM_FILES: &[(&str, &str)] = &[
    (UNIT, include_str!("../../../udev/lcdfs@.service")),
    ("lib/systemd/system/lcdfs-show@.service", include_str!("../../../udev/lcdfs-show@.service")),
    ("lib/systemd/system/lcdfs-lcdproc@.service", include_str!("../../../udev/lcdfs-lcdproc@.service")),
    ("lib/udev/rules.d/99-lcdfs.rules", include_str!("../../../udev/99-lcdfs.rules")),
    // Without this module an I²C bus has no device node, so udev would start nothing.
    ("lib/modules-load.d/lcdfs.conf", "i2c-dev\n"),
    ("lib/sysusers.d/lcdfs.conf", "g lcd -\nu lcdfs - \"Displays as files\"\n"),
    ("share/doc/lcdfs/examples/lcd.toml", include_str!("../../../udev/example.toml")),
    ("share/doc/lcdfs/font-credits", crate::pixels::font::NOTICE),
];

#[derive(Clone)]
pub struct InstalledFile {
    /// Below the prefix.
    pub path: PathBuf,
    pub content: Vec<u8>,
}

pub struct Installation {
    /// `/`, or a folder to build a package in.
    pub root: PathBuf,
    pub prefix: PathBuf,
    /// Manual pages and shell completions.
    pub help: Vec<InstalledFile>,
}

impl Installation {
    /// Where `path` is written: below the root, and below the prefix unless it is absolute.
    fn destination(&self, path: &Path) -> PathBuf {
        let path = self.prefix.join(path);
        self.root.join(path.strip_prefix("/").unwrap_or(&path))
    }

    fn binary(&self) -> PathBuf {
        self.prefix.join("bin/lcdfs")
    }

    /// mount(8) looks for its helpers in /sbin alone.
    fn mount_helper(&self) -> PathBuf {
        let is_packaged = self.prefix == Path::new(PACKAGED);
        let path = if is_packaged { "sbin/mount.lcdfs" } else { "/sbin/mount.lcdfs" };
        self.destination(Path::new(path))
    }

    fn files(&self) -> impl Iterator<Item = InstalledFile> {
        let binary = self.binary().display().to_string();
        let system_files = SYSTEM_FILES.iter().map(move |(path, text)| InstalledFile {
            path: path.into(),
            content: text.replace("/usr/bin/lcdfs", &binary).into_bytes(),
        });
        system_files.chain(self.help.iter().cloned())
    }

    /// Whether it goes into the running system.
    fn is_live(&self) -> bool {
        self.root == Path::new("/")
    }

    /// The binary is copied: root must not run one that a user can replace, as in `~/.cargo/bin`.
    pub fn install(&self) -> Result<()> {
        self.refuse_beside_package()?;
        let running = Path::new("/proc/self/exe");
        let program = fs::read(running).map_err(ServiceError::at(running))?;
        self.write(&self.binary(), &program, 0o755)?;
        for file in self.files() {
            self.write(&file.path, &file.content, 0o644)?;
        }
        let helper = self.mount_helper();
        replace_link(&helper, &self.binary()).map_err(ServiceError::at(&helper))?;
        if self.is_live() { activate() } else { Ok(()) }
    }

    fn write(&self, path: &Path, content: &[u8], mode: u32) -> Result<()> {
        let destination = self.destination(path);
        replace(&destination, content, mode).map_err(ServiceError::at(&destination))
    }

    /// Configuration and saved state stay.
    pub fn uninstall(&self) -> Result<()> {
        self.refuse_beside_package()?;
        if self.is_live() {
            Name::stop_all()?;
        }
        let files = self.files().map(|file| self.destination(&file.path));
        for path in files.chain([self.mount_helper(), self.destination(&self.binary())]) {
            if path.symlink_metadata().is_ok() {
                fs::remove_file(&path).map_err(ServiceError::at(&path))?;
            }
        }
        if self.is_live() && has_systemd() { systemctl(&["daemon-reload"]) } else { Ok(()) }
    }

    fn refuse_beside_package(&self) -> Result<()> {
        if self.is_live() && is_installed(PACKAGED) { Err(ServiceError::Packaged) } else { Ok(()) }
    }
}

fn replace_link(link: &Path, target: &Path) -> io::Result<()> {
    _ = fs::remove_file(link);
    fs::create_dir_all(link.with_file_name(""))?;
    std::os::unix::fs::symlink(target, link)
}

fn is_installed(prefix: &str) -> bool {
    Path::new(prefix).join(UNIT).exists()
}

pub(super) fn require_installed() -> Result<()> {
    if is_installed(PACKAGED) || is_installed(LOCAL) { Ok(()) } else { Err(ServiceError::NotInstalled) }
}

/// Does now what the next boot would do with the files, and restarts the displays and clients that are running.
pub fn activate() -> Result<()> {
    if !has_systemd() {
        return Ok(());
    }
    run("systemd-sysusers", &["lcdfs.conf"])?;
    systemctl(&["daemon-reload"])?;
    // A container has neither modules nor udev, and a broken configuration must not stop an upgrade.
    let events = ["trigger", "--subsystem-match=i2c-dev", "--subsystem-match=spidev", "--subsystem-match=gpio"];
    let clients = Client::ALL.map(|client| client.unit("*"));
    let mut restart = vec!["try-restart", "lcdfs@*.service"];
    restart.extend(clients.iter().map(String::as_str));
    for (program, arguments) in [
        ("systemctl", &restart[..]),
        ("udevadm", &["control", "--reload"]),
        ("modprobe", &["i2c-dev"]),
        ("udevadm", &events),
    ] {
        if let Err(error) = run(program, arguments) {
            log::warn!("{error}");
        }
    }
    Ok(())
}
