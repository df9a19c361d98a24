//! What pictures cost through `image`, beside luma on the same modelled bus. It needs Debian's `python3-luma.oled`,
//! `python3-luma.lcd` and `fonts-dejavu-core`.

use std::fs::{self, File};
use std::io::{Cursor, Read, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use image::{ImageFormat, Rgb, RgbImage};

use crate::{Daemon, heading, median, millis};

struct Display {
    name: &'static str,
    options: &'static str,
    bus_hz: u32,
    /// Its name in `DEVICES` of `pictures.py`.
    luma_device: &'static str,
    /// The fewest clocks that can turn one picture into another.
    fewest_clocks: fn(&RgbImage, &RgbImage) -> u32,
}

const OLED: Display = Display {
    name: "SSD1306, 400 kHz",
    options: "--module ssd1306 --bus-hz 400k",
    bus_hz: 400_000,
    luma_device: "ssd1306",
    fewest_clocks: fewest_on_ssd1306,
};

const COLOUR_LCD: Display = Display {
    name: "ST7789, 240x240, 60 MHz",
    options: "--module pirate-audio --keys none",
    bus_hz: 60_000_000,
    luma_device: "st7789",
    fewest_clocks: fewest_on_st7789,
};

/// By their names in `pictures.py`, with their pictures a second.
const WORKLOADS: [(&str, u32); 3] = [("clock", 1), ("ticker", 30), ("video", 30)];
/// A repair begins about every 9.5 s, so this holds four whenever it starts.
const SECONDS: u32 = 38;
/// For the cost of a frame alone.
const FRAMES: usize = 38;

fn python(arguments: &[&str]) -> Vec<u8> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench/pictures.py");
    let output = Command::new("/usr/bin/python3").arg(script).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Each as a PPM.
fn frames(lcd: &Daemon, workload: &str, count: usize) -> Vec<Vec<u8>> {
    let stream = python(&["frames", workload, &count.to_string(), lcd.read("resolution").trim()]);
    stream.chunks(stream.len() / count).map(<[u8]>::to_vec).collect()
}

fn show(mut image: &File, picture: &[u8]) {
    image.write_all(picture).and_then(|()| image.sync_all()).unwrap();
}

fn fitted(lcd: &Daemon) -> RgbImage {
    image::load_from_memory(&fs::read(lcd.path("image")).unwrap()).unwrap().into_rgb8()
}

/// In page mode with the best choice of runs, or as one window around all the changes. Several windows can beat both.
fn fewest_on_ssd1306(old: &RgbImage, new: &RgbImage) -> u32 {
    // A message, with a control byte before each of so many command bytes and one before the data.
    let overhead = |commands: u32| 11 + 9 * (2 * commands + 1);
    let differs = |x: u32, page: u32| (8 * page..8 * page + 8).any(|y| old[(x, y)] != new[(x, y)]);
    let changed: Vec<(u32, u32)> =
        (0..8).flat_map(|page| (0..128).map(move |x| (x, page))).filter(|&(x, page)| differs(x, page)).collect();
    let Some((first, last)) = changed.first().zip(changed.last()) else { return 0 };
    let step = |pair: &[(u32, u32)]| {
        let ((last_x, last_page), (x, page)) = (pair[0], pair[1]);
        9 + if page == last_page { overhead(2).min(9 * (x - last_x - 1)) } else { overhead(3) }
    };
    let by_page = overhead(3) + 9 + changed.windows(2).map(step).sum::<u32>();
    let columns = || changed.iter().map(|&(x, _)| x);
    let width = columns().max().unwrap() - columns().min().unwrap() + 1;
    by_page.min(overhead(6) + 9 * width * (last.1 - first.1 + 1))
}

/// The changed dots alone, as if a window cost nothing.
fn fewest_on_st7789(old: &RgbImage, new: &RgbImage) -> u32 {
    16 * old.pixels().zip(new.pixels()).filter(|(old, new)| old != new).count() as u32
}

/// The clocks of a frame without repair, and the fewest that it could have taken.
fn frame_alone(display: &Display, workload: &str) -> (f64, f64) {
    let lcd = Daemon::quiet(&format!("{} --refresh 0", display.options));
    let image = lcd.writer("image");
    let draw = |frame: &Vec<u8>| {
        show(&image, frame);
        (lcd.count("bus_clocks"), fitted(&lcd))
    };
    let shown: Vec<(u64, RgbImage)> = frames(&lcd, workload, FRAMES + 1).iter().map(draw).collect();
    let fewest: u32 = shown.windows(2).map(|pair| (display.fewest_clocks)(&pair[0].1, &pair[1].1)).sum();
    assert_eq!(lcd.count("violations"), 0);
    ((shown[FRAMES].0 - shown[0].0) as f64 / FRAMES as f64, f64::from(fewest) / FRAMES as f64)
}

/// The clocks and the pictures that reach the glass in a second, with default options and so with repair.
fn whole_cost(display: &Display, workload: &str, rate: u32) -> (f64, f64) {
    let lcd = Daemon::quiet(display.options);
    let frames = frames(&lcd, workload, (SECONDS * rate + 1) as usize);
    let mut image = lcd.writer("image");
    show(&image, &frames[0]);
    let (clocks, drawn, began) = (lcd.count("bus_clocks"), lcd.count("frames"), Instant::now());
    for (frame, n) in frames[1..].iter().zip(1..) {
        let due = began + Duration::from_secs(n) / rate;
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        image.write_all(frame).unwrap();
    }
    image.sync_all().unwrap();
    let per_second = |key: &str, before: u64| (lcd.count(key) - before) as f64 / f64::from(SECONDS);
    (per_second("bus_clocks", clocks), per_second("frames", drawn))
}

pub fn bus() {
    beside_luma(&OLED);
}

pub fn bus_in_colour() {
    beside_luma(&COLOUR_LCD);
}

/// Counts, which need no quiet machine.
fn beside_luma(display: &Display) {
    heading(
        "Display | Workload | A frame: clocks | The changes alone need | luma | Pictures shown a second | Clocks a second, with repair | luma | Times lighter",
    );
    for (workload, rate) in WORKLOADS {
        let (clocks, fewest) = frame_alone(display, workload);
        let (per_second, shown) = whole_cost(display, workload, rate);
        let luma = python(&["luma", workload, &(FRAMES + 1).to_string(), display.luma_device]);
        let luma: f64 = String::from_utf8(luma).unwrap().trim().parse().unwrap();
        // For as many pictures as lcdfs has shown, so that dropping some gains nothing.
        let luma_per_second = luma * shown;
        println!(
            "| {} | {workload}, {rate} a second | {clocks:.0} | {fewest:.0} | {luma:.0} | {shown:.1} | {per_second:.0} | {luma_per_second:.0} | {:.1} |",
            display.name,
            luma_per_second / per_second,
        );
    }
}

/// From the write of a picture's last byte until `fsync` has returned, less the time of its own clocks. That is a
/// little more than the time to the wire, since it includes the way back.
fn time_to_wire(display: &Display, format: ImageFormat) -> f64 {
    let lcd = Daemon::quiet(&format!("{} --refresh 0", display.options));
    let mut picture = image::load_from_memory(&frames(&lcd, "clock", 1)[0]).unwrap().into_rgb8();
    let mut image = lcd.writer("image");
    let sample = |n: u32| {
        picture[(0, 0)] = Rgb([if n.is_multiple_of(2) { 255 } else { 0 }; 3]);
        let mut file = Cursor::new(Vec::new());
        picture.write_to(&mut file, format).unwrap();
        let (last, first) = file.get_ref().split_last().unwrap();
        image.write_all(first).unwrap();
        let clocks = lcd.count("bus_clocks");
        // Long enough for every thread to be asleep.
        std::thread::sleep(Duration::from_millis(20));
        let began = Instant::now();
        show(&image, &[*last]);
        millis(began.elapsed()) - (lcd.count("bus_clocks") - clocks) as f64 * 1e3 / f64::from(display.bus_hz)
    };
    median((0..101).map(sample))
}

/// The median and the 99th percentile of a write and of a press, for as long as `goes_on` says.
fn others(lcd: &Daemon, mut goes_on: impl FnMut() -> bool) -> String {
    let (mut keys, mut keyboard) = (File::open(lcd.path("keys")).unwrap(), lcd.writer("keys"));
    let (mut writes, mut presses) = (Vec::new(), Vec::new());
    while goes_on() {
        std::thread::sleep(Duration::from_millis(2));
        let began = Instant::now();
        fs::write(lcd.path("line0"), "hello\n").unwrap();
        writes.push(millis(began.elapsed()));
        let began = Instant::now();
        keyboard.write_all(b"up\n").and_then(|()| keys.read_exact(&mut [0; 3])).unwrap();
        presses.push(millis(began.elapsed()));
    }
    let spelt = [writes, presses].map(|mut times| {
        times.sort_by(f64::total_cmp);
        format!("{:.2} / {:.2}", times[times.len() / 2], times[times.len() * 99 / 100])
    });
    spelt.join(" | ")
}

fn photograph() {
    const COPIES: usize = 9;
    let lcd = Daemon::quiet("--module ssd1306 --keys soft");
    let photo = python(&["photo"]);
    let copy = |_| {
        let began = Instant::now();
        fs::write(lcd.path("image"), &photo).unwrap();
        millis(began.elapsed())
    };
    heading("Beside a 12-megapixel JPEG | Another's write: median / 99th percentile, ms | A key | KiB afterwards");
    let began = Instant::now();
    println!("| Before | {} | {} |", others(&lcd, || began.elapsed().as_secs() < 3), lcd.figure("VmRSS"));
    std::thread::scope(|scope| {
        let copying = scope.spawn(|| median((0..COPIES).map(copy)));
        let times = others(&lcd, || !copying.is_finished());
        let (size, time) = (photo.len() as f64 / 1e6, copying.join().unwrap());
        println!(
            "| While it is shown, which takes {time:.0} ms for {size:.1} MB | {times} | {} |",
            lcd.figure("VmRSS")
        );
    });
}

pub fn times() {
    heading("From a picture's last byte to the wire, ms | PNM | PNG");
    for display in &[OLED, COLOUR_LCD] {
        let [pnm, png] = [ImageFormat::Pnm, ImageFormat::Png].map(|format| time_to_wire(display, format));
        println!("| {} | {pnm:.2} | {png:.2} |", display.name);
    }
    photograph();
}
