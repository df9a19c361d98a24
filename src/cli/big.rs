//! `lcdfs big`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use nix::sys::statfs::{FUSE_SUPER_MAGIC, fstatfs};

use super::filter::{FilterError, display_width, follow};
use super::{Outcome, print};
use crate::clients::MountArgs;
use crate::text;

/// Print digits two or four rows high
#[derive(Args)]
#[command(after_help = "Example: lcdfs big 12:34 > /mnt/lcd/screen")]
pub struct Big {
    /// Digits, spaces and : . - % ° C F [default: each line of standard input]
    #[arg(allow_negative_numbers = true)]
    text: Vec<String>,
    /// The height of the digits
    #[arg(long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = PossibleValuesParser::new(["2", "4"]).try_map(|rows| rows.parse::<usize>()))]
    rows: usize,
    /// Narrow the figures to fit this many cells, or else print ordinary ones [default: the display's width]
    #[arg(long, value_name = "CELLS", value_parser = value_parser!(u8).range(1..))]
    width: Option<u8>,
    #[command(flatten)]
    mount: MountArgs,
}

impl Big {
    pub fn run(self) -> Outcome {
        let display_width = if self.width.is_none() { display_width(&self.mount)? } else { None };
        if !self.text.is_empty() {
            return print(&self.draw(&self.text.join(" "), display_width)?);
        }
        // On a taller display each value would go below the last, unless a form feed starts it at the top.
        let is_on_a_mount = fstatfs(std::io::stdout()).is_ok_and(|it| it.filesystem_type() == FUSE_SUPER_MAGIC);
        let mut separator = "";
        follow(|line| {
            let output = format!("{separator}{}", self.draw(line, display_width)?);
            if is_on_a_mount {
                separator = "\x0c";
            }
            Ok(output)
        })
    }

    /// What is too wide for the display is left to scroll, but `--width` is never exceeded.
    fn draw(&self, text: &str, display_width: Option<usize>) -> Result<String, FilterError> {
        let limit = self.width.map(usize::from);
        let rows = match limit.or(display_width) {
            Some(width) => text::big_within(text, self.rows, width),
            None => text::big(text, self.rows),
        };
        let rows = rows.map_err(FilterError::NoBigCharacter)?;
        let Some(width) = limit.filter(|&width| rows.iter().any(|row| row.chars().count() > width)) else {
            return Ok(rows.join("\n") + "\n");
        };
        // Cutting figures off would show another number.
        if text.chars().count() > width {
            return Err(FilterError::TooWide { text: text.into(), width });
        }
        Ok(text.to_owned() + &"\n".repeat(self.rows))
    }
}
