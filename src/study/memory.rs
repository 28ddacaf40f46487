//! Whether there is room for some work, found before it starts. An allocation that fails later would end the process.

#[cfg(feature = "job")]
use super::Refusal;
use super::statistics::MAX_BLOCKS;

/// Asks the system for so many bytes at once, and gives them back untouched.
pub(crate) fn has_room(bytes: f64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes as usize).is_ok();
    // Or the compiler would leave the request out.
    core::hint::black_box(&trial);
    is_granted
}

#[cfg(feature = "job")]
pub(crate) fn require_room(bytes: f64, remedy: &str) -> Result<(), Refusal> {
    let cause =
        format!("the study needs about {:.1} GB more memory, and cannot have that; {remedy}", bytes / 1e9);
    super::refusal::require(has_room(bytes), &cause)
}

/// The bytes of a [`Series`](super::Series) of `width` numbers, after so many `samples`.
pub(crate) fn of_series(width: usize, samples: u64) -> f64 {
    let blocks = (samples.min(MAX_BLOCKS as u64) as usize).next_power_of_two();
    (8 * (width * (blocks + width + 2) + 4)) as f64
}

/// The memory that a probe takes, in bytes.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) struct Need {
    /// For its sums, which a checkpoint copies.
    pub sums: f64,
    /// For all else, at the most.
    pub other: f64,
}
