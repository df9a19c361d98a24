use proptest::prelude::*;

use super::*;
use crate::base::grid::{DotMatrix, Font};
use crate::text::Rom;

pub fn charset() -> Charset {
    Charset::new(Rom::A00, DotMatrix::Dots5x8)
}

pub fn text(line: &str) -> Text {
    Text::parse(line, &charset())
}

pub fn formats(cols: usize, rows: usize) -> Vec<RowFormat> {
    vec![RowFormat { cols, charset: charset() }; rows]
}

fn spelt(cells: &[Cell]) -> String {
    charset().spell_row(cells)
}

fn shown(line: &str, cols: usize, step: usize) -> String {
    spelt(&text(line).window(cols, step))
}

fn patched(line: &str, col: usize, patch: &str) -> String {
    text(line).overwrite(&[Patch { col, text: text(patch) }], 10).as_str().into()
}

fn wrapped(message: &str, rows: usize) -> Vec<String> {
    Text::wrap(&message.lines().map(text).collect::<Vec<_>>(), &formats(8, rows))
        .iter()
        .map(|row| row.as_str().into())
        .collect()
}

proptest! {
    #![proptest_config(crate::text::seeded(1000))]

    #[test]
    fn with_styles_and_wide_characters_no_half_stands_alone_and_a_row_reads_back(
        [line, patch] in proptest::array::uniform2("(\x1b\\[[0-9]{0,2}m|[aא夜カ💾Ⅷӂ \t\u{301}]){0,14}"),
        (cols, col, step) in (1..12_usize, 0..12_usize, 0..20_usize),
        font in prop::sample::select(&Font::ALL[..2]),
    ) {
        let charset = Charset::with_fonts(Rom::A00, font, |_, c, _| !"Ⅷӂ".contains(c));
        let text = Text::parse(&line, &charset);
        let patched = text.overwrite(&[Patch { col, text: Text::parse(&patch, &charset) }], cols);
        for text in text.wrapped(cols).chain([text.with_romanised(true), text.clone(), patched]) {
            let cells = text.window(cols, step);
            for (col, cell) in cells.iter().enumerate() {
                let has_right_half = cells.get(col + 1).is_some_and(Cell::is_right_half);
                prop_assert_eq!(charset.is_wide(cell.as_str(&mut [0; 4])), has_right_half, "{:?}", cells);
            }
            prop_assert!(!cells[0].is_right_half());
            let read_back = Text::parse(text.as_str(), &charset);
            prop_assert_eq!(read_back.as_str(), text.as_str());
            prop_assert_eq!(read_back.written(), text.written());
        }
    }
}

#[test]
fn what_takes_no_cell_is_dropped() {
    for line in [
        "\x1b[1;31mab\x1b[0m",
        "\x1b]0;title\x07a\x1b(Bb",
        "\x1b]8;;link\x1b\\ab\x1b]8;;\x1b\\",
        "\u{feff}a\u{ad}\u{200b}\u{200d}b\x7f\r\u{85}",
        "\u{301}ab\x1b[12",
    ] {
        assert_eq!(text(line), text("ab"), "{line:?}");
    }
}

#[test]
fn a_grapheme_takes_one_cell_and_voiced_kana_two() {
    let widths = ["e\u{301}", "q\u{303}\u{323}", "👩‍👩‍👧", "🇩🇪", "ガ", "ｶﾞ", "℃", "a  "].map(|line| text(line).width());
    assert_eq!(widths, [1, 1, 1, 1, 2, 2, 2, 1]);
    assert_eq!(text("e\u{301}ガ℃\t\x01 ").as_str(), "éガ℃\t\u{e001} ");
}

#[test]
fn spaces_and_tabs_alone_are_blank() {
    assert_eq!(
        ["", " \t ", "\t\t\t", "\x1b[m", "\t.\t"].map(|line| text(line).is_blank()),
        [true, true, true, true, false]
    );
    assert_eq!(text(""), Text::default());
}

#[test]
fn tabs_align_parts_right_and_centre() {
    assert_eq!(shown("CPU\t42%", 10, 7), "CPU    42%");
    assert_eq!(shown("\tmenu\t", 10, 0), "   menu   ");
    assert_eq!(shown("<\tmenu\t> ", 10, 0), "<  menu > ");
    assert_eq!(shown("volume\tab\t>", 10, 0), "volumeab >");
    assert_eq!(shown("a\tb\tc\td", 10, 0), "a b c d   ");
}

#[test]
fn a_long_row_loops_with_three_spaces_between() {
    assert_eq!([0, 2, 5, 9].map(|step| shown("abcdef", 4, step)), ["abcd", "cdef", "f   ", "abcd"]);
    assert_eq!(["abcdef", "abcd    ", "a\tbcd  "].map(|line| text(line).overflow(4)), [2, 0, 0]);
}

