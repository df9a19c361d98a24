//! `lcdfs lcdproc` on a real socket and a real mount.

mod debian;
mod replay;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::time::Duration;

use nix::sys::signal::Signal;

use crate::menus::Running;
use crate::{Daemon, eventually};

const DISPLAY: &str = "--module pcf8574 --size 20x4 --keys soft --refresh 0";

struct Served {
    server: Running,
    port: u16,
    lcd: Daemon,
}

impl Served {
    fn start() -> Self {
        Self::on(Daemon::start(DISPLAY))
    }

    fn on(lcd: Daemon) -> Self {
        let server = lcd.launch("exec lcdfs lcdproc --listen 127.0.0.1:0 2> served");
        let port = || lcd.output("served").split_once('\n')?.0.rsplit_once(':')?.1.parse().ok();
        eventually("the server listens", || port().is_some());
        Self { server, port: port().unwrap(), lcd }
    }

    fn greeted_client(&self) -> Client {
        let mut client = Client::connect(self.port);
        client.send("hello");
        assert!(client.line().starts_with("connect LCDproc 0.5.9 "));
        client
    }

    /// A client whose screen `s` shows `text` in its widget `w`.
    fn client_showing(&self, text: &str) -> Client {
        let mut client = self.greeted_client();
        client.send("screen_add s\nscreen_set s heartbeat off\nwidget_add s w string");
        client.send(&format!("widget_set s w 1 1 {{{text}}}"));
        client.hears("listen s");
        self.lcd.await_text(text);
        client.send("noop");
        client.hears("noop complete");
        client
    }
}

struct Client(BufReader<TcpStream>);

impl Client {
    fn connect(port: u16) -> Self {
        let socket = TcpStream::connect(("127.0.0.1", port)).unwrap();
        socket.set_nodelay(true).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        socket.set_write_timeout(Some(Duration::from_secs(30))).unwrap();
        Self(BufReader::new(socket))
    }

    fn send(&mut self, lines: &str) {
        self.0.get_mut().write_all(format!("{lines}\n").as_bytes()).unwrap();
    }

    #[track_caller]
    fn line(&mut self) -> String {
        let mut line = String::new();
        assert!(self.0.read_line(&mut line).unwrap() > 0, "the server has closed");
        line.trim_end_matches('\n').to_owned()
    }

    /// Passes over other lines, but no error.
    #[track_caller]
    fn hears(&mut self, wanted: &str) {
        loop {
            let line = self.line();
            if line == wanted {
                return;
            }
            assert!(!line.starts_with("huh?"), "{line}");
        }
    }
}

#[test]
fn screens_share_the_glass_with_other_pages_and_hear_the_truth() {
    let served = Served::start();
    let mut client = served.client_showing("21°C ä");
    served.lcd.run("sh", "mkdir lcd/pages/p; echo 5 > lcd/pages/p/priority; echo shell > lcd/pages/p/line0");
    assert_eq!(client.line(), "ignore s");
    client.send("screen_set s priority foreground cursor under cursor_x 3");
    client.hears("listen s");
    let page = served.lcd.read("showing");
    eventually("the cursor is set", || served.lcd.read(&format!("{}/cursor", page.trim_end())) == "0 2 underline\n");
    drop(client);
    served.lcd.await_text("shell");
    assert_eq!(served.lcd.page_count(), 1);
}

#[test]
fn clients_and_their_screens_outlive_the_daemon() {
    let mut served = Served::start();
    let mut client = served.client_showing("before");
    served.lcd.stop(Signal::SIGTERM);
    assert_eq!(client.line(), "ignore s");
    client.send("widget_set s w 1 1 {meanwhile, and cut}\nclient_add_key Up");
    served.lcd.restart("--size 8x2 --keys soft");
    client.hears("listen s");
    served.lcd.await_glass(["meanwhil", ""]);
    served.lcd.press_keys("up");
    client.hears("key Up");
}

#[test]
fn the_server_waits_for_a_mount_that_is_not_there_yet() {
    let mut lcd = Daemon::start("");
    lcd.stop(Signal::SIGTERM);
    let mut served = Served::on(lcd);
    let mut client = Client::connect(served.port);
    client.send("hello");
    served.lcd.restart("--size 40x2");
    assert_eq!(client.line(), "connect LCDproc 0.5.9 protocol 0.3 lcd wid 40 hgt 2 cellwid 5 cellhgt 8");
}

