//! A field that varies from site to site, from a file.

use super::input::read_hashed;
use crate::System;
use crate::files::npy;
use crate::job::keys::lattice::{FIELD_MAP, FIELD_MAP_SHA256};
use crate::study::settings::Settings;
use crate::study::vector::{place, plus, position, scaled};
use crate::study::{Refusal, Tensor};
use anyhow::{Result, bail, ensure};
use std::io::Read;

/// No entry is larger, so that the square of a vector is in the kernel's range.
const LARGEST: f64 = 1e49;

/// The tensor F of each site of a cell, which adds s·F·s / 2 to the energy.
pub struct FieldMap {
    size: [usize; 3],
    tensors: Vec<Tensor>,
}

impl FieldMap {
    /// That of `settings`, for a cell of `size`. It checks or records the file's hash.
    pub fn of(settings: &mut Settings, size: [usize; 3]) -> Result<Option<Self>, Refusal> {
        if !settings.is_given(&FIELD_MAP) {
            return Ok(None);
        }
        let tensors = read_hashed(settings, &FIELD_MAP, &FIELD_MAP_SHA256, |bytes| read(bytes, size))?;
        Ok(Some(Self { size, tensors }))
    }

    /// Adds it to the site fields of `system`. The layer that an odd side has gained is a wall, and needs none.
    pub fn add_to(&self, system: &mut System) -> crate::Result<()> {
        let mut sums = system.site_fields().unwrap_or_else(|| vec![Tensor::default(); system.sites()]);
        for (index, tensor) in self.tensors.iter().enumerate() {
            let sum = &mut sums[place(system.config().size, position(self.size, index))];
            *sum = core::array::from_fn(|row| plus(sum[row], 1.0, tensor[row]));
        }
        system.set_site_fields(Some(&sums))
    }
}

fn read(bytes: &mut dyn Read, size: [usize; 3]) -> Result<Vec<Tensor>> {
    let header = npy::read_header(bytes)?;
    let in_a_plane = header.shape.strip_prefix(&size[..2]).filter(|_| size[2] == 1);
    let [nx, ny, nz] = size;
    // −|E|² P₂(s·E/|E|), but for a constant.
    let of_vector = |vector: [f64; 3]| vector.map(|part| scaled(-3.0 * part, vector));
    let of_rows =
        |entries: [f64; 9]| [0, 3, 6].map(|first| core::array::from_fn(|column| entries[first + column]));
    match header.shape.strip_prefix(&size).or(in_a_plane) {
        Some([3]) => Ok(checked(header.read_sites(bytes, size)?, size)?.map(of_vector).collect()),
        Some([3, 3]) => Ok(checked(header.read_sites(bytes, size)?, size)?.map(of_rows).collect()),
        _ => bail!(
            "the array has the shape {:?}, and `field_map` needs ({nx}, {ny}, {nz}, 3) for vectors or ({nx}, {ny}, {nz}, 3, 3) \
             for tensors, indexed [x, y, z]",
            header.shape
        ),
    }
}

fn checked<const K: usize>(sites: Vec<[f64; K]>, size: [usize; 3]) -> Result<impl Iterator<Item = [f64; K]>> {
    for (index, number) in sites.as_flattened().iter().enumerate() {
        ensure!(
            number.abs() <= LARGEST,
            "the array has {number:e} at the site {:?}; give `field_map` finite numbers within {LARGEST:e}, also in walls",
            position(size, index / K)
        );
    }
    Ok(sites.into_iter())
}
