//! Options as a manifest stores them.

use std::fmt;

use abcd_core::internal::{Declaration, Kind, PARAMETERS, Value};
use serde::de::{Error, IgnoredAny, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{ByDeclaration, Options};

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for parameter in PARAMETERS {
            let name = parameter.name;
            match self.get(parameter) {
                None if parameter.is_omitted_if_unset => {}
                None if parameter.kind == Kind::Switch => map.serialize_entry(name, &false)?,
                None => map.serialize_entry(name, &None::<bool>)?,
                Some(Value::Count(count)) => map.serialize_entry(name, &count)?,
                Some(percent @ Value::Percent(_)) => map.serialize_entry(name, &percent.to_string())?,
                Some(Value::Real(real)) => map.serialize_entry(name, &real)?,
                Some(Value::Reals(reals)) => map.serialize_entry(name, &reals)?,
                Some(Value::Switch(switch)) => map.serialize_entry(name, &switch)?,
                Some(Value::Choice(choice)) => map.serialize_entry(name, choice)?,
                Some(Value::File(path)) => map.serialize_entry(name, &path)?,
            }
        }
        map.end()
    }
}

/// A key that is no parameter's is passed over.
impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Keys)
    }
}

struct Keys;

impl<'de> Visitor<'de> for Keys {
    type Value = Options;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map of parameters")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Options, A::Error> {
        let mut options = Options::default();
        while let Some(key) = map.next_key::<String>()? {
            match PARAMETERS.iter().find(|parameter| parameter.name == key) {
                Some(parameter) => options.set(parameter, next_value(&mut map, parameter)?),
                None => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(options)
    }
}

fn next_value<'de, A: MapAccess<'de>>(map: &mut A, parameter: &Declaration) -> Result<Option<Value>, A::Error> {
    let parse = |text: String| {
        let invalid = |cause| A::Error::custom(format!("{} is {text:?}: {cause}", parameter.name));
        parameter.kind.parse(&text).map_err(invalid)
    };
    Ok(match parameter.kind {
        Kind::Count => map.next_value::<Option<_>>()?.map(Value::Count),
        Kind::Real => map.next_value::<Option<_>>()?.map(Value::Real),
        Kind::Reals => map.next_value::<Option<_>>()?.map(Value::Reals),
        Kind::Switch => map.next_value::<Option<_>>()?.map(Value::Switch),
        Kind::File => map.next_value::<Option<_>>()?.map(Value::File),
        Kind::Choice(_) => map.next_value::<Option<String>>()?.map(parse).transpose()?,
        Kind::Amount => match map.next_value()? {
            serde_json::Value::Null => None,
            serde_json::Value::String(text) => Some(parse(text)?),
            number => Some(parse(number.to_string())?),
        },
    })
}
