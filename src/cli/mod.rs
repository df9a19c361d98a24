//! The command line: a file for each subcommand.

mod ask;
mod bar;
mod big;
mod disable;
mod enable;
mod failure;
mod filter;
mod flag_hint;
mod fstab;
mod hook;
pub(crate) mod identify;
mod install;
mod lcdproc;
mod menu;
mod modules;
mod mount;
mod options;
mod preview;
mod probe;
mod run;
pub mod service;
mod show;
mod spark;
pub mod survey;
mod test;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::failure::{Failure, Outcome};
use crate::base;
use crate::config::Module;
use crate::decoder;

const FILES: &str = "\
Start with \"lcdfs probe\", or without a display: lcdfs mount /tmp/lcd --bus sim

A mount has these files:
  line0, line1, ...     A row of text. A tab sends the rest right
  screen                All rows at once
  at                    ROW COL TEXT overwrites just those cells
  image                 On a pixel display: a PNG, JPEG, GIF, BMP or PNM
  font                  On a pixel display: a size for each row
  overflow              What long rows do: scroll, clip or wrap
  scroll_step_ms        The time between two steps of scrolling
  cursor                ROW COL, and off, underline, blink or both
  alert                 Text that covers everything for a while
  alert_ms              How long an alert shows
  keys                  A line for each press, if there are keys
  pages/NAME/           A page, made with mkdir, with its own rows
  priority              Only pages of the highest priority show
  duration_ms           The length of a page's turn
  ttl_ms                A page blanks after this long with no write
  lifetime              In a page: open ties it to this open file
  showing               Which page shows. Takes next or previous
  backlight             on, off, 0 to 100, or a colour
  brightness            0 to 100. Dims the light in any colour
  backlight_timeout_ms  The idle time after which the light dims
  idle_brightness       The brightness after that time
  contrast              0 to 100. Higher is darker
  display               on or off. The text is kept
  glyphs/CHARACTER      Your shape for it, as 8 lines like .#.#.
  cgram/N               A shape that stays in glyph slot N
  cells                 The raw character code of each cell
  console               Takes what the kernel's /dev/lcd takes
  reset                 Write to restart and repaint the display
  size                  Columns x rows
  resolution            On a pixel display: its dots, like 128x64
  status                Online or not, counters, the last error
  screen.png            A picture of the display

The whole manual is in the docs folder of the source. The Debian package has it in /usr/share/doc/lcdfs.";

/// A small display as files: echo hello > /mnt/lcd/line0
#[derive(Parser)]
#[command(name = "lcdfs", version, after_long_help = FILES)]
#[command(after_help = "Start with \"lcdfs probe\", or without a display: lcdfs mount /tmp/lcd --bus sim")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Mount(mount::Mount),
    Probe(probe::Probe),
    Test(test::Test),
    Enable(enable::Enable),
    Disable(disable::Disable),
    Install(install::Install),
    #[command(subcommand, hide = true)]
    Hook(hook::Hook),
    #[command(name = decoder::SUBCOMMAND, hide = true)]
    DecodePictures,
    Modules(modules::Modules),
    Watch(watch::Watch),
    Menu(menu::Menu),
    Ask(ask::Ask),
    Show(show::Show),
    Run(run::Run),
    Lcdproc(lcdproc::Lcdproc),
    Bar(bar::Bar),
    #[command(visible_alias = "sparkline")]
    Spark(spark::Spark),
    Big(big::Big),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Mount(mount) => mount.run(),
            Self::Probe(probe) => probe.run(),
            Self::Test(test) => test.run(),
            Self::Enable(enable) => enable.run(),
            Self::Disable(disable) => disable.run(),
            Self::Install(install) => install.run(),
            Self::Hook(hook) => hook.run(),
            Self::DecodePictures => decoder::serve().map_err(Failure::Decoder),
            Self::Modules(_) => modules::run(),
            Self::Watch(watch) => watch.run(),
            Self::Menu(menu) => menu.run(),
            Self::Ask(ask) => ask.run(),
            Self::Show(show) => show.run(),
            Self::Run(run) => run.run(),
            Self::Lcdproc(lcdproc) => lcdproc.run(),
            Self::Bar(bar) => bar.run(),
            Self::Spark(spark) => spark.run(),
            Self::Big(big) => big.run(),
        }
    }
}

/// Runs the `lcdfs` command with the arguments of this process.
#[must_use]
pub fn main() -> ExitCode {
    crate::hardware::bus::kernel::share_one_heap();
    base::log::install();
    let arguments = fstab::translate(std::env::args_os().collect()).unwrap_or_else(|error| error.exit());
    let cli: Cli = flag_hint::parse(&arguments).unwrap_or_else(|error| error.exit());
    let status = match cli.command.run() {
        Ok(()) => 0,
        Err(Failure::Quiet(status)) => status,
        Err(failure) => {
            log::error!("{failure}");
            failure.exit_status()
        }
    };
    log::logger().flush();
    ExitCode::from(status)
}

fn warn_of_unused_options(module: &Module) {
    for warning in &module.warnings {
        log::warn!("{warning}");
    }
}

/// Prints to standard output. A reader that has left, as `head` does, ends the command quietly.
fn print(text: &str) -> Outcome {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
    written.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::Quiet(0),
        _ => Failure::Print(error),
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn no_two_arguments_of_a_subcommand_clash() {
        super::Cli::command().debug_assert();
    }
}
