//! Debian's own clients, unchanged, against `lcdfs lcdproc`.

use std::fs;
use std::path::{Path, PathBuf};

use super::Served;
use crate::eventually;
use crate::menus::Running;

/// Where `tests/mount/lcdproc/fetch` unpacks the packages.
pub fn unpacked() -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/lcdproc");
    assert!(root.join("usr/sbin/LCDd").exists(), "run tests/mount/lcdproc/fetch first");
    root
}

impl Served {
    /// `command` finds its configuration in `conf`.
    fn start_client(&self, command: &str, configuration: &str) -> Running {
        fs::write(self.lcd.folder.path().join("conf"), configuration).unwrap();
        self.lcd.launch(&format!("exec {}/usr/bin/{command} -f -c conf -p {}", unpacked().display(), self.port))
    }
}

#[test]
#[ignore = "needs Debian's lcdproc: run tests/mount/lcdproc/fetch"]
fn lcdproc_shows_its_screens() {
    let screens = [
        ("CPU", ["██ CPU", "Usr"]),
        ("Iface", ["██ Net Load", "UL:"]),
        ("MiniClock", ["\n       ", ":"]),
        ("Memory", ["MEM", "Free"]),
        ("Load", ["██ LOAD", "0"]),
        ("TimeDate", ["Up", "idle"]),
        ("Disk", ["██ DISKS", "F"]),
        ("ProcSize", ["██ TOP MEM", "1 "]),
        ("BigClock", ["▐", "·"]),
    ];
    for (screen, sights) in screens {
        let section = |(name, _): (&str, _)| format!("[{name}]\nActive={}\nInterface0=lo\n", name == screen);
        let served = Served::start();
        let _client = served.start_client("lcdproc -s 127.0.0.1", &screens.map(section).concat());
        for sight in sights {
            served.lcd.await_text(sight);
        }
    }
}

#[test]
#[ignore = "needs Debian's lcdproc: run tests/mount/lcdproc/fetch"]
fn lcdexec_offers_every_type_of_item_and_runs_a_command() {
    const MENU: &str = r#"
        [MainMenu]
        Entry=Settings
        Entry=Report
        [Report]
        Exec="echo done > report"
        Feedback=yes
        [Settings]
        Exec=true
        Parameter=SLIDER
        Parameter=RING
        Parameter=NUMERIC
        Parameter=ALPHA
        Parameter=CHECKBOX
        Parameter=IP
        [SLIDER]
        Type=Slider
        Value=5
        MaxValue=10
        [RING]
        Type=Ring
        String=one
        String=two
        [NUMERIC]
        Type=Numeric
        Value=5
        MaxValue=10
        [ALPHA]
        Type=Alpha
        AllowedChars=xyz
        Value=x
        [CHECKBOX]
        Type=Checkbox
        [IP]
        Type=IP
        Value=10.0.0.1
    "#;
    let served = Served::start();
    let _client = served.start_client("lcdexec -a 127.0.0.1", MENU);
    let lcd = &served.lcd;
    let mut witness = served.greeted_client();
    witness.send("client_add_key -exclusively handled");
    witness.hears("success");
    eventually("back opens the menu", || {
        lcd.press_keys("back handled");
        witness.hears("key handled");
        lcd.read("screen").contains("LCDproc Menu")
    });
    for (keys, sight) in [
        ("enter", ">Settings"),
        ("enter", ">SLIDER"),
        ("enter up enter", ">SLIDER           6"),
        ("down enter", ">RING           two"),
        ("down enter down enter", ">NUMERIC          4"),
        ("down enter up up enter enter", ">ALPHA           xy"),
        ("down enter", ">CHECKBOX       [x]"),
        ("down enter enter up enter enter enter", ">IP        10.1.0.1"),
        // Debian's lcdexec never runs a command that has parameters, with LCDd either.
        ("back down", ">Report"),
        ("enter", "successfully."),
    ] {
        lcd.press_keys(keys);
        lcd.await_text(sight);
    }
    assert_eq!(lcd.output("report"), "done\n");
}

#[test]
#[ignore = "needs Debian's lcdproc: run tests/mount/lcdproc/fetch"]
fn lcdvc_shows_a_console_and_scrolls_it_with_the_keys() {
    let served = Served::start();
    let rows: [String; 25] = std::array::from_fn(|row| format!("console row {row:<68}"));
    fs::write(served.lcd.folder.path().join("vcs"), rows.concat()).unwrap();
    // Rows, columns, and the cursor's column and row.
    fs::write(served.lcd.folder.path().join("vcsa"), [25, 80, 0, 0]).unwrap();
    let _client = served.start_client("lcdvc -a 127.0.0.1", "[lcdvc]\nvcsDevice=vcs\nvcsaDevice=vcsa\n");
    served.lcd.await_text("console row 3");
    served.lcd.press_keys("down");
    served.lcd.await_text("console row 4");
}

#[test]
#[ignore = "needs perl and Debian's libio-lcdproc-perl: run tests/mount/lcdproc/fetch"]
fn the_perl_module_draws_its_widgets() {
    const PROGRAM: &str = r#"
        my $client = IO::LCDproc::Client->new(name => "perl", host => "127.0.0.1", port => $ARGV[0]);
        my $screen = IO::LCDproc::Screen->new(name => "screen");
        my $title = IO::LCDproc::Widget->new(name => "title", type => "title");
        my $row = IO::LCDproc::Widget->new(name => "row", align => "center", xPos => 1, yPos => 2);
        $client->add($screen);
        $screen->add($title, $row);
        $client->connect();
        $client->initialize();
        $title->set(data => "From Perl");
        $row->set(data => "middle");
        sleep;
    "#;
    let served = Served::start();
    let modules = unpacked().join("usr/share/perl5");
    let _client =
        served.lcd.launch(&format!("exec perl -I {} -MIO::LCDproc -e '{PROGRAM}' {}", modules.display(), served.port));
    served.lcd.await_text("██ From Perl ██");
    served.lcd.await_text("\n       middle ");
}
