//! Parquet. A piece is a row group, and the footer has each group's description and offset.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use abcd_base::vector::widest;
use abcd_core::internal::UpperRows as _;
use abcd_core::{Graph, Observer};
use abcd_pieces::{Buffer, PieceSource, Span, Workspace, cut_into_parts};
use abcd_read::error::{Error, Violation};
use abcd_system::spread::spread;
use bytemuck::cast_slice;
use parquet::basic::{Encoding, Type};
use parquet::column::reader::ColumnReaderImpl;
use parquet::column::writer::ColumnWriterImpl;
use parquet::data_type::{DataType, DoubleType, Int32Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataReader, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesPtr};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor};

use super::{Codec, EdgeCosts, EdgePart, MeanDigits, Properties, StoredEdges};
use crate::records::{Block, Halt, Visit, parts_of_weight, unreadable, weight_of_parts};

const MAGIC: &[u8] = b"PAR1";
/// The last is there only if the graph has weights.
const COLUMNS: [(&str, Type); 3] = [("source", Type::INT32), ("target", Type::INT32), ("weight", Type::DOUBLE)];
/// The rows of one block of records, in reading.
const BLOCK_ROWS: usize = 1 << 16;
const GROUP_ROWS: u64 = 1 << 20;
/// Parquet numbers its row groups with 15 bits.
const MAX_GROUPS: u64 = 32_000;

/// Without weights, and with them.
static SCHEMAS: LazyLock<[SchemaDescPtr; 2]> = LazyLock::new(|| {
    let [source, target, weight] = COLUMNS.map(|column| column.0);
    let ends = format!("required int32 {source} (UINT_32); required int32 {target} (UINT_32);");
    [String::new(), format!("required double {weight};")].map(|last| {
        let schema = parse_message_type(&format!("message edges {{ {ends} {last} }}")).expect("the schema is valid");
        Arc::new(SchemaDescriptor::new(Arc::new(schema)))
    })
});

/// The sources are sorted, so their differences take a few bits. The targets' would not.
static PROPERTIES: LazyLock<WriterPropertiesPtr> = LazyLock::new(|| {
    let properties = WriterProperties::builder()
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_write_batch_size(1 << 14)
        .set_offset_index_disabled(true)
        .set_column_encoding(COLUMNS[0].0.into(), Encoding::DELTA_BINARY_PACKED);
    Arc::new(properties.build())
});

pub(super) struct Parquet;

impl Codec for Parquet {
    fn properties(&self) -> Properties {
        Properties { name: "parquet", is_text: false, first_ids: &[0, 1], ..Properties::EDGE_LIST }
    }

    fn costs(&self, digits: MeanDigits, _: bool) -> EdgeCosts {
        EdgeCosts::per_edge(if digits.weight.is_some() { 12.2 } else { 4.2 })
    }

    fn plan(&self, graph: &Graph, parts: usize, observer: &dyn Observer) -> Result<Vec<Vec<Span>>, Error> {
        let parts = cut_into_parts(graph, graph.chunks_with(observer)?, parts);
        Ok(parts.iter().map(|spans| row_groups(spans)).collect())
    }

    fn source<'a>(&self, part: EdgePart<'a>, _: &dyn Observer) -> Result<Box<dyn PieceSource + 'a>, Error> {
        let EdgePart { graph, first_id, costs, shape, .. } = part;
        let groups = part.filled_spans().map(|span| RowGroup::of(Rows::OfGraph(graph, span))).collect();
        Ok(Box::new(RowGroups { groups, first_id, costs, has_weights: shape.has_weights }))
    }

    fn list_source<'a>(&self, pairs: &'a [[u32; 2]], first_id: u32, costs: EdgeCosts) -> Box<dyn PieceSource + 'a> {
        let groups = pairs.chunks(GROUP_ROWS as usize).map(|pairs| RowGroup::of(Rows::Listed(pairs))).collect();
        Box::new(RowGroups { groups, first_id, costs, has_weights: false })
    }

    fn read(&self, file: &StoredEdges, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
        scan(file.name, file.path, visit)
    }
}

