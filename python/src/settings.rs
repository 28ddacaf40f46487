//! Keywords, and the values that they stand for.

use crate::arrays::Size;
use crate::error::require;
use crate::error::{Failure, Outcome};
use lebwohl::Config;
use lebwohl::Particle;
use lebwohl::job::{Listed, Origin};
use lebwohl::study::settings::{Kind, Value};
use lebwohl::study::{Geometry, Named, Specimen};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyMapping, PyString, PyTuple};
use std::path::PathBuf;

/// The keywords of a call. One that is missing or None leaves its default.
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn new(py: Python<'py>, given: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        given.map_or(Ok(PyDict::new(py)), PyDictMethods::copy).map(Self)
    }

    pub fn optional<T: FromPyObjectOwned<'py>>(&self, name: &str) -> Outcome<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        self.0.del_item(name)?;
        (!value.is_none()).then(|| value_of(name, &value)).transpose()
    }

    pub fn or<T: FromPyObjectOwned<'py>>(&self, name: &str, default: T) -> Outcome<T> {
        Ok(self.optional(name)?.unwrap_or(default))
    }

    pub fn needed<T: FromPyObjectOwned<'py>>(&self, name: &str) -> Outcome<T> {
        self.optional(name)?
            .ok_or_else(|| PyTypeError::new_err(format!("{name} is None; give a value")).into())
    }

    /// 0 and 1 will do, as in C.
    fn flag(&self, name: &str) -> Outcome<bool> {
        let Some(value) = self.optional::<Bound<PyAny>>(name)? else { return Ok(false) };
        value_of(name, &value)
            .or_else(|refusal| value.extract::<u8>().map(|number| number != 0).or(Err(refusal)))
    }

    pub fn finish(self) -> Outcome<()> {
        let unknown =
            |name| PyTypeError::new_err(format!("got an unexpected keyword argument '{name}'")).into();
        self.0.keys().iter().next().map_or(Ok(()), |name| Err(unknown(name)))
    }
}

/// Its errors name the setting, and a whole number out of range is a refusal like any other.
pub fn value_of<'py, T: FromPyObjectOwned<'py>>(name: &str, value: &Bound<'py, PyAny>) -> Outcome<T> {
    value.extract().map_err(|error: T::Error| {
        let (py, error): (_, PyErr) = (value.py(), error.into());
        if error.is_instance_of::<PyOverflowError>(py) {
            Failure::refused(format!("{name} cannot be {value}, which is negative or too large"))
        } else if error.is_instance_of::<PyTypeError>(py) {
            PyTypeError::new_err(format!("{name}: {}", error.value(py))).into()
        } else {
            Failure::refused(format!("{name}: {}", error.value(py)))
        }
    })
}

/// From the side of a cube, the two of a plane, or all three.
pub fn size_of(value: &Bound<PyAny>) -> Outcome<Size> {
    let sides: [i64; 3] = match value.len() {
        Ok(2) => value_of("size", value).map(|[nx, ny]: [i64; 2]| [nx, ny, 1])?,
        Ok(_) => value_of("size", value)?,
        Err(_) => [value_of("size", value)?; 3],
    };
    Ok(sides.map(|side| usize::try_from(side).unwrap_or(0)))
}

/// What a job's description makes of a keyword's value.
pub fn value_from(name: &str, value: &Bound<PyAny>) -> Outcome<Value> {
    // NumPy's numbers and arrays become Python's own.
    let value = &if value.hasattr("tolist")? { value.call_method0("tolist")? } else { value.clone() };
    if value.is_instance_of::<PyBool>() {
        return Ok(Value::Switch(value.extract()?));
    }
    if value.is_instance_of::<PyString>() || value.hasattr("__fspath__")? {
        return Ok(Value::Text(value_of::<PathBuf>(name, value)?.into()));
    }
    if value.is_instance_of::<PyInt>() {
        return value_of(name, value).map(Value::Whole);
    }
    if let Ok(entries) = value.cast::<PyMapping>() {
        let mut table = Vec::new();
        for entry in entries.items()? {
            let (key, part): (String, Bound<PyAny>) = value_of(name, &entry)?;
            if !part.is_none() {
                table.push((key, value_from(name, &part)?));
            }
        }
        return Ok(Value::Table(table));
    }
    match value.try_iter() {
        Ok(parts) if !value.is_instance_of::<PyBytes>() && value.len().is_ok() => {
            parts.map(|part| value_from(name, &part?)).collect::<Outcome<_>>().map(Value::List)
        }
        _ => value_of(name, value).map(Value::Number),
    }
}

/// The inverse, with None for a value that is left to be chosen.
pub fn object_of<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Switch(is_on) => is_on.into_bound_py_any(py),
        Value::Whole(number) => number.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) => Some(text).filter(|&text| text != "auto").into_bound_py_any(py),
        Value::List(parts) => {
            let parts = parts.iter().map(|part| object_of(py, part)).collect::<PyResult<Vec<_>>>()?;
            PyTuple::new(py, parts)?.into_bound_py_any(py)
        }
        Value::Table(entries) => {
            let table = PyDict::new(py);
            entries.iter().try_for_each(|(key, part)| table.set_item(key, object_of(py, part)?))?;
            Ok(table.into_any())
        }
    }
}

