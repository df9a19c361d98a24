//! The kinds of value that settings have, and how each is spelt.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::base::grid::{CursorStyle, Position, Size};

/// Why a value is refused, said as its cure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadValue {
    #[error("give a whole number from 0 to 100")]
    Percent,
    #[error("give on, off, a number from 0 to 100, or a colour like #ff8000, 255,128,0 or orange")]
    Light,
    #[error("{}, or inherit", Self::Light)]
    PageLight,
    #[error("give a whole number of milliseconds, from {least} to {}", u32::MAX)]
    Millis { least: u32 },
    #[error("give on or off")]
    Switch,
    #[error("give scroll, clip or wrap")]
    Overflow,
    #[error("give a whole number from {} to {}", i32::MIN, i32::MAX)]
    Integer,
    #[error("give ROW COL up to {} {}, a style (off, underline, blink, both), or both", .0.rows - 1, .0.cols - 1)]
    Cursor(Size),
}

/// How a kind of value is written and read.
pub trait Spelling {
    /// What one write says, which may be less than a whole value.
    type Written;

    /// Between them, the ends of these complete the start of any valid value.
    fn samples() -> Vec<&'static str>;

    /// `text` is trimmed and in lower case.
    fn parse(text: &str, size: Size) -> Result<Self::Written, BadValue>;

    fn update(&mut self, written: Self::Written);

    fn spell(&self, size: Size) -> String;
}

/// A value that is written whole, and is the same on any display.
pub trait Plain: FromStr<Err = BadValue> + fmt::Display {
    fn samples() -> Vec<&'static str> {
        vec!["0", "1"]
    }
}

impl<T: Plain> Spelling for T {
    type Written = Self;

    fn samples() -> Vec<&'static str> {
        <T as Plain>::samples()
    }

    fn parse(text: &str, _size: Size) -> Result<Self, BadValue> {
        text.parse()
    }

    fn update(&mut self, written: Self) {
        *self = written;
    }

    fn spell(&self, _size: Size) -> String {
        self.to_string()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Percent(u8);

impl Percent {
    pub const ZERO: Self = Self(0);
    pub const FULL: Self = Self(100);

    pub const fn clamped(percent: u8) -> Self {
        Self(if percent > 100 { 100 } else { percent })
    }

    pub const fn get(self) -> u8 {
        self.0
    }

    pub fn fraction(self) -> f64 {
        f64::from(self.0) / 100.0
    }
}

impl Plain for Percent {}

impl FromStr for Percent {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let digits = text.strip_suffix('%').unwrap_or(text).trim_end();
        digits.parse().ok().filter(|&number| number <= 100).map(Self).ok_or(BadValue::Percent)
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A time of at least `LEAST` milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Millis<const LEAST: u32 = 0>(pub u32);

impl<const LEAST: u32> Millis<LEAST> {
    pub fn get(self) -> Duration {
        Duration::from_millis(self.0.into())
    }

    /// For the settings where 0 means never.
    pub fn unless_zero(self) -> Option<Duration> {
        (self.0 > 0).then(|| self.get())
    }
}

impl<const LEAST: u32> Plain for Millis<LEAST> {}

impl<const LEAST: u32> FromStr for Millis<LEAST> {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        text.parse().ok().filter(|&number| number >= LEAST).map(Self).ok_or(BadValue::Millis { least: LEAST })
    }
}

impl<const LEAST: u32> fmt::Display for Millis<LEAST> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    On,
    Off,
}

impl From<bool> for Switch {
    fn from(on: bool) -> Self {
        if on { Self::On } else { Self::Off }
    }
}

impl Plain for Switch {
    fn samples() -> Vec<&'static str> {
        vec!["on", "off"]
    }
}

impl FromStr for Switch {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text {
            "on" => Ok(Self::On),
            "off" => Ok(Self::Off),
            _ => Err(BadValue::Switch),
        }
    }
}

impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::On { "on" } else { "off" })
    }
}

/// What a row that is too long does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Scroll,
    Clip,
    Wrap,
}

impl Overflow {
    const ALL: [Self; 3] = [Self::Scroll, Self::Clip, Self::Wrap];

    fn name(self) -> &'static str {
        match self {
            Self::Scroll => "scroll",
            Self::Clip => "clip",
            Self::Wrap => "wrap",
        }
    }
}

impl Plain for Overflow {
    fn samples() -> Vec<&'static str> {
        Self::ALL.map(Self::name).into()
    }
}

impl FromStr for Overflow {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        Self::ALL.into_iter().find(|overflow| overflow.name() == text).ok_or(BadValue::Overflow)
    }
}

impl fmt::Display for Overflow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(pub i32);

impl Plain for Priority {}

impl FromStr for Priority {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        text.parse().map(Self).map_err(|_| BadValue::Integer)
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

const STYLES: [(&str, CursorStyle); 4] = [
    ("off", CursorStyle::OFF),
    ("underline", CursorStyle { underline: true, blink: false }),
    ("blink", CursorStyle { underline: false, blink: true }),
    ("both", CursorStyle { underline: true, blink: true }),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    /// The console may move it off the glass.
    pub position: Position,
    pub style: CursorStyle,
}

impl Cursor {
    pub fn on_glass(self, size: Size) -> Position {
        Position { row: self.position.row.min(size.rows - 1), col: self.position.col.min(size.cols - 1) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CursorChange {
    pub position: Option<Position>,
    pub style: Option<CursorStyle>,
}

impl Spelling for Cursor {
    type Written = CursorChange;

    fn samples() -> Vec<&'static str> {
        vec![" 0 0 off", "underline", "blink", "both"]
    }

    fn parse(text: &str, size: Size) -> Result<CursorChange, BadValue> {
        let bad = BadValue::Cursor(size);
        let style = |word: &str| STYLES.iter().find(|(name, _)| *name == word).map(|&(_, style)| style).ok_or(bad);
        let below = |limit: usize, word: &str| word.parse().ok().filter(|&number| number < limit).ok_or(bad);
        let position = |row: &str, col: &str| Ok(Position { row: below(size.rows, row)?, col: below(size.cols, col)? });
        match text.split_whitespace().take(4).collect::<Vec<_>>()[..] {
            [word] => Ok(CursorChange { position: None, style: Some(style(word)?) }),
            [row, col] => Ok(CursorChange { position: Some(position(row, col)?), style: None }),
            [row, col, word] => Ok(CursorChange { position: Some(position(row, col)?), style: Some(style(word)?) }),
            _ => Err(bad),
        }
    }

    fn update(&mut self, written: CursorChange) {
        self.position = written.position.unwrap_or(self.position);
        self.style = written.style.unwrap_or(self.style);
    }

    fn spell(&self, size: Size) -> String {
        let Position { row, col } = self.on_glass(size);
        let style = STYLES.iter().find(|(_, style)| *style == self.style).map_or("", |(name, _)| name);
        format!("{row} {col} {style}")
    }
}
