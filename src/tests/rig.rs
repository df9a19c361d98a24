//! The files, the worker and an emulated display, stepped by hand.

use std::cell::RefCell;
use std::sync::{Arc, MutexGuard};
use std::time::{Duration, Instant};

use super::clock::VirtualClock;
use super::tap::{Faults, Recording, Tap};
use crate::config::{Config, OptionKey, Options, Origin};
use crate::daemon::assembly;
use crate::daemon::worker::Worker;
use crate::files::{self, Error, Fs, HandleId, Node, Opening, WRITE_PIECE};
use crate::hardware::bus::{self, Clock, HookedHost, KnownLimits};
use crate::hardware::displays::Keypad;
use crate::hardware::displays::hd44780::wiring::Wiring;
use crate::screen::Refusal;
use crate::screen::quota::User;
use crate::screen::shared::{Report, Shared};
use crate::sim;
use crate::sim::bus::Sim;
use crate::sim::emulator::Glass;

pub const TRUNCATE: Opening = Opening { no_follow: false, read: false, write: true, append: false, truncate: true };
pub const APPEND: Opening = Opening { no_follow: false, read: false, write: true, append: true, truncate: false };
pub const IN_PLACE: Opening = Opening { no_follow: false, read: false, write: true, append: false, truncate: false };
pub const HEART: [u8; 8] = [0, 10, 31, 31, 14, 4, 0, 0];

/// Options from words like `module=pcf8574 size=20x4`. The bus is the simulator unless one is named.
pub fn options(words: &str) -> Options {
    let mut options = Options::default();
    for word in ["bus=sim"].into_iter().chain(words.split_whitespace()) {
        let (name, value) = word.split_once('=').unwrap();
        options.set(*OptionKey::all().iter().find(|key| key.name == name).unwrap(), value, Origin::CommandLine);
    }
    options
}

impl Fs {
    /// An ordinary `read`, with the rights of the descriptor's opener.
    pub fn read(&mut self, id: HandleId, offset: u64, size: usize, now: Instant) -> files::Result<Vec<u8>> {
        self.read_as(self.opener(id)?, id, offset, size, now)
    }
}

pub struct Rig {
    pub sim: Sim,
    pub tap: Tap,
    pub shared: Arc<Shared>,
    pub fs: Fs,
    pub config: Config,
    /// Who opens files.
    pub user: User,
    clock: Arc<VirtualClock>,
    pub worker: Worker,
}

impl Rig {
    /// A display that has been started.
    pub fn new(words: &str) -> Self {
        let mut rig = Self::cold(words);
        rig.start().unwrap();
        rig
    }

    /// A display that has power, and has been sent nothing.
    pub fn cold(words: &str) -> Self {
        Self::around(words, |config, clock| sim::build(&config.module, clock))
    }

    pub fn around(words: &str, sim: impl FnOnce(&Config, Arc<dyn Clock>) -> Sim) -> Self {
        let config = Config::resolve(&options(words)).unwrap();
        let clock = VirtualClock::new();
        let sim = sim(&config, clock.clone());
        let tap = Tap::new(sim.clone());
        let shared = Arc::new(Shared::new(assembly::blank_screen(&config.module, clock.now()), || ()));
        let (worker, about) = assembly::worker(&config.module, shared.clone(), Box::new(tap.clone()), config.pace);
        let fs = Fs::new(shared.clone(), about, config.access);
        Self { sim, tap, shared, fs, config, user: User::ROOT, clock, worker }
    }

    /// As [`Self::cold`], with the state that an earlier run `saved`.
    pub fn restored(words: &str, saved: &str) -> Self {
        let mut rig = Self::cold(words);
        let restored = rig.shared.lock().screen.restored(saved, rig.now()).unwrap();
        rig.shared.lock().screen = restored.screen;
        let host = Box::new(rig.tap.clone());
        (rig.worker, _) = assembly::worker(&rig.config.module, rig.shared.clone(), host, rig.config.pace);
        rig
    }

