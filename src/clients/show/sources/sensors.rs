//! Temperatures, from the kernel's thermal zones and hwmon chips.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use super::source::{Read, SourceError};
use super::sysfs::{entries, file_name};

/// A driver may be loaded late, and a device that is plugged in again gets another number.
const SEARCH_EVERY: Duration = Duration::from_secs(60);
const SEARCH_EVERY_WHILE_FAILING: Duration = Duration::from_secs(5);

/// Parts of the names of a processor's sensors, best first. The zones' names are those in the kernel's device trees and
/// in `drivers/thermal`. `acpitz` is not here: firmware may put that zone anywhere, and often gives a constant.
const PROCESSOR_CHIPS: [&[&str]; 3] = [
    &["x86_pkg_temp", "coretemp", "k10temp", "k8temp", "zenpower", "sbtsi"],
    &["cpu", "bigcore", "littlecore", "cluster", "cls0", "atlas", "apollo", "ihost", "mpu_thermal"],
    &[
        "soc",
        "package",
        "ap_thermal",
        "main0_thermal",
        "sensor1_thermal",
        "tsensor0_thermal",
        "imx_thermal",
        "armada_thermal",
        "dove_thermal",
        "kirkwood_thermal",
        "bcm2835_thermal",
        "sun4i_ts",
    ],
];
/// Zones such as `cpu-skin` and `bigcpu-reg` measure the case and a voltage regulator.
const BESIDE_THE_PROCESSOR: [&str; 2] = ["skin", "_reg"];
/// What a board's own chip calls the processor. `CPUTIN` is not here: on many boards that input floats (nct6775.rst).
const PROCESSOR_LABELS: [&str; 5] = ["cpu", "cpu temp", "cpu temperature", "cpu package", "peci agent 0"];

struct Sensor {
    /// The zone's type, or the hwmon chip's name.
    chip: String,
    /// Such as `nvme1`, or the serial number of a 1-Wire probe.
    device: String,
    label: String,
    is_first_of_chip: bool,
    /// The file that has its thousandths of a degree.
    input: PathBuf,
}

impl Sensor {
    /// Lower is better. `None` for the sensor of a disk, a battery, a radio and so on.
    fn rank_as_processors(&self) -> Option<usize> {
        let (chip, label) = (fold(&self.chip), fold(&self.label));
        if BESIDE_THE_PROCESSOR.iter().any(|part| chip.contains(part)) {
            return None;
        }
        // Where AMD's chips have a `Tdie`, their `Tctl` is offset from the true temperature (k10temp.rst).
        if label == "tdie" || (chip == "coretemp" && label.starts_with("package")) {
            return Some(0);
        }
        if label.starts_with("tccd") {
            return None;
        }
        let by_chip = PROCESSOR_CHIPS.iter().position(|parts| parts.iter().any(|part| chip.contains(part)));
        let by_label = PROCESSOR_LABELS.contains(&label.as_str()).then_some(PROCESSOR_CHIPS.len());
        Some(1 + by_chip.or(by_label)?)
    }

    fn is_called(&self, name: &str) -> bool {
        let is_owner = |name: &str| name == fold(&self.chip) || name == fold(&self.device);
        let label = fold(&self.label);
        match fold(name).as_str() {
            "" => false,
            name if name == label => true,
            name => match name.split_once('/') {
                Some((owner, wanted)) => is_owner(owner) && wanted == label,
                None => is_owner(name) && self.is_first_of_chip,
            },
        }
    }

    fn millidegrees(&self) -> Result<i64, SourceError> {
        Ok(fs::read_to_string(&self.input)?.trim().parse().map_err(io::Error::other)?)
    }
}

/// A zone called `cpu-thermal` is `cpu_thermal` to hwmon and to `sensors`.
fn fold(name: &str) -> String {
    name.to_lowercase().replace('-', "_")
}

/// The processor's temperature. `classes` is `/sys/class`.
pub fn processor(classes: PathBuf) -> Read {
    hottest(classes, Sensor::rank_as_processors, SourceError::NoProcessorSensor)
}

pub fn named(classes: PathBuf, name: String) -> Read {
    hottest(classes, move |sensor| sensor.is_called(&name).then_some(0), SourceError::NoSensor)
}

/// Reads the hottest of the sensors that have the lowest `rank`, in whole degrees.
fn hottest(
    classes: PathBuf,
    rank: impl Fn(&Sensor) -> Option<usize> + Send + 'static,
    not_found: fn(String) -> SourceError,
) -> Read {
    let mut chosen = Vec::new();
    let mut all_names = String::new();
    let mut searched: Option<Instant> = None;
    let mut search_every = SEARCH_EVERY;
    Box::new(move || {
        if searched.is_none_or(|searched| searched.elapsed() >= search_every) {
            searched = Some(Instant::now());
            chosen = all_sensors(&classes);
            all_names = names(&chosen);
            let best = chosen.iter().filter_map(&rank).min();
            chosen.retain(|sensor| best.is_some() && rank(sensor) == best);
        }
        let readings = chosen.iter().map(Sensor::millidegrees);
        let hottest = readings.max_by_key(|reading| reading.as_ref().ok().copied());
        search_every = if matches!(hottest, Some(Ok(_))) { SEARCH_EVERY } else { SEARCH_EVERY_WHILE_FAILING };
        let millidegrees = hottest.ok_or_else(|| not_found(all_names.clone()))??;
        Ok(((millidegrees as f64 / 1000.0).round() as i64).into())
    })
}

