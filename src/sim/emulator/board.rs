//! One module and whatever sits in front of it, as the host's buses see them.

#[cfg(test)]
mod tampering;

use std::time::Duration;

use super::colour::{ColourLcd, ColourPanel};
use super::controller::Controller;
use super::expander::Expander;
use super::framebuffer::VideoMemory;
use super::glass::{Cursor, Glass};
use super::oled::{Oled, OledPanel};
use super::parts::{Chip, HostInterface, Panel, RomChart, mask};
use super::pins::{Drive, Executed, Pins, Pulse};
use super::pixel_chip::{PixelChip, SpiPins};
use super::serial::SerialDisplay;
use super::violations::Violations;

/// The RW1063's shortest SCLK period at 2.7 V.
const SPI_CLOCK: Duration = Duration::from_nanos(640);

// Bits of the control byte on a controller's own I²C interface.
const CONTINUATION: u8 = 0x80;
const CONTROL_RS: u8 = 0x40;

#[derive(Clone, Debug)]
enum Link {
    I2c,
    Spi {
        rs: u8,
    },
    PixelSpi(SpiPins),
    Gpio(Pins),
    Backpack(Expander, Pins),
    /// It has its own processor, so the host reaches no controller.
    Serial(Box<SerialDisplay>),
    /// The kernel drives it, so the host reaches only memory.
    Framebuffer(VideoMemory),
}

#[derive(Clone, Debug)]
pub struct Board {
    chip: Chip,
    panel: Panel,
    controllers: Vec<Controller>,
    /// With this there are no controllers, and `chip` and `panel` mean nothing.
    pixel_chip: Option<PixelChip>,
    link: Link,
    /// The host's GPIO lines.
    lines: Drive,
    violations: Violations,
    history: Option<Vec<Step>>,
}

/// One instruction that a controller has executed, and the glass after it.
#[derive(Clone, Debug)]
#[allow(dead_code, reason = "only tests keep a history")]
pub struct Step {
    pub controller: u8,
    pub rs: bool,
    pub byte: u8,
    pub glass: Glass,
}

impl Board {
    /// A board that is powered at time zero. Its CGRAM holds junk.
    pub fn new(chip: Chip, panel: Panel, interface: HostInterface) -> Board {
        let panel = panel.bounded();
        let serial = matches!(interface, HostInterface::I2c | HostInterface::Spi { .. });
        let backpack = |expander: Expander, harness| {
            let mut pins = Pins::new(chip, harness);
            pins.inherit(expander.drive(), Pulse::PowerOn);
            Link::Backpack(expander, pins)
        };
        Board {
            chip,
            panel,
            controllers: vec![Controller::new(chip, serial, Duration::ZERO); panel.controllers()],
            pixel_chip: None,
            link: match interface {
                HostInterface::I2c => Link::I2c,
                HostInterface::Spi { rs } => Link::Spi { rs },
                HostInterface::Gpio(harness) => Link::Gpio(Pins::new(chip, harness)),
                HostInterface::Pcf8574(harness) => backpack(Expander::pcf8574(), harness),
                HostInterface::Mcp23008(harness) => backpack(Expander::mcp(1), harness),
                HostInterface::Mcp23017(harness) => backpack(Expander::mcp(2), harness),
            },
            lines: Drive::default(),
            violations: Violations::default(),
            history: None,
        }
    }

    /// A graphic OLED on I²C, whose RAM holds junk.
    pub fn oled(panel: OledPanel) -> Board {
        Board::of_pixels(Some(PixelChip::Oled(Box::new(Oled::new(panel)))), Link::I2c)
    }

    pub fn oled_on_spi(panel: OledPanel, pins: SpiPins) -> Board {
        Board { link: Link::PixelSpi(pins), ..Board::oled(panel) }
    }

    /// A colour LCD on SPI, whose RAM holds junk.
    pub fn colour(panel: ColourPanel, pins: SpiPins) -> Board {
        Board::of_pixels(Some(PixelChip::Colour(ColourLcd::new(panel))), Link::PixelSpi(pins))
    }

    pub fn framebuffer(memory: VideoMemory) -> Board {
        Board::of_pixels(None, Link::Framebuffer(memory))
    }

    pub fn video_memory(&mut self) -> Option<&mut VideoMemory> {
        if let Link::Framebuffer(memory) = &mut self.link { Some(memory) } else { None }
    }

