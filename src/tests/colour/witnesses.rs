//! The emulated displays on SPI, checked with drivers that others have proved on real ones; and the boards' profiles,
//! checked with the addressing of their makers' libraries.

use std::convert::Infallible;
use std::time::Duration;

use embedded_graphics::pixelcolor::Rgb565;
use embedded_graphics::pixelcolor::raw::RawU16;
use embedded_hal::delay::DelayNs;
use embedded_hal::{digital, spi};
use mipidsi::Builder;
use mipidsi::interface::{Interface, SpiInterface};
use mipidsi::models::{ILI9341Rgb565, Model, ST7735s, ST7789};
use mipidsi::options::{ColorInversion, ColorOrder, Orientation};

use super::{colour_at, raster_of};
use crate::hardware::bus::{BusName, GpioLines, Host, LineName, Spi, SpiMode};
use crate::pixels::frame::{Frame, Resolution, Rotation};
use crate::sim::bus::Sim;
use crate::sim::emulator::Raster;
use crate::tests::Rig;

struct Device(Box<dyn Spi>);
struct Line(Box<dyn GpioLines>);
struct Delay(Sim);

impl spi::ErrorType for Device {
    type Error = Infallible;
}

impl spi::SpiDevice for Device {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Infallible> {
        let [spi::Operation::Write(bytes)] = operations else { panic!("not one write: {operations:?}") };
        self.0.write_stream(bytes).unwrap();
        Ok(())
    }
}

impl digital::ErrorType for Line {
    type Error = Infallible;
}

impl digital::OutputPin for Line {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set(0).unwrap();
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set(1).unwrap();
        Ok(())
    }
}

impl DelayNs for Delay {
    fn delay_ns(&mut self, nanos: u32) {
        let clock = self.0.clock();
        clock.wait_until(clock.now() + Duration::from_nanos(nanos.into()));
    }
}

/// The emulated display that `module` stands for, with its SPI device, its D/C and its reset.
fn wired(module: &str) -> (Rig, Device, Line, Line) {
    let rig = Rig::cold(&format!("module={module} pins=dc=0,reset=1"));
    let mut sim = rig.sim.clone();
    let device = Device(sim.spi(&BusName::Sim, 8_000_000, SpiMode::Zero).unwrap());
    let [dc, reset] = [0, 1].map(|line| Line(sim.lines(&BusName::Sim, &[LineName::Offset(line)], 1).unwrap()));
    (rig, device, dc, reset)
}

fn seen(rig: &Rig) -> Raster {
    assert_eq!(rig.violation_messages(), [""; 0]);
    rig.sim.glass().raster.unwrap()
}

fn picture(width: usize, height: usize) -> Frame {
    Frame::from_fn(Resolution { width, height }, colour_at)
}

/// What mipidsi has to be told of some glass.
#[derive(Clone, Copy)]
struct Glass {
    size: (u16, u16),
    offset: (u16, u16),
    inversion: ColorInversion,
    order: ColorOrder,
    is_mirrored: bool,
}

/// Whether `module` shows what mipidsi draws, at each rotation.
fn shows_mipidsi<M: Model<ColorFormat = Rgb565>>(module: &str, model: fn() -> M, glass: Glass) -> [bool; 4] {
    [0, 90, 180, 270].map(|degrees| {
        let (rig, device, dc, reset) = wired(&format!("{module} rotate={degrees}"));
        let mut delay = Delay(rig.sim.clone());
        let mut buffer = [0; 512];
        let rotation = mipidsi::options::Rotation::try_from_degree(degrees).unwrap();
        let mut display = Builder::new(model(), SpiInterface::new(device, dc, &mut buffer))
            .reset_pin(reset)
            .display_size(glass.size.0, glass.size.1)
            .display_offset(glass.offset.0, glass.offset.1)
            .invert_colors(glass.inversion)
            .color_order(glass.order)
            .orientation(Orientation { rotation, mirrored: glass.is_mirrored })
            .init(&mut delay)
            .unwrap();
        let (width, height) = if rotation.is_horizontal() { glass.size } else { (glass.size.1, glass.size.0) };
        let picture = picture(width.into(), height.into());
        let colours = picture.dots().iter().map(|&dot| Rgb565::from(RawU16::new(dot)));
        display.set_pixels(0, 0, width - 1, height - 1, colours).unwrap();
        display.sleep(&mut delay).unwrap();
        assert_eq!(seen(&rig).brightness, None);
        display.wake(&mut delay).unwrap();
        seen(&rig) == raster_of(&picture)
    })
}

