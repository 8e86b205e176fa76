//! The one reader of tables, for sequences, clusterings and edge lists alike.
//!
//! A reader looks at the [`Head`] of a text, and takes three steps: the [`Dialect`] tells how a row is split, the
//! [`Opening`] tells the titles and the [`Header`] from the rows, and each [`Role`] finds its column. `cells` is the only
//! tokenizer. Rows of ids are then parsed in parallel, into a [`Table`].

mod block;
mod cells;
mod columns;
mod dialect;
mod header;
mod line;
mod members;
mod rows;
mod source;

pub(crate) use block::{Listed, Selection};
pub(crate) use cells::{Cell, Separator, is_padding};
pub(crate) use columns::Role;
pub(crate) use dialect::Dialect;
pub(crate) use header::{Expected, Header, Opening};
pub(crate) use line::{Line, Subject, decode, is_rule, without_remark};
pub(crate) use members::{has_share, members};
pub(crate) use rows::Table;
pub(crate) use source::{Head, Source};

/// Every text of up to three lines, of which one at least has no cell in some dialect.
#[cfg(test)]
pub(crate) fn texts_with_hollow_rows() -> Vec<String> {
    const HOLLOW: [&str; 3] = ["[]", "( ]", "| |"];
    const OTHERS: [&str; 8] = ["1", "1 2", "1,2", "a: 1 2", "node cluster", "[1, 2]", "| 1 | 2 |", "a"];
    let lines = || HOLLOW.into_iter().chain(OTHERS);
    let mut texts = vec![String::new()];
    let mut all = Vec::new();
    for _ in 0..3 {
        texts = texts.iter().flat_map(|text| lines().map(move |line| format!("{text}{line}\n"))).collect();
        all.extend(texts.iter().filter(|text| HOLLOW.iter().any(|line| text.contains(line))).cloned());
    }
    all
}
