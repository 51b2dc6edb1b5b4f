#include "exact/real.h"

#include <limits.h>

mpfr_srcptr db_real_view(const DbReal *x, mpfr_t view) {
    view[0] = x->head[0];
    mpfr_custom_move(view, (void *)x->limbs);
    return view;
}

mpfr_ptr db_real_target(DbReal *x, long bits) {
    mpfr_custom_init(x->limbs, bits);
    (mpfr_custom_init_set)(x->head, MPFR_NAN_KIND, 0, bits, x->limbs);
    return x->head;
}

DbReal db_real_unary(int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const DbReal *x) {
    DbReal result;
    mpfr_t view;
    f(db_real_target(&result, mpfr_get_prec(x->head)), db_real_view(x, view), MPFR_RNDN);
    return result;
}

DbReal db_real_binary(int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t), const DbReal *x,
                      const DbReal *y) {
    const long x_bits = mpfr_get_prec(x->head);
    const long y_bits = mpfr_get_prec(y->head);
    DbReal result;
    mpfr_t x_view;
    mpfr_t y_view;
    f(db_real_target(&result, x_bits > y_bits ? x_bits : y_bits), db_real_view(x, x_view),
      db_real_view(y, y_view), MPFR_RNDN);
    return result;
}

long db_real_magnitude(const DbReal *x) {
    return mpfr_regular_p(x->head) ? mpfr_get_exp(x->head) : LONG_MIN / 2;
}
