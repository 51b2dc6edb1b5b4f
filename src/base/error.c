#include "base/error.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void db_error_format(DbError *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

DbStatus db_require_at_least_zero(const char *key, double value, DbError *error) {
    if (!(value >= 0 && isfinite(value)))
        return DB_FAIL(error, DB_BAD_INPUT, "%s must be zero or positive, not %g", key, value);
    return DB_OK;
}
