//! The checkpoint format: a header, then one record for each plane. docs/formats.md gives the layout.

mod entries;
mod header;
mod records;

pub use header::{Header, fingerprint, header_bytes, header_bytes_of};
pub use records::Records;

/// How the checkpoints of slabs join into that of the whole lattice, which is one header followed by
/// what each rank saved after its header, in rank order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckpointSpan {
    /// The length of the header, which is the same on all ranks.
    pub header_bytes: usize,
    /// Where the rest of this rank's bytes go.
    pub offset: u64,
}

const CHECKSUM_BYTES: usize = 4;

/// Takes the next `N` bytes. The caller has checked the length.
fn take<const N: usize>(rest: &mut &[u8]) -> [u8; N] {
    let (front, back) = rest.split_at(N);
    *rest = back;
    core::array::from_fn(|index| front[index])
}

fn put(rest: &mut &mut [u8], bytes: &[u8]) {
    crate::lattice::cut(rest, bytes.len()).copy_from_slice(bytes);
}

/// Ends `block` with the CRC-32 of the rest of it.
fn seal(block: &mut [u8]) {
    let (content, checksum) = block.split_at_mut(block.len() - CHECKSUM_BYTES);
    checksum.copy_from_slice(&crc32fast::hash(content).to_le_bytes());
}

fn stored_checksum(block: &[u8]) -> u32 {
    u32::from_le_bytes(take(&mut &block[block.len() - CHECKSUM_BYTES..]))
}

fn is_sealed(block: &[u8]) -> bool {
    crc32fast::hash(&block[..block.len() - CHECKSUM_BYTES]) == stored_checksum(block)
}
