//! Configuration files and profiles: TOML whose keys are the options.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::error::LineError;
use super::nearest_name::NearestName;
use super::odd_characters;
use super::{ConfigError, OptionKey, Options, Origin};
use crate::text;

/// Where `lcdfs enable` keeps a file for each display.
pub const FOLDER: &str = "/etc/lcdfs";
const MAX_SIZE: u64 = 1 << 20;

impl Options {
    pub fn load(path: &Path) -> Result<Self, ConfigError> {
        Self::parse(&read(path)?, path)
    }

    /// `text` as if it were in the file at `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self, ConfigError> {
        let file = TomlFile::new(text, path);
        let parsed = file.table().and_then(|table| file.options(&table, OptionKey::all()));
        if parsed.is_err() && is_lcdd_conf(text) {
            return Err(ConfigError::LcddConf { path: path.into() });
        }
        let mut options = parsed?;
        let is_enabled_display = path.parent() == Some(Path::new(FOLDER));
        if is_enabled_display
            && !options.is_given(OptionKey::MOUNTPOINT)
            && let Some(name) = path.file_stem()
        {
            options.set(OptionKey::MOUNTPOINT, &format!("/mnt/{}", name.to_string_lossy()), Origin::CommandLine);
        }
        Ok(options)
    }

    pub fn to_toml(&self) -> String {
        let line = |key: &OptionKey| {
            let text = self.raw(*key)?;
            let value = if key.is_list() { toml::Value::from(self.list(*key)) } else { toml::Value::from(text) };
            Some(format!("{} = {value}\n", key.name))
        };
        OptionKey::all().iter().filter_map(line).collect()
    }
}

/// LCDd needs a `[server]` section that names a driver, and takes both words in any letter case.
fn is_lcdd_conf(text: &str) -> bool {
    let has_line = |start: &str| text.lines().any(|line| line.trim().to_lowercase().starts_with(start));
    has_line("[server]") && has_line("driver")
}

pub(super) fn read(path: &Path) -> Result<String, ConfigError> {
    let unreadable = |source: io::Error| ConfigError::Unreadable { path: path.into(), source };
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    file.take(MAX_SIZE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_SIZE {
        return Err(ConfigError::TooLarge { path: path.into() });
    }
    let decoded = text::decode(&bytes);
    match decoded.bad_line() {
        Some(line) => Err(ConfigError::Line { path: path.into(), line, source: LineError::NotUtf8.into() }),
        None => Ok(decoded.text),
    }
}

/// The text of a file, which knows its lines for the errors.
pub(super) struct TomlFile<'a> {
    text: String,
    path: &'a Path,
}

impl<'a> TomlFile<'a> {
    pub fn new(text: &str, path: &'a Path) -> Self {
        Self { text: text.replace("\r\n", "\n").replace('\r', "\n"), path }
    }

    pub fn table(&self) -> Result<DeTable<'_>, ConfigError> {
        match DeTable::parse(&self.text) {
            Ok(table) => Ok(table.into_inner()),
            Err(error) => Err(self.refuse(offset_of(&error), self.explain(error))),
        }
    }

    /// A pasted line can look right and not be, and then the parser's own words do not help.
    fn explain(&self, error: toml::de::Error) -> LineError {
        let line = self.text.lines().nth(self.line_at(offset_of(&error)) - 1).unwrap_or_default();
        match odd_characters::first_outside_strings(line) {
            Some((column, character)) => LineError::OddCharacter { column, character },
            None => LineError::Syntax(error),
        }
    }

    /// Takes an entry that is no option out of `table`.
    pub fn take<T: DeserializeOwned>(&self, table: &mut DeTable<'_>, name: &str) -> Result<Option<T>, ConfigError> {
        let Some(value) = table.remove(name) else { return Ok(None) };
        match T::deserialize(ValueDeserializer::from(value)) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.refuse(offset_of(&error), LineError::Table(error))),
        }
    }

    /// The entries of `table`, each of which must be one of `keys`.
    pub fn options(&self, table: &DeTable<'_>, keys: &[OptionKey]) -> Result<Options, ConfigError> {
        let mut options = Options::default();
        for (name, value) in table {
            let offset = name.span().start;
            let value = value.get_ref();
            let key = find_key(name.get_ref(), value, keys).map_err(|error| self.refuse(offset, error))?;
            if options.is_given(key) {
                return Err(self.refuse(offset, LineError::GivenTwice(key.name)));
            }
            let text = match value {
                DeValue::Array(_) if key.is_list() => list_as_text(value, "\n"),
                _ if key == OptionKey::PINS => list_as_text(value, ","),
                _ => scalar_as_text(value),
            };
            let text = text.ok_or_else(|| self.refuse(offset, LineError::SeveralValues(key.name)))?;
            options.set(key, &text, Origin::File { path: self.path.into(), line: self.line_at(offset) });
        }
        Ok(options)
    }

    fn line_at(&self, offset: usize) -> usize {
        let breaks_before = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        breaks_before + 1
    }

    fn refuse(&self, offset: usize, error: LineError) -> ConfigError {
        ConfigError::Line { path: self.path.into(), line: self.line_at(offset), source: Box::new(error) }
    }
}

fn offset_of(error: &toml::de::Error) -> usize {
    error.span().map_or(0, |span| span.start)
}

fn find_key(name: &str, value: &DeValue<'_>, keys: &[OptionKey]) -> Result<OptionKey, LineError> {
    let usual = name.to_lowercase().replace('_', "-");
    if let Some(&key) = keys.iter().find(|key| key.name == usual) {
        return Ok(key);
    }
    if value.is_table() {
        return Err(LineError::Heading(name.into()));
    }
    let nearest = NearestName::to(&usual, keys.iter().map(|key| key.name));
    Err(LineError::NoSuchKey { name: name.into(), nearest })
}

/// A single value as it would be typed on the command line.
fn scalar_as_text(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => Some(number.to_string()),
        DeValue::Float(number) => Some(number.to_string()),
        DeValue::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    }
}

/// The same for a value that may also be an array or a table, whose items get `separator` between them.
fn list_as_text(value: &DeValue<'_>, separator: &str) -> Option<String> {
    let mut items = Vec::new();
    match value {
        DeValue::Array(array) => {
            for item in array {
                items.push(scalar_as_text(item.get_ref())?);
            }
        }
        DeValue::Table(table) => {
            for (name, item) in table {
                let text = scalar_as_text(item.get_ref())?;
                items.push(format!("{}={text}", name.get_ref()));
            }
        }
        scalar => items.push(scalar_as_text(scalar)?),
    }
    Some(items.join(separator))
}
