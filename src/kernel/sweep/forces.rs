//! Puts walls and the host's fields in force, which takes a look at the whole lattice.

use super::Domain;
use super::tile::contents::classify;
use crate::error::{Error, Result, require};
use crate::lattice::tensors::{bound_in_rows, eigenvalue_bound};
use crate::lattice::{HOST_ROWS, HostInput, Plane, SPIN_ROWS, WALL_ROWS, cut};
use crate::model::mark_of;
use crate::model::{Interaction, LebwohlLasher, MAX_FIELD, Particle, WallSummary};
use crate::simd::Real;

/// Tensors that are all weaker than this count as none, since their unit would have no inverse.
const MIN_HOST_STRENGTH: f64 = 1e-305;

/// The least unit for the tensors of particles.
const MIN_PARTICLE_HOLD: f64 = 1e-150;

type StoreTensors<'a> = dyn Fn(&mut Plane<&mut [u8]>, f64) + Sync + 'a;

impl Domain<'_> {
    /// Collective. It changes nothing unless the tensors of all ranks are in range.
    pub fn set_host_field<H: Real>(&mut self, tensors: &[[H; 9]]) -> Result<()> {
        let (engine, sites) = (self.engine, self.grid.plane_sites());
        self.replace_tensors(
            true,
            &|plane| eigenvalue_bound(engine, &tensors[plane * sites..][..sites]),
            &|plane, factor| plane.set_tensors(&tensors[plane.places()], factor),
        )
    }

    /// The same, for the sites of a box.
    pub fn set_host_field_in(&mut self, input: &HostInput<9>) -> Result<()> {
        let (engine, grid) = (self.engine, &self.grid.clone());
        let first_row = grid.host_row;
        let bound = |plane| {
            if let Some((_, pairs)) = input.in_place::<f64>(grid, plane) {
                return bound_in_rows(engine, &pairs);
            }
            if let Some((_, pairs)) = input.in_place::<f32>(grid, plane) {
                return bound_in_rows(engine, &pairs);
            }
            let mut largest = Some(0.0);
            input.for_batches(plane, &mut |tensors| {
                largest = largest.zip(eigenvalue_bound(engine, tensors)).map(|(a, b): (f64, f64)| a.max(b));
            });
            largest
        };
        self.replace_tensors(input.covers_all(grid), &bound, &|plane, factor| {
            if let Some((stretch, pairs)) = input.in_place::<f32>(grid, plane.index) {
                return plane.set_some_tensors(stretch, pairs, factor);
            }
            plane.take_in(input, first_row..first_row + HOST_ROWS, &|plane, stretch, pairs| {
                plane.set_some_tensors(stretch, pairs, factor)
            })
        })
    }

    /// `bound_in` gives the [`eigenvalue_bound`] of a plane's new tensors, and `store` stores them times a factor.
    fn replace_tensors(
        &mut self,
        replaces_all: bool,
        bound_in: &(dyn Fn(usize) -> Option<f64> + Sync),
        store: &StoreTensors,
    ) -> Result<()> {
        let (mut needed, mut are_in_range, mut keeps_some) = (0.0_f64, true, false);
        self.fold_planes(
            &|plane| [bound_in(plane).unwrap_or(-1.0), f64::from(!replaces_all)],
            |_, [bound, keeps]| {
                are_in_range &= bound >= 0.0;
                keeps_some |= keeps != 0.0;
                needed = needed.max(bound / LebwohlLasher::BOND_BOUND);
            },
        )?;
        require(are_in_range, Error::FieldStrength)?;
        self.forces.particles = None;
        let old = self.forces.host_strength;
        let strength = if keeps_some && old > 0.0 { self.widen_host_unit(needed) } else { needed };
        if strength >= MIN_HOST_STRENGTH {
            let factor = 1.0 / (LebwohlLasher::STRENGTH * strength.max(MIN_HOST_STRENGTH));
            self.forces.host_strength = strength;
            self.edit_planes(&|plane, _| store(plane, factor));
        } else if old > 0.0 {
            self.remove_host_field();
        }
        Ok(())
    }

    /// Puts the stored tensors in a unit of `needed` at least, and returns that. Doubling rounds none of them, and is
    /// seldom due.
    fn widen_host_unit(&mut self, needed: f64) -> f64 {
        let old = self.forces.host_strength;
        let mut unit = old;
        while unit < needed {
            unit = (2.0 * unit).min(2.0 * MAX_FIELD);
        }
        if unit > old {
            self.edit_planes(&|plane, _| plane.scale_tensors(old / unit));
        }
        unit
    }

    /// Collective. Replaces all strengths and tensors by those of `particles`, which are sound.
    pub fn set_particles(&mut self, particles: &[Particle], edge: f64) -> Result<()> {
        let holds = particles.iter().map(|particle| particle.strongest_hold(edge));
        let unit = holds.fold(MIN_PARTICLE_HOLD, f64::max);
        let strongest = spin::Mutex::new(0.0_f64);
        self.edit_planes(&|plane, _| {
            let own = plane.set_particles(particles, edge, unit);
            let mut strongest = strongest.lock();
            *strongest = strongest.max(own);
        });
        let [square] = self.largest_of_ranks([strongest.into_inner()])?;
        // Where edges overlap, their tensors add up to more than the unit.
        let excess = libm::ceil(libm::sqrt(square) - 1e-6);
        if excess > 1.0 {
            self.edit_planes(&|plane, _| plane.scale_tensors(1.0 / excess));
        }
        self.forces.host_strength = unit * excess;
        if excess <= 0.0 {
            self.remove_host_field();
        }
        self.forces.particles = mark_of(particles, edge);
        self.finish_walls(true)
    }

    pub fn remove_host_field(&mut self) {
        self.forces.host_strength = 0.0;
        self.forces.particles = None;
        self.edit_planes(&|plane, _| plane.clear_tensors());
    }

    /// Puts in force the roles of all sites, and refreshes the halos. Unless some rank `may_differ` from the bulk
    /// and does so, the lattice is bulk again.
    pub fn finish_walls(&mut self, may_differ: bool) -> Result<()> {
        self.forces.walls = may_differ.then(WallSummary::default);
        self.settle_short_axes();
        if !may_differ {
            return self.refresh_halos(SPIN_ROWS);
        }
        self.refresh_halos(WALL_ROWS)?;
        let own = self.classify_blocks();
        let mut walls = WallSummary::default();
        self.fold_planes(
            &|plane| {
                if plane == 0 {
                    [own.largest_weight, own.free_sites, own.has_strengths.into()]
                } else {
                    [0.0; 3]
                }
            },
            |_, [largest_weight, free_sites, strengths]| {
                walls.join(WallSummary { largest_weight, free_sites, has_strengths: strengths != 0.0 })
            },
        )?;
        self.forces.walls = None;
        self.forces.walls = (walls.has_strengths || walls.free_sites < self.free_sites()).then_some(walls);
        Ok(())
    }

    /// Turns each short axis, if there are any, as little as it takes to lie across its spin.
    pub fn settle_short_axes(&mut self) {
        if self.grid.short_row() > 0 {
            self.edit_planes(&|plane, _| plane.set_short_axes(&mut |_, _, present| present));
        }
    }

    /// Notes the contents of this rank's blocks, and returns its part of the walls.
    fn classify_blocks(&mut self) -> WallSummary {
        let Self { lattice, team, contents, .. } = self;
        let blocks = lattice.grid.plane_blocks();
        let walls = spin::Mutex::new(WallSummary::default());
        let mut rest = &mut **contents;
        let parts =
            team.shares(lattice.grid.planes).map(|planes| (cut(&mut rest, planes.len() * blocks), planes));
        team.each(parts, |(notes, planes)| {
            for (plane, notes) in planes.zip(notes.chunks_exact_mut(blocks)) {
                let found = classify(lattice, plane, notes);
                walls.lock().join(found);
            }
        });
        walls.into_inner()
    }
}
