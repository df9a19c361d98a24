//! How a program has opened a file, and how its writes arrive.

/// The most bytes that the kernel passes on at once. It splits a longer `write`.
pub const WRITE_PIECE: usize = 4096;

/// The flags of `open`.
#[derive(Clone, Copy, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent flags")]
pub struct Opening {
    pub read: bool,
    pub write: bool,
    pub append: bool,
    pub truncate: bool,
    /// Tools that walk a tree, like `cp -r` and `grep -r`, set it. They must not wait for keys. And `tar` may
    /// restore a page's rows and cursor before its `font`, so they may write wherever any font has a cell.
    pub no_follow: bool,
}
