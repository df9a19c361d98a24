//! The byte stream of the kernel's `/dev/lcd`.

use super::Rig;
use super::rig::{HEART, IN_PLACE, trimmed};
use crate::base::grid::Slot;

#[test]
fn bytes_and_escapes_do_what_they_do_in_the_kernel() {
    for (stream, rows, cursor) in [
        ("one\ntwo", ["one", "two"], "1 3 off"),
        ("one\ntwo\nX", ["Xne", "two"], "0 1 off"),
        ("long text\rab\n", ["ab", ""], "1 0 off"),
        ("0123456789abcdefDROPPED", ["0123456789abcdef", ""], "0 15 off"),
        ("abc\x08\x08x\ty", ["ax y", ""], "0 4 off"),
        ("abc\r\x08", [" bc", ""], "0 0 off"),
        ("old\nold\x0cnew", ["new", ""], "0 3 off"),
        ("old\nold\x1b[2Jnew", ["new", ""], "0 3 off"),
        ("abc\nd\x1b[HX", ["Xbc", "d"], "0 1 off"),
        ("\x1b[Ly1x4;a\x1b[Lx9;b\x1b[Ly0;c", ["          c", "    a    b"], "0 11 off"),
        ("a\x1b[Lx1z2;b\x1b[Lx99;c", ["ab", ""], "0 15 off"),
        ("abcd\x1b[Ll\x1b[Ll\x1b[Ll\x1b[Lr\x1b[Lk", ["ab", ""], "0 2 off"),
        ("abc\x1b[LL\x1b[LL\x1b[LR", ["bc", ""], "0 3 off"),
        ("abc\x1b[LR", [" abc", ""], "0 3 off"),
        ("\x1b[LC\x1b[LB\x1b[Lc", ["", ""], "0 0 blink"),
        ("\x1b[LC\x1b[LB\x1b[Lb", ["", ""], "0 0 underline"),
        ("old\x1b[LI", ["", ""], "0 0 both"),
        ("a\x1b[1;31mb\x1b[Kc\x1b[LF\x1b[Lnd", ["abcd", ""], "0 4 off"),
        ("\x1b[Ly9;a", ["", ""], "1 1 off"),
        ("0123456789abcdef\x1b[Lr\x1b[LlX", ["0123456789abcdeX", ""], "0 15 off"),
        ("\x1b[Ly3;\nX", ["X", ""], "0 1 off"),
        ("a\x1b[Lx1\nb", ["a", "b"], "1 1 off"),
    ] {
        let mut rig = Rig::new("");
        rig.put("console", stream);
        assert_eq!(
            (trimmed(&rig.glass()), rig.get("cursor").trim()),
            (rows.map(String::from).into(), cursor),
            "{stream:?}"
        );
    }
}

#[test]
fn the_position_outlives_the_descriptor_and_half_an_escape_does_not() {
    let mut rig = Rig::new("");
    rig.put("console", "ab\x1b[Lx");
    rig.put("console", b"9;\xdf");
    assert_eq!(rig.get("line0"), "ab9;°\n");
}

#[test]
fn a_glyph_is_defined_whole_or_from_the_top() {
    let mut rig = Rig::new("");
    rig.put("console", "\x1b[LG2000A1f1f0e040000;\x02\x1b[LG9ff;");
    assert_eq!(rig.glass().dots(0, 0), HEART);
    rig.put("console", "\x1b[LG21f;");
    assert_eq!(rig.glass().dots(0, 0), [&[31], &HEART[1..]].concat());
}

#[test]
fn display_and_light_are_switched_and_a_flash_lasts_four_seconds() {
    let mut rig = Rig::new("");
    rig.put("console", "\x1b[Ld\x1b[L-");
    assert_eq!([rig.get("display"), rig.get("backlight")], ["off\n", "0\n"]);
    rig.put("console", "\x1b[LD\x1b[L*");
    rig.wait(3900);
    assert_eq!((rig.sim.glass().on, rig.sim.glass().light), (true, Some([255; 3])));
    rig.wait(200);
    assert_eq!(rig.sim.glass().light, Some([0; 3]));
    rig.put("console", "\x1b[L+");
    assert_eq!(rig.glass().light, Some([255; 3]));
}

#[test]
fn a_form_feed_and_the_text_behind_it_are_one_frame() {
    let mut rig = Rig::new("");
    rig.put("line0", "same\n");
    rig.glass();
    let id = rig.open("console", IN_PLACE).unwrap();
    let traffic = rig.traffic(|rig| {
        for piece in ["\x0c", "sa", "me"] {
            rig.write(id, 0, piece).unwrap();
            rig.wait(10);
        }
        rig.wait(100);
    });
    assert_eq!(traffic, (0, 0));
    rig.write(id, 0, "\x0c").unwrap();
    rig.wait(60);
    assert_eq!(trimmed(&rig.sim.glass()), ["", ""]);
}

