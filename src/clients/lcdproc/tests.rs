//! The model alone, with the time in the test's hands. The replies that LCDd shares are tested through a mount.

mod keys;
mod menus;
mod screens;
mod sockets;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::encoding::Encoding;
use super::ids::{ClientId, PageId};
use super::lines::LineSplitter;
use super::model::{Content, Model, PageStep, WantedPage};
use super::options::{Override, ServerOptions};
use super::reply::Limit;
use super::{fuzz, limits, time};
use crate::base::grid::Size;
use crate::clients::common::A00Ruler;

/// It stands in for the mount, where the newest page shows.
struct Bench {
    model: Model,
    client: ClientId,
    pages: BTreeMap<PageId, WantedPage>,
    now: Instant,
}

impl Bench {
    /// With a screen `s` that shows, and has no heartbeat.
    fn new(cols: usize, rows: usize) -> Self {
        Self::with_options(cols, rows, ServerOptions::default())
    }

    fn with_options(cols: usize, rows: usize, options: ServerOptions) -> Self {
        let mut model = Model::new(Size { cols, rows }, options);
        let mut bench = Self { client: model.connect(), model, pages: BTreeMap::new(), now: Instant::now() };
        bench.send("hello\nclient_set name test\nscreen_add s\nscreen_set s heartbeat off");
        bench.wait(Duration::from_millis(1));
        assert_eq!(bench.heard(), ["listen s"]);
        bench
    }

    fn send_bytes(&mut self, commands: &[u8]) -> Vec<u8> {
        for line in LineSplitter::default().push(&[commands, b"\n"].concat()) {
            self.model.run_line(self.client, line, self.now);
        }
        self.model.take_output(self.client)
    }

    fn send(&mut self, commands: &str) -> Vec<String> {
        String::from_utf8(self.send_bytes(commands.as_bytes())).unwrap().lines().map(str::to_owned).collect()
    }

    fn heard(&mut self) -> Vec<String> {
        self.send("")
    }

    /// Sends `commands`, of which none may be refused, and lets them reach the glass.
    #[track_caller]
    fn draw(&mut self, commands: &str) {
        let replies = self.send(commands);
        assert!(!replies.iter().any(|reply| reply.starts_with("huh?")), "{commands}: {replies:?}");
        self.wait(Duration::from_millis(1));
        self.heard();
    }

    /// Each is `TYPE WORDS`.
    fn add(&mut self, widgets: &[&str]) {
        for (id, widget) in widgets.iter().enumerate() {
            let (kind, words) = widget.split_once(' ').unwrap();
            assert_eq!(self.send(&format!("widget_add s {id} {kind}\nwidget_set s {id} {words}")), ["success"; 2]);
        }
        self.wait(Duration::from_millis(1));
    }

    /// Returns how many pages were drawn.
    fn wait(&mut self, time: Duration) -> usize {
        self.now += time;
        let mut drawn = 0;
        while self.model.next_change(self.now).is_some_and(|due| due <= self.now) {
            for page in self.model.take_changed(self.now) {
                self.pages.remove(&page);
                self.pages.extend(self.model.draw(page, self.now, &mut A00Ruler).map(|wanted| (page, wanted)));
                drawn += 1;
            }
            self.model.set_showing(self.pages.keys().next_back().copied(), self.now);
        }
        drawn
    }

    fn showing(&self) -> &WantedPage {
        self.pages.values().next_back().unwrap()
    }

    /// A character in each cell, as the client counts them.
    fn rows(&self) -> Vec<String> {
        let rows = match &self.showing().content {
            Content::Rows(view) => view.rows.clone(),
            Content::Pieces(pieces) => {
                let rows = pieces.chunk_by(|one, next| one.at.row == next.at.row);
                rows.map(|row| row.iter().map(|piece| piece.text.as_str()).collect()).collect()
            }
        };
        rows.iter().map(|row| row.trim_end_matches(' ').to_owned()).collect()
    }

