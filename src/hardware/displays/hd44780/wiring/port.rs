//! The pins of an I²C port expander. Pins that the display does not use are left as they were found.

use crate::hardware::bus::{Head, I2cDevice, Message, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

impl Expander {
    /// Ports of eight pins each.
    pub fn ports(self) -> u8 {
        if self == Self::Mcp23017 { 2 } else { 1 }
    }
}

// The MCP23008's registers. With BANK=0, the MCP23017 has port A's at twice the address, and port B's next to it.
const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0a;
/// With BANK=1, the MCP23017 has port A's registers where the MCP23008 has them, and port B's this much higher.
const BANK_B: u8 = 0x10;

// Bits of IOCON.
const BANK: u8 = 0x80;
const SEQOP: u8 = 0x20;

/// SCL periods of a START, an address and a STOP.
pub(super) const CALL_CLOCKS: u32 = 11;

pub(super) struct Port {
    chip: Expander,
    device: I2cDevice,
    iocon: u8,
}

impl Port {
    pub fn new(chip: Expander, device: I2cDevice) -> Self {
        Self { chip, device, iocon: SEQOP }
    }

    /// SCL periods that one state of all pins takes in a stream.
    pub fn clocks_per_state(&self) -> u32 {
        9 * u32::from(self.chip.ports())
    }

    /// SCL periods of a call of [`Self::write`] with this many states.
    pub fn write_clocks(&self, states: u32) -> u32 {
        // An MCP's stream follows a message that sets IOCON, and begins with a register's address.
        let preamble = if self.chip == Expander::Pcf8574 { 0 } else { 28 + 9 };
        CALL_CLOCKS + preamble + states * self.clocks_per_state()
    }

    /// SCL periods of [`Self::read`].
    pub fn read_clocks(&self) -> u32 {
        if self.chip == Expander::Pcf8574 { 20 } else { 39 * u32::from(self.chip.ports()) }
    }

    /// Whether any pin of `held_low` is no longer driven low, which means that the chip was reset. It takes one read of
    /// one byte.
    pub fn was_reset(&mut self, held_low: u64) -> Result<bool> {
        if self.chip == Expander::Pcf8574 {
            // It powers up all high. A load can make a high pin read low, but none makes a low pin read high.
            let levels = self.read()?;
            return Ok(levels & held_low != 0);
        }
        // An MCP powers up with every pin an input, so one port tells as much as both.
        let port_a_has_one = held_low & 0xff != 0;
        let port = u8::from(!port_a_has_one);
        let inputs = self.device.read(Some(self.address(IODIR) + port))?;
        let released = u64::from(inputs) << (8 * port);
        Ok(released & held_low != 0)
    }

    /// Finds the levels to carry on from, whatever state the chip is in. `ours` are the display's pins.
    pub fn find_levels(&mut self, ours: u64) -> Result<u64> {
        if self.chip == Expander::Pcf8574 {
            // Its latch cannot be read, only its pins. Writing 1 is what leaves a pin free as an input.
            let unused = !ours & 0xff;
            return Ok(self.read()? | unused);
        }
        if self.chip == Expander::Mcp23017 {
            // With BANK=1, IOCON appears in both banks.
            let maybe_iocon = self.device.read(Some(IOCON))?;
            if maybe_iocon & BANK != 0 && self.device.read(Some(IOCON + BANK_B))? == maybe_iocon {
                self.device.write(vec![Message::to(IOCON, maybe_iocon & !BANK)])?;
            }
        }
        let iocon = self.device.read(Some(self.address(IOCON)))?;
        self.iocon = (iocon & !BANK) | SEQOP;
        self.read_register(OLAT)
    }

    /// Makes `ours` outputs, once they have been given their levels. `data` get ready for being read.
    pub fn configure(&mut self, ours: u64, data: u64) -> Result<()> {
        self.modify(IPOL, data, 0)?;
        self.modify(GPPU, data, data)?;
        self.make_outputs(ours)
    }

    /// Whether `pins` may be made inputs. Since revision D, the MCP23017's datasheet has GPA7 and GPB7 as outputs only.
    pub fn can_read(&self, pins: u64) -> bool {
        self.chip != Expander::Mcp23017 || pins & 0x8080 == 0
    }

    /// On a PCF8574, whose high is a weak pull-up, writing 1 does this.
    pub fn make_inputs(&mut self, pins: u64) -> Result<()> {
        self.modify(IODIR, pins, pins)
    }

    pub fn make_outputs(&mut self, pins: u64) -> Result<()> {
        self.modify(IODIR, pins, 0)
    }

    /// Puts each of `states` on the pins in turn, in one bus call. A PCF8574 takes any number of bytes, each at
    /// its acknowledge (NXP's datasheet, revision 5, section 8.2).
    pub fn write(&mut self, states: &[u64]) -> Result<()> {
        let ports = usize::from(self.chip.ports());
        let body = states.iter().flat_map(|state| state.to_le_bytes().into_iter().take(ports)).collect();
        let head = match self.chip {
            Expander::Pcf8574 => return self.device.write(vec![Message { body, ..Message::default() }]),
            Expander::Mcp23008 => Head::Fixed(GPIO),
            Expander::Mcp23017 => Head::Alternating(self.address(GPIO)),
        };
        // SEQOP is set anew each time: after an unnoticed reset, the stream would run on through every register.
        let byte_mode = Message::to(self.address(IOCON), self.iocon);
        self.device.write(vec![byte_mode, Message { head, body, ..Message::default() }])
    }

    pub fn read(&mut self) -> Result<u64> {
        if self.chip == Expander::Pcf8574 { self.device.read(None).map(u64::from) } else { self.read_register(GPIO) }
    }

    fn address(&self, register: u8) -> u8 {
        register * self.chip.ports()
    }

    /// An MCP's register, with port A in the low byte.
    fn read_register(&mut self, register: u8) -> Result<u64> {
        let mut value = 0;
        for port in 0..self.chip.ports() {
            let byte = self.device.read(Some(self.address(register) + port))?;
            value |= u64::from(byte) << (8 * port);
        }
        Ok(value)
    }

    /// Gives the bits `mask` of an MCP's register the values `bits`. A PCF8574 has no registers.
    fn modify(&mut self, register: u8, mask: u64, bits: u64) -> Result<()> {
        if self.chip == Expander::Pcf8574 {
            return Ok(());
        }
        for port in 0..self.chip.ports() {
            let of_port = |pins: u64| pins.to_le_bytes()[usize::from(port)];
            if of_port(mask) == 0 {
                continue;
            }
            let address = self.address(register) + port;
            let old = self.device.read(Some(address))?;
            let new = (old & !of_port(mask)) | of_port(bits);
            if new != old {
                self.device.write(vec![Message::to(address, new)])?;
            }
        }
        Ok(())
    }
}
