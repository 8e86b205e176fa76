//! Reading rows back from arrays of offsets, neighbours and weights, wherever in their files those lie.

use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use abcd_core::edge_hash;
use abcd_core::internal::weight_hash;
use abcd_read::error::Violation;
use abcd_system::spread::spread;

use super::Lone;
use crate::formats::Shape;
use crate::records::{Block, Halt, Visit, read_at, unreadable};

/// About the entries of one task.
const BLOCK_ENTRIES: u64 = if cfg!(test) { 50 } else { 1 << 17 };
/// The rows whose offsets are read at a time.
const WINDOW_ROWS: u64 = if cfg!(test) { 70 } else { 1 << 18 };
const BLOCKS_A_THREAD: usize = 4;

/// An open file, of which any thread can read any bytes.
#[derive(Clone)]
pub(super) struct Binary<'a> {
    pub name: &'a str,
    pub len: u64,
    file: Arc<File>,
}

impl<'a> Binary<'a> {
    pub fn open(name: &'a str, path: &Path) -> Result<Self, Violation> {
        let file = File::open(path).map_err(unreadable(name))?;
        let len = file.metadata().map_err(unreadable(name))?.len();
        Ok(Self { name, len, file: Arc::new(file) })
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Violation {
        Violation::new(self.name, None, cause)
    }

    pub fn bytes(&self, range: Range<u64>) -> Result<Vec<u8>, Violation> {
        if range.start > range.end || range.end > self.len {
            return Err(self.fault(format!("has {} bytes, fewer than its header or its offsets call for", self.len)));
        }
        let mut bytes = vec![0; (range.end - range.start) as usize];
        read_at(&self.file, &mut bytes, range.start).map_err(unreadable(self.name))?;
        Ok(bytes)
    }

    /// So many 64-bit numbers, from this byte on.
    pub fn words(&self, start: u64, count: u64) -> Result<Vec<u64>, Violation> {
        self.clone().array(start, 8).read(0..count)
    }

    /// The numbers of `width` bytes each, which is 4 or 8, from this byte on.
    pub fn array(self, start: u64, width: u64) -> Array<'a> {
        Array { file: self, start, width }
    }

    /// Refuses a file that does not have the length that its header calls for.
    pub fn require_len(&self, due: u128) -> Result<(), Violation> {
        if u128::from(self.len) == due {
            return Ok(());
        }
        Err(self.fault(format!("has {} bytes, and its header calls for {due}", self.len)))
    }

    /// The number of vertices that a header gives, if we can number them.
    pub fn vertex_count(&self, count: u64) -> Result<u32, Violation> {
        count.try_into().map_err(|_| self.fault(format!("has {count} vertices, more than a graph can have")))
    }
}

/// Numbers of one width, side by side in a file.
pub(super) struct Array<'a> {
    pub file: Binary<'a>,
    start: u64,
    width: u64,
}

impl Array<'_> {
    pub fn read(&self, places: Range<u64>) -> Result<Vec<u64>, Violation> {
        let [start, end] =
            [places.start, places.end].map(|place| self.start.saturating_add(place.saturating_mul(self.width)));
        let bytes = self.file.bytes(start..end)?;
        Ok(match self.width {
            4 => bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word).into()).collect(),
            _ => bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect(),
        })
    }
}

/// A graph's rows in files whose headers have been read.
pub(super) struct StoredRows<'a> {
    pub vertices: u32,
    /// The neighbours of all vertices together.
    pub entries: u64,
    pub offsets: Array<'a>,
    /// The first row's offset, and what each entry adds to it.
    pub offset_scale: [u64; 2],
    pub neighbours: Array<'a>,
    pub weights: Option<Array<'a>>,
    pub listed: Listed,
    /// The rows of the arcs' sources, if the file has those too.
    pub incoming: Option<Box<Self>>,
}

/// What a vertex's row has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Listed {
    /// Its neighbours, so that an edge stands at both its ends.
    BothEnds,
    /// The targets of the arcs that leave it.
    Targets,
    /// The sources of the arcs that enter it.
    Sources,
}

/// The rows of consecutive vertices.
pub(super) struct Rows {
    pub first: u32,
    /// Where each row starts in `targets`, and where the last ends.
    pub bounds: Vec<u64>,
    pub targets: Vec<u64>,
    /// Each target's weight in parts, or nothing.
    pub weights: Vec<u64>,
}

