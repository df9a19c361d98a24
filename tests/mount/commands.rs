//! The commands other than a working `mount`.

use std::process::Command;

use nix::sys::signal::Signal;

use crate::{Daemon, LCDFS, eventually};

fn lcdfs(arguments: &str) -> (Option<i32>, String) {
    let output = Command::new(LCDFS).args(arguments.split(' ')).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn bad_usage_exits_2_and_other_failures_1_each_with_its_cure() {
    for (arguments, status, cure) in [
        ("mount --config /dev/null", 2, "--bus sim"),
        ("mount --config /no/such.toml", 2, "check --config"),
        ("mount --bus sim --modul x", 2, "--module"),
        ("mount --bus sim --module pfc8574", 2, "did you mean pcf8574?"),
        ("mount --bus sim --module \x1b[2J", 2, "\\u{1b}[2J"),
        ("enable /mnt/lcd --bus sim", 2, "--mountpoint"),
        ("bar x", 2, "give a number"),
        ("bar 1 --min 5 --max 5", 2, "--min must be below --max"),
        ("mount --bus sim --overflow fold", 2, "--overflow \"fold\""),
        ("mount --bus sim --show system", 2, "--show"),
        ("enable --bus sim --lcdproc=everywhere", 2, "0.0.0.0:13666"),
        ("show /no/such.j2", 2, "cannot read the template /no/such.j2"),
        ("show --text {{cpu|barr}}", 2, "--text:1: there is no filter"),
        ("run --mount /proc -- true", 1, "is lcdfs mounted there"),
        ("big abc", 2, "use digits"),
        ("mount /proc/no/lcd --bus sim", 1, "a folder of your own"),
        ("test --module pcf8574 --bus /dev/i2c-999", 1, "modprobe i2c-dev"),
        ("test --module pcf8574 --bus /dev/null", 1, "is not the I2C device"),
        ("probe /dev/i2c-999", 1, "/dev/i2c-999 is not there"),
        ("watch /proc", 1, "is lcdfs mounted there"),
        ("disable no-such-display", 1, "there is no /etc/lcdfs/no-such-display.toml"),
    ] {
        let (code, said) = lcdfs(arguments);
        assert!(code == Some(status) && said.contains(cure), "{arguments}: {code:?} {said}");
    }
}

#[test]
fn the_test_pattern_is_drawn_and_explained() {
    let (code, said) = lcdfs("test --bus sim --module pcf8574 --size 20x4");
    assert_eq!((code, said.matches("2bcdefghijklmnopqrs>").count()), (Some(0), 2), "{said}");
    assert!(said.contains("--rom a00 (in use)"));
}

#[test]
fn an_option_that_cannot_apply_is_warned_about_and_the_display_works() {
    let (code, said) = lcdfs("test --bus sim --module pcf8574 --gpiochip /dev/gpiochip1 --short-messages");
    assert!(code == Some(0) && said.contains("--gpiochip \"/dev/gpiochip1\": ignored"), "{said}");
    assert_eq!(said.matches("0bcdefghijklmno>").count(), 2, "{said}");
}

#[test]
fn options_give_settings_their_starting_values_and_what_was_written_wins() {
    let mut lcd = Daemon::start("--state state --overflow wrap --priority -3 --brightness 40 --display false");
    let settings = |lcd: &Daemon| ["overflow", "priority", "brightness", "display"].map(|name| lcd.read(name)).concat();
    assert_eq!(settings(&lcd), "wrap\n-3\n40\noff\n");
    lcd.run("sh", "echo clip > lcd/overflow");
    lcd.stop(Signal::SIGTERM);
    lcd.restart("--state state --overflow wrap --brightness 70");
    assert_eq!(settings(&lcd), "clip\n0\n70\non\n");

    let (code, said) = lcdfs("test --bus sim --backlight-control none --brightness 5");
    assert!(code == Some(0) && said.contains("--brightness \"5\": ignored"), "{said}");
}

#[test]
fn watch_follows_the_glass_and_ends_with_the_mount() {
    let mut lcd = Daemon::start("");
    let mut watch = lcd.shell("sh", "exec lcdfs watch lcd > seen 2>&1").spawn().unwrap();
    for text in ["one", "two"] {
        lcd.run("sh", &format!("echo {text} > lcd/line1"));
        eventually("watch shows it", || lcd.output("seen").contains(text));
    }
    lcd.stop(Signal::SIGTERM);
    eventually("watch ends", || watch.try_wait().unwrap().is_some());
}

#[test]
fn install_lays_out_files_that_work_and_undo_removes_them() {
    let lcd = Daemon::start("");
    lcd.run("sh", "lcdfs install --root tree");
    for (file, part) in [
        ("lib/systemd/system/lcdfs@.service", "ExecStart=/usr/local/bin/lcdfs hook serve %i"),
        ("lib/systemd/system/lcdfs-show@.service", "ExecStart=/usr/local/bin/lcdfs hook start show %i"),
        ("lib/systemd/system/lcdfs-lcdproc@.service", "ExecStart=/usr/local/bin/lcdfs hook start lcdproc %i"),
        ("lib/udev/rules.d/99-lcdfs.rules", "\"/usr/local/bin/lcdfs hook udev"),
        ("share/man/man8/mount.lcdfs.8", "fstab"),
        ("share/man/man1/lcdfs-ask-number.1", "\\-\\-step"),
        ("share/man/man1/lcdfs-mount.1", "\\-\\-refresh"),
        ("share/bash-completion/completions/lcdfs", "--refresh"),
    ] {
        assert!(lcd.output(&format!("tree/usr/local/{file}")).contains(part), "{file}");
    }
    let example = "--config tree/usr/local/share/doc/lcdfs/examples/lcd.toml";
    assert!(lcd.run("sh", &format!("tree/usr/local/bin/lcdfs test {example} --bus sim")).contains("readback"));
    assert_eq!(lcd.run("sh", "lcdfs install --root tree --undo; find tree ! -type d"), "");
}
