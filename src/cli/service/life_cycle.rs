//! The steps of a display's unit: `ExecStartPre=` and `ExecStopPost=` with all of root's rights, and between them the
//! start of the daemon, which keeps none.

use super::account::Account;
use super::drop_in::{self, DropIn};
use super::system::systemctl;
use super::{Client, Name, Result, client, devices, mountpoint, ping, sandbox, state};
use crate::config::{Config, OptionKey, Options, Origin};
use crate::files::fuse::{self, Premounted};
use crate::hardware::bus::kernel::Machine;

impl Name {
    /// The options in its file, and the defaults that only a service has.
    pub fn service_options(&self) -> Result<Options> {
        Ok(self.with_service_defaults(self.options()?))
    }

    fn with_service_defaults(&self, given: Options) -> Options {
        let mut defaults = Options::default();
        defaults.set(OptionKey::STATE, &state::default_file(self).to_string_lossy(), Origin::BuiltIn);
        let mut options = given.over(defaults);
        // The mount outlives its adapter, whatever the file says.
        options.set(OptionKey::WAIT, "true", Origin::BuiltIn);
        options
    }

    /// Gets the mount point, the state, the devices and the units ready. Returns the configuration that it read.
    pub fn prepare(&self) -> Result<Config> {
        let options = self.service_options()?;
        let config = Config::resolve(&options)?;
        mountpoint::check(&config.mountpoint)?;
        let hardware = &config.module.hardware;
        let node = Machine::default().locate(hardware.bus_kind, &hardware.bus);
        if let Err(error) = node
            && error.is_reserved()
        {
            return Err(error.into());
        }
        let account = Account::find()?;
        let folder = fuse::prepare(&config.mountpoint)?;
        // On a read-only /var or /etc, the text is still shown.
        if let Some(Err(error)) = config.state.as_ref().map(|file| state::hand_over(account, self, file)) {
            log::warn!("the state may not be kept: {error}");
        }
        mountpoint::replace_recorded(&self.mountpoint_record(), &folder);
        mountpoint::make_immutable(&folder);
        devices::grant(account, std::slice::from_ref(&config.module));
        if let Some(group) = client::usual_group().filter(|_| Client::Show.is_wanted(&config.clients)) {
            ping::allow(group);
        }
        let own = DropIn { unit: self.unit(), settings: input_access(&config) };
        if let Err(error) = drop_in::apply(client::drop_ins(self, &options, &config).into_iter().chain([own])) {
            log::warn!("what the services may open is unchanged: {error}");
        }
        Ok(config)
    }

    /// Mounts, and then gives up root for good. The state in `config` becomes the file that it can still write.
    pub fn mount_and_confine(&self, config: &mut Config) -> Result<Premounted> {
        mountpoint::check(&config.mountpoint)?;
        let account = Account::find()?;
        config.state = config.state.as_ref().map(|configured| state::file(account, self, configured));
        let mount = Premounted::new(&config.mountpoint)?;
        sandbox::enter(account, config.state.as_ref().and_then(|file| file.parent()))?;
        Ok(mount)
    }

    /// Removes the mount, which the daemon has no right to do, however it has ended.
    pub fn clean_up(&self, has_ended_well: bool) -> Result<()> {
        let recorded = mountpoint::recorded(&self.mountpoint_record());
        if let Some(folder) = recorded.or_else(|| self.options().ok()?.mountpoint().ok()) {
            fuse::remove_dead_mounts(&folder)?;
        }
        // systemd counts every start against the unit's limit. Only those that fail are meant to.
        if has_ended_well { systemctl(&["reset-failed", &self.unit()]) } else { Ok(()) }
    }
}

/// The unit may open input devices only for an `evdev` source.
fn input_access(config: &Config) -> Vec<String> {
    if config.module.keys.need_input_devices() { vec!["DeviceAllow=char-input r".into()] } else { Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_service_keeps_state_unless_it_is_told_not_to() {
        let name: Name = "front".parse().unwrap();
        let state = |toml: &str| {
            let given = Options::parse(&format!("bus = 'sim'\n{toml}"), &name.file()).unwrap();
            Config::resolve(&name.with_service_defaults(given)).unwrap().state
        };
        assert_eq!(state(""), Some("/var/lib/lcdfs/front.state".into()));
        assert_eq!(state("state = '/srv/lcd/kept'"), Some("/srv/lcd/kept".into()));
        for off in ["'none'", "'None'", "'off'", "false"] {
            assert_eq!(state(&format!("state = {off}")), None, "{off}");
        }
    }
}
