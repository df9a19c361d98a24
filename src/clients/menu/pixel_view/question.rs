//! A question above its answer. Each gives `None` if the glass has no room for both.

use super::{PixelLayout, TerminalRuler, styles};
use crate::base::grid::Font;
use crate::clients::common::meter::TRACK;
use crate::clients::common::{KEEP_SHOWING, Ruler};
use crate::clients::menu::field::Field;
use crate::clients::menu::item::{NumberStyle, Slider};
use crate::clients::menu::number::Number;
use crate::clients::menu::plain::plain;
use crate::clients::menu::surface::Line;
use crate::clients::menu::view::{FEWEST_ROWS_WITH_WHEEL, Layout, View};
use crate::clients::menu::wrap::wrap;
use crate::text;

/// Two buttons, each with a margin around "Yes".
const YES_NO_COLS: usize = 10;
/// Room for a number without limits to gain a sign and a digit.
const GROWTH_COLS: usize = 2;
const TEXT_COLS: usize = 10;
const ADDRESS_COLS: usize = "255.255.255.255".len();
/// A title in a font above the usual one must not crowd its answer.
const MOST_LARGE_ROWS: usize = 3;

/// What an answer needs.
#[derive(Clone, Copy)]
struct Needs {
    cols: usize,
    /// The font of a second row.
    below: Option<Font>,
}

