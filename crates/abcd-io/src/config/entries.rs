//! The keys of a TOML file, at any depth, with their values as text.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use abcd_core::internal::parse_count;
use abcd_read::error::{Error, Result, excerpt};
use abcd_read::spelling::number;
use toml::de::{DeTable, DeValue};

pub(super) struct Entry<'a> {
    pub path: &'a Path,
    pub line: u64,
    /// The name of the innermost table; empty at the top level.
    pub table: String,
    pub key: String,
    /// Without quotes. An empty value counts as none.
    pub text: String,
}

impl Entry<'_> {
    pub fn refused(&self, cause: impl Display) -> Error {
        Error::refused(self.path, Some(self.line), cause)
    }

    pub fn warning(&self, cause: impl Display) -> String {
        format!("{}:{}: {cause}", self.path.display(), self.line)
    }

    pub fn value<T>(&self, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let cause = || format!("{} is {}; it must be {expected}", self.key, excerpt(self.text.as_bytes()));
        parse(&self.text).ok_or_else(|| self.refused(cause()))
    }

    pub fn file(&self) -> Result<PathBuf> {
        self.value("a path in UTF-8", |text| (!text.contains('\u{fffd}')).then(|| PathBuf::from(text)))
    }

    pub fn is_one(&self) -> bool {
        real(&self.text) == Some(1.0)
    }
}

/// The entries in the order of their lines.
pub(super) fn entries<'a>(path: &'a Path, text: &str) -> Result<Vec<Entry<'a>>> {
    let ends: Vec<_> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line = |at: usize| ends.partition_point(|&end| end < at);
    let root = DeTable::parse(text).map_err(|error| {
        let line = error.span().map(|span| line(span.start));
        let shown = excerpt(line.and_then(|line| text.lines().nth(line)).unwrap_or_default().as_bytes());
        Error::refused(path, line.map(|line| line as u64 + 1), format!("{shown} is not TOML: {}", error.message()))
    })?;
    let mut entries = Vec::new();
    let mut pending = vec![(String::new(), root.get_ref())];
    while let Some((name, table)) = pending.pop() {
        for (key, value) in table.iter() {
            let tables = tables(value.get_ref());
            if tables.is_empty() {
                let spelled = value.get_ref().as_str().or(text.get(value.span())).unwrap_or_default();
                entries.push(Entry {
                    path,
                    line: line(key.span().start) as u64 + 1,
                    table: name.clone(),
                    key: key.get_ref().to_string(),
                    text: spelled.trim().to_owned(),
                });
            }
            // Every entry has a copy of the name, so it is kept short.
            let inner_name: String = key.get_ref().chars().take(MAX_NAME).collect();
            pending.extend(tables.into_iter().map(|table| (inner_name.clone(), table)));
        }
    }
    entries.sort_by_key(|entry| entry.line);
    Ok(entries)
}

/// Longer than any key that is read.
pub(super) const MAX_NAME: usize = 32;

/// The table that a value is, or those of an array of tables.
fn tables<'a, 'text>(value: &'a DeValue<'text>) -> Vec<&'a DeTable<'text>> {
    match value {
        DeValue::Table(table) => vec![table],
        DeValue::Array(items) => items.iter().filter_map(|item| item.get_ref().as_table()).collect(),
        _ => Vec::new(),
    }
}

fn real(text: &str) -> Option<f64> {
    number(text.replace('_', "").as_bytes())
}

pub(super) fn count(text: &str) -> Option<u64> {
    // Past 2⁵³ a float has lost its low digits.
    let exact = |value: &f64| (0.0..=(1u64 << 53) as f64).contains(value) && value.fract() == 0.0;
    parse_count(text).ok().or_else(|| real(text).filter(exact).map(|value| value as u64))
}
