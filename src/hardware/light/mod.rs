//! What sets the backlight and the contrast from outside the controller: PWM channels, LEDs, backlight devices and
//! I²C chips.

mod control;
mod dimmer;
mod led_driver;

pub use self::control::{Control, Controls, OutputRange};
pub use self::dimmer::Dimmer;
pub use self::led_driver::LED_DRIVERS;
