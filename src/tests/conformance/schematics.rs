//! The boards that the profiles stand for, wired as their makers draw them.

use std::fmt::Write;

use crate::hardware::bus::{Address, LineName};
use crate::sim::bus::Sim;
use crate::sim::emulator::{Board, Chip, Harness, HostInterface, Panel, RomChart};
use crate::tests::Rig;

const ACTIVE_HIGH: bool = false;
const ACTIVE_LOW: bool = true;

#[derive(Clone)]
pub struct Schematic {
    /// Those that name it.
    pub options: String,
    /// What `--pins` must say.
    pub pins: String,
    pub address: Option<Address>,
    pub chip: Chip,
    pub interface: HostInterface,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Plain,
    Linear,
    /// Linear, with the 5x10 font.
    Tall,
}

#[derive(Clone, Copy, Debug)]
pub struct Size {
    cols: usize,
    rows: usize,
    kind: Kind,
}

impl Size {
    pub const ALL: [Self; 16] = [
        Self::plain(8, 1),
        Self::plain(8, 2),
        Self::plain(12, 2),
        Self::plain(16, 1),
        Self { cols: 16, rows: 1, kind: Kind::Linear },
        Self { cols: 16, rows: 1, kind: Kind::Tall },
        Self::plain(16, 2),
        Self::plain(16, 3),
        Self::plain(16, 4),
        Self::plain(20, 1),
        Self::plain(20, 2),
        Self::plain(20, 3),
        Self::plain(20, 4),
        Self::plain(24, 2),
        Self::plain(40, 2),
        Self::plain(40, 4),
    ];

    pub const fn plain(cols: usize, rows: usize) -> Self {
        Self { cols, rows, kind: Kind::Plain }
    }

    fn options(self) -> String {
        let rest = match self.kind {
            Kind::Plain => "",
            Kind::Linear => "-linear",
            Kind::Tall => "-linear font=5x10",
        };
        format!("size={}x{}{rest}", self.cols, self.rows)
    }

    fn suits(self, chip: Chip) -> bool {
        let Self { cols, rows, kind } = self;
        match chip {
            Chip::St7032 | Chip::St7036 | Chip::Us2066 { .. } if kind == Kind::Tall => false,
            Chip::St7036 => (rows <= 2 && cols <= 20) || (rows == 3 && cols <= 16),
            Chip::Us2066 { .. } => cols <= 20,
            _ => rows != 3,
        }
    }
}

impl Schematic {
    /// A display that has been sent nothing, or none for a size that this board cannot have.
    pub fn rig(&self, size: Size, i2c_hz: u32) -> Option<Rig> {
        let Size { cols, rows, kind } = size;
        if !size.suits(self.chip) {
            return None;
        }
        let needs_two_controllers = cols * rows > 80;
        let Self { options, pins, address, chip, interface } =
            if needs_two_controllers { self.clone().with_e2()? } else { self.clone() };
        let chart = if matches!(chip, Chip::St7032 | Chip::St7036) { RomChart::St7032 } else { RomChart::A00 };
        let split = (cols, rows, kind) == (16, 1, Kind::Plain);
        let board = Board::new(chip, Panel { cols, rows, split, tall: kind == Kind::Tall, chart }, interface);
        let lines = (0..28).map(LineName::Offset).collect();
        let words = format!("{options} pins={pins} {}", size.options());
        Some(Rig::around(&words, |_, clock| Sim::new(board, address, lines, i2c_hz, clock)))
    }

    /// With a second enable line, if there is a pin for it.
    fn with_e2(mut self) -> Option<Self> {
        let (harness, free_bit) = match &mut self.interface {
            HostInterface::I2c | HostInterface::Spi { .. } => return None,
            HostInterface::Pcf8574(harness) => {
                let rw = harness.rw.take()?;
                (harness, rw)
            }
            HostInterface::Gpio(harness) | HostInterface::Mcp23008(harness) | HostInterface::Mcp23017(harness) => {
                (harness, 0)
            }
        };
        harness.e2 = Some(free_bit);
        write!(self.pins, "e2={free_bit}").unwrap();
        Some(self)
    }

    /// The same wiring with a WS0010 on it.
    fn with_ws0010(&self) -> Self {
        Self { options: format!("{} controller=ws0010", self.options), chip: Chip::Ws0010, ..self.clone() }
    }
}

