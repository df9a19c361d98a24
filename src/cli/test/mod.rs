//! `lcdfs test`.

use std::fmt;
use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};
use std::time::{Duration, Instant};

use clap::Args;

use super::identify::with_actual_size;
use super::options::MountOptions;
use super::{Failure, Outcome, print};
use crate::base::key::Key;
use crate::config::{Config, OptionKey};
use crate::daemon::DaemonError;
use crate::daemon::assembly;
use crate::hardware::keys::{Input, Listener};
use crate::screen::TestPattern;
use crate::screen::shared::Shared;

/// With no press for this long, the test of the keys ends.
const KEY_TEST_TIMEOUT: Duration = Duration::from_secs(15);
/// How many presses may wait for a slow terminal. More are dropped.
const QUEUED_PRESSES: usize = 64;

/// Show a test pattern, to check the size, ROM, wiring and contrast. Then print each key that is pressed
#[derive(Args)]
#[command(after_help = "It takes the options of \"lcdfs mount\", but mounts nothing.")]
#[command(mut_arg(OptionKey::MOUNTPOINT.name, |argument| argument.hide(true)))]
pub struct Test {
    #[command(flatten)]
    options: MountOptions,
}

impl Test {
    pub fn run(self) -> Outcome {
        let (config, options) = self.options.resolve()?;
        let mut host = assembly::host(&config.module);
        let Config { module, pace, .. } = with_actual_size(config, options, &mut *host)?;
        let mut screen = assembly::blank_screen(&module, Instant::now());
        let pattern = TestPattern::draw(&mut screen, Instant::now());
        let shared = Arc::new(Shared::new(screen, || ()));
        let input = Input::new(&module.keys.sources, &*host);
        let (mut worker, _) = assembly::worker(&module, shared.clone(), host, pace);
        worker.start(false)?;
        // A worker that is told to stop draws one last frame.
        shared.stop();
        worker.run();
        let report = shared.lock().report.clone();
        print(&format!("{pattern}\nverified_by: {}\n", report.verified_by))?;
        if let Some(last_error) = report.last_error {
            return Err(Failure::TestFailed { last_error });
        }
        if module.keys.sources.is_empty() { Ok(()) } else { show_presses(input, &shared) }
    }
}

/// Fails if a source of keys has an error at the end.
fn show_presses(mut input: Input, shared: &Arc<Shared>) -> Outcome {
    let (sender, presses) = mpsc::sync_channel(QUEUED_PRESSES);
    let listener = Arc::new(PressQueue { sender, shared: shared.clone() });
    input.start(&listener, false).map_err(DaemonError::from)?;
    print(&format!("Press each key. Ctrl-C ends this, as do {} s without a press.\n", KEY_TEST_TIMEOUT.as_secs()))?;
    while let Ok(key) = presses.recv_timeout(KEY_TEST_TIMEOUT) {
        print(&format!("{key}\n"))?;
    }
    let is_failing = !shared.lock().report.key_errors.is_empty();
    // The log has said why.
    if is_failing { Err(Failure::Quiet(1)) } else { Ok(()) }
}

struct PressQueue {
    sender: SyncSender<Key>,
    shared: Arc<Shared>,
}

impl Listener for PressQueue {
    fn press(&self, key: Key, _now: Instant) {
        _ = self.sender.try_send(key);
    }

    fn report(&self, source: &str, error: Option<&dyn fmt::Display>) {
        self.shared.report_keys(source, error);
    }
}
