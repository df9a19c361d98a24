//! The AiP31068, on I²C. Its times are as RIOT's driver quotes the datasheet.

use super::Controller;
use super::hd44780::HD44780;
use crate::hardware::displays::hd44780::chip::timing::ExecutionTimes;

pub(super) const AIP31068: Controller = Controller {
    name: "aip31068",
    chip: "AiP31068",
    times: ExecutionTimes { instruction_us: 37.0, data_us: 43.0, long_us: 1530.0, ..HD44780.times },
    ..HD44780
};
