//! The column of the vertices' features: a NumPy array of `float32`, with a row for each vertex.
//!
//! The graph stores none. They are drawn a block at a time, whenever they are written or summed.

mod law;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io;
use std::ops::Range;

use abcd_base::edge::{GOLDEN, mix};
use abcd_base::vector::widest;
use abcd_core::Observer;
use abcd_pieces::{Buffer, PieceSource, Workspace};
use abcd_read::error::{Result, Violation};
use abcd_system::memory::{fallibly, prefer_huge_pages};
use law::Law;
use rayon::prelude::*;

use super::{Column, Columns, Cost, Forecast, Output, OutputOf, Writing};
use crate::audit::{Audit, Evidence};
use crate::formats::npy_header;
use crate::layout::Layout;
use crate::manifest::{Manifest, hex, verify_checksum};
use crate::options::Options;
use crate::planted::Planted;
use crate::read::{Halt, Reader};
use crate::records::{read_at, unreadable};
use crate::write::Content;

const NAME: &str = "features";
const FILE: &str = "features.npy";
const CHECKSUM_KEY: &str = "feature_checksum";
const NUMBER_BYTES: usize = size_of::<f32>();
/// About the numbers in one task's block of rows.
const BLOCK_NUMBERS: usize = if cfg!(test) { 100 } else { 1 << 17 };

pub(crate) struct Features;

impl Output for Features {
    fn is_in(&self, options: &Options) -> bool {
        options.features.is_some()
    }

    fn files(&self, _: Layout) -> Vec<String> {
        vec![FILE.to_owned()]
    }

    fn cost(&self, forecast: &Forecast) -> Result<Cost> {
        Ok(forecast.per_vertex(NUMBER_BYTES as f64 * forecast.parameters.features().unwrap_or(0) as f64))
    }

    fn loaded_bytes(&self, manifest: &Manifest) -> u64 {
        Shape::recorded(manifest).bytes()
    }

    fn load(&self, reader: Reader, columns: &mut Columns) -> Result<(), Halt> {
        let stored = Stored::open(reader)?;
        let mut values = stored.shape.zeroed()?;
        let blocks = values.par_chunks_mut(stored.shape.block_numbers()).enumerate();
        let sum = blocks.map(|(block, values)| stored.read(block, values)).try_reduce(|| 0, add)?;
        verify(reader.manifest, sum)?;
        columns.insert(NAME, values.into());
        Ok(())
    }

    fn check(&self, audit: Audit, evidence: &mut Evidence) -> Result<(), Halt> {
        let verdict = Stored::open(audit.reader).map_err(Halt::from).and_then(|stored| {
            let sum_of = |values: &mut Vec<f32>, block| {
                audit.proceed()?;
                values.resize(stored.shape.numbers_in(block), 0.0);
                stored.read(block, values)
            };
            let sum = stored.shape.blocks().into_par_iter().map_init(Vec::new, sum_of).try_reduce(|| 0, add)?;
            Ok(verify(audit.manifest, sum)?)
        });
        evidence.findings.survive(verdict).map(drop)
    }
}

impl<G: Planted> OutputOf<G> for Features {
    fn record(&self, graph: &G, manifest: &mut Manifest) {
        let law = Law::new(graph);
        let shape = Shape::of(&law);
        let sum_of = |values: &mut Vec<f32>, block| {
            values.resize(shape.numbers_in(block), 0.0);
            law.fill(shape.rows(block), values);
            shape.checksum(block, values)
        };
        let sum = shape.blocks().into_par_iter().map_init(Vec::new, sum_of).reduce(|| 0, u64::wrapping_add);
        manifest.entries.insert(CHECKSUM_KEY.to_owned(), hex(sum).into());
    }

    fn content<'a>(&self, writing: &'a Writing<G>, _: usize, _: &dyn Observer) -> Result<Content<'a>> {
        let law = Law::new(writing.graph);
        let bytes = Shape::of(&law).bytes() as f64;
        Ok(Content::new(law, bytes))
    }

    fn column(&self, graph: &G, name: &str, observer: &dyn Observer) -> Result<Option<Column>> {
        if name != NAME {
            return Ok(None);
        }
        let law = Law::new(graph);
        let shape = Shape::of(&law);
        let mut values = shape.zeroed().map_err(|halt| halt.into_error(NAME.as_ref()))?;
        values.par_chunks_mut(shape.block_numbers()).enumerate().try_for_each(|(block, values)| {
            law.fill(shape.rows(block), values);
            if observer.cancelled() { Err(abcd_core::Error::Cancelled) } else { Ok(()) }
        })?;
        Ok(Some(values.into()))
    }
}

/// The header is piece 0, and block i is piece i + 1.
impl<G: Planted> PieceSource for Law<'_, G> {
    fn piece_count(&self) -> usize {
        1 + Shape::of(self).blocks().len()
    }

    fn largest_piece(&self) -> f64 {
        (NUMBER_BYTES * Shape::of(self).numbers_in(0)) as f64
    }

    fn encode(&self, piece: usize, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        let shape = Shape::of(self);
        let Some(block) = piece.checked_sub(1) else {
            out.extend(&shape.header());
            return Ok(());
        };
        let words = &mut workspace.columns[0];
        words.resize(shape.numbers_in(block), 0);
        self.fill(shape.rows(block), bytemuck::cast_slice_mut(words));
        for word in words.iter_mut() {
            *word = word.to_le();
        }
        out.extend(bytemuck::cast_slice(words));
        Ok(())
    }

    fn known_offset(&self, piece: usize) -> Option<u64> {
        piece.checked_sub(1).map(|block| Shape::of(self).offset(block))
    }
}

