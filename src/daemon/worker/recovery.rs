//! What the worker does about a power dip, a failed transfer, and a display that is gone.

use std::time::{Duration, Instant};

use super::Worker;
use super::offline::Offline;
use crate::hardware::bus::{BusError, Mismatch};

/// The longest time between two checks for a power dip. It is over a second, so that a ticking clock needs none but
/// those ahead of its frames, and leaves time to repaint the largest display within 1.5 s of the dip.
const POWER_CHECK: Duration = Duration::from_millis(1100);

impl Worker {
    pub(super) fn watches_power(&self) -> bool {
        self.pace.refresh.is_some() && self.display.status().is_some_and(|status| status.detects_power_loss)
    }

    pub(super) fn power_check_due(&self) -> Option<Instant> {
        self.watches_power().then(|| self.power_checked_at + POWER_CHECK)
    }

    /// Checks for a power dip. Returns whether that led to a repaint, or to a try at one.
    ///
    /// An expander that has lost power lets go of the pins that are held low, which one read shows. Any other dip is
    /// left to the periodic inspection: one that spares the expander, one on a link without an expander, and on a
    /// PCF8574 one that comes between this check and the next write.
    pub(super) fn check_power(&mut self) -> bool {
        self.power_checked_at = self.clock.now();
        match self.display.lost_power() {
            Ok(false) => return false,
            Ok(true) => {
                self.power_dips += 1;
                // A weak supply must not fill the log.
                if self.power_dips.is_power_of_two() {
                    log::warn!("repainting the display after power dip number {}; check its supply", self.power_dips);
                }
                self.reconnect();
            }
            Err(error) => self.recover(&error),
        }
        true
    }

    pub(super) fn check_power_while_idle(&mut self) {
        let repainted = self.check_power();
        if repainted {
            self.publish();
        } else {
            // There is no news to wake anyone for.
            let figures = self.host.figures();
            self.report(|report| report.figures = figures);
        }
    }

    /// A transfer has failed on a display that was online. It gets one more try before it counts as gone.
    pub(super) fn recover(&mut self, error: &BusError) {
        let count = self.count_error(error);
        self.reconnect();
        // A loose contact must not fill the log.
        if self.offline.is_none() && count.is_power_of_two() {
            log::warn!("repainted the display after bus error number {count}: {error}");
        }
    }

    /// Paints the newest scene on a device that is disconnected, or else goes offline.
    pub(super) fn reconnect(&mut self) {
        self.update_scene(self.clock.now());
        if let Err(error) = self.draw() {
            self.go_offline(&error);
            return;
        }
        if self.offline.is_some() {
            log::info!("the display is online");
        }
        self.offline = None;
        self.report(|report| {
            let had_been_drawn = report.drawn > 0;
            report.repairs += u64::from(had_been_drawn);
        });
        // Whatever cut the display off may have reset the controls too.
        self.invalidate_controls();
        self.set_controls();
    }

    pub(super) fn go_offline(&mut self, error: &BusError) {
        self.count_error(error);
        if self.offline.is_none() {
            log::warn!("the display is offline, and writes are kept for it: {error}");
        }
        self.offline = Some(Offline::after_failure(self.offline, self.clock.now()));
        self.report(|report| report.failed = self.generation);
        if matches!(error, BusError::Mismatch(Mismatch::OtherSize { .. })) {
            self.report(|report| report.size_mismatch = Some(error.to_string()));
        }
    }

    /// Returns how many there have been.
    fn count_error(&self, error: &BusError) -> u64 {
        self.report(|report| {
            report.last_error = Some(error.to_string());
            report.bus_errors += 1;
            report.bus_errors
        })
    }

    /// A device node came or went: it may be the display's.
    pub(super) fn check_devices(&mut self) {
        let node_is_there = self.host.keep_claim();
        let is_connected = self.display.status().is_some();
        if is_connected && !node_is_there {
            // The kernel cannot finish removing an adapter while its node is open.
            self.display.disconnect();
            self.backlight.release_lines();
            self.go_offline(&BusError::Unplugged);
            self.publish();
        } else if self.offline.is_some() {
            self.offline = Some(Offline::retry_now(self.clock.now()));
        }
    }
}
