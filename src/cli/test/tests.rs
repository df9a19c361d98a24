//! The advice of `lcdfs test`, followed on emulated glass that is not as the options say.

use super::draw_pattern;
use crate::config::Config;
use crate::sim;
use crate::sim::emulator::Raster;
use crate::tests::{Rig, options};

/// What is printed for the options `given`, and what is seen on a display that needs the options `actual` too.
fn test(given: &str, actual: &str) -> (String, Raster) {
    let hardware = Config::resolve(&options(&format!("{given} {actual}"))).unwrap();
    let mut rig = Rig::around(given, |_, clock| sim::build(&hardware.module, clock));
    let said = rig.shared.edit(rig.now(), |state| draw_pattern(&rig.config.module, &mut state.screen, rig.now()));
    rig.start().unwrap();
    (said, rig.sim.glass().raster.unwrap())
}

fn has_line_at(edge: &str, raster: &Raster) -> bool {
    let (right, bottom) = (raster.width() - 1, raster.height() - 1);
    let place = |n: usize| match edge {
        "top" => (n, 0),
        "bottom" => (n, bottom),
        "left" => (0, n),
        _ => (right, n),
    };
    (8..56).map(place).all(|(x, y)| raster.colour(x, y) == [255; 3])
}

#[test]
fn each_wrong_colour_is_named_with_the_options_that_cure_it() {
    for (given, actual, red, advice) in [
        ("module=st7789", "colour-order=bgr", [0, 0, 255], "RED is blue: --colour-order bgr.\n"),
        ("module=st7789", "invert=off", [0, 255, 255], "RED is cyan, on white: --invert off.\n"),
        (
            "module=ili9341",
            "invert=on colour-order=rgb",
            [255, 255, 0],
            "yellow, on white: --invert on --colour-order rgb.",
        ),
    ] {
        let (said, seen) = test(given, actual);
        assert_eq!(seen.colour(230, 85), red, "{actual}");
        assert!(said.contains(advice), "{said}");
    }
}

#[test]
fn the_missing_edge_tells_which_offset_to_change_at_every_rotation() {
    for (module, option, offset) in [
        ("st7789 resolution=135x240", "column-offset", 52),
        ("mini-pitft-1.14", "row-offset", 40),
        ("waveshare-lcd-1.44", "column-offset", 2),
        ("st7735 resolution=128x128 mirror=on", "column-offset", 2),
        ("waveshare-oled-1.3", "column-offset", 2),
    ] {
        for rotate in [0, 90, 180, 270] {
            let given = format!("module={module} rotate={rotate}");
            // With the glass one further on, the picture's first column or row is lost, and its last is not at the edge.
            let (said, seen) = test(&given, &format!("{option}={}", offset + 1));
            let line = said.lines().find(|line| line.contains(&format!("raise --{option} from {offset}."))).unwrap();
            let (named, _) = line.strip_prefix("No line at the card's ").unwrap().split_once(':').unwrap();
            let (right, bottom) = (seen.width() - 1, seen.height() - 1);
            let inside = match named {
                "top" => (30, bottom - 1),
                "bottom" => (30, 1),
                "left" => (right - 1, 30),
                _ => (1, 30),
            };
            assert!(!has_line_at(named, &seen), "{given}: {line}");
            assert_eq!(seen.colour(inside.0, inside.1), [255; 3], "{given}: {line}");
        }
    }
}

#[test]
fn an_oled_is_told_of_its_kin_and_of_no_colours() {
    let (said, _) = test("module=ssd1306 rotate=90", "");
    for wanted in ["64x128", "--module sh1106", "ssd1306-128x32", "Upside down: --rotate 270."] {
        assert!(said.contains(wanted), "{wanted}: {said}");
    }
    assert!(!said.contains("RED") && !said.contains("--spi-mode"), "{said}");
}
