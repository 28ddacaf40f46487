//! The pictures of one field, which `run` and `draw` share.

use crate::files::disk::{write_file, write_text};
use crate::files::pictures::{self, AXES, Texture};
use crate::files::sheets;
use crate::study::{Layers, Named, Optics, OrderField};
use crate::tool::choices::{Plane, one_of, parse_plane};
use crate::tool::output::{table_and_plot, write_sheet};
use crate::tool::provenance::FILES;
use anyhow::{Result, ensure};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Pictures {
    /// The plane of --slice: x, y or z for the middle one, or such as y=3 [default: y, or an axis of length 1]
    #[arg(long, value_name = "PLANE", value_parser = parse_plane)]
    slice_plane: Option<Plane>,
    /// The layers of --profile: planes across an axis, shells, or cylinders along z [default: those of the walls]
    #[arg(long, value_parser = one_of(Layers::NAMES))]
    pub layers: Option<Layers>,
    /// Draw the directors of one plane, as SVG
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    slice: Option<PathBuf>,
    /// Draw the texture between polarizers, as SVG, or as a bare image if the name ends in .png
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    texture: Option<PathBuf>,
    /// List the disclinations with their lengths in NAME.csv, and draw them in NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    defects: Option<PathBuf>,
    /// Write the order, biaxiality and director of each layer to NAME.csv and NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    pub profile: Option<PathBuf>,
    /// Write S(k), G2(r) and the correlation length to NAME.csv and NAME.svg
    #[arg(long, value_name = "NAME", help_heading = FILES)]
    pub structure: Option<PathBuf>,
}

impl Pictures {
    pub fn destinations(&self) -> Vec<PathBuf> {
        let pairs = [&self.defects, &self.profile, &self.structure]
            .into_iter()
            .flatten()
            .flat_map(|name| table_and_plot(name));
        [&self.slice, &self.texture].into_iter().flatten().cloned().chain(pairs).collect()
    }

    pub fn need_a_field(&self) -> bool {
        self.slice.is_some() || self.texture.is_some() || self.defects.is_some()
    }

    pub fn check(&self, size: [usize; 3]) -> Result<()> {
        if let Some(Plane(axis, Some(level))) = self.slice_plane {
            ensure!(
                level < size[axis],
                "--slice-plane is outside the lattice; {} runs from 0 to {}",
                AXES[axis],
                size[axis] - 1
            );
        }
        let is_png =
            self.slice.as_ref().is_some_and(|path| path.extension().is_some_and(|ending| ending == "png"));
        ensure!(!is_png, "a slice is drawn as SVG; end its name in .svg");
        Ok(())
    }

    /// Returns the lines of what was found.
    pub fn draw(
        &self,
        field: &OrderField,
        optics: Optics,
        wavelength: Option<f64>,
        description: &str,
    ) -> Result<String> {
        if let Some(path) = &self.slice {
            let (axis, level) =
                self.slice_plane.map_or((None, None), |Plane(axis, level)| (Some(axis), level));
            let (axis, level) = field.plane(axis, level);
            write_text(path, &pictures::slice(field, axis, level, description)?)?;
        }
        if let Some(path) = &self.texture {
            let texture = Texture::of(field, optics, wavelength)?;
            let is_bare = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
            let bytes = if is_bare { texture.png(description)? } else { texture.svg(description)?.into() };
            write_file(path, |file| file.write_all(&bytes))?;
        }
        self.defects
            .as_ref()
            .map_or(Ok(String::new()), |name| write_sheet(&sheets::defects(field)?, name, description))
    }
}
