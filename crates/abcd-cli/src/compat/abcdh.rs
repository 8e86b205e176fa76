//! `abcdh.jl`, the script of the reference generator of hypergraphs.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use abcd_base::message::Wording;
use abcd_core::internal::{Declaration, Kind, Value};
use abcd_core::{Order, Parameters};
use abcd_hyper::Hypergraph;
use abcd_io::internal::{AbcdhFiles, ByDeclaration, LooseFile, SamplerConfig, SizeOrder};
use abcd_io::{GeneratedRef, Layout, Options};
use clap::Parser;

use crate::console::{self, count};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::{signals, summary};

pub const NAME: &str = "abcdh";
pub const HELP: &str = "\
Hypergraphs:
  abcdh            -n N -d gamma,min,max|FILE -c beta,min,max|FILE -x XI -q Q1,Q2,...|FILE
                   -w :strict|:linear|:majority|FILE [-s SEED] [-o PREFIX] [-m] [--stats]";

/// The script samples the sizes with this many tries.
const TRIES: u64 = 1000;
const ENDINGS: [&str; 4] = ["_he.txt", "_assign.txt", "_deg.txt", "_comm.txt"];

/// Makes a hypergraph, with the flags and the files of the reference's script.
#[derive(Parser)]
#[command(name = "abcd compat abcdh.jl", no_binary_name = true)]
struct Flags {
    /// Number of vertices
    #[arg(short, value_parser = count_of)]
    n: Option<u64>,
    /// The degrees: gamma,min,max, or a file
    #[arg(short)]
    d: String,
    /// The community sizes: beta,min,max, or a file
    #[arg(short)]
    c: String,
    /// The share of each degree that goes to the background
    #[arg(short, allow_hyphen_values = true)]
    x: f64,
    /// The shares of the stubs in edges of 1, 2, 3 and more vertices, or a file with that line
    #[arg(short, allow_hyphen_values = true)]
    q: String,
    /// The purity: :strict, :linear, :majority, or a file
    #[arg(short)]
    w: String,
    /// The seed
    #[arg(short, allow_hyphen_values = true, value_parser = seed)]
    s: Option<u64>,
    /// The start of the four files' names; without it nothing is saved
    #[arg(short, value_name = "PREFIX")]
    o: Option<OsString>,
    /// Keep repeated vertices and edges
    #[arg(short)]
    m: bool,
    /// Print the edges by their size and their majority
    #[arg(long)]
    stats: bool,
}

fn count_of(text: &str) -> Result<u64, String> {
    crate::count::parse(text)
}

fn seed(text: &str) -> Result<u64, &'static str> {
    SamplerConfig::seed(text).ok_or("expected a 64-bit whole number")
}

/// The script's names for our options.
struct Script;

impl Wording for Script {
    fn option(&self, name: &str) -> Option<String> {
        let flag = match name {
            "vertices" => "-n",
            "degrees" => "-d",
            "gamma" => "the exponent in -d",
            "min_degree" => "the smallest degree in -d",
            "max_degree" => "the largest degree in -d",
            "sizes" => "-c",
            "beta" => "the exponent in -c",
            "min_size" => "the smallest size in -c",
            "max_size" => "the largest size in -c",
            "xi" => "-x",
            "edge_sizes" => "-q",
            "purity" | "purity_weights" => "-w",
            "multigraph" => "-m",
            _ => return None,
        };
        Some(flag.to_owned())
    }
}

pub fn run(values: &[OsString]) -> Result<(), Failure> {
    let flags = match Flags::try_parse_from(values) {
        Ok(flags) => flags,
        Err(error) if !error.use_stderr() => return console::print(error.to_string().trim_end()),
        Err(error) => {
            return Err(Failure::Refused(error.to_string().trim_start_matches("error: ").trim_end().to_owned()));
        }
    };
    let mut options = flags.options()?;
    // The file may be a pipe, so it is read once, for both its values and their order.
    let sizes_file = options.sizes.take();
    let (builder, size_order) = match sizes_file {
        Some(path) => SizeOrder::read(&path, options.builder()?)?,
        None => (options.builder()?, SizeOrder::default()),
    };
    let parameters = builder.build().map_err(worded)?;
    signals::catch()?;
    let files = flags.o.as_ref().map(claim).transpose()?;
    let progress = Progress::new(false);
    let built = build(&parameters, files, &size_order, &progress);
    progress.finish();
    let hypergraph = built?;
    console::warn(hypergraph.messages().iter().map(|warning| warning.worded(&Script)));
    let manifest = GeneratedRef::from(&hypergraph).manifest(Layout::default());
    console::note(&console::table(&summary::rows((&hypergraph).into(), &manifest)));
    if flags.o.is_none() {
        console::warn(["nothing is saved, since -o is not given"]);
    }
    if flags.stats { console::print(&statistics(&hypergraph)) } else { Ok(()) }
}

