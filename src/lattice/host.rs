//! The host's tensor field, stored in units of its strongest tensor so that `f32` can hold any.

use super::{HOST_ROWS, Interaction, Lattice, LebwohlLasher};
use crate::error::Result;
use crate::math::scalar::quotient;

impl Lattice<'_> {
    /// `tensor_at` gives the tensor for a site's place among this rank's.
    pub fn set_host_field(&mut self, tensor_at: &(dyn Fn(usize) -> [[f64; 3]; 3] + Sync)) -> Result<()> {
        let (count, mut strength) = (self.geometry.plane_sites(), 0.0_f64);
        self.fold_planes(
            &|plane| {
                [(plane * count..(plane + 1) * count)
                    .map(|place| eigenvalue_bound(traceless(tensor_at(place))))
                    .fold(0.0, f64::max)]
            },
            |_, [bound]| strength = strength.max(bound / LebwohlLasher::BOND_BOUND),
        )?;
        self.forces.host_strength = strength;
        self.edit_sites(0..self.geometry.planes, |lattice, place, site| {
            let parts = traceless(tensor_at(place));
            lattice
                .set_host_tensor(site, parts.map(|part| quotient(part, LebwohlLasher::STRENGTH * strength)));
        });
        Ok(())
    }
}

/// The parts (xx, yy, xy, xz, yz) of the symmetric, traceless part.
fn traceless([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: [[f64; 3]; 3]) -> [f64; HOST_ROWS] {
    let mean = (xx + yy + zz) / 3.0;
    [xx - mean, yy - mean, (xy + yx) / 2.0, (xz + zx) / 2.0, (yz + zy) / 2.0]
}

/// √(2/3 tr F²), which no eigenvalue exceeds. Scaled first, so that the squares of a tiny tensor do not vanish.
pub fn eigenvalue_bound(parts: [f64; HOST_ROWS]) -> f64 {
    let scale = parts.iter().fold(1e-300_f64, |scale, part| scale.max(part.abs()));
    let inverse = 1.0 / scale;
    let [xx, yy, xy, xz, yz] = parts.map(|part| part * inverse);
    scale * libm::sqrt(4.0 / 3.0 * (xx * xx + yy * yy + xx * yy + xy * xy + xz * xz + yz * yz))
}
