//! Pixel displays on SPI, from the files to the dots.

mod witnesses;

use std::sync::Arc;

use super::{Rig, options};
use crate::config::{Config, Family, built_in_profiles};
use crate::pixels::fitted::FittedPicture;
use crate::pixels::frame::{BLACK, Frame, Resolution, WHITE, to_rgb};
use crate::screen::quota::User;
use crate::screen::{Edit, PageId};
use crate::sim::emulator::Raster;

const PIRATE: &str = "module=pirate-audio";
const FULL_FRAME_BYTES: u64 = 240 * 240 * 2;

/// No mirroring, shift or exchange of colours leaves it the same.
fn colour_at(x: usize, y: usize) -> u16 {
    (x * x * 7 + y * 2053 + x * y) as u16
}

fn raster_of(frame: &Frame) -> Raster {
    let Resolution { width, height } = frame.resolution();
    Raster::in_colour(width, height, Some(255), |x, y| to_rgb(frame.dot(x, y)))
}

impl Rig {
    /// Gives the top level a picture, and returns how that should look.
    fn put_picture(&self, colour: impl Fn(usize, usize) -> u16) -> Raster {
        let Family::Pixel(setup) = &self.config.module.hardware.family else { panic!("no pixel display") };
        let frame = Frame::from_fn(setup.resolution(), colour);
        let mut raster = raster_of(&frame);
        raster.has_colour = setup.panel.has_colour();
        let edit = Edit::Picture(PageId::TOP, Some(Arc::new(FittedPicture::new(frame))));
        self.shared.edit(self.now(), |state| state.apply(vec![edit], User::ROOT, self.now()));
        raster
    }

    #[track_caller]
    fn assert_shows(&mut self, wanted: &Raster) {
        let is_right = self.glass().raster.as_ref() == Some(wanted);
        assert_eq!(self.violation_messages(), [""; 0]);
        assert!(is_right, "{:?}", self.config.module.hardware.family);
    }

    /// What the bus carries from `work` until the glass shows it.
    fn spi_bytes(&mut self, work: impl FnOnce(&mut Self)) -> u64 {
        let (_, clocks) = self.traffic(|rig| {
            work(rig);
            rig.sync("line0").unwrap();
        });
        clocks / 8
    }

    fn is_lit(&self) -> bool {
        self.sim.glass().light.is_some_and(|light| light != [0; 3])
    }
}

#[test]
fn every_colour_profile_shows_a_picture_at_every_rotation() {
    let profiles = built_in_profiles().filter(|profile| profile.family() == "mipi").map(|profile| profile.name);
    let other_glass = ["st7789 resolution=320x172", "st7735 resolution=160x80", "st7789 resolution=240x240 mirror=on"];
    for module in profiles.chain(other_glass.map(String::from)) {
        for rotate in [0, 90, 180, 270] {
            let mut rig = Rig::new(&format!("module={module} rotate={rotate}"));
            let wanted = rig.put_picture(colour_at);
            rig.assert_shows(&wanted);
        }
    }
}

#[test]
fn an_oled_on_spi_shows_any_column_and_is_repaired() {
    for module in ["ssd1306 pins=dc=24,reset=25", "ssd1309 pins=dc=24", "waveshare-oled-1.3 rotate=180"] {
        let mut rig = Rig::new(&format!("module={module}"));
        assert_eq!(rig.status("verified_by"), "none");
        // Each of these changes one byte to 0x06, which the tap refuses as a frame of its own.
        for column in [0, 50, 127] {
            let blank = rig.put_picture(|_, _| BLACK);
            rig.assert_shows(&blank);
            let wanted = rig.put_picture(|x, y| if x == column && matches!(y, 1 | 2) { WHITE } else { BLACK });
            rig.assert_shows(&wanted);
            let at = rig.sim.uptime();
            rig.sim.state().board.power_cycle(at);
            rig.wait(10_000);
            rig.assert_shows(&wanted);
        }
    }
}

