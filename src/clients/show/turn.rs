//! Foreseeing which of our pages will show next, from what the mount tells of the one that shows now.

use std::time::{Duration, Instant};

use crate::clients::Mount;

/// How long before its turn a page gets fresh values. The loop may sleep for one second of it.
const LEAD: Duration = Duration::from_secs(2);

pub struct TurnForecast {
    /// Which of our pages has it, if any.
    pub ours: Option<usize>,
    pub priority: i32,
    /// It lasts longer while a row scrolls or a key holds it.
    pub earliest_end: Instant,
}

impl TurnForecast {
    /// With nothing known, any page may be next.
    pub fn unknown(now: Instant) -> Self {
        Self { ours: None, priority: i32::MIN, earliest_end: now }
    }

    /// `None` if `showing` is no page: an alert covers a turn, and does not end it.
    pub fn read(mount: &Mount, showing: &str, ours: Option<usize>, now: Instant) -> Option<Self> {
        let folder = match showing {
            "top" => ".",
            page if page.starts_with("pages/") => page,
            _ => return None,
        };
        let setting = |name: &str| mount.get(&format!("{folder}/{name}")).unwrap_or_default();
        let priority = setting("priority").parse().unwrap_or(i32::MIN);
        let duration = Duration::from_millis(setting("duration_ms").parse::<u32>().unwrap_or(0).into());
        Some(Self { ours, priority, earliest_end: now + duration })
    }

    /// Whether our page `index` shows or is about to. `priorities` has `None` for each that is blank.
    pub fn concerns(&self, index: usize, priorities: &[Option<i32>], now: Instant) -> bool {
        let is_rival = |&index: &usize| priorities[index].is_some_and(|priority| priority >= self.priority);
        match self.ours {
            Some(showing) if showing == index => true,
            _ if now + LEAD < self.earliest_end => false,
            // Pages take their turns in the order in which they were made.
            Some(showing) => (showing + 1..priorities.len()).chain(0..showing).find(is_rival) == Some(index),
            None => is_rival(&index),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_page_that_shows_and_near_its_end_the_next_need_fresh_values() {
        let start = Instant::now();
        let priorities = [Some(0), Some(0), None, Some(-1), Some(0)];
        let concerned = |ours, priority, seconds| {
            let turn = TurnForecast { ours, priority, earliest_end: start + Duration::from_secs(4) };
            let now = start + Duration::from_secs(seconds);
            (0..5).filter(|&index| turn.concerns(index, &priorities, now)).collect::<Vec<_>>()
        };
        assert_eq!(concerned(Some(1), 0, 1), [1]);
        assert_eq!(concerned(Some(1), 0, 3), [1, 4]);
        assert_eq!(concerned(Some(4), 0, 3), [0, 4]);
        assert_eq!(concerned(None, 0, 3), [0, 1, 4]);
        assert_eq!(concerned(None, 1, 3), [0; 0]);
    }
}
