//! The clients that start with a display, each in an unprivileged unit of its own.
//!
//! The display's unit wants all of theirs, and each of those asks the configuration whether to run. So boot, hotplug
//! and `systemctl start` need nothing more, and the configuration is the only record of which clients run.

use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::Parser;
use nix::unistd::{Gid, Group};

use super::drop_in::DropIn;
use super::{Name, Result, ServiceError};
use crate::cli::Cli;
use crate::clients::show::{self, TemplateOrigin};
use crate::config::{Clients, Config, Lcdproc, OptionKey, Options};

/// The mount's group unless the configuration names another. Every client's unit has it.
const GROUP: &str = "lcd";
/// A client cannot read a template in these, since `DynamicUser=` gives its unit empty ones of its own.
const PRIVATE_FOLDERS: [&str; 2] = ["/tmp", "/var/tmp"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Client {
    Show,
    Lcdproc,
}

impl Client {
    pub const ALL: [Self; 2] = [Self::Show, Self::Lcdproc];

    fn subcommand(self) -> &'static str {
        match self {
            Self::Show => "show",
            Self::Lcdproc => "lcdproc",
        }
    }

    /// `instance` is a display's name, a pattern, or nothing for the template.
    pub fn unit(self, instance: impl std::fmt::Display) -> String {
        format!("lcdfs-{}@{instance}.service", self.subcommand())
    }

    pub fn is_wanted(self, clients: &Clients) -> bool {
        match self {
            Self::Show => !clients.show.is_empty(),
            Self::Lcdproc => clients.lcdproc != Lcdproc::Off,
        }
    }

    /// The arguments of the `lcdfs` command that `options` ask for, or `None` if they do not ask for this client.
    pub fn arguments(self, options: &Options) -> Result<Option<Vec<OsString>>> {
        let clients = Clients::resolve(options)?;
        if !self.is_wanted(&clients) {
            return Ok(None);
        }
        let mut arguments = vec![self.subcommand().into(), "--mount".into(), options.mountpoint()?.into()];
        match (self, clients.lcdproc) {
            (Self::Show, _) => arguments.extend(clients.show.into_iter().map(OsString::from)),
            (Self::Lcdproc, Lcdproc::At(address)) => arguments.extend(["--listen".into(), address.to_string().into()]),
            (Self::Lcdproc, _) => {}
        }
        if self == Self::Lcdproc {
            arguments.extend(clients.lcdproc_options.into_iter().map(OsString::from));
        }
        Ok(Some(arguments))
    }
}

pub(super) fn usual_group() -> Option<Gid> {
    Some(Group::from_name(GROUP).ok()??.gid)
}

/// What each client's unit needs, beyond its defaults, to write this display's mount.
pub(super) fn drop_ins(name: &Name, options: &Options, config: &Config) -> [DropIn; 2] {
    let mut settings = Vec::new();
    if config.mountpoint != Path::new("/mnt").join(name.to_string()) {
        settings.push(format!("ReadWritePaths=\"-{}\"", escape(&config.mountpoint)));
    }
    if options.raw(OptionKey::GROUP).is_some_and(|group| group != GROUP) {
        settings.push(format!("SupplementaryGroups={}", config.access.gid));
    }
    Client::ALL.map(|client| DropIn {
        unit: client.unit(name),
        settings: if client.is_wanted(&config.clients) { settings.clone() } else { Vec::new() },
    })
}

/// Escapes `path` for use between double quotes in a unit (systemd.syntax(7)).
fn escape(path: &Path) -> String {
    let one_line = path.to_string_lossy().replace(char::is_control, " ");
    one_line.replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%")
}

/// Refuses now what a client would fail on later, when the error would only be in the journal.
pub(super) fn check(options: &Options, config: &Config) -> Result<()> {
    let any_is_wanted = Client::ALL.iter().any(|client| client.is_wanted(&config.clients));
    if any_is_wanted && config.access.mode & 0o060 != 0o060 {
        return Err(ServiceError::ClosedToClients);
    }
    if let Some(arguments) = Client::Lcdproc.arguments(options)? {
        check_arguments(arguments)?;
    }
    let named_group = options.raw(OptionKey::GROUP).map(|_| config.access.gid);
    let groups: Vec<u32> = usual_group().map(Gid::as_raw).into_iter().chain(named_group).collect();
    for origin in config.clients.show.iter().flat_map(|word| TemplateOrigin::named(word)) {
        show::check(&origin)?;
        if let TemplateOrigin::File(file) = origin
            && let Some(closed) = first_closed(&file, &groups)
        {
            return Err(ServiceError::HiddenTemplate { file, closed });
        }
    }
    Ok(())
}

