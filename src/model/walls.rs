//! Pinned and empty sites.

/// Keeps the fourth power of a field, which the eigensolver forms, within the range of `f32`.
pub const MAX_ANCHORING: f64 = 1e6;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Free,
    /// Never moves, and acts with this weight. An empty site has the weight 0.
    Fixed(f64),
}

/// What is known of the pinned and empty sites, once a caller has set them.
#[derive(Clone, Copy, Default)]
pub struct Walls {
    /// The largest sum of |weight| over the neighbours of a free site.
    pub largest_weight: f64,
    /// The free sites of the whole lattice.
    pub free_sites: f64,
}

impl Walls {
    /// Takes in what is known of another part of the lattice. The order of the parts does not matter.
    pub fn join(&mut self, other: Self) {
        self.largest_weight = self.largest_weight.max(other.largest_weight);
        self.free_sites += other.free_sites;
    }
}
