//! The report of `lcdfs probe`: a few lines on each bus, and the one command to try next.

use std::path::Path;

use crate::config::{Likelihood, guess, guess_port, profiles};
use crate::hardware::bus::kernel::Machine;
use crate::hardware::bus::{self, Address, BusError, BusKind, DeviceNode, Presence, Purpose};
use crate::text::printable;

/// The wiring of the manual. These numbers mean something only on a Raspberry Pi's header.
const SPI_OPTIONS: &str = "--module mc21605g12w --pins rs=25";
const PIXEL_OPTIONS: &str = "--module st7789, st7735, ili9341, ssd1306, ssd1309 or sh1106, with --pins dc=25,reset=27";
const GPIO_OPTIONS: &str = "--module hd44780 --pins rs=25,e=24,d4=23,d5=17,d6=27,d7=22";

const SPI_IS_OFF: &str = "\
The header's SPI is off. A colour display or an SPI board needs \"sudo raspi-config nonint do_spi 0\".";
const NOTHING_ANSWERS: &str = "\
No display answers. Check that it has power and shares ground, that SDA and SCL are not swapped and have
pull-ups, and that a 5 V module on a 3.3 V host has its level shifter. Then look again:";
const AFTER_THE_TEST: &str = "\
Add --size if the pattern does not fit. If the pattern is right, give the same options to \"sudo lcdfs enable\".";
const WITHOUT_A_DISPLAY: &str = "With no display at hand, there is \"lcdfs mount /tmp/lcd --bus sim\".";

pub struct Survey {
    pub text: String,
    /// Whether a bus could not be scanned, and no display was found on another.
    pub failed: bool,
}

/// Looks at the node `chosen`, or at all. `scan` finds what answers on an I²C bus.
pub fn survey(
    machine: &Machine,
    chosen: Option<&Path>,
    mut scan: impl FnMut(&DeviceNode) -> bus::Result<Vec<(Address, Presence)>>,
) -> Survey {
    let all: Vec<DeviceNode> = BusKind::ALL.into_iter().flat_map(|kind| machine.nodes(kind)).collect();
    let mut findings = Findings::default();
    let is_named = |node: &DeviceNode| chosen == Some(&node.path);
    for node in all.iter().filter(|node| chosen.is_none() || is_named(node)) {
        findings.add_heading(node, &all);
        match (node.kind, node.purpose) {
            (_, Purpose::BootFlash) => findings.say("the bootloader's flash, which lcdfs refuses to use"),
            (_, Purpose::Console) => findings.say("this machine's console, which lcdfs refuses to use"),
            (_, Purpose::Bluetooth) => findings.say("the Bluetooth radio's UART, which lcdfs refuses to use"),
            (BusKind::Serial, _) => findings.add_port(node),
            (BusKind::Framebuffer, Purpose::SmallPanel) => findings.add_panel(node),
            (BusKind::Framebuffer, _) => findings.say("on neither SPI nor I2C, so probably a monitor"),
            (_, Purpose::Monitor) if !is_named(node) => findings.say("a monitor's bus, left alone unless named"),
            (_, Purpose::Camera) if !is_named(node) => {
                findings.say("a camera's or panel's bus, left alone unless named");
            }
            (BusKind::I2c, _) => findings.add_scan(node, scan(node)),
            (BusKind::Spi, Purpose::Header) => findings.add_header_spi(machine, node),
            (BusKind::Gpio, Purpose::Header) => findings.say(&format!("cannot be asked; {}", as_wired(GPIO_OPTIONS))),
            (BusKind::Spi | BusKind::Gpio, _) => {
                findings.say("cannot be asked; use it only if you wired a display to it");
            }
        }
    }

    let is_off_on_header = |kind: BusKind| {
        let is_on = all.iter().any(|node| node.kind == kind && node.purpose == Purpose::Header);
        chosen.is_none() && machine.is_raspberry_pi() && !is_on
    };
    if is_off_on_header(BusKind::Spi) && findings.best.is_none() {
        findings.lines.push(format!("\n{SPI_IS_OFF}"));
    }
    let header_is_off = is_off_on_header(BusKind::I2c);
    let NextStep { reason, command } = findings.next_step(chosen.is_some(), header_is_off);
    let failed = findings.has_failed && findings.best.is_none();
    let text = format!("{}\n\n{reason}\n\n  {command}\n", findings.lines.join("\n"));
    Survey { text: text.trim_start().into(), failed }
}

fn as_wired(options: &str) -> String {
    format!("a display wired to the header as in the manual takes {options}")
}

struct Candidate {
    /// The candidate with the highest rank is the one suggested.
    rank: (Likelihood, bool),
    /// The addresses or the node that its profile writes to.
    addresses: String,
    options: String,
}

struct NextStep {
    reason: String,
    command: String,
}

#[derive(Default)]
struct Findings {
    lines: Vec<String>,
    best: Option<Candidate>,
    has_scanned: bool,
    has_failed: bool,
    was_denied: bool,
}

impl Findings {
    fn say(&mut self, line: &str) {
        self.lines.push(format!("  {line}"));
    }