#[test]
fn the_oled_boards_are_spared_as_any_oled_and_the_lcds_are_not_dimmed() {
    for (module, is_oled) in
        [("pioled", true), ("oled-bonnet", true), ("waveshare-oled-1.3", true), ("pirate-audio", false)]
    {
        let mut rig = Rig::cold(&format!("module={module}"));
        assert_eq!(rig.get("backlight_timeout_ms") == "600000\n", is_oled, "{module}");
        assert_eq!(rig.config.exit.is_some_and(|exit| exit.dark), is_oled, "{module}");
    }
}

#[test]
fn a_tick_of_a_clock_takes_under_a_kilobyte() {
    let mut rig = Rig::new(&format!("{PIRATE} refresh=0"));
    rig.spi_bytes(|rig| rig.put("line0", "12:34:00\n"));
    for second in 1..60 {
        let bytes = rig.spi_bytes(|rig| rig.put("line0", format!("12:34:{second:02}\n")));
        assert!((12..1000).contains(&bytes), "{bytes} bytes at {second}");
    }
}

#[test]
fn distant_dots_are_sent_apart_and_scattered_ones_together() {
    let mut rig = Rig::new(&format!("{PIRATE} refresh=0"));
    let bytes = rig.spi_bytes(|rig| _ = rig.put_picture(|x, y| WHITE * u16::from(x == y && matches!(x, 5 | 230))));
    assert_eq!(bytes, 2 * (11 + 2));
    let (calls, clocks) = rig.traffic(|rig| {
        let wanted = rig.put_picture(|x, y| WHITE * u16::from(colour_at(x, y).is_multiple_of(53)));
        rig.assert_shows(&wanted);
    });
    assert!(calls < 200 && clocks / 8 <= FULL_FRAME_BYTES + 11, "{calls} calls, {clocks} clocks");
}

#[test]
fn a_stream_leaves_no_pause_on_the_wire() {
    let mut rig = Rig::new(&format!("{PIRATE} refresh=0 bus-hz=32M"));
    rig.wait(100);
    let began = rig.now();
    let (_, clocks) = rig.traffic(|rig| {
        for frame in 1..=10 {
            rig.put_picture(|_, _| frame);
            rig.sync("line0").unwrap();
        }
    });
    let on_the_wire = clocks as f64 / 32e6;
    assert_eq!(clocks / 8, 10 * (FULL_FRAME_BYTES + 11));
    assert!((rig.now() - began).as_secs_f64() < 1.05 * on_the_wire);
}

#[test]
fn the_light_comes_on_only_when_the_picture_is_whole() {
    for module in ["pirate-audio", "waveshare-lcd-1.44"] {
        // The start is cut off at each of its calls in turn.
        for calls in 0.. {
            let mut rig = Rig::cold(&format!("module={module}"));
            let wanted = rig.put_picture(|_, _| 0xf800);
            rig.faults().cut_after = Some(calls);
            let has_started = rig.start().is_ok();
            assert_eq!(rig.is_lit(), has_started, "{module} after {calls} calls");
            if has_started {
                assert!(calls > 20 && rig.sim.glass().raster == Some(wanted));
                break;
            }
        }
    }
}

#[test]
fn a_repair_cannot_be_seen_and_lets_frames_through() {
    let mut rig = Rig::new(PIRATE);
    let wanted = rig.put_picture(colour_at);
    rig.assert_shows(&wanted);
    let mut film = Vec::new();
    let bytes = rig.spi_bytes(|rig| film = rig.film(|rig| rig.wait(10_000)));
    assert!((FULL_FRAME_BYTES..FULL_FRAME_BYTES + 200).contains(&bytes), "{bytes}");
    assert!(film.iter().all(|glass| glass.raster.as_ref() == Some(&wanted)));

    let mut rig = Rig::new(&format!("{PIRATE} bus-hz=4M"));
    rig.wait(4900);
    while rig.report().refreshes == 0 {
        rig.wait(20);
        let began = rig.now();
        rig.spi_bytes(|rig| rig.put("line0", format!("{}\n", rig.report().frames % 10)));
        assert!((rig.now() - began).as_millis() <= 20, "{:?}", rig.now() - began);
    }
}

