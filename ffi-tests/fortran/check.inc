  ! The assertion of all tests in Fortran. Each includes it among its own procedures.
  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) error stop 'failed: ' // what
  end subroutine
