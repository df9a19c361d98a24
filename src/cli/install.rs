//! `lcdfs install`.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, Command, CommandFactory};
use clap_complete::{Generator, Shell};

use super::fstab::MountHelper;
use super::{Cli, Failure, Outcome, print};
use crate::cli::service::installation::{Installation, InstalledFile, LOCAL};

const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "share/bash-completion/completions/lcdfs"),
    (Shell::Zsh, "share/zsh/site-functions/_lcdfs"),
    (Shell::Fish, "share/fish/vendor_completions.d/lcdfs.fish"),
];

/// Install this binary with its udev rule, systemd units and man pages, if you do not use the package
#[derive(Args)]
pub struct Install {
    /// Where to install
    #[arg(long, value_name = "FOLDER", default_value = LOCAL)]
    prefix: PathBuf,
    /// For packagers: put the files below this folder, and change nothing else
    #[arg(long, value_name = "FOLDER", default_value = "/", hide_default_value = true)]
    root: PathBuf,
    /// Remove the installed files, but keep the configuration
    #[arg(long)]
    undo: bool,
}

impl Install {
    pub fn run(self) -> Outcome {
        let help = help_files().map_err(Failure::Manual)?;
        let prefix = Path::new("/").join(self.prefix);
        let installation = Installation { root: self.root, prefix, help };
        if self.undo {
            return Ok(installation.uninstall()?);
        }
        installation.install()?;
        let prefix = installation.prefix.display();
        print(&format!("Installed in {prefix}. Next: \"lcdfs probe\", then \"sudo lcdfs enable\".\n"))
    }
}

/// The manual pages and the shells' completions.
fn help_files() -> io::Result<Vec<InstalledFile>> {
    let mut command = Cli::command().bin_name("lcdfs").disable_help_subcommand(true);
    command.build();
    let mut files = vec![manual_page(MountHelper::command(), "8")?];
    let mut undescribed = vec![&command];
    while let Some(command) = undescribed.pop() {
        files.push(manual_page(command.clone(), "1")?);
        undescribed.extend(command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set()));
    }
    for (shell, path) in COMPLETIONS {
        let mut content = Vec::new();
        shell.try_generate(&command, &mut content)?;
        files.push(InstalledFile { path: path.into(), content });
    }
    Ok(files)
}

fn manual_page(command: Command, section: &str) -> io::Result<InstalledFile> {
    let page = clap_mangen::Man::new(command).section(section);
    let mut content = Vec::new();
    page.render(&mut content)?;
    Ok(InstalledFile { path: format!("share/man/man{section}/{}", page.get_filename()).into(), content })
}
