//! What is fixed when a system is made.

mod bond;

use crate::dynamics::Order;
use crate::error::{Error, Result, require};
use crate::math::scalar::is_finite;
use crate::simd::{Backend, IS_SMALL_BUILD, Precision};
use crate::sweep::Team;

/// The energy of a bond between the spins s and k.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// −J P₂(s·k), with the terms of [`Config::p4`], [`Config::chirality`], [`Config::elastic`], [`Config::p1`] and [`Config::flexo`].
    #[default]
    LebwohlLasher = 0,
    /// −J s·k.
    Heisenberg = 1,
}

/// How a spin is moved while its neighbours stand still. All are reversible and of second order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integrator {
    /// [`Axes32123`](Self::Axes32123), or [`Iterative`](Self::Iterative) for quartic or polar bonds, or the exact rotation for
    /// the Heisenberg model.
    #[default]
    Default = 0,
    /// Allen's five rotations about the field's axes, with the largest eigenvalue in the middle.
    /// It keeps phase-space volume. The energy wanders, and drifts at large steps.
    Axes32123 = 1,
    /// The same with the smallest eigenvalue in the middle. Its energy error is two to three times larger.
    Axes12321 = 2,
    /// A closed form that conserves energy to round-off, at half the cost. Pick it for long runs.
    Conic = 3,
    /// A rotation about the field at the mean of the old and the new spin, iterated to round-off.
    /// It conserves energy too, at several times the cost. For the Heisenberg model it is the exact rotation.
    /// It is the only one for [quartic bonds](Config::has_quartic_bonds), and for [polar ones](crate::System::is_polar).
    Iterative = 4,
}

/// The settings of a [`System`](crate::System). Each field has a method of the same name that sets it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The sites along x, y and z. Each is even, or 1: such an axis has no bonds. The default is 8×8×8.
    pub size: [usize; 3],
    /// J, which may be any finite number. The default is 1.
    pub coupling: f64,
    /// The source of all random numbers, and so of the first spins. The default is 1.
    pub seed: u64,
    /// The energy of a bond.
    pub model: Model,
    /// The precision of the spins.
    pub precision: Precision,
    /// How [`step`](crate::System::step) moves a spin.
    pub integrator: Integrator,
    /// The order of a step.
    pub order: Order,
    /// The instructions to use.
    pub backend: Backend,
    /// The threads that share the work, the caller's included. The default is 1.
    pub threads: usize,
    /// Reserves the memory that [`set_sites`](crate::System::set_sites) needs.
    pub confined: bool,
    /// Reserves the memory that [`set_site_fields`](crate::System::set_site_fields) needs.
    pub site_fields: bool,
    /// Adds −J `p4` P₄(s·k) to each bond. The default is 0.
    pub p4: f64,
    /// Adds −(3/2) J `chirality` (s·k) r·(s × k) to the bond along r. A positive one gives a right-handed helix.
    /// The default is 0.
    pub chirality: f64,
    /// The sites in a whole turn of a cold helix, in place of the chirality: above 8, or below −8 for a left-handed
    /// one. A system's own config has the chirality that this came to.
    pub pitch: Option<f64>,
    /// The ratio of the splay, twist and bend constants, which the Gruhn-Hess potential gives the bonds. They are
    /// positive, and K₁ is below 3K₂ + K₃. The default is 1 : 1 : 1.
    pub elastic: [f64; 3],
    /// Adds −J `p1` s·k to each bond, which favours polar order. The default is 0.
    pub p1: f64,
    /// Adds −J `flexo` ((1 + s·k)/2)² r·(k − s) to the bond along r, which couples polar order to splay. The default is 0.
    pub flexo: f64,
    /// 3, or 2 for rotors, which lie in the xy plane and have no spin dynamics. The default is 3.
    pub components: usize,
    /// γ and λ of Straley's bond, −(3/2) J (q:q′ + γ (q:b′ + b:q′) + λ b:b′), with q = z⊗z − 1/3 and b = x⊗x − y⊗y.
    /// Unless both are 0, which is the default, each site holds a molecule: its spin z, and a short axis x.
    pub biaxial: [f64; 2],
}

impl Default for Config {
    fn default() -> Self {
        Self::new([8; 3])
    }
}

impl Config {
    /// The defaults, for a lattice of `size`.
    pub fn new(size: [usize; 3]) -> Self {
        Self {
            size,
            coupling: 1.0,
            seed: 1,
            model: Model::default(),
            precision: Precision::default(),
            integrator: Integrator::default(),
            order: Order::default(),
            backend: Backend::default(),
            threads: 1,
            confined: false,
            site_fields: false,
            p4: 0.0,
            chirality: 0.0,
            pitch: None,
            elastic: [1.0; 3],
            p1: 0.0,
            flexo: 0.0,
            components: 3,
            biaxial: [0.0; 2],
        }
    }