const IPS: Glass = Glass {
    size: (135, 240),
    offset: (52, 40),
    inversion: ColorInversion::Inverted,
    order: ColorOrder::Rgb,
    is_mirrored: false,
};

#[test]
fn mipidsi_draws_on_each_controller_at_every_rotation() {
    assert_eq!(shows_mipidsi("st7789 resolution=135x240", || ST7789, IPS), [true; 4]);
    let small = Glass { size: (80, 160), offset: (26, 1), order: ColorOrder::Bgr, ..IPS };
    assert_eq!(shows_mipidsi("st7735 resolution=80x160", || ST7735s, small), [true; 4]);
    let large =
        Glass { size: (240, 320), offset: (0, 0), inversion: ColorInversion::Normal, is_mirrored: true, ..small };
    assert_eq!(shows_mipidsi("ili9341", || ILI9341Rgb565, large), [true; 4]);
}

#[test]
fn wrong_glass_is_not_forgiven() {
    for wrong in [
        Glass { offset: (53, 40), ..IPS },
        Glass { inversion: ColorInversion::Normal, ..IPS },
        Glass { order: ColorOrder::Bgr, ..IPS },
        Glass { is_mirrored: true, ..IPS },
    ] {
        assert_eq!(shows_mipidsi("st7789 resolution=135x240", || ST7789, wrong), [false; 4]);
    }
}

#[test]
fn the_ssd1306_crate_draws_over_spi() {
    use ssd1306::prelude::*;
    let (rig, device, dc, mut reset) = wired("ssd1306");
    let display = ssd1306::Ssd1306::new(SPIInterface::new(device, dc), DisplaySize128x64, DisplayRotation::Rotate0);
    let mut display = display.into_buffered_graphics_mode();
    display.reset(&mut reset, &mut Delay(rig.sim.clone())).unwrap();
    display.init().unwrap();
    let is_set = |x: usize, y: usize| colour_at(x, y) % 7 < 3;
    for (x, y) in (0..128).flat_map(|x| (0..64).map(move |y| (x, y))) {
        display.set_pixel(x as u32, y as u32, is_set(x, y));
    }
    display.flush().unwrap();
    assert_eq!(seen(&rig), Raster::new(128, 64, Some(0x5f), is_set));
}

#[test]
fn each_board_is_the_way_up_that_its_makers_library_has_it() {
    // The libraries turn a picture anticlockwise, and send it with this MADCTL and offset.
    for (board, (width, height), anticlockwise, madctl, (left, top), inversion) in [
        ("pirate-audio", (240, 240), 90, 0x70, (0, 0), 0x21),
        ("display-hat-mini", (320, 240), 180, 0x70, (0, 0), 0x21),
        ("mini-pitft-1.14", (240, 135), 90, 0xc0, (53, 40), 0x21),
        ("mini-pitft-1.3", (240, 240), 180, 0xc0, (0, 80), 0x21),
        ("waveshare-lcd-1.3", (240, 240), 0, 0x70, (0, 0), 0x21),
        ("waveshare-lcd-1.44", (128, 128), 0, 0x68, (1, 2), 0x20),
    ] {
        let upright = picture(width, height);
        let sent = (0..anticlockwise / 90).fold(upright.clone(), |frame, _| frame.rotated(Rotation::ThreeQuarters));
        let span = |first: usize, length: usize| [first, first + length - 1].map(|n| (n as u16).to_be_bytes()).concat();
        let (rig, device, dc, _) = wired(board);
        let mut buffer = [0; 512];
        let mut interface = SpiInterface::new(device, dc, &mut buffer);
        for (command, parameters) in [
            (0x11, Vec::new()),
            (0x36, vec![madctl]),
            (0x3a, vec![0x05]),
            (inversion, Vec::new()),
            (0x29, Vec::new()),
            (0x2a, span(left, sent.resolution().width)),
            (0x2b, span(top, sent.resolution().height)),
            (0x2c, sent.dots().iter().flat_map(|dot| dot.to_be_bytes()).collect()),
        ] {
            interface.send_command(command, &parameters).unwrap();
            Delay(rig.sim.clone()).delay_ms(5);
        }
        assert!(seen(&rig) == raster_of(&upright), "{board}");
    }
}
