//! `lcdfs ask`.

use std::net::IpAddr;
use std::ops::ControlFlow;

use clap::{Args, Subcommand};

use super::Outcome;
use super::menu::{DialogError, NO_ANSWER, print_answer};
use crate::clients::dialog::Dialog;
use crate::clients::menu::{Decimal, Kind, Number, NumberStyle, TextField};

const LONGEST_TEXT: usize = 255;

/// Ask for a value that is entered with the display's keys, and print it
#[derive(Args)]
#[command(
    after_help = "Each question takes --value, to start on. A number also takes --min, --max, --step, --unit and\n\
    --follow.\n\n\
    Exits 0 after enter, 1 after back or the time-out, and 2 on an error.\n\
    Example: lcdfs ask yesno --title 'Shut down?' && poweroff"
)]
pub struct Ask {
    #[command(subcommand)]
    question: Question,
    #[command(flatten)]
    dialog: Dialog,
}

#[derive(Subcommand)]
enum Question {
    /// Yes or no. It prints nothing, and exits 0 only for yes
    Yesno {
        /// The answer to start on
        #[arg(long, default_value = "no", value_name = "yes|no", action = clap::ArgAction::Set)]
        #[arg(value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
        value: bool,
    },
    /// A number, which up raises and down lowers
    #[command(allow_negative_numbers = true)]
    Number {
        /// The number to start on [default: 0, or the nearest limit]
        #[arg(long, value_name = "N")]
        value: Option<Decimal>,
        /// The lowest number
        #[arg(long, value_name = "N")]
        min: Option<Decimal>,
        /// The highest number
        #[arg(long, value_name = "N")]
        max: Option<Decimal>,
        /// What one press adds, such as 5 or 0.5
        #[arg(long, value_name = "N", default_value = "1")]
        step: Decimal,
        /// Shows after the number, and is not printed
        #[arg(long, value_name = "TEXT")]
        unit: Option<String>,
        /// Print each change as it is made. After back or the time-out, the first number is printed again
        #[arg(long)]
        follow: bool,
    },
    /// Text, made of letters, digits, spaces and ASCII punctuation
    Text {
        /// The text to start with
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        value: Option<String>,
    },
    /// Text, of which only the character that is being chosen shows
    Password {
        /// The text to start with. Other users can read a command line
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        value: Option<String>,
    },
    /// An IPv4 address, or an IPv6 address if --value is one
    Ip {
        /// The address to start on
        #[arg(long, value_name = "ADDRESS", default_value = "192.168.1.1")]
        #[arg(value_parser = |text: &str| text.trim().parse::<IpAddr>())]
        value: IpAddr,
    },
}

impl Ask {
    pub fn run(self) -> Outcome {
        let (question, style) = (self.question.kind()?, self.question.number_style());
        if let (Question::Number { follow: true, .. }, &Kind::Number(start)) = (&self.question, &question) {
            return self.follow(start, style);
        }
        match self.dialog.ask(question, style, |_| ControlFlow::Continue(())).map_err(DialogError::from)? {
            Some(Kind::YesNo(true)) => Ok(()),
            Some(Kind::Number(number)) => print_answer(&number.to_string()),
            Some(Kind::Text(field)) => print_answer(&field.value),
            Some(Kind::Ip(address)) => print_answer(&address.to_string()),
            _ => Err(NO_ANSWER),
        }
    }

    /// However it ends, the last line is the number that should hold.
    fn follow(&self, start: Number, style: NumberStyle) -> Outcome {
        let (mut last_printed, mut printing) = (None, Ok(()));
        let answer = self.dialog.ask(Kind::Number(start), style, |number| {
            last_printed = Some(number);
            printing = print_answer(&number.to_string());
            if printing.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        printing?;
        let is_confirmed = matches!(answer, Ok(Some(_)));
        let needs_start = if is_confirmed { last_printed.is_none() } else { last_printed.is_some_and(|n| n != start) };
        if needs_start {
            print_answer(&start.to_string())?;
        }
        answer.map_err(DialogError::from)?.map(drop).ok_or(NO_ANSWER)
    }
}

impl Question {
    fn kind(&self) -> Result<Kind, DialogError> {
        match *self {
            Self::Yesno { value } => Ok(Kind::YesNo(value)),
            Self::Number { value, min, max, step, .. } => checked(Number::from_decimals(value, min, max, step)),
            Self::Text { ref value } => Ok(Kind::Text(text_field(value.clone().unwrap_or_default(), None))),
            Self::Password { ref value } => Ok(Kind::Text(text_field(value.clone().unwrap_or_default(), Some('*')))),
            Self::Ip { value } => Ok(Kind::Ip(value)),
        }
    }

    fn number_style(&self) -> NumberStyle {
        let Self::Number { min, max, unit, .. } = self else { return NumberStyle::default() };
        NumberStyle { unit: unit.clone().unwrap_or_default(), has_bar: min.is_some() && max.is_some() }
    }
}

fn checked(number: Number) -> Result<Kind, DialogError> {
    if number.step <= 0 {
        return Err(DialogError::BadStep);
    }
    if !(number.min..=number.max).contains(&number.value) {
        return Err(DialogError::OutsideLimits);
    }
    Ok(Kind::Number(number))
}

fn text_field(value: String, mask: Option<char>) -> TextField {
    // The wheel reaches small letters first in one direction, and digits in the other.
    let signs = (' '..='~').filter(|c| !c.is_ascii_alphanumeric());
    let alphabet = ('a'..='z').chain('A'..='Z').chain(signs).chain('0'..='9').collect();
    TextField { value, alphabet, min_length: 0, max_length: LONGEST_TEXT, mask }
}
