//! The loop: brings the pages up to date, writes what has changed, and sleeps until the next tick or event.

use std::convert::Infallible;
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::display::Display;
use super::drawn::DrawnPages;
use super::live_page::LivePage;
use super::scope::Moment;
use super::sources::Sources;
use crate::clients::{ClientError, Mount, wait_for_input};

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
        let display = Display::of_mount(mount)?;
        let mut drawn = Vec::new();
        for page in &mut self.pages {
            drawn.push(DrawnPages::new(page.label()));
            page.invalidate();
        }
        let mut page_in_view = showing.read()?;
        let mut second_of_upkeep = None;
        loop {
            let has_new_value = self.sources.take_answers();
            let moment = Moment::now(display, SOURCE_WAIT);
            for (page, drawn) in self.pages.iter_mut().zip(&mut drawn) {
                page.update(&self.sources, moment, drawn.contains(&page_in_view), has_new_value);
                drawn.draw(mount, display, page.rendering())?;
            }

            if second_of_upkeep != Some(moment.time.as_second()) {
                second_of_upkeep = Some(moment.time.as_second());
                for (page, drawn) in self.pages.iter_mut().zip(&drawn) {
                    page.reload(&self.sources, moment);
                    drawn.check_exist(mount)?;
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
