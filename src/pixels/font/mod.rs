//! The shapes of characters.

mod rom;
mod rom_shapes;

pub use self::rom::rom_glyph;
pub use self::rom_shapes::rom_shape;
