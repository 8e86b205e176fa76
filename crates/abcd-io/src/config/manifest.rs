//! A manifest as a config. What this version does not understand is refused, since it could change the graph.

use std::path::Path;

use abcd_core::STREAM;
use abcd_core::internal::PARAMETERS;
use abcd_read::error::{Error, Result, excerpt};
use serde::Deserialize;
use serde_json::Value;

use super::Config;
use crate::layout::NAMES;
use crate::manifest::{IMPORTED, newer, refuse_newer};
use crate::options::{ByDeclaration, Fitted, Options};

#[derive(Deserialize)]
struct Recipe {
    parameters: Options,
}

pub(super) fn config(path: &Path, text: &str) -> Result<Config> {
    let refused = |cause: String| Error::refused(path, None, cause);
    let invalid = |error: serde_json::Error| {
        Error::refused(path, Some(error.line() as u64), format!("not a run's manifest: {error}"))
    };
    let json: Value = serde_json::from_str(text).map_err(invalid)?;
    refuse_newer(path, text.as_bytes())?;
    if json[IMPORTED] == true {
        let cause = "is that of an imported network, which cannot be regenerated; for a graph like it, fit a twin";
        return Err(refused(cause.to_owned()));
    }
    let number = |key| {
        let found = json[key].as_u64().filter(|&number| number > 0);
        found.ok_or_else(|| refused(format!("not a run's manifest: it has no {key} number")))
    };
    number("manifest_version")?;
    let stream = number("stream")?;
    if stream > STREAM.into() {
        return Err(newer(path, "stream", stream, STREAM));
    }
    let Recipe { parameters: mut options } = serde_json::from_str(text).map_err(invalid)?;
    let mut given = json["parameters"].as_object().into_iter().flatten();
    if let Some((name, _)) = given.find(|(name, _)| !PARAMETERS.iter().any(|parameter| parameter.name == *name)) {
        let name = excerpt(name.as_bytes());
        return Err(refused(format!("has the unknown parameter {name}; correct it, or use the version that wrote it")));
    }
    options.map_files(|_, file| path.with_file_name(file));
    options.fitted = fitted(&json);
    Ok(Config { options, warnings: Vec::new(), fingerprint: json["fingerprint"].as_str().map(str::to_owned) })
}

/// Version 0.2.0 did not record the network's mixing. Its twins are told by their names, and their own mixing stands in.
fn fitted(manifest: &Value) -> Option<Fitted> {
    let has_names = manifest["files"].as_array().is_some_and(|files| files.iter().any(|file| file == NAMES));
    let mixing = match manifest["fitted_mixing"].as_f64() {
        Some(mixing) => mixing,
        None if has_names => manifest["mixing"].as_f64()?,
        None => return None,
    };
    Some(Fitted { mixing, xi: manifest["xi"].as_f64() })
}
