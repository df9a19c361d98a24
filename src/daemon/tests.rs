use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{SigSet, Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use super::downtime::Downtime;
use super::saver::Saver;
use super::state_file::StateFile;
use crate::base::events::{EventSource, Next};
use crate::config::Config;
use crate::hardware::bus::SystemClock;
use crate::screen::{PageId, Setting};
use crate::tests::{Rig, options};

const VERSION_1: &str = include_str!("../../tests/fixtures/state-v1.toml");
const VERSION_2: &str = include_str!("../../tests/fixtures/state-v2.toml");
const VERSION_3: &str = include_str!("../../tests/fixtures/state-v3.toml");
/// When `VERSION_3` was saved, in seconds since 1970. It is in 2100, so that its page has not expired.
const SAVED_AT: u64 = 4_102_444_800;

/// What was written to get `VERSION_1`, in the way that each file reads it back.
const WRITTEN: [(&str, &str); 18] = [
    ("line0", "21°C\tŁódź \"x\"\n"),
    ("line3", "\u{e002} \u{e0ed}\n"),
    ("cursor", "3 19 blink\n"),
    ("contrast", "61\n"),
    ("backlight", "#102030\n"),
    ("backlight_timeout_ms", "60000\n"),
    ("display", "off\n"),
    ("scroll_step_ms", "250\n"),
    ("alert_ms", "0\n"),
    ("alert", "two\nlines\n"),
    ("priority", "-1\n"),
    ("cgram/2", "#....\n.#...\n..#..\n...#.\n....#\n.....\n#####\n.....\n"),
    ("glyphs/♥", ".....\n.#.#.\n#####\n#####\n.###.\n..#..\n.....\n.....\n"),
    ("glyphs/é", "\n"),
    ("pages/now playing/line1", "a row that is longer than the glass\n"),
    ("pages/now playing/priority", "2\n"),
    ("pages/now playing/duration_ms", "1500\n"),
    ("pages/now playing/ttl_ms", "900000\n"),
];

fn state_file(text: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("state");
    fs::write(&file, text).unwrap();
    (folder, file)
}

fn restored(words: &str, file: &Path) -> (Rig, Option<String>) {
    let rig = Rig::cold(words);
    let complaint = StateFile::new(file.into()).restore(&mut rig.shared.lock().screen);
    (rig, complaint)
}

fn save_at_exit(rig: &Rig, file: &Path, change: impl FnOnce()) {
    let saver = Saver::start(StateFile::new(file.into()), rig.shared.clone()).unwrap();
    change();
    saver.finish();
    saver.wait(Duration::from_secs(60));
}

#[test]
fn every_version_opens_whole() {
    for saved in [VERSION_1, VERSION_2, VERSION_3] {
        let (_folder, file) = state_file(saved);
        let (mut rig, complaint) = restored("size=20x4", &file);
        assert_eq!(complaint, None);
        for (path, text) in WRITTEN {
            assert_eq!(rig.get(path), text, "{path}");
        }
        assert_eq!(rig.stat("pages/now playing").access.uid, 1001);
    }
}

#[test]
fn a_written_setting_wins_over_an_option_but_in_version_1_a_default_value_yields() {
    let step_after = |saved: &str| {
        let rig = Rig::cold("size=20x4");
        let screen = &mut rig.shared.lock().screen;
        screen.start_with(Setting::ScrollStep.parse("123", screen.features()).unwrap().unwrap());
        screen.restored(saved, rig.now()).unwrap().screen.get(PageId::TOP, Setting::ScrollStep).unwrap()
    };
    let with_default = |saved: &str| saved.replace("\"250\"", "\"400\"");
    let unwritten = VERSION_2.replace("scroll_step_ms = \"250\"", "");
    assert_eq!([VERSION_1, &with_default(VERSION_1)].map(step_after), ["250", "123"]);
    assert_eq!([VERSION_2, &with_default(VERSION_2), &unwritten].map(step_after), ["250", "400", "123"]);
}

#[test]
fn what_is_saved_is_version_3() {
    let mut rig = Rig::cold("size=20x4");
    rig.mkdir("pages/now playing", 1001).unwrap();
    for (path, text) in WRITTEN {
        rig.put(path, text);
    }
    let later = rig.now() + Duration::from_secs(100);
    assert_eq!(rig.shared.lock().screen.save_with_times(later, date(SAVED_AT)).unwrap(), VERSION_3);
}

fn date(seconds: u64) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)
}

