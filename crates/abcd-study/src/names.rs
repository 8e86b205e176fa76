//! `names.tsv`, which has the id that each vertex of an imported network or a twin had in the input.

use std::path::Path;

use abcd_io::Error;
use abcd_read::error::excerpt;

const NAMES: &str = "names.tsv";
/// What follows the id in the refusal of a clustering that lists a vertex which the graph lacks.
const AFTER_STRANGER: &str = " is not one of the ";

/// The error of scoring a clustering against `truth`. If that is a run, and the clustering was refused for an id from
/// before the run's vertices were numbered, the error says so instead.
pub fn explain_input_ids(error: Error, truth: &Path) -> Error {
    let Error::Refused(violation) = &error else { return error };
    let Some((id, _)) = violation.cause.split_once(AFTER_STRANGER) else { return error };
    let names = truth.join(NAMES);
    if !lists(&names, id) {
        return error;
    }
    let cause = format!(
        "{id} is an id of the network that {} was made from, and the run numbers its vertices anew; replace each id by \
         the number before it in {}, or score against the network's own files, with its communities as the truth",
        truth.display(),
        names.display()
    );
    Error::refused(Path::new(&violation.file), violation.line, cause)
}

/// Whether the file has this id, which is spelled as a refusal shows it.
fn lists(names: &Path, shown: &str) -> bool {
    let Ok(rows) = csv::ReaderBuilder::new().delimiter(b'\t').has_headers(false).from_path(names) else { return false };
    rows.into_records().map_while(Result::ok).any(|row| {
        let cell = row.get(1).unwrap_or_default();
        // The apostrophe keeps a spreadsheet from taking the id for a formula.
        let id = cell.strip_prefix('\'').unwrap_or(cell);
        id == shown || excerpt(id.as_bytes()) == shown
    })
}
