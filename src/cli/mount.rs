//! `lcdfs mount`.

use clap::Args;

use super::identify::identified;
use super::options::MountOptions;
use super::{Failure, Outcome};
use crate::daemon;
use crate::daemon::assembly;
use crate::daemon::background::{self, Process};
use crate::files::fuse::{self, Target};

/// Mount a display as a folder, until Ctrl-C, a signal or an unmount
#[derive(Args)]
#[command(after_help = "Example: lcdfs mount /mnt/lcd --module pcf8574 --bus /dev/i2c-1")]
pub struct Mount {
    #[command(flatten)]
    options: MountOptions,
    /// Go to the background once mounted, logging to syslog
    #[arg(long)]
    daemon: bool,
}

impl Mount {
    pub fn run(self) -> Outcome {
        let (config, options) = self.options.resolve()?;
        let process =
            if self.daemon { background::enter().map_err(daemon::DaemonError::from)? } else { Process::Foreground };
        if let Process::Parent(status) = process {
            return Err(Failure::Quiet(status));
        }
        let mut host = assembly::host(&config.module);
        let config = identified(config, options, &mut *host)?;
        let target = Target::Folder(fuse::prepare(&config.mountpoint).map_err(daemon::DaemonError::from)?);
        Ok(daemon::run(&config, host, target, || process.announce_ready())?)
    }
}
