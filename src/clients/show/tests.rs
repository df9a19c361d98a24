//! Templates from their text to their rows. `tests/mount/show.rs` has what needs a mount.

mod drawing;
mod language;
mod live;

use std::fs;

use super::*;
use crate::base::grid::Size;

struct Rig {
    folder: tempfile::TempDir,
    sources: Arc<Sources>,
    display: Display,
}

impl Rig {
    fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            sources: Arc::new(Sources::new().unwrap()),
            display: Display::USUAL,
        }
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// `@` stands for the folder.
    fn in_folder(&self, text: &str) -> String {
        text.replace('@', &self.folder.path().display().to_string())
    }

    fn compile(&self, text: &str) -> Result<Template, String> {
        Template::compile("page".into(), &self.in_folder(text)).map_err(|error| error.to_string())
    }

    /// Every source is read afresh, and waited for.
    fn moment(&self) -> Moment {
        let mut moment = Moment { is_tick: true, ..Moment::now(self.display, sources::LONGEST_TIME) };
        moment.freshness.max_age = Some(Duration::from_nanos(1));
        moment
    }

    fn rendering(&self, text: &str) -> Result<Rendering, String> {
        self.compile(text)?.try_out(&self.sources, self.moment()).map_err(|error| error.to_string())
    }

    #[track_caller]
    fn rows(&self, text: &str) -> Vec<String> {
        self.rendering(text).unwrap().rows
    }
}

#[test]
fn a_line_is_a_row_unless_it_has_only_statements_and_comments() {
    for (text, rows) in [
        ("{% set a = 1 %}\n{# why #}\none\ntwo\n", &["one", "two"][..]),
        ("{% if true %}one{% endif %}\ntwo {# why #}\nthree", &["one", "two ", "three"]),
        ("{% if false %}one{% endif %}\ntwo", &["", "two"]),
        ("\n  {% for n in [1, 2, 3] if n != 2 %}\n {{ n }}\n  {% endfor %}  \nend", &["", " 1", " 3", "end"]),
        ("{% if true -%}\n  one\n  {%- endif %} two", &["one two"]),
        ("{% raw %}\n{{ a }}\\t\n{% endraw %}", &["", "{{ a }}\\t"]),
        ("  {% raw %}a{% endraw %}\nb", &["  a", "b"]),
        ("{% for n in (1 if true else 2, 3) %}{{ n }}{% endfor %}", &["13"]),
        ("{% for n in [[1], 2] recursive %}{{ loop(n) if n is sequence else n }}{% endfor %}", &["12"]),
        ("{% if true %}{% set a = 1 %}{% endif %}{% set run = 2 %}{{ a }}{{ run }} ", &["12 "]),
        ("a\\tb\\n\\t{%- if true %}{{ 'c\\\\t' }}{% endif %}", &["a\tb", "\tc\\t"]),
        ("{{ 'a' if false }}|{{(1)}}|{%set a,b=1,2%}{%if(a)%}{{b}}{%endif%}", &["|1|2"]),
    ] {
        assert_eq!(Rig::new().rows(text), rows, "{text}");
    }
}

#[test]
fn filters_give_what_the_manual_says() {
    for (expression, row) in [
        ("50 | bar(4)", "██  "),
        ("'25 %' | bar(4, track=true)", "█···"),
        ("0 | bar(width=3, min=-1, max=2, track='_')", "█__"),
        ("100 | bar(cols - 20)", ""),
        ("[0, 7, 14] | spark(4)", " ▁▅█"),
        ("[99, 0, 7, 14] | spark(3)", "▁▅█"),
        ("-1 | duration", "-1s"),
        ("[0, 999, 1000, 1536, 10200, 1e6, 5e12] | map('bytes') | join(' ')", "0B 999B 1.0K 1.5K 10K 977K 4.5T"),
        ("[59, 60, 3661, 90000, -5] | map('duration') | join(', ')", "59s, 1m 0s, 1h 1m, 1d 1h, -5s"),
        ("('{\"a\": [1, 2.5]}' | from_json).a[1]", "2.5"),
    ] {
        assert_eq!(Rig::new().rows(&format!("{{{{ {expression} }}}}|")), [format!("{row}|")], "{expression}");
    }
    assert_eq!(Rig::new().rows("{{ 12 | big }}"), crate::text::big("12", 2).unwrap());
}