    /// Sets J.
    #[must_use]
    pub fn coupling(self, coupling: f64) -> Self {
        Self { coupling, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the model.
    #[must_use]
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the precision.
    #[must_use]
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// Sets the integrator.
    #[must_use]
    pub fn integrator(self, integrator: Integrator) -> Self {
        Self { integrator, ..self }
    }

    /// Sets the order of a step.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Forces a back end.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Sets the number of threads.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reserves memory for pinned and empty sites.
    #[must_use]
    pub fn confined(self, confined: bool) -> Self {
        Self { confined, ..self }
    }

    /// Reserves memory for a tensor field at each site.
    #[must_use]
    pub fn site_fields(self, site_fields: bool) -> Self {
        Self { site_fields, ..self }
    }

    /// Sets the weight of P₄.
    #[must_use]
    pub fn p4(self, p4: f64) -> Self {
        Self { p4, ..self }
    }

    /// Sets the chirality, in place of any pitch.
    #[must_use]
    pub fn chirality(self, chirality: f64) -> Self {
        Self { chirality, pitch: None, ..self }
    }

    /// Sets the pitch, in place of any chirality.
    #[must_use]
    pub fn pitch(self, sites: f64) -> Self {
        Self { chirality: 0.0, pitch: Some(sites), ..self }
    }

    /// Sets the ratio of the elastic constants.
    #[must_use]
    pub fn elastic(self, elastic: [f64; 3]) -> Self {
        Self { elastic, ..self }
    }

    /// Sets the weight of the polar term.
    #[must_use]
    pub fn p1(self, p1: f64) -> Self {
        Self { p1, ..self }
    }

    /// Sets the weight of the flexoelectric term.
    #[must_use]
    pub fn flexo(self, flexo: f64) -> Self {
        Self { flexo, ..self }
    }

    /// Sets the number of a spin's components.
    #[must_use]
    pub fn components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// Sets γ and λ.
    #[must_use]
    pub fn biaxial(self, biaxial: [f64; 2]) -> Self {
        Self { biaxial, ..self }
    }

    /// Sets those of Luckhurst and Romano's dispersion model with the biaxiality `d`: γ = √(2/3) d, and λ = γ².
    #[must_use]
    pub fn dispersion(self, d: f64) -> Self {
        let gamma = libm::sqrt(2.0 / 3.0) * d;
        self.biaxial([gamma, gamma * gamma])
    }

    /// Whether the sites hold [biaxial](Self::biaxial) molecules.
    #[inline(always)]
    pub fn has_molecules(&self) -> bool {
        !IS_SMALL_BUILD && self.biaxial.iter().any(|term| term.to_bits() << 1 != 0)
    }

    /// Whether the spins are rotors.
    #[inline(always)]
    pub fn is_planar(&self) -> bool {
        !IS_SMALL_BUILD && self.components == 2
    }

    /// Checks a config that is settled, all but for the size and the back end, which the lattice checks.
    pub(crate) fn check(&self) -> Result<()> {
        require(is_finite(self.coupling), Error::Coupling)?;
        if self.has_molecules() {
            let is_plain =
                self.model == Model::LebwohlLasher && !self.has_added_terms() && self.components == 3;
            require(is_plain, Error::MoleculeBond)?;
        }
        if self.model == Model::Heisenberg {
            require(
                matches!(self.integrator, Integrator::Default | Integrator::Iterative),
                Error::HeisenbergIntegrator,
            )?;
            require(!self.site_fields, Error::HeisenbergSiteFields)?;
            require(self.has_plain_bonds() && self.components == 3, Error::HeisenbergBond)?;
        }
        require(
            !self.has_quartic_bonds() || self.method() == Integrator::Iterative,
            Error::QuarticIntegrator,
        )?;
        require(!self.has_polar_bonds() || self.method() == Integrator::Iterative, Error::PolarIntegrator)?;
        let is_basic = (self.precision, self.model) == (Precision::F32, Model::LebwohlLasher)
            && matches!(self.method(), Integrator::Axes32123 | Integrator::Conic)
            && self.has_plain_bonds()
            && self.components == 3
            && !(self.confined || self.site_fields);
        require(is_basic || !IS_SMALL_BUILD, Error::NotInThisBuild)?;
        Team::check(self.threads)
    }

    /// The model, as a constant where the build has only one, so that the other's kernels are left out.
    #[inline(always)]
    pub(crate) fn built_model(&self) -> Model {
        if IS_SMALL_BUILD { Model::LebwohlLasher } else { self.model }
    }

    /// The integrator, under one name where it has two.
    pub(crate) fn method(&self) -> Integrator {
        match (self.model, self.integrator) {
            (Model::Heisenberg, _) => Integrator::Default,
            (_, Integrator::Default) if self.has_quartic_bonds() || self.has_polar_bonds() => {
                Integrator::Iterative
            }
            (_, Integrator::Default) => Integrator::Axes32123,
            (_, integrator) => integrator,
        }
    }

    /// The model, precision, integrator, order, `confined` and `site_fields`, as C and checkpoints number them.
    #[doc(hidden)]
    pub fn codes(&self) -> [i32; 6] {
        let Self { model, precision, integrator, order, confined, site_fields, .. } = *self;
        [model as i32, precision as i32, integrator as i32, order as i32, confined.into(), site_fields.into()]
    }

    /// The inverse of [`codes`](Self::codes).
    #[doc(hidden)]
    pub fn with_codes(
        self,
        [model, precision, integrator, order, confined, site_fields]: [i32; 6],
    ) -> Result<Self> {
        use Integrator::{Axes12321, Axes32123, Conic, Iterative};
        Ok(Self {
            model: numbered(&[Model::LebwohlLasher, Model::Heisenberg], model, Error::UnknownModel)?,
            precision: numbered(&[Precision::F32, Precision::F64], precision, Error::UnknownPrecision)?,
            integrator: numbered(
                &[Integrator::Default, Axes32123, Axes12321, Conic, Iterative],
                integrator,
                Error::UnknownIntegrator,
            )?,
            order: match order {
                2 => Order::Second,
                4 => Order::Fourth,
                _ => return Err(Error::UnknownOrder),
            },
            confined: numbered(&[false, true], confined, Error::UnknownFlag)?,
            site_fields: numbered(&[false, true], site_fields, Error::UnknownFlag)?,
            ..self
        })
    }
}

/// The choice with this number, counted from 0.
pub fn numbered<T: Copy>(choices: &[T], number: i32, otherwise: Error) -> Result<T> {
    usize::try_from(number).ok().and_then(|index| choices.get(index)).copied().ok_or(otherwise)
}