    fn of_pixels(pixel_chip: Option<PixelChip>, link: Link) -> Board {
        let no_cells = Panel { cols: 0, rows: 0, split: false, tall: false, chart: RomChart::A00 };
        Board { controllers: Vec::new(), pixel_chip, link, ..Board::new(Chip::Hd44780, no_cells, HostInterface::I2c) }
    }

    pub fn on_serial_port(display: SerialDisplay) -> Board {
        let board = Board::new(Chip::Hd44780, display.glass().panel, HostInterface::I2c);
        Board { controllers: Vec::new(), link: Link::Serial(Box::new(display)), ..board }
    }

    /// Bytes on a serial line, the first of which starts at `start`.
    pub fn serial_write(&mut self, start: Duration, baud: u32, bytes: &[u8]) {
        for (count, &byte) in (1..).zip(bytes) {
            let Link::Serial(display) = &mut self.link else {
                return self.violations.report(start, format_args!("serial write to a board that has no serial port"));
            };
            display.receive(start + Duration::from_secs(10) * count / baud, baud, byte);
            self.note([Some((false, byte)), None]);
        }
    }

    /// What it has sent on its serial line since the last call.
    pub fn serial_read(&mut self) -> Vec<u8> {
        if let Link::Serial(display) = &mut self.link { display.take_output() } else { Vec::new() }
    }

    /// One I²C write message whose START is at `start`, with `bit` a clock. START takes one clock and each byte nine,
    /// the address first; a byte takes effect at its acknowledge.
    pub fn i2c_write(&mut self, start: Duration, bit: Duration, bytes: &[u8]) {
        let mut at = start.saturating_add(bit.saturating_mul(10));
        let mut control = None;
        for (index, &byte) in bytes.iter().enumerate() {
            at = at.saturating_add(bit.saturating_mul(9));
            match (&mut self.link, control) {
                (Link::I2c, None) => control = Some(byte),
                (Link::I2c, Some(current)) => {
                    self.receive(at, current & CONTROL_RS != 0, byte);
                    control = (current & CONTINUATION == 0).then_some(current);
                }
                (Link::Backpack(expander, pins), _) => {
                    expander.write(index == 0, byte);
                    let executed = pins.drive(at, expander.drive(), &mut self.controllers, &mut self.violations);
                    self.note(executed);
                }
                _ => return self.violations.report(start, format_args!("I2C write to a board that is not on I2C")),
            }
        }
    }

    /// One byte of an I²C read message.
    pub fn i2c_read(&mut self, at: Duration) -> u8 {
        if let Some(PixelChip::Oled(oled)) = &self.pixel_chip {
            return oled.status();
        }
        let Link::Backpack(expander, pins) = &mut self.link else {
            self.violations.report(at, format_args!("I2C read of a controller that cannot be read over I2C"));
            return 0xff;
        };
        expander.read(|| pins.sample(at, &self.controllers, &mut self.violations))
    }

    /// One SPI transfer, with `bit` a clock. A byte executes at its eighth edge.
    pub fn spi_write(&mut self, start: Duration, bit: Duration, mode: u8, bytes: &[u8]) {
        let (rs, takes_mode, shortest_clock) = match (&self.link, &self.pixel_chip) {
            (Link::Spi { rs }, _) => (*rs, self.chip.takes_spi_mode(mode), SPI_CLOCK),
            (Link::PixelSpi(pins), Some(chip)) => (pins.dc, matches!(mode, 0 | 3), chip.shortest_clock()),
            _ => return self.violations.report(start, format_args!("SPI write to a board that is not on SPI")),
        };
        if self.is_held_in_reset() {
            return self.violations.report(start, format_args!("SPI write while reset is low"));
        }
        if !takes_mode {
            self.violations.report(start, format_args!("SPI mode {mode} instead of 3"));
        }
        if bit < shortest_clock {
            self.violations.report(start, format_args!("SPI clock period of {bit:?}, under {shortest_clock:?}"));
        }
        let rs = self.get_lines(start) & mask(rs) != 0;
        let byte_time = bit.saturating_mul(8);
        let mut at = start;
        for &byte in bytes {
            at = at.saturating_add(byte_time);
            self.receive(at, rs, byte);
        }
    }

