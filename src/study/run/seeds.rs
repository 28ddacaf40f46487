//! Seeds for runs that must not share their noise.

/// SplitMix64's step, with `word` stirred in. For each `state` it is one to one.
pub(crate) fn stir(state: u64, word: u64) -> u64 {
    let mut mixed = state.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ word;
    mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

/// The seed of replica number `index`. The first keeps `seed`, and the others are far from any that a person would pick.
pub fn replica_seed(seed: u64, index: usize) -> u64 {
    if index == 0 { seed } else { stir(stir(0, seed), index as u64) }
}

/// A seed that depends on `seed` and on every bit of `spins`, for [`System::reseed`](crate::System::reseed).
///
/// A run that starts from the end of another with the same seed would replay its noise, which is then no noise.
pub fn seed_for_state(seed: u64, spins: &[[f64; 3]]) -> u64 {
    spins.as_flattened().iter().fold(stir(1, seed), |state, part| stir(state, part.to_bits()))
}