fn names(sensors: &[Sensor]) -> String {
    let chips: BTreeSet<&str> = sensors.iter().map(|sensor| sensor.chip.as_str()).collect();
    if chips.is_empty() { "none".into() } else { Vec::from_iter(chips).join(", ") }
}

fn all_sensors(classes: &Path) -> Vec<Sensor> {
    let mut sensors = Vec::new();
    for zone in entries(&classes.join("thermal")).filter(|zone| zone.join("temp").exists()) {
        let (chip, input) = (line(&zone.join("type")), zone.join("temp"));
        sensors.push(Sensor { chip, device: file_name(&zone), label: String::new(), is_first_of_chip: true, input });
    }
    let zones: BTreeSet<String> = sensors.iter().map(|zone| fold(&zone.chip)).collect();
    for folder in entries(&classes.join("hwmon")) {
        let chip = line(&folder.join("name"));
        // The kernel offers most zones through hwmon too.
        if zones.contains(&fold(&chip)) {
            continue;
        }
        let device = file_name(&fs::read_link(folder.join("device")).unwrap_or_default());
        let channel = |file: PathBuf| file_name(&file).strip_prefix("temp")?.strip_suffix("_input")?.parse().ok();
        let channels: BTreeSet<u32> = entries(&folder).filter_map(channel).collect();
        sensors.extend(channels.iter().map(|channel| Sensor {
            chip: chip.clone(),
            device: device.clone(),
            label: line(&folder.join(format!("temp{channel}_label"))),
            is_first_of_chip: channels.first() == Some(channel),
            input: folder.join(format!("temp{channel}_input")),
        }));
    }
    sensors
}

fn line(file: &Path) -> String {
    fs::read_to_string(file).unwrap_or_default().trim().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `machine` lists zones as `TYPE=DEGREES` and hwmon chips as `NAME/CHANNEL:LABEL=DEGREES/…`.
    fn degrees(machine: &str, reader: impl Fn(PathBuf) -> Read) -> Option<i64> {
        let classes = tempfile::tempdir().unwrap();
        let write = |file: String, text: &str| {
            let path = classes.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        };
        for (n, device) in machine.split(", ").enumerate() {
            let Some((chip, channels)) = device.split_once('/') else {
                let (zone, degrees) = device.split_once('=').unwrap();
                write(format!("thermal/thermal_zone{n}/type"), zone);
                write(format!("thermal/thermal_zone{n}/temp"), &format!("{degrees}499"));
                continue;
            };
            write(format!("hwmon/hwmon{n}/name"), chip);
            for channel in channels.split('/') {
                let [number, label, degrees] = channel.split([':', '=']).collect::<Vec<_>>()[..] else { panic!() };
                write(format!("hwmon/hwmon{n}/temp{number}_label"), label);
                write(format!("hwmon/hwmon{n}/temp{number}_input"), &format!("{degrees}000"));
            }
        }
        reader(classes.path().into())().ok()?.as_i64()
    }

    #[test]
    fn the_temperature_is_the_processors_and_no_other() {
        for (machine, expected) in [
            ("cpu-thermal=47, cpu_thermal/1:=47, rp1_adc/1:=60", Some(47)),
            ("acpitz=27, coretemp/2:Core 0=49/3:Core 1=51", Some(51)),
            ("coretemp/1:Package id 0=50/2:Core 0=70, coretemp/1:Package id 1=55", Some(55)),
            ("acpitz=27, k10temp/1:Tctl=61/3:Tccd1=70", Some(61)),
            ("k10temp/1:Tctl=71/2:Tdie=51", Some(51)),
            ("package-thermal=60, bigcore0-thermal=52, littlecore-thermal=50, gpu-thermal=70", Some(52)),
            ("gpu-thermal=70, soc-thermal=44", Some(44)),
            ("cpu-skin-thermal=70, bigcpu-reg-thermal=80, cpu0-thermal=45", Some(45)),
            ("cpu0-thermal=broken, cpu1-thermal=45", Some(45)),
            ("ddr-controller=70, core-cluster=48", Some(48)),
            ("imx_thermal_zone=43", Some(43)),
            ("nct6776/2:CPUTIN=127/7:PECI Agent 0=40", Some(40)),
            ("acpitz=27, nvme/1:Composite=35, iwlwifi_1=40", None),
        ] {
            assert_eq!(degrees(machine, processor), expected, "{machine}");
        }
    }

    #[test]
    fn a_sensor_is_found_by_its_chip_or_its_label() {
        let machine = "gpu-thermal=41, nvme/1:Composite=38/2:Sensor 1=55, drivetemp/1:=30, drivetemp/1:=33";
        for (name, expected) in [
            ("nvme", Some(38)),
            ("sensor 1", Some(55)),
            ("nvme/Sensor 1", Some(55)),
            ("gpu_thermal", Some(41)),
            ("thermal_zone0", Some(41)),
            ("drivetemp", Some(33)),
            ("gpu", None),
            ("", None),
        ] {
            assert_eq!(degrees(machine, |classes| named(classes, name.into())), expected, "{name}");
        }
    }
}
