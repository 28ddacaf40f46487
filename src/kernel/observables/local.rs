//! A vector and a number for each site. They are zero at the sites that are not free.

use super::{Response, field_strength};
use crate::error::{Error, Result, require};
use crate::lattice::{BlockValues, HostOutput, Outlet, Sublattice, cut};
use crate::math::eigen::{Sort, eigenframes};
use crate::math::{Traceless, Vec3};
use crate::model::{Interaction, LebwohlLasher, Summand};
use crate::simd::{BLOCK, Kernel, Lanes, Long, Real, Scratch, rolled, stages};
use crate::sweep::{Domain, Survey, Tiles, Tiling};
use core::marker::PhantomData;
use core::ops::Range;

/// The host's arrays. Either may be left out.
pub struct Outputs<'a, H> {
    pub vectors: Option<&'a mut [[H; 3]]>,
    pub numbers: Option<&'a mut [H]>,
}

impl<H> Outputs<'_, H> {
    /// Takes away the entries of the first `sites`, and returns those.
    pub fn cut(&mut self, sites: usize) -> Self {
        Self {
            vectors: self.vectors.as_mut().map(|rest| cut(rest, sites)),
            numbers: self.numbers.as_mut().map(|rest| cut(rest, sites)),
        }
    }
}

/// Each site's torque, and its share of the energy.
pub fn torques_and_energies<M: Interaction, H: Real>(domain: &Domain, outputs: Outputs<H>) -> Result<()> {
    let strength = strength_within::<M>(domain, H::MAX)?;
    report::<Responses<M>, H>(domain, outputs, [strength, strength / M::DEGREE]);
    Ok(())
}

/// The torques in a box.
pub fn torques_in<M: Interaction>(domain: &Domain, output: HostOutput<3>) -> Result<()> {
    let strength = strength_within::<M>(domain, output.largest())?;
    let (grid, engine) = (&domain.grid, domain.engine);
    domain.fill_box(output, &|mut output| {
        let (planes, wanted) = (output.ranges()[2].clone(), &output.blocks(grid));
        if !planes.is_empty() {
            let put = &mut |plane, block, findings: &[u8]| {
                output.put_findings((grid, engine), (plane, block, findings), strength)
            };
            engine.run(SiteSurvey::<Responses<M>> { domain, planes, wanted, put, quantity: PhantomData });
        }
    });
    Ok(())
}

/// The physical size of a unit field, if no torque can exceed `largest`.
fn strength_within<M: Interaction>(domain: &Domain, largest: f64) -> Result<f64> {
    let strength = field_strength::<M>(domain)?;
    require(2.0 * strength.abs() * domain.gradient_bound::<M>() <= largest, Error::Overflow)
        .map(|()| strength)
}

/// The director and the order of the free spins among each site and its neighbours.
pub fn order(domain: &Domain, outputs: Outputs<f64>) {
    report::<Cluster, f64>(domain, outputs, [1.0; 2]);
}

/// What is found for each site.
trait SiteQuantity {
    type Sum: Summand;

    /// Goes on to the next tile, and calls `found` for each of its vectors.
    fn find<V: Lanes>(survey: &mut Survey<V, Self::Sum>, found: impl FnMut(usize, Vec3<V>, V, V::Mask));
}

fn report<Q: SiteQuantity, H: Real>(domain: &Domain, mut outputs: Outputs<H>, factors: [f64; 2]) {
    let (grid, engine) = (&domain.grid, domain.engine);
    domain.fill_shares(
        |planes| outputs.cut(planes * grid.plane_sites()),
        |planes, Outputs { vectors, numbers }| {
            let mut outlet = Outlet { grid, engine, first_plane: planes.start, vectors, numbers, factors };
            let put = &mut |plane, block, findings: &[u8]| outlet.put(plane, block, findings);
            let wanted = &[0..grid.plane_blocks(), 0..0];
            engine.run(SiteSurvey::<Q> { domain, planes, wanted, put, quantity: PhantomData });
        },
    );
}

struct SiteSurvey<'a, 'w, Q> {
    domain: &'a Domain<'w>,
    planes: Range<usize>,
    /// The blocks of each plane, in their order. Tiles may bring others along.
    wanted: &'a [Range<usize>; 2],
    /// [`Outlet::put`], for either precision of the host.
    put: &'a mut dyn FnMut(usize, usize, &[u8]),
    quantity: PhantomData<Q>,
}

