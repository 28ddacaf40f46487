//! Saving and restoring.

use super::config::{give_config, ll_config};
use super::{bytes_at, changing, give, guard, ll_status, ll_system, present, reading};
use crate::{CheckpointSpan, Config};
use core::ffi::c_void;

/// The bytes that ll_save writes, which change only when a polar field or strengths come or go. A polar
/// field of strength 0 counts unless it is along z. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_checkpoint_size(system: *const ll_system, bytes: *mut usize) -> ll_status {
    unsafe { reading(system, |system| give(bytes, system.checkpoint_size())) }
}

/// Writes all that a run needs to go on with the same bits: the spins, random streams, walls, fields
/// and trial angle. A slab writes a header, and then its own part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_save(system: *const ll_system, buffer: *mut c_void, bytes: usize) -> ll_status {
    unsafe {
        reading(system, |system| {
            system.admit(present(buffer))?;
            system.save(core::slice::from_raw_parts_mut(buffer.cast(), bytes.min(system.checkpoint_size())))
        })
    }
}

/// Takes up a saved state. The system must have the settings of the one that saved it, but for the seed,
/// back end, threads and ranks. A slab takes the whole lattice's checkpoint, or the header and its own part.
///
/// It brings back the saved seed and random streams too, so every system restored from one checkpoint makes
/// the same run. For independent replicas, call ll_reseed on each afterwards, with a seed of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_restore(
    system: *mut ll_system,
    buffer: *const c_void,
    bytes: usize,
) -> ll_status {
    unsafe { changing(system, |system| system.restore(system.admit(bytes_at(buffer, bytes))?)) }
}

/// Starts the random streams afresh from `seed`, which becomes the system's own. The spins stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_reseed(system: *mut ll_system, seed: u64) -> ll_status {
    unsafe { changing(system, |system| system.reseed(seed)) }
}

/// The settings of the system that saved a checkpoint, with the default back end and threads. Only the
/// header is read: its length is that of ll_checkpoint_header_size.
/// `config_size` is sizeof(ll_config).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_checkpoint_config(
    buffer: *const c_void,
    bytes: usize,
    config: *mut ll_config,
    config_size: usize,
) -> ll_status {
    guard(|| unsafe { give_config(config, config_size, &Config::from_checkpoint(bytes_at(buffer, bytes)?)?) })
}

/// How slabs' checkpoints join into the whole lattice's. Their first `header_bytes` bytes are the same on
/// all ranks and come first, once. The rest of this rank's bytes go at `offset`. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_checkpoint_span(
    system: *const ll_system,
    header_bytes: *mut usize,
    offset: *mut u64,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            present(offset)?;
            give(header_bytes, system.checkpoint_span().header_bytes)?;
            give(offset, system.checkpoint_span().offset)
        })
    }
}

/// The length of a checkpoint's own header, from its first 104 bytes: 104, 148, 208 or 220. If ll_checkpoint_span gives
/// another for the system that is to restore it, the offsets in the checkpoint move by the difference.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_checkpoint_header_size(
    buffer: *const c_void,
    bytes: usize,
    header_bytes: *mut usize,
) -> ll_status {
    guard(|| unsafe { give(header_bytes, CheckpointSpan::header_bytes_of(bytes_at(buffer, bytes)?)?) })
}
