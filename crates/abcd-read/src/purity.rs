//! A file of a hypergraph's purity: a line for each edge size from 3, with a weight for each majority.

use std::path::Path;

use abcd_core::internal::MAX_EDGE_SIZE;

use crate::error::{Error, Result, excerpt};
use crate::input::{self, Bounded, Lines};
use crate::spelling::{is_missing, is_number, is_word};
use crate::table::{Cell, Dialect, Line, Role, Separator, Subject, decode, is_rule};

/// The weights of the largest edges take far less, in all and on one line.
const MAX_BYTES: u64 = 32 << 20;
const MAX_LINE_BYTES: usize = 1 << 20;

/// Its rows, from a table with any separator. Comments, titles, a header and an index are passed over.
pub fn read_purity(path: &Path) -> Result<Vec<Vec<f64>>> {
    let cause = format!("it has over {} MiB, which is more than any table of weights", MAX_BYTES >> 20);
    let mut lines = Lines::new(path, Box::new(Bounded { file: input::open(path)?, left: MAX_BYTES, cause }));
    let mut rows = Vec::new();
    let mut has_index = false;
    while let Some((number, line)) = lines.next()? {
        let refused = |cause: &str| Error::refused(path, Some(number), cause);
        if line.len() > MAX_LINE_BYTES {
            return Err(refused("is longer than any list of weights"));
        }
        let text = decode(line);
        let Line::Row(row) = Line::of(&text, Subject::Numbers) else { continue };
        let dialect = Dialect::sniff(&[row]);
        let cells = dialect.split(row);
        let first = Separator::of_row(row).cells(row).next().unwrap_or(Cell { text: "".into(), is_quoted: false });
        if rows.is_empty() && is_rule(row) {
            continue;
        }
        if rows.is_empty() && is_heading(&first, &cells) {
            has_index = first.is_empty() || Role::Size.is_mentioned_by(&first);
            continue;
        }
        // R quotes the names of its rows, and leaves them out of the header.
        let has_row_name = first.is_quoted && !first.contains(',') && cells.iter().skip(1).all(|cell| !cell.is_quoted);
        let is_led = dialect.is_led || has_row_name || has_index && !first.is_empty();
        let Some(weights) = weights(cells.get(usize::from(is_led)..).unwrap_or_default()) else {
            return Err(refused(&format!("{} is not a list of weights", excerpt(line))));
        };
        if weights.len() > MAX_EDGE_SIZE {
            return Err(refused("has more weights than an edge has members"));
        }
        if rows.len() == MAX_EDGE_SIZE {
            return Err(refused("has more lines than there are sizes of edges"));
        }
        rows.push(weights);
    }
    if rows.is_empty() {
        return Err(Error::refused(path, None, "holds no weights"));
    }
    Ok(rows)
}

/// Whether the line is a title or a header. pandas numbers the columns from 0, after an empty cell for its index.
fn is_heading(first: &Cell, cells: &[Cell]) -> bool {
    let is_pandas = first.is_empty() && cells.iter().zip(0..).all(|(cell, due)| cell.parse() == Ok(due));
    is_pandas || is_word(first) || cells.iter().any(|cell| is_word(cell)) && !cells.iter().any(|cell| is_number(cell))
}

/// The numbers in the cells, if they hold nothing else. The shorter rows of a table end in empty or missing cells.
fn weights(cells: &[Cell]) -> Option<Vec<f64>> {
    let last = cells.iter().rposition(|cell| !cell.is_empty() && !is_missing(cell))?;
    cells[..=last].iter().map(|cell| cell.replacen(',', ".", 1).parse().ok()).collect()
}

/// A hash of the weights in their order.
pub fn checksum(rows: &[Vec<f64>]) -> u64 {
    let halves = rows.iter().flatten().flat_map(|weight| [(weight.to_bits() >> 32) as u32, weight.to_bits() as u32]);
    abcd_base::edge::hyperedge_hash(&halves.collect::<Vec<_>>())
}

/// The text that reads back as these rows.
pub fn text(rows: &[Vec<f64>]) -> String {
    let line = |row: &Vec<f64>| row.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n";
    rows.iter().map(line).collect()
}

#[test]
fn rows_read_back_from_the_ways_in_which_they_are_saved() {
    let rows = vec![vec![0.1, 2.0], vec![1e-3, 1.0], vec![0.0, 1.0, 3.0]];
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |text: &str| {
        std::fs::write(&file, text).unwrap();
        read_purity(file.path())
    };
    for text in [
        &text(&rows),
        "\u{feff}0.1,2,\r\n1e-3, 1,\r\n0,1,3\r\n\r\n",
        "0.1 2\n0.001\t1\n0 1 3",
        "# by size\nPurity of run 7\nc2;c3;c4\n0,1;2;\n0,001;1;\n0;1;3\n",
        ",0,1,2\n0,0.1,2.0,\n1,0.001,1.0,\n2,0.0,1.0,3.0\n",
        "size,a,b,c\n3,0.1,2,NA\n4,0.001,1,NA\n5,0,1,3\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 0.1 2 NA\n\"2\" 0.001 1 NA\n\"3\" 0 1 3\n",
        "[0.1, 2]\n[0.001, 1]\n[0, 1, 3]\n",
    ] {
        assert_eq!(read(text).unwrap(), rows, "{text:?}");
    }
    for (text, cause) in [
        ("1,1\nc2,c3\n", "is not a list of weights"),
        ("1,,1\n", "is not a list of weights"),
        ("c2,c3\n", "holds no weights"),
        (&"1,".repeat(2000), "more weights than"),
        (&"1,1\n".repeat(2000), "more lines than"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