/// Each way that the board of `profile` can be wired.
pub fn schematics(profile: &str) -> Vec<Schematic> {
    let options = format!("module={profile}");
    let on_i2c = |chip: Chip, interface: HostInterface, address: u8| {
        vec![Schematic {
            options: options.clone(),
            pins: String::new(),
            address: Address::new(address),
            chip,
            interface,
        }]
    };
    let on_spi = |chip: Chip| {
        let interface = HostInterface::Spi { rs: 25 };
        vec![Schematic { options: options.clone(), pins: "rs=25".into(), address: None, chip, interface }]
    };
    let mut found = match profile {
        "mc21605c6w" | "amc1602a-i2c" => on_i2c(Chip::Rw1063At210k, HostInterface::I2c, 0x3c),
        "mc21605g12w" => on_spi(Chip::Rw1063At540k),
        "mc21206a6w" => on_gpio(&options, Chip::Mc21206),
        "mc21605g6w" => on_gpio(&options, Chip::Splc780),
        "hd44780" => on_gpio(&options, Chip::Hd44780),
        "pcf8574" => on_i2c(Chip::Hd44780, HostInterface::Pcf8574(common_backpack()), 0x27),
        "pcf8574-mjkdz" => {
            let harness = four_bit(6, Some(5), 4, [0, 1, 2, 3], &[(7, ACTIVE_LOW)]);
            on_i2c(Chip::Hd44780, HostInterface::Pcf8574(harness), 0x20)
        }
        "mcp23008" => {
            let harness = four_bit(1, None, 2, [3, 4, 5, 6], &[(7, ACTIVE_HIGH)]);
            on_i2c(Chip::Hd44780, HostInterface::Mcp23008(harness), 0x20)
        }
        "mcp23017" => {
            let lights = [(6, ACTIVE_LOW), (7, ACTIVE_LOW), (8, ACTIVE_LOW)];
            on_i2c(Chip::Hd44780, HostInterface::Mcp23017(four_bit(15, Some(14), 13, [12, 11, 10, 9], &lights)), 0x20)
        }
        "st7032" | "st7032-5v" | "nhd-c0216ciz-3v3" => on_i2c(Chip::St7032, HostInterface::I2c, 0x3e),
        "st7036" | "st7036-5v" | "nhd-c0220biz-3v3" => on_i2c(Chip::St7036, HostInterface::I2c, 0x3c),
        "st7036-spi" => on_spi(Chip::St7036),
        "us2066" => on_i2c(Chip::Us2066 { sequential_pins: false }, HostInterface::I2c, 0x3c),
        "aip31068" | "grove-rgb-v4" | "grove-rgb-v5" | "waveshare-rgb" | "waveshare-lcd1602" => {
            on_i2c(Chip::Aip31068, HostInterface::I2c, 0x3e)
        }
        other => panic!("describe the board of {other} here, from its schematic"),
    };
    if matches!(profile, "hd44780" | "pcf8574" | "mcp23008") {
        let oleds: Vec<Schematic> = found.iter().map(Schematic::with_ws0010).collect();
        found.extend(oleds);
    }
    found
}

pub fn common_backpack() -> Harness {
    four_bit(0, Some(1), 2, [4, 5, 6, 7], &[(3, ACTIVE_HIGH)])
}

fn four_bit(rs: u8, rw: Option<u8>, e: u8, [d4, d5, d6, d7]: [u8; 4], lights: &[(u8, bool)]) -> Harness {
    let data = [None, None, None, None, Some(d4), Some(d5), Some(d6), Some(d7)];
    Harness { rs, rw, e, e2: None, data, lights: lights.into() }
}

/// The manual's wiring, with four data lines and with eight, and each without R/W and with it.
fn on_gpio(options: &str, chip: Chip) -> Vec<Schematic> {
    let mut found = Vec::new();
    for is_eight_bit in [false, true] {
        for has_rw in [false, true] {
            let mut harness = four_bit(25, None, 24, [23, 17, 27, 22], &[]);
            let mut pins = String::from("rs=25,e=24,d4=23,d5=17,d6=27,d7=22,");
            if is_eight_bit {
                harness.data[..4].copy_from_slice(&[5, 6, 13, 19].map(Some));
                pins += "d0=5,d1=6,d2=13,d3=19,";
            }
            if has_rw {
                harness.rw = Some(18);
                pins += "rw=18,";
            }
            found.push(Schematic {
                options: options.into(),
                pins,
                address: None,
                chip,
                interface: HostInterface::Gpio(harness),
            });
        }
    }
    found
}
