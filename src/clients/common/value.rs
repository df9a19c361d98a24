//! Writing a setting.

use std::fmt;
use std::fs::OpenOptions;
use std::io::Write;
use std::path::Path;

use super::error::ClientError;

/// Writes one line, in one call. It never creates the file, which would litter the folder under a mount that has gone.
pub(super) fn write_value(path: &Path, value: impl fmt::Display) -> Result<(), ClientError> {
    let line = format!("{value}\n");
    let file = OpenOptions::new().write(true).open(path);
    file.and_then(|mut file| file.write_all(line.as_bytes())).map_err(|error| ClientError::on(path, error))
}