    pub fn start(&mut self) -> bus::Result<()> {
        self.worker.start(self.config.wait)
    }

    /// The display's wiring, opened beside the worker.
    pub fn wiring(&self) -> Box<dyn Wiring> {
        let setup = self.config.module.hd44780();
        setup.link.open(&mut self.tap.clone(), &setup.bus, None, setup.timing, [true; 3]).unwrap()
    }

    /// Whether the light is that of the dots themselves, so that without it the glass is blank.
    pub fn is_oled(&self) -> bool {
        matches!(&self.config.module.hardware.family, crate::config::Family::Hd44780(setup) if setup.protocol.controller.is_oled)
    }

    pub fn keypad(&self) -> Option<Keypad> {
        self.worker.keypad()
    }

    pub fn faults(&self) -> MutexGuard<'_, Faults> {
        self.tap.faults()
    }

    pub fn now(&self) -> Instant {
        self.clock.now()
    }

    pub fn report(&self) -> Report {
        self.shared.lock().report.clone()
    }

    /// Lets time pass, doing what the main loop and the worker would.
    pub fn wait(&mut self, millis: u64) {
        let end = self.now() + Duration::from_millis(millis);
        while self.step(end) {}
    }

    /// Does what is due, and moves on to what is due next. Returns whether that is before `end`.
    fn step(&mut self, end: Instant) -> bool {
        let tick = self.fs.tick(false, self.now());
        // The second stands for the look at the state that the worker takes before it rests.
        self.worker.step();
        let next = self.worker.step().until.into_iter().chain(tick).min().filter(|&next| next <= end);
        self.clock.wait_until(next.unwrap_or(end));
        next.is_some()
    }

    /// When the worker next wakes, if nothing is written.
    pub fn worker_wakes_at(&mut self) -> Option<Instant> {
        self.worker.step().until
    }

    pub fn node(&self, path: &str) -> files::Result<Node> {
        let mut names = path.split('/').filter(|name| !name.is_empty());
        names.try_fold(Node::ROOT, |parent, name| self.fs.lookup(parent, name.as_ref()))
    }

    fn parent<'a>(&self, path: &'a str) -> (Node, &'a std::ffi::OsStr) {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        (self.node(folder).unwrap(), name.as_ref())
    }

    /// Opens a file as a shell does, creating it if need be.
    pub fn open(&mut self, path: &str, opening: Opening) -> files::Result<HandleId> {
        let node = match (self.node(path), self.parent(path)) {
            (Err(Error::NotFound), place) if opening.write => self.fs.create(
                place,
                files::Creation { exclusive: false, no_follow: opening.no_follow, mode: 0o644 },
                self.user,
                self.now(),
            ),
            (node, _) => node,
        }?;
        self.encode_png(node);
        let id = self.fs.open(node, opening, self.user, self.now())?;
        self.fs.close(id);
        Ok(id)
    }

    fn encode_png(&mut self, node: Node) {
        if let Some(job) = self.fs.png_job(node, self.user, self.now()) {
            self.fs.keep_png(job.encode());
        }
    }

    pub fn stat(&mut self, path: &str) -> files::Attributes {
        let node = self.node(path).unwrap();
        self.encode_png(node);
        self.fs.attributes(node, self.user, self.now()).unwrap()
    }

    /// One `write` call, in the pieces that the kernel makes of it.
    pub fn write(&mut self, id: HandleId, offset: usize, bytes: impl AsRef<[u8]>) -> files::Result<()> {
        let mut pieces = (offset..).step_by(WRITE_PIECE).zip(bytes.as_ref().chunks(WRITE_PIECE));
        pieces.try_for_each(|(offset, piece)| self.fs.write(id, offset as u64, piece, self.clock.now()))
    }

    pub fn release(&mut self, id: HandleId) {
        self.fs.close(id);
        self.fs.release(id, self.now());
    }

    pub fn try_put_as(&mut self, path: &str, opening: Opening, bytes: impl AsRef<[u8]>) -> files::Result<()> {
        let id = self.open(path, opening)?;
        let written = self.write(id, 0, bytes);
        self.release(id);
        written
    }

    /// `printf BYTES > PATH`.
    pub fn try_put(&mut self, path: &str, bytes: impl AsRef<[u8]>) -> files::Result<()> {
        self.try_put_as(path, TRUNCATE, bytes)
    }

    #[track_caller]
    pub fn put(&mut self, path: &str, bytes: impl AsRef<[u8]>) {
        self.try_put(path, bytes).unwrap();
    }

    pub fn bytes(&mut self, path: &str) -> Vec<u8> {
        let id = self.open(path, Opening::default()).unwrap();
        let bytes = self.fs.read(id, 0, usize::MAX, self.now()).unwrap();
        self.release(id);
        bytes
    }

    pub fn get(&mut self, path: &str) -> String {
        String::from_utf8(self.bytes(path)).unwrap()
    }

    pub fn status(&mut self, key: &str) -> String {
        self.get("status").lines().find_map(|line| line.strip_prefix(&format!("{key}: "))).unwrap().into()
    }

    pub fn mkdir(&mut self, path: &str, uid: u32) -> files::Result<()> {
        self.fs.make_folder(self.parent(path), 0o755, User(uid), self.now()).map(drop)
    }

    pub fn remove(&mut self, path: &str, uid: u32) -> files::Result<()> {
        self.fs.remove(self.parent(path), User(uid), self.now())
    }

    pub fn rename(&mut self, from: &str, to: &str, uid: u32) -> files::Result<()> {
        self.fs.rename(self.parent(from), self.parent(to), User(uid), self.now())
    }

    pub fn fsync(&mut self, id: HandleId) -> files::Result<()> {
        let ticket = self.fs.sync(id, self.now())?;
        loop {
            self.step(self.now() + Duration::from_millis(1));
            if let Some(outcome) = self.fs.outcome(&ticket, self.now()) {
                return outcome;
            }
        }
    }

    pub fn sync(&mut self, path: &str) -> files::Result<()> {
        let id = self.open(path, Opening::default())?;
        let outcome = self.fsync(id);
        self.release(id);
        outcome
    }

    /// The glass once the wanted state has been drawn.
    #[track_caller]
    pub fn glass(&mut self) -> Glass {
        self.sync("line0").unwrap();
        self.sim.glass()
    }

    /// Rows may leave out trailing spaces. Also asserts that the datasheets have been kept so far.
    #[track_caller]
    pub fn assert_glass<const N: usize>(&mut self, rows: [&str; N]) {
        assert_eq!(trimmed(&self.glass()), rows);
        assert_eq!(self.violation_messages(), [""; 0]);
    }

    /// What has been against the datasheets since the last call.
    pub fn violation_messages(&self) -> Vec<String> {
        std::mem::take(&mut self.sim.state().violation_messages)
    }

    /// The RS and the byte of each instruction that `work` causes.
    pub fn sent(&mut self, work: impl FnOnce(&mut Self)) -> Vec<(bool, u8)> {
        self.sim.state().board.record();
        work(self);
        let history = self.sim.state().board.take_history();
        history.into_iter().map(|step| (step.rs, step.byte)).collect()
    }

    /// The glass after each instruction that `work` causes.
    pub fn film(&mut self, work: impl FnOnce(&mut Self)) -> Vec<Glass> {
        self.sim.state().board.record();
        work(self);
        let history = self.sim.state().board.take_history();
        history.into_iter().map(|step| step.glass).collect()
    }

    /// The bus calls and clocks that `work` causes.
    pub fn traffic(&mut self, work: impl FnOnce(&mut Self)) -> (u64, u64) {
        let count = |sim: &Sim| {
            let state = sim.state();
            (state.calls, state.clocks)
        };
        let before = count(&self.sim);
        work(self);
        let after = count(&self.sim);
        (after.0 - before.0, after.1 - before.1)
    }
}

