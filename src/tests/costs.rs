//! What frames and checks cost on the bus, counted in clocks and calls.

use std::time::Duration;

use super::Rig;
use crate::hardware::displays::hd44780::chip::{Half, Instruction, Register};

/// SCL periods of a START, an address and a STOP.
const CALL: u64 = 11;

#[derive(Debug, PartialEq, Eq)]
struct Traffic {
    calls: u64,
    clocks: u64,
}

/// One call with so many clocks between its address and its STOP.
fn one_call(clocks: u64) -> Traffic {
    Traffic { calls: 1, clocks: CALL + clocks }
}

/// The traffic of drawing `after` over `before`.
fn frame(words: &str, before: &str, after: &str) -> Traffic {
    let mut rig = Rig::new(&format!("{words} refresh=0"));
    rig.put("screen", before);
    rig.glass();
    let (calls, clocks) = rig.traffic(|rig| {
        rig.put("screen", after);
        rig.glass();
    });
    assert_eq!(rig.violation_messages(), [""; 0]);
    Traffic { calls, clocks }
}

const FULL: [&str; 2] = ["aaaaaaaaaaaaaaaa\naaaaaaaaaaaaaaaa\n", "bbbbbbbbbbbbbbbb\nbbbbbbbbbbbbbbbb\n"];

#[test]
fn a_frame_through_a_backpack_is_one_call_of_the_fewest_clocks() {
    // A byte takes 36 clocks, and a change of RS 9 more.
    let address = 9 + 36 + 9;
    let cell = 36;
    assert_eq!(frame("module=pcf8574", FULL[0], FULL[1]), one_call(2 * (address + 16 * cell)));
    assert_eq!(frame("module=pcf8574", "12:34", "12:35"), one_call(address + cell));
}

#[test]
fn a_frame_on_a_controllers_own_i2c_is_one_call_of_the_fewest_clocks() {
    // An address or a cell can go as a pair with its own control byte. A stream of cells shares one.
    let pair = 18;
    let stream = |cells: u64| 9 + 9 * cells;
    let repeated_start = 10;
    let native = |before: &str, after: &str| frame("module=mc21605c6w", before, after);
    assert_eq!(native(FULL[0], FULL[1]), one_call(2 * (pair + stream(16)) + repeated_start));
    assert_eq!(native("12:34", "12:35"), one_call(2 * pair));
    assert_eq!(native("..\n.", "ab\nc"), one_call(3 * pair + stream(2)));
    assert_eq!(native("...\n...", "abc\ndef"), one_call(2 * (pair + stream(3)) + repeated_start));
}

#[test]
fn a_small_gap_is_written_through_and_the_address_counter_is_remembered() {
    let address = 9 + 36 + 9;
    let cell = 36;
    assert_eq!(frame("module=pcf8574", "abcdef", "XbXdef"), one_call(address + 3 * cell));
    assert_eq!(frame("module=pcf8574", "abcdef", "XbcXef"), one_call(2 * (address + cell)));
    assert_eq!(frame("module=pcf8574", "abc", "abcd"), one_call(cell));
}

#[test]
fn a_full_frame_is_one_call_at_400_khz_too() {
    for module in ["mc21605c6w", "st7032", "st7036", "us2066", "aip31068", "pcf8574", "mcp23008", "mcp23017"] {
        assert_eq!(frame(&format!("module={module} bus-hz=400k"), FULL[0], FULL[1]).calls, 1, "{module}");
    }
}

#[test]
fn the_same_text_and_an_idle_display_cost_nothing() {
    assert_eq!(frame("module=pcf8574", FULL[0], FULL[0]), Traffic { calls: 0, clocks: 0 });
    assert_eq!(Rig::new("module=pcf8574 refresh=0").traffic(|rig| rig.wait(1_000_000)), (0, 0));
}

#[test]
fn a_lone_write_is_sent_at_once() {
    let mut rig = Rig::new("module=pcf8574");
    rig.wait(100);
    let written = rig.now();
    let (_, clocks) = rig.traffic(|rig| {
        rig.put("line0", "x\n");
        rig.wait(0);
    });
    assert_eq!(rig.sim.glass().codes[0], b'x');
    assert_eq!(rig.now() - written, Duration::from_micros(10 * clocks));
}

