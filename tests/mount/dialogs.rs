//! What the kernel, `tar` and other users make of a question's page.

use std::os::unix::process::CommandExt;

use crate::{Daemon, eventually};

#[test]
#[ignore = "needs root, to act as other users"]
fn another_user_cannot_read_an_answer() {
    let lcd = Daemon::start("--keys soft --mode 0666");
    let _question = lcd.launch("lcdfs ask text --value hunter2");
    lcd.await_text("hunter2");
    lcd.run("bash", "chmod 755 .; cp lcd/screen.png roots.png");
    let script = "cat lcd/screen lcd/cells lcd/pages/*/*; cmp -s lcd/screen.png roots.png; echo cmp $?";
    let output = lcd.shell("/bin/sh", script).uid(1001).gid(1001).output().unwrap();
    let seen = String::from_utf8(output.stdout).unwrap();
    assert_eq!(seen.trim(), "cmp 1");
}

#[test]
fn restoring_a_copy_succeeds_and_brings_no_menu_back() {
    let lcd = Daemon::start("--keys soft");
    let menu = lcd.launch("lcdfs menu One");
    lcd.await_text("One");
    lcd.run("bash", "tar -C lcd -cf copy.tar pages");
    drop(menu);
    eventually("the menu has gone", || lcd.page_count() == 0);
    lcd.run("bash", "tar -C lcd -xpf copy.tar --overwrite");
    assert_eq!(lcd.read("showing"), "top\n");
    eventually("its copy has gone", || lcd.page_count() == 0);
}
