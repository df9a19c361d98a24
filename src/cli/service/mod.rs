//! Displays that udev and systemd mount: their configuration files, their units, and their mount points.

mod account;
mod acl;
mod client;
mod devices;
mod drop_in;
mod error;
pub mod installation;
mod life_cycle;
mod mountpoint;
mod ping;
pub mod record;
mod sandbox;
mod state;
mod system;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, fs};

use self::account::Account;
pub use self::client::Client;
use self::drop_in::DropIn;
use self::error::Result;
pub use self::error::ServiceError;
use self::system::{has_systemd, require_systemd_and_root, systemctl};
use crate::base::disk::replace;
use crate::config::{Config, FOLDER, Module, Options};
use crate::hardware::bus::kernel::Machine;
use crate::hardware::bus::{BusError, BusName};

#[derive(Debug, thiserror::Error)]
#[error("name a display with letters, digits, - and _; a folder is --mountpoint")]
pub struct BadName;

/// A display's name. Its characters need no escaping in a path, a unit's name or a udev rule.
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

    /// The file that says which mount point was made immutable, since the configuration may be edited to name another.
    fn mountpoint_record(&self) -> PathBuf {
        Path::new(state::FOLDER).join(format!("{self}.mountpoint"))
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
            // The service logs that the name fits several, and waits until only one is left.
            (_, Err(BusError::Ambiguous { .. })) => true,
            (_, Err(BusError::BootFlash { path })) if path == device => return Err(BusError::BootFlash { path }.into()),
            (_, found) => found.is_ok_and(|node| node == device),
        })
    }

    /// Opens the devices of all displays to their services.
    pub fn grant_devices() -> Result<()> {
        devices::grant(Account::find()?, &modules(&Self::all()));
        Ok(())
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
        installation::require_installed()?;
        if let Some(state) = &config.state {
            state::check(Account::find()?, state)?;
        }
        // A mount point that the new file no longer names must not stay immutable.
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
        self.forget_failures();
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
        self.forget_failures();
        systemctl(&["disable", "--quiet", &self.unit()])?;
        self.remove_drop_ins()?;
        fs::rename(&file, self.disabled_file()).map_err(ServiceError::at(&file))?;
        Ok(self.disabled_file())
    }

    pub fn stop_all() -> Result<()> {
        let names = Self::all();
        for name in &names {
            name.stop()?;
            name.remove_drop_ins()?;
        }
        revoke_devices(&names);
        Ok(())
    }

    /// systemd refuses to start a unit that has reached its start limit.
    fn forget_failures(&self) {
        if systemctl(&["is-failed", "--quiet", &self.unit()]).is_ok() {
            _ = systemctl(&["reset-failed", &self.unit()]);
        }
    }

    fn remove_drop_ins(&self) -> Result<()> {
        let units = Client::ALL.into_iter().map(|client| client.unit(self)).chain([self.unit()]);
        drop_in::apply(units.map(|unit| DropIn { unit, settings: Vec::new() }))
    }

    /// Stops the service and its clients, and takes its mount point and its devices away.
    fn stop(&self) -> Result<()> {
        if has_systemd() {
            for client in Client::ALL {
                systemctl(&["stop", &client.unit(self)])?;
            }
            systemctl(&["stop", &self.unit()])?;
        }
        revoke_devices(std::slice::from_ref(self));
        mountpoint::remove_recorded(&self.mountpoint_record());
        if let Ok(path) = self.options().and_then(|options| Ok(options.mountpoint()?)) {
            mountpoint::remove(&path);
        }
        Ok(())
    }
}

/// The displays of those `names` whose files can be read. A service reports a mistake in its own file.
fn modules(names: &[Name]) -> Vec<Module> {
    names.iter().filter_map(|name| Some(Config::resolve(&name.options().ok()?).ok()?.module)).collect()
}

/// Closes the devices of `names` to the services, but for those that another display uses too.
fn revoke_devices(names: &[Name]) {
    let others: Vec<Name> = Name::all().into_iter().filter(|other| !names.contains(other)).collect();
    if let Ok(account) = Account::find() {
        devices::revoke(account, &modules(names), &modules(&others));
    }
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
