//! Columns of Polars, Arrow and pandas tables, read in place through the Arrow C stream interface.

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, RecordBatchReader};
use arrow_schema::{DataType, TimeUnit};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::columns::Cell;

const DAY: i128 = 86_400_000_000_000;

/// The chunks of one column.
#[pyclass(frozen, module = "hypertide._native")]
pub(crate) struct ArrowColumn {
    pub(crate) chunks: Vec<ArrayRef>,
    kind: DataType,
}

#[pymethods]
impl ArrowColumn {
    /// Takes the first column of a table that has `__arrow_c_stream__`.
    #[new]
    fn new(table: &Bound<'_, PyAny>) -> PyResult<Self> {
        let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
        let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
        #[allow(unsafe_code)]
        // SAFETY: by the Arrow PyCapsule interface, a capsule of this name holds a valid `ArrowArrayStream`. The reader
        // moves the stream out and leaves a released one, which the capsule's destructor then passes over.
        let reader = unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr().cast()) };
        let reader = reader.map_err(|error| PyTypeError::new_err(error.to_string()))?;
        let schema = reader.schema();
        let field = schema.fields().first().ok_or_else(|| PyValueError::new_err("the table has no column"))?;
        let chunks = reader.map(|batch| batch.map(|batch| batch.column(0).clone())).collect::<Result<_, _>>();
        Ok(Self {
            chunks: chunks.map_err(|error| PyTypeError::new_err(error.to_string()))?,
            kind: field.data_type().clone(),
        })
    }

    /// Whether the cells can be read in place: as `ids`, or else as weights or times.
    fn is_readable(&self, ids: bool) -> bool {
        is_readable(&self.kind, ids)
    }
}

fn is_readable(kind: &DataType, ids: bool) -> bool {
    match kind {
        DataType::Null | DataType::Float32 | DataType::Float64 => true,
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => true,
        DataType::Timestamp(..) | DataType::Date32 | DataType::Date64 => !ids,
        DataType::Dictionary(_, values) => is_readable(values, ids),
        DataType::List(item) | DataType::LargeList(item) => ids && is_readable(item.data_type(), ids),
        other => other.is_integer(),
    }
}

/// The cell in a row of a chunk whose type is readable.
pub(crate) fn cell<'a>(array: &'a dyn Array, row: usize) -> Cell<'a, 'static> {
    fn number<T: ArrowPrimitiveType>(array: &dyn Array, row: usize) -> T::Native {
        array.as_primitive::<T>().value(row)
    }
    let list =
        |values: &'a ArrayRef, start: usize, end: usize| Cell::List((start..end).map(|at| cell(values, at)).collect());
    if array.is_null(row) {
        return Cell::Missing;
    }
    match array.data_type() {
        DataType::Utf8 => Cell::Text(array.as_string::<i32>().value(row)),
        DataType::LargeUtf8 => Cell::Text(array.as_string::<i64>().value(row)),
        DataType::Utf8View => Cell::Text(array.as_string_view().value(row)),
        DataType::Int8 => Cell::Whole(number::<Int8Type>(array, row).into()),
        DataType::Int16 => Cell::Whole(number::<Int16Type>(array, row).into()),
        DataType::Int32 => Cell::Whole(number::<Int32Type>(array, row).into()),
        DataType::Int64 => Cell::Whole(number::<Int64Type>(array, row).into()),
        DataType::UInt8 => Cell::Whole(number::<UInt8Type>(array, row).into()),
        DataType::UInt16 => Cell::Whole(number::<UInt16Type>(array, row).into()),
        DataType::UInt32 => Cell::Whole(number::<UInt32Type>(array, row).into()),
        DataType::UInt64 => Cell::Whole(number::<UInt64Type>(array, row).into()),
        DataType::Float32 => Cell::of_float(number::<Float32Type>(array, row).into()),
        DataType::Float64 => Cell::of_float(number::<Float64Type>(array, row)),
        DataType::Date32 => Cell::Date(DAY * i128::from(number::<Date32Type>(array, row))),
        DataType::Date64 => Cell::Date(1_000_000 * i128::from(number::<Date64Type>(array, row))),
        // A timestamp counts from 1970 in UTC, whatever its zone.
        DataType::Timestamp(unit, _) => Cell::Date(match unit {
            TimeUnit::Second => 1_000_000_000 * i128::from(number::<TimestampSecondType>(array, row)),
            TimeUnit::Millisecond => 1_000_000 * i128::from(number::<TimestampMillisecondType>(array, row)),
            TimeUnit::Microsecond => 1000 * i128::from(number::<TimestampMicrosecondType>(array, row)),
            TimeUnit::Nanosecond => number::<TimestampNanosecondType>(array, row).into(),
        }),
        DataType::Dictionary(..) => match cell(array.as_any_dictionary().keys(), row) {
            Cell::Whole(key) => cell(array.as_any_dictionary().values(), key as usize),
            _ => Cell::Missing,
        },
        DataType::List(_) => {
            let lists = array.as_list::<i32>();
            list(lists.values(), lists.offsets()[row] as usize, lists.offsets()[row + 1] as usize)
        }
        DataType::LargeList(_) => {
            let lists = array.as_list::<i64>();
            list(lists.values(), lists.offsets()[row] as usize, lists.offsets()[row + 1] as usize)
        }
        _ => Cell::Missing,
    }
}
