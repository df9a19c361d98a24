//! What the kernel tells of this machine: its name, its processor, its memory and its time.

use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};
use std::{fs, thread};

use jiff::tz::TimeZone;
use nix::time::{ClockId, clock_gettime};
use procfs_core::{FromRead, LoadAverage};

use super::record::sizes;
use super::source::{Read, Reading, SourceError};

/// A rate needs two readings some time apart. The kernel counts processor time in hundredths of a second.
const SHORTEST_SPAN: Duration = Duration::from_millis(100);

pub(super) fn host() -> Reading {
    Ok(nix::unistd::gethostname()?.to_string_lossy().into_owned().into())
}

pub(super) fn uptime() -> Reading {
    Ok(clock_gettime(ClockId::CLOCK_BOOTTIME)?.tv_sec().into())
}

pub(super) fn load() -> Reading {
    let load = f64::from(LoadAverage::from_file("/proc/loadavg")?.one);
    // Widening has added digits to the kernel's two.
    Ok(((load * 100.0).round() / 100.0).into())
}

pub(super) fn memory() -> Reading {
    let [used, total] = used_and_total_memory(&fs::read_to_string("/proc/meminfo")?)?;
    Ok(percent(used, total).into())
}

pub(super) fn memory_info() -> Reading {
    let [used, total] = used_and_total_memory(&fs::read_to_string("/proc/meminfo")?)?;
    Ok(sizes(used, total - used, total))
}

/// In bytes. As for `free`, all that is not available to a new program is used. Containers and small kernels leave
/// many fields out of `meminfo`.
fn used_and_total_memory(meminfo: &str) -> Result<[u64; 2], SourceError> {
    let bytes = |name: &str| {
        let value = meminfo.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
        value.split_whitespace().next()?.parse::<u64>().ok()?.checked_mul(1024)
    };
    let estimate = || Some(bytes("MemFree")? + bytes("Buffers").unwrap_or(0) + bytes("Cached").unwrap_or(0));
    let total = bytes("MemTotal").ok_or(SourceError::NotGiven("MemTotal in /proc/meminfo"))?;
    let available = bytes("MemAvailable").or_else(estimate).ok_or(SourceError::NotGiven("MemFree in /proc/meminfo"))?;
    Ok([total.saturating_sub(available), total])
}

fn percent(part: u64, whole: u64) -> u8 {
    (100.0 * part as f64 / whole.max(1) as f64).round().min(100.0) as u8
}

/// Two counters that only go up, and how fast they did between the last two readings.
#[derive(Default)]
pub(super) struct Counters {
    last: Option<(Instant, [u64; 2])>,
    growth: Growth,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub by: [u64; 2],
    pub over: Duration,
}

impl Counters {
    pub fn growth(&mut self, read: impl Fn() -> Result<[u64; 2], SourceError>) -> Result<Growth, SourceError> {
        let (then, before) = match self.last {
            Some((then, _)) if then.elapsed() < SHORTEST_SPAN => return Ok(self.growth),
            Some(last) => last,
            None => {
                let first = (Instant::now(), read()?);
                thread::sleep(SHORTEST_SPAN);
                first
            }
        };
        let after = read()?;
        self.last = Some((Instant::now(), after));
        self.growth = Growth { by: [0, 1].map(|n| after[n].saturating_sub(before[n])), over: then.elapsed() };
        Ok(self.growth)
    }
}

pub(super) fn cpu() -> Read {
    let mut counters = Counters::default();
    Box::new(move || {
        let [busy, idle] = counters.growth(|| busy_and_idle_time(&fs::read_to_string("/proc/stat")?))?.by;
        Ok(percent(busy, busy + idle).into())
    })
}

/// From the first line of `/proc/stat`, whose fields are in proc_stat(5). Guests' time is part of the first two.
fn busy_and_idle_time(stat: &str) -> Result<[u64; 2], SourceError> {
    let fields = stat.lines().next().unwrap_or_default().split_whitespace().skip(1);
    let times: Vec<u64> = fields.take(8).map_while(|field| field.parse().ok()).collect();
    let [_user, _nice, _system, idle, ref rest @ ..] = times[..] else {
        return Err(SourceError::NotGiven("the processor's times in /proc/stat"));
    };
    let idle_or_waiting = idle + rest.first().unwrap_or(&0);
    Ok([times.iter().sum::<u64>() - idle_or_waiting, idle_or_waiting])
}

/// The system's time zone. The library would keep an old one for five minutes.
#[derive(Default)]
pub(super) struct LocalZone {
    /// The inode and the time of change of the zone's file.
    file: Option<(u64, i64)>,
}

impl LocalZone {
    pub fn get(&mut self) -> TimeZone {
        let file = fs::metadata("/etc/localtime").ok().map(|file| (file.ino(), file.ctime()));
        if file != self.file {
            self.file = file;
            jiff::tz::reset_system_time_zone_cache();
        }
        // Without a zone, the C library and so `date` use UTC too.
        TimeZone::try_system().unwrap_or(TimeZone::UTC)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_and_processor_need_only_the_fields_that_they_use() {
        let kibibytes = |meminfo| used_and_total_memory(meminfo).ok().map(|sizes| sizes.map(|bytes| bytes / 1024));
        assert_eq!(kibibytes("MemTotal: 100 kB\nMemFree: 10 kB\nMemAvailable:  60 kB\n"), Some([40, 100]));
        assert_eq!(kibibytes("MemTotal: 100 kB\nMemFree: 10 kB\nSwapCached: 1 kB\nCached: 20 kB\n"), Some([70, 100]));
        assert_eq!(kibibytes("MemTotal: 100 kB\n"), None);
        assert_eq!(busy_and_idle_time("cpu  1 2 4 8\n").unwrap(), [7, 8]);
        assert_eq!(busy_and_idle_time("cpu  1 2 4 8 16 32 64 128 256 512\ncpu0 1").unwrap(), [231, 24]);
    }
}
