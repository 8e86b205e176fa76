//! `abcd fit`.

use std::path::{Path, PathBuf};

use abcd_analysis::{Figures, Fit, FitOptions, Laws, Twin};
use abcd_io::{GeneratedRef, Layout, RunFolder};
use abcd_study::Sweep;
use abcd_study::internal::{Invocation, recording};
use clap::ArgGroup;
use serde::Serialize;

use crate::console::{self, count};
use crate::failure::Failure;
use crate::layout_flags::LayoutFlags;
use crate::network_flags::NetworkFlags;
use crate::process::Threads;
use crate::progress::Progress;
use crate::{signals, sweep};

pub const EXAMPLES: &str = "\
A plain twin has few triangles, and a detector may score very differently on it. To predict scores, give --faithful.
The twin is an ordinary run folder, so `abcd generate --config twin --seed 2 -o other` makes another.
If COMMUNITIES has one label a line, and more labels than EDGES has vertices, --first-id is also the first label's vertex.

Examples:
  abcd fit edges.txt communities.txt -o twin
  abcd fit edges.txt communities.txt --faithful --scale 100 -o twin
  abcd fit football.gml --reassign --scale 1000 -o twin
  abcd fit edges.txt communities.txt --repeats 10 -o study/twins
  abcd fit karate.graphml --column club -o twin
  abcd fit com-dblp.ungraph.txt.gz com-dblp.all.cmty.txt.gz --no-output";

const FAITHFUL_HINT: &str = "For a twin on which detectors score much as they do on the network, give --faithful.\n\n";

#[derive(clap::Args)]
#[command(group = ArgGroup::new("destination").args(["output", "no_output"]).required(true))]
pub struct Args {
    #[command(flatten)]
    network: NetworkFlags,
    /// Also keep each vertex's inside degree, the edges between each two communities and the clustering coefficient
    #[arg(long)]
    faithful: bool,
    /// Keep only the degrees and the sizes, and assign the vertices at random
    #[arg(long)]
    reassign: bool,
    /// Make K copies of every vertex and community, wired as one graph
    #[arg(long, value_name = "K", default_value = "1", value_parser = crate::count::parse, allow_hyphen_values = true)]
    scale: u64,
    /// Give each community its own xi, to meet its own mixing
    #[arg(long)]
    local: bool,
    /// Connect each community by its own edges, and the whole twin
    #[arg(long)]
    connected: bool,
    /// Meet the network's mixing to within two edges, or with --local each community's
    #[arg(long)]
    exact_mixing: bool,
    /// Write N twins as a sweep, each with a seed that follows from --seed; the figures are the first one's
    #[arg(long, value_name = "N", value_parser = crate::count::parse, allow_hyphen_values = true, conflicts_with = "no_output")]
    repeats: Option<u64>,
    /// 64-bit seed [default: random, shown and recorded]
    #[arg(long, value_parser = crate::count::parse, allow_hyphen_values = true)]
    seed: Option<u64>,

    /// The run folder to write, or with --repeats the sweep's folder
    #[arg(short, long, value_name = "DIR", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Build and measure the twin, and write nothing
    #[arg(long, help_heading = "Output")]
    no_output: bool,
    #[command(flatten)]
    layout: LayoutFlags,
    /// Replace an earlier run in the folder, and take over what a run on another machine left there
    #[arg(long, help_heading = "Output")]
    force: bool,

    #[command(flatten, next_help_heading = "Running")]
    threads: Threads,
    /// Print the figures and the fitted parameters as JSON
    #[arg(long, help_heading = "Running")]
    json: bool,
    /// Show no progress
    #[arg(short, long, help_heading = "Running")]
    quiet: bool,
}

#[derive(Serialize)]
struct Report {
    real: Figures,
    twin: Figures,
    parameters: Laws,
    flags: String,
    fingerprint: String,
    warnings: Vec<String>,
    /// A twin that keeps the inside degrees has none.
    #[serde(skip)]
    xi: Option<String>,
    /// The twin's, or the base seed of several.
    #[serde(skip)]
    seed: u64,
}

/// `call` is this command, for the script of a sweep of twins.
pub fn run(args: &Args, call: Invocation) -> Result<(), Failure> {
    if args.output.as_deref() == Some(Path::new("-")) {
        return Err(Failure::Refused("-o is -, but a twin cannot go to standard output; give -o a folder".to_owned()));
    }
    let too_large =
        |_| Failure::Refused(format!("--scale is {}, which is more vertices than a graph can have", args.scale));
    let mut options = FitOptions::default();
    options.reassign = args.reassign;
    options.scale = args.scale.try_into().map_err(too_large)?;
    options.local = args.local;
    options.connected = args.connected;
    options.exact_mixing = args.exact_mixing;
    options.faithful = args.faithful;
    options.seed = args.seed;
    let progress = Progress::new(args.quiet);
    let report = args.threads.run(|| fit(args, options, call, &progress));
    progress.finish();
    let report = report?;
    console::warn(&report.warnings);
    if args.json { console::print_json(&report) } else { console::print(&table(&report, args)) }
}

