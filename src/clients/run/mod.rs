//! `lcdfs run`: a terminal program on a page, with the display's keys as its keyboard.

mod program;
mod terminal;

use std::ffi::OsString;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, Instant};

use self::program::Program;
use self::terminal::Terminal;
use super::common::{MountRuler, Ruler};
use super::{ClientError, Mount, wait_for_input};

/// Programs clear the screen and draw it in several writes. Those within this time make one frame.
const FRAME_TIME: Duration = Duration::from_millis(15);

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    Client(#[from] ClientError),
    #[error("cannot run {}: {source}; check its name, and put -- before it", program.display())]
    Start { program: OsString, source: io::Error },
    #[error("cannot use a pseudo-terminal: {0}; is /dev/pts mounted?")]
    Terminal(#[source] io::Error),
    #[error(transparent)]
    Size(#[from] avt::InvalidSize),
}

impl RunError {
    /// As a shell has it.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Start { source, .. } if source.kind() == io::ErrorKind::NotFound => 127,
            Self::Start { .. } => 126,
            _ => 1,
        }
    }
}

/// Returns the program's exit status. If this process ends first, the program's terminal hangs up.
pub fn run(mount: &Path, priority: i32, command: &[OsString]) -> Result<u8, RunError> {
    let mount = Mount::open(mount)?;
    let showing = mount.showing()?;
    let mut page = mount.new_page("run")?;
    page.use_one_font()?;
    page.set("priority", priority)?;
    // A character whose stand-in takes several cells must not set its row scrolling.
    page.set("overflow", "clip")?;
    let mut keys = match page.keys() {
        Err(ClientError::NoKeys) => None,
        keys => Some(keys?),
    };
    let mut terminal = Terminal::new(page.size())?;
    let mut program = Program::start(command, page.size())?;
    let mut ruler = MountRuler::new(mount.clone());
    ruler.set_font(page.fonts().first().copied());

    let mut frame_due = Some(Instant::now() + FRAME_TIME);
    loop {
        let mut files = vec![program.ended(), program.output(), showing.as_fd()];
        files.extend(keys.as_ref().map(AsFd::as_fd));
        let ready = wait_for_input(&files, frame_due)?;
        let [has_ended, has_output, showing_changed, keys_pressed] = [0, 1, 2, 3].map(|n| ready.get(n) == Some(&true));
        if has_ended {
            return Ok(program.exit_status());
        }
        if has_output {
            let replies = terminal.process(&program.read().map_err(RunError::Terminal)?);
            program.send(&replies);
            frame_due.get_or_insert_with(|| Instant::now() + FRAME_TIME);
        }
        if showing_changed {
            // This fails once the mount has gone.
            showing.read()?;
        }
        if keys_pressed && let Some(keys) = &mut keys {
            for key in keys.read()? {
                program.send(&terminal.key(key.name()));
            }
        }
        if frame_due.take_if(|due| *due <= Instant::now()).is_some() {
            let rows = if mount.has_pixels() { terminal.styled_rows(ruler.for_one_drawing()) } else { terminal.rows() };
            page.draw(&rows)?;
            page.set_cursor(terminal.cursor())?;
        }
    }
}
