//! The look of dialogs, as SGR escapes. Glass of one colour shows only their reverse and underline.

pub const PLAIN: &str = "\x1b[0m";
/// White on blue, or black on white.
pub const CHOSEN: &str = "\x1b[0;7;38;5;26;48;5;231m";
/// A button that is not chosen, on dark grey.
pub const BUTTON: &str = "\x1b[0;48;5;236m";
pub const TITLE: &str = "\x1b[0;38;5;117m";
pub const UNDERLINED_TITLE: &str = "\x1b[0;4;38;5;117m";
pub const FIELD: &str = "\x1b[0;4m";
pub const HINT: &str = "\x1b[0;38;5;245m";
pub const BAR: &str = "\x1b[0;38;5;33;48;5;236m";
/// In colour its dots vanish into the grey behind them.
pub const TRACK: &str = "\x1b[0;38;5;236;48;5;236m";
