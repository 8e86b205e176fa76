//! `index.csv`: a row for each finished point.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use abcd_io::{Manifest, Options};
use serde_json::{Map, Value, json};

use super::point::{self, Point};

pub type Row = Map<String, Value>;

/// The parameters that name a file.
pub const FILES: [&str; 4] = ["degrees", "sizes", "membership", "xi_file"];
const FIRST: [&str; 4] = ["folder", "repeat", "seed", "vertices"];
const LAST: [&str; 8] =
    ["edges", "communities", "xi_used", "mixing", "overlap_reached", "rho_reached", "warnings", "fingerprint"];

pub fn row(point: &Point, manifest: &Manifest) -> Row {
    // The manifest names the run's own copies of the sequences, which would not tell the points apart.
    let given = &point.setting.options;
    let mut parameters = manifest.parameters.clone();
    let shown = |path: &Option<PathBuf>| path.as_ref().map(|path| path.to_string_lossy().into_owned().into());
    parameters.degrees = shown(&given.degrees);
    parameters.sizes = shown(&given.sizes);
    parameters.membership = shown(&given.membership);
    parameters.xi_file = shown(&given.xi_file);
    let parameters = json!(parameters);
    let results = json!({
        "folder": point.name,
        "repeat": point.repeat,
        "edges": manifest.edges,
        "communities": manifest.communities,
        "xi_used": manifest.xi,
        "mixing": manifest.mixing,
        "overlap_reached": manifest.overlap,
        "rho_reached": manifest.rho,
        "warnings": manifest.warnings.len(),
        "fingerprint": manifest.fingerprint,
    });
    [parameters, results].iter().filter_map(Value::as_object).flatten().map(|(k, v)| (k.clone(), v.clone())).collect()
}

pub fn csv(rows: impl Iterator<Item = Row>) -> String {
    csv_ending_with(&rows.collect::<Vec<_>>(), &LAST)
}

/// The points' parameters, and then these columns.
pub fn csv_ending_with(rows: &[Row], last: &[&str]) -> String {
    let Value::Object(options) = json!(Options::default()) else { unreachable!("options are a struct") };
    let mut parameters: BTreeSet<_> = options.keys().map(String::as_str).filter(|name| !FIRST.contains(name)).collect();
    parameters.extend(rows.iter().any(|row| row.contains_key("membership")).then_some("membership"));
    let columns: Vec<_> = FIRST.into_iter().chain(parameters).chain(last.iter().copied()).collect();
    let line = |row: &Row| columns.iter().map(|&name| cell(row.get(name))).collect::<Vec<_>>().join(",") + "\n";
    columns.join(",") + "\n" + &rows.iter().map(line).collect::<String>()
}

/// A point as an index lists it.
pub struct Listed {
    pub folder: String,
    /// The name that was given for each of [`FILES`] that the point has.
    pub files: BTreeMap<&'static str, String>,
}

/// The points that an index lists. It may have been edited, so whatever is no point's row is passed over.
pub fn listed(text: &[u8]) -> Vec<Listed> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text);
    let rows: Vec<_> = reader.byte_records().flatten().map(csv::StringRecord::from_byte_record_lossy).collect();
    let Some(header) = rows.first() else { return Vec::new() };
    let columns = FILES.map(|key| header.iter().position(|name| name == key));
    let mut points = Vec::new();
    for row in &rows {
        let Some(folder) = row.get(0).filter(|cell| point::is_name(cell)) else { continue };
        let mut files = BTreeMap::new();
        for (key, column) in FILES.into_iter().zip(columns) {
            if let Some(name) = column.and_then(|column| row.get(column))
                && !name.is_empty()
            {
                files.insert(key, name.to_owned());
            }
        }
        points.push(Listed { folder: folder.to_owned(), files });
    }
    points
}

/// Only a file's name can start as a spreadsheet formula does, and `./` before it names the same file.
fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => {
            let formula = text.starts_with(|first: char| "=+-@".contains(first) || first.is_whitespace());
            let text = if formula { format!("./{text}") } else { text.clone() };
            let plain = text.chars().all(|letter| letter.is_alphanumeric() || "._-/".contains(letter));
            if plain { text } else { format!("\"{}\"", text.replace('"', "\"\"")) }
        }
        Some(other) => other.to_string(),
    }
}

#[test]
fn quoted_cells_are_read_whole() {
    let points = listed(b"\"folder\",degrees,sizes\r\n\"n-5_r1\",\"a,\"\"b\"\"\nn-6_r1,\",\r\n../n-7_r1,x,y\nn-8_r2\n");
    assert_eq!(points.iter().map(|point| &*point.folder).collect::<Vec<_>>(), ["n-5_r1", "n-8_r2"]);
    assert_eq!(points[0].files, BTreeMap::from([("degrees", "a,\"b\"\nn-6_r1,".to_owned())]));
    assert!(points[1].files.is_empty());
}
