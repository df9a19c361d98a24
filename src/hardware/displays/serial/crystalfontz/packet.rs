//! Crystalfontz's packets: type, length, data, and a CRC of all three.

use crc::{CRC_16_IBM_SDLC, Crc};

use crate::base::grid::{CursorStyle, Glyph, Position, Slot};
use crate::base::key::Key;
use crate::hardware::displays::KeyEvent;
use crate::hardware::displays::serial::line::{Answer, Decoder, Received};
use crate::hardware::displays::serial::setup::FONT;

/// Also known as X-25.
const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);
const MAX_DATA: usize = 22;
pub(super) const MAX_PACKET: usize = MAX_DATA + 4;

// The top bits of a type from the display.
pub(super) const ANSWER: u8 = 0x40;
pub(super) const REFUSAL: u8 = 0xc0;
const KEY_REPORT: u8 = 0x80;

/// The types that write flash (02, 04), reset or power off the host (05, 1c, 1d, 22), or change the speed (21).
const DANGEROUS: [u8; 7] = [0x02, 0x04, 0x05, 0x1c, 0x1d, 0x21, 0x22];

/// All that is ever sent. None of it is [`DANGEROUS`].
#[derive(Clone, Copy, Debug)]
pub(super) enum Command<'a> {
    Ping(u8),
    Version,
    Clear,
    /// The 16 codes of the upper row, or the lower.
    UpperRow(&'a [u8]),
    LowerRow(&'a [u8]),
    Glyph(Slot, Glyph),
    CursorPosition(Position),
    CursorStyle(CursorStyle),
    Contrast(u8),
    /// From 0 to 100.
    Backlight(u8),
    /// Stops one of the fan speeds and temperatures that it can write over the text by itself.
    EndLiveReading(u8),
    /// Has the presses and releases of this many keys reported.
    ReportKeys(u32),
    Text(Position, &'a [u8]),
    /// Only on the 631.
    HideKeyLegends,
}

impl Command<'_> {
    pub fn encode(self) -> Vec<u8> {
        let place = |Position { row, col }: Position| [col as u8, row as u8];
        let (kind, data) = match self {
            Self::Ping(number) => (0x00, vec![number]),
            Self::Version => (0x01, Vec::new()),
            Self::Clear => (0x06, Vec::new()),
            Self::UpperRow(codes) => (0x07, codes.into()),
            Self::LowerRow(codes) => (0x08, codes.into()),
            Self::Glyph(slot, glyph) => (0x09, [&[FONT.code(slot)], glyph.rows(FONT)].concat()),
            Self::CursorPosition(position) => (0x0b, place(position).into()),
            Self::CursorStyle(style) => (0x0c, vec![u8::from(style.blink) + 2 * u8::from(style.underline)]),
            Self::Contrast(level) => (0x0d, vec![level]),
            Self::Backlight(percent) => (0x0e, vec![percent]),
            Self::EndLiveReading(number) => (0x15, vec![number, 0]),
            Self::ReportKeys(count) => (0x17, vec![(1 << count) - 1; 2]),
            Self::Text(position, codes) => (0x1f, [&place(position), codes].concat()),
            Self::HideKeyLegends => (0x20, vec![0]),
        };
        let mut packet = vec![kind, data.len() as u8];
        packet.extend(data);
        packet.extend(CRC.checksum(&packet).to_le_bytes());
        packet
    }

    /// Whether its data spells a dangerous packet. A display that loses a byte of the outer packet looks for the next
    /// one inside it, so a writer's text could otherwise reset the host.
    pub fn contains_dangerous_packet(self) -> bool {
        let bytes = self.encode();
        (1..bytes.len()).any(|start| DANGEROUS.contains(&bytes[start]) && packet_at(&bytes[start..]).is_some())
    }
}

/// The whole packet that `bytes` start with, if they do.
fn packet_at(bytes: &[u8]) -> Option<&[u8]> {
    let length = usize::from(*bytes.get(1)?);
    let packet = bytes.get(..length + 4).filter(|_| length <= MAX_DATA)?;
    let (covered, crc) = packet.split_at(length + 2);
    (crc == CRC.checksum(covered).to_le_bytes()).then_some(packet)
}

#[derive(Default)]
pub(super) struct Packets {
    inbox: Vec<u8>,
}

impl Packets {
    /// Junk that looks like the start of a long packet does not hold up a whole one behind it.
    fn take_packet(&mut self) -> Option<Answer> {
        let (start, packet) = (0..self.inbox.len()).find_map(|at| Some((at, packet_at(&self.inbox[at..])?)))?;
        let answer = Answer { kind: packet[0], data: packet[2..packet.len() - 2].into() };
        let end = start + packet.len();
        self.inbox.drain(..end);
        Some(answer)
    }
}

impl Decoder for Packets {
    fn decode(&mut self, bytes: &[u8]) -> Received {
        self.inbox.extend(bytes);
        let mut received = Received::default();
        while let Some(packet) = self.take_packet() {
            match (packet.kind, &packet.data[..]) {
                (KEY_REPORT, &[code]) => received.keys.extend(key_event(code)),
                _ => received.answers.push(packet),
            }
        }
        let junk = self.inbox.len().saturating_sub(MAX_PACKET);
        self.inbox.drain(..junk);
        received
    }
}

fn key_event(code: u8) -> Option<KeyEvent> {
    const CROSS: [Key; 6] = [Key::Up, Key::Down, Key::Left, Key::Right, Key::Enter, Key::Back];
    /// The 631's: upper left, upper right, lower left and lower right.
    const CORNERS: [Key; 4] = [Key::Up, Key::Enter, Key::Down, Key::Back];
    let code = usize::from(code);
    match code {
        1..=6 => Some(KeyEvent::Down(CROSS[code - 1].clone())),
        7..=12 => Some(KeyEvent::Up(CROSS[code - 7].clone())),
        13..=16 => Some(KeyEvent::Down(CORNERS[code - 13].clone())),
        17..=20 => Some(KeyEvent::Up(CORNERS[code - 17].clone())),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DOWN_PRESSED: [u8; 3] = [KEY_REPORT, 1, 2];

    fn sealed(start: &[u8]) -> Vec<u8> {
        [start, &CRC.checksum(start).to_le_bytes()].concat()
    }

    #[test]
    fn a_packet_ends_with_the_x25_crc_low_byte_first() {
        assert_eq!(CRC.checksum(b"123456789"), 0x906e);
        assert_eq!(Command::Clear.encode(), [0x06, 0x00, 0x97, 0x5b]);
    }

    #[test]
    fn a_key_is_found_behind_junk_and_in_any_pieces() {
        let stream = [&[0x1f, 22, 0xff][..], &sealed(&DOWN_PRESSED)].concat();
        for length in 1..=stream.len() {
            let mut packets = Packets::default();
            let keys: Vec<_> = stream.chunks(length).flat_map(|piece| packets.decode(piece).keys).collect();
            assert_eq!(keys, [KeyEvent::Down(Key::Down)]);
        }
    }

    #[test]
    fn a_report_with_a_wrong_bit_is_no_key() {
        for bit in 0..40 {
            let mut report = sealed(&DOWN_PRESSED);
            report[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(Packets::default().decode(&report).keys, [], "bit {bit}");
        }
    }

    #[test]
    fn junk_is_not_kept() {
        let mut packets = Packets::default();
        for _ in 0..100 {
            packets.decode(b"$GPGGA,123519,4807.038,N\r\n");
        }
        assert!(packets.inbox.len() <= MAX_PACKET);
    }
}
