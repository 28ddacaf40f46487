//! What a polarizing microscope shows.

use super::AXES;
use super::map::{ColourScale, Map, label, png};
use crate::study::field::colour::encoded;
use crate::study::vector::other_axes;
use crate::study::{Image, Optics, OrderField, Refusal};
use std::io;

/// A small lattice is magnified to about this many pixels.
const PIXELS: usize = 256;

/// The image of a field between two polarizers.
#[derive(Clone, Debug)]
pub struct Texture {
    optics: Optics,
    wavelength: Option<f64>,
    image: Image<[u8; 3]>,
}

impl Texture {
    /// In light of one `wavelength`, in nm, or else in white light. The magnification is chosen here.
    pub fn of(field: &OrderField, mut optics: Optics, wavelength: Option<f64>) -> Result<Self, Refusal> {
        optics.check()?;
        let [across, up] = other_axes(optics.axis).map(|axis| field.size[axis]);
        optics.magnification = (PIXELS / across.max(up)).clamp(1, 16);
        let image = match wavelength {
            Some(wavelength) => {
                let Image { size, pixels } = optics.intensities_of(field, wavelength)?;
                Image { size, pixels: pixels.into_iter().map(|intensity| [encoded(intensity); 3]).collect() }
            }
            None => optics.colours_of(field)?,
        };
        Ok(Self { optics, wavelength, image })
    }

    /// Its pixels, in sRGB.
    pub fn image(&self) -> &Image<[u8; 3]> {
        &self.image
    }

    /// The bare image.
    pub fn png(&self, description: &str) -> io::Result<Vec<u8>> {
        png(&self.image, description)
    }

    /// The image with its axes and polarizers.
    pub fn svg(&self, description: &str) -> io::Result<String> {
        let Optics { axis, spacing, magnification, polarizer, analyzer, ordinary, extraordinary, .. } =
            self.optics;
        let sites = self.image.size.map(|pixels| pixels / magnification);
        let span = |index: usize| {
            (format!("{} / µm", AXES[other_axes(axis)[index]]), 0.0..sites[index] as f64 * spacing / 1000.0)
        };
        let light =
            self.wavelength.map_or("White light".into(), |wavelength| format!("Light of {wavelength} nm"));
        let map = Map {
            title: format!("{light} along {}", AXES[axis]),
            axes: [span(0), span(1)],
            extent: Map::extent_of(sites),
            image: &self.image,
            is_smooth: true,
        };
        let (mut key, mut top) = (String::new(), 0.0);
        if self.wavelength.is_some() {
            (key, top) = (ColourScale(&[[0; 3], [255; 3]]).bar("intensity", &["0", "0.21", "1"]), 200.0);
        }
        for (name, angle) in [("P", polarizer), ("A", analyzer)] {
            let ((sin, cos), [x, y]) = (libm::sincos(angle.to_radians()), [50.0, top + 52.0]);
            key += &format!(
                "<path stroke='black' stroke-width='2' d='M{:.1} {:.1}l{:.1} {:.1}'/>",
                x - 30.0 * cos,
                y + 30.0 * sin,
                60.0 * cos,
                -60.0 * sin
            );
            key += &label([x - 5.0 + 41.0 * cos, y + 5.0 - 41.0 * sin], name);
        }
        map.draw(
            description,
            "",
            &(key + &label([0.0, top + 116.0], &format!("n = {ordinary} and {extraordinary}"))),
        )
    }
}
