//! One compiled template, and rendering it so that a source that fails spoils only its own expression.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::mem;
use std::sync::Arc;

use minijinja::{AutoEscape, Environment, ErrorKind, UndefinedBehavior, Value};

use super::fault::{Fault, TemplateError, is_mistake};
use super::rendering::Rendering;
use super::rewrite::Drawings;
use super::rows::{self, MISSING};
use super::scope::{Attempt, Call, Histories, Moment, Progress, Scope, SourceUse};
use super::settings::{self, Assignment, Settings};
use super::sources::{Source, Sources};
use super::{builtins, guards, lint, rewrite, tags};

/// The engine charges one for an instruction or for 64 bytes, so this bounds both time and memory.
const FUEL: u64 = 150_000;
/// Each expression that fails costs one more attempt.
const MOST_SKIPPED: usize = 64;
const MOST_SOURCES_NAMED: usize = 3;

pub struct Template {
    name: String,
    environment: Environment<'static>,
    assignments: BTreeMap<String, Assignment>,
    has_spark_or_changing_priority: bool,
    lines_that_draw: BTreeSet<usize>,
    histories: Histories,
    commands: BTreeMap<Call, Source>,
    /// These two are of the last rendering.
    sources_used: HashSet<Source>,
    settings: Settings,
    lines_logged: BTreeSet<usize>,
}

/// What becomes of a mistake in the template's text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnMistake {
    Refuse,
    Log,
}

impl Template {
    pub fn compile(name: String, text: &str) -> Result<Self, TemplateError> {
        let words = tags::words(text);
        let found = |lint::Finding { line, fault }| TemplateError { template: name.clone(), line, fault };
        lint::check_length(&words).map_err(found)?;
        let mut environment = environment();
        let original = environment.template_from_named_str(&name, text).map_err(|error| located(&name, error))?;
        lint::check(&environment, &original, &words).map_err(found)?;

        // Added after the check, so that the template itself cannot name them.
        let spark_sites: Vec<usize> = tags::sparks(&words).map(|spark| spark.bytes().start).collect();
        let graph_sites: Vec<usize> = tags::graphs(&words).map(|graph| graph.bytes().start).collect();
        builtins::add_internal(&mut environment, &spark_sites, &graph_sites);
        guards::add(&mut environment);
        let drawings = Drawings::find(&words);
        let rewritten = rewrite::rewrite(text, &words, &drawings);
        environment.add_template_owned(name.clone(), rewritten).map_err(|error| located(&name, error))?;
        Ok(Self {
            name,
            environment,
            assignments: settings::assignments(&words),
            lines_that_draw: drawings.lines,
            has_spark_or_changing_priority: !spark_sites.is_empty() || settings::priority_may_change(&words),
            histories: Histories::new(),
            commands: BTreeMap::new(),
            sources_used: HashSet::new(),
            settings: Settings::default(),
            lines_logged: BTreeSet::new(),
        })
    }

    /// The first rendering, which fails only for a mistake in the template's text.
    pub fn try_out(&mut self, sources: &Arc<Sources>, moment: Moment) -> Result<Rendering, TemplateError> {
        let rendering = self.render_around_failures(sources, moment, OnMistake::Refuse);
        self.histories.clear();
        rendering
    }

    /// A later one, which logs what goes wrong.
    pub fn render(&mut self, sources: &Arc<Sources>, moment: Moment) -> Rendering {
        self.render_around_failures(sources, moment, OnMistake::Log).unwrap_or_else(|_| self.failed_page())
    }

    /// Whether it has a history to keep or a priority to work out. A `graph` has none on a character display.
    pub fn needs_updates_while_hidden(&self) -> bool {
        self.has_spark_or_changing_priority || !self.histories.is_empty()
    }

    /// Whether the last rendering has read `source`.
    pub fn uses(&self, source: &Source) -> bool {
        self.sources_used.contains(source)
    }

