//! Colours as people write them, for the backlight and for templates.

pub const NAMES: [(&str, [u8; 3]); 13] = [
    ("black", [0, 0, 0]),
    ("white", [255, 255, 255]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("magenta", [255, 0, 255]),
    ("orange", [255, 165, 0]),
    ("purple", [128, 0, 128]),
    ("pink", [255, 192, 203]),
    ("grey", [128, 128, 128]),
    ("gray", [128, 128, 128]),
];

/// Red, green and blue, from a name, `#ff8000` or `255,128,0`.
pub fn parse(text: &str) -> Option<[u8; 3]> {
    let named = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, colour)| colour);
    named.or_else(|| hexadecimal(text)).or_else(|| triple(text))
}

fn triple(text: &str) -> Option<[u8; 3]> {
    let channels: Option<Vec<u8>> = text.splitn(3, ',').map(|channel| channel.trim().parse().ok()).collect();
    channels?.try_into().ok()
}

fn hexadecimal(text: &str) -> Option<[u8; 3]> {
    let is_rgb = |digits: &&str| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let [_, colour @ ..] = u32::from_str_radix(text.strip_prefix('#').filter(is_rgb)?, 16).ok()?.to_be_bytes();
    Some(colour)
}
