//! Where the language differs from Python's Jinja. `tests/mount/show.rs` compares the rest with that.

use super::*;

#[test]
fn text_that_spells_a_number_is_that_number() {
    for (expression, row) in [
        (
            "'9' > 80, '90' > 80, 80 >= '80.0', '9' > '80', 0 < '9' < 10, 0 < '19' < 10",
            "False True True False True False",
        ),
        ("'1' == 1, '1' != 1, '01' == '1', 'on' == 1, 'b' > 'a'", "True False False False True"),
        ("'9' is gt 80, ['9', '90'] | select('>', 80) | first", "False 90"),
        ("'21.46' | round(1), '-3' | abs, '%.1f' | format('2'), ' 7 ' | int, '2' | multiply(3)", "21.5 3 2.0 7 6.0"),
    ] {
        assert_eq!(Rig::new().rows(&format!("{{{{ [{expression}] | join(' ') }}}}")), [row], "{expression}");
    }
}

#[test]
fn home_assistants_functions_give_what_they_give_there() {
    for (expression, row) in [
        ("iif(1, 'a', 'b'), 0 | iif('a', 'b'), none | iif('a', 'b', 'c')", "a b c"),
        ("is_number('1.5'), 'nan' | is_number, float('x', 2), int('7')", "True False 2 7"),
        ("max(1, 3), min([2, 4]), [1, '2'] | average", "3 2 1.5"),
        (
            "'1970-01-02T01:00:00+01:00' | as_timestamp, 90060 | timestamp_custom('%d %H:%M.%f', false)",
            "86400.0 02 01:01.000000",
        ),
        (
            "now().strftime('%F %T') == time('%F %T'), now().isoweekday() == time('%u'), now().hour == time('%H')",
            "True True True",
        ),
        ("(as_timestamp(now()) - time('%s') | int) | int, utcnow().strftime('%z')", "0 +0000"),
    ] {
        assert_eq!(Rig::new().rows(&format!("{{{{ [{expression}] | join(' ') }}}}")), [row], "{expression}");
    }
}

#[test]
fn a_definition_on_one_line_is_no_row() {
    for (text, rows) in [
        ("{% macro m(x) %}<{{ x }}>{% endmacro %}\n{{ m(1) }}\nb", ["<1>", "b"]),
        ("{% set x %}<{{ 1 }}>{% endset %}\n{{ x }}\nb", ["<1>", "b"]),
        ("a{% macro m() %}b{% endmacro %}\n{{ m() }}", ["a", "b"]),
    ] {
        assert_eq!(Rig::new().rows(text), rows, "{text}");
    }
}

/// The rows, or the fault, of `text` on the line after a namespace is made.
fn with_namespace(text: &str) -> String {
    let rendering = Rig::new().rendering(&format!("{{% set ns = namespace(a=0) %}}\n{text}"));
    rendering.map_or_else(|fault| fault, |rendering| rendering.rows.join("|"))
}

#[test]
fn a_list_that_doubles_without_a_set_is_cut_off() {
    for text in [
        "{% macro m(list, n=60) %}{{ m([list, list], n - 1) if n else list }}{% endmacro %}{{ m([1], 28) }}",
        "{% macro m(list) %}{{ m(list + list) }}{% endmacro %}{{ m([1] * 9999) }}",
        "{% for list in [[1] * 9999] recursive %}{{ loop([list + list]) }}{% endfor %}",
        "{% with a = [[1] * 9999] * 9999 %}{{ a ~ '' }}{% endwith %}",
    ] {
        assert!(with_namespace(text).contains("does too much"), "{text}");
    }
}

#[test]
fn a_value_without_an_end_is_refused_with_its_line() {
    for assignment in [
        "{% set ns.a = ns %}",
        "{%set ns.a=[{'b': ns}]-%}",
        "{% set ns.a = {ns: 1} %}",
        "{% set ns.a = ns | items %}",
        "{% set b, ns.a = 1, ns %}",
        "{% set other = namespace(b=ns) %}{% set ns.a = other %}",
        "{% set ns.a | default(ns, true) %}{% set b %}x{% endset %}{% endset %}",
        &format!("{{% set a = 1 %}}{}", "{% set a = [[[[a]]]] %}".repeat(60)),
    ] {
        let said = with_namespace(&format!("{assignment}{{{{ ns }}}}"));
        assert!(said.starts_with("page:2: this sets a value that contains itself"), "{assignment}: {said}");
    }
    let doubling = "{% for n in range(60) %}{% set ns.a = [ns.a, ns.a] %}{% endfor %}{{ ns }}";
    assert!(with_namespace(doubling).contains("does too much"));
}

#[test]
fn the_check_changes_nothing_in_a_sound_template() {
    for (text, rows) in [
        ("{% for n in range(500) %}{% set ns.a = ns.a + n %}{% endfor %}{{ ns.a }}", "124750"),
        ("{% set ns.a = [] %}{% for n in [1, 2] %}{% set ns.a = ns.a + [n] %}{% endfor %}{{ ns.a }}", "[1, 2]"),
        ("{% set ns.a = namespace() %}{% set ns.a.b = 7 %}{{ ns.a.b }}", "7"),
        ("{% set (a, b), c = [1, 2], 3 %}{% set d = [a, b, c] | reverse %}{{ d | join }}", "321"),
        ("a {% set b = 1 -%}  \n c{% set d | upper %}x{% endset -%} {{ d }}\n{% set e = 1 %}\nf", "a cX|f"),
        ("{% for n in [1, 2] %}{% set outer = loop %}{{ outer.index }}{% endfor %}", "12"),
    ] {
        assert_eq!(with_namespace(text), rows, "{text}");
    }
}
