! Array sections, boxes, and messages from several threads. It runs with a small stack, which a copy would overflow.
program sections
  use lebwohl
  implicit none
  integer, parameter :: dp = c_double, n = 50
  type(lebwohl_system) :: system
  type(ll_config) :: config
  real(dp), allocatable :: plain(:, :, :, :), padded(:, :, :, :), fields(:, :, :, :, :), wide(:, :, :, :, :)
  real(dp), allocatable :: torques(:, :, :, :), energies(:, :, :)
  real(c_float) :: patch(3, 2, 3, 4)
  integer(c_int32_t), allocatable :: kinds(:, :, :)
  integer :: stat

  config = lebwohl_config()
  config%size = n
  config%site_fields = 1
  config%confined = 1
  call system%create(config)
  allocate (plain(3, n, n, n), torques(3, n, n, n), padded(4, 0:n + 1, 0:n + 1, 0:n + 1), source=7.0_dp)
  allocate (fields(3, 3, 0:n + 1, 0:n + 1, 0:n + 1), wide(4, 3, n, n, n), source=0.0_dp)

  call system%get_spins(plain)
  call system%get_spins(padded(2:4, 1:n, 1:n, n:1:-1))
  call check(is_same(padded(2:4, 1:n, 1:n, n:1:-1), plain) .and. count(padded > 6) == size(padded) - size(plain), 'get')
  call system%randomize()
  call system%set_spins(padded(2:4, 1:n, 1:n, n:1:-1))
  call system%get_spins(torques)
  call check(is_same(torques, plain), 'set')

  fields(1, 2, 3, :, :) = 2
  wide(1, 2, 3, :, :) = 2
  call system%set_site_fields(fields(:, :, 1:n, 1:n, 1:n))
  call system%get_torques(torques)
  call system%set_site_fields()
  call system%get_torques(padded(:3, 1:n, 1:n, 1:n))
  call check(.not. is_same(padded(:3, 3:3, 1:n, 1:n), torques(:, 3:3, :, :)), 'fields act')
  call system%set_site_fields(wide(:3, :, 3:3, :, :), first=[3, 1, 1])
  call system%torques_and_energies(padded(:3, 1:n, 1:n, 1:n))
  call check(is_same(padded(:3, 1:n, 1:n, 1:n), torques), 'fields in a box')

  patch = 0
  patch(2, :, :, :) = 3
  call system%set_spins(patch, first=[n - 1, 2, 5])
  call system%get_spins(torques)
  plain(:, n - 1:, 2:4, 5:8) = patch / 3
  call check(is_same(torques, plain), 'a box')
  call system%set_spins(patch, stat, first=[n, 2, 5])
  call check(stat == LL_ERROR_VIEW, 'a box beyond the lattice')
  call system%get_spins(patch, stat, first=[0, 2, 5])
  call check(stat == LL_ERROR_VIEW, 'a box before the lattice')
  call system%set_spins(patch(:, 2:1, :, :), first=[1, 1, 1])

  ! Aligned spins give a lone pinned site six bonds of -1.
  allocate (kinds(n, n, n), source=LL_SITE_FREE)
  allocate (energies(n, n, n))
  call system%align([1.0_dp, 0.0_dp, 0.0_dp])
  kinds(1, 2, 3) = LL_SITE_PINNED
  call system%set_sites(kinds)
  call system%wall_reactions(energies=energies)
  call check(abs(energies(1, 2, 3) + 6) + abs(sum(energies) + 6) < 1e-12_dp, 'wall reactions')
  call system%destroy()
  call messages()

contains

  include 'check.inc'

  logical function is_same(a, b)
    real(dp), intent(in) :: a(:, :, :, :), b(:, :, :, :)
    integer :: z
    is_same = .true.
    do z = 1, size(a, 4)
      is_same = is_same .and. maxval(abs(a(:, :, :, z) - b(:, :, :, z))) < 1e-12_dp
    end do
  end function

  subroutine messages()
    character(400) :: expected(2), message
    integer(c_int32_t), parameter :: statuses(2) = [LL_ERROR_NULL_POINTER, LL_ERROR_ENERGY]
    integer :: round, which, garbled, status
    expected(1) = lebwohl_message(statuses(1))
    expected(2) = lebwohl_message(statuses(2))
    garbled = 0
    !$omp parallel do num_threads(4) schedule(static, 1) private(which, message, status) reduction(+:garbled)
    do round = 1, 100000
      which = 1 + modulo(round, 2)
      call lebwohl_report(statuses(which), status, message)
      if (message(10:) /= expected(which)) garbled = garbled + 1
      if (lebwohl_message(statuses(which)) /= expected(which)) garbled = garbled + 1
    end do
    call check(garbled == 0, 'messages from several threads')
  end subroutine
end program
