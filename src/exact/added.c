#include "exact/added.h"

/* f(a), given its value and derivative. What does not vary has no slope, even where f is steep. */
static DbDual chained(DbDual a, double value, double derivative) {
    return (DbDual){value, a.slope == 0 ? 0 : derivative * a.slope};
}

static DbDual power(DbDual a, DbDual b) {
    const double value = pow(a.value, b.value);
    return dual_add(chained(a, value, b.value * pow(a.value, b.value - 1)),
                    chained(b, 0, value * log(a.value)));
}

static DbDual function_of(DbOperation op, DbDual a) {
    const double x = a.value;
    switch (op) {
    case DB_OP_SLOPE:
        return (DbDual){a.slope, 0};
    case DB_OP_NEG:
        return dual_scale(-1, a);
    case DB_OP_SQRT:
        return chained(a, sqrt(x), 0.5 / sqrt(x));
    case DB_OP_EXP:
        return chained(a, exp(x), exp(x));
    case DB_OP_LOG:
        return chained(a, log(x), 1 / x);
    case DB_OP_SIN:
        return chained(a, sin(x), cos(x));
    case DB_OP_COS:
        return chained(a, cos(x), -sin(x));
    case DB_OP_ATAN:
        return chained(a, atan(x), 1 / (1 + x * x));
    case DB_OP_TANH:
        return chained(a, tanh(x), 1 / (cosh(x) * cosh(x)));
    case DB_OP_ABS:
        return dual_scale(x < 0 ? -1 : 1, a);
    default:
        return a;
    }
}

static DbDual result_of(const DbStep *step, const DbDual *results) {
    const DbDual a = results[step->operand[0]], b = results[step->operand[1]];
    switch (step->op) {
    case DB_OP_ADD:
        return dual_add(a, b);
    case DB_OP_SUB:
        return dual_sub(a, b);
    case DB_OP_MUL:
        return dual_mul(a, b);
    case DB_OP_DIV:
        return dual_div(a, b);
    case DB_OP_POW:
        return power(a, b);
    case DB_OP_MIN:
        return a.value < b.value ? a : b;
    case DB_OP_MAX:
        return a.value > b.value ? a : b;
    case DB_OP_IF_LESS:
        return results[step->operand[a.value < b.value ? 2 : 3]];
    default:
        return function_of(step->op, a);
    }
}

void db_added_terms(const DbAdded *added, int axis, const double x[3], double t, const DbDual *v,
                    const DbDual *q, double *residual) {
    DbDual results[DB_MOST_STEPS], *next = results;
    results[0] = (DbDual){0};
    for (const DbStep *step = added->step; step < added->step + added->steps; step++) {
        if (step->axis != axis)
            continue;
        const int i = step->index;
        switch (step->op) {
        case DB_OP_CONSTANT:
            *next = (DbDual){step->number, 0};
            break;
        case DB_OP_PRIMITIVE:
            *next = v[i];
            break;
        case DB_OP_CONSERVED:
            *next = q[i];
            break;
        case DB_OP_PLACE:
            *next = (DbDual){i < 3 ? x[i] : t, i == axis};
            break;
        default:
            *next = result_of(step, results);
        }
        if (step->op == DB_OP_TERM)
            residual[i] += next->value;
        next++;
    }
}
