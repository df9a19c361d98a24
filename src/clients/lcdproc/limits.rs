//! What bounds the server's memory and the time of one command. The manual has the same table.

pub const CONNECTIONS: usize = 64;
/// In bytes, as in LCDd.
pub const LINE: usize = 8192;
/// As in LCDd.
pub const WORDS: usize = 39;
/// Bytes in the name of a client, screen, widget, key or menu item.
pub const ID: usize = 255;

/// Each is a page, and so is the menu. One user may have 64.
pub const SCREENS: usize = 60;
pub const FRAME_DEPTH: usize = 8;
/// Columns or rows of a frame or a screen.
pub const FRAME_SIZE: i64 = 4096;
pub const MENU_DEPTH: usize = 16;

// These are for each client.
pub const CLIENT_SCREENS: usize = 40;
pub const WIDGETS: usize = 1024;
/// In characters.
pub const WIDGET_TEXT: usize = 32 * 1024;
pub const MENU_ITEMS: usize = 512;
/// In bytes.
pub const MENU_TEXT: usize = 64 * 1024;
pub const KEYS: usize = 128;
