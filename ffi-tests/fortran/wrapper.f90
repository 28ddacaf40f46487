! Every procedure of lebwohl_system, on a lattice that is no cube.
program wrapper
  use, intrinsic :: iso_c_binding
  use lebwohl
  implicit none
  integer, parameter :: dp = c_double, nx = 6, ny = 4, nz = 2
  real(dp), parameter :: z(3) = [0, 0, 1]
  type(lebwohl_system) :: system, other
  type(ll_config) :: config
  type(ll_observables) :: state
  real(dp) :: s(3, nx, ny, nz), t(3, nx, ny, nz), energies(nx, ny, nz)
  integer :: stat
  character(200) :: message

  config = lebwohl_config()
  call check(config%struct_size == c_sizeof(config) .and. all(config%size == 8) .and. config%threads == 1, 'defaults')
  config%size = [nx, ny, nz]
  config%precision = LL_PRECISION_F64
  config%integrator = LL_INTEGRATOR_CONIC
  config%confined = 1
  config%site_fields = 1
  call system%create(config)
  call check(all(system%extent == [nx, ny, nz]), 'extent')
  call check(any(system%backend() == ['portable', 'avx2    ', 'avx512  ']), 'back end')
  call layout()
  call single_precision()
  call system%reseed(7)
  call check(ll_get_config(system%handle, config, c_sizeof(config)) == LL_OK, 'config')
  call check(config%seed == 7, 'reseed')
  call moves()
  call walls_and_fields()
  call checkpoints()
  call refusals()
  call copies()
  call bonds()
  call molecules()
  call system%destroy()
  call system%step(0.01_dp, 1, stat)
  call check(stat == LL_ERROR_NULL_POINTER, 'a destroyed system')

