//! Saving and restoring.

use super::moves::check_trial_angle;
use super::{Call, System};
use crate::checkpoint::{self, CheckpointSpan, Header, Records, header_bytes};
use crate::config::Config;
use crate::error::{Error, Result, require};
use crate::sweep::streams;

impl Config {
    /// The settings of the system that saved a checkpoint, with the default back end and threads.
    /// Only the header is read.
    pub fn from_checkpoint(checkpoint: &[u8]) -> Result<Self> {
        Header::read(checkpoint).map(|header| header.config)
    }
}

impl CheckpointSpan {
    /// The length of a checkpoint's own header, from its first 104 bytes. It is longer than that of a system which lacks
    /// its polar field or its strengths, and all offsets then move by the difference.
    pub fn header_bytes_of(checkpoint: &[u8]) -> Result<usize> {
        checkpoint::header_bytes_of(checkpoint)
    }
}

impl System<'_> {
    /// The bytes that [`save`](Self::save) writes. They change only when strengths or particles come or go, or a polar field does. One
    /// of strength 0 counts unless it is along z. *Local.*
    pub fn checkpoint_size(&self) -> usize {
        header_bytes(&self.config, &self.domain.forces) + self.domain.grid.planes * self.records().bytes()
    }

    /// Where this slab's part lies in the checkpoint of the whole lattice. *Local.*
    pub fn checkpoint_span(&self) -> CheckpointSpan {
        let skipped = self.domain.grid.first_plane as u64 * self.records().bytes() as u64;
        let header_bytes = header_bytes(&self.config, &self.domain.forces);
        CheckpointSpan { header_bytes, offset: header_bytes as u64 + skipped }
    }

    /// Writes all that a run needs to go on with the same bits into the start of `buffer`: the
    /// spins, random streams, walls, strengths, fields and trial angle.
    pub fn save(&self, buffer: &mut [u8]) -> Result<()> {
        let buffer = self.begin(
            Call::Save,
            &[],
            buffer.get_mut(..self.checkpoint_size()).ok_or(Error::BufferTooSmall),
        )?;
        let (header, body) = buffer.split_at_mut(header_bytes(&self.config, &self.domain.forces));
        self.records().write(&self.domain, body);
        let digest = self.records().summarize(&self.domain, body)?.digest;
        Header::of(&self.config, &self.domain.forces, self.trial_angle, digest).write(header);
        Ok(())
    }

    /// What [`save`](Self::save) writes, in a new buffer.
    #[cfg(feature = "std")]
    pub fn checkpoint(&self) -> Result<std::vec::Vec<u8>> {
        let mut bytes = self.checkpoint_room(Call::Save)?;
        self.save(&mut bytes).map(|()| bytes)
    }

    /// A copy on the heap, which makes the same run unless it is [reseeded](Self::reseed). A slab has none.
    #[cfg(feature = "std")]
    pub fn try_clone(&self) -> Result<System<'static>> {
        require(self.domain.link.is_none(), Error::Slab)?;
        let mut copy = System::new(&self.config)?;
        copy.restore(&self.checkpoint()?).map(|()| copy)
    }

    #[cfg(feature = "std")]
    pub(super) fn checkpoint_room(&self, call: Call) -> Result<std::vec::Vec<u8>> {
        let mut bytes = std::vec::Vec::new();
        self.begin(
            call,
            &[],
            bytes.try_reserve_exact(self.checkpoint_size()).map_err(|_| Error::OutOfMemory),
        )?;
        bytes.resize(self.checkpoint_size(), 0);
        Ok(bytes)
    }

    /// Takes up the state in `checkpoint`, which may have bytes to spare at its end. The system must have the
    /// settings of the one that saved it, but for the seed, back end, threads and ranks.
    ///
    /// It brings back the saved seed and random streams too, so every system restored from one checkpoint makes the
    /// same run. For independent replicas, [`reseed`](Self::reseed) each after restoring it.
    ///
    /// A slab takes the checkpoint of the whole lattice, or the header followed by its own part.
    pub fn restore(&mut self, checkpoint: &[u8]) -> Result<()> {
        let verdict = Header::read_for(checkpoint, &self.config).and_then(|header| {
            check_trial_angle(header.trial_angle).map_err(|_| Error::CheckpointCorrupt)?;
            Ok((header, self.records().find(&self.domain, &checkpoint[header.bytes()..])?))
        });
        let (header, body) = self.begin(Call::Restore, &[checkpoint::fingerprint(checkpoint)], verdict)?;
        let summary = self.records().summarize(&self.domain, body)?;
        require(summary.digest == header.digest && summary.has_free, Error::CheckpointCorrupt)?;

        (self.config.seed, self.trial_angle) = (header.config.seed, header.trial_angle);
        header.set_fields(&mut self.domain.forces);
        self.records().read(&mut self.domain, body, summary.has_fixed || header.may_have_strengths())
    }

    /// Starts the random streams afresh from `seed`, which becomes the system's own. The spins stay.
    pub fn reseed(&mut self, seed: u64) -> Result<()> {
        self.begin(Call::Reseed, &[seed], Ok(()))?;
        let first_plane = self.domain.grid.first_plane;
        streams::seed(&mut self.domain.streams, seed, first_plane);
        // The first draw is that of a new system's spins, and must not come again as noise.
        self.domain.streams.iter_mut().for_each(|state| _ = streams::draw(state));
        self.config.seed = seed;
        Ok(())
    }

    fn records(&self) -> Records {
        Records::new(&self.config, self.domain.grid.plane_sites())
    }
}
