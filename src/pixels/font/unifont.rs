//! GNU Unifont, which has nearly every character in 8x16 or 16x16 dots.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use parking_lot::Mutex;
use unifont_bitmap::Unifont;

use super::Bitmap;

/// It unpacks each block of 256 characters when that is first used, and keeps it: 2.3 MB if all of them are.
static UNIFONT: LazyLock<Mutex<Box<Unifont>>> = LazyLock::new(|| Mutex::new(Box::new(Unifont::open())));

/// Scripts whose letters join, stack or change places, and the private-use areas. Drawn cell by cell these would
/// be wrong, so they are left to be romanised.
const LEFT_OUT: [RangeInclusive<char>; 9] = [
    '\u{600}'..='\u{109f}',    // Arabic to Myanmar
    '\u{1100}'..='\u{11ff}',   // Hangul's letters outside a syllable
    '\u{1700}'..='\u{1cff}',   // Tagalog to Vedic
    '\u{a800}'..='\u{abff}',   // Syloti Nagri to Meetei Mayek
    '\u{e000}'..='\u{f8ff}',   // private use
    '\u{fb50}'..='\u{fdff}',   // forms of Arabic
    '\u{fe70}'..='\u{feff}',   // more of them
    '\u{1f1e6}'..='\u{1f1ff}', // the halves of flags
    '\u{e0000}'..=char::MAX,
];

pub(super) fn shape(c: char) -> Option<Bitmap> {
    if c.is_control() || LEFT_OUT.iter().any(|range| range.contains(&c)) {
        return None;
    }
    let mut font = UNIFONT.lock();
    let mut load = |c: char| {
        let bitmap = font.load_bitmap(c.into());
        let (width, height) = bitmap.get_dimensions();
        Bitmap::unpack(width, height, bitmap.get_bytes())
    };
    // The crate gives the replacement character for one that it lacks.
    let missing = load(char::REPLACEMENT_CHARACTER);
    Some(load(c)).filter(|shape| *shape != missing)
}
