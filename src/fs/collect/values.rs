//! Settings, `at`, `alert` and `reset`.

use super::Moment;
use super::lines::{MAX_VALUE, Sink};
use crate::hd44780::Position;
use crate::screen::{Edit, PageId, Refusal, Screen, Setting};
use crate::text::Text;

/// Each line is a value.
#[derive(Clone)]
pub(super) struct OneSetting(pub PageId, pub Setting);

impl Sink for OneSetting {
    fn line(&mut self, line: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        edits.extend(self.1.parse(line, screen.features())?.map(|value| Edit::Set(self.0, value)));
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.1.check_start(begun, screen.features())
    }
}

/// Lines of `ROW COL TEXT`. One space or tab ends COL; any more belong to the text.
#[derive(Clone)]
pub(super) struct At(pub PageId);

impl At {
    fn parse<'a>(line: &'a str, screen: &Screen) -> Result<(Position, &'a str), Refusal> {
        let (rows, cols) = (screen.features().geometry.rows(), screen.features().geometry.cols());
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
    fn line(&mut self, line: &str, screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        if !line.trim().is_empty() {
            let (position, text) = Self::parse(line, screen)?;
            edits.extend(
                (!text.is_empty()).then(|| Edit::Overwrite(self.0, position, Text::parse(text, screen.face()))),
            );
        }
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        let completed = |end: &str| Self::parse(&[begun, end].concat(), screen).is_ok();
        match Self::parse(begun, screen) {
            Err(refusal) if !begun.trim().is_empty() && !["0", " 0", "0 0"].into_iter().any(completed) => Err(refusal),
            _ => Ok(()),
        }
    }
}

/// The lines written in one go make one alert. A line that comes after a pause or `fsync` begins the next.
#[derive(Clone, Default)]
pub(super) struct Alert {
    text: String,
    grown: bool,
}

impl Sink for Alert {
    fn line(&mut self, line: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        self.text.extend([line, "\n"]);
        self.grown = true;
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, _screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        if self.text.len() + begun.len() > MAX_VALUE + usize::from(begun.is_empty()) {
            return Err(Refusal::TooLong);
        }
        edits.extend(std::mem::take(&mut self.grown).then(|| Edit::Alert(self.text.clone())));
        Ok(())
    }

    fn settle(&mut self, begun: &str, is_new: bool, _moment: Moment, _screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        if begun.is_empty() {
            self.text = String::new();
        }
        Ok((is_new && !begun.is_empty()).then(|| Edit::Alert([&self.text, begun].concat())).into_iter().collect())
    }

    fn is_pending(&self) -> bool {
        !self.text.is_empty()
    }

    fn held(&self) -> usize {
        self.text.len()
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
