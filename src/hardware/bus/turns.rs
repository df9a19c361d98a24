//! Lets the display and a poller of buttons take turns on one I²C bus, or even on one chip.
//!
//! The kernel keeps each call whole, but that is not enough: a register is read in two calls on some adapters, and
//! changed in two on all, and one call with a whole frame would keep the poller out for longer than a press lasts.

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::hook::I2cHook;
use super::i2c::read_on_any_adapter;
use super::{Abilities, BusName, Clock, I2cAdapter, I2cDevice};

/// The most that the display sends in one turn, which takes 3.7 ms at 100 kHz.
const ONE_TURN: Abilities = Abilities { max_length: 40, repeated_start: false };

/// A lock that serves in order of arrival. With a plain mutex, the display could take turn after turn.
#[derive(Default)]
pub struct Turns {
    tickets: Mutex<Tickets>,
    turn_ended: Condvar,
}

#[derive(Default)]
struct Tickets {
    issued: u64,
    served: u64,
}

/// The turn lasts until this is dropped.
pub struct BusTurn<'a>(&'a Turns);

impl Turns {
    pub fn take(&self) -> BusTurn<'_> {
        let mut tickets = self.tickets();
        let ticket = tickets.issued;
        tickets.issued += 1;
        drop(self.turn_ended.wait_while(tickets, |tickets| tickets.served != ticket));
        BusTurn(self)
    }

    fn tickets(&self) -> MutexGuard<'_, Tickets> {
        self.tickets.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for BusTurn<'_> {
    fn drop(&mut self) {
        self.0.tickets().served += 1;
        self.0.turn_ended.notify_all();
    }
}

/// The host's I²C devices take a short turn for each write and each read.
impl I2cHook for Arc<Turns> {
    fn wrap(&mut self, device: I2cDevice, _bus: &BusName, _clock: Arc<dyn Clock>) -> I2cDevice {
        let adapter = TurnTakingAdapter { adapter: device.adapter, turns: self.clone() };
        I2cDevice { adapter: Box::new(adapter), ..device }
    }

    fn another(&self) -> Self {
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

    /// It has no repeated start.
    struct Limited;

    impl I2cAdapter for Limited {
        fn write(&mut self, _messages: &[Vec<u8>]) -> io::Result<()> {
            Ok(())
        }

        fn read(&mut self, register: Option<u8>) -> io::Result<u8> {
            register.map_or(Ok(7), |_| Err(io::Error::from_raw_os_error(libc::EOPNOTSUPP)))
        }
    }

    #[test]
    fn nobody_gets_between_setting_a_register_pointer_and_the_read() {
        let mut adapter = TurnTakingAdapter { adapter: Box::new(Limited), turns: Arc::default() };
        assert_eq!(adapter.read(Some(0x12)).unwrap(), 7);
        assert_eq!(adapter.turns.tickets().issued, 1);
    }

    #[test]
    fn one_who_waits_goes_before_the_holders_next_turn() {
        let turns = Turns::default();
        let order = Mutex::new(Vec::new());
        let go = |who: &'static str| {
            let _turn = turns.take();
            order.lock().unwrap().push(who);
        };
        std::thread::scope(|threads| {
            let first = turns.take();
            threads.spawn(|| go("poller"));
            while turns.tickets().issued < 2 {
                std::thread::yield_now();
            }
            assert!(order.lock().unwrap().is_empty());
            drop(first);
            go("display");
        });
        assert_eq!(*order.lock().unwrap(), ["poller", "display"]);
    }
}