    /// The first row at each of so many ticks.
    fn film(&mut self, ticks: usize) -> String {
        let frame = |_| {
            let row = self.rows().remove(0);
            self.wait(time::ticks(1));
            row
        };
        (0..ticks).map(frame).collect::<Vec<_>>().join("|")
    }

    fn press(&mut self, key: &str) -> Option<PageStep> {
        self.model.press(&key.parse().unwrap(), self.now)
    }

    /// How many of the commands go through before one meets `limit`.
    fn count_until(&mut self, limit: &Limit, command: impl Fn(usize) -> String) -> usize {
        let refusal = format!("huh? {limit}");
        (0..5000).find(|&n| self.send(&command(n)).contains(&refusal)).unwrap()
    }
}

#[test]
fn both_kinds_of_bar_are_drawn_to_the_dot() {
    let mut bench = Bench::new(10, 3);
    bench.add(&["string 1 1 ..........", "hbar 2 1 13", "vbar 10 3 11", "pbar 1 2 8 500", "pbar 1 3 8 999 L"]);
    assert_eq!(bench.rows(), [".██▋......", "[███   ] ▃", "L███████ █"]);
}

#[test]
fn big_digits_suit_the_height() {
    for (rows, first_row) in [(1, "7  :"), (2, " 🮂▌·"), (4, "▀▜")] {
        let mut bench = Bench::new(8, rows);
        bench.add(&["num 1 7", "num 4 10", "num 0 8", "num 5 11"]);
        assert_eq!(bench.rows()[0], first_row);
    }
}

#[test]
fn on_tall_glass_big_digits_grow_and_are_centred() {
    let mut bench = Bench::new(21, 8);
    bench.add(&["num 1 5", "num 3 10", "num 4 2"]);
    assert_eq!(bench.rows()[..7], ["", "▛▀ ▀▜", "▌   ▐", "▙▄·▄▟", " ▐·▌", " ▐ ▌", "▄▟ ▙▄"]);
}

#[test]
fn wide_labels_leave_a_bar_its_width() {
    let mut bench = Bench::new(8, 1);
    bench.add(&["pbar 1 1 6 1000 ℃ ]"]);
    assert_eq!(bench.rows(), ["℃███]"]);
}

#[test]
fn big_digits_three_columns_apart_have_a_gap_between_them() {
    for (rows, first_row) in [(2, "▐⚌▌▐⚌▌"), (4, "▛▜ ▛▜")] {
        let mut bench = Bench::new(8, rows);
        bench.add(&["num 1 8", "num 4 8"]);
        assert_eq!(bench.rows()[0], first_row);
    }
}

#[test]
fn text_that_is_spelt_out_scrolls_until_its_end_is_in_view() {
    for (widget, film) in [
        ("scroller 1 1 4 1 h 1 ℃℃ab", "℃℃ab|℃ab|℃ab|℃℃ab"),
        ("scroller 1 1 4 1 h 1 ℃ab", "℃ab|℃ab|℃ab|℃ab"),
        ("scroller 1 1 3 1 v 1 ℃a℃b", "℃a|℃b|℃b|℃a"),
        ("title ℃a", "██ ℃a ██|██ a  ██|██ a  ██|██ a  ██"),
    ] {
        let mut bench = Bench::new(8, 1);
        bench.add(&[widget]);
        assert_eq!(bench.film(4), film, "{widget}");
    }
}

#[test]
fn the_servers_options_beat_the_client_but_for_its_turn() {
    let options = ServerOptions {
        charset: Some("cp1251".parse().unwrap()),
        wait_time: Duration::from_secs(7),
        heartbeat: Override::On,
        backlight: Override::On,
    };
    let mut bench = Bench::with_options(8, 1, options);
    bench.send_bytes(b"backlight off\nwidget_add s w string\nwidget_set s w 1 1 \xc5\xb8\\ \\\xff");
    bench.wait(Duration::from_millis(1));
    assert_eq!(bench.rows(), ["Её я   ♥"]);
    assert_eq!((bench.showing().is_lit, bench.showing().turns.duration_ms), (Some(true), 7000));
    bench.draw("screen_set s duration 8");
    assert_eq!(bench.showing().turns.duration_ms, 1000);
}

