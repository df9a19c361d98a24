//! `lcdfs test`.

mod card;
mod symptoms;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::mpsc::{self, SyncSender};
use std::time::{Duration, Instant};

use clap::Args;

use super::identify::identified;
use super::options::MountOptions;
use super::{Failure, Outcome, print};
use crate::base::key::Key;
use crate::config::{Config, Family, Module, OptionKey};
use crate::daemon::DaemonError;
use crate::daemon::assembly;
use crate::hardware::bus::BusName;
use crate::hardware::keys::{Input, Listener};
use crate::pixels::fitted::FittedPicture;
use crate::pixels::frame::PixelGlass;
use crate::screen::quota::User;
use crate::screen::shared::Shared;
use crate::screen::{Edit, PageId, Screen, TestPattern};

/// With no press for this long, the test of the keys ends.
const KEY_TEST_TIMEOUT: Duration = Duration::from_secs(15);
/// How many presses may wait for a slow terminal. More are dropped.
const QUEUED_PRESSES: usize = 64;

/// Show a test pattern, to check the size, ROM, colours, wiring and contrast. Then print each key that is pressed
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
        let Config { module, pace, .. } = identified(config, options, &mut *host)?;
        let mut screen = assembly::blank_screen(&module, Instant::now());
        let explanation = draw_pattern(&module, &mut screen, Instant::now());
        let shared = Arc::new(Shared::new(screen, || ()));
        let input = Input::new(&module.keys.sources, &*host);
        let (mut worker, _) = assembly::worker(&module, shared.clone(), host, pace);
        worker.start(false)?;
        worker.finish();
        let report = shared.lock().report.clone();
        print(&format!("{explanation}\nverified_by: {}\n", report.verified_by))?;
        if let Some(last_error) = report.last_error {
            return Err(Failure::TestFailed { last_error });
        }
        if !module.keys.sources.is_empty() {
            return show_presses(input, &shared);
        }
        if may_go_dark_at_exit(&module) && io::stdin().is_terminal() {
            print("Press Enter to end the test.\n")?;
            _ = io::stdin().read_line(&mut String::new());
        }
        Ok(())
    }
}

/// Returns what the glass should show, and what to do if it does not.
fn draw_pattern(module: &Module, screen: &mut Screen, now: Instant) -> String {
    let Family::Pixel(setup) = &module.hardware.family else { return TestPattern::draw(screen, now).to_string() };
    let card = card::card(PixelGlass { resolution: setup.resolution(), has_colour: setup.panel.has_colour() });
    screen.apply(vec![Edit::Picture(PageId::TOP, Some(Arc::new(FittedPicture::new(card))))], User::ROOT, now);
    symptoms::explanation(setup)
}

/// The lines of its reset and its light keep their levels only while they are held.
fn may_go_dark_at_exit(module: &Module) -> bool {
    let hardware = &module.hardware;
    matches!(hardware.family, Family::Pixel(_)) && hardware.gpiochip.is_some() && hardware.bus != BusName::Sim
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
