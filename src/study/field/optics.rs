//! Light between two polarizers, by Jones's method: a ray runs straight, and each site is a thin plate, whose
//! permittivity is linear in its order tensor.

use super::OrderField;
use super::colour::Palette;
use super::tensor::{self, Tensor};
use crate::SiteKind;
use crate::study::Refusal;
use crate::study::refusal::require;
use crate::study::vector::{dot, other_axes, place, plus, scaled};
use core::array::from_fn;
use core::f64::consts::TAU;
use rustfft::num_complex::Complex64;

/// A microscope, and the material in it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optics {
    /// The ordinary refractive index at perfect order. The default is 1.5.
    pub ordinary: f64,
    /// The extraordinary one. The default is 1.7.
    pub extraordinary: f64,
    /// The distance between sites, in nm. The default is 100.
    pub spacing: f64,
    /// The lattice axis along which the light runs: 0, 1, or 2 by default. Of the other two, the first runs across
    /// the image, and the second up. The light comes towards the viewer, so along y it runs from high to low.
    pub axis: usize,
    /// The angle of the polarizer, in degrees anticlockwise from across. The default is 0.
    pub polarizer: f64,
    /// That of the analyzer. The default is 90.
    pub analyzer: f64,
    /// The pixels along a side of each site, between which order tensors are interpolated. The default is 1.
    pub magnification: usize,
}

impl Default for Optics {
    fn default() -> Self {
        Self {
            ordinary: 1.5,
            extraordinary: 1.7,
            spacing: 100.0,
            axis: 2,
            polarizer: 0.0,
            analyzer: 90.0,
            magnification: 1,
        }
    }
}

/// Pixels in rows, from the lowest row up.
#[derive(Clone, Debug, PartialEq)]
pub struct Image<T> {
    /// The pixels across and up.
    pub size: [usize; 2],
    /// Across runs fastest.
    pub pixels: Vec<T>,
}

impl Optics {
    /// Whether its numbers are in range.
    pub fn check(&self) -> Result<(), Refusal> {
        let is_positive = |value: f64| (1e-6..=1e9).contains(&value);
        require(
            [self.ordinary, self.extraordinary, self.spacing].into_iter().all(is_positive),
            "a refractive index or the spacing is out of range; give numbers from 1e-6 to 1e9",
        )?;
        require(
            self.polarizer.is_finite() && self.analyzer.is_finite(),
            "the angle of a polarizer is not finite; give it in degrees",
        )?;
        require(self.axis < 3, "the light runs along no axis of the lattice; give 0, 1 or 2")?;
        require((1..=64).contains(&self.magnification), "the magnification is out of range; give 1 to 64")
    }

    /// The light of one `wavelength`, in nm, that passes the analyzer, as a part of what passed the polarizer.
    /// There is a director for each site of a lattice of `size`, with perfect order. One that is zero is isotropic.
    pub fn intensities(
        &self,
        size: [usize; 3],
        directors: &[[f64; 3]],
        wavelength: f64,
    ) -> Result<Image<f64>, Refusal> {
        self.in_one_light(size, of_directors(size, directors)?, wavelength)
    }

    /// The same in white light, as sRGB. The refractive indices are alike for all colours.
    pub fn colours(&self, size: [usize; 3], directors: &[[f64; 3]]) -> Result<Image<[u8; 3]>, Refusal> {
        self.in_white_light(size, of_directors(size, directors)?)
    }

    /// [`intensities`](Self::intensities) of a `field`, whose order sets the birefringence. Its walls are isotropic,
    /// and its particles opaque.
    pub fn intensities_of(&self, field: &OrderField, wavelength: f64) -> Result<Image<f64>, Refusal> {
        self.in_one_light(field.size, of_field(field)?, wavelength)
    }

    /// [`colours`](Self::colours) of such a `field`.
    pub fn colours_of(&self, field: &OrderField) -> Result<Image<[u8; 3]>, Refusal> {
        self.in_white_light(field.size, of_field(field)?)
    }

    fn in_one_light(
        &self,
        size: [usize; 3],
        medium: Medium<impl Order>,
        wavelength: f64,
    ) -> Result<Image<f64>, Refusal> {
        require((1e-6..=1e9).contains(&wavelength), "the wavelength is out of range; give it in nm")?;
        let waves = Waves { first: 1.0 / wavelength, step: 0.0, count: 1 };
        self.image(size, medium, waves, |intensities| intensities[0])
    }

    fn in_white_light(
        &self,
        size: [usize; 3],
        medium: Medium<impl Order>,
    ) -> Result<Image<[u8; 3]>, Refusal> {
        let waves = Waves { first: 1.0 / 720.0, step: (1.0 / 390.0 - 1.0 / 720.0) / 47.0, count: 48 };
        let palette =
            Palette::new((0..waves.count).map(|index| 1.0 / (waves.first + waves.step * index as f64)));
        self.image(size, medium, waves, |intensities| palette.colour(intensities))
    }

