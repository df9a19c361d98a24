//! Kernel PWM channels and LEDs, through sysfs.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::backlight;
use super::nodes::{Machine, entries, file_name};
use crate::hardware::bus::{BusError, HostDimmer, Mismatch, PwmChip, Result};

const ENABLE_PWM: &str = "enable PWM (Raspberry Pi: dtoverlay=pwm-2chan in config.txt)";

const CHANNEL_FILES: [&str; 3] = ["period", "duty_cycle", "enable"];

/// How long udev gets to grant the permissions of a channel just exported.
const UDEV_TIME: Duration = Duration::from_secs(1);

/// Sets `output` to the highest of `levels`.
pub(super) fn set(machine: &Machine, output: &HostDimmer, levels: [f64; 3]) -> Result<()> {
    let class = &machine.classes();
    let level = levels.into_iter().fold(0.0, f64::max);
    match output {
        HostDimmer::Pwm { chip, channel, period } => pwm(&pwm_folder(class, chip)?, *channel, *period, level),
        HostDimmer::Led(name) => led(&class.join("leds").join(name), level),
        HostDimmer::Backlight(name) => backlight::set(machine, name, level),
        HostDimmer::SimulatedContrast | HostDimmer::SimulatedBacklight => Err(Mismatch::NotSimulated.into()),
    }
}

/// Exports the PWM channel of `output`, if it has one, for a process that may not. Errors are left for [`set`] to report.
pub fn export_dimmer(class: &Path, output: &HostDimmer) {
    if let HostDimmer::Pwm { chip, channel, .. } = output
        && let Ok(chip) = pwm_folder(class, chip)
        && !chip.join(format!("pwm{channel}")).exists()
    {
        _ = write(&chip.join("export"), (*channel).into());
    }
}

/// The files that [`set`] writes once `output` is exported.
pub fn dimmer_files(machine: &Machine, output: &HostDimmer) -> Vec<PathBuf> {
    let class = &machine.classes();
    match output {
        HostDimmer::Pwm { chip, channel, .. } => {
            let Ok(chip) = pwm_folder(class, chip) else { return Vec::new() };
            CHANNEL_FILES.map(|file| chip.join(format!("pwm{channel}/{file}"))).into()
        }
        HostDimmer::Led(name) => vec![class.join("leds").join(name).join("brightness")],
        HostDimmer::Backlight(name) => backlight::files(machine, name),
        HostDimmer::SimulatedContrast | HostDimmer::SimulatedBacklight => Vec::new(),
    }
}

/// The name that `chip` keeps under another kernel: its device, if that has no other chip.
pub fn stable_pwm_chip(class: &Path, chip: &PwmChip) -> PwmChip {
    let Ok(folder) = pwm_folder(class, chip) else { return chip.clone() };
    let by_device = device_of(&folder).filter(|name| name.parse::<u32>().is_err()).map(PwmChip::Device);
    by_device.filter(|name| pwm_folder(class, name).is_ok()).unwrap_or_else(|| chip.clone())
}

fn pwm_folder(class: &Path, chip: &PwmChip) -> Result<PathBuf> {
    let chips = class.join("pwm");
    let device = match chip {
        PwmChip::Number(number) => return Ok(chips.join(format!("pwmchip{number}"))),
        PwmChip::Device(device) => device,
    };
    let fits: Vec<PathBuf> = entries(&chips).filter(|chip| device_of(chip).as_ref() == Some(device)).collect();
    let why = match &fits[..] {
        [folder] => return Ok(folder.clone()),
        [] => format!("no chip there is of the device {device:?}; {ENABLE_PWM}, and see \"ls -l /sys/class/pwm\""),
        _ => format!("several chips there are of the device {device:?}; give the number of one"),
    };
    Err(BusError::io(&chips, io::Error::other(why)))
}

fn device_of(chip: &Path) -> Option<String> {
    file_name(&chip.join("device").canonicalize().ok()?)
}

