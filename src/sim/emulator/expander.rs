//! The I²C port expanders of backpacks: the PCF8574, which is one latch, and the MCP23008 and MCP23017.

#[cfg(test)]
use super::noise::Noise;
use super::pins::Drive;

// Each port's registers, by their MCP23008 addresses. Those of the interrupts, 2 to 4, only keep what is written:
// no board here wires the INT pin.
const IODIR: usize = 0x00;
const IPOL: usize = 0x01;
const IOCON: usize = 0x05;
const GPPU: usize = 0x06;
const INTF: usize = 0x07;
const INTCAP: usize = 0x08;
const GPIO: usize = 0x09;
const OLAT: usize = 0x0a;

// Bits of IOCON.
const BANK: u8 = 0x80;
const SEQOP: u8 = 0x20;

#[derive(Clone, Debug)]
pub(super) enum Expander {
    Pcf8574 { latch: u8 },
    Mcp(Mcp),
}

impl Expander {
    pub fn pcf8574() -> Expander {
        Expander::Pcf8574 { latch: 0xff }
    }

    /// An MCP23008 (one port) or an MCP23017 (two).
    pub fn mcp(ports: usize) -> Expander {
        Expander::Mcp(Mcp::new(ports))
    }

    /// Takes one byte of a write message.
    pub fn write(&mut self, first: bool, byte: u8) {
        match self {
            Expander::Pcf8574 { latch } => *latch = byte,
            Expander::Mcp(mcp) if first => mcp.pointer = byte,
            Expander::Mcp(mcp) => mcp.write(byte),
        }
    }

    /// Gives one byte of a read message. `sample` is called only if the byte comes from the pins.
    pub fn read(&mut self, sample: impl FnOnce() -> u64) -> u8 {
        match self {
            Expander::Pcf8574 { .. } => sample() as u8,
            Expander::Mcp(mcp) => mcp.read(sample),
        }
    }

    pub fn drive(&self) -> Drive {
        match self {
            Expander::Pcf8574 { latch } => Drive { levels: 0, strong: u64::from(!latch), weak: u64::from(*latch) },
            Expander::Mcp(mcp) => {
                let outputs = !mcp.word(IODIR) & mcp.pins();
                Drive { levels: mcp.word(OLAT).into(), strong: outputs.into(), weak: 0 }
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mcp {
    ports: usize,
    /// Each register for port A and for port B.
    registers: [[u8; 2]; OLAT + 1],
    pointer: u8,
    pub buttons: Buttons,
}

/// Switches from pins to ground, a bit for each pin.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Buttons {
    pub pressed: u16,
    /// The pins that read low when they have no pull-up. Such a pin floats, so it could read either way.
    pub float_low: u16,
}

impl Mcp {
    fn new(ports: usize) -> Mcp {
        let mut registers = [[0; 2]; OLAT + 1];
        registers[IODIR] = [0xff; 2];
        Mcp { ports, registers, pointer: 0, buttons: Buttons::default() }
    }

    fn write(&mut self, byte: u8) {
        match self.addressed() {
            None | Some((INTF | INTCAP, _)) => {}
            Some((IOCON, _)) => self.configure(byte),
            Some((GPIO, port)) => self.registers[OLAT][port] = byte,
            Some((register, port)) => self.registers[register][port] = byte,
        }
        self.advance();
    }

    fn read(&mut self, sample: impl FnOnce() -> u64) -> u8 {
        let byte = match self.addressed() {
            None => 0,
            Some((GPIO, port)) => {
                let floating_low = self.buttons.float_low & !self.word(GPPU);
                let low_inputs = (self.buttons.pressed | floating_low) & self.word(IODIR);
                let levels = sample() & !u64::from(low_inputs);
                levels.to_le_bytes()[port] ^ (self.registers[IPOL][port] & self.registers[IODIR][port])
            }
            Some((register, port)) => self.registers[register][port],
        };
        self.advance();
        byte
    }

    /// Both ports share IOCON. Its bit 0 does not exist, nor do BANK and MIRROR on the MCP23008.
    fn configure(&mut self, byte: u8) {
        let existing_bits = if self.ports == 2 { 0xfe } else { 0x3e };
        self.registers[IOCON] = [byte & existing_bits; 2];
    }

    /// Whether A and B registers alternate (BANK=0), rather than B's starting at 0x10.
    fn paired(&self) -> bool {
        self.ports == 2 && self.registers[IOCON][0] & BANK == 0
    }

    /// The register and port at the address pointer.
    fn addressed(&self) -> Option<(usize, usize)> {
        let pointer = usize::from(self.pointer);
        let (register, port) = if self.paired() { (pointer / 2, pointer % 2) } else { (pointer % 16, pointer / 16) };
        (register <= OLAT && port < self.ports).then_some((register, port))
    }

    /// Moves the pointer after a byte (MCP23017 datasheet, "Byte mode and sequential mode").
    fn advance(&mut self) {
        if self.registers[IOCON][0] & SEQOP != 0 {
            self.pointer ^= u8::from(self.paired());
        } else if self.addressed() == Some((OLAT, self.ports - 1)) {
            self.pointer = 0;
        } else {
            self.pointer = self.pointer.wrapping_add(1);
        }
    }

    fn pins(&self) -> u16 {
        if self.ports == 2 { 0xffff } else { 0x00ff }
    }

    fn word(&self, register: usize) -> u16 {
        u16::from_le_bytes(self.registers[register]) & self.pins()
    }
}

#[cfg(test)]
impl Expander {
    pub fn power_cycle(&mut self) {
        match self {
            Expander::Pcf8574 { .. } => *self = Expander::pcf8574(),
            Expander::Mcp(mcp) => *mcp = Mcp { buttons: mcp.buttons, ..Mcp::new(mcp.ports) },
        }
    }

    pub fn scramble(&mut self, noise: &mut Noise) {
        match self {
            Expander::Pcf8574 { latch } => *latch = noise.byte(),
            Expander::Mcp(mcp) => {
                for register in (IODIR..=GPPU).chain([OLAT]) {
                    mcp.registers[register] = [noise.byte(), noise.byte()];
                }
                mcp.configure(noise.byte());
                mcp.pointer = noise.byte() & 0x1f;
            }
        }
    }

    /// The inputs, the pull-ups and the latch.
    pub fn state(&self) -> (u16, u16, u16) {
        match self {
            Expander::Pcf8574 { latch } => ((*latch).into(), (*latch).into(), (*latch).into()),
            Expander::Mcp(mcp) => (mcp.word(IODIR), mcp.word(GPPU), mcp.word(OLAT)),
        }
    }
}
