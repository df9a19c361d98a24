//! `lcdfs show` on a real mount.

mod drawing;
mod music;

use std::fs;
use std::path::Path;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::menus::Running;
use crate::{Daemon, eventually};

impl Daemon {
    /// As one step, like an editor that renames.
    fn save(&self, name: &str, text: &str) {
        let folder = self.folder.path();
        fs::write(folder.join("new"), text).unwrap();
        fs::rename(folder.join("new"), folder.join(name)).unwrap();
    }

    fn show(&self, templates: &str) -> Running {
        self.launch(&format!("exec lcdfs show {templates} 2> said"))
    }

    #[track_caller]
    fn await_rows(&self, rows: [&str; 2]) {
        eventually(&format!("the screen shows {rows:?}"), || self.shown_rows() == rows);
    }

    /// Waits until the first row, a clock, has changed so often.
    fn await_ticks(&self, count: usize) {
        for _ in 0..count {
            let before = self.shown_rows().remove(0);
            eventually("the clock ticks", || self.shown_rows()[0] != before);
        }
    }
}

#[test]
fn a_page_follows_its_source_outlives_the_mount_and_goes_with_its_process() {
    let mut lcd = Daemon::start("");
    lcd.save("page", "\u{feff}{% set every = 0.1 %}\r\n{{ cols }}x{{ rows }}\\t!\r\n{{ file('value') }}\r\n");
    let show = lcd.show("page");
    lcd.await_rows(["16x2           !", "--"]);
    lcd.save("value", " 21\n");
    lcd.await_rows(["16x2           !", "21"]);
    lcd.stop(Signal::SIGKILL);
    lcd.restart("--size 8x2");
    lcd.await_rows(["8x2    !", "21"]);
    assert_eq!(lcd.output("said").matches("file(\"value\") has no value").count(), 1, "{}", lcd.output("said"));
    drop(show);
    eventually("its page is gone", || lcd.page_count() == 0);
}

#[test]
fn it_waits_for_a_mount_that_comes_late() {
    let mut lcd = Daemon::start("");
    lcd.stop(Signal::SIGTERM);
    let _show = lcd.show("");
    eventually("it says what it waits for", || lcd.output("said").contains("Waiting for it"));
    lcd.restart("--size 20x4");
    lcd.await_text("Up ");
}

#[test]
fn an_edit_is_taken_up_unless_it_has_a_fault() {
    let lcd = Daemon::start("");
    lcd.save("page", "{% set priority = 5 %}one");
    let _show = lcd.show("page");
    lcd.await_rows(["one", ""]);
    lcd.save("page", "two\n{{ cpu | barr }}");
    eventually("the fault is logged", || lcd.output("said").contains("page:2: there is no filter \"barr\""));
    assert_eq!(lcd.shown_rows(), ["one", ""]);
    lcd.save("page", "three");
    lcd.await_rows(["three", ""]);
    assert_eq!(lcd.run("sh", "cat lcd/pages/*/priority"), "0\n");
}

#[test]
fn a_blank_page_comes_forward_when_its_condition_holds() {
    let lcd = Daemon::start("");
    lcd.save(
        "alarm",
        "{% set every = 0.1 %}\n{% if file('n') | int > 5 %}\n{% set priority = 1 %}\nToo high\n{% endif %}",
    );
    lcd.save("n", "1");
    let _show = lcd.show("alarm --text calm");
    for (n, row) in [("1", "calm"), ("9", "Too high"), ("2", "calm")] {
        lcd.save("n", n);
        lcd.await_rows([row, ""]);
    }
}

#[test]
fn what_hangs_holds_up_nothing_and_is_ended() {
    let (lcd, stalled) = (Daemon::start(""), Daemon::start(""));
    lcd.run("sh", "mkfifo pipe; echo 'sleep 600 & echo $! > $1; wait' > hang");
    let hanging = format!(
        "{{{{ file('pipe') }}}} {{{{ disk('{}') }}}} {{{{ run('sh hang short', every=600, timeout=0.5) }}}} \
         {{{{ run('sh hang long', timeout=600) }}}}",
        stalled.path("").display()
    );
    lcd.save("page", &format!("{{{{ time('%S') }}}}\n{hanging}"));
    stalled.signal(Signal::SIGSTOP);
    let show = lcd.show("page");
    lcd.await_text("-- -- -- --");
    eventually("three time-outs are logged", || lcd.output("said").matches("no answer in").count() == 3);
    lcd.await_ticks(2);

    let is_running = |name: &str| {
        let command_line = Path::new("/proc").join(lcd.output(name).trim()).join("cmdline");
        fs::read(command_line).is_ok_and(|line| line.starts_with(b"sleep"))
    };
    assert!(!is_running("short") && is_running("long"));
    stalled.signal(Signal::SIGCONT);
    lcd.await_text("-- 0 -- --");
    kill(Pid::from_raw(show.0.id() as i32), Signal::SIGKILL).unwrap();
    eventually("its command ends with it", || !is_running("long"));
}

