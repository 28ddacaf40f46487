//! The [bond with all its terms](super::bond), for which the field is the neighbours themselves.
//!
//! Each bond is written with its components [cycled](Vec3::cycled) so that it lies along x.

use super::{Bond, Gathering, Interaction, LebwohlLasher, Mix, Neighbour, Pair, PolarTerms, Summand};
use crate::math::{Traceless, Vec3};
use crate::simd::{Lanes, Short, inlined};

pub struct FullBond;

pub struct FullLaw<V> {
    pub bond: Bond<V>,
    polar: Option<PolarTerms<V>>,
}

#[derive(Clone, Copy)]
pub struct Surroundings<V> {
    /// Along each axis, the one ahead and the one behind.
    neighbours: [[Neighbour<V>; 2]; 3],
    /// The uniform field and the host's.
    external: Traceless<V>,
}

impl Summand for FullBond {
    type Field<V: Lanes> = Surroundings<V>;
    type Tile = Short;

    const GATHERING: Gathering = Gathering::Pairs;

    #[inline(always)]
    fn isotropic<V: Lanes>(total_weight: V) -> Surroundings<V> {
        Surroundings {
            neighbours: [Pair::absent().neighbours; 3],
            external: LebwohlLasher::isotropic(total_weight),
        }
    }

    #[inline(always)]
    fn add<V: Lanes>(field: Surroundings<V>, weighted: Vec3<V>, spin: Vec3<V>) -> Surroundings<V> {
        Surroundings { external: LebwohlLasher::add(field.external, weighted, spin), ..field }
    }

    #[inline(always)]
    fn put_pairs<V: Lanes>(field: &mut Surroundings<V>, _: &Bond<V>, pairs: [Pair<V>; 3]) {
        for (places, Pair { neighbours: [first, second], ahead }) in field.neighbours.iter_mut().zip(pairs) {
            (places[ahead % 2], places[1 - ahead % 2]) = (first, second);
        }
    }

    /// The neighbours of `field`, with the external part of `addend`.
    #[inline(always)]
    fn mul_add<V: Lanes>(mut field: Surroundings<V>, factor: V, addend: Surroundings<V>) -> Surroundings<V> {
        for neighbour in field.neighbours.as_flattened_mut() {
            neighbour.weight = neighbour.weight * factor;
        }
        Surroundings { external: addend.external, ..field }
    }
}

/// One bond, along x.
#[derive(Clone, Copy)]
struct BondAlongX<V> {
    k: Vec3<V>,
    weight: V,
    /// The factor of b c, where c = s·(k × x).
    chiral: V,
    /// The factor of a b.
    mixed: V,
    /// The factor of b² that is free of s.
    square: V,
}

impl<V: Lanes> BondAlongX<V> {
    /// The sum of the factors of b in the terms that are quadratic in s, but for that of b².
    #[inline(always)]
    fn skew(&self, s: Vec3<V>) -> V {
        s.z.neg_mul_add(self.k.y, s.y * self.k.z).mul_add(self.chiral, self.mixed * s.x)
    }

    /// Φ, without the terms that are free of b.
    #[inline(always)]
    fn energy(&self, bond: &Bond<V>, s: Vec3<V>) -> V {
        let b = s.dot(self.k);
        let square = (b * b).mul_add(bond.fourth, (s.x * s.x).mul_add(bond.cross, self.square));
        b.mul_add(square, self.skew(s)) * b
    }
}

impl<V: Lanes> Surroundings<V> {
    /// Calls `visit` with each bond and its axis.
    #[inline(always)]
    fn for_links(&self, bond: &Bond<V>, mut visit: impl FnMut(BondAlongX<V>, usize)) {
        let mut along = inlined!(|axis: usize| {
            let [first, second] = self.neighbours[axis];
            let link = inlined!(|k: Vec3<V>, weight, chiral| BondAlongX {
                k,
                weight,
                chiral,
                mixed: bond.mixed * k.x,
                square: (k.x * k.x).mul_add(bond.cross, bond.square),
            });
            visit(link(first.spin.cycled(axis), first.weight, bond.chiral), axis);
            visit(link(second.spin.cycled(axis), second.weight, -bond.chiral), axis);
        });
        along(0);
        along(1);
        along(2);
    }