#[test]
fn the_right_part_stays_while_the_rest_scrolls() {
    assert_eq!([0, 3].map(|step| shown("one\ttwo\t12:34", 10, step)), ["one  12:34", " two 12:34"]);
    assert_eq!(text("one\ttwo\t12:34").overflow(10), 3);
}

#[test]
fn only_the_part_that_is_too_long_moves() {
    let steps = |line| [0, 2].map(|step| shown(line, 16, step));
    assert_eq!(steps(">\tA title that is long\t1:23"), ["> A title t 1:23", "> title tha 1:23"]);
    assert_eq!(steps("A title that is long\t2/9\t>"), ["A title th 2/9 >", "title that 2/9 >"]);
    assert_eq!(steps("Now:\tA title that is long"), ["Now: A title tha", "Now: title that "]);
    assert_eq!(steps("Kitchen\t21.5 45%  ok"), ["Kitchen 21.5 45%", "Kitchen .5 45%  "]);
    assert_eq!(steps("Kitchen\t21.5 45% ok"), ["Kitc 21.5 45% ok", "tche 21.5 45% ok"]);
}

#[test]
fn a_part_wider_than_the_glass_scrolls_from_its_first_letter() {
    assert_eq!([shown("\tabcdef", 4, 0), shown("\tabcdef\t", 4, 2)], ["abcd", "cdef"]);
}

#[test]
fn a_patch_changes_only_its_own_cells() {
    assert_eq!(patched("In:    Out", 4, "2°"), "In: 2° Out");
    assert_eq!(patched("", 7, "clipped"), "       cli");
    assert_eq!(patched("abcdef", 3, "\t  "), "abc");
    assert_eq!(patched("a\tb", 2, "x"), "a x      b");
    assert_eq!(patched("0123456789tail", 8, "xyz"), "01234567xytail");
    assert_eq!(patched("abc", usize::MAX, "x"), "abc");
}

#[test]
fn a_two_cell_character_stays_as_written_until_half_is_covered() {
    assert_eq!(patched("ガ℃", 4, "℉"), "ガ℃℉");
    assert_eq!(patched("ガ℃", 1, "xy"), "カxyC");
    assert_eq!(patched("", 9, "℃"), "         °");
}

#[test]
fn neighbours_do_not_merge() {
    assert_eq!(patched("🇩", 1, "🇪"), "🇩\u{200b}🇪");
    assert_eq!(text("🇩🇪🇫🇷").as_str(), "🇩🇪🇫🇷");
    assert_eq!(text(&patched("a", 1, "ﾟ")).width(), 2);
}

#[test]
fn wrapping_breaks_at_spaces_and_newlines() {
    assert_eq!(wrapped("The door  is open", 3), ["The door", "is open", ""]);
    assert_eq!(wrapped("a\tb\n\nc\r\n", 4), ["a\tb", "", "c", ""]);
    assert_eq!(wrapped("unbreakable", 2), ["unbreaka", "ble"]);
    assert_eq!(wrapped("1234567℃", 2), ["1234567", "℃"]);
}

#[test]
fn the_last_row_takes_what_is_left_over() {
    assert_eq!(wrapped("one two three four\nfive", 2), ["one two", "three four five"]);
    assert_eq!(wrapped("one\ntwo", 1), ["one two"]);
    assert_eq!(wrapped("one", 0), [""; 0]);
}

#[test]
fn one_text_breaks_into_as_many_rows_as_it_needs() {
    let rows = |line: &str| text(line).wrapped(8).map(|row| row.as_str().to_owned()).collect::<Vec<_>>();
    assert_eq!(rows("  one two unbreakable it is"), ["  one", "two", "unbreaka", "ble it", "is"]);
    assert_eq!([rows(""), rows("a\tb")], [[""], ["a\tb"]]);
    let mut long = text(&"word ".repeat(400)).wrapped(9);
    assert_eq!(long.len(), 200);
    assert_eq!([long.nth(199), long.next()], [Some(text("word word")), None]);
}

#[test]
fn a_spelling_that_is_wider_than_the_glass_breaks_between_its_letters() {
    let rows: Vec<String> = text("a서 Ⅷ℃").wrapped(3).map(|row| spelt(&row.window(3, 0))).collect();
    assert_eq!(rows, ["a  ", "seo", "VII", "I°C"]);
}

#[test]
fn an_update_differs_in_its_digits_or_in_few_cells() {
    for (old, new, is_update) in [
        ("Load 9% on nas01", "Load 100% on nas01", true),
        ("Load  9% on nas01", "Load 10% on nas01", true),
        ("▶\tA long title\t9:59", "⏸\tA long title\t9:59", true),
        ("█🮂█ ⚌⚌█ ", "  █ █▂█.█⚌⚌\u{a0}", true),
        ("Evening news at six oclock", "Quartet in D minor, part 2", false),
        ("Rain                 later", "Snow                 today", false),
        ("A long title", "A long title too", false),
    ] {
        assert_eq!(text(new).is_update_of(&text(old)), is_update, "{old} to {new}");
    }
}

