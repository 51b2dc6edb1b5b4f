! Prints the primitive state, the conserved state and its source, of a flow at one point.
!
!     gfortran $(pkg-config --variable=fortran_module dropbench) caller.f90 \
!         $(pkg-config --libs dropbench) -o caller
!     dropbench export manufactured --out waves.flow && ./caller waves.flow
program caller
  use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_ptr
  use, intrinsic :: iso_fortran_env, only: error_unit
  use dropbench
  implicit none
  real(c_double), parameter :: x(3) = [0.75d0, 0.5d0, 0.25d0], t = 0.125d0
  real(c_double), dimension(dropbench_variables) :: v, q, source
  character(4096) :: path
  character(256) :: message
  type(c_ptr) :: flow
  integer :: i

  call get_command_argument(1, path)
  flow = dropbench_load(path, message)
  if (.not. c_associated(flow)) then
    write (error_unit, "(a)") trim(message)
    stop 2
  end if
  if (dropbench_primitive(flow, x, t, v) /= 0) stop 1
  if (dropbench_conserved(flow, x, t, q) /= 0) stop 1
  if (dropbench_conserved_source(flow, x, t, source) /= 0) stop 1
  write (*, "(3es26.16e3)") (v(i), q(i), source(i), i = 1, dropbench_variables)
  call dropbench_destroy(flow)
end program
