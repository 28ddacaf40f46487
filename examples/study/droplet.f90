! A radial droplet: its energy with an error, the order along the radius, and its texture between polarizers.
!   gfortran include/lebwohl.f90 include/lebwohl_study.f90 examples/study/droplet.f90 target/lib/liblebwohl.a -lpthread -ldl
program droplet
  use lebwohl_study
  implicit none
  character(*), parameter :: job(*) = [character(40) :: "size = 24", "geometry = 'droplet'", "temperature = 0.3", &
      "sampler = 'overrelax'", "steps = 200000", "profile = true"]
  type(lebwohl_system) :: system
  type(lebwohl_result) :: found
  type(ll_average) :: energy
  real(c_double), allocatable :: order(:), errors(:)
  integer :: shell

  call lebwohl_build(system, job)
  call found%run(job, system)
  if (found%warnings /= '') print '(a)', found%warnings
  energy = found%average('energy')
  print '(a, f9.5, a, f8.5)', 'energy', energy%value, ' +-', energy%error
  call found%column('profile.normal_order', order)
  call found%column('profile.normal_order_error', errors)
  print '(i3, f8.4, a, f7.4)', (shell, order(shell), ' +-', errors(shell), shell = 1, size(order))
  call found%save('profile.svg', table='profile')
  call lebwohl_write(system, 'droplet.png')
  call found%destroy()
  call system%destroy()
end program
