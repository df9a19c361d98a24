//! A source's value that has a fixed set of fields.

use std::sync::Arc;

use minijinja::value::{Enumerator, Object};
use minijinja::{Error, ErrorKind, Value};

/// Unlike with a map, to ask for a field that it lacks is a mistake in the template, and not missing data.
#[derive(Debug)]
struct Record(Vec<(&'static str, Value)>);

pub fn record<const N: usize>(fields: [(&'static str, Value); N]) -> Value {
    Value::from_object(Record(fields.into()))
}

/// The value of `memory_info` and `disk_info`, in bytes.
pub fn sizes(used: u64, free: u64, total: u64) -> Value {
    record([("used", used.into()), ("free", free.into()), ("total", total.into())])
}

impl Record {
    fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }
}

impl Object for Record {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let wanted = key.as_str()?;
        let field = self.0.iter().find(|&&(name, _)| name == wanted).map(|(_, value)| value.clone());
        Some(field.unwrap_or_else(|| {
            let why = format!("there is no field {wanted:?}; use one of {}", self.names().join(", "));
            Error::new(ErrorKind::SyntaxError, why).into()
        }))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.names().into_iter().map(Value::from).collect())
    }
}
