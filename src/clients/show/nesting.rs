//! Refuses values that the engine could not print or compare. It follows lists and maps down without a limit and
//! without using fuel, so a namespace that contains itself would overflow the stack.

use minijinja::value::DynObject;
use minijinja::{Error, ErrorKind, State, Value};

use super::error::misuse;
use super::scope::Scope;

/// More than `from_json` gives, which stops at 128.
const DEEPEST: usize = 200;
/// In one rendering. A list that has another twice, which has a third twice, and so on, is soon endless.
const MOST_VALUES_CHECKED: usize = 1_000_000;

/// Called after each `set`, with what it has set. A namespace can come to contain itself in no other way.
pub fn check(state: &State<'_, '_>, assigned: &Value) -> Result<(), Error> {
    let scope = Scope::of(state)?;
    let mut checked = scope.attempt().values_checked;
    descend(assigned, 0, &mut checked)?;
    scope.attempt().values_checked = checked;
    Ok(())
}

fn descend(value: &Value, depth: usize, checked: &mut usize) -> Result<(), Error> {
    if depth > DEEPEST {
        return Err(misuse(format!(
            "this sets a value that contains itself, or is over {DEEPEST} levels deep; keep a namespace out of its \
             own fields"
        )));
    }
    *checked += 1;
    if *checked > MOST_VALUES_CHECKED {
        return Err(ErrorKind::OutOfFuel.into());
    }
    let Some(pairs) = value.as_object().and_then(DynObject::try_iter_pairs) else { return Ok(()) };
    for (key, item) in pairs {
        if key.as_object().is_some() {
            descend(&key, depth + 1, checked)?;
        }
        descend(&item, depth + 1, checked)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::clients::show::scope::Moment;
    use crate::clients::show::sources::Sources;
    use crate::clients::show::template::Template;
    use crate::clients::show::{FIRST_FRAME_WAIT, USUAL_SIZE};

    /// The rows, or the fault, of `text` on the line after a namespace is made.
    fn render(text: &str) -> String {
        let text = format!("{{% set ns = namespace(a=0) %}}\n{text}");
        let sources = Sources::new().unwrap().into();
        let mut template = Template::compile("page".into(), &text).unwrap();
        match template.try_out(&sources, Moment::now(USUAL_SIZE, FIRST_FRAME_WAIT)) {
            Ok(frame) => frame.rows.join("|"),
            Err(error) => error.to_string(),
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
            let said = render(&format!("{assignment}{{{{ ns }}}}"));
            assert!(said.starts_with("page:2: this sets a value that contains itself"), "{assignment}: {said}");
        }
        let doubling = "{% for n in range(60) %}{% set ns.a = [ns.a, ns.a] %}{% endfor %}{{ ns }}";
        assert!(render(doubling).contains("does too much"));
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
            assert_eq!(render(text), rows, "{text}");
        }
    }
}
