//! `abcd import`.

use std::path::{Path, PathBuf};

use abcd_analysis::Imported;
use abcd_base::message::Message;
use abcd_io::{GeneratedRef, Manifest, RunFolder};
use abcd_study::internal::{Invocation, record_import};

use crate::console::{self, count};
use crate::failure::Failure;
use crate::layout_flags::LayoutFlags;
use crate::network_flags::NetworkFlags;
use crate::process::Threads;
use crate::progress::Progress;
use crate::{signals, summary};

pub const EXAMPLES: &str = "\
The folder serves check, score, detect and fit as any run does, but it cannot be regenerated. names.tsv has each vertex's id
in the input. If COMMUNITIES has one label a line, and more labels than EDGES has vertices, --first-id is also the first
label's vertex.

Examples:
  abcd import edges.txt communities.txt -o study/mine
  abcd import karate.graphml --column club -o study/karate
  abcd import network.dat community.dat -o study/lfr
  abcd import network.dat community.dat --directed -o study/directed-lfr";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    network: NetworkFlags,
    /// Keep each edge as an arc, from its first end to its second
    #[arg(long)]
    directed: bool,

    /// The run folder to write
    #[arg(short, long, value_name = "DIR", help_heading = "Output")]
    output: PathBuf,
    #[command(flatten)]
    layout: LayoutFlags,
    /// Replace an earlier run in the folder, and take over what a run on another machine left there
    #[arg(long, help_heading = "Output")]
    force: bool,

    #[command(flatten, next_help_heading = "Running")]
    threads: Threads,
    /// Print the manifest as JSON
    #[arg(long, help_heading = "Running")]
    json: bool,
    /// Show no progress and no summary
    #[arg(short, long, help_heading = "Running")]
    quiet: bool,
}

/// `call` is this command, for the folder's script.
pub fn run(args: &Args, call: Invocation) -> Result<(), Failure> {
    if args.output == Path::new("-") {
        return Err(Failure::Refused("-o is -, but a run cannot go to standard output; give -o a folder".to_owned()));
    }
    abcd_io::internal::require_importable(args.layout.unvalidated())?;
    let progress = Progress::new(args.quiet);
    let written = args.threads.run(|| write(args, &progress));
    progress.finish();
    let (manifest, warnings) = written?;
    console::warn(&warnings);
    console::warn(record_import(&args.output, Some(args.network.with_needs(call))));
    if !args.quiet {
        console::note(&table(&manifest, &args.output));
    }
    if args.json { console::print_json(&manifest) } else { Ok(()) }
}

/// Returns the run's manifest, and the warnings.
fn write(args: &Args, progress: &Progress) -> Result<(Manifest, Vec<Message>), Failure> {
    let network = args.network.read(args.layout.first_id, progress)?;
    if args.directed {
        write_imported(&Imported::directed(network, progress)?, args, progress)
    } else {
        write_imported(&Imported::new(network, progress)?, args, progress)
    }
}

fn write_imported<G>(
    imported: &Imported<G>,
    args: &Args,
    progress: &Progress,
) -> Result<(Manifest, Vec<Message>), Failure>
where
    for<'a> &'a G: Into<GeneratedRef<'a>>,
{
    let layout = args.layout.layout(imported.parameters())?;
    // Until here nothing is on disk, so a signal may kill us outright.
    signals::catch()?;
    let folder = RunFolder::claim(&args.output, imported.parameters(), layout, args.force)?;
    let mut warnings = imported.messages().to_vec();
    warnings.extend(folder.warning());
    warnings.extend(imported.graph().into().format_warning(layout.format));
    Ok((imported.write(folder, progress)?, warnings))
}

fn table(manifest: &Manifest, folder: &Path) -> String {
    let mut rows = vec![
        ("vertices", count(manifest.vertices)),
        (summary::edges_label(manifest.is_directed()), count(manifest.edges)),
        ("communities", count(manifest.community_count())),
    ];
    rows.extend(summary::outliers(manifest).map(|outliers| ("outliers", count(outliers))));
    rows.extend(manifest.overlap.map(|overlap| ("overlap", format!("{overlap:.4}"))));
    rows.extend([
        ("mixing", format!("{:.4}", manifest.mixing)),
        ("fingerprint", manifest.fingerprint.clone()),
        ("written to", folder.display().to_string()),
    ]);
    console::table(&rows)
}
