//! From a spectrum to sRGB, through the CIE's observer of 1931 in the fit of Wyman, Sloan and Shirley.

use crate::study::vector::{dot, plus};

/// For X, Y and Z, some bell curves: the height, the middle in nm, and the widths below and above it.
const OBSERVER: [&[[f64; 4]]; 3] = [
    &[[1.056, 599.8, 37.9, 31.0], [0.362, 442.0, 16.0, 26.7], [-0.065, 501.1, 20.4, 26.2]],
    &[[0.821, 568.8, 46.9, 40.5], [0.286, 530.9, 16.3, 31.1]],
    &[[1.217, 437.0, 11.8, 36.0], [0.681, 459.0, 26.0, 13.8]],
];
const RGB_OF_XYZ: [[f64; 3]; 3] =
    [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]];

/// What each wavelength adds to red, green and blue. All together make white.
pub struct Palette(Vec<[f64; 3]>);

impl Palette {
    /// The inverses of the `wavelengths` are evenly spaced.
    pub fn new(wavelengths: impl Iterator<Item = f64>) -> Self {
        let response = |wavelength: f64| {
            let bell = |&[height, middle, below, above]: &[f64; 4]| {
                let distance = (wavelength - middle) / if wavelength < middle { below } else { above };
                height * libm::exp(-distance * distance / 2.0)
            };
            let seen = OBSERVER.map(|bells| bells.iter().map(bell).sum());
            RGB_OF_XYZ.map(|row| dot(row, seen) * wavelength * wavelength)
        };
        let parts: Vec<_> = wavelengths.map(response).collect();
        let white = parts.iter().fold([0.0; 3], |sum, &part| plus(sum, 1.0, part));
        Self(parts.iter().map(|part| [0, 1, 2].map(|channel| part[channel] / white[channel])).collect())
    }

    pub fn colour(&self, intensities: &[f64]) -> [u8; 3] {
        self.0
            .iter()
            .zip(intensities)
            .fold([0.0; 3], |sum, (&part, &weight)| plus(sum, weight, part))
            .map(encoded)
    }
}

/// The sRGB level of an intensity from 0 to 1.
pub fn encoded(intensity: f64) -> u8 {
    let level = if intensity < 0.003_130_8 {
        12.92 * intensity
    } else {
        1.055 * libm::pow(intensity, 1.0 / 2.4) - 0.055
    };
    (255.0 * level).round() as u8
}