impl<Q: SiteQuantity> Kernel for SiteSurvey<'_, '_, Q> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { domain, planes, wanted, put, .. } = self;
        let (mix, parts, zero) = (domain.forces.mix(), BLOCK / V::WIDTH, V::splat(0.0));
        let context = domain.context(&mix);
        let (mut tiles_a, mut tiles_b) = (Tiles::<V, Q::Sum>::new(), Tiles::new());
        let mut surveys = [
            Survey::new(domain, &context, Sublattice::A, planes.clone(), Tiling::WholePlanes, &mut tiles_a),
            Survey::new(domain, &context, Sublattice::B, planes.clone(), Tiling::WholePlanes, &mut tiles_b),
        ];
        let mut room = V::tile_of([[zero; 4]; 2]);
        let findings: &mut [BlockValues<V::Real>] = bytemuck::cast_slice_mut(room.as_mut());
        for plane in planes {
            let mut block = 0;
            while block < domain.grid.plane_blocks() {
                let next = wanted.iter().find(|blocks| blocks.end > block);
                let next = next.map_or(domain.grid.plane_blocks(), |blocks| blocks.start);
                if next > block {
                    surveys.iter_mut().for_each(|survey| survey.skip(next - block));
                    block = next;
                    continue;
                }
                for (sublattice, survey) in rolled(&mut surveys).enumerate() {
                    Q::find(
                        survey,
                        #[inline(always)]
                        |slot, Vec3 { x, y, z }, number, is_free| {
                            for (row, value) in
                                findings[slot / parts][sublattice].iter_mut().zip([x, y, z, number])
                            {
                                V::select(is_free, value, zero).store(&mut row[slot % parts * V::WIDTH..]);
                            }
                        },
                    );
                }
                let blocks = surveys[0].acting.blocks().end;
                put(plane, block, bytemuck::cast_slice(&findings[..blocks]));
                block += blocks;
            }
        }
    }
}

struct Responses<M>(PhantomData<M>);

impl<M: Interaction> SiteQuantity for Responses<M> {
    type Sum = M;

    #[inline(always)]
    fn find<V: Lanes>(survey: &mut Survey<V, M>, mut found: impl FnMut(usize, Vec3<V>, V, V::Mask)) {
        survey.advance();
        let law = M::law::<V>(survey.context.mix);
        // Rotors turn about z alone.
        let tilting = V::splat(if survey.context.mix.is_planar { 0.0 } else { 1.0 });
        for slot in survey.acting.slots() {
            let Response { torque, energy, .. } = Response::of(survey, &law, slot);
            let torque = Vec3 { x: torque.x * tilting, y: torque.y * tilting, z: torque.z };
            found(slot, torque, energy, survey.acting.is_free(slot));
        }
    }
}

/// The sum of s ⊗ s − 1/3 over the free neighbours, and their number.
struct Cluster;

impl Summand for Cluster {
    type Field<V: Lanes> = (Traceless<V>, V);
    type Tile = Long;

    const COUNTS_FREE_SPINS_ONLY: bool = true;

    #[inline(always)]
    fn isotropic<V: Lanes>(count: V) -> Self::Field<V> {
        (LebwohlLasher::isotropic(count), count)
    }

    #[inline(always)]
    fn add<V: Lanes>((tensor, count): Self::Field<V>, weighted: Vec3<V>, spin: Vec3<V>) -> Self::Field<V> {
        (LebwohlLasher::add(tensor, weighted, spin), count)
    }

    #[inline(always)]
    fn mul_add<V: Lanes>(field: Self::Field<V>, factor: V, addend: Self::Field<V>) -> Self::Field<V> {
        (field.0.mul_add(factor, addend.0), field.1.mul_add(factor, addend.1))
    }
}

impl SiteQuantity for Cluster {
    type Sum = Self;

    #[inline(always)]
    fn find<V: Lanes>(survey: &mut Survey<V, Self>, mut found: impl FnMut(usize, Vec3<V>, V, V::Mask)) {
        survey.advance_bonds();
        let one = V::splat(1.0);
        stages! { slot in 0..survey.acting.slots().end;
            let tensors = {
                let &(neighbours, count) = survey.acting.field(slot);
                Traceless::quadrupole(survey.spin(slot)).mul_add(one, neighbours).scaled(V::splat(1.5) / (count + one))
            };
        }
        for (slot, frame) in eigenframes(tensors, Sort::LargestFirst, &mut Scratch::new()).iter().enumerate()
        {
            // Rotors without order have the eigenvalue 1/4.
            let in_plane = frame.values[0].mul_add(V::splat(4.0 / 3.0), V::splat(-1.0 / 3.0));
            found(
                slot,
                frame.axes[0].with_longest_part_positive(),
                if survey.context.mix.is_planar { in_plane } else { frame.values[0] },
                survey.acting.is_free(slot),
            );
        }
    }
}
