//! How a pixel display draws a cell, and the SGR escapes of ECMA-48 and xterm that say so.

use std::fmt::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// One of a terminal's 256.
    Indexed(u8),
    Rgb([u8; 3]),
}

/// xterm's first sixteen.
#[rustfmt::skip]
const BASIC_COLOURS: [[u8; 3]; 16] = [
    [0, 0, 0], [205, 0, 0], [0, 205, 0], [205, 205, 0], [0, 0, 238], [205, 0, 205], [0, 205, 205], [229, 229, 229],
    [127, 127, 127], [255, 0, 0], [0, 255, 0], [255, 255, 0], [92, 92, 255], [255, 0, 255], [0, 255, 255], [255, 255, 255],
];
/// The levels of each channel in xterm's cube, which is colours 16 to 231.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

impl Colour {
    pub fn rgb(self) -> [u8; 3] {
        match self {
            Self::Rgb(rgb) => rgb,
            Self::Indexed(index @ 0..16) => BASIC_COLOURS[usize::from(index)],
            Self::Indexed(index @ 16..232) => {
                [36, 6, 1].map(|place| CUBE_LEVELS[usize::from((index - 16) / place % 6)])
            }
            Self::Indexed(grey) => [8 + 10 * (grey - 232); 3],
        }
    }

    /// From the numbers after 38 or 48: `5;N`, or `2;R;G;B`.
    fn read(numbers: &mut dyn Iterator<Item = Option<u8>>) -> Option<Self> {
        match numbers.next()?? {
            5 => Some(Self::Indexed(numbers.next()??)),
            2 => {
                let [red, green, blue] = [numbers.next()?, numbers.next()?, numbers.next()?];
                Some(Self::Rgb([red?, green?, blue?]))
            }
            _ => None,
        }
    }

    /// The same from ITU T.416's form, with colons, in which `2` may be followed by a colour space.
    fn read_with_colons(arguments: &str) -> Option<Self> {
        let mut numbers: Vec<Option<u8>> = arguments.split(':').map(number).collect();
        if numbers.len() > 4 {
            numbers.remove(1);
        }
        Self::read(&mut numbers.into_iter())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub foreground: Option<Colour>,
    pub background: Option<Colour>,
    pub reverse: bool,
    pub underline: bool,
}

impl Style {
    pub const PLAIN: Self = Self { foreground: None, background: None, reverse: false, underline: false };

    /// Whether a space in this style can be seen.
    pub fn marks_spaces(self) -> bool {
        self.reverse || self.underline || self.background.is_some()
    }

    /// Carries out the `parameters` between `ESC [` and `m`. Those that it does not know do nothing.
    pub fn apply(&mut self, parameters: &str) {
        let mut parameters = parameters.split(';');
        while let Some(parameter) = parameters.next() {
            let (code, arguments) =
                parameter.split_once(':').map_or((parameter, None), |(code, rest)| (code, Some(rest)));
            let mut colour = || match arguments {
                Some(arguments) => Colour::read_with_colons(arguments),
                None => Colour::read(&mut parameters.by_ref().map(number)),
            };
            match number(code) {
                Some(0) => *self = Self::PLAIN,
                Some(4 | 21) => self.underline = arguments != Some("0"),
                Some(7) => self.reverse = true,
                Some(24) => self.underline = false,
                Some(27) => self.reverse = false,
                Some(code @ 30..=37) => self.foreground = Some(Colour::Indexed(code - 30)),
                Some(38) => self.foreground = colour().or(self.foreground),
                Some(39) => self.foreground = None,
                Some(code @ 40..=47) => self.background = Some(Colour::Indexed(code - 40)),
                Some(48) => self.background = colour().or(self.background),
                Some(49) => self.background = None,
                // The colour of the underline. Its numbers must not be taken for codes.
                Some(58) => _ = colour(),
                Some(code @ 90..=97) => self.foreground = Some(Colour::Indexed(code - 90 + 8)),
                Some(code @ 100..=107) => self.background = Some(Colour::Indexed(code - 100 + 8)),
                _ => {}
            }
        }
    }
}

/// No digits mean 0.
fn number(digits: &str) -> Option<u8> {
    if digits.is_empty() { Some(0) } else { digits.parse().ok() }
}

/// The escape that changes any style to this one.
impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\x1b[0")?;
        if self.underline {
            f.write_str(";4")?;
        }
        if self.reverse {
            f.write_str(";7")?;
        }
        for (colour, first_code) in [(self.foreground, 30), (self.background, 40)] {
            match colour {
                None => {}
                Some(Colour::Indexed(index @ 0..8)) => write!(f, ";{}", first_code + index)?,
                Some(Colour::Indexed(index)) => write!(f, ";{};5;{index}", first_code + 8)?,
                Some(Colour::Rgb([red, green, blue])) => write!(f, ";{};2;{red};{green};{blue}", first_code + 8)?,
            }
        }
        f.write_char('m')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(parameters: &str) -> Style {
        let mut style = Style::PLAIN;
        style.apply(parameters);
        style
    }

    #[test]
    fn each_way_to_name_a_colour_gives_xterms() {
        for (parameters, rgb) in [
            ("31", [205, 0, 0]),
            ("01;091", [255, 0, 0]),
            ("38;5;208", [255, 135, 0]),
            ("38:5:255", [238; 3]),
            ("38;2;1;2;3", [1, 2, 3]),
            ("38:2:1:2:3", [1, 2, 3]),
            ("38:2::1:2:3", [1, 2, 3]),
            ("32;38;2;300;0;0", [0, 205, 0]),
        ] {
            assert_eq!(after(parameters).foreground.map(Colour::rgb), Some(rgb), "{parameters}");
        }
    }

    #[test]
    fn styles_end_and_unknown_numbers_do_nothing() {
        for parameters in ["7;4;31;42;", "7;27;4;24;31;39;104;49", "4;4:0", "1;3;5;999999999999", "58;5;7", "38;5"] {
            assert_eq!(after(parameters), Style::PLAIN, "{parameters}");
        }
    }

    #[test]
    fn a_style_is_spelt_so_that_it_reads_back() {
        for style in ["", "4;7", "33;104", "38;2;9;8;7;48;5;200"].map(after) {
            assert_eq!(after(style.to_string().trim_start_matches("\x1b[").trim_end_matches('m')), style);
        }
    }
}
