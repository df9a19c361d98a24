//! The keys to the makers' part numbers. Each takes the name in lower case, and as it was typed.

use super::LookupError;
use crate::base::grid::Size;
use crate::config::profile::{GENERIC, LinkKind, Profile};
use crate::config::{OptionKey, Origin, aliases};
use crate::pixels::render::Tint;
use crate::text::Rom;

/// Like MC 2 16 05 C 6 W K - BNMLW I 3: rows, columns, character height, series, viewing direction, temperature range
/// and character set; then glass and light, link, and supply.
pub(super) fn midas(name: &str, typed: &str) -> Option<Profile> {
    let (stem, finish) = name.strip_prefix("mc")?.split_once('-')?;
    let (digits, from_series) = split_digits(stem.trim_start_matches("cog"));
    // Graphic modules have six digits.
    if digits.len() != 5 {
        return None;
    }
    let size = Size { rows: digits[..1].parse().ok()?, cols: digits[1..3].parse().ok()? };
    let from_direction = from_series.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let (_, from_temperature) = split_digits(from_direction);
    let character_set = from_temperature.strip_prefix(['s', 'w', 'x'])?;

    // A later revision is marked like -V2.
    let without_revision = finish.split('-').next()?;
    let finish = without_revision.trim_end_matches(|c: char| c.is_ascii_digit());
    let link = match finish.as_bytes() {
        [_, _, .., b'i'] => LinkKind::I2c,
        [_, _, .., b's'] => LinkKind::Spi,
        [_, _, _, ..] => LinkKind::Gpio,
        _ => return None,
    };

    let mut profile = of_series(&format!("mc{stem}"), link, size, typed)?;
    profile.tint = midas_tint(finish);
    set_rom(&mut profile, midas_rom(character_set));
    // Chip-on-glass modules make their own drive voltage, in ways that differ from chip to chip.
    if stem.starts_with("cog") {
        profile.options.unset(OptionKey::CONTROLLER);
        profile.options.unset(OptionKey::ROM);
    }
    Some(profile)
}

fn midas_rom(character_set: &str) -> Option<Rom> {
    match character_set.chars().next() {
        Some('r') => Some(Rom::Cyrillic),
        // The key names their languages, but not their charts. H is also a bezel.
        Some('h' | 'k' | 'l' | 'm' | 'w' | 'u') => None,
        _ => Some(Rom::A00),
    }
}

fn midas_tint(finish: &str) -> Tint {
    match finish.as_bytes() {
        [.., b'r', b'g', b'b'] | [.., b'r', b'g', b'b', _] => Tint::Rgb,
        [b'b', b'n', ..] => Tint::Blue,
        [_, b'n', ..] => Tint::Black,
        [b's', ..] => Tint::YellowGreen,
        _ => Tint::Grey,
    }
}

/// Like AMC 16 02 A R - ... - I2C: columns, rows and model. The link is at most in the internal code at the end.
pub(super) fn orient(name: &str, typed: &str) -> Option<Profile> {
    let (size, rest) = split_size(name.strip_prefix("amc")?)?;
    let model = rest.get(..1)?;
    let link = match rest.rsplit('-').next()? {
        "i2c" => LinkKind::I2c,
        "spi" => LinkKind::Spi,
        _ => LinkKind::Gpio,
    };
    of_series(&format!("amc{:02}{:02}{model}-i2c", size.cols, size.rows), link, size, typed)
}

/// Like WH 16 02 B - YYH - CTK: columns, rows and model; light and glass; and a code that starts with the character
/// set.
pub(super) fn winstar(name: &str, typed: &str) -> Option<Profile> {
    let (size, rest) = split_size(name.strip_prefix("wh")?)?;
    let mut fields = rest.split('-');
    let link = match (size.cols, size.rows, fields.next()?) {
        (16, 2, "b1") => LinkKind::Spi,
        (16, 2, "b3") => LinkKind::I2c,
        _ => LinkKind::Gpio,
    };
    let mut profile = inferred(link, size, typed)?;
    let code = fields.nth(1).unwrap_or_default();
    let rom = match code.chars().next() {
        Some('j') => Some(Rom::A00),
        Some('e') => Some(Rom::Western),
        Some('c') => Some(Rom::Cyrillic),
        _ => None,
    };
    set_rom(&mut profile, rom);
    Some(profile)
}

/// Like NHD - 02 16 K1Z - FL - YBW: rows, columns and model. A C before the rows marks chip-on-glass.
pub(super) fn newhaven(name: &str, typed: &str) -> Option<Result<Profile, LookupError>> {
    let stem = name.strip_prefix("nhd")?.trim_start_matches('-').split('-').next()?;
    let is_chip_on_glass = stem.starts_with('c');
    let (Size { cols: rows, rows: cols }, model) = split_size(stem.trim_start_matches('c'))?;
    let size = Size { cols, rows };
    match model {
        "ciz" if is_chip_on_glass => chip_on_glass(name, "nhd-c0216ciz-3v3", "st7032"),
        "biz" if is_chip_on_glass => chip_on_glass(name, "nhd-c0220biz-3v3", "st7036"),
        _ if is_chip_on_glass => None,
        "cw" => us2066("us2066", size, typed).map(Ok),
        "aw" | "mw" => us2066("us2066-sequential", size, typed).map(Ok),
        _ if model.ends_with("zw") => ws0010(size, typed).map(Ok),
        _ if model.ends_with("3z") => Some(Err(LookupError::OwnProtocol)),
        _ if model.ends_with('z') => inferred(LinkKind::Gpio, size, typed).map(Ok),
        _ => None,
    }
}

