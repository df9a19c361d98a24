//! The starting values that options give to the settings of the top level.

use super::option_value::OptionValue;
use super::{ConfigError, OptionKey, Options};
use crate::screen::{Features, Refusal, Setting, Value};

/// An option that needs a control which the display lacks stays unread.
pub(super) fn starting_values(options: &Options, features: &Features) -> Result<Vec<Value>, ConfigError> {
    let mut values = Vec::new();
    for &(key, setting) in OptionKey::of_settings() {
        if options.peek(key).is_some_and(|option| missing_control(option, features).is_none()) {
            values.extend(options.get_with(key, |text| parse(setting, text, features))?.flatten());
        }
    }
    Ok(values)
}

/// What the setting's file would say to this value, if it is for a control that the display lacks.
pub(super) fn missing_control(option: &OptionValue, features: &Features) -> Option<Refusal> {
    let name = option.key.name.replace('-', "_");
    let setting = Setting::ALL.iter().find(|setting| setting.name() == name)?;
    parse(*setting, &option.text, features).err().filter(|refusal| matches!(refusal, Refusal::Unsupported(..)))
}

/// In TOML it is natural to write on and off without quotes, as `true` and `false`.
fn parse(setting: Setting, text: &str, features: &Features) -> Result<Option<Value>, Refusal> {
    setting.parse(text, features).or_else(|refusal| match text {
        "true" => setting.parse("on", features).or(Err(refusal)),
        "false" => setting.parse("off", features).or(Err(refusal)),
        _ => Err(refusal),
    })
}
