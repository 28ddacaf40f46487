//! The header: the settings, and all state that belongs to no plane.

use super::{is_sealed, put, seal, stored_checksum, take};
use crate::config::Config;
use crate::error::{Error, Result, require};
use crate::math::scalar::{is_finite, is_near_unit, is_within};
use crate::model::{Forces, MAX_FIELD};

const MAGIC: &[u8; 8] = b"LEBWOHL\0";
/// The length of the header in each version. The second is the first, and then the bond's terms with a checksum of all.
const HEADER_BYTES: [usize; 2] = [104, 148];
const FRONT_BYTES: usize = HEADER_BYTES[0];

/// The first version serves wherever it can, since programs that were written for it may count on its length.
fn version_for(config: &Config) -> usize {
    if config.bond_numbers() == Config::default().bond_numbers() { 1 } else { 2 }
}

/// The length of the header that a system of `config` writes and takes.
pub fn header_bytes(config: &Config) -> usize {
    HEADER_BYTES[version_for(config) - 1]
}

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
    checkpoint.get(..FRONT_BYTES).map_or(0, |header| stored_checksum(header).into())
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
        put(rest, &(version_for(&self.config) as u32).to_le_bytes());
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
        seal(&mut header[..FRONT_BYTES]);
        if header.len() > FRONT_BYTES {
            let rest = &mut &mut header[FRONT_BYTES..];
            self.config.bond_numbers().iter().for_each(|number| put(rest, &number.to_le_bytes()));
            seal(header);
        }
    }

    pub fn read(checkpoint: &[u8]) -> Result<Self> {
        let (header, version) = Self::read_front(checkpoint)?;
        if version == 1 {
            return Ok(header);
        }
        let whole = checkpoint.get(..HEADER_BYTES[version - 1]).ok_or(Error::CheckpointTruncated)?;
        let rest = &mut &whole[FRONT_BYTES..];
        let [p4, chirality, elastic @ ..] = [(); 5].map(|()| f64::from_le_bytes(take(rest)));
        let config = header.config.p4(p4).chirality(chirality).elastic(elastic).settled().ok();
        let config = config.filter(|config| is_sealed(whole) && version_for(config) == version);
        Ok(Self { config: config.ok_or(Error::CheckpointCorrupt)?, ..header })
    }

    /// The same, once it is known that a system of `config` would go on with the same bits.
    pub fn read_for(checkpoint: &[u8], config: &Config) -> Result<Self> {
        // A slab that expects another version has not read the whole header.
        let (front, version) = Self::read_front(checkpoint)?;
        require(front.config.size == config.size, Error::CheckpointLattice)?;
        require(version == version_for(config), Error::CheckpointSettings)?;
        let header = Self::read(checkpoint)?;
        let settings = |config: &Config| {
            (config.coupling, config.bond_numbers(), config.integrator(config.method()).codes())
        };
        require(settings(&header.config) == settings(config), Error::CheckpointSettings).map(|()| header)
    }

    /// What all versions have, and the version.
    fn read_front(checkpoint: &[u8]) -> Result<(Self, usize)> {
        require(checkpoint.iter().zip(MAGIC).all(|(byte, magic)| byte == magic), Error::NotACheckpoint)?;
        // The version is read first, since a later format may have another header.
        let version = u32::from_le_bytes(take(&mut checkpoint.get(8..12).ok_or(Error::CheckpointTruncated)?));
        require(version <= HEADER_BYTES.len() as u32, Error::CheckpointVersion)?;
        let header = checkpoint.get(..FRONT_BYTES).ok_or(Error::CheckpointTruncated)?;
        require(version > 0 && is_sealed(header), Error::CheckpointCorrupt)?;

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
        let field_direction = [x, y, z];
        Ok((
            Self { config, field_strength, field_direction, host_strength, trial_angle, digest },
            version as usize,
        ))
    }
}
