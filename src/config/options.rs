//! The values that the options have been given, as text: the flags over the configuration file, and both over the
//! profile.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::str::FromStr;

use super::error::Cause;
use super::option_value::{OptionValue, Origin};
use super::{ConfigError, OptionKey, values};
use crate::DEFAULT_MOUNTPOINT;

/// Options as they were typed.
#[derive(Clone, Debug, Default)]
pub struct Options {
    given: BTreeMap<OptionKey, OptionValue>,
    /// The profile's, which hold where nothing is given.
    defaults: BTreeMap<OptionKey, OptionValue>,
    /// The keys whose values have been asked for. Ask only for one that will have an effect.
    read: RefCell<BTreeSet<OptionKey>>,
}

impl Options {
    /// Replaces any value that `key` had.
    pub fn set(&mut self, key: OptionKey, value: &str, origin: Origin) {
        self.given.insert(key, OptionValue { key, text: value.into(), origin });
    }

    /// Replaces any list that `key` had. Its text has an item on each line.
    pub fn set_list<T: AsRef<str>>(&mut self, key: OptionKey, items: impl IntoIterator<Item = T>, origin: Origin) {
        let lines: Vec<String> = items.into_iter().map(|item| item.as_ref().into()).collect();
        self.set(key, &lines.join("\n"), origin);
    }

    /// The items of a list, without those that are blank.
    pub fn list(&self, key: OptionKey) -> Vec<&str> {
        let lines = self.raw(key).unwrap_or_default().lines();
        lines.map(str::trim).filter(|item| !item.is_empty()).collect()
    }

    pub(super) fn unset(&mut self, key: OptionKey) {
        self.given.remove(&key);
    }

    pub(super) fn set_every_origin(&mut self, origin: &Origin) {
        for option in self.given.values_mut() {
            option.origin = origin.clone();
        }
    }

    /// These options, and those of `weaker` that they leave open.
    #[must_use]
    pub fn over(self, mut weaker: Self) -> Self {
        weaker.given.extend(self.given);
        weaker
    }

    /// Like [`Self::over`], but what the user has given can still be told from what the profile has.
    pub(super) fn with_defaults(&self, profile: &Self) -> Self {
        // `--module` has done its work by choosing the profile.
        let read = RefCell::new([OptionKey::MODULE].into());
        Self { given: self.given.clone(), defaults: profile.given.clone(), read }
    }

    /// What the user has given and nothing has asked for. `none` has no effect to miss, and is left out.
    pub(super) fn unread(&self) -> impl Iterator<Item = &OptionValue> {
        self.given.values().filter(|option| !self.read.borrow().contains(&option.key) && !self.is_none(option.key))
    }

    /// Whether `key` is given as `none`. This does not count as reading it.
    pub(super) fn is_none(&self, key: OptionKey) -> bool {
        self.peek(key).is_some_and(|option| option.text.trim().eq_ignore_ascii_case("none"))
    }

    pub fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// Whether the user has given `key`, and not just the profile.
    pub(super) fn is_given(&self, key: OptionKey) -> bool {
        self.given.contains_key(&key)
    }

    /// This does not count as reading it.
    pub(super) fn peek(&self, key: OptionKey) -> Option<&OptionValue> {
        self.given.get(&key).or_else(|| self.defaults.get(&key))
    }

    pub fn raw(&self, key: OptionKey) -> Option<&str> {
        self.read.borrow_mut().insert(key);
        self.peek(key).map(|option| option.text.as_str())
    }

    pub(super) fn get<T: FromStr<Err: Into<Cause>>>(&self, key: OptionKey) -> Result<Option<T>, ConfigError> {
        self.get_with(key, str::parse)
    }

    pub(super) fn get_with<T, E: Into<Cause>>(
        &self,
        key: OptionKey,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, ConfigError> {
        let Some(text) = self.raw(key) else { return Ok(None) };
        match parse(text.trim()) {
            Ok(value) => Ok(Some(value)),
            Err(cause) => Err(self.refuse(key, cause)),
        }
    }

    pub(super) fn choice<T: Copy>(&self, key: OptionKey, choices: &[(&str, T)]) -> Result<Option<T>, ConfigError> {
        self.get_with(key, |text| values::choice(text, choices))
    }

    pub(super) fn switch(&self, key: OptionKey) -> Result<bool, ConfigError> {
        self.switch_or(key, false)
    }

    pub(super) fn switch_or(&self, key: OptionKey, usual: bool) -> Result<bool, ConfigError> {
        let choices = [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];
        Ok(self.choice(key, &choices)?.unwrap_or(usual))
    }

    /// A relative path in a file is relative to that file.
    pub fn path(&self, key: OptionKey) -> Result<Option<PathBuf>, ConfigError> {
        self.get_with(key, |text| values::path(text, &self.folder(key)))
    }

    /// That of the file which gives `key`, if one does.
    pub(super) fn folder(&self, key: OptionKey) -> PathBuf {
        match self.peek(key) {
            Some(OptionValue { origin: Origin::File { path, .. }, .. }) => path.with_file_name(""),
            _ => PathBuf::new(),
        }
    }

    pub fn mountpoint(&self) -> Result<PathBuf, ConfigError> {
        Ok(self.path(OptionKey::MOUNTPOINT)?.unwrap_or(DEFAULT_MOUNTPOINT.into()))
    }

    /// Like [`Self::refuse`], for one item of a list.
    pub(super) fn refuse_item(&self, key: OptionKey, item: &str, cause: impl Into<Cause>) -> ConfigError {
        let origin = self.peek(key).map_or(Origin::CommandLine, |option| option.origin.clone());
        ConfigError::Refused { option: Box::new(OptionValue { key, text: item.into(), origin }), source: cause.into() }
    }

    /// An error that says where `key` was given, and as what; or else that it has to be given.
    pub(super) fn refuse(&self, key: OptionKey, cause: impl Into<Cause>) -> ConfigError {
        let source = cause.into();
        match self.peek(key) {
            Some(option) if option.origin != Origin::BuiltIn => {
                ConfigError::Refused { option: Box::new(option.clone()), source }
            }
            _ => ConfigError::Needed { name: key.name, source },
        }
    }
}
