//! Lets the display and a poller of buttons take turns on one I²C bus, or even on one chip.
//!
//! The kernel keeps each call whole, but that is not enough: a register is read in two calls on some adapters, and
//! changed in two on all, and one call with a whole frame would keep the poller out for longer than a press lasts.

use std::io;
use std::sync::Arc;

use parking_lot::{FairMutex, FairMutexGuard};

use super::hook::I2cHook;
use super::i2c::read_on_any_adapter;
use super::{Abilities, BusName, Clock, I2cAdapter, I2cDevice};

/// The most that the display sends in one turn, which takes 3.7 ms at 100 kHz.
const ONE_TURN: Abilities = Abilities { max_length: 40, repeated_start: false };

/// The lock is fair, since with a plain one the display could take turn after turn.
#[derive(Default)]
pub struct Turns(FairMutex<()>);

impl Turns {
    /// The turn lasts until the guard is dropped.
    pub fn take(&self) -> FairMutexGuard<'_, ()> {
        self.0.lock()
    }
}

/// The host's I²C devices take a short turn for each write and each read.
impl I2cHook for Arc<Turns> {
    fn wrap(&mut self, device: I2cDevice, _bus: &BusName, _clock: Arc<dyn Clock>) -> I2cDevice {
        let adapter = TurnTakingAdapter { adapter: device.adapter, turns: self.clone() };
        I2cDevice { adapter: Box::new(adapter), ..device }
    }

    fn for_new_thread(&self) -> Self {
        self.clone()
    }
}

struct TurnTakingAdapter {
    adapter: Box<dyn I2cAdapter>,
    turns: Arc<Turns>,
}

impl I2cAdapter for TurnTakingAdapter {
    fn write(&mut self, messages: &[Vec<u8>]) -> io::Result<()> {
        let _turn = self.turns.take();
        self.adapter.write(messages)
    }

    fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
        let _turn = self.turns.take();
        read_on_any_adapter(&mut *self.adapter, register)
    }

    fn known_limits(&self) -> Abilities {
        self.adapter.known_limits().within(ONE_TURN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It has no repeated start, so a read of a register takes it two calls.
    struct Limited(Arc<Turns>);

    impl I2cAdapter for Limited {
        fn write(&mut self, _messages: &[Vec<u8>]) -> io::Result<()> {
            assert!(self.0.0.is_locked());
            Ok(())
        }

        fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
            assert!(self.0.0.is_locked());
            register.map_or(Ok(7), |_| Err(io::Error::from_raw_os_error(libc::EOPNOTSUPP)))
        }
    }

    #[test]
    fn setting_a_register_pointer_and_the_read_are_one_turn() {
        let turns = Arc::<Turns>::default();
        let mut adapter = TurnTakingAdapter { adapter: Box::new(Limited(turns.clone())), turns };
        assert_eq!(adapter.read(Some(0x12)).unwrap(), 7);
    }
}