#[test]
fn a_fault_is_refused_with_its_line_even_in_a_branch_that_is_not_taken() {
    for (text, message) in [
        ("{% if false %}\n{{ cpu | barr(4) }}\n{% endif %}", "page:2: there is no filter \"barr\"; did you mean bar?"),
        ("\n{% if false %}{{ Hostname }}{% endif %}", "page:2: there is no name \"Hostname\"; did you mean host?"),
        ("{% if false and cpu is not defind %}{% endif %}", "page:1: there is no test \"defind\"; did you mean"),
        ("{% if false and cpu is defind %}{% endif %}", "page:1: there is no test \"defind\"; did you mean"),
        ("{% if false %}{% set a = qqq %}{% endif %}", "no name \"qqq\"; \"lcdfs show --help\" lists them"),
        ("{% if false %}\n{{ run(host) }}{% endif %}", "page:2: give run its whole command in quotes"),
        ("{% if false %}\n{{ run('echo ' ~ host) }}{% endif %}", "page:2: give run its whole command in quotes"),
        ("{{ 1 | bar(maks=1) }}", "maks"),
        ("{{ 1 | spark(maks=1) }}", "maks"),
        ("{{ 1 | big(row=4) }}", "row"),
        ("{% for a in range(65) %}{{ a | spark(1) }}{% endfor %}", "at most 64 histories"),
        ("{% set every = true %}", "page:1: every cannot be"),
        ("one\n{{ cpu\n", "page:2: unexpected end of input"),
        ("{% set a = 1 %}\n\n{{ time('%H%') }}", "page:3: \"%H%\" is no format of time"),
        ("{{ 'x' | bar(4) }}", "\"x\" is not a number"),
        ("{{ net('lo').rxx }}", "page:1: there is no field \"rxx\"; use one of ip, rx, tx"),
        ("{% if false %}{{ host.splt() }}{% endif %}", "there is no method \"splt\"; did you mean split?"),
        ("{% if false %}{{ [].append(1) }}{% endif %}", "ns.list + [item]"),
        ("{% if false %}{{ '%d' % cpu }}{% endif %}", "write \"%d\" | format(VALUE)"),
        ("{% if false %}{{ follow(host) }}{% endif %}", "give follow its whole command in quotes"),
        ("{{ states('sensor.a') }}", "read a value with file"),
        ("{{ _script(1, host) }}", "there is no name \"_script\""),
        ("{{ cpu }}{% set priority = 'high' %}", "priority cannot be 'high'"),
        ("{{ '{:99999999999}'.format(1) }}", "at most 4096"),
        ("\n{% set priority = 'high' %}", "page:2: priority cannot be 'high'; give a whole number"),
        ("{% set every = 0 %}", "page:1: every cannot be 0; give a number of seconds"),
        ("{{ run('true', evry=1) }}", "evry"),
        ("{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}", "was cut off"),
        ("{{ “a” }}", "use straight quotes"),
        (&format!("{{{{ 1{} }}}}", "+1".repeat(30_000)), "page:1: a tag may have 1000 words"),
        (&format!("{{% if 0 %}}{}{{% endif %}}", "{% elif 0 %}".repeat(9000)), "100 of elif"),
        ("{{ 'x' * 90000000 }}", "was cut off"),
        ("{% macro again() %}{{ again() }}{% endmacro %}{{ again() }}", "recursion limit"),
    ] {
        let said = Rig::new().rendering(text).unwrap_err();
        assert!(said.contains(message), "{text}: {said}");
    }
}

