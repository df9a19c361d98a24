//! Templates on pixel displays. `tests/mount/show/drawing.rs` has pictures from files, and what reaches the glass.

use super::*;
use crate::pixels::frame::{BLACK, PixelGlass, Resolution, to_rgb};

impl Rig {
    fn with_pixels(width: usize, height: usize, has_colour: bool) -> Self {
        let pixels = Some(PixelGlass { resolution: Resolution { width, height }, has_colour });
        Self { display: Display { size: Size { cols: width / 6, rows: height / 8 }, pixels }, ..Self::new() }
    }

    fn dots(&self, rendering: &Rendering) -> Vec<String> {
        let picture = rendering.picture(self.display).unwrap();
        let row = |y| picture.row(y).iter().map(|&dot| if dot == BLACK { '.' } else { '#' }).collect();
        (0..self.display.height()).map(row).collect()
    }
}

#[test]
fn shapes_are_drawn_in_order_and_cut_off_at_the_edges() {
    let rig = Rig::with_pixels(8, 4, false);
    for (text, dots) in [
        ("{{ rect(1, 0, 4, 3) }}", [".####...", ".#..#...", ".####...", "........"]),
        (
            "{{ rect(-2, -2, 3.4, '3', fill=true) }}{{ rect(6, 2, 1e9, 1e9) }}",
            ["#.......", "........", "......##", "......#."],
        ),
        (
            "{{ rect(0, 0, width, height, 'blue', true) }}{{ rect(x=1, y=1, width=6, height=2, color='#202020') }}",
            ["########", "#......#", "#......#", "########"],
        ),
        ("{{ graph([0, 10, 20, 99], 0, 0, 8, 4, max=30) }}", ["......##", "....####", "..######", "########"]),
        (
            "{{ graph([9, 9, 0, 1], 1, 1, 2, 2) }}{{ graph([], 0, 0, 8, 4) }}",
            ["........", "..#.....", ".##.....", "........"],
        ),
    ] {
        assert_eq!(rig.dots(&rig.rendering(text).unwrap()), dots, "{text}");
    }
}

#[test]
fn a_graph_gains_a_column_at_each_update_and_keeps_its_page_fresh() {
    let rig = Rig::with_pixels(4, 3, false);
    let text = "{% if file('@/n') > 1 %}{{ graph(0, 0, 0, 1, 1) }}{% endif %}{{ graph(file('@/n'), 1, 0, 3, 3, min=0, max=2) }}";
    let mut template = rig.compile(text).unwrap();
    let [first, .., last] = ["2", "1", "2", "0"].map(|n| {
        rig.write("n", n);
        rig.dots(&template.render(&rig.sources, rig.moment()))
    });
    assert_eq!([first, last], [["#..#", "...#", "...#"], ["..#.", ".##.", ".###"]]);
    assert!(template.needs_updates_while_hidden());
}

#[test]
fn a_line_that_only_draws_is_no_row_on_any_display_even_if_it_fails() {
    for text in [
        "  {{ rect(0, 0, 2, 2) }} {{ qr('a', 0, 0, 30) }} {# why #}\none\ntwo",
        "{{ rect(0, 0, 2, 2) }}\\none\\n{{ rect(0, 0, 2, 2) }}\ntwo",
        "one{{ rect(0, 0, 2, 2) }}\n{{ rect(0, 0, 2, 2) if false }}\n{{ rect(0, 0, 2, 2) }}two",
        "{% macro box(size) %}\n{{ rect(0, 0, size, size) }}\n{% endmacro %}\none\n{{ box(file('@/none') | int) }}\ntwo",
        "one\n{% if file('@/none') > 1 %}\n{{ rect(0, 0, 2, 2) }}\n{% endif %}\n{{ graph(file('@/none'), 0, 0, 2, 2) }}\ntwo",
        "{% macro qr(text) %}{{ text }}{% endmacro -%}\n{{ qr('one') }}\n{{ rect(0, 0, 2, 2) if false else 'two' }}",
    ] {
        for rig in [Rig::new(), Rig::with_pixels(64, 32, false)] {
            assert_eq!(rig.rows(text), ["one", "two"], "{text}");
        }
    }
}

#[test]
fn a_character_display_ignores_fonts_styles_and_drawings() {
    let text = "{% set font = '24x48' %}{{ graph(cpu, 0, 0, 9, 9) }}\
                {{ [width, height, cols, rows] | join(' ') | color('red') | reverse_video }}";
    let rig = Rig::new();
    let mut template = rig.compile(text).unwrap();
    assert_eq!(template.render(&rig.sources, rig.moment()), rig.rendering("0 0 16 2").unwrap());
    assert!(!template.needs_updates_while_hidden());
}

#[test]
fn cols_and_rows_follow_the_font() {
    for (text, row) in [
        (
            "{{ cols }}x{{ rows }} {% set font = '16x32 8x16' %}{{ cols }}x{{ rows }} {{ width }}x{{ height }}",
            "21x8 16x3 128x64",
        ),
        ("{% macro m() %}{{ cols }}{% endmacro %}{% set font = '24x48' %}{{ m() }} {{ 100 | bar }}", "5 █████"),
        ("{% set rows = 'mine' %}{% set font %}12x24{% endset %}{{ cols }} {{ rows }}", "10 mine"),
    ] {
        assert_eq!(Rig::with_pixels(128, 64, false).rows(text), [row], "{text}");
    }
}

