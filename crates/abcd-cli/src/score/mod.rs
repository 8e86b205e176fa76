//! `abcd score`.

mod study;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use abcd_analysis::{Clustering, Reading, Scores, Truth};
use abcd_core::Observer;
use abcd_study::internal::{MEASURES, Measure, explain_input_ids, holds_runs, is_recorded};
use clap::builder::PossibleValuesParser;
use serde::Serialize;

use crate::console::{self, count};
use crate::failure::Failure;
use crate::process::Threads;
use crate::progress::Progress;
use crate::reading::{EndsFlag, ReadingFlags};

pub const EXAMPLES: &str = "\
Without FOUND, it scores every attempt that `abcd detect` has recorded. With a sweep as TRUTH, each FOUND is a
recorded detector, or a file to look for in every run folder. Both print csv.

Examples:
  abcd score graph leiden.txt infomap.clu
  abcd score truth.txt found.txt --edges edges.txt --json
  abcd score grid --summary --plot scores.svg
  abcd score grid --plot times.svg --measure seconds --x n > rows.csv
  abcd score grid --summary --against leiden --table scores.tex
  abcd score grid --summary --plot speedup.pdf --x threads --measure speedup";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("shown").multiple(true))]
#[command(group = clap::ArgGroup::new("summed_up").multiple(true))]
pub struct Args {
    /// A run folder, a sweep's folder, or a clustering file
    truth: PathBuf,
    /// The clusterings to score, as detectors write them [default: the recorded attempts]
    found: Vec<PathBuf>,
    /// For a run with two levels, whether the truth is its communities or its macro communities
    #[arg(long, default_value = "micro", value_parser = PossibleValuesParser::new(["micro", "macro"]))]
    level: String,
    /// Whether a run's outliers are one community, one each, or left out
    #[arg(long, default_value = "class", value_parser = PossibleValuesParser::new(["class", "singletons", "ignore"]))]
    outliers: String,
    /// Whether FOUND's vertices in no cluster are one cluster each, one cluster together, or left in none
    #[arg(long, default_value = "singletons", value_parser = PossibleValuesParser::new(["singletons", "class", "none"]))]
    unclustered: String,
    /// The network, for a truth that is a file; it gives agri and modularity
    #[arg(long, value_name = "FILE")]
    edges: Option<PathBuf>,
    #[command(flatten)]
    ends: EndsFlag,
    /// Take each edge of --edges as an arc, from its first end to its second
    #[arg(long)]
    directed: bool,
    #[command(flatten)]
    reading: ReadingFlags,
    /// The id that FOUND gives the first vertex [default: told from the ids]
    #[arg(long, value_name = "0|1", allow_hyphen_values = true, value_parser = clap::value_parser!(u32).range(0..=1))]
    first_id: Option<u32>,
    /// For a study, print a row for each detector and setting, with means and 95% intervals
    #[arg(long, groups = ["shown", "summed_up"])]
    summary: bool,
    /// For a study, write a measure as a table, with settings down and detectors across
    #[arg(long, value_name = "FILE.tex|.md", groups = ["shown", "summed_up"])]
    table: Option<PathBuf>,
    /// Compare each detector with this one by the paired t-test; NAME:KEY=VALUE picks its parameters
    #[arg(long, value_name = "NAME", requires = "summed_up")]
    against: Option<String>,
    /// For a study, draw a measure against the step or the swept parameter
    #[arg(long, value_name = "FILE.svg|.pdf|.png", group = "shown")]
    plot: Option<PathBuf>,
    /// The numeric column to draw, tabulate and compare, such as nmi or speedup [default: ami, or onmi for covers]
    #[arg(long, value_name = "COLUMN", requires = "shown")]
    measure: Option<String>,
    /// The numeric column to draw against, or source [default: step, or else the swept parameter, the mixing first]
    #[arg(long, value_name = "COLUMN", requires = "plot")]
    x: Option<String>,
    /// Show the range of the repeats, the 95% interval of their mean, or that interval as error bars [default: range]
    #[arg(long, requires = "plot", value_parser = PossibleValuesParser::new(["range", "ci", "bars"]))]
    band: Option<String>,
    /// Draw no title and no caption
    #[arg(long, requires = "plot")]
    bare: bool,
    /// Print the scores as JSON
    #[arg(long)]
    json: bool,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    threads: Threads,
    /// Whether any file has had the column that was named.
    #[arg(skip)]
    has_column: AtomicBool,
}

