//! How text looks on a pixel display: its font, its colour and reverse video. A character display ignores them.

use minijinja::value::Kwargs;
use minijinja::{Environment, Error, State, Value};

use super::numbers::{defined, quoted};
use crate::base::colour;
use crate::clients::show::fault::bad_value;
use crate::clients::show::rows::NEW_ROW;
use crate::clients::show::scope::Scope;

/// The SGR parameters of ECMA-48 and xterm that start and end a style.
struct Style {
    start: String,
    end: u8,
}

pub fn add(environment: &mut Environment<'_>) {
    environment.add_filter("color", color);
    environment.add_filter("reverse_video", reverse_video);
}

/// Follows each `set font`. Gives the new `cols` and `rows`. A bad font is reported with the other settings.
pub fn use_fonts(state: &State<'_, '_>, fonts: &Value) -> Result<Vec<usize>, Error> {
    let scope = Scope::of(state)?;
    let mut attempt = scope.attempt();
    attempt.fonts = scope.moment.display.parse_fonts(&fonts.to_string());
    attempt.progress.has_used_data = true;
    let size = scope.moment.display.size_in(attempt.fonts.as_ref());
    Ok(vec![size.cols, size.rows])
}

pub fn colour(name: &Value) -> Result<[u8; 3], Error> {
    colour::parse(&defined(name)?.to_string()).ok_or_else(|| {
        let names = colour::NAMES.map(|(name, _)| name).join(", ");
        bad_value(format!("{} is no colour; give one like \"#ff8000\", or {names}", quoted(name)))
    })
}

#[expect(clippy::needless_pass_by_value, reason = "the engine passes it so")]
fn color(state: &State<'_, '_>, text: &Value, name: &Value, options: Kwargs) -> Result<String, Error> {
    let style = |name: &Value, code: u8| -> Result<Style, Error> {
        let [red, green, blue] = colour(name)?;
        Ok(Style { start: format!("{code};2;{red};{green};{blue}"), end: code + 1 })
    };
    let mut styles = vec![style(name, 38)?];
    if let Some(background) = options.get::<Option<Value>>("background")? {
        styles.push(style(&background, 48)?);
    }
    options.assert_all_used()?;
    let scope = Scope::of(state)?;
    styled(&scope, text, if scope.moment.display.has_colour() { &styles } else { &[] })
}

fn reverse_video(state: &State<'_, '_>, text: &Value) -> Result<String, Error> {
    let scope = Scope::of(state)?;
    let styles = scope.moment.display.pixels.map(|_| Style { start: "7".into(), end: 27 });
    styled(&scope, text, styles.as_slice())
}

fn styled(scope: &Scope, text: &Value, styles: &[Style]) -> Result<String, Error> {
    let plain = defined(text)?.to_string();
    let mut text = plain.clone();
    for Style { start, end } in styles {
        let (start, end) = (format!("\x1b[{start}m"), format!("\x1b[{end}m"));
        // Each row starts plain. Where a style inside it ends, this one must start again.
        let row = |row: &str| {
            if row.is_empty() { String::new() } else { format!("{start}{}{end}", row.replace(&end, &start)) }
        };
        text = text.replace(NEW_ROW, "\n").split('\n').map(row).collect::<Vec<_>>().join("\n");
    }
    let big_figures = &mut scope.attempt().big_figures;
    if big_figures.contains(&plain) {
        big_figures.insert(text.clone());
    }
    Ok(text)
}
