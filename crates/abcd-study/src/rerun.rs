//! Which scripts a command is recorded in.

use std::path::Path;

use abcd_base::message::Message;
use abcd_core::internal::Value;
use abcd_io::Manifest;
use abcd_io::internal::ByDeclaration as _;

use crate::record::{GraphIdentity, Record};
use crate::script::{self, Invocation, Step, Steps, layout_words};
use crate::sources::{self, Source};
use crate::sweep::runs::is_sweep;

/// Records the call that imported a run, if one can be told. It gives a warning if it cannot be written.
pub fn record_import(run: &Path, call: Option<Invocation>) -> Option<Message> {
    if call.is_none() && !script::is_scripted(run) {
        return None;
    }
    script::record(run, |steps| set_build(run, steps, call))
}

/// Records a call that detects a study, beside the names of the Python functions that ran with it.
///
/// In a study over several folders, each folder's script gets it, and the study's joins those. A lone run gets no script
/// for this alone. It gives a warning if a script cannot be written.
pub fn record_detection(study: &Path, call: &Invocation, functions: &[String]) -> Option<Message> {
    let step = Step::detecting(call, None, functions);
    let sources = sources::of(study);
    if sources[0].name.is_some() {
        let edit = |source: &Source| script::edit(&source.path, |steps| add_detection(source, steps, step.clone()));
        let mut warnings: Vec<Message> = sources.iter().filter_map(edit).collect();
        warnings.extend(script::join(study));
        return warnings.into_iter().next();
    }
    let source = &sources[0];
    let path = script::named(study);
    match path.parent() {
        Some(sweep) if !source.is_sweep && is_sweep(sweep) => {
            script::record(sweep, |steps| steps.add_detection(Step::detecting(call, path.file_name(), functions)))
        }
        _ if source.is_sweep || script::is_scripted(study) => {
            script::record(study, |steps| add_detection(source, steps, step))
        }
        _ => None,
    }
}

fn add_detection(source: &Source, steps: &mut Steps, detection: Step) {
    if !source.is_sweep
        && let Ok(manifest) = Manifest::read(&source.path)
        && !manifest.is_imported()
    {
        set_build(&source.path, steps, generating(&manifest));
    }
    steps.add_detection(detection);
}

fn set_build(run: &Path, steps: &mut Steps, call: Option<Invocation>) {
    steps.set_build(call.map(|call| Step::building(&[call], run)), || has_attempts(run));
}

/// Whether the run has a record of the graph that it holds now.
fn has_attempts(run: &Path) -> bool {
    let Ok(manifest) = Manifest::read(run) else { return false };
    let graph = GraphIdentity::of(&manifest);
    let records = [None, Some(0)].map(|step| Record::paths(&crate::record::found(run, step))).concat();
    records.iter().filter_map(|path| Record::read(path)).any(|record| record.graph == graph)
}

/// The call that generates a run, unless that needs the run's own files.
fn generating(manifest: &Manifest) -> Option<Invocation> {
    let mut call = Invocation::new("generate");
    for (parameter, value) in manifest.parameters.given() {
        match value {
            Value::File(_) => return None,
            Value::Switch(_) => call.switch_on(parameter.name),
            value => call.set(parameter.name, value.to_string()),
        }
    }
    call.flags.extend(layout_words(manifest.layout));
    Some(call)
}
