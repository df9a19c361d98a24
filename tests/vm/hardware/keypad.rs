//! Poses as a keypad with a knob, through `/dev/uinput`. Starting it is a hotplug, and ending it an unplug.
//!
//! `keypad NAME` takes an event from each line of standard input: its type, code and value, as numbers.

use std::error::Error;

use evdevil::event::{EventType, InputEvent, Key, Rel};
use evdevil::uinput::UinputDevice;

pub fn run(name: &str) -> Result<(), Box<dyn Error>> {
    let keys = [Key::KEY_UP, Key::KEY_OK, Key::KEY_BACK, Key::KEY_1];
    let device = UinputDevice::builder()?.with_keys(keys)?.with_rel_axes([Rel::X])?.build(name)?;
    for line in std::io::stdin().lines() {
        let fields = line?.split(' ').map(str::parse).collect::<Result<Vec<i32>, _>>()?;
        let [kind, code, value] = fields[..] else { return Err("a line must have three numbers".into()) };
        device.write_events(&[InputEvent::new(EventType::from_raw(kind.try_into()?), code.try_into()?, value)])?;
    }
    Ok(())
}
