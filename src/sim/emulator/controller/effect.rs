//! How a chip's extension answers an instruction.

/// What the controller still has to do with an instruction, after the extension has seen it.
pub enum Effect {
    /// What it does on an HD44780.
    Standard,
    Done,
    PointAtIcon(u8),
    /// The datasheet forbids it, or gives it no meaning.
    Undefined,
}