/// Asks the server's own parser, so that any option it has can be given.
fn check_arguments(arguments: Vec<OsString>) -> Result<()> {
    let Err(error) = Cli::try_parse_from([OsString::from("lcdfs")].into_iter().chain(arguments)) else { return Ok(()) };
    let message = error.to_string();
    let first_line = message.lines().next().unwrap_or_default();
    Err(ServiceError::LcdprocOptions(first_line.trim_start_matches("error: ").into()))
}

/// The first folder or file in the path of `file` that a client with these `groups` may not read, if there is one.
fn first_closed(file: &Path, groups: &[u32]) -> Option<PathBuf> {
    let file = file.canonicalize().ok()?;
    let is_closed = |path: &&Path| {
        let Ok(found) = path.metadata() else { return true };
        let rights = if groups.contains(&found.gid()) { found.mode() >> 3 } else { found.mode() };
        let needed = if found.is_dir() { 0o1 } else { 0o4 };
        rights & needed == 0 || PRIVATE_FOLDERS.iter().any(|private| path.as_os_str() == *private)
    };
    file.ancestors().filter(is_closed).last().map(Path::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn configured(toml: &str) -> (Options, Config) {
        let options = Options::parse(&format!("bus = 'sim'\n{toml}"), &Name::default().file()).unwrap();
        let config = Config::resolve(&options).unwrap();
        (options, config)
    }

    #[test]
    fn a_client_gets_the_command_that_the_configuration_asks_for() {
        let commands = |toml: &str| {
            let arguments = |client: Client| client.arguments(&configured(toml).0).unwrap().unwrap_or_default();
            Client::ALL.map(|client| arguments(client).join(" ".as_ref()))
        };
        assert_eq!(commands(""), ["", ""]);
        assert_eq!(commands("show = ['system', 'a']"), ["show --mount /mnt/lcd system /etc/lcdfs/a", ""]);
        assert_eq!(commands("lcdproc = true\nmountpoint = '/run/a'"), ["", "lcdproc --mount /run/a"]);
        assert_eq!(commands("lcdproc = '127.0.0.1:1'")[1], "lcdproc --mount /mnt/lcd --listen 127.0.0.1:1");
        assert_eq!(commands("lcdproc-options = '--no-heartbeat'")[1], "lcdproc --mount /mnt/lcd --no-heartbeat");
    }

    #[test]
    fn only_another_mount_point_or_group_needs_a_drop_in() {
        let settings = |toml: &str| {
            let (options, config) = configured(toml);
            drop_ins(&Name::default(), &options, &config).map(|drop_in| drop_in.settings.join("\n"))
        };
        assert_eq!(settings("show = true\nlcdproc = true\nowner = 1234"), ["", ""]);
        assert_eq!(
            settings("show = true\ngroup = 4321\nmountpoint = '/mnt/a \"5%\"'"),
            ["ReadWritePaths=\"-/mnt/a \\\"5%%\\\"\"\nSupplementaryGroups=4321", ""]
        );
    }

    #[test]
    fn what_a_client_would_fail_on_is_refused_and_no_command_is_run() {
        let folder = tempfile::tempdir_in("/tmp").unwrap();
        let folder = folder.path().display();
        std::fs::write(format!("{folder}/bad"), "\n{{ cpu | barr }}").unwrap();
        std::fs::write(format!("{folder}/good"), format!("{{{{ run('touch {folder}/ran') }}}}")).unwrap();
        let outcome = |toml: &str| {
            let (options, config) = configured(toml);
            check(&options, &config).map_or_else(|error| error.to_string(), |()| "accepted".into())
        };
        for (toml, said) in [
            ("show = true\nlcdproc = true".into(), "accepted"),
            ("lcdproc-options = '--no-heartbeat'".into(), "accepted"),
            ("lcdproc-options = '--no-hartbeat'".into(), "lcdproc-options: unexpected argument '--no-hartbeat'"),
            ("mode = '0600'".into(), "accepted"),
            ("lcdproc = true\nmode = '0644'".into(), "--mode 0660"),
            ("show = 'sytsem'".into(), "cannot read the template /etc/lcdfs/sytsem"),
            (format!("show = '{folder}/bad'"), "bad:2: there is no filter"),
            (format!("show = '{folder}/good'"), "cannot get at /tmp;"),
        ] {
            assert!(outcome(&toml).contains(said), "{toml}: {}", outcome(&toml));
        }
        assert!(!Path::new(&format!("{folder}/ran")).exists());
    }
}
