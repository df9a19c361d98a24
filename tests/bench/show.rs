//! The cost of the `system` pages, beside a shell script that shows the same.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;

use crate::daemon::{LCDFS, figure};
use crate::{Daemon, heading};

/// Two rounds of the four pages.
const SPAN: Duration = Duration::from_secs(32);
/// `USER_HZ`, the unit of `/proc/PID/stat` on all but Alpha.
const TICK: Duration = Duration::from_millis(10);

const SHELL: &str = r#"cd lcd/pages; mkdir host clock cpu memory
gauge() { printf '%-4s %s%3d%%\n' "$1" "$("$0" bar --track --width 7 "$2")" "$2"; }
while true; do
    printf '%s\n' "$(hostname)" "$(hostname -I | cut -d ' ' -f 1)" > host/screen
    date '+%t%H:%M:%S%t%n%t%a %-d %b %Y%t' > clock/screen
    read -r _ user nice system idle _ < /proc/stat; read -r load _ < /proc/loadavg
    busy=$((user + nice + system))
    cpu=$((100 * (busy - ${was_busy:-0}) / (busy - ${was_busy:-0} + idle - ${was_idle:-0} + 1)))
    was_busy=$busy was_idle=$idle
    { gauge CPU $cpu; echo "Load $load"; } > cpu/screen
    memory=$(free | awk '/^Mem/ { print int(100 * $3 / $2) }') disk=$(df / | awk 'END { print int($5) }')
    { gauge RAM "$memory"; gauge Disk "$disk"; } > memory/screen
    sleep 1
done"#;

/// Of its threads, and of the children that it has waited for.
fn cpu_time(process: &Path) -> Duration {
    let number = |text: String, index: usize| text.split(' ').nth(index).unwrap().parse::<u64>().unwrap();
    let threads = fs::read_dir(process.join("task")).unwrap().map(|task| task.unwrap().path());
    let own: u64 = threads.map(|task| number(fs::read_to_string(task.join("schedstat")).unwrap(), 0)).sum();
    // `cutime` and `cstime` in proc(5).
    let children: u64 =
        [15, 16].map(|index| number(fs::read_to_string(process.join("stat")).unwrap(), index)).iter().sum();
    Duration::from_nanos(own) + TICK * children as u32
}

/// On the whole machine, which should be otherwise idle.
fn forks() -> u64 {
    let stat = fs::read_to_string("/proc/stat").unwrap();
    stat.lines().find_map(|line| line.strip_prefix("processes ")).unwrap().parse().unwrap()
}

fn measure(name: &str, module: &str, command: &mut Command) {
    let lcd = Daemon::quiet(&format!("--module {module}"));
    let mut client = command.current_dir(lcd.folder.path()).stderr(Stdio::null()).process_group(0).spawn().unwrap();
    let process = Path::new("/proc").join(client.id().to_string());
    std::thread::sleep(Duration::from_secs(2));
    assert_ne!(fs::read_to_string(lcd.path("showing")).unwrap(), "top\n", "{name} has not made its pages");

    let (client_before, daemon_before, forks_before) = (cpu_time(&process), lcd.cpu_time(), forks());
    let began = Instant::now();
    std::thread::sleep(SPAN);
    let seconds = began.elapsed().as_secs_f64();
    let share = |after: Duration, before: Duration| 100.0 * after.saturating_sub(before).as_secs_f64() / seconds;
    println!(
        "| {name} | {:.3} % | {} | {:.1} | {:.3} % |",
        share(cpu_time(&process), client_before),
        figure(&process, "VmRSS"),
        (forks() - forks_before) as f64 / seconds,
        share(lcd.cpu_time(), daemon_before),
    );
    killpg(Pid::from_raw(client.id() as i32), Signal::SIGKILL).unwrap();
    client.wait().unwrap();
}

pub fn run() {
    heading("The machine's health | CPU | KiB, without children | Forks a second | The daemon's CPU");
    for (size, module) in [("16x2", "pcf8574"), ("128x64", "ssd1306"), ("320x240", "display-hat-mini")] {
        measure(&format!("`lcdfs show system`, {size}"), module, Command::new(LCDFS).args(["show", "--mount", "lcd"]));
    }
    measure("A shell script, 16x2", "pcf8574", Command::new("sh").args(["-c", SHELL, LCDFS]));
}
