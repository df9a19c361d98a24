//! From the levels of lines to what the buttons and knobs on them do.

use std::time::{Duration, Instant};

use super::debounce::Debouncer;
use super::quadrature::Quadrature;
use super::{Contacts, Event};

pub(super) struct Decoder {
    pub contacts: Contacts,
    /// The last that were observed.
    pub levels: u64,
    /// One for each button of `contacts`, and one for each knob.
    debouncers: Vec<Debouncer>,
    quadratures: Vec<Quadrature>,
}

impl Decoder {
    /// A button that is down at `levels` makes no press: it may be stuck, or wired the wrong way round.
    pub fn new(contacts: &Contacts, levels: u64, debounce: Duration) -> Self {
        let closed = contacts.closed(levels);
        let is_closed = |bit: usize| closed >> bit & 1 != 0;
        let debouncers = contacts.buttons.iter().map(|button| Debouncer::new(is_closed(button.bit), debounce));
        let quadratures =
            contacts.knobs.iter().map(|knob| Quadrature::new(knob.bits.map(is_closed), knob.transitions_a_detent));
        Self {
            contacts: contacts.clone(),
            levels,
            debouncers: debouncers.collect(),
            quadratures: quadratures.collect(),
        }
    }

    /// Notes the `levels` that the lines have from `at` on.
    pub fn observe(&mut self, levels: u64, at: Instant, events: &mut Vec<Event>) {
        self.levels = levels;
        let closed = self.contacts.closed(levels);
        let is_closed = |bit: usize| closed >> bit & 1 != 0;
        for (button, debouncer) in self.contacts.buttons.iter().zip(&mut self.debouncers) {
            debouncer.observe(is_closed(button.bit), at);
        }
        for (knob, quadrature) in self.contacts.knobs.iter().zip(&mut self.quadratures) {
            events.extend(quadrature.observe(knob.bits.map(is_closed)).map(Event::Tap));
        }
    }

    /// Accepts the changes of buttons that have lasted until `now`.
    pub fn settle(&mut self, now: Instant, events: &mut Vec<Event>) {
        for (button, debouncer) in self.contacts.buttons.iter().zip(&mut self.debouncers) {
            if let Some(at) = debouncer.settle(now) {
                let key = button.key.clone();
                events.push(if debouncer.is_closed() { Event::Down(key, at) } else { Event::Up(key, at) });
            }
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.debouncers.iter().filter_map(Debouncer::deadline).min()
    }
}
