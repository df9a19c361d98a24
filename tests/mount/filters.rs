//! `bar`, `spark` and `big` following a pipe.

use crate::{Daemon, eventually};

#[test]
fn each_line_is_printed_as_it_arrives() {
    for (filter, first, second) in [
        ("bar --width 4 --track > lcd/line0", ["····", ""], ["██··", ""]),
        ("spark --follow --max 100 --min 0 > lcd/line0", ["▁", ""], ["▁▅", ""]),
    ] {
        let lcd = Daemon::start("");
        let _running = lcd.launch(&format!("touch values; tail -s 0.05 -f values | lcdfs {filter}"));
        for (value, rows) in [(0, first), (50, second)] {
            lcd.run("sh", &format!("echo {value} >> values"));
            eventually(filter, || lcd.shown_rows() == rows);
        }
    }
}

#[test]
fn a_big_value_takes_the_place_of_the_last_on_a_taller_display() {
    let lcd = Daemon::start("--size 20x4");
    lcd.run("sh", "lcdfs big 7 > lcd/screen");
    let alone = lcd.shown_rows();
    lcd.run("sh", "printf '88\\n7\\n' | lcdfs big > lcd/screen");
    assert_eq!(lcd.shown_rows(), alone);
}

#[test]
fn the_width_is_that_of_the_display_if_there_is_one() {
    let lcd = Daemon::start("--size 20x4");
    let cells = |command: &str| lcd.run("sh", command).lines().last().unwrap().chars().count();
    assert_eq!(["lcdfs bar 100", "seq 30 | lcdfs spark --follow", "lcdfs big 23:59:59"].map(cells), [20; 3]);
    let elsewhere = |command: &str| cells(&format!("export LCDFS_MOUNT=absent; {command}"));
    assert_eq!(elsewhere("lcdfs bar 100"), 16);
    assert_eq!(elsewhere("lcdfs bar 100 --mount lcd"), 20);
    assert_eq!(elsewhere("mkdir lcd/pages/a; lcdfs bar 100 > lcd/pages/a/line0; cat lcd/pages/a/line0"), 20);
    assert!(lcd.run("sh", "! lcdfs bar 100 --mount absent").contains("absent"));
}

#[test]
fn big_digits_never_exceed_the_width_that_is_given() {
    let lcd = Daemon::start("");
    assert_eq!(lcd.run("sh", "lcdfs big --width 10 1:23").lines().map(|row| row.chars().count()).max(), Some(10));
    assert_eq!(lcd.run("sh", "lcdfs big --width 10 12.3°"), "12.3°\n\n");
    assert!(lcd.run("sh", "! lcdfs big --width 4 12.3°").contains("does not fit in 4 cells"));
}

#[test]
fn a_bad_line_is_named_and_does_not_end_the_pipe() {
    let lcd = Daemon::start("");
    let bars = |input: &str| lcd.run("bash", &format!("printf '{input}' | lcdfs bar --width 2 || echo $?"));
    let complaint = |word: &str| format!("lcdfs: \"{word}\": give a number, like 42 or 3.5\n");
    assert_eq!(bars(r"50\r\n\nerror\nagain\n100"), format!("█ \n{}██\n2\n", complaint("error")));
    assert_eq!(bars(""), complaint("") + "2\n");
    assert_eq!(bars(r"\xff\xfe5\0000\0\r\0\n\0"), "█ \n");
    assert_eq!(lcd.run("sh", "seq 3 | lcdfs spark; seq 3 | lcdfs spark --follow --width 2"), "▁▅█\n▁\n▁█\n▁█\n");
}
