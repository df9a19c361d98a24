//! The chip in the Midas MC21206A6W, which its datasheet does not name. It is the slowest parallel one here.

use super::Controller;
use super::hd44780::HD44780;
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;

pub(super) const MC21206: Controller = Controller {
    name: "mc21206",
    chip: "MC21206",
    times: ExecutionTimes { instruction_us: 39.0, data_us: 43.0, long_us: 1530.0, ..HD44780.times },
    ..HD44780
};
