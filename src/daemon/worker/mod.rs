//! Decides what the bus does next: the newest frame, another try at a lost display, a check for a power dip, or a part
//! of an inspection.

mod display;
mod inspection;
mod offline;
mod recovery;

use std::sync::Arc;
use std::time::{Duration, Instant};

use self::display::{Display, UNLIT};
use self::inspection::Inspection;
use self::offline::{FIRST_RETRY, Offline};
use crate::hardware::bus::{Clock, Host, Result};
use crate::hardware::displays::{Device, HeldBack, Keypad};
use crate::hardware::light::{Controls, Dimmer};
use crate::screen::Scene;
use crate::screen::shared::{Report, Shared};

/// After this many passes in a row that send nothing, the next ones are [`IDLE_PAUSE`] apart, so that a flood into a
/// hidden page does not keep the worker spinning.
const MAX_IDLE_PASSES: u32 = 4;
const IDLE_PAUSE: Duration = Duration::from_millis(1);
/// The longest that the bus is left free after a frame. A frame that takes longer than four times this has mostly
/// waited for a display that is starting, which does not occupy the bus.
const MAX_BUS_PAUSE: Duration = Duration::from_millis(25);
/// The default slack of 50 µs would be added to every wait for the controller.
const TIMER_SLACK_NS: libc::c_ulong = 1000;

/// When the worker must wake.
#[derive(Clone, Copy, Debug)]
pub struct NextWake {
    /// When there is more to do, if ever.
    pub until: Option<Instant>,
    /// Whether a write should end the sleep early.
    pub wakes_on_write: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// From the start of one frame to the start of the next, at least.
    pub frame: Duration,
    /// How often the display is checked and repaired.
    pub refresh: Option<Duration>,
}

pub struct Worker {
    shared: Arc<Shared>,
    clock: Arc<dyn Clock>,
    /// Declared before `host`, so that it is dropped first: its lines must be released before the claim.
    display: Display,
    host: Box<dyn Host>,
    contrast: Dimmer,
    backlight: Dimmer,
    pace: Pace,
    scene: Scene,
    /// The generation that `scene` is of.
    generation: u64,
    /// When the scene changes by itself.
    next_change: Option<Instant>,
    /// No frame starts before this.
    next_frame: Instant,
    idle_passes: u32,
    offline: Option<Offline>,
    inspection: Option<Inspection>,
    power_checked_at: Instant,
    power_dips: u64,
    held_back: HeldBack,
}

impl Worker {
    pub fn new(
        shared: Arc<Shared>,
        host: Box<dyn Host>,
        device: Box<dyn Device>,
        controls: Controls,
        pace: Pace,
    ) -> Self {
        let clock = host.clock();
        let now = clock.now();
        let scene = shared.at(now).screen.scene(now);
        device.restore_wear(shared.lock().screen.wear());
        Self {
            shared,
            clock,
            display: Display::new(device),
            host,
            contrast: Dimmer::new("contrast", controls.contrast),
            backlight: Dimmer::new("backlight", controls.backlight),
            pace,
            scene,
            generation: 0,
            next_change: None,
            next_frame: now,
            idle_passes: 0,
            offline: None,
            inspection: pace.refresh.map(|period| Inspection::first(now, period)),
            power_checked_at: now,
            power_dips: 0,
            held_back: HeldBack::default(),
        }
    }

    pub fn keypad(&self) -> Option<Keypad> {
        self.display.keypad()
    }

    /// Initialises the display and draws the first frame. With `wait`, a display that may yet come is no error.
    pub fn start(&mut self, wait: bool) -> Result<()> {
        let drawn = self.draw_first_frame();
        self.report(|report| report.frames += u64::from(drawn.is_ok()));
        self.finish_start(drawn, wait)
    }

    /// As [`Self::start`], but a display that drawing wears is only connected. A service that fails to mount is
    /// started again and again, and must not write an EEPROM each time.
    pub fn start_without_wear(&mut self, wait: bool) -> Result<()> {
        if self.display.wear().is_none() {
            return self.start(wait);
        }
        let connected = self.display.connect(&mut *self.host, &self.scene);
        self.finish_start(connected.map(drop), wait)
    }

    fn finish_start(&mut self, outcome: Result<()>, wait: bool) -> Result<()> {
        match outcome {
            Ok(()) => {}
            Err(error) if wait && !error.is_fatal() => self.go_offline(&error),
            Err(error) => return Err(error),
        }
        self.publish();
        Ok(())
    }

