//! A display's dots as a picture in colour, and that picture as a PNG file or on a terminal. It prints nothing.

mod characters;
mod colour;
mod dots;
mod live_view;
mod palette;
mod picture;
mod png_file;
mod shaded;
mod terminal;
#[cfg(test)]
mod tests;

pub use self::characters::CharacterGlass;
pub use self::live_view::LiveView;
pub use self::palette::Tint;
pub use self::picture::Picture;
