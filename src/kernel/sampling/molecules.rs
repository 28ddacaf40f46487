//! The moves of molecules: over-relaxation, and then one kind of trial.
//!
//! For a turn by φ about one of a molecule's own axes, its energy is a constant − α cos 2φ − β sin 2φ. So the turn by
//! atan2(β, α) keeps the energy, is its own inverse, and takes the molecule to the far side of its well.

#[cfg(feature = "std")]
use super::demons::Demons;
use super::{Metropolis, cube_step, random_in_cube};
use crate::math::{Traceless, Vec3};
use crate::model::{Interaction, LebwohlLasher, Molecule};
use crate::simd::{Lanes, Real, stages};
use crate::sweep::{MoleculeRule, MoleculeTile, Molecules, Sites};

/// All are one rule, which so is compiled once.
pub struct MoleculeMoves {
    pub overrelaxes: bool,
    pub trial: Trial,
}

pub enum Trial {
    None,
    /// A random turn, by the Metropolis rule.
    Thermal(Metropolis<LebwohlLasher>),
    /// The same turn, if a demon can pay for it.
    #[cfg(feature = "std")]
    Paid(Metropolis<LebwohlLasher>, Demons),
    /// One of Euler's steps of Brownian motion, which serves to steer the energy. `dt` is in the lattice's units.
    Slide {
        dt: f64,
        diffusion: f64,
    },
}

/// Turns `first` towards `second` and beyond, to where it feels the same energy from `field` again.
#[inline(always)]
fn reflected<V: Lanes>(field: Traceless<V>, first: Vec3<V>, second: Vec3<V>) -> [Vec3<V>; 2] {
    let pull = field.times(first);
    let alpha = (pull.dot(first) - field.times(second).dot(second)) * V::splat(0.5);
    let beta = pull.dot(second);
    // Where the turn changes no energy, none is made.
    let (square, floor) = (alpha.mul_add(alpha, beta * beta), V::splat(V::Real::TINY));
    let (is_felt, inverse) = (floor.less_than(square), V::splat(1.0) / square.max(floor).sqrt());
    let cos = V::select(is_felt, alpha * inverse, V::splat(1.0));
    let sin = V::select(is_felt, beta * inverse, V::splat(0.0));
    [(first * cos).plus(sin, second), (second * cos).minus(sin, first)]
}

/// About the long axis, the short one, and the third.
#[inline(always)]
fn overrelax<V: Lanes>(molecules: &mut Molecules<V>, tile: &MoleculeTile<V>, len: usize) {
    stages! { i in 0..len;
        let shorts_and_thirds = {
            let Molecule { long, short } = molecules.get(i);
            reflected(tile.field(i).on_short, short, long.cross(short))
        };
        let longs = reflected(tile.field(i).on_long, molecules.get(i).long, shorts_and_thirds[i][1])[0];
    }
    for i in 0..len {
        // What the long axis gains in its field here, the short one loses in its own.
        let difference = tile.field(i).on_short.mul_add(V::splat(-1.0), tile.field(i).on_long);
        let [long, short] = reflected(difference, longs[i], shorts_and_thirds[i][0]);
        molecules.set(i, Molecule { long, short }.renormalized());
    }
}

impl MoleculeRule for MoleculeMoves {
    fn draws(&self) -> usize {
        match self.trial {
            Trial::None => 0,
            Trial::Thermal(_) => 2,
            _ => 1,
        }
    }

    #[inline(always)]
    fn apply<V: Lanes>(
        &self,
        molecules: &mut Molecules<V>,
        tile: &MoleculeTile<V>,
        sites: Sites<V, LebwohlLasher>,
    ) -> u32 {
        let len = sites.free.len();
        if self.overrelaxes {
            overrelax(molecules, tile, len);
        }
        let steps = match &self.trial {
            Trial::None => return 0,
            Trial::Thermal(metropolis) => metropolis.steps::<V>(),
            #[cfg(feature = "std")]
            Trial::Paid(metropolis, _) => metropolis.steps::<V>(),
            // A Gibbs vector is half the turn, whose variance about each axis is 2 T dt.
            Trial::Slide { diffusion, .. } => cube_step([libm::sqrt(1.5 * diffusion); 3]),
        };
        if let Trial::Slide { dt, .. } = self.trial {
            let mobility = V::splat(dt * LebwohlLasher::STRENGTH / 2.0);
            for i in 0..len {
                let molecule = molecules.get(i);
                let gibbs =
                    random_in_cube(sites.random, i, steps).plus(mobility, tile.field(i).torque(molecule));
                molecules.set(i, molecule.turned(gibbs).renormalized());
            }
            return 0;
        }
        stages! { i in 0..len;
            let trials = molecules.get(i).turned(random_in_cube(sites.random, i, steps));
            let changes = {
                trials[i] = trials[i].renormalized();
                tile.field(i).energy_change(molecules.get(i), trials[i])
            };
        }
        let mut accepted = 0;
        for i in 0..len {
            let accepts = match &self.trial {
                Trial::Thermal(metropolis) => metropolis.allows(sites.random, i, changes[i]),
                #[cfg(feature = "std")]
                Trial::Paid(_, demons) => demons.pay(&sites, i, changes[i]),
                _ => continue,
            };
            let before = molecules.get(i).opaque();
            molecules.set(i, Molecule::select(accepts, trials[i], before));
            accepted += (sites.free[i] & V::mask_bits(accepts)).count_ones();
        }
        accepted
    }
}
