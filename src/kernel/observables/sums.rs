//! The one vector pass behind [`Observables`](super::Observables).

use super::{Response, in_plane};
use crate::error::Result;
use crate::lattice::Sublattice;
use crate::model::Interaction;
use crate::simd::{BLOCK, Doubles, IS_SMALL_BUILD, Kernel, Lanes, Real, WAYS, Ways};
use crate::sweep::{Domain, PlaneRecord, Survey, Tiles, Tiling, accumulate};
use core::marker::PhantomData;

pub const SUMS: usize = 11;

/// The factors on a site's share of the energy, and on its whole energy.
type Counting = [f64; 2];
const BY_SHARES: Counting = [1.0, 0.0];
/// Beside a wall a share takes a second sum over the neighbours. This way spares sublattice B that: its sites count
/// whole, which covers each bond between free spins once, and those of A count without such bonds.
const BESIDE_WALLS: [Counting; 2] = [[2.0, -1.0], [0.0, 1.0]];

/// The sums over the free sites of: the energy, the work, the squared torque, x, y, z, xx, yy, xy, xz and yz.
pub fn sum<M: Interaction>(domain: &Domain) -> Result<[f64; SUMS]> {
    let mut totals = [0.0; SUMS];
    domain.fold_records(
        &|first_plane, records| {
            domain.engine.run(PlaneSums::<M> { domain, first_plane, records, model: PhantomData })
        },
        |_, sums| accumulate(&mut totals, sums),
    )?;
    Ok(totals)
}

struct PlaneSums<'a, 'w, M> {
    domain: &'a Domain<'w>,
    first_plane: usize,
    records: &'a mut [PlaneRecord],
    model: PhantomData<M>,
}

impl<M: Interaction> Kernel for PlaneSums<'_, '_, M> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { domain, first_plane, records, .. } = self;
        let (mix, planes) = (domain.forces.mix(), first_plane..first_plane + records.len());
        let (grid, context) = (&domain.grid, domain.context(&mix));
        let (mut tiles_a, mut tiles_b) = (Tiles::<V, M>::new(), Tiles::<V, M>::new());
        let mut a = Survey::new(domain, &context, Sublattice::A, planes.clone(), Tiling::Full, &mut tiles_a);
        let mut b = Survey::new(domain, &context, Sublattice::B, planes, Tiling::Full, &mut tiles_b);
        let (mut room_a, mut room_b) = (V::tile_of([V::splat(0.0); 6]), V::tile_of([V::splat(0.0); 6]));
        let mut sums = Ways::<V::Double, SUMS>::new();
        let mut records = records.iter_mut();
        let mut plane_end = grid.plane_start(first_plane + 1);
        let [count_a, count_b] = if mix.has_walls { BESIDE_WALLS } else { [BY_SHARES; 2] };
        while a.advance() && if mix.has_walls { b.advance_acting() } else { b.advance() } {
            let (terms_a, terms_b) = (terms(&a, count_a, &mut room_a), terms(&b, count_b, &mut room_b));
            for (block, (block_a, block_b)) in terms_a.iter().zip(terms_b).enumerate() {
                // A plane without a free site has no block in any tile.
                while a.acting.offset(block) >= plane_end {
                    close(&mut sums, records.next());
                    plane_end += grid.plane_stride;
                }
                add(&mut sums, block_a);
                add(&mut sums, block_b);
            }
        }
        for record in records {
            close(&mut sums, Some(record));
        }
    }
}

/// Puts the sums of a plane in its record, and starts those of the next.
#[inline(always)]
fn close<D: Doubles>(sums: &mut Ways<D, SUMS>, record: Option<&mut PlaneRecord>) {
    if let Some(record) = record {
        record[..SUMS].copy_from_slice(&sums.totals());
    }
    *sums = Ways::new();
}

/// A row for each of the first six sums, with a term for each site of a block.
pub type BlockTerms<R> = [[R; BLOCK]; 6];

#[inline(always)]
fn terms<'a, V: Lanes, M: Interaction>(
    survey: &Survey<V, M>,
    [of_share, of_whole]: Counting,
    room: &'a mut V::Tile<[V; 6]>,
) -> &'a [BlockTerms<V::Real>] {
    V::enter(
        #[inline(always)]
        move || {
            let (parts, room): (_, &mut [BlockTerms<V::Real>]) =
                (BLOCK / V::WIDTH, bytemuck::cast_slice_mut(room.as_mut()));
            let law = M::law::<V>(survey.context.mix);
            for block in survey.acting.blocks() {
                for part in 0..parts {
                    let slot = block * parts + part;
                    let spin = survey.spin(slot);
                    let Response { torque, work, energy, whole } = Response::of(survey, &law, slot);
                    let energy = whole.mul_add(V::splat(of_whole), energy * V::splat(of_share));
                    for (row, term) in
                        room[block].iter_mut().zip([energy, work, torque.dot(torque), spin.x, spin.y, spin.z])
                    {
                        V::select(survey.acting.is_free(slot), term, V::splat(0.0))
                            .store(&mut row[part * V::WIDTH..]);
                    }
                }
            }
            let rotors =
                if survey.context.mix.is_planar && !IS_SMALL_BUILD { survey.acting.slots() } else { 0..0 };
            for slot in rotors {
                let own = in_plane::<V, M>(&law, survey.acting.field(slot), survey.spin(slot));
                for (row, term) in room[slot / parts][1..].iter_mut().zip(own) {
                    V::select(survey.acting.is_free(slot), term, V::splat(0.0))
                        .store(&mut row[slot % parts * V::WIDTH..]);
                }
            }
            &room[survey.acting.blocks()]
        },
    )
}

#[inline(always)]
pub fn add<D: Doubles, R: Real>(ways: &mut Ways<D, SUMS>, rows: &BlockTerms<R>) {
    for part in 0..WAYS / D::WIDTH {
        for group in 0..BLOCK / WAYS {
            let at = group * WAYS + part * D::WIDTH;
            let (sums, mut term) = (ways.at(at), [D::splat(0.0); 6]);
            for row in 0..6 {
                term[row] = D::widen(&rows[row][at..]);
                sums[row] = sums[row] + term[row];
            }
            let [.., x, y, z] = term;
            for (sum, (left, right)) in sums[6..].iter_mut().zip([(x, x), (y, y), (x, y), (x, z), (y, z)]) {
                *sum = left.mul_add(right, *sum);
            }
        }
    }
}
