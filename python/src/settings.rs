//! Keywords, and the values that they stand for.

use crate::arrays::Size;
use crate::error::{Failure, Outcome, require};
use lebwohl::Config;
use lebwohl::study::{Cell, Geometry, Named, Start};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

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

    pub fn choice<T: Named>(&self, name: &str) -> Outcome<Option<T>> {
        let Some(value) = self.optional::<Bound<PyAny>>(name)? else { return Ok(None) };
        // Some names are numbers, such as 32123.
        Ok(Some(T::named(name, &value.str()?.to_cow()?)?))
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

/// From one side, or from three.
pub fn size_of(value: &Bound<PyAny>) -> Outcome<Size> {
    let sides: [i64; 3] =
        if value.len().is_ok() { value_of("size", value)? } else { [value_of("size", value)?; 3] };
    Ok(sides.map(|side| usize::try_from(side).unwrap_or(0)))
}

/// What a system is made from.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub config: Config,
    pub cell: Cell,
    pub start: Start,
}

impl Recipe {
    pub fn new(size: Size, given: Keywords) -> Outcome<Self> {
        let mut config = Config::new(size);
        config.seed = match given.optional("seed")? {
            Some(seed) => seed,
            None => given.0.py().import("secrets")?.call_method1("randbits", (63,))?.extract()?,
        };
        config.coupling = given.or("coupling", config.coupling)?;
        config.model = given.choice("model")?.unwrap_or_default();
        config.precision = given.choice("precision")?.unwrap_or_default();
        config.integrator = given.choice("integrator")?.unwrap_or_default();
        config.order = given.choice("order")?.unwrap_or_default();
        config.backend = given.choice("backend")?.unwrap_or_default();
        config.threads = given.or("threads", config.threads)?;
        config.confined = given.flag("confined")?;
        config.site_fields = given.flag("site_fields")?;
        config.p4 = given.or("p4", config.p4)?;
        config.chirality = given.or("chirality", config.chirality)?;
        config.pitch = given.optional("pitch")?;
        config.elastic = given.or("elastic", config.elastic)?;
        let mut cell = Cell::new(given.choice("geometry")?.unwrap_or(Geometry::Bulk), size);
        cell.anchoring = given.or("anchoring", cell.anchoring)?;
        cell.twist = given.or("twist", cell.twist)?;
        let radius = given.optional("radius")?;
        require(
            radius.is_none() || cell.geometry == Geometry::Colloid,
            "radius is that of a colloid; give geometry=\"colloid\"",
        )?;
        cell.radius = radius.unwrap_or(cell.radius);
        let start = given.choice("start")?.unwrap_or(Start::Auto);
        given.finish().map(|()| Self { config, cell, start })
    }

    /// The inverse of [`new`](Self::new).
    pub fn keywords<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (Self { config, cell, start }, all) = (self, PyDict::new(py));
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
        all.set_item("start", start.name()).map(|()| all)
    }

    /// The call that makes it, with no keyword that has its default but the seed.
    pub fn text(&self, py: Python) -> PyResult<String> {
        let config = Config::default().confined(self.cell.geometry != Geometry::Bulk);
        let usual = Self { config, cell: Cell::new(Geometry::Bulk, self.cell.size), start: Start::Auto }
            .keywords(py)?;
        let mut words = vec![format!("{:?}", <(_, _, _)>::from(self.cell.size))];
        for ((name, value), default) in self.keywords(py)?.iter().zip(usual.values()) {
            if name.eq("seed")? || value.ne(default)? {
                words.push(format!("{name}={}", value.repr()?));
            }
        }
        Ok(format!("System({})", words.join(", ")))
    }
}
