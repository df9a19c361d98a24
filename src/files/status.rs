//! The text of `status`.

use crate::screen::Screen;
use crate::screen::shared::Report;
use crate::text::printable;

pub(super) struct Status {
    /// The lines that never change.
    facts: Vec<(&'static str, String)>,
    pub writes: u64,
    /// The counts for those who may not see the private page that is showing. Live ones would tell of each press that
    /// spells a password.
    frozen_counts: Option<Vec<(&'static str, u64)>>,
}

impl Status {
    pub fn new(facts: Vec<(&'static str, String)>) -> Self {
        Self { facts, writes: 0, frozen_counts: None }
    }

    /// For when no private page is showing.
    pub fn unfreeze_counts(&mut self) {
        self.frozen_counts = None;
    }

    pub fn text(&mut self, screen: &Screen, report: &Report, is_hidden: bool) -> String {
        let mut lines = vec![("state", if report.online { "online" } else { "offline" }.to_owned())];
        lines.push(("verified_by", report.verified_by.to_string()));
        lines.extend(self.facts.iter().cloned());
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
        let counts = if is_hidden { self.frozen_counts.get_or_insert(counts) } else { &counts };
        lines.extend(counts.iter().map(|(key, count)| (*key, count.to_string())));
        for (key, error) in [("contrast_error", &report.contrast_error), ("backlight_error", &report.backlight_error)] {
            lines.extend(error.clone().map(|error| (key, error)));
        }
        if !report.key_errors.is_empty() {
            lines.push(("keys_error", report.key_errors.values().cloned().collect::<Vec<_>>().join("; ")));
        }
        lines.push(("last_error", report.last_error.clone().unwrap_or("none".into())));
        lines.iter().map(|(key, value)| [key, ": ", &printable(value), "\n"].concat()).collect()
    }
}
