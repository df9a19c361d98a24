//! A list, with a bar of light across its chosen item.

use super::{PixelLayout, TerminalRuler, styles};
use crate::base::grid::Font;
use crate::clients::common::Ruler;
use crate::clients::menu::item::Item;
use crate::clients::menu::list::Window;
use crate::clients::menu::plain::plain;
use crate::clients::menu::surface::Line;
use crate::clients::menu::view::{Layout, View};

/// The font is chosen for the first labels only, so that a press costs the same however long the list is.
pub const LABELS_MEASURED: usize = 32;
/// A font above the usual one must show this many items at once, or all.
const FEWEST_IN_VIEW: usize = 3;
/// More characters of a label than fit beside the widest margins.
const LONGEST_MEASURED: usize = 256;

#[derive(Clone, Copy)]
pub struct ListFonts {
    title: Font,
    items: Font,
    /// With that of the title.
    pub rows: usize,
}

impl PixelLayout<'_> {
    pub fn list_fonts(&self, title: &str, first_items: &[&Item], count: usize) -> ListFonts {
        let title = plain(title);
        let widest = first_items.iter().map(|item| cols_needed(item)).max().unwrap_or(0);
        let suits = |fonts: &ListFonts| {
            let in_view = fonts.rows.saturating_sub(usize::from(!title.is_empty()));
            let arrow_cols = usize::from(in_view < count);
            in_view >= count.clamp(1, FEWEST_IN_VIEW)
                && widest + arrow_cols <= self.glass.cols(fonts.items)
                && TerminalRuler.width(&title) <= self.glass.cols(fonts.title)
        };
        let usual = self.glass.usual_font();
        let mut candidates = self.glass.fonts_down_to(usual).map(|font| self.with_items_in(font, &title));
        candidates.find(suits).unwrap_or_else(|| self.with_items_in(usual, &title))
    }

    /// `items` are those of `window`.
    pub fn list(&mut self, title: &str, items: &[&Item], window: &Window, fonts: ListFonts) -> View {
        let mut lines = Vec::new();
        if window.has_title {
            let text = format!("{}\t{}\t", styles::UNDERLINED_TITLE, self.row_in(fonts.title).title(title));
            lines.push(Line { font: fonts.title, text });
        }
        for (row, &id) in self.row_in(fonts.items).list_rows(items, window).into_iter().zip(&window.items) {
            let text = if Some(id) == window.chosen { highlighted(&row) } else { row };
            lines.push(Line { font: fonts.items, text });
        }
        self.glass.spread(vec![lines])
    }

    fn with_items_in(&self, items: Font, title: &str) -> ListFonts {
        let rows = self.glass.size(items).rows;
        // Where the title makes way for an item, the two must have one font.
        if title.is_empty() || rows <= 2 {
            return ListFonts { title: items, items, rows };
        }
        let smallest = self.smallest_font_for(title);
        let fits = |&font: &Font| font <= items && TerminalRuler.width(title) <= self.glass.cols(font);
        let title = self.glass.fonts_down_to(smallest).find(fits).unwrap_or(smallest);
        ListFonts { title, items, rows: 1 + (self.glass.height - title.height()) / items.height() }
    }

    fn row_in(&mut self, font: Font) -> Layout<'_> {
        self.ruler.set_font(Some(font));
        Layout { size: self.glass.size(font), has_pixels: true, ruler: &mut *self.ruler }
    }
}

/// With a margin on the left, and on each side of a value.
fn cols_needed(item: &Item) -> usize {
    let width = |text: &str| TerminalRuler.width(&text.chars().take(LONGEST_MEASURED).collect::<String>());
    let (label, value) = item.label_and_value();
    1 + width(label) + if value.is_empty() { 0 } else { width(&value) + 2 }
}

/// The gap of a tab takes the style too, which makes it reach across the row.
fn highlighted(row: &str) -> String {
    format!("{}{row}{}", styles::CHOSEN, if row.contains('\t') { "" } else { "\t" })
}
