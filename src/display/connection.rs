//! A display that answers: its open wiring, and a shadow of each controller. After any error it is thrown away
//! whole, and with it all that was believed.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Hardware, Verification};
use crate::bus::{BusError, BusKind, Host, Result};
use crate::hd44780::{Frame, Half, Instruction, Protocol, Register, Shadow, Span, Target, Tariff, Timing};
use crate::wiring::Wiring;

/// Bytes in one part of an inspection, read and written. Either takes about 10 ms through a backpack at 100 kHz.
const READ_SPAN: usize = 8;
const WRITE_SPAN: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    /// The datasheets' initialisation, which clears the glass.
    Cold,
    /// Leaves on the glass whatever is there, to be written over.
    Warm,
}

/// A part of an inspection, short enough to hold up neither a frame nor other devices on the bus.
#[derive(Debug)]
enum Part {
    /// What cannot be read is set again: the expander, the interface, the modes.
    Modes,
    Memory(Span),
}

struct Chip {
    half: Half,
    shadow: Shadow,
    target: Target,
}

pub(super) struct Connection {
    wiring: Box<dyn Wiring>,
    protocol: Protocol,
    timing: Timing,
    tariff: Tariff,
    chips: Vec<Chip>,
    /// What remains of the current inspection, by index into `chips`.
    parts: VecDeque<(usize, Part)>,
    pub verified_by: Verification,
}

impl Connection {
    /// Gets the display ready for `frame`, without drawing it.
    pub fn open(
        host: &mut dyn Host,
        hardware: &Hardware,
        start: Start,
        frame: &Frame<'_>,
        lit: [bool; 3],
    ) -> Result<Self> {
        let Hardware { bus, bus_hz, link, protocol, timing, .. } = hardware;
        let mut wiring = link.open(host, bus, *bus_hz, *timing, lit)?;
        wiring.attach()?;
        // It may have been powered only just now, or an earlier program may have just sent Clear display.
        wiring.pacer().hold(Timing::POWER_ON.max(timing.long()));
        let (sequence, shadow) = match start {
            Start::Cold => (protocol.initialise(), Shadow::cleared(*protocol)),
            Start::Warm => (protocol.resynchronise(), Shadow::unknown(*protocol)),
        };
        let chip = |&half: &Half| Chip { half, shadow: shadow.clone(), target: Target::new(frame, protocol, half) };
        let mut this = Self {
            tariff: Tariff::measure(|instructions| wiring.cost(instructions)),
            wiring,
            protocol: *protocol,
            timing: *timing,
            chips: protocol.geometry.halves().iter().map(chip).collect(),
            parts: VecDeque::new(),
            verified_by: if link.kind() == BusKind::I2c { Verification::Ack } else { Verification::None },
        };
        for Chip { half, shadow, target } in &mut this.chips {
            let mut sequence = sequence.clone();
            shadow.set_contrast(target, &mut sequence);
            send(&mut *this.wiring, *half, &sequence)?;
        }
        this.wiring.pacer().hold(protocol.settling_time());
        if this.wiring.has_rw() && this.can_read()? {
            this.verified_by = Verification::Readback;
        } else if this.wiring.has_rw() && link.kind() == BusKind::Gpio {
            return Err(BusError::Unreadable("does not read back"));
        }
        Ok(this)
    }

    /// Many backpacks ground R/W. There a read of the address counter writes 0xff, which only sets an address.
    fn can_read(&mut self) -> Result<bool> {
        for &half in self.protocol.geometry.halves() {
            // Between them, these show each of DB4..DB7 both high and low.
            for address in [0x0a, 0x45] {
                if !self.counter_reads(half, Instruction::SetDdramAddress(address), address)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn counter_reads(&mut self, half: Half, set: Instruction, address: u8) -> Result<bool> {
        send(&mut *self.wiring, half, &[set])?;
        Ok(self.wiring.read(half, Register::Instruction, 1)? == [address])
    }

    /// Goes through `frames` in one transfer for each controller. Returns whether that took any instruction.
    pub fn draw(&mut self, frames: &[Frame<'_>], lit: [bool; 3]) -> Result<bool> {
        let mut sent = false;
        for Chip { half, shadow, target } in &mut self.chips {
            let mut instructions = Vec::new();
            for frame in frames {
                *target = Target::new(frame, &self.protocol, *half);
                shadow.draw(target, &self.tariff, &mut instructions);
            }
            send(&mut *self.wiring, *half, &instructions)?;
            sent |= !instructions.is_empty();
        }
        self.wiring.set_lights(lit)?;
        Ok(sent)
    }

    pub fn shows_cursor(&self) -> bool {
        self.chips.iter().any(|chip| chip.shadow.shows_cursor())
    }

    /// Of the current inspection.
    pub fn parts_left(&self) -> u32 {
        self.parts.len() as u32
    }

    pub fn begin_inspection(&mut self) {
        let length = if self.verified_by == Verification::Readback { READ_SPAN } else { WRITE_SPAN };
        for (n, chip) in self.chips.iter().enumerate() {
            self.parts.push_back((n, Part::Modes));
            self.parts.extend(chip.target.spans(length).into_iter().map(|span| (n, Part::Memory(span))));
        }
    }

    /// Does the next part of the inspection, which changes nothing on a healthy display. Returns whether it saw
    /// damage. Each part corrects the shadow or makes it doubt, and an ordinary draw does the rest.
    pub fn inspect(&mut self) -> Result<bool> {
        let Some((n, part)) = self.parts.pop_front() else { return Ok(false) };
        let (half, mut instructions, mut damaged) = (self.chips[n].half, Vec::new(), false);
        self.chips[n].shadow.hide_cursor(&mut instructions);
        match part {
            Part::Modes => {
                self.wiring.attach()?;
                send(&mut *self.wiring, half, &instructions)?;
                // Out of step, anything sent so far may have run as a long instruction.
                self.wiring.pacer().hold(self.timing.long());
                instructions = self.protocol.resynchronise_unseen();
                self.chips[n].shadow.forget_modes();
            }
            Part::Memory(span) if self.verified_by == Verification::Readback => {
                send(&mut *self.wiring, half, &std::mem::take(&mut instructions))?;
                let (seek, address) = self.chips[n].shadow.seek(&span);
                if !self.counter_reads(half, seek, address)? {
                    return Err(BusError::Unreadable("has stopped reading back"));
                }
                let read = self.wiring.read(half, Register::Data, span.len())?;
                log::debug!("Read data from RAM {read:02x?}");
                damaged = self.chips[n].shadow.learn(&span, &read);
            }
            Part::Memory(span) => self.chips[n].shadow.forget(&span),
        }
        let Chip { shadow, target, .. } = &mut self.chips[n];
        shadow.draw(target, &self.tariff, &mut instructions);
        send(&mut *self.wiring, half, &instructions)?;
        Ok(damaged)
    }

    /// Waits until the last instruction has been carried out, before the lines are let go.
    pub fn finish(&mut self) {
        self.wiring.pacer().wait(Duration::ZERO);
    }
}

fn send(wiring: &mut dyn Wiring, half: Half, instructions: &[Instruction]) -> Result<()> {
    for instruction in instructions {
        log::debug!("{}{instruction}", if half == Half::Lower { "E2: " } else { "" });
    }
    wiring.send(half, instructions)
}
