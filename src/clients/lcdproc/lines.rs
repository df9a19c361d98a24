//! Cuts a client's bytes into lines, however they are split across packets.

use std::mem;

use super::limits;
use super::reply::{Limit, Refusal};

#[derive(Default)]
pub struct LineSplitter {
    begun: Vec<u8>,
    /// The line has been refused, and its rest is passed over.
    is_too_long: bool,
}

impl LineSplitter {
    /// The lines that `bytes` end, empty ones aside. One that is too long is refused as soon as it is.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Result<Vec<u8>, Refusal>> {
        let mut lines = Vec::new();
        for &byte in bytes {
            match byte {
                // MMDVMHost ends its commands with NUL alone.
                b'\n' | b'\r' | 0 => {
                    self.is_too_long = false;
                    if !self.begun.is_empty() {
                        lines.push(Ok(mem::take(&mut self.begun)));
                    }
                }
                _ if self.is_too_long => {}
                _ if self.begun.len() == limits::LINE => {
                    self.is_too_long = true;
                    self.begun = Vec::new();
                    lines.push(Err(Limit::Line.into()));
                }
                _ => self.begun.push(byte),
            }
        }
        lines
    }
}