#[test]
fn a_screen_without_room_on_the_mount_shows_once_there_is() {
    let served = Served::start();
    served.lcd.run("sh", "cd lcd/pages; mkdir $(seq 64)");
    let mut client = served.greeted_client();
    client.send("screen_add s");
    eventually("it is logged", || served.lcd.output("served").contains("A screen is left out"));
    served.lcd.run("sh", "rmdir lcd/pages/1");
    client.hears("listen s");
}

#[test]
fn keys_that_no_client_takes_turn_the_pages_and_open_the_menu() {
    let served = Served::start();
    let mut client = served.client_showing("first");
    client.send("screen_set s duration 9999\nscreen_add t\nscreen_set t duration 9999\nclient_set name app");
    client.send("menu_add_item {} n numeric Number\nnoop");
    client.hears("noop complete");
    served.lcd.press_keys("right");
    client.hears("listen t");
    served.lcd.press_keys("left back enter enter up up enter");
    client.hears("listen s");
    client.hears("menuevent update n 2");
    served.lcd.await_text(">Number            2");
    client.send("menu_del_item {} n");
    client.hears("menuevent leave _client_menu_");
    eventually("the menu goes with its last item", || served.lcd.page_count() == 2);
}

#[test]
fn a_clients_light_is_its_pages_own_and_goes_with_a_killed_server() {
    let Served { server, port, lcd } = Served::on(Daemon::start("--module mcp23017"));
    let await_light = |light: &str| eventually(light, || lcd.run("sh", "cat lcd/pages/*/backlight") == light);
    let mut client = Client::connect(port);
    client.send("hello\nscreen_add s");
    client.hears("listen s");
    // A light that is on keeps the owner's colour, and a dark one is lit.
    for (top, command, light) in
        [("#ff0000", "off", "0\n"), ("#ff0000", "on", "inherit\n"), ("0", "off", "0\n"), ("0", "on", "100\n")]
    {
        fs::write(lcd.path("backlight"), format!("{top}\n")).unwrap();
        client.send(&format!("backlight {command}"));
        await_light(light);
        assert_eq!(lcd.read("backlight").trim_end(), top);
    }
    drop(server);
    eventually("its page goes", || lcd.page_count() == 0);
    assert_eq!(lcd.read("backlight"), "0\n");
}

#[test]
fn widgets_keep_their_columns_whatever_is_spelt_out_before_them() {
    let served = Served::start();
    let mut client = served.client_showing("first");
    client.send("widget_add s end string\nwidget_set s end 18 1 END\nwidget_set s w 1 1 {周杰伦 - 七里香}");
    client.send("widget_add s box scroller\nwidget_set s box 3 2 6 2 h 0 ℃℃℃");
    client.send("widget_add s long scroller\nwidget_set s long 1 3 8 3 h 1 ℃℃℃℃℃!");
    let rows = || served.lcd.shown_rows();
    eventually("they are placed", || rows()[..2] == ["Zhou Jie Lun - QiEND", "  °C°C"]);
    eventually("the end scrolls into view", || rows()[2] == "°C°C°C!");
}

#[test]
fn the_menu_is_private_and_gives_the_glass_back() {
    let served = Served::start();
    let mut client = served.client_showing("below");
    client.send("client_set name app\nmenu_add_item {} a action Act -menu_result quit\nmenu_goto a");
    served.lcd.await_text(">Act");
    assert_eq!(served.lcd.run("sh", "stat -c %a lcd/$(cat lcd/showing)"), "700\n");
    served.lcd.press_keys("enter");
    client.hears("menuevent select a");
    client.hears("listen s");
    served.lcd.await_text("below");
}

#[test]
fn a_screens_page_has_its_turn_and_leaves_the_keys_that_it_has_given_up() {
    let served = Served::start();
    let mut client = served.client_showing("keys");
    assert_eq!(served.lcd.run("sh", "cd lcd/pages/*; cat duration_ms"), "4000\n");
    for command in ["client_add_key Up", "client_del_key Up"] {
        client.send(command);
        client.hears("success");
    }
    assert_eq!(served.lcd.run("sh", "exec 3< lcd/keys; echo up > lcd/keys; timeout 30 head -n 1 <&3"), "up\n");
}