    fn image<T>(
        &self,
        size: [usize; 3],
        medium: Medium<impl Order>,
        waves: Waves,
        shade: impl Fn(&[f64]) -> T,
    ) -> Result<Image<T>, Refusal> {
        self.check()?;
        let [width, height] = other_axes(self.axis).map(|axis| size[axis] * self.magnification);
        require(
            width.saturating_mul(height) <= 1 << 28,
            "the image would have over 2^28 pixels; give a smaller magnification",
        )?;
        let [entering, leaving] =
            [self.polarizer, self.analyzer].map(|angle| libm::sincos(angle.to_radians()));
        let mut light = Light::new(waves.count);
        let pixel = |index: usize| {
            let corners = self.corners(size, [index % width, index / width]);
            light.polarize(entering);
            for passed in 0..size[self.axis] {
                // With x across and z up, the light must run against y to come towards the viewer.
                let depth = if self.axis == 1 { size[1] - 1 - passed } else { passed };
                if medium.particles.is_some_and(|profile| self.is_blocked(size, profile, &corners, depth)) {
                    return shade(&vec![0.0; waves.count]);
                }
                self.pass(&mut light, waves, self.plate(size, &medium.order, &corners, depth));
            }
            shade(&light.through(leaving))
        };
        Ok(Image { size: [width, height], pixels: (0..width * height).map(pixel).collect() })
    }

    /// The four sites around a pixel at the depth 0, each with its weight.
    fn corners(&self, size: [usize; 3], pixel: [usize; 2]) -> Corners {
        [[0, 0], [0, 1], [1, 0], [1, 1]].map(|corner| {
            let mut site = [0; 3];
            let mut weight = 1.0;
            for ((axis, pixel), step) in other_axes(self.axis).into_iter().zip(pixel).zip(corner) {
                let at = ((pixel as f64 + 0.5) / self.magnification as f64 - 0.5).max(0.0);
                site[axis] = (at as usize + step).min(size[axis] - 1);
                weight *= if step == 1 { at.fract() } else { 1.0 - at.fract() };
            }
            (site, weight)
        })
    }

    fn is_blocked(&self, size: [usize; 3], profile: &[f64], corners: &Corners, depth: usize) -> bool {
        let part = |&(mut site, weight): &([usize; 3], f64)| {
            site[self.axis] = depth;
            weight * profile[place(size, site)]
        };
        corners.iter().map(part).sum::<f64>() <= lebwohl_kernel::internal::INSIDE
    }

    /// The order tensor at a pixel, from the four sites around it.
    fn plate(&self, size: [usize; 3], order: &impl Order, corners: &Corners, depth: usize) -> Tensor {
        let mut sum = [[0.0; 3]; 3];
        for &(mut site, weight) in corners.iter().filter(|corner| corner.1 > 0.0) {
            site[self.axis] = depth;
            if let Some(tensor) = order(place(size, site)) {
                sum = from_fn(|row| plus(sum[row], weight, tensor[row]));
            }
        }
        sum
    }

    /// Takes the light through one site, which delays the part that is polarized along its slow axis.
    fn pass(&self, light: &mut Light, waves: Waves, order: Tensor) {
        let (low, high) = (self.ordinary.powi(2), self.extraordinary.powi(2));
        let (mean, anisotropy) = ((2.0 * low + high) / 3.0, 2.0 / 3.0 * (high - low));
        let ([across, up], ray) = (other_axes(self.axis), self.axis);
        let permittivity = |i: usize, j: usize| mean * f64::from(i == j) + anisotropy * order[i][j];
        // The displacement has no part along the ray, and that fixes the field's part there.
        let felt =
            |i, j| permittivity(i, j) - permittivity(i, ray) * permittivity(ray, j) / permittivity(ray, ray);
        let middle = (felt(across, across) + felt(up, up)) / 2.0;
        let (split, shear) = (felt(across, across) - middle, felt(across, up));
        let gap = (split * split + shear * shear).sqrt();
        if gap < 1e-14 * middle {
            return;
        }
        // Of the two forms of the slow axis, this takes the one in which nothing cancels.
        let slow = if split > 0.0 { [gap + split, shear] } else { [shear, gap - split] };
        let length = (slow[0] * slow[0] + slow[1] * slow[1]).sqrt();
        let birefringence = (middle + gap).sqrt() - (middle - gap).max(0.0).sqrt();
        light.delay(slow.map(|part| part / length), TAU * birefringence * self.spacing, waves);
    }
}

/// Gives the mean of (3 s ⊗ s − 1)/2 at a place, or none where that is isotropic.
trait Order: Fn(usize) -> Option<Tensor> {}

impl<F: Fn(usize) -> Option<Tensor>> Order for F {}

/// What the light goes through.
struct Medium<'a, F> {
    order: F,
    /// See [`OrderField::particle_profile`].
    particles: Option<&'a [f64]>,
}

fn has_sites(size: [usize; 3], count: usize) -> bool {
    size.iter().try_fold(1, |sites: usize, &side| sites.checked_mul(side)) == Some(count)
}

