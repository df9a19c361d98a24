//! `keys`, `showing` and `lifetime`: files whose every line is a command, to be carried out once.

use super::lines::Sink;
use super::moment::Moment;
use crate::base::key::Key;
use crate::screen::{Edit, Holder, LifetimeRequest, PageId, Refusal, Screen, TurnRequest};

const PAGES: &str = "pages/";
/// The words of `showing`. The last three are only printed, and do nothing.
const TURNS: [(&str, Option<TurnRequest>); 6] = [
    ("next", Some(TurnRequest::Next)),
    ("previous", Some(TurnRequest::Previous)),
    ("top", Some(TurnRequest::Top)),
    ("alert", None),
    ("start text", None),
    ("exit text", None),
];
const LIFETIMES: [&str; 4] = ["open", "modal", "kept", "held"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Keys,
    Showing,
    Lifetime(PageId, Holder),
}

impl Language {
    /// `None` for what is valid and does nothing.
    fn parse(self, line: &str) -> Result<Option<Edit>, Refusal> {
        let word = &*line.trim().to_ascii_lowercase();
        if word.is_empty() {
            return Ok(None);
        }
        match self {
            Self::Keys => match word.parse::<Key>() {
                Ok(key) => Ok(Some(Edit::Press(key))),
                Err(cure) => Err(Refusal::invalid(line, &cure.to_string())),
            },
            Self::Showing if word.starts_with(PAGES) => {
                let name = line.trim_start()[PAGES.len()..].trim_end_matches('/');
                Ok(Some(Edit::Turn(TurnRequest::Page(name.into()))))
            }
            Self::Showing => match TURNS.iter().find(|(name, _)| *name == word) {
                Some((_, request)) => Ok(request.clone().map(Edit::Turn)),
                None => Err(Refusal::invalid(line, "give next, previous, top or pages/NAME")),
            },
            Self::Lifetime(page, holder) => {
                let request = match word {
                    "open" => LifetimeRequest::Open(holder),
                    "modal" => LifetimeRequest::Modal(holder),
                    "kept" => LifetimeRequest::Kept,
                    "held" => LifetimeRequest::Held,
                    _ => return Err(Refusal::invalid(line, "give open, modal or kept")),
                };
                Ok(Some(Edit::Lifetime(page, request)))
            }
        }
    }

    fn can_begin_word(self, begun: &str) -> bool {
        let start = begun.trim_start().to_ascii_lowercase();
        match self {
            Self::Keys => false,
            Self::Showing => TURNS.iter().map(|(word, _)| word).chain([&PAGES]).any(|word| word.starts_with(&start)),
            Self::Lifetime(..) => LIFETIMES.iter().any(|word| word.starts_with(&start)),
        }
    }
}

#[derive(Clone)]
pub(super) struct Commands {
    language: Language,
    /// The current line, if it has been carried out before its end.
    done: Option<String>,
}

impl Commands {
    pub fn new(language: Language) -> Self {
        Self { language, done: None }
    }

    fn once(&self, line: &str) -> Result<Option<Edit>, Refusal> {
        if self.done.as_deref() == Some(line.trim()) { Ok(None) } else { self.language.parse(line) }
    }
}

impl Sink for Commands {
    fn line(&mut self, line: &str, _screen: &Screen, edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        edits.extend(self.once(line)?);
        self.done = None;
        Ok(())
    }

    fn write_ended(&mut self, begun: &str, _screen: &Screen, _edits: &mut Vec<Edit>) -> Result<(), Refusal> {
        if self.language.can_begin_word(begun) { Ok(()) } else { self.language.parse(begun).map(drop) }
    }

    fn settle(&mut self, begun: &str, _is_new: bool, moment: Moment, _screen: &Screen) -> Result<Vec<Edit>, Refusal> {
        // Half of a key's name is a name too, so a pause must not press it.
        if self.language == Language::Keys && moment == Moment::Pause {
            return Ok(Vec::new());
        }
        let edit = self.once(begun)?;
        self.done = Some(begun.trim().into());
        Ok(edit.into_iter().collect())
    }

    fn buffered(&self) -> usize {
        self.done.as_ref().map_or(0, String::len)
    }
}
