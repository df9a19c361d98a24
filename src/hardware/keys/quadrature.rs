//! Counts the detents of a rotary encoder. A step counts on reaching the next rest, and none on falling back, so
//! bounce on either contact cancels itself and needs no timer.

use crate::base::key::Key;

pub(super) struct Quadrature {
    transitions_a_detent: i8,
    /// Where the contacts are in their period of four.
    phase: i8,
    /// Transitions from the last rest.
    travel: i8,
}

impl Quadrature {
    /// `closed` is the state of contacts A and B.
    pub fn new(closed: [bool; 2], transitions_a_detent: i8) -> Self {
        let phase = phase(closed);
        // A knob rests with its contacts alike, so if they differ it is one transition from a rest.
        let travel = match phase {
            1 => 1,
            3 => -1,
            _ => 0,
        };
        Self { transitions_a_detent, phase, travel }
    }

    /// The step that this state of the contacts completes: `down` if A leads, and `up` if B does.
    pub fn observe(&mut self, closed: [bool; 2]) -> Option<Key> {
        let phase = phase(closed);
        self.travel += match (phase - self.phase).rem_euclid(4) {
            0 => 0,
            1 => 1,
            3 => -1,
            // Both changed at once, so the direction is unknown. It is taken to be the one that invents no step.
            _ if self.travel == 0 => 2 % self.transitions_a_detent,
            _ => -2 * self.travel.signum(),
        };
        self.phase = phase;
        if self.travel.abs() < self.transitions_a_detent {
            return None;
        }
        let key = if self.travel > 0 { Key::Down } else { Key::Up };
        self.travel = 0;
        Some(key)
    }
}

fn phase(closed: [bool; 2]) -> i8 {
    match closed {
        [false, false] => 0,
        [true, false] => 1,
        [true, true] => 2,
        [false, true] => 3,
    }
}
