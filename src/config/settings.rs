//! The starting values that options give to the settings of the top level.

use super::{ConfigError, OptionKey, Options};
use crate::screen::{Features, Refusal, Setting, Value};

/// Adds a warning for each that needs hardware which the display lacks.
pub(super) fn starting_values(
    options: &Options,
    features: &Features,
    warnings: &mut Vec<String>,
) -> Result<Vec<Value>, ConfigError> {
    let mut values = Vec::new();
    for &(key, setting) in OptionKey::of_settings() {
        let Some(mention) = options.mention(key) else { continue };
        match parse(setting, &mention.text, features) {
            Ok(value) => values.extend(value),
            Err(lack @ Refusal::Unsupported(..)) => warnings.push(format!("{mention}: ignored, as {lack}")),
            Err(refusal) => return Err(options.refuse(key, refusal)),
        }
    }
    Ok(values)
}

/// In TOML it is natural to write on and off without quotes, as `true` and `false`.
fn parse(setting: Setting, text: &str, features: &Features) -> Result<Option<Value>, Refusal> {
    setting.parse(text, features).or_else(|refusal| match text {
        "true" => setting.parse("on", features).or(Err(refusal)),
        "false" => setting.parse("off", features).or(Err(refusal)),
        _ => Err(refusal),
    })
}
