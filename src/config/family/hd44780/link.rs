//! From `--pins`, `--address` and a profile to a wiring that can work.

use std::collections::BTreeMap;

use crate::config::profile::{LinkKind, Profile};
use crate::config::{ConfigError, OptionKey, Options};
use crate::hardware::bus::{Address, BusName, LineName};
use crate::hardware::displays::hd44780::chip::Geometry;
use crate::hardware::displays::hd44780::wiring::{Expander, Link, PinMap, PinRole};
use crate::hardware::displays::pins::{Pin, Pins};
use crate::hardware::light::Control;

/// Where the simulator puts a display whose part number gives no address.
const SIMULATED_ADDRESS: u8 = 0x3c;

/// The pins that are connected.
type PinTable = BTreeMap<PinRole, Pin>;

#[derive(Debug, thiserror::Error)]
enum LinkError {
    #[error("on a serial port, the families are crystalfontz, matrix-orbital and adafruit-usb")]
    OnSerialPort,
    #[error("on a framebuffer, the family is framebuffer")]
    OnFramebuffer,
    #[error("give either backlight, or all of red, green and blue; none takes a pin away")]
    Lights,
    #[error("this module's GPIO chip is its --bus")]
    OtherGpioChip,
    #[error("this module leaves it open; \"lcdfs probe\" shows what answers")]
    NoAddress,
    #[error("that takes two controllers, which only a parallel link has")]
    NotParallel,
    #[error("this module has no {0} pin to wire")]
    NoSuchPin(PinRole),
    #[error("name the GPIO line on RS, like rs=25")]
    NoRs,
    #[error("{first} and {second} are both on pin {line}; move one, or take it away with {first}=none")]
    SharedLine { first: PinRole, second: PinRole, line: LineName },
    #[error("{} must be given, as in rs=25,e=24,d4=23,d5=17,d6=27,d7=22", .0.join(", "))]
    MissingPins(Vec<String>),
    #[error("a display of this size has two controllers; give e2, the second enable line")]
    MissingE2,
    #[error("only a display of over 80 cells has e2; check --size")]
    SpareE2,
    #[error("this expander has no bit {line} for {role}; its bits are 0 to {last}")]
    NoSuchBit { line: LineName, role: PinRole, last: u32 },
}

pub(super) struct Wired {
    pub link: Link,
    /// The control of any lights that the pins reach.
    pub light: Option<Control>,
    /// The chip of any GPIO lines beside the bus.
    pub gpiochip: Option<BusName>,
}

pub(super) fn resolve(
    options: &Options,
    profile: &Profile,
    bus: &BusName,
    geometry: Geometry,
) -> Result<Wired, ConfigError> {
    let refuse_pins = |error: LinkError| options.refuse(OptionKey::PINS, error);
    let all_pins = pins(options, profile, bus, geometry)?;
    let (lights, signals): (PinTable, PinTable) = all_pins.clone().into_iter().partition(|(role, _)| role.is_light());
    check_lights(&lights).map_err(refuse_pins)?;
    let gpiochip = || gpiochip(options, profile.link, bus);

    let is_serial = matches!(profile.link, LinkKind::I2c | LinkKind::Spi);
    if is_serial && geometry.has_two_controllers() {
        return Err(options.refuse(OptionKey::SIZE, LinkError::NotParallel));
    }
    let link = match profile.link {
        LinkKind::I2c => {
            check_serial(&signals, &[]).map_err(refuse_pins)?;
            Link::Native { address: address(options, bus)? }
        }
        LinkKind::Spi => {
            check_serial(&signals, &[PinRole::Rs]).map_err(refuse_pins)?;
            let rs = signals.get(&PinRole::Rs).ok_or_else(|| refuse_pins(LinkError::NoRs))?;
            Link::Spi { gpiochip: gpiochip()?, rs: rs.line.clone() }
        }
        LinkKind::Serial => return Err(options.refuse(OptionKey::FAMILY, LinkError::OnSerialPort)),
        LinkKind::Framebuffer => return Err(options.refuse(OptionKey::FAMILY, LinkError::OnFramebuffer)),
        LinkKind::Gpio => {
            check_parallel(&signals, geometry).map_err(refuse_pins)?;
            on_gpio(&signals)
        }
        LinkKind::Expander(chip) => {
            check_parallel(&signals, geometry).map_err(refuse_pins)?;
            let address = address(options, bus)?;
            let pins = on_expander(&all_pins, chip).map_err(refuse_pins)?;
            let light = (!lights.is_empty()).then_some(Control::BuiltIn);
            return Ok(Wired { link: Link::Expander { chip, address, pins }, light, gpiochip: None });
        }
    };
    if profile.link == LinkKind::I2c && lights.is_empty() {
        return Ok(Wired { link, light: None, gpiochip: None });
    }
    let gpiochip = gpiochip()?;
    let light = light_on_gpio(&lights, &gpiochip);
    let has_lines_beside_bus = profile.link != LinkKind::Gpio;
    Ok(Wired { link, light, gpiochip: has_lines_beside_bus.then_some(gpiochip) })
}

