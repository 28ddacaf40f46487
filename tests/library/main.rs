//! The library, through its public interface.

mod bad_input;
mod baths;
mod bonds;
mod cells;
mod checkpoints;
mod confinement;
mod conservation;
mod defects;
mod energy;
mod host_arrays;
mod magnetization;
mod measurements;
mod mixtures;
mod molecules;
mod monte_carlo;
mod particles;
mod polar;
mod relaxation;
mod rotors;
mod same_bits;
mod sample;
mod stiffness;
mod support;
mod trajectories;
mod views;
mod wall_reactions;
