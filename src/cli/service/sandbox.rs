//! Takes from a display's service all that serving does not need, once it has mounted.
//!
//! The unit cannot do this: under `ProtectSystem=` and its like, the mount would be made where nobody else sees it.
//! Landlock is no substitute, since not every board's kernel has it, and it would leave the process root.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use nix::mount::{MntFlags, MsFlags, mount, umount2};
use nix::sched::{CloneFlags, unshare};
use nix::unistd::{chdir, pivot_root, setgroups, setresgid, setresuid};
use rustix::thread::{CapabilitySet, remove_capability_from_bounding_set};

use super::account::Account;
use super::{Result, ServiceError};

/// Where the new root is put together. Outside the service's namespace it is an empty folder.
const NEW_ROOT: &str = "/run/lcdfs";

// The service sees only the following, and the folder of its state. What is mounted below them is left out.

/// With the first four, it can still run its own binary as a child. A read-only mount does not stop writes to a device.
const READ_ONLY: [&str; 7] = ["/usr", "/lib", "/lib64", "/etc", "/proc", "/dev", "/run/systemd/notify"];
/// Here, as in `/dev`, the service's user may write only what the module `devices` has granted.
const WRITABLE: [&str; 1] = ["/sys"];

/// Call it before any thread starts: a namespace and a bounding set are a thread's own, and new threads inherit them.
pub(super) fn enter(account: Account, state_folder: Option<&Path>) -> Result<()> {
    // With CLONE_THREAD, this fails if there is another thread (unshare(2)).
    unshare(CloneFlags::CLONE_NEWNS | CloneFlags::CLONE_THREAD).map_err(failed("make a mount namespace"))?;
    change_root(state_folder).map_err(failed("hide the machine's files"))?;
    become_user(account).map_err(failed("give up root"))
}

fn change_root(state_folder: Option<&Path>) -> io::Result<()> {
    // No mount of ours may appear outside, and none that is made later outside may appear here.
    change_mount(Path::new("/"), MsFlags::MS_REC | MsFlags::MS_PRIVATE)?;
    fs::create_dir_all(NEW_ROOT)?;
    mount(Some("tmpfs"), NEW_ROOT, Some("tmpfs"), MsFlags::empty(), Some("mode=0755"))?;
    let visible = READ_ONLY.into_iter().chain(WRITABLE).map(Path::new).chain(state_folder);
    for path in visible.filter(|path| path.exists()) {
        bind(path, &below_new_root(path))?;
    }
    for path in READ_ONLY.into_iter().chain(["/"]).map(Path::new).filter(|path| path.exists()) {
        change_mount(&below_new_root(path), MsFlags::MS_REMOUNT | MsFlags::MS_BIND | MsFlags::MS_RDONLY)?;
    }
    // The way that pivot_root(2) gives for dropping the old root. A copy of the display's own mount goes with it, which
    // would otherwise keep the service alive after "umount".
    chdir(NEW_ROOT)?;
    pivot_root(".", ".")?;
    umount2(".", MntFlags::MNT_DETACH)?;
    Ok(chdir("/")?)
}

fn below_new_root(path: &Path) -> PathBuf {
    Path::new(NEW_ROOT).join(path.strip_prefix("/").unwrap_or(path))
}

fn bind(source: &Path, target: &Path) -> io::Result<()> {
    if source.is_dir() {
        fs::create_dir_all(target)?;
    } else {
        fs::create_dir_all(target.with_file_name(""))?;
        File::create(target)?;
    }
    Ok(mount(Some(source), target, None::<&str>, MsFlags::MS_BIND, None::<&str>)?)
}

fn change_mount(path: &Path, flags: MsFlags) -> nix::Result<()> {
    mount(None::<&str>, path, None::<&str>, flags, None::<&str>)
}

fn become_user(Account { uid, gid }: Account) -> io::Result<()> {
    for bit in 0..u64::BITS {
        match remove_capability_from_bounding_set(CapabilitySet::from_bits_retain(1 << bit)) {
            // That was past the last one that this kernel has.
            Err(rustix::io::Errno::INVAL) => break,
            outcome => outcome?,
        }
    }
    setgroups(&[])?;
    setresgid(gid, gid, gid)?;
    // Leaving user 0 empties the permitted, effective and ambient sets (capabilities(7)).
    Ok(setresuid(uid, uid, uid)?)
}

fn failed<E: Into<io::Error>>(step: &'static str) -> impl FnOnce(E) -> ServiceError {
    move |error| ServiceError::Sandbox { step, source: error.into() }
}
