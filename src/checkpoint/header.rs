//! The header: the settings, and all state that belongs to no plane.

use super::{is_sealed, put, seal, stored_checksum, take};
use crate::config::Config;
use crate::error::{Error, Result, require};
use crate::math::scalar::{is_finite, is_near_unit, is_within};
use crate::model::{Forces, MAX_FIELD};

const MAGIC: &[u8; 8] = b"LEBWOHL\0";
const VERSION: u32 = 1;
pub const HEADER_BYTES: usize = 104;

#[derive(Clone, Copy)]
pub struct Header {
    pub config: Config,
    field_strength: f64,
    field_direction: [f64; 3],
    host_strength: f64,
    pub trial_angle: f64,
    /// Ties the records to this header, so that those of two saves cannot be mixed.
    pub digest: u32,
}

/// Equal for equal headers.
pub fn fingerprint(checkpoint: &[u8]) -> u64 {
    checkpoint.get(..HEADER_BYTES).map_or(0, |header| stored_checksum(header).into())
}

impl Header {
    pub fn of(config: &Config, forces: &Forces, trial_angle: f64, digest: u32) -> Self {
        let &Forces { field_strength, field_direction, host_strength, .. } = forces;
        Self { config: *config, field_strength, field_direction, host_strength, trial_angle, digest }
    }

    pub fn set_fields(&self, forces: &mut Forces) {
        let &Self { field_strength, field_direction, host_strength, .. } = self;
        *forces = Forces { field_strength, field_direction, host_strength, ..*forces };
    }

    pub fn write(&self, header: &mut [u8]) {
        let rest = &mut &mut *header;
        put(rest, MAGIC);
        put(rest, &VERSION.to_le_bytes());
        self.config.size.iter().for_each(|&side| put(rest, &(side as u32).to_le_bytes()));
        put(rest, &self.config.seed.to_le_bytes());
        put(rest, &self.config.codes().map(|code| code as u8));
        put(rest, &[0; 2]);
        let [x, y, z] = self.field_direction;
        for number in
            [self.config.coupling, self.field_strength, x, y, z, self.host_strength, self.trial_angle]
        {
            put(rest, &number.to_le_bytes());
        }
        put(rest, &self.digest.to_le_bytes());
        seal(header);
    }

    pub fn read(checkpoint: &[u8]) -> Result<Self> {
        require(checkpoint.iter().zip(MAGIC).all(|(byte, magic)| byte == magic), Error::NotACheckpoint)?;
        // The version is read first, since a later format may have another header.
        let version = u32::from_le_bytes(take(&mut checkpoint.get(8..12).ok_or(Error::CheckpointTruncated)?));
        require(version <= VERSION, Error::CheckpointVersion)?;
        let header = checkpoint.get(..HEADER_BYTES).ok_or(Error::CheckpointTruncated)?;
        require(version == VERSION && is_sealed(header), Error::CheckpointCorrupt)?;

        let rest = &mut &header[12..];
        let size = [(); 3].map(|()| u32::from_le_bytes(take(rest)) as usize);
        let seed = u64::from_le_bytes(take(rest));
        let (codes, reserved) = (take::<6>(rest).map(i32::from), take::<2>(rest));
        let [coupling, field_strength, x, y, z, host_strength, trial_angle] =
            [(); 7].map(|()| f64::from_le_bytes(take(rest)));
        let config = Config::new(size)
            .seed(seed)
            .coupling(coupling)
            .with_codes(codes)
            .map_err(|_| Error::CheckpointCorrupt)?;
        let is_sound = reserved == [0; 2]
            && is_finite(coupling)
            && is_within(field_strength, MAX_FIELD)
            && is_near_unit([x, y, z])
            && host_strength.to_bits() <= if config.site_fields { 2.0 * MAX_FIELD } else { 0.0 }.to_bits();
        require(is_sound, Error::CheckpointCorrupt)?;
        let digest = u32::from_le_bytes(take(rest));
        Ok(Self { config, field_strength, field_direction: [x, y, z], host_strength, trial_angle, digest })
    }

    /// Checks that a system of `config` would go on with the same bits.
    pub fn check_fits(&self, config: &Config) -> Result<()> {
        require(self.config.size == config.size, Error::CheckpointLattice)?;
        let settings = |config: &Config| (config.coupling, config.integrator(config.method()).codes());
        require(settings(&self.config) == settings(config), Error::CheckpointSettings)
    }
}
