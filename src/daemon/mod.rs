//! The life of a mount: start-up, the main loop, and exit. The main loop never waits on the bus, a disk or a terminal.

pub mod assembly;
pub mod background;
mod downtime;
mod save_schedule;
mod saver;
mod sources;
mod state_file;
#[cfg(test)]
mod tests;
pub mod worker;

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use self::downtime::ClockWatch;
use self::saver::Saver;
use self::sources::{Hotplug, Signals};
use self::state_file::StateFile;
use crate::base;
use crate::base::events::{self, EventSource, Next, Waker};
use crate::config::Config;
use crate::files::Fs;
use crate::files::fuse::{Files, Mount, MountError, Target};
use crate::hardware::bus::{BusError, BusName, Host};
use crate::hardware::keys::{Input, StartError};
use crate::screen::shared::Shared;

/// How long the last frame may take. A transfer on a stuck bus can add a second to the exit.
const LAST_FRAME: Duration = Duration::from_millis(1500);
/// How long readers of `keys` have to find the end of the file, before the exit gives them an error.
const LAST_READ: Duration = Duration::from_millis(200);
/// How long the last save may take after that. An SD card can stall for seconds, and the unit is given ten to stop.
const LAST_SAVE: Duration = Duration::from_secs(7);

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error(transparent)]
    Mount(#[from] MountError),
    #[error(transparent)]
    Keys(#[from] StartError),
    /// With the `last_error` that `status` showed.
    #[error("{0}")]
    SizeMismatch(String),
    #[error("the system refused lcdfs something it needs: {0}")]
    System(#[from] io::Error),
}

/// Serves the display until a signal or an unmount. `ready` is called once the files are there.
pub fn run(config: &Config, host: Box<dyn Host>, target: Target, ready: impl FnOnce()) -> Result<(), DaemonError> {
    let mut signals = Signals::block()?;
    let mut waker = Waker::new()?;
    let mount = end_on_panic();
    base::log::detach()?;
    let mountpoint = target.path().to_owned();

    let mut state_file = config.state.clone().map(StateFile::new);
    let shared = starting_state(config, state_file.as_mut(), waker.clone());
    let is_simulated = config.module.hardware.bus == BusName::Sim;
    let mut hotplug = if is_simulated { None } else { Hotplug::watch(shared.clone()) };
    let mut input = Input::new(&config.module.keys.sources, &*host);
    let display_host = input.host_for_display(host);
    let keypad_host = display_host.for_new_thread();
    let (mut worker, about) = assembly::worker(&config.module, shared.clone(), display_host, config.pace);
    if let Some(keypad) = worker.keypad().filter(|_| config.module.features.keys) {
        input.add_keypad(keypad, keypad_host);
    }
    worker.start_without_wear(config.wait)?;
    input.start(&shared, config.wait)?;
    let (mounted, once_mounted) = std::sync::mpsc::channel();
    std::thread::Builder::new().name("display".into()).spawn(move || once_mounted.recv().map(|()| worker.run()))?;
    let downtime = state_file.as_ref().and_then(StateFile::downtime);
    let mut clock_watch = downtime.map(|downtime| ClockWatch::new(downtime, shared.clone())).transpose()?;
    let mut saver = state_file.map(|file| Saver::start(file, shared.clone())).transpose()?;

    let mut files = Files::new(Fs::new(shared.clone(), about, config.access));
    *mount.lock() = Some(files.mount(target, config.for_others)?);
    _ = mounted.send(());
    log::info!("the display is at {0}; try: echo hello > {0}/line0", mountpoint.display());
    ready();

    let size_mismatch = || shared.lock().report.size_mismatch.clone();
    let mut until_size_mismatch = || if size_mismatch().is_some() { Next::Stop } else { Next::Sleep(None) };
    let mut sources: Vec<&mut dyn EventSource> = vec![&mut waker, &mut signals, &mut until_size_mismatch];
    sources.extend(hotplug.as_mut().map(|source| source as &mut dyn EventSource));
    sources.extend(clock_watch.as_mut().map(|source| source as &mut dyn EventSource));
    sources.push(&mut files);
    // Last, so that it sees what the others have changed.
    sources.extend(saver.as_mut().map(|source| source as &mut dyn EventSource));
    let served = events::run(&mut sources);

    let unmounted = unmount(&mount);
    files.end();
    if let Some(saver) = &saver {
        saver.finish();
    }
    let drawn = draw_last_frame(config, &shared, &files, &mut waker);
    if let Some(saver) = &saver {
        saver.wait(LAST_SAVE);
    }
    served.and(drawn)?;
    unmounted?;
    size_mismatch().map_or(Ok(()), |reason| Err(DaemonError::SizeMismatch(reason)))
}

fn starting_state(config: &Config, state_file: Option<&mut StateFile>, waker: Waker) -> Arc<Shared> {
    let mut screen = assembly::blank_screen(&config.module, Instant::now());
    let complaint = state_file.and_then(|file| file.restore(&mut screen));
    if let Some(text) = &config.start_text {
        screen.set_start_text(text, Instant::now());
    }
    let shared = Arc::new(Shared::new(screen, move || waker.wake()));
    if let Some(complaint) = complaint {
        shared.report_error(complaint);
    }
    shared
}

/// Has the worker draw what is to be left on the glass, and answers those who were waiting for it.
fn draw_last_frame(config: &Config, shared: &Shared, files: &Files, waker: &mut Waker) -> io::Result<()> {
    let now = Instant::now();
    if let Some(exit) = &config.exit {
        shared.edit(now, |state| state.screen.set_exit_text(&exit.text, exit.dark, now));
    }
    shared.stop();
    let mut until_drawn = || {
        let is_drawn = shared.lock().report.finished;
        files.tick();
        let deadline = match (is_drawn, files.has_key_readers()) {
            (false, _) => now + LAST_FRAME,
            (true, true) => now + LAST_READ,
            (true, false) => now,
        };
        if Instant::now() < deadline { Next::Sleep(Some(deadline)) } else { Next::Stop }
    };
    events::run(&mut [waker, &mut until_drawn])
}

/// Makes a panic in any thread end the process and remove the mount, so that no live mount hides a dead worker.
fn end_on_panic() -> Arc<Mutex<Option<Mount>>> {
    let mount = Arc::new(Mutex::new(None));
    let mounted = mount.clone();
    std::panic::set_hook(Box::new(move |panic| {
        log::error!("this is a bug in lcdfs, please report it: {panic}");
        _ = unmount(&mounted);
        log::logger().flush();
        std::process::exit(1);
    }));
    mount
}

fn unmount(mount: &Mutex<Option<Mount>>) -> Result<(), MountError> {
    let taken = mount.lock().take();
    taken.map_or(Ok(()), Mount::unmount)
}
