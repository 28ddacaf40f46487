//! The pictures of one field, which a run and the tool's `draw` share.

use super::output::{Output, table_and_plot};
use crate::files::disk::write_named;
use crate::job::keys::pictures::{DEFECTS, SLICE, SLICE_PLANE, SlicePlane, TEXTURE};
use crate::report::{self, pictures::Texture};
use crate::study::settings::Settings;
use crate::study::vector::AXES;
use crate::study::{Optics, OrderField};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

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
) {
    if let Some(path) = settings.get(&SLICE) {
        let plane = settings.get(&SLICE_PLANE);
        let (axis, level) = field.plane(plane.map(|plane| plane.axis), plane.and_then(|plane| plane.level));
        output.write_text(&path, |description| report::pictures::slice(field, axis, level, description));
    }
    if let Some(path) = settings.get(&TEXTURE) {
        let texture = Texture::of(field, optics, wavelength).map_err(Into::into);
        output.note(texture.and_then(|texture| write_texture(&texture, &path, &output.description)));
    }
    if let Some(name) = settings.get(&DEFECTS) {
        let outcome = report::defects(field).map(|sheet| output.publish(sheet, &name));
        output.note(outcome.map_err(Into::into));
    }
}

fn write_texture(texture: &Texture, path: &Path, description: &str) -> Result<()> {
    let is_bare = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
    let bytes = if is_bare { texture.png(description)? } else { texture.svg(description)?.into() };
    write_named(path, |file| file.write_all(&bytes))
}
