//! A vertex's id in the input, as a cell of `names.tsv`.
//!
//! The ids come from other people's files, and the table is opened in spreadsheets. To get an id back, read the cell as
//! csv with tabs, and remove one apostrophe from its start if it has one.

use std::io::Write;
use std::path::Path;

use abcd_read::error::{Error, Result};

/// A writer of the table's rows, which quotes the cells that need it.
pub(super) fn table<W: Write>(file: W) -> csv::Writer<W> {
    csv::WriterBuilder::new().delimiter(b'\t').buffer_capacity(1 << 20).from_writer(file)
}

/// The id as a spreadsheet takes it for text.
pub(super) fn as_text(name: String) -> String {
    if needs_apostrophe(&name) { format!("'{name}") } else { name }
}

/// The ids in an imported run's table, which must have a row for each of its vertices.
pub(crate) fn read_names(path: &Path, vertices: u32) -> Result<Vec<String>> {
    let damaged = |error: csv::Error| Error::refused(path, None, format!("cannot be read: {error}"));
    let mut rows = csv::ReaderBuilder::new().delimiter(b'\t').has_headers(false).from_path(path).map_err(damaged)?;
    let mut names = Vec::new();
    for row in rows.deserialize() {
        let (_vertex, name): (u64, String) = row.map_err(damaged)?;
        names.push(name.strip_prefix('\'').unwrap_or(&name).to_owned());
    }
    if names.len() != vertices as usize {
        return Err(Error::refused(path, None, format!("has {} names for {vertices} vertices", names.len())));
    }
    Ok(names)
}

/// Spreadsheets may skip white space before a formula. An id's own apostrophe gets another, so that it is not removed.
fn needs_apostrophe(name: &str) -> bool {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_number(name);
    is_formula || name.starts_with(['\'', '\t', '\n', '\r'])
}

fn is_negative_number(name: &str) -> bool {
    let Some(number) = name.strip_prefix('-') else { return false };
    number.splitn(2, '.').all(|digits| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_and_nothing_is_lost() {
        for (name, written) in [
            ("Ann Lee", "Ann Lee"),
            ("O'Neil", "O'Neil"),
            ("-12", "-12"),
            ("-1.5", "-1.5"),
            ("=1+1", "'=1+1"),
            ("@c", "'@c"),
            ("+1", "'+1"),
            ("-x", "'-x"),
            ("-1-1", "'-1-1"),
            ("-", "'-"),
            (" =1", "' =1"),
            ("'=1", "''=1"),
            ("\"Al\" B", "\"\"\"Al\"\" B\""),
            ("=\"a\"", "\"'=\"\"a\"\"\""),
            ("a\tb\r\nc", "\"a\tb\r\nc\""),
        ] {
            let mut rows = table(Vec::new());
            rows.write_record(["1", &as_text(name.to_owned())]).unwrap();
            assert_eq!(String::from_utf8(rows.into_inner().unwrap()).unwrap(), format!("1\t{written}\n"));
        }
    }
}