    /// For each axis, the factor of a² that is free of b.
    #[inline(always)]
    fn axial(&self, bond: &Bond<V>) -> Vec3<V> {
        let weight =
            inlined!(|axis: usize| { self.neighbours[axis][0].weight + self.neighbours[axis][1].weight });
        Vec3 { x: weight(0), y: weight(1), z: weight(2) } * bond.axial
    }

    /// Half the discrete gradient of Φ between `middle - half` and `middle + half`: its product with their difference
    /// is exactly half the change in Φ. Without `half` it is the gradient itself.
    #[inline(always)]
    pub fn mean_gradient(&self, law: &FullLaw<V>, middle: Vec3<V>, half: Option<Vec3<V>>) -> Vec3<V> {
        let bond = &law.bond;
        let (mut sum, two) = (Vec3::splat([0.0; 3]), V::splat(2.0));
        self.for_links(
            bond,
            inlined!(|link: BondAlongX<V>, axis: usize| {
                let (s, k) = (middle.cycled(axis), link.k);
                let b = s.dot(k);
                // The means of b² and a² over both ends.
                let (mut b2, mut a2) = (b * b, s.x * s.x);
                if let Some(half) = half {
                    let (db, da) = (half.cycled(axis).dot(k), half.cycled(axis).x);
                    (b2, a2) = (db.mul_add(db, b2), da.mul_add(da, a2));
                }
                let square = b2.mul_add(two * bond.fourth, a2.mul_add(bond.cross, link.square));
                let along_k = (b + b).mul_add(square, link.skew(s)) * link.weight;
                let along_x = b2.mul_add(two * bond.cross * s.x, link.mixed * b);
                let (turn, part) = (link.chiral * b * link.weight, sum.cycled(axis).plus(along_k, k));
                let part = Vec3 {
                    x: along_x.mul_add(link.weight, part.x),
                    y: turn.mul_add(k.z, part.y),
                    z: turn.neg_mul_add(k.y, part.z),
                };
                sum = part.cycled(3 - axis);
            }),
        );
        if let Some(polar) = &law.polar {
            sum = sum + polar.mean_gradient(&self.neighbours, middle, half.unwrap_or(Vec3::splat([0.0; 3])));
        }
        self.quadratic_gradient(bond, middle).plus(V::splat(0.5), sum)
    }

    /// The field of the plain bond that is as stiff as this one between parallel spins, with the external part.
    #[inline(always)]
    pub fn nearest_tensor(&self, bond: &Bond<V>) -> Traceless<V> {
        let (mut sum, mut total_weight) = (LebwohlLasher::isotropic(V::splat(0.0)), V::splat(0.0));
        for &Neighbour { spin, weight } in self.neighbours.as_flattened() {
            sum = LebwohlLasher::add(sum, spin * weight, spin);
            total_weight = total_weight + weight;
        }
        let sum = LebwohlLasher::isotropic(total_weight).mul_add(V::splat(1.0), sum);
        // The slope of Φ against b² at b = 1, for spins that point in no particular direction.
        let from_elastic = (bond.cross + bond.cross + bond.mixed) * V::splat(1.0 / 3.0);
        sum.mul_add(bond.square + bond.fourth + bond.fourth + from_elastic, self.external)
    }

    /// Half the gradient of the terms that are free of b.
    #[inline(always)]
    fn quadratic_gradient(&self, bond: &Bond<V>, s: Vec3<V>) -> Vec3<V> {
        self.axial(bond).each_times_add(s, self.external.times(s))
    }
}

// The gradient and the energy are long, and are compiled once for all their callers.
impl Interaction for FullBond {
    type Law<V: Lanes> = FullLaw<V>;

