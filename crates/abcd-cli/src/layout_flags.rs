//! The flags that decide the form of a run's files. They never change the graph.

use abcd_core::Parameters;
use abcd_io::{Compression, Format, Layout};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::count;
use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct LayoutFlags {
    /// How the edges are written; a hypergraph has tsv, hif, hmetis and none, and a directed graph lacks metis and parhip [default: tsv]
    #[arg(long, value_parser = PossibleValuesParser::new(Format::every().map(Format::name))
        .try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    /// Compress the edges of a text format
    #[arg(long, value_parser = PossibleValuesParser::new(Compression::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Compression>()))]
    compress: Option<Compression>,
    /// Split a tsv, csv, npy or parquet edge list into N files
    #[arg(long, value_name = "N", value_parser = parts, allow_hyphen_values = true)]
    parts: Option<u32>,
    /// Number of the first vertex and community [default: 1; 0 in a binary format]
    #[arg(long, value_name = "0|1", allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=1))]
    pub first_id: Option<u32>,
}

impl LayoutFlags {
    /// The layout asked for, or a refusal if it cannot hold the graph of these parameters.
    pub fn layout(&self, parameters: &Parameters) -> Result<Layout, Failure> {
        let layout = self.unvalidated();
        layout.validate(parameters)?;
        Ok(layout)
    }

    pub fn unvalidated(&self) -> Layout {
        let mut layout = Layout::new(self.format.unwrap_or_default());
        layout.compress = self.compress;
        layout.parts = self.parts;
        layout.first_id = self.first_id.unwrap_or(layout.first_id);
        layout
    }
}

fn parts(text: &str) -> Result<u32, String> {
    count::parse(text)?.try_into().map_err(|_| "that is too many files".to_owned())
}