#[test]
fn endless_sequences_stay_small() {
    assert_eq!(text(&format!("q{}", "\u{301}\u{323}".repeat(500))).as_str().chars().count(), 16);
    assert_eq!(text(&format!("a\x1b]{}", "b".repeat(65_000))).as_str(), "a");
    assert_eq!(text(&"🇩".repeat(16_000)).width(), 256);
}

#[test]
fn a_row_reads_back_whole_and_its_first_2_kib_show() {
    let start = " ".repeat(2043);
    let row = text(&format!("\x1b[1m{start}℃ж\x1b[0mtail"));
    assert_eq!(row.as_str(), format!("{start}℃жtail"));
    assert_ne!(row, text(&format!("{start}℃жother")));
    let shown = row.with_romanised(true);
    assert_eq!(spelt(&shown.window(4, shown.width() - 4)), "°Czh");
    assert_eq!(patched(row.as_str(), 0, "x"), format!("x{}", &row.as_str()[1..]));
    assert_eq!(patched(&format!("{start}      end"), 0, "x"), format!("x{start}     end"));
}

#[test]
fn a_long_row_takes_up_a_new_shape_and_keeps_its_end() {
    let mut shaped = charset();
    shaped.define(&crate::text::Character::parse("℃").unwrap(), Some(crate::base::grid::Glyph::BLANK));
    let line = "℃".repeat(1000);
    let row = text(&line).fitted(&shaped);
    assert_eq!((row.width(), row.as_str()), (2048 / 3, &*line));
}

#[test]
fn the_lines_of_one_text_share_the_2_kib() {
    let (lines, read_back) = Text::parse_lines(&"abcd\x7f\n".repeat(1000), &charset());
    assert_eq!((lines.len(), lines[409].width(), read_back), (410, 3, "abcd\n".repeat(1000)));
}

/// Lines thick with characters that combine, split or vanish.
pub fn awkward() -> impl Strategy<Value = String> {
    let chars = "ae  \t\x01\x1b[m\u{301}\u{323}\u{200b}\u{200d}\u{fe0f}℃ガｶﾞﾟ\u{3099}\
                 🇩🇪👩🏽→\u{1100}\u{1161}\u{11a8}क\u{94d}\u{600}\u{e33}\u{e0df}Ⅳ서";
    prop::collection::vec(prop::sample::select(chars.chars().collect::<Vec<_>>()), 0..14).prop_map(String::from_iter)
}

proptest! {
    #![proptest_config(crate::text::seeded(1500))]

    #[test]
    fn a_row_reads_back_as_the_same_cells(line in awkward(), patch in awkward(), col in 0..12usize) {
        let (row, patch) = (text(&line), text(&patch));
        let patches = [Patch { col, text: patch }];
        for row in [row.overwrite(&patches, 10), row.overwrite(&patches, 3), row] {
            prop_assert_eq!(text(row.as_str()), row);
        }
    }

    #[test]
    fn patches_give_the_same_together_as_one_by_one(
        line in awkward(),
        patches in prop::collection::vec((0..6usize, awkward()), 1..4),
    ) {
        let patches: Vec<Patch> = patches.iter().map(|(col, patch)| Patch { col: *col, text: text(patch) }).collect();
        let one_by_one = patches.chunks(1).fold(text(&line), |row, patch| row.overwrite(patch, 6));
        prop_assert_eq!(text(&line).overwrite(&patches, 6), one_by_one);
    }

    #[test]
    fn a_text_is_fitted_to_a_shape_that_came_or_went_since(line in awkward()) {
        let (mut charset, celsius) = (charset(), crate::text::Character::parse("℃").unwrap());
        let mut row = text(&line);
        for shape in [Some(crate::base::grid::Glyph::BLANK), None] {
            charset.define(&celsius, shape);
            row = row.fitted(&charset);
            prop_assert_eq!(&row, &Text::parse(&line, &charset));
        }
    }

    #[test]
    fn a_spelt_window_has_the_same_sources(line in awkward(), cols in 0..12usize, step in any::<usize>()) {
        let sources = |cells: &[Cell]| cells.iter().map(|cell| charset().source(cell)).collect::<Vec<_>>();
        let window = text(&line).window(cols, step);
        prop_assert_eq!(window.len(), cols);
        prop_assert_eq!(sources(&text(&spelt(&window)).window(cols, 0)), sources(&window));
    }

    #[test]
    fn only_the_last_wrapped_row_scrolls(line in awkward(), cols in 1..6usize, rows in 1..5usize) {
        let wrapped = Text::wrap(&[text(&line)], &formats(cols, rows));
        prop_assert_eq!(wrapped.len(), rows);
        prop_assert!(wrapped[..rows - 1].iter().all(|row| row.width() <= cols));
    }
}