fn fit(args: &Args, options: FitOptions, call: Invocation, progress: &Progress) -> Result<Report, Failure> {
    let fit = Fit::new(args.network.read(args.layout.first_id, progress)?, options, progress)?;
    let layout = args.layout.layout(fit.draft())?;
    // Until here nothing is on disk, so a signal may kill us outright.
    signals::catch()?;
    match (&args.output, args.repeats) {
        (Some(path), Some(repeats)) => {
            let model = fit.solve(progress)?;
            let sweep = Sweep::plan_twins(&model, repeats, args.seed, path, layout, args.force)?;
            let mut warnings = sweep.warnings();
            let swept = recording(sweep, args.network.with_needs(call)).build(progress)?;
            warnings.extend(swept.warnings());
            sweep::require_all_built(&swept)?;
            let first = model.generate(swept.runs[0].manifest.parameters.seed.unwrap_or_default(), progress)?;
            Ok(Report { warnings, seed: swept.base_seed, ..report(&first, progress)? })
        }
        _ => one_twin(args, fit, layout, progress),
    }
}

fn one_twin(args: &Args, fit: Fit, layout: Layout, progress: &Progress) -> Result<Report, Failure> {
    let folder = match &args.output {
        Some(path) => Some(RunFolder::claim(path, fit.draft(), layout, args.force)?),
        None => None,
    };
    let twin = fit.generate(progress)?;
    let mut report = report(&twin, progress)?;
    if let Some(folder) = folder {
        let of_format = GeneratedRef::from(twin.graph()).format_warning(layout.format);
        for warning in [folder.warning(), of_format].into_iter().flatten() {
            report.warnings.push(warning.to_string());
        }
        twin.write(folder, progress)?;
    }
    Ok(report)
}

fn report(twin: &Twin, progress: &Progress) -> Result<Report, Failure> {
    let laws = twin.laws();
    let parameters = twin.graph().parameters();
    let xi = match twin.graph().xi() {
        _ if parameters.has_inside_degrees() => None,
        Some(xi) => Some(format!("{xi:.4}")),
        None => Some(crate::summary::span(parameters.community_xi().unwrap_or_default())),
    };
    Ok(Report {
        real: twin.network_figures().clone(),
        twin: abcd_analysis::measure(twin.graph(), progress)?,
        flags: laws.flags().to_owned(),
        parameters: laws,
        fingerprint: format!("{:016x}", twin.graph().fingerprint()),
        warnings: twin.warnings(),
        xi,
        seed: parameters.seed(),
    })
}

fn table(report: &Report, args: &Args) -> String {
    let share = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:.4}"));
    let row = |name: &str, figure: &dyn Fn(&Figures) -> String| {
        vec![name.to_owned(), figure(&report.real), figure(&report.twin)]
    };
    let twin = if args.repeats.is_some() { "first twin" } else { "twin" };
    let heading = |name: &str| vec![name.to_owned(), "network".to_owned(), twin.to_owned()];
    let mixing = if report.xi.is_some() { "  mixing, on average" } else { "  mixing" };
    let mut kept = vec![
        heading("the twin keeps"),
        row("  vertices", &|own| count(own.vertices)),
        row("  edges", &|own| count(own.edges)),
        row("  communities", &|own| count(own.communities)),
        row("  outliers", &|own| count(own.outliers)),
        row(mixing, &|own| share(Some(own.mixing))),
    ];
    let mut others = vec![heading("it does not aim at"), row("  modularity", &|own| share(Some(own.modularity)))];
    let coefficient = row("  clustering coefficient", &|own| share(Some(own.clustering_coefficient)));
    if args.faithful {
        kept.push(coefficient);
    } else {
        others.push(coefficient);
    }
    others.extend([
        row("  transitivity", &|own| share(own.transitivity)),
        row("  assortativity", &|own| share(own.assortativity)),
        row("  components", &|own| count(own.components)),
        row("  disconnected communities", &|own| count(own.disconnected_communities)),
    ]);
    let figures = abcd_study::internal::aligned(&[kept, others].concat());
    let mut facts = Vec::from_iter(report.xi.clone().map(|xi| ("xi", xi)));
    facts.extend(match args.repeats {
        Some(repeats) => [("base seed", report.seed.to_string()), ("twins", count(repeats))],
        None => [("seed", report.seed.to_string()), ("fingerprint", report.fingerprint.clone())],
    });
    if let Some(path) = &args.output {
        facts.push(("written to", path.display().to_string()));
    }
    let hint = if args.faithful { "" } else { FAITHFUL_HINT };
    format!("{figures}\n\n{}\n\n{hint}{}", console::table(&facts), any_size(&report.parameters))
}

/// How to make a graph of another size that is like the network.
fn any_size(laws: &Laws) -> String {
    const SCALE: &str = "--scale K makes a larger graph with the network's own degrees and sizes";
    let Some(command) = laws.command() else { return format!("No power laws give a graph like this one. {SCALE}.") };
    let varied = if abcd_analysis::internal::has_outliers(laws) { "-n, and --outliers in step with it" } else { "-n" };
    let [law, real] = laws.mean_degrees();
    let miss = (100.0 * (law / real - 1.0)).round() as i64;
    let mut text = format!(
        "For a graph of any size like this one, change {varied}:\n  {command}\n\
         Its mean degree is {law:.2}, which is {miss:+}% from the network's {real:.2}."
    );
    if abcd_analysis::internal::is_mean_degree_far_off(laws) {
        text += &format!("\nThat is far off; {SCALE}.");
    }
    text
}
