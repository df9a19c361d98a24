//! The options of the server that bear on every client.

use std::time::Duration;

use super::encoding::CodePage;
use crate::base::units;

const WAIT_TIME: Duration = Duration::from_secs(4);

/// As in LCDd.conf.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Override {
    On,
    Off,
    Open,
}

impl Override {
    /// `None` leaves it to the clients.
    pub fn is_on(self) -> Option<bool> {
        match self {
            Self::On => Some(true),
            Self::Off => Some(false),
            Self::Open => None,
        }
    }
}

#[derive(Clone, Debug, clap::Args)]
pub struct ServerOptions {
    /// The character set of all clients, like koi8-r, cp1251 or iso-8859-15 [default: UTF-8 or Latin-1]
    #[arg(long, value_name = "NAME")]
    pub charset: Option<CodePage>,
    /// The turn of a screen whose client gives no duration
    #[arg(long, value_name = "TIME", default_value = "4s", value_parser = units::period)]
    pub wait_time: Duration,
    /// The heart in the top right corner; open leaves it to each screen
    #[arg(long, value_name = "MODE", default_value = "open", ignore_case = true)]
    pub heartbeat: Override,
    /// The light while a client's screen shows; open leaves it to the client
    #[arg(long, value_name = "MODE", default_value = "open", ignore_case = true)]
    pub backlight: Override,
}

impl Default for ServerOptions {
    fn default() -> Self {
        Self { charset: None, wait_time: WAIT_TIME, heartbeat: Override::Open, backlight: Override::Open }
    }
}
