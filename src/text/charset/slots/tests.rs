use proptest::prelude::*;

use super::*;

const FONT: DotMatrix = DotMatrix::Dots5x8;
const UNPINNED: Glyphs = [None; Slot::COUNT];

fn shape(letter: u8) -> Glyph {
    Glyph::new(&[letter, letter >> 5])
}

/// Small letters are shapes whose stand-in is their capital, capitals are shapes with none, and digits name slots.
fn sources(picture: &str) -> Vec<CellSource> {
    let source = |c: u8| match c {
        b'a'..=b'z' => {
            CellSource::Drawn { glyph: shape(c), stand_in: Some(c.to_ascii_uppercase()), priority: Priority::Optional }
        }
        b'A'..=b'Z' => CellSource::Drawn { glyph: shape(c), stand_in: None, priority: Priority::Essential },
        b'0'..=b'9' => CellSource::Code(c - b'0'),
        _ => CellSource::Code(c),
    };
    picture.bytes().map(source).collect()
}

fn pins(pins: &[(usize, u8)]) -> Glyphs {
    std::array::from_fn(|slot| pins.iter().find(|pin| pin.0 == slot).map(|pin| shape(pin.1)))
}

/// Draws `picture`, and returns the codes after each step with slots as digits.
fn draw(slots: &mut Slots, picture: &str, pinned: &Glyphs) -> Vec<String> {
    let steps = slots.steps(&sources(picture), pinned);
    *slots = steps.last().unwrap().clone();
    let spell = |&code: &u8| char::from(if code < 16 { b'0' + code } else { code });
    steps.iter().map(|step| step.codes().iter().map(spell).collect()).collect()
}

#[test]
fn equal_shapes_share_a_slot_even_a_pinned_one() {
    assert_eq!(draw(&mut Slots::new(FONT, 8, 5), "abap.", &pins(&[(2, b'p')])), ["7672."]);
}

#[test]
fn a_glyph_keeps_its_slot_and_a_new_one_takes_an_unused_slot() {
    let mut slots = Slots::new(FONT, 3, 2);
    draw(&mut slots, "ab", &UNPINNED);
    assert_eq!(draw(&mut slots, "ca", &UNPINNED), ["02"]);
}

#[test]
fn the_glyph_unseen_for_longest_is_evicted() {
    let mut slots = Slots::new(FONT, 3, 1);
    let codes = ["a", "b", "c", "b", "a", "d"].map(|picture| draw(&mut slots, picture, &UNPINNED).concat());
    assert_eq!(codes, ["2", "1", "0", "1", "2", "0"]);
}

#[test]
fn shapes_without_a_stand_in_get_slots_first() {
    let mut slots = Slots::new(FONT, 2, 4);
    assert_eq!(draw(&mut slots, "abc.", &UNPINNED), ["10C."]);
    assert_eq!(draw(&mut slots, "abcX", &UNPINNED), ["1BC.", "1BC0"]);
    assert_eq!(draw(&mut Slots::new(FONT, 0, 3), "aX1", &pins(&[(1, b'p')])), ["A?1"]);
}

#[test]
fn among_equals_a_shape_on_the_glass_comes_first_and_then_the_commonest() {
    let mut slots = Slots::new(FONT, 1, 3);
    let results = ["abb", "aab", "...", "aab"].map(|picture| draw(&mut slots, picture, &UNPINNED).pop().unwrap());
    assert_eq!(results, ["A00", "AA0", "...", "00B"]);
}

#[test]
fn a_shape_that_two_characters_share_is_as_needed_as_the_needier() {
    let icon = CellSource::Drawn { glyph: shape(b'a'), stand_in: None, priority: Priority::Essential };
    let sources = [sources("bbba"), vec![icon]].concat();
    assert_eq!(Slots::new(FONT, 1, 5).settled(&sources, &UNPINNED).codes(), b"BBB\0\0");
}

#[test]
fn cells_that_exchange_their_slots_while_both_are_redrawn_wait_on_a_copy() {
    let mut slots = Slots::new(FONT, 3, 2);
    draw(&mut slots, "01", &pins(&[(0, b'p'), (1, b'q')]));
    let (sources, pinned) = (sources("10"), pins(&[(0, b'r'), (1, b's')]));
    let steps = slots.steps(&sources, &pinned);
    replay(&slots, &steps, &sources, &pinned);
    check_result(steps.last().unwrap(), &sources, &pinned);
}

#[test]
fn one_unused_slot_is_enough_to_exchange_all_without_a_stand_in() {
    let mut slots = Slots::new(FONT, 3, 3);
    draw(&mut slots, ".ab", &UNPINNED);
    assert_eq!(draw(&mut slots, "xyz", &UNPINNED), [".20", ".10", "210"]);
}

#[test]
fn with_no_unused_slot_only_one_cell_shows_its_stand_in() {
    let mut slots = Slots::new(FONT, 3, 3);
    draw(&mut slots, "abc", &UNPINNED);
    assert_eq!(draw(&mut slots, "xyz", &UNPINNED), ["X10", "X12", "X02", "102"]);
}

