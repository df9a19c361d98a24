//! Settings, `font`, `at`, `alert`, `reset` and `resolution`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::lines::Sink;
use super::moment::Moment;
use super::reach::Reach;
use crate::base::grid::{FontList, Position, Size};
use crate::files::opening::WRITE_PIECE;
use crate::screen::{Edit, Features, MAX_VALUE, PageId, Refusal, Screen, Setting};
use crate::text::{Patch, Text};

/// Each line is a value.
#[derive(Clone)]
pub(super) struct OneSetting(pub Reach, pub Setting);

impl OneSetting {
    fn features(&self, screen: &Screen) -> Features {
        Features { size: self.0.size(screen), ..*screen.features() }
    }
}

impl Sink for OneSetting {
    fn line(&mut self, line: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        edits.extend(self.1.parse(line, &self.features(screen))?.map(|value| Edit::Set(self.0.page, value)));
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.1.check_start(begun, &self.features(screen))
    }
}

/// Each line is a list of fonts.
#[derive(Clone)]
pub(super) struct Fonts(pub PageId);

impl Sink for Fonts {
    fn line(&mut self, line: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        if !line.trim().is_empty() {
            edits.push(Edit::Fonts(self.0, Arc::new(screen.parse_fonts(line)?)));
        }
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        let is_unfinished = begun.parse::<FontList>().is_err() && FontList::can_begin_with(begun);
        if is_unfinished { Ok(()) } else { screen.parse_fonts(begun).map(drop) }
    }
}

/// Lines of `ROW COL TEXT`. One space or tab ends COL; any more belong to the text.
#[derive(Clone)]
pub(super) struct At {
    page: PageId,
    /// Those of the current write, by row. They are made together, so that a long row is rebuilt once.
    patches: BTreeMap<usize, Vec<Patch>>,
}

impl At {
    pub fn new(page: PageId) -> Self {
        Self { page, patches: BTreeMap::new() }
    }

    fn take_edits(&mut self) -> impl Iterator<Item = Edit> + use<> {
        let page = self.page;
        std::mem::take(&mut self.patches).into_iter().map(move |(row, patches)| Edit::Overwrite(page, row, patches))
    }

    fn add_patch(&mut self, line: &str, screen: &Screen) -> Result<(), Refusal> {
        if line.trim().is_empty() {
            return Ok(());
        }
        let (Position { row, col }, text) = self.parse(line, screen)?;
        if !text.is_empty() {
            self.patches.entry(row).or_default().push(Patch { col, text: Text::parse(text, screen.charset()) });
        }
        Ok(())
    }

    fn parse<'a>(&self, line: &'a str, screen: &Screen) -> Result<(Position, &'a str), Refusal> {
        let Size { rows, cols } = screen.grid(self.page).size();
        let number = |text: &'a str, limit: usize| {
            let text = text.trim_start_matches([' ', '\t']);
            let (digits, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
            Some((digits.parse().ok().filter(|&number| number < limit)?, rest))
        };
        let parts = number(line, rows)
            .and_then(|(row, rest)| number(rest, cols).map(|(col, text)| (Position { row, col }, text)));
        parts.ok_or_else(|| {
            Refusal::invalid(line, &format!("give ROW COL TEXT, with ROW COL up to {} {}", rows - 1, cols - 1))
        })
    }
}

impl Sink for At {
    fn line(&mut self, line: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.add_patch(line, screen)
    }

    fn settle(&mut self, begun: &str, is_new: bool, _moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        self.add_patch(begun, screen)?;
        Ok(self.take_edits().filter(|_| is_new).collect())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        edits.extend(self.take_edits());
        let completed = |end: &str| self.parse(&[begun, end].concat(), screen).is_ok();
        match self.parse(begun, screen) {
            Err(refusal) if !begun.trim().is_empty() && !["0", " 0", "0 0"].into_iter().any(completed) => Err(refusal),
            _ => Ok(()),
        }
    }
}

/// The lines written in one go make one alert. A line that comes after a pause or `fsync` begins the next.
#[derive(Clone, Default)]
pub(super) struct Alert {
    /// The finished lines, each with its end.
    lines: String,
    has_unshown_lines: bool,
}

impl Sink for Alert {
    fn line(&mut self, line: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.lines.extend([line, "\n"]);
        self.has_unshown_lines = true;
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        if self.lines.len() + begun.len() > MAX_VALUE + usize::from(begun.is_empty()) {
            return Err(Refusal::TooLong);
        }
        // A long one waits for its end, or each line would cost as much as all of them.
        if self.has_unshown_lines && self.lines.len() <= WRITE_PIECE {
            self.has_unshown_lines = false;
            edits.push(Edit::Alert(screen.notice(self.lines.strip_suffix('\n').unwrap_or_default())));
        }
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, _moment: Moment, screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        let mut edits = Vec::new();
        if std::mem::take(&mut self.has_unshown_lines) || is_new && !begun.is_empty() {
            edits.push(Edit::Alert(screen.notice(&[&self.lines, begun].concat())));
        }
        if begun.is_empty() {
            *self = Self::default();
        }
        Ok(edits)
    }

    fn is_pending(&self) -> bool {
        !self.lines.is_empty()
    }

    fn buffered(&self) -> usize {
        self.lines.len()
    }
}

#[derive(Clone)]
pub(super) struct Reset;

impl Sink for Reset {
    fn line(&mut self, _line: &str, _screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        edits.push(Edit::Reset);
        Ok(())
    }
}

/// Takes only what it reads as, and changes nothing.
#[derive(Clone)]
pub(super) struct SameResolution;

impl SameResolution {
    fn check(text: &str, screen: &Screen, matches: impl Fn(&str, &str) -> bool) -> Result<(), Refusal> {
        let resolution = screen.features().pixels.map(|glass| glass.resolution.to_string()).unwrap_or_default();
        if text.trim().is_empty() || matches(&resolution, text.trim()) {
            return Ok(());
        }
        Err(Refusal::invalid(
            text,
            &format!("the glass has {resolution} dots; only the options of the mount change that"),
        ))
    }
}

impl Sink for SameResolution {
    fn line(&mut self, line: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        Self::check(line, screen, |resolution, text| resolution == text)
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        Self::check(begun, screen, |resolution, text| resolution.starts_with(text))
    }
}
