#include "base/sum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(DbSum) == DB_SUM_WORDS * sizeof(int64_t), "a sum is a row of integers");

enum { DIGIT_BITS = 32, FRACTION_BITS = 52, LEAST_EXPONENT = -1074, TOP = DB_SUM_DIGITS - 1 };
static const int64_t BASE = (int64_t)1 << DIGIT_BITS;

/* Carries wait until a digit is this large, which leaves room to add those of 2^22 ranks. */
static const int64_t OVERFULL = (int64_t)1 << 40;

/* Brings every digit but the top one, which takes the sign, into [0, BASE). */
static void carry(DbSum *sum) {
    for (int k = 0; k < TOP; k++) {
        const int64_t kept = sum->digit[k] & (BASE - 1);
        sum->digit[k + 1] += (sum->digit[k] - kept) / BASE;
        sum->digit[k] = kept;
    }
}

void db_sum_add(DbSum *sum, double term) {
    if (!isfinite(term)) {
        ++*(isnan(term) ? &sum->nans : &sum->infinities[term < 0]);
        return;
    }
    /* |term| = significand × 2^(place + LEAST_EXPONENT) */
    const uint64_t hidden_bit = (uint64_t)1 << FRACTION_BITS;
    uint64_t bits;
    memcpy(&bits, &term, sizeof bits);
    const unsigned exponent = bits >> FRACTION_BITS & 0x7FF, place = exponent - (exponent > 0);
    const uint64_t significand = bits % hidden_bit + (exponent > 0 ? hidden_bit : 0);

    const unsigned shift = place % DIGIT_BITS;
    const uint64_t upper = significand >> (DIGIT_BITS - shift);
    const uint64_t parts[3] = {(uint32_t)(significand << shift), (uint32_t)upper,
                               upper >> DIGIT_BITS};
    int64_t *digits = sum->digit + place / DIGIT_BITS;
    bool overfull = false;
    for (int k = 0; k < 3; k++) {
        digits[k] += signbit(term) ? -(int64_t)parts[k] : (int64_t)parts[k];
        overfull |= llabs(digits[k]) > OVERFULL;
    }
    if (overfull)
        carry(sum);
}

long double db_sum_value(const DbSum *sum) {
    if (sum->nans || sum->infinities[0] || sum->infinities[1])
        return sum->nans || (sum->infinities[0] && sum->infinities[1]) ? NAN
               : sum->infinities[0]                                    ? HUGE_VALL
                                                                       : -HUGE_VALL;
    DbSum size = *sum;
    carry(&size);
    const bool negative = size.digit[TOP] < 0;
    for (int k = 0; negative && k <= TOP; k++)
        size.digit[k] = -size.digit[k];
    carry(&size);
    long double value = 0;
    for (int k = 0; k <= TOP; k++)
        if (size.digit[k] != 0)
            value += ldexpl((long double)size.digit[k], DIGIT_BITS * k + LEAST_EXPONENT);
    return negative ? -value : value;
}

void db_sums_share(const DbRanks *ranks, DbSum *sums, size_t count) {
    db_ranks_add(ranks, (void *)sums, count * DB_SUM_WORDS);
}
