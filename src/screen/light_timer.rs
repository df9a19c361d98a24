//! What time does to the backlight: it dims when nothing has happened for a while, and the console can flash it.

use std::time::{Duration, Instant};

use super::light::Light;
use super::setting::Settings;

/// As long as the kernel's `/dev/lcd` makes it.
const FLASH: Duration = Duration::from_secs(4);

/// Its methods take the settings of the top level.
#[derive(Clone, Copy, Debug)]
pub(super) struct LightTimer {
    /// When the time-out last began.
    woken_at: Instant,
    flash_until: Instant,
}

impl LightTimer {
    pub fn new(now: Instant) -> Self {
        Self { woken_at: now, flash_until: now }
    }

    pub fn wake(&mut self, now: Instant) {
        self.woken_at = now;
    }

    pub fn flash(&mut self, now: Instant) {
        self.flash_until = now + FLASH;
    }

    /// What `backlight` gives at this time.
    pub fn light(&self, backlight: Light, settings: &Settings, now: Instant) -> Light {
        let is_flashing = now < self.flash_until;
        let is_idle = self.idle_at(settings).is_some_and(|time| time <= now);
        if is_flashing && !backlight.is_lit() {
            Light::ON.dimmed(settings.brightness)
        } else if is_idle && !is_flashing {
            backlight.dimmed(settings.idle_brightness.min(settings.brightness))
        } else {
            backlight.dimmed(settings.brightness)
        }
    }

    /// The times, past ones too, at which the light changes by itself.
    pub fn deadlines(&self, settings: &Settings) -> impl Iterator<Item = Instant> {
        self.idle_at(settings).into_iter().chain([self.flash_until])
    }

    fn idle_at(&self, settings: &Settings) -> Option<Instant> {
        Some(self.woken_at + settings.backlight_timeout.unless_zero()?)
    }
}
