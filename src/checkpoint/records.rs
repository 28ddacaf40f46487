//! The records: each has one plane's number, random streams and sites, and a checksum.

use super::{CHECKSUM_BYTES, is_sealed, put, seal, stored_checksum, take};
use crate::config::Config;
use crate::error::{Error, Result, require};
use crate::lattice::{HOST_ROWS, SPIN_ROWS};
use crate::math::scalar::{is_near_unit, is_within};
use crate::model::host::eigenvalue_bound;
use crate::model::{MAX_ANCHORING, Role};
use crate::simd::Precision;
use crate::sweep::Domain;
use crate::sweep::streams::StreamState;

/// The plane's number and its streams.
const LEADING_BYTES: usize = 4 + size_of::<StreamState>();

/// The layout of the records of one lattice.
#[derive(Clone, Copy)]
pub struct Records {
    sites: usize,
    precision: Precision,
    has_roles: bool,
    has_tensors: bool,
}

/// What holds for the records of all ranks together.
pub struct Summary {
    /// The CRC-32 of their checksums.
    pub digest: u32,
    pub has_free: bool,
    pub has_fixed: bool,
}

/// All that is stored of one site.
struct Entry {
    spin: [f64; SPIN_ROWS],
    role: Role,
    tensor: [f64; HOST_ROWS],
}

impl Records {
    pub fn new(config: &Config, sites: usize) -> Self {
        Self {
            sites,
            precision: config.precision,
            has_roles: config.confined,
            has_tensors: config.site_fields,
        }
    }

    /// The length of one record.
    pub fn bytes(self) -> usize {
        LEADING_BYTES + self.sites * self.entry_bytes() + CHECKSUM_BYTES
    }

    pub fn write(self, domain: &Domain, body: &mut [u8]) {
        for (plane, record) in body.chunks_exact_mut(self.bytes()).enumerate() {
            let rest = &mut &mut *record;
            put(rest, &((domain.geometry.first_plane + plane) as u32).to_le_bytes());
            domain.streams[plane].as_flattened().iter().for_each(|word| put(rest, &word.to_le_bytes()));
            domain.geometry.sites_in(plane..plane + 1).for_each(|site| {
                let tensor = if self.has_tensors { domain.host_tensor(site) } else { [0.0; HOST_ROWS] };
                self.put_entry(rest, &Entry { spin: domain.spin(site), role: domain.role(site), tensor });
            });
            seal(record);
        }
    }