#[test]
fn scrollers_and_titles_keep_lcdds_time() {
    for (widget, film) in [
        ("scroller 1 1 2 1 h 1 abcd", "ab|bc|cd|cd|bc|ab|ab|bc"),
        ("scroller 1 1 2 1 h 2 abc", "ab|ab|bc|bc|bc|bc|ab|ab"),
        ("scroller 1 1 2 1 h -2 abcde", "ab|cd|de|de|cd|ab|ab|cd"),
        ("scroller 1 1 2 1 m 1 abc", " a|ab|bc|c| a|ab|bc|c"),
        ("scroller 1 1 2 1 v 1 abcde", "ab|cd|e|e|cd|ab|ab|cd"),
        ("title abcd", "██ ab ██|██ bc ██|██ cd ██|██ cd ██|██ cd ██|██ bc ██|██ ab ██|██ ab ██"),
    ] {
        let mut bench = Bench::new(8, 1);
        bench.add(&[widget]);
        assert_eq!(bench.film(8), film, "{widget}");
    }
}

#[test]
fn nothing_is_due_while_nothing_moves_or_shows() {
    let mut bench = Bench::new(8, 2);
    bench.add(&["title ab", "scroller 1 2 8 2 h 1 fits", "scroller 1 2 2 2 m 0 still"]);
    assert_eq!(bench.model.next_change(bench.now), None);
    bench.send("screen_set s heartbeat on");
    bench.wait(Duration::from_millis(1));
    assert_eq!((0..16).map(|_| bench.wait(time::ticks(1))).sum::<usize>(), 4);
    bench.send("screen_add cover\nscreen_set cover heartbeat off");
    bench.wait(Duration::from_millis(1));
    assert_eq!((bench.rows(), bench.model.next_change(bench.now)), (vec!["\u{a0}".into()], None));
}

#[test]
fn a_burst_is_one_frame_and_a_flood_is_still_drawn() {
    let mut bench = Bench::new(8, 1);
    bench.add(&["string 1 1 a"]);
    let mut frames = |commands: usize| {
        let command = |_| {
            bench.send("widget_set s 0 1 1 b");
            bench.wait(Duration::from_micros(500))
        };
        (0..commands).map(command).sum::<usize>() + bench.wait(Duration::from_millis(1))
    };
    assert_eq!([frames(20), frames(200)], [1, 3]);
}

#[test]
fn text_is_utf8_or_latin1_and_keeps_its_columns() {
    let mut bench = Bench::new(8, 2);
    bench.add(&["string 1 1 ℃e\u{301}\\t℃.", "string 6 1 x", "string 1 2 -"]);
    bench.send_bytes(b"widget_set s 2 1 2 {\xe4\xb0\xff\x1b[m}");
    bench.wait(Duration::from_millis(1));
    assert_eq!(bench.rows(), ["℃é ℃.x", "ä°█ [m"]);
}

#[test]
fn an_id_comes_back_in_the_bytes_that_it_came_in() {
    for id in [&b"caf\xe9\xff"[..], "../café".as_bytes()] {
        let mut bench = Bench::new(8, 2);
        bench.send_bytes(&[b"screen_add ", id].concat());
        bench.wait(Duration::from_millis(1));
        assert_eq!(bench.send_bytes(b""), [b"ignore s\nlisten ", id, b"\n"].concat());
    }
}

