//! What an `abcd_graph` holds and does, in safe Rust.

use std::ffi::{CStr, CString, OsString};

use abcd_cli::internal::Request;
use abcd_core::Graph;
use rayon::prelude::*;

use crate::failure::{self, Result};

/// The labels that one item of a parallel loop writes.
const LABELS_PER_ITEM: usize = 1 << 16;

/// C's `abcd_graph`.
pub struct Handle {
    pub graph: Graph,
    /// As JSON.
    pub manifest: CString,
    request: Request,
}

impl Handle {
    pub fn generate(flags: &CStr) -> Result<Self> {
        let flags = flags.to_str().map_err(|error| format!("the flags are not UTF-8: {error}"))?;
        let words = shlex::split(flags).ok_or("the flags have an unclosed quote, or end in a backslash")?;
        let arguments: Vec<OsString> = words.into_iter().map(OsString::from).collect();
        let request = Request::new(&arguments)?;
        let (graph, manifest) = on_threads(&request, || request.generate())?;
        let json = serde_json::to_string_pretty(&manifest).expect("a manifest is plain data");
        let manifest = CString::new(json).expect("JSON escapes null bytes");
        Ok(Self { graph, manifest, request })
    }

    pub fn fill_csr(&self, offsets: &mut [u64], neighbours: &mut [u32]) -> Result<()> {
        on_threads(&self.request, || self.graph.fill_csr(offsets, neighbours).map_err(|error| error.to_string()))
    }

    pub fn fill_membership(&self, labels: &mut [u32]) -> Result<()> {
        if self.graph.overlap().is_some() {
            return Err("the communities overlap, so a vertex has no single label; \
                        abcd generate lists each vertex's communities in communities.tsv"
                .to_owned());
        }
        on_threads(&self.request, || {
            labels.par_chunks_mut(LABELS_PER_ITEM).enumerate().for_each(|(item, labels)| {
                let first = (item * LABELS_PER_ITEM) as u32;
                labels.copy_from_slice(&self.graph.communities(first..first + labels.len() as u32));
            });
            Ok(())
        })
    }
}

/// Each call has a pool of its own. So a graph holds no threads, and still works in a forked child.
fn on_threads<T: Send>(request: &Request, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = request.pool()?;
    pool.broadcast(|_| failure::guard_this_thread());
    pool.install(work)
}
