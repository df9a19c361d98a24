//! Menus on pixel displays.

use unicode_width::UnicodeWidthStr;

use super::*;
use crate::base::grid::Font;

/// As a pixel display counts.
struct WideRuler;

impl Ruler for WideRuler {
    fn width(&mut self, text: &str) -> usize {
        text.width()
    }
}

/// `row` without its escapes, and with what is in reverse between braces.
fn braced(row: &str) -> String {
    let mut runs = row.split('\x1b');
    let mut text = runs.next().unwrap().to_owned();
    for (style, run) in runs.map(|run| run.split_once('m').unwrap()) {
        text.extend(if style.starts_with("[0;7;") { ["{", run, "}"] } else { ["", run, ""] });
    }
    text.replace('\u{a0}', " ")
}

impl Panel {
    /// Each row that is not blank, after its font.
    fn pixel_rows(&mut self, width: usize, height: usize) -> Vec<String> {
        let view = self.menu.view(Surface::with_dots(width, height), &mut WideRuler).unwrap();
        let rows = view.rows.iter().zip(&view.fonts).filter(|(row, _)| !row.is_empty());
        rows.map(|(row, font)| format!("{font} {}", braced(row))).collect()
    }
}

#[test]
fn a_list_has_a_highlight_across_its_row_and_an_arrow_to_the_rest() {
    let mut panel = Panel::list("Wi-Fi", ["Home", "Fan\ton", "夜に駆ける夜に駆ける", "d"]);
    assert_eq!(
        panel.pixel_rows(128, 64),
        ["8x16 \tWi-Fi\t", "8x16 { Home\t}", "8x16  Fan\ton ", "8x16  夜に駆ける夜…\t↓"]
    );
    panel.press("down down");
    assert_eq!(panel.pixel_rows(128, 64)[3], "8x16 {夜に駆ける夜に駆ける\t↓}");
}

#[test]
fn a_list_takes_the_largest_font_in_which_its_labels_fit() {
    for (label, font) in [("Shut down", "24x48"), ("Shut down now", "16x32"), ("Shut down in a minute or so", "12x24")]
    {
        let rows = Panel::list("", ["Back", label]).pixel_rows(240, 240);
        assert!(rows.iter().all(|row| row.starts_with(font)), "{rows:?}");
    }
}

#[test]
fn a_question_wraps_between_words_or_wide_characters() {
    let mut panel = Panel::of("Erase all recordings?", Kind::YesNo(false));
    assert_eq!(panel.pixel_rows(128, 64), ["8x16 \tErase all\t", "8x16 \trecordings?\t", "12x24 { No  }\t Yes "]);
    panel.press("down");
    assert_eq!(panel.pixel_rows(128, 32), ["6x8 \tErase all recordings?\t", "8x16    No   \t{  Yes   }"]);
    let rows = Panel::of("録音をすべて消す？", Kind::YesNo(false)).pixel_rows(128, 64);
    assert_eq!(rows[..2], ["8x16 \t録音をすべて消\t", "8x16 \tす？\t"]);
}

#[test]
fn a_number_is_large_and_has_a_bar() {
    let mut panel = Panel::of("Volume", number("50", "0", "100", "1"));
    panel.menu.item_mut(panel.root).unwrap().number_style = NumberStyle { unit: "%".into(), has_bar: true };
    assert_eq!(panel.pixel_rows(128, 64), ["8x16 \tVolume\t", "16x32 \t50%\t", "6x8 \t█████████▋·········\t"]);
}

#[test]
fn the_part_that_the_keys_change_is_highlighted_and_in_view() {
    let mut panel = Panel::of("", Kind::Ip([192, 168, 0, 1].into()));
    panel.press("enter");
    assert_eq!(panel.pixel_rows(128, 64), ["8x16 \t192.{168}.0.1\t"]);
    let mut panel = Panel::of("", text("夜に駆ける夜に", [0, 9], None));
    assert_eq!(panel.pixel_rows(128, 64), ["12x24 ける夜に{↵}\t", "8x16      ←[↵]abc"]);
    panel.press("left");
    assert_eq!(panel.pixel_rows(128, 64)[0], "12x24 駆ける夜{に}\t");
}

proptest! {
    #![proptest_config(crate::text::seeded(200))]

    #[test]
    fn a_screen_fits_any_glass_and_no_press_changes_its_fonts(
        label in "(\\PC|[ 夜]){0,30}",
        count in 1..12usize,
        buttons in prop::collection::vec(prop::sample::select(&["up", "down", "right", "enter"][..]), 0..12),
        (width, height) in prop_oneof![(16..330usize, 16..250usize), (16..4000usize, 16..4000usize)],
    ) {
        let questions = [Kind::YesNo(false), number("9", "", "", "9999"), text(&label, [0, 99], None), Kind::Ip([0; 4].into())];
        let panels = questions.map(|kind| Panel::of(&label, kind));
        for mut panel in panels.into_iter().chain([Panel::list(&label, vec![&label; count])]) {
            let first = panel.menu.view(Surface::with_dots(width, height), &mut WideRuler).unwrap();
            let heights = (0..first.rows.len()).map(|row| first.fonts.get(row).or(first.fonts.last()).unwrap().height());
            prop_assert!(heights.sum::<usize>() <= height && first.rows.len() <= Size::LARGEST.rows, "{first:?}");
            prop_assert!(first.fonts.iter().all(|font| font.width() <= width), "{first:?}");
            for button in &buttons {
                panel.press(button);
                let Some(view) = panel.menu.view(Surface::with_dots(width, height), &mut WideRuler) else { break };
                prop_assert_eq!(view.font_names(), first.font_names());
                let in_one_font = panel.menu.view(Surface::with_dots(width, height).in_one_font(), &mut WideRuler).unwrap();
                prop_assert!(in_one_font.font_names().parse::<Font>().is_ok(), "{in_one_font:?}");
            }
        }
    }
}
