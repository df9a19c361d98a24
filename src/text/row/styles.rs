//! Where the style of a string changes.

use crate::base::grid::Style;

/// Each style, after the byte of the string at which it starts. It is empty for plain text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Styles(Vec<(u32, Style)>);

impl Styles {
    pub fn is_plain(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at(&self, offset: u32) -> Style {
        let begun = self.0.partition_point(|&(start, _)| start <= offset);
        self.0[..begun].last().map_or(Style::PLAIN, |&(_, style)| style)
    }

    /// No style may have been set beyond `offset`.
    pub fn set_from(&mut self, offset: u32, style: Style) {
        self.0.pop_if(|(start, _)| *start == offset);
        if self.at(offset) != style {
            self.0.push((offset, style));
        }
    }

    /// Those that start after `from` and before `to`.
    pub fn changes_between(&self, from: u32, to: u32) -> impl Iterator<Item = (u32, Style)> {
        let begun = self.0.partition_point(|&(start, _)| start <= from);
        self.0[begun..].iter().copied().take_while(move |&(start, _)| start < to)
    }

    pub fn any_marks_spaces(&self) -> bool {
        self.0.iter().any(|(_, style)| style.marks_spaces())
    }

    /// `string` with the escapes that give it these styles.
    pub fn spell(&self, string: &str) -> String {
        let mut spelt = String::new();
        let mut done = 0;
        for &(start, style) in &self.0 {
            spelt.push_str(&string[done..start as usize]);
            spelt.push_str(&style.to_string());
            done = start as usize;
        }
        spelt + &string[done..]
    }
}
