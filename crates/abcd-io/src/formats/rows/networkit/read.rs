//! Reading NetworKit's format, a chunk at a time.

use std::ops::Range;
use std::path::Path;

use abcd_read::error::Violation;
use abcd_system::spread::spread;

use super::super::Lone;
use super::super::stored::{Binary, Judged, Listed, Rows, require_balance, require_shape, visit_judged};
use super::{DIRECTED, DOUBLE_WEIGHTS, HEADER_WORDS, Header, MAGIC, WEIGHT_FORMAT};
use crate::formats::StoredEdges;
use crate::records::{Halt, Visit, parts_of_weight};

/// The versions whose tables of lists are alike.
const VERSIONS: [&[u8]; 3] = [b"nkbg002\0", &MAGIC, b"nkbg004\0"];

/// Whether the file starts as any version of the format does.
pub(in crate::formats) fn has_magic(path: &Path) -> bool {
    Binary::open("", path).and_then(|file| file.bytes(0..4)).is_ok_and(|start| MAGIC.starts_with(&start))
}

/// Hands `visit` each edge of a run once, from its smaller end or its source.
pub(super) fn scan(stored: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let file = Opened::new(stored.name, stored.path)?;
    let features = file.header.features;
    let has_weights = features & WEIGHT_FORMAT == DOUBLE_WEIGHTS;
    require_shape(&file.binary, file.vertices, has_weights, features & DIRECTED != 0, stored.shape)?;
    file.require_plain(stored.shape.edges)?;
    // The place in a pair of tables and the content of the one that gives the edges, and then of its transpose.
    let [forward, backward] = if stored.shape.is_directed {
        [(0, Listed::Targets), (1, Listed::Sources)]
    } else {
        [(1, Listed::BothEnds), (0, Listed::BothEnds)]
    };
    let judge = |chunk| {
        let transposed = file.rows(backward.0, chunk, has_weights)?;
        let (strays, of_transposed) = transposed.edges(backward.1, stored.name, file.vertices)?;
        let rows = file.rows(forward.0, chunk, has_weights)?;
        let (edges, of_rows) = rows.edges(forward.1, stored.name, file.vertices)?;
        if !strays.records.is_empty() || edges.records.len() != rows.targets.len() {
            return Err(file.binary.fault("has a neighbour in the wrong one of its two tables"));
        }
        Ok((edges, of_rows.wrapping_add(of_transposed)))
    };
    let imbalance = file.visit_chunks(judge, visit)?;
    Ok(require_balance(&file.binary, imbalance, stored.shape)?)
}

/// Hands `visit` each edge or arc of a file that NetworKit may have written. Its first table has each once.
pub(in crate::formats) fn read_lone(name: &str, path: &Path, visit: Visit<'_, [u32; 2]>) -> Result<Lone, Halt> {
    let file = Opened::new(name, path)?;
    file.visit_chunks(|chunk| Ok((file.rows(0, chunk, false)?.pairs(name, file.vertices)?, 0)), visit)?;
    let features = file.header.features;
    Ok(Lone {
        vertices: file.vertices,
        has_weights: features & WEIGHT_FORMAT != 0,
        is_directed: features & DIRECTED != 0,
    })
}

struct Opened<'a> {
    binary: Binary<'a>,
    header: Header,
    vertices: u32,
    /// The first vertex of each chunk, and then the number of vertices.
    firsts: Vec<u64>,
}

impl<'a> Opened<'a> {
    fn new(name: &'a str, path: &Path) -> Result<Self, Violation> {
        let binary = Binary::open(name, path)?;
        if !VERSIONS.contains(&&binary.bytes(0..8)?[..]) {
            return Err(binary.fault("does not start as a known version of NetworKit's binary format does"));
        }
        let words = binary.words(0, HEADER_WORDS - 2)?;
        let (lists, weights) = ([words[6], words[7]], [words[8], words[9]]);
        let header =
            Header { features: words[2], vertices: words[3], chunks: words[4], base: words[5], lists, weights };
        let vertices = binary.vertex_count(header.vertices)?;
        let later = binary.words(header.base.saturating_add(header.vertices), header.chunks.wrapping_sub(1))?;
        let firsts = [&[0], &later[..], &[header.vertices]].concat();
        if !firsts.is_sorted() || lists.iter().chain(&weights).any(|&start| start > binary.len) {
            return Err(binary.fault("has chunks or tables that are out of order or out of range"));
        }
        Ok(Self { binary, header, vertices, firsts })
    }

