//! The ways that real programs save a file.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;

use crate::Daemon;

/// Each command puts the file `$from` in place of `$to`, and leaves it with its owner and mode.
fn check(commands: &[&str]) {
    let lcd = Daemon::start("");
    lcd.run("sh", "echo old > lcd/line0; echo 0 0 0 0 0 0 0 0 > lcd/glyphs/x");
    for (n, command) in (1..).zip(commands) {
        let files = [("line0", format!("way {n}\n")), ("glyphs/x", format!("{n:05b}\n").repeat(8))];
        for (file, text) in files {
            fs::write(lcd.folder.path().join("source"), &text).unwrap();
            lcd.run("bash", &format!("chmod 604 source; from=source to=lcd/{file}; {command}"));
            let expected = if file == "line0" { text } else { text.replace('0', ".").replace('1', "#") };
            assert_eq!(lcd.read(file), expected, "{command}");
            assert_eq!(fs::metadata(lcd.path(file)).unwrap().permissions().mode() & 0o777, 0o660, "{command}");
        }
        lcd.await_glass([&format!("way {n}"), ""]);
    }
    assert_eq!(lcd.run("sh", "ls -A lcd/glyphs"), "x\n");
    assert!(lcd.frames()[1..].iter().all(|rows| !rows[0].is_empty()), "{:?}", lcd.frames());
}

#[test]
fn copies_and_renames_reach_rows_and_glyphs() {
    check(&[
        "cp -p $from $to",
        "cat $from > $to.tmp; mv $to.tmp $to",
        r#"sed -i -e "1r $from" -e d $to"#,
        "new=$(mktemp $to.XXXXXX); cat $from > $new; chmod 644 $new; sync $new; mv $new $to",
    ]);
}

#[test]
#[ignore = "needs python3, node and rsync"]
fn so_do_those_of_python_node_and_rsync() {
    check(&[
        r#"python3 -c "import shutil; shutil.copy('$from', '$to'); shutil.copy2('$from', '$to')""#,
        r#"node -e "require('fs').copyFileSync('$from', '$to')""#,
        "rsync -aI $from $to",
    ]);
}

#[test]
#[ignore = "needs root, to act as other users"]
fn the_group_saves_by_renaming_and_root_hands_a_page_to_a_service() {
    let lcd = Daemon::start("--group 4100 --keys soft");
    fs::set_permissions(lcd.folder.path(), PermissionsExt::from_mode(0o755)).unwrap();
    let may = |uid: u32, gid: u32, script: &str| {
        lcd.shell("/bin/sh", script).uid(uid).gid(gid).output().unwrap().status.success()
    };
    assert!(may(4001, 4100, "echo old > lcd/line0 && sed -i s/old/member/ lcd/line0"));
    assert!(!may(4001, 4100, "echo enter > lcd/.k && mv -f lcd/.k lcd/keys") && !may(4001, 4100, "rm -f lcd/line0"));
    assert!(!may(4002, 1, "echo x > lcd/line0.tmp"));
    lcd.await_glass(["member", ""]);

    lcd.run("sh", "mkdir lcd/pages/a; chown -R 4002:4200 lcd/pages/a");
    assert!(may(4002, 4200, "echo service > lcd/pages/a/line0") && !may(4003, 4200, "echo x > lcd/pages/a/line0"));
    assert!(!may(4003, 4200, "chmod 777 lcd/pages/a") && may(4002, 4200, "chmod g+w lcd/pages/a"));
    assert!(
        may(4003, 4200, "sed -i s/service/group/ lcd/pages/a/line0") && !may(4003, 4200, "test -r lcd/pages/a/keys")
    );
    assert_eq!(lcd.read("pages/a/line0"), "group\n");
}

#[test]
fn a_long_file_has_been_taken_or_refused_when_its_rename_returns() {
    let lcd = Daemon::start("");
    fs::write(lcd.path(".new"), "7\n".repeat(3000) + "last\n").unwrap();
    let refusal = fs::rename(lcd.path(".new"), lcd.path("contrast")).unwrap_err();
    assert_eq!(refusal.raw_os_error(), Some(libc::EINVAL));
    fs::rename(lcd.path(".new"), lcd.path("line0")).unwrap();
    assert_eq!(lcd.read("line0"), "last\n");
}
