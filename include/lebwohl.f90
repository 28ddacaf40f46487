! The Fortran 2018 interface of lebwohl. Compile this file with your program, and link the library.
!
! Module lebwohl_c mirrors lebwohl.h, which documents every call. Module lebwohl passes all of that on,
! and adds the type lebwohl_system.

module lebwohl_c
  use, intrinsic :: iso_c_binding, only: c_double, c_float, c_funptr, c_int8_t, c_int32_t, c_int64_t, c_ptr, c_size_t
  implicit none (type, external)
  private :: c_double, c_float, c_funptr, c_int8_t, c_int32_t, c_int64_t, c_ptr, c_size_t

  integer(c_int32_t), parameter :: LL_OK = 0
  integer(c_int32_t), parameter :: LL_MODEL_LEBWOHL_LASHER = 0, LL_MODEL_HEISENBERG = 1
  integer(c_int32_t), parameter :: LL_PRECISION_F32 = 0, LL_PRECISION_F64 = 1
  integer(c_int32_t), parameter :: LL_INTEGRATOR_DEFAULT = 0, LL_INTEGRATOR_32123 = 1, LL_INTEGRATOR_12321 = 2, &
      LL_INTEGRATOR_CONIC = 3, LL_INTEGRATOR_ITERATIVE = 4
  integer(c_int32_t), parameter :: LL_BACKEND_AUTO = 0, LL_BACKEND_PORTABLE = 1, LL_BACKEND_AVX2 = 2, &
      LL_BACKEND_AVX512 = 3
  integer(c_int32_t), parameter :: LL_SITE_FREE = 0, LL_SITE_PINNED = 1, LL_SITE_EMPTY = 2
  integer(c_int32_t), parameter :: LL_ERROR_NULL_POINTER = 1, LL_ERROR_STRUCT_SIZE = 2, &
      LL_ERROR_SIZE_NOT_POSITIVE = 3, LL_ERROR_SIZE_ODD = 4, LL_ERROR_SIZE_OVERFLOW = 5, &
      LL_ERROR_WORKSPACE_TOO_SMALL = 6, LL_ERROR_OUT_OF_MEMORY = 7, LL_ERROR_COUPLING = 8, &
      LL_ERROR_UNKNOWN_MODEL = 9, LL_ERROR_UNKNOWN_PRECISION = 10, LL_ERROR_UNKNOWN_INTEGRATOR = 11, &
      LL_ERROR_UNKNOWN_ORDER = 12, LL_ERROR_UNKNOWN_BACKEND = 13, LL_ERROR_UNKNOWN_FLAG = 14, &
      LL_ERROR_BACKEND_UNAVAILABLE = 15, LL_ERROR_THREAD_COUNT = 16, LL_ERROR_THREADS_UNAVAILABLE = 17, &
      LL_ERROR_SITE_COUNT = 18, LL_ERROR_SPIN_ZERO = 19, LL_ERROR_SPIN_NOT_FINITE = 20, &
      LL_ERROR_TIME_STEP_NOT_FINITE = 21, LL_ERROR_TIME_STEP_TOO_LARGE = 22, LL_ERROR_TIME_STEP_NEGATIVE = 23, &
      LL_ERROR_NEGATIVE_COUNT = 24, LL_ERROR_TEMPERATURE = 25, LL_ERROR_DAMPING = 26, LL_ERROR_TRIAL_ANGLE = 27, &
      LL_ERROR_MAGNETIZATION = 28, LL_ERROR_DIRECTION = 29, LL_ERROR_HEISENBERG_INTEGRATOR = 30, &
      LL_ERROR_HEISENBERG_FLIP = 31, LL_ERROR_HEISENBERG_SITE_FIELDS = 32, LL_ERROR_NOT_CONFINED = 33, &
      LL_ERROR_NO_SITE_FIELDS = 34, LL_ERROR_UNKNOWN_SITE_KIND = 35, LL_ERROR_ANCHORING = 36, &
      LL_ERROR_NO_FREE_SITE = 37, LL_ERROR_FIELD_STRENGTH = 38, LL_ERROR_OVERFLOW = 39, &
      LL_ERROR_BUFFER_TOO_SMALL = 40, LL_ERROR_NOT_A_CHECKPOINT = 41, LL_ERROR_CHECKPOINT_TRUNCATED = 42, &
      LL_ERROR_CHECKPOINT_CORRUPT = 43, LL_ERROR_CHECKPOINT_VERSION = 44, LL_ERROR_CHECKPOINT_LATTICE = 45, &
      LL_ERROR_CHECKPOINT_SETTINGS = 46, LL_ERROR_SLAB = 47, LL_ERROR_RANKS_DISAGREE = 48, &
      LL_ERROR_COMMUNICATION = 49, LL_ERROR_FILE = 50, LL_ERROR_INTERNAL = 51, LL_ERROR_NOT_IN_THIS_BUILD = 52, &
      LL_ERROR_BOND_TERM = 53, LL_ERROR_ELASTIC = 54, LL_ERROR_PITCH = 55, LL_ERROR_HEISENBERG_BOND = 56, &
      LL_ERROR_QUARTIC_INTEGRATOR = 57, LL_ERROR_QUARTIC_OVERRELAXATION = 58, LL_ERROR_ENERGY = 59, &
      LL_ERROR_VIEW = 60, LL_ERROR_STUDY = 61, LL_ERROR_DIRECTED_BOND = 62, &
      LL_ERROR_POLAR_INTEGRATOR = 63, LL_ERROR_POLAR_OVERRELAXATION = 64, LL_ERROR_POLAR_FLIP = 65, &
      LL_ERROR_COMPONENTS = 66, LL_ERROR_ROTOR_DYNAMICS = 67, LL_ERROR_OUT_OF_PLANE = 68, &
      LL_ERROR_STRENGTH = 69, LL_ERROR_HEISENBERG_POLAR_FIELD = 70, LL_ERROR_TOLERANCE = 71, LL_ERROR_PARTICLE = 72, &
      LL_ERROR_PARTICLE_TOO_LARGE = 73, LL_ERROR_PARTICLES_NOT_SET = 74, LL_ERROR_FORCE_COUNT = 75, &
      LL_ERROR_MOLECULE_BOND = 76, LL_ERROR_MOLECULE_DYNAMICS = 77, LL_ERROR_NOT_FOR_MOLECULES = 78, &
      LL_ERROR_NO_MOLECULES = 79, LL_ERROR_SHORT_AXIS = 80

  type, bind(c) :: ll_config
    integer(c_int32_t) :: struct_size
    integer(c_int32_t) :: size(3)
    real(c_double) :: coupling
    integer(c_int64_t) :: seed
    integer(c_int32_t) :: model
    integer(c_int32_t) :: precision
    integer(c_int32_t) :: integrator
    integer(c_int32_t) :: order
    integer(c_int32_t) :: backend
    integer(c_int32_t) :: threads
    integer(c_int32_t) :: confined
    integer(c_int32_t) :: site_fields
    real(c_double) :: p4 = 0
    real(c_double) :: chirality = 0
    real(c_double) :: elastic(3) = 1
    real(c_double) :: p1 = 0
    real(c_double) :: flexo = 0
    integer(c_int32_t) :: components = 3
    real(c_double) :: biaxial(2) = 0
  end type

  type, bind(c) :: ll_observables
    real(c_double) :: energy
    real(c_double) :: order
    real(c_double) :: director(3)
    real(c_double) :: order_tensor(3, 3)
    real(c_double) :: magnetization(3)
    real(c_double) :: torque_squared
    real(c_double) :: laplacian
    real(c_double) :: temperature
    real(c_double) :: biaxial_tensor(3, 3) = 0
    real(c_double) :: phase_biaxiality = 0
    real(c_double) :: molecular_biaxiality = 0
    real(c_double) :: biaxial_order = 0
  end type

  type, bind(c) :: ll_relaxation
    real(c_double) :: largest_torque
    integer(c_int64_t) :: sweeps
    integer(c_int32_t) :: has_converged
  end type

  type, bind(c) :: ll_particle
    real(c_double) :: centre(3)
    real(c_double) :: radius
    real(c_double) :: anchoring
  end type

  type, bind(c) :: ll_slab
    integer(c_int32_t) :: rank
    integer(c_int32_t) :: ranks
    integer(c_int32_t) :: first_plane
    integer(c_int32_t) :: planes
    type(c_ptr) :: context
    type(c_funptr) :: exchange
    type(c_funptr) :: combine
    type(c_funptr) :: release
  end type

  type, bind(c) :: ll_view
    integer(c_int32_t) :: first(3)
    integer(c_int32_t) :: count(3)
    integer(c_int32_t) :: precision
    integer(c_int64_t) :: stride(3)
    integer(c_int64_t) :: component_stride
  end type

  interface
    pure type(c_ptr) function ll_status_message(status) bind(c)
      import
      integer(c_int32_t), value :: status
    end function
    type(c_ptr) function ll_version() bind(c)
      import
    end function
    integer(c_int32_t) function ll_config_init(config, config_size) bind(c)
      import
      type(ll_config), intent(inout) :: config
      integer(c_size_t), value :: config_size
    end function
    integer(c_int32_t) function ll_get_config(system, config, config_size) bind(c)
      import
      type(c_ptr), value :: system
      type(ll_config), intent(inout) :: config
      integer(c_size_t), value :: config_size
    end function
    integer(c_int32_t) function ll_get_backend(system, backend) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int32_t), intent(inout) :: backend
    end function
    pure type(c_ptr) function ll_backend_name(backend) bind(c)
      import
      integer(c_int32_t), value :: backend
    end function
    integer(c_int32_t) function ll_workspace_size(config, bytes) bind(c)
      import
      type(ll_config), intent(in) :: config
      integer(c_size_t), intent(inout) :: bytes
    end function
    integer(c_int32_t) function ll_init(config, workspace, bytes, out) bind(c)
      import
      type(ll_config), intent(in) :: config
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: bytes
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_create(config, out) bind(c)
      import
      type(ll_config), intent(in) :: config
      type(c_ptr), intent(inout) :: out
    end function
    subroutine ll_destroy(system) bind(c)
      import
      type(c_ptr), value :: system
    end subroutine
    integer(c_int64_t) function ll_issue_ticket() bind(c)
      import
    end function
    integer(c_int32_t) function ll_check_ticket(ticket) bind(c)
      import
      integer(c_int64_t), value :: ticket
    end function
    subroutine ll_end_ticket(ticket) bind(c)
      import
      integer(c_int64_t), value :: ticket
    end subroutine
    integer(c_int32_t) function ll_set_sites(system, kind, anchoring, sites) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int32_t), intent(in) :: kind(*)
      real(c_double), intent(in), optional :: anchoring(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_set_field(system, direction, strength) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: direction(*)
      real(c_double), value :: strength
    end function
    integer(c_int32_t) function ll_set_polar_field(system, direction, strength) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: direction(*)
      real(c_double), value :: strength
    end function
    integer(c_int32_t) function ll_set_strengths(system, strengths, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in), optional :: strengths(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_checkpoint_header_size(buffer, bytes, header_bytes) bind(c)
      import
      type(*), intent(in) :: buffer(*)
      integer(c_size_t), value :: bytes
      integer(c_size_t), intent(inout) :: header_bytes
    end function
    integer(c_int32_t) function ll_set_site_fields(system, tensors, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in), optional :: tensors(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_set_site_fields_f32(system, tensors, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_float), intent(in), optional :: tensors(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_observe(system, out, out_size) bind(c)
      import
      type(c_ptr), value :: system
      type(ll_observables), intent(inout) :: out
      integer(c_size_t), value :: out_size
    end function
    integer(c_int32_t) function ll_correlate(system, earlier, sites, c1, c2) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: earlier(*)
      integer(c_size_t), value :: sites
      real(c_double), intent(inout) :: c1, c2
    end function
    integer(c_int32_t) function ll_order_mode(system, periods, real_part, imaginary_part) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int32_t), intent(in) :: periods(*)
      real(c_double), intent(inout) :: real_part(*), imaginary_part(*)
    end function
    integer(c_int32_t) function ll_torques_and_energies(system, torques, energies, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout), optional :: torques(*), energies(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_torques_and_energies_f32(system, torques, energies, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_float), intent(inout), optional :: torques(*), energies(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_wall_reactions(system, torques, energies, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout), optional :: torques(*), energies(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_local_order(system, orders, directors, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout), optional :: orders(*), directors(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_order_p4(system, axis, p4) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in), optional :: axis(*)
      real(c_double), intent(inout) :: p4
    end function
    integer(c_int32_t) function ll_stiffness_sums(system, curvature, torque) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout) :: curvature(*), torque(*)
    end function
    integer(c_int32_t) function ll_add_order_tensors(system, sums, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout) :: sums(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_defects(system, pierced, sites, count) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int8_t), intent(inout), optional :: pierced(*)
      integer(c_size_t), value :: sites
      integer(c_int64_t), intent(inout) :: count
    end function
    integer(c_int32_t) function ll_set_energy(system, energy) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: energy
    end function
    integer(c_int32_t) function ll_set_energy_with(system, energy, scratch, bytes) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: energy
      type(*), intent(inout) :: scratch(*)
      integer(c_size_t), value :: bytes
    end function
    integer(c_int32_t) function ll_step(system, dt, steps) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: dt
      integer(c_int64_t), value :: steps
    end function
    integer(c_int32_t) function ll_max_time_step(system, dt) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout) :: dt
    end function
    integer(c_int32_t) function ll_metropolis(system, temperature, sweeps) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: temperature
      integer(c_int64_t), value :: sweeps
    end function
    integer(c_int32_t) function ll_acceptance(system, rate) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout) :: rate
    end function
    integer(c_int32_t) function ll_sample(system, temperature, sweeps) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: temperature
      integer(c_int64_t), value :: sweeps
    end function
    integer(c_int32_t) function ll_set_trial_angle(system, radians) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: radians
    end function
    integer(c_int32_t) function ll_overrelax(system, sweeps) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int64_t), value :: sweeps
    end function
    integer(c_int32_t) function ll_relax(system, tolerance, most_sweeps, out) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: tolerance
      integer(c_int64_t), value :: most_sweeps
      type(ll_relaxation), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_set_particles(system, particles, count, edge) bind(c)
      import
      type(c_ptr), value :: system
      type(ll_particle), intent(in) :: particles(*)
      integer(c_size_t), value :: count
      real(c_double), value :: edge
    end function
    integer(c_int32_t) function ll_particle_forces(system, particles, count, edge, forces) bind(c)
      import
      type(c_ptr), value :: system
      type(ll_particle), intent(in) :: particles(*)
      integer(c_size_t), value :: count
      real(c_double), value :: edge
      real(c_double), intent(inout) :: forces(*)
    end function
    integer(c_int32_t) function ll_brownian(system, temperature, dt, steps) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: temperature, dt
      integer(c_int64_t), value :: steps
    end function
    integer(c_int32_t) function ll_langevin(system, temperature, damping, dt, steps) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), value :: temperature, damping, dt
      integer(c_int64_t), value :: steps
    end function
    integer(c_int32_t) function ll_checkpoint_size(system, bytes) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_size_t), intent(inout) :: bytes
    end function
    integer(c_int32_t) function ll_save(system, buffer, bytes) bind(c)
      import
      type(c_ptr), value :: system
      type(*), intent(inout) :: buffer(*)
      integer(c_size_t), value :: bytes
    end function
    integer(c_int32_t) function ll_restore(system, buffer, bytes) bind(c)
      import
      type(c_ptr), value :: system
      type(*), intent(in) :: buffer(*)
      integer(c_size_t), value :: bytes
    end function
    integer(c_int32_t) function ll_reseed(system, seed) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int64_t), value :: seed
    end function
    integer(c_int32_t) function ll_checkpoint_config(buffer, bytes, config, config_size) bind(c)
      import
      type(*), intent(in) :: buffer(*)
      integer(c_size_t), value :: bytes, config_size
      type(ll_config), intent(inout) :: config
    end function
    integer(c_int32_t) function ll_checkpoint_span(system, header_bytes, offset) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_size_t), intent(inout) :: header_bytes
      integer(c_int64_t), intent(inout) :: offset
    end function
    integer(c_int32_t) function ll_slab_workspace_size(config, slab, bytes) bind(c)
      import
      type(ll_config), intent(in) :: config
      type(ll_slab), intent(in) :: slab
      integer(c_size_t), intent(inout) :: bytes
    end function
    integer(c_int32_t) function ll_init_slab(config, slab, workspace, bytes, out) bind(c)
      import
      type(ll_config), intent(in) :: config
      type(ll_slab), intent(in) :: slab
      type(c_ptr), value :: workspace
      integer(c_size_t), value :: bytes
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_create_slab(config, slab, out) bind(c)
      import
      type(ll_config), intent(in) :: config
      type(ll_slab), intent(in) :: slab
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_get_planes(system, first_plane, planes) bind(c)
      import
      type(c_ptr), value :: system
      integer(c_int32_t), intent(inout) :: first_plane, planes
    end function
    integer(c_int32_t) function ll_set_spins(system, xyz, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: xyz(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_set_spins_f32(system, xyz, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_float), intent(in) :: xyz(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_get_spins(system, xyz, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout) :: xyz(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_get_spins_f32(system, xyz, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_float), intent(inout) :: xyz(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_set_molecules(system, spins, short_axes, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: spins(*), short_axes(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_get_short_axes(system, axes, sites) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(inout) :: axes(*)
      integer(c_size_t), value :: sites
    end function
    integer(c_int32_t) function ll_align(system, direction) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: direction(*)
    end function
    integer(c_int32_t) function ll_randomize(system) bind(c)
      import
      type(c_ptr), value :: system
    end function
    integer(c_int32_t) function ll_minimize_magnetization(system) bind(c)
      import
      type(c_ptr), value :: system
    end function
    integer(c_int32_t) function ll_flip_toward(system, target) bind(c)
      import
      type(c_ptr), value :: system
      real(c_double), intent(in) :: target(*)
    end function
    integer(c_int32_t) function ll_get_spins_in(system, view, data) bind(c)
      import
      type(c_ptr), value :: system, data
      type(ll_view), intent(in) :: view
    end function
    integer(c_int32_t) function ll_set_spins_in(system, view, data) bind(c)
      import
      type(c_ptr), value :: system, data
      type(ll_view), intent(in) :: view
    end function
    integer(c_int32_t) function ll_set_site_fields_in(system, view, data) bind(c)
      import
      type(c_ptr), value :: system, data
      type(ll_view), intent(in) :: view
    end function
    integer(c_int32_t) function ll_torques_in(system, view, data) bind(c)
      import
      type(c_ptr), value :: system, data
      type(ll_view), intent(in) :: view
    end function
  end interface
end module lebwohl_c

! What the other modules share, and a program does not need.
module lebwohl_support
  use, intrinsic :: iso_c_binding
  use lebwohl_c
  implicit none (type, external)

  ! Where an array lies: the addresses of its first number, and of the next along each of its dimensions.
  type :: section
    integer :: bytes, rank, extent(5)
    type(c_ptr) :: addresses(0:5)
  end type

  ! The library refuses it, on all ranks.
  type(ll_view), parameter :: NO_VIEW = ll_view(0, -1, LL_PRECISION_F64, 0, 0)

  interface
    pure integer(c_size_t) function length_at(address) bind(c, name='strlen')
      import
      type(c_ptr), value :: address
    end function
  end interface

contains

  ! No function here has a result of deferred length: gfortran keeps that length in a variable that all threads share.
  function text_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(length_at(address)) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: place
    call c_f_pointer(address, letters, [len(text)])
    do place = 1, len(text)
      text(place:place) = letters(place)
    end do
  end function

  ! Hands a status and its cause to stat and errmsg, or stops on an error if there is no stat.
  subroutine hand_over(status, cause, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    character(*), intent(in) :: cause
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(len('lebwohl: ') + len(cause)) :: message
    if (present(stat)) stat = status
    if (status == LL_OK) return
    message = 'lebwohl: ' // cause
    if (present(errmsg)) errmsg = message
    if (.not. present(stat)) error stop message
  end subroutine

  type(section) function vectors_f64(a) result(found)
    real(c_double), target, intent(in) :: a(:, :, :, :)
    integer :: next(4)
    next = min(shape(a), 2)
    found = section(storage_size(a) / 8, size(next), 0, c_null_ptr)
    found%extent(:size(next)) = shape(a)
    if (size(a) > 0) found%addresses(:size(next)) = &
        [c_loc(a(1, 1, 1, 1)), c_loc(a(next(1), 1, 1, 1)), c_loc(a(1, next(2), 1, 1)), &
        c_loc(a(1, 1, next(3), 1)), c_loc(a(1, 1, 1, next(4)))]
  end function

  type(section) function vectors_f32(a) result(found)
    real(c_float), target, intent(in) :: a(:, :, :, :)
    integer :: next(4)
    next = min(shape(a), 2)
    found = section(storage_size(a) / 8, size(next), 0, c_null_ptr)
    found%extent(:size(next)) = shape(a)
    if (size(a) > 0) found%addresses(:size(next)) = &
        [c_loc(a(1, 1, 1, 1)), c_loc(a(next(1), 1, 1, 1)), c_loc(a(1, next(2), 1, 1)), &
        c_loc(a(1, 1, next(3), 1)), c_loc(a(1, 1, 1, next(4)))]
  end function

  type(section) function tensors_f64(a) result(found)
    real(c_double), target, intent(in) :: a(:, :, :, :, :)
    integer :: next(5)
    next = min(shape(a), 2)
    found = section(storage_size(a) / 8, size(next), 0, c_null_ptr)
    found%extent(:size(next)) = shape(a)
    if (size(a) > 0) found%addresses(:size(next)) = &
        [c_loc(a(1, 1, 1, 1, 1)), c_loc(a(next(1), 1, 1, 1, 1)), c_loc(a(1, next(2), 1, 1, 1)), &
        c_loc(a(1, 1, next(3), 1, 1)), c_loc(a(1, 1, 1, next(4), 1)), c_loc(a(1, 1, 1, 1, next(5)))]
  end function

  type(section) function tensors_f32(a) result(found)
    real(c_float), target, intent(in) :: a(:, :, :, :, :)
    integer :: next(5)
    next = min(shape(a), 2)
    found = section(storage_size(a) / 8, size(next), 0, c_null_ptr)
    found%extent(:size(next)) = shape(a)
    if (size(a) > 0) found%addresses(:size(next)) = &
        [c_loc(a(1, 1, 1, 1, 1)), c_loc(a(next(1), 1, 1, 1, 1)), c_loc(a(1, next(2), 1, 1, 1)), &
        c_loc(a(1, 1, next(3), 1, 1)), c_loc(a(1, 1, 1, next(4), 1)), c_loc(a(1, 1, 1, 1, next(5)))]
  end function

  ! In bytes.
  integer(c_int64_t) function step_along(array, dimension)
    type(section), intent(in) :: array
    integer, intent(in) :: dimension
    step_along = transfer(array%addresses(dimension), 0_c_intptr_t) - transfer(array%addresses(0), 0_c_intptr_t)
  end function

  ! Whether one stride leads through the nine numbers of a tensor, as a view needs.
  logical function has_even_components(array)
    type(section), intent(in) :: array
    has_even_components = step_along(array, 2) == 3 * step_along(array, 1)
  end function

  ! For the box whose lowest corner is the site `first`, counted from 1.
  type(ll_view) function view_of(array, first) result(view)
    type(section), intent(in) :: array
    integer, intent(in) :: first(3)
    integer(c_int64_t) :: steps(4)
    integer :: x
    x = array%rank - 2
    steps = [step_along(array, x), step_along(array, x + 1), step_along(array, x + 2), step_along(array, 1)]
    view = NO_VIEW
    if (any(array%extent(:x - 1) /= 3) .or. any(modulo(steps, int(array%bytes, c_int64_t)) /= 0)) return
    if (any(first < 1) .or. any(first > huge(0_c_int32_t) - 1)) return
    view%first = int(first - 1, c_int32_t)
    view%count = int(array%extent(x:x + 2), c_int32_t)
    view%precision = merge(LL_PRECISION_F32, LL_PRECISION_F64, array%bytes == 4)
    view%stride = steps(:3) / array%bytes
    view%component_stride = steps(4) / array%bytes
  end function
end module lebwohl_support

module lebwohl
  use, intrinsic :: iso_c_binding
  use lebwohl_c
  use lebwohl_support, only: NO_VIEW, hand_over, has_even_components, length_at, section, tensors_f32, tensors_f64, &
      text_at, vectors_f32, vectors_f64, view_of
  implicit none (type, external)
  private :: NO_VIEW, hand_over, has_even_components, length_at, section, tensors_f32, tensors_f64, vectors_f32, &
      vectors_f64, view_of
  private :: create, attach, destroy, align, randomize, minimize_magnetization, flip_toward, step, max_time_step, &
      metropolis, set_trial_angle, overrelax, brownian, langevin, set_sites, set_field, observe, correlate, &
      order_mode, local_order, save, restore, backend, site_count, text_at, set_spins_f64, set_spins_f32, &
      get_spins_f64, get_spins_f32, set_site_fields_f64, set_site_fields_f32, torques_and_energies_f64, &
      torques_f32, energies_f32, reseed_32, reseed_64, live, order_p4, add_order_tensors, defects, set_energy, &
      sample, get_torques_f64, get_torques_f32, wall_reactions, through_view, sites_of_both, stiffness_sums, &
      set_polar_field, set_strengths, relax, set_particles, particle_forces

  integer, parameter, private :: GETS_SPINS = 1, SETS_SPINS = 2, SETS_FIELDS = 3, GETS_TORQUES = 4

  ! A lattice. Each procedure does what the C call of its name does.
  !
  ! Arrays have the shape (3, nx, ny, nz) or (nx, ny, nz), which is checked. Every subroutine ends with the
  ! optional arguments stat and errmsg. If one fails without stat, the program stops with the cause.
  ! Copies share one lattice, which ends when any is destroyed, or when the variable that made it gets another.
  ! Calls on the other copies are then refused. A copy that gets another lattice leaves the shared one alone.
  type :: lebwohl_system
    ! For the raw calls.
    type(c_ptr) :: handle = c_null_ptr
    ! The sites held here along x, y and z. A slab's z index 1 is plane first_plane + 1 of the whole.
    integer :: extent(3) = 0, first_plane = 0
    ! Shared by all copies, so that each can tell when the lattice has ended.
    integer(c_int64_t), private :: ticket = 0
    integer(c_int32_t), private :: backend_number = LL_BACKEND_AUTO
    ! Where the variable was when it got its lattice, which tells it from its copies.
    type(c_ptr), private :: home = c_null_ptr
  contains
    procedure :: create, attach, destroy, align, randomize, minimize_magnetization, flip_toward, step, &
        max_time_step, metropolis, set_trial_angle, overrelax, brownian, langevin, set_sites, set_field, &
        observe, correlate, order_mode, local_order, order_p4, add_order_tensors, defects, set_energy, save, restore, &
        backend, sample, wall_reactions, stiffness_sums, set_polar_field, set_strengths, relax, set_particles, &
        particle_forces, set_molecules, get_short_axes, live
    generic :: reseed => reseed_32, reseed_64
    procedure, private :: reseed_32, reseed_64
    ! These take real64 or real32 arrays. The first four take any section of an array where it lies. With `first`, which
    ! follows errmsg, the section is a box of its own shape, whose lowest corner is that site.
    generic :: set_spins => set_spins_f64, set_spins_f32
    generic :: get_spins => get_spins_f64, get_spins_f32
    generic :: set_site_fields => set_site_fields_f64, set_site_fields_f32
    generic :: get_torques => get_torques_f64, get_torques_f32
    generic :: torques_and_energies => torques_and_energies_f64, torques_f32, energies_f32
    procedure, private :: set_spins_f64, set_spins_f32, get_spins_f64, get_spins_f32, set_site_fields_f64, &
        set_site_fields_f32, torques_and_energies_f64, torques_f32, energies_f32, get_torques_f64, get_torques_f32
  end type

contains

  ! The default settings.
  type(ll_config) function lebwohl_config() result(config)
    call lebwohl_report(ll_config_init(config, c_sizeof(config)))
  end function

  ! The cause of a status, and its remedy.
  function lebwohl_message(status) result(message)
    integer(c_int32_t), intent(in) :: status
    character(length_at(ll_status_message(status))) :: message
    message = text_at(ll_status_message(status))
  end function

  ! Hands a status to stat and errmsg, or stops on an error if there is no stat.
  subroutine lebwohl_report(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (status == LL_OK) then
      if (present(stat)) stat = status
    else if (status == LL_ERROR_SITE_COUNT) then
      call hand_over(status, 'an array has the wrong shape; give (3, nx, ny, nz) for vectors, (nx, ny, nz) for ' &
          // 'numbers and (3, 3, nx, ny, nz) for tensors', stat, errmsg)
    else
      call hand_over(status, lebwohl_message(status), stat, errmsg)
    end if
  end subroutine

  ! Makes one of the four calls with a view. Without `first` the array must have the lattice's shape.
  integer(c_int32_t) function through_view(which, self, array, first) result(status)
    integer, intent(in) :: which
    class(lebwohl_system), intent(in) :: self
    type(section), intent(in) :: array
    integer, intent(in), optional :: first(3)
    type(ll_view) :: view
    if (present(first)) then
      view = view_of(array, first)
    else
      view = view_of(array, [1, 1, 1])
      if (any(view%count /= self%extent)) view = NO_VIEW
    end if
    select case (which)
    case (GETS_SPINS)
      status = ll_get_spins_in(live(self), view, array%addresses(0))
    case (SETS_SPINS)
      status = ll_set_spins_in(live(self), view, array%addresses(0))
    case (SETS_FIELDS)
      status = ll_set_site_fields_in(live(self), view, array%addresses(0))
    case default
      status = ll_torques_in(live(self), view, array%addresses(0))
    end select
    if (status == LL_ERROR_VIEW .and. .not. present(first)) status = LL_ERROR_SITE_COUNT
  end function

  ! The sites, or 0 if an array's shape is not `leading` and then the extent. The library refuses a 0,
  ! and so does that on all ranks.
  integer(c_size_t) function site_count(self, leading, actual)
    class(lebwohl_system), intent(in) :: self
    integer, intent(in) :: leading(:), actual(:)
    site_count = merge(product(int(self%extent, c_size_t)), 0_c_size_t, all(actual == [leading, self%extent]))
  end function

  ! The same for two arrays, of which either may be left out.
  integer(c_size_t) function sites_of_both(self, vectors, numbers) result(sites)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(in), optional :: vectors(:, :, :, :), numbers(:, :, :)
    sites = huge(sites)
    if (present(vectors)) sites = min(sites, site_count(self, [3], shape(vectors)))
    if (present(numbers)) sites = min(sites, site_count(self, [integer ::], shape(numbers)))
  end function

  subroutine create(self, config, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    type(ll_config), intent(in) :: config
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: handle
    integer(c_int32_t) :: status
    status = ll_create(config, handle)
    if (status == LL_OK) call self%attach(handle)
    call lebwohl_report(status, stat, errmsg)
  end subroutine

  ! Takes over a handle from a raw call, in place of the lattice held before.
  subroutine attach(self, handle)
    class(lebwohl_system), target, intent(inout) :: self
    type(c_ptr), value :: handle
    type(ll_config) :: config
    integer(c_int32_t) :: first_plane, planes
    call lebwohl_report(ll_get_config(handle, config, c_sizeof(config)))
    call lebwohl_report(ll_get_planes(handle, first_plane, planes))
    if (.not. c_associated(handle, live(self))) then
      if (c_associated(self%home, c_loc(self%handle))) call self%destroy()
      self%ticket = ll_issue_ticket()
      self%home = c_loc(self%handle)
    end if
    call lebwohl_report(ll_get_backend(handle, self%backend_number))
    self%handle = handle
    self%extent = [config%size(1:2), planes]
    self%first_plane = first_plane
  end subroutine

  subroutine destroy(self)
    class(lebwohl_system), intent(inout) :: self
    call ll_destroy(live(self))
    self%handle = c_null_ptr
    self%extent = 0
    call ll_end_ticket(self%ticket)
    self%ticket = 0
  end subroutine

  ! The handle, or a null one if the lattice has ended.
  type(c_ptr) function live(self)
    class(lebwohl_system), intent(in) :: self
    live = self%handle
    if (self%ticket == 0) return
    if (ll_check_ticket(self%ticket) == 0) live = c_null_ptr
  end function

  ! The name of the back end that runs.
  function backend(self) result(name)
    class(lebwohl_system), intent(in) :: self
    character(length_at(ll_backend_name(self%backend_number))) :: name
    integer(c_int32_t) :: number
    call lebwohl_report(ll_get_backend(live(self), number))
    name = text_at(ll_backend_name(number))
  end function

  real(c_double) function max_time_step(self) result(dt)
    class(lebwohl_system), intent(in) :: self
    call lebwohl_report(ll_max_time_step(live(self), dt))
  end function

  subroutine set_spins_f64(self, s, stat, errmsg, first)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), target, intent(in) :: s(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    call lebwohl_report(through_view(SETS_SPINS, self, vectors_f64(s), first), stat, errmsg)
  end subroutine

  subroutine set_spins_f32(self, s, stat, errmsg, first)
    class(lebwohl_system), intent(inout) :: self
    real(c_float), target, intent(in) :: s(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    call lebwohl_report(through_view(SETS_SPINS, self, vectors_f32(s), first), stat, errmsg)
  end subroutine

  subroutine get_spins_f64(self, s, stat, errmsg, first)
    class(lebwohl_system), intent(in) :: self
    real(c_double), target, intent(inout) :: s(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    call lebwohl_report(through_view(GETS_SPINS, self, vectors_f64(s), first), stat, errmsg)
  end subroutine

  subroutine get_spins_f32(self, s, stat, errmsg, first)
    class(lebwohl_system), intent(in) :: self
    real(c_float), target, intent(inout) :: s(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    call lebwohl_report(through_view(GETS_SPINS, self, vectors_f32(s), first), stat, errmsg)
  end subroutine

  subroutine get_torques_f64(self, torques, stat, errmsg, first)
    class(lebwohl_system), intent(in) :: self
    real(c_double), target, intent(inout) :: torques(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    call lebwohl_report(through_view(GETS_TORQUES, self, vectors_f64(torques), first), stat, errmsg)
  end subroutine

  subroutine get_torques_f32(self, torques, stat, errmsg, first)
    class(lebwohl_system), intent(in) :: self
    real(c_float), target, intent(inout) :: torques(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    call lebwohl_report(through_view(GETS_TORQUES, self, vectors_f32(torques), first), stat, errmsg)
  end subroutine

  subroutine align(self, direction, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: direction(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_align(live(self), direction), stat, errmsg)
  end subroutine

  subroutine randomize(self, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_randomize(live(self)), stat, errmsg)
  end subroutine

  subroutine minimize_magnetization(self, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_minimize_magnetization(live(self)), stat, errmsg)
  end subroutine

  subroutine flip_toward(self, target, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: target(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_flip_toward(live(self), target), stat, errmsg)
  end subroutine

  subroutine step(self, dt, steps, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: dt
    integer, intent(in) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_step(live(self), dt, int(steps, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine metropolis(self, temperature, sweeps, acceptance, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: temperature
    integer, intent(in) :: sweeps
    real(c_double), intent(inout), optional :: acceptance
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    status = ll_metropolis(live(self), temperature, int(sweeps, c_int64_t))
    if (status == LL_OK .and. present(acceptance)) status = ll_acceptance(live(self), acceptance)
    call lebwohl_report(status, stat, errmsg)
  end subroutine

  subroutine sample(self, temperature, sweeps, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: temperature
    integer, intent(in) :: sweeps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_sample(live(self), temperature, int(sweeps, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine set_trial_angle(self, radians, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: radians
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_set_trial_angle(live(self), radians), stat, errmsg)
  end subroutine

  subroutine overrelax(self, sweeps, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer, intent(in) :: sweeps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_overrelax(live(self), int(sweeps, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine relax(self, tolerance, most_sweeps, outcome, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: tolerance
    integer, intent(in) :: most_sweeps
    type(ll_relaxation), intent(inout) :: outcome
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_relax(live(self), tolerance, int(most_sweeps, c_int64_t), outcome), stat, errmsg)
  end subroutine

  ! Centres count from 0, as in C: the site with the indices (1, 1, 1) is at the origin.
  subroutine set_particles(self, particles, edge, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    type(ll_particle), intent(in) :: particles(:)
    real(c_double), intent(in) :: edge
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_set_particles(live(self), particles, size(particles, kind=c_size_t), edge), stat, errmsg)
  end subroutine

  ! The forces have the shape (3, size(particles)).
  subroutine particle_forces(self, particles, edge, forces, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    type(ll_particle), intent(in) :: particles(:)
    real(c_double), intent(in) :: edge
    real(c_double), intent(inout) :: forces(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: count
    ! A count that no list can have is refused on all ranks.
    count = merge(size(particles, kind=c_size_t), huge(count), all(shape(forces) == [3, size(particles)]))
    call lebwohl_report(ll_particle_forces(live(self), particles, count, edge, forces), stat, errmsg)
  end subroutine

  subroutine set_energy(self, energy, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: energy
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_set_energy(live(self), energy), stat, errmsg)
  end subroutine

  subroutine brownian(self, temperature, dt, steps, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: temperature, dt
    integer, intent(in) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_brownian(live(self), temperature, dt, int(steps, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine langevin(self, temperature, damping, dt, steps, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: temperature, damping, dt
    integer, intent(in) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_langevin(live(self), temperature, damping, dt, int(steps, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine set_sites(self, kinds, anchoring, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer(c_int32_t), intent(in) :: kinds(:, :, :)
    real(c_double), intent(in), optional :: anchoring(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: sites
    sites = site_count(self, [integer ::], shape(kinds))
    if (present(anchoring)) sites = min(sites, site_count(self, [integer ::], shape(anchoring)))
    call lebwohl_report(ll_set_sites(live(self), kinds, anchoring, sites), stat, errmsg)
  end subroutine

  subroutine set_field(self, direction, strength, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: direction(3), strength
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_set_field(live(self), direction, strength), stat, errmsg)
  end subroutine

  subroutine set_polar_field(self, direction, strength, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: direction(3), strength
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_set_polar_field(live(self), direction, strength), stat, errmsg)
  end subroutine

  ! Without strengths all are 1 again.
  subroutine set_strengths(self, strengths, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in), optional :: strengths(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: sites
    sites = 0
    if (present(strengths)) sites = site_count(self, [integer ::], shape(strengths))
    call lebwohl_report(ll_set_strengths(live(self), strengths, sites), stat, errmsg)
  end subroutine

  ! Without tensors it removes them.
  subroutine set_site_fields_f64(self, tensors, stat, errmsg, first)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), target, intent(in), optional :: tensors(:, :, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    real(c_double), allocatable, target :: copy(:, :, :, :, :)
    type(section) :: array
    if (.not. present(tensors)) then
      if (present(first)) then
        call lebwohl_report(ll_set_site_fields_in(live(self), NO_VIEW, c_null_ptr), stat, errmsg)
      else
        call lebwohl_report(ll_set_site_fields(live(self), sites=0_c_size_t), stat, errmsg)
      end if
      return
    end if
    array = tensors_f64(tensors)
    if (.not. has_even_components(array)) then
      allocate (copy, source=tensors)
      array = tensors_f64(copy)
    end if
    call lebwohl_report(through_view(SETS_FIELDS, self, array, first), stat, errmsg)
  end subroutine

  subroutine set_site_fields_f32(self, tensors, stat, errmsg, first)
    class(lebwohl_system), intent(inout) :: self
    real(c_float), target, intent(in) :: tensors(:, :, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer, intent(in), optional :: first(3)
    real(c_float), allocatable, target :: copy(:, :, :, :, :)
    type(section) :: array
    array = tensors_f32(tensors)
    if (.not. has_even_components(array)) then
      allocate (copy, source=tensors)
      array = tensors_f32(copy)
    end if
    call lebwohl_report(through_view(SETS_FIELDS, self, array, first), stat, errmsg)
  end subroutine

  subroutine observe(self, state, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    type(ll_observables), intent(inout) :: state
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_observe(live(self), state, c_sizeof(state)), stat, errmsg)
  end subroutine

  subroutine set_molecules(self, s, short_axes, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    real(c_double), intent(in) :: s(:, :, :, :), short_axes(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: sites
    sites = min(site_count(self, [3], shape(s)), site_count(self, [3], shape(short_axes)))
    call lebwohl_report(ll_set_molecules(live(self), s, short_axes, sites), stat, errmsg)
  end subroutine

  subroutine get_short_axes(self, axes, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout) :: axes(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_get_short_axes(live(self), axes, site_count(self, [3], shape(axes))), stat, errmsg)
  end subroutine

  subroutine correlate(self, earlier, c1, c2, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(in) :: earlier(:, :, :, :)
    real(c_double), intent(inout) :: c1, c2
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_correlate(live(self), earlier, site_count(self, [3], shape(earlier)), c1, &
        c2), stat, errmsg)
  end subroutine

  subroutine order_mode(self, periods, mode, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    integer, intent(in) :: periods(3)
    complex(c_double_complex), intent(inout) :: mode(3, 3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: real_part(3, 3), imaginary_part(3, 3)
    integer(c_int32_t) :: status
    status = ll_order_mode(live(self), int(periods, c_int32_t), real_part, imaginary_part)
    if (status == LL_OK) mode = cmplx(real_part, imaginary_part, c_double_complex)
    call lebwohl_report(status, stat, errmsg)
  end subroutine

  subroutine torques_and_energies_f64(self, torques, energies, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout), optional :: torques(:, :, :, :), energies(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(torques) .and. .not. present(energies)) then
      call get_torques_f64(self, torques, stat, errmsg)
    else
      call lebwohl_report(ll_torques_and_energies(live(self), torques, energies, &
          sites_of_both(self, torques, energies)), stat, errmsg)
    end if
  end subroutine

  subroutine wall_reactions(self, torques, energies, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout), optional :: torques(:, :, :, :), energies(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_wall_reactions(live(self), torques, energies, sites_of_both(self, torques, energies)), &
        stat, errmsg)
  end subroutine

  ! A generic name tells its procedures apart by a required argument, so real32 energies come with torques,
  ! or else from the next procedure.
  subroutine torques_f32(self, torques, energies, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_float), intent(inout) :: torques(:, :, :, :)
    real(c_float), intent(inout), optional :: energies(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: sites
    if (present(energies)) then
      sites = min(site_count(self, [3], shape(torques)), site_count(self, [integer ::], shape(energies)))
      call lebwohl_report(ll_torques_and_energies_f32(live(self), torques, energies, sites), stat, errmsg)
    else
      call get_torques_f32(self, torques, stat, errmsg)
    end if
  end subroutine

  subroutine energies_f32(self, energies, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_float), intent(inout) :: energies(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_torques_and_energies_f32(live(self), energies=energies, &
        sites=site_count(self, [integer ::], shape(energies))), stat, errmsg)
  end subroutine

  subroutine local_order(self, orders, directors, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout), optional :: orders(:, :, :), directors(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_local_order(live(self), orders, directors, sites_of_both(self, directors, orders)), &
        stat, errmsg)
  end subroutine

  ! About the director, unless there is an axis.
  subroutine order_p4(self, p4, axis, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout) :: p4
    real(c_double), intent(in), optional :: axis(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_order_p4(live(self), axis, p4), stat, errmsg)
  end subroutine

  ! torque(:, axis) belongs to the bonds along that axis.
  subroutine stiffness_sums(self, curvature, torque, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout) :: curvature(3), torque(3, 3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_stiffness_sums(live(self), curvature, torque), stat, errmsg)
  end subroutine

  subroutine add_order_tensors(self, sums, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    real(c_double), intent(inout) :: sums(:, :, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_add_order_tensors(live(self), sums, site_count(self, [3, 3], shape(sums))), stat, errmsg)
  end subroutine

  subroutine defects(self, count, pierced, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    integer(c_int64_t), intent(inout) :: count
    integer(c_int8_t), intent(inout), optional :: pierced(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_size_t) :: sites
    sites = 0
    if (present(pierced)) sites = site_count(self, [3], shape(pierced))
    call lebwohl_report(ll_defects(live(self), pierced, sites, count), stat, errmsg)
  end subroutine

  subroutine save(self, checkpoint, stat, errmsg)
    class(lebwohl_system), intent(in) :: self
    integer(c_int8_t), allocatable, intent(inout) :: checkpoint(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int8_t), allocatable :: fresh(:)
    integer(c_size_t) :: bytes
    integer(c_int32_t) :: status
    integer :: failure
    bytes = 0
    status = ll_checkpoint_size(live(self), bytes)
    allocate (fresh(bytes), stat=failure)
    ! The other ranks are waiting in ll_save, so it is called even without memory.
    if (failure /= 0) allocate (fresh(1))
    status = ll_save(live(self), fresh, size(fresh, kind=c_size_t))
    if (status == LL_ERROR_BUFFER_TOO_SMALL) status = LL_ERROR_OUT_OF_MEMORY
    if (status == LL_OK) call move_alloc(fresh, checkpoint)
    call lebwohl_report(status, stat, errmsg)
  end subroutine

  subroutine restore(self, checkpoint, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer(c_int8_t), intent(in) :: checkpoint(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_restore(live(self), checkpoint, size(checkpoint, kind=c_size_t)), stat, errmsg)
  end subroutine

  subroutine reseed_32(self, seed, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer(c_int32_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_reseed(live(self), int(seed, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine reseed_64(self, seed, stat, errmsg)
    class(lebwohl_system), intent(inout) :: self
    integer(c_int64_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call lebwohl_report(ll_reseed(live(self), seed), stat, errmsg)
  end subroutine
end module lebwohl
