//! What the files that show the screen read as.

use std::time::Instant;

use super::node::{Kind, Node};
use super::opening::Opening;
use crate::base::grid::Glyph;
use crate::hardware::displays::Preview;
use crate::screen::{Grid, PageId, Refusal, Scene, Screen};
use crate::text::{self, Cell, CellSource};

pub(super) struct Content<'a> {
    pub screen: &'a Screen,
    pub preview: &'a dyn Preview,
    /// Gives as much of the glass as the reader may see.
    pub scene: &'a dyn Fn() -> Scene,
    pub now: Instant,
}

impl Content<'_> {
    pub fn of(&self, node: Node, opening: Opening) -> Result<Vec<u8>, Refusal> {
        let Self { screen, preview, scene, now } = *self;
        let page = screen.page(node.page()).ok_or(Refusal::Gone)?;
        let (size, charset) = (page.grid.size(), screen.charset());
        let line = |text: &str| format!("{text}\n");
        let glyph =
            |glyph: Option<Glyph>| glyph.map_or_else(|| line(""), |glyph| text::picture(&glyph, charset.font()));
        let spell = |cells: &[Cell], grid: &Grid| {
            grid.split(cells)
                .enumerate()
                .map(|(row, cells)| line(&grid.charset(row, charset).spell_row(cells)))
                .collect()
        };
        let text = match node.kind() {
            Kind::Row(row) => line(page.rows[row].text.as_str()),
            Kind::Screen if node.page() == PageId::TOP => {
                let scene = scene();
                spell(&scene.cells, &scene.grid)
            }
            Kind::Screen => spell(&screen.page_cells(page, now), &page.grid),
            Kind::Font => screen.fonts(node.page()).map_or_else(String::new, |fonts| line(&fonts.to_string())),
            Kind::Setting(setting) => line(&screen.get(node.page(), setting)?),
            Kind::Slot(slot) => glyph(screen.pinned(slot)),
            Kind::Glyph => {
                glyph(screen.glyph_files().get(node.glyph()).and_then(|file| charset.shape(&file.character)))
            }
            Kind::Alert => line(screen.alert()),
            Kind::Showing => line(&screen.showing_name()),
            Kind::Lifetime => line(if page.is_held() { "held" } else { "kept" }),
            Kind::Size => line(&size.to_string()),
            Kind::Resolution => {
                screen.features().pixels.map_or_else(String::new, |glass| line(&glass.resolution.to_string()))
            }
            Kind::Image => return Ok(page.picture.as_ref().map_or_else(Vec::new, |picture| picture.png().to_vec())),
            // Whoever reads in order to write back must get what the write will change.
            Kind::Cells if opening.write => {
                return Ok(top_cells(screen, preview).into_iter().map(|(_, code)| code).collect());
            }
            Kind::Cells => {
                let scene = scene();
                return Ok(scene.grid.squared(&preview.codes(&scene.sources, &scene.pinned), size, &b' '));
            }
            // These read as empty rather than fail, so that the whole mount can be copied.
            Kind::At | Kind::Console | Kind::Reset | Kind::Keys | Kind::Folder(_) => String::new(),
            // `Fs` answers for these itself, since they do not come from the screen.
            Kind::Status | Kind::ScreenPng | Kind::Scratch => return Ok(Vec::new()),
        };
        Ok(text.into_bytes())
    }
}

/// The source and the character code of each cell of the top level, whether it is showing or not.
pub(super) fn top_cells(screen: &Screen, preview: &dyn Preview) -> Vec<(CellSource, u8)> {
    let sources: Vec<CellSource> = screen.addressed_cells().iter().map(|cell| screen.charset().source(cell)).collect();
    let codes = preview.codes(&sources, screen.all_pinned());
    sources.into_iter().zip(codes).collect()
}
