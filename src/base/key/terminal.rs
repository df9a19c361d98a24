//! A terminal as a keypad: the arrows, Enter, and Escape or Backspace for `back`.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};
use nix::unistd::{self, getpgrp, tcgetpgrp};

use super::Key;
use crate::base::wait::until_readable;

const ESCAPE: u8 = 0x1b;
/// How long the rest of an arrow's sequence may take to follow its ESC, as on a serial line.
const SEQUENCE_GAP: Duration = Duration::from_millis(50);

/// Standard input, which gives each key at once and without echo until this is dropped. Ctrl-C keeps working.
pub struct Terminal {
    input: io::Stdin,
    old_mode: Termios,
    parser: Parser,
}

impl Terminal {
    /// `None` unless standard input is a terminal with this process in its foreground. In the background, reading it
    /// would stop the process.
    pub fn open() -> Option<Self> {
        let input = io::stdin();
        let old_mode = tcgetattr(&input).ok().filter(|_| is_foreground(&input))?;
        let mut mode = old_mode.clone();
        mode.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO);
        mode.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
        mode.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
        tcsetattr(&input, SetArg::TCSANOW, &mode).ok()?;
        Some(Self { input, old_mode, parser: Parser::default() })
    }

    /// Call it when there is input. It fails once the terminal has hung up.
    pub fn read(&mut self) -> io::Result<Vec<Key>> {
        let mut buffer = [0; 64];
        let count = unistd::read(&self.input, &mut buffer)?;
        if count == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let mut keys: Vec<Key> = buffer[..count].iter().filter_map(|&byte| self.parser.push(byte)).collect();
        if self.parser == Parser::AfterEscape {
            let more_follows = until_readable(&[self.as_fd()], Some(SEQUENCE_GAP))?[0];
            if !more_follows {
                self.parser = Parser::Idle;
                keys.push(Key::Back);
            }
        }
        Ok(keys)
    }
}

impl AsFd for Terminal {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.input.as_fd()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if is_foreground(&self.input) {
            _ = tcsetattr(&self.input, SetArg::TCSANOW, &self.old_mode);
        }
    }
}

/// A terminal that does not control this process has no background for it.
pub fn is_foreground(terminal: impl AsFd) -> bool {
    tcgetpgrp(terminal).ok().is_none_or(|foreground| foreground == getpgrp())
}

/// Arrows are `ESC [ A` to `D` (ECMA-48), or `ESC O A` to `D` in a terminal's application mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Parser {
    #[default]
    Idle,
    AfterEscape,
    InSequence,
    /// The Linux console's F1 to F5 are `ESC [ [ A` to `E`.
    InFunctionKey,
}

impl Parser {
    fn push(&mut self, byte: u8) -> Option<Key> {
        let (next, key) = match (*self, byte) {
            (Self::AfterEscape, ESCAPE) => (Self::AfterEscape, Some(Key::Back)),
            (_, ESCAPE) => (Self::AfterEscape, None),
            (Self::Idle, b'\r' | b'\n') => (Self::Idle, Some(Key::Enter)),
            (Self::Idle, 0x08 | 0x7f) => (Self::Idle, Some(Key::Back)),
            (Self::AfterEscape, b'[' | b'O') | (Self::InSequence, b' '..=b'?') => (Self::InSequence, None),
            (Self::InSequence, b'[') => (Self::InFunctionKey, None),
            (Self::InSequence, b'A') => (Self::Idle, Some(Key::Up)),
            (Self::InSequence, b'B') => (Self::Idle, Some(Key::Down)),
            (Self::InSequence, b'C') => (Self::Idle, Some(Key::Right)),
            (Self::InSequence, b'D') => (Self::Idle, Some(Key::Left)),
            _ => (Self::Idle, None),
        };
        *self = next;
        key
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrows_enter_and_escape_are_keys_and_nothing_else_is() {
        let mut parser = Parser::default();
        let typed = "\x1b[A\x1bOB\x1b[1;5C\x1b\x1b[D\rABé\x1b[5~\x1b[[A\x1bx\x7f";
        let keys: Vec<Key> = typed.bytes().filter_map(|byte| parser.push(byte)).collect();
        assert_eq!(keys, [Key::Up, Key::Down, Key::Right, Key::Back, Key::Left, Key::Enter, Key::Back]);
    }
}
