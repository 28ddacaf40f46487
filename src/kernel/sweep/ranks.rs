//! Talking to other ranks, through calls that the host supplies.

use super::team::share;
use crate::error::{Error, Result, require};
use core::ops::Range;

/// The two collective calls that join the slabs of one lattice. The ranks form a ring: the one
/// below the first is the last. Only the thread that calls the library uses them.
///
/// A failure should be reported as [`Error::Communication`].
pub trait Link: Sync {
    /// Sends `to_below` and `to_above` to the neighbouring ranks, and receives what those send to
    /// this one. All four have the same length.
    fn exchange(
        &self,
        to_below: &[u8],
        to_above: &[u8],
        from_below: &mut [u8],
        from_above: &mut [u8],
    ) -> Result<()>;

    /// Replaces each word by its bitwise or over all ranks. This gathers per-plane sums, since
    /// each rank leaves the others' planes zero.
    fn combine(&self, words: &mut [u64]) -> Result<()>;
}

/// One rank's part of a lattice that is cut along z.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slab {
    /// This rank, from 0.
    pub rank: usize,
    /// The number of ranks.
    pub ranks: usize,
    /// This rank's values of z. They follow on from those of the rank before.
    pub planes: Range<usize>,
}

impl Slab {
    /// The slab of `rank` when `nz` planes are shared out as evenly as they can be.
    pub fn even(nz: usize, rank: usize, ranks: usize) -> Self {
        Self { rank, ranks, planes: if rank < ranks { share(nz, rank, ranks) } else { 0..0 } }
    }

    /// Checks what one rank can know alone.
    pub(crate) fn check(&self, nz: usize) -> Result<()> {
        let is_first = (self.rank == 0) == (self.planes.start == 0);
        let is_last = (self.rank.wrapping_add(1) == self.ranks) == (self.planes.end == nz);
        require(self.rank < self.ranks && is_first && is_last, Error::Slab)
    }

    /// Checks that the slab starts where the one below ends.
    pub(crate) fn check_seam(&self, link: &dyn Link) -> Result<()> {
        let end = (self.planes.end as u64).to_le_bytes();
        let (mut end_below, mut end_above) = ([0; 8], [0; 8]);
        link.exchange(&end, &end, &mut end_below, &mut end_above)?;
        require(self.rank == 0 || u64::from_le_bytes(end_below) == self.planes.start as u64, Error::Slab)
    }
}

const ERROR_WORDS: usize = 4;
const CALL_WORDS: usize = 8;

/// Fails on all ranks if `verdict` is an error on any, or if `call` and `arguments` are not the same on all.
pub fn agree<T>(link: Option<&dyn Link>, call: u64, arguments: &[u64], verdict: Result<T>) -> Result<T> {
    let Some(link) = link else { return verdict };
    let mut words = [0; ERROR_WORDS + 2 * CALL_WORDS];
    if let Err(error) = verdict {
        words[error as usize / 64] = 1 << (error as usize % 64);
    }
    for (index, &word) in [call].iter().chain(arguments).enumerate() {
        words[ERROR_WORDS + 2 * index..][..2].copy_from_slice(&[word, !word]);
    }
    link.combine(&mut words)?;

    let (errors, calls) = words.split_at(ERROR_WORDS);
    if let Some(index) = errors.iter().position(|&bits| bits != 0) {
        let code = 64 * index as i32 + errors[index].trailing_zeros() as i32;
        return Err(Error::from_code(code).unwrap_or(Error::RanksDisagree));
    }
    // A bit that differs between ranks is set both in the word and in its complement.
    require(calls.chunks_exact(2).all(|pair| pair[0] & pair[1] == 0), Error::RanksDisagree)?;
    verdict
}

/// Lets a good `verdict` through. A bad one meets the other ranks' `agree`, in place of the call it stops.
pub fn admit<T>(link: Option<&dyn Link>, verdict: Result<T>) -> Result<T> {
    if verdict.is_ok() { verdict } else { agree(link, 0, &[], verdict) }
}
