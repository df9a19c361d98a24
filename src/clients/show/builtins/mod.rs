//! The functions, filters and methods that a template has beyond the engine's own. Each file adds one family.

mod clock;
mod compare;
mod drawing;
mod filters;
mod format;
mod numbers;
mod python;
mod readers;
mod styles;

use minijinja::Environment;

pub use self::compare::strict_test;
pub use self::drawing::{NAMES as DRAWING_NAMES, graph_name};
pub use self::filters::{NAMES as FILTER_NAMES, spark_name};
pub use self::python::METHOD_NAMES;

pub fn add(environment: &mut Environment<'_>) {
    clock::add(environment);
    compare::add(environment);
    drawing::add(environment);
    filters::add(environment);
    numbers::add(environment);
    python::add(environment);
    readers::add(environment);
    styles::add(environment);
}

/// Those that only the rewritten template calls.
pub fn add_internal(environment: &mut Environment<'_>, spark_sites: &[usize], graph_sites: &[usize]) {
    environment.add_function("_compare", compare::chain);
    environment.add_function("_script", readers::script);
    environment.add_function("_use_fonts", styles::use_fonts);
    compare::add_strict_tests(environment);
    for &site in graph_sites {
        drawing::add_graph(environment, graph_name(site), site);
    }
    for &site in spark_sites {
        filters::add_spark(environment, spark_name(site), site);
    }
}