/// Joins a file's pieces into row groups.
fn row_groups(spans: &[Span]) -> Vec<Span> {
    let rows = GROUP_ROWS.max(spans.iter().map(|span| span.edges).sum::<u64>() / MAX_GROUPS);
    let mut groups: Vec<Span> = Vec::new();
    for span in spans {
        match groups.last_mut() {
            Some(group) if group.edges < rows || span.edges == 0 => {
                group.vertices.end = span.vertices.end;
                group.edges += span.edges;
            }
            _ => groups.push(span.clone()),
        }
    }
    groups
}

/// The magic number is piece 0, and group i is piece i + 1.
struct RowGroups<'a> {
    groups: Vec<RowGroup<'a>>,
    first_id: u32,
    costs: EdgeCosts,
    has_weights: bool,
}

/// What a row group holds.
enum Rows<'a> {
    OfGraph(&'a Graph, &'a Span),
    Listed(&'a [[u32; 2]]),
}

struct RowGroup<'a> {
    rows: Rows<'a>,
    /// Set when it is encoded. Their offsets count from the start of its piece.
    columns: OnceLock<Vec<ColumnChunkMetaData>>,
}

impl<'a> RowGroup<'a> {
    fn of(rows: Rows<'a>) -> Self {
        Self { rows, columns: OnceLock::new() }
    }

    fn row_count(&self) -> u64 {
        match self.rows {
            Rows::OfGraph(_, span) => span.edges,
            Rows::Listed(pairs) => pairs.len() as u64,
        }
    }
}

impl PieceSource for RowGroups<'_> {
    fn piece_count(&self) -> usize {
        1 + self.groups.len()
    }

    fn largest_piece(&self) -> f64 {
        self.groups.iter().map(RowGroup::row_count).max().unwrap_or(0) as f64 * self.costs.edge
    }

    fn encode(&self, piece: usize, workspace: &mut Workspace, out: &mut Buffer) -> io::Result<()> {
        if piece == 0 {
            out.extend(MAGIC);
            return Ok(());
        }
        let group = &self.groups[piece - 1];
        let columns = match group.rows {
            Rows::OfGraph(graph, span) => {
                append_row_group(graph, span.vertices.clone(), self.first_id, workspace, out)?
            }
            Rows::Listed(pairs) => append_listed(pairs, self.first_id, &mut workspace.columns[0], out)?,
        };
        group.columns.get_or_init(|| columns);
        Ok(())
    }

    fn trailer(&self, offsets: &[u64]) -> io::Result<Vec<u8>> {
        let schema = &SCHEMAS[usize::from(self.has_weights)];
        let mut groups = Vec::new();
        for (ordinal, (group, &offset)) in self.groups.iter().zip(&offsets[1..]).enumerate() {
            let columns = group.columns.get().expect("every group has been encoded");
            groups.push(placed_group(schema, columns, ordinal, offset)?);
        }
        footer(schema, groups)
    }
}

/// Appends the edges of these vertices, of which there must be some, as one row group. Returns its columns.
fn append_row_group(
    graph: &Graph,
    vertices: Range<u32>,
    first_id: u32,
    workspace: &mut Workspace,
    out: &mut Buffer,
) -> io::Result<Vec<ColumnChunkMetaData>> {
    let [sources, values, targets] = &mut workspace.columns;
    let start = out.bytes().len() as i64;
    let mut bytes = TrackedWrite::new(out);
    targets.clear();

    let mut column = open_column::<Int32Type, _>(0, &mut bytes);
    let mut outcome = Ok(());
    let mut span = None;
    let mut weights = Vec::new();
    let has_weights = graph.parameters().weight_mu().is_some();
    graph.for_each_batch(vertices, &mut |batch| {
        if has_weights {
            weights.extend(workspace.text.weights.of(graph, batch).iter().copied().map(weight_of_parts));
        }
        targets.extend(batch.targets.iter().map(|target| target + first_id));
        values.clear();
        values.extend(batch.sources(sources).iter().map(|source| source + first_id));
        if let (Some(&first), Some(&last)) = (values.first(), values.last()) {
            span.get_or_insert([first; 2])[1] = last;
        }
        if outcome.is_ok() {
            outcome = column.write_batch(cast_slice(values), None, None).map(drop);
        }
    });
    outcome?;
    let first = described(column.close()?.metadata, span.unwrap_or_default())?;

    let mut column = open_column::<Int32Type, _>(1, &mut bytes);
    column.write_batch(cast_slice(targets), None, None)?;
    let second = described(column.close()?.metadata, extremes(targets))?;
    let mut columns = vec![moved(first, start)?, moved(second, start)?];
    if has_weights {
        let mut column = open_column::<DoubleType, _>(2, &mut bytes);
        column.write_batch(&weights, None, None)?;
        columns.push(moved(column.close()?.metadata, start)?);
    }
    bytes.flush()?;
    Ok(columns)
}

