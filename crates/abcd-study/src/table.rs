//! Rows with named cells, and their csv.

use abcd_core::internal::Message;
use serde::Serialize;
use serde_json::{Map, Value};

/// One row of a table.
pub type Row = Map<String, Value>;

/// The fields of a struct or a map as a row.
pub fn cells(object: impl Serialize) -> Row {
    let Ok(Value::Object(cells)) = serde_json::to_value(object) else { unreachable!("a row is made of plain structs") };
    cells
}

pub(crate) fn csv(rows: &[Row], columns: &[&str]) -> String {
    let line = |row: &Row| columns.iter().map(|&name| cell(row.get(name))).collect::<Vec<_>>().join(",") + "\n";
    columns.join(",") + "\n" + &rows.iter().map(line).collect::<String>()
}

/// Only a file's name can start as a spreadsheet formula does, and `./` before it names the same file.
fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => {
            let is_formula = text.starts_with(|first: char| "=+-@".contains(first) || first.is_whitespace());
            let text = if is_formula { format!("./{text}") } else { text.clone() };
            let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "._-/".contains(letter));
            if is_plain { text } else { format!("\"{}\"", text.replace('"', "\"\"")) }
        }
        Some(other) => other.to_string(),
    }
}

/// The first messages, and a count of the rest. Runs tend to share theirs, so only the first are worth reading.
pub fn first_few(messages: impl IntoIterator<Item = Message>) -> Vec<Message> {
    const SHOWN: usize = 10;
    let mut messages = messages.into_iter();
    let mut shown: Vec<Message> = messages.by_ref().take(SHOWN).collect();
    if let more @ 1.. = messages.count() {
        shown.push(Message::new(format!("and {more} more")));
    }
    shown
}
