//! The LCDproc server: how soon a command is on the glass, how many it takes, and whether it rests.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::{Daemon, LCDFS, daemon, heading, median, millis};

/// A process of lcdfs beside the daemon. Dropping it kills it.
pub struct Client(pub Child);

impl Client {
    pub fn start(lcd: &Daemon, words: &str) -> Self {
        let mut command = Command::new(LCDFS);
        command.args(words.split(' ')).env("LCDFS_MOUNT", lcd.path("")).stdout(Stdio::null()).stderr(Stdio::piped());
        Self(command.spawn().unwrap())
    }

    pub fn figure(&self, key: &str) -> u64 {
        daemon::figure(&Path::new("/proc").join(self.0.id().to_string()), key)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Server {
    pub process: Client,
    address: String,
}

impl Server {
    pub fn start(lcd: &Daemon) -> Self {
        let mut process = Client::start(lcd, "lcdproc --listen 127.0.0.1:0");
        let mut said = String::new();
        BufReader::new(process.0.stderr.as_mut().unwrap()).read_line(&mut said).unwrap();
        Self { process, address: said.split_whitespace().next_back().unwrap().into() }
    }
}

pub struct Session {
    socket: BufReader<TcpStream>,
}

impl Session {
    pub fn connect(server: &Server) -> Self {
        let socket = TcpStream::connect(&server.address).unwrap();
        socket.set_nodelay(true).unwrap();
        let mut session = Self { socket: BufReader::new(socket) };
        for command in ["hello", "screen_add s", "screen_set s heartbeat off", "widget_add s w string"] {
            session.ask(command);
        }
        session
    }

    fn ask(&mut self, command: &str) {
        self.socket.get_mut().write_all(format!("{command}\n").as_bytes()).unwrap();
        let mut lines = (&mut self.socket).lines().map(Result::unwrap);
        let reply = lines.find(|line| !["listen", "ignore"].iter().any(|news| line.starts_with(news))).unwrap();
        assert!(!reply.starts_with("huh?"), "{reply}");
    }

    pub fn show(&mut self, number: usize) {
        self.ask(&format!("widget_set s w 1 1 {:02}", number % 100));
    }
}

/// From the start of `change` until the display has been sent what it changed, in milliseconds.
fn time_to_glass(lcd: &Daemon, mut change: impl FnMut(usize)) -> f64 {
    let screen = File::open(lcd.path("screen")).unwrap();
    let once = |number| {
        // Long enough for the limit on the frame rate to play no part.
        sleep(Duration::from_millis(40));
        screen.read_at(&mut [0; 4096], 0).unwrap();
        let began = Instant::now();
        change(number);
        poll(&mut [PollFd::new(screen.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE).unwrap();
        screen.sync_all().unwrap();
        millis(began.elapsed())
    };
    median((1..100).map(once))
}

pub fn run() {
    let lcd = Daemon::quiet("--module pcf8574 --size 20x4 --keys soft --refresh 0");
    let row = lcd.writer("line0");
    let direct = time_to_glass(&lcd, |number| row.write_all_at(format!("{number:02}\n").as_bytes(), 0).unwrap());
    row.write_all_at(b"\n", 0).unwrap();

    let server = Server::start(&lcd);
    let mut session = Session::connect(&server);
    let through_server = time_to_glass(&lcd, |number| session.show(number));
    let began = Instant::now();
    let mut commands = 0;
    while began.elapsed() < Duration::from_secs(2) {
        session.show(commands);
        commands += 1;
    }
    let rate = commands as f64 / began.elapsed().as_secs_f64();
    sleep(Duration::from_millis(500));
    let wake_ups = server.process.figure("voluntary_ctxt_switches");
    sleep(Duration::from_secs(5));
    let wake_ups = server.process.figure("voluntary_ctxt_switches") - wake_ups;

    heading("LCDproc server | Measured");
    println!("| Command to glass, median | {through_server:.1} ms, against {direct:.1} ms for a write to `line0` |");
    println!("| Commands a second, waiting for each reply | {rate:.0} |");
    println!("| Wake-ups a second with nothing moving | {} |", wake_ups as f64 / 5.0);
    println!("| Resident memory | {} KiB |", server.process.figure("VmRSS"));
}