    const STRENGTH: f64 = LebwohlLasher::STRENGTH;
    const DEGREE: f64 = LebwohlLasher::DEGREE;
    const LAPLACIAN: f64 = LebwohlLasher::LAPLACIAN;
    const BOND_BOUND: f64 = LebwohlLasher::BOND_BOUND;
    const MAY_BE_POLAR: bool = true;

    #[inline(always)]
    fn law<V: Lanes>(mix: &Mix) -> FullLaw<V> {
        let polar = mix.polar.unwrap_or_default().splat();
        FullLaw { bond: mix.shape.splat(), polar: mix.polar.and(Some(polar)) }
    }

    #[inline(always)]
    fn add_tensor<V: Lanes>(field: Surroundings<V>, factor: V, tensor: Traceless<V>) -> Surroundings<V> {
        Surroundings { external: tensor.mul_add(factor, field.external), ..field }
    }

    #[inline(always)]
    fn gradient<V: Lanes>(law: &FullLaw<V>, field: &Surroundings<V>, spin: Vec3<V>) -> Vec3<V> {
        V::enter(
            #[inline(always)]
            move || field.mean_gradient(law, spin, None),
        )
    }

    #[inline(always)]
    fn energy_change<V: Lanes>(law: &FullLaw<V>, field: &Surroundings<V>, from: Vec3<V>, to: Vec3<V>) -> V {
        let bond = &law.bond;
        let mut sum = field.quadratic_gradient(bond, to + from).dot(to - from);
        field.for_links(
            bond,
            inlined!(|link: BondAlongX<V>, axis: usize| {
                let change = link.energy(bond, to.cycled(axis)) - link.energy(bond, from.cycled(axis));
                sum = change.mul_add(link.weight, sum);
            }),
        );
        match &law.polar {
            Some(polar) => sum + polar.change(&field.neighbours, from, to),
            None => sum,
        }
    }

    #[inline(always)]
    fn flip_change<V: Lanes>(law: &FullLaw<V>, field: &Surroundings<V>, spin: Vec3<V>) -> V {
        match &law.polar {
            Some(polar) => polar.flip_change(&field.neighbours, spin),
            None => V::splat(0.0),
        }
    }

    /// A form f of degree n has the angular Laplacian ∇²f − n (n + 1) f.
    #[inline(always)]
    fn energy_and_work<V: Lanes>(law: &FullLaw<V>, field: &Surroundings<V>, spin: Vec3<V>) -> [V; 2] {
        V::enter(
            #[inline(always)]
            move || {
                let bond = &law.bond;
                let mut energy = field.external.times(spin).dot(spin);
                let mut work = energy;
                field.for_links(
                    bond,
                    inlined!(|link: BondAlongX<V>, axis: usize| {
                        let (s, k) = (spin.cycled(axis), link.k);
                        let (b, a2) = (s.dot(k), s.x * s.x);
                        let quartic = (b * b).mul_add(bond.fourth, a2 * bond.cross) * b * b;
                        let quadratic = b.mul_add(b.mul_add(link.square, link.skew(s)), a2 * bond.axial);
                        let constant = (k.x * k.x).mul_add(bond.axial, bond.constant);
                        // Half of ∇²Φ.
                        let flat = (b * b * V::splat(6.0))
                            .mul_add(bond.fourth, k.x.mul_add(link.mixed, link.square))
                            + (V::splat(4.0) * s.x)
                                .mul_add(k.x, b)
                                .mul_add(b, a2)
                                .mul_add(bond.cross, bond.axial);
                        energy = (quartic + quadratic + constant).mul_add(link.weight, energy);
                        work = (quartic.mul_add(V::splat(10.0), -flat))
                            .mul_add(V::splat(1.0 / 3.0), quadratic)
                            .mul_add(link.weight, work);
                    }),
                );
                if let Some(polar) = &law.polar {
                    let [own, laplacian] = polar.with_laplacian(&field.neighbours, spin);
                    (energy, work) = (energy + own, laplacian.mul_add(V::splat(-1.0 / 6.0), work));
                }
                [energy, work]
            },
        )
    }
}