/// A rig that is driven through the host that `lcdfs mount` builds, and whose traffic is recorded.
pub struct TappedRig {
    pub rig: Rig,
    pub worker: Worker,
}

impl TappedRig {
    /// `rig` has not been started.
    pub fn new(rig: Rig) -> Self {
        rig.tap.recording().is_on = true;
        let module = &rig.config.module;
        let host = HookedHost { host: Box::new(rig.tap.clone()), hook: KnownLimits::new(module.short_messages) };
        let (worker, _) = assembly::worker(module, rig.shared.clone(), Box::new(host), rig.config.pace);
        Self { rig, worker }
    }

    pub fn started(words: &str) -> Self {
        let mut tapped = Self::new(Rig::cold(words));
        tapped.worker.start(false).unwrap();
        tapped
    }

    pub fn recording(&self) -> MutexGuard<'_, Recording> {
        self.rig.tap.recording()
    }

    /// Lets `time` pass, and then gives the worker two seconds.
    pub fn settle(&mut self, time: Duration) {
        let clock = &self.rig.clock;
        clock.wait_until(clock.now() + time);
        for _ in 0..20 {
            self.worker.step();
            clock.wait_until(clock.now() + Duration::from_millis(100));
        }
    }

    /// Writes a file, and returns the rows on the glass afterwards.
    pub fn show(&mut self, file: &str, text: &str) -> Vec<String> {
        self.rig.put(file, text);
        self.settle(Duration::ZERO);
        trimmed(&self.rig.sim.glass())
    }
}

