//! Why a subcommand failed, and the exit status that says so.

use std::io;
use std::path::PathBuf;

use super::filter::FilterError;
use super::menu::DialogError;
use crate::cli::service::ServiceError;
use crate::clients::ClientError;
use crate::clients::lcdproc::ServerError;
use crate::clients::run::RunError;
use crate::clients::show::ShowError;
use crate::config::ConfigError;
use crate::daemon::DaemonError;
use crate::hardware::bus::BusError;

pub type Outcome = Result<(), Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Daemon(#[from] DaemonError),
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error(transparent)]
    Service(#[from] ServiceError),
    #[error(transparent)]
    Filter(#[from] FilterError),
    #[error(transparent)]
    Client(#[from] ClientError),
    #[error(transparent)]
    Dialog(#[from] DialogError),
    #[error(transparent)]
    Show(#[from] ShowError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Lcdproc(#[from] ServerError),
    /// With the `last_error` that `status` would show.
    #[error("{last_error}")]
    TestFailed { last_error: String },
    #[error("cannot start the client: {0}")]
    Exec(#[source] io::Error),
    #[error("cannot decode pictures for a mount: {0}")]
    Decoder(#[source] io::Error),
    #[error("cannot make the manual: {0}")]
    Manual(#[source] io::Error),
    #[error("cannot write the output: {0}")]
    Print(#[source] io::Error),
    #[error("cannot save {}: {source}", path.display())]
    Save { path: PathBuf, source: io::Error },
    /// There is nothing more to say; this is the exit status.
    #[error("exit status {0}")]
    Quiet(u8),
}

impl Failure {
    /// 2 for bad usage, which trying again cannot cure, and 1 for anything else.
    pub fn exit_status(&self) -> u8 {
        let is_bad_usage = match self {
            Self::Config(_) | Self::Dialog(_) => true,
            Self::Service(error) => error.is_bad_usage(),
            Self::Filter(error) => error.is_bad_usage(),
            Self::Show(error) => error.is_bad_usage(),
            Self::Run(error) => return error.exit_status(),
            _ => false,
        };
        if is_bad_usage { 2 } else { 1 }
    }
}
