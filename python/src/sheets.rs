//! Tables and their plots, as plain Python data.

use crate::arrays::{self, Array, shaped};
use crate::background::in_background;
use crate::error::{Failure, Outcome, worded};
use crate::values::Estimate;
use lebwohl::files::write_named;
use lebwohl::report::{self, Loaded};
use lebwohl::study::plot::{Curve, Panel};
use lebwohl::study::{Plot, Sheet, lasting};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use std::path::{Path, PathBuf};

/// A sheet with its SVG, which is made away from the GIL. In Python it is the keywords of a `Table`.
pub struct Drawn {
    sheet: Sheet,
    description: String,
    svg: String,
}

impl Drawn {
    pub fn new(sheet: Sheet, description: String) -> Outcome<Self> {
        Ok(Self { svg: sheet.svg(&description)?, sheet, description })
    }
}

/// The line that says what made a file.
pub fn described(call: &str) -> String {
    format!("lebwohl {}: {call}", lebwohl::VERSION)
}

impl<'py> IntoPyObject<'py> for Drawn {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let (Self { sheet, description, svg }, all) = (self, PyDict::new(py));
        let columns = sheet.columns.into_iter().map(|(name, values)| (name, PyArray1::from_vec(py, values)));
        let estimates = sheet.estimates.into_iter().map(|(name, mean)| (name, Estimate::from(mean)));
        all.set_item("title", sheet.title)?;
        all.set_item("description", description)?;
        all.set_item("is_whole", sheet.is_whole)?;
        all.set_item("svg", svg)?;
        all.set_item("columns", columns.into_py_dict(py)?)?;
        all.set_item("estimates", estimates.into_py_dict(py)?)?;
        for (name, lines) in [("findings", sheet.findings), ("warnings", sheet.warnings)] {
            all.set_item(name, Vec::from_iter(lines.iter().map(|line| worded(line))))?;
        }
        let points = |points: &[[f64; 3]]| shaped(py, &[points.len(), 3], points.as_flattened());
        let curve = |Curve { name, style, points: shown }: &Curve| {
            Ok((name.clone(), style.colour, style.has_line, style.marker.is_some(), points(shown)?))
        };
        let panel = |Panel { x, y, series }: &Panel<'static>| {
            Ok(((x.0, x.1), (y.0, y.1), series.iter().map(curve).collect::<PyResult<Vec<_>>>()?))
        };
        match sheet.plot {
            Plot::Panels(panels) => {
                all.set_item("panels", panels.iter().map(panel).collect::<PyResult<Vec<_>>>()?)?
            }
            Plot::Lines(field, lines) => {
                all.set_item("size", <(_, _, _)>::from(field.size))?;
                all.set_item(
                    "lines",
                    lines.iter().map(|line| points(&line.points)).collect::<PyResult<Vec<_>>>()?,
                )?;
            }
            _ => {}
        }
        Ok(all)
    }
}

/// The columns that hold words.
type Words = Vec<(String, Vec<String>)>;

#[pyfunction]
pub fn load(py: Python, path: PathBuf) -> Outcome<(Drawn, Words)> {
    // For Python's own FileNotFoundError.
    py.import("os")?.call_method1("stat", (path.as_os_str(),))?;
    in_background(py, move || {
        let refused = |error| Failure::refused(format!("{}: {error}", path.display()));
        let Loaded { sheet, description, words, .. } =
            report::load(&Path::new(".").join(&path)).map_err(refused)?;
        Ok((Drawn::new(sheet, description)?, words))
    })
}

/// Writes a `Table` as the tool's CSV, and then its estimates in full.
#[pyfunction]
pub fn write_table(path: PathBuf, table: &Array) -> Outcome<()> {
    let description: String = table.getattr("description")?.extract()?;
    let dictionary = |name| table.getattr(name)?.cast_into::<PyDict>().map_err(PyErr::from);
    let mut sheet = Sheet::new(table.getattr("title")?.extract::<String>()?);
    sheet.is_whole = table.getattr("is_whole")?.extract()?;
    sheet.findings = table.getattr("findings")?.extract()?;
    sheet.warnings = table.getattr("warnings")?.extract()?;
    for (name, values) in dictionary("columns")? {
        sheet.columns.push((name.extract()?, arrays::list("a column", &values)?));
    }
    for (name, estimate) in dictionary("estimates")? {
        let estimate = estimate.cast::<Estimate>().map_err(PyErr::from)?.get();
        sheet.estimates.push((lasting(&name.extract::<String>()?), estimate.into()));
    }
    let text = table.py().detach(|| sheet.csv(&description) + &sheet.estimates_in_full());
    write_bytes(table.py(), path, text.as_bytes())
}

/// Writes a file whole, or not at all.
#[pyfunction]
pub fn write_bytes(py: Python, path: PathBuf, content: &[u8]) -> Outcome<()> {
    py.detach(|| write_named(&path, |file| file.write_all(content))).map_err(Failure::of_disk)
}