    /// This rank's records among those in `body`, once all that one rank can check of them holds.
    pub fn find<'a>(self, domain: &Domain, body: &'a [u8]) -> Result<&'a [u8]> {
        let plane_of = |mut record: &[u8]| u32::from_le_bytes(take(&mut record)) as usize;
        let first = body.get(..self.bytes()).ok_or(Error::CheckpointTruncated)?;
        require(is_sealed(first), Error::CheckpointCorrupt)?;
        let own = (domain.geometry.first_plane.checked_sub(plane_of(first)))
            .and_then(|skipped| {
                body.get(skipped.checked_mul(self.bytes())?..)?.get(..domain.geometry.planes * self.bytes())
            })
            .ok_or(Error::CheckpointTruncated)?;
        let records = || own.chunks_exact(self.bytes()).zip(domain.geometry.first_plane..);
        require(
            records().all(|(record, plane)| is_sealed(record) && plane_of(record) == plane),
            Error::CheckpointCorrupt,
        )?;
        require(
            records().all(|(record, _)| self.entries(record).all(|entry| entry.is_sound())),
            Error::CheckpointCorrupt,
        )?;
        Ok(own)
    }

    /// Collective. `own` is this rank's records.
    pub fn summarize(self, domain: &Domain, own: &[u8]) -> Result<Summary> {
        let (mut hasher, mut has_free, mut has_fixed) = (crc32fast::Hasher::new(), false, false);
        domain.fold_planes(
            &|plane| {
                let record = &own[plane * self.bytes()..][..self.bytes()];
                let fixed = if self.has_roles {
                    self.entries(record).filter(|entry| entry.role != Role::Free).count()
                } else {
                    0
                };
                [stored_checksum(record).into(), fixed as f64]
            },
            |_, [checksum, fixed]| {
                hasher.update(&(checksum as u32).to_le_bytes());
                has_free |= fixed < self.sites as f64;
                has_fixed |= fixed > 0.0;
            },
        )?;
        Ok(Summary { digest: hasher.finalize(), has_free, has_fixed })
    }

    /// Collective. `own` is what [`find`](Self::find) gave.
    pub fn read(self, domain: &mut Domain, own: &[u8], has_fixed: bool) -> Result<()> {
        for (plane, record) in own.chunks_exact(self.bytes()).enumerate() {
            let rest = &mut &record[4..];
            domain.streams[plane].as_flattened_mut().fill_with(|| u32::from_le_bytes(take(rest)));
            domain.edit_sites(plane..plane + 1, |lattice, _, site| {
                let entry = self.take_entry(rest);
                lattice.set_spin(site, entry.spin);
                if self.has_roles {
                    lattice.set_role(site, entry.role);
                }
                if self.has_tensors {
                    lattice.set_host_tensor(site, entry.tensor);
                }
            });
        }
        domain.finish_walls(has_fixed)
    }

    fn entry_bytes(self) -> usize {
        let numbers = SPIN_ROWS + usize::from(self.has_roles) + usize::from(self.has_tensors) * HOST_ROWS;
        numbers * self.precision.bytes() + usize::from(self.has_roles)
    }

    fn entries(self, record: &[u8]) -> impl Iterator<Item = Entry> {
        let mut rest = &record[LEADING_BYTES..];
        (0..self.sites).map(move |_| self.take_entry(&mut rest))
    }

    fn put_entry(self, rest: &mut &mut [u8], entry: &Entry) {
        let put_numbers = |rest: &mut &mut [u8], numbers: &[f64]| {
            numbers.iter().for_each(|&number| match self.precision {
                Precision::F32 => put(rest, &(core::hint::black_box(number) as f32).to_le_bytes()),
                Precision::F64 => put(rest, &number.to_le_bytes()),
            });
        };
        put_numbers(rest, &entry.spin);
        if self.has_roles {
            let (is_fixed, weight) = match entry.role {
                Role::Free => (0, 1.0),
                Role::Fixed(weight) => (1, weight),
            };
            put(rest, &[is_fixed]);
            put_numbers(rest, &[weight]);
        }
        if self.has_tensors {
            put_numbers(rest, &entry.tensor);
        }
    }

    fn take_entry(self, rest: &mut &[u8]) -> Entry {
        let number = |rest: &mut &[u8]| match self.precision {
            Precision::F32 => f32::from_le_bytes(take(rest)).into(),
            Precision::F64 => f64::from_le_bytes(take(rest)),
        };
        let spin = [(); SPIN_ROWS].map(|()| number(rest));
        let role = match self.has_roles.then(|| (take(rest), number(rest))) {
            None | Some(([0], _)) => Role::Free,
            Some((_, weight)) => Role::Fixed(weight),
        };
        Entry {
            spin,
            role,
            tensor: [(); HOST_ROWS].map(|()| if self.has_tensors { number(rest) } else { 0.0 }),
        }
    }
}

impl Entry {
    /// A checksum shows only that the bytes are as they were written, and not that this library wrote them.
    fn is_sound(&self) -> bool {
        let is_held = match self.role {
            Role::Free => true,
            Role::Fixed(weight) => is_within(weight, MAX_ANCHORING),
        };
        let is_tensor_bounded = self.tensor.iter().all(|part| part.to_bits() == 0)
            || self.tensor.iter().all(|&part| is_within(part, 1.0))
                && eigenvalue_bound(self.tensor) < 2.0 / 3.0 + 1e-5;
        is_near_unit(self.spin) && is_held && is_tensor_bounded
    }
}
