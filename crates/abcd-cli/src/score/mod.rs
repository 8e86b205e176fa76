//! `abcd score`.

mod figure;
mod sweep;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use abcd_analysis::{Clustering, Reading, Scores, Truth};
use abcd_core::Observer;
use clap::builder::PossibleValuesParser;
use serde::Serialize;

use crate::console::{self, count};
use crate::failure::Failure;
use crate::process::Threads;
use crate::progress::Progress;
use crate::reading::ReadingFlags;

pub const EXAMPLES: &str = "\
With a sweep as TRUTH, each FOUND is a name to look for in every run folder, and the scores are printed as csv.

Examples:
  abcd score graph leiden.txt infomap.clu
  abcd score truth.txt found.txt --edges edges.txt --json
  abcd score grid leiden.txt infomap.clu --plot scores.svg > scores.csv";

/// Each measure's key, and its heading in a table and a plot.
const MEASURES: [(&str, &str); 8] = [
    ("ami", "AMI"),
    ("nmi", "NMI"),
    ("ari", "ARI"),
    ("pair_precision", "precision"),
    ("pair_recall", "recall"),
    ("agri", "AGRI"),
    ("modularity", "modularity"),
    ("onmi", "ONMI"),
];

fn measures(scores: &Scores) -> [Option<f64>; MEASURES.len()] {
    [
        scores.ami,
        scores.nmi,
        scores.ari,
        scores.pair_precision,
        scores.pair_recall,
        scores.agri,
        scores.modularity,
        scores.onmi,
    ]
}

#[derive(clap::Args)]
pub struct Args {
    /// A run folder, a sweep's folder, or a clustering file
    truth: PathBuf,
    /// The clusterings to score, as detectors write them
    #[arg(required = true)]
    found: Vec<PathBuf>,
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
    reading: ReadingFlags,
    /// The id that FOUND gives the first vertex [default: told from the ids]
    #[arg(long, value_name = "0|1", allow_hyphen_values = true, value_parser = clap::value_parser!(u32).range(0..=1))]
    first_id: Option<u32>,
    /// For a sweep, draw a measure against the swept parameter
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// The measure to draw [default: ami, or onmi for covers]
    #[arg(long, requires = "plot", value_parser = PossibleValuesParser::new(MEASURES.map(|(key, _)| key)))]
    measure: Option<String>,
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
    if abcd_study::internal::is_sweep(&args.truth) {
        return args.threads.run(|| sweep::run(args));
    }
    if args.plot.is_some() {
        return Err(Failure::Refused(format!(
            "--plot draws a sweep's scores, and {} is no sweep",
            args.truth.display()
        )));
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
                Some(edges) => Truth::with_edges(communities, edges, observer)?,
                None => Truth::new(communities)?,
            }
        };
        Ok(truth.outliers(self.outliers.parse()?).unclustered(self.unclustered.parse()?))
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
        Ok(truth.score(self.read(found, self.reading.reading(self.first_id), observer)?, observer)?)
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

/// A measure that applies to no row has no column.
fn table(rows: &[Row]) -> String {
    let applies = |measure: &usize| rows.iter().any(|row| measures(&row.scores)[*measure].is_some());
    let shown: Vec<usize> = (0..MEASURES.len()).filter(applies).collect();
    let headings = ["file", "clusters"].into_iter().chain(shown.iter().map(|&measure| MEASURES[measure].1));
    let line = |row: &Row| {
        let figure =
            |&measure: &usize| measures(&row.scores)[measure].map_or("-".to_owned(), |score| format!("{score:.4}"));
        [row.file.escape_debug().to_string(), count(row.scores.clusters)]
            .into_iter()
            .chain(shown.iter().map(figure))
            .collect()
    };
    console::columns(
        &[headings.map(str::to_owned).collect()].into_iter().chain(rows.iter().map(line)).collect::<Vec<_>>(),
    )
}
