//! Which of several clients and screens gets a press, and what a press that none takes does.

use super::{Bench, Duration, PageId, PageStep};

#[test]
fn clients_neither_get_nor_end_the_claims_of_others() {
    let mut bench = Bench::new(8, 2);
    let first = bench.client;
    bench.send("client_add_key Up Down\nkey_add s Left\nclient_del_key Up Left");
    let second = bench.model.connect();
    bench.client = second;
    bench.send("hello\nclient_add_key Right Down\nclient_del_key Down\nclient_add_key -exclusively F1");
    assert_eq!(bench.send("client_add_key f1"), ["huh? Could not reserve key \"f1\"", "success"]);
    assert_eq!(["up", "right"].map(|key| bench.press(key)), [Some(PageStep::Previous), Some(PageStep::Next)]);
    assert!(bench.model.wants_keys(None));

    bench.model.disconnect(second);
    bench.client = first;
    assert_eq!(["down", "left"].map(|key| bench.press(key)), [None, None]);
    assert_eq!(bench.heard(), ["key Down", "key Left s"]);
    assert!(!bench.model.wants_keys(None));
}

#[test]
fn a_key_that_two_clients_share_goes_to_the_one_that_shows() {
    let mut bench = Bench::new(8, 2);
    bench.send("client_add_key Up");
    bench.client = bench.model.connect();
    bench.draw("hello\nclient_add_key Up\nscreen_add t");
    bench.press("up");
    assert_eq!(bench.heard(), ["key Up"]);
}

#[test]
fn a_screens_claim_holds_only_on_that_screen_and_goes_with_it() {
    let mut bench = Bench::new(8, 2);
    bench.draw("key_add s Up Down\nkey_del s Down\nscreen_add t\nkey_add t F1");
    let pages: Vec<PageId> = bench.pages.keys().copied().collect();
    assert_eq!(bench.press("up"), Some(PageStep::Previous));
    assert!(bench.model.wants_keys(Some(pages[1])));
    bench.draw("screen_del t");
    assert!(!bench.model.wants_keys(Some(pages[1])));
    assert_eq!(["up", "down"].map(|key| bench.press(key)), [None, Some(PageStep::Next)]);
}

#[test]
fn a_claim_that_is_repeated_takes_no_more_room() {
    assert_eq!(Bench::new(8, 2).send(&"client_add_key Up\n".repeat(200)), ["success"; 200]);
}

#[test]
fn enter_pauses_the_turns_until_it_is_pressed_again_or_the_screen_is_covered() {
    let mut bench = Bench::new(8, 2);
    let turn_ms = |bench: &mut Bench| {
        bench.wait(Duration::ZERO);
        bench.pages.values().next().unwrap().turns.duration_ms
    };
    bench.wait(Duration::from_secs(1));
    for expected in [u32::MAX, 4000, u32::MAX] {
        bench.press("enter");
        assert_eq!(turn_ms(&mut bench), expected);
    }
    bench.draw("screen_add cover");
    assert_eq!(turn_ms(&mut bench), 4000);
}

#[test]
fn a_second_enter_after_the_menu_is_ignored_and_a_pause_ends_after_a_minute() {
    let mut bench = Bench::new(8, 2);
    let screen = bench.model.showing();
    bench.model.set_showing(Some(PageId::Menu), bench.now);
    bench.model.set_showing(screen, bench.now);
    for (presses_enter, wait_ms, turn_ms) in [(true, 500, 4000), (true, 59_999, u32::MAX), (false, 1, 4000)] {
        if presses_enter {
            bench.press("enter");
        }
        bench.wait(Duration::from_millis(wait_ms));
        assert_eq!(bench.showing().turns.duration_ms, turn_ms);
    }
}
