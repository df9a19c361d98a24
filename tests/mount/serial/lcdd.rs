//! Checks the emulators, and not lcdfs: Debian's LCDd, whose drivers have met the real displays, must be able to use
//! them. `.ci/run` unpacks it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::{Plugged, SerialModel};
use crate::eventually;

struct Lcdd(Child);

impl Drop for Lcdd {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

fn package() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("target/lcdproc")
}

/// Starts it on a free port of the loopback interface, and connects.
fn start(folder: &Path, driver: &str, settings: &str) -> (Lcdd, TcpStream) {
    let libraries = fs::read_dir(package().join("usr/lib")).unwrap();
    let drivers = libraries.map(|entry| entry.unwrap().path().join("lcdproc")).find(|path| path.exists()).unwrap();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let user = nix::unistd::User::from_uid(nix::unistd::getuid()).unwrap().unwrap().name;
    let configuration = format!(
        "[server]\nDriverPath={}/\nDriver={driver}\nBind=127.0.0.1\nPort={port}\nUser={user}\nForeground=yes\n\
         ReportToSyslog=no\nHeartbeat=off\nServerScreen=no\n[{driver}]\nDevice={}/port\n{}\n",
        drivers.display(),
        folder.display(),
        settings.replace(' ', "\n"),
    );
    fs::write(folder.join("LCDd.conf"), configuration).unwrap();
    let mut command = Command::new(package().join("usr/sbin/LCDd"));
    command.arg("-c").arg(folder.join("LCDd.conf")).stdin(Stdio::null()).stdout(Stdio::null());
    let lcdd = Lcdd(command.spawn().unwrap());
    let mut client = None;
    eventually("LCDd listens", || {
        client = TcpStream::connect(("127.0.0.1", port)).ok();
        client.is_some()
    });
    (lcdd, client.unwrap())
}

#[test]
#[ignore = "needs Debian's lcdproc, unpacked in target/lcdproc"]
fn lcdd_draws_on_each_emulator_and_hears_its_keys() {
    for (model, driver, settings, up) in [
        (SerialModel::Cfa533, "CFontzPacket", "Model=533", 1),
        (SerialModel::Cfa631, "CFontzPacket", "Model=631", 13),
        (SerialModel::Cfa633, "CFontzPacket", "Model=633 OldFirmware=yes", 1),
        (SerialModel::Cfa635, "CFontzPacket", "Model=635", 1),
        (SerialModel::MatrixOrbital, "MtxOrb", "Size=20x4 Type=lkd Speed=19200 KeyMap_B=Up", b'B'),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let plugged = Plugged::new(model, &folder.path().join("port"));
        let (_lcdd, mut client) = start(folder.path(), driver, settings);
        let panel = plugged.display().glass().panel;
        let (last_col, last_row) = (panel.cols, panel.rows);
        let commands = format!(
            "hello\nclient_add_key Up\nscreen_add s\nscreen_set s -priority foreground -cursor under -cursor_x 3 \
             -cursor_y 2\nwidget_add s text string\nwidget_set s text 1 1 \"5$ @[a]^_|\"\nwidget_add s bar hbar\n\
             widget_set s bar 1 2 8\nwidget_add s end string\nwidget_set s end {last_col} {last_row} Z\n"
        );
        client.write_all(commands.as_bytes()).unwrap();

        plugged.await_row(0, "5$ @[a]^_|");
        eventually("the bar, the last cell and the cursor are there", || {
            let glass = plugged.display().glass();
            let is_placed = glass.cursors.iter().any(|cursor| (cursor.row, cursor.col) == (1, 2));
            // With old firmware, LCDd shows no cursor.
            let is_placed = is_placed || model == SerialModel::Cfa633;
            let bar_dots = |col| match glass.code(1, col) {
                b' ' => 0,
                // The full blocks of the two ROMs.
                0xff | 0xd6 => 0b11111,
                _ => glass.dots(1, col).get(3).copied().unwrap_or(u8::MAX),
            };
            let bar = [0, 1, 2].map(bar_dots);
            bar == [0b11111, 0b11100, 0] && glass.codes.last() == Some(&b'Z') && is_placed
        });
        plugged.press(up);
        client.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        assert!(BufReader::new(&client).lines().any(|line| line.unwrap() == "key Up"), "{model:?}");
        assert_eq!(plugged.display().take_violations(), [""; 0], "{model:?}");
    }
}