fn gpiochip(options: &Options, link: LinkKind, bus: &BusName) -> Result<BusName, ConfigError> {
    let named: Option<BusName> = options.get(OptionKey::GPIOCHIP)?;
    if link != LinkKind::Gpio {
        return Ok(named.unwrap_or(BusName::MainGpio));
    }
    // Two different chips contradict each other, and the pins must not be driven on the wrong one.
    if named.is_some_and(|chip| chip != *bus) {
        return Err(options.refuse(OptionKey::GPIOCHIP, LinkError::OtherGpioChip));
    }
    Ok(bus.clone())
}

fn address(options: &Options, bus: &BusName) -> Result<Address, ConfigError> {
    let fallback = if *bus == BusName::Sim { Address::new(SIMULATED_ADDRESS) } else { None };
    let address = options.get(OptionKey::ADDRESS)?.or(fallback);
    address.ok_or_else(|| options.refuse(OptionKey::ADDRESS, LinkError::NoAddress))
}

/// Unlike other options, `--pins` does not replace the profile's value, but changes it pin by pin.
fn pins(options: &Options, profile: &Profile, bus: &BusName, geometry: Geometry) -> Result<PinTable, ConfigError> {
    let defaults = match profile.options.get(OptionKey::PINS)? {
        Some(pins) => pins,
        None if *bus == BusName::Sim => simulated_pins(profile.link, geometry),
        None => Pins::default(),
    };
    let given = if options.is_given(OptionKey::PINS) { options.get(OptionKey::PINS)? } else { None };
    // On a GPIO chip, B0 is a line's name and has nothing to do with line 8.
    let canonical = if matches!(profile.link, LinkKind::Expander(_)) { expander_bit } else { LineName::clone };
    let pins = merge(defaults, given.unwrap_or_default(), canonical);
    check_distinct(&pins, canonical).map_err(|error| options.refuse(OptionKey::PINS, error))?;
    Ok(pins)
}

/// The simulator's lines are whatever they are called.
fn simulated_pins(link: LinkKind, geometry: Geometry) -> Pins<PinRole> {
    let roles = match link {
        LinkKind::Gpio if geometry.has_two_controllers() => [&PinRole::NEEDED[..], &[PinRole::E2]].concat(),
        LinkKind::Gpio => PinRole::NEEDED.to_vec(),
        LinkKind::Spi => vec![PinRole::Rs],
        LinkKind::I2c | LinkKind::Serial | LinkKind::Framebuffer | LinkKind::Expander(_) => Vec::new(),
    };
    let pin = |role: PinRole| Pin { line: LineName::Named(role.to_string()), active_low: false };
    Pins(roles.into_iter().map(|role| (role, Some(pin(role)))).collect())
}

/// The `defaults`, changed by those `given`. Lines with the same `canonical` name are one line.
fn merge(Pins(defaults): Pins<PinRole>, Pins(given): Pins<PinRole>, canonical: fn(&LineName) -> LineName) -> PinTable {
    // A whole wiring of one's own may use the bits of the profile's R/W and lights, and E2 usually takes R/W's.
    let is_whole = PinRole::NEEDED.iter().all(|role| given.contains_key(role));
    let takers = given.iter().filter(|&(&role, _)| is_whole || role == PinRole::E2);
    let taken_lines: Vec<LineName> =
        takers.filter_map(|(_, pin)| pin.as_ref()).map(|pin| canonical(&pin.line)).collect();
    let gives_lights = given.keys().any(|role| role.is_light());

    let mut pins = defaults;
    pins.retain(|role, pin| {
        let line_is_taken = pin.as_ref().is_some_and(|pin| taken_lines.contains(&canonical(&pin.line)));
        let gives_way = line_is_taken && !PinRole::NEEDED.contains(role);
        let is_replaced_light = gives_lights && role.is_light();
        !gives_way && !is_replaced_light
    });
    pins.extend(given);
    pins.into_iter().filter_map(|(role, pin)| Some((role, pin?))).collect()
}

