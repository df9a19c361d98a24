//! The log and the simulator's glass. In a daemon they go through a bounded queue to a thread of their own, so that
//! a stopped terminal or a full pipe holds up neither a writer nor the display.

mod rate_limit;

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use log::{Level, LevelFilter, Log, Metadata, Record};
use nix::syslog::{Facility, LogFlags, Severity, openlog, syslog};
use parking_lot::{Condvar, Mutex, MutexGuard};

use self::rate_limit::RateLimit;
use crate::pixels::render::{LiveView, Picture};
use crate::text::printable;

const MAX_QUEUED: usize = 2048;
const FLUSH_TIME: Duration = Duration::from_millis(250);

/// One state of the simulator's glass. It is drawn on the printing thread, and only in the form that is needed.
pub trait Snapshot: Send {
    /// For a pipe or a file.
    fn plain(&self) -> String;

    /// For a terminal.
    fn picture(&self) -> Picture;
}

enum Item {
    Line(Level, String),
    Glass(Box<dyn Snapshot>),
}

struct Queue {
    items: VecDeque<Item>,
    dropped: u64,
    rate_limit: RateLimit,
    /// Until there is a thread, items are printed by whoever brings them.
    detached: bool,
    printing: bool,
}

impl Queue {
    fn add_summaries(&mut self, summaries: Vec<String>) {
        self.items.extend(summaries.into_iter().map(|summary| Item::Line(Level::Warn, summary)));
    }
}

/// The process's logger, and the queue between those who print and the thread that does it.
struct Spooler {
    queue: Mutex<Queue>,
    changed: Condvar,
    syslog: AtomicBool,
}

static SPOOLER: Spooler = Spooler {
    queue: Mutex::new(Queue {
        items: VecDeque::new(),
        dropped: 0,
        rate_limit: RateLimit::new(),
        detached: false,
        printing: false,
    }),
    changed: Condvar::new(),
    syslog: AtomicBool::new(false),
};

pub fn install() {
    // Only a second call can fail, and then the log is there.
    _ = log::set_logger(&SPOOLER);
    log::set_max_level(LevelFilter::Info);
}

pub fn be_verbose() {
    log::set_max_level(LevelFilter::Debug);
}

/// Sends the log to syslog as well as to standard error.
pub fn use_syslog() {
    // It fails only for a name with a NUL in it.
    _ = openlog(Some(c"lcdfs"), LogFlags::LOG_PID, Facility::LOG_DAEMON);
    SPOOLER.syslog.store(true, Ordering::Relaxed);
}

/// Starts the thread that prints from now on.
pub fn detach() -> io::Result<()> {
    std::thread::Builder::new().name("output".into()).spawn(|| SPOOLER.drain())?;
    SPOOLER.queue.lock().detached = true;
    Ok(())
}

pub fn show(glass: impl Snapshot + 'static) {
    SPOOLER.push(Item::Glass(Box::new(glass)));
}

impl Spooler {
    fn push(&self, item: Item) {
        let mut queue = self.queue.lock();
        if !queue.detached {
            drop(queue);
            return Printer::default().print([item]);
        }
        if queue.items.len() >= MAX_QUEUED {
            queue.items.pop_front();
            queue.dropped += 1;
        }
        queue.items.push_back(item);
        self.changed.notify_all();
    }

    /// `line`, unless there have been too many from its place. What `--verbose` adds was asked for, and is not limited.
    fn admit(&self, record: &Record<'_>, line: String) -> Option<String> {
        let mut queue = self.queue.lock();
        if !queue.detached || record.level() >= Level::Debug {
            return Some(line);
        }
        let now = Instant::now();
        let summaries = queue.rate_limit.end_periods(now);
        queue.add_summaries(summaries);
        // The thread has a summary to print, or a time to wake for one.
        self.changed.notify_all();
        let place = (record.file_static().unwrap_or_default(), record.line().unwrap_or(0));
        queue.rate_limit.admit(place, line, now)
    }

    fn wait_for_items(&self, queue: &mut MutexGuard<'_, Queue>) {
        while queue.items.is_empty() {
            match queue.rate_limit.next_summary() {
                Some(due) => _ = self.changed.wait_until(queue, due),
                None => self.changed.wait(queue),
            }
            let summaries = queue.rate_limit.end_periods(Instant::now());
            queue.add_summaries(summaries);
        }
    }

    fn drain(&self) {
        let mut printer = Printer::default();
        loop {
            let mut queue = self.queue.lock();
            queue.printing = false;
            self.changed.notify_all();
            self.wait_for_items(&mut queue);
            queue.printing = true;
            let items = std::mem::take(&mut queue.items);
            let dropped = std::mem::take(&mut queue.dropped);
            drop(queue);
            let gap = (dropped > 0)
                .then(|| Item::Line(Level::Warn, format!("output was not read; {dropped} items are lost")));
            printer.print(gap.into_iter().chain(items));
        }
    }
}

impl Log for Spooler {
    /// fuser warns of each request that is left to its defaults.
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().starts_with(env!("CARGO_CRATE_NAME")) || metadata.level() == Level::Error
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata())
            && let Some(line) = self.admit(record, printable(&record.args().to_string()))
        {
            self.push(Item::Line(record.level(), line));
        }
    }

    fn flush(&self) {
        let mut queue = self.queue.lock();
        let summaries = queue.rate_limit.end_all(Instant::now());
        queue.add_summaries(summaries);
        self.changed.notify_all();
        self.changed.wait_while_for(&mut queue, |queue| queue.printing || !queue.items.is_empty(), FLUSH_TIME);
    }
}

/// Errors in printing are ignored: there is nowhere left to report them.
#[derive(Default)]
struct Printer {
    view: LiveView,
    picture: Option<Picture>,
}

impl Printer {
    fn print(&mut self, items: impl IntoIterator<Item = Item>) {
        let is_terminal = io::stdout().is_terminal();
        let mut newest = None;
        for item in items {
            match item {
                Item::Glass(glass) if is_terminal => newest = Some(glass),
                Item::Glass(glass) => print(&format!("{}\n", glass.plain().trim_end())),
                Item::Line(level, line) => {
                    print(&self.view.erase());
                    log_line(level, &line);
                }
            }
        }
        if let Some(glass) = newest {
            self.picture = Some(glass.picture());
        }
        if let Some(picture) = &self.picture {
            print(&self.view.draw(picture));
        }
    }
}

fn print(text: &str) {
    let mut stdout = io::stdout().lock();
    _ = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
}

fn log_line(level: Level, line: &str) {
    let severity = match level {
        Level::Error => Severity::LOG_ERR,
        Level::Warn => Severity::LOG_WARNING,
        Level::Info => Severity::LOG_INFO,
        Level::Debug | Level::Trace => Severity::LOG_DEBUG,
    };
    let prefix = if stderr_is_journal() { format!("<{}>", severity as i32) } else { "lcdfs: ".into() };
    _ = io::stderr().write_all(format!("{prefix}{line}\n").as_bytes());
    if SPOOLER.syslog.load(Ordering::Relaxed) {
        _ = syslog(severity, line);
    }
}

/// The test that systemd.exec(5) gives under `$JOURNAL_STREAM`.
fn stderr_is_journal() -> bool {
    let Ok(journal) = std::env::var("JOURNAL_STREAM") else { return false };
    nix::sys::stat::fstat(io::stderr()).is_ok_and(|stderr| journal == format!("{}:{}", stderr.st_dev, stderr.st_ino))
}
