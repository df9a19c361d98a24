//! `lcdfs show`: keeps a page up to date from each template.
//!
//! A [`template::Template`] renders rows and shapes from [`sources::Sources`], and the [`panel::Panel`] decides when.
//! Whatever can hang is read on a thread of its own, so the one loop always ticks.

mod builtins;
mod display;
mod drawn;
mod error;
mod fault;
mod guards;
mod lint;
mod live_page;
mod origin;
mod panel;
mod rendering;
mod rewrite;
mod rows;
mod scope;
mod settings;
mod shapes;
mod sources;
mod tags;
mod template;
#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub use self::display::Display;
pub use self::error::ShowError;
use self::live_page::LivePage;
pub use self::origin::{SYSTEM, TemplateOrigin};
use self::panel::Panel;
pub use self::rendering::Rendering;
use self::scope::Moment;
use self::sources::Sources;
use self::template::Template;
use super::Mount;

/// How long the first frame waits for commands, so that it does not flash `--`.
const FIRST_FRAME_WAIT: Duration = Duration::from_millis(500);

/// Runs until a signal, through any number of restarts of the mount.
pub fn run(mount: &Path, origins: &[TemplateOrigin]) -> Result<Infallible, ShowError> {
    let sources = Arc::new(Sources::new().map_err(ShowError::System)?);
    let moment = Moment::now(display_at(mount), FIRST_FRAME_WAIT);
    let pages = origins.iter().map(|origin| LivePage::new(origin.clone(), &sources, moment));
    let pages = pages.collect::<Result<_, _>>()?;
    Ok(Panel::new(pages, sources).serve(mount)?)
}

/// Each screenful that is not blank, once every source has answered or timed out.
pub fn render_once(display: Display, origins: &[TemplateOrigin]) -> Result<Vec<Rendering>, ShowError> {
    let sources = Arc::new(Sources::new().map_err(ShowError::System)?);
    let moment = Moment::now(display, sources::LONGEST_TIME);
    let mut pages = Vec::new();
    for origin in origins {
        let rendering = Template::compile(origin.name(), &origin.read()?)?.try_out(&sources, moment)?;
        pages.extend(rendering.screenfuls(display));
    }
    pages.retain(|page| !page.is_blank());
    Ok(pages)
}

/// Finds the faults that need no rendering, so it reads no source and runs no command.
pub fn check(origin: &TemplateOrigin) -> Result<(), ShowError> {
    Template::compile(origin.name(), &origin.read()?)?;
    Ok(())
}

/// The commonest display, if there is no mount.
pub fn display_at(mount: &Path) -> Display {
    Mount::open(mount).and_then(|mount| Display::of_mount(&mount)).unwrap_or(Display::USUAL)
}
