//! The class `System`, whose methods have the names of the C functions.

mod access;

use crate::arrays::{self, Array, PerSite, Size, filled, read_only, shaped};
use crate::background::in_background;
use crate::error::{Outcome, warn};
use crate::settings::{Keywords, call_of, keywords_of, origin_of, particles_of, size_of, value_of};
use crate::shared::Shared;
use crate::states;
use crate::values::{Observables, Relaxation};
use bytemuck::{cast_slice, cast_slice_mut};
use lebwohl::job::Origin;
use lebwohl::study::{Motion, Named};
use lebwohl::{Config, Descent, SiteKind};
use numpy::Complex64;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict};
use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

type Pickle<'py> = (Bound<'py, PyDict>, Bound<'py, PyBytes>);

/// A lattice of unit spins, with its random streams and all that acts on it.
///
/// `size` is a side or (nx, ny, nz). Each side is even or 1, or odd between walls. Arrays are indexed [x, y, z].
/// Without a `seed` one is drawn, and kept in `system.seed`. The other keywords are those of the tool:
///
/// - `coupling`, `model` ("lebwohl-lasher", "heisenberg"), `p4`, `chirality` or `pitch`, `elastic` (K1, K2, K3), the
///   polar terms `p1` and `flexo`, and `components`, which is 2 for rotors in the xy plane;
/// - `biaxial` (gamma, lambda) or `dispersion`, for molecules with a short axis beside their spin;
/// - `geometry` ("bulk", "film", "planar", "twisted", "hybrid", "droplet", "bipolar", "toroidal", "pore", "colloid"),
///   with its `anchoring`, `twist` in degrees and `radius`, and the `start` ("auto", "random", "aligned", "fitted");
/// - `walls` of your own, as a list such as `[dict(shape="ellipsoid", radius=3, easy="planar")]`. The keys are `shape`
///   ("box", "ellipsoid", "cylinder"), `from`, `to`, `radius`, `centre`, `axis`, `outside`, `anchoring` and `easy`;
/// - the fractions `frozen` and `vacancies`, `random_anisotropy`, a fraction of `solute` with its `solute_strength`, and
///   a `disorder_seed` other than `seed`;
/// - smooth `particles`, as `set_particles` takes them in dictionaries, with their `particle_edge`;
/// - a `field_map`, which is the name of a .npy file with a vector or a tensor for each site;
/// - `precision` ("f32", "f64"), `integrator` ("default", "32123", "12321", "conic", "iterative"), `order` (2, 4),
///   `backend` ("auto", "portable", "avx2", "avx512") and `threads`;
/// - `confined` and `site_fields`, which reserve the memory for `set_sites` or `set_strengths`, and `set_site_fields`.
///
/// >>> system = lebwohl.System(8, seed=1, integrator="conic")
/// >>> system
/// System((8, 8, 8), seed=1, integrator='conic')
/// >>> acceptance = system.metropolis(0.9, 2000)
/// >>> system.minimize_magnetization()
/// >>> before = system.observe().energy
/// >>> system.step(0.01, 1000)
/// >>> abs(system.observe().energy - before) < 1e-5
/// True
#[pyclass(module = "lebwohl", frozen, weakref)]
pub struct System {
    shared: Arc<Shared>,
    size: Size,
    origin: Mutex<Origin>,
}

#[pymethods]
impl System {
    #[new]
    #[pyo3(signature = (size = None, **settings))]
    fn new(py: Python, size: Option<&Array>, settings: Option<&Bound<PyDict>>) -> Outcome<Self> {
        let size = size.map_or(Ok(Config::default().size), size_of)?;
        let (origin, notes) = origin_of(size, Keywords::new(py, settings)?)?;
        notes.iter().try_for_each(|note| warn(py, note, 1))?;
        in_background(py, move || {
            let (system, origin) = origin.make(None)?;
            Ok(Self::of(system, origin))
        })
    }

    /// The sites of the lattice along x, y and z. An odd side has one more layer, which is empty between two walls.
    #[getter]
    fn size(&self) -> (usize, usize, usize) {
        self.size.into()
    }