    /// Refuses what would make NetworKit load another graph than the lists hold: a deleted vertex, or a wrong count.
    fn require_plain(&self, edges: u64) -> Result<(), Violation> {
        let Header { base, vertices, chunks, lists, .. } = self.header;
        if self.binary.bytes(base..base + vertices)?.iter().any(|&flags| flags != 0) {
            return Err(self.binary.fault("marks a vertex as deleted"));
        }
        for start in lists {
            let counted = self.binary.words(start + 8 * (chunks - 1), 1)?[0];
            if counted != edges {
                return Err(self.binary.fault(format!("counts {counted} edges, and the manifest records {edges}")));
            }
        }
        Ok(())
    }

    /// Judges the chunks in parallel, and returns the sum of their imbalance.
    fn visit_chunks(
        &self,
        judge: impl Fn(usize) -> Result<Judged, Violation> + Sync,
        visit: Visit<'_, [u32; 2]>,
    ) -> Result<u64, Halt> {
        let chunks: Vec<usize> = (0..self.firsts.len() - 1).collect();
        let mut imbalance = 0;
        for batch in chunks.chunks(2 * rayon::current_num_threads()) {
            let judged = spread(batch, |&chunk| judge(chunk));
            visit_judged(judged.into_iter().collect::<Result<_, _>>()?, &mut imbalance, visit)?;
        }
        Ok(imbalance)
    }

    /// One chunk's lists in one table of the pair.
    fn rows(&self, side: usize, chunk: usize, has_weights: bool) -> Result<Rows, Violation> {
        let bytes = self.binary.bytes(self.chunk_bytes(self.header.lists[side], 1, chunk)?)?;
        let mut rest = &bytes[..];
        let mut next =
            || take_varint(&mut rest).ok_or_else(|| self.binary.fault("has a list that passes the end of its chunk"));
        let mut rows =
            Rows { first: self.firsts[chunk] as u32, bounds: vec![0], targets: Vec::new(), weights: Vec::new() };
        for _ in self.firsts[chunk]..self.firsts[chunk + 1] {
            for _ in 0..next()? {
                rows.targets.push(next()?);
            }
            rows.bounds.push(rows.targets.len() as u64);
        }
        if has_weights {
            let start = self.chunk_bytes(self.header.weights[side], 0, chunk)?.start;
            let bits = self.binary.words(start, rows.targets.len() as u64)?;
            rows.weights = bits.into_iter().map(|bits| parts_of_weight(f64::from_bits(bits))).collect();
        }
        Ok(rows)
    }

    /// The bytes of a chunk in the table at `table`, which has so many words of counts after its offsets.
    fn chunk_bytes(&self, table: u64, counts: u64, chunk: usize) -> Result<Range<u64>, Violation> {
        let Header { chunks, lists, weights, .. } = self.header;
        let body = table + 8 * (chunks - 1 + counts);
        let start_of = |chunk: u64| match chunk {
            0 => Ok(body),
            _ if chunk < chunks => Ok(body.saturating_add(self.binary.words(table + 8 * (chunk - 1), 1)?[0])),
            // The last chunk ends where the next table starts, or before.
            _ => Ok(lists.into_iter().chain(weights).filter(|&start| start > table).min().unwrap_or(self.binary.len)),
        };
        Ok(start_of(chunk as u64)?..start_of(chunk as u64 + 1)?)
    }
}

/// Takes a varint from the start of `bytes`. One of nine bytes is no vertex or length.
#[inline]
fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let width = bytes.first()?.trailing_zeros() as usize + 1;
    let word = match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    *bytes = bytes.get(width..).filter(|_| width <= 8)?;
    Some((word & u64::MAX >> (64 - 8 * width)) >> width)
}
