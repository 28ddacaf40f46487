! Colloids in a nematic. The host moves them by velocity Verlet, and the library moves the spins.
!
! A step is half a kick, half a step of the spins, the drift, and the same halves in reverse. It is symmetric in time,
! so the error of the total energy falls as dt^2.
!
!   gfortran -O2 include/lebwohl.f90 examples/particles.f90 target/lib/liblebwohl.a -lpthread -ldl
program colloids
  use lebwohl
  implicit none (type, external)
  integer, parameter :: dp = c_double, n = 24, many = 3
  real(dp), parameter :: edge = 4, mass = 50
  type(lebwohl_system) :: system
  type(ll_particle) :: particles(many)
  real(dp) :: velocity(3, many), force(3, many), coarse, fine

  coarse = largest_error(50)
  fine = largest_error(100)
  call system%destroy()
  print '(a, es9.2, a, es9.2, a, f5.2, a)', 'the energy errs by', coarse, ' at dt = 0.02, and by', fine, &
      ' at 0.01:', coarse / fine, ' times less'
  if (abs(coarse / fine - 4) > 0.4_dp) error stop 'the error does not fall as dt^2'

contains

  subroutine step(dt)
    real(dp), intent(in) :: dt
    integer :: p
    velocity = velocity + dt / 2 * force / mass
    call system%step(dt / 2, 1)
    do p = 1, many
      particles(p)%centre = particles(p)%centre + dt * velocity(:, p)
    end do
    call system%set_particles(particles, edge)
    call system%step(dt / 2, 1)
    call system%particle_forces(particles, edge, force)
    velocity = velocity + dt / 2 * force / mass
  end subroutine

  real(dp) function total_energy()
    type(ll_observables) :: state
    call system%observe(state)
    total_energy = n**3 * state%energy + mass / 2 * sum(velocity**2)
  end function

  ! Of the total energy, over one unit of time.
  real(dp) function largest_error(steps) result(error)
    integer, intent(in) :: steps
    type(ll_config) :: config
    real(dp) :: first
    integer :: p, done
    config = lebwohl_config()
    config%size = n
    config%integrator = LL_INTEGRATOR_CONIC
    config%precision = LL_PRECISION_F64
    config%confined = 1
    config%site_fields = 1
    call system%create(config)
    do p = 1, many
      particles(p) = ll_particle(centre=[7.3_dp * (p - 1), 8.1_dp * (p - 1), 2.0_dp], radius=4, anchoring=1)
      velocity(:, p) = cos(real(p + [-1, 1, 3], dp))
    end do
    call system%set_particles(particles, edge)
    call system%sample(0.5_dp, 100)
    call system%minimize_magnetization()
    call system%particle_forces(particles, edge, force)
    first = total_energy()
    error = 0
    do done = 1, steps
      call step(1.0_dp / steps)
      if (mod(done, steps / 10) == 0) error = max(error, abs(total_energy() - first))
    end do
  end function
end program
