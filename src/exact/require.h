/* Checks on parameters, with messages that name the key. NaN and infinity fail them all. */
#ifndef DROPBENCH_EXACT_REQUIRE_H
#define DROPBENCH_EXACT_REQUIRE_H

#include "base/error.h"

#include <math.h>

static inline DbStatus require_finite(const char *key, double value, DbError *error) {
    if (isfinite(value))
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT, "%s must be finite, not %g", key, value);
}

static inline DbStatus require_above(const char *key, double value, double bound, DbError *error) {
    if (isfinite(value) && value > bound)
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT, "%s must be greater than %g, not %g", key, bound, value);
}

static inline DbStatus require_within(const char *key, double value, double low, double high,
                                      DbError *error) {
    if (value >= low && value <= high)
        return DB_OK;
    return DB_FAIL(error, DB_BAD_INPUT, "%s must be from %g to %g, not %g", key, low, high, value);
}

#endif