/// A display that has restored `VERSION_3`, whose page had 800 s left.
fn restored_version_3() -> (Rig, Downtime) {
    let rig = Rig::cold("size=20x4");
    let restored = rig.shared.lock().screen.restored(VERSION_3, rig.now()).unwrap();
    rig.shared.lock().screen = restored.screen;
    let downtime = Downtime::new(restored.saved_at.unwrap(), rig.now());
    (rig, downtime)
}

/// The seconds that the page has left once the system's clock has said `seconds`.
fn time_left(rig: &Rig, downtime: &mut Downtime, seconds: u64) -> Option<u64> {
    let screen = &mut rig.shared.lock().screen;
    downtime.count(screen, rig.now(), date(seconds));
    screen.expiries().next().map(|expiry| (expiry - rig.now()).as_secs())
}

#[test]
fn time_spent_stopped_counts_against_a_page_and_a_clock_in_the_past_adds_none() {
    for (clock, left) in [(SAVED_AT, Some(800)), (SAVED_AT + 300, Some(500)), (SAVED_AT + 800, None), (0, Some(800))] {
        let (mut rig, mut downtime) = restored_version_3();
        assert_eq!(time_left(&rig, &mut downtime, clock), left, "{clock}");
        assert_eq!(rig.get("pages/now playing/line1") == "\n", left.is_none());
    }
}

#[test]
fn a_clock_that_is_set_late_counts_the_time_spent_stopped_once_and_spares_a_page_written_since() {
    let (mut rig, mut downtime) = restored_version_3();
    let lefts = [0, SAVED_AT + 300, SAVED_AT + 300, 0].map(|clock| time_left(&rig, &mut downtime, clock));
    assert_eq!(lefts, [800, 500, 500, 500].map(Some));
    rig.start().unwrap();
    rig.put("pages/now playing/line0", "fresh\n");
    assert!(time_left(&rig, &mut downtime, SAVED_AT + 10_000).unwrap() > 800);
}

#[test]
fn a_page_that_expired_while_lcdfs_was_stopped_is_restored_blank() {
    let (_folder, file) = state_file(VERSION_3.replace(&format!("{SAVED_AT}000"), "1000"));
    let (mut rig, complaint) = restored("size=20x4", &file);
    assert_eq!((complaint, rig.get("pages/now playing/line1")), (None, "\n".into()));
    assert_eq!(rig.get("pages/now playing/ttl_ms"), "900000\n");
}

#[test]
fn the_saver_wakes_when_a_page_expires_and_saves_its_age_at_exit() {
    let folder = tempfile::tempdir().unwrap();
    let (rig, file) = (restored_version_3().0, folder.path().join("state"));
    let mut saver = Saver::start(StateFile::new(file.clone()), rig.shared.clone()).unwrap();
    let expiry = rig.shared.lock().screen.expiries().next().unwrap();
    assert_eq!(saver.handle(false).unwrap(), Next::Sleep(Some(expiry)));
    saver.finish();
    saver.wait(Duration::from_secs(60));
    assert!(fs::read_to_string(file).unwrap().contains("age_ms = "));
}

#[test]
fn the_file_is_private_and_written_only_when_it_changes() {
    let folder = tempfile::tempdir().unwrap();
    let (rig, file) = (Rig::cold(""), folder.path().join("new/state"));
    save_at_exit(&rig, &file, || ());
    assert!(!file.exists());
    save_at_exit(&rig, &file, || _ = rig.shared.lock().screen.add_page("a", rig.user, rig.now()));
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(restored("", &file).0.node("pages/a").is_ok());
}

#[test]
fn a_disk_that_refuses_is_reported() {
    let (_folder, file) = state_file("");
    let mut rig = Rig::cold("");
    save_at_exit(&rig, &file.join("below a file"), || _ = rig.shared.lock().screen.add_page("a", rig.user, rig.now()));
    assert!(rig.status("last_error").starts_with("cannot save the state in "));
}

#[test]
fn a_damaged_or_newer_file_is_set_aside_and_none_of_it_is_used() {
    let cut = &VERSION_1[..VERSION_1.find("[top]").unwrap()];
    for text in [&b""[..], b"\0\xff\0", cut.as_bytes(), VERSION_1.replace("version = 1", "version = 4").as_bytes()] {
        let (_folder, file) = state_file(text);
        fs::write(file.with_extension("damaged"), "an earlier one").unwrap();
        let (mut rig, complaint) = restored("size=20x4", &file);
        assert!(complaint.unwrap().ends_with("state.damaged1"));
        assert_eq!((fs::read(file.with_extension("damaged1")).unwrap(), file.exists()), (text.into(), false));
        assert_eq!([rig.get("line0"), rig.get("display")], ["\n", "on\n"]);
    }
}

