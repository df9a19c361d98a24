//! Drop-ins that fit a unit to one display's configuration.

use std::fs;
use std::path::Path;

use super::system::{has_systemd, systemctl};
use super::{Result, ServiceError};
use crate::base::disk::replace;

/// In `/run` they would cost a reload at every boot.
const UNITS: &str = "/etc/systemd/system";
const HEADING: &str = "# lcdfs makes this file from the display's configuration.\n[Service]\n";

pub(super) struct DropIn {
    pub unit: String,
    /// Lines for the unit's `[Service]` section. With none, the drop-in is removed.
    pub settings: Vec<String>,
}

/// A reload applies them at once, even to a unit that is starting.
pub(super) fn apply(drop_ins: impl IntoIterator<Item = DropIn>) -> Result<()> {
    if !has_systemd() {
        return Ok(());
    }
    let mut has_changed = false;
    for drop_in in drop_ins {
        has_changed |= drop_in.write(Path::new(UNITS))?;
    }
    if has_changed { systemctl(&["daemon-reload"]) } else { Ok(()) }
}

impl DropIn {
    /// Returns whether its file had to be changed.
    fn write(&self, units: &Path) -> Result<bool> {
        let folder = units.join(format!("{}.d", self.unit));
        let file = folder.join("lcdfs.conf");
        let wanted = (!self.settings.is_empty()).then(|| format!("{HEADING}{}\n", self.settings.join("\n")));
        if fs::read_to_string(&file).ok() == wanted {
            return Ok(false);
        }
        if let Some(text) = wanted {
            replace(&file, text.as_bytes(), 0o644).map_err(ServiceError::at(&file))?;
        } else {
            fs::remove_file(&file).map_err(ServiceError::at(&file))?;
            // The folder stays if it has the administrator's own drop-ins.
            _ = fs::remove_dir(folder);
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drop_in_comes_and_goes_and_takes_nobody_elses_with_it() {
        let units = tempfile::tempdir().unwrap();
        let write = |settings: &str| {
            let settings = settings.lines().map(String::from).collect();
            DropIn { unit: "a.service".into(), settings }.write(units.path()).unwrap()
        };
        assert_eq!(["", "A=1", "A=1", "A=2", ""].map(write), [false, true, false, true, true]);
        assert_eq!(fs::read_dir(units.path()).unwrap().count(), 0);

        write("A=1\nB=2");
        let [ours, theirs] = ["lcdfs.conf", "override.conf"].map(|name| units.path().join("a.service.d").join(name));
        assert!(fs::read_to_string(&ours).unwrap().ends_with("\n[Service]\nA=1\nB=2\n"));
        fs::write(&theirs, "").unwrap();
        write("");
        assert!(theirs.exists() && !ours.exists());
    }
}