impl StoredRows<'_> {
    /// Hands `visit` each edge of a run once, from its smaller end or its source.
    ///
    /// `parts_of` gives the weight that a number stands for.
    pub fn scan(
        &self,
        shape: Shape,
        parts_of: impl Fn(u64) -> u64 + Sync,
        visit: Visit<'_, [u32; 2]>,
    ) -> Result<(), Halt> {
        let file = &self.neighbours.file;
        require_shape(file, self.vertices, self.weights.is_some(), self.listed != Listed::BothEnds, shape)?;
        let mut imbalance = 0u64;
        for stored in [self].into_iter().chain(self.incoming.as_deref()) {
            let judge = |mut rows: Rows, entries: Range<u64>| {
                if let Some(weights) = &stored.weights {
                    rows.weights = weights.read(entries)?.into_iter().map(&parts_of).collect();
                }
                rows.edges(stored.listed, file.name, self.vertices)
            };
            stored.for_each_batch(judge, &mut |judged| visit_judged(judged, &mut imbalance, visit))?;
        }
        if self.listed == Listed::BothEnds || self.incoming.is_some() {
            require_balance(file, imbalance, shape)?;
        }
        Ok(())
    }

    /// Hands `visit` each edge or arc once, whatever the order of the rows' entries.
    ///
    /// Rows that list some edge at only one of its ends are taken for arcs, whatever the header says.
    pub fn scan_lone(&self, visit: Visit<'_, [u32; 2]>) -> Result<Lone, Halt> {
        let is_directed = self.listed != Listed::BothEnds || !self.is_symmetric()?;
        let pairs = |rows: Rows, _| {
            let mut block = rows.pairs(self.neighbours.file.name, self.vertices)?;
            block.records.retain(|[u, v]| is_directed || u <= v);
            Ok((block, 0))
        };
        self.for_each_batch(pairs, &mut |judged| visit_judged(judged, &mut 0, visit))?;
        Ok(Lone { vertices: self.vertices, has_weights: self.weights.is_some(), is_directed })
    }

    /// Whether each entry has its mirror image, but for a chance of about 2⁻⁶⁰.
    fn is_symmetric(&self) -> Result<bool, Halt> {
        let difference = |rows: Rows, _| {
            let pairs = rows.pairs(self.neighbours.file.name, self.vertices)?.records;
            let terms = pairs.into_iter().map(|[u, v]| edge_hash(u, v).wrapping_sub(edge_hash(v, u)));
            Ok((Block::new(0, Vec::new()), terms.fold(0, u64::wrapping_add)))
        };
        let mut imbalance = 0;
        self.for_each_batch(difference, &mut |judged| visit_judged(judged, &mut imbalance, &mut |_| Ok(())))?;
        Ok(imbalance == 0)
    }

    /// Reads blocks of rows in parallel, each with its entries' places, and hands `visit` what `judge` makes of them.
    fn for_each_batch(
        &self,
        judge: impl Fn(Rows, Range<u64>) -> Result<Judged, Violation> + Sync,
        visit: &mut dyn FnMut(Vec<Judged>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        for first in (0..u64::from(self.vertices)).step_by(WINDOW_ROWS as usize) {
            let starts = self.starts(first..(first + WINDOW_ROWS).min(self.vertices.into()))?;
            let mut blocks = Vec::new();
            let mut row = 0;
            while row + 1 < starts.len() {
                let end = starts.partition_point(|&start| start < starts[row] + BLOCK_ENTRIES).min(starts.len() - 1);
                blocks.push(row..end);
                row = end;
            }
            for batch in blocks.chunks(BLOCKS_A_THREAD * rayon::current_num_threads()) {
                let read = |rows: &Range<usize>| {
                    let entries = starts[rows.start]..starts[rows.end];
                    let bounds = starts[rows.start..=rows.end].iter().map(|start| start - entries.start).collect();
                    let targets = self.neighbours.read(entries.clone())?;
                    judge(
                        Rows { first: first as u32 + rows.start as u32, bounds, targets, weights: Vec::new() },
                        entries,
                    )
                };
                visit(spread(batch, read).into_iter().collect::<Result<_, _>>()?)?;
            }
        }
        Ok(())
    }

    /// The entries before each of these rows, and before the next.
    fn starts(&self, rows: Range<u64>) -> Result<Vec<u64>, Violation> {
        let [first, step] = self.offset_scale;
        let mut starts = self.offsets.read(rows.start..rows.end + 1)?;
        let mut before = 0;
        for (start, row) in starts.iter_mut().zip(rows.start..) {
            let bytes = start.wrapping_sub(first);
            *start = bytes / step;
            let misses_an_end = row == 0 && *start != 0 || row == u64::from(self.vertices) && *start != self.entries;
            if bytes % step != 0 || *start < before || *start > self.entries || misses_an_end {
                return Err(self
                    .offsets
                    .file
                    .fault(format!("the offset of row {row} is out of order or out of range")));
            }
            before = *start;
        }
        Ok(starts)
    }
}