    /// The source of its random numbers.
    #[getter]
    fn seed(&self, py: Python) -> Outcome<u64> {
        self.shared.call(py, |system| Ok(system.config().seed))
    }

    /// All settings, as the keywords that make such a system.
    #[getter]
    fn config<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyDict>> {
        Ok(keywords_of(py, &self.origin(), &self.kernel_config(py)?)?)
    }

    /// The instructions that run: "portable", "avx2" or "avx512".
    #[getter]
    fn backend(&self, py: Python) -> Outcome<&'static str> {
        self.shared.call(py, |system| Ok(system.backend().name()))
    }

    /// The number of spins that move, over which all means are taken.
    #[getter]
    fn free_sites(&self, py: Python) -> Outcome<u64> {
        self.shared.call(py, |system| Ok(system.free_sites()))
    }

    /// A read-only copy of the spins, of the shape (nx, ny, nz, 3). Assign a whole array to change them: finite
    /// vectors of any length but 0, for pinned and empty sites too.
    ///
    /// >>> system = lebwohl.System((4, 2, 2))
    /// >>> spins = system.spins.copy()
    /// >>> spins[3, 0, 0] = 0, 2, 0
    /// >>> system.spins = spins
    /// >>> system.spins[3, 0, 0].tolist()
    /// [0.0, 1.0, 0.0]
    #[getter]
    fn get_spins<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        read_only(filled(py, self.size, &[3], |spins| {
            self.shared.call(py, |system| system.get_spins(spins.as_chunks_mut().0))
        })?)
    }

    #[setter]
    fn set_spins(&self, spins: &Array) -> Outcome<()> {
        let shared = self.shared(spins.py())?;
        if arrays::is_single(spins) {
            PerSite::new("spins", spins, self.size, &[3])?
                .with(|spins| Ok(shared.lock(|system| system.set_spins_f32(spins))?))
        } else {
            PerSite::new("spins", spins, self.size, &[3])?
                .with(|spins| Ok(shared.lock(|system| system.set_spins(spins))?))
        }
    }

    /// A read-only copy of the short axes of biaxial molecules, shaped like the spins. Assign a whole array to change them.
    #[getter]
    fn get_short_axes<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        read_only(filled(py, self.size, &[3], |axes| {
            self.shared.call(py, |system| system.get_short_axes(axes.as_chunks_mut().0))
        })?)
    }

    #[setter]
    fn set_short_axes(&self, short_axes: &Array) -> Outcome<()> {
        self.set_molecules(&self.get_spins(short_axes.py())?, short_axes)
    }

    /// Sets both axes of each molecule. Only the part of a short axis across the spin counts.
    fn set_molecules(&self, spins: &Array, short_axes: &Array) -> Outcome<()> {
        let (shared, short_axes) =
            (self.shared(spins.py())?, PerSite::new("short_axes", short_axes, self.size, &[3])?.to_vec()?);
        PerSite::new("spins", spins, self.size, &[3])?
            .with(|spins| Ok(shared.lock(|system| system.set_molecules(spins, &short_axes))?))
    }

    /// Points every free spin along `direction`.
    fn align(&self, py: Python, direction: &Array) -> Outcome<()> {
        let direction = value_of("direction", direction)?;
        self.shared.call(py, |system| system.align(direction))
    }

    /// Gives every free spin an isotropic random direction.
    fn randomize(&self, py: Python) -> Outcome<()> {
        self.shared.call(py, |system| system.randomize())
    }

    /// Flips free spins until their sum is nearly zero, which changes neither the energy nor the order.
    /// Call it before `step`: the sum is conserved, and the director precesses about it.
    fn minimize_magnetization(&self, py: Python) -> Outcome<()> {
        self.shared.call(py, |system| system.minimize_magnetization())
    }

    /// Flips free spins to bring the magnetization per spin near to the vector `target`.
    fn flip_toward(&self, py: Python, target: &Array) -> Outcome<()> {
        let target = value_of("target", target)?;
        self.shared.call(py, |system| system.flip_toward(target))
    }

    /// Starts the random streams afresh. The spins stay.
    fn reseed(&self, py: Python, seed: &Array) -> Outcome<()> {
        let seed = value_of("seed", seed)?;
        self.shared.call(py, |system| system.reseed(seed))
    }

    /// Heats or cools to within 1e-4 J of `energy` per free spin. Go on with `overrelax` or `step`.
    ///
    /// >>> system = lebwohl.System(8, seed=1)
    /// >>> system.set_energy(-1.5)
    /// >>> round(system.observe().energy, 3)
    /// -1.5
    fn set_energy(&self, py: Python, energy: f64) -> Outcome<()> {
        let changed = self.on_copy(py, move |mut copy| Ok(copy.set_energy(energy).map(|()| copy)?))?;
        self.replace(py, changed)
    }

    /// Takes steps of ds/dt = dH/ds × s. A negative `dt` runs backwards.
    #[pyo3(signature = (dt, steps = 1))]
    fn step(&self, py: Python, dt: f64, steps: i64) -> Outcome<()> {
        self.shared.repeat(py, steps, |system, steps| system.step(dt, steps))
    }

    /// The largest |dt| that is accepted with the walls and fields now in force.
    fn max_time_step(&self, py: Python) -> Outcome<f64> {
        self.shared.call(py, |system| Ok(system.max_time_step()))
    }

    /// Gives every free spin `sweeps` trials, and returns the fraction that was accepted.
    #[pyo3(signature = (temperature, sweeps = 1))]
    fn metropolis(&self, py: Python, temperature: f64, sweeps: i64) -> Outcome<f64> {
        let [mut accepted, mut tried] = [0.0; 2];
        self.shared.repeat(py, sweeps, |system, sweeps| {
            // Whole numbers, so that the result does not depend on the pieces.
            let trials = system.free_sites() as f64 * sweeps as f64;
            accepted += (system.metropolis(temperature, sweeps)? * trials).round();
            tried += trials;
            Ok(())
        })?;
        Ok(accepted / tried.max(1.0))
    }

    /// Samples the canonical ensemble, for any bond. In a sweep each free spin takes a half turn about an axis of
    /// its field, and then a Metropolis trial. It is the step of `sampler="overrelax"`.
    #[pyo3(signature = (temperature, sweeps = 1))]
    fn sample(&self, py: Python, temperature: f64, sweeps: i64) -> Outcome<()> {
        self.shared.repeat(py, sweeps, |system, sweeps| system.sample(temperature, sweeps))
    }

    /// Sets the largest angle of a Metropolis trial's turn about each axis, up to π/2. 0 restores the automatic one.
    fn set_trial_angle(&self, py: Python, radians: f64) -> Outcome<()> {
        self.shared.call(py, |system| system.set_trial_angle(radians))
    }

    /// Turns every free spin by π about an axis of its field, which keeps the energy.
    #[pyo3(signature = (sweeps = 1))]
    fn overrelax(&self, py: Python, sweeps: i64) -> Outcome<()> {
        self.shared.repeat(py, sweeps, |system, sweeps| system.overrelax(sweeps))
    }

    /// Slides to the nearest minimum of the energy, until no torque exceeds `tolerance` times |J|. It also ends after
    /// `most_sweeps`, or where rounding keeps the torque from falling. A symmetric state may rest on a saddle, which
    /// `run(system, sampler="relax")` leaves.
    ///
    /// >>> cell = lebwohl.System((4, 4, 12), geometry="hybrid", start="random", seed=1)
    /// >>> cell.relax(tolerance=1e-5).has_converged
    /// True
    #[pyo3(signature = (tolerance = Motion::USUAL_TOLERANCE, most_sweeps = Motion::MOST_SWEEPS as i64))]
    fn relax(&self, py: Python, tolerance: f64, most_sweeps: i64) -> Outcome<Relaxation> {
        let mut descent = Descent::default();
        self.shared
            .repeat(py, most_sweeps, |system, sweeps| system.descend(&mut descent, tolerance, sweeps))?;
        self.shared.call(py, |system| system.relaxation(&descent, tolerance)).map(Into::into)
    }

    /// Takes steps of overdamped motion with unit mobility. `temperature * dt` may be at most 0.1.
    #[pyo3(signature = (temperature, dt, steps = 1))]
    fn brownian(&self, py: Python, temperature: f64, dt: f64, steps: i64) -> Outcome<()> {
        self.shared.repeat(py, steps, |system, steps| system.brownian(temperature, dt, steps))
    }

    /// Takes steps that are each a `step` of `dt`, and then a `brownian` step of `damping * dt`.
    #[pyo3(signature = (temperature, damping, dt, steps = 1))]
    fn langevin(&self, py: Python, temperature: f64, damping: f64, dt: f64, steps: i64) -> Outcome<()> {
        self.shared.repeat(py, steps, |system, steps| system.langevin(temperature, damping, dt, steps))
    }

    /// Says whether each site is FREE, PINNED or EMPTY, in an array of the shape (nx, ny, nz). `anchoring` scales the
    /// bonds to pinned sites, and is a number or such an array. Without it, a site that is pinned already keeps its
    /// own, and the others get 1. It needs `confined=True`.
    ///
    /// >>> system = lebwohl.System(4, confined=True)
    /// >>> kinds = np.full(system.size, lebwohl.FREE)
    /// >>> kinds[:, :, 0] = lebwohl.PINNED
    /// >>> system.set_sites(kinds, anchoring=2.0)
    /// >>> system.free_sites
    /// 48
    #[pyo3(signature = (kinds, anchoring = None))]
    fn set_sites(&self, py: Python, kinds: &Array, anchoring: Option<&Array>) -> Outcome<()> {
        let mut kinds =
            arrays::kinds(kinds, anchoring.unwrap_or(&pyo3::types::PyFloat::new(py, 1.0)), self.size)?;
        let present = self.site_kinds(py)?;
        for (kind, &present) in kinds.iter_mut().zip(&present).filter(|_| anchoring.is_none()) {
            if let (SiteKind::Pinned(_), SiteKind::Pinned(_)) = (*kind, present) {
                *kind = present;
            }
        }
        self.shared.call(py, |system| system.set_sites(&kinds))
    }

    /// What each site holds, as `set_sites` takes it. Read-only.
    #[getter]
    fn kinds<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        read_only(arrays::of_kinds(py, self.size, &self.site_kinds(py)?)?.0)
    }

    /// The anchoring of each site, which is 1 at a free one and 0 at an empty one. Read-only.
    #[getter]
    fn anchorings<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        read_only(arrays::of_kinds(py, self.size, &self.site_kinds(py)?)?.1)
    }

    /// Adds -strength P2(s·n) to each free spin's energy, with n along `direction`, in place of any earlier field.
    fn set_field(&self, py: Python, direction: &Array, strength: f64) -> Outcome<()> {
        let direction = value_of("direction", direction)?;
        self.shared.call(py, |system| system.set_field(direction, strength))
    }

    /// The unit direction and the strength of the uniform field, as `set_field` takes them.
    #[getter]
    fn field(&self, py: Python) -> Outcome<((f64, f64, f64), f64)> {
        let (direction, strength) = self.shared.call(py, |system| Ok(system.field()))?;
        Ok((direction.into(), strength))
    }

    /// Adds -strength s·n to each free spin's energy, with n along `direction`, in place of any earlier such term.
    fn set_polar_field(&self, py: Python, direction: &Array, strength: f64) -> Outcome<()> {
        let direction = value_of("direction", direction)?;
        self.shared.call(py, |system| system.set_polar_field(direction, strength))
    }

    /// The unit direction and the strength of the polar field, as `set_polar_field` takes them.
    #[getter]
    fn polar_field(&self, py: Python) -> Outcome<((f64, f64, f64), f64)> {
        let (direction, strength) = self.shared.call(py, |system| Ok(system.polar_field()))?;
        Ok((direction.into(), strength))
    }

    /// Multiplies each bond by the strengths of both its ends, from an array of the shape (nx, ny, nz). That of a pinned
    /// site stays its anchoring. None makes all 1 again. It needs `confined=True`.
    fn set_strengths(&self, py: Python, strengths: Option<&Array>) -> Outcome<()> {
        let numbers = |array| PerSite::<f64, 1>::new("strengths", array, self.size, &[])?.to_vec();
        let strengths = strengths.map(numbers).transpose()?.map(Vec::into_flattened);
        self.shared.call(py, |system| system.set_strengths(strengths.as_deref()))
    }

    /// A read-only copy of the strengths of the free sites, with 1 at the others. None if all are 1.
    #[getter]
    fn strengths<'py>(&self, py: Python<'py>) -> Outcome<Option<Array<'py>>> {
        let strengths = self.shared.call(py, |system| Ok(system.strengths()))?;
        strengths.map(|strengths| read_only(arrays::of_sites(py, self.size, &[], &strengths)?)).transpose()
    }

    /// A read-only copy of the tensors of `set_site_fields`, or None. They are symmetric and traceless, since no more
    /// of them counts, and rounded to the system's precision.
    #[getter]
    fn site_fields<'py>(&self, py: Python<'py>) -> Outcome<Option<Array<'py>>> {
        let tensors = self.shared.call(py, |system| Ok(system.site_fields()))?;
        let array = |tensors: Vec<_>| {
            read_only(arrays::of_sites::<f64>(py, self.size, &[3, 3], cast_slice(&tensors))?)
        };
        tensors.map(array).transpose()
    }

    /// Adds s·F·s / 2 to each free spin's energy, with its own F from an array of the shape (nx, ny, nz, 3, 3).
    /// None removes them. It needs `site_fields=True`.
    fn set_site_fields(&self, py: Python, tensors: Option<&Array>) -> Outcome<()> {
        let (Some(tensors), shared) = (tensors, self.shared(py)?) else {
            return self.shared.call(py, |system| system.set_site_fields(None));
        };
        if arrays::is_single(tensors) {
            PerSite::<f32, 9>::new("tensors", tensors, self.size, &[3, 3])?.with(|tensors| {
                Ok(shared.lock(|system| system.set_site_fields_f32(Some(cast_slice(tensors))))?)
            })
        } else {
            PerSite::<f64, 9>::new("tensors", tensors, self.size, &[3, 3])?
                .with(|tensors| Ok(shared.lock(|system| system.set_site_fields(Some(cast_slice(tensors))))?))
        }
    }

    /// Makes all strengths and site fields those of smooth particles, whose surfaces are `edge` sites thick. Each is a
    /// dictionary with `centre`, `radius` and `anchoring`, or a row of those five numbers. It needs `confined=True`
    /// and `site_fields=True`, or a system that was made with `particles`. The `edge` is by default the last one, or 4.
    ///
    /// >>> system = lebwohl.System(16, start="aligned", confined=True, site_fields=True)
    /// >>> pair = [[4, 8, 8, 3, 1], [11, 8, 8, 3, 1]]
    /// >>> system.set_particles(pair)
    /// >>> system.particle_forces(pair).shape
    /// (2, 3)
    #[pyo3(signature = (particles, edge = None))]
    fn set_particles(&self, py: Python, particles: &Array, edge: Option<f64>) -> Outcome<()> {
        let particles = particles_of(particles)?;
        let edge = edge.unwrap_or(self.lock_origin().specimen().particles.edge);
        let origin = self.origin().with_particles(&particles, edge)?;
        self.shared.call(py, |system| system.set_particles(&particles, edge))?;
        *self.lock_origin() = origin;
        Ok(())
    }

    /// The force on each of the particles that were last set, of the shape (n, 3): minus the derivative of the whole
    /// energy with its centre, at fixed spins. The `edge` is by default the one that they were set with.
    #[pyo3(signature = (particles, edge = None))]
    fn particle_forces<'py>(
        &self,
        py: Python<'py>,
        particles: &Array,
        edge: Option<f64>,
    ) -> Outcome<Array<'py>> {
        let particles = particles_of(particles)?;
        let edge = edge.unwrap_or(self.lock_origin().specimen().particles.edge);
        let mut forces = vec![[0.0; 3]; particles.len()];
        self.shared.call(py, |system| system.particle_forces(&particles, edge, &mut forces))?;
        Ok(shaped(py, &[forces.len(), 3], forces.as_flattened())?)
    }

    /// The energy, order, magnetization and configurational temperature.
    ///
    /// >>> system = lebwohl.System(4, start="aligned")
    /// >>> state = system.observe()
    /// >>> state.energy, state.director.tolist()
    /// (-3.0, [0.0, 0.0, 1.0])
    fn observe(&self, py: Python) -> Outcome<Observables> {
        self.shared.call(py, |system| system.observe()).map(Observables)
    }

    /// The mean of P4(s·n) over the free spins, with n along `axis`, or else along the director.
    #[pyo3(signature = (axis = None))]
    fn order_p4(&self, py: Python, axis: Option<&Array>) -> Outcome<f64> {
        let axis = axis.map(|axis| value_of("axis", axis)).transpose()?;
        self.shared.call(py, |system| system.order_p4(axis))
    }

    /// The sums A, of the shape (3,), and B, of the shape (3, 3), for the bonds along each axis. The helicity modulus
    /// is the mean of (A - |B|²/T) / 2N, or / N for rotors. `run(stiffness=True)` gives it with its error.
    fn stiffness_sums<'py>(&self, py: Python<'py>) -> Outcome<(Array<'py>, Array<'py>)> {
        let sums = self.shared.call(py, |system| system.stiffness_sums())?;
        Ok((shaped(py, &[3], &sums.curvature)?, shaped(py, &[3, 3], sums.torque.as_flattened())?))
    }

    /// (C1, C2): the means of s(0)·s(t) and of its P2, with the `earlier` spins.
    fn correlate(&self, py: Python, earlier: &Array) -> Outcome<(f64, f64)> {
        let (earlier, shared) = (PerSite::new("earlier", earlier, self.size, &[3])?, self.shared(py)?);
        earlier.with(|earlier| {
            Ok(shared.lock(|system| system.correlate(earlier)).map(|both| (both.c1, both.c2))?)
        })
    }

    /// The complex Fourier mode of the order tensor with so many whole `periods` along x, y and z. Shape (3, 3).
    fn order_mode<'py>(&self, py: Python<'py>, periods: &Array) -> Outcome<Array<'py>> {
        let periods = value_of("periods", periods)?;
        let mode = self.shared.call(py, |system| system.order_mode(periods))?;
        let parts = mode.real.as_flattened().iter().zip(mode.imaginary.as_flattened());
        Ok(shaped(
            py,
            &[3, 3],
            &Vec::from_iter(parts.map(|(&real, &imaginary)| Complex64::new(real, imaginary))),
        )?)
    }

    /// Each site's ds/dt, of the shape (nx, ny, nz, 3), and its share of the energy, of the shape (nx, ny, nz).
    fn torques_and_energies<'py>(&self, py: Python<'py>) -> Outcome<(Array<'py>, Array<'py>)> {
        self.vectors_and_numbers(py, |system, torques, energies| {
            system.torques_and_energies(Some(torques), Some(energies))
        })
    }

    /// For each pinned site, the torque of its bonds to free spins, of the shape (nx, ny, nz, 3), and their whole energy,
    /// of the shape (nx, ny, nz). Other sites get zeros.
    fn wall_reactions<'py>(&self, py: Python<'py>) -> Outcome<(Array<'py>, Array<'py>)> {
        self.vectors_and_numbers(py, |system, torques, energies| {
            system.wall_reactions(Some(torques), Some(energies))
        })
    }

    /// Draws a slice of its local directors with matplotlib, as `OrderField.local(system).plot` does.
    #[pyo3(signature = (figure = None, *, ax = None))]
    fn plot<'py>(
        this: &Bound<'py, Self>,
        figure: Option<Array<'py>>,
        ax: Option<Array<'py>>,
    ) -> PyResult<Array<'py>> {
        let field = this.py().import("lebwohl")?.getattr("OrderField")?.call_method1("local", (this,))?;
        field.call_method("plot", (figure,), Some(&[("ax", ax)].into_py_dict(this.py())?))
    }

    /// The order, of the shape (nx, ny, nz), and the director, of the shape (nx, ny, nz, 3), of each site with its
    /// neighbours. Sites that are not free get zeros.
    fn local_order<'py>(&self, py: Python<'py>) -> Outcome<(Array<'py>, Array<'py>)> {
        self.vectors_and_numbers(py, |system, directors, orders| {
            system.local_order(Some(orders), Some(directors))
        })
        .map(|(directors, orders)| (orders, directors))
    }

    /// Each free spin's (3 s s - 1) / 2, of the shape (nx, ny, nz, 3, 3). Their time average is `run(average=True)`.
    fn order_tensors<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        filled(py, self.size, &[3, 3], |sums: &mut [f64]| {
            sums.fill(0.0);
            self.shared.call(py, |system| system.add_order_tensors(cast_slice_mut(sums)))
        })
    }

    /// Booleans of the shape (nx, ny, nz, 3): whether a disclination pierces the face across each axis whose lowest
    /// corner is the site. `lebwohl.disclinations` joins them into lines.
    fn defects<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        let find = |pierced: &mut [i8]| {
            self.shared.call(py, |system| system.defects(Some(pierced.as_chunks_mut().0)).map(drop))
        };
        Ok(filled(py, self.size, &[3], find)?.call_method1("view", ("bool",))?)
    }

    /// A checkpoint, as C and Fortran write it: all that a run needs to go on with the same bits.
    ///
    /// >>> system = lebwohl.System(4, p4=0.2)
    /// >>> twin = lebwohl.System.from_checkpoint(system.save())
    /// >>> system.metropolis(1.0, 10) == twin.metropolis(1.0, 10)
    /// True
    fn save<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.shared.call(py, |system| system.checkpoint())?))
    }

    /// Takes up the checkpoint of a system with these settings, and its seed and random streams too.
    fn restore(&self, py: Python, checkpoint: Cow<[u8]>) -> Outcome<()> {
        self.shared.call(py, |system| system.restore(&checkpoint))
    }

    /// The system that saved `checkpoint`. If its walls are those of a geometry, it has that geometry again.
    #[staticmethod]
    #[pyo3(signature = (checkpoint, *, backend = "auto", threads = 1))]
    fn from_checkpoint(py: Python, checkpoint: Cow<[u8]>, backend: &str, threads: i64) -> Outcome<Self> {
        let config = Config::from_checkpoint(&checkpoint)?.threads(threads.try_into().unwrap_or(0));
        let config = config.backend(Named::named("backend", backend)?);
        let restore = || -> Outcome<Self> {
            let mut system = lebwohl::System::new(&config)?;
            system.restore(&checkpoint)?;
            let origin = Origin::recognized(&system)?;
            Ok(Self::of(system, origin))
        };
        py.detach(|| lebwohl::in_standard_mode(restore))
    }

    /// Writes the spins and the walls: as .csv, .npy, .dump or .vtk by the ending, and else as a text table. All
    /// take a further .gz. `lebwohl.read` reads them.
    fn write(&self, py: Python, path: PathBuf) -> Outcome<()> {
        states::write(py, self, path)
    }

    /// A system that makes the same run, unless it is reseeded.
    fn copy(&self, py: Python) -> Outcome<Self> {
        Ok(Self::of(self.on_copy(py, Ok)?, self.origin()))
    }

    fn __copy__(&self, py: Python) -> Outcome<Self> {
        self.copy(py)
    }

    fn __deepcopy__(&self, memo: &Array) -> Outcome<Self> {
        self.copy(memo.py())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Outcome<(Array<'py>, Pickle<'py>)> {
        let keywords = self.config(py)?;
        Ok((py.import("lebwohl._core")?.getattr("unpickle")?, (keywords, self.save(py)?)))
    }

    pub fn __repr__(&self, py: Python) -> Outcome<String> {
        call_of(py, &self.origin(), &self.kernel_config(py)?)
    }
}

/// Stored pickles name this function, so it keeps its name and its arguments.
#[pyfunction]
pub fn unpickle(py: Python, config: &Bound<PyDict>, checkpoint: &[u8]) -> Outcome<System> {
    let keywords = Keywords::new(py, Some(config))?;
    let (origin, _) = origin_of(keywords.needed("size")?, keywords)?;
    let (system, origin) = py.detach(|| lebwohl::in_standard_mode(|| origin.restore(checkpoint)))?;
    Ok(System::of(system, origin))
}
