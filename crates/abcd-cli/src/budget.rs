//! The flags that bound memory, and keep what exceeds it on disk.

use std::path::{Path, PathBuf};

use abcd_core::internal::{ScratchInternals as _, Unfinished};
use abcd_core::{Parameters, Scratch};
use abcd_io::Options;

use crate::failure::Failure;
use crate::{console, count, flags, process};

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub struct Budget {
    /// The most memory to use, such as 2GiB or 500MB
    #[arg(long, value_name = "SIZE", value_parser = size, allow_hyphen_values = true)]
    pub memory: Option<u64>,
    /// Keep the graph in files here, so that it can exceed the memory; the same command resumes a stopped run
    #[arg(long, value_name = "DIR")]
    pub scratch: Option<PathBuf>,
}

impl Budget {
    /// The parameters. With no seed given, they take that of an unfinished run in the scratch folder.
    pub fn parameters(&self, mut options: Options) -> Result<Parameters, Failure> {
        let parameters = flags::parameters(&options)?;
        let Some(directory) = self.scratch.as_deref().filter(|_| options.seed.is_none()) else { return Ok(parameters) };
        let unfinished = Unfinished::find(directory, &parameters);
        console::warn(&unfinished.notes);
        options.seed = unfinished.seed;
        if options.seed.is_some() { flags::parameters(&options) } else { Ok(parameters) }
    }

    /// Refuses a scratch folder that cannot be used. `output` is the run folder and the least that it will take.
    pub fn examine(&self, parameters: &Parameters, output: Option<(&Path, u64)>) -> Result<(), Failure> {
        if let Some(directory) = &self.scratch {
            abcd_io::internal::examine_scratch(directory, parameters, self.memory, output)?;
        }
        Ok(())
    }

    /// Runs `work`, and also returns a warning if it took more than `--memory`.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> (T, Option<String>) {
        let Some(allowed) = self.memory else { return (work(), None) };
        // Mapped scratch files are resident too, and `--memory` does not count them.
        let (outcome, peak) = match self.scratch {
            Some(_) => process::sample_private_memory(work),
            None => (work(), process::peak_memory()),
        };
        let warning = peak.filter(|&peak| peak > allowed).map(|peak| {
            let [peak, allowed] = [peak, allowed].map(console::bytes);
            format!("the run took {peak} of memory at its peak, which is more than the {allowed} of --memory")
        });
        (outcome, warning)
    }

    /// The scratch folder, if one was asked for.
    pub fn open(&self, parameters: &Parameters, force: bool) -> Result<Option<Scratch>, Failure> {
        let open = |directory| Scratch::take(directory, parameters, self.memory, force);
        match &self.scratch {
            Some(path) => Ok(Some(open(path)?)),
            None => Ok(None),
        }
    }
}

/// `KB`, `MB`, `GB` and `TB` are powers of 1,000. `KiB` and the like, and the bare letters, are powers of 1,024.
pub fn size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let scale =
        ["k", "m", "g", "t"].into_iter().zip(1..).find_map(|(letter, power)| match unit.strip_prefix(letter)? {
            "" | "ib" => Some(1024f64.powi(power)),
            "b" => Some(1000f64.powi(power)),
            _ => None,
        });
    let bytes = match scale {
        Some(scale) => {
            number.trim().parse::<f64>().ok().filter(|number| *number > 0.0).map(|number| (number * scale) as u64)
        }
        None => count::parse(number).ok().filter(|_| matches!(unit, "" | "b")),
    };
    bytes.ok_or_else(|| "expected a size such as 2GiB, 500MB or 1.5G".to_owned())
}

#[test]
fn sizes_are_read_in_both_kinds_of_unit() {
    assert_eq!(
        ["2GiB", "2g", "500 MB", "1.5K", "1000", "7b"].map(|text| size(text).unwrap()),
        [2 << 30, 2 << 30, 500_000_000, 1536, 1000, 7]
    );
    assert!(["", "G", "-1G", "2 parsecs", "nanG"].iter().all(|text| size(text).is_err()));
}
