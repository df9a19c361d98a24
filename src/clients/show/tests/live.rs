//! A page over time, with the clock in the test's hands.

use jiff::Timestamp;

use super::*;

/// A page whose template is the file `page`, and whose source is the file `n`.
struct Live {
    rig: Rig,
    page: LivePage,
    start: Moment,
}

impl Live {
    fn new(text: &str) -> Self {
        let rig = Rig::new();
        rig.write("n", "0");
        rig.write("page", &rig.in_folder(text));
        let start = Moment { time: Timestamp::UNIX_EPOCH, ..Moment::now(rig.display, sources::LONGEST_TIME) };
        let page = LivePage::new(TemplateOrigin::File(rig.folder.path().join("page")), &rig.sources, start).unwrap();
        Self { rig, page, start }
    }

    fn moment(&self, millis: u64) -> Moment {
        let mut moment = self.start;
        moment.time += Duration::from_millis(millis);
        moment.freshness.now += Duration::from_millis(millis);
        moment
    }

    /// The page's text after an update at `millis`, when the source holds `n`.
    fn text_at(&mut self, millis: u64, n: u32, is_in_view: bool) -> String {
        self.rig.write("n", &n.to_string());
        self.page.update(&self.rig.sources, self.moment(millis), is_in_view, false);
        self.page.rendering().rows.concat()
    }
}

#[test]
fn updates_fall_on_the_clock() {
    let mut live = Live::new("{% set every = 60 %}{{ file('@/n') }}");
    assert_eq!(live.text_at(45_000, 1, true), "1");
    assert_eq!(live.page.time_to_next_tick(live.moment(45_000).time), Duration::from_secs(15));
    assert_eq!([live.text_at(59_999, 2, true), live.text_at(60_000, 3, true)], ["1", "3"]);
}

#[test]
fn a_hidden_page_reads_every_30_s_unless_it_could_come_forward() {
    for (text, texts) in [
        ("{{ file('@/n') }}", ["0", "0", "30"]),
        ("{% set priority = cols %}{{ file('@/n') }}", ["1", "29", "30"]),
        ("{% if file('@/n') | int > 1 %}high{% endif %}", ["", "high", "high"]),
    ] {
        let mut live = Live::new(text);
        assert_eq!([1, 29, 30].map(|second| live.text_at(second * 1000 + 500, second as u32, false)), texts, "{text}");
    }
}

#[test]
fn a_page_that_comes_into_view_between_ticks_has_fresh_values_and_no_extra_column() {
    let mut live = Live::new("{{ file('@/n') | spark(3, min=0, max=7) }}");
    let steps = [(1000, 7, false), (2000, 1, false), (2600, 4, true), (2700, 0, true), (3000, 2, true)];
    let texts = steps.map(|(millis, n, is_in_view)| live.text_at(millis, n, is_in_view));
    assert_eq!(texts, ["  █", " █▂", " █▅", " █▅", "█▅▃"]);
}

#[test]
fn a_fault_that_comes_only_later_shows_as_dashes() {
    for (text, shown) in [
        ("{% for a in range(file('@/n') | int) %}{% for b in range(99) %}{% endfor %}{% endfor %}", "--"),
        ("{% if time('%S') != '00' %}{{ host | bar }}{% endif %} up", "-- up"),
    ] {
        assert_eq!(Live::new(text).text_at(1000, 9999, true), shown, "{text}");
    }
}

#[test]
fn an_edit_shows_at_once_unless_it_fails_or_is_half_saved() {
    let mut live = Live::new("{% set every = 60 %}one");
    let mut millis = 0;
    for (edit, shown) in
        [("", "one"), ("{% set every = 60 %}two", "two"), ("{{ host | barr }}", "two"), ("", "two"), ("", "")]
    {
        millis += 1000;
        live.rig.write("page", edit);
        live.page.reload(&live.rig.sources, live.moment(millis));
        assert_eq!(live.text_at(millis, 0, true), shown, "{edit}");
    }
}

#[test]
fn between_ticks_a_page_in_view_takes_up_new_values_and_reads_nothing() {
    let mut live = Live::new("{% set every = 10 %}{{ time('%S') }} {{ file('@/n') }}");
    assert_eq!([live.text_at(10_000, 1, true), live.text_at(16_000, 2, true)], ["10 1"; 2]);
    live.page.update(&live.rig.sources, live.moment(17_000), true, true);
    assert_eq!(live.page.rendering().rows, ["17 1"]);
}

#[test]
fn a_page_of_white_space_is_blank() {
    assert_eq!(["{{ ' ' }}\\t", "."].map(|text| Live::new(text).page.rendering().is_blank()), [true, false]);
}

#[test]
fn a_command_whose_argument_changes_runs_again_at_once_and_keeps_its_value_until_then() {
    let mut live = Live::new("{{ run('test $1 = 2 && sleep 60; echo $1', file('@/n'), every=600) }}");
    assert_eq!(live.text_at(1000, 1, true), "1");
    live.start.freshness.wait_until = std::time::Instant::now() + Duration::from_millis(300);
    assert_eq!(live.text_at(2000, 2, true), "1");
}

#[test]
fn a_followed_command_is_ended_once_no_template_has_used_it_for_long() {
    let live = Live::new("{{ follow('echo $$; exec sleep 600') }}");
    let process = Path::new("/proc").join(&live.page.rendering().rows[0]);
    let later = live.moment(60_000).freshness.now;
    live.rig.sources.forget_unused(later, |source| live.page.uses(source));
    assert!(process.exists());
    live.rig.sources.forget_unused(later, |_| false);
    let deadline = std::time::Instant::now() + Duration::from_secs(10);
    while process.exists() {
        assert!(std::time::Instant::now() < deadline, "it still runs");
        std::thread::yield_now();
    }
}