fn pwm(chip: &Path, channel: u32, period: Duration, level: f64) -> Result<()> {
    must_exist(chip, ENABLE_PWM)?;
    let folder = chip.join(format!("pwm{channel}"));
    if !folder.exists() {
        export(chip, channel, &folder)?;
    }
    let period = period.as_nanos() as u64;
    let duty_cycle = folder.join("duty_cycle");
    if read(&folder.join("period"))? != period {
        // The kernel refuses a period shorter than the duty cycle, and any duty cycle while the period is 0.
        if read(&duty_cycle)? > period {
            write(&duty_cycle, 0)?;
        }
        write(&folder.join("period"), period)?;
    }
    // The duty cycle of an inverted channel is its time low. Not every chip lets its polarity be changed.
    let is_inverted = read_optional(&folder.join("polarity")).is_some_and(|polarity| polarity == "inversed");
    let active = if is_inverted { 1.0 - level } else { level };
    write(&duty_cycle, (period as f64 * active).round() as u64)?;
    write(&folder.join("enable"), 1)
}

/// Makes a channel's `folder` appear, and waits until it can be written.
fn export(chip: &Path, channel: u32, folder: &Path) -> Result<()> {
    if let Ok(count) = read(&chip.join("npwm"))
        && u64::from(channel) >= count
    {
        let why = format!("it has no channel {channel}; its {count} channels are counted from 0");
        return Err(BusError::io(chip, io::Error::other(why)));
    }
    write(&chip.join("export"), channel.into())?;
    let deadline = Instant::now() + UDEV_TIME;
    let writable = |file: &str| fs::File::options().write(true).open(folder.join(file)).is_ok();
    while !CHANNEL_FILES.into_iter().all(writable) && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}

fn led(folder: &Path, level: f64) -> Result<()> {
    must_exist(folder, "choose one of the names in /sys/class/leds")?;
    // A trigger would go on flashing the light. Only a brightness of 0 ends it (the kernel's sysfs-class-led).
    let has_trigger = read_optional(&folder.join("trigger")).is_some_and(|triggers| !triggers.contains("[none]"));
    if has_trigger {
        write(&folder.join("brightness"), 0)?;
    }
    let max_brightness = read(&folder.join("max_brightness"))?;
    let scaled = (max_brightness as f64 * level).round() as u64;
    let least = u64::from(level > 0.0);
    write(&folder.join("brightness"), scaled.max(least))
}

pub(super) fn must_exist(folder: &Path, cure: &str) -> Result<()> {
    if folder.exists() {
        return Ok(());
    }
    let missing = io::Error::new(ErrorKind::NotFound, format!("it is not there; {cure}"));
    Err(BusError::io(folder, missing))
}

/// The text of a file that not every kernel has.
fn read_optional(file: &Path) -> Option<String> {
    Some(fs::read_to_string(file).ok()?.trim().into())
}

pub(super) fn read(file: &Path) -> Result<u64> {
    let number = fs::read_to_string(file).and_then(|text| text.trim().parse().map_err(io::Error::other));
    number.map_err(|error| BusError::io(file, error))
}

