//! When the state is saved: soon after a change that stands alone, and ever more rarely while changes never pause,
//! since flash wears out.

use std::time::{Duration, Instant};

/// From a change to its save, at the least. It lets the writes of one script be saved together.
const DELAY: Duration = Duration::from_millis(500);
const SHORTEST_INTERVAL: Duration = Duration::from_secs(60);
const LONGEST_INTERVAL: Duration = Duration::from_secs(60 * 60);
/// Changes have paused when there was none for this long. A clock that shows minutes never pauses.
const PAUSE: Duration = Duration::from_secs(150);

#[derive(Debug, Default)]
pub(super) struct SaveSchedule {
    last_change: Option<Instant>,
    /// The oldest change that is not saved.
    unsaved_since: Option<Instant>,
    last_save: Option<Instant>,
    /// From the last save to the next. It doubles with each save, until changes pause.
    interval: Duration,
}

impl SaveSchedule {
    pub fn note_change(&mut self, now: Instant) {
        if self.last_change.is_some_and(|last| now >= last + PAUSE) {
            self.interval = Duration::ZERO;
        }
        self.last_change = Some(now);
        self.unsaved_since.get_or_insert(now);
    }

    pub fn note_save(&mut self, now: Instant) {
        self.unsaved_since = None;
        self.last_save = Some(now);
        self.interval = (self.interval * 2).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
    }

    /// The changes were to things that are not saved, or have been undone.
    pub fn note_nothing_to_save(&mut self) {
        self.unsaved_since = None;
    }

    pub fn due(&self) -> Option<Instant> {
        let soonest = self.unsaved_since? + DELAY;
        let Some(last_save) = self.last_save else { return Some(soonest) };
        let paused = self.last_change? + PAUSE;
        let after_interval = (last_save + self.interval).min(paused);
        Some(soonest.max(after_interval).max(last_save + SHORTEST_INTERVAL))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which the state is saved, if it changes at these.
    fn saves(changes: impl IntoIterator<Item = u64>) -> Vec<u64> {
        let start = Instant::now();
        let mut schedule = SaveSchedule::default();
        let mut saves = Vec::new();
        for second in changes.into_iter().chain([1_000_000]) {
            let now = start + Duration::from_secs(second);
            if let Some(due) = schedule.due().filter(|&due| due <= now) {
                schedule.note_save(due);
                saves.push((due - start).as_secs());
            }
            schedule.note_change(now);
        }
        saves
    }

    #[test]
    fn the_time_between_saves_grows_from_a_minute_to_an_hour_while_changes_never_pause() {
        for period in [1, 60] {
            let saves = saves((0..12_000).step_by(period));
            let minutes: Vec<u64> = saves.windows(2).map(|pair| (pair[1] - pair[0]) / 60).collect();
            assert_eq!(minutes[..8], [1, 2, 4, 8, 16, 32, 60, 60], "a change every {period} s");
        }
    }

    #[test]
    fn a_pause_saves_what_is_pending_and_the_next_change_is_saved_at_once() {
        let saves = saves((0..=4000).chain([5000, 5001]));
        assert_eq!(saves[saves.len() - 4..], [3780, 4150, 5000, 5060]);
    }

    #[test]
    fn saves_are_a_minute_apart_at_least() {
        assert_eq!(saves((0..=500).chain([660])), [0, 60, 180, 420, 650, 710]);
    }
}