/// The profile `for_3v3` where the name is of that series and ends with that supply, as in 3V3M or 3VM.
fn chip_on_glass(name: &str, for_3v3: &'static str, chip: &'static str) -> Option<Result<Profile, LookupError>> {
    let series = for_3v3.trim_start_matches("nhd-").trim_end_matches("-3v3");
    if !name.contains(series) {
        return Some(Err(LookupError::WhichSupply(chip)));
    }
    if !name.rsplit('-').next()?.starts_with("3v") {
        return Some(Err(LookupError::WhichSupplyOfSeries { for_3v3, chip }));
    }
    Profile::named(for_3v3).map_err(LookupError::from).transpose()
}

/// Winstar's OLEDs, like WEH 00 16 02 ALPP5N00000, and the name of their controller, which stands for a 16x2.
pub(super) fn winstar_oled(name: &str, typed: &str) -> Option<Profile> {
    if aliases::controller(name).unwrap_or(name) == "ws0010" {
        return ws0010(Size { cols: 16, rows: 2 }, typed);
    }
    let (size, _) = split_size(name.strip_prefix("weh00")?)?;
    ws0010(size, typed)
}

fn ws0010(size: Size, typed: &str) -> Option<Profile> {
    let mut profile = inferred(LinkKind::Gpio, size, typed)?;
    profile.options.set(OptionKey::CONTROLLER, "ws0010", Origin::BuiltIn);
    Some(Profile { tint: Tint::Black, ..profile })
}

/// These modules also have SPI and a parallel interface, which lcdfs does not use.
fn us2066(controller: &str, size: Size, typed: &str) -> Option<Profile> {
    let mut profile = Profile::named("us2066").ok()??;
    profile.options.set(OptionKey::CONTROLLER, controller, Origin::BuiltIn);
    profile.options.set(OptionKey::SIZE, &size.to_string(), Origin::BuiltIn);
    Some(Profile { name: typed.to_lowercase(), ..profile })
}

/// What shops call any glass of a size: LCD1602, 2004A, LCM1602-IIC or 16x2.
pub(super) fn by_size(name: &str, typed: &str) -> Option<Profile> {
    let mut rest = name.replace(['-', ' '], "");
    for word in ["lcd", "lcm", "i2c", "iic"] {
        rest = rest.replace(word, "");
    }
    if let Some((cols, rows)) = rest.split_once('x') {
        let size = Size { cols: cols.parse().ok()?, rows: rows.parse().ok()? };
        return inferred(LinkKind::Gpio, size, typed);
    }
    let (size, model) = split_size(&rest)?;
    if model.len() > 1 {
        return None;
    }
    inferred(LinkKind::Gpio, size, typed)
}

/// The profile of the same series on the same link, or else an inferred one.
fn of_series(series: &str, link: LinkKind, size: Size, typed: &str) -> Option<Profile> {
    match Profile::named(series) {
        Ok(Some(known)) if known.link == link => Some(known),
        _ => inferred(link, size, typed),
    }
}

/// A profile that assumes no more than is safe, if there is character glass of that size.
fn inferred(link: LinkKind, size: Size, typed: &str) -> Option<Profile> {
    let is_character_glass = (8..=40).contains(&size.cols) && matches!(size.rows, 1 | 2 | 4);
    if !is_character_glass {
        return None;
    }
    let generic = Profile::named(GENERIC).ok()??;
    let mut profile = Profile { name: typed.to_lowercase(), link, is_inferred: true, ..generic };
    // On each link, these are the slowest controllers that lcdfs knows, and need nothing special.
    let controller = if link == LinkKind::Gpio { "mc21206" } else { "rw1063" };
    profile.options.set(OptionKey::CONTROLLER, controller, Origin::BuiltIn);
    let has_two_kinds = size == Size { cols: 16, rows: 1 };
    if has_two_kinds {
        profile.options.unset(OptionKey::SIZE);
    } else {
        profile.options.set(OptionKey::SIZE, &size.to_string(), Origin::BuiltIn);
    }
    Some(profile)
}

/// With none, it is asked for.
fn set_rom(profile: &mut Profile, rom: Option<Rom>) {
    match rom {
        Some(rom) => profile.options.set(OptionKey::ROM, rom.name(), Origin::BuiltIn),
        None => profile.options.unset(OptionKey::ROM),
    }
}

/// The two digits of columns and two of rows that `text` starts with, and the rest.
fn split_size(text: &str) -> Option<(Size, &str)> {
    let (digits, rest) = split_digits(text);
    if digits.len() != 4 {
        return None;
    }
    Some((Size { cols: digits[..2].parse().ok()?, rows: digits[2..].parse().ok()? }, rest))
}

/// The ASCII digits that `text` starts with, and the rest.
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}
