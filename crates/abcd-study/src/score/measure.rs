//! What a study measures of each attempt.

use abcd_analysis::Scores;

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

/// What an attempt took: each key, its heading in a plot, and the unit of that heading.
pub(super) const COSTS: [(&str, &str, f64); 3] = [
    ("seconds", "Seconds", 1.0),
    ("cpu_seconds", "Processor seconds", 1.0),
    ("peak_memory", "Peak memory (MiB)", (1 << 20) as f64),
];

/// The keys of all that can be drawn.
pub fn plotted_keys() -> impl Iterator<Item = &'static str> {
    MEASURES.iter().map(|measure| measure.key).chain(COSTS.map(|(key, ..)| key))
}
