//! The state in which a cell starts.

use super::{Cell, Geometry, X, Y, Z};
use crate::study::Refusal;
use crate::study::vector::{position, size_name};
use crate::{Config, Error, Model, SiteKind, System};

/// The first spins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Fitted in a cell with J > 0, and else random.
    Auto,
    /// Those of a new system.
    Random,
    /// All along z.
    Aligned,
    /// See [`Cell::fit`].
    Fitted,
}

impl Start {
    /// What [`Auto`](Self::Auto) comes to. The others stay.
    #[must_use]
    pub fn settled(self, geometry: Geometry, coupling: f64) -> Self {
        match self {
            Self::Auto if geometry != Geometry::Bulk && coupling > 0.0 => Self::Fitted,
            Self::Auto => Self::Random,
            chosen => chosen,
        }
    }
}

impl Cell {
    /// A new system with its size and walls, and the other settings of `config`.
    pub fn system(&self, config: Config, start: Start) -> Result<System<'static>, Refusal> {
        self.check()?;
        let mut system = System::new(&self.configure(config))?;
        self.prepare(&mut system, start).map(|()| system)
    }

    /// [Builds](Self::build) the walls, and turns the free spins as `start` says.
    pub fn prepare(&self, system: &mut System, start: Start) -> Result<(), Refusal> {
        let start = start.settled(self.geometry, system.config().coupling);
        if start == Start::Aligned {
            system.align(Z)?;
        }
        self.build(system)
            .map_err(|error| Refusal::Study(format!("walls on {}: {error}", size_name(self.size))))?;
        if start == Start::Fitted {
            self.fit(system)?;
        }
        Ok(())
    }

    /// Turns the free spins to a state that fits the walls, with no defect that those do not force. From random
    /// spins a cold cell traps defects, or takes another twist than its own.
    pub fn fit(&self, system: &mut System) -> Result<(), Error> {
        let (config, mut spins) = (*system.config(), system.spins());
        for (place, (spin, kind)) in spins.iter_mut().zip(system.site_kinds()).enumerate() {
            if kind == SiteKind::Free {
                let along = self.filling(position(config.size, place));
                *spin = match (self.anchoring < 0.0, config.model, self.geometry) {
                    (false, ..) => along,
                    (true, Model::Heisenberg, _) => along.map(|part| -part),
                    (true, _, Geometry::Film) => X,
                    (true, _, Geometry::Hybrid) => Y,
                    (true, _, Geometry::Bipolar | Geometry::Toroidal) => {
                        self.outward(position(config.size, place))
                    }
                    (true, ..) => Z,
                };
            }
        }
        system.set_spins(&spins)
    }

    /// That of a free site.
    fn filling(&self, site: [usize; 3]) -> [f64; 3] {
        let along = [X, Y, Z][self.size.iter().rposition(|&side| side > 1).unwrap_or(2)];
        if self.geometry == Geometry::Colloid { along } else { self.director(site) }
    }
}
