//! Parquet. Each row group's columns are encoded in memory by one task, and then appended to the file in order.

use std::io::{self, Write};
use std::sync::Arc;

use abcd_core::{Graph, Observer};
use bytes::Bytes;
use parquet::basic::Encoding;
use parquet::column::writer::{ColumnCloseResult, get_column_writer, get_typed_column_writer};
use parquet::data_type::Int32Type;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesPtr};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::ColumnDescPtr;

use super::ordered::{self, Stop};
use super::parts::Span;
use crate::layout::header::PARQUET_COLUMNS;

const GROUP_ROWS: u64 = 1 << 20;
/// Parquet numbers its row groups with 15 bits.
const MAX_GROUPS: u64 = 32_000;

type Column = (Bytes, ColumnCloseResult);

/// Joins a file's pieces into row groups.
pub(super) fn row_groups(spans: &[Span]) -> Vec<Span> {
    let rows = GROUP_ROWS.max(spans.iter().map(|span| span.edges).sum::<u64>() / MAX_GROUPS);
    let mut groups: Vec<Span> = Vec::new();
    for span in spans {
        match groups.last_mut() {
            Some(group) if group.edges < rows || span.edges == 0 => {
                (group.vertices.end, group.edges) = (span.vertices.end, group.edges + span.edges);
            }
            _ => groups.push(span.clone()),
        }
    }
    groups
}

pub(super) fn write(
    graph: &Graph,
    groups: &[Span],
    first_id: u32,
    sink: &mut (dyn Write + Send),
    observer: &dyn Observer,
) -> Result<(), Stop> {
    let [source, target] = PARQUET_COLUMNS;
    let schema = format!("message edges {{ required int32 {source} (UINT_32); required int32 {target} (UINT_32); }}");
    let schema = Arc::new(parse_message_type(&schema).expect("the schema is valid"));
    // The sources are sorted, so their differences take a few bits. The targets' would not.
    let properties = WriterProperties::builder()
        .set_created_by(format!("abcd version {}", env!("CARGO_PKG_VERSION")))
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_column_encoding(source.into(), Encoding::DELTA_BINARY_PACKED);
    let properties = Arc::new(properties.build());
    let failed = |error| Stop::Io(to_io(error));
    let mut file = SerializedFileWriter::new(&mut *sink, schema, Arc::clone(&properties)).map_err(failed)?;
    let descriptors = file.schema_descr().columns().to_vec();

    let prepare = |group: usize, columns: &mut Vec<Column>| {
        let Span { vertices, edges } = groups[group].clone();
        let mut ends = [(); 2].map(|()| Vec::with_capacity(edges as usize));
        graph.for_each_row(vertices, |u, row| {
            ends[0].extend(row.iter().map(|_| (u + first_id).cast_signed()));
            ends[1].extend(row.iter().map(|v| (v + first_id).cast_signed()));
        });
        for (values, descriptor) in ends.iter().zip(&descriptors).filter(|_| edges > 0) {
            columns.push(encode(values, descriptor, &properties).map_err(to_io)?);
        }
        Ok(())
    };
    let mut append = |columns: &mut Vec<Column>| {
        let mut group = file.next_row_group()?;
        columns.drain(..).try_for_each(|(bytes, facts)| group.append_column(&bytes, facts))?;
        group.close().map(drop)
    };
    let deliver = |columns: &mut Vec<Column>| if columns.is_empty() { Ok(()) } else { append(columns).map_err(to_io) };
    ordered::run(groups.len(), prepare, deliver, observer)?;
    file.close().map_err(failed)?;
    sink.flush().map_err(Stop::Io)
}

fn encode(
    values: &[i32],
    descriptor: &ColumnDescPtr,
    properties: &WriterPropertiesPtr,
) -> Result<Column, ParquetError> {
    let mut bytes = TrackedWrite::new(Vec::new());
    let pages = Box::new(SerializedPageWriter::new(&mut bytes));
    let column = get_column_writer(Arc::clone(descriptor), Arc::clone(properties), pages);
    let mut column = get_typed_column_writer::<Int32Type>(column);
    column.write_batch(values, None, None)?;
    let facts = column.close()?;
    Ok((bytes.into_inner()?.into(), facts))
}

/// Unwraps the system's own error, so that callers can tell a closed pipe or a full disk.
fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause.downcast::<io::Error>().map_or_else(io::Error::other, |error| *error),
        other => io::Error::other(other),
    }
}
