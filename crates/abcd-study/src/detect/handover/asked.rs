//! The form in which a command asks for the edges.

use abcd_base::message::{Compose as _, Message};
use abcd_io::internal::{Regeneration, lacks_edges};
use abcd_io::{Format, Layout};

use crate::error::{Error, Result};
use crate::graphs::StudiedRun;

/// A placeholder for the edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::detect) enum AskedEdges {
    /// `{edges}`: as the run has them, or as tsv if its format is `none`.
    Own,
    /// `{edges:FORMAT}`: in that format's default numbering.
    In(Format),
}

impl AskedEdges {
    /// What a name in braces asks for, if it is a placeholder for the edges. The error says why it cannot be had.
    pub fn parse(name: &str) -> std::result::Result<Option<Self>, String> {
        if name == "edges" {
            return Ok(Some(Self::Own));
        }
        let Some(asked) = name.strip_prefix("edges:") else { return Ok(None) };
        // A shell's `${edges:-default}` and its like are not meant for us.
        if asked.starts_with(|letter: char| !letter.is_alphabetic()) {
            return Ok(None);
        }
        let formats = || Format::every().filter(|&format| format != Format::None);
        match formats().find(|format| format.name() == asked) {
            Some(format) => Ok(Some(Self::In(format))),
            None => {
                let known = formats().map(Format::name).collect::<Vec<_>>().join(", ");
                Err(format!("its {{{}}} names no format of a file; choose one of {known}", name.escape_debug()))
            }
        }
    }

    /// The layout of the files that it stands for.
    pub fn layout(self, run: &StudiedRun) -> Layout {
        let mut own = run.manifest.layout;
        if own.format == Format::None {
            own.format = Format::Tsv;
        }
        match self {
            Self::Own => own,
            Self::In(format) => Layout::new(format),
        }
    }
}

/// Whether the run's own files serve as its edges in this layout.
pub(super) fn is_in_run(run: &StudiedRun, layout: Layout) -> bool {
    let form = |layout: Layout| (layout.format, layout.compress, layout.first_id, layout.parts.unwrap_or(1));
    !run.is_later_snapshot() && form(layout) == form(run.manifest.layout) && !lacks_edges(&run.path, &run.manifest)
}

/// Refuses edges that cannot be handed over. Each placeholder comes with the name of a detector that has it.
pub(in crate::detect) fn require_possible(run: &StudiedRun, asked: &[(&str, AskedEdges)]) -> Result<()> {
    let folder = run.path.display();
    if run.manifest.edge_files().len() > 1 && asked.iter().any(|&(_, edges)| edges == AskedEdges::Own) {
        let fact = format!("{{edges}} is one file, and {folder} has several");
        let one_file = format!("write {{edges:{}}}", run.manifest.layout.format);
        return Err(Error::refused(Message::new(fact).remedy(one_file.as_str()).remedy("build it without parts")));
    }
    let lacking: Vec<_> = asked.iter().filter(|(_, edges)| !is_in_run(run, edges.layout(run))).collect();
    if lacking.is_empty() {
        return Ok(());
    }
    let regeneration = Regeneration::plan(&run.path, &run.manifest)?;
    for (detector, edges) in lacking {
        if let Err(error) = edges.layout(run).validate(regeneration.parameters()) {
            let cause = error.to_string().replace('`', "");
            return Err(Error::refused(format!("the detector {detector:?} cannot be given {folder}: {cause}")));
        }
    }
    Ok(())
}

#[test]
fn only_a_known_format_may_follow_the_colon() {
    let parsed = ["edges", "edges:sg", "edges:-default", "edgesx", "seed"].map(|name| AskedEdges::parse(name).unwrap());
    assert_eq!(parsed, [Some(AskedEdges::Own), Some(AskedEdges::In(Format::Sg)), None, None, None]);
    for name in ["edges:", "edges:none", "edges:SG", "edges:gml"] {
        assert!(AskedEdges::parse(name).unwrap_err().contains("tsv, csv"), "{name}");
    }
}
