! Particles in a nematic. The host moves them by velocity Verlet, and the library moves the spins.
!
! A spin s at the offset d from a particle has the energy -(W/2) u^4 ((s.d)^2 - d^2/3), where u = 1 - d^2/R^2
! within R. That is s.F.s/2 for the site field F = -W u^4 d d. A step is half a kick, half a drift, a step of
! the spins, and the same halves in reverse, so its error is of second order. The arrays are default reals.
!
!   gfortran -O2 include/lebwohl.f90 examples/particles.f90 target/lib/liblebwohl.a -lpthread -ldl
program particles
  use, intrinsic :: iso_fortran_env, only: real64
  use lebwohl
  implicit none
  integer, parameter :: n = 32, many = 4, r = 3, add = 1, erase = 2, forces = 3
  real(real64), parameter :: w = 2, mass = 1
  type(lebwohl_system) :: system
  type(ll_config) :: config
  real, save :: spins(3, n, n, n), start(3, n, n, n), fields(3, 3, n, n, n) = 0
  real(real64) :: position(3, many), velocity(3, many), force(3, many), dt, first, energy, errors(0:3), begun, now
  integer :: run, steps, step, i, p

  config = lebwohl_config()
  config%size = n
  config%integrator = LL_INTEGRATOR_CONIC
  config%precision = LL_PRECISION_F64
  config%site_fields = 1
  call system%create(config)
  call system%metropolis(0.5_real64, 200)
  call system%minimize_magnetization()
  call system%get_spins(start)

  errors = 0
  print '(a8, a16, a15, a8, a22)', 'dt', 'total energy', 'largest error', 'ratio', 'million site-steps/s'
  do run = 1, 3
    steps = 25 * 2**run
    dt = 1.0_real64 / steps
    position = reshape([((7.3_real64 * p + 2.1_real64 * i, i = 0, 2), p = 0, many - 1)], [3, many])
    velocity = reshape([((cos(real(p + 2 * i, real64)), i = 0, 2), p = 0, many - 1)], [3, many])
    spins = start
    call system%set_spins(spins)
    call near_particles(forces)
    first = total_energy()
    call cpu_time(begun)
    do step = 1, steps
      velocity = velocity + dt / 2 * force / mass
      position = position + dt / 2 * velocity
      call set_fields()
      call system%step(dt, 1)
      call system%get_spins(spins)
      position = position + dt / 2 * velocity
      call near_particles(forces)
      velocity = velocity + dt / 2 * force / mass
      if (mod(step, steps / 10) /= 0) cycle
      energy = total_energy()
      errors(run) = max(errors(run), abs(energy - first))
    end do
    call cpu_time(now)
    print '(f8.3, f16.5, es15.2, f8.2, i22)', dt, energy, errors(run), errors(run - 1) / errors(run), &
        nint(1e-6_real64 * n**3 * steps / (now - begun))
  end do
  call system%destroy()
  if (any(abs(errors(1:2) / errors(2:3) - 4) > 0.4)) error stop 'the error does NOT fall as dt^2'
  print '(a)', 'the error falls as dt^2'

contains

  ! Goes through the sites near each particle, to add to their fields, to erase those, or to find the forces.
  subroutine near_particles(job)
    integer, intent(in) :: job
    real(real64) :: d(3), s(3), u, along
    integer :: p, corner, axis, site(3)
    if (job == forces) force = 0
    do p = 1, many
      do corner = 0, 8 * r**3 - 1
        site = floor(position(:, p)) + 1 - r + mod(corner / (2 * r)**[0, 1, 2], 2 * r)
        d = site - position(:, p)
        u = max(1 - sum(d**2) / r**2, 0.0_real64)
        site = modulo(site, n) + 1
        associate (field => fields(:, :, site(1), site(2), site(3)))
          if (job == erase) field = 0
          do axis = 1, merge(3, 0, job == add)
            field(:, axis) = field(:, axis) - real(w * u**4 * d * d(axis))
          end do
        end associate
        if (job /= forces) cycle
        s = spins(:, site(1), site(2), site(3))
        along = dot_product(s, d)
        force(:, p) = force(:, p) + w * u**3 * (4 * d * (along**2 - sum(d**2) / 3) / r**2 - u * (along * s - d / 3))
      end do
    end do
  end subroutine

  subroutine set_fields()
    call near_particles(add)
    call system%set_site_fields(fields)
    call near_particles(erase)
  end subroutine

  real(real64) function total_energy()
    type(ll_observables) :: state
    call set_fields()
    call system%observe(state)
    total_energy = n**3 * state%energy + mass / 2 * sum(velocity**2)
  end function
end program
