//! Where a template's text comes from.

use std::path::{Path, PathBuf};

use super::error::ShowError;
use super::sources::{read_bytes, with_plain_line_ends};
use crate::text;

/// The name of the built-in templates of the machine's health, together.
pub const SYSTEM: &str = "system";

const BUILT_IN: [(&str, &str); 5] = [
    ("system/host", include_str!("system/host.j2")),
    ("system/clock", include_str!("system/clock.j2")),
    ("system/cpu", include_str!("system/cpu.j2")),
    ("system/memory", include_str!("system/memory.j2")),
    ("music", include_str!("music.j2")),
];

#[derive(Clone, Debug)]
pub enum TemplateOrigin {
    BuiltIn { name: &'static str, text: &'static str },
    File(PathBuf),
    Argument(String),
}

impl TemplateOrigin {
    /// What a word on the command line stands for: built-in templates, or else a file.
    pub fn named(word: &Path) -> Vec<Self> {
        let is_named =
            |name: &str| word.as_os_str() == name || (word.as_os_str() == SYSTEM && name.starts_with(SYSTEM));
        let chosen = BUILT_IN.into_iter().filter(|&(name, _)| is_named(name));
        let built_in: Vec<Self> = chosen.map(|(name, text)| Self::BuiltIn { name, text }).collect();
        if built_in.is_empty() { vec![Self::File(word.into())] } else { built_in }
    }

    /// As messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn { name, .. } => (*name).into(),
            Self::File(path) => path.display().to_string(),
            Self::Argument(_) => "--text".into(),
        }
    }

    /// The start of its page's name.
    pub(super) fn label(&self) -> String {
        match self {
            Self::Argument(_) => "show".into(),
            _ => Path::new(&self.name()).file_stem().unwrap_or_default().to_string_lossy().into(),
        }
    }

    pub fn read(&self) -> Result<String, ShowError> {
        match self {
            Self::BuiltIn { text, .. } => Ok((*text).into()),
            Self::File(path) => read_template(path),
            Self::Argument(text) => Ok(with_plain_line_ends(text)),
        }
    }
}

fn read_template(path: &Path) -> Result<String, ShowError> {
    let bytes = read_bytes(path).map_err(|cause| ShowError::Unreadable { path: path.into(), cause })?;
    let decoded = text::decode(&bytes);
    match decoded.bad_line() {
        Some(line) => Err(ShowError::NotUtf8 { path: path.into(), line }),
        None => Ok(with_plain_line_ends(&decoded.text)),
    }
}
