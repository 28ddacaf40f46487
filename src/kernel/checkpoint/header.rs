//! The header: the settings, and all state that belongs to no plane.

use super::{is_sealed, put, seal, stored_checksum, take};
use crate::config::{Config, Model};
use crate::error::{Error, Result, require};
use crate::math::scalar::{is_finite, is_near_unit, is_within};
use crate::model::{Forces, MAX_FIELD};

const MAGIC: &[u8; 8] = b"LEBWOHL\0";
/// The length of the header in each version. Each is the one before it, and then more numbers with a checksum of all.
const HEADER_BYTES: [usize; 5] = [104, 148, 208, 220, 240];
const FRONT_BYTES: usize = HEADER_BYTES[0];

/// The earliest version serves wherever it can, since programs that were written for it may count on its length.
fn version_for(config: &Config, forces: &Forces) -> usize {
    let has_strengths = forces.walls.is_some_and(|walls| walls.has_strengths);
    // A ramp from a strength of 0 needs the direction.
    let has_polar_field = forces.polar_strength != 0.0 || forces.polar_direction != [0.0, 0.0, 1.0];
    match forces.particles.is_some() {
        _ if config.has_molecules() => 5,
        true => 4,
        false if has_strengths || has_polar_field => 3,
        false => least_version(config),
    }
}

fn least_version(config: &Config) -> usize {
    match Config::default() {
        _ if config.has_molecules() => 5,
        usual if config.spin_numbers() != usual.spin_numbers() => 3,
        usual if config.bond_numbers() != usual.bond_numbers() => 2,
        _ => 1,
    }
}

/// The length of the header that a system writes.
pub fn header_bytes(config: &Config, forces: &Forces) -> usize {
    HEADER_BYTES[version_for(config, forces) - 1]
}

/// That of a checkpoint, from its first 104 bytes.
pub fn header_bytes_of(checkpoint: &[u8]) -> Result<usize> {
    Header::read_front(checkpoint).map(|header| header.bytes())
}

#[derive(Clone, Copy)]
pub struct Header {
    pub config: Config,
    version: usize,
    polar_strength: f64,
    polar_direction: [f64; 3],
    field_strength: f64,
    field_direction: [f64; 3],
    host_strength: f64,
    particles: Option<u64>,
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
        let &Forces {
            field_strength, field_direction, host_strength, polar_strength, polar_direction, ..
        } = forces;
        let (config, version) = (*config, version_for(config, forces));
        Self {
            config,
            version,
            polar_strength,
            polar_direction,
            field_strength,
            field_direction,
            host_strength,
            particles: forces.particles,
            trial_angle,
            digest,
        }
    }

    pub fn bytes(&self) -> usize {
        HEADER_BYTES[self.version - 1]
    }

    /// Whether its records may give free sites other strengths than 1.
    pub fn may_have_strengths(&self) -> bool {
        self.version >= 3 && self.config.confined
    }

    pub fn set_fields(&self, forces: &mut Forces) {
        let &Self { field_strength, field_direction, host_strength, polar_strength, polar_direction, .. } =
            self;
        *forces = Forces {
            field_strength,
            field_direction,
            host_strength,
            polar_strength,
            polar_direction,
            particles: self.particles,
            ..*forces
        };
    }

    pub fn write(&self, header: &mut [u8]) {
        let rest = &mut &mut *header;
        put(rest, MAGIC);
        put(rest, &(self.version as u32).to_le_bytes());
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
        let ([p1, flexo, components], [x, y, z]) = (self.config.spin_numbers(), self.polar_direction);
        let additions: [&[u64]; 4] = [
            &self.config.bond_numbers().map(f64::to_bits),
            &[p1, flexo, components, self.polar_strength, x, y, z].map(f64::to_bits),
            &[self.particles.unwrap_or(0)],
            &self.config.biaxial.map(f64::to_bits),
        ];
        for (ends, numbers) in HEADER_BYTES[..self.version].windows(2).zip(additions) {
            let rest = &mut &mut header[ends[0]..];
            numbers.iter().for_each(|number| put(rest, &number.to_le_bytes()));
            seal(&mut header[..ends[1]]);
        }
    }

    pub fn read(checkpoint: &[u8]) -> Result<Self> {
        let mut header = Self::read_front(checkpoint)?;
        if header.version == 1 {
            return Ok(header);
        }
        let whole = checkpoint.get(..header.bytes()).ok_or(Error::CheckpointTruncated)?;
        let rest = &mut &whole[FRONT_BYTES..];
        let [p4, chirality, elastic @ ..] = [(); 5].map(|()| f64::from_le_bytes(take(rest)));
        let mut config = header.config.p4(p4).chirality(chirality).elastic(elastic);
        if header.version >= 3 {
            let rest = &mut &whole[HEADER_BYTES[1]..];
            let [p1, flexo, components, strength, direction @ ..] =
                [(); 7].map(|()| f64::from_le_bytes(take(rest)));
            let components =
                [2, 3].into_iter().find(|&count| f64::from(count).to_bits() == components.to_bits());
            config = config.p1(p1).flexo(flexo).components(components.map_or(0, |count: u8| count.into()));
            let largest = if config.model == Model::Heisenberg { 0.0 } else { MAX_FIELD };
            require(is_within(strength, largest) && is_near_unit(direction), Error::CheckpointCorrupt)?;
            (header.polar_strength, header.polar_direction) = (strength, direction);
        }
        if header.version == 5 {
            let rest = &mut &whole[HEADER_BYTES[3]..];
            config = config.biaxial([(); 2].map(|()| f64::from_le_bytes(take(rest))));
            require(config.has_molecules() && header.polar_strength == 0.0, Error::CheckpointCorrupt)?;
        }
        if header.version == 4 {
            header.particles = Some(u64::from_le_bytes(take(&mut &whole[HEADER_BYTES[2]..])));
            require(config.confined && config.site_fields, Error::CheckpointCorrupt)?;
        }
        let is_sound = |config: &Config| {
            is_sealed(whole) && (header.version >= 3 || least_version(config) == header.version)
        };
        Ok(Self { config: config.settled().ok().filter(is_sound).ok_or(Error::CheckpointCorrupt)?, ..header })
    }

    /// The same, once it is known that a system of `config` would go on with the same bits.
    pub fn read_for(checkpoint: &[u8], config: &Config) -> Result<Self> {
        // A slab that expects another version may not have read the whole header.
        let front = Self::read_front(checkpoint)?;
        require(front.config.size == config.size, Error::CheckpointLattice)?;
        require(front.version >= 3 || front.version == least_version(config), Error::CheckpointSettings)?;
        let header = Self::read(checkpoint)?;
        let settings = |config: &Config| {
            (
                config.coupling,
                config.bond_numbers(),
                config.spin_numbers(),
                config.biaxial,
                config.integrator(config.method()).codes(),
            )
        };
        require(settings(&header.config) == settings(config), Error::CheckpointSettings).map(|()| header)
    }

    /// What all versions have.
    fn read_front(checkpoint: &[u8]) -> Result<Self> {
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
        let (version, polar_strength, polar_direction) = (version as usize, 0.0, [0.0, 0.0, 1.0]);
        Ok(Self {
            config,
            version,
            polar_strength,
            polar_direction,
            field_strength,
            field_direction,
            host_strength,
            particles: None,
            trial_angle,
            digest,
        })
    }
}
