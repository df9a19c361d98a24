//! The options of a display that the kernel drives.

use super::{Family, Resolved, pixel};
use crate::base::grid::Slot;
use crate::config::error::Cause;
use crate::config::profile::{LinkKind, Profile};
use crate::config::{ConfigError, OptionKey, Options, values};
use crate::hardware::bus::{BacklightName, BusName, HostDimmer, MAX_FRAMEBUFFER_SIDE};
use crate::hardware::displays::pixel::PanelSetup;
use crate::hardware::displays::pixel::framebuffer::{OLED_CONTROLLERS, Setup};
use crate::hardware::light::{Control, OutputRange};
use crate::pixels::frame::Resolution;

/// For the simulator, and for a framebuffer that is away and of which nothing is known.
pub const USUAL_FRAMEBUFFER: Resolution = Resolution { width: 320, height: 240 };
/// It stands until the framebuffer has been asked, so that no `--size` or `--font` is refused too early.
const LARGEST: Resolution = Resolution { width: MAX_FRAMEBUFFER_SIDE, height: MAX_FRAMEBUFFER_SIDE };

#[derive(Debug, thiserror::Error)]
enum SetupError {
    #[error("this family needs link = \"framebuffer\"")]
    Link,
    #[error("lcdfs drives a framebuffer of {LARGEST} dots at most")]
    TooLarge,
}

pub(super) fn resolve(options: &Options, profile: &Profile, bus: &BusName) -> Result<Resolved, ConfigError> {
    if profile.link != LinkKind::Framebuffer {
        return Err(options.refuse(OptionKey::FAMILY, SetupError::Link));
    }
    let unknown = if *bus == BusName::Sim { USUAL_FRAMEBUFFER } else { LARGEST };
    let resolution = options.get_with(OptionKey::RESOLUTION, parse_resolution)?.unwrap_or(unknown);
    let oled = options.choice(OptionKey::CONTROLLER, &OLED_CONTROLLERS.map(|chip| (chip.name, chip)))?;
    let setup = pixel::resolve(options, PanelSetup::Framebuffer(Setup { bus: bus.clone(), resolution, oled }))?;
    let backlight = HostDimmer::Backlight(BacklightName::OfFramebuffer(bus.clone()));
    Ok(Resolved {
        size: setup.size,
        family: Family::Pixel(setup),
        slots: Slot::COUNT,
        address: None,
        gpiochip: None,
        contrast_chip: None,
        light: Some(Control::Output(backlight, OutputRange::FULL)),
    })
}

fn parse_resolution(text: &str) -> Result<Resolution, Cause> {
    let resolution = values::resolution(text)?;
    if resolution.width.max(resolution.height) > MAX_FRAMEBUFFER_SIDE {
        return Err(SetupError::TooLarge.into());
    }
    Ok(resolution)
}
