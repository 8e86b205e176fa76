//! The calls of `abcd sweep` that build a grid.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use abcd_core::internal::{Declaration, Value};
use abcd_io::Layout;

use super::Grid;
use crate::script::{Invocation, flag_words, layout_words};

/// A longer list could pass the system's limit for one argument.
const MOST_ITEMS: usize = 2_000;

/// The calls, without their seed. There are several if no flag takes some list whole, as with a switch that is swept.
pub(super) fn of(grid: &Grid, layout: Layout) -> Vec<Invocation> {
    let configs: Vec<Value> = grid.configs.iter().cloned().map(Value::File).collect();
    let parameters = Declaration::by_section().into_iter().map(|parameter| parameter.name);
    let axes = parameters.filter(|&name| name != "seed").filter_map(|name| Some((name, grid.axes.get(name)?)));

    let mut calls = vec![Invocation::new("sweep")];
    let mut files = Vec::new();
    for (name, values) in axes.chain((!configs.is_empty()).then_some(("config", &configs))) {
        let ways = flags(name, values, grid.lists.get(name));
        calls = calls.iter().flat_map(|call| ways.iter().map(|words| extended(call, words))).collect();
        files.extend(values.iter().filter_map(file).map(|path| path.display().to_string()));
    }
    for call in &mut calls {
        if grid.repeats != 1 {
            call.set("repeats", grid.repeats.to_string());
        }
        call.flags.extend(layout_words(layout));
        call.needs.clone_from(&files);
    }
    calls
}

/// The words that give a parameter its values: one set of them for each call. `list` is the text that they were read from.
fn flags(name: &str, values: &[Value], list: Option<&OsString>) -> Vec<Vec<OsString>> {
    let flag = |text: &OsStr| flag_words(name, Some(text));
    if values.iter().any(|value| matches!(value, Value::Switch(_))) {
        let switch = |value: &Value| if *value == Value::Switch(true) { flag_words(name, None) } else { Vec::new() };
        return values.iter().map(switch).collect();
    }
    if let Some(list) = list {
        return vec![flag(list)];
    }
    let texts: Vec<OsString> = values.iter().map(spelled).collect();
    let is_item = |text: &OsString| text.to_str().is_some_and(|text| !text.contains(',') && text.trim() == text);
    let is_list = texts.iter().all(is_item) && !matches!(values[0], Value::Reals(_));
    texts.chunks(if is_list { MOST_ITEMS } else { 1 }).map(|items| flag(&items.join(OsStr::new(",")))).collect()
}

fn spelled(value: &Value) -> OsString {
    file(value).map_or_else(|| value.to_string().into(), Into::into)
}

fn file(value: &Value) -> Option<&PathBuf> {
    if let Value::File(path) = value { Some(path) } else { None }
}

fn extended(call: &Invocation, words: &[OsString]) -> Invocation {
    Invocation { flags: [&call.flags, words].concat(), ..call.clone() }
}
