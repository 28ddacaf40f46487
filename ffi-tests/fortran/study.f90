! Every procedure of lebwohl_study.
program study
  use lebwohl_study
  implicit none
  character(*), parameter :: job(*) = [character(30) :: 'size = 4', 'temperature = 0.8', 'steps = 2000', 'every = 10']
  type(lebwohl_system) :: system, other
  type(lebwohl_result) :: found, copy
  type(ll_average) :: order, again
  type(ll_observables) :: state
  real(c_double), allocatable :: values(:)
  character(:), allocatable :: notes
  character(300) :: message
  integer :: stat

  call found%run(job, system, stat)
  call check(stat == LL_ERROR_NULL_POINTER, 'a system that was never made')
  call lebwohl_build(system, job, notes)
  call found%run(job, system)
  order = found%average('order')
  call found%column('order', values)
  again = lebwohl_estimate(values(size(values) - 199:))
  call check(abs(again%value - order%value) < 0.1 * order%error .and. notes == '', 'the mean of a column')
  call check(index(found%summary, 'order') > 0, 'summary')

  call lebwohl_write(system, 'state.csv')
  call lebwohl_build(other, job(:1))
  call lebwohl_read(other, 'state.csv')
  call other%observe(state)
  call check(abs(state%order - values(size(values))) < 1e-12, 'a state from a file')
  call found%save('run.csv')

  copy = found
  call found%run(job)
  again = found%average('order')
  call check(abs(again%value - order%value) < 1e-15, 'a job with no system')
  call copy%column('order', values, stat)
  call check(stat == LL_ERROR_NULL_POINTER, 'a copy of a result that has ended')
  call found%scan(['size = 4  ', 'points = 3'])
  call found%column('temperature', values)
  call check(size(values) == 3, 'scan')
  call found%transition(['size = 6 ', 'sweps = 9'], stat=stat, errmsg=message)
  call check(stat == LL_ERROR_STUDY .and. index(message, 'line 2') > 0 .and. index(message, 'sweeps') > 0, 'a refusal')
  call found%destroy()
  call copy%destroy()
  call system%destroy()
  call other%destroy()

contains

  include 'check.inc'
end program
