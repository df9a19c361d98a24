//! Asks a Crystalfontz display or a framebuffer for its size, before the files are made for that size.

use super::Failure;
use crate::config::{Config, OptionKey, Options, Origin, USUAL_FRAMEBUFFER};
use crate::hardware::bus::{self, Host};
use crate::hardware::displays::pixel::framebuffer;
use crate::hardware::displays::serial::{Maker, crystalfontz};

/// The option that gives the size of a display which can tell it.
struct SizeOption {
    key: OptionKey,
    /// As the options have it.
    configured: String,
    /// What stands if the option is not given, and the display is away.
    usual: String,
    told: bus::Result<String>,
}

/// `config`, which is what `options` gave, with the size of the display that answers. With `--wait`, the size in the
/// options stands if none answers.
pub(super) fn with_actual_size(config: Config, mut options: Options, host: &mut dyn Host) -> Result<Config, Failure> {
    let Some(SizeOption { key, configured, usual, told }) = ask(&config, host) else { return Ok(config) };
    let is_given = options.raw(key).is_some();
    let size = match told {
        Ok(size) => size,
        Err(error) if !config.wait || error.is_fatal() => return Err(error.into()),
        Err(_) if is_given => return Ok(config),
        Err(_) => usual,
    };
    if size == configured {
        return Ok(config);
    }
    if is_given {
        log::warn!("the display says that it is {size}, so the {} {configured} is ignored", key.name);
    }
    options.set(key, &size, Origin::CommandLine);
    Ok(Config::resolve(&options)?)
}

fn ask(config: &Config, host: &mut dyn Host) -> Option<SizeOption> {
    let family = &config.module.hardware.family;
    if let Some(setup) = family.framebuffer() {
        let told = host.framebuffer(&setup.bus).and_then(|device| framebuffer::resolution(&*device));
        return Some(SizeOption {
            key: OptionKey::RESOLUTION,
            configured: setup.resolution.to_string(),
            usual: USUAL_FRAMEBUFFER.to_string(),
            told: told.map(|resolution| resolution.to_string()),
        });
    }
    let setup = family.serial().filter(|setup| setup.maker == Maker::Crystalfontz)?;
    Some(SizeOption {
        key: OptionKey::SIZE,
        configured: setup.size.to_string(),
        usual: setup.size.to_string(),
        told: crystalfontz::identify(host, setup).map(|model| model.size.to_string()),
    })
}
