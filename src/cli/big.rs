//! `lcdfs big`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use nix::sys::statfs::{FUSE_SUPER_MAGIC, fstatfs};

use super::filter::{FilterError, follow};
use super::{Outcome, print};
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
    /// Narrow the figures to fit this many cells
    #[arg(long, value_name = "CELLS", value_parser = value_parser!(u8).range(1..))]
    width: Option<u8>,
}

impl Big {
    pub fn run(self) -> Outcome {
        if !self.text.is_empty() {
            return print(&self.draw(&self.text.join(" "))?);
        }
        // On a taller display each value would go below the last, unless a form feed starts it at the top.
        let is_on_a_mount = fstatfs(std::io::stdout()).is_ok_and(|it| it.filesystem_type() == FUSE_SUPER_MAGIC);
        let mut separator = "";
        follow(|line| {
            let output = format!("{separator}{}", self.draw(line)?);
            if is_on_a_mount {
                separator = "\x0c";
            }
            Ok(output)
        })
    }

    fn draw(&self, text: &str) -> Result<String, FilterError> {
        let rows = match self.width {
            Some(width) => text::big_within(text, self.rows, width.into()),
            None => text::big(text, self.rows),
        };
        let rows = rows.map_err(FilterError::NoBigCharacter)?;
        Ok(rows.join("\n") + "\n")
    }
}
