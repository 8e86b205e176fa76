//! A file of a hypergraph's purity: a line for each edge size from 3, with a weight for each majority.

use std::path::Path;

use crate::error::{Error, Result, excerpt};
use crate::input::{self, Lines};

/// Its rows. Commas or spaces stand between the weights, and an empty line is passed over.
pub fn read_purity(path: &Path) -> Result<Vec<Vec<f64>>> {
    let mut lines = Lines::new(path, input::open(path)?);
    let mut rows = Vec::new();
    while let Some((number, line)) = lines.next()? {
        let text = String::from_utf8_lossy(line);
        if text.trim().is_empty() {
            continue;
        }
        let cells: Vec<&str> =
            if text.contains(',') { text.split(',').collect() } else { text.split_whitespace().collect() };
        // A spreadsheet pads the shorter rows with empty cells.
        let filled = cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1);
        let row: Option<Vec<f64>> = cells[..filled].iter().map(|cell| cell.trim().parse().ok()).collect();
        let Some(row) = row else {
            return Err(Error::refused(path, Some(number), format!("{} is not a list of weights", excerpt(line))));
        };
        if rows.len() == abcd_core::internal::MAX_EDGE_SIZE {
            return Err(Error::refused(path, Some(number), "has more lines than there are sizes of edges"));
        }
        rows.push(row);
    }
    Ok(rows)
}

/// A hash of the weights in their order.
pub(crate) fn checksum(rows: &[Vec<f64>]) -> u64 {
    let halves = rows.iter().flatten().flat_map(|weight| [(weight.to_bits() >> 32) as u32, weight.to_bits() as u32]);
    abcd_core::internal::hyperedge_hash(&halves.collect::<Vec<_>>())
}

/// The text that reads back as these rows.
pub(crate) fn text(rows: &[Vec<f64>]) -> String {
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
    for text in [&text(&rows), "\u{feff}0.1,2,\r\n1e-3, 1,\r\n0,1,3\r\n\r\n", "0.1 2\n0.001\t1\n0 1 3"] {
        assert_eq!(read(text).unwrap(), rows, "{text:?}");
    }
    for text in ["c2,c3\n1,1\n", "1,,1\n"] {
        assert!(read(text).unwrap_err().to_string().contains("is not a list of weights"));
    }
}
