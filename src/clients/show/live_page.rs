//! One template over time: when it is rendered, how fresh its values must be, and edits to its file.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;

use super::error::ShowError;
use super::origin::TemplateOrigin;
use super::rendering::Rendering;
use super::scope::Moment;
use super::sources::{Source, Sources};
use super::template::Template;

/// How old the values of a hidden page may get. It is still rendered at each tick, which costs microseconds and no
/// reading, so that its clock is right when its turn comes.
const HIDDEN_MAX_AGE: Duration = Duration::from_secs(30);
/// How long an edited template's first rendering waits for its commands. The other pages wait too.
const RELOAD_WAIT: Duration = Duration::from_millis(200);

pub struct LivePage {
    origin: TemplateOrigin,
    /// The file to look at for edits. A pipe can be read only once, and is not.
    watched: Option<PathBuf>,
    /// The last text that was tried, whether it was taken or not.
    text: String,
    was_just_emptied: bool,
    template: Template,
    rendering: Rendering,
    /// Of the last rendering: how many whole `every` have passed since the epoch.
    tick: Option<i128>,
    was_in_view: bool,
}

impl LivePage {
    pub fn new(origin: TemplateOrigin, sources: &Arc<Sources>, moment: Moment) -> Result<Self, ShowError> {
        let text = origin.read()?;
        let mut template = Template::compile(origin.name(), &text)?;
        let rendering = template.try_out(sources, moment)?;
        let watched =
            if let TemplateOrigin::File(path) = &origin { path.is_file().then(|| path.clone()) } else { None };
        Ok(Self { origin, watched, text, was_just_emptied: false, template, rendering, tick: None, was_in_view: false })
    }

    pub fn label(&self) -> String {
        self.origin.label()
    }

    pub fn rendering(&self) -> &Rendering {
        &self.rendering
    }

    pub fn uses(&self, source: &Source) -> bool {
        self.template.uses(source)
    }

    /// Makes the next update render.
    pub fn invalidate(&mut self) {
        self.tick = None;
    }

    /// Ticks fall on multiples of `every` by the wall clock, so a clock changes as the second does.
    pub fn time_to_next_tick(&self, now: Timestamp) -> Duration {
        let every = self.every_in_nanoseconds();
        if self.tick != Some(now.as_nanosecond().div_euclid(every)) {
            return Duration::ZERO;
        }
        Duration::from_nanos((every - now.as_nanosecond().rem_euclid(every)) as u64)
    }

    /// Renders if it is time, if the page has just come into view, or if a source has a new value.
    pub fn update(&mut self, sources: &Arc<Sources>, mut moment: Moment, is_in_view: bool, has_new_value: bool) {
        moment.is_tick = self.time_to_next_tick(moment.time).is_zero();
        let comes_into_view = is_in_view && !self.was_in_view;
        self.was_in_view = is_in_view;
        if !moment.is_tick && !comes_into_view && !has_new_value {
            return;
        }
        // Only fresh values can give a blank page something to show.
        let needs_fresh_values = is_in_view || self.template.needs_updates_while_hidden() || self.rendering.is_blank();
        let half_a_tick = self.rendering.settings.every / 2;
        moment.freshness.max_age = match (moment.is_tick, needs_fresh_values) {
            (true, true) => moment.freshness.max_age,
            (true, false) => Some(HIDDEN_MAX_AGE),
            (false, _) if comes_into_view => Some(half_a_tick.min(HIDDEN_MAX_AGE)),
            (false, _) => None,
        };
        self.rendering = self.template.render(sources, moment);
        self.tick = Some(moment.time.as_nanosecond().div_euclid(self.every_in_nanoseconds()));
    }

    /// Takes up an edit to the template's file, unless it has a fault.
    pub fn reload(&mut self, sources: &Arc<Sources>, moment: Moment) {
        let Some(path) = &self.watched else { return };
        let Some(value) = sources.read(&Source::File(path.clone()), moment.freshness) else { return };
        let text = value.as_str().unwrap_or_default();
        // A file is empty for a moment while an editor saves it.
        self.was_just_emptied = text.is_empty() && !self.was_just_emptied;
        if text == self.text || self.was_just_emptied {
            return;
        }
        self.text = text.into();
        let tried = Template::compile(self.origin.name(), text).and_then(|mut template| {
            template.try_out(sources, Moment::now(moment.display, RELOAD_WAIT))?;
            Ok(template)
        });
        match tried {
            Ok(template) => {
                log::info!("{} has changed, and is shown as it is now", path.display());
                self.template = template;
                self.invalidate();
            }
            Err(error) => log::warn!("{error}. The template stays as it was before this edit"),
        }
    }

    fn every_in_nanoseconds(&self) -> i128 {
        self.rendering.settings.every.as_nanos() as i128
    }
}
