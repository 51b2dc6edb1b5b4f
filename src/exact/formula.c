#include "exact/formula.h"

#include "exact/real.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_TEXT = 200,       /* characters in an input */
    MAX_MAGNITUDE = 1000, /* inputs lie within 2^±1000, a little more than 10^±300 */
    GUARD_BITS = 64,
    SPARE_BITS = 20, /* agreement asked for beyond the last digit */
    RISES = 5        /* GUARD_BITS × (1 + 1 + 2 + 3 + 4 + 5) still fits DB_REAL_MAX_BITS */
};

static long bits_for(long digits) {
    return digits * 10 / 3 + 1;
}

/* Reads a decimal or `pi` and moves `text` past it. */
static bool read_term(const char **text, long bits, DbReal *value) {
    const char *start = *text;
    if (strncmp(start, "pi", 2) == 0) {
        *value = pi_to(bits);
        *text += 2;
        return true;
    }
    char *end = NULL;
    mpfr_ptr target = db_real_target(value, bits);
    const int inexact = mpfr_strtofr(target, start, &end, 10, MPFR_RNDN);
    *text = end;
    const bool underflow = inexact && mpfr_zero_p(target);
    return end > start && (size_t)(end - start) <= strspn(start, "0123456789+-.eE") &&
           mpfr_number_p(target) && !underflow;
}

static DbStatus read_number(const char *key, const char *text, long bits, DbReal *value,
                            DbError *error) {
    if (strlen(text) > MAX_TEXT)
        return DB_FAIL(error, DB_BAD_INPUT, "%s is longer than %d characters", key, MAX_TEXT);
    const char *rest = text;
    DbReal denominator = lit(1);
    bool valid = read_term(&rest, bits, value);
    if (valid && *rest == '/') {
        rest++;
        valid = read_term(&rest, bits, &denominator) && sign(denominator) != 0;
    }
    if (!valid || *rest != '\0')
        return DB_FAIL(error, DB_BAD_INPUT,
                       "%s must be a finite number such as 0.3, 1e-5 or 1/6, not '%s'", key, text);
    const bool zero = sign(*value) == 0;
    *value = over(*value, denominator);
    if (!zero && labs(db_real_magnitude(value)) > MAX_MAGNITUDE)
        return DB_FAIL(error, DB_BAD_INPUT,
                       "%s must be zero or between 1e-300 and 1e300 in size, not %s", key, text);
    return DB_OK;
}

/* Bits enough to tell each input from its neighbours and to add it to a number near 1. Without
 * them, two precisions could agree because both had rounded a detail away. */
static DbStatus measure_inputs(const DbFormula *formula, const char *const inputs[], long *bits,
                               DbError *error) {
    *bits = 0;
    for (int i = 0; formula->inputs[i]; i++) {
        DbReal value;
        DB_TRY(read_number(formula->inputs[i], inputs[i], GUARD_BITS, &value, error));
        const long range = sign(value) == 0 ? 0 : labs(db_real_magnitude(&value));
        const long needed = bits_for((long)strlen(inputs[i])) + range;
        *bits = needed > *bits ? needed : *bits;
    }
    return DB_OK;
}

/* `uncertainty` is for a formula that estimates its own, and otherwise NULL. */
static DbStatus solve_at(const DbFormula *formula, const char *const inputs[], long bits,
                         DbReal outputs[], DbReal uncertainty[], DbError *error) {
    DbReal values[DB_FORMULA_MAX_VALUES];
    for (int i = 0; formula->inputs[i]; i++)
        DB_TRY(read_number(formula->inputs[i], inputs[i], bits, &values[i], error));
    DB_TRY(uncertainty ? formula->estimate(values, outputs, uncertainty, error)
                       : formula->solve(values, outputs, error));
    for (int i = 0; formula->outputs[i]; i++)
        if (!mpfr_number_p(outputs[i].head))
            return DB_FAIL(error, DB_BAD_INPUT, "%s is not finite for these parameters",
                           formula->outputs[i]);
    return DB_OK;
}

static void write_decimal(DbReal value, DbReal uncertainty, int digits, DbDecimal *decimal) {
    mpfr_t view;
    char *text = decimal->value;
    (void)mpfr_snprintf(text, sizeof decimal->value, "%#.*Rg", digits, db_real_view(&value, view));
    char *point = strchr(text, '.'); /* '#' keeps trailing zeros, but also a bare point */
    if (sign(value) == 0)
        memcpy(text, "0", 2);
    else if (point[1] == '\0' || point[1] == 'e')
        memmove(point, point + 1, strlen(point));

    DbReal written;
    mpfr_set_str(db_real_target(&written, bits_of(value)), text, 10, MPFR_RNDN);
    const DbReal total = add(absolute(sub(written, value)), uncertainty);
    (void)mpfr_snprintf(decimal->error, sizeof decimal->error, "%.2RUg",
                        db_real_view(&total, view));
}

static DbStatus evaluate_once(const DbFormula *formula, const char *const inputs[], long bits,
                              int digits, DbDecimal outputs[], DbError *error) {
    DbReal values[DB_FORMULA_MAX_VALUES];
    DbReal uncertainty[DB_FORMULA_MAX_VALUES];
    DB_TRY(solve_at(formula, inputs, bits, values, uncertainty, error));
    for (int i = 0; formula->outputs[i]; i++) {
        int known = digits;
        while (known > 0 && !negligible(uncertainty[i], values[i], bits_for(known - 1)))
            known--;
        if (known > 0)
            write_decimal(values[i], uncertainty[i], known, &outputs[i]);
        else
            write_decimal(lit(0), add(uncertainty[i], absolute(values[i])), 1, &outputs[i]);
    }
    return DB_OK;
}

DbStatus db_formula_evaluate(const DbFormula *formula, const char *const inputs[], int digits,
                             DbDecimal outputs[], DbError *error) {
    if (digits < 1 || digits > formula->max_digits)
        return DB_FAIL(error, DB_BAD_INPUT, "digits must be from 1 to %d for %s, not %d",
                       formula->max_digits, formula->name, digits);
    const long wanted = bits_for(digits) + SPARE_BITS;
    long bits = 0;
    DB_TRY(measure_inputs(formula, inputs, &bits, error));
    bits += wanted + GUARD_BITS;
    if (formula->estimate)
        return evaluate_once(formula, inputs, bits, digits, outputs, error);

    DbReal fine[DB_FORMULA_MAX_VALUES];
    DB_TRY(solve_at(formula, inputs, bits, fine, NULL, error));
    const char *unsettled = NULL;
    for (long rise = 1; rise <= RISES; rise++) {
        DbReal coarse[DB_FORMULA_MAX_VALUES];
        for (int i = 0; formula->outputs[i]; i++)
            coarse[i] = fine[i];
        bits += rise * GUARD_BITS;
        DB_TRY(solve_at(formula, inputs, bits, fine, NULL, error));
        unsettled = NULL;
        for (int i = 0; formula->outputs[i]; i++) {
            const DbReal change = absolute(sub(fine[i], coarse[i]));
            /* A zero that comes from cancellation never settles: it shrinks with every rise. */
            if (negligible(change, fine[i], wanted))
                write_decimal(fine[i], change, digits, &outputs[i]);
            else if (rise == RISES && negligible(change, lit(1), bits / 2))
                write_decimal(lit(0), add(change, absolute(fine[i])), digits, &outputs[i]);
            else
                unsettled = formula->outputs[i];
        }
        if (!unsettled)
            return DB_OK;
    }
    return DB_FAIL(error, DB_BAD_INPUT, "%s does not settle to %d digits for these parameters",
                   unsettled, digits);
}
