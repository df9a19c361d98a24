//! Displays that udev and systemd mount: their configuration files, their units, and their mount points.

mod client;
mod drop_in;
mod error;
pub mod installation;
mod mountpoint;
pub mod record;
mod system;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, fs};

pub use self::client::Client;
use self::drop_in::DropIn;
use self::error::Result;
pub use self::error::ServiceError;
use self::system::{has_systemd, require_systemd_and_root, systemctl};
use crate::base::disk::replace;
use crate::config::{Config, FOLDER, Options};
use crate::files::fuse;
use crate::hardware::bus::kernel::Machine;
use crate::hardware::bus::{BusError, BusName};

/// The unit's `StateDirectory`.
const STATE_FOLDER: &str = "/var/lib/lcdfs";

#[derive(Debug, thiserror::Error)]
#[error("name a display with letters, digits, - and _; a folder is --mountpoint")]
pub struct BadName;

/// A display's name. It is spelt so that it needs no escaping in a path, a unit's name or a udev rule.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(String);

impl FromStr for Name {
    type Err = BadName;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let fits = is_plain && text.len() <= 64 && text.starts_with(|c: char| c.is_ascii_alphanumeric());
        if fits { Ok(Self(text.into())) } else { Err(BadName) }
    }
}

impl Default for Name {
    fn default() -> Self {
        Self("lcd".into())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Name {
    /// Those that have a configuration file.
    pub fn all() -> Vec<Self> {
        let files = fs::read_dir(FOLDER).into_iter().flatten().flatten();
        let mut names: Vec<Self> =
            files.filter_map(|file| file.file_name().to_str()?.strip_suffix(".toml")?.parse().ok()).collect();
        names.sort();
        names
    }

    pub fn file(&self) -> PathBuf {
        Path::new(FOLDER).join(format!("{self}.toml"))
    }

    pub fn unit(&self) -> String {
        format!("lcdfs@{self}.service")
    }

    fn disabled_file(&self) -> PathBuf {
        self.file().with_extension("toml.disabled")
    }

    /// Names the mount point that is sealed, since the configuration may be edited to name another.
    fn seal_record(&self) -> PathBuf {
        Path::new(STATE_FOLDER).join(format!("{self}.mountpoint"))
    }

    pub fn options(&self) -> Result<Options> {
        Ok(Options::load(&self.file())?)
    }

    /// Whether its bus is `device`, which udev is about to give these `links`.
    pub fn is_on(&self, device: &Path, links: &[PathBuf]) -> Result<bool> {
        let hardware = Config::resolve(&self.options()?)?.module.hardware;
        Ok(match (&hardware.bus, Machine::default().locate(hardware.bus_kind, &hardware.bus)) {
            (BusName::Sim, _) => false,
            (BusName::Path(link), _) if links.iter().any(|new| Path::new("/dev").join(new) == *link) => true,
            // The service waits out a name that fits several, and its log is where that can be read.
            (_, Err(BusError::Ambiguous { .. })) => true,
            (_, Err(BusError::BootFlash { path })) if path == device => return Err(BusError::BootFlash { path }.into()),
            (_, found) => found.is_ok_and(|node| node == device),
        })
    }

    /// Gets the mount point and the units ready, with rights that the service itself does not have. Returns what it read.
    pub fn prepare(&self) -> Result<Config> {
        let options = self.options()?;
        let config = Config::resolve(&options)?;
        mountpoint::check(&config.mountpoint)?;
        let hardware = &config.module.hardware;
        let node = Machine::default().locate(hardware.bus_kind, &hardware.bus);
        if let Err(error) = node
            && error.is_reserved()
        {
            return Err(error.into());
        }
        let folder = fuse::prepare(&config.mountpoint)?;
        mountpoint::replace_recorded(&self.seal_record(), &folder);
        mountpoint::seal(&folder);
        let own = DropIn { unit: self.unit(), settings: input_access(&config) };
        // On a read-only /etc, the text is still shown.
        if let Err(error) = drop_in::apply(client::drop_ins(self, &options, &config).into_iter().chain([own])) {
            log::warn!("what the services may open is unchanged: {error}");
        }
        Ok(config)
    }

    /// Saves `options`, if there are any, and starts the service. Returns its configuration.
    pub fn enable(&self, options: Option<Options>, force: bool) -> Result<Config> {
        let file = self.file();
        let new_text = options.map(|options| record::record(&Machine::default(), options, &file)).transpose()?;
        let old_text = fs::read(&file).ok();
        let options = match (&new_text, &old_text) {
            (Some(new), Some(old)) if new.as_bytes() != old && !force => return Err(ServiceError::OtherOptions(file)),
            (Some(new), _) => Options::parse(new, &file)?,
            (None, Some(_)) => self.options()?,
            (None, None) if self.disabled_file().exists() => Options::load(&self.disabled_file())?,
            (None, None) => return Err(ServiceError::NoOptions),
        };
        let config = Config::resolve(&options)?;
        client::check(&options, &config)?;
        require_systemd_and_root()?;
        installation::require_installed(&config.clients)?;
        // A mount point that the new file no longer names must not stay sealed.
        self.stop()?;
        if let Some(new) = new_text {
            replace(&file, new.as_bytes(), 0o644).map_err(ServiceError::at(&file))?;
        } else if old_text.is_none() {
            fs::rename(self.disabled_file(), &file).map_err(ServiceError::at(&file))?;
        }
        let config = self.prepare()?;
        // udev starts it at boot, except that a simulator has no device.
        if config.module.hardware.bus == BusName::Sim {
            systemctl(&["enable", "--quiet", &self.unit()])?;
        }
        systemctl(&["start", &self.unit()])?;
        Ok(config)
    }

    /// Stops the service for good. Returns where its configuration is kept.
    pub fn disable(&self) -> Result<PathBuf> {
        let file = self.file();
        if !file.exists() {
            return Err(ServiceError::NotEnabled { file, enabled: Self::all() });
        }
        require_systemd_and_root()?;
        self.stop()?;
        systemctl(&["disable", "--quiet", &self.unit()])?;
        self.remove_drop_ins()?;
        fs::rename(&file, self.disabled_file()).map_err(ServiceError::at(&file))?;
        Ok(self.disabled_file())
    }

    pub fn stop_all() -> Result<()> {
        for name in Self::all() {
            name.stop()?;
            name.remove_drop_ins()?;
        }
        Ok(())
    }

    fn remove_drop_ins(&self) -> Result<()> {
        let units = Client::ALL.into_iter().map(|client| client.unit(self)).chain([self.unit()]);
        drop_in::apply(units.map(|unit| DropIn { unit, settings: Vec::new() }))
    }

    /// Stops the service and its clients, and takes its mount point away.
    fn stop(&self) -> Result<()> {
        if has_systemd() {
            // A newer binary may be run beside an older installation.
            for client in Client::ALL.into_iter().filter(|&client| installation::has_unit_of(client)) {
                systemctl(&["stop", &client.unit(self)])?;
            }
            systemctl(&["stop", &self.unit()])?;
        }
        mountpoint::remove_recorded(&self.seal_record());
        if let Ok(path) = self.options().and_then(|options| Ok(options.mountpoint()?)) {
            mountpoint::remove(&path);
        }
        Ok(())
    }
}

/// The unit may open input devices only for an `evdev` source. Reading is enough to grab one, and writing could fake
/// its keys.
fn input_access(config: &Config) -> Vec<String> {
    if config.module.keys.need_input_devices() { vec!["DeviceAllow=char-input r".into()] } else { Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_safe_in_a_path_and_a_unit() {
        assert_eq!("front-2_b".parse::<Name>().unwrap().unit(), "lcdfs@front-2_b.service");
        for name in ["", "/mnt/lcd", "..", "a b", "-x", "a%i", "é", "a.toml"] {
            assert!(name.parse::<Name>().is_err(), "{name}");
        }
    }
}