#[test]
fn a_hidden_page_runs_no_command_until_it_shows() {
    let lcd = Daemon::start("");
    lcd.save(
        "clock",
        "{% set priority = 1 %}{% set every = 0.1 %}{% if not file('stop') %}{{ time('%S%.1f') }}{% endif %}",
    );
    lcd.save("count", "{% set every = 0.1 %}ran {{ run('echo >> runs; wc -l < runs', every=0.1) }}");
    let _show = lcd.show("clock count");
    lcd.await_ticks(5);
    let runs = lcd.output("runs").len();
    lcd.await_ticks(10);
    assert_eq!(lcd.output("runs").len(), runs);
    lcd.save("stop", "now");
    eventually("it runs again", || lcd.output("runs").len() > runs + 3 && lcd.shown_rows()[0].starts_with("ran"));
}

#[test]
fn a_page_has_fresh_values_as_soon_as_its_turn_comes() {
    let lcd = Daemon::start("");
    lcd.save("value", "old");
    lcd.save("second", "{% set every = 0.1 %}{% set duration_ms = 600000 %}{{ file('value') }}");
    lcd.save("first", "{% set duration_ms = 600000 %}first");
    let _show = lcd.show("first second");
    eventually("both pages are drawn", || lcd.run("sh", "cat lcd/pages/*/line0 || true").contains("old"));
    lcd.save("value", "new");
    lcd.run("sh", "echo next > lcd/showing");
    lcd.await_rows(["new", ""]);
}

#[test]
fn a_followed_command_updates_its_page_between_ticks_and_is_started_again() {
    let lcd = Daemon::start("");
    lcd.run("sh", "mkfifo pipe");
    lcd.save("page", "{% set every = 86400 %}{{ follow('cat pipe') }}\nbelow");
    let _show = lcd.show("page");
    lcd.await_rows(["--", "below"]);
    lcd.run("sh", r"printf 'one\ntwo\r\n' > pipe");
    lcd.await_rows(["two", "below"]);
    lcd.run("sh", r"printf 'a\033[1;1Hb\033[2Jc\033[3;3f' > pipe");
    lcd.await_rows(["abc", "below"]);
}

#[test]
fn a_command_whose_argument_keeps_changing_keeps_one_thread() {
    let lcd = Daemon::start("");
    lcd.save("page", "{% set every = 0.1 %}{{ run('echo $1', time('%S%.1f')) }}");
    let show = lcd.show("page");
    lcd.await_ticks(10);
    assert_eq!(
        fs::read_dir(format!("/proc/{}/task", show.0.id())).unwrap().count(),
        3,
        "the loop, the file, the command"
    );
}

#[test]
fn a_page_that_someone_removes_is_made_again() {
    let lcd = Daemon::start("");
    let _show = lcd.show("--text still");
    lcd.await_rows(["still", ""]);
    lcd.run("sh", "rmdir lcd/pages/*");
    lcd.await_rows(["still", ""]);
}

#[test]
fn rows_that_wrap_and_do_not_fit_are_shown_in_turn() {
    let lcd = Daemon::start("");
    lcd.save("names", "a\nb\nc\nd\ne");
    lcd.save("page", "{% set overflow = 'wrap' %}{% set duration_ms = 600000 %}{{ file('names') }}");
    let _show = lcd.show("page");
    eventually("the last row is drawn", || lcd.run("sh", "cat lcd/pages/*/line0 || true").ends_with("c\ne\n"));
    for rows in [["a", "b"], ["c", "d"], ["e", ""], ["a", "b"]] {
        lcd.await_rows(rows);
        lcd.run("sh", "echo next > lcd/showing");
    }
    lcd.save("names", "z");
    lcd.await_rows(["z", ""]);
    assert_eq!(lcd.page_count(), 1);
}

#[test]
fn big_figures_are_centred_as_a_whole() {
    let lcd = Daemon::start("");
    let rows = lcd.run("sh", "lcdfs show --mount lcd --once --text '{{ 17 | big }}\\nthird'");
    let rows: Vec<String> =
        rows.lines().map(|row| format!("{}{row}", " ".repeat((16 - row.chars().count()) / 2))).collect();
    assert_eq!(rows.len(), 2, "only the rows that fit are printed");
    let _show = lcd.show(r"--text '\t{{ 17 | big }}\t'");
    eventually("both rows are centred", || {
        let shown = lcd.shown_rows();
        shown.iter().zip(&rows).all(|(shown, row)| shown.replace('\u{a0}', " ").trim_end() == row.trim_end())
    });
}

