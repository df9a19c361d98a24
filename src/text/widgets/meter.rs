//! Bars and sparklines, as ordinary text made of block elements.

/// The left blocks that the built-in font draws one to five dots wide.
const DOTS: [char; 5] = ['▏', '▍', '▋', '▊', '█'];
const LEVELS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// Exactly `width` cells, filled from the left to the nearest dot.
pub fn bar(fraction: f64, width: usize) -> String {
    let dots = scale(fraction, width.saturating_mul(DOTS.len()));
    let cell = |index: usize| match dots.saturating_sub(index.saturating_mul(DOTS.len())) {
        0 => ' ',
        left => DOTS[left.min(DOTS.len()) - 1],
    };
    (0..width).map(cell).collect()
}

/// One cell for each fraction. Zero is one dot high, so that the line stays visible.
pub fn sparkline(fractions: &[f64]) -> String {
    fractions.iter().map(|&fraction| LEVELS[scale(fraction, LEVELS.len() - 1)]).collect()
}

fn scale(fraction: f64, full: usize) -> usize {
    // The cast turns NaN into 0.
    (fraction.clamp(0.0, 1.0) * full as f64).round() as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::grid::DotMatrix;
    use crate::text::{CellSource, Charset, Rom, Text};

    #[test]
    fn a_bar_grows_one_dot_at_a_time() {
        let charset = Charset::new(Rom::A02, DotMatrix::Dots5x8);
        for dots in 0..=20 {
            let cells = Text::parse(&bar(f64::from(dots) / 20.0, 4), &charset).window(4, 0);
            let lit = cells.iter().fold(0u32, |lit, cell| match charset.source(cell) {
                CellSource::Drawn { glyph, .. } => lit << 5 | u32::from(glyph.rows(DotMatrix::Dots5x8)[0]),
                CellSource::Code(_) => lit << 5,
            });
            assert_eq!(lit, ((1 << dots) - 1) << (20 - dots));
        }
    }

    #[test]
    fn a_bar_keeps_its_width_whatever_the_value() {
        assert_eq!([-1.0, f64::NAN, 0.5, f64::INFINITY].map(|value| bar(value, 3)), ["   ", "   ", "█▋ ", "███"]);
        assert_eq!(bar(0.5, 0), "");
    }

    #[test]
    fn a_sparkline_has_one_cell_for_each_value() {
        assert_eq!(sparkline(&[0.0, 0.15, 0.5, 1.0, 9.0, -1.0, f64::NAN]), "▁▂▅██▁▁");
    }
}
