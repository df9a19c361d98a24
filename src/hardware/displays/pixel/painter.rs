//! Hands a scene to the compositor, for the glass and for its pictures alike.

use crate::base::grid::Glyphs;
use crate::hardware::displays::{Preview, light_level};
use crate::pixels::compose::{Compositor, CursorShape, Layers, TextRow};
use crate::pixels::fitted::FittedPicture;
use crate::pixels::frame::{BLACK, Frame, to_rgb};
use crate::pixels::render::{Picture, Tint};
use crate::screen::{Light, RowPlace, Scene};
use crate::text::CellSource;

pub(super) struct Painter {
    pub compositor: Compositor,
    /// `None` on a colour display.
    pub tint: Option<Tint>,
}

/// From 1 to 255, or `None` for dark glass.
pub(super) fn brightness(scene: &Scene) -> Option<u8> {
    let level = light_level(scene.light.unwrap_or(Light::ON), u8::MAX);
    (scene.on && level > 0).then_some(level)
}

impl Painter {
    /// The frame, before any rotation. `is_block` is the phase of a cursor that blinks.
    pub fn paint(&self, scene: &Scene, is_block: bool) -> Frame {
        let grid = &scene.grid;
        let contents = grid.split(&scene.cells).zip(grid.split(&scene.sources)).zip(grid.split(&scene.styles));
        let rows = grid.places().iter().zip(contents).map(
            |(&RowPlace { font, left, top, .. }, ((cells, sources), styles))| TextRow {
                font,
                left,
                top,
                cells,
                sources,
                styles,
            },
        );
        let cursor_shape = if scene.cursor_style.blink && is_block {
            Some(CursorShape::Block)
        } else {
            scene.cursor_style.underline.then_some(CursorShape::Underline)
        };
        self.compositor.compose(&Layers {
            picture: scene.picture.as_deref().map(FittedPicture::frame),
            rows: rows.collect(),
            pinned: &scene.pinned,
            cursor: cursor_shape.map(|shape| (scene.cursor, shape)),
        })
    }
}

impl Preview for Painter {
    /// A shape that needs no slot has no code either, so its stand-in's is given.
    fn codes(&self, sources: &[CellSource], _pinned: &Glyphs) -> Vec<u8> {
        let code = |source: &CellSource| match *source {
            CellSource::Code(code) => code,
            CellSource::Drawn { stand_in, .. } => stand_in.unwrap_or(b'?'),
        };
        sources.iter().map(code).collect()
    }

    fn picture(&self, scene: &Scene) -> Picture {
        let frame = self.paint(scene, true);
        match self.tint {
            Some(tint) => {
                Picture::of_dots(frame.resolution(), brightness(scene), tint, |x, y| frame.dot(x, y) != BLACK)
            }
            None => Picture::of_colours(frame.resolution(), brightness(scene), |x, y| to_rgb(frame.dot(x, y))),
        }
    }
}