#[test]
fn the_menu_opens_over_a_screen_of_its_own_class() {
    let served = Served::start();
    let mut client = served.client_showing("input");
    client.send("client_set name app\nscreen_set s priority input\nmenu_add_item {} a action Act");
    eventually("the screen has its class", || served.lcd.run("sh", "cat lcd/pages/*/priority") == "900\n");
    client.send("menu_goto a");
    served.lcd.await_text(">Act");
}

#[test]
fn a_line_in_pieces_or_just_before_the_end_is_kept() {
    let served = Served::start();
    let mut client = served.client_showing("whole");
    client.0.get_mut().write_all(b"noop\rwidget_set s w 1 1 {spl").unwrap();
    client.hears("noop complete");
    client.send("it}");
    served.lcd.await_text("split");
    client.0.get_mut().write_all(b"noop\0noop").unwrap();
    client.0.get_ref().shutdown(Shutdown::Write).unwrap();
    assert_eq!(std::io::read_to_string(client.0).unwrap(), "success\nnoop complete\nnoop complete\n");
}

#[test]
fn a_client_that_never_reads_is_served_in_bounded_memory_and_harms_no_other() {
    let served = Served::start();
    let memory = || crate::daemon::figure(format!("/proc/{}", served.server.0.id()).as_ref(), "RssAnon");
    let (mut deaf, mut other) = (served.client_showing("deaf"), served.greeted_client());
    let before = memory();
    // Their replies make 7 MB.
    deaf.send(&"screen_set\n".repeat(30_000));
    deaf.send("widget_set s w 1 1 {still heard}");
    other.send("noop");
    assert_eq!(other.line(), "noop complete");
    served.lcd.await_text("still heard");
    assert!(memory() < before + 2048, "from {before} to {} KiB", memory());
}

#[test]
fn a_client_that_reads_late_loses_no_reply() {
    let served = Served::start();
    let mut client = served.greeted_client();
    client.send(&"screen_set\n".repeat(3000));
    client.send("bye");
    assert_eq!(client.0.lines().filter(|line| line.as_ref().unwrap().ends_with("<ypos>]")).count(), 3000);
}

#[test]
fn a_long_line_and_a_connection_too_many_are_refused_at_once() {
    let served = Served::start();
    let mut clients: Vec<Client> = (0..64).map(|_| served.greeted_client()).collect();
    let mut refusal = String::new();
    Client::connect(served.port).0.read_to_string(&mut refusal).unwrap();
    assert_eq!(refusal, "huh? Too many connections: the server takes 64\n");
    let client = &mut clients[0];
    client.0.get_mut().write_all(&vec![0xff; 100_000]).unwrap();
    assert_eq!(client.line(), "huh? Line too long: it may have 8192 bytes");
    client.send("\nnoop");
    assert_eq!(client.line(), "noop complete");
}

#[test]
fn a_port_in_use_is_named_with_its_likely_cause() {
    let (lcd, taken) = (Daemon::start(""), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap();
    let said = lcd.run("sh", &format!("! lcdfs lcdproc --mount lcd --listen {address}"));
    assert!(said.contains(&format!("{address} is in use, most likely by LCDd")), "{said}");
}

#[test]
fn on_a_pixel_display_all_rows_have_one_font_and_wide_text_keeps_to_its_columns() {
    let served = Served::on(Daemon::start("--module ssd1306 --font 16x32,8x16 --keys soft"));
    let mut client = Client::connect(served.port);
    client.send("hello");
    assert!(client.line().contains(" wid 16 hgt 4 "));
    let mut client = served.client_showing("夜に駆ける");
    client.send("widget_add s x string\nwidget_set s x 15 1 42\nwidget_add s y string\nwidget_set s y 14 4 夜に");
    let rows = ["夜に駆ける    42", "", "", "             夜"];
    eventually("each text is at its column", || served.lcd.shown_rows() == rows);
}