/// The array's shape, and its cut into blocks of rows.
#[derive(Clone, Copy)]
struct Shape {
    vertices: u32,
    dimensions: usize,
}

impl Shape {
    fn of(law: &Law<impl Planted>) -> Self {
        Self { vertices: law.vertex_count(), dimensions: law.dimensions }
    }

    /// A damaged manifest may record any number of features. The file's header and length then refute it.
    fn recorded(manifest: &Manifest) -> Self {
        let dimensions = manifest.parameters.features.unwrap_or(0).clamp(1, u32::MAX.into());
        Self { vertices: manifest.vertices, dimensions: dimensions as usize }
    }

    fn header(self) -> Vec<u8> {
        npy_header("<f4", &format!("{}, {}", self.vertices, self.dimensions))
    }

    /// The bytes of the numbers, without the header.
    fn bytes(self) -> u64 {
        (u64::from(self.vertices) * self.dimensions as u64).saturating_mul(NUMBER_BYTES as u64)
    }

    fn zeroed(self) -> Result<Vec<f32>, Halt> {
        let zeroed = fallibly(|| bytemuck::try_zeroed_vec(self.bytes() as usize / NUMBER_BYTES));
        let mut values = zeroed.map_err(|()| Halt::OutOfMemory(self.bytes()))?;
        prefer_huge_pages(&mut values);
        Ok(values)
    }

    fn block_rows(self) -> u32 {
        BLOCK_NUMBERS.div_ceil(self.dimensions) as u32
    }

    /// The numbers in every block but the last.
    fn block_numbers(self) -> usize {
        self.block_rows() as usize * self.dimensions
    }

    fn blocks(self) -> Range<usize> {
        0..self.vertices.div_ceil(self.block_rows()) as usize
    }

    fn rows(self, block: usize) -> Range<u32> {
        let start = block as u32 * self.block_rows();
        start..start.saturating_add(self.block_rows()).min(self.vertices)
    }

    fn numbers_in(self, block: usize) -> usize {
        self.rows(block).len() * self.dimensions
    }

    /// The place of a block's first number among all.
    fn first_place(self, block: usize) -> u64 {
        block as u64 * self.block_numbers() as u64
    }

    /// Where a block starts in the file.
    fn offset(self, block: usize) -> u64 {
        self.header().len() as u64 + NUMBER_BYTES as u64 * self.first_place(block)
    }

    /// A block's term of the checksum, which is a wrapping sum of a hash of each number's place and bits.
    fn checksum(self, block: usize, values: &[f32]) -> u64 {
        let hash = |(value, place): (&f32, u64)| mix(place.wrapping_mul(GOLDEN).wrapping_add(value.to_bits().into()));
        widest(
            #[inline(always)]
            || values.iter().zip(self.first_place(block)..).map(hash).fold(0, u64::wrapping_add),
        )
    }
}

/// A run's file of features, whose header and length are those that its manifest calls for.
struct Stored {
    file: File,
    shape: Shape,
}

impl Stored {
    fn open(reader: Reader) -> Result<Self, Violation> {
        let shape = Shape::recorded(reader.manifest);
        let file = File::open(reader.folder.join(FILE)).map_err(unreadable(FILE))?;
        let len = file.metadata().map_err(unreadable(FILE))?.len();
        let due = shape.header();
        let mut header = vec![0; due.len()];
        let has_header = read_at(&file, &mut header, 0).is_ok() && header == due;
        if !has_header || len - due.len() as u64 != shape.bytes() {
            let Shape { vertices, dimensions } = shape;
            let cause = format!(
                "its header and its {len} bytes do not make a float32 array of shape ({vertices}, {dimensions})"
            );
            return Err(Violation::new(FILE, None, cause));
        }
        Ok(Self { file, shape })
    }

    /// Fills `values` with a block's numbers, and returns their term of the checksum.
    fn read(&self, block: usize, values: &mut [f32]) -> Result<u64, Halt> {
        read_at(&self.file, bytemuck::cast_slice_mut(values), self.shape.offset(block)).map_err(unreadable(FILE))?;
        for value in values.iter_mut() {
            *value = f32::from_bits(u32::from_le(value.to_bits()));
        }
        Ok(self.shape.checksum(block, values))
    }
}

fn add(sum: u64, term: u64) -> Result<u64, Halt> {
    Ok(sum.wrapping_add(term))
}

fn verify(manifest: &Manifest, sum: u64) -> Result<(), Violation> {
    let recorded = manifest.entry(CHECKSUM_KEY).and_then(|checksum| checksum.as_str());
    verify_checksum(FILE, NAME, Some(recorded.unwrap_or("none")), sum)
}
