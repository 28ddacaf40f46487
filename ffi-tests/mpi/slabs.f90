! Slabs give the bits of the whole lattice, and so does a file that other slabs saved.
program slabs
  use, intrinsic :: iso_c_binding
  use mpi_f08
  use lebwohl
  use lebwohl_mpi
  implicit none
  type(lebwohl_system) :: whole, slab
  type(ll_config) :: config
  real(c_double), allocatable :: s(:, :, :, :)
  integer :: rank, ranks, stat

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  config = lebwohl_config()
  config%size = [6, 4, 8]
  call whole%create(config)
  call ll_mpi_create(slab, config, MPI_COMM_WORLD)
  call advance_and_compare()
  call ll_mpi_save(slab, MPI_COMM_WORLD, 'fortran.ckpt')

  call ll_mpi_create(slab, config, MPI_COMM_WORLD, planes=merge(9 - ranks, 1, rank == 0))
  call ll_mpi_restore(slab, MPI_COMM_WORLD, 'missing.ckpt', stat)
  if (stat /= LL_ERROR_FILE) error stop 'a missing file'
  call ll_mpi_restore(slab, MPI_COMM_WORLD, 'fortran.ckpt')
  call advance_and_compare()

  ! This file has a longer header than the new slab expects.
  call whole%set_polar_field([1.0_c_double, 0.0_c_double, 0.0_c_double], 0.5_c_double)
  call slab%set_polar_field([1.0_c_double, 0.0_c_double, 0.0_c_double], 0.5_c_double)
  call ll_mpi_save(slab, MPI_COMM_WORLD, 'polar.ckpt')
  call ll_mpi_create(slab, config, MPI_COMM_WORLD)
  call ll_mpi_restore(slab, MPI_COMM_WORLD, 'polar.ckpt')
  call advance_and_compare()

  allocate (s(3, 6, 4, slab%extent(3) + merge(1, 0, rank == 0)), source=1.0_c_double)
  call slab%set_spins(s, stat)
  if (stat /= LL_ERROR_SITE_COUNT) error stop 'a wrong shape on one rank'
  block
    type(lebwohl_system) :: copy
    copy = slab
    call slab%destroy()
    call ll_mpi_restore(copy, MPI_COMM_WORLD, 'polar.ckpt', stat)
    if (stat /= LL_ERROR_NULL_POINTER) error stop 'restoring a copy of a destroyed slab'
  end block
  call whole%destroy()
  call MPI_Finalize()

contains

  subroutine advance(system, state)
    type(lebwohl_system), intent(inout) :: system
    type(ll_observables), intent(out) :: state
    call system%metropolis(0.9_c_double, 5)
    call system%minimize_magnetization(stat) ! refused in a polar field
    call system%step(0.01_c_double, 5)
    call system%observe(state)
  end subroutine

  subroutine advance_and_compare()
    type(ll_observables) :: states(2)
    real(c_double) :: all_spins(3, 6, 4, 8), own(3, 6, 4, slab%extent(3))
    integer(c_int64_t), parameter :: bits(1) = 0
    call advance(whole, states(1))
    call advance(slab, states(2))
    call whole%get_spins(all_spins)
    call slab%get_spins(own)
    if (any(transfer(states(1), bits) /= transfer(states(2), bits))) error stop 'observables differ'
    if (any(transfer(own, bits) /= transfer(all_spins(:, :, :, slab%first_plane + 1:slab%first_plane + size(own, 4)), bits))) &
        error stop 'spins differ'
  end subroutine
end program
