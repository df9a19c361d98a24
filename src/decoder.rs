//! Decodes pictures in a child process, so that a decoder's panic, a hang or a lack of memory costs only that picture.
//!
//! The child is this program again, with a socket as its standard input and output. Each message is a line of JSON, and
//! then any bytes that it announces: a [`Request`] and the picture's file, or an [`Answer`] and the dots.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

use nix::sys::prctl;
use nix::sys::resource::{Resource, getrlimit, setrlimit};
use nix::sys::signal::Signal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::pixels::decode::{MAX_DECODED, PictureError, decode_for_glass};
use crate::pixels::frame::{Frame, PixelGlass};

/// The hidden subcommand that runs [`serve`].
pub const SUBCOMMAND: &str = "decode-pictures";

/// For one picture. It is meant for a hang, and has to allow for the largest picture on the slowest board.
const TIME_LIMIT: Duration = Duration::from_secs(60);
/// A progressive JPEG needs twice its samples again for its coefficients. The rest is for its file and the program.
const ADDRESS_SPACE: u64 = 6 * MAX_DECODED;
/// On a board with one core, the daemon's threads then run first. With more, a busy board would reach the time limit.
const NICENESS: i32 = 5;

#[derive(Serialize, Deserialize)]
struct Request {
    glass: PixelGlass,
    length: usize,
}

type Answer = Result<(), PictureError>;

/// The side that has pictures: the daemon, or `lcdfs show`. Its child lives from the first picture until this is dropped.
#[derive(Default)]
pub struct Decoder(Option<Process>);

impl Decoder {
    pub fn decode(&mut self, file: &[u8], glass: PixelGlass) -> Result<Frame, PictureError> {
        let running = self.0.take().and_then(|mut process| process.is_running().then_some(process));
        let cannot_start = |error: io::Error| PictureError::NoDecoder(format!("could not be started ({error})"));
        let mut process = running.map_or_else(Process::start, Ok).map_err(cannot_start)?;
        let answer = process.ask(file, glass).map_err(|error| failure(&error))?;
        self.0 = Some(process);
        answer
    }
}

fn failure(error: &io::Error) -> PictureError {
    PictureError::NoDecoder(match error.kind() {
        ErrorKind::WouldBlock => format!("took over {} s", TIME_LIMIT.as_secs()),
        _ => "crashed or ran out of memory".into(),
    })
}

struct Process {
    child: Child,
    socket: BufReader<UnixStream>,
}

impl Process {
    fn start() -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        ours.set_read_timeout(Some(TIME_LIMIT))?;
        ours.set_write_timeout(Some(TIME_LIMIT))?;
        // The link leads to the running program even after an upgrade has replaced its file.
        let child = Command::new("/proc/self/exe")
            .arg0("lcdfs")
            .arg(SUBCOMMAND)
            .env_clear()
            .stdin(OwnedFd::from(theirs.try_clone()?))
            .stdout(OwnedFd::from(theirs))
            .spawn()?;
        Ok(Self { child, socket: BufReader::new(ours) })
    }

    fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    fn ask(&mut self, file: &[u8], glass: PixelGlass) -> io::Result<Result<Frame, PictureError>> {
        send(self.socket.get_ref(), &Request { glass, length: file.len() }, file)?;
        if let Err(error) = receive::<Answer>(&mut self.socket)? {
            return Ok(Err(error));
        }
        let width = glass.resolution.width;
        let mut dots = vec![[0; 2]; width * glass.resolution.height];
        self.socket.read_exact(dots.as_flattened_mut())?;
        Ok(Ok(Frame::from_fn(glass.resolution, |x, y| u16::from_ne_bytes(dots[y * width + x]))))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if it has been waited for already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// The child's side. It answers until its parent kills it or ends.
pub fn serve() -> io::Result<()> {
    restrain_this_process()?;
    let mut socket = BufReader::new(UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?));
    while !socket.fill_buf()?.is_empty() {
        let Request { glass, length } = receive(&mut socket)?;
        let mut file = vec![0; length];
        socket.read_exact(&mut file)?;
        let (answer, dots): (Answer, Vec<[u8; 2]>) = match decode_for_glass(&file, glass) {
            Ok(frame) => (Ok(()), frame.dots().iter().map(|dot| dot.to_ne_bytes()).collect()),
            Err(error) => (Err(error), Vec::new()),
        };
        send(socket.get_ref(), &answer, dots.as_flattened())?;
    }
    Ok(())
}

fn restrain_this_process() -> io::Result<()> {
    prctl::set_pdeathsig(Signal::SIGKILL)?;
    prctl::set_name(c"lcdfs-pictures")?;
    for (resource, limit) in [(Resource::RLIMIT_AS, ADDRESS_SPACE as libc::rlim_t), (Resource::RLIMIT_CORE, 0)] {
        let limit = limit.min(getrlimit(resource)?.0);
        setrlimit(resource, limit, limit)?;
    }
    // Where a sandbox forbids these two, decoding still works.
    _ = rustix::process::nice(NICENESS);
    _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    Ok(())
}

fn send(mut socket: &UnixStream, message: &impl Serialize, bytes: &[u8]) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    socket.write_all(&line)?;
    socket.write_all(bytes)
}

fn receive<T: DeserializeOwned>(socket: &mut BufReader<UnixStream>) -> io::Result<T> {
    let mut line = String::new();
    socket.read_line(&mut line)?;
    Ok(serde_json::from_str(&line)?)
}