#[test]
fn an_error_that_data_causes_names_the_source_and_quotes_little_of_it() {
    let lcd = Daemon::start("");
    lcd.save("page", "{{ cpu * 0 }} {{ file('data') | from_json }}");
    lcd.save("data", &"<html>\n".repeat(999));
    assert_eq!(lcd.run("sh", "lcdfs show --mount lcd --once page 2> said"), "0 --\n");
    let said = lcd.output("said");
    assert!(said.contains(r#"page:1: "<html>"… is not JSON"#) && said.contains(r#"reading file("data"))"#), "{said}");
}

#[test]
#[ignore = "needs Python's jinja2"]
fn templates_give_what_pythons_jinja_gives() {
    let lcd = Daemon::start("");
    let templates = include_str!("show/as_in_python.j2");
    lcd.save("templates", templates);
    lcd.save("judge.py", "import jinja2\nfor line in open('templates'): print(jinja2.Template(line).render())");
    let theirs = lcd.run("sh", "/usr/bin/python3 -X utf8 judge.py");
    let ours = lcd.run("sh", r"sed 's/^/--text=/' templates | xargs -d '\n' lcdfs show --mount lcd --once");
    let ours: Vec<&str> = ours.lines().step_by(2).collect();
    assert_eq!(ours, theirs.lines().collect::<Vec<_>>());
    assert_eq!(ours.len(), templates.lines().count());
}

#[test]
fn a_printed_system_template_is_an_ordinary_one() {
    let lcd = Daemon::start("");
    let copy = lcd.run("sh", "lcdfs show --print system/host > host.j2; lcdfs show --mount lcd --once host.j2");
    assert_eq!(copy, lcd.run("sh", "lcdfs show --mount lcd --once system/host"));
    assert!(copy.starts_with(&lcd.run("sh", "uname -n")), "{copy}");
}

#[test]
fn bad_bytes_are_logged_once_in_a_source_and_refused_in_a_template() {
    let lcd = Daemon::start("");
    fs::write(lcd.folder.path().join("value"), b"21\xb0C\n").unwrap();
    lcd.save("page", "{% set every = 0.1 %}\n{{ run('date +%N', every=0.1) }}\n{{ file('value') }}\n");
    let _show = lcd.show("page");
    eventually("the value shows", || lcd.read("cells").ends_with("21?C            "));
    lcd.await_ticks(2);
    assert_eq!(lcd.output("said").matches("file(\"value\"): it is not UTF-8").count(), 1, "{}", lcd.output("said"));

    fs::write(lcd.folder.path().join("latin"), b"Outside\r\n21\xb0C\r\n").unwrap();
    let _refused = lcd.launch("exec lcdfs show latin 2> refused");
    eventually("the line is named", || lcd.output("refused").contains("latin:2: it is not UTF-8"));
}

#[test]
#[ignore = "needs root and iproute2, to make a network"]
fn the_address_is_not_that_of_a_vpn_or_of_containers_whatever_they_are_called() {
    const SCRIPT: &str = r#"mount -t sysfs none /sys
        up() { ip link set "$1" up; until ip link show dev "$1" | grep -q 'state UP'; do sleep 0.05; done; }
        # bridge NAME ADDRESS PORT
        bridge() {
            ip link add "$3" type veth peer name "far-$3"; ip link set "far-$3" up; up "$3"
            ip link add "$1" type bridge; ip link set "$3" master "$1"; ip address add "$2/24" dev "$1"; up "$1"
        }
        address() { lcdfs show --once --text '{{ ip or "none" }}'; }
        bridge apps 172.20.0.1 web; address
        bridge br1 10.1.0.1 guest; bridge home 192.0.2.20 eth0; bridge br0 192.0.2.30 eth1; address
        ip link delete br0; ip link delete br1
        ip tuntap add office mode tap; ip address add 10.8.0.2/24 dev office
        # A tap has a carrier while a program is attached to it (TUNSETIFF, with IFF_TAP and IFF_NO_PI).
        exec 3<> /dev/net/tun
        python3 -c 'import fcntl, struct; fcntl.ioctl(3, 0x400454CA, struct.pack("16sH22x", b"office", 0x1002))'
        up office; ip route add default via 10.8.0.1; address"#;
    let lcd = Daemon::start("");
    fs::write(lcd.folder.path().join("script"), SCRIPT).unwrap();
    assert_eq!(lcd.run("sh", "timeout 30 unshare --net --mount sh -e script"), "none\n192.0.2.30\n192.0.2.20\n");
}