#[test]
fn a_style_covers_each_row_of_its_text_and_goes_on_after_one_inside_it() {
    let rig = Rig::with_pixels(128, 64, true);
    let rows = rig.rows("{{ ('a' ~ 'b' | color('#010203') ~ 'c') | color('Red') }}\n{{ 'd\\n\\ne' | reverse_video }}");
    let rows: Vec<String> = rows.iter().map(|row| row.replace("\x1b[", "<")).collect();
    assert_eq!(rows, ["<38;2;255;0;0ma<38;2;1;2;3mb<38;2;255;0;0mc<39m", "<7md<27m", "", "<7me<27m"]);
    let picture = rig.rendering("{{ rect(0, 0, 1, 1, color='yellow') }}").unwrap().picture(rig.display).unwrap();
    assert_eq!(to_rgb(picture.dot(0, 0)), [255, 255, 0]);
}

#[test]
fn a_mistake_in_a_drawing_is_refused_with_its_cure() {
    for (text, message) in [
        ("{{ rect(0, 0, 9) }}", "height is missing; write rect(x, y, width, height)"),
        ("{{ qr('a', 0, 0, 30, 30) }}", "too many arguments; write qr(TEXT, x, y, size)"),
        ("{{ rect(0, 0, 9, 9, filled=true) }}", "filled"),
        ("{{ 'a' | color('rde') }}", "\"rde\" is no colour; give one like"),
        ("{{ qr('a', 0, 0, 22) }}", "needs a size of 23"),
        ("{{ qr('a' * 3000, 0, 0, 999) }}", "too long for a QR code"),
        ("\n{% set font = '7x9' %}", "page:2: font cannot be '7x9'; give one or more of 6x8"),
        ("{% set font = '24x48' %}", "the first must fit the glass"),
        ("{% for a in range(1025) %}{{ rect(0, 0, 1, 1) }}{% endfor %}", "at most 1024 shapes"),
    ] {
        let said = Rig::with_pixels(128, 32, false).rendering(text).unwrap_err();
        assert!(said.contains(message), "{text}: {said}");
    }
}

#[test]
fn only_rows_that_wrap_go_on_in_further_screenfuls() {
    let rig = Rig::new();
    let screenfuls = |text: &str| {
        let pages = rig.rendering(text).unwrap().screenfuls(rig.display);
        pages.iter().map(|page| page.rows.concat()).collect::<Vec<_>>()
    };
    assert_eq!(screenfuls("a\nb\nc"), ["ab"]);
    assert_eq!(screenfuls("{% set overflow = 'wrap' %}a\nb\nc\n\n\n\n"), ["ab", "c"]);
    assert_eq!(screenfuls("{% set overflow = 'wrap' %}{{ 'a\\n' * 99 }}").len(), 16);
}

#[test]
fn the_system_pages_fit_each_pixel_display_with_the_widest_values() {
    let values = "{% set host = 'pi' %}{% set ip = '192.168.100.100' %}{% set cpu = 100 %}{% set memory = 100 %}\
                  {% set load = 3.99 %}{% set temperature = 85 %}{% set uptime = 99 * 86400 + 23 * 3600 %}\
                  {% set memory_info = {'used': 999e6, 'total': 999e6} %}\n";
    for (width, height, pages) in [
        (128, 32, 4),
        (128, 64, 3),
        (160, 80, 3),
        (240, 135, 3),
        (128, 128, 1),
        (135, 240, 1),
        (240, 240, 1),
        (320, 240, 1),
        (480, 320, 1),
        (1920, 1080, 1),
    ] {
        let rig = Rig::with_pixels(width, height, true);
        let render = |origin: &TemplateOrigin| rig.rendering(&format!("{values}{}", origin.read().unwrap())).unwrap();
        let renderings: Vec<Rendering> =
            TemplateOrigin::named(SYSTEM.as_ref()).iter().map(render).filter(|it| !it.is_blank()).collect();
        assert_eq!(renderings.len(), pages, "{width}x{height}");
        let mut all = String::new();
        for Rendering { rows, settings, .. } in &renderings {
            for (row, font) in rows.iter().zip(settings.fonts.unwrap().rows_within(width, height)) {
                let text = crate::text::without_styles(row);
                let cells = unicode_width::UnicodeWidthStr::width(&*text.trim_matches('\t').replace('\t', " "));
                assert!(cells * font.width() <= width, "{width}x{height}: {text:?} in {font}");
                all += &text;
            }
        }
        for part in ["pi", "192.168.100.100", ":", "CPU", "RAM", "Disk", "100%", "85°C", "953M/953M"] {
            assert!(all.contains(part) && !all.contains("--"), "{width}x{height}: {part} in {all}");
        }
    }
}
