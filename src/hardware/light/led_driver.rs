//! The I²C chips that dim a display's LEDs, as registers and their values.

use std::time::Duration;

use crate::hardware::bus::{BusError, Clock, I2cDevice, Message, Result};

const RESET_TIME: Duration = Duration::from_micros(200);

/// A register, and the value to put in it.
type Write = (u8, u8);

#[derive(Debug)]
pub struct LedDriver {
    pub name: &'static str,
    pub address: u8,
    /// Sent once: it puts the light out.
    reset: &'static [Write],
    setup: &'static [Write],
    /// The registers of red, green and blue, or of the only colour.
    colours: &'static [u8],
    dimming: Dimming,
    apply: &'static [Write],
}

/// What the register of a colour holds.
#[derive(Clone, Copy, Debug)]
enum Dimming {
    /// A duty cycle, from 0 for dark to 255.
    Duty,
    /// A current in 192 steps, of which 0 still glows. A colour is dark only while its two bits in the register
    /// `switches` are 0 (the kernel's leds-ktd202x).
    Current { switches: u8 },
}

impl LedDriver {
    pub(super) fn has_one_colour(&self) -> bool {
        self.colours.len() == 1
    }

    pub(super) fn reset(&self, device: &mut I2cDevice, clock: &dyn Clock) -> Result<()> {
        match send(device, self.reset) {
            // The KTD2026 and its kin reset before they acknowledge. The next write shows if none is there.
            Ok(()) | Err(BusError::NoAnswer { .. }) => {}
            Err(error) => return Err(error),
        }
        clock.wait_until(clock.now() + RESET_TIME);
        Ok(())
    }

    /// Shows `levels`, one for each of its colours.
    pub(super) fn show(&self, device: &mut I2cDevice, levels: [f64; 3]) -> Result<()> {
        let values = levels.map(|level| match self.dimming {
            Dimming::Duty => (level * 255.0).round() as u8,
            Dimming::Current { .. } => ((level * 192.0).ceil() as u8).saturating_sub(1),
        });
        // The colours go first, so that a light that is to be off never shows.
        let mut writes: Vec<Write> = self.colours.iter().copied().zip(values).collect();
        if let Dimming::Current { switches } = self.dimming {
            let lit_colours = (0..3).filter(|&colour| levels[colour] > 0.0);
            let switch_bits = lit_colours.map(|colour| 1 << (2 * colour)).sum();
            writes.push((switches, switch_bits));
        }
        writes.extend(self.setup);
        writes.extend(self.apply);
        send(device, &writes)
    }
}

fn send(device: &mut I2cDevice, writes: &[Write]) -> Result<()> {
    for &(register, value) in writes {
        device.write(vec![Message::to(register, value)])?;
    }
    Ok(())
}

const PLAIN: LedDriver =
    LedDriver { name: "", address: 0, reset: &[], setup: &[], colours: &[], dimming: Dimming::Duty, apply: &[] };

const SN3193: LedDriver = LedDriver {
    name: "sn3193",
    address: 0x6b,
    // Register 3 sets 10 mA, which suits every board with this chip; Waveshare's own sample uses 42.
    // Register 0x1d enables the outputs.
    setup: &[(0x00, 0x20), (0x02, 0x00), (0x03, 0x04), (0x1d, 0x07)],
    colours: &[4],
    apply: &[(0x07, 0x00)],
    ..PLAIN
};

pub const LED_DRIVERS: [LedDriver; 5] = [
    LedDriver {
        name: "pca9633",
        address: 0x62,
        setup: &[(0x00, 0x00), (0x06, 0xff), (0x08, 0xff), (0x01, 0x20)],
        colours: &[4, 3, 2],
        ..PLAIN
    },
    LedDriver {
        name: "sgm31323",
        address: 0x30,
        reset: &[(0x00, 0x07)],
        colours: &[6, 7, 8],
        dimming: Dimming::Current { switches: 0x04 },
        ..PLAIN
    },
    SN3193,
    LedDriver { name: "sn3193-rgb", colours: &[6, 5, 4], ..SN3193 },
    LedDriver { name: "dfrobot-2d", address: 0x2d, colours: &[1, 2, 3], ..PLAIN },
];
