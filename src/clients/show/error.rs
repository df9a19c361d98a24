//! Why `lcdfs show` cannot start.

use std::io;
use std::path::PathBuf;

use super::fault::TemplateError;
use super::sources::SourceError;
use crate::clients::ClientError;
use crate::text::NOT_UTF8;

#[derive(Debug, thiserror::Error)]
pub enum ShowError {
    #[error(transparent)]
    Template(#[from] TemplateError),
    #[error("cannot read the template {path}: {cause}; give a file, \"system\" or \"music\"")]
    Unreadable { path: PathBuf, cause: SourceError },
    #[error("{path}:{line}: {NOT_UTF8}")]
    NotUtf8 { path: PathBuf, line: usize },
    #[error(transparent)]
    Client(#[from] ClientError),
    #[error("the system refused lcdfs something it needs: {0}")]
    System(#[source] io::Error),
}

impl ShowError {
    pub fn is_bad_usage(&self) -> bool {
        matches!(self, Self::Template(_) | Self::Unreadable { .. } | Self::NotUtf8 { .. })
    }
}