#[test]
fn fsync_does_not_wait_for_another_frame_when_its_own_has_been_drawn() {
    let mut rig = Rig::new("max-fps=1");
    rig.wait(1000);
    rig.put("line0", "x\n");
    rig.wait(0);
    let id = rig.open("line0", crate::files::Opening::default()).unwrap();
    let ticket = rig.fs.sync(id, rig.now()).unwrap();
    assert_eq!(rig.fs.outcome(&ticket, rig.now()), Some(Ok(())));
}

/// Writes a new screen each millisecond for a second. Every cell differs from the last frame that was drawn.
fn flood_for_a_second(rig: &mut Rig) {
    let end = rig.now() + Duration::from_secs(1);
    let cols = rig.sim.glass().panel.cols;
    let mut writes = 0;
    while rig.now() < end {
        let letter = char::from(b'A' + (rig.report().frames % 26) as u8);
        let row = letter.to_string().repeat(cols);
        rig.put("screen", format!("{row}\n{}{}\n", &row[1..], writes % 10));
        rig.wait(1);
        writes += 1;
    }
}

#[test]
fn a_flood_is_coalesced_and_leaves_the_bus_to_others_a_fifth_of_the_time() {
    for (words, frames) in [
        ("module=mc21605c6w", 62..=65),
        ("module=mc21605c6w max-fps=10", 9..=11),
        ("module=pcf8574 size=40x2", 24..=28),
    ] {
        let mut rig = Rig::new(words);
        let before = rig.report().frames;
        let (_, clocks) = rig.traffic(flood_for_a_second);
        let drawn = rig.report().frames - before;
        assert!(frames.contains(&drawn) && clocks <= 83_000, "{words}: {drawn} frames, {clocks} clocks");
    }
}

#[test]
fn the_price_that_the_planner_is_given_is_what_the_bus_takes() {
    let address = Instruction::SetDdramAddress(0);
    let data = Instruction::WriteData(b'x');
    let sequence = [address, data, address, data, data, data, data, Instruction::ReturnHome, address, data];
    for words in ["module=mc21605c6w", "module=st7032 bus-hz=400k", "module=pcf8574", "module=pcf8574 bus-hz=400k"] {
        let mut rig = Rig::new(words);
        let mut wiring = rig.wiring();
        wiring.send(Half::Upper, &[data]).unwrap();
        let (_, clocks) = rig.traffic(|_| wiring.send(Half::Upper, &sequence).unwrap());
        assert_eq!(clocks, u64::from(wiring.cost(&sequence)), "{words}");
    }
}

#[test]
fn a_long_instruction_frees_the_bus_and_the_next_call_starts_while_it_still_runs() {
    let sequence = [Instruction::ReturnHome, Instruction::WriteData(b'x')];
    let mut rig = Rig::new("module=pcf8574");
    let mut wiring = rig.wiring();
    let (calls, _) = rig.traffic(|_| wiring.send(Half::Upper, &sequence).unwrap());
    assert_eq!(calls, 2);

    let mut rig = Rig::new("module=mc21605c6w");
    let mut wiring = rig.wiring();
    let began = rig.now();
    let (calls, clocks) = rig.traffic(|_| wiring.send(Half::Upper, &sequence).unwrap());
    // The second byte arrives 27 clocks into its call, and so no sooner than it may.
    let expected = Duration::from_micros(10 * (clocks - 27)) + rig.config.module.hd44780().timing.of(sequence[0]);
    assert_eq!(calls, 2);
    assert_eq!(rig.now() - began, expected);
    assert_eq!(rig.violation_messages(), [""; 0]);
}

#[test]
fn the_two_ports_of_an_mcp23017_take_long_enough_to_need_no_padding_at_400_khz() {
    assert_eq!(frame("module=mcp23017 bus-hz=400k", FULL[0], FULL[1]), frame("module=mcp23017", FULL[0], FULL[1]));
}

#[test]
fn on_gpio_and_spi_a_wide_gap_is_jumped() {
    for words in ["module=hd44780", "module=mc21605g12w"] {
        let mut rig = Rig::new(words);
        rig.put("line0", "abcdefghijklmnop\n");
        rig.glass();
        let film = rig.film(|rig| {
            rig.put("line0", "XXcdefghijklmnoX\n");
            rig.glass();
        });
        assert_eq!(film.len(), 2 + 3, "{words}");
    }
}