/// Appends these pairs, of which there must be some, as one row group. Returns its columns.
fn append_listed(
    pairs: &[[u32; 2]],
    first_id: u32,
    values: &mut Vec<u32>,
    out: &mut Buffer,
) -> io::Result<Vec<ColumnChunkMetaData>> {
    let start = out.bytes().len() as i64;
    let mut bytes = TrackedWrite::new(out);
    let mut columns = Vec::new();
    for side in 0..2 {
        values.clear();
        values.extend(pairs.iter().map(|pair| pair[side] + first_id));
        let mut column = open_column::<Int32Type, _>(side, &mut bytes);
        column.write_batch(cast_slice(values), None, None)?;
        columns.push(moved(described(column.close()?.metadata, extremes(values))?, start)?);
    }
    bytes.flush()?;
    Ok(columns)
}

/// The least and the greatest of the values.
fn extremes(values: &[u32]) -> [u32; 2] {
    widest(
        #[inline(always)]
        || values.iter().fold([u32::MAX, 0], |[least, most], &value| [least.min(value), most.max(value)]),
    )
}

fn open_column<'a, T: DataType, W: Write + Send>(
    index: usize,
    bytes: &'a mut TrackedWrite<W>,
) -> ColumnWriterImpl<'a, T> {
    let pages = Box::new(SerializedPageWriter::new(bytes));
    ColumnWriterImpl::new(SCHEMAS[1].column(index), Arc::clone(&PROPERTIES), pages)
}

/// Adds the least and the greatest value, by which a reader skips groups. The library finds them several times slower.
fn described(column: ColumnChunkMetaData, span: [u32; 2]) -> Result<ColumnChunkMetaData, ParquetError> {
    let [least, most] = span.map(|value| Some(value.cast_signed()));
    column.into_builder().set_statistics(Statistics::int32(least, most, None, Some(0), false)).build()
}

fn moved(column: ColumnChunkMetaData, by: i64) -> Result<ColumnChunkMetaData, ParquetError> {
    let offset = column.data_page_offset() + by;
    column.into_builder().set_data_page_offset(offset).build()
}

/// The description of a row group whose piece starts at `offset`.
fn placed_group(
    schema: &SchemaDescPtr,
    columns: &[ColumnChunkMetaData],
    ordinal: usize,
    offset: u64,
) -> Result<RowGroupMetaData, ParquetError> {
    let columns = columns.iter().map(|column| moved(column.clone(), offset as i64)).collect::<Result<Vec<_>, _>>()?;
    RowGroupMetaData::builder(Arc::clone(schema))
        .set_num_rows(columns[0].num_values())
        .set_total_byte_size(columns.iter().map(ColumnChunkMetaData::uncompressed_size).sum())
        .set_file_offset(columns[0].data_page_offset())
        .set_ordinal(ordinal as i32)
        .set_column_metadata(columns)
        .build()
}

fn footer(schema: &SchemaDescPtr, groups: Vec<RowGroupMetaData>) -> io::Result<Vec<u8>> {
    let rows = groups.iter().map(RowGroupMetaData::num_rows).sum();
    let writer = format!("abcd version {}", env!("CARGO_PKG_VERSION"));
    let file = FileMetaData::new(1, rows, Some(writer), None, Arc::clone(schema), None);
    let mut bytes = Vec::new();
    ParquetMetaDataWriter::new(&mut bytes, &ParquetMetaData::new(file, groups)).finish()?;
    Ok(bytes)
}