#[test]
fn a_row_that_scrolls_is_clipped_by_printing_on_it_and_not_by_printing_past_it() {
    let mut rig = Rig::new("");
    rig.put("line0", "0123456789abcdef and more\n");
    rig.put("console", "\x1b[Lx16;X");
    assert_eq!(rig.get("line0"), "0123456789abcdef and more\n");
    rig.put("console", "\rX");
    assert_eq!(rig.get("line0"), "X123456789abcdef\n");
}

#[test]
fn the_cursor_moves_with_a_shift_and_a_new_top_row_ends_it() {
    let mut rig = Rig::new("");
    let cursor = |rig: &mut Rig| rig.glass().cursors.first().map(|cursor| cursor.col);
    rig.put("console", "abc\x1b[LC\x1b[LL");
    assert_eq!(cursor(&mut rig), Some(2));
    rig.put("console", "\x1b[Lx15;\x1b[LR\x1b[LR");
    assert_eq!(cursor(&mut rig), None);
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("pages/a/line0", "\n");
    rig.assert_glass([" abc", ""]);
    rig.put("line0", "abc\n");
    rig.assert_glass(["abc", ""]);
}

#[test]
fn initialising_clears_the_controller_and_a_slot_that_is_not_there_is_ignored() {
    let mut rig = Rig::new("module=st7032 slots=6");
    let sent = rig.sent(|rig| {
        rig.put("console", "\x1b[LG61f;\x1b[LG71f;\x1b[LI");
        rig.glass();
    });
    assert!(sent.contains(&(false, 0x01)));
    assert_eq!(rig.shared.lock().screen.pinned(Slot::new(6).unwrap()), None);
}

#[test]
fn switching_a_light_that_is_not_there_leaves_state_that_restores_whole() {
    let mut rig = Rig::cold("module=mc21605c6w bus=/dev/i2c-1");
    rig.put("console", "\x1b[LI\x1b[L+");
    let screen = &rig.shared.lock().screen;
    assert_eq!(screen.restored(&screen.save().unwrap(), rig.now()).unwrap().left_out, [""; 0]);
}

#[test]
fn half_an_escape_is_named_when_it_is_dropped() {
    let mut rig = Rig::new("");
    rig.put("console", "\x1b[Lx1;");
    assert_eq!(rig.status("last_error"), "none");
    rig.put("console", "\x1b[Lx1");
    assert!(rig.status("last_error").starts_with("console: it ended inside an escape"));
}

#[test]
fn an_escape_without_an_end_swallows_28_bytes_at_most() {
    let mut rig = Rig::new("");
    rig.put("console", format!("\x1b[Lx{}text", "1".repeat(25)));
    rig.assert_glass(["text", ""]);
}

#[test]
fn a_stream_that_never_pauses_does_not_keep_a_clear_waiting() {
    let mut rig = Rig::new("");
    let id = rig.open("console", IN_PLACE).unwrap();
    rig.write(id, 0, format!("\x0c{}", "\rmuch".repeat(200))).unwrap();
    assert_eq!(rig.get("line0"), "much\n");
    for piece in ["\x0c", "s", "l", "o", "w"] {
        rig.write(id, 0, piece).unwrap();
        rig.wait(20);
    }
    assert_eq!(rig.get("line0"), "slow\n");
}

#[test]
fn an_escape_goes_on_in_the_next_write_whatever_its_offset() {
    let mut rig = Rig::new("");
    let id = rig.open("console", IN_PLACE).unwrap();
    for piece in ["\x1b[Lx", "2;a"] {
        rig.write(id, 0, piece).unwrap();
    }
    rig.assert_glass(["  a", ""]);
}

#[test]
fn a_clear_ends_a_shift_and_initialising_also_switches_the_display_on_and_the_light_off() {
    let mut rig = Rig::new("");
    rig.put("console", "\x1b[LR\x0cabc");
    rig.assert_glass(["abc", ""]);
    rig.put("console", "\x1b[Ld\x1b[LI");
    assert_eq!([rig.get("display"), rig.get("backlight")], ["on\n", "0\n"]);
}

#[test]
fn the_cursor_stops_at_the_end_of_a_row_that_is_printed_past() {
    let mut rig = Rig::new("");
    rig.put("console", "0123456789abcdef and more\x08X");
    rig.assert_glass(["0123456789abcdeX", ""]);
}

#[test]
fn a_shift_moves_neither_the_text_nor_the_cursor_of_a_page() {
    let mut rig = Rig::new("");
    rig.put("console", "\x1b[LR");
    rig.mkdir("pages/a", 0).unwrap();
    rig.put("pages/a/line0", "abc\n");
    rig.put("pages/a/cursor", "0 1 blink\n");
    rig.assert_glass(["abc", ""]);
    assert_eq!(rig.glass().cursors[0].col, 1);
}
