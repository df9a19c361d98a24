//! The loop: brings the pages up to date, writes what has changed, and sleeps until the next tick or event.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::live_page::LivePage;
use super::scope::Moment;
use super::sources::Sources;
use super::template::Rendering;
use crate::clients::{ClientError, Mount, Page, wait_for_input};

/// How long a tick waits for a file or a disk. A later answer is drawn when it comes.
const SOURCE_WAIT: Duration = Duration::from_millis(20);
/// Within this time the loop notices an edited template, a removed page, a source that hangs, and a step of the clock.
const LONGEST_SLEEP: Duration = Duration::from_secs(1);

pub struct Panel {
    pages: Vec<LivePage>,
    sources: Arc<Sources>,
}

impl Panel {
    pub fn new(pages: Vec<LivePage>, sources: Arc<Sources>) -> Self {
        Self { pages, sources }
    }

    pub fn serve(mut self, path: &Path) -> Result<Infallible, ClientError> {
        loop {
            let Err(error) = self.serve_until_gone(&Mount::wait_for(path));
            if !error.is_gone() {
                return Err(error);
            }
            thread::sleep(Mount::RETRY);
        }
    }

    fn serve_until_gone(&mut self, mount: &Mount) -> Result<Infallible, ClientError> {
        let showing = mount.showing()?;
        let mut drawn = Vec::new();
        for page in &mut self.pages {
            drawn.push(DrawnPage::new(mount.new_page(&page.label())?));
            page.invalidate();
        }
        let mut page_in_view = showing.read()?;
        let mut second_of_upkeep = None;
        loop {
            let has_new_value = self.sources.take_answers();
            let moment = Moment::now(mount.size(), SOURCE_WAIT);
            for (page, drawn) in self.pages.iter_mut().zip(&mut drawn) {
                page.update(&self.sources, moment, drawn.page.name() == page_in_view, has_new_value);
                drawn.draw(mount, page.rendering())?;
            }

            if second_of_upkeep != Some(moment.time.as_second()) {
                second_of_upkeep = Some(moment.time.as_second());
                for (page, drawn) in self.pages.iter_mut().zip(&drawn) {
                    page.reload(&self.sources, moment);
                    drawn.check_exists(mount)?;
                }
                self.sources
                    .forget_unused(moment.freshness.now, |source| self.pages.iter().any(|page| page.uses(source)));
            }

            let ready = wait_for_input(&[showing.as_fd(), self.sources.as_fd()], Some(self.next_wake_up()))?;
            if ready[0] {
                page_in_view = showing.read()?;
            }
        }
    }

    fn next_wake_up(&self) -> Instant {
        let now = Timestamp::now();
        let sleep = self.pages.iter().map(|page| page.time_to_next_tick(now)).fold(LONGEST_SLEEP, Duration::min);
        Instant::now() + sleep
    }
}

/// A page of the mount, and what has been written to it.
struct DrawnPage {
    page: Page,
    rendering: Rendering,
    /// What each setting was before a template set it.
    originals: BTreeMap<&'static str, String>,
}

impl DrawnPage {
    fn new(page: Page) -> Self {
        Self { page, rendering: Rendering::default(), originals: BTreeMap::new() }
    }

    /// Someone may remove a page whose text does not change, and then no write tells of it.
    fn check_exists(&self, mount: &Mount) -> Result<(), ClientError> {
        let path = mount.path().join(self.page.name());
        if path.exists() { Ok(()) } else { Err(ClientError::Gone { path }) }
    }

    fn draw(&mut self, mount: &Mount, rendering: &Rendering) -> Result<(), ClientError> {
        if *rendering == self.rendering {
            return Ok(());
        }
        // A page must not come forward with its old text, nor show its new text on its way back.
        let comes_forward =
            rendering.settings.priority() > self.rendering.settings.priority() && !self.rendering.is_blank();
        if comes_forward || rendering.is_blank() {
            self.page.draw(&rendering.rows)?;
        }
        self.change_settings(mount, &rendering.settings.of_page)?;
        self.page.draw(&rendering.rows)?;
        self.rendering = rendering.clone();
        Ok(())
    }

    fn change_settings(&mut self, mount: &Mount, new: &BTreeMap<&'static str, String>) -> Result<(), ClientError> {
        for &name in new.keys() {
            if !self.originals.contains_key(name) {
                self.originals.insert(name, mount.get(&format!("{}/{name}", self.page.name()))?);
            }
        }
        for (name, original) in &self.originals {
            let value = new.get(name).unwrap_or(original);
            if value == self.rendering.settings.of_page.get(name).unwrap_or(original) {
                continue;
            }
            match self.page.set(name, value) {
                Err(error) if !error.is_gone() => log::warn!("{name} = {value:?}: {error}"),
                outcome => outcome?,
            }
        }
        Ok(())
    }
}
