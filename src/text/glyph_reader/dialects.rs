//! Lines as lcd4linux and BASCOM spell them, which the general rule for code does not fit.

use super::error::{GlyphError, excerpt};
use super::rows::{WIDTH, is_dot};

/// The dots of lcd4linux's `Row1 '..*..'`, if `line` is of that kind. Of an animation, `..*..|.***.`, the first frame.
pub fn lcd4linux_row(line: &str) -> Option<Result<&str, GlyphError>> {
    let number = after_keyword(line, "row")?;
    let after_number = number.strip_prefix(|c: char| c.is_ascii_digit())?.trim_start_matches(char::is_numeric);
    let quoted = after_number.trim_start().strip_prefix(['\'', '"'])?;
    let dots = quoted.split(['\'', '"', '|']).next()?;
    let is_row = dots.len() == WIDTH && dots.chars().all(is_dot);
    Some(if is_row { Ok(dots) } else { Err(GlyphError::NotAPictureRow(excerpt(dots))) })
}

/// The rows of BASCOM's `Deflcdchar 2 , 32 , 4 , … ' remark`, if `line` is of that kind. The first argument is a slot.
pub fn bascom_rows(line: &str) -> Option<Result<Vec<u8>, GlyphError>> {
    let arguments = after_keyword(line, "deflcdchar")?.strip_prefix([' ', '\t'])?.split('\'').next()?;
    // Its designer sets bits above the five dots, as in 32 for an empty row.
    let row = |word: &str| match word.parse::<u8>() {
        Ok(number) => Ok(number & 0b11111),
        Err(_) => Err(GlyphError::NotARow(excerpt(word))),
    };
    Some(arguments.split(',').skip(1).map(str::trim).map(row).collect())
}

fn after_keyword<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = line.trim_start().split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then_some(rest)
}
