//! lcdfs as mount(8) calls it for a line of `/etc/fstab`, under the name `mount.lcdfs`.

use std::ffi::OsString;
use std::path::Path;

use clap::Parser;

/// Options of mount(8) and of any FUSE mount that change nothing here. The mount is always nosuid, nodev, noexec and
/// default_permissions, and allow_other when root makes it.
const GENERIC: &str = "defaults rw ro auto noauto nofail _netdev user users nouser dev nodev suid nosuid exec noexec \
                       sync async dirsync atime noatime diratime nodiratime relatime norelatime strictatime \
                       nostrictatime lazytime nolazytime iversion noiversion mand nomand silent loud symfollow \
                       nosymfollow comment context fscontext defcontext rootcontext allow_other allow_root \
                       default_permissions auto_unmount nonempty fsname subtype user_id group_id max_read max_write \
                       big_writes blksize direct_io kernel_cache auto_cache noauto_cache use_ino hard_remove intr \
                       entry_timeout attr_timeout negative_timeout";

/// Mounts a line of /etc/fstab like: lcdfs /mnt/lcd lcdfs module=pcf8574,bus=/dev/i2c-1,nofail 0 0
#[derive(Parser)]
#[command(name = "mount.lcdfs")]
pub struct MountHelper {
    /// Ignored
    source: String,
    /// The folder to mount on
    mountpoint: String,
    /// The options of "lcdfs mount" without their dashes, and uid and gid. Put a value with commas in double quotes
    #[arg(short = 'o')]
    options: Vec<String>,
    /// Ignored
    #[arg(short = 't', value_name = "TYPE")]
    filesystem_type: Option<String>,
    /// Ignored
    #[arg(short = 's')]
    sloppy: bool,
    /// Ignored
    #[arg(short = 'n')]
    no_mtab: bool,
    /// Ignored
    #[arg(short = 'v')]
    verbose: bool,
}

/// The arguments of the `lcdfs` command that these stand for.
pub fn translate(arguments: Vec<OsString>) -> Result<Vec<OsString>, clap::Error> {
    let program = arguments.first().and_then(|name| Path::new(name).file_name());
    if program != Some("mount.lcdfs".as_ref()) {
        return Ok(arguments);
    }
    let helper = MountHelper::try_parse_from(arguments)?;
    let options: Vec<String> = helper.options.iter().flat_map(|list| split(list)).collect();
    let mut command = ["lcdfs", "mount", "--daemon", &helper.mountpoint].map(String::from).to_vec();
    let access = options.iter().rfind(|option| matches!(option.as_str(), "ro" | "rw"));
    // First, so that a mode on the same line wins.
    if access.is_some_and(|access| access == "ro") {
        command.push("--mode=0440".into());
    }
    command.extend(options.iter().filter_map(|option| flag(option)));
    Ok(command.into_iter().map(Into::into).collect())
}

/// The flag of `lcdfs mount` for one option, unless it needs none.
fn flag(option: &str) -> Option<String> {
    let (key, value) = option.split_once('=').map_or((option, None), |(key, value)| (key, Some(value)));
    if key.starts_with("x-") || key.starts_with("X-") || GENERIC.split(' ').any(|generic| generic == key) {
        return None;
    }
    let octal = value.and_then(|value| u16::from_str_radix(value, 8).ok());
    Some(match (key, value, octal) {
        // Without a value, these are mount(8)'s own, and say who may mount.
        ("owner" | "group", None, _) => return None,
        // mount(8) of util-linux 2.41 does not pass "owner=" and "group=" on, so these stand for them.
        ("uid", Some(user), _) => format!("--owner={user}"),
        ("gid", Some(group), _) => format!("--group={group}"),
        ("umask", _, Some(mask)) => format!("--mode={:04o}", 0o666 & !mask),
        (_, Some(value), _) => format!("--{}={value}", key.replace('_', "-")),
        (_, None, _) => format!("--{}", key.replace('_', "-")),
    })
}

/// As for mount(8), a comma between double quotes is part of a value.
fn split(options: &str) -> Vec<String> {
    let mut quoted = false;
    let parts = options.split(|c: char| {
        quoted ^= c == '"';
        c == ',' && !quoted
    });
    parts.filter(|part| !part.is_empty()).map(|part| part.replace('"', "")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_fstab_line_becomes_a_daemon_with_its_options() {
        for (options, expected) in [
            ("rw,nofail,x-systemd.after=a,wait,,on_exit=off,pins=rs=1;e=2", "--wait --on-exit=off --pins=rs=1;e=2"),
            ("uid=1000,gid=lcd,pins=\"rs=1,e=2\",wait", "--owner=1000 --group=lcd --pins=rs=1,e=2 --wait"),
            ("allow_other,default_permissions,noatime,sync,user=pi,owner,X-mount.mkdir,fsname=a,wait", "--wait"),
            ("mode=0664,ro,short_messages", "--mode=0440 --mode=0664 --short-messages"),
            ("ro,rw,umask=002", "--mode=0664"),
        ] {
            let called = ["/sbin/mount.lcdfs", "lcdfs", "/mnt/x", "-n", "-o", options];
            let translated = translate(called.map(Into::into).into()).unwrap().join(" ".as_ref());
            assert_eq!(translated, *format!("lcdfs mount --daemon /mnt/x {expected}"));
        }
    }
}
