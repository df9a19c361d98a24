//! What a template draws, and the picture that it makes. Shapes are cheap to compare, so a picture that has not changed
//! is not painted again.

use std::convert::Infallible;
use std::sync::Arc;

use embedded_graphics::pixelcolor::raw::RawU16;
use embedded_graphics::pixelcolor::{Rgb565, Rgb888};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{PrimitiveStyleBuilder, Rectangle, StrokeAlignment};

use crate::pixels::frame::{Area, Frame, PixelGlass};

/// On glass of one colour, a colour with no part above this is black, so that a dim backdrop stays out of the way.
const BRIGHTEST_UNLIT: u8 = 64;
/// The least height of the bright top of a graph's column, in dots.
const GRAPH_EDGE: u32 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub area: Rectangle,
    pub kind: ShapeKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ShapeKind {
    Rect {
        colour: Rgb888,
        is_filled: bool,
    },
    /// The height of each column. The last is at the right edge.
    Graph {
        colour: Rgb888,
        heights: Vec<u32>,
    },
    /// Whether each module is dark, row by row.
    Qr {
        modules_across: u32,
        dots_a_module: u32,
        modules: Vec<bool>,
    },
    /// It has the size of the area.
    Picture(Arc<Frame>),
}

pub fn paint(shapes: &[Shape], glass: PixelGlass) -> Frame {
    let mut canvas = Canvas { frame: Frame::black(glass.resolution), has_colour: glass.has_colour };
    for shape in shapes {
        let Ok(()) = canvas.draw(shape);
    }
    canvas.frame
}

struct Canvas {
    frame: Frame,
    has_colour: bool,
}

impl Canvas {
    fn draw(&mut self, &Shape { area, ref kind }: &Shape) -> Result<(), Infallible> {
        match *kind {
            ShapeKind::Rect { colour, is_filled: true } => self.fill_solid(&area, self.ink(colour)),
            ShapeKind::Rect { colour, is_filled: false } => {
                let outline = PrimitiveStyleBuilder::new().stroke_width(1).stroke_alignment(StrokeAlignment::Inside);
                area.into_styled(outline.stroke_color(self.ink(colour)).build()).draw(self)
            }
            ShapeKind::Graph { colour, ref heights } => self.draw_graph(area, colour, heights),
            ShapeKind::Qr { modules_across, dots_a_module, ref modules } => {
                self.draw_qr(area, modules_across, dots_a_module, modules)
            }
            ShapeKind::Picture(ref picture) => {
                self.fill_contiguous(&area, picture.dots().iter().map(|&dot| RawU16::new(dot).into()))
            }
        }
    }

    /// In colour it is a bright line over a dimmer area, which is easier to follow than a solid block.
    fn draw_graph(&mut self, area: Rectangle, colour: Rgb888, heights: &[u32]) -> Result<(), Infallible> {
        let edge = self.ink(colour);
        let body = if self.has_colour { Rgb565::new(edge.r() / 2, edge.g() / 2, edge.b() / 2) } else { edge };
        let beyond_corner = area.top_left + area.size;
        for (index, &height) in heights.iter().enumerate() {
            let top = beyond_corner - Size::new((heights.len() - index) as u32, height);
            // The line reaches down to the lower neighbour, so that it has no gaps.
            let lowest =
                heights[index.saturating_sub(1)..].iter().take(3).fold(height, |lowest, &other| lowest.min(other));
            let edge_height = (height - lowest).max(GRAPH_EDGE).min(height);
            self.fill_solid(&Rectangle::new(top, Size::new(1, height)), body)?;
            self.fill_solid(&Rectangle::new(top, Size::new(1, edge_height)), edge)?;
        }
        Ok(())
    }

    fn draw_qr(
        &mut self,
        area: Rectangle,
        across: u32,
        dots_a_module: u32,
        modules: &[bool],
    ) -> Result<(), Infallible> {
        self.fill_solid(&area, Rgb565::WHITE)?;
        let corner = area.top_left + Size::new_equal((area.size.width - across * dots_a_module) / 2);
        for (index, _) in (0..).zip(modules).filter(|&(_, &is_dark)| is_dark) {
            let offset = Size::new(index % across, index / across) * dots_a_module;
            self.fill_solid(&Rectangle::new(corner + offset, Size::new_equal(dots_a_module)), Rgb565::BLACK)?;
        }
        Ok(())
    }

    /// As much of `colour` as the glass can show.
    fn ink(&self, colour: Rgb888) -> Rgb565 {
        let is_lit = colour.r().max(colour.g()).max(colour.b()) > BRIGHTEST_UNLIT;
        match (self.has_colour, is_lit) {
            (true, _) => colour.into(),
            (false, true) => Rgb565::WHITE,
            (false, false) => Rgb565::BLACK,
        }
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        let resolution = self.frame.resolution();
        Size::new(resolution.width as u32, resolution.height as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb565;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb565>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        pixels
            .into_iter()
            .try_for_each(|Pixel(at, colour)| self.fill_solid(&Rectangle::new(at, Size::new(1, 1)), colour))
    }

    fn fill_solid(&mut self, area: &Rectangle, colour: Rgb565) -> Result<(), Infallible> {
        let on_glass = |at: Point| [at.x, at.y].map(|coordinate| coordinate.max(0) as usize);
        let ([left, top], [right, bottom]) = (on_glass(area.top_left), on_glass(area.top_left + area.size));
        for dots in self.frame.rows_mut(Area { left, top, right, bottom }) {
            dots.fill(colour.into_storage());
        }
        Ok(())
    }
}
