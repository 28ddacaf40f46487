//! Fields of order tensors and of directors, and what is seen in them.

use crate::arrays::{self, Array, PerSite, of_sites, shaped};
use crate::background::{in_background, write_in_background};
use crate::error::{Failure, Outcome, require};
use crate::settings::Keywords;
use crate::sheets::{Drawn, described};
use crate::states::open;
use crate::system::System;
use lebwohl::files::vtk;
use lebwohl::report::{
    self,
    pictures::{self, Texture},
};
use lebwohl::study::vector::AXES;
use lebwohl::study::{Layers, Named, Optics, OrderField};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyTuple};
use std::path::PathBuf;

/// In Python it is the arguments of an `OrderField`.
pub struct Field(pub OrderField);

impl<'py> IntoPyObject<'py> for Field {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let OrderField { size, kinds, tensors, errors, polarization, strengths, short_axes, .. } = self.0;
        let tensors = of_sites(py, size, &[3, 3], tensors.as_flattened().as_flattened())?;
        let (kinds, anchorings) = arrays::of_kinds(py, size, &kinds)?;
        let errors = errors.map(|errors| of_sites(py, size, &[], &errors)).transpose()?;
        let array_of = |vectors: Vec<[f64; 3]>| of_sites(py, size, &[3], vectors.as_flattened());
        let (polarization, short_axes) =
            (polarization.map(array_of).transpose()?, short_axes.map(array_of).transpose()?);
        let strengths = strengths.map(|strengths| of_sites(py, size, &[], &strengths)).transpose()?;
        (tensors, kinds, anchorings, errors, polarization, strengths, short_axes).into_pyobject(py)
    }
}

/// Has `work` done in the background, on the content of an `OrderField`.
fn on_field<T: Send + 'static>(
    field: &Array,
    work: impl FnOnce(OrderField) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let tensors = field.getattr("tensors")?;
    let size = arrays::size_of("tensors", &tensors, &[3, 3])?;
    let kinds = arrays::kinds(&field.getattr("kinds")?, &field.getattr("anchorings")?, size)?;
    let tensors = bytemuck::cast_vec(PerSite::<f64, 9>::new("tensors", &tensors, size, &[3, 3])?.to_vec()?);
    let numbers = |name: &str| {
        let array = field.getattr(name)?;
        let read = || Ok(PerSite::<f64, 1>::new(name, &array, size, &[])?.to_vec()?.into_flattened());
        let found: Outcome<Option<Vec<f64>>> = (!array.is_none()).then(read).transpose();
        found
    };
    let (errors, strengths) = (numbers("errors")?, numbers("strengths")?);
    let vectors = |name: &str| {
        let array = field.getattr(name)?;
        let found = (!array.is_none())
            .then(|| PerSite::<f64, 3>::new(name, &array, size, &[3])?.to_vec())
            .transpose()?;
        let is_sound = found.iter().flatten().flatten().all(|part| part.abs() <= 1.001);
        require(
            is_sound,
            &format!(
                "the {name} has an entry beyond -1 to 1; give a vector of length 1 at most for each site"
            ),
        )
        .map(|()| found)
    };
    let (spins, short_axes) = (vectors("polarization")?, vectors("short_axes")?);
    in_background(field.py(), move || {
        let mut content = OrderField::new(size, kinds, tensors, errors)?;
        content.strengths = strengths;
        content.polarization = spins;
        content.short_axes = short_axes;
        work(content)
    })
}

#[pyfunction]
pub fn field_of(py: Python, system: &System, is_local: bool) -> Outcome<Field> {
    system.on_copy(py, move |copy| {
        Ok(Field(if is_local { OrderField::local(&copy)? } else { OrderField::of_spins(&copy) }))
    })
}

#[pyfunction]
pub fn read_field(py: Python, path: PathBuf) -> Outcome<Field> {
    let average = open(py, path, None)?.average;
    average
        .map(Field)
        .ok_or_else(|| Failure::refused("the file holds spins, and no average; use lebwohl.read"))
}

#[pyfunction]
pub fn write_field(field: &Array, path: PathBuf) -> Outcome<()> {
    let content = on_field(field, Ok)?;
    write_in_background(
        field.py(),
        path,
        || Ok(content),
        |content, file| vtk::write_average(file, content, &described("OrderField")),
    )
}

/// The order, the biaxiality and the director of each free site, and zeros at the others.
#[pyfunction]
pub fn alignments<'py>(field: &Array<'py>) -> Outcome<[Array<'py>; 3]> {
    let (size, (orders, biaxialities, directors)) = on_field(field, |field| {
        let parts = |place: usize| match (field.kinds[place], field.alignment(place)) {
            (lebwohl::SiteKind::Free, found) => (found.order, found.biaxiality, found.director),
            _ => Default::default(),
        };
        Ok((field.size, (0..field.kinds.len()).map(parts).collect::<(Vec<_>, Vec<_>, Vec<_>)>()))
    })?;
    let array = |tail, numbers| arrays::read_only(of_sites(field.py(), size, tail, numbers)?);
    Ok([array(&[], &orders)?, array(&[], &biaxialities)?, array(&[3], directors.as_flattened())?])
}

