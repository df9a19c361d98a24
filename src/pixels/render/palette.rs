//! The colours of a display. They are chosen by eye.

pub(super) type Colour = [u8; 3];

const BEZEL: Colour = [24, 25, 28];
/// The contrast of a display whose trimmer is set well.
const TRIMMED: u8 = 50;

/// The kind of glass and backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tint {
    YellowGreen,
    /// White on blue.
    Blue,
    /// Reflective.
    Grey,
    /// White on black (VA).
    Black,
    /// Dark on the colour of the light.
    Rgb,
}

/// The colours of the ground, an idle dot, a driven dot and the bezel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Palette(pub(super) [Colour; 4]);

impl Palette {
    /// `light` is red, green and blue, and `contrast` runs to 100. Either is `None` where nothing controls it.
    pub fn new(tint: Tint, light: Option<[u8; 3]>, contrast: Option<u8>) -> Self {
        let light = light.unwrap_or([255; 3]);
        let level = light.into_iter().max().unwrap_or(0);
        let lit = |dark, bright| mix(dark, bright, level);
        let (ground, ink) = match tint {
            Tint::YellowGreen => (lit([84, 100, 52], [164, 204, 44]), lit([16, 24, 16], [22, 42, 18])),
            Tint::Blue => (lit([10, 16, 62], [28, 72, 232]), lit([52, 62, 112], [236, 244, 255])),
            Tint::Grey => (lit([146, 154, 140], [184, 192, 178]), [26, 32, 44]),
            Tint::Black => (lit([4, 4, 6], [10, 11, 16]), lit([44, 45, 50], [244, 247, 255])),
            Tint::Rgb => (light.map(|channel| blend(64, 240, channel)), [10, 12, 20]),
        };
        // Too little drive fades the text; too much brings up the idle dots until every cell is a block.
        let contrast = contrast.unwrap_or(TRIMMED).min(100);
        let driven = contrast.min(TRIMMED) * 5;
        let idle = contrast * 2 / 5 + contrast.saturating_sub(70) * 4;
        Self([ground, mix(ground, ink, idle), mix(ground, ink, driven), BEZEL])
    }
}

fn mix(from: Colour, to: Colour, amount: u8) -> Colour {
    std::array::from_fn(|channel| blend(from[channel], to[channel], amount))
}

/// `amount` 255ths of the way from one level to another.
pub(super) fn blend(from: u8, to: u8, amount: u8) -> u8 {
    let from_share = u32::from(from) * u32::from(255 - amount);
    let to_share = u32::from(to) * u32::from(amount);
    ((from_share + to_share) / 255) as u8
}
