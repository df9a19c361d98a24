//! The functions, filters and methods that a template has beyond the engine's own. Each file adds one family.

mod clock;
mod compare;
mod filters;
mod format;
mod numbers;
mod python;
mod readers;

use minijinja::Environment;

pub use self::filters::{NAMES as FILTER_NAMES, spark_name};
pub use self::python::METHOD_NAMES;

pub fn add(environment: &mut Environment<'_>) {
    clock::add(environment);
    compare::add(environment);
    filters::add(environment);
    numbers::add(environment);
    python::add(environment);
    readers::add(environment);
}

/// Those that only the rewritten template calls.
pub fn add_internal(environment: &mut Environment<'_>, spark_sites: &[usize]) {
    environment.add_function("_compare", compare::chain);
    environment.add_function("_script", readers::script);
    for &site in spark_sites {
        filters::add_spark(environment, spark_name(site), site);
    }
}