/// `subject` is "defects", "structure" or "profile".
#[pyfunction]
pub fn field_sheet(field: &Array, subject: String, layers: Option<&str>) -> Outcome<Drawn> {
    let layers = layers.map(|name| Layers::named("layers", name)).transpose()?;
    on_field(field, move |field| {
        let sheet = match subject.as_str() {
            "defects" => report::defects(&field),
            "structure" => report::structure_of(&field),
            _ => report::profile_of(&field, layers),
        };
        Drawn::new(sheet?, described("OrderField"))
    })
}

fn axis_of(name: &str) -> Outcome<usize> {
    AXES.iter()
        .position(|&axis| axis == name)
        .ok_or_else(|| Failure::refused(format!("{name:?} is no axis; give x, y or z")))
}

/// The axis and the level that were chosen, and the SVG.
#[pyfunction]
pub fn slice(field: &Array, axis: Option<&str>, level: Option<i64>) -> Outcome<(usize, usize, String)> {
    let (axis, level) =
        (axis.map(axis_of).transpose()?, level.map(|level| level.try_into().unwrap_or(usize::MAX)));
    on_field(field, move |field| {
        let (axis, level) = field.plane(axis, level);
        let outside = format!(
            "the level is outside the lattice; {} runs from 0 to {}",
            AXES[axis],
            field.size[axis] - 1
        );
        require(level < field.size[axis], &outside)?;
        Ok((axis, level, pictures::slice(&field, axis, level, &described("OrderField"))?))
    })
}

/// The microscope, and the wavelength.
fn optics(settings: &Bound<PyDict>) -> Outcome<(Optics, Option<f64>)> {
    let (given, mut optics) = (Keywords::new(settings.py(), Some(settings))?, Optics::default());
    (optics.ordinary, optics.extraordinary) = (given.needed("ordinary")?, given.needed("extraordinary")?);
    (optics.spacing, optics.axis) = (given.needed("spacing")?, axis_of(&given.needed::<String>("axis")?)?);
    optics.polarizer = given.needed("polarizer")?;
    optics.analyzer = given.or("analyzer", optics.polarizer + 90.0)?;
    optics.magnification = given.or("magnification", 1)?;
    let wavelength = given.optional("wavelength")?;
    given.finish().map(|()| (optics, wavelength))
}

/// The first index runs across.
fn image<'py, T: numpy::Element>(
    py: Python<'py>,
    [across, up]: [usize; 2],
    tail: &[usize],
    numbers: &[T],
) -> Outcome<Array<'py>> {
    Ok(shaped(py, &[&[up, across], tail].concat(), numbers)?.call_method1("swapaxes", (0, 1))?)
}

#[pyfunction]
pub fn texture<'py>(directors: &Array<'py>, settings: &Bound<PyDict>) -> Outcome<Array<'py>> {
    let (py, (optics, wavelength), directors) =
        (directors.py(), optics(settings)?, arrays::real("directors", directors)?);
    let size = arrays::size_of("directors", &directors, &[3])?;
    let directors = PerSite::<f64, 3>::new("directors", &directors, size, &[3])?.to_vec()?;
    if let Some(wavelength) = wavelength {
        let found = in_background(py, move || Ok(optics.intensities(size, &directors, wavelength)?))?;
        image(py, found.size, &[], &found.pixels)
    } else {
        let found = in_background(py, move || Ok(optics.colours(size, &directors)?))?;
        image(py, found.size, &[3], found.pixels.as_flattened())
    }
}

#[pyfunction]
pub fn field_texture<'py>(field: &Array<'py>, settings: &Bound<PyDict>) -> Outcome<Array<'py>> {
    let (optics, wavelength) = optics(settings)?;
    if let Some(wavelength) = wavelength {
        let found = on_field(field, move |field| Ok(optics.intensities_of(&field, wavelength)?))?;
        image(field.py(), found.size, &[], &found.pixels)
    } else {
        let found = on_field(field, move |field| Ok(optics.colours_of(&field)?))?;
        image(field.py(), found.size, &[3], found.pixels.as_flattened())
    }
}

/// The pixels, the SVG and the PNG.
#[pyfunction]
pub fn texture_picture<'py>(
    field: &Array<'py>,
    settings: &Bound<PyDict>,
) -> Outcome<(Array<'py>, String, Bound<'py, PyBytes>)> {
    let (py, (optics, wavelength), description) =
        (field.py(), optics(settings)?, described(&format!("OrderField.texture {settings}")));
    let (svg, png, texture) = on_field(field, move |field| {
        let texture = Texture::of(&field, optics, wavelength)?;
        Ok((texture.svg(&description)?, texture.png(&description)?, texture))
    })?;
    Ok((
        image(py, texture.image().size, &[3], texture.image().pixels.as_flattened())?,
        svg,
        PyBytes::new(py, &png),
    ))
}
