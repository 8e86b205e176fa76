//! The npy and parquet edge lists.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::{Arc, Once};

use parquet::basic::Type;
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::Int32Type;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;
use rayon::prelude::*;

use super::blocks::read_at;
use super::{Block, Halt, Visit, unreadable};
use crate::error::Violation;
use crate::layout::Format;
use crate::layout::header::{self, NPY_BYTES, PARQUET_COLUMNS};

const BLOCK_ROWS: usize = 1 << 16;
const NPY_BLOCKS_A_THREAD: usize = 4;

pub(super) fn npy(name: &str, path: &Path, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let mut file = File::open(path).map_err(unreadable(name))?;
    let len = file.metadata().map_err(unreadable(name))?.len();
    let rows = len.saturating_sub(NPY_BYTES as u64) / 8;
    let mut bytes = Vec::new();
    file.by_ref().take(NPY_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable(name))?;
    if len % 8 != 0 || bytes != header::bytes(Format::Npy, 0, rows, false) {
        let cause = format!("its header and its {len} bytes do not make a uint32 array of shape (m, 2)");
        return Err(Violation::new(name, None, cause).into());
    }
    let blocks = rows.div_ceil(BLOCK_ROWS as u64) as usize;
    let batch = NPY_BLOCKS_A_THREAD * rayon::current_num_threads();
    for first in (0..blocks).step_by(batch) {
        let read = |block: usize| {
            let before = block as u64 * BLOCK_ROWS as u64;
            let mut records = vec![[0u32; 2]; (rows - before).min(BLOCK_ROWS as u64) as usize];
            read_at(&file, bytemuck::cast_slice_mut(&mut records), NPY_BYTES as u64 + 8 * before)?;
            records.as_flattened_mut().iter_mut().for_each(|id| *id = u32::from_le(*id));
            Ok(Block { first_line: before + 1, records })
        };
        let batch: io::Result<Vec<_>> = (first..blocks.min(first + batch)).into_par_iter().map(read).collect();
        visit(&batch.map_err(unreadable(name))?)?;
    }
    Ok(())
}

pub(crate) fn parquet(name: &str, path: &Path, visit: Visit<'_, [u32; 2]>) -> Result<(), Halt> {
    let file = File::open(path).map_err(unreadable(name))?;
    let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file)).map_err(unreadable(name))?;
    let columns = metadata.file_metadata().schema_descr().columns().iter();
    let found = columns.map(|column| (column.name(), column.physical_type(), column.max_def_level()));
    if !found.eq(PARQUET_COLUMNS.map(|column| (column, Type::INT32, 0))) {
        return Err(Violation::new(name, None, "lacks the required uint32 columns source and target").into());
    }
    let mut line = 1;
    for groups in metadata.row_groups().chunks(rayon::current_num_threads()) {
        let decoded: Vec<_> = groups.par_iter().map(|group| guarded(|| row_group(path, group))).collect();
        for blocks in decoded {
            let numbered = |records: Vec<_>| {
                let first_line = line;
                line += records.len() as u64;
                Block { first_line, records }
            };
            visit(&blocks.map_err(unreadable(name))?.into_iter().map(numbered).collect::<Vec<_>>())?;
        }
    }
    Ok(())
}

/// The parquet crate asserts some things that a damaged file can break. Such a panic becomes an error, and is not printed.
fn guarded<T>(read: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, ParquetError> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                earlier(info);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(ParquetError::General("invalid data".to_owned())))
}

fn row_group(path: &Path, group: &RowGroupMetaData) -> Result<Vec<Vec<[u32; 2]>>, ParquetError> {
    let damaged = || ParquetError::General("a row group does not match its description".to_owned());
    // Clones of a file share one position, so each task opens its own.
    let file = Arc::new(File::open(path)?);
    let rows = usize::try_from(group.num_rows()).map_err(|_| damaged())?;
    let mut columns = Vec::new();
    for column in group.columns() {
        if column.dictionary_page_offset().unwrap_or(column.data_page_offset()) < 0 || column.compressed_size() < 0 {
            return Err(damaged());
        }
        let pages = SerializedPageReader::new(Arc::clone(&file), column, rows, None)?;
        columns.push((ColumnReaderImpl::<Int32Type>::new(column.column_descr_ptr(), Box::new(pages)), Vec::new()));
    }
    let mut blocks = Vec::new();
    for before in (0..rows).step_by(BLOCK_ROWS) {
        let due = BLOCK_ROWS.min(rows - before);
        for (column, values) in &mut columns {
            values.clear();
            if column.read_records(due, None, None, values)?.0 != due {
                return Err(damaged());
            }
        }
        let [(_, sources), (_, targets)] = &columns[..] else { return Err(damaged()) };
        blocks.push(sources.iter().zip(targets).map(|(u, v)| [u.cast_unsigned(), v.cast_unsigned()]).collect());
    }
    Ok(blocks)
}
