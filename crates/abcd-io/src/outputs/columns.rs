//! A run's arrays in memory, by their names.

use std::collections::BTreeMap;

/// An array of numbers. One of several dimensions has its rows end to end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is named for its numbers' type")]
pub enum Column {
    U32(Vec<u32>),
    U64(Vec<u64>),
    F32(Vec<f32>),
    F64(Vec<f64>),
}

/// Arrays by their names.
pub type Columns = BTreeMap<&'static str, Column>;

macro_rules! typed {
    ($($variant:ident: $number:ty),*) => {$(
        impl From<Vec<$number>> for Column {
            fn from(values: Vec<$number>) -> Self {
                Self::$variant(values)
            }
        }

        /// It fails with the column itself if that has numbers of another type.
        impl TryFrom<Column> for Vec<$number> {
            type Error = Column;

            fn try_from(column: Column) -> Result<Self, Column> {
                if let Column::$variant(values) = column { Ok(values) } else { Err(column) }
            }
        }
    )*};
}
typed!(U32: u32, U64: u64, F32: f32, F64: f64);

/// Removes the column of this name, and returns it if it has numbers of this type.
pub(crate) fn take<T>(columns: &mut Columns, name: &str) -> Option<Vec<T>>
where
    Vec<T>: TryFrom<Column>,
{
    columns.remove(name)?.try_into().ok()
}