#[test]
fn a_source_that_fails_spoils_only_the_expressions_that_use_it() {
    let rig = Rig::new();
    rig.write("words", "no number");
    for (text, row) in [
        ("a {{ file('@/none') }} {{ file('@/none') | int / 1000 }} {{ disk('@/none') | bar(4) }} b", "a -- -- -- b"),
        ("{{ (file('@/words') | from_json).a }} {{ file('@/words') | float }} {{ cols }}", "-- -- 16"),
        ("{% set t = file('@/none') | float %}{{ t + 1 }} {{ t | default('none') }}", "-- none"),
        ("{% if net('nosuch0').rx > 5 %}busy{% else %}idle{% endif %}", "--"),
        ("{% if net('nosuch0').ip %}up{% else %}down{% endif %} {{ net('nosuch0').ip | default('x') }}", "down x"),
        ("{% if false %}a{% elif file('@/none') | int > 8 %}b{% else %}c{% endif %} d", "-- d"),
        ("{% if true %}a{% elif file('@/none') | int > 8 %}b{% endif %}", "a"),
        ("{% if file('@/none') %}a{% elif file('@/none') is not defined %}b{% endif %}", "b"),
        ("{% set hot = file('@/none') | int > 8 %}{% if hot %}a{% else %}b{% endif %} {{ 1 if not hot }}", "-- --"),
        ("{% with a = file('@/none') | int, b = 1 %}{{ a }} {{ b }}{% endwith %}", "-- 1"),
        (
            "{{ [disk('@/none'), 1] | sum }} {{ max(disk('@/none'), 1) }} {{ disk('@/none') | round(default=2) }}",
            "-- -- 2",
        ),
        ("{% set text = file('@/none') %}{% if text %}a{% else %}b{% endif %}", "b"),
        ("{% if file('@/none') > 8 %}\n{% set priority = 1 %}\n{% endif %}\nonly", "only"),
        (
            "{% set a, b = file('@/none').split() %}{% set c, d, e = file('@/words').split() %}{{ a }} {{ e }} f",
            "-- -- f",
        ),
        ("{{ file('@/none')[:5] }} {{ '{}'.format(file('@/none')) }} {{ file('@/none') | center(4) }}", "-- -- --"),
        ("{{ file('@/none') | float(0) }} {{ 'null' | from_json | int }} {{ file('@/words') > 8 }}", "0 -- --"),
        ("{% for line in run('exit 1') | lines %}{{ line }}{% else %}empty{% endfor %}", "empty"),
        ("{% for name in ['words', 'none', 'words'] %}{{ file('@/' ~ name) | length }} {% endfor %}", "9 -- 9 "),
        ("{% macro m() %}x{{ cols }}{% endmacro %}{{ m() ~ file('@/none') }} {{ m() }}", "-- x16"),
        ("{% macro m() %}x{{ file('@/none') }}{% endmacro %}{{ m() }}", "x--"),
        ("{{ run('echo ran', file('@/none')) }}", "--"),
        ("{% if file('@/none') is eq 1 %}a{% else %}b{% endif %} {{ file('@/none') is not ne(1) }}", "-- --"),
        ("{% for name in ['none', 'words'] if file('@/' ~ name) | length > 1 %}{{ name }}{% endfor %}", "words"),
        ("{% set priority = file('@/none') | int %}{% if not cols %}{% endif %}shown", "shown"),
        ("{% for a in range(65) %}{{ file('@/none') }}{% endfor %}", "--"),
        ("{{ file('/dev/zero') }} {{ run('yes') }} {{ run('sleep 60', timeout=0.05) }}", "-- -- --"),
    ] {
        assert_eq!(rig.rows(text), [row], "{text}");
    }
}

#[test]
fn an_if_that_fails_on_lines_of_its_own_takes_one_row() {
    let text = "top\n{% if file('@/none') | int > 8 %}\nhot\n{% else %}\nfine\n{% endif %}\nend";
    assert_eq!(Rig::new().rows(text), ["top", "--", "end"]);
}

