//! Input lines of one `/dev/gpiochipN`, with edge events where the chip and the kernel have them.

use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use gpiocdev::Request;
use gpiocdev::line::{Bias, EdgeDetection, EdgeEvent, EdgeKind, Offset, Value, Values};
use gpiocdev::request::Config;
use nix::time::ClockId;

use super::gpio::{consumer, explain, free_offsets};
use super::{FolderWatch, Machine};
use crate::hardware::bus::{BusError, Edge, InputLine, InputLines, Result};

/// The most that the kernel queues. Its default of 16 a line is less than one bouncing contact can make.
const QUEUED_EDGES: u32 = 1024;

pub(super) struct Inputs {
    request: Request,
    path: PathBuf,
    inode: Option<u64>,
    offsets: Vec<Offset>,
    has_edges: bool,
    /// Older kernels do not wake a reader of edges when its chip is unplugged.
    nodes: FolderWatch,
}

impl Inputs {
    pub fn request(machine: &Machine, path: &Path, lines: &[InputLine]) -> Result<Self> {
        let names: Vec<_> = lines.iter().map(|line| line.name.clone()).collect();
        let offsets = free_offsets(machine, path, &names, "--keys")?;
        let mut config = Config::default();
        for (&offset, line) in offsets.iter().zip(lines) {
            let bias = if line.active_high { Bias::PullDown } else { Bias::PullUp };
            config.with_line(offset).as_input().with_bias(bias);
        }
        config.on_chip(path);

        // A chip without interrupts refuses, and so does gpiocdev before Linux 5.10, each in its own way.
        let with_edges = request_edges(config.clone(), &offsets);
        let has_edges = with_edges.is_ok();
        let request = with_edges.or_else(|error| {
            log::debug!("{} gives no edges, so its buttons are polled: {error}", path.display());
            Request::from_config(config).with_consumer(consumer()).request()
        });
        let request = request.map_err(|error| explain(path, error))?;

        let nodes = FolderWatch::new().map_err(|error| BusError::io(path, error))?;
        nodes.add(Path::new("/dev")).map_err(|error| BusError::io(path, error))?;
        Ok(Self { request, path: path.into(), inode: inode(path), offsets, has_edges, nodes })
    }

    fn next_event(&self) -> gpiocdev::Result<Option<EdgeEvent>> {
        if self.request.has_edge_event()? { self.request.read_edge_event().map(Some) } else { Ok(None) }
    }
}

impl InputLines for Inputs {
    fn levels(&mut self) -> Result<u64> {
        let mut values = Values::default();
        self.request.values(&mut values).map_err(|error| explain(&self.path, error))?;
        let is_high = |offset: Offset| values.get(offset) == Some(Value::Active);
        Ok(self.offsets.iter().enumerate().map(|(n, &offset)| u64::from(is_high(offset)) << n).sum())
    }

    fn has_edges(&self) -> bool {
        self.has_edges
    }

    fn take_edges(&mut self) -> Result<Vec<Edge>> {
        if self.nodes.take_change() && inode(&self.path) != self.inode {
            return Err(BusError::Unplugged);
        }
        let mut edges = Vec::new();
        for _ in 0..QUEUED_EDGES {
            let Some(event) = self.next_event().map_err(|error| explain(&self.path, error))? else { break };
            if let Some(line) = self.offsets.iter().position(|&offset| offset == event.offset) {
                edges.push(Edge { line, rising: event.kind == EdgeKind::Rising, at: instant_of(event.timestamp_ns) });
            }
        }
        Ok(edges)
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.request.as_fd(), self.nodes.as_fd()]
    }
}

fn request_edges(mut config: Config, offsets: &[Offset]) -> gpiocdev::Result<Request> {
    config.with_lines(offsets).with_edge_detection(EdgeDetection::BothEdges);
    Request::from_config(config).with_consumer(consumer()).with_kernel_event_buffer_size(QUEUED_EDGES).request()
}

fn inode(path: &Path) -> Option<u64> {
    Some(path.metadata().ok()?.ino())
}

/// The kernel stamps an edge with `CLOCK_MONOTONIC`. An `Instant` cannot be built from that, so this goes by its age.
fn instant_of(timestamp_ns: u64) -> Instant {
    let now = Instant::now();
    let monotonic = ClockId::CLOCK_MONOTONIC.now().map_or(Duration::ZERO, Duration::from);
    let age = monotonic.saturating_sub(Duration::from_nanos(timestamp_ns));
    now.checked_sub(age).unwrap_or(now)
}
