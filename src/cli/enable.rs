//! `lcdfs enable`.

use std::path::Path;

use clap::Args;

use super::options::{EnableOptions, NameArgument};
use super::{Outcome, print, warn_of_unused_options};
use crate::cli::service::Client;

const AFTER_HELP: &str = "\
It saves the options as /etc/lcdfs/NAME.toml, and mounts /mnt/NAME. Without options, it uses the saved file.
What is written is kept across restarts in /var/lib/lcdfs, unless you give --state none.
Example: sudo lcdfs enable --module pcf8574 --bus /dev/i2c-1 --show system";

/// Mount a display now, at every boot, and whenever it is plugged in
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Enable {
    #[command(flatten)]
    display: NameArgument,
    #[command(flatten)]
    options: EnableOptions,
    /// Replace the saved options of this display
    #[arg(long)]
    force: bool,
}

impl Enable {
    pub fn run(self) -> Outcome {
        let name = self.display.name;
        let options = self.options.over_named_file()?;
        let new_options = (!options.is_empty()).then_some(options);
        let config = name.enable(new_options, self.force)?;
        warn_of_unused_options(&config.module);
        warn_if_offline(&config.mountpoint);
        print(&format!(
            "{} is mounted from now on, as {} says. Try: echo hello > {0}/line0\n\
             To let another user write: sudo usermod -aG lcd USER\n",
            config.mountpoint.display(),
            name.file().display(),
        ))?;
        for client in Client::ALL.into_iter().filter(|client| client.is_wanted(&config.clients)) {
            print(&format!("{0} starts with it. Its log: journalctl -u {0}\n", client.unit(&name)))?;
        }
        Ok(())
    }
}

fn warn_if_offline(mountpoint: &Path) {
    let status = std::fs::read_to_string(mountpoint.join("status")).unwrap_or_default();
    if status.contains("state: offline") {
        let why = status.lines().find_map(|line| line.strip_prefix("last_error: ")).unwrap_or_default();
        log::warn!("the display is offline, and is waited for: {why}");
    }
}
