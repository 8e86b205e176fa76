//! `index.csv`: a row for each finished point.

use std::collections::{BTreeMap, BTreeSet};

use abcd_core::internal::{Kind, PARAMETERS};
use abcd_io::Manifest;
use abcd_io::internal::{ByDeclaration, OptionsInternals as _};
use serde_json::json;

use super::point::{self, Point};
use crate::table::{Row, Table, cells};

const FIRST: [&str; 4] = ["folder", "repeat", "seed", "vertices"];
const LAST: [&str; 8] =
    ["edges", "communities", "xi_used", "mixing", "overlap_reached", "rho_reached", "warnings", "fingerprint"];
/// Results that only some graphs have. Each has a column, after all others, only if some row has it.
const OPTIONAL: [&str; 2] = ["macro_mixing", "weight_mixing"];

/// The parameters that name a file.
pub fn file_parameters() -> impl Iterator<Item = &'static str> {
    PARAMETERS.iter().filter(|parameter| parameter.kind == Kind::File).map(|parameter| parameter.name)
}

pub(super) fn row(point: &Point, manifest: &Manifest) -> Row {
    // The manifest names the run's own copies of the sequences, which would not tell the points apart.
    let mut parameters = manifest.parameters.clone();
    parameters.map_files(|parameter, copy| {
        let given = point.setting.options().and_then(|options| options.file(parameter.name));
        given.as_deref().unwrap_or(copy).to_string_lossy().into_owned().into()
    });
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
    cells(parameters).into_iter().chain(cells(results)).chain(optional_cells(manifest)).collect()
}

pub fn optional_cells(manifest: &Manifest) -> Row {
    let values = OPTIONAL.into_iter().zip([manifest.macro_mixing, manifest.weight_mixing]);
    values.filter_map(|(name, value)| Some((name.to_owned(), value?.into()))).collect()
}

pub(super) fn table(rows: Vec<Row>) -> Table {
    table_ending_with(rows, LAST)
}

/// The source if the rows have one, the points' parameters, and then these columns.
pub fn table_ending_with<'a>(rows: Vec<Row>, last: impl IntoIterator<Item = &'a str>) -> Table {
    let source = rows.iter().any(|row| row.contains_key("source")).then_some("source");
    let columns = source.into_iter().chain(FIRST).chain(parameter_columns(&rows)).map(str::to_owned);
    let optional =
        OPTIONAL.into_iter().filter(|&name| rows.iter().any(|row| row.contains_key(name))).map(str::to_owned);
    Table::new(columns.chain(last.into_iter().map(str::to_owned)).chain(optional).collect(), rows)
}

/// All but n and the seed. One that manifests omit has a column only if some row has it.
pub fn parameter_columns(rows: &[Row]) -> BTreeSet<&'static str> {
    let is_used = |name: &str| rows.iter().any(|row| row.contains_key(name));
    let shown = PARAMETERS.iter().filter(|parameter| !parameter.is_omitted_if_unset || is_used(parameter.name));
    shown.map(|parameter| parameter.name).filter(|name| !FIRST.contains(name)).collect()
}

/// A point as an index lists it.
pub struct Listed {
    /// Its folder's name.
    pub folder: String,
    /// The name that was given for each file that the point has.
    pub files: BTreeMap<&'static str, String>,
}

/// The points that an index lists. It may have been edited, so whatever is no point's row is passed over.
pub(super) fn listed(text: &[u8]) -> Vec<Listed> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text);
    let rows: Vec<_> = reader.byte_records().flatten().map(csv::StringRecord::from_byte_record_lossy).collect();
    let Some(header) = rows.first() else { return Vec::new() };
    let columns = file_parameters().map(|key| (key, header.iter().position(|name| name == key)));
    let columns: Vec<_> = columns.collect();
    let mut points = Vec::new();
    for row in &rows {
        let Some(folder) = row.get(0).filter(|cell| point::is_name(cell)) else { continue };
        let mut files = BTreeMap::new();
        for &(key, column) in &columns {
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

#[test]
fn quoted_cells_are_read_whole() {
    let points = listed(b"\"folder\",degrees,sizes\r\n\"n-5_r1\",\"a,\"\"b\"\"\nn-6_r1,\",\r\n../n-7_r1,x,y\nn-8_r2\n");
    assert_eq!(points.iter().map(|point| &*point.folder).collect::<Vec<_>>(), ["n-5_r1", "n-8_r2"]);
    assert_eq!(points[0].files, BTreeMap::from([("degrees", "a,\"b\"\nn-6_r1,".to_owned())]));
    assert!(points[1].files.is_empty());
}