/// Some edges, and the sum of their hashes less that of the entries that list an edge at its larger end or its target.
pub(super) type Judged = (Block<[u32; 2]>, u64);

impl Rows {
    fn each(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        self.bounds
            .windows(2)
            .zip(self.first..)
            .map(|(bounds, vertex)| (vertex, bounds[0] as usize..bounds[1] as usize))
    }

    /// Every entry as its row's vertex and itself.
    pub fn pairs(&self, name: &str, vertices: u32) -> Result<Block<[u32; 2]>, Violation> {
        let mut block = Block::new(u64::from(self.first) + 1, Vec::with_capacity(self.targets.len()));
        for (u, places) in self.each() {
            for &v in &self.targets[places] {
                if v >= vertices.into() {
                    return Err(Violation::new(
                        name,
                        None,
                        format!("the edge {u} {v} names a vertex that the graph lacks"),
                    ));
                }
                block.records.push([u, v as u32]);
            }
        }
        Ok(block)
    }

    /// The edges to larger neighbours or to targets, from rows that must ascend.
    ///
    /// An undirected loop stands twice in its row, and is one edge.
    pub fn edges(&self, listed: Listed, name: &str, vertices: u32) -> Result<Judged, Violation> {
        let mut edges = Block::new(u64::from(self.first) + 1, Vec::with_capacity(self.targets.len()));
        let mut imbalance = 0u64;
        for (u, places) in self.each() {
            let mut before = 0;
            let mut is_loop_open = false;
            for place in places {
                let v = self.targets[place];
                if v < before || v >= vertices.into() {
                    let fault = if v < before { "is out of order" } else { "names a vertex that the run lacks" };
                    return Err(Violation::new(name, None, format!("the edge {u} {v} {fault}")));
                }
                before = v;
                let v = v as u32;
                let weight = self.weights.get(place).copied();
                is_loop_open ^= u == v;
                let leads_on = listed == Listed::Targets || listed == Listed::BothEnds && (u < v || is_loop_open);
                if leads_on {
                    edges.records.push([u, v]);
                    edges.weights.extend(weight);
                    imbalance = imbalance.wrapping_add(weight_hash(u, v, weight.unwrap_or(1)));
                } else {
                    imbalance = imbalance.wrapping_sub(weight_hash(v, u, weight.unwrap_or(1)));
                }
            }
        }
        Ok((edges, imbalance))
    }
}

/// Hands `visit` the blocks that have edges, and adds up their imbalance.
pub(super) fn visit_judged(judged: Vec<Judged>, imbalance: &mut u64, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let mut blocks = Vec::new();
    for (block, difference) in judged {
        *imbalance = imbalance.wrapping_add(difference);
        if !block.records.is_empty() {
            blocks.push(block);
        }
    }
    visit(&blocks)
}

/// Refuses a file whose header tells of another graph than the run's manifest does.
pub(super) fn require_shape(
    file: &Binary,
    vertices: u32,
    has_weights: bool,
    is_directed: bool,
    shape: Shape,
) -> Result<(), Violation> {
    if vertices != shape.vertices {
        return Err(file.fault(format!("has rows for {vertices} vertices, not {}", shape.vertices)));
    }
    if has_weights != shape.has_weights {
        return Err(file.fault(if has_weights { "has weights, and the run has none" } else { "lacks the weights" }));
    }
    if is_directed != shape.is_directed {
        return Err(file.fault(if is_directed {
            "is directed, and the run is not"
        } else {
            "is not directed, and the run is"
        }));
    }
    Ok(())
}

pub(super) fn require_balance(file: &Binary, imbalance: u64, shape: Shape) -> Result<(), Violation> {
    if imbalance == 0 {
        return Ok(());
    }
    let or_weights = if shape.has_weights { ", or with two weights" } else { "" };
    Err(file.fault(format!("lists an edge at only one of its ends{or_weights}")))
}