#[test]
fn a_time_out_counts_only_while_its_screen_shows() {
    let mut bench = Bench::new(8, 2);
    bench.send("screen_set s timeout 8\nscreen_add cover");
    bench.wait(time::ticks(4));
    bench.wait(time::ticks(99));
    bench.send("screen_del cover");
    bench.wait(Duration::from_millis(1));
    bench.wait(time::ticks(3));
    assert_eq!(bench.heard(), ["listen s"]);
    bench.wait(time::ticks(1));
    assert_eq!(bench.send("screen_del s"), ["ignore s", "huh? Unknown screen id"]);
    assert!(bench.pages.is_empty());
}

#[test]
fn classes_are_priorities_and_only_two_take_turns() {
    let mut bench = Bench::new(8, 2);
    for (class, priority, duration_ms) in
        [("192", -10, u32::MAX), ("191", 0, 1000), ("64", 10, 1000), ("alert", 100, u32::MAX), ("input", 900, u32::MAX)]
    {
        bench.send(&format!("screen_set s duration 8 priority {class}"));
        bench.wait(Duration::from_millis(1));
        let turns = bench.pages.values().next().unwrap().turns;
        assert_eq!((turns.priority, turns.duration_ms), (priority, duration_ms), "{class}");
    }
}

#[test]
fn the_clients_light_beats_its_screens() {
    let mut bench = Bench::new(8, 2);
    let mut lit_ticks = |commands: &str| {
        bench.send(commands);
        let tick = |_: &usize| {
            bench.wait(time::ticks(1));
            bench.showing().is_lit != Some(false)
        };
        (0..16).filter(tick).count()
    };
    let commands =
        ["screen_set s backlight blink", "backlight on\nbacklight flash", "backlight toggle", "backlight toggle"];
    assert_eq!(commands.map(&mut lit_ticks), [2, 14, 0, 16]);
}

#[test]
fn a_key_goes_to_the_narrowest_claim_that_holds() {
    let mut bench = Bench::new(8, 2);
    assert!(!bench.model.wants_keys(bench.pages.keys().next().copied()));
    bench.send("client_add_key Up Down\nkey_add s Down\nclient_add_key -exclusively F1");
    assert_eq!(["up", "down", "f1", "left"].map(|key| bench.press(key)), [None, None, None, Some(PageStep::Previous)]);
    assert_eq!(
        bench.send("key_del s Down Up"),
        ["key Up", "key Down s", "key F1", "success", "huh? Key not requested"]
    );
    bench.model.set_showing(None, bench.now);
    assert_eq!(["down", "f1"].map(|key| bench.press(key)), [Some(PageStep::Next), None]);
    assert_eq!(bench.heard(), ["ignore s", "key F1"]);
    bench.model.disconnect(bench.client);
    assert!(!bench.model.wants_keys(None));
}

#[test]
fn each_limit_is_where_the_manual_says() {
    let count = |limit: Limit, command: &dyn Fn(usize) -> String| Bench::new(8, 2).count_until(&limit, command);
    let text = "x".repeat(4096);
    assert_eq!(count(Limit::Screens, &|n| format!("screen_add {n}")), 39);
    assert_eq!(count(Limit::Widgets, &|n| format!("widget_add s {n} icon")), 1024);
    assert_eq!(count(Limit::WidgetText, &|n| format!("widget_add s {n} title\nwidget_set s {n} {text}")), 8);
    assert_eq!(count(Limit::FrameDepth, &|n| format!("widget_add s 0 frame\nwidget_add s {} frame -in {n}", n + 1)), 8);
    assert_eq!(count(Limit::FrameSize, &|n| format!("widget_add s f frame\nwidget_set s f 1 1 1 1 1 {n} v 1")), 4097);
    assert_eq!(count(Limit::Id, &|n| format!("client_set name '{}", &text[..n])), 255);
    assert_eq!(count(Limit::Line, &|n| format!("noop {}", "x".repeat(limits::LINE - 6 + n))), 2);
    assert_eq!(count(Limit::Keys, &|n| format!("client_add_key {n}")), 128);
    assert_eq!(count(Limit::MenuItems, &|n| format!("menu_add_item {{}} {n} action")), 512);
    assert_eq!(count(Limit::MenuText, &|n| format!("menu_add_item {{}} {n} action -text {text}")), 15);
    assert_eq!(
        count(Limit::MenuDepth, &|n| format!("menu_add_item {{}} 0 menu\nmenu_add_item {n} {} menu", n + 1)),
        15
    );

    let mut bench = Bench::new(8, 2);
    bench.count_until(&Limit::Screens, |n| format!("screen_add {n}"));
    bench.client = bench.model.connect();
    assert_eq!(bench.count_until(&Limit::Screens, |n| format!("hello\nscreen_add {n}")), 20);
}

