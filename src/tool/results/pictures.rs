//! The pictures of one field, which `run` and `draw` share.

use super::{Sheet, table_and_plot};
use crate::files::pictures::{self, AXES, Texture};
use crate::study::vector::position;
use crate::study::{Disclination, Layers, Optics, OrderField, Profile, disclinations};
use crate::tool::choices::{LAYERS, Plane, one_of, parse_plane};
use crate::tool::output::{write_file, write_text};
use crate::tool::provenance::FILES;
use crate::{SiteKind, System};
use anyhow::{Result, ensure};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Pictures {
    /// The plane of --slice: x, y or z for the middle one, or such as y=3 [default: y, or an axis of length 1]
    #[arg(long, value_name = "PLANE", value_parser = parse_plane)]
    slice_plane: Option<Plane>,
    /// The layers of --profile: planes across an axis, shells, or cylinders along z [default: those of the walls]
    #[arg(long, value_parser = one_of(LAYERS))]
    layers: Option<Layers>,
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

    pub fn new_profile(&self, system: &System) -> Option<Profile> {
        self.profile
            .as_ref()
            .map(|_| Profile::new(system, self.layers.unwrap_or_else(|| Layers::fitting(system))))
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
            let flat = field.size.iter().rposition(|&side| side == 1);
            let Plane(axis, level) = self.slice_plane.unwrap_or(Plane(flat.unwrap_or(1), None));
            // A cell of odd size ends in a layer of empty sites.
            let filled = (0..field.kinds.len()).filter(|&place| field.kinds[place] != SiteKind::Empty);
            let middle = || filled.map(|place| position(field.size, place)[axis] + 1).max().unwrap_or(0) / 2;
            write_text(path, &pictures::slice(field, axis, level.unwrap_or_else(middle), description)?)?;
        }
        if let Some(path) = &self.texture {
            let texture = Texture::of(field, optics, wavelength)?;
            let is_bare = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
            let bytes = if is_bare { texture.png(description)? } else { texture.svg(description)?.into() };
            write_file(path, |file| file.write_all(&bytes))?;
        }
        self.defects
            .as_ref()
            .map_or(Ok(String::new()), |name| defects(field, description)?.write(name, description))
    }
}

fn defects(field: &OrderField, description: &str) -> Result<Sheet> {
    let lines = disclinations(&field.as_system()?)?;
    let row = |line: &Disclination| {
        let points = &line.points[usize::from(line.is_closed)..];
        let [x, y, z] = [0, 1, 2].map(|axis| {
            let mean = points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
            (mean + 0.25).rem_euclid(field.size[axis] as f64) - 0.25
        });
        format!("{},{:.2},{},{x:.2},{y:.2},{z:.2}", line.faces, line.length(), u8::from(line.is_closed))
    };
    let (length, kind) = (
        lines.iter().map(Disclination::length).sum::<f64>() + 0.0,
        if field.errors.is_some() { "mean" } else { "local" },
    );
    Ok(Sheet {
        findings: vec![format!(
            "disclinations of the {kind} director: {}, with a length of {length:.1}",
            lines.len()
        )],
        columns: "faces,length,is_closed,x,y,z",
        rows: lines.iter().map(row).collect(),
        warnings: Vec::new(),
        plot: pictures::lines(field, &lines, description)?,
    })
}