    fn draw_first_frame(&mut self) -> Result<()> {
        self.update_scene(self.clock.now());
        // The controls go first, so that a light that is to be off never shows. The claim keeps them off a display
        // that another lcdfs has.
        self.display.claim(&mut *self.host)?;
        self.set_controls();
        self.draw()?;
        self.set_controls();
        Ok(())
    }

    pub fn run(mut self) {
        if let Err(error) = nix::sys::prctl::set_timerslack(TIMER_SLACK_NS) {
            log::debug!("timer slack: {error}");
        }
        while !self.shared.lock().stopping {
            let wake = self.step();
            self.shared.wait_for_work(wake.until, wake.wakes_on_write.then_some(self.generation));
        }
        self.finish();
    }

    /// Draws one last frame, and waits until the display has carried it out.
    pub fn finish(&mut self) {
        self.frame(true);
        self.display.finish();
        self.report(|report| report.finished = true);
        self.shared.wake_main_loop();
    }

    /// Does what is due.
    pub fn step(&mut self) -> NextWake {
        let mut state = self.shared.lock();
        let was_written = state.generation != self.generation;
        let is_awaited = state.awaited > self.generation;
        let devices_changed = std::mem::take(&mut state.devices_changed);
        drop(state);

        if devices_changed {
            self.check_devices();
        }
        if self.may_draw() && (was_written || self.is_due(self.frame_due())) {
            self.frame(is_awaited);
        }
        if self.is_due(self.inspection_due()) {
            self.inspect();
        }
        if self.is_due(self.power_check_due()) {
            self.check_power_while_idle();
        }

        let wakes_on_write = self.may_draw();
        let frame_due = if wakes_on_write { self.frame_due() } else { Some(self.next_frame) };
        let until = earliest([frame_due, self.inspection_due(), self.power_check_due()]);
        NextWake { until, wakes_on_write }
    }

    fn may_draw(&self) -> bool {
        self.next_frame <= self.clock.now()
    }

    fn is_due(&self, time: Option<Instant>) -> bool {
        time.is_some_and(|time| time <= self.clock.now())
    }

    /// When a frame is needed although nothing is written.
    fn frame_due(&self) -> Option<Instant> {
        let reconnection = self.offline.map(|offline| offline.retry_at);
        earliest([
            reconnection,
            self.contrast.retry_at,
            self.backlight.retry_at,
            self.next_change,
            self.display.next_change(),
        ])
    }

    fn inspection_due(&self) -> Option<Instant> {
        if self.offline.is_some() {
            return None;
        }
        self.inspection.map(|inspection| inspection.due)
    }

    /// Takes the newest wanted state. Returns whether it differs from the last.
    fn update_scene(&mut self, now: Instant) -> bool {
        let state = self.shared.at(now);
        let scene = state.screen.scene(now);
        self.generation = state.generation;
        self.next_change = state.screen.next_change(now);
        drop(state);

        if scene.resets != self.scene.resets {
            self.invalidate_controls();
        }
        let changed = scene != self.scene;
        self.scene = scene;
        changed
    }

    /// Draws the newest scene. If someone waits for it, a display that is offline is tried at once.
    fn frame(&mut self, is_awaited: bool) {
        let began = self.clock.now();
        let changed = self.update_scene(began);
        // A frame may erase the sign of a power dip, as it does on a PCF8574.
        let checks_power = changed && self.watches_power();
        let repainted = checks_power && self.check_power();
        let sent_text = repainted || self.draw_or_retry(began, is_awaited);
        if sent_text && self.offline.is_none() {
            self.report(|report| report.frames += 1);
        }
        let sent_controls = self.set_controls();
        self.schedule_next_frame(began, sent_text || sent_controls || checks_power);
        self.publish();
    }

    /// Returns whether the bus was used.
    fn draw_or_retry(&mut self, now: Instant, is_awaited: bool) -> bool {
        match self.offline {
            None => match self.draw() {
                Ok(sent) => return sent,
                Err(error) => self.recover(&error),
            },
            Some(offline) if is_awaited || offline.retry_at <= now => self.reconnect(),
            Some(_) => return false,
        }
        true
    }

    /// Returns whether anything was sent.
    fn draw(&mut self) -> Result<bool> {
        if self.display.goes_dark_first(&self.scene) {
            self.set_controls();
        }
        self.display.draw(&mut *self.host, &self.scene)
    }