#[test]
fn a_named_slot_is_blank_until_pinned_and_then_redrawn_in_place() {
    let mut slots = Slots::new(FONT, 2, 2);
    assert_eq!(draw(&mut slots, "9a", &UNPINNED), ["90"]);
    assert_eq!(slots.glyphs()[1], Some(Glyph::BLANK));
    assert_eq!(draw(&mut slots, "9a", &pins(&[(1, b'p')])), ["90"]);
    assert_eq!(slots.glyphs()[1], Some(shape(b'p')));
}

#[test]
fn an_automatic_glyph_moves_out_of_a_slot_before_it_is_pinned() {
    let mut slots = Slots::new(FONT, 2, 2);
    draw(&mut slots, "a.", &UNPINNED);
    assert_eq!(draw(&mut slots, "a1", &pins(&[(1, b'p')])), ["0.", "01"]);
}

#[test]
fn the_tall_font_uses_even_codes() {
    assert_eq!(draw(&mut Slots::new(DotMatrix::Dots5x10, 4, 5), "abcde", &UNPINNED), ["6420E"]);
}

/// What the eye sees in a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Seen {
    Rom(u8),
    Shape(Option<Glyph>),
}

fn seen(slots: &Slots, cell: usize) -> Seen {
    let code = slots.codes[cell];
    slots.font.slot(code).map_or(Seen::Rom(code), |slot| Seen::Shape(slots.glyphs[slot.index()]))
}

/// Plays `steps` as the driver does, and checks every cell after every glyph and every code.
fn replay(from: &Slots, steps: &[Slots], sources: &[CellSource], pinned: &Glyphs) {
    let (mut glass, to) = (from.clone(), steps.last().unwrap());
    for step in steps {
        for slot in
            Slot::all().filter(|slot| step.glyphs[slot.index()] != glass.glyphs[slot.index()]).collect::<Vec<_>>()
        {
            glass.glyphs[slot.index()] = step.glyphs[slot.index()];
            for cell in (0..sources.len()).filter(|&cell| glass.font.slot(glass.codes[cell]) == Some(slot)) {
                assert_eq!(glass.font.slot(to.codes[cell]), Some(slot), "a slot was redrawn under cell {cell}");
                assert_eq!(seen(&glass, cell), seen(to, cell));
            }
        }
        let named = |slot| {
            sources.iter().any(|&source| matches!(source, CellSource::Code(code) if to.font.slot(code) == Some(slot)))
        };
        let shown = glass.shown();
        let had_spare =
            to.by_age.iter().any(|&slot| !shown[slot.index()] && pinned[slot.index()].is_none() && !named(slot));
        for (cell, source) in sources.iter().enumerate() {
            let written = std::mem::replace(&mut glass.codes[cell], step.codes[cell]) != step.codes[cell];
            let now = seen(&glass, cell);
            if now != seen(from, cell) && now != seen(to, cell) {
                let stand_in = if let CellSource::Drawn { stand_in, .. } = source { *stand_in } else { None };
                assert_eq!(now, Seen::Rom(stand_in.unwrap_or(b' ')), "a third shape in cell {cell}");
                assert!(!(written && had_spare), "cell {cell} showed a stand-in beside an unused slot");
            }
        }
    }
}

/// Checks that `to` shows `sources` as well as its slots allow.
fn check_result(to: &Slots, sources: &[CellSource], pinned: &Glyphs) {
    let usable = || to.by_age.iter().map(|slot| slot.index());
    assert!(usable().all(|slot| pinned[slot].is_none() || to.glyphs[slot] == pinned[slot]));
    let all_in_use = usable().all(|slot| to.shown()[slot] || pinned[slot].is_some());
    for (cell, &source) in sources.iter().enumerate() {
        match source {
            CellSource::Code(code) => assert_eq!(to.codes[cell], code),
            CellSource::Drawn { glyph, .. } if seen(to, cell) == Seen::Shape(Some(glyph)) => {}
            CellSource::Drawn { stand_in, .. } => {
                assert_eq!((to.codes[cell], all_in_use), (stand_in.unwrap_or(b'?'), true));
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::text::seeded(1000))]

    #[test]
    fn no_cell_ever_shows_a_third_shape(
        font in prop::sample::select(vec![DotMatrix::Dots5x8, DotMatrix::Dots5x10]),
        usable in 0..12usize,
        frames in prop::collection::vec(
            (
                prop::collection::vec(prop::sample::select(&b"abcdefghijklWXYZ0179....."[..]), 10),
                prop::collection::vec((0..8usize, b'a'..b'q'), 0..3),
            ),
            1..6,
        ),
    ) {
        let mut slots = Slots::new(font, usable, 10);
        for (picture, pinned) in frames {
            let (sources, pinned) = (sources(str::from_utf8(&picture).unwrap()), pins(&pinned));
            let mut steps = slots.steps(&sources, &pinned);
            replay(&slots, &steps, &sources, &pinned);
            slots = steps.pop().unwrap();
            check_result(&slots, &sources, &pinned);
            prop_assert_eq!(slots.steps(&sources, &pinned), [slots.clone()]);
        }
    }
}