/// Commands that mostly get past the parser, with numbers from the edges.
fn command() -> impl Strategy<Value = String> {
    const TEMPLATES: [&str; 22] = [
        "screen_add ID",
        "screen_del ID",
        "screen_set ID hgt N duration N timeout N cursor_x N cursor on backlight flash priority N",
        "widget_add a ID TYPE",
        "widget_add a ID TYPE -in ID",
        "widget_del a ID",
        "widget_set a ID TEXT",
        "widget_set a ID N N",
        "widget_set a ID N N N",
        "widget_set a ID N N TEXT",
        "widget_set a ID N N N N TEXT",
        "widget_set a ID N N N N WAY N TEXT",
        "widget_set a ID N N N N N N WAY N",
        "key_add ID Up",
        "menu_add_item {} ID ITEM TEXT",
        "menu_add_item ID ID ITEM -next ID -prev ID",
        "menu_set_item {} ID -value N -minvalue N -maxvalue N -stepsize N -maxlength N -strings TEXT",
        "menu_del_item {} ID",
        "menu_goto ID",
        "menu_set_main ID",
        "KEY",
        "KEY",
    ];
    let choices = |word| match word {
        "ID" => "a b c",
        "N" => "0 1 1 2 3 9 -1 -7 4096 9223372036854775807 -9223372036854775808",
        "TYPE" => "string title hbar vbar pbar num scroller scroller frame frame",
        "TEXT" => "{} x ℃℃℃℃℃℃℃℃℃ {a\\tlong\\ntext-of-many-cells-and-more} \u{301}ガ\x1b[2J",
        "WAY" => "h m v",
        "ITEM" => "menu action checkbox ring slider numeric alpha ip",
        "KEY" => "up down left right enter enter back",
        other => other,
    };
    let picks = prop::collection::vec(any::<prop::sample::Index>(), 20);
    (prop::sample::select(&TEMPLATES[..]), picks).prop_map(move |(template, picks)| {
        let pick = |(word, pick): (&'static str, prop::sample::Index)| {
            *pick.get(&choices(word).split(' ').collect::<Vec<_>>())
        };
        template.split(' ').zip(picks).map(pick).collect::<Vec<_>>().join(" ")
    })
}

proptest! {
    #![proptest_config(crate::text::seeded(150))]

    #[test]
    fn any_commands_in_any_pieces_give_the_same_replies_and_screens_that_fit(
        commands in prop::collection::vec(command(), 0..120),
        piece in 1..9usize,
        cols in 1..=40usize,
        rows in 1..=8usize,
    ) {
        let bytes = format!("hello\nclient_set name n\nscreen_add a\n{}\n", commands.join("\n"));
        fuzz::talk(bytes.as_bytes(), piece, Size { cols, rows });
    }

    #[test]
    fn any_word_survives_either_way_of_quoting(word in "[^\0\n\r]{0,12}") {
        let escaped: String = word.chars().flat_map(|c| (!c.is_alphanumeric()).then_some('\\').into_iter().chain([c])).collect();
        let line = format!("\"{escaped}\" {{{escaped}}}");
        prop_assert_eq!(super::words::split(line.as_bytes(), &Encoding::Utf8), Ok(vec![word.clone(), word]));
    }
}
