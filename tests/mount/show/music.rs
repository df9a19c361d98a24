//! `lcdfs show music` with a real MPD, which listens only on a socket in the test's folder.

use crate::menus::Running;
use crate::{Daemon, eventually};

const TO_OUR_MPD: &str = "export MPD_HOST=$PWD/mpd.socket";

impl Daemon {
    fn start_mpd(&self) -> Running {
        let mpd = self.launch(&format!("exec '{}/tests/gallery/play-mpd'", env!("CARGO_MANIFEST_DIR")));
        let script = format!("{TO_OUR_MPD}; mpc update --wait && mpc add 1.flac 2.flac");
        eventually("MPD has the songs", || self.shell("sh", &script).output().unwrap().status.success());
        mpd
    }

    fn mpc(&self, arguments: &str) {
        self.run("sh", &format!("{TO_OUR_MPD}; mpc {arguments}"));
    }

    /// As a service runs it, with no locale.
    fn show_music(&self) -> Running {
        self.launch(&format!(
            "{TO_OUR_MPD}; unset LC_ALL LANG; mkdir tmp; TMPDIR=$PWD/tmp exec lcdfs show music 2> said"
        ))
    }

    fn await_blank(&self) {
        eventually("no page shows", || self.read("showing") == "top\n");
    }
}

#[test]
#[ignore = "needs mpd, mpc and flac"]
fn it_follows_the_player_and_outlives_it() {
    let lcd = Daemon::start("--module ssd1306");
    let mpd = lcd.start_mpd();
    let _show = lcd.show_music();
    lcd.mpc("play");
    for text in ["夜の散歩", "The Lamplighters", "▶ 0:", "4:21"] {
        lcd.await_text(text);
    }
    lcd.mpc("seek 1:00");
    lcd.await_text("▶ 1:");
    let before = lcd.read("screen");
    eventually("the time goes on", || lcd.read("screen") != before);
    lcd.mpc("pause");
    lcd.await_text("⏸ 1:");

    lcd.mpc("volume 35");
    lcd.await_text("35%");
    lcd.await_text("⏸ 1:");
    lcd.mpc("next");
    lcd.await_text("$(touch ran)");
    lcd.await_text("66:40");
    assert!(!lcd.folder.path().join("ran").exists());
    lcd.mpc("stop");
    lcd.await_blank();

    lcd.mpc("play 1");
    lcd.await_text("夜の散歩");
    drop(mpd);
    lcd.await_blank();
    let _mpd = lcd.start_mpd();
    lcd.mpc("play");
    lcd.await_text("夜の散歩");
}

#[test]
#[ignore = "needs mpd, mpc and flac"]
fn the_cover_comes_from_the_song_or_its_folder_and_leaves_no_file() {
    let lcd = Daemon::start("--module st7789 --resolution 240x240");
    let _mpd = lcd.start_mpd();
    let _show = lcd.show_music();
    let dot_of_cover = || lcd.shown_picture().get(3 * (8 * 240 + 120)..).map(|rest| [rest[0], rest[1], rest[2]]);
    lcd.mpc("play 1");
    eventually("the sky of the song's own shows", || dot_of_cover().is_some_and(|[_, _, blue]| blue > 100));
    lcd.mpc("play 2");
    eventually("a dark tile stands in", || {
        dot_of_cover().is_some_and(|dot| dot.iter().all(|&part| (1..100).contains(&part)))
    });
    lcd.mpc("play 1");
    lcd.await_text("夜の散歩");
    lcd.save("songs/cover.png", "P3 1 1 255 255 0 0\n");
    lcd.mpc("play 2");
    eventually("the folder's shows", || dot_of_cover() == Some([255, 0, 0]));
    assert_eq!(lcd.run("sh", "ls -A tmp"), "");
}

#[test]
#[ignore = "needs mpd, mpc and flac"]
fn it_shows_the_song_while_the_database_is_updated() {
    let lcd = Daemon::start("");
    let _mpd = lcd.start_mpd();
    lcd.mpc("play 2");
    // An update of two songs is over too soon to be met, so the line that mpc prints during one is put in.
    let wrapper = r#"#!/bin/sh\n%s "$@" | sed "/^volume:/i Updating DB (#2) ..."\n"#;
    lcd.run("sh", &format!("mkdir bin; mpc=$(command -v mpc); printf '{wrapper}' $mpc > bin/mpc; chmod +x bin/mpc"));
    let page = lcd.run("sh", &format!("{TO_OUR_MPD}; mpc status | grep -c Updating; lcdfs show --once music"));
    assert!(page.starts_with("1\n$(touch ran)"), "{page}");
}

#[test]
fn without_mpc_it_says_so() {
    let lcd = Daemon::start("");
    let _show =
        lcd.launch(&format!("{TO_OUR_MPD}; lcdfs=$(command -v lcdfs); PATH=$PWD/none exec $lcdfs show music 2> said"));
    lcd.await_rows(["Install mpc to", "show music"]);
}
