//! Configuration files: TOML whose keys are the options.

use std::io::Read;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::options::nearest;
use super::{ConfigError, Key, Options, Origin};
use crate::text;

/// Where `lcdfs enable` keeps a file for each display.
pub const FOLDER: &str = "/etc/lcdfs";
const MAX_SIZE: u64 = 1 << 20;

impl Options {
    pub fn load(path: &Path) -> Result<Self, ConfigError> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes))
            .map_err(|error| ConfigError(format!("cannot read {}: {error}; check --config", path.display())))?;
        if bytes.len() as u64 > MAX_SIZE {
            return Err(ConfigError(format!("{} is too large for a configuration file", path.display())));
        }
        Self::parse(&text::decode(&bytes), path)
    }

    pub fn to_toml(&self) -> String {
        let line = |key: &Key| Some(format!("{} = {}\n", key.name, toml::Value::from(self.raw(*key)?)));
        Key::ALL.iter().filter_map(line).collect()
    }

    /// `text` as if it were in the file at `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self, ConfigError> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let line = |offset: usize| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        let refuse = |offset: usize, why: String| ConfigError(format!("{}:{}: {why}", path.display(), line(offset)));
        let table = DeTable::parse(&text).map_err(|error| {
            let cure = "write each option once, as key = \"value\" with straight quotes";
            refuse(error.span().map_or(0, |span| span.start), format!("{}; {cure}", error.message()))
        })?;
        let mut options = Self::default();
        for (name, value) in table.get_ref() {
            let (at, usual) = (name.span().start, name.get_ref().to_lowercase().replace('_', "-"));
            let Some(&key) = Key::ALL.iter().find(|key| key.name == usual) else {
                let hint = match value.get_ref() {
                    DeValue::Table(_) => "options stand at the top, under no heading; ".into(),
                    _ => nearest(&usual, Key::ALL.iter().map(|key| key.name)),
                };
                return Err(refuse(
                    at,
                    format!("there is no key {:?}; {hint}see \"lcdfs mount --help\"", name.get_ref()),
                ));
            };
            if options.raw(key).is_some() {
                return Err(refuse(at, format!("{} is given twice; remove one", key.name)));
            }
            let value =
                spell(value, key == Key::PINS).ok_or_else(|| refuse(at, format!("{} takes one value", key.name)))?;
            options.set(key, &value, Origin::File { path: path.into(), line: line(at) });
        }
        let is_named = path.parent() == Some(Path::new(FOLDER)) && options.raw(Key::MOUNTPOINT).is_none();
        if let Some(name) = path.file_stem().filter(|_| is_named) {
            options.set(Key::MOUNTPOINT, &format!("/mnt/{}", name.to_string_lossy()), Origin::CommandLine);
        }
        Ok(options)
    }
}

/// A value as it would be typed on the command line.
fn spell(value: &Spanned<DeValue<'_>>, may_be_many: bool) -> Option<String> {
    let items: Option<Vec<String>> = match value.get_ref() {
        DeValue::String(text) => return Some(text.to_string()),
        DeValue::Integer(number) => return Some(number.to_string()),
        DeValue::Float(number) => return Some(number.to_string()),
        DeValue::Boolean(truth) => return Some(truth.to_string()),
        DeValue::Array(items) if may_be_many => items.iter().map(|item| spell(item, false)).collect(),
        DeValue::Table(items) if may_be_many => {
            items.iter().map(|(name, item)| Some(format!("{}={}", name.get_ref(), spell(item, false)?))).collect()
        }
        _ => None,
    };
    Some(items?.join(","))
}
