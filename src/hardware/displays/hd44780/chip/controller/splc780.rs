//! Sunplus's SPLC780.

use super::Controller;
use super::hd44780::HD44780;
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;

pub(super) const SPLC780: Controller = Controller {
    name: "splc780",
    chip: "SPLC780",
    times: ExecutionTimes { instruction_us: 38.0, data_us: 38.0, long_us: 1520.0, ..HD44780.times },
    ..HD44780
};