/// The bit that an expander's datasheet means by P3, GP3, A3 or GPB3.
pub fn expander_bit(line: &LineName) -> LineName {
    let LineName::Named(name) = line else { return line.clone() };
    match name.to_lowercase().trim_start_matches("gp").as_bytes() {
        [bit @ b'0'..=b'7'] | [b'p' | b'a', bit @ b'0'..=b'7'] => LineName::Offset((bit - b'0').into()),
        [b'b', bit @ b'0'..=b'7'] => LineName::Offset((bit - b'0' + 8).into()),
        _ => line.clone(),
    }
}

fn check_distinct(pins: &PinTable, canonical: fn(&LineName) -> LineName) -> Result<(), LinkError> {
    for (&second, pin) in pins {
        let line = canonical(&pin.line);
        let mut earlier = pins.range(..second);
        if let Some((&first, _)) = earlier.find(|(_, other)| canonical(&other.line) == line) {
            return Err(LinkError::SharedLine { first, second, line: pin.line.clone() });
        }
    }
    Ok(())
}

fn check_lights(lights: &PinTable) -> Result<(), LinkError> {
    let roles: Vec<PinRole> = lights.keys().copied().collect();
    match roles[..] {
        [] | [PinRole::Backlight] | [PinRole::Red, PinRole::Green, PinRole::Blue] => Ok(()),
        _ => Err(LinkError::Lights),
    }
}

fn check_serial(signals: &PinTable, allowed: &[PinRole]) -> Result<(), LinkError> {
    match signals.keys().find(|role| !allowed.contains(role)) {
        Some(&role) => Err(LinkError::NoSuchPin(role)),
        None => Ok(()),
    }
}

fn check_parallel(signals: &PinTable, geometry: Geometry) -> Result<(), LinkError> {
    let low_data = [0, 1, 2, 3].map(PinRole::Data);
    let is_eight_bit = low_data.iter().any(|role| signals.contains_key(role));
    let mut needed = PinRole::NEEDED.to_vec();
    if is_eight_bit {
        needed.extend(low_data);
    }
    let missing: Vec<String> =
        needed.iter().filter(|role| !signals.contains_key(role)).map(PinRole::to_string).collect();
    if !missing.is_empty() {
        return Err(LinkError::MissingPins(missing));
    }
    let has_e2 = signals.contains_key(&PinRole::E2);
    if geometry.has_two_controllers() && !has_e2 {
        return Err(LinkError::MissingE2);
    }
    if has_e2 && !geometry.has_two_controllers() {
        return Err(LinkError::SpareE2);
    }
    Ok(())
}

fn lines_of(pins: &PinTable) -> Vec<LineName> {
    pins.values().map(|pin| pin.line.clone()).collect()
}

/// Each pin is the bit of its place among the lines.
fn on_gpio(signals: &PinTable) -> Link {
    let mut pins = PinMap::default();
    for (bit, (&role, pin)) in (0..).zip(signals) {
        pins.connect(role, bit, pin.active_low);
    }
    let lines = lines_of(signals);
    let enable = lines[usize::from(pins.e)].clone();
    Link::Gpio { lines, enable, pins }
}

fn light_on_gpio(lights: &PinTable, chip: &BusName) -> Option<Control> {
    if lights.is_empty() {
        return None;
    }
    let active_low = lights.values().enumerate().map(|(bit, pin)| u64::from(pin.active_low) << bit).sum();
    Some(Control::Lines { chip: chip.clone(), lines: lines_of(lights), active_low })
}

fn on_expander(all_pins: &PinTable, chip: Expander) -> Result<PinMap, LinkError> {
    let last = 8 * u32::from(chip.ports()) - 1;
    let mut pins = PinMap::default();
    for (&role, pin) in all_pins {
        match expander_bit(&pin.line) {
            LineName::Offset(bit) if bit <= last => pins.connect(role, bit as u8, pin.active_low),
            line => return Err(LinkError::NoSuchBit { line, role, last }),
        }
    }
    Ok(pins)
}
