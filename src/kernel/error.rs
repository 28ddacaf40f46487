//! Every way in which a call can be refused.

use core::ffi::CStr;

/// Why a call was refused. The call has changed nothing, unless the variant says otherwise.
///
/// The numbers are the statuses of the C interface, and never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(C)]
pub enum Error {
    /// A required pointer is null.
    NullPointer = 1,
    /// The size given for a struct is not one that this library can serve.
    StructSize = 2,
    /// A side of the lattice is zero or negative.
    SizeNotPositive = 3,
    /// A side of the lattice is odd and not 1.
    SizeOdd = 4,
    /// The lattice has more than 2^48 sites, or more than can be addressed.
    SizeOverflow = 5,
    /// The workspace is smaller than the lattice needs.
    WorkspaceTooSmall = 6,
    /// The allocator refused the memory.
    OutOfMemory = 7,
    /// The coupling is not finite.
    Coupling = 8,
    /// The model is none of the constants.
    UnknownModel = 9,
    /// The precision is none of the constants.
    UnknownPrecision = 10,
    /// The integrator is none of the constants.
    UnknownIntegrator = 11,
    /// The order is neither 2 nor 4.
    UnknownOrder = 12,
    /// The back end is none of the constants.
    UnknownBackend = 13,
    /// An on/off option is neither 0 nor 1.
    UnknownFlag = 14,
    /// This CPU lacks the back end's instructions.
    BackendUnavailable = 15,
    /// The number of threads is not in 1 to 1024.
    ThreadCount = 16,
    /// The threads could not be started.
    ThreadsUnavailable = 17,
    /// An array's length is not the number of sites.
    SiteCount = 18,
    /// A spin is the zero vector.
    SpinZero = 19,
    /// A spin has a NaN or infinite component.
    SpinNotFinite = 20,
    /// The time step is NaN or infinite.
    TimeStepNotFinite = 21,
    /// The time step is too large for the fields or the temperature.
    TimeStepTooLarge = 22,
    /// A heat bath was asked to run backwards.
    TimeStepNegative = 23,
    /// A number of steps or sweeps is negative.
    NegativeCount = 24,
    /// The temperature is negative or not finite.
    Temperature = 25,
    /// The damping is negative or not finite.
    Damping = 26,
    /// The trial angle is not in 0 to pi/2.
    TrialAngle = 27,
    /// The target magnetization is not finite, or longer than 1.
    Magnetization = 28,
    /// A direction is zero or not finite.
    Direction = 29,
    /// The integrator needs a tensor field, which the Heisenberg model lacks.
    HeisenbergIntegrator = 30,
    /// Flipping spins would change the Heisenberg model's energy.
    HeisenbergFlip = 31,
    /// The Heisenberg model takes no tensor field per site.
    HeisenbergSiteFields = 32,
    /// The system has no memory for walls.
    NotConfined = 33,
    /// The system has no memory for a field per site.
    NoSiteFields = 34,
    /// A site's kind is none of the constants.
    UnknownSiteKind = 35,
    /// An anchoring strength is not finite, or beyond 1e6.
    Anchoring = 36,
    /// Every site is pinned or empty.
    NoFreeSite = 37,
    /// A field is not finite, or beyond 1e100.
    FieldStrength = 38,
    /// The result would overflow.
    Overflow = 39,
    /// The buffer cannot hold the checkpoint.
    BufferTooSmall = 40,
    /// The data does not start as a checkpoint does.
    NotACheckpoint = 41,
    /// The checkpoint is cut short.
    CheckpointTruncated = 42,
    /// The checkpoint has been altered.
    CheckpointCorrupt = 43,
    /// The checkpoint is of a newer format.
    CheckpointVersion = 44,
    /// The checkpoint is for a lattice of another size.
    CheckpointLattice = 45,
    /// The checkpoint has another model, bond, number of components, precision, coupling, integrator, order, `confined` or `site_fields`.
    CheckpointSettings = 46,
    /// The slabs do not divide the lattice along z.
    Slab = 47,
    /// The ranks made different calls, or passed different values.
    RanksDisagree = 48,
    /// A call between ranks failed. The spins may be part-way through a step.
    Communication = 49,
    /// The MPI helpers could not read or write a checkpoint file.
    File = 50,
    /// The library has a bug. The state is undefined.
    Internal = 51,
    /// The small build lacks this call or setting.
    NotInThisBuild = 52,
    /// A term of the bond is not finite, or beyond 1e6.
    BondTerm = 53,
    /// An elastic constant is not finite or not positive, or 3 K2 + K3 - K1 is below 1e-6 of the largest.
    Elastic = 54,
    /// The pitch is not finite, is 8 sites or less, or comes with a chirality.
    Pitch = 55,
    /// The Heisenberg model takes no `p4`, chirality or unequal elastic constants.
    HeisenbergBond = 56,
    /// The integrator needs a tensor field, which quartic bonds lack.
    QuarticIntegrator = 57,
    /// Over-relaxation needs a tensor field, which quartic bonds lack.
    QuarticOverrelaxation = 58,
    /// The energy is not finite, or heating and cooling do not reach it.
    Energy = 59,
    /// A view's box reaches beyond the lattice, or its strides do not suit its array.
    View = 60,
    /// A call of the study layer from C was refused, and `ll_study_message` has the cause.
    Study = 61,
    /// The stiffness was asked of a bond that depends on its direction.
    DirectedBond = 62,
    /// A polar bond or field has only the iterative step.
    PolarIntegrator = 63,
    /// A polar bond or field has no over-relaxation.
    PolarOverrelaxation = 64,
    /// Flips would change the energy of a polar bond or field.
    PolarFlip = 65,
    /// The number of components is neither 2 nor 3.
    Components = 66,
    /// Rotors have no spin dynamics.
    RotorDynamics = 67,
    /// A rotor was given a direction out of its plane.
    OutOfPlane = 68,
    /// The strength of a site is out of range.
    Strength = 69,
    /// The Heisenberg model was given a polar field.
    HeisenbergPolarField = 70,
    /// The tolerance is negative or not finite.
    Tolerance = 71,
    /// A number of a particle is not finite or out of range, or its radius or the edge is not positive.
    Particle = 72,
    /// A particle and its edge are wider than the periodic box.
    ParticleTooLarge = 73,
    /// The lattice does not hold the particles whose forces were asked for.
    ParticlesNotSet = 74,
    /// There is not one force for each particle.
    ForceCount = 75,
    /// Biaxial molecules take no other term in their bond, and are neither rotors nor Heisenberg spins.
    MoleculeBond = 76,
    /// Biaxial molecules have no spin dynamics, Brownian motion or relaxation.
    MoleculeDynamics = 77,
    /// The call would see only the long axes of biaxial molecules.
    NotForMolecules = 78,
    /// The system holds spins, which have no short axes.
    NoMolecules = 79,
    /// A short axis is zero, not finite, or parallel to its spin.
    ShortAxis = 80,
}

