//! What a study measures of each attempt.

use abcd_analysis::Scores;
use abcd_analysis::internal::Up;
use abcd_core::internal::PARAMETERS;

use super::steps::LONGITUDINAL_AMI;

/// One score of a clustering.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// As in rows and flags.
    pub key: &'static str,
    /// In a table and a plot.
    pub heading: &'static str,
    /// Its value, if it applies.
    pub of: fn(&Scores) -> Option<f64>,
}

macro_rules! measures {
    ($($key:ident: $heading:literal,)*) => {
        /// Every score, in the order of the columns.
        pub const MEASURES: &[Measure] = &[$(Measure { key: stringify!($key), heading: $heading, of: |scores| scores.$key }),*];
    };
}
measures! {
    ami: "AMI",
    nmi: "NMI",
    ari: "ARI",
    pair_precision: "precision",
    pair_recall: "recall",
    agri: "AGRI",
    modularity: "modularity",
    onmi: "ONMI",
    f1: "F1",
    omega: "omega",
    fstar: "F*",
    outlier_precision: "outlier precision",
    outlier_recall: "outlier recall",
}

/// The keys of what every summary has beside the scores, in the order of the columns.
const ALWAYS_SUMMED_UP: [&str; 4] = ["seconds", "cpu_seconds", "peak_memory", "clusters"];
/// The keys of what follows from a time. A summary has those that some attempt has.
pub(super) const OF_TIMES: [&str; 4] = ["edges_per_second", "process_seconds", "speedup", "efficiency"];

/// The keys of the measures that every summary has.
pub(super) fn usual_keys<'a>() -> impl Iterator<Item = &'a str> {
    MEASURES.iter().map(|measure| -> &'a str { measure.key }).chain(ALWAYS_SUMMED_UP)
}

/// Which end of a column is the good one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Better {
    More,
    Less,
    /// A count of clusters, say, or a metric of the user's.
    Unknown,
}

/// A numeric column, as a figure or a table shows it.
pub(super) struct Quantity {
    pub key: String,
    pub heading: String,
    /// How many of the column's units make one of the heading's.
    pub unit: f64,
    pub up: Up,
    pub better: Better,
}

impl Quantity {
    pub fn of(key: &str) -> Self {
        let score = MEASURES.iter().find(|measure| measure.key == key);
        let parameter = PARAMETERS.iter().find(|parameter| parameter.name == key);
        let (heading, up, better) = match (key, score, parameter) {
            (_, Some(score), _) => (score.heading, Up::Score, Better::More),
            (_, _, Some(parameter)) => (parameter.symbol, Up::Number, Better::Unknown),
            (LONGITUDINAL_AMI, ..) => ("Longitudinal AMI", Up::Score, Better::More),
            ("seconds", ..) => ("Seconds", Up::Amount, Better::Less),
            ("cpu_seconds", ..) => ("Processor seconds", Up::Amount, Better::Less),
            ("process_seconds", ..) => ("Seconds of the whole process", Up::Amount, Better::Less),
            ("peak_memory", ..) => ("Peak memory (MiB)", Up::Amount, Better::Less),
            ("edges_per_second", ..) => ("Edges a second", Up::Amount, Better::More),
            ("speedup", ..) => ("Speed-up", Up::Speedup, Better::More),
            ("efficiency", ..) => ("Efficiency", Up::Efficiency, Better::More),
            _ => (key, Up::Number, Better::Unknown),
        };
        let unit = if key == "peak_memory" { f64::from(1 << 20) } else { 1.0 };
        Self { key: key.to_owned(), heading: heading.to_owned(), unit, up, better }
    }

    /// Whether it is relative to a detector's time on its fewest threads.
    pub fn has_base(&self) -> bool {
        matches!(self.up, Up::Speedup | Up::Efficiency)
    }
}
