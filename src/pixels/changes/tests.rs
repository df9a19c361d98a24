use super::*;
use crate::pixels::frame::{BLACK, WHITE};

const RESOLUTION: Resolution = Resolution { width: 240, height: 240 };
const BY_DOT: WriteCost = WriteCost { band_height: 1, spans_bands: true, overhead: 32 };
const BY_WINDOW: WriteCost = WriteCost { band_height: 8, spans_bands: true, overhead: 83 };
const BY_PAGE: WriteCost = WriteCost { band_height: 8, spans_bands: false, overhead: 49 };

fn area(left: usize, top: usize, width: usize, height: usize) -> Area {
    Area { left, top, right: left + width, bottom: top + height }
}

fn filled(areas: &[Area]) -> Frame {
    let mut frame = Frame::black(RESOLUTION);
    for &area in areas {
        frame.rows_mut(area).for_each(|row| row.fill(WHITE));
    }
    frame
}

fn areas(changed: &[Area], cost: WriteCost) -> Vec<Area> {
    Changes { old: &filled(&[]), new: &filled(changed) }.areas(cost)
}

#[test]
fn distant_changes_are_sent_apart_and_near_ones_together() {
    let corners = [area(0, 0, 10, 20), area(230, 0, 10, 20), area(0, 220, 10, 20)];
    assert_eq!(areas(&corners, BY_DOT), corners);
    assert_eq!(areas(&[area(5, 5, 10, 2), area(5, 9, 10, 2)], BY_DOT), [area(5, 5, 10, 6)]);
    assert_eq!(areas(&[], BY_DOT), []);
}

#[test]
fn a_gap_that_is_cheap_in_one_row_is_not_bridged_in_many() {
    let posts = [area(0, 0, 4, 100), area(24, 0, 4, 100)];
    assert_eq!(areas(&posts, BY_DOT), posts);
}

#[test]
fn areas_are_whole_bands_and_span_them_only_where_the_controller_can() {
    let changed = [area(3, 7, 5, 2)];
    assert_eq!(areas(&changed, BY_WINDOW), [area(3, 0, 5, 16)]);
    assert_eq!(areas(&changed, BY_PAGE), [area(3, 0, 5, 8), area(3, 8, 5, 8)]);
}

#[test]
fn every_change_is_covered_and_never_costs_more_than_the_whole_frame() {
    for one_in in [2, 7, 61, 499, 7919] {
        let is_changed = |x: usize, y: usize| (x * x * 31 + y * y * 17 + x * y + x).is_multiple_of(one_in);
        let new = Frame::from_fn(RESOLUTION, |x, y| if is_changed(x, y) { WHITE } else { BLACK });
        for cost in [BY_DOT, BY_WINDOW, BY_PAGE] {
            let areas = Changes { old: &filled(&[]), new: &new }.areas(cost);
            let sent = filled(&areas);
            assert!((0..240).all(|y| (0..240).all(|x| sent.dot(x, y) >= new.dot(x, y))), "{one_in}, {cost:?}");
            let total: usize = areas.iter().map(|area| cost.overhead + area.dots()).sum();
            let whole_writes = if cost.spans_bands { 1 } else { 30 };
            assert!(total <= whole_writes * cost.overhead + 240 * 240, "{one_in}, {cost:?}");
        }
    }
}
