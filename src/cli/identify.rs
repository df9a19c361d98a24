//! Asks a Crystalfontz display or a framebuffer what it is, before the files are made for it.

use super::Failure;
use crate::config::{Config, OptionKey, Options, Origin, USUAL_FRAMEBUFFER};
use crate::hardware::bus::{self, Host};
use crate::hardware::displays::pixel::framebuffer;
use crate::hardware::displays::serial::{Maker, crystalfontz};

/// What a display has been asked.
struct Inquiry {
    /// The option that gives its size.
    size_key: OptionKey,
    /// As the options have it.
    configured_size: String,
    /// What stands if the option is not given, and the display is away.
    usual_size: String,
    size: bus::Result<String>,
    /// The controller that it has named, if the options name none.
    controller: Option<&'static str>,
}

/// `config`, which is what `options` gave, with the size and the controller of the display that answers. With
/// `--wait`, the options stand if none answers.
pub fn identified(config: Config, mut options: Options, host: &mut dyn Host) -> Result<Config, Failure> {
    let Some(Inquiry { size_key, configured_size, usual_size, size, controller }) = ask(&config, host) else {
        return Ok(config);
    };
    let is_given = options.raw(size_key).is_some();
    let size = match size {
        Ok(size) => size,
        Err(error) if !config.wait || error.is_fatal() => return Err(error.into()),
        Err(_) if is_given => return Ok(config),
        Err(_) => usual_size,
    };
    if size == configured_size && controller.is_none() {
        return Ok(config);
    }
    if is_given && size != configured_size {
        log::warn!("the display says that it is {size}, so the {} {configured_size} is ignored", size_key.name);
    }
    options.set(size_key, &size, Origin::CommandLine);
    if let Some(controller) = controller {
        options.set(OptionKey::CONTROLLER, controller, Origin::CommandLine);
    }
    Ok(Config::resolve(&options)?)
}

fn ask(config: &Config, host: &mut dyn Host) -> Option<Inquiry> {
    let family = &config.module.hardware.family;
    if let Some(setup) = family.framebuffer() {
        let found = host.framebuffer(&setup.bus).and_then(|device| framebuffer::identify(&*device));
        let oled = found.as_ref().ok().and_then(|found| found.oled);
        return Some(Inquiry {
            size_key: OptionKey::RESOLUTION,
            configured_size: setup.resolution.to_string(),
            usual_size: USUAL_FRAMEBUFFER.to_string(),
            size: found.map(|found| found.resolution.to_string()),
            controller: oled.filter(|_| setup.oled.is_none()).map(|chip| chip.name),
        });
    }
    let setup = family.serial().filter(|setup| setup.maker == Maker::Crystalfontz)?;
    Some(Inquiry {
        size_key: OptionKey::SIZE,
        configured_size: setup.size.to_string(),
        usual_size: setup.size.to_string(),
        size: crystalfontz::identify(host, setup).map(|model| model.size.to_string()),
        controller: None,
    })
}
