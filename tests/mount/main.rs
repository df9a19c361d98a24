//! lcdfs as its users meet it: the real binary, a real mount, and real shells and tools.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may fail as tests do")]

mod commands;
mod daemon;
mod dialogs;
mod filters;
mod fonts;
mod key_sources;
mod keys;
mod lcdproc;
mod life;
mod manual;
mod menus;
mod pictures;
mod promises;
mod recipes;
mod saving;
mod serial;
mod show;
mod sturdy;
mod terminal;
mod tools;
mod tutorial;

use std::path::Path;
use std::process::Command;

use daemon::{Daemon, LCDFS, eventually};

impl Daemon {
    /// A shell in the daemon's folder, which finds `lcdfs` and the programs in `bin` there.
    fn shell(&self, shell: &str, script: &str) -> Command {
        let (folder, built) = (self.folder.path(), Path::new(LCDFS).parent().unwrap());
        let path = format!("{}/bin:{}:{}", folder.display(), built.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(shell);
        command.args(["-c", script]).current_dir(folder).env("PATH", path).env("LC_ALL", "C.UTF-8");
        // Not the display that this machine may have.
        command.env("LCDFS_MOUNT", folder.join("lcd"));
        command
    }

    /// What `script` prints. It must not fail.
    #[track_caller]
    fn run(&self, shell: &str, script: &str) -> String {
        let output = self.shell(shell, &format!("set -e; exec 2>&1; {script}")).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{shell}: {script}\n{printed}");
        printed
    }

    fn output(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(file)).unwrap_or_default()
    }

    /// The rows of each frame that the emulated glass has shown.
    fn frames(&self) -> Vec<Vec<String>> {
        let output = self.output("glass");
        let row = |line: &str| Some(line.strip_prefix('|')?.strip_suffix('|')?.trim_end().to_owned());
        let frames = output.split("+\n").map(|part| part.lines().filter_map(row).collect::<Vec<_>>());
        frames.filter(|rows| !rows.is_empty()).collect()
    }

    #[track_caller]
    fn await_glass(&self, rows: [&str; 2]) {
        eventually(&format!("the glass shows {rows:?}"), || self.frames().last().is_some_and(|last| *last == rows));
    }
}
