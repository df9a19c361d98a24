//! Asks a Crystalfontz display for its size, before the files are made for that size.

use super::Failure;
use crate::config::{Config, OptionKey, Options, Origin};
use crate::hardware::bus::Host;
use crate::hardware::displays::serial::{Maker, crystalfontz};

/// `config`, which is what `options` gave, with the size of the display that answers. With `--wait`, the size in the
/// options stands if none answers.
pub(super) fn with_actual_size(config: Config, mut options: Options, host: &mut dyn Host) -> Result<Config, Failure> {
    let setup = config.module.hardware.family.serial();
    let Some(setup) = setup.filter(|setup| setup.maker == Maker::Crystalfontz) else { return Ok(config) };
    let size = match crystalfontz::identify(host, setup) {
        Ok(model) => model.size,
        Err(error) if config.wait && !error.is_fatal() => setup.size,
        Err(error) => return Err(error.into()),
    };
    if size == setup.size {
        return Ok(config);
    }
    if options.raw(OptionKey::SIZE).is_some() {
        log::warn!("the display says that it is {size}, so the size {} is ignored", setup.size);
    }
    options.set(OptionKey::SIZE, &size.to_string(), Origin::CommandLine);
    Ok(Config::resolve(&options)?)
}