contains

  include 'check.inc'

  subroutine check_near(measured, expected, what)
    real(dp), intent(in) :: measured, expected
    character(*), intent(in) :: what
    call check(abs(measured - expected) < 1e-11_dp, what)
  end subroutine

  ! Along z, P4 adds -3 p4 to the energy per spin, and the elastic terms add 6 (K2 - K1) / D.
  subroutine molecules()
    type(lebwohl_system) :: biaxial
    type(ll_config) :: settings
    type(ll_observables) :: found
    real(dp) :: long(3, 8, 8, 8), short(3, 8, 8, 8)
    settings = lebwohl_config()
    settings%biaxial = [0.25_dp, 0.125_dp]
    call biaxial%create(settings)
    long = 0
    long(1, :, :, :) = 1
    short = long
    short(3, :, :, :) = 2
    call biaxial%set_molecules(long, short)
    call biaxial%get_short_axes(short)
    call biaxial%observe(found)
    call check_near(sum(short(3, :, :, :)) / 512, 1.0_dp, 'short axes')
    call check_near(found%biaxial_tensor(3, 3) + found%biaxial_order, 1.5_dp, 'biaxial order')
    call biaxial%destroy()
  end subroutine

  subroutine bonds()
    type(lebwohl_system) :: rich
    config = lebwohl_config()
    config%precision = LL_PRECISION_F64
    config%p4 = 0.25_dp
    config%chirality = 0.5_dp
    config%elastic = [1, 2, 1]
    call rich%create(config)
    call rich%align(z)
    call rich%observe(state)
    call check_near(state%energy, -3.75_dp + 1, 'the energy with all terms')
    call rich%overrelax(1, stat)
    call check(stat == LL_ERROR_QUARTIC_OVERRELAXATION, 'over-relaxation of quartic bonds')
    call rich%destroy()
  end subroutine

  ! A new lattice in a copy leaves the shared one alone, and no copy reaches one that has ended.
  subroutine copies()
    type(lebwohl_system) :: a, b
    type(lebwohl_system), allocatable :: several(:), sourced
    type(ll_observables) :: first
    config = lebwohl_config()
    call a%create(config)
    config%seed = 2
    call a%observe(first)
    allocate (sourced, source=a)
    call sourced%create(config)
    b = a
    call b%create(config)
    allocate (several(1))
    several = [a, b]
    call several(1)%observe(state)
    call check(size(several) == 2 .and. all(several(1)%extent == 8), 'copies')
    call check_near(state%energy, first%energy, 'a copied lattice')
    call a%create(config)
    call several(1)%observe(state, stat)
    call check(stat == LL_ERROR_NULL_POINTER, 'a copy of a lattice that has ended')
    call a%destroy()
    call sourced%destroy()
    call several(1)%destroy()
    call several(2)%destroy()
  end subroutine

  subroutine single_precision()
    real(c_float) :: s32(3, nx, ny, nz), energies32(nx, ny, nz), tensors32(3, 3, nx, ny, nz)
    call system%get_spins(s)
    call system%get_spins(s32)
    call check(maxval(abs(s32 - s)) < 6e-8_dp, 'real32 spins')
    call system%set_spins(-s32)
    call system%get_spins(t)
    call check(maxval(abs(t + s)) < 1e-7_dp, 'real32 spins, set')
    call system%torques_and_energies(s, energies)
    call system%torques_and_energies(s32, energies32)
    call check(maxval(abs(s32 - s)) + maxval(abs(energies32 - energies)) < 1e-6_dp, 'real32 torques')
    tensors32 = 0
    tensors32(1, 2, :, :, :) = 2
    call system%set_site_fields(tensors32)
    call system%torques_and_energies(energies=energies32)
    call check(maxval(abs(energies32 - energies - t(1, :, :, :) * t(2, :, :, :))) < 1e-6_dp, 'real32 fields')
    call system%set_site_fields()
    call system%set_spins(s32(:, 2:, :, :), stat)
    call check(stat == LL_ERROR_SITE_COUNT, 'real32 shape')
  end subroutine

  ! The energy and a mode of the order, summed here from the spins.
  subroutine layout()
    complex(c_double_complex) :: mode(3, 3)
    real(dp) :: energy, p4, wide(5, nx, ny, nz), sums(3, 3, nx, ny, nz)
    integer(c_int8_t) :: pierced(3, nx, ny, nz)
    integer(c_int64_t) :: faces
    integer :: axis
    call system%get_spins(s)
    energy = 0
    do axis = 2, 4
      energy = energy - sum(1.5_dp * sum(s * cshift(s, 1, axis), 1)**2 - 0.5_dp) / (nx * ny * nz)
    end do
    call system%observe(state)
    call check_near(state%energy, energy, 'energy')
    call check_near(state%order_tensor(1, 3), 1.5_dp * sum(s(1, :, :, :) * s(3, :, :, :)) / (nx * ny * nz), 'order tensor')
    call check_near(state%temperature, state%torque_squared / state%laplacian, 'temperature')
    call system%torques_and_energies(energies=energies)
    call check_near(sum(energies) / size(energies), energy, 'energies')
    call system%order_mode([0, 1, 0], mode)
    call check_near(aimag(mode(1, 2)), 1.5_dp * sum(s(1, :, 4, :) * s(2, :, 4, :) - s(1, :, 2, :) * s(2, :, 2, :)) &
        / (nx * ny * nz), 'mode')
    call system%order_p4(p4, 2 * z)
    call check_near(p4, sum(35 * s(3, :, :, :)**4 - 30 * s(3, :, :, :)**2 + 3) / (8 * nx * ny * nz), 'p4')
    block
      real(dp) :: curvature(3), torque(3, 3), k(3, nx, ny, nz)
      call system%stiffness_sums(curvature, torque)
      k = cshift(s, 1, 3)
      call check_near(curvature(2), sum(9 * sum(s * k, 1)**2 - 3), 'curvature')
      call check_near(torque(3, 2), -3 * sum(sum(s * k, 1) * (k(1, :, :, :) * s(2, :, :, :) &
          - k(2, :, :, :) * s(1, :, :, :))), 'torque along y')
    end block
    block
      type(lebwohl_system) :: rotors
      type(ll_config) :: polar
      type(ll_observables) :: found
      real(dp) :: strengths(8, 8, 8)
      polar = lebwohl_config()
      polar%p1 = 0.25_dp
      polar%components = 2
      polar%confined = 1
      strengths = 2
      call rotors%create(polar)
      call rotors%align([1.0_dp, 0.0_dp, 0.0_dp])
      call rotors%set_strengths(strengths)
      call rotors%set_polar_field([1.0_dp, 0.0_dp, 0.0_dp], 0.5_dp)
      call rotors%observe(found)
      call check(abs(found%energy + 15.5_dp) < 1e-5_dp, 'polar rotors with strengths')
      call rotors%set_strengths()
      call rotors%observe(found)
      call check(abs(found%energy + 4.25_dp) < 1e-5_dp, 'polar rotors')
      call rotors%destroy()
    end block
    sums = 1
    call system%add_order_tensors(sums)
    call check_near(maxval(abs(sums(2, 3, :, :, :) - 1 - 1.5_dp * s(2, :, :, :) * s(3, :, :, :))), 0.0_dp, 'sums')
    call system%defects(faces, pierced)
    energies = sum(s * cshift(s, 1, 2), 1) * cshift(sum(s * cshift(s, 1, 2), 1), 1, 2) &
        * sum(s * cshift(s, 1, 3), 1) * cshift(sum(s * cshift(s, 1, 3), 1), 1, 1)
    call check(all((pierced(3, :, :, :) == 1) .eqv. energies < 0) .and. faces == count(pierced == 1), 'defects')
    wide = 0
    call system%get_spins(wide(1:5:2, :, :, :))
    call check_near(maxval(abs(wide(1:5:2, :, :, :) - s)) + maxval(abs(wide(2, :, :, :))), 0.0_dp, 'strided array')
  end subroutine

  subroutine moves()
    real(dp) :: acceptance, energy, c1, c2
    call system%align(z)
    call system%step(system%max_time_step(), 3)
    call system%local_order(energies, t)
    call check_near(minval(energies) + minval(t(3, :, :, :)), 2.0_dp, 'aligned')
    call system%set_trial_angle(1e-3_dp)
    call system%metropolis(1.0_dp, 5, acceptance)
    call check(acceptance > 0.99_dp, 'acceptance')
    call system%randomize()
    call system%brownian(1.0_dp, 0.01_dp, 5)
    call system%langevin(1.0_dp, 0.2_dp, 0.01_dp, 5)
    call system%observe(state)
    energy = state%energy
    call system%get_spins(s)
    call system%flip_toward(0.2_dp * z)
    call system%minimize_magnetization()
    call system%correlate(s, c1, c2)
    call check(c1 < 0.9_dp .and. c2 > 1 - 1e-12_dp, 'flips')
    call system%overrelax(2)
    call system%step(0.05_dp, 100)
    call system%observe(state)
    call check_near(state%energy, energy, 'conservation')
    call system%align(z)
    call system%set_trial_angle(0.0_dp)
    call system%sample(0.1_dp, 50)
    call system%observe(state)
    call check(abs(state%temperature - 0.1_dp) < 0.05_dp, 'sampling')
    call system%set_energy(-1.5_dp)
    call system%observe(state)
    call check(abs(state%energy + 1.5_dp) < 1e-4_dp, 'set_energy')
    block
      type(ll_relaxation) :: outcome
      call system%relax(1e-4_dp, 10000, outcome)
      call system%observe(state)
      call check(outcome%has_converged == 1 .and. outcome%sweeps > 0 .and. state%energy < -2.5_dp, 'relax')
    end block
  end subroutine

  subroutine walls_and_fields()
    integer(c_int32_t) :: kinds(nx, ny, nz)
    real(dp) :: tensors(3, 3, nx, ny, nz)
    call system%align(z)
    kinds(:, :, 1) = LL_SITE_PINNED
    kinds(:, :, 2) = LL_SITE_FREE
    call system%set_sites(kinds)
    call system%observe(state)
    call check_near(state%energy, -4.0_dp, 'walls')
    energies = -1
    tensors = 0
    tensors(3, 3, :, :, :) = 3
    call system%set_sites(kinds, anchoring=energies)
    call system%set_field(z, 0.25_dp)
    call system%set_site_fields(tensors)
    call system%observe(state)
    call check_near(state%energy, 0.75_dp, 'anchoring and fields')
    call system%set_site_fields()
    call system%observe(state)
    call check_near(state%energy, -0.25_dp, 'no site fields')
  end subroutine

  subroutine checkpoints()
    integer(c_int8_t), allocatable :: checkpoint(:)
    call system%save(checkpoint)
    call lebwohl_report(ll_checkpoint_config(checkpoint, size(checkpoint, kind=c_size_t), config, c_sizeof(config)))
    call other%create(config)
    call other%restore(checkpoint(:size(checkpoint) - 1), stat)
    call check(stat == LL_ERROR_CHECKPOINT_TRUNCATED, 'a short checkpoint')
    call other%restore(checkpoint)
    call system%metropolis(1.0_dp, 3)
    call other%metropolis(1.0_dp, 3)
    call system%get_spins(s)
    call other%get_spins(t)
    call check(all(transfer(s, [0_c_int64_t]) == transfer(t, [0_c_int64_t])), 'the same bits')
    call other%destroy()
  end subroutine

  subroutine refusals()
    call system%set_spins(reshape(s, [3, ny, nx, nz]), stat, message)
    call check(stat == LL_ERROR_SITE_COUNT .and. index(message, 'shape') > 0, 'a transposed array')
    call system%local_order(energies(:, :, :1), t, stat)
    call check(stat == LL_ERROR_SITE_COUNT, 'a short array')
    call system%step(1.0_dp, 1, stat=stat, errmsg=message)
    call check(stat == LL_ERROR_TIME_STEP_TOO_LARGE .and. index(message, 'time step') > 0, 'a long step')
    config%size(1) = 5
    call system%create(config, stat)
    call check(stat == LL_ERROR_SIZE_ODD, 'an odd size')
    message = 'untouched'
    call system%set_spins(s, stat, message)
    call check(stat == LL_OK .and. message == 'untouched', 'success')
    if (command_argument_count() > 0) call system%step(0.01_dp, -1)
  end subroutine
end program