#[test]
fn state_from_a_larger_display_is_used_as_far_as_it_fits_and_kept_whole() {
    let (_folder, file) = state_file(VERSION_1);
    let (mut rig, complaint) = restored("size=16x2", &file);
    assert!(complaint.unwrap().contains("(cursor, line3)"));
    assert_eq!(rig.get("line0"), WRITTEN[0].1);
    assert_eq!(fs::read_to_string(file.with_extension("whole")).unwrap(), VERSION_1);
    assert_eq!(restored("size=16x2", &file).1, None);
}

#[test]
fn a_link_stays_a_link_and_a_file_that_comes_late_is_not_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("disk/state"));
    std::os::unix::fs::symlink("disk/state", &link).unwrap();
    let mut file = StateFile::new(link.clone());
    assert_eq!(file.restore(&mut Rig::cold("").shared.lock().screen), None);
    fs::create_dir(folder.path().join("disk")).and_then(|()| fs::write(&target, VERSION_1)).unwrap();
    file.save("first").and_then(|()| file.save("second")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "second");
    assert_eq!(fs::read_to_string(target.with_extension("whole")).unwrap(), VERSION_1);

    assert!(restored("", &link).1.unwrap().ends_with("disk/state.damaged"));
    StateFile::new(link.clone()).save("third").unwrap();
    assert!(link.is_symlink() && target.exists());
}

#[test]
fn no_name_of_a_glyph_breaks_a_listing() {
    let (_folder, file) = state_file(VERSION_1.replace("[glyphs]", "[glyphs]\n\"/\" = [1]\n\".\" = [2]"));
    let (mut rig, complaint) = restored("size=20x4", &file);
    assert!(complaint.unwrap().contains("(a glyph named \"/\")"));
    let names: Vec<String> = rig.fs.list(rig.node("glyphs").unwrap()).into_iter().map(|(_, name)| name).collect();
    assert_eq!(names, [".\u{200b}", "é", "♥"]);
    assert!(rig.get("glyphs/.\u{200b}").starts_with("...#.\n"));
}

/// Runs the calling test again as a daemon whose bus does `mishap` when the glass shows an `x`.
fn daemon_with(mishap: fn()) -> (Child, TempDir) {
    if let Ok(mountpoint) = std::env::var("LCDFS_TEST_MOUNTPOINT") {
        let config = Config::resolve(&options(&format!("mountpoint={mountpoint}"))).unwrap();
        let sim = crate::sim::build(&config.module, Arc::new(SystemClock));
        sim.watch(move |glass| glass.codes.iter().filter(|&&code| code == b'x').for_each(|_| mishap()));
        let target = super::Target::Folder(crate::files::fuse::prepare(&config.mountpoint).unwrap());
        super::run(&config, Box::new(sim), target, || println!("ready")).unwrap();
        std::process::exit(0);
    }
    // Inherited, so that the threads of the test harness leave the signal to the daemon.
    SigSet::from(Signal::SIGTERM).thread_block().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
        .env("LCDFS_TEST_MOUNTPOINT", folder.path())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().any(|line| line.unwrap().ends_with("ready")));
    (child, folder)
}

#[test]
fn a_panic_in_the_worker_ends_the_process_and_removes_the_mount() {
    let (mut daemon, folder) = daemon_with(|| panic!("on purpose"));
    // The end may come before the write is answered.
    _ = fs::write(folder.path().join("line0"), "x\n");
    assert_eq!(daemon.wait().unwrap().code(), Some(1));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_bus_that_is_stuck_for_ever_holds_up_no_writer_no_poller_and_no_exit() {
    let (mut daemon, folder) = daemon_with(|| std::thread::sleep(Duration::MAX));
    let mut row = fs::File::create(folder.path().join("line0")).unwrap();
    row.write_all(b"x\n").unwrap();
    assert_eq!(row.sync_all().unwrap_err().raw_os_error(), Some(libc::EIO));
    let mut screen = fs::File::open(folder.path().join("screen")).unwrap();
    screen.read_to_string(&mut String::new()).unwrap();
    let has_news = |millis: u16| poll(&mut [PollFd::new(screen.as_fd(), PollFlags::POLLIN)], millis) == Ok(1);
    assert!(!has_news(0));
    std::thread::scope(|threads| {
        threads.spawn(|| assert!(has_news(30_000)));
        row.write_all(b"kept\n").unwrap();
    });
    assert_eq!(fs::read_to_string(folder.path().join("line0")).unwrap(), "kept\n");
    kill(Pid::from_raw(daemon.id() as i32), Signal::SIGTERM).unwrap();
    assert!(daemon.wait().unwrap().success());
}
