! lebwohl on MPI, from Fortran: one lattice, cut along z into a slab for each rank of a communicator.
! Compile lebwohl.f90 and then this file with your MPI's compiler. lebwohl_mpi.h describes each call.
!
! Communicators are those of mpi_f08. A program that has integer handles passes MPI_Comm(handle).

module lebwohl_mpi
  use, intrinsic :: iso_c_binding
  use mpi_f08
  use lebwohl
  implicit none (type, external)
  private
  public :: ll_mpi_create, ll_mpi_save, ll_mpi_restore, MPI_Comm

  interface
    integer(c_int) function rename_file(old, new) bind(c, name='rename')
      import
      character(kind=c_char), intent(in) :: old(*), new(*)
    end function
  end interface

contains

  ! Makes this rank's slab. Without `planes`, they are shared out evenly. The system's extent and
  ! first_plane then say what this rank holds.
  subroutine ll_mpi_create(system, config, comm, planes, stat, errmsg)
    type(lebwohl_system), intent(inout) :: system
    type(ll_config), intent(in) :: config
    type(MPI_Comm), intent(in) :: comm
    integer, intent(in), optional :: planes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(MPI_Comm), pointer :: own
    type(ll_slab) :: slab
    type(c_ptr) :: handle
    integer(c_int) :: rank, ranks, count, last
    integer(c_int32_t) :: status
    count = 0
    if (present(planes)) count = int(planes, c_int)
    allocate (own)
    call MPI_Comm_dup(comm, own)
    call MPI_Comm_rank(own, rank)
    call MPI_Comm_size(own, ranks)
    call MPI_Scan(count, last, 1_c_int, MPI_INTEGER, MPI_SUM, own)
    slab = ll_slab(rank, ranks, last - count, count, c_loc(own), &
        c_funloc(exchange), c_funloc(combine), c_funloc(release))
    status = ll_create_slab(config, slab, handle)
    if (status == LL_OK) call system%attach(handle)
    if (status /= LL_OK) call release(slab%context)
    call lebwohl_report(status, stat, errmsg)
  end subroutine

  ! Writes the checkpoint of the whole lattice to `path`.new, and then renames that to `path`.
  subroutine ll_mpi_save(system, comm, path, stat, errmsg)
    type(lebwohl_system), intent(in) :: system
    type(MPI_Comm), intent(in) :: comm
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int8_t), allocatable :: part(:)
    integer(c_size_t) :: header, done
    integer(c_int64_t) :: offset
    type(MPI_File) :: file
    integer(c_int) :: status, errors(4)
    integer :: saved
    call system%save(part, saved)
    status = int(saved, c_int)
    if (status == LL_OK) status = ll_checkpoint_span(system%live(), header, offset)
    if (status == LL_OK) call probe(comm, offset == header, trim(path) // '.new', 'replace', 'write', status)
    if (status == LL_OK) call probe(comm, .true., trim(path) // '.new', 'old', 'write', status)
    if (status == LL_OK) then
      errors = MPI_SUCCESS
      done = 0
      call MPI_File_open(comm, trim(path) // '.new', MPI_MODE_CREATE + MPI_MODE_WRONLY, MPI_INFO_NULL, file, errors(1))
      if (errors(1) == MPI_SUCCESS) then
        call MPI_File_set_size(file, 0_MPI_OFFSET_KIND, errors(2))
        call MPI_Barrier(comm)
        done = header
        if (offset == header) done = transferred(file, .true., 0_c_int64_t, part(:header))
        done = done + transferred(file, .true., offset, part(header + 1:))
        call MPI_File_sync(file, errors(3))
        call MPI_File_close(file, errors(4))
      end if
      if (any(errors /= MPI_SUCCESS) .or. done /= size(part, kind=c_size_t)) status = LL_ERROR_FILE
      call agree(comm, status)
      if (status == LL_OK .and. offset == header) then
        if (rename_file(trim(path) // '.new' // c_null_char, trim(path) // c_null_char) /= 0) status = LL_ERROR_FILE
      end if
      call agree(comm, status)
    end if
    call lebwohl_report(int(status, c_int32_t), stat, errmsg)
  end subroutine

  ! Restores from the checkpoint of the whole lattice, whatever number of ranks saved it.
  subroutine ll_mpi_restore(system, comm, path, stat, errmsg)
    type(lebwohl_system), intent(inout) :: system
    type(MPI_Comm), intent(in) :: comm
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int8_t), allocatable :: part(:)
    integer(c_size_t) :: header, bytes, stored, done
    integer(c_int64_t) :: offset
    type(MPI_File) :: file
    integer(c_int) :: status, error
    bytes = 0
    status = ll_checkpoint_span(system%live(), header, offset)
    if (status == LL_OK) status = ll_checkpoint_size(system%live(), bytes)
    allocate (part(bytes + 256), stat=error) ! a file may have a longer header
    if (error /= 0) status = LL_ERROR_OUT_OF_MEMORY
    call agree(comm, status)
    if (status == LL_OK) call probe(comm, .true., trim(path), 'old', 'read', status)
    if (status == LL_OK) then
      call MPI_File_open(comm, trim(path), MPI_MODE_RDONLY, MPI_INFO_NULL, file, error)
      if (error /= MPI_SUCCESS) status = LL_ERROR_FILE
    end if
    if (status == LL_OK) then
      stored = header
      done = transferred(file, .false., 0_c_int64_t, part(:header))
      if (ll_checkpoint_header_size(part, done, stored) == LL_OK) done = transferred(file, .false., 0_c_int64_t, part(:stored))
      if (done == stored) &
        done = done + transferred(file, .false., offset - header + stored, part(stored + 1:bytes - header + stored))
      call MPI_File_close(file)
      status = ll_restore(system%live(), part, done)
    end if
    call lebwohl_report(int(status, c_int32_t), stat, errmsg)
  end subroutine

  ! An error on any rank becomes one on all.
  subroutine agree(comm, status)
    type(MPI_Comm), intent(in) :: comm
    integer(c_int), intent(inout) :: status
    call MPI_Allreduce(MPI_IN_PLACE, status, 1_c_int, MPI_INTEGER, MPI_MAX, comm)
  end subroutine

  ! Fails unless each rank that `tries` can open the file. MPI_File_open may hang if only some can.
  subroutine probe(comm, tries, path, state, action, status)
    type(MPI_Comm), intent(in) :: comm
    logical, intent(in) :: tries
    character(*), intent(in) :: path, state, action
    integer(c_int), intent(inout) :: status
    integer :: unit, error
    error = 0
    if (tries) open (newunit=unit, file=path, status=state, action=action, access='stream', iostat=error)
    if (tries .and. error == 0) close (unit)
    if (error /= 0) status = LL_ERROR_FILE
    call agree(comm, status)
  end subroutine

  ! Writes or reads `data`, and counts the bytes for which that worked.
  integer(c_size_t) function transferred(file, is_write, offset, data) result(done)
    type(MPI_File), intent(in) :: file
    logical, intent(in) :: is_write
    integer(c_int64_t), intent(in) :: offset
    integer(c_int8_t), contiguous, intent(inout) :: data(:)
    type(MPI_Status) :: outcome
    integer(c_int) :: count, error
    done = 0
    do while (done < size(data, kind=c_size_t))
      count = int(min(size(data, kind=c_size_t) - done, 2_c_size_t**30), c_int)
      if (is_write) then
        call MPI_File_write_at(file, int(offset + done, MPI_OFFSET_KIND), data(done + 1:), count, MPI_BYTE, outcome, error)
      else
        call MPI_File_read_at(file, int(offset + done, MPI_OFFSET_KIND), data(done + 1:), count, MPI_BYTE, outcome, error)
      end if
      if (error == MPI_SUCCESS) call MPI_Get_count(outcome, MPI_BYTE, count)
      if (error /= MPI_SUCCESS .or. count <= 0) exit
      done = done + count
    end do
  end function

  integer(c_int32_t) function exchange(context, to_below, to_above, from_below, from_above, bytes) bind(c, name='')
    type(c_ptr), value :: context
    integer(c_size_t), value :: bytes
    integer(c_int8_t), intent(in) :: to_below(bytes), to_above(bytes)
    integer(c_int8_t), intent(out) :: from_below(bytes), from_above(bytes)
    type(MPI_Comm), pointer :: comm
    integer(c_int) :: rank, ranks, below, above, errors(2)
    exchange = 1
    if (bytes > huge(rank)) return
    call c_f_pointer(context, comm)
    call MPI_Comm_rank(comm, rank)
    call MPI_Comm_size(comm, ranks)
    below = modulo(rank - 1_c_int, ranks)
    above = modulo(rank + 1_c_int, ranks)
    call MPI_Sendrecv(to_below, int(bytes, c_int), MPI_BYTE, below, 0_c_int, &
        from_above, int(bytes, c_int), MPI_BYTE, above, 0_c_int, comm, MPI_STATUS_IGNORE, errors(1))
    call MPI_Sendrecv(to_above, int(bytes, c_int), MPI_BYTE, above, 1_c_int, &
        from_below, int(bytes, c_int), MPI_BYTE, below, 1_c_int, comm, MPI_STATUS_IGNORE, errors(2))
    if (all(errors == MPI_SUCCESS)) exchange = 0
  end function

  integer(c_int32_t) function combine(context, words, count) bind(c, name='')
    type(c_ptr), value :: context
    integer(c_size_t), value :: count
    integer(c_int64_t), intent(inout) :: words(count)
    type(MPI_Comm), pointer :: comm
    integer(c_int) :: error
    combine = 1
    if (count > huge(error)) return
    call c_f_pointer(context, comm)
    call MPI_Allreduce(MPI_IN_PLACE, words, int(count, c_int), MPI_INTEGER8, MPI_BOR, comm, error)
    if (error == MPI_SUCCESS) combine = 0
  end function

  subroutine release(context) bind(c, name='')
    type(c_ptr), value :: context
    type(MPI_Comm), pointer :: comm
    logical(kind(MPI_SUBARRAYS_SUPPORTED)) :: is_finalized
    call c_f_pointer(context, comm)
    call MPI_Finalized(is_finalized)
    if (.not. is_finalized) call MPI_Comm_free(comm)
    deallocate (comm)
  end subroutine
end module lebwohl_mpi
