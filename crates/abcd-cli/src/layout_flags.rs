//! The flags that decide the form of a run's files. They never change the graph.

use abcd_core::Parameters;
use abcd_io::Layout;

use crate::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct LayoutFlags {
    /// Number of the first vertex and community [default: 1]
    #[arg(long, value_name = "0|1", allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=1))]
    first_id: Option<u32>,
}

impl LayoutFlags {
    /// The layout asked for, or a refusal if it cannot hold the graph of these parameters.
    pub fn layout(&self, parameters: &Parameters) -> Result<Layout, Failure> {
        let mut layout = Layout::default();
        layout.first_id = self.first_id.unwrap_or(layout.first_id);
        layout.validate(parameters)?;
        Ok(layout)
    }
}
