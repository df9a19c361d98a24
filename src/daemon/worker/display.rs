//! The life cycle that all displays share: claim, connect cold or warm, and disconnect at the first error.

use std::time::Instant;

use crate::base::wear::Wear;
use crate::hardware::bus::{Host, Result};
use crate::hardware::displays::{Connection, Device, DeviceStatus, Keypad, Start};
use crate::screen::Scene;

pub(super) const UNLIT: [f64; 3] = [0.0; 3];

/// A device, and its connection while it has one.
pub(super) struct Display {
    device: Box<dyn Device>,
    /// It is taken out for each transfer, and put back only if that succeeds.
    connection: Option<Box<dyn Connection>>,
    /// The scene's count of resets at the last cold start.
    initialised_at: Option<u64>,
}

impl Display {
    pub fn new(device: Box<dyn Device>) -> Self {
        Self { device, connection: None, initialised_at: None }
    }

    pub fn keypad(&self) -> Option<Keypad> {
        self.device.keypad()
    }

    pub fn claim(&self, host: &mut dyn Host) -> Result<()> {
        self.device.claim(host)
    }

    pub fn wear(&self) -> Option<Wear> {
        self.device.wear()
    }

    /// Whether the light has to be off for now, because it has no picture to light.
    pub fn must_be_unlit(&self, scene: &Scene) -> bool {
        let has_picture = scene.on && self.initialised_at == Some(scene.resets);
        self.device.lights_only_a_picture() && !has_picture
    }

    /// Whether the light goes off before `scene` is drawn, so that the glass is not seen to go blank.
    pub fn goes_dark_first(&self, scene: &Scene) -> bool {
        let is_dark = scene.light.is_some_and(|light| light.fractions() == UNLIT);
        let goes_dark = self.must_be_unlit(scene) || self.device.lights_only_a_picture() && is_dark;
        // Only drawing shows whether the console has taken it.
        goes_dark && !self.device.is_shared_with_console()
    }

    pub fn may_set_light(&self) -> bool {
        self.connection.is_some() || !self.device.is_shared_with_console()
    }

    /// Connects, unless it is connected and there has been no `reset`. Returns whether it did.
    pub fn connect(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool> {
        let start = if self.initialised_at == Some(scene.resets) { Start::Warm } else { Start::Cold };
        if start == Start::Warm && self.connection.is_some() {
            return Ok(false);
        }
        self.disconnect();
        self.device.claim(host)?;
        self.connection = Some(self.device.connect(host, start, scene)?);
        self.initialised_at = Some(scene.resets);
        Ok(true)
    }

    /// Makes the glass show `scene`, connecting first if need be. Returns whether anything was sent.
    pub fn draw(&mut self, host: &mut dyn Host, scene: &Scene) -> Result<bool> {
        let connected = self.connect(host, scene)?;
        let sent = self.transfer(|connection| connection.draw(scene, host.clock().now()))?;
        Ok(connected || sent)
    }

    /// Does the next part of an inspection. Returns whether it found damage.
    pub fn inspect(&mut self) -> Result<bool> {
        self.transfer(|connection| connection.inspect())
    }

    /// Whether the display has lost power since it was connected; if so, it is now disconnected.
    pub fn lost_power(&mut self) -> Result<bool> {
        let lost = self.transfer(|connection| connection.lost_power())?;
        if lost {
            self.disconnect();
        }
        Ok(lost)
    }

    /// The one way to a call that can fail. While it is disconnected, the answer is no.
    fn transfer(&mut self, call: impl FnOnce(&mut dyn Connection) -> Result<bool>) -> Result<bool> {
        let Some(mut connection) = self.connection.take() else { return Ok(false) };
        let answer = call(&mut *connection)?;
        self.connection = Some(connection);
        Ok(answer)
    }

    pub fn next_change(&self) -> Option<Instant> {
        self.connection.as_ref()?.next_change()
    }

    /// `None` while it is disconnected.
    pub fn status(&self) -> Option<DeviceStatus> {
        self.connection.as_ref().map(|connection| connection.status())
    }

    /// Closes its device nodes at once, so that the kernel can remove them.
    pub fn disconnect(&mut self) {
        self.connection = None;
    }

    /// Waits until the display has carried out all that was sent.
    pub fn finish(&mut self) {
        if let Some(connection) = &mut self.connection {
            connection.finish();
        }
    }
}
