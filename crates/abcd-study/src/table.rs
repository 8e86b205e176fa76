//! Rows with named cells, and their csv.

use abcd_base::message::{Compose as _, Message};
use abcd_core::internal::{Declaration, Kind};
use serde::Serialize;
use serde_json::{Map, Value};

/// One row of a table.
pub(crate) type Row = Map<String, Value>;

/// The fields of a struct or a map as a row.
pub(crate) fn cells(object: impl Serialize) -> Row {
    let Ok(Value::Object(cells)) = serde_json::to_value(object) else { unreachable!("a row is made of plain structs") };
    cells
}

/// Rows with named cells. It is serialised as the list of its rows.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Table {
    #[serde(skip)]
    columns: Vec<String>,
    rows: Vec<Row>,
}

impl Table {
    pub(crate) fn new(columns: Vec<String>, rows: Vec<Row>) -> Self {
        Self { columns, rows }
    }

    pub(crate) fn followed_by(mut self, columns: Vec<String>) -> Self {
        self.columns.extend(columns);
        self
    }

    /// The names of the csv's columns, in order.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Each row, as a JSON object. A cell that does not apply is null or absent.
    pub fn rows(&self) -> &[Map<String, Value>] {
        &self.rows
    }

    /// The table as csv, with a header. No cell is a formula to a spreadsheet.
    pub fn to_csv(&self) -> String {
        let line =
            |row: &Row| self.columns.iter().map(|name| cell(name, row.get(name))).collect::<Vec<_>>().join(",") + "\n";
        self.columns.join(",") + "\n" + &self.rows.iter().map(line).collect::<String>()
    }
}

/// Users' text can start as a spreadsheet formula does. A path then gets `./`, with which it names the same file.
fn cell(column: &str, value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => {
            let is_formula = text.starts_with(|first: char| "=+-@".contains(first) || first.is_whitespace());
            let guard = if is_formula && holds_paths(column) { "./" } else { "'" };
            let text = if is_formula { format!("{guard}{text}") } else { text.clone() };
            let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "._-/".contains(letter));
            if is_plain { text } else { format!("\"{}\"", text.replace('"', "\"\"")) }
        }
        Some(Value::Array(items)) => {
            format!("\"{}\"", items.iter().map(Value::to_string).collect::<Vec<_>>().join(","))
        }
        Some(other) => other.to_string(),
    }
}

fn holds_paths(column: &str) -> bool {
    ["folder", "file", "source"].contains(&column)
        || Declaration::find(column).is_some_and(|parameter| parameter.kind == Kind::File)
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

/// Rows of cells for a terminal, with the first column to the left and the others to the right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let cell = |(column, text): (usize, &String)| {
        let text = text.replace(char::is_control, "?");
        if column == 0 { format!("{text:0$}", widths[0]) } else { format!("{text:>0$}", widths[column]) }
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ");
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