impl PixelLayout<'_> {
    pub fn yes_or_no(&mut self, title: &str, is_yes: bool) -> Option<View> {
        let (heading, font) = self.arrange(title, Needs { cols: YES_NO_COLS, below: None })?;
        let cols = self.glass.cols(font) / 2;
        let button = |label: &str, is_chosen: bool| {
            let padded = format!("{label:^cols$}").replace(' ', &String::from(KEEP_SHOWING));
            format!("{}{padded}{}", if is_chosen { styles::CHOSEN } else { styles::BUTTON }, styles::PLAIN)
        };
        let text = format!("{}\t{}", button("No", !is_yes), button("Yes", is_yes));
        Some(self.glass.spread(vec![heading, vec![Line { font, text }]]))
    }

    /// `start` is the number that the question began with.
    pub fn number(&mut self, title: &str, number: &Number, start: i64, style: &NumberStyle) -> Option<View> {
        let unit = plain(&style.unit);
        let spell = |value: i64| format!("{}{unit}", Number { value, ..*number });
        let width = |value: i64| TerminalRuler.width(&spell(value));
        let cols = if style.has_bar { width(number.min).max(width(number.max)) } else { width(start) + GROWTH_COLS };
        let bar = style.has_bar.then(|| self.bar(number, "", ""));
        self.value(title, &spell(number.value), cols, bar)
    }

    pub fn slider(&mut self, title: &str, slider: &Slider) -> Option<View> {
        let bar = self.bar(&slider.number, &plain(&slider.min_label), &plain(&slider.max_label));
        let value = slider.number.to_string();
        self.value(title, &value, value.len(), Some(bar))
    }

    /// An underlined field, and below it the characters that `up` and `down` would bring.
    pub fn text(&mut self, title: &str, field: &Field, wheel: &Field) -> Option<View> {
        let usual = self.glass.usual_font();
        let below = Some(usual).filter(|&font| self.glass.size(font).rows >= FEWEST_ROWS_WITH_WHEEL);
        let (heading, font) = self.arrange(title, Needs { cols: TEXT_COLS, below })?;
        let text = format!("{}\t", self.field(field, font, styles::FIELD));
        let wheel = below.map(|font| self.wheel(wheel, font));
        Some(self.glass.spread(vec![heading, vec![Line { font, text }], wheel.into_iter().collect()]))
    }

    pub fn address(&mut self, title: &str, field: &Field) -> Option<View> {
        let (heading, font) = self.arrange(title, Needs { cols: ADDRESS_COLS, below: None })?;
        let text = format!("\t{}\t", self.field(field, font, styles::PLAIN));
        Some(self.glass.spread(vec![heading, vec![Line { font, text }]]))
    }

    fn value(&self, title: &str, value: &str, cols: usize, bar: Option<Line>) -> Option<View> {
        let (heading, font) = self.arrange(title, Needs { cols, below: bar.as_ref().map(|bar| bar.font) })?;
        let value = Line { font, text: format!("\t{value}\t") };
        Some(self.glass.spread(vec![heading, vec![value], bar.into_iter().collect()]))
    }

    fn bar(&mut self, number: &Number, min_label: &str, max_label: &str) -> Line {
        let font = self.glass.small_font();
        let cols = self.glass.cols(font);
        self.ruler.set_font(Some(font));
        let [min_label, max_label] = [min_label, max_label].map(|label| self.ruler.start_within(label, cols / 4));
        let margins = self.ruler.width(min_label).max(1) + self.ruler.width(max_label).max(1);
        let bar = text::bar(number.fraction(), cols.saturating_sub(margins));
        let filled = bar.trim_end();
        let track = TRACK.repeat(bar.len() - filled.len());
        let bar = format!("{}{filled}{}{track}{}", styles::BAR, styles::TRACK, styles::PLAIN);
        Line { font, text: format!("{min_label}\t{bar}\t{max_label}") }
    }

    /// The part that the keys change is highlighted.
    fn field(&mut self, field: &Field, font: Font, style: &str) -> String {
        self.ruler.set_font(Some(font));
        let mut layout = Layout { size: self.glass.size(font), has_pixels: true, ruler: &mut *self.ruler };
        let Field { before, current, after } = layout.in_view(field, self.glass.cols(font));
        let current = current.replace(' ', &String::from(KEEP_SHOWING));
        format!("{style}{before}{}{current}{style}{after}", styles::CHOSEN)
    }

    fn wheel(&self, wheel: &Field, font: Font) -> Line {
        let Field { before, current, after } = wheel.centred(self.glass.cols(font), &mut TerminalRuler);
        let (hint, plain) = (styles::HINT, styles::PLAIN);
        Line { font, text: format!("{hint}{before}{plain}{current}{hint}{after}") }
    }

    /// The rows of the title, and the font of the answer. A smaller title is better than one that scrolls.
    fn arrange(&self, title: &str, needs: Needs) -> Option<(Vec<Line>, Font)> {
        let (glass, title) = (self.glass, plain(title));
        let usual = glass.usual_font();
        let room_above = |font: Font| glass.height.checked_sub(font.height() + needs.below.map_or(0, Font::height));
        let is_in_proportion = |font: Font| title.is_empty() || font.height() <= glass.height / 2;
        let suits_answer = |&font: &Font| font == usual || (glass.cols(font) >= needs.cols && is_in_proportion(font));
        let whole_title = |smallest: Font| {
            glass.fonts_down_to(usual).filter(suits_answer).find_map(|answer| {
                let room = room_above(answer)?;
                let suits_title = |&font: &Font| font <= usual || (font < answer && font.height() <= glass.height / 4);
                let mut fonts = glass.fonts_down_to(smallest).filter(suits_title);
                let heading = fonts.find_map(|font| self.heading(&title, font, room))?;
                Some((heading, answer))
            })
        };
        let scrolling_title =
            || (room_above(usual)? >= usual.height()).then(|| (vec![title_line(&title, usual)], usual));
        whole_title(usual).or_else(|| whole_title(self.smallest_font_for(&title))).or_else(scrolling_title)
    }

    /// `None` unless all of `title` fits in `room` dots of height.
    fn heading(&self, title: &str, font: Font, room: usize) -> Option<Vec<Line>> {
        let rows = room / font.height();
        let most_rows = if font > self.glass.usual_font() { rows.min(MOST_LARGE_ROWS) } else { rows };
        let rows = wrap(title, self.glass.cols(font), most_rows, &mut TerminalRuler)?;
        Some(rows.into_iter().map(|row| title_line(row, font)).collect())
    }
}

fn title_line(text: &str, font: Font) -> Line {
    Line { font, text: format!("{}\t{text}\t", styles::TITLE) }
}
