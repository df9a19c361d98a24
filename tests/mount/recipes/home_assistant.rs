//! `home_assistant.py` against a real broker. The test plays Home Assistant, with mosquitto's own clients.

use std::fs;
use std::net::{TcpListener, TcpStream};

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use super::{fetched, python};
use crate::menus::Running;
use crate::{Daemon, eventually};

const DISPLAY: &str = "--module pcf8574 --keys soft --refresh 0";
const CONFIG: &str = "homeassistant/device/hall/config";
const AVAILABILITY: &str = "lcdfs/hall/availability";
const PICTURE: &str = "lcdfs/hall/screen.png";
const KEYS: &str = "lcdfs/hall/keys";
const PASSWORD: &str = "open-sesame";

struct Home {
    bridge: Option<Running>,
    /// With the client that writes all messages to `heard`.
    broker: Option<(Running, Running)>,
    port: u16,
    lcd: Daemon,
}

impl Home {
    /// `paho` is the folder that has the version to use.
    fn start(paho: &str, password: &str) -> Self {
        let lcd = Daemon::start(DISPLAY);
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        // As root, mosquitto would otherwise change to an account that cannot read this folder.
        let configuration = format!("listener {port} 127.0.0.1\npassword_file passwords\nuser root\n");
        fs::write(lcd.folder.path().join("broker.conf"), configuration).unwrap();
        let hash = fetched().join("usr/bin/mosquitto_passwd");
        lcd.run("sh", &format!("echo home:{PASSWORD} > passwords; {} -U passwords", hash.display()));
        let mut home = Self { bridge: None, broker: None, port, lcd };
        home.restart_broker();
        let settings = format!("MQTT_HOST=127.0.0.1 MQTT_PORT={port} MQTT_USERNAME=home MQTT_PASSWORD={password}");
        let command = python(paho, "home_assistant.py");
        home.bridge = Some(home.lcd.launch(&format!("export {settings} LCDFS_NAME=hall; {command} 2> errors")));
        home
    }

    fn online(paho: &str) -> Self {
        let home = Self::start(paho, PASSWORD);
        home.hears(AVAILABILITY, "online");
        home
    }

    /// It keeps nothing from before.
    fn restart_broker(&mut self) {
        self.broker = None;
        fs::write(self.lcd.folder.path().join("heard"), "").unwrap();
        let program = fetched().join("usr/sbin/mosquitto");
        let broker = self.lcd.launch(&format!("exec {} -c broker.conf 2> broker.log", program.display()));
        eventually("the broker listens", || TcpStream::connect(("127.0.0.1", self.port)).is_ok());
        let listener = self.lcd.launch(&format!("exec mosquitto_sub {} -t '#' -F '%t %x' >> heard", self.login()));
        self.broker = Some((broker, listener));
    }

    fn login(&self) -> String {
        format!("-h 127.0.0.1 -p {} -u home -P {PASSWORD}", self.port)
    }

    fn send(&self, topic: &str, payload: &str) {
        fs::write(self.lcd.folder.path().join("payload"), payload).unwrap();
        let source = if payload.is_empty() { "-n" } else { "-f payload" };
        self.lcd.run("sh", &format!("mosquitto_pub {} -t {topic} {source}", self.login()));
    }

    /// Sends to the topic that was announced as `option` of `component`.
    fn command(&self, component: &str, option: &str, payload: &str) {
        self.send(self.config()["components"][component][option].as_str().unwrap(), payload);
    }

    fn messages(&self, topic: &str) -> Vec<Vec<u8>> {
        let heard = self.lcd.output("heard");
        let payloads = heard.split_inclusive('\n').filter_map(|line| line.strip_prefix(topic)?.strip_prefix(' '));
        let byte = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap();
        payloads
            .filter_map(|hex| hex.strip_suffix('\n'))
            .map(|hex| hex.as_bytes().chunks(2).map(byte).collect())
            .collect()
    }

    #[track_caller]
    fn hears(&self, topic: &str, payload: impl AsRef<[u8]>) {
        let what = format!("{topic} says {:?}", String::from_utf8_lossy(payload.as_ref()));
        eventually(&what, || self.messages(topic).last().is_some_and(|last| last == payload.as_ref()));
    }

    fn config(&self) -> Value {
        eventually("the display is announced", || !self.messages(CONFIG).is_empty());
        serde_json::from_slice(self.messages(CONFIG).last().unwrap()).unwrap()
    }

