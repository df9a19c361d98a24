//! The RW1063, on I²C or SPI. Modules run its oscillator at one of two frequencies.

use std::time::Duration;

use super::Controller;
use super::hd44780::HD44780;
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;

/// The datasheet's initialisation chart waits this long after Clear display.
const AFTER_CLEAR: Duration = Duration::from_millis(10);

pub(super) const AT_210_KHZ: Controller = Controller {
    name: "rw1063",
    chip: "RW1063",
    times: ExecutionTimes {
        instruction_us: 48.0,
        data_us: 48.0,
        long_us: 1980.0,
        min_after_clear: AFTER_CLEAR,
        ..HD44780.times
    },
    ..HD44780
};

pub(super) const AT_540_KHZ: Controller = Controller {
    name: "rw1063-540k",
    times: ExecutionTimes {
        instruction_us: 18.5,
        data_us: 18.5,
        long_us: 760.0,
        min_after_clear: AFTER_CLEAR,
        ..HD44780.times
    },
    ..AT_210_KHZ
};
