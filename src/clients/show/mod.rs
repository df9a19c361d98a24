//! `lcdfs show`: keeps a page up to date from each template.
//!
//! A [`template::Template`] renders rows from [`sources::Sources`], and the [`panel::Panel`] decides when. Whatever can
//! hang is read on a thread of its own, so the one loop always ticks.

mod builtins;
mod error;
mod fault;
mod guards;
mod lint;
mod live_page;
mod origin;
mod panel;
mod rewrite;
mod rows;
mod scope;
mod settings;
mod sources;
mod tags;
mod template;
#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub use self::error::ShowError;
use self::live_page::LivePage;
pub use self::origin::{SYSTEM, TemplateOrigin};
use self::panel::Panel;
use self::scope::Moment;
use self::sources::Sources;
use self::template::Template;
use super::Mount;
use crate::base::grid::Size;

/// What templates are tried on while there is no mount.
const USUAL_SIZE: Size = Size { cols: 16, rows: 2 };
/// How long the first frame waits for commands, so that it does not flash `--`.
const FIRST_FRAME_WAIT: Duration = Duration::from_millis(500);

/// Runs until a signal, through any number of restarts of the mount.
pub fn run(mount: &Path, origins: &[TemplateOrigin]) -> Result<Infallible, ShowError> {
    let sources = Arc::new(Sources::new().map_err(ShowError::System)?);
    let moment = Moment::now(size_of(mount), FIRST_FRAME_WAIT);
    let pages = origins.iter().map(|origin| LivePage::new(origin.clone(), &sources, moment));
    let pages = pages.collect::<Result<_, _>>()?;
    Ok(Panel::new(pages, sources).serve(mount)?)
}

/// The rows that fit of each page that is not blank, once every source has answered or timed out.
pub fn render_once(mount: &Path, origins: &[TemplateOrigin]) -> Result<Vec<Vec<String>>, ShowError> {
    let sources = Arc::new(Sources::new().map_err(ShowError::System)?);
    let moment = Moment::now(size_of(mount), sources::LONGEST_TIME);
    let mut pages = Vec::new();
    for origin in origins {
        let mut rendering = Template::compile(origin.name(), &origin.read()?)?.try_out(&sources, moment)?;
        rendering.rows.truncate(moment.size.rows);
        if !rendering.is_blank() {
            pages.push(rendering.rows);
        }
    }
    Ok(pages)
}

/// Finds the faults that need no rendering, so it reads no source and runs no command.
pub fn check(origin: &TemplateOrigin) -> Result<(), ShowError> {
    Template::compile(origin.name(), &origin.read()?)?;
    Ok(())
}

fn size_of(mount: &Path) -> Size {
    Mount::open(mount).map_or(USUAL_SIZE, |mount| mount.size())
}
