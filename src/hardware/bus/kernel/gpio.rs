//! Lines of one `/dev/gpiochipN`, set together by one ioctl.

use std::io;
use std::path::{Path, PathBuf};

use gpiocdev::line::{Bias, Offset, Value, Values};
use gpiocdev::request::Config;
use gpiocdev::{Chip, Request};

use super::nodes::Machine;
use crate::hardware::bus::{BusError, GpioLines, LineName, Mismatch, Result};

/// The Raspberry Pi 5's header is behind PCIe, where writes queue up and then land back to back, too close for a
/// pulse on E. A read waits for them (raspberrypi/linux, pull request 6279).
const QUEUES_WRITES: &str = "pinctrl-rp1";

pub(super) struct Group {
    request: Request,
    path: PathBuf,
    offsets: Vec<Offset>,
    inputs: u64,
    queues_writes: bool,
}

impl Group {
    pub fn request(machine: &Machine, path: &Path, lines: &[LineName], levels: u64) -> Result<Self> {
        let offsets = free_offsets(machine, path, lines, "--pins")?;
        let chip = Chip::from_path(path).map_err(|error| explain(path, error))?;
        let request = Request::builder()
            .with_config(config(&offsets, 0, levels))
            .on_chip(path)
            .with_consumer(consumer())
            .request()
            .map_err(|error| explain(path, error))?;
        let queues_writes = chip.info().is_ok_and(|info| info.label == QUEUES_WRITES);
        Ok(Self { request, path: path.into(), offsets, inputs: 0, queues_writes })
    }
}

impl GpioLines for Group {
    fn set(&mut self, levels: u64) -> Result<()> {
        let outputs = self.offsets.iter().enumerate().filter(|(n, _)| !bit(self.inputs, *n));
        let values: Values = outputs.map(|(n, &offset)| (offset, Value::from(bit(levels, n)))).collect();
        self.request.set_values(&values).map_err(|error| explain(&self.path, error))?;
        if self.queues_writes {
            self.get()?;
        }
        Ok(())
    }

    fn set_directions(&mut self, inputs: u64, levels: u64) -> Result<()> {
        self.inputs = inputs;
        self.request.reconfigure(&config(&self.offsets, inputs, levels)).map_err(|error| match error {
            gpiocdev::Error::AbiLimitation(..) => Mismatch::KernelCannotReconfigureLines.into(),
            error => explain(&self.path, error),
        })
    }

    fn get(&mut self) -> Result<u64> {
        let mut values = Values::default();
        self.request.values(&mut values).map_err(|error| explain(&self.path, error))?;
        let high = |(n, &offset): (usize, &Offset)| u64::from(values.get(offset) == Some(Value::Active)) << n;
        Ok(self.offsets.iter().enumerate().map(high).sum())
    }
}

/// What `gpioinfo` shows as the user of a line.
pub(super) fn consumer() -> String {
    format!("lcdfs {}", std::process::id())
}

/// The offsets of the `lines` that `option` names, if they all differ and neither a program nor a bus uses them.
pub(super) fn free_offsets(
    machine: &Machine,
    path: &Path,
    lines: &[LineName],
    option: &'static str,
) -> Result<Vec<Offset>> {
    let offsets = lines.iter().map(|line| offset(path, line)).collect::<Result<Vec<_>>>()?;
    let chip = Chip::from_path(path).map_err(|error| explain(path, error))?;
    for (n, &offset) in offsets.iter().enumerate() {
        if offsets[..n].contains(&offset) {
            return Err(Mismatch::LineUsedTwice { option, path: path.into(), offset }.into());
        }
        machine.check_line(path, &lines[n], offset, option)?;
        let info = chip.line_info(offset).map_err(|error| explain(path, error))?;
        if info.used {
            let what = format!("line {offset} of {}", path.display());
            let holder = format!("{:?}; free it, or choose another line in {option}", info.consumer);
            return Err(BusError::InUse { what, holder });
        }
    }
    Ok(offsets)
}

pub(super) fn offset(path: &Path, line: &LineName) -> Result<Offset> {
    let chip = Chip::from_path(path).map_err(|error| explain(path, error))?;
    let count = chip.info().map_err(|error| explain(path, error))?.num_lines;
    let found = match line {
        LineName::Offset(offset) | LineName::Miso(offset) => Some(*offset).filter(|&offset| offset < count),
        LineName::Named(name) => {
            (0..count).find(|&offset| chip.line_info(offset).is_ok_and(|line| line.name.eq_ignore_ascii_case(name)))
        }
    };
    found.ok_or_else(|| Mismatch::NoSuchLine { path: path.into(), line: line.clone(), count }.into())
}

fn bit(mask: u64, n: usize) -> bool {
    mask >> n & 1 != 0
}

fn config(offsets: &[Offset], inputs: u64, levels: u64) -> Config {
    let mut config = Config::default();
    for (n, &offset) in offsets.iter().enumerate() {
        if bit(inputs, n) {
            config.with_line(offset).as_input().with_bias(Bias::PullUp);
        } else {
            config.with_line(offset).as_output(bit(levels, n).into());
        }
    }
    config
}

pub(super) fn explain(path: &Path, error: gpiocdev::Error) -> BusError {
    match error {
        gpiocdev::Error::Os(errno) => BusError::io(path, io::Error::from_raw_os_error(errno.0)),
        error => BusError::io(path, io::Error::other(error)),
    }
}
