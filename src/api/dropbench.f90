! libdropbench for Fortran 2003. dropbench.h describes each procedure. Compile this file with your
! own, since compiled modules do not pass between compilers:
!
!     gfortran $(pkg-config --variable=fortran_module dropbench) main.f90 \
!         $(pkg-config --libs dropbench)
module dropbench
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int, c_null_char, c_ptr, c_size_t
  implicit none
  private
  public :: dropbench_create, dropbench_load, dropbench_destroy
  public :: dropbench_primitive, dropbench_conserved
  public :: dropbench_primitive_source, dropbench_conserved_source

  ! Places in a state, counted from 1.
  integer, parameter, public :: &
    dropbench_rho1 = 1, dropbench_rho2 = 2, dropbench_u = 3, dropbench_v = 4, dropbench_w = 5, &
    dropbench_p = 6, dropbench_alpha1 = 7, dropbench_b1 = 8, dropbench_b2 = 9, dropbench_b3 = 10, &
    dropbench_c = 11, dropbench_psi1 = 12, dropbench_psi2 = 13, dropbench_psi3 = 14, &
    dropbench_variables = 14

  abstract interface
    type(c_ptr) function maker(text, message, size) bind(c)
      import
      character(kind=c_char), intent(in) :: text(*)
      character(kind=c_char), intent(out) :: message(*)
      integer(c_size_t), value :: size
    end function

    integer(c_int) function evaluator(flow, x, t, state) bind(c)
      import
      type(c_ptr), value :: flow
      real(c_double), intent(in) :: x(3)
      real(c_double), value :: t
      real(c_double), intent(out) :: state(dropbench_variables)
    end function
  end interface

  procedure(maker), bind(c, name="dropbench_create") :: create_in_c
  procedure(maker), bind(c, name="dropbench_load") :: load_in_c
  procedure(evaluator), bind(c, name="dropbench_primitive") :: dropbench_primitive
  procedure(evaluator), bind(c, name="dropbench_conserved") :: dropbench_conserved
  procedure(evaluator), bind(c, name="dropbench_primitive_source") :: dropbench_primitive_source
  procedure(evaluator), bind(c, name="dropbench_conserved_source") :: dropbench_conserved_source

  interface
    subroutine dropbench_destroy(flow) bind(c, name="dropbench_destroy")
      import
      type(c_ptr), value :: flow
    end subroutine
  end interface

contains

  ! These two take and give Fortran's strings. Test the flow with c_associated.
  type(c_ptr) function dropbench_create(description, message) result(flow)
    character(*), intent(in) :: description
    character(*), intent(out) :: message
    flow = create_in_c(trim(description) // c_null_char, message, len(message, c_size_t))
    call pad(message)
  end function

  type(c_ptr) function dropbench_load(path, message) result(flow)
    character(*), intent(in) :: path
    character(*), intent(out) :: message
    flow = load_in_c(trim(path) // c_null_char, message, len(message, c_size_t))
    call pad(message)
  end function

  subroutine pad(message)
    character(*), intent(inout) :: message
    if (len(message) > 0) message(index(message, c_null_char):) = ""
  end subroutine
end module
