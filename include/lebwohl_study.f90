! The study layer of lebwohl, from Fortran: cells, averages with their errors, files and pictures.
! Compile this file after lebwohl.f90.
!
! Module lebwohl_study_c mirrors lebwohl_study.h, which documents every call. Module lebwohl_study passes that on, with
! all of module lebwohl. A job is an array of lines of TOML.

module lebwohl_study_c
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int32_t, c_ptr, c_size_t
  implicit none (type, external)
  private :: c_char, c_double, c_int32_t, c_ptr, c_size_t

  type, bind(c) :: ll_average
    real(c_double) :: value
    real(c_double) :: error
    real(c_double) :: correlation_time
    integer(c_int32_t) :: is_reliable
  end type

  interface
    type(c_ptr) function ll_study_message() bind(c)
      import
    end function
    type(c_ptr) function ll_study_notes() bind(c)
      import
    end function
    integer(c_int32_t) function ll_build(job, out) bind(c)
      import
      character(kind=c_char), intent(in) :: job(*)
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_run(system, job, out) bind(c)
      import
      type(c_ptr), value :: system
      character(kind=c_char), intent(in) :: job(*)
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_scan(system, job, out) bind(c)
      import
      type(c_ptr), value :: system
      character(kind=c_char), intent(in) :: job(*)
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_transition(system, job, out) bind(c)
      import
      type(c_ptr), value :: system
      character(kind=c_char), intent(in) :: job(*)
      type(c_ptr), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_write(system, path) bind(c)
      import
      type(c_ptr), value :: system
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function ll_read(system, path) bind(c)
      import
      type(c_ptr), value :: system
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(c_int32_t) function ll_estimate(series, count, out) bind(c)
      import
      real(c_double), intent(in) :: series(*)
      integer(c_size_t), value :: count
      type(ll_average), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_result_average(result, name, out) bind(c)
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: name(*)
      type(ll_average), intent(inout) :: out
    end function
    integer(c_int32_t) function ll_result_column(result, name, values, count) bind(c)
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: values
      integer(c_size_t), intent(inout) :: count
    end function
    type(c_ptr) function ll_result_summary(result) bind(c)
      import
      type(c_ptr), value :: result
    end function
    type(c_ptr) function ll_result_warnings(result) bind(c)
      import
      type(c_ptr), value :: result
    end function
    integer(c_int32_t) function ll_result_save(result, table, path) bind(c)
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in), optional :: table(*)
      character(kind=c_char), intent(in) :: path(*)
    end function
    subroutine ll_result_destroy(result) bind(c)
      import
      type(c_ptr), value :: result
    end subroutine
  end interface
end module lebwohl_study_c

module lebwohl_study
  use, intrinsic :: iso_c_binding
  use lebwohl
  use lebwohl_study_c
  use lebwohl_support, only: hand_over, text_at
  implicit none (type, external)
  private :: hand_over, text_at, report, join, notes_after, conduct, run, scan, transition, average, column, save, &
      destroy, live

  character(kind=c_char), target, private :: no_text = c_null_char

  ! What a study has found. Each procedure does what the C call of its name does.
  !
  ! Every subroutine ends with the optional arguments stat and errmsg. If one fails without stat, the program stops with
  ! the cause, as a function does. Copies share one result, which ends as the lattice of a lebwohl_system does.
  type :: lebwohl_result
    ! For the raw calls.
    type(c_ptr) :: handle = c_null_ptr
    ! Lines of text. Show the warnings to the user.
    character(:), allocatable :: summary, warnings
    integer(c_int64_t), private :: ticket = 0
    type(c_ptr), private :: home = c_null_ptr
  contains
    procedure :: run, scan, transition, average, column, save, destroy
  end type

