//! Pictures through a real mount: as other programs write them, at their limits, and when their decoder fails.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use image::{GrayImage, ImageFormat, Luma};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::{Daemon, eventually};

impl Daemon {
    /// An OLED, with `stripes.png` and `squares.png` in its folder as `image` would read them.
    fn with_pictures(options: &str) -> Self {
        let lcd = Self::start(&format!("--module ssd1306 --refresh 0 {options}"));
        for (name, rows_apart) in [("stripes.png", 0), ("squares.png", 1)] {
            let level = |x: u32, y: u32| Luma([if (x / 8 + rows_apart * y / 8).is_multiple_of(2) { 0 } else { 255 }]);
            let mut png = Cursor::new(Vec::new());
            GrayImage::from_fn(128, 64, level).write_to(&mut png, ImageFormat::Png).unwrap();
            fs::write(lcd.folder.path().join("new.png"), png.into_inner()).unwrap();
            lcd.run("sh", &format!("cp new.png lcd/image; cp lcd/image {name}"));
        }
        lcd
    }

    fn decoder(&self) -> Option<Pid> {
        let parent = format!("\nPPid:\t{}\n", self.child.id());
        let is_child = |process: &Path| fs::read_to_string(process.join("status")).is_ok_and(|it| it.contains(&parent));
        let child = fs::read_dir("/proc").unwrap().flatten().find(|entry| is_child(&entry.path()))?;
        Some(Pid::from_raw(child.file_name().to_str()?.parse().ok()?))
    }

    /// What `script` prints as it fails.
    #[track_caller]
    fn refusal(&self, script: &str) -> String {
        self.run("bash", &format!("if {script}; then false; fi"))
    }
}

#[test]
#[ignore = "needs Pillow, ImageMagick and qrencode"]
fn pictures_show_as_the_programs_that_wrote_them_meant() {
    let lcd = Daemon::start("--module waveshare-lcd-1.44 --refresh 0");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/pictures/formats.py");
    assert_eq!(lcd.run("sh", &format!("/usr/bin/python3 '{script}'")), "");
}

#[test]
fn a_picture_is_renamed_into_place_archived_and_kept_over_a_restart() {
    let mut lcd = Daemon::with_pictures("--state state");
    lcd.run("sh", "mkdir lcd/pages/logo; cd lcd/pages/logo; cp ../../../stripes.png new.tmp; mv new.tmp image");
    let has_both = "cmp lcd/image squares.png; cmp lcd/pages/logo/image stripes.png";
    lcd.run("sh", has_both);
    lcd.run("sh", "tar -C lcd -cf lcd.tar --exclude status --exclude size --exclude screen.png .");
    lcd.run("sh", "rm -r lcd/pages/logo; cp stripes.png lcd/image; tar -C lcd -xpf lcd.tar --overwrite");
    lcd.run("sh", has_both);
    assert!(lcd.stop(Signal::SIGTERM).success());
    lcd.restart("--module ssd1306 --state state");
    lcd.run("sh", has_both);
}

#[test]
fn a_picture_may_come_from_several_programs_and_with_synchronous_writes() {
    let lcd = Daemon::with_pictures("");
    lcd.run(
        "bash",
        "{ head -c 50 stripes.png || true; tail -c +51 stripes.png; } > lcd/image; cmp lcd/image stripes.png",
    );
    lcd.run("bash", "dd if=squares.png of=lcd/image bs=64 oflag=sync; cmp lcd/image squares.png");
    assert!(lcd.refusal("head -c 50 stripes.png > lcd/image").contains("Invalid argument"));
    lcd.run("sh", "cmp lcd/image squares.png; grep 'image: the picture is cut short' lcd/status");
}

#[test]
fn a_decoder_that_hangs_holds_up_nobody_else_and_its_death_costs_one_picture() {
    let lcd = Daemon::with_pictures("--keys soft");
    let (decoder, writes) = (lcd.decoder().unwrap(), lcd.count("writes"));
    kill(decoder, Signal::SIGSTOP).unwrap();
    let mut copy = lcd.shell("sh", "cp stripes.png lcd/image 2> complaint").spawn().unwrap();
    eventually("the picture has been written", || lcd.count("writes") > writes);
    let others = "exec 3< lcd/keys; echo up > lcd/keys; head -n 1 <&3; echo hi > lcd/line0; sync lcd/line0";
    assert_eq!(lcd.run("bash", &format!("{others}; cat lcd/screen.png > /dev/null")), "up\n");
    assert!(copy.try_wait().unwrap().is_none());

    kill(decoder, Signal::SIGKILL).unwrap();
    // If the decoder died before it had been given the picture, a new one has shown it.
    if !copy.wait().unwrap().success() {
        assert!(lcd.output("complaint").contains("Input/output error"));
        lcd.run("sh", "cmp lcd/image squares.png; grep 'decoder crashed' lcd/status; cp stripes.png lcd/image");
    }
    lcd.run("sh", "cmp lcd/image stripes.png");
}

#[test]
fn the_limits_hold_under_a_cap_on_memory_and_time_and_the_memory_goes_back() {
    let lcd = Daemon::with_pictures("");
    let (resident, mapped) = (lcd.figure("VmRSS"), lcd.figure("VmSize"));
    // A buffer may have twice the room that it has filled.
    lcd.run("sh", &format!("prlimit --pid {} --as={}", lcd.child.id(), (mapped << 10) + (96 << 20)));
    lcd.run("sh", &format!("prlimit --pid {} --cpu=30", lcd.child.id()));
    let padded = |size: &str, file: &str| format!("cp stripes.png big; truncate -s {size} big; cat big > lcd/{file}");
    for size in ["32M", "20M", "10M"] {
        lcd.run("bash", &format!("cp squares.png lcd/image; {}; cmp lcd/image stripes.png", padded(size, "image")));
    }
    for script in [
        padded("33554433", "image"),
        padded("33554433", "big.tmp"),
        // The scratch file has taken all that this user may have.
        "cp squares.png lcd/image".into(),
        "rm lcd/big.tmp; printf 'P1 11586 11586 0 1' > lcd/image".into(),
    ] {
        assert!(lcd.refusal(&script).contains("File too large"), "{script}");
    }
    lcd.run("sh", "cmp lcd/image stripes.png");
    eventually("the decoder has ended", || lcd.decoder().is_none());
    assert!(lcd.figure("VmRSS") < resident + 4096, "{resident} KiB grew to {}", lcd.figure("VmRSS"));
}
