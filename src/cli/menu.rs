//! `lcdfs menu`, and how it and `lcdfs ask` end.

use std::io::{self, IsTerminal, Read};

use clap::Args;

use super::{Failure, Outcome, print};
use crate::clients::ClientError;
use crate::clients::dialog::Dialog;
use crate::text::{NOT_UTF8, decode, printable};

const MOST_INPUT: u64 = 16 << 20;
const MOST_ITEMS: usize = 100_000;

/// These exit 2, so that a script can tell them from `back`.
#[derive(Debug, thiserror::Error)]
pub enum DialogError {
    #[error(transparent)]
    Client(#[from] ClientError),
    #[error("there is nothing to choose from; give the items as arguments, or one a line on standard input")]
    NoItems,
    #[error("a menu has up to {MOST_ITEMS} items and 16 MiB; pass them through grep or head first")]
    TooManyItems,
    #[error("cannot read standard input: {0}")]
    Input(#[source] io::Error),
    #[error("--min must not be above --max, and --value must lie between them")]
    OutsideLimits,
    #[error("--step must be above 0")]
    BadStep,
}

/// Let someone choose an item with the display's keys, and print it
#[derive(Args)]
#[command(after_help = "Exits 0 after enter, 1 after back or the time-out, and 2 on an error.\n\
    Example: net=$(nmcli -t -f ssid device wifi | lcdfs menu --title Wi-Fi)")]
pub struct Menu {
    /// What to choose from [default: the lines of standard input]
    #[arg(value_name = "ITEM")]
    items: Vec<String>,
    /// The item to start on, if it is there. The part before a tab is enough
    #[arg(long, value_name = "ITEM", allow_hyphen_values = true)]
    value: Option<String>,
    #[command(flatten)]
    dialog: Dialog,
}

impl Menu {
    pub fn run(self) -> Outcome {
        let mut items = self.items;
        if items.is_empty() && !io::stdin().is_terminal() {
            items = read_items(io::stdin())?;
        }
        items.retain(|item| is_item(item));
        if items.is_empty() {
            return Err(DialogError::NoItems.into());
        }
        let start = self.value.and_then(|value| find_item(&items, &value)).unwrap_or(0);
        let chosen = self.dialog.choose(&items, start).map_err(DialogError::from)?;
        print_answer(&items[chosen.ok_or(NO_ANSWER)?])
    }
}

pub const NO_ANSWER: Failure = Failure::Quiet(1);

/// A script gets the text as it is, and a terminal gets its controls spelt out.
pub fn print_answer(text: &str) -> Outcome {
    let shown = if io::stdout().is_terminal() { printable(text) } else { text.to_owned() };
    print(&(shown + "\n"))
}

fn read_items(input: impl Read) -> Result<Vec<String>, DialogError> {
    let mut bytes = Vec::new();
    input.take(MOST_INPUT + 1).read_to_end(&mut bytes).map_err(DialogError::Input)?;
    let decoded = decode(&bytes);
    let lines = decoded.text.split(['\n', '\r']).filter(|line| is_item(line));
    let items: Vec<String> = lines.take(MOST_ITEMS + 1).map(str::to_owned).collect();
    if bytes.len() as u64 > MOST_INPUT || items.len() > MOST_ITEMS {
        return Err(DialogError::TooManyItems);
    }
    if let Some(line) = decoded.bad_line() {
        log::warn!("line {line} of standard input: {NOT_UTF8}");
    }
    Ok(items)
}

/// What follows a tab is often a state, which has changed since the item was last chosen.
fn find_item(items: &[String], value: &str) -> Option<usize> {
    let has_same_label = |item: &String| item.split('\t').next() == value.split('\t').next();
    items.iter().position(|item| item == value).or_else(|| items.iter().position(has_same_label))
}

fn is_item(line: &str) -> bool {
    !line.trim().is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_the_same_however_their_file_was_saved() {
        let utf16: Vec<u8> = "\u{feff}Café\r\nb c\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in
            ["Café\nb c".as_bytes(), "\u{feff}Café\r\n \r\nb c\r\n".as_bytes(), "Café\rb c\r".as_bytes(), &utf16]
        {
            assert_eq!(read_items(saved).unwrap(), ["Café", "b c"]);
        }
    }

    #[test]
    fn too_much_input_is_refused_whole() {
        assert_eq!(read_items("y\n".repeat(MOST_ITEMS).as_bytes()).unwrap().len(), MOST_ITEMS);
        assert!(matches!(read_items("y\n".repeat(MOST_ITEMS + 1).as_bytes()), Err(DialogError::TooManyItems)));
        assert!(matches!(read_items(io::repeat(b'y')), Err(DialogError::TooManyItems)));
    }
}
