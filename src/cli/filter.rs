//! What `bar`, `spark` and `big` share: their errors, the display's width, and input from a pipe.

use std::io::{self, Read};

use super::{Failure, Outcome, print};
use crate::clients::meter::{EmptyScale, NotANumber};
use crate::clients::{ClientError, Mount, MountArgs};
use crate::text::{self, Decoder};

/// Of all input that is read at once, or of one line of a pipe that is followed.
const MAX_INPUT: usize = 1 << 20;

/// For when there is no display to ask.
pub const USUAL_WIDTH: usize = 16;

#[derive(Debug, thiserror::Error)]
pub enum FilterError {
    #[error("{word:.40?}: {source}")]
    Value { word: String, source: NotANumber },
    #[error("{word:.40?}: {source}, with spaces between")]
    List { word: String, source: NotANumber },
    #[error("--min must be below --max")]
    EmptyScale,
    #[error("there is no big {0:?}; use digits, spaces and : . - % ° C F")]
    NoBigCharacter(char),
    #[error("{text:.40?} does not fit in {width} cells, even in small characters; raise --width")]
    TooWide { text: String, width: usize },
    #[error("cannot read standard input: {0}")]
    Read(#[source] io::Error),
    #[error("standard input is over 1 MiB; pass it through tail first")]
    TooMuchInput,
    #[error("a line of standard input is over 1 MiB; give one value a line")]
    LineTooLong,
}

impl FilterError {
    pub fn is_bad_usage(&self) -> bool {
        !matches!(self, Self::Read(_) | Self::TooMuchInput | Self::LineTooLong)
    }
}

impl From<EmptyScale> for FilterError {
    fn from(_: EmptyScale) -> Self {
        Self::EmptyScale
    }
}

/// The columns of the display at `--mount`, or else of the one that standard output leads to, or else of the usual one.
pub fn display_width(mount: &MountArgs) -> Result<Option<usize>, ClientError> {
    let output = std::fs::read_link("/proc/self/fd/1").unwrap_or_default();
    // A file of a page is three folders deep.
    let around_output = || output.ancestors().skip(1).take(3).find_map(|folder| Mount::open(folder).ok());
    let found = match &mount.mount {
        Some(named) => Some(Mount::open(named)?),
        None => around_output().or_else(|| Mount::open(&mount.path()).ok()),
    };
    Ok(found.map(|mount| mount.columns_for(&output)))
}

pub fn whole_input() -> Result<String, FilterError> {
    let mut bytes = Vec::new();
    io::stdin().take(MAX_INPUT as u64 + 1).read_to_end(&mut bytes).map_err(FilterError::Read)?;
    if bytes.len() > MAX_INPUT {
        return Err(FilterError::TooMuchInput);
    }
    Ok(text::decode(&bytes).text)
}

/// Prints what `convert` makes of each line of standard input, as it arrives. Blank lines are passed over, and input
/// with no other counts as one.
///
/// A bad line does not end a pipe that may run for months: it is logged, and gives the exit status 2 at the end.
pub fn follow(mut convert: impl FnMut(&str) -> Result<String, FilterError>) -> Outcome {
    let mut lines = StdinLines::default();
    let mut has_seen_a_line = false;
    let mut has_failed = false;
    let mut is_failing = false;
    while let Some(arrived) = lines.read()? {
        for line in arrived.split(['\n', '\r']).filter(|line| !line.trim().is_empty()) {
            let converted = convert(line);
            match &converted {
                Ok(output) => print(output)?,
                // Of a run of bad lines, the first is enough.
                Err(_) if is_failing => {}
                Err(error) => log::error!("{error}"),
            }
            has_seen_a_line = true;
            is_failing = converted.is_err();
            has_failed |= is_failing;
        }
    }
    if !has_seen_a_line {
        print(&convert("")?)?;
    }
    if has_failed { Err(Failure::Quiet(2)) } else { Ok(()) }
}

#[derive(Default)]
struct StdinLines {
    decoder: Decoder,
    unfinished: String,
    has_ended: bool,
}

impl StdinLines {
    /// Waits for input, and returns the lines that it finishes. `None` after the last.
    fn read(&mut self) -> Result<Option<String>, FilterError> {
        if self.has_ended {
            return Ok(None);
        }
        let mut buffer = [0; 8192];
        let count = io::stdin().read(&mut buffer).map_err(FilterError::Read)?;
        self.has_ended = count == 0;
        if self.has_ended {
            self.unfinished.extend(self.decoder.is_mid_character().then_some(char::REPLACEMENT_CHARACTER));
            return Ok(Some(std::mem::take(&mut self.unfinished)));
        }
        let searched = self.unfinished.len();
        self.unfinished += &self.decoder.push(&buffer[..count]).text;
        let finished = self.unfinished[searched..].rfind(['\n', '\r']).map_or(0, |end| searched + end + 1);
        let lines = self.unfinished.drain(..finished).collect();
        if self.unfinished.len() > MAX_INPUT {
            return Err(FilterError::LineTooLong);
        }
        Ok(Some(lines))
    }
}
