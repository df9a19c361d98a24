//! What sets the colour controllers apart, and the glass that they usually come with.

use crate::pixels::frame::Resolution;

#[derive(Debug, PartialEq, Eq)]
pub struct Controller {
    /// As `--controller` takes it.
    pub name: &'static str,
    pub ram: Resolution,
    /// The commonest comes first.
    pub usual_glass: &'static [Glass],
}

/// A size of glass, and how it is attached to its controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glass {
    /// In the directions of the RAM, so never wider than high.
    pub resolution: Resolution,
    /// The first column of RAM that it shows.
    pub column_offset: usize,
    pub row_offset: usize,
    /// IPS glass is dark where other glass is clear.
    pub is_inverted: bool,
    pub is_bgr: bool,
    /// Whether the first column is on the right.
    pub is_mirrored: bool,
}

pub const CONTROLLERS: [&Controller; 3] = [&ST7789, &ST7735, &ILI9341];

const ST7789: Controller = Controller {
    name: "st7789",
    ram: Resolution { width: 240, height: 320 },
    usual_glass: &[Glass { is_inverted: true, ..plain(240, 320) }, Glass { is_inverted: true, ..plain(240, 240) }],
};

/// Modules that look alike differ in all of this. The figures are TFT_eSPI's.
const ST7735: Controller = Controller {
    name: "st7735",
    ram: Resolution { width: 132, height: 162 },
    usual_glass: &[
        plain(128, 160),
        Glass { column_offset: 2, row_offset: 1, is_bgr: true, ..plain(128, 128) },
        Glass { column_offset: 26, row_offset: 1, is_bgr: true, is_inverted: true, ..plain(80, 160) },
    ],
};

const ILI9341: Controller = Controller {
    name: "ili9341",
    ram: Resolution { width: 240, height: 320 },
    usual_glass: &[Glass { is_bgr: true, is_mirrored: true, ..plain(240, 320) }],
};

const fn plain(width: usize, height: usize) -> Glass {
    let resolution = Resolution { width, height };
    Glass { resolution, column_offset: 0, row_offset: 0, is_inverted: false, is_bgr: false, is_mirrored: false }
}

impl Controller {
    /// How glass that fits its RAM is usually attached. Most sizes show the middle of it.
    pub fn glass(&self, resolution: Resolution) -> Glass {
        let centred = Glass {
            resolution,
            column_offset: (self.ram.width - resolution.width) / 2,
            row_offset: (self.ram.height - resolution.height) / 2,
            ..self.usual_glass[0]
        };
        self.usual_glass.iter().copied().find(|glass| glass.resolution == resolution).unwrap_or(centred)
    }
}