pub fn is_invalid<T>(result: Result<T, Error>) -> bool {
    matches!(result.err(), Some(Error::Refused(Refusal::Invalid(_))))
}

pub fn is_full<T>(result: Result<T, Error>) -> bool {
    matches!(result.err(), Some(Error::Refused(Refusal::Full(_))))
}

pub fn trimmed(glass: &Glass) -> Vec<String> {
    glass.text().iter().map(|row| row.trim_end().into()).collect()
}

/// A glyph as a list of numbers.
pub fn spelt(rows: &[u8]) -> String {
    format!("{rows:?}\n")
}

/// One of each way to wire a display.
pub const WIRINGS: [&str; 19] = [
    "module=mc21605c6w",
    "module=st7032 bus-hz=400k",
    "module=mc21605g12w",
    "module=hd44780",
    "module=hd44780 pins=rw=rw",
    "module=mc21605g6w pins=d0=a,d1=b,d2=c,d3=d",
    "module=mc21206a6w pins=d0=a,d1=b,d2=c,d3=d,rw=rw",
    "module=pcf8574 size=20x4",
    "module=pcf8574 size=16x1-linear",
    "module=pcf8574-mjkdz bus-hz=400k pins=rw=none",
    "module=pcf8574 size=40x4 pins=e2=1",
    "module=mcp23008",
    "module=mcp23017",
    "module=us2066 size=20x4",
    "module=us2066 size=20x3 bus-hz=400k",
    "module=pcf8574 controller=ws0010 size=20x4",
    "module=ws0010 pins=d0=a,d1=b,d2=c,d3=d,rw=rw",
    "module=st7036",
    "module=st7036-spi size=16x3",
];

/// One of each protocol and ROM on a serial port.
pub const SERIAL_DISPLAYS: [&str; 4] =
    ["module=crystalfontz", "module=crystalfontz size=16x2", "module=matrix-orbital", "module=adafruit-usb size=20x4"];

thread_local!(static LOGGED: RefCell<Vec<String>> = RefCell::default());

struct Collect;

impl log::Log for Collect {
    fn enabled(&self, _metadata: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        LOGGED.with_borrow_mut(|lines| lines.push(record.args().to_string()));
    }

    fn flush(&self) {}
}

/// What `work` logs on this thread.
pub fn logged(work: impl FnOnce()) -> Vec<String> {
    _ = log::set_logger(&Collect);
    log::set_max_level(log::LevelFilter::Info);
    LOGGED.take();
    work();
    LOGGED.take()
}
