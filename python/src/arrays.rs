//! NumPy's arrays, which are indexed [x, y, z], and the library's, in which x runs fastest.

use crate::error::{Failure, Outcome};
use bytemuck::Pod;
use lebwohl::SiteKind;
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArrayDyn, PyReadonlyArrayDyn, PyUntypedArray};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

pub type Array<'py> = Bound<'py, PyAny>;
pub type Size = [usize; 3];

const ROWS: usize = 8;

/// Any real numbers as an array, which is `value` itself if that is one.
pub fn real<'py>(name: &str, value: &Array<'py>) -> Outcome<Bound<'py, PyUntypedArray>> {
    static AS_ARRAY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if !value.is_exact_instance_of::<PyUntypedArray>() && has_masked_entries(value)? {
        return Err(Failure::refused(format!(
            "{name} has masked entries; give its .filled(value), or its .compressed()"
        )));
    }
    let array = AS_ARRAY.import(value.py(), "numpy", "asarray")?.call1((value,))?;
    let array = array.cast_into::<PyUntypedArray>().map_err(PyErr::from)?;
    if b"biufO".contains(&array.dtype().kind()) {
        Ok(array)
    } else {
        Err(Failure::refused(format!("{name} has the dtype {}; give real numbers", array.dtype())))
    }
}

/// NumPy drops a mask when it makes a plain array.
pub fn has_masked_entries(value: &Array) -> PyResult<bool> {
    if let Ok(parts) = value
        .cast::<PyList>()
        .map(PyListMethods::as_sequence)
        .or(value.cast::<PyTuple>().map(PyTupleMethods::as_sequence))
    {
        return parts.try_iter()?.try_fold(false, |found, part| Ok(found || has_masked_entries(&part?)?));
    }
    let may_have_mask =
        value.cast::<PyUntypedArray>().is_ok() && value.hasattr(intern!(value.py(), "mask"))?;
    Ok(may_have_mask && value.py().import("numpy.ma")?.call_method1("is_masked", (value,))?.is_truthy()?)
}

pub fn wrong_shape(name: &str, found: &[usize], wanted: &str) -> Failure {
    Failure::refused(format!("{name} has the shape {}; give the shape {wanted}", shape_name(found)))
}

fn shape_name(shape: &[usize]) -> String {
    let sides = Vec::from_iter(shape.iter().map(usize::to_string)).join(", ");
    format!("({sides}{})", if shape.len() == 1 { "," } else { "" })
}

/// The lattice of an array whose further axes are `tail`.
pub fn size_of(name: &str, value: &Array, tail: &[usize]) -> Outcome<Size> {
    match real(name, value)?.shape().split_first_chunk() {
        Some((size, rest)) if rest == tail && !size.contains(&0) => Ok(*size),
        _ => {
            let further = String::from_iter(tail.iter().map(|side| format!(", {side}")));
            Err(wrong_shape(name, real(name, value)?.shape(), &format!("(nx, ny, nz{further})")))
        }
    }
}

/// The numbers of a list, or of an array with one axis.
pub fn list(name: &str, value: &Array) -> Outcome<Vec<f64>> {
    let array = real(name, value)?;
    if array.ndim() != 1 {
        return Err(wrong_shape(name, array.shape(), "(n,)"));
    }
    Ok(contiguous::<f64>(&array)?.as_slice().map_err(PyErr::from)?.to_vec())
}

fn contiguous<'py, T: Element>(array: &Array<'py>) -> PyResult<PyReadonlyArrayDyn<'py, T>> {
    static REQUIRE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let is_ready = |array: &&Bound<PyArrayDyn<T>>| array.is_c_contiguous() && array.is_aligned();
    let ready = match array.cast().ok().filter(is_ready) {
        Some(array) => array.clone(),
        None => {
            let require = REQUIRE.import(array.py(), "numpy", "require")?;
            require.call1((array, T::get_dtype(array.py()), "CA"))?.cast_into()?
        }
    };
    Ok(ready.try_readonly()?)
}

fn swap_x_and_z<'py>(array: &Array<'py>) -> PyResult<Array<'py>> {
    array.call_method1(intern!(array.py(), "swapaxes"), (0, 2))
}

/// An array from Python with `N` numbers for each site.
pub struct PerSite<'py, T: Element, const N: usize> {
    array: PyReadonlyArrayDyn<'py, T>,
    /// Its size, if z runs fastest in it.
    to_reorder: Option<Size>,
}

impl<'py, T: Element + Pod, const N: usize> PerSite<'py, T, N> {
    pub fn new(name: &str, value: &Array<'py>, size: Size, tail: &[usize]) -> Outcome<Self> {
        let (mut array, wanted) = (real(name, value)?, [&size, tail].concat());
        if size[2] == 1 && array.shape() == [&size[..2], tail].concat() {
            array = real(name, &array.call_method1("reshape", (wanted.clone(),))?)?;
        }
        if array.shape() != wanted {
            return Err(wrong_shape(name, array.shape(), &shape_name(&wanted)));
        }
        Ok(if array.is_c_contiguous() {
            Self { array: contiguous(&array)?, to_reorder: Some(size) }
        } else {
            Self { array: contiguous(&swap_x_and_z(&array)?)?, to_reorder: None }
        })
    }