pub(super) fn write(file: &Path, value: u64) -> Result<()> {
    let opened = fs::File::options().write(true).truncate(true).open(file);
    let written = opened.and_then(|mut opened| opened.write_all(value.to_string().as_bytes()));
    written.map_err(|error| BusError::io(file, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PWM: HostDimmer = HostDimmer::Pwm { chip: PwmChip::Number(0), channel: 1, period: Duration::from_micros(20) };

    fn machine(root: &tempfile::TempDir) -> Machine {
        Machine { root: root.path().into(), ..Machine::default() }
    }

    fn create(folder: &Path, files: &[(&str, &str)]) {
        fs::create_dir_all(folder).unwrap();
        for (name, text) in files {
            fs::write(folder.join(name), text).unwrap();
        }
    }

    #[test]
    fn a_channel_is_exported_and_waited_for() {
        let root = tempfile::tempdir().unwrap();
        let machine = machine(&root);
        let chip = machine.classes().join("pwm/pwmchip0");
        create(&chip, &[("export", "")]);
        std::thread::scope(|threads| {
            threads.spawn(|| {
                while read(&chip.join("export")).ok() != Some(1) {
                    std::thread::yield_now();
                }
                create(&chip.join("new"), &[("period", "0\n"), ("duty_cycle", "0\n"), ("enable", "0\n")]);
                fs::rename(chip.join("new"), chip.join("pwm1")).unwrap();
            });
            set(&machine, &PWM, [0.25; 3]).unwrap();
        });
        let values = ["period", "duty_cycle", "enable"].map(|file| read(&chip.join("pwm1").join(file)).unwrap());
        assert_eq!(values, [20_000, 5000, 1]);
    }

    #[test]
    fn the_level_is_the_time_high_in_either_polarity() {
        let root = tempfile::tempdir().unwrap();
        let machine = machine(&root);
        let channel = machine.classes().join("pwm/pwmchip0/pwm1");
        for (polarity, expected) in [("normal\n", 5000), ("inversed\n", 15_000)] {
            create(&channel, &[("period", "0\n"), ("duty_cycle", "0\n"), ("enable", "0\n"), ("polarity", polarity)]);
            set(&machine, &PWM, [0.25; 3]).unwrap();
            assert_eq!(read(&channel.join("duty_cycle")).unwrap(), expected, "{polarity}");
        }
    }

    #[test]
    fn an_led_is_scaled_and_lit_by_any_level_above_zero() {
        let root = tempfile::tempdir().unwrap();
        let machine = machine(&root);
        let folder = machine.classes().join("leds/lcd");
        for (most, level, expected) in [("255\n", 0.5, 128), ("1\n", 0.01, 1), ("255\n", 0.0, 0)] {
            create(&folder, &[("max_brightness", most), ("brightness", "7")]);
            set(&machine, &HostDimmer::Led("lcd".into()), [0.0, level, 0.0]).unwrap();
            assert_eq!(read(&folder.join("brightness")).unwrap(), expected);
        }
    }

    #[test]
    fn a_chip_is_found_by_its_device_under_any_number() {
        let root = tempfile::tempdir().unwrap();
        let machine = machine(&root);
        for (number, device) in [(0, "fan.pwm"), (2, "header.pwm")] {
            let chip = machine.classes().join(format!("pwm/pwmchip{number}"));
            create(&chip.join("pwm1"), &[("period", "0\n"), ("duty_cycle", "0\n"), ("enable", "0\n")]);
            create(&machine.classes().join(device), &[]);
            std::os::unix::fs::symlink(machine.classes().join(device), chip.join("device")).unwrap();
        }
        let on = |device: &str| HostDimmer::Pwm {
            chip: PwmChip::Device(device.into()),
            channel: 1,
            period: Duration::from_micros(20),
        };
        set(&machine, &on("header.pwm"), [0.25; 3]).unwrap();
        let duty_cycle = |chip: &str| read(&machine.classes().join("pwm").join(chip).join("pwm1/duty_cycle")).unwrap();
        assert_eq!((duty_cycle("pwmchip0"), duty_cycle("pwmchip2")), (0, 5000));
        assert!(set(&machine, &on("other.pwm"), [0.0; 3]).unwrap_err().to_string().contains("enable PWM"));
    }

    #[test]
    fn a_missing_channel_is_told_how_many_there_are() {
        let root = tempfile::tempdir().unwrap();
        let machine = machine(&root);
        create(&machine.classes().join("pwm/pwmchip0"), &[("npwm", "1\n")]);
        let error = set(&machine, &PWM, [0.0; 3]).unwrap_err().to_string();
        assert!(error.contains("no channel 1; its 1 channels"), "{error}");
    }

    #[test]
    fn a_missing_chip_is_named_with_the_cure() {
        let error = set(&machine(&tempfile::tempdir().unwrap()), &PWM, [0.0; 3]).unwrap_err().to_string();
        assert!(error.contains("pwm/pwmchip0: it is not there; enable PWM"), "{error}");
    }
}
