//! lcdfs as mount(8) calls it for a line of `/etc/fstab`, under the name `mount.lcdfs`.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ArgAction, Command};

/// What mount(8) passes on that is its own business. The mount is always nosuid, nodev and noexec.
const GENERIC: &str = "defaults rw auto noauto nofail _netdev user users nouser dev nodev suid nosuid exec noexec \
                       async atime noatime nodiratime relatime strictatime lazytime";

pub fn command() -> Command {
    let ignored =
        |(name, short): (&'static str, char)| Arg::new(name).short(short).action(ArgAction::SetTrue).help("Ignored");
    let options = "Those of \"lcdfs mount\" without the dashes, and uid and gid for owner and group. Quote commas";
    Command::new("mount.lcdfs")
        .about("Mounts a line of /etc/fstab like: lcdfs /mnt/lcd lcdfs module=pcf8574,bus=/dev/i2c-1,nofail 0 0")
        .args(["SOURCE", "MOUNTPOINT"].map(|name| Arg::new(name).required(true)))
        .arg(Arg::new("OPTIONS").short('o').action(ArgAction::Append).help(options))
        .args([("sloppy", 's'), ("no-mtab", 'n'), ("verbose", 'v')].map(ignored))
}

/// The arguments of the `lcdfs` command that these stand for.
pub fn translate(arguments: Vec<OsString>) -> Result<Vec<OsString>, clap::Error> {
    if arguments.first().and_then(|name| Path::new(name).file_name()) != Some("mount.lcdfs".as_ref()) {
        return Ok(arguments);
    }
    let matches = command().try_get_matches_from(arguments)?;
    let is_ours = |option: &String| !option.starts_with("x-") && !GENERIC.split(' ').any(|it| it == option);
    let options = matches.get_many::<String>("OPTIONS").into_iter().flatten().flat_map(|it| split(it)).filter(is_ours);
    let options = options.map(|option| match option.split_once('=') {
        // mount(8) of util-linux 2.41 keeps "owner=" and "group=" to itself.
        Some(("uid", user)) => format!("--owner={user}"),
        Some(("gid", group)) => format!("--group={group}"),
        Some((key, value)) => format!("--{}={value}", key.replace('_', "-")),
        None => format!("--{option}"),
    });
    let start = ["lcdfs", "mount", "--daemon"].map(String::from).into_iter();
    Ok(start.chain(matches.get_one("MOUNTPOINT").cloned()).chain(options).map(Into::into).collect())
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
        ] {
            let called = ["/sbin/mount.lcdfs", "lcdfs", "/mnt/x", "-n", "-o", options];
            let translated = translate(called.map(Into::into).into()).unwrap().join(" ".as_ref());
            assert_eq!(translated, *format!("lcdfs mount --daemon /mnt/x {expected}"));
        }
    }
}