contains

  subroutine report(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: cause
    cause = ll_study_message()
    call hand_over(status, text_at(cause), stat, errmsg)
  end subroutine

  subroutine join(job, text)
    character(*), intent(in) :: job(:)
    character(:), allocatable, intent(out) :: text
    integer :: line
    text = ''
    do line = 1, size(job)
      text = text // trim(job(line)) // c_new_line
    end do
    text = text // c_null_char
  end subroutine

  type(c_ptr) function notes_after(status)
    integer(c_int32_t), intent(in) :: status
    notes_after = c_loc(no_text)
    if (status == LL_OK) notes_after = ll_study_notes()
  end function

  ! `notes` gets those of ll_study_notes, here and in the next two.
  subroutine lebwohl_build(system, job, notes, stat, errmsg)
    type(lebwohl_system), intent(inout) :: system
    character(*), intent(in) :: job(:)
    character(:), allocatable, intent(out), optional :: notes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text
    type(c_ptr) :: handle
    integer(c_int32_t) :: status
    call join(job, text)
    status = ll_build(text, handle)
    if (status == LL_OK) call system%attach(handle)
    if (present(notes)) notes = text_at(notes_after(status))
    call report(status, stat, errmsg)
  end subroutine

  subroutine lebwohl_read(system, path, notes, stat, errmsg)
    type(lebwohl_system), intent(inout) :: system
    character(*), intent(in) :: path
    character(:), allocatable, intent(out), optional :: notes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    status = ll_read(system%live(), trim(path) // c_null_char)
    if (present(notes)) notes = text_at(notes_after(status))
    call report(status, stat, errmsg)
  end subroutine

  subroutine lebwohl_write(system, path, notes, stat, errmsg)
    type(lebwohl_system), intent(in) :: system
    character(*), intent(in) :: path
    character(:), allocatable, intent(out), optional :: notes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: status
    status = ll_write(system%live(), trim(path) // c_null_char)
    if (present(notes)) notes = text_at(notes_after(status))
    call report(status, stat, errmsg)
  end subroutine

  type(ll_average) function lebwohl_estimate(series) result(mean)
    real(c_double), intent(in) :: series(:)
    real(c_double), allocatable :: copy(:)
    ! The compiler's own copy of a section may be on the stack.
    allocate (copy, source=series)
    call report(ll_estimate(copy, size(copy, kind=c_size_t), mean))
  end function

  subroutine run(self, job, system, stat, errmsg)
    class(lebwohl_result), intent(inout) :: self
    character(*), intent(in) :: job(:)
    type(lebwohl_system), intent(inout), optional :: system
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call conduct(self, 'run', job, system, stat, errmsg)
  end subroutine

  subroutine scan(self, job, system, stat, errmsg)
    class(lebwohl_result), intent(inout) :: self
    character(*), intent(in) :: job(:)
    type(lebwohl_system), intent(inout), optional :: system
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call conduct(self, 'scan', job, system, stat, errmsg)
  end subroutine

  subroutine transition(self, job, system, stat, errmsg)
    class(lebwohl_result), intent(inout) :: self
    character(*), intent(in) :: job(:)
    type(lebwohl_system), intent(inout), optional :: system
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call conduct(self, 'transition', job, system, stat, errmsg)
  end subroutine

  subroutine conduct(self, study, job, system, stat, errmsg)
    class(lebwohl_result), target, intent(inout) :: self
    character(*), intent(in) :: study, job(:)
    type(lebwohl_system), intent(inout), optional :: system
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text
    type(c_ptr) :: lattice, handle, lines
    integer(c_int32_t) :: status
    lattice = c_null_ptr
    if (present(system)) lattice = system%live()
    ! The library would take a null one for no system, and build its own.
    if (present(system) .and. .not. c_associated(lattice)) then
      call hand_over(LL_ERROR_NULL_POINTER, 'the system has no lattice; create or build it first', stat, errmsg)
      return
    end if
    call join(job, text)
    select case (study)
    case ('run')
      status = ll_run(lattice, text, handle)
    case ('scan')
      status = ll_scan(lattice, text, handle)
    case default
      status = ll_transition(lattice, text, handle)
    end select
    if (status == LL_OK) then
      if (c_associated(self%home, c_loc(self%handle))) call self%destroy()
      self%ticket = ll_issue_ticket()
      self%home = c_loc(self%handle)
      self%handle = handle
      lines = ll_result_summary(handle)
      self%summary = text_at(lines)
      lines = ll_result_warnings(handle)
      self%warnings = text_at(lines)
    end if
    call report(status, stat, errmsg)
  end subroutine

  type(c_ptr) function live(self)
    class(lebwohl_result), intent(in) :: self
    live = self%handle
    if (self%ticket == 0) return
    if (ll_check_ticket(self%ticket) == 0) live = c_null_ptr
  end function

  type(ll_average) function average(self, name)
    class(lebwohl_result), intent(in) :: self
    character(*), intent(in) :: name
    call report(ll_result_average(live(self), trim(name) // c_null_char, average))
  end function

  subroutine column(self, name, values, stat, errmsg)
    class(lebwohl_result), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(inout) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), pointer :: held(:)
    type(c_ptr) :: address
    integer(c_size_t) :: count
    integer(c_int32_t) :: status
    status = ll_result_column(live(self), trim(name) // c_null_char, address, count)
    if (status == LL_OK) then
      call c_f_pointer(address, held, [count])
      values = held
    end if
    call report(status, stat, errmsg)
  end subroutine

  ! The main table, unless another is named.
  subroutine save(self, path, table, stat, errmsg)
    class(lebwohl_result), intent(in) :: self
    character(*), intent(in) :: path
    character(*), intent(in), optional :: table
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(table)) then
      call report(ll_result_save(live(self), trim(table) // c_null_char, trim(path) // c_null_char), stat, errmsg)
    else
      call report(ll_result_save(live(self), path=trim(path) // c_null_char), stat, errmsg)
    end if
  end subroutine

  subroutine destroy(self)
    class(lebwohl_result), intent(inout) :: self
    call ll_result_destroy(live(self))
    self%handle = c_null_ptr
    call ll_end_ticket(self%ticket)
    self%ticket = 0
  end subroutine
end module lebwohl_study
