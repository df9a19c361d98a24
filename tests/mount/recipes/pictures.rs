//! The examples that draw with Pillow and luma.

use std::fs;

use super::{example, fetched, python};
use crate::{Daemon, eventually};

/// Whether each of `dots` is lit in the top level's picture, if it has one.
fn lit<const N: usize>(lcd: &Daemon, dots: [(u32, u32); N]) -> Option<[bool; N]> {
    let picture = image::load_from_memory(&fs::read(lcd.path("image")).unwrap()).ok()?.into_luma8();
    Some(dots.map(|(x, y)| picture.get_pixel(x, y).0[0] > 127))
}

#[test]
#[ignore = "needs Pillow: run tests/mount/recipes/fetch"]
fn pillows_dial_follows_its_number() {
    let lcd = Daemon::start("--module ssd1306");
    let left_and_right = [(37, 32), (90, 32)];
    for (percent, expected) in [(40, [true, false]), (100, [true, true]), (0, [false, false])] {
        lcd.run("sh", &format!("{} {percent}", python("python", "pillow_dial.py")));
        assert_eq!(lit(&lcd, left_and_right), Some(expected), "{percent}");
    }
}

#[test]
#[ignore = "needs luma.core: run tests/mount/recipes/fetch"]
fn a_luma_program_draws_dot_for_dot() {
    let lcd = Daemon::start("--module ssd1306");
    let program = fs::read_to_string(example("luma_clock.py")).unwrap().replace("/mnt/lcd", "lcd");
    fs::write(lcd.folder.path().join("clock.py"), program).unwrap();
    let _clock = lcd.launch(&format!("PYTHONPATH={}/python python3 clock.py", fetched().display()));
    eventually("its border shows", || {
        lit(&lcd, [(0, 0), (1, 1), (126, 62), (127, 63)]) == Some([true, false, false, true])
    });
}