/// Hands `visit` the rows of a file that has the columns that we write.
pub(crate) fn scan(name: &str, path: &Path, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let file = File::open(path).map_err(unreadable(name))?;
    let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file)).map_err(unreadable(name))?;
    let columns = metadata.file_metadata().schema_descr().columns().iter();
    let found = columns.map(|column| (column.name(), column.physical_type(), column.max_def_level()));
    let due = &COLUMNS[..found.len().clamp(2, COLUMNS.len())];
    if !found.eq(due.iter().map(|&(column, kind)| (column, kind, 0))) {
        return Err(Violation::new(name, None, "lacks the required uint32 columns source and target").into());
    }
    let mut line = 1;
    for groups in metadata.row_groups().chunks(rayon::current_num_threads()) {
        let decoded = spread(groups, |group| guarded(|| read_row_group(path, group)));
        for blocks in decoded {
            let mut batch = blocks.map_err(unreadable(name))?;
            for block in &mut batch {
                block.first_line = line;
                line += block.records.len() as u64;
            }
            visit(&batch)?;
        }
    }
    Ok(())
}

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread now would be reported as a damaged file. A program's panic hook may then keep quiet.
pub fn panic_will_be_caught() -> bool {
    IS_GUARDED.get()
}

/// The parquet crate asserts some things that a damaged file can break. Such a panic becomes an error.
fn guarded<T>(read: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, ParquetError> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(ParquetError::General("invalid data".to_owned())))
}

/// The blocks of one row group, which lack their first lines.
fn read_row_group(path: &Path, group: &RowGroupMetaData) -> Result<Vec<Block<[u32; 2]>>, ParquetError> {
    // Clones of a file share one position, so each task opens its own.
    let file = Arc::new(File::open(path)?);
    let rows = usize::try_from(group.num_rows()).map_err(|_| damaged())?;
    let [sources, targets, rest @ ..] = group.columns() else { return Err(damaged()) };
    let mut sources = Column::<Int32Type>::open(&file, sources, rows)?;
    let mut targets = Column::<Int32Type>::open(&file, targets, rows)?;
    let mut weights = rest.first().map(|column| Column::<DoubleType>::open(&file, column, rows)).transpose()?;
    let mut blocks = Vec::new();
    for before in (0..rows).step_by(BLOCK_ROWS) {
        let due = BLOCK_ROWS.min(rows - before);
        let ends = sources.next(due)?.iter().zip(targets.next(due)?);
        let mut block = Block::new(0, ends.map(|(u, v)| [u.cast_unsigned(), v.cast_unsigned()]).collect());
        if let Some(weights) = &mut weights {
            block.weights.extend(weights.next(due)?.iter().copied().map(parts_of_weight));
        }
        blocks.push(block);
    }
    Ok(blocks)
}

fn damaged() -> ParquetError {
    ParquetError::General("a row group does not match its description".to_owned())
}

/// One column of a row group, while it is read.
struct Column<T: DataType> {
    reader: ColumnReaderImpl<T>,
    values: Vec<T::T>,
}

impl<T: DataType> Column<T> {
    fn open(file: &Arc<File>, column: &ColumnChunkMetaData, rows: usize) -> Result<Self, ParquetError> {
        if column.dictionary_page_offset().unwrap_or(column.data_page_offset()) < 0 || column.compressed_size() < 0 {
            return Err(damaged());
        }
        let pages = SerializedPageReader::new(Arc::clone(file), column, rows, None)?;
        Ok(Self { reader: ColumnReaderImpl::new(column.column_descr_ptr(), Box::new(pages)), values: Vec::new() })
    }

    fn next(&mut self, count: usize) -> Result<&[T::T], ParquetError> {
        self.values.clear();
        let (read, ..) = self.reader.read_records(count, None, None, &mut self.values)?;
        if read == count { Ok(&self.values) } else { Err(damaged()) }
    }
}
