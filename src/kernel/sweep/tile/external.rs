//! Completes a tile's fields with what acts on a spin besides its neighbours.

use super::{SweepContext, Tile};
use crate::lattice::HOST_ROWS;
use crate::math::{Traceless, Vec3};
use crate::model::{Gathering, Interaction};
use crate::simd::{Lanes, Rows, inlined};

/// Scales the bonds, of which the part `bond_share` counts, and adds the uniform field and the host's.
/// `own` is the window on the tile's own sublattice.
#[inline(always)]
pub fn add_external<V: Lanes, M: Interaction>(
    context: &SweepContext,
    tile: &mut Tile<V, M>,
    own: &[V::Real],
    bond_share: f64,
) {
    let &SweepContext { mix, grid, .. } = context;
    if mix.has_bonds_alone && bond_share == 1.0 {
        return;
    }
    V::enter(
        #[inline(always)]
        move || {
            let bond = mix.bond * bond_share;
            // Pairs leave the external part of the field as the last tile had it.
            let is_stale = matches!(M::GATHERING, Gathering::Pairs);
            if is_stale || bond != 1.0 || mix.uniform != 0.0 {
                let bond = V::splat(bond);
                let (weight, direction) = (V::splat(mix.uniform), Vec3::splat(mix.direction));
                let uniform = M::uniform(weight, direction);
                for slot in tile.slots() {
                    tile.fields.as_mut()[slot] = M::mul_add(*tile.field(slot), bond, uniform);
                }
            }
            if mix.host != 0.0 {
                let (host, stride, parts) = (V::splat(mix.host), grid.row_stride, Tile::<V, M>::PARTS);
                let rows = Rows::<_, HOST_ROWS>::new(&own[grid.host_row * stride..], stride);
                for block in tile.blocks() {
                    let at = tile.offset(block);
                    for (part, field) in tile.fields.as_mut()[block * parts..][..parts].iter_mut().enumerate()
                    {
                        let row = inlined!(|row| rows.get(row, at, part));
                        let tensor = Traceless { xx: row(0), yy: row(1), xy: row(2), xz: row(3), yz: row(4) };
                        *field = M::add_tensor(*field, host, tensor);
                    }
                }
            }
        },
    );
}
