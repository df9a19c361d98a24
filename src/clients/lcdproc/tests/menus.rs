//! The options of menu items, and the menus of several clients.

use super::{Bench, Duration, Limit, PageId};

impl Bench {
    /// Without a screen, so that the menu shows when it is open.
    fn for_menus() -> Self {
        let mut bench = Self::new(16, 4);
        bench.draw("screen_del s");
        bench
    }

    /// Returns what the client hears meanwhile.
    fn work(&mut self, keys: &str) -> Vec<String> {
        for key in keys.split_whitespace() {
            self.press(key);
            self.wait(Duration::ZERO);
        }
        self.heard()
    }
}

#[test]
fn each_option_of_an_item_bears_on_the_value_that_its_client_hears() {
    let whole_address = "enter ".repeat(32);
    for (item, keys, event) in [
        ("checkbox -value on", "enter", "update i off"),
        ("ring -strings a\\tb\\tc -value 1", "enter", "update i 2"),
        ("slider -stepsize 5", "up", "plus i 30"),
        ("slider -stepsize 5 -maxvalue 27", "up", "plus i 27"),
        ("slider -stepsize 5 -minvalue 23", "down", "minus i 23"),
        ("alpha", "up enter enter", "update i A"),
        ("alpha -allow_caps false", "up enter enter", "update i 0"),
        ("alpha -allow_caps false -allow_noncaps true", "up enter enter", "update i a"),
        ("alpha -allow_caps false -allow_numbers false", "up enter enter", "update i -"),
        ("alpha -allowed_extra _A", "down enter enter", "update i _"),
        ("alpha -minlength 1", "enter enter", "update i A"),
        ("alpha -value AB -maxlength 2", "up enter up enter", "update i A"),
        ("ip -value {}", "enter enter enter enter", "update i 192.168.1.245"),
        ("ip -value 010.000.001.020", "enter enter enter enter", "update i 10.0.1.20"),
        ("ip -v6 true", &whole_address, "update i ::"),
        ("ip -v6 true -value fe80::1", &whole_address, "update i fe80::1"),
    ] {
        let mut bench = Bench::for_menus();
        assert_eq!(bench.send(&format!("menu_add_item {{}} i {item}")), ["success"], "{item}");
        bench.draw("menu_goto i");
        assert_eq!(bench.work(keys)[0], format!("menuevent {event}"), "{item}");
    }
}

#[test]
fn labels_and_masks_are_drawn_as_they_were_last_set() {
    let mut bench = Bench::for_menus();
    bench.draw("menu_add_item {} s slider Bass -value 100 -mintext lo -maxtext hi\nmenu_goto s");
    assert_eq!(bench.rows(), ["Bass\t100", "lo████████████hi"]);
    bench.draw("menu_add_item {} p alpha PIN -value 1234 -password_char *\nmenu_goto p");
    assert_eq!(bench.rows(), ["PIN", "", "****↵", "89-./←[↵]ABCDEF"]);
    bench.draw("menu_goto {}");
    bench.draw("client_set name Radio");
    assert_eq!(bench.rows()[0], "Radio");
}

#[test]
fn an_item_needs_an_id_of_its_own_and_a_menu_to_be_in() {
    let mut bench = Bench::for_menus();
    assert_eq!(
        bench.send("menu_add_item {} {} action\nmenu_add_item {} a action\nmenu_add_item a b action"),
        ["huh? Item id already in use", "success", "huh? Cannot find menu id"]
    );
}

#[test]
fn the_menu_opens_only_while_some_client_has_an_item() {
    let mut bench = Bench::for_menus();
    let opens = |bench: &mut Bench| {
        bench.work("back");
        let is_open = bench.pages.contains_key(&PageId::Menu);
        assert_eq!(bench.model.wants_keys(None), is_open);
        bench.work("back");
        is_open
    };
    assert!(!opens(&mut bench));
    bench.draw("menu_add_item {} a action\nmenu_add_item {} m menu\nmenu_add_item m b action\nmenu_del_item {} m");
    assert!(opens(&mut bench));
    bench.draw("menu_goto a\nmenu_del_item {} a");
    assert!(bench.pages.is_empty() && !opens(&mut bench));
}

#[test]
fn a_client_that_leaves_takes_only_its_own_items() {
    let mut bench = Bench::for_menus();
    let first = bench.client;
    bench.draw("menu_add_item {} a action");
    bench.client = bench.model.connect();
    bench.draw("hello\nclient_set name other\nmenu_add_item {} b action");
    assert_eq!(bench.work("back"), [""; 0]);
    assert_eq!(bench.rows(), ["LCDproc Menu", ">test\t>", " other\t>"]);
    bench.model.disconnect(first);
    bench.wait(Duration::ZERO);
    assert_eq!(bench.rows(), ["LCDproc Menu", ">other\t>"]);
    assert_eq!(bench.work("enter enter"), ["menuevent enter _client_menu_", "menuevent select b"]);
    bench.model.disconnect(bench.client);
    bench.wait(Duration::ZERO);
    assert!(bench.pages.is_empty());
}

#[test]
fn menus_that_are_full_of_text_can_still_be_changed() {
    let mut bench = Bench::for_menus();
    let text = "x".repeat(4096);
    assert_eq!(bench.count_until(&Limit::MenuText, |n| format!("menu_add_item {{}} {n} action {text}")), 15);
    assert_eq!(bench.send(&format!("menu_set_item {{}} 0 -text y{text}")), ["success"]);
}