fn of_directors(size: [usize; 3], directors: &[[f64; 3]]) -> Result<Medium<'_, impl Order>, Refusal> {
    require(has_sites(size, directors.len()), "there is not one director for each site; give nx*ny*nz")?;
    require(
        directors.as_flattened().iter().all(|part| part.abs() < 1e100),
        "a director is not finite; give a vector for each site, or zeros where it is isotropic",
    )?;
    Ok(Medium {
        particles: None,
        order: |place: usize| {
            let square = dot(directors[place], directors[place]);
            (square > 1e-200).then(|| tensor::uniaxial(1.0, scaled(1.0 / square.sqrt(), directors[place])))
        },
    })
}

fn of_field(field: &OrderField) -> Result<Medium<'_, impl Order>, Refusal> {
    require(
        has_sites(field.size, field.tensors.len()) && has_sites(field.size, field.kinds.len()),
        "there is not one tensor for each site; give nx*ny*nz",
    )?;
    let has_order = field.tensors.iter().any(|&tensor| tensor != [[0.0; 3]; 3]);
    let is_planar = has_order && field.is_planar();
    Ok(Medium {
        particles: field.particle_profile(),
        order: move |place: usize| {
            let own = field.tensors[place];
            (field.kinds[place] == SiteKind::Free)
                .then(|| if is_planar { tensor::in_space(own) } else { own })
        },
    })
}

type Corners = [([usize; 3], f64); 4];

/// A complex number for each wavelength. The two parts lie apart, so that loops over them use vectors.
#[derive(Clone)]
struct Amplitudes {
    real: Vec<f64>,
    imaginary: Vec<f64>,
}

/// The field of one ray.
struct Light {
    across: Amplitudes,
    up: Amplitudes,
    /// Room for the phase factors of one plate.
    phases: Amplitudes,
}

impl Light {
    fn new(wavelengths: usize) -> Self {
        let dark = Amplitudes { real: vec![0.0; wavelengths], imaginary: vec![0.0; wavelengths] };
        Self { across: dark.clone(), up: dark.clone(), phases: dark }
    }

    /// Starts afresh behind a polarizer, whose angle has this sine and cosine.
    fn polarize(&mut self, (sine, cosine): (f64, f64)) {
        for (part, amplitude) in [(&mut self.across, cosine), (&mut self.up, sine)] {
            part.real.fill(amplitude);
            part.imaginary.fill(0.0);
        }
    }

    /// Turns the phase of the part along a unit `direction` by `delay` over the wavelength.
    fn delay(&mut self, direction: [f64; 2], delay: f64, waves: Waves) {
        self.find_phases(delay, waves);
        let count = waves.count;
        let [x, y] = direction;
        let [across_real, across_imaginary] =
            [&mut self.across.real[..count], &mut self.across.imaginary[..count]];
        let [up_real, up_imaginary] = [&mut self.up.real[..count], &mut self.up.imaginary[..count]];
        let [cosines, sines] = [&self.phases.real[..count], &self.phases.imaginary[..count]];
        for wave in 0..count {
            let along = Complex64::new(
                x * across_real[wave] + y * up_real[wave],
                x * across_imaginary[wave] + y * up_imaginary[wave],
            );
            let change = Complex64::new(cosines[wave] - 1.0, sines[wave]) * along;
            across_real[wave] += x * change.re;
            across_imaginary[wave] += x * change.im;
            up_real[wave] += y * change.re;
            up_imaginary[wave] += y * change.im;
        }
    }

    /// Each round doubles the phases that are known, so that none waits for the one before it.
    fn find_phases(&mut self, delay: f64, waves: Waves) {
        let Amplitudes { real, imaginary } = &mut self.phases;
        (imaginary[0], real[0]) = (delay * waves.first).sin_cos();
        let mut step = Complex64::cis(delay * waves.step);
        let mut known = 1;
        while known < waves.count {
            let (old_real, new_real) = real.split_at_mut(known);
            let (old_imaginary, new_imaginary) = imaginary.split_at_mut(known);
            let old = old_real.iter().zip(old_imaginary);
            for ((real, imaginary), (old_real, old_imaginary)) in
                new_real.iter_mut().zip(new_imaginary).zip(old)
            {
                let phase = Complex64::new(*old_real, *old_imaginary) * step;
                (*real, *imaginary) = (phase.re, phase.im);
            }
            step *= step;
            known *= 2;
        }
    }

    /// The intensity of each wavelength behind an analyzer, whose angle has this sine and cosine.
    fn through(&self, (sine, cosine): (f64, f64)) -> Vec<f64> {
        let intensity = |wave: usize| {
            let real = cosine * self.across.real[wave] + sine * self.up.real[wave];
            let imaginary = cosine * self.across.imaginary[wave] + sine * self.up.imaginary[wave];
            real * real + imaginary * imaginary
        };
        (0..self.phases.real.len()).map(intensity).collect()
    }
}

/// Evenly spaced inverse wavelengths, for which each phase follows from the one before.
#[derive(Clone, Copy)]
struct Waves {
    first: f64,
    step: f64,
    count: usize,
}
