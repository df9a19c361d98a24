//! Finds out which I²C addresses answer, in ways that change nothing on any device.

use super::{Address, BusError, Result};

/// Where display controllers are that cannot be read.
const WRITE_ONLY: std::ops::RangeInclusive<u8> = 0x3c..=0x3f;
/// The SN3193 light chip, which hangs if it is read (the kernel's leds-is31fl319x).
const NEVER_READ: u8 = 0x6b;
/// The drivers of these USB bridges send a data byte for a Quick write, which a PCF8574A puts on its pins.
const QUICK_SENDS_DATA: [&str; 3] = ["mcp2221", "ft260", "ch341"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Reads a byte. An empty write would upset some EEPROMs (see i2cdetect(8)).
    Read,
    /// SMBus Quick, which is an empty write.
    Quick,
    /// Writes a control byte with nothing after it, which a display controller ignores. To a light chip it is a
    /// register's number with no value.
    ControlByte,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Absent,
    Answers,
    /// A kernel driver has the address.
    Taken,
    /// The adapter does not support that kind of transfer.
    Unknown,
}

/// The addresses that are not absent on the adapter called `adapter_name`. `ask` makes one transfer on its bus.
pub fn scan(
    adapter_name: &str,
    mut ask: impl FnMut(Address, Question) -> Result<Presence>,
) -> Result<Vec<(Address, Presence)>> {
    let adapter_name = adapter_name.to_lowercase();
    let quick_sends_data = QUICK_SENDS_DATA.iter().any(|bridge| adapter_name.contains(bridge));
    let trusts_quick = !quick_sends_data && quick_can_fail(&mut ask)?;

    let addresses: Vec<Address> = (0..0x80).filter_map(Address::new).collect();
    let mut found = Vec::new();
    for &address in &addresses {
        for &question in questions(address, trusts_quick) {
            let presence = ask(address, question)?;
            if matches!(presence, Presence::Answers | Presence::Taken) {
                found.push((address, presence));
                break;
            }
        }
    }
    if found.len() > addresses.len() / 2 {
        return Err(BusError::EverythingAnswers);
    }
    Ok(found)
}

/// Some drivers report success for an empty write without touching the wire (i2c-brcmstb).
fn quick_can_fail(ask: &mut impl FnMut(Address, Question) -> Result<Presence>) -> Result<bool> {
    for address in WRITE_ONLY.filter_map(Address::new) {
        if ask(address, Question::Quick)? == Presence::Absent {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What to ask `address`, until it answers.
fn questions(address: Address, trusts_quick: bool) -> &'static [Question] {
    let is_controller = WRITE_ONLY.contains(&address.get());
    let is_light = address.get() == NEVER_READ;
    if (is_controller || is_light) && trusts_quick {
        &[Question::Quick]
    } else if is_controller {
        // An expander would put the byte on its pins, but it answers the read.
        &[Question::Read, Question::ControlByte]
    } else if is_light {
        &[Question::ControlByte]
    } else {
        &[Question::Read]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BACKPACK: u8 = 0x3f;
    const CONTROLLER: u8 = 0x3c;

    /// Scans a bus with a PCF8574A, a write-only controller and a light.
    /// Returns what was found and what the first was asked.
    fn scan_with(adapter_name: &str, quick: fn(bool) -> Option<bool>) -> (Vec<u8>, Vec<Question>) {
        let mut asked = Vec::new();
        let found = scan(adapter_name, |address, question| {
            let is_there = [BACKPACK, CONTROLLER, NEVER_READ].contains(&address.get());
            assert_ne!((address.get(), question), (NEVER_READ, Question::Read));
            asked.extend((address.get() == BACKPACK).then_some(question));
            let answers = match question {
                Question::Read => Some(address.get() == BACKPACK),
                Question::Quick => quick(is_there),
                Question::ControlByte => Some(is_there),
            };
            Ok(answers.map_or(Presence::Unknown, |answers| if answers { Presence::Answers } else { Presence::Absent }))
        });
        (found.unwrap().iter().map(|(address, _)| address.get()).collect(), asked)
    }

    #[test]
    fn the_same_is_found_whether_quick_works_is_missing_or_always_succeeds() {
        let adapters: [fn(bool) -> Option<bool>; 3] = [Some, |_| None, |_| Some(true)];
        for quick in adapters {
            let (found, asked) = scan_with("any", quick);
            assert_eq!(found, [CONTROLLER, BACKPACK, NEVER_READ]);
            assert!(!asked.contains(&Question::ControlByte), "the backpack got a data byte");
        }
    }

    #[test]
    fn a_backpack_is_only_read_where_quick_sends_a_byte() {
        for name in ["MCP2221 usb-i2c bridge", "FT260 usb-i2c bridge", "CH341 I2C USB"] {
            assert_eq!(scan_with(name, Some), (vec![CONTROLLER, BACKPACK, NEVER_READ], vec![Question::Read]));
        }
    }

    #[test]
    fn an_adapter_on_which_everything_answers_is_not_believed() {
        assert!(matches!(scan("any", |_, _| Ok(Presence::Answers)), Err(BusError::EverythingAnswers)));
    }
}
