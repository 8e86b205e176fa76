//! A parameter of the detectors, with its values.

use std::collections::HashMap;
use std::path::PathBuf;

use abcd_base::message::{Compose as _, Message};
use serde_json::Value;

use super::named_files::NamedFiles;
use crate::error::{Error, Result};
use crate::record::THREADS;
use crate::sweep::range::Range;

/// The most attempts of one detector on one graph.
pub(super) const MOST_VARIANTS: usize = 100_000;
const MOST_THREADS: u64 = 1 << 16;
/// Up to this size, a float holds every whole number.
const EXACT_FLOAT: f64 = (1u64 << 53) as f64;

/// A parameter of the detectors. Each detector that takes it runs once for each of its values.
///
/// A command takes it as `{NAME}`. The baselines take `resolution` and `iterations`, where they have them. Every
/// detector takes `threads`, which sets `OMP_NUM_THREADS` and its kin, and on Linux confines it to that many cores.
#[derive(Clone, Debug)]
pub struct DetectorParameter {
    pub(super) name: String,
    pub(super) choices: Vec<Choice>,
}

/// One value of a parameter.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    /// What a command is given.
    pub text: String,
    /// What a function is given.
    pub value: Value,
    /// The file that it names, if it names one.
    pub file: NamedFiles,
}

impl DetectorParameter {
    /// Its values from the command's text: a list `A,B,C`, whose items may be ranges `START:STOP:STEP`.
    ///
    /// A command gets each item as it is spelled.
    pub fn list(name: &str, list: &str) -> Result<Self> {
        let refused = |cause: &str| refusal(name, &format!("the values {list:?}: {cause}"));
        let mut texts = Vec::new();
        for item in list.split(',').map(str::trim) {
            if item.is_empty() {
                return Err(refused("the list has an empty item"));
            }
            let starts_as_number = |part: &str| part.starts_with(|first| matches!(first, '0'..='9' | '-' | '.'));
            if !(item.contains(':') && item.split(':').all(starts_as_number)) {
                texts.push(item.to_owned());
                continue;
            }
            let range = Range::parse(item).map_err(refused)?;
            if range.count.saturating_add(texts.len() as u128) > MOST_VARIANTS as u128 {
                return Err(refused(&format!("they are more than {MOST_VARIANTS}")));
            }
            texts.extend((0..range.count).map(|index| range.value(index)));
        }
        Self::new(name, texts.into_iter().map(|text| Choice::new(number_or_text(&text), text)).collect())
    }

    /// Its values one by one: numbers, texts or booleans. A text is never split, or taken for a number.
    pub fn values(name: &str, values: impl IntoIterator<Item: Into<Value>>) -> Result<Self> {
        let mut choices = Vec::new();
        for value in values.into_iter().map(Into::into) {
            let text = match &value {
                Value::String(text) => text.clone(),
                Value::Array(_) | Value::Object(_) => {
                    return Err(refusal(name, &format!("the value {value}, which is no number or text")));
                }
                other => other.to_string(),
            };
            choices.push(Choice::new(value, text));
        }
        Self::new(name, choices)
    }

    fn new(name: &str, choices: Vec<Choice>) -> Result<Self> {
        if choices.is_empty() {
            return Err(refusal(name, "no values"));
        }
        let mut seen = HashMap::new();
        for choice in &choices {
            let text = &choice.text;
            if text.contains('\0') {
                return Err(refusal(name, &format!("the value {text:?}, which no program can be given")));
            }
            if let Some(earlier) = seen.insert(choice.cell().to_string(), text) {
                return Err(refusal(name, &format!("one value twice, as {earlier:?} and {text:?}")));
            }
        }
        let parameter = Self { name: name.to_owned(), choices };
        if name == THREADS {
            let is_count = |cell: &Value| cell.as_u64().is_some_and(|count| (1..=MOST_THREADS).contains(&count));
            parameter.require(is_count, &format!("a whole number from 1 to {MOST_THREADS}"))?;
        }
        Ok(parameter)
    }

    /// Refuses a value that is not what `wanted` describes.
    pub(super) fn require(&self, is_valid: impl Fn(&Value) -> bool, wanted: &str) -> Result<()> {
        match self.choices.iter().find(|choice| !is_valid(&choice.cell())) {
            Some(choice) => Err(refusal(&self.name, &format!("the value {:?}; it must be {wanted}", choice.text))),
            None => Ok(()),
        }
    }
}

impl Choice {
    fn new(value: Value, text: String) -> Self {
        let file = NamedFiles::read(value.as_str().map(|path| (path.to_owned(), PathBuf::from(path))));
        Self { text, value, file }
    }

    /// What the rows have. There, 1 and 1.0 are one value.
    pub fn cell(&self) -> Value {
        match self.value.as_f64() {
            Some(real) if real.fract() == 0.0 && real.abs() < EXACT_FLOAT => Value::from(real as i64),
            _ => self.value.clone(),
        }
    }
}

/// The number that a text spells, or else the text. One that a number would not give back, such as 007, stays text.
pub(super) fn number_or_text(text: &str) -> Value {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let is_padded = matches!(unsigned.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let number = if is_padded {
        None
    } else if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        text.parse::<i64>().map(Value::from).or_else(|_| text.parse::<u64>().map(Value::from)).ok()
    } else {
        text.parse::<f64>().ok().filter(|real| real.is_finite()).map(Value::from)
    };
    number.unwrap_or_else(|| text.into())
}

fn refusal(name: &str, rest: &str) -> Error {
    Error::refused(Message::of_option("set", format!("gives {name:?} {rest}")))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_command_gets_each_item_as_it_is_spelled_and_the_rows_get_numbers() {
        let list = "1.0, .5,1e-3,007,4G,a:b,nan,0.1:0.3:0.1,123456789012345678901234567890";
        let choices = DetectorParameter::list("x", list).unwrap().choices;
        let texts: Vec<&str> = choices.iter().map(|choice| &*choice.text).collect();
        assert_eq!(texts[..10], ["1.0", ".5", "1e-3", "007", "4G", "a:b", "nan", "0.1", "0.2", "0.3"]);
        let cells = Value::from_iter(choices.iter().map(Choice::cell));
        assert_eq!(cells, json!([1, 0.5, 0.001, "007", "4G", "a:b", "nan", 0.1, 0.2, 0.3, texts[10]]));
    }

    #[test]
    fn a_list_that_cannot_be_meant_is_refused() {
        for list in ["", "1,,2", "1:4", "0:1:0", "0:1e9:1", "1,1.0", "a,a"] {
            assert!(DetectorParameter::list("x", list).is_err(), "{list}");
        }
        for list in ["0", "-1", "1.5", "all", "1e9"] {
            assert!(DetectorParameter::list(THREADS, list).is_err(), "{list}");
        }
    }
}