    fn schedule_next_frame(&mut self, began: Instant, used_bus: bool) {
        let ended = self.clock.now();
        self.idle_passes = if used_bus { 0 } else { self.idle_passes.saturating_add(1) };
        self.next_frame = if self.idle_passes >= MAX_IDLE_PASSES {
            ended + IDLE_PAUSE
        } else if !used_bus {
            ended
        } else if self.offline.is_some() {
            began + self.pace.frame.min(FIRST_RETRY)
        } else if self.display.status().is_some_and(|status| status.streams) {
            began + self.pace.frame
        } else {
            // The bus is left free for a fifth of the time, however large the frames.
            let bus_pause = MAX_BUS_PAUSE.min((ended - began) / 4);
            (began + self.pace.frame).max(ended + bus_pause)
        };
    }

    /// The next [`Self::set_controls`] sends both, changed or not.
    fn invalidate_controls(&mut self) {
        self.contrast.invalidate();
        self.backlight.invalidate();
    }

    /// Returns whether anything was sent.
    fn set_controls(&mut self) -> bool {
        let contrast = self.scene.contrast.map(|level| [level.fraction(); 3]);
        let is_unlit = self.display.must_be_unlit(&self.scene);
        let light = self.scene.light.map(|light| if is_unlit { UNLIT } else { light.fractions() });
        let sent_contrast = self.contrast.set(&mut *self.host, contrast);
        if !self.display.may_set_light() {
            // Reconnecting sends it again.
            self.backlight.retry_at = None;
            return sent_contrast;
        }
        let sent_light = self.backlight.set(&mut *self.host, light);
        sent_contrast || sent_light
    }

    /// Does one part of the inspection.
    fn inspect(&mut self) {
        let Some(mut inspection) = self.inspection else { return };
        let began = self.clock.now();
        // Each part may erase the sign of a power dip. A repaint does all that the inspection had left to do.
        let repainted = self.watches_power() && self.check_power();
        if !repainted {
            match self.display.inspect() {
                Ok(damaged) => inspection.damaged |= damaged,
                Err(error) => self.recover(&error),
            }
        }
        let status = self.display.status().unwrap_or_default();
        let part = began..self.clock.now();
        self.inspection = Some(inspection.after_part(part, status.parts_left, status.inspection_hides_cursor));
        if status.parts_left == 0 {
            self.report(|report| {
                report.refreshes += 1;
                report.repairs += u64::from(inspection.damaged);
            });
            self.invalidate_controls();
            self.set_controls();
        }
        self.publish();
    }

    /// Brings the report up to date, and wakes those who wait for it.
    fn publish(&mut self) {
        self.host.end_frame();
        let figures = self.host.figures();
        let status = self.display.status();
        self.note_held_back(status.unwrap_or_default().held_back);
        if let Some(wear) = self.display.wear() {
            self.shared.edit(self.clock.now(), |state| state.screen.set_wear(wear));
        }
        let contrast_error = self.contrast.error.as_deref().or(self.held_back.contrast);
        let backlight_error = self.backlight.error.as_deref().or(self.held_back.light);
        self.report(|report| {
            report.online = self.offline.is_none();
            if let Some(status) = status {
                report.drawn = self.generation;
                report.verified_by = status.verified_by;
            }
            report_control_error(contrast_error, &mut report.contrast_error, &mut report.last_error);
            report_control_error(backlight_error, &mut report.backlight_error, &mut report.last_error);
            report.figures = figures;
        });
        self.shared.wake_main_loop();
    }

    fn note_held_back(&mut self, held_back: HeldBack) {
        if self.held_back == HeldBack::default()
            && let Some(reason) = held_back.contrast.or(held_back.light)
        {
            log::warn!("{reason}");
        }
        self.held_back = held_back;
    }

    fn report<T>(&self, change: impl FnOnce(&mut Report) -> T) -> T {
        change(&mut self.shared.lock().report)
    }
}

/// An error that is new also becomes the last error.
fn report_control_error(error: Option<&str>, reported: &mut Option<String>, last_error: &mut Option<String>) {
    if error == reported.as_deref() {
        return;
    }
    *reported = error.map(String::from);
    if reported.is_some() {
        last_error.clone_from(reported);
    }
}

fn earliest<const N: usize>(times: [Option<Instant>; N]) -> Option<Instant> {
    times.into_iter().flatten().min()
}
