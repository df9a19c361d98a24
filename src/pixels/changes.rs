//! What differs between two frames, as the areas that are cheapest to send.

#[cfg(test)]
mod tests;

use super::frame::{Area, Frame, Resolution};

/// How a controller's memory is written, and what that costs.
#[derive(Clone, Copy, Debug)]
pub struct WriteCost {
    /// The rows that are always written together: 8 where a byte is a column of eight dots, else 1.
    pub band_height: usize,
    /// Whether one write can cover several bands.
    pub spans_bands: bool,
    /// How many dots could be sent in the time that it takes to begin another write.
    pub overhead: usize,
}

/// Two frames of the same resolution.
#[derive(Clone, Copy)]
pub struct Changes<'a> {
    pub old: &'a Frame,
    pub new: &'a Frame,
}

impl Changes<'_> {
    /// Areas of whole bands that cover every changed dot, from the top down. Changes share an area where the dots
    /// between them cost less than another write.
    pub fn areas(&self, cost: WriteCost) -> Vec<Area> {
        let Resolution { width, height } = self.new.resolution();
        let band = |top: usize| Area { left: 0, top, right: width, bottom: height.min(top + cost.band_height) };
        let bands = (0..height).step_by(cost.band_height).map(band);
        let mut areas: Vec<Area> = bands.flat_map(|band| self.runs(band, cost.overhead)).collect();
        if !cost.spans_bands {
            return areas;
        }
        // The best joins are made first, and the last round joins what the one before has brought close.
        for quarters in [0, 1, 2, 4, 4] {
            areas = joined(areas, cost.overhead * quarters / 4);
        }
        // A gap that was worth bridging in one band may not be in a tall area.
        let apart: Vec<Area> = areas.iter().flat_map(|&area| self.runs(area, cost.overhead)).collect();
        let Some(bounds) = areas.into_iter().reduce(Area::union) else { return apart };
        let together = self.runs(bounds, cost.overhead);
        let total = |areas: &[Area]| areas.iter().map(|area| cost.overhead + area.dots()).sum::<usize>();
        if total(&together) < total(&apart) { together } else { apart }
    }

    /// The columns of `area` that have changed, in runs of its full height. Gaps of up to `max_gap` dots are bridged.
    fn runs(&self, area: Area, max_gap: usize) -> Vec<Area> {
        let mut runs: Vec<Area> = Vec::new();
        for (x, _) in area.columns().zip(self.changed_columns(area)).filter(|&(_, has_changed)| has_changed) {
            match runs.last_mut() {
                Some(run) if (x - run.right) * area.height() <= max_gap => run.right = x + 1,
                _ => runs.push(Area { left: x, right: x + 1, ..area }),
            }
        }
        runs
    }

    /// Whether each column of `area` has changed. It is empty if none has.
    fn changed_columns(&self, area: Area) -> Vec<bool> {
        let rows = area.rows().map(|y| (&self.old.row(y)[area.columns()], &self.new.row(y)[area.columns()]));
        let mut columns = Vec::new();
        for (old, new) in rows.filter(|(old, new)| old != new) {
            columns.resize(area.width(), false);
            for ((has_changed, old), new) in columns.iter_mut().zip(old).zip(new) {
                *has_changed |= old != new;
            }
        }
        columns
    }
}

/// Joins each area to the earlier one with which it wastes the fewest dots, if that is at most `max_waste`. They come
/// and go in order of their tops.
fn joined(areas: Vec<Area>, max_waste: usize) -> Vec<Area> {
    let mut joined = Vec::new();
    let mut within_reach: Vec<Area> = Vec::new();
    for area in areas {
        let is_too_far_up = |other: &mut Area| area.top.saturating_sub(other.bottom) * other.width() > max_waste;
        joined.extend(within_reach.extract_if(.., is_too_far_up));
        let waste = |other: &Area| other.union(area).dots().saturating_sub(other.dots() + area.dots());
        match within_reach.iter_mut().min_by_key(|other| waste(other)) {
            Some(other) if waste(other) <= max_waste => *other = other.union(area),
            _ => within_reach.push(area),
        }
    }
    joined.extend(within_reach);
    joined.sort_unstable_by_key(|area| (area.top, area.left));
    joined
}
