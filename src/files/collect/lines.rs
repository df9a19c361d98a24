//! Decodes what is written and cuts it into lines, for every file that takes text.

use std::borrow::Cow;

use super::moment::{Moment, Settled};
use crate::screen::{Edit, MAX_VALUE, Refusal, Screen};
use crate::text::Decoder;

/// A terminal's ways to go to the top do what a form feed does.
const FORM_FEEDS: [&str; 4] = ["\x0c", "\x1b[2J", "\x1b[H", "\x1b[1;1H"];

/// What one kind of file makes of its lines.
pub(super) trait Sink: CloneSink + Send {
    /// A line has ended.
    fn line(&mut self, line: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal>;

    /// A write has ended, `begun` into the next line. Fails if that cannot become valid.
    fn write_ended(&mut self, _begun: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        Ok(())
    }

    /// The writer has stopped, `begun` into a line. `is_new` says whether it wrote since it last stopped.
    /// Fails if what there is does not make a value.
    fn settle(&mut self, begun: &str, is_new: bool, _moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let mut edits = Vec::new();
        if !begun.is_empty() {
            self.line(begun, screen, &mut edits)?;
        }
        Ok(if is_new { edits } else { Vec::new() })
    }

    /// Returns whether a form feed makes this file start afresh. Elsewhere it is one more control character.
    fn form_feed(&mut self) -> bool {
        false
    }

    /// Whether it has finished lines that wait for a pause.
    fn is_pending(&self) -> bool {
        false
    }

    fn buffered(&self) -> usize {
        0
    }
}

pub(super) trait CloneSink {
    fn boxed(&self) -> Box<dyn Sink>;
}

impl<T: Sink + Clone + 'static> CloneSink for T {
    fn boxed(&self) -> Box<dyn Sink> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Sink> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

#[derive(Clone)]
pub struct LineReader {
    decoder: Decoder,
    begun: String,
    /// The last character was CR, so an LF now belongs to the same line end.
    after_return: bool,
    is_new: bool,
    has_bad_bytes: bool,
    sink: Box<dyn Sink>,
}

impl LineReader {
    pub(super) fn new(sink: Box<dyn Sink>, begun: &str) -> Self {
        Self {
            decoder: Decoder::default(),
            begun: begun.into(),
            after_return: false,
            is_new: false,
            has_bad_bytes: false,
            sink,
        }
    }

    pub(super) fn push(&mut self, bytes: &[u8], screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let decoded = self.decoder.push(bytes);
        self.has_bad_bytes |= decoded.has_bad_bytes;
        let mut edits = Vec::new();
        for piece in decoded.text.split_inclusive(['\n', '\r', '\x0c', 'H', 'J']) {
            let completes_crlf = self.after_return && piece == "\n";
            self.after_return = piece.ends_with('\r');
            if completes_crlf {
                continue;
            }
            let line = piece.strip_suffix(['\n', '\r']);
            self.begun.push_str(line.unwrap_or(piece));
            if self.begun.len() > MAX_VALUE {
                return Err(Refusal::TooLong);
            }
            if line.is_some() {
                self.sink.line(&self.begun, screen, &mut edits)?;
                self.begun.clear();
            } else if FORM_FEEDS.iter().any(|feed| self.begun.ends_with(feed)) && self.sink.form_feed() {
                self.begun.clear();
            }
        }
        self.begun.shrink_to(2 * self.begun.len() + 64);
        self.is_new = true;
        self.sink.write_ended(&self.begun, screen, &mut edits)?;
        Ok(edits)
    }

    pub(super) fn settle(&mut self, moment: Moment, screen: &Screen) -> Settled {
        let is_mid_character = self.decoder.is_mid_character();
        let mut begun = Cow::from(&self.begun);
        if is_mid_character && moment == Moment::Release {
            // The rest of the character will not come.
            begun.to_mut().push(char::REPLACEMENT_CHARACTER);
            self.has_bad_bytes = true;
            self.is_new = true;
        }
        match self.sink.settle(&begun, std::mem::take(&mut self.is_new), moment, screen) {
            Ok(edits) => Settled { edits, unfinished: None },
            Err(unfinished) => Settled { edits: Vec::new(), unfinished: Some(unfinished) },
        }
    }

    pub(super) fn is_mid_character(&self) -> bool {
        self.decoder.is_mid_character()
    }

    pub(super) fn take_bad_bytes(&mut self) -> bool {
        std::mem::take(&mut self.has_bad_bytes)
    }

    pub(super) fn is_pending(&self) -> bool {
        self.is_new && (!self.begun.is_empty() || self.sink.is_pending())
    }

    pub(super) fn buffered(&self) -> usize {
        self.begun.len() + self.sink.buffered()
    }
}
