//! Printing that survives a closed pipe, and numbers for people to read.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use indicatif::{DecimalBytes, HumanCount};
use serde::Serialize;

use crate::failure::Failure;

/// Prints to standard error. If that fails, there is nowhere left to say so.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(warnings: impl IntoIterator<Item: Display>) {
    for warning in warnings {
        note(&format!("warning: {warning}"));
    }
}

/// Each item on an indented line of its own, after a line break.
pub fn indented(items: &[impl Display]) -> String {
    items.iter().map(|item| format!("\n  {item}")).collect()
}

/// Prints to standard output. A reader that has left, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(&serde_json::to_string_pretty(value).expect("reports are plain data"))
}

/// Labels and values, in two aligned columns. A value may have several lines.
pub fn table(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let line_break = format!("\n{:width$}  ", "");
    let row = |(label, value): &(&str, String)| format!("{label:width$}  {}", value.replace('\n', &line_break));
    rows.iter().map(row).collect::<Vec<_>>().join("\n")
}

/// The number exactly, with a power of ten if its digits would run long.
pub fn real(number: f64) -> String {
    const LONGEST: usize = 20;
    let plain = number.to_string();
    if plain.len() <= LONGEST { plain } else { format!("{number:e}") }
}

pub fn count(count: impl Into<u64>) -> String {
    HumanCount(count.into()).to_string()
}

pub fn bytes(bytes: u64) -> String {
    DecimalBytes(bytes).to_string()
}
