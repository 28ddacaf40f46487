//! The records: each has one plane's number, random streams and sites, and a checksum.

use super::entries::EntryLayout;
use super::{CHECKSUM_BYTES, is_sealed, put, seal, stored_checksum, take};
use crate::config::Config;
use crate::error::{Error, Result, require};
use crate::lattice::cut;
use crate::model::Role;
use crate::sweep::Domain;
use crate::sweep::streams::StreamState;

/// The plane's number and its streams.
const LEADING_BYTES: usize = 4 + size_of::<StreamState>();

/// The layout of the records of one lattice.
#[derive(Clone, Copy)]
pub struct Records {
    sites: usize,
    layout: EntryLayout,
}

/// What holds for the records of all ranks together.
pub struct Summary {
    /// The CRC-32 of their checksums.
    pub digest: u32,
    pub has_free: bool,
    pub has_fixed: bool,
}

impl Records {
    pub fn new(config: &Config, sites: usize) -> Self {
        Self { sites, layout: EntryLayout::new(config) }
    }

    /// The length of one record.
    pub fn bytes(self) -> usize {
        LEADING_BYTES + self.sites * self.layout.bytes + CHECKSUM_BYTES
    }

    pub fn write(self, domain: &Domain, body: &mut [u8]) {
        domain.fill_planes(body, &|plane, record| {
            let rest = &mut &mut *record;
            put(rest, &((domain.grid.first_plane + plane.index) as u32).to_le_bytes());
            domain.streams[plane.index].as_flattened().iter().for_each(|word| put(rest, &word.to_le_bytes()));
            let entries = cut(rest, self.sites * self.layout.bytes);
            self.layout.write(plane, entries);
            if self.layout.has_roles {
                let sites = domain.grid.sites_in(plane.index..plane.index + 1);
                entries
                    .chunks_exact_mut(self.layout.bytes)
                    .zip(sites)
                    .for_each(|(entry, site)| self.layout.put_role(entry, domain.role(site)));
            }
            seal(record);
        });
    }

    /// This rank's records among those in `body`, once all that one rank can check of them holds.
    pub fn find<'a>(self, domain: &Domain, body: &'a [u8]) -> Result<&'a [u8]> {
        let plane_of = |mut record: &[u8]| u32::from_le_bytes(take(&mut record)) as usize;
        let first = body.get(..self.bytes()).ok_or(Error::CheckpointTruncated)?;
        require(is_sealed(first), Error::CheckpointCorrupt)?;
        let own = (domain.grid.first_plane.checked_sub(plane_of(first)))
            .and_then(|skipped| {
                body.get(skipped.checked_mul(self.bytes())?..)?.get(..domain.grid.planes * self.bytes())
            })
            .ok_or(Error::CheckpointTruncated)?;
        let is_sound = domain.all_planes(&|plane| {
            let record = self.record(own, plane);
            is_sealed(record)
                && plane_of(record) == domain.grid.first_plane + plane
                && self.layout.are_sound(self.entries(record))
        });
        require(is_sound, Error::CheckpointCorrupt)?;
        Ok(own)
    }

    /// Collective. `own` is this rank's records.
    pub fn summarize(self, domain: &Domain, own: &[u8]) -> Result<Summary> {
        let (mut hasher, mut has_free, mut has_fixed) = (crc32fast::Hasher::new(), false, false);
        domain.fold_planes(
            &|plane| {
                let record = self.record(own, plane);
                let fixed = self.layout.roles(self.entries(record)).filter(|role| !role.is_free()).count();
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
    pub fn read(self, domain: &mut Domain, own: &[u8], may_have_walls: bool) -> Result<()> {
        domain.edit_planes(&|plane, streams| {
            let record = self.record(own, plane.index);
            let rest = &mut &record[4..];
            streams.as_flattened_mut().fill_with(|| u32::from_le_bytes(take(rest)));
            self.layout.read(plane, self.entries(record));
        });
        for plane in (0..domain.grid.planes).filter(|_| self.layout.has_roles) {
            let mut roles = self.layout.roles(self.entries(self.record(own, plane)));
            domain.edit_sites(plane..plane + 1, |lattice, _, site| {
                lattice.set_role(site, roles.next().unwrap_or(Role::PLAIN))
            });
        }
        domain.finish_walls(may_have_walls)
    }

    fn record(self, own: &[u8], plane: usize) -> &[u8] {
        &own[plane * self.bytes()..][..self.bytes()]
    }

    fn entries(self, record: &[u8]) -> &[u8] {
        &record[LEADING_BYTES..][..self.sites * self.layout.bytes]
    }
}
