//! The widgets of a screen, and the words that set them.

use super::canvas::characters_of;
use super::limits;
use super::reply::{Limit, Refusal};
use super::time::Speed;
use super::words::{self, leading_number, unsigned};

/// LCDd draws the player's icons as two ASCII characters, so clients leave two cells for them.
const ICONS: [(&str, &str); 22] = [
    ("BLOCK_FILLED", "█"),
    ("HEART_OPEN", "♡"),
    ("HEART_FILLED", "♥"),
    ("ARROW_UP", "↑"),
    ("ARROW_DOWN", "↓"),
    ("ARROW_LEFT", "←"),
    ("ARROW_RIGHT", "→"),
    ("CHECKBOX_OFF", "□"),
    ("CHECKBOX_ON", "✓"),
    ("CHECKBOX_GRAY", "▒"),
    ("SELECTOR_AT_LEFT", ">"),
    ("SELECTOR_AT_RIGHT", "<"),
    ("ELLIPSIS", "…"),
    ("STOP", "⏹ "),
    ("PAUSE", "⏸ "),
    ("PLAY", "▶ "),
    ("PLAYR", "◀ "),
    ("FF", "⏩ "),
    ("FR", "⏪ "),
    ("NEXT", "⏭ "),
    ("PREV", "⏮ "),
    ("REC", "⏺ "),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WidgetType {
    String,
    Title,
    Hbar,
    Vbar,
    Pbar,
    Icon,
    Num,
    Scroller,
    Frame,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub x: i64,
    pub y: i64,
}

/// Its edges are inside it.
#[derive(Clone, Copy)]
pub struct Area {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

#[derive(Clone, Copy)]
pub enum Scrolling {
    BackAndForth,
    Marquee,
    Vertical,
}

pub enum Shape {
    String { at: Point, text: Vec<char> },
    Title(Vec<char>),
    Hbar { at: Point, dots: i64 },
    Vbar { at: Point, dots: i64 },
    Pbar { at: Point, width: i64, permille: i64, begin: Vec<char>, end: Vec<char> },
    Icon { at: Point, text: &'static str },
    Num { x: i64, number: i64 },
    Scroller { area: Area, scrolling: Scrolling, speed: Speed, text: Vec<char> },
    Frame { area: Area, height: i64, speed: Speed },
}

pub struct Widget {
    id: String,
    pub kind: WidgetType,
    /// `None` until it is set.
    pub shape: Option<Shape>,
    pub children: Widgets,
    depth: usize,
}

/// In the order in which they are drawn. Those in frames share their screen's ids.
#[derive(Default)]
pub struct Widgets(pub Vec<Widget>);

impl Area {
    pub fn cols(self) -> i64 {
        self.right - self.left + 1
    }

    pub fn rows(self) -> i64 {
        self.bottom - self.top + 1
    }
}

impl WidgetType {
    pub fn parse(word: &str) -> Result<Self, Refusal> {
        match word {
            "string" => Ok(Self::String),
            "title" => Ok(Self::Title),
            "hbar" => Ok(Self::Hbar),
            "vbar" => Ok(Self::Vbar),
            "pbar" => Ok(Self::Pbar),
            "icon" => Ok(Self::Icon),
            "num" => Ok(Self::Num),
            "scroller" => Ok(Self::Scroller),
            "frame" => Ok(Self::Frame),
            _ => Err(Refusal::BadWidgetType),
        }
    }

    /// From the words of `widget_set`.
    pub fn shape(self, words: &[&str]) -> Result<Shape, Refusal> {
        Ok(match (self, words) {
            (Self::String, [x, y, text]) => Shape::String { at: point(x, y)?, text: characters_of(text) },
            (Self::Title, [text]) => Shape::Title(characters_of(text)),
            (Self::Hbar, [x, y, dots]) => Shape::Hbar { at: point(x, y)?, dots: leading_number(dots) },
            (Self::Vbar, [x, y, dots]) => Shape::Vbar { at: point(x, y)?, dots: leading_number(dots) },
            (Self::Pbar, [x, y, width, permille, labels @ ..]) if labels.len() <= 2 => {
                let labels = if labels.is_empty() { &["[", "]"] } else { labels };
                let [begin, end] = [0, 1].map(|index| characters_of(labels.get(index).unwrap_or(&"")));
                let (width, permille) = (leading_number(width), leading_number(permille));
                Shape::Pbar { at: point(x, y)?, width, permille, begin, end }
            }
            (Self::Icon, [x, y, name]) => Shape::Icon { at: point(x, y)?, text: icon(name)? },
            (Self::Num, [x, number]) => {
                Shape::Num { x: coordinate(x)?, number: unsigned(number).ok_or(Refusal::BadNumber)? }
            }
            (Self::Scroller, [left, top, right, bottom, direction, speed, text]) => Shape::Scroller {
                area: area(point(left, top)?, point(right, bottom)?),
                scrolling: scrolling(direction)?,
                speed: Speed(leading_number(speed)),
                text: characters_of(text),
            },
            (Self::Frame, [left, top, right, bottom, width, height, direction, speed]) => {
                frame(area(point(left, top)?, point(right, bottom)?), point(width, height)?, direction, speed)?
            }
            _ => return Err(Refusal::WrongCount),
        })
    }
}

impl Shape {
    pub fn text_length(&self) -> usize {
        match self {
            Self::String { text, .. } | Self::Title(text) | Self::Scroller { text, .. } => text.len(),
            Self::Pbar { begin, end, .. } => begin.len() + end.len(),
            _ => 0,
        }
    }
}

impl Widgets {
    /// An id that is there already keeps its widget, so a client that adds its widgets again and again stays small.
    pub fn add(&mut self, id: &str, kind: WidgetType, frame: Option<&str>) -> Result<(), Refusal> {
        let is_new = self.find(id).is_none();
        let (siblings, depth) = match frame {
            None => (self, 0),
            Some(frame) => {
                let frame = self.find(frame).filter(|it| it.kind == WidgetType::Frame).ok_or(Refusal::UnknownFrame)?;
                (&mut frame.children, frame.depth + 1)
            }
        };
        if depth > limits::FRAME_DEPTH {
            return Err(Limit::FrameDepth.into());
        }
        if is_new {
            siblings.0.push(Widget { id: words::id(id)?, kind, shape: None, children: Self::default(), depth });
        }
        Ok(())
    }

    pub fn find(&mut self, id: &str) -> Option<&mut Widget> {
        self.0.iter_mut().find_map(|widget| if widget.id == id { Some(widget) } else { widget.children.find(id) })
    }

    /// Returns whether it was there. A frame takes its children with it.
    pub fn remove(&mut self, id: &str) -> bool {
        let Some(index) = self.0.iter().position(|widget| widget.id == id) else {
            return self.0.iter_mut().any(|widget| widget.children.remove(id));
        };
        self.0.remove(index);
        self.0.shrink_to(2 * self.0.len());
        true
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|widget| 1 + widget.children.count()).sum()
    }

    pub fn text_length(&self) -> usize {
        let own = |widget: &Widget| widget.shape.as_ref().map_or(0, Shape::text_length);
        self.0.iter().map(|widget| own(widget) + widget.children.text_length()).sum()
    }
}

fn coordinate(word: &str) -> Result<i64, Refusal> {
    unsigned(word).ok_or(Refusal::BadCoordinates)
}

fn point(x: &str, y: &str) -> Result<Point, Refusal> {
    Ok(Point { x: coordinate(x)?, y: coordinate(y)? })
}

fn area(first: Point, last: Point) -> Area {
    Area { left: first.x, top: first.y, right: last.x, bottom: last.y }
}

fn icon(name: &str) -> Result<&'static str, Refusal> {
    let known = ICONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    known.map(|&(_, text)| text).ok_or(Refusal::BadIcon)
}

fn scrolling(direction: &str) -> Result<Scrolling, Refusal> {
    match direction.chars().next() {
        Some('h') => Ok(Scrolling::BackAndForth),
        Some('m') => Ok(Scrolling::Marquee),
        Some('v') => Ok(Scrolling::Vertical),
        _ => Err(Refusal::BadDirection),
    }
}

fn frame(area: Area, size: Point, direction: &str, speed: &str) -> Result<Shape, Refusal> {
    if size.x.max(size.y) > limits::FRAME_SIZE {
        return Err(Limit::FrameSize.into());
    }
    let speed = match scrolling(direction)? {
        Scrolling::Vertical => Speed(leading_number(speed)),
        // LCDd never moves a frame sideways.
        Scrolling::BackAndForth => Speed(0),
        Scrolling::Marquee => return Err(Refusal::BadDirection),
    };
    Ok(Shape::Frame { area, height: size.y, speed })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::grid::DotMatrix;
    use crate::text::{CellSource, Charset, Rom, Text};

    #[test]
    fn every_icon_has_a_shape_of_one_cell() {
        let charset = Charset::new(Rom::A00, DotMatrix::default());
        for (name, text) in ICONS {
            let text = Text::parse(text, &charset);
            let source = charset.source(&text.window(1, 0)[0]);
            assert!(text.width() == 1 && !matches!(source, CellSource::Code(b'?' | b' ')), "{name}");
        }
    }
}