    /// Calls `work` without the GIL, on a copy of the entries in the library's order. Another thread could change
    /// the array itself between the library's check and its use.
    pub fn with<R: Send>(&self, work: impl FnOnce(&[[T; N]]) -> Outcome<R> + Send) -> Outcome<R> {
        let (py, entries) = (self.array.py(), self.array.as_slice().map_err(PyErr::from)?.as_chunks().0);
        // NumPy's memory needs no clearing, and has large pages.
        let mut scratch = empty::<T>(py, &[N * entries.len()])?.readwrite();
        let sites = scratch.as_slice_mut().map_err(PyErr::from)?.as_chunks_mut().0;
        let to_reorder = self.to_reorder;
        py.detach(|| {
            match to_reorder {
                Some(size) if size[0] < ROWS => reorder::<_, 1>(entries, size, sites),
                Some(size) => reorder::<_, ROWS>(entries, size, sites),
                None => sites.copy_from_slice(entries),
            }
            work(sites)
        })
    }

    pub fn to_vec(&self) -> Outcome<Vec<[T; N]>> {
        self.with(|entries| Ok(entries.to_vec()))
    }
}

/// From z fastest to x fastest. `R` rows along z are read side by side, so that whole cache lines are written.
fn reorder<E: Copy, const R: usize>(entries: &[E], [nx, ny, nz]: Size, sites: &mut [E]) {
    for y in 0..ny {
        // The last rows overlap those before.
        for x in (0..nx).step_by(R).map(|x| x.min(nx - R)) {
            let rows: [_; R] = std::array::from_fn(|row| &entries[nz * (y + ny * (x + row))..][..nz]);
            for (z, plane) in (0..nz).zip(sites.chunks_exact_mut(nx * ny)) {
                plane[x + nx * y..][..R].iter_mut().zip(rows).for_each(|(site, row)| *site = row[z]);
            }
        }
    }
}

pub fn is_single(value: &Array) -> bool {
    value.is_instance_of::<PyArrayDyn<f32>>()
}

fn empty<'py, T: Element>(py: Python<'py>, shape: &[usize]) -> PyResult<Bound<'py, PyArrayDyn<T>>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    Ok(EMPTY
        .import(py, "numpy", "empty")?
        .call1((PyTuple::new(py, shape)?, T::get_dtype(py)))?
        .cast_into()?)
}

/// A new array for the sites of a lattice. `fill` gets its numbers in the library's order, and must set all.
pub fn filled<'py, T: Element>(
    py: Python<'py>,
    [nx, ny, nz]: Size,
    tail: &[usize],
    fill: impl FnOnce(&mut [T]) -> Outcome<()>,
) -> Outcome<Array<'py>> {
    let array = empty::<T>(py, &[&[nz, ny, nx], tail].concat())?;
    fill(array.readwrite().as_slice_mut().map_err(PyErr::from)?)?;
    Ok(swap_x_and_z(&array)?)
}

/// The same from numbers that are at hand.
pub fn of_sites<'py, T: Element + Copy>(
    py: Python<'py>,
    size: Size,
    tail: &[usize],
    numbers: &[T],
) -> Outcome<Array<'py>> {
    filled(py, size, tail, |array| {
        array.copy_from_slice(numbers);
        Ok(())
    })
}

pub fn shaped<'py, T: Element>(py: Python<'py>, shape: &[usize], numbers: &[T]) -> PyResult<Array<'py>> {
    PyArray1::from_slice(py, numbers).reshape(shape)?.into_bound_py_any(py)
}

/// For a copy, in which a change would be lost.
pub fn read_only(array: Array) -> Outcome<Array> {
    array.call_method1(intern!(array.py(), "setflags"), (false,))?;
    Ok(array)
}

/// From the codes of the kinds, and an anchoring for each site or for all.
pub fn kinds(codes: &Array, anchoring: &Array, size: Size) -> Outcome<Vec<SiteKind>> {
    let codes = PerSite::<f64, 1>::new("kinds", codes, size, &[])?.to_vec()?;
    let anchorings = match real("anchoring", anchoring)?.ndim() {
        0 => vec![[anchoring.extract()?]; codes.len()],
        _ => PerSite::<f64, 1>::new("anchoring", anchoring, size, &[])?.to_vec()?,
    };
    let kind = |([code], [anchoring]): ([f64; 1], [f64; 1])| {
        SiteKind::from_code(code as i32, anchoring).ok().filter(|_| code.fract() == 0.0).ok_or_else(|| {
            Failure::refused(format!("{code} is no kind of site; give lebwohl.FREE, PINNED or EMPTY"))
        })
    };
    codes.into_iter().zip(anchorings).map(kind).collect()
}

/// The inverse of [`kinds`].
pub fn of_kinds<'py>(py: Python<'py>, size: Size, kinds: &[SiteKind]) -> Outcome<(Array<'py>, Array<'py>)> {
    let (codes, anchorings): (Vec<_>, Vec<_>) = kinds.iter().map(|kind| kind.code()).unzip();
    Ok((of_sites(py, size, &[], &codes)?, of_sites(py, size, &[], &anchorings)?))
}
