//! From the events of one input device to keys.

use std::collections::BTreeSet;
use std::time::Instant;

use evdevil::event::{EventKind, InputEvent, Key as Code, KeyState, Rel};

use crate::base::key::Key;
use crate::hardware::keys::Event;

/// The most steps that one event gives. A device may report any number.
const MAX_STEPS: u64 = 16;

#[derive(Clone, Copy)]
pub(super) struct AbsoluteAxis {
    pub position: i32,
    /// How many positions the axis has in one revolution.
    pub steps: i64,
}

pub(super) struct Translator {
    /// A device with only one axis is a knob. With more it is a mouse or a joystick, whose movement is no key.
    is_knob: bool,
    absolute_axis: Option<AbsoluteAxis>,
    held: BTreeSet<Key>,
}

impl Translator {
    pub fn new(relative_axes: usize, absolute_axes: &[AbsoluteAxis]) -> Self {
        let is_knob = relative_axes + absolute_axes.len() == 1;
        let knob_axis = absolute_axes.first().copied().filter(|_| is_knob);
        Self { is_knob, absolute_axis: knob_axis, held: BTreeSet::new() }
    }

    pub fn translate(&mut self, event: InputEvent, now: Instant, events: &mut Vec<Event>) {
        match event.kind() {
            EventKind::Key(event) => {
                let Some(key) = key_of(event.key()) else { return };
                // The kernel's repeats are left out, since only some devices have them.
                if event.state() == KeyState::PRESSED {
                    self.held.insert(key.clone());
                    events.push(Event::Down(key, now));
                } else if event.state() == KeyState::RELEASED && self.held.remove(&key) {
                    events.push(Event::Up(key, now));
                }
            }
            // A wheel counts upwards when it scrolls up.
            EventKind::Rel(event) if event.rel() == Rel::WHEEL => add_steps(-i64::from(event.value()), events),
            EventKind::Rel(event) if event.rel() == Rel::DIAL || self.is_knob => {
                add_steps(event.value().into(), events);
            }
            EventKind::Abs(event) => {
                if let Some(axis) = &mut self.absolute_axis {
                    add_steps(axis.move_to(event.value()), events);
                }
            }
            _ => {}
        }
    }

    pub fn abandon_held_keys(&mut self, events: &mut Vec<Event>) {
        events.extend(std::mem::take(&mut self.held).into_iter().map(Event::Abandoned));
    }
}

impl AbsoluteAxis {
    /// Returns the steps to the new position, the shorter way round: with `rollover`, the last position is followed by
    /// the first.
    fn move_to(&mut self, position: i32) -> i64 {
        let distance = i64::from(position) - i64::from(self.position);
        self.position = position;
        let has_rolled_over = distance.abs() > 1 && 2 * distance.abs() > self.steps;
        if has_rolled_over { distance - distance.signum() * self.steps } else { distance }
    }
}

fn add_steps(steps: i64, events: &mut Vec<Event>) {
    let key = if steps > 0 { Key::Down } else { Key::Up };
    let count = steps.unsigned_abs().min(MAX_STEPS);
    events.extend(std::iter::repeat_n(Event::Tap(key), count as usize));
}

/// Other keys than the menus' are called as in linux/input-event-codes.h: `KEY_POWER` is `power`, and `BTN_0` `btn_0`.
pub(super) fn key_of(code: Code) -> Option<Key> {
    match code {
        Code::KEY_ENTER | Code::KEY_KPENTER | Code::KEY_OK | Code::KEY_SELECT => Some(Key::Enter),
        Code::KEY_ESC | Code::KEY_BACK | Code::KEY_EXIT => Some(Key::Back),
        _ => {
            // The crate documents that this is the constant's name, and has no other way to it.
            let constant = format!("{code:?}");
            constant.strip_prefix("KEY_").unwrap_or(&constant).parse().ok()
        }
    }
}

#[cfg(test)]
mod tests {
    use evdevil::event::{Abs, AbsEvent, KeyEvent, RelEvent};

    use super::*;

    fn taps(mut translator: Translator, kernel_events: &[InputEvent]) -> String {
        let mut events = Vec::new();
        for &event in kernel_events {
            translator.translate(event, Instant::now(), &mut events);
        }
        let name = |event: &Event| if let Event::Tap(key) = event { key.to_string() } else { panic!("{event:?}") };
        events.iter().map(name).collect::<Vec<_>>().join(" ")
    }

    fn relative(axis: Rel, value: i32) -> InputEvent {
        RelEvent::new(axis, value).into()
    }

    #[test]
    fn keys_have_the_menus_names_or_the_kernels() {
        let names = [103, 108, 105, 106, 28, 96, 352, 353, 1, 158, 174, 116, 2, 79, 0x101];
        let names = names.map(|code| key_of(Code::from_raw(code)).unwrap().to_string()).join(" ");
        assert_eq!(names, "up down left right enter enter enter enter back back back power 1 kp1 btn_1");
        assert_eq!(key_of(Code::from_raw(0x2fe)), None);
    }

    #[test]
    fn the_kernels_repeats_and_a_release_without_its_press_are_nothing() {
        let mut translator = Translator::new(0, &[]);
        let now = Instant::now();
        let mut events = Vec::new();
        for state in [KeyState::RELEASED, KeyState::PRESSED, KeyState::REPEAT] {
            translator.translate(KeyEvent::new(Code::KEY_UP, state).into(), now, &mut events);
        }
        translator.abandon_held_keys(&mut events);
        assert_eq!(events, [Event::Down(Key::Up, now), Event::Abandoned(Key::Up)]);
    }

    #[test]
    fn a_lone_axis_is_a_knob_and_of_a_mouse_only_the_wheel_is() {
        let moves = [relative(Rel::X, 2), relative(Rel::X, -1), relative(Rel::WHEEL, 1)];
        assert_eq!(taps(Translator::new(1, &[]), &moves[..2]), "down down up");
        assert_eq!(taps(Translator::new(3, &[]), &moves), "up");
    }

    #[test]
    fn an_absolute_knob_steps_on_across_its_rollover() {
        let knob = Translator::new(0, &[AbsoluteAxis { position: 22, steps: 24 }]);
        let moves = [23, 0, 1, 0, 23].map(|position| AbsEvent::new(Abs::X, position).into());
        assert_eq!(taps(knob, &moves), "down down down up up");
    }

    #[test]
    fn no_event_gives_more_than_a_few_steps() {
        for value in [i32::MIN, i32::MAX] {
            assert_eq!(taps(Translator::new(1, &[]), &[relative(Rel::WHEEL, value)]).split(' ').count(), 16);
        }
    }
}