    #[track_caller]
    fn shows(&self, rows: [&str; 2]) {
        eventually(&format!("the screen is {rows:?}"), || self.lcd.shown_rows() == rows);
    }
}

#[test]
#[ignore = "needs mosquitto and paho-mqtt: run tests/mount/recipes/fetch"]
fn messages_arrive_whole_and_states_come_back() {
    for paho in ["paho-1", "python"] {
        let home = Home::online(paho);
        home.command("line0", "command_topic", "Door\t$(id) *");
        home.command("line1", "command_topic", "21°C\r\nrising");
        home.shows(["Door     $(id) *", "21°C rising"]);
        home.hears("lcdfs/hall/line0", "Door\t$(id) *");
        home.command("line0", "command_topic", "");
        home.shows(["", "21°C rising"]);
        home.command("screen", "command_topic", "One\nTwo\t2");
        home.shows(["One", "Two            2"]);
        home.hears(PICTURE, fs::read(home.lcd.path("screen.png")).unwrap());

        home.lcd.run("sh", "echo 0 > lcd/alert_ms");
        home.command("alert", "command_topic", "Post\nis here");
        home.shows(["Post", "is here"]);
        home.command("alert", "command_topic", "");
        home.shows(["One", "Two            2"]);

        home.command("backlight", "brightness_command_topic", "too bright");
        home.send("lcdfs/hall/keys/set", "enter");
        home.command("backlight", "brightness_command_topic", "40");
        home.command("backlight", "command_topic", "OFF");
        home.hears("lcdfs/hall/brightness", "40");
        home.hears("lcdfs/hall/backlight", "OFF");
        assert_eq!(home.lcd.output("errors").matches("was refused").count(), 2, "{}", home.lcd.output("errors"));
    }
}

#[test]
#[ignore = "needs mosquitto and paho-mqtt: run tests/mount/recipes/fetch"]
fn a_dialog_keeps_its_keys_and_its_picture_to_itself() {
    let home = Home::online("python");
    let question = home.lcd.launch("lcdfs ask password");
    home.lcd.await_text("↵");
    home.lcd.press_keys("up");
    home.lcd.await_text("a");
    let secret = fs::read(home.lcd.path("screen.png")).unwrap();
    // This makes it send all that it has.
    home.send("homeassistant/status", "online");
    eventually("it announces again", || home.messages(CONFIG).len() == 2);
    // A row that is changed behind its back is noticed in an idle update, when a picture is due.
    for text in ["first", "second"] {
        home.lcd.run("sh", &format!("echo {text} > lcd/line0"));
        home.hears("lcdfs/hall/line0", text);
    }
    home.lcd.press_keys("enter enter");
    assert_eq!(question.finish(), (0, "a\n".into()));

    home.lcd.press_keys("play");
    home.hears(KEYS, r#"{"event_type": "play"}"#);
    assert_eq!(home.messages(KEYS).len(), 1);
    assert!(home.config()["components"]["keys"]["event_types"].as_array().unwrap().contains(&json!("play")));
    assert!(!home.messages(PICTURE).contains(&secret));
}

#[test]
#[ignore = "needs mosquitto and paho-mqtt: run tests/mount/recipes/fetch"]
fn it_outlives_the_broker_and_lcdfs_and_leaves_a_will() {
    for paho in ["paho-1", "python"] {
        let mut home = Home::online(paho);
        home.restart_broker();
        home.hears(AVAILABILITY, "online");
        home.lcd.stop(Signal::SIGTERM);
        home.hears(AVAILABILITY, "offline");
        home.lcd.restart(DISPLAY);
        home.hears(AVAILABILITY, "online");
        home.command("line0", "command_topic", "Back");
        home.shows(["Back", ""]);
        home.lcd.press_keys("up");
        home.hears(KEYS, r#"{"event_type": "up"}"#);
        home.bridge = None;
        home.hears(AVAILABILITY, "offline");
    }
}

#[test]
#[ignore = "needs mosquitto and paho-mqtt: run tests/mount/recipes/fetch"]
fn a_wrong_password_is_named_but_not_printed() {
    for paho in ["paho-1", "python"] {
        let home = Home::start(paho, "mistaken");
        eventually("it names the cure", || home.lcd.output("errors").contains("check MQTT_USERNAME and MQTT_PASSWORD"));
        assert!(!home.lcd.output("errors").contains("mistaken"));
    }
}
