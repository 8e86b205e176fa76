//! What an `abcd_graph` holds and does, in safe Rust.

use std::ffi::{CStr, CString, OsString};

use abcd_cli::internal::Request;
use abcd_core::internal::DigraphInternals as _;
use abcd_core::{Digraph, Graph};
use rayon::prelude::*;

use crate::failure::{self, Result};

/// The labels that one item of a parallel loop writes.
const LABELS_PER_ITEM: usize = 1 << 16;

enum Held {
    Graph(Graph),
    Digraph(Digraph),
}

/// C's `abcd_graph`.
pub struct Handle {
    graph: Held,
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
        let (generated, manifest) = on_threads(&request, || request.generate())?;
        let graph = match generated.downcast() {
            Ok(graph) => Held::Graph(graph),
            Err(other) => Held::Digraph(other.downcast().map_err(|_| "this library cannot hold such a graph")?),
        };
        let json = serde_json::to_string_pretty(&manifest).expect("a manifest is plain data");
        let manifest = CString::new(json).expect("JSON escapes null bytes");
        Ok(Self { graph, manifest, request })
    }

    /// The store of its vertices and of its edges or arcs.
    pub fn rows(&self) -> &Graph {
        match &self.graph {
            Held::Graph(graph) => graph,
            Held::Digraph(digraph) => digraph.rows(),
        }
    }

    pub fn is_directed(&self) -> bool {
        matches!(self.graph, Held::Digraph(_))
    }

    /// The length of all its compressed rows together.
    pub fn neighbour_count(&self) -> u64 {
        match &self.graph {
            Held::Graph(graph) => 2 * graph.edge_count(),
            Held::Digraph(digraph) => digraph.arc_count(),
        }
    }

    pub fn fill_csr(&self, offsets: &mut [u64], neighbours: &mut [u32]) -> Result<()> {
        on_threads(&self.request, || {
            let filled = match &self.graph {
                Held::Graph(graph) => graph.fill_csr(offsets, neighbours),
                Held::Digraph(digraph) => digraph.fill_csr(offsets, neighbours),
            };
            filled.map_err(|error| error.to_string())
        })
    }

    pub fn fill_membership(&self, labels: &mut [u32]) -> Result<()> {
        if self.rows().overlap().is_some() {
            return Err("the communities overlap, so a vertex has no single label; \
                        abcd generate lists each vertex's communities in communities.tsv"
                .to_owned());
        }
        on_threads(&self.request, || {
            labels.par_chunks_mut(LABELS_PER_ITEM).enumerate().for_each(|(item, labels)| {
                let first = (item * LABELS_PER_ITEM) as u32;
                labels.copy_from_slice(&self.rows().communities(first..first + labels.len() as u32));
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