#[derive(Serialize)]
struct Row {
    file: String,
    #[serde(flatten)]
    scores: Scores,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    if args.edges.is_some() && args.truth.is_dir() {
        let folder = args.truth.display();
        return Err(Failure::Refused(format!(
            "--edges is for a truth that is a file, and {folder} has its own; leave it out"
        )));
    }
    if args.ends.columns().is_some() && args.edges.is_none() {
        return Err(Failure::Refused("--ends names two columns of --edges; give that too, or leave it out".to_owned()));
    }
    if args.directed && args.edges.is_none() {
        return Err(Failure::Refused(
            "--directed is for --edges, and a run knows its own direction; leave it out".to_owned(),
        ));
    }
    let truth = args.truth.display();
    if holds_runs(&args.truth) || (args.truth.is_dir() && args.found.iter().all(|name| is_recorded(&args.truth, name)))
    {
        return args.threads.run(|| study::run(args));
    }
    if args.found.is_empty() && !args.truth.exists() {
        return Err(Failure::Refused(format!("{truth}: no such folder")));
    }
    if args.found.is_empty() {
        return Err(Failure::Refused(format!("{truth} is no folder of recorded attempts; name a clustering after it")));
    }
    if args.plot.is_some() {
        return Err(Failure::Refused(format!("--plot draws a sweep's scores, and {truth} is no sweep")));
    }
    if args.summary || args.table.is_some() {
        let flag = if args.summary { "--summary" } else { "--table" };
        return Err(Failure::Refused(format!("{flag} sums up a sweep's scores, and {truth} is no sweep")));
    }
    // Nothing is written, so signals keep their default.
    let progress = Progress::new(args.quiet);
    let scored = args.threads.run(|| {
        let truth = args.truth(&args.truth, &progress)?;
        let row =
            |path: &PathBuf| Ok(Row { file: path.display().to_string(), scores: args.score(&truth, path, &progress)? });
        Ok((truth.outlier_count(), args.found.iter().map(row).collect::<Result<Vec<_>, Failure>>()?))
    });
    progress.finish();
    let (outliers, rows) = scored?;
    args.require_column()?;
    let mut shown = HashSet::new();
    console::warn(rows.iter().flat_map(|row| &row.scores.notes).filter(|&note| shown.insert(note)));
    if args.outliers != "class" && !args.truth.is_dir() {
        let doubt =
            "only a run folder tells which vertices are outliers, so --outliers applies only to those in no community";
        console::warn(&[doubt.to_owned()]);
    }
    if args.json { console::print_json(&rows) } else { console::print(&(table(&rows) + &args.outlier_line(outliers))) }
}

impl Args {
    fn truth(&self, path: &Path, observer: &dyn Observer) -> Result<Truth<'static>, Failure> {
        let truth = if path.is_dir() {
            Truth::read(path, Reading::default(), observer)?
        } else {
            // The form is that of the clusterings that were found, unless the truth cannot be read without it.
            let asked = self.reading.reading(None);
            let communities = match self.read(path, Reading::default(), observer) {
                Err(_) if asked.form.is_some() && path.is_file() => self.read(path, asked, observer),
                read => read,
            }?;
            match &self.edges {
                Some(edges) if self.directed => {
                    Truth::with_directed_edges(communities, edges, self.ends.columns(), observer)?
                }
                Some(edges) => Truth::with_edge_columns(communities, edges, self.ends.columns(), observer)?,
                None => Truth::new(communities)?,
            }
        };
        Ok(truth.at_level(self.level.parse()?)?.outliers(self.outliers.parse()?).unclustered(self.unclustered.parse()?))
    }

    fn read(&self, path: &Path, reading: Reading, observer: &dyn Observer) -> Result<Clustering, Failure> {
        let clustering = Clustering::read_column(path, reading, self.reading.column(), observer)?;
        self.has_column.fetch_or(clustering.has_column(), Relaxed);
        Ok(clustering)
    }

    fn require_column(&self) -> Result<(), Failure> {
        self.reading.require_column(self.has_column.load(Relaxed))
    }

    fn score(&self, truth: &Truth, found: &Path, observer: &dyn Observer) -> Result<Scores, Failure> {
        let found = self.read(found, self.reading.reading(self.first_id), observer)?;
        Ok(truth.score(found, observer).map_err(|error| explain_input_ids(error, &self.truth))?)
    }

    fn outlier_line(&self, outliers: u64) -> String {
        let fate = match self.outliers.as_str() {
            _ if outliers == 0 => return String::new(),
            "class" => "count as one community",
            "singletons" => "count as a community each",
            _ => "are left out",
        };
        format!("\nThe {} outliers {fate} (--outliers {}).", count(outliers), self.outliers)
    }
}

/// A measure that applies to no row has no column. Nor has omega beside the ARI, which it then equals.
fn table(rows: &[Row]) -> String {
    let applies = |measure: &&Measure| rows.iter().any(|row| (measure.of)(&row.scores).is_some());
    let has_covers = rows.iter().any(|row| row.scores.ari.is_none());
    let shown: Vec<&Measure> =
        MEASURES.iter().filter(applies).filter(|measure| has_covers || measure.key != "omega").collect();
    let headings = ["file", "clusters"].into_iter().chain(shown.iter().map(|measure| measure.heading));
    let mut lines = vec![headings.map(str::to_owned).collect()];
    for row in rows {
        let mut line = vec![row.file.escape_debug().to_string(), count(row.scores.clusters)];
        for measure in &shown {
            line.push((measure.of)(&row.scores).map_or("-".to_owned(), |score| format!("{score:.4}")));
        }
        lines.push(line);
    }
    abcd_study::internal::aligned(&lines)
}