/// What some keywords say of a system of `size`, and a note for each that has no effect.
pub fn origin_of(size: Size, given: Keywords) -> Outcome<(Origin, Vec<String>)> {
    let is_confined = given.flag("confined")?;
    let has_site_fields = given.flag("site_fields")?;
    if given.0.get_item("seed")?.is_none_or(|seed| seed.is_none()) {
        given.0.set_item("seed", given.0.py().import("secrets")?.call_method1("randbits", (63,))?)?;
    }
    let mut settings = Origin::cell_settings();
    for (name, value) in given.0.iter() {
        let name: String = name.extract()?;
        settings.key(&name)?;
        if !value.is_none() {
            settings.set(&name, &value_from(&name, &value)?)?;
        }
    }
    Ok((Origin::of_cell(&settings, size)?.with_room(is_confined, has_site_fields), settings.idle_notes()))
}

/// The inverse of [`origin_of`], for a system that now has `config`.
pub fn keywords_of<'py>(py: Python<'py>, origin: &Origin, config: &Config) -> PyResult<Bound<'py, PyDict>> {
    let Specimen { cell, walls, disorder, particles, .. } = origin.specimen();
    let all = PyDict::new(py);
    all.set_item("size", <(_, _, _)>::from(cell.size))?;
    all.set_item("seed", config.seed)?;
    all.set_item("coupling", config.coupling)?;
    all.set_item("model", config.model.name())?;
    all.set_item("precision", config.precision.name())?;
    all.set_item("integrator", config.integrator.name())?;
    all.set_item("order", config.order as u8)?;
    all.set_item("backend", config.backend.name())?;
    all.set_item("threads", config.threads)?;
    all.set_item("confined", config.confined)?;
    all.set_item("site_fields", config.site_fields)?;
    all.set_item("p4", config.p4)?;
    all.set_item("chirality", config.chirality)?;
    all.set_item("elastic", <(_, _, _)>::from(config.elastic))?;
    all.set_item("geometry", cell.geometry.name())?;
    all.set_item("anchoring", cell.anchoring)?;
    all.set_item("twist", cell.twist)?;
    all.set_item("radius", (cell.geometry == Geometry::Colloid).then_some(cell.radius))?;
    all.set_item("start", origin.start().name())?;
    if !walls.is_empty() {
        all.set_item("walls", object_of(py, &Listed(walls.clone()).value())?)?;
    }
    if !particles.list.is_empty() {
        all.set_item("particles", object_of(py, &Listed(particles.list.clone()).value())?)?;
        all.set_item("particle_edge", particles.edge)?;
    }
    let amounts = [
        ("p1", config.p1),
        ("flexo", config.flexo),
        ("frozen", disorder.frozen),
        ("vacancies", disorder.vacancies),
        ("random_anisotropy", disorder.random_anisotropy),
        ("solute", disorder.solute),
    ];
    for (name, amount) in amounts.into_iter().filter(|&(_, amount)| amount != 0.0) {
        all.set_item(name, amount)?;
    }
    if disorder.solute != 0.0 {
        all.set_item("solute_strength", disorder.solute_strength)?;
    }
    if config.has_molecules() {
        all.set_item("biaxial", <(_, _)>::from(config.biaxial))?;
    }
    if config.is_planar() {
        all.set_item("components", config.components)?;
    }
    if let Some(seed) = disorder.seed.or(origin.replaced_seed(config.seed)) {
        all.set_item("disorder_seed", seed)?;
    }
    Ok(all)
}

/// The call that makes such a system, with no keyword that has its default but the seed.
pub fn call_of(py: Python, origin: &Origin, config: &Config) -> Outcome<String> {
    let size = origin.specimen().cell.size;
    let bulk = Origin::of_cell(&Origin::cell_settings(), size)?;
    let usual = keywords_of(py, &bulk, &origin.specimen().configure(Config::default()))?;
    let mut words = vec![format!("{:?}", <(_, _, _)>::from(size))];
    for (name, value) in keywords_of(py, origin, config)? {
        if name.eq("seed")? || value.ne(usual.get_item(&name)?)? {
            words.push(format!("{name}={}", value.repr()?));
        }
    }
    Ok(format!("System({})", words.join(", ")))
}

/// From dictionaries, as `System` takes them, or from rows of a centre, a radius and an anchoring.
pub fn particles_of(given: &Bound<PyAny>) -> Outcome<Vec<Particle>> {
    let table = given.py().import("numpy")?.call_method1("asarray", (given,))?;
    if table.getattr("dtype")?.getattr("kind")?.ne("O")? {
        let shape: Vec<usize> = table.getattr("shape")?.extract()?;
        require(
            matches!(shape[..], [0] | [_, 5]),
            "particles are dictionaries, or rows of five numbers: the centre, the radius and the anchoring",
        )?;
        let numbers = crate::arrays::list("particles", &table.call_method0("ravel")?)?;
        let of_row =
            |&[x, y, z, radius, anchoring]: &[f64; 5]| Particle { centre: [x, y, z], radius, anchoring };
        return Ok(numbers.as_chunks().0.iter().map(of_row).collect());
    }
    let mut settings = Origin::cell_settings();
    settings.set("particles", &value_from("particles", given)?)?;
    Ok(Origin::of_cell(&settings, [1; 3])?.specimen().particles.list.clone())
}
