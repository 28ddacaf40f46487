! Cools a lattice through the transition in steps, and hands its spins to the host.
!
!   gfortran include/lebwohl.f90 examples/cooling.f90 target/lib/liblebwohl.a -lpthread -ldl
program cooling
  use, intrinsic :: iso_fortran_env, only: real64
  use lebwohl
  implicit none
  type(lebwohl_system) :: system
  type(ll_config) :: config
  type(ll_observables) :: state
  real(real64) :: s(3, 16, 16, 16), temperature, acceptance
  integer :: i

  config = lebwohl_config()
  config%size = [16, 16, 16]
  call system%create(config)

  print '(4a12)', 'T', 'energy', 'order', 'acceptance'
  do i = 14, 8, -1
    temperature = 0.1_real64 * i
    call system%metropolis(temperature, 3000, acceptance)
    call system%observe(state)
    print '(4f12.3)', temperature, state%energy, state%order, acceptance
  end do

  call system%get_spins(s)
  print '(a, 3f8.3)', 'the spin at the origin:', s(:, 1, 1, 1)
  call system%destroy()
end program