    fn add_heading(&mut self, node: &DeviceNode, all: &[DeviceNode]) {
        let heading = format!("{}  {}", node.path.display(), node.kind);
        if node.purpose == Purpose::BootFlash || node.kind == BusKind::Serial && node.name.is_empty() {
            self.lines.push(heading);
        } else {
            let name = printable(&node.stable_name(all).to_string());
            self.lines.push(format!("{heading}, by name: \"{name}\""));
        }
    }

    fn add_header_spi(&mut self, machine: &Machine, node: &DeviceNode) {
        self.say(&format!("cannot be asked; {}", as_wired(SPI_OPTIONS)));
        self.say(&format!("a pixel display takes {PIXEL_OPTIONS}"));
        let is_here = |bus| machine.locate(BusKind::Spi, &bus).is_ok_and(|path| path == node.path);
        let on_spi = profiles().filter(|profile| profile.link.bus_kind() == BusKind::Spi);
        let boards: Vec<String> =
            on_spi.filter(|profile| profile.bus().is_some_and(is_here)).map(|profile| profile.name).collect();
        if !boards.is_empty() {
            self.say(&format!("a board on the header takes only --module {}", boards.join(", or ")));
        }
    }

    fn add_scan(&mut self, node: &DeviceNode, scanned: bus::Result<Vec<(Address, Presence)>>) {
        self.has_scanned = true;
        let found = match scanned {
            Ok(found) if found.is_empty() => return self.say("nothing answers"),
            Ok(found) => found,
            Err(error) => {
                self.has_failed = true;
                self.was_denied |= matches!(error, BusError::Denied { .. });
                return self.say(&error.to_string());
            }
        };
        let answering = found.iter().filter(|(_, presence)| *presence == Presence::Answers);
        let answering: Vec<Address> = answering.map(|&(address, _)| address).collect();
        for (address, presence) in found {
            if presence == Presence::Taken {
                self.say(&format!("{address}  in use by a kernel driver"));
            } else {
                self.add_answer(node, address, &answering);
            }
        }
    }

    fn add_answer(&mut self, node: &DeviceNode, address: Address, answering: &[Address]) {
        let guess = guess(address, answering);
        let Some(module) = guess.modules.first() else {
            return self.say(&format!("{address}  {}", guess.what));
        };
        self.say(&format!("{address}  {}: --module {}", guess.what, guess.modules.join(", or ")));
        for note in &guess.notes {
            self.say(&format!("      {note}"));
        }
        let rank = (guess.likelihood, node.purpose == Purpose::Header);
        if guess.likelihood > Likelihood::Unlikely && self.best.as_ref().is_none_or(|best| rank > best.rank) {
            let addresses = guess.light.map_or(address.to_string(), |light| format!("{address} and {light}"));
            let options = format!("--module {module} --bus {} --address {address}", node.path.display());
            self.best = Some(Candidate { rank, addresses, options });
        }
    }

    /// A port is not even opened: that alone restarts some devices, and a byte can mean anything to them.
    fn add_port(&mut self, node: &DeviceNode) {
        let Some(id) = node.usb_id() else {
            return self.say("cannot be asked; use it only if you wired a display to it");
        };
        let guess = guess_port(id);
        self.say(&format!("{id}  {}: --module {}", guess.what, guess.modules.join(", or ")));
        let rank = (guess.likelihood, false);
        if let Some(module) = guess.modules.first().filter(|_| guess.likelihood > Likelihood::Unlikely)
            && self.best.as_ref().is_none_or(|best| rank > best.rank)
        {
            let port = node.path.display().to_string();
            self.best = Some(Candidate { rank, options: format!("--module {module} --bus {port}"), addresses: port });
        }
    }

    /// A framebuffer is not opened either: sysfs tells enough.
    fn add_panel(&mut self, node: &DeviceNode) {
        self.say("a panel that the kernel drives: --module framebuffer");
        let rank = (Likelihood::Likely, true);
        if self.best.as_ref().is_none_or(|best| rank > best.rank) {
            let path = node.path.display().to_string();
            self.best =
                Some(Candidate { rank, options: format!("--module framebuffer --bus {path}"), addresses: path });
        }
    }

    fn next_step(&self, bus_was_named: bool, header_is_off: bool) -> NextStep {
        let step = |reason: &str, command: &str| NextStep { reason: reason.into(), command: command.into() };
        if let Some(Candidate { addresses, options, .. }) = &self.best {
            let warning = format!("This writes to {addresses}, so run it only if that is your display.");
            step(&format!("{warning}\n{AFTER_THE_TEST}"), &format!("sudo lcdfs test {options}"))
        } else if self.was_denied {
            step("Not every bus could be opened. Look again as root:", "sudo lcdfs probe")
        } else if header_is_off {
            let reason = "The header's I2C is off. Turn it on, and then probe again:";
            step(&format!("{WITHOUT_A_DISPLAY}\n{reason}"), "sudo raspi-config nonint do_i2c 0")
        } else if self.has_scanned {
            step(NOTHING_ANSWERS, "sudo lcdfs probe")
        } else if bus_was_named {
            step("Find your module, and give its lines in --pins:", "lcdfs modules")
        } else {
            let reason = "There is no I2C bus for a display. Plug the adapter in or enable I2C, and load its nodes:";
            step(&format!("{WITHOUT_A_DISPLAY}\n{reason}"), "sudo modprobe i2c-dev")
        }
    }
}
