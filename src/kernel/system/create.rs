//! Making a system.

use super::{Call, System};
use crate::config::Config;
use crate::error::{Error, Result, require};
use crate::lattice::{Arena, Footprint, Grid};
use crate::model::Forces;
use crate::sampling::start;
use crate::simd::Engine;
use crate::sweep::{Domain, Link, Slab, agree, streams};

#[cfg(feature = "std")]
impl System<'static> {
    /// A system on the heap, with isotropic random spins drawn from the seed.
    pub fn new(config: &Config) -> Result<Self> {
        Self::create(config, None, Arena::Heap)
    }
}

impl<'a> System<'a> {
    /// The bytes that [`in_workspace`](Self::in_workspace) needs.
    pub fn workspace_size(config: &Config) -> Result<usize> {
        plan(config, None).map(|(_, grid, engine)| Domain::workspace_size(&grid, engine))
    }

    /// A system in `workspace`, which may have any alignment, with isotropic random spins drawn from
    /// the seed. With one thread it allocates nothing.
    pub fn in_workspace(config: &Config, workspace: &'a mut [u8]) -> Result<Self> {
        Self::create(config, None, Arena::Workspace(workspace))
    }

    /// One rank's slab of the lattice of `config`, on the heap. The ranks talk through `link`.
    #[cfg(feature = "std")]
    pub fn new_slab(config: &Config, slab: &Slab, link: &'a dyn Link) -> Result<Self> {
        Self::create(config, Some((slab, link)), Arena::Heap)
    }

    /// The bytes that [`slab_in_workspace`](Self::slab_in_workspace) needs. *Local.*
    pub fn slab_workspace_size(config: &Config, slab: &Slab) -> Result<usize> {
        plan(config, Some(slab)).map(|(_, grid, engine)| Domain::workspace_size(&grid, engine))
    }

    /// One rank's slab of the lattice of `config`, in `workspace`. The ranks talk through `link`.
    pub fn slab_in_workspace(
        config: &Config,
        slab: &Slab,
        link: &'a dyn Link,
        workspace: &'a mut [u8],
    ) -> Result<Self> {
        Self::create(config, Some((slab, link)), Arena::Workspace(workspace))
    }

    fn create(config: &Config, rank: Option<(&Slab, &'a dyn Link)>, arena: Arena<'a>) -> Result<Self> {
        let slab = rank.map(|(slab, _)| slab);
        let link = rank.filter(|(slab, _)| slab.ranks > 1).map(|(_, link)| link);
        let verdict = plan(config, slab).and_then(|(config, grid, engine)| {
            require(arena.holds(Domain::workspace_size(&grid, engine)), Error::WorkspaceTooSmall)?;
            let forces = match config.has_molecules() {
                true => Forces::of_molecules(config.coupling, config.biaxial),
                false => Forces::bulk(
                    config.coupling,
                    config.has_added_terms().then(|| config.terms()),
                    config.is_planar(),
                ),
            };
            Ok((config, Domain::new(grid, engine, forces, config.threads, arena)?))
        });
        let [nx, ny, nz] = config.size.map(|side| side as u64);
        let codes = config.codes().iter().fold(0, |codes, &code| codes << 8 | code as u64);
        let ranks = slab.map_or(1, |slab| slab.ranks as u64);
        let settings = [nx, ny, nz, config.coupling.to_bits(), config.seed, codes, ranks];
        let (config, mut domain) = agree(link, Call::Create as u64, &settings, verdict)?;
        agree(link, Call::Create as u64, &config.bond_numbers().map(f64::to_bits), Ok(()))?;
        agree(link, Call::Create as u64, &config.spin_numbers().map(f64::to_bits), Ok(()))?;
        agree(link, Call::Create as u64, &config.biaxial.map(f64::to_bits), Ok(()))?;
        if let (Some(slab), Some(link)) = (slab, link) {
            agree(Some(link), Call::Create as u64, &[], slab.check_seam(link))?;
        }
        domain.link = link;
        let first_plane = domain.grid.first_plane;
        streams::seed(&mut domain.streams, config.seed, first_plane);
        start::randomize(&mut domain)?;
        Ok(Self { config, domain, trial_angle: 0.0 })
    }
}

fn plan(config: &Config, slab: Option<&Slab>) -> Result<(Config, Grid, Engine)> {
    let whole = Footprint {
        size: config.size,
        precision: config.precision,
        walls: config.confined,
        short_axes: config.has_molecules(),
        host_field: config.site_fields,
        slab: None,
    };
    let mut grid = Grid::new(&whole)?;
    let config = config.settled()?;
    config.check()?;
    if let Some(slab) = slab {
        slab.check(config.size[2])?;
        grid = Grid::new(&Footprint { slab: (slab.ranks > 1).then(|| slab.planes.clone()), ..whole })?;
    }
    Ok((config, grid, Engine::new(config.backend, config.precision).ok_or(Error::BackendUnavailable)?))
}
