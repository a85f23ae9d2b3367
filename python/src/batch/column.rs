//! `wordsieve.Column`, the answers for a column of texts.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, UInt64Array};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyIterator, PyList, PySlice, PyType};

use super::capsule::{self, SchemaAndArray, arrow_error};
use super::items::{item, to_list};
use super::pickle;

type Object<'py> = Bound<'py, PyAny>;

/// The answers for a column of texts, a row for each of its rows.
///
/// `polars.Series(column)` and `pyarrow.array(column)` take it without a Python object for each row.
/// It can also be indexed, iterated and given to numpy. It has no index of pandas: for a Series with
/// the caller's index, import `wordsieve.pandas` and use `texts.wordsieve`.
#[pyclass(module = "wordsieve", frozen)]
pub struct Column(pub ArrayRef);

impl Column {
    fn slice(&self, slice: &Bound<'_, PySlice>) -> PyResult<Self> {
        let range = slice.indices(self.0.len() as isize)?;
        if range.step == 1 {
            return Ok(Self(self.0.slice(range.start as usize, range.slicelength)));
        }
        let rows = (0..range.slicelength as isize).map(|step| (range.start + step * range.step) as u64);
        let taken = arrow_select::take::take(&self.0, &UInt64Array::from_iter_values(rows), None);
        Ok(Self(taken.map_err(arrow_error)?))
    }

    fn to_numpy<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let numpy = py.import("numpy")?;
        if let Some(flags) = self.0.as_boolean_opt().filter(|flags| flags.null_count() == 0) {
            let bytes = Vec::from_iter(flags.values().iter().map(u8::from));
            return numpy.call_method1("frombuffer", (PyByteArray::new(py, &bytes), "bool"));
        }
        // `numpy.array` would make a second dimension of lists that have one length.
        numpy.call_method1("fromiter", (to_list(py, &self.0)?, "object", self.0.len()))
    }
}

#[pymethods]
impl Column {
    /// Exports the column, converted to the requested schema if there is one.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Object<'py>>,
    ) -> PyResult<SchemaAndArray<'py>> {
        capsule::export(py, &self.0, requested_schema)
    }

    /// The rows as a numpy array: of `bool` for booleans of which none is missing, and else of objects.
    #[pyo3(signature = (dtype = None, copy = None))]
    fn __array__<'py>(
        &self,
        py: Python<'py>,
        dtype: Option<&Object<'py>>,
        copy: Option<bool>,
    ) -> PyResult<Object<'py>> {
        if copy == Some(false) {
            return Err(PyValueError::new_err("a Column cannot become a numpy array without a copy"));
        }
        let numpy = py.import("numpy")?;
        let array = numpy.call_method1("asarray", (self.to_numpy(py)?, dtype))?;
        // `frame.iloc[column]` asks for this type, and would take the booleans for the rows 0 and 1.
        if self.0.as_boolean_opt().is_some() && array.getattr("dtype")?.eq(numpy.getattr("intp")?)? {
            return Err(PyTypeError::new_err(
                "a Column of booleans does not hold positions: pass numpy.asarray(column) as a mask, \
                 or convert that with astype(int)",
            ));
        }
        Ok(array)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, index: &Object<'py>) -> PyResult<Object<'py>> {
        if let Ok(slice) = index.cast::<PySlice>() {
            return self.slice(slice)?.into_bound_py_any(py);
        }
        let (index, rows) = (index.extract::<isize>()?, self.0.len());
        let row = if index < 0 { rows.checked_add_signed(index) } else { Some(index as usize) };
        match row {
            Some(row) if row < rows => item(py, &self.0, row),
            _ => Err(PyIndexError::new_err(format!("a column of {rows} rows has no row {index}"))),
        }
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        to_list(py, &self.0)?.try_iter()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (Bound<'py, PyList>, Object<'py>))> {
        let restore = py.get_type::<Self>().getattr("_from_rows")?;
        Ok((restore, (to_list(py, &self.0)?, pickle::describe(py, self.0.data_type())?)))
    }

    // Pickles name this method.
    #[classmethod]
    fn _from_rows(_: &Bound<'_, PyType>, rows: Vec<Object<'_>>, description: &Object<'_>) -> PyResult<Self> {
        Ok(Self(pickle::array_of(&rows, description)?))
    }

    fn __repr__(&self) -> String {
        format!("<wordsieve.Column of {} rows, {}>", self.0.len(), self.0.data_type())
    }
}