#[test]
fn no_data_makes_a_sound_template_a_refused_one() {
    let rig = Rig::new();
    rig.write("empty", "");
    rig.write("long", &"0123456789".repeat(2400));
    rig.write("json", "{\"a\": 1}");
    for (text, start) in [
        ("{{ file('@/empty').split('.')[3] }} {{ host.split('/')[3] }} a", "-- -- a"),
        ("{{ file('@/long') }}", "0123456789"),
        ("{{ (file('@/json') | from_json).a.upper() }} a", "-- a"),
        ("{% set priority = file('@/json') %}a", "a"),
        ("{% for a in file('@/long') %}{% for b in range(99) %}{% endfor %}{% endfor %}", "--"),
        ("{% for a in file('@/long')[:65] %}{{ a | spark(0) }}{% endfor %}", "--"),
    ] {
        let rows = rig.rows(text);
        assert!(rows[0].starts_with(start), "{text}: {rows:?}");
    }
    assert_eq!(rig.rows("{{ file('@/long') }}\nend")[1], "end");
}

#[test]
fn a_command_that_fails_gives_its_output_only_if_asked_to() {
    let text = "{{ run('echo a; exit 3') }} {{ run('echo a; exit 3', check=false) }} \
                {{ run('echo a; sleep 60', check=false, timeout=0.05) }}";
    assert_eq!(Rig::new().rows(text), ["-- a --"]);
}

#[test]
fn the_tabs_of_a_line_count_for_each_row_of_its_big_figures() {
    let [top, bottom] = &crate::text::big("12", 2).unwrap()[..] else { panic!() };
    for (text, rows) in [
        ("\\t{{ 12 | big }}\\t", [format!("\t{top}\t"), format!("\t{bottom}\t")]),
        ("{% set n = 12 | big %}T\\t{{ n }}C", [format!("T\t{top} "), format!(" \t{bottom}C")]),
    ] {
        assert_eq!(Rig::new().rows(text).join("|").replace('\u{a0}', " "), rows.join("|"), "{text}");
    }
}

#[test]
fn text_from_outside_is_never_run() {
    let rig = Rig::new();
    let hostile = format!("{{{{ cols }}}}\\t$(touch {0}/ran); touch {0}/ran", rig.folder.path().display());
    rig.write("text", &hostile);
    assert_eq!(rig.rows("{{ file('@/text') }}\n{{ run('printf %s \"$1\"', file('@/text')) }}"), [&*hostile; 2]);
    for text in ["{{ run('echo ' ~ file('@/text')) }}", "{% set sh = run %}{{ sh(file('@/text')) }}"] {
        assert!(rig.rendering(text).unwrap_err().contains("give run its whole command in quotes"), "{text}");
    }
    assert!(!rig.folder.path().join("ran").exists());
}

#[test]
fn each_spark_keeps_its_own_history_whichever_branches_are_taken() {
    let rig = Rig::new();
    let text = "{% set n = file('@/n') | int %}{% if n > 1 %}{{ 7 | spark(3, min=0) }}{% endif %}|{{ n | spark(3) }}";
    let mut template = rig.compile(text).unwrap();
    let rows = ["0", "14", "7", "0"].map(|n| {
        rig.write("n", n);
        template.render(&rig.sources, rig.moment()).rows.concat()
    });
    assert_eq!(rows, ["|  ▁", "  █| ▁█", " ██|▁█▅", "|█▅▁"]);
}

#[test]
fn a_spark_in_a_loop_keeps_a_history_for_each_pass() {
    let rig = Rig::new();
    let mut template = rig.compile("{% for n in [0, 7] %}{{ n | spark(2, min=0, max=7) }}{% endfor %}").unwrap();
    let rows = [(); 2].map(|()| template.render(&rig.sources, rig.moment()).rows.concat());
    assert_eq!(rows, [" ▁ █", "▁▁██"]);
}

