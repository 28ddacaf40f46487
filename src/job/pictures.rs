//! The pictures of one field, which a run and the tool's `draw` share.

use super::output::{Output, table_and_plot};
use crate::files::disk::{write_named, write_text};
use crate::report::{self, pictures::Texture};
use crate::study::settings::Group::Files;
use crate::study::settings::{Key, Kind, Setting, Settings, Value};
use crate::study::vector::AXES;
use crate::study::{Optics, OrderField};
use anyhow::{Result, ensure};
use std::ffi::OsStr;
use std::path::PathBuf;

const SLICE_PLANE: Setting<SlicePlane> = Setting::new(
    "slice_plane",
    "The plane of `slice`: x, y or z for the middle one, or such as y=3 [default: y, or an axis of length 1]",
)
.shown_as("PLANE")
.only("with `slice`", |settings| settings.is_given(&SLICE));
const SLICE: Setting<PathBuf> =
    Setting::new("slice", "Draw the directors of one plane, as SVG").shown_as("FILE").group(Files);
const TEXTURE: Setting<PathBuf> = Setting::new(
    "texture",
    "Draw the texture between polarizers, as SVG, or as a bare image if the name ends in .png",
)
.shown_as("FILE")
.group(Files);
const DEFECTS: Setting<PathBuf> = Setting::new(
    "defects",
    "List the disclinations with their lengths in NAME.csv, and draw them in NAME.svg",
)
.shown_as("NAME")
.group(Files);

pub const KEYS: [&dyn Key; 4] = [&SLICE_PLANE, &SLICE, &TEXTURE, &DEFECTS];

#[derive(Clone, Copy)]
struct SlicePlane {
    axis: usize,
    /// None is the middle.
    level: Option<usize>,
}

impl Kind for SlicePlane {
    fn form() -> String {
        "x, y or z, or a plane such as y=3".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let text = text.to_str()?;
        let (axis, level) = text.split_once('=').map_or((text, None), |(axis, level)| (axis, Some(level)));
        let axis = AXES.iter().position(|&name| name == axis)?;
        Some(Self { axis, level: level.map(str::parse).transpose().ok()? })
    }

    fn value(&self) -> Value {
        let level = self.level.map(|level| format!("={level}")).unwrap_or_default();
        Value::Text(format!("{}{level}", AXES[self.axis]).into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}

pub fn destinations(settings: &Settings) -> Vec<PathBuf> {
    let lines = settings.get(&DEFECTS).into_iter().flat_map(|name| table_and_plot(&name));
    [&SLICE, &TEXTURE].into_iter().filter_map(|setting| settings.get(setting)).chain(lines).collect()
}

pub fn check(settings: &Settings, size: [usize; 3]) -> Result<()> {
    if let Some(SlicePlane { axis, level: Some(level) }) = settings.get(&SLICE_PLANE) {
        ensure!(
            level < size[axis],
            "`slice_plane` is outside the lattice; {} runs from 0 to {}",
            AXES[axis],
            size[axis] - 1
        );
    }
    let is_png =
        settings.get(&SLICE).is_some_and(|path| path.extension().is_some_and(|ending| ending == "png"));
    ensure!(!is_png, "a `slice` is drawn as SVG; end its name in .svg");
    Ok(())
}

/// Without a `wavelength` the light is white.
pub fn draw(
    settings: &Settings,
    field: &OrderField,
    optics: Optics,
    wavelength: Option<f64>,
    output: &mut Output,
) -> Result<()> {
    let description = &output.description;
    if let Some(path) = settings.get(&SLICE) {
        let plane = settings.get(&SLICE_PLANE);
        let (axis, level) = field.plane(plane.map(|plane| plane.axis), plane.and_then(|plane| plane.level));
        write_text(&path, &report::pictures::slice(field, axis, level, description)?)?;
    }
    if let Some(path) = settings.get(&TEXTURE) {
        let texture = Texture::of(field, optics, wavelength)?;
        let is_bare = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
        let bytes = if is_bare { texture.png(description)? } else { texture.svg(description)?.into() };
        write_named(&path, |file| file.write_all(&bytes))?;
    }
    settings.get(&DEFECTS).map_or(Ok(()), |name| output.publish(report::defects(field)?, &name))
}
