//! Keeps a flood of mistakes from filling the log, and counts what it leaves out.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// So many lines get through in a period, from each place that logs: a flood from one hides no news from another.
const BURST: u64 = 20;
const PERIOD: Duration = Duration::from_secs(60);

/// A file and a line of the source.
pub(super) type Place = (&'static str, u32);

struct Period {
    ends: Instant,
    lines: u64,
    last_left_out: String,
}

impl Period {
    fn summary(&self) -> Option<String> {
        let left_out = self.lines.saturating_sub(BURST);
        (left_out > 0)
            .then(|| format!("{left_out} more such lines were left out; the last was: {}", self.last_left_out))
    }
}

pub(super) struct RateLimit(BTreeMap<Place, Period>);

impl RateLimit {
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// Gives `line` back if it may be logged. Call [`Self::end_periods`] first.
    pub fn admit(&mut self, place: Place, line: String, now: Instant) -> Option<String> {
        let period =
            self.0.entry(place).or_insert(Period { ends: now + PERIOD, lines: 0, last_left_out: String::new() });
        period.lines += 1;
        if period.lines <= BURST {
            return Some(line);
        }
        period.last_left_out = line;
        None
    }

    /// When the next summary is due.
    pub fn next_summary(&self) -> Option<Instant> {
        self.0.values().filter(|period| period.lines > BURST).map(|period| period.ends).min()
    }

    /// Ends the periods that are over, and returns a summary for each that left something out.
    pub fn end_periods(&mut self, now: Instant) -> Vec<String> {
        let summaries = self.0.values().filter(|period| period.ends <= now).filter_map(Period::summary).collect();
        self.0.retain(|_, period| period.ends > now);
        summaries
    }

    pub fn end_all(&mut self, now: Instant) -> Vec<String> {
        self.end_periods(now + PERIOD)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_is_cut_short_and_counted_and_hides_nothing_else() {
        let (mut limit, start) = (RateLimit::new(), Instant::now());
        let logged = (0..100).filter_map(|n| limit.admit(("a", 1), format!("mistake {n}"), start)).count();
        assert_eq!(logged, 20);
        assert_eq!(limit.admit(("a", 2), "offline".into(), start).as_deref(), Some("offline"));
        assert_eq!(limit.next_summary(), Some(start + PERIOD));
        assert_eq!(limit.end_periods(start + PERIOD / 2), [""; 0]);
        assert_eq!(limit.end_periods(start + PERIOD), ["80 more such lines were left out; the last was: mistake 99"]);
        assert_eq!(limit.next_summary(), None);
        assert!(limit.admit(("a", 1), "again".into(), start + PERIOD).is_some());
    }
}
