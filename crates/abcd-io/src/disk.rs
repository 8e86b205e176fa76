//! Whether the disks can hold a run and its scratch files.

use std::path::Path;

use abcd_core::internal::{ScratchInternals as _, refusal};
use abcd_core::{Parameters, Scratch};
use abcd_read::error::Result;
use abcd_system::disk::{device, free_space};

/// A disk that compresses, or a quota, can make the free space wrong. With this variable set, it is not asked for.
const SKIP_VARIABLE: &str = "ABCD_SKIP_DISK_CHECK";
/// The end of every refusal for lack of disk.
pub const DISK_WAY_ROUND: &str = "If that figure is wrong, set ABCD_SKIP_DISK_CHECK=1";

/// The bytes free where `folder` is or would be, if so many cannot fit there.
pub fn disk_shortage(folder: &Path, bytes: u64) -> Option<u64> {
    let is_skipped = std::env::var_os(SKIP_VARIABLE).is_some_and(|value| !value.is_empty() && value != "0");
    if is_skipped {
        return None;
    }
    free_space(folder).filter(|&free| free < bytes)
}

/// Refuses a scratch folder that cannot be used, or whose disk is too small. It changes nothing.
///
/// `output` is the run folder and the least that its files take.
pub fn examine_scratch(
    directory: &Path,
    parameters: &Parameters,
    memory: Option<u64>,
    output: Option<(&Path, u64)>,
) -> Result<()> {
    let left = Scratch::examine(directory, parameters, memory)?;
    let mut total = parameters.estimate().scratch;
    if let Some((folder, bytes)) = output
        && device(folder).is_some()
        && device(folder) == device(directory)
    {
        total += bytes;
    }
    let needed = total.saturating_sub(left);
    if let Some(free) = disk_shortage(directory, needed) {
        return Err(refusal("scratch", lack(free, needed)).into());
    }
    Ok(())
}

pub(crate) fn lack(free: u64, needed: u64) -> String {
    let [free, needed] = [free, needed].map(|bytes| bytes.div_ceil(1_000_000));
    format!("needs about {needed} MB, and has {free} MB of disk free; free some, or use another disk. {DISK_WAY_ROUND}")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn an_output_on_the_same_disk_counts_against_the_scratch_space() {
        let here = tempfile::tempdir().unwrap();
        let parameters = Parameters::builder().vertices(100).build().unwrap();
        let open = |bytes| examine_scratch(here.path(), &parameters, None, Some((&here.path().join("run"), bytes)));
        assert!(open(1_000).is_ok());
        assert!(open(1 << 60).unwrap_err().to_string().contains("of disk free"));
    }
}