    /// Sets the host's GPIO lines. Those that are not outputs float high, except that E stays low and a light off.
    pub fn set_lines(&mut self, at: Duration, levels: u64, outputs: u64) {
        let was_in_reset = self.is_held_in_reset();
        self.lines = Drive { levels, strong: outputs, weak: 0 };
        if (was_in_reset || self.is_held_in_reset())
            && let Some(chip) = &mut self.pixel_chip
        {
            chip.reset(at);
        }
        if let Link::Gpio(pins) = &mut self.link {
            let executed = pins.drive(at, self.lines, &mut self.controllers, &mut self.violations);
            self.note(executed);
        }
    }

    fn is_held_in_reset(&self) -> bool {
        let Link::PixelSpi(SpiPins { reset: Some(reset), .. }) = self.link else { return false };
        self.lines.strong & !self.lines.levels & mask(reset) != 0
    }

    pub fn get_lines(&mut self, at: Duration) -> u64 {
        match &self.link {
            Link::Gpio(pins) => pins.sample(at, &self.controllers, &mut self.violations),
            _ => self.lines.levels | !self.lines.strong,
        }
    }

    /// What an eye would see now. If only one of two controllers is on, the other's rows are spaces.
    pub fn glass(&self) -> Glass {
        if let Some(chip) = &self.pixel_chip {
            return Glass::of_raster(self.panel, chip.raster());
        }
        if let Link::Framebuffer(memory) = &self.link {
            return Glass::of_raster(self.panel, memory.raster());
        }
        if let Link::Serial(display) = &self.link {
            return display.glass();
        }
        let extension = &self.controllers[0].extension;
        let panel = Panel { chart: extension.chart().unwrap_or(self.panel.chart), ..self.panel };
        let has_a_line_for_each_row = self.chip.lines_for(panel) > 2;
        let on = self.controllers.iter().any(|controller| controller.shows_on(panel));
        let mut codes = Vec::with_capacity(panel.rows * panel.cols);
        let mut cursors = Vec::new();
        for row in 0..panel.rows {
            let controller = &self.controllers[panel.controller_of(row)];
            let shows = controller.shows_on(panel);
            let Controller { underline, blink, .. } = *controller;
            for col in 0..panel.cols {
                let (line, place) = if has_a_line_for_each_row { (row, col) } else { panel.line_and_place(row, col) };
                let (code, addressed) = controller.shown(line, place);
                codes.push(if shows == on { code } else { b' ' });
                if shows && addressed && (underline || blink) {
                    cursors.push(Cursor { row, col, underline, blink });
                }
            }
        }
        let backlight = match &self.link {
            Link::Gpio(pins) | Link::Backpack(_, pins) => pins.light(),
            Link::I2c | Link::Spi { .. } | Link::PixelSpi(_) | Link::Serial(_) | Link::Framebuffer(_) => None,
        };
        let own_light = extension.brightness().map(|level| [if on { level } else { 0 }; 3]);
        Glass {
            panel,
            on,
            codes,
            cgram: self.controllers.iter().map(|controller| controller.cgram).collect(),
            cursors,
            light: own_light.or(backlight),
            contrast: extension.contrast(),
            raster: None,
        }
    }

    /// What the host has done wrong since the last call. Beyond the first few, only a count is kept.
    pub fn take_violations(&mut self) -> Vec<String> {
        let mut violations = self.violations.take();
        if let Link::Serial(display) = &mut self.link {
            violations.extend(display.take_violations());
        }
        violations
    }

    /// A byte from a serial link, which reaches only the first controller.
    fn receive(&mut self, at: Duration, rs: bool, byte: u8) {
        let executed = if let Some(chip) = &mut self.pixel_chip {
            chip.write(at, rs, byte, &mut self.violations);
            // A history with a picture for each byte of a picture would fill the memory.
            let is_colour_data = rs && matches!(chip, PixelChip::Colour(_));
            if is_colour_data {
                return;
            }
            Some(byte)
        } else {
            self.controllers[0].write(at, rs, byte, &mut self.violations)
        };
        self.note([executed.map(|byte| (rs, byte)), None]);
    }

    /// Adds to the history, if one is being kept.
    fn note(&mut self, executed: Executed) {
        let Some(mut history) = self.history.take() else { return };
        for (controller, executed) in (0..).zip(executed) {
            if let Some((rs, byte)) = executed {
                history.push(Step { controller, rs, byte, glass: self.glass() });
            }
        }
        self.history = Some(history);
    }
}
