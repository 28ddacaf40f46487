//! The force of the liquid on each particle. Its mean is minus the slope of the free energy.

use crate::System;
use crate::study::{Particles, Probe, Refusal, Row, Sample, Sheet};

/// The particles whose forces get a line of their own.
const MOST_LINES: usize = 100;

/// The columns `particle_force[0]` and so on, three for each particle.
#[derive(Clone)]
pub(crate) struct ParticleForce(pub Particles);

impl ParticleForce {
    const NAME: &str = "particle_force";

    /// The mean forces in `sheet`, in words.
    pub fn lines(sheet: &Sheet) -> Vec<String> {
        let line = |number: usize| {
            let [x, y, z] =
                [0, 1, 2].map(|axis| sheet.estimate(&format!("{}[{}]", Self::NAME, 3 * number + axis)));
            Some(format!("force on particle {}: x {}, y {}, z {}", number + 1, x?, y?, z?))
        };
        (0..MOST_LINES).map_while(line).collect()
    }
}

impl Probe for ParticleForce {
    fn name(&self) -> &'static str {
        Self::NAME
    }

    fn measure(&mut self, system: &System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let Particles { list, edge } = &self.0;
        let mut forces = vec![[0.0; 3]; list.len()];
        system.particle_forces(list, *edge, &mut forces)?;
        row.put_array(Self::NAME, forces.as_flattened());
        Ok(())
    }
}
