//! Kernel PWM channels and LEDs, through sysfs.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::bus::{BusError, Output, Result};

/// How long udev gets to grant the permissions of a channel just exported.
const UDEV_TIME: Duration = Duration::from_secs(1);

/// Sets `output` below `class`, which is `/sys/class`, to the highest of `levels`.
pub(super) fn set(class: &Path, output: &Output, levels: [f64; 3]) -> Result<()> {
    let level = levels.into_iter().fold(0.0, f64::max);
    match output {
        Output::Pwm { chip, channel, period } => {
            pwm(&class.join(format!("pwm/pwmchip{chip}")), *channel, *period, level)
        }
        Output::Led(name) => led(&class.join("leds").join(name), level),
        Output::SimulatedContrast | Output::SimulatedBacklight => {
            Err(BusError::Mismatch("this is no simulator".into()))
        }
    }
}

fn pwm(chip: &Path, channel: u32, period: Duration, level: f64) -> Result<()> {
    must_exist(chip, "enable PWM (Raspberry Pi: dtoverlay=pwm-2chan in config.txt)")?;
    let folder = chip.join(format!("pwm{channel}"));
    if !folder.exists() {
        write(&chip.join("export"), channel)?;
        let deadline = Instant::now() + UDEV_TIME;
        let writable = |file: &str| fs::File::options().write(true).open(folder.join(file)).is_ok();
        while !["period", "duty_cycle", "enable"].into_iter().all(writable) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(10));
        }
    }
    let (period, duty_cycle) = (period.as_nanos() as u64, folder.join("duty_cycle"));
    if read(&folder.join("period"))? != period {
        // The kernel refuses a period shorter than the duty cycle, and any duty cycle while the period is 0.
        if read(&duty_cycle)? > period {
            write(&duty_cycle, 0)?;
        }
        write(&folder.join("period"), period)?;
    }
    // The duty cycle of an inverted channel is its time low. Not every chip lets its polarity be changed.
    let active = if text(&folder.join("polarity")).is_some_and(|it| it == "inversed") { 1.0 - level } else { level };
    write(&duty_cycle, (period as f64 * active).round() as u64)?;
    write(&folder.join("enable"), 1)
}

fn led(folder: &Path, level: f64) -> Result<()> {
    must_exist(folder, "choose one of the names in /sys/class/leds")?;
    // A trigger would go on flashing the light. Only a brightness of 0 ends it (the kernel's sysfs-class-led).
    if text(&folder.join("trigger")).is_some_and(|triggers| !triggers.contains("[none]")) {
        write(&folder.join("brightness"), 0)?;
    }
    let brightness = (read(&folder.join("max_brightness"))? as f64 * level).round() as u64;
    write(&folder.join("brightness"), brightness.max(u64::from(level > 0.0)))
}

fn must_exist(folder: &Path, cure: &str) -> Result<()> {
    let missing = || BusError::io(folder, io::Error::new(ErrorKind::NotFound, format!("it is not there; {cure}")));
    folder.exists().then_some(()).ok_or_else(missing)
}

/// Of a file that not every kernel has.
fn text(file: &Path) -> Option<String> {
    Some(fs::read_to_string(file).ok()?.trim().into())
}

fn read(file: &Path) -> Result<u64> {
    let number = fs::read_to_string(file).and_then(|text| text.trim().parse().map_err(io::Error::other));
    number.map_err(|error| BusError::io(file, error))
}

fn write(file: &Path, value: impl ToString) -> Result<()> {
    let opened = fs::File::options().write(true).truncate(true).open(file);
    opened.and_then(|mut it| it.write_all(value.to_string().as_bytes())).map_err(|error| BusError::io(file, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PWM: Output = Output::Pwm { chip: 0, channel: 1, period: Duration::from_micros(20) };

    fn create(folder: &Path, files: &[(&str, &str)]) {
        fs::create_dir_all(folder).unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    }

    #[test]
    fn a_channel_is_exported_and_waited_for() {
        let class = tempfile::tempdir().unwrap();
        let chip = class.path().join("pwm/pwmchip0");
        create(&chip, &[("export", "")]);
        std::thread::scope(|threads| {
            threads.spawn(|| {
                while read(&chip.join("export")).ok() != Some(1) {
                    std::thread::yield_now();
                }
                create(&chip.join("new"), &[("period", "0\n"), ("duty_cycle", "0\n"), ("enable", "0\n")]);
                fs::rename(chip.join("new"), chip.join("pwm1")).unwrap();
            });
            set(class.path(), &PWM, [0.25; 3]).unwrap();
        });
        let values = ["period", "duty_cycle", "enable"].map(|file| read(&chip.join("pwm1").join(file)).unwrap());
        assert_eq!(values, [20_000, 5000, 1]);
    }

    #[test]
    fn the_level_is_the_time_high_in_either_polarity() {
        let class = tempfile::tempdir().unwrap();
        let channel = class.path().join("pwm/pwmchip0/pwm1");
        for (polarity, expected) in [("normal\n", 5000), ("inversed\n", 15_000)] {
            create(&channel, &[("period", "0\n"), ("duty_cycle", "0\n"), ("enable", "0\n"), ("polarity", polarity)]);
            set(class.path(), &PWM, [0.25; 3]).unwrap();
            assert_eq!(read(&channel.join("duty_cycle")).unwrap(), expected, "{polarity}");
        }
    }

    #[test]
    fn an_led_is_scaled_and_lit_by_any_level_above_zero() {
        let class = tempfile::tempdir().unwrap();
        let folder = class.path().join("leds/lcd");
        for (most, level, expected) in [("255\n", 0.5, 128), ("1\n", 0.01, 1), ("255\n", 0.0, 0)] {
            create(&folder, &[("max_brightness", most), ("brightness", "7")]);
            set(class.path(), &Output::Led("lcd".into()), [0.0, level, 0.0]).unwrap();
            assert_eq!(read(&folder.join("brightness")).unwrap(), expected);
        }
    }

    #[test]
    fn a_missing_chip_is_named_with_the_cure() {
        let error = set(tempfile::tempdir().unwrap().path(), &PWM, [0.0; 3]).unwrap_err().to_string();
        assert!(error.contains("pwm/pwmchip0: it is not there; enable PWM"), "{error}");
    }
}
