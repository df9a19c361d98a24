//! What text and whole pictures cost on a 240x240 ST7789. The times include the simulator's own work.

use std::fs;
use std::hint::black_box;
use std::io::Write;
use std::os::unix::fs::FileExt;
use std::time::{Duration, Instant};

use lcdfs::internals::changes::{Changes, WriteCost};
use lcdfs::internals::frame::{Frame, Resolution};

use crate::{Daemon, heading, median, millis};

const SIDE: usize = 240;
const BOARD: &str = "--module pirate-audio --keys none";
/// The profile's, and that of a bare ST7789.
const CLOCKS_HZ: [u32; 2] = [60_000_000, 32_000_000];
/// The dots, and the commands of their window.
const FULL_FRAME_BYTES: usize = 2 * SIDE * SIDE + 11;

/// A PPM of which no dot is as in the one before.
fn picture(n: usize) -> Vec<u8> {
    let mut file = format!("P6 {SIDE} {SIDE} 255\n").into_bytes();
    file.extend((0..SIDE * SIDE).flat_map(|dot| [dot % SIDE + 8 * n, dot / SIDE, dot].map(|level| level as u8)));
    file
}

fn wire_millis(hz: u32) -> f64 {
    8e3 * FULL_FRAME_BYTES as f64 / f64::from(hz)
}

/// Counts, which need no quiet machine.
pub fn bytes() {
    let lcd = Daemon::quiet(&format!("{BOARD} --refresh 0 --max-fps 1000"));
    let screen = lcd.writer("screen");
    let show = |text: &str| {
        let before = lcd.count("bus_clocks");
        screen.write_all_at(text.as_bytes(), 0).and_then(|()| screen.sync_all()).unwrap();
        (lcd.count("bus_clocks") - before) / 8
    };
    let clock = |second: u32| format!("12:{:02}:{:02}\n", second / 60, second % 60);
    show(&clock(0));
    let ticks: Vec<u64> = (1..=600).map(|second| show(&clock(second))).collect();
    let corners = |digit: u32| format!("{digit}{}\t{digit}\n", "\n".repeat(9));
    show(&corners(1));
    heading("ST7789, 240x240 | Bytes");
    let (mean, most) = (ticks.iter().sum::<u64>() / ticks.len() as u64, ticks.iter().max().unwrap());
    println!("| A tick of a text clock: mean / most, in ten minutes | {mean} / {most} |");
    println!("| A digit in each of two opposite corners | {} |", show(&corners(2)));
    assert_eq!(lcd.count("violations"), 0);
}

/// From the write of its last byte until `fsync` has returned, in ms.
fn full_picture(hz: u32) -> f64 {
    let lcd = Daemon::quiet(&format!("{BOARD} --refresh 0 --bus-hz {hz}"));
    let mut image = lcd.writer("image");
    let sample = |n: usize| {
        let picture = picture(n);
        let (first, last) = picture.split_at(picture.len() - 1);
        image.write_all(first).unwrap();
        // Long enough for `--max-fps` not to hold it back.
        std::thread::sleep(Duration::from_millis(20));
        let began = Instant::now();
        image.write_all(last).and_then(|()| image.sync_all()).unwrap();
        millis(began.elapsed())
    };
    median((0..101).map(sample))
}

/// The pictures shown in a second, with repair, when 100 are written; and the daemon's KiB at most.
fn stream(hz: u32) -> (f64, u64) {
    let lcd = Daemon::quiet(&format!("{BOARD} --bus-hz {hz}"));
    let pictures: Vec<Vec<u8>> = (0..32).map(picture).collect();
    let mut image = lcd.writer("image");
    let (drawn, began) = (lcd.count("frames"), Instant::now());
    for (picture, n) in pictures.iter().cycle().zip(1..=1000) {
        image.write_all(picture).unwrap();
        std::thread::sleep((began + Duration::from_millis(10) * n).saturating_duration_since(Instant::now()));
    }
    ((lcd.count("frames") - drawn) as f64 / began.elapsed().as_secs_f64(), lcd.figure("VmHWM"))
}

/// The display thread's ms for a glass full of text over a picture, turned by 90 degrees. Only the colour of a
/// space changes, so each frame is composed and compared, and the simulator has nothing to do.
fn composing() -> f64 {
    const FRAMES: u32 = 500;
    let lcd = Daemon::quiet(&format!("{BOARD} --refresh 0 --rotate 90"));
    fs::write(lcd.path("image"), picture(0)).unwrap();
    let is_display = |task: &std::path::PathBuf| fs::read_to_string(task.join("comm")).unwrap() == "display\n";
    let schedstat = lcd.threads().find(is_display).unwrap().join("schedstat");
    let nanos = || fs::read_to_string(&schedstat).unwrap().split(' ').next().unwrap().parse::<u64>().unwrap();
    let screen = lcd.writer("screen");
    let show = |n: u32| {
        let text = format!("The\x1b[3{}m \x1b[0mquick brown fox!\n", n % 8).repeat(10);
        screen.write_all_at(text.as_bytes(), 0).and_then(|()| screen.sync_all()).unwrap();
    };
    show(0);
    let (before, clocks) = (nanos(), lcd.count("bus_clocks"));
    (1..=FRAMES).for_each(show);
    assert_eq!(lcd.count("bus_clocks"), clocks);
    millis(Duration::from_nanos(nanos() - before) / FRAMES)
}

/// The ms that it takes to find the areas of the slowest of these changes: all dots, and ever fewer that are scattered.
fn comparing() -> f64 {
    let resolution = Resolution { width: SIDE, height: SIDE };
    let old = Frame::black(resolution);
    // The overhead is that of a window at 60 MHz.
    let cost = WriteCost { band_height: 1, spans_bands: true, overhead: 456 };
    let time = |one_in: usize| {
        let new = Frame::from_fn(resolution, |x, y| u16::from((x * x * 7 + y * 2053 + x * y) % one_in == 0));
        median((0..101).map(|_| {
            let began = Instant::now();
            black_box(Changes { old: &old, new: black_box(&new) }.areas(cost));
            millis(began.elapsed())
        }))
    };
    [1, 2, 11, 53, 251, 1009].map(time).into_iter().fold(0.0, f64::max)
}

pub fn times() {
    heading(
        "ST7789, 240x240 | A full picture on the wire, ms | Until it is shown | Times as long | Pictures a second \
         that the wire allows | Shown | KiB at most",
    );
    for hz in CLOCKS_HZ {
        let (wire, taken, (rate, memory)) = (wire_millis(hz), full_picture(hz), stream(hz));
        let (mhz, factor, allowed) = (hz / 1_000_000, taken / wire, 1e3 / wire);
        println!("| {mhz} MHz | {wire:.1} | {taken:.1} | {factor:.2} | {allowed:.1} | {rate:.1} | {memory} |");
    }
    heading("A full frame of 240x240 | ms");
    println!("| Composing and turning it | {:.2} |", composing());
    println!("| Finding what has changed, at worst | {:.2} |", comparing());
}
