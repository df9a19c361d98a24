//! `lcdfs lcdproc`.

use clap::Args;

use super::Outcome;
use crate::clients::MountArgs;
use crate::clients::lcdproc::{Override, Server, ServerOptions};

/// Serve LCDproc's clients, in place of LCDd
#[derive(Args)]
pub struct Lcdproc {
    /// Where to listen. There is no authentication: whoever reaches it can draw, and read the keys
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:13666")]
    listen: String,
    #[command(flatten)]
    options: ServerOptions,
    /// The same as --heartbeat off
    #[arg(long, conflicts_with = "heartbeat")]
    no_heartbeat: bool,
    #[command(flatten)]
    mount: MountArgs,
}

impl Lcdproc {
    pub fn run(mut self) -> Outcome {
        if self.no_heartbeat {
            self.options.heartbeat = Override::Off;
        }
        let server = Server::start(&self.listen, self.mount.path(), self.options)?;
        Ok(server.run()?)
    }
}