#[test]
fn a_blank_display_starts_without_writing_a_cell() {
    let sent = Rig::cold("module=mc21605c6w").sent(|rig| rig.start().unwrap());
    assert_eq!(sent, [0x38, 0x38, 0x08, 0x01, 0x06, 0x0c].map(|byte| (false, byte)));
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Text {
    TickingClock,
    Still,
}

/// The calls and clocks of an hour, as means for a second. They are rounded as in the manual.
fn whole_cost(mut rig: Rig, text: Text) -> (f64, u64) {
    let (calls, clocks) = rig.traffic(|rig| {
        for second in 0..3600 {
            if text == Text::TickingClock || second == 0 {
                rig.put("screen", format!("Mon 14  09:{:02}:{:02}\n10.0.0.7\n", second / 60, second % 60));
            }
            rig.wait(1000);
        }
    });
    assert_eq!((rig.report().repairs, rig.violation_messages()), (0, vec![]));
    let tenths_of_calls = (calls as f64 / 360.0).round();
    let whole_clocks = (clocks + 1800) / 3600;
    (tenths_of_calls / 10.0, whole_clocks)
}

#[test]
fn a_ticking_clock_on_a_backpack_costs_at_most_340_clocks_and_5_calls_a_second_in_all() {
    // With R/W grounded, the data lines read high, and each check tries reading again.
    for (words, reads_high) in [("module=pcf8574", 0), ("module=pcf8574", 0xf0), ("module=pcf8574 pins=rw=none", 0)] {
        let mut rig = Rig::cold(words);
        rig.faults().reads_high = reads_high;
        rig.start().unwrap();
        let (calls, clocks) = whole_cost(rig, Text::TickingClock);
        assert!(calls <= 5.0 && clocks <= 340, "{words}, {reads_high:#x}: {calls} calls and {clocks} clocks");
    }
}

#[test]
fn the_whole_cost_is_what_the_manual_says() {
    let manual = include_str!("../../docs/performance.md");
    let section = manual.split("\n## ").find(|section| section.starts_with("The whole cost")).unwrap();
    for (link, module) in
        [("PCF8574", "pcf8574"), ("MCP23008", "mcp23008"), ("MCP23017", "mcp23017"), ("RW1063", "mc21605c6w")]
    {
        let [ticking, idle] = [Text::TickingClock, Text::Still].map(|text| {
            let (calls, clocks) = whole_cost(Rig::new(&format!("module={module}")), text);
            format!("{clocks} | {calls:.1}")
        });
        let row = section.lines().find(|row| row.starts_with(&format!("| {link} |"))).unwrap();
        assert!(row.ends_with(&format!(" | {ticking} | {idle} |")), "{row} should end with {ticking} | {idle}");
    }
}

#[test]
fn the_look_for_a_power_dip_is_one_short_read_and_only_on_expanders() {
    for (words, look) in [
        ("module=pcf8574", (1, 20)),
        ("module=mcp23008", (1, 39)),
        ("module=mcp23017", (1, 39)),
        ("module=mc21605c6w", (0, 0)),
        ("module=mcp23017 refresh=0", (0, 0)),
    ] {
        assert_eq!(Rig::new(words).traffic(|rig| rig.wait(1500)), look, "{words}");
    }
}

#[test]
fn writes_that_change_nothing_cause_no_look_for_a_power_dip() {
    let mut rig = Rig::new("module=pcf8574");
    let flood = |rig: &mut Rig| {
        for _ in 0..500 {
            rig.put("line0", "\n");
            rig.wait(1);
        }
    };
    assert_eq!(rig.traffic(flood), (0, 0));
}

#[test]
fn the_price_of_reading_is_what_the_bus_takes() {
    for words in ["module=pcf8574", "module=mcp23017"] {
        let mut rig = Rig::new(words);
        let mut wiring = rig.wiring();
        let mut clocks = |count: usize| {
            let (_, clocks) = rig.traffic(|_| _ = wiring.read(Half::Upper, Register::Data, count).unwrap());
            clocks
        };
        let eight_bytes = clocks(9) - clocks(1);
        assert_eq!(eight_bytes, u64::from(wiring.read_cost(9) - wiring.read_cost(1)), "{words}");
    }
}