    fn render_around_failures(
        &mut self,
        sources: &Arc<Sources>,
        moment: Moment,
        on_mistake: OnMistake,
    ) -> Result<Rendering, TemplateError> {
        let mut progress = Progress { commands: mem::take(&mut self.commands), ..Progress::default() };
        let rendering = loop {
            let attempt = Attempt { progress, histories: self.histories.clone(), ..Attempt::default() };
            let scope = Arc::new(Scope::new(sources.clone(), moment, attempt));
            let outcome = self.evaluate(&scope);
            let attempt = mem::take(&mut *scope.attempt());
            match outcome {
                Ok((rendering, bad_settings)) => {
                    for fault in bad_settings {
                        self.report_setting(fault, &attempt, on_mistake)?;
                    }
                    self.histories = attempt.histories;
                    progress = attempt.progress;
                    break rendering;
                }
                Err(error) => {
                    // Each further attempt would burn as much fuel again.
                    let may_retry =
                        error.kind() != ErrorKind::OutOfFuel && attempt.progress.skipped.len() < MOST_SKIPPED;
                    self.report_failure(error, &attempt, on_mistake)?;
                    progress = attempt.progress;
                    match attempt.open.last() {
                        Some(expression) if may_retry => progress.skipped.insert(expression.number),
                        _ => break self.failed_page(),
                    };
                }
            }
        };
        self.commands = progress.commands;
        self.sources_used = progress.sources_used.into_iter().map(|used| used.source).collect();
        self.settings = rendering.settings.clone();
        Ok(rendering)
    }

    /// Also returns the faults of the settings that it has left out.
    fn evaluate(&self, scope: &Arc<Scope>) -> Result<(Rendering, Vec<Fault>), minijinja::Error> {
        let template = self.environment.get_template(&self.name)?;
        let mut output = Vec::new();
        let captured = template.render_captured_to(Value::from_dyn_object(scope.clone()), &mut output)?;
        let (settings, faults) = Settings::from_state(captured.state(), scope.moment.display);
        let rows = rows::from_output(&String::from_utf8_lossy(&output), &scope.attempt().big_figures);
        let shapes = mem::take(&mut scope.attempt().shapes);
        Ok((Rendering { rows, shapes, settings }, faults))
    }

    fn failed_page(&self) -> Rendering {
        Rendering { rows: vec![MISSING.into()], shapes: Vec::new(), settings: self.settings.clone() }
    }

    fn report_failure(
        &mut self,
        error: minijinja::Error,
        attempt: &Attempt,
        on_mistake: OnMistake,
    ) -> Result<(), TemplateError> {
        let is_mistake = is_mistake(&error) || !attempt.progress.has_used_data;
        let is_out_of_fuel = error.kind() == ErrorKind::OutOfFuel;
        let error = located(&self.name, error);
        if is_mistake && on_mistake == OnMistake::Refuse {
            return Err(error);
        }
        // A source that fails logs that itself.
        if is_mistake || is_out_of_fuel || attempt.suspects().iter().all(|used| used.had_value) {
            let draws = self.lines_that_draw.contains(&error.line) && !is_out_of_fuel;
            let consequence = if draws { "It is left out".into() } else { format!("It shows as {MISSING}") };
            self.log_once(&error, attempt.suspects(), &consequence);
        }
        Ok(())
    }

    fn report_setting(&mut self, fault: Fault, attempt: &Attempt, on_mistake: OnMistake) -> Result<(), TemplateError> {
        let assignment = if let Fault::Setting { name, .. } = fault { self.assignments.get(name) } else { None };
        let is_mistake = assignment.is_some_and(|it| it.is_constant) || !attempt.progress.has_used_data;
        let error = TemplateError { template: self.name.clone(), line: assignment.map_or(1, |it| it.line), fault };
        if is_mistake && on_mistake == OnMistake::Refuse {
            return Err(error);
        }
        self.log_once(&error, attempt.suspects(), "It is left unset");
        Ok(())
    }

    fn log_once(&mut self, error: &TemplateError, suspects: &[SourceUse], consequence: &str) {
        if !self.lines_logged.insert(error.line) {
            return;
        }
        let mut seen = HashSet::new();
        let newest_first = suspects.iter().rev().map(|used| &used.source).filter(|&source| seen.insert(source));
        let names: Vec<String> = newest_first.take(MOST_SOURCES_NAMED).map(Source::to_string).collect();
        let cause = if names.is_empty() { String::new() } else { format!(" (after reading {})", names.join(", ")) };
        log::warn!("{error}{cause}. {consequence}");
    }
}

fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_fuel(Some(FUEL));
    // Otherwise `file(…) | int` would show a file that is missing as 0.
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.set_auto_escape_callback(|_| AutoEscape::None);
    builtins::add(&mut environment);
    environment
}

fn located(template: &str, error: minijinja::Error) -> TemplateError {
    TemplateError { template: template.into(), line: error.line().unwrap_or(1), fault: Fault::Jinja(error) }
}
