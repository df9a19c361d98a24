//! The sizes in which a pixel display draws text.

use std::fmt;
use std::str::FromStr;

use super::Size;

/// A font of a pixel display, named for its cell. The gap to the next character is part of the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Font {
    /// The shapes of a character display.
    Cell6x8,
    Cell8x16,
    /// The dots of 6x8, doubled.
    Cell12x16,
    Cell12x24,
    Cell16x32,
    Cell24x48,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadFont {
    #[error("give one or more of 6x8, 8x16, 12x16, 12x24, 16x32 and 24x48, one for each row from the top")]
    Unknown,
    #[error("give at most {} fonts; the last one repeats", Size::LARGEST.rows)]
    TooMany,
}

impl Font {
    /// From the smallest to the largest.
    pub const ALL: [Self; 6] =
        [Self::Cell6x8, Self::Cell8x16, Self::Cell12x16, Self::Cell12x24, Self::Cell16x32, Self::Cell24x48];

    pub const fn width(self) -> usize {
        match self {
            Self::Cell6x8 => 6,
            Self::Cell8x16 => 8,
            Self::Cell12x16 | Self::Cell12x24 => 12,
            Self::Cell16x32 => 16,
            Self::Cell24x48 => 24,
        }
    }

    pub const fn height(self) -> usize {
        match self {
            Self::Cell6x8 => 8,
            Self::Cell8x16 | Self::Cell12x16 => 16,
            Self::Cell12x24 => 24,
            Self::Cell16x32 => 32,
            Self::Cell24x48 => 48,
        }
    }

    /// Whether it draws all that a character display has a shape for in that shape, and in one cell.
    pub const fn has_lcd_shapes(self) -> bool {
        matches!(self, Self::Cell6x8 | Self::Cell12x16)
    }
}

impl FromStr for Font {
    type Err = BadFont;

    fn from_str(text: &str) -> Result<Self, BadFont> {
        let name = text.replace(['X', '×'], "x");
        Self::ALL.into_iter().find(|font| font.to_string() == name).ok_or(BadFont::Unknown)
    }
}

impl fmt::Display for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width(), self.height())
    }
}

/// A font for each row from the top, of which the last repeats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FontList {
    fonts: [Font; Size::LARGEST.rows],
    /// How many were named.
    length: u8,
}

impl FontList {
    pub fn of_row(&self, row: usize) -> Font {
        self.fonts[row.min(usize::from(self.length) - 1)]
    }

    /// The font of each row that fits on glass of that many dots, from the top.
    pub fn rows_within(self, width: usize, height: usize) -> impl Iterator<Item = Font> {
        let mut bottom = 0;
        (0..Size::LARGEST.rows).map(move |row| self.of_row(row)).take_while(move |font| {
            bottom += font.height();
            font.width() <= width && bottom <= height
        })
    }

    /// Whether more text could make `text` a list.
    pub fn can_begin_with(text: &str) -> bool {
        let names = Font::ALL.map(|font| font.to_string());
        let ends = names.iter().flat_map(|name| (0..name.len()).map(|start| &name[start..]));
        ends.chain([""]).any(|end| [text, end].concat().parse::<Self>().is_ok())
    }
}

impl From<Font> for FontList {
    fn from(font: Font) -> Self {
        Self { fonts: [font; Size::LARGEST.rows], length: 1 }
    }
}

impl FromStr for FontList {
    type Err = BadFont;

    fn from_str(text: &str) -> Result<Self, BadFont> {
        let mut names = text.split(|c: char| c.is_whitespace() || c == ',').filter(|name| !name.is_empty());
        let mut list = Self::from(names.next().ok_or(BadFont::Unknown)?.parse::<Font>()?);
        for name in names {
            *list.fonts.get_mut(usize::from(list.length)).ok_or(BadFont::TooMany)? = name.parse()?;
            list.length += 1;
        }
        Ok(list)
    }
}

impl fmt::Display for FontList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.fonts[..self.length.into()].iter().map(Font::to_string).collect();
        f.write_str(&names.join(" "))
    }
}

impl fmt::Debug for FontList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_as_people_type_it_and_its_last_font_repeats() {
        let list: FontList = " 16X32,\t8×16  6x8\u{a0}".parse().unwrap();
        assert_eq!(list.to_string(), "16x32 8x16 6x8");
        assert_eq!([1, 2, 99].map(|row| list.of_row(row)), [Font::Cell8x16, Font::Cell6x8, Font::Cell6x8]);
        assert_eq!(["", "7x9", "6x8 large", "6 x 8"].map(str::parse::<FontList>), [Err(BadFont::Unknown); 4]);
        assert_eq!("6x8 ".repeat(65).parse::<FontList>(), Err(BadFont::TooMany));
    }

    #[test]
    fn the_start_of_a_list_is_told_from_a_mistake() {
        assert_eq!(["", "1", "6x8 ", "6x8 12x", "6x8"].map(FontList::can_begin_with), [true; 5]);
        assert_eq!(["7", "6x88", "6x 8"].map(FontList::can_begin_with), [false; 3]);
    }
}
