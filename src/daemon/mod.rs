//! The life of a mount: start-up, the main loop, and exit. The main loop never waits on the bus, a disk or a terminal.

pub mod background;
mod disk;
mod events;
pub mod output;
mod saver;
pub mod terminal;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

pub use self::disk::replace;
use self::events::{Bell, Events};
use self::saver::Saver;
use crate::bus::kernel::Kernel;
use crate::bus::{BusError, BusName, Host, SystemClock};
use crate::config::{Config, Module};
use crate::display::{Control, Shared, Worker};
use crate::fs::{About, Fs};
use crate::fuse::{self, Files, MountError, Unmounter};
use crate::screen::Screen;
use crate::text::Face;

/// How long the last frame and the last save may take. A transfer on a stuck bus can add a second to the exit.
const LAST_WORDS: Duration = Duration::from_millis(1500);

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error(transparent)]
    Mount(#[from] MountError),
    #[error("the system refused lcdfs something it needs: {0}")]
    System(#[from] io::Error),
}

/// The kernel's devices, or a simulator that draws its glass on standard output.
pub fn host(module: &Module) -> Box<dyn Host> {
    if module.hardware.bus != BusName::Sim {
        return Box::new(Kernel::default());
    }
    let (sim, tint, mut shown) = (module.simulator(Arc::new(SystemClock)), module.tint, None);
    sim.watch(move |glass| {
        if shown.replace(glass.clone()).as_ref() != Some(&glass) {
            output::show(glass, tint);
        }
    });
    Box::new(sim)
}

pub fn blank_screen(module: &Module, now: Instant) -> Screen {
    Screen::new(module.features, Face::new(module.rom, module.hardware.protocol.font), now)
}

pub fn about(module: &Module) -> About {
    let hardware = &module.hardware;
    let control = |control: &Option<Control>| control.as_ref().map_or("none".into(), Control::to_string);
    let mut facts = vec![("module", module.name.clone()), ("bus", hardware.bus.to_string())];
    facts.extend(hardware.link.address().map(|address| ("address", address.to_string())));
    facts.extend([
        ("size", module.features.geometry.to_string()),
        ("rom", module.rom.name().into()),
        ("contrast_control", control(&hardware.contrast)),
        ("backlight_control", control(&hardware.backlight)),
    ]);
    About { facts, panel: module.panel(), tint: module.tint }
}

/// Serves the display until a signal or an unmount. `ready` is called once the files are there.
pub fn run(config: &Config, host: Box<dyn Host>, ready: impl FnOnce()) -> Result<(), DaemonError> {
    // Before any thread starts, so that all of them inherit the signal mask.
    let mut events = Events::new(config.module.hardware.bus != BusName::Sim)?;
    let unmounter = end_on_panic();
    output::detach()?;
    let mountpoint = fuse::prepare(&config.mountpoint)?;

    let mut screen = blank_screen(&config.module, Instant::now());
    config.start_text.iter().for_each(|text| screen.greet(text, Instant::now()));
    let complaint = config.state.as_deref().and_then(|file| saver::restore(file, &mut screen));
    let bell = events.bell();
    let shared = Arc::new(Shared::new(screen, move || bell.ring()));
    shared.lock().report.last_error = complaint;

    let mut worker = Worker::new(shared.clone(), host, config.module.hardware.clone(), config.pace);
    worker.start(config.wait)?;
    std::thread::Builder::new().name("display".into()).spawn(move || worker.run())?;
    let mut saver = config.state.clone().map(|file| Saver::start(file, shared.clone())).transpose()?;

    let files = Files::new(Fs::new(shared.clone(), about(&config.module), config.access));
    let (unmounted, on_unmount) = signal_end(events.bell());
    *unmounter.lock().unwrap_or_else(PoisonError::into_inner) =
        Some(files.mount(&mountpoint, config.for_others, on_unmount)?);
    log::info!("the display is at {0}; try: echo hello > {0}/line0", mountpoint.display());
    ready();

    let outcome = loop {
        saver.iter_mut().for_each(Saver::notice_changes);
        match (events.wait(files.tick(Instant::now())), unmounted.try_recv()) {
            (Err(error), _) => break Err(error),
            (_, Ok(outcome)) => break outcome,
            (Ok(woken), _) if woken.signalled => break Ok(()),
            (Ok(woken), _) if woken.devices_changed => shared.devices_changed(),
            _ => {}
        }
    };

    // Unmounted first, so that no write is accepted that could not be drawn.
    unmount(&unmounter);
    let deadline = Instant::now() + LAST_WORDS;
    files.settle_all(Instant::now());
    saver.iter().for_each(Saver::finish);
    config.farewell.iter().for_each(|it| shared.lock().screen.say_farewell(&it.text, it.dark, Instant::now()));
    shared.stop();
    while !shared.lock().report.finished && Instant::now() < deadline {
        events.wait(Some(deadline))?;
    }
    files.tick(Instant::now());
    saver.iter().for_each(|saver| saver.wait(deadline));
    Ok(outcome?)
}

fn signal_end(bell: Bell) -> (mpsc::Receiver<io::Result<()>>, impl FnOnce(io::Result<()>) + Send) {
    let (sender, receiver) = mpsc::channel();
    (receiver, move |outcome| {
        // Nobody listens any more if the main loop has ended first.
        _ = sender.send(outcome);
        bell.ring();
    })
}

/// Makes a panic in any thread end the process and remove the mount, so that no live mount hides a dead worker.
fn end_on_panic() -> Arc<Mutex<Option<Unmounter>>> {
    let unmounter = Arc::new(Mutex::new(None));
    let mounted = unmounter.clone();
    std::panic::set_hook(Box::new(move |panic| {
        log::error!("this is a bug in lcdfs, please report it: {panic}");
        unmount(&mounted);
        log::logger().flush();
        std::process::exit(1);
    }));
    unmounter
}

fn unmount(unmounter: &Mutex<Option<Unmounter>>) {
    let taken = unmounter.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(Err(error)) = taken.map(|mut it| it.unmount()) {
        log::warn!("cannot unmount: {error}; the next start clears the mount point");
    }
}
