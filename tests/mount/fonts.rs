//! The fonts of a pixel display, as the kernel, tar and the clients meet them.

use crate::{Daemon, eventually};

const OLED: &str = "--module ssd1306";

#[test]
fn the_files_of_rows_come_and_go_with_the_fonts() {
    let lcd = Daemon::start(OLED);
    lcd.run("sh", "echo kept > lcd/line7; mkdir lcd/pages/a; echo 16x32 > lcd/font; echo 24x48 > lcd/pages/a/font");
    let listed = lcd.run("sh", "cd lcd; test ! -e line7; echo line* pages/a/line*; cat size pages/a/size");
    assert_eq!(listed, "line0 line1 pages/a/line0\n8x2\n5x1\n");
    assert_eq!(lcd.run("sh", "echo 6x8 > lcd/font; cat lcd/line7"), "kept\n");
}

#[test]
fn tar_restores_rows_that_come_before_their_font() {
    let lcd = Daemon::start(OLED);
    lcd.run("sh", "seq 8 > lcd/screen; echo 7 20 > lcd/cursor; tar -C lcd -cf backup.tar cells cursor line7 font");
    lcd.run(
        "sh",
        "echo 24x48 > lcd/font; echo 0 0 > lcd/cursor; : > lcd/screen; tar -C lcd --overwrite -xpf backup.tar",
    );
    assert_eq!(lcd.run("sh", "cd lcd; cat font line7 cursor"), "6x8\n8\n7 20 off\n");
}

#[test]
fn a_bar_is_as_wide_as_the_row_that_it_is_written_to() {
    let lcd = Daemon::start(OLED);
    lcd.run("sh", "cd lcd; echo 16x32 8x16 > font; lcdfs bar 100 > line0; lcdfs bar 100 > line1");
    assert_eq!(["line0", "line1"].map(|row| lcd.read(row).matches('█').count()), [8, 16]);
}

#[test]
fn a_terminal_program_gets_rows_of_one_font_and_keeps_its_styles_and_columns() {
    let lcd = Daemon::start(&format!("{OLED} --font 16x32,6x8"));
    let script = r#"stty size; printf "\033[7mカ夜\033[mx"; sleep 60"#;
    let _running = lcd.launch(&format!("exec lcdfs run -- sh -c '{script}'"));
    let rows = || lcd.run("sh", "cat lcd/pages/run-*/line[01] || true");
    eventually("the program's rows are there", || rows() == "8 21\n\x1b[0;7mカ 夜\x1b[0mx\n");
}
