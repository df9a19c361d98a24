//! What each file reads as.

use std::time::Instant;

use super::access::Sight;
use super::tree::Kind;
use super::{EncodedPng, Error, Fs, Node, Opening, Result};
use crate::base::grid::Glyph;
use crate::hardware::displays::Preview;
use crate::screen::quota::User;
use crate::screen::shared::{Report, State};
use crate::screen::{PageId, Refusal, Scene, Screen};
use crate::text::{self, Cell, CellSource};

impl Fs {
    /// What `node` reads as for `user`.
    pub(super) fn content(
        &mut self,
        node: Node,
        opening: Opening,
        user: User,
        state: &State,
        now: Instant,
    ) -> Result<Vec<u8>> {
        let preview = self.preview(node, &state.screen, now);
        let screen = preview.as_ref().unwrap_or(&state.screen);
        self.access.check_still_readable(node, user, screen)?;
        node.name(screen).ok_or(Refusal::Gone)?;
        let page = screen.page(node.page()).ok_or(Refusal::Gone)?;
        let (size, charset) = (screen.features().size, screen.charset());
        let line = |text: &str| format!("{text}\n");
        let glyph =
            |glyph: Option<Glyph>| glyph.map_or_else(|| line(""), |glyph| text::picture(&glyph, charset.font()));
        let spell = |cells: Vec<Cell>| cells.chunks(size.cols).map(|row| line(&charset.spell_row(row))).collect();
        let text = match node.kind() {
            Kind::Row(row) => line(page.rows[row].text.as_str()),
            Kind::Screen if node.page() == PageId::TOP => spell(self.mirrored_scene(user, screen, now).cells),
            Kind::Screen => spell(screen.page_cells(node.page(), now)),
            Kind::Setting(setting) => line(&screen.get(node.page(), setting)?),
            Kind::Slot(slot) => glyph(screen.pinned(slot)),
            Kind::Glyph => {
                glyph(screen.glyph_files().get(&node.glyph()).and_then(|file| charset.shape(&file.character)))
            }
            Kind::Alert => line(screen.alert()),
            Kind::Showing => line(&screen.showing_name()),
            Kind::Lifetime => line(if page.is_held() { "held" } else { "kept" }),
            Kind::Size => line(&size.to_string()),
            Kind::Status => self.status(user, screen, &state.report),
            // Whoever reads in order to write back must get what the write will change.
            Kind::Cells if opening.write => {
                return Ok(top_cells(screen, &*self.about.preview).into_iter().map(|(_, code)| code).collect());
            }
            Kind::Cells => {
                let scene = self.mirrored_scene(user, screen, now);
                return Ok(self.about.preview.codes(&scene.sources, &scene.pinned));
            }
            Kind::Scratch => return Ok(node.scratch(screen).ok_or(Refusal::Gone)?.bytes.to_vec()),
            Kind::Picture => return self.png_for(user).and_then(|png| png.bytes.clone()).ok_or(Error::Unreachable),
            // These read as empty rather than fail, so that the whole mount can be copied.
            Kind::At | Kind::Console | Kind::Reset | Kind::Keys | Kind::Folder(_) => String::new(),
        };
        Ok(text.into_bytes())
    }

    pub(super) fn mirrored_scene(&self, user: User, screen: &Screen, now: Instant) -> Scene {
        screen.mirrored_scene(|page| self.access.may_see(page, user), now)
    }

    pub(super) fn png_for(&self, user: User) -> Option<&EncodedPng> {
        self.mirrors.png.as_ref().filter(|png| self.access.allows(png.sight, user))
    }

    /// The screen with what writers have closed but not yet released, if `node` shows any of that. A reader must see
    /// it, but the glass must not yet, as the writer may be one of several commands that share a descriptor.
    pub(super) fn preview(&self, node: Node, screen: &Screen, now: Instant) -> Option<Screen> {
        let pending = self.order.pending.values().filter(|(_, written)| node.shows(*written));
        let closed = pending.filter_map(|(id, _)| self.handles.get(id)).filter(|handle| handle.writing.closed);
        let mut edits = Vec::new();
        for handle in closed {
            edits.extend(self.order.still_wanted(handle.writing.edits_at_release(screen), handle.writing.sequence));
        }
        if edits.is_empty() {
            return None;
        }
        let mut preview = screen.clone();
        preview.apply_unchecked(edits, User::UNKNOWN, now);
        Some(preview)
    }

    fn status(&mut self, user: User, screen: &Screen, report: &Report) -> String {
        let mut lines = vec![("state", if report.online { "online" } else { "offline" }.to_owned())];
        lines.push(("verified_by", report.verified_by.to_string()));
        lines.extend(self.about.facts.iter().cloned());
        lines.push(("showing", screen.showing_name()));
        lines.push(("turns", if screen.turns_are_paused() { "paused" } else { "running" }.to_owned()));
        let mut counts = vec![
            ("writes", self.writes),
            ("frames", report.frames),
            ("bus_errors", report.bus_errors),
            ("repairs", report.repairs),
            ("refreshes", report.refreshes),
        ];
        counts.extend(&report.figures);
        let is_hidden = self.access.hides_glass_from(user, screen);
        if !is_hidden && self.access.sight(user, screen) == Sight::Public {
            self.mirrors.frozen_counts = None;
        }
        let counts = if is_hidden { self.mirrors.frozen_counts.get_or_insert(counts) } else { &counts };
        lines.extend(counts.iter().map(|(key, count)| (*key, count.to_string())));
        for (key, error) in [("contrast_error", &report.contrast_error), ("backlight_error", &report.backlight_error)] {
            lines.extend(error.clone().map(|error| (key, error)));
        }
        if !report.key_errors.is_empty() {
            lines.push(("keys_error", report.key_errors.values().cloned().collect::<Vec<_>>().join("; ")));
        }
        lines.push(("last_error", report.last_error.clone().unwrap_or("none".into())));
        lines.iter().map(|(key, value)| [key, ": ", &text::printable(value), "\n"].concat()).collect()
    }
}

/// The source and the character code of each cell of the top level, whether it is showing or not.
pub(super) fn top_cells(screen: &Screen, preview: &dyn Preview) -> Vec<(CellSource, u8)> {
    let sources: Vec<CellSource> = screen.addressed_cells().iter().map(|cell| screen.charset().source(cell)).collect();
    let codes = preview.codes(&sources, screen.all_pinned());
    sources.into_iter().zip(codes).collect()
}
