//! Whether a JPEG has come whole. Its decoder fills in with grey what is missing, and says nothing.

const END_OF_IMAGE: u8 = 0xd9;

/// Follows the markers (ITU-T T.81, B.1.1) to the end of the picture. Segments are skipped by their length, since a
/// thumbnail in one has an end of its own. What follows the end, such as a phone's video clip, does not matter.
pub(super) fn is_whole(mut rest: &[u8]) -> bool {
    loop {
        rest = match *rest {
            [0xff, END_OF_IMAGE, ..] => return true,
            // Not a stuffed zero, TEM, a restart, the start or a fill byte, which have no length.
            [0xff, 0x02..=0xcf | 0xda..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default()
            }
            [_, ..] => &rest[1..],
            [] => return false,
        };
    }
}