/// Each error with its cause and its remedy, in the order of their numbers.
#[rustfmt::skip]
const MESSAGES: &[(Error, &CStr)] = &[
    (Error::NullPointer, c"a required pointer is null; pass a valid one"),
    (Error::StructSize, c"the struct size is too small, or larger than this library knows; pass sizeof the struct, fill a config with ll_config_init, and link a library as new as the header"),
    (Error::SizeNotPositive, c"a lattice side is zero or negative; each must be even, or 1"),
    (Error::SizeOdd, c"a lattice side is odd, which the checkerboard cannot tile; each must be even, or 1"),
    (Error::SizeOverflow, c"the lattice is too large to address; use at most 2^48 sites, and sides below 2^31"),
    (Error::WorkspaceTooSmall, c"the workspace is too small; ask ll_workspace_size for the bytes needed"),
    (Error::OutOfMemory, c"the memory for the lattice could not be allocated; use a smaller lattice, f32, or more ranks"),
    (Error::Coupling, c"the coupling is NaN or infinite; give a finite J"),
    (Error::UnknownModel, c"unknown model; use an LL_MODEL_ constant"),
    (Error::UnknownPrecision, c"unknown precision; use an LL_PRECISION_ constant"),
    (Error::UnknownIntegrator, c"unknown integrator; use an LL_INTEGRATOR_ constant"),
    (Error::UnknownOrder, c"unknown order of integration; use 2 or 4"),
    (Error::UnknownBackend, c"unknown back end; use an LL_BACKEND_ constant"),
    (Error::UnknownFlag, c"confined or site_fields is neither 0 nor 1; use one of those"),
    (Error::BackendUnavailable, c"this CPU lacks the instructions of the chosen back end; use the automatic one"),
    (Error::ThreadCount, c"the number of threads is out of range; use 1 to 1024"),
    (Error::ThreadsUnavailable, c"threads could not be started, or the library was built without the threads feature; use 1 thread"),
    (Error::SiteCount, c"the array does not have one entry for each site; pass nx*ny*nz, or the sites of this rank's slab"),
    (Error::SpinZero, c"a spin is the zero vector, which has no direction; give any non-zero vector, also at empty sites"),
    (Error::SpinNotFinite, c"a spin has a NaN or infinite component; give finite vectors"),
    (Error::TimeStepNotFinite, c"the time step is NaN or infinite; give a finite dt"),
    (Error::TimeStepTooLarge, c"the time step is too large for the coupling, walls, fields or temperature in force; keep |dt| within the largest time step (0.125/|J| for the plain bond in the bulk), and T*damping*dt within 0.1"),
    (Error::TimeStepNegative, c"a heat bath cannot run backwards; give dt >= 0"),
    (Error::NegativeCount, c"the number of steps or sweeps is negative; give 0 or more (a negative dt runs backwards)"),
    (Error::Temperature, c"the temperature is negative, NaN or infinite; give a finite T >= 0"),
    (Error::Damping, c"the damping is negative, NaN or infinite; give a finite value >= 0"),
    (Error::TrialAngle, c"the Metropolis trial angle is out of range; give up to pi/2 radians, or 0 for the automatic one"),
    (Error::Magnetization, c"the target magnetization per spin is not finite, or longer than 1; give a vector within the unit sphere"),
    (Error::Direction, c"the direction is zero, NaN or infinite; give a finite, non-zero vector"),
    (Error::HeisenbergIntegrator, c"the Heisenberg model has no tensor field for the 32123, 12321 or conic step; use the default integrator"),
    (Error::HeisenbergFlip, c"flipping spins changes the energy of the Heisenberg model; leave its magnetization alone"),
    (Error::HeisenbergSiteFields, c"the Heisenberg model takes no tensor field per site; leave site_fields off"),
    (Error::NotConfined, c"the system has no memory for pinned or empty sites; create it with confined on"),
    (Error::NoSiteFields, c"the system has no memory for a field per site; create it with site_fields on"),
    (Error::UnknownSiteKind, c"unknown site kind; use LL_SITE_FREE, LL_SITE_PINNED or LL_SITE_EMPTY"),
    (Error::Anchoring, c"an anchoring strength is NaN, infinite or too large; keep it within -1e6 to 1e6"),
    (Error::NoFreeSite, c"the lattice has no free site; leave at least one"),
    (Error::FieldStrength, c"a field is NaN, infinite or too large; keep it within -1e100 to 1e100"),
    (Error::Overflow, c"the coupling is so large that the result would overflow; use units in which |J| and the fields are below 1e100, or 1e30 for results in single precision"),
    (Error::BufferTooSmall, c"the buffer is too small for the checkpoint; ask ll_checkpoint_size for the bytes needed"),
    (Error::NotACheckpoint, c"the data is not a lebwohl checkpoint; pass the bytes that were saved"),
    (Error::CheckpointTruncated, c"the checkpoint is cut short; use a complete copy"),
    (Error::CheckpointCorrupt, c"the checkpoint is corrupt: a checksum or a value is wrong; use another copy"),
    (Error::CheckpointVersion, c"the checkpoint has a newer format version than this library reads; upgrade the library"),
    (Error::CheckpointLattice, c"the checkpoint is for a lattice of another size; create the system from the checkpoint's own config"),
    (Error::CheckpointSettings, c"the checkpoint has another model, bond, number of components, precision, coupling, integrator, order, confined or site_fields; create the system from the checkpoint's own config"),
    (Error::Slab, c"the slabs do not divide the lattice; give each rank at least one z plane, in rank order, and nx or ny above 1"),
    (Error::RanksDisagree, c"the ranks made different calls, or passed different values; make each collective call alike on all ranks"),
    (Error::Communication, c"communication between ranks failed and the state is undefined; restart from a checkpoint"),
    (Error::File, c"the checkpoint file could not be read or written; check its path, its permissions and the free space"),
    (Error::Internal, c"internal error in lebwohl, and the state is undefined; please report it"),
    (Error::NotInThisBuild, c"the small build has only f32, the plain Lebwohl-Lasher bond in the bulk, 32123, conic, Metropolis and observables; link the full library"),
    (Error::BondTerm, c"p4, the chirality, p1, flexo or biaxial is NaN, infinite or too large; keep each within -1e6 to 1e6"),
    (Error::Elastic, c"the elastic constants give no stable bond; give three finite, positive numbers with K1 below 3*K2 + K3"),
    (Error::Pitch, c"the pitch is out of range; give more than 8 sites, or less than -8 for a left-handed helix, and no chirality beside it"),
    (Error::HeisenbergBond, c"the Heisenberg model has no p4, chirality, elastic constants, p1, flexo or rotors; leave them out, or use the Lebwohl-Lasher model"),
    (Error::QuarticIntegrator, c"bonds with p4, or with K1 other than K3, have no tensor field for the 32123, 12321 or conic step; use the iterative integrator, which is their default"),
    (Error::QuarticOverrelaxation, c"bonds with p4, or with K1 other than K3, have no over-relaxation; call sample or ll_sample, which takes half turns as Metropolis trials"),
    (Error::Energy, c"the energy is NaN, infinite or out of reach; give one between the lowest and the highest per free spin (-3 J and 1.5 J for the plain bond in the bulk), or start from a state that is nearer to it"),
    (Error::View, c"the view's box reaches beyond the lattice or the array, or its strides overlap; keep first + count within the sides, and give each number a place of its own"),
    (Error::Study, c"the study layer refused the call; ask ll_study_message for the cause"),
    (Error::DirectedBond, c"a bond that depends on its direction has no helicity modulus; use no chirality or flexo, and equal elastic constants"),
    (Error::PolarIntegrator, c"p1, flexo and a polar field have no tensor field for the 32123, 12321 or conic step; use the iterative integrator, which is their default"),
    (Error::PolarOverrelaxation, c"p1, flexo and a polar field have no over-relaxation; call sample or ll_sample, which takes half turns as Metropolis trials"),
    (Error::PolarFlip, c"flipping spins changes the energy with p1, flexo or a polar field; leave the magnetization alone"),
    (Error::Components, c"a spin cannot have this number of components; give 3, or 2 for rotors"),
    (Error::RotorDynamics, c"rotors cannot precess in their plane, so they have no spin dynamics and no langevin; use metropolis, sample (the sampler overrelax) or brownian"),
    (Error::OutOfPlane, c"a spin points out of the xy plane, in which rotors lie; give z = 0, also at pinned and empty sites, or use 3 components"),
    (Error::Strength, c"the strength of a site is NaN, infinite or too large; keep it within -100 to 100"),
    (Error::HeisenbergPolarField, c"the uniform field of the Heisenberg model is polar already; set that one"),
    (Error::Tolerance, c"the tolerance is negative, NaN or infinite; give the largest torque to leave in units of |J|, such as 1e-5"),
    (Error::Particle, c"a particle has a number that is NaN, infinite or out of range; give a finite centre, a positive radius, an anchoring within -1e6 to 1e6, and an edge of 1e-6 or more"),
    (Error::ParticleTooLarge, c"a particle would touch its own periodic image; keep twice the radius plus the edge within each side that is longer than 1"),
    (Error::ParticlesNotSet, c"the lattice does not hold these particles; set them with the same list and edge first, and again after any change of the sites, the strengths or the site fields"),
    (Error::ForceCount, c"the array of forces does not fit the particles; give three numbers for each"),
    (Error::MoleculeBond, c"biaxial molecules have no p4, chirality, elastic constants, p1, flexo, rotors or Heisenberg model; leave those out"),
    (Error::MoleculeDynamics, c"biaxial molecules have no spin dynamics, langevin, brownian or relax; use metropolis or sample (the sampler overrelax), which also cool to T = 0"),
    (Error::NotForMolecules, c"biaxial molecules have no polar field, particles, stiffness, wall reactions, or torques and energies of single sites; leave that out"),
    (Error::NoMolecules, c"the system holds spins, which have no short axes; create it with biaxial other than 0, 0"),
    (Error::ShortAxis, c"a short axis is zero, NaN, infinite or parallel to its spin; give a finite vector across the spin, also at pinned and empty sites"),
];

impl Error {
    /// The error with this number.
    pub fn from_code(code: i32) -> Option<Self> {
        MESSAGES.iter().map(|&(error, _)| error).find(|&error| error as i32 == code)
    }

    #[doc(hidden)]
    pub fn message(self) -> &'static CStr {
        MESSAGES[self as usize - 1].1
    }
}

impl core::fmt::Display for Error {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.write_str(self.message().to_str().unwrap_or_default())
    }
}

impl core::error::Error for Error {}

/// The result of a call that can be refused.
pub type Result<T> = core::result::Result<T, Error>;

/// `Ok` if `condition` holds.
pub fn require(condition: bool, otherwise: Error) -> Result<()> {
    if condition { Ok(()) } else { Err(otherwise) }
}