#[test]
fn the_settings_of_a_page_are_taken_as_set() {
    let text = "{% set priority = -3 %}{% set duration_ms = 1 %}{% set ttl_ms = 0 %}{% set overflow = 'wrap' %}";
    let settings = Rig::new().rendering(text).unwrap().settings;
    assert_eq!(settings.priority(), -3);
    assert_eq!(settings.of_page.into_values().collect::<Vec<_>>(), ["1", "wrap", "-3", "0"]);
}

#[test]
fn a_template_is_plain_text_whatever_its_file_is_called() {
    let rig = Rig::new();
    let mut template = Template::compile("page.html".into(), "{{ '<a>' }}").unwrap();
    assert_eq!(template.try_out(&rig.sources, rig.moment()).unwrap().rows, ["<a>"]);
}

#[test]
fn only_a_history_or_a_priority_that_can_change_keeps_a_hidden_page_fresh() {
    for (text, needs_updates_while_hidden) in [
        ("{{ cpu }}", false),
        ("{% set priority = -1 %}{% if cpu %}x{% endif %}", false),
        ("{% set level = cpu %}", false),
        ("{% set priority = cpu %}", true),
        ("{% if cpu > 90 %}{% set priority = 1 %}{% endif %}", true),
        ("{{ cpu | spark }}", true),
    ] {
        assert_eq!(
            Rig::new().compile(text).unwrap().needs_updates_while_hidden(),
            needs_updates_while_hidden,
            "{text}"
        );
    }
}

#[test]
fn the_machine_is_read_as_its_own_tools_read_it() {
    let rig = Rig::new();
    let pairs = "{{ host }} {{ run('uname -n') }}\n{{ net('lo').ip }} 127.0.0.1\n{{ time('%z') }} {{ run('date +%z') }}\n\
         {{ memory_info.total }} {{ run('free -b').split()[7] }}\n\
         {{ disk_info('/').total }} {{ run('df -B1 --output=size /').split()[1] }}";
    for row in rig.rows(pairs) {
        let (ours, theirs) = row.split_once(' ').unwrap();
        assert_eq!(ours, theirs);
    }
    let ranges = "{{ 0 <= cpu <= 100 and 0 < memory < 100 and 0 <= disk('/') <= 100 and load >= 0 and uptime > 0 }}";
    assert_eq!(rig.rows(ranges)[0].to_lowercase(), "true");
}

#[test]
fn the_system_pages_fit_the_usual_displays_with_the_widest_values() {
    let values = "{% set host = 'pi' %}{% set ip = '10.0.0.7' %}{% set cpu = 100 %}{% set memory = 100 %}\
                  {% set load = 3.99 %}{% set temperature = 85 %}{% set uptime = 99 * 86400 + 23 * 3600 %}\n";
    for (cols, rows, pages) in [(8, 2, 4), (16, 2, 4), (20, 2, 4), (16, 4, 2), (20, 4, 2), (40, 2, 2), (21, 8, 2)] {
        let rig = Rig { display: Display { size: Size { cols, rows }, pixels: None }, ..Rig::new() };
        let render = |origin: &TemplateOrigin| rig.rendering(&format!("{values}{}", origin.read().unwrap())).unwrap();
        let renderings: Vec<Rendering> =
            TemplateOrigin::named(SYSTEM.as_ref()).iter().map(render).filter(|it| !it.is_blank()).collect();
        assert_eq!(renderings.len(), pages, "{cols}x{rows}");
        for rendering in &renderings {
            assert!(rendering.rows.len() <= rows, "{rendering:?}");
            assert!(rendering.rows.iter().all(|row| row.trim_matches('\t').chars().count() <= cols), "{rendering:?}");
        }
        let all = renderings.iter().map(|rendering| rendering.rows.concat()).collect::<String>();
        for part in ["pi", "10.0.0.7", ":", "CPU", "RAM", "Disk", "100%", "85°C"] {
            assert!(all.contains(part) && !all.contains("--"), "{cols}x{rows}: {part} in {all}");
        }
    }
}