fn worded(error: abcd_core::Error) -> Failure {
    match error {
        abcd_core::Error::Refused(refusal) => {
            Failure::Refused(refusal.render(|name| Script.option(name).unwrap_or_else(|| name.to_owned())))
        }
        other => other.into(),
    }
}

fn claim(prefix: &OsString) -> Result<AbcdhFiles, Failure> {
    let paths = ENDINGS.map(|ending| {
        let mut path = prefix.clone();
        path.push(ending);
        PathBuf::from(path)
    });
    let [edges, communities, degrees, sizes] = LooseFile::claim(paths.each_ref().map(|path| ("-o", path.as_path())))?;
    Ok(AbcdhFiles { edges, communities, degrees, sizes })
}

fn build(
    parameters: &Parameters,
    files: Option<AbcdhFiles>,
    size_order: &SizeOrder,
    progress: &Progress,
) -> Result<Hypergraph, Failure> {
    let hypergraph = Hypergraph::generate(parameters, progress).map_err(worded)?;
    if let Some(files) = files {
        files.write(&hypergraph, size_order, progress)?;
    }
    Ok(hypergraph)
}

impl Flags {
    fn options(&self) -> Result<Options, Failure> {
        let mut options = Options::default();
        options.vertices = self.n;
        options.xi = Some(self.x);
        options.seed = self.s;
        options.multigraph = self.m;
        options.max_iter = Some(TRIES);
        set_law(&mut options, ("-d", &self.d), ["gamma", "min_degree", "max_degree"], "degrees")?;
        set_law(&mut options, ("-c", &self.c), ["beta", "min_size", "max_size"], "sizes")?;
        options.order = Some(if options.degrees.is_some() { Order::Input } else { Order::Degree });
        let shares = if self.q.contains(',') { self.q.clone() } else { read_line(Path::new(&self.q))? };
        set(&mut options, "-q", "edge_sizes", &shares)?;
        set(&mut options, "-w", "purity", self.w.strip_prefix(':').unwrap_or(&self.w))?;
        Ok(options)
    }
}

/// Three values are a power law, and anything else is a file.
fn set_law(options: &mut Options, (flag, text): (&str, &str), law: [&str; 3], file: &str) -> Result<(), Failure> {
    let values: Vec<&str> = text.split(',').collect();
    if values.len() != law.len() {
        return set(options, flag, file, text);
    }
    law.into_iter().zip(values).try_for_each(|(name, value)| set(options, flag, name, value))
}

fn set(options: &mut Options, flag: &str, name: &str, text: &str) -> Result<(), Failure> {
    let parameter = Declaration::find(name).expect("the script sets only declared parameters");
    let value: Value =
        parameter.parse(text).map_err(|cause| Failure::Refused(format!("{flag} has {text:?}: {cause}")))?;
    options.set(parameter, Some(value));
    Ok(())
}

fn read_line(path: &Path) -> Result<String, Failure> {
    if !path.is_file() {
        return Err(Failure::Refused(format!("-q is {path:?}: expected {}, or a file", Kind::Reals.expected())));
    }
    match &abcd_read::purity::read_purity(path)?[..] {
        [shares] => Ok(Value::Reals(shares.clone()).to_string()),
        lines => Err(Failure::Refused(format!("-q is {path:?}, which has {} lines; it must have one", lines.len()))),
    }
}

/// A row for each size and majority. A majority of 0 stands for none.
fn statistics(hypergraph: &Hypergraph) -> String {
    let communities = hypergraph.communities(0..hypergraph.vertex_count());
    let mut edges = BTreeMap::<(usize, usize), u64>::new();
    let mut labels = Vec::new();
    hypergraph.for_each_edge(|edge| {
        labels.clear();
        labels.extend(edge.iter().map(|&vertex| communities[vertex as usize]));
        *edges.entry((edge.len(), abcd_hyper::internal::majority(&labels))).or_default() += 1;
    });
    let mut rows = vec![["size", "majority", "edges", "share of stubs"].map(str::to_owned).to_vec()];
    for ((size, majority), edges) in edges {
        let majority = if majority == 0 { "none".to_owned() } else { majority.to_string() };
        let share = size as f64 * edges as f64 / hypergraph.stub_count() as f64;
        rows.push(vec![size.to_string(), majority, count(edges), format!("{share:.4}")]);
    }
    abcd_study::internal::aligned(&rows)
}
