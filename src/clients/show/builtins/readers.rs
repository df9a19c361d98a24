//! The functions that read a source.

use std::time::Duration;

use minijinja::value::{Kwargs, Object, Rest, ValueOrKwargs, from_args};
use minijinja::{Environment, Error, State, Value};

use crate::clients::show::fault::{Fault, mistake};
use crate::clients::show::scope::{Scope, TIME_RANGE, seconds};
use crate::clients::show::sources::{RunOptions, ShellCommand, Source};

const COMMAND_EVERY: Duration = Duration::from_secs(10);
const COMMAND_TIMEOUT: Duration = Duration::from_secs(10);

pub fn add(environment: &mut Environment<'_>) {
    let mut add = |name, source: fn(&str) -> Source| {
        environment.add_function(name, move |state: &State<'_, '_>, argument: &str| read(state, source(argument)));
    };
    add("net", |interface| Source::Net(interface.into()));
    add("sensor", |name| Source::Sensor(name.into()));
    add("file", |path| Source::File(path.into()));
    environment.add_function("disk", disk);
    environment.add_function("disk_info", disk_info);
    environment.add_function("run", run);
    environment.add_function("follow", follow);
}

/// Text comes trimmed.
fn read(state: &State<'_, '_>, source: Source) -> Result<Value, Error> {
    let value = Scope::of(state)?.read(source);
    Ok(value.as_str().map_or_else(|| value.clone(), |text| text.trim().into()))
}

fn disk(state: &State<'_, '_>, path: Option<&str>) -> Result<Value, Error> {
    read(state, Source::Disk(path.unwrap_or("/").into()))
}

fn disk_info(state: &State<'_, '_>, path: Option<&str>) -> Result<Value, Error> {
    read(state, Source::DiskInfo(path.unwrap_or("/").into()))
}

/// A command that stands in quotes in the template. Only the rewriting makes one, so no other text can be run.
#[derive(Debug)]
struct Script {
    site: usize,
    text: String,
}

impl Object for Script {}

pub fn script(site: usize, text: String) -> Value {
    Value::from_object(Script { site, text })
}

fn run(state: &State<'_, '_>, script: &Value, rest: Rest<ValueOrKwargs>) -> Result<Value, Error> {
    let rest = rest.into_values();
    let (arguments, named): (&[Value], Kwargs) = from_args(&rest)?;
    let time = |name: &str, default: Duration| match named.get::<Option<Value>>(name)? {
        Some(value) => seconds(&value).ok_or_else(|| mistake(format!("{name} must be {TIME_RANGE}"))),
        None => Ok(default),
    };
    let options = RunOptions {
        every: time("every", COMMAND_EVERY)?,
        timeout: time("timeout", COMMAND_TIMEOUT)?,
        check: named.get::<Option<Value>>("check")?.is_none_or(|check| check.is_true()),
    };
    named.assert_all_used()?;
    read_command(state, "run", script, arguments, |command| Source::Run(command, options))
}

fn follow(state: &State<'_, '_>, script: &Value, rest: Rest<ValueOrKwargs>) -> Result<Value, Error> {
    let rest = rest.into_values();
    let (arguments, named): (&[Value], Kwargs) = from_args(&rest)?;
    named.assert_all_used()?;
    read_command(state, "follow", script, arguments, Source::Follow)
}

fn read_command(
    state: &State<'_, '_>,
    function: &str,
    script: &Value,
    arguments: &[Value],
    source: impl Fn(ShellCommand) -> Source,
) -> Result<Value, Error> {
    let scope = Scope::of(state)?;
    let script = script.downcast_object_ref::<Script>();
    let script = script.ok_or_else(|| mistake(Fault::ComputedCommand(function.into()).to_string()))?;
    let call = scope.attempt().next_call(script.site);
    if arguments.iter().any(Value::is_undefined) {
        return Ok(Value::UNDEFINED);
    }
    let arguments = arguments.iter().map(Value::to_string).collect();
    let source = source(ShellCommand { script: script.text.clone(), arguments });
    let previous = scope.attempt().progress.commands.insert(call, source.clone());
    if let Some(previous) = previous {
        scope.sources.change_arguments(&previous, &source, scope.moment.freshness.now);
    }
    read(state, source)
}