#[test]
fn any_damage_is_mended_within_the_refresh_period() {
    let mut rig = Rig::new("module=waveshare-lcd-1.44");
    let wanted = rig.put_picture(colour_at);
    rig.assert_shows(&wanted);
    for seed in 0..40 {
        rig.wait(seed * 251);
        let at = rig.sim.uptime();
        if seed % 2 == 0 {
            rig.sim.state().board.power_cycle(at);
        } else {
            rig.sim.state().board.scramble(seed);
        }
        rig.wait(10_000);
        rig.assert_shows(&wanted);
    }
}

#[test]
fn a_dark_panel_sleeps_costs_nothing_and_wakes_with_the_newest_picture() {
    for file in ["backlight", "display"] {
        let mut rig = Rig::new(PIRATE);
        let sent = rig.sent(|rig| _ = rig.spi_bytes(|rig| rig.put(file, "off")));
        assert_eq!((sent, rig.is_lit()), (vec![(false, 0x28), (false, 0x10)], false), "{file}");
        let wanted = rig.put_picture(colour_at);
        assert_eq!(rig.traffic(|rig| rig.wait(60_000)), (0, 0), "{file}");
        // However quickly it is switched, the controller gets its time.
        for setting in ["on", "off", "on"] {
            rig.spi_bytes(|rig| rig.put(file, setting));
        }
        rig.assert_shows(&wanted);
    }
}

#[test]
fn a_failed_transfer_is_made_good_without_a_flash() {
    let mut rig = Rig::new("module=waveshare-lcd-1.3");
    rig.faults().cut_after = Some(7);
    let wanted = rig.put_picture(colour_at);
    let film = rig.film(|rig| rig.assert_shows(&wanted));
    assert!(rig.report().bus_errors == 1 && film.iter().all(|glass| glass.on));
}

#[test]
fn wrong_options_are_refused_with_the_cure() {
    for (words, cure) in [
        ("module=st7789 bus=/dev/spidev0.0", "--pins is needed: name the GPIO line on D/C"),
        ("module=ssd1306 bus=/dev/spidev0.0 pins=reset=25", "name the GPIO line on D/C"),
        ("module=st7789 bus=/dev/i2c-1", "this module is on SPI"),
        ("module=st7789 pins=dc=25,cs=8", "chip select, clock and data belong to the --bus"),
        ("module=ssd1306 pins=dc=25,cs=8", "chip select, clock and data belong to the --bus"),
        ("module=pirate-audio pins=reset=13", "reset and backlight are both on line 13"),
        ("module=pirate-audio pins=reset=5", "line 5 is taken by the display"),
        ("module=st7735 resolution=240x240", "an ST7735 has 132x162 dots at most"),
        ("module=st7789 resolution=240", "such as 240x240"),
        ("module=st7789 resolution=240x240 row-offset=81", "0 to 80"),
        ("module=st7789 colour-order=grb", "rgb, bgr"),
    ] {
        let error = Config::resolve(&options(words)).unwrap_err().to_string();
        assert!(error.contains(cure), "{words}: {error}");
    }
}

#[test]
fn a_boards_light_can_be_given_to_a_pwm_channel() {
    let light = |words: &str| {
        let config = Config::resolve(&options(&format!("{PIRATE} bus=/dev/spidev0.1 {words}"))).unwrap();
        config.module.hardware.controls.backlight.map(|control| control.to_string()).unwrap_or_default()
    };
    assert_eq!(["", "backlight-control=pwm:0:1", "pins=backlight=none"].map(light), ["gpio", "pwm:0:1", ""]);
}
