/* The installed library. Only what dropbench.h declares is visible from outside. */
#pragma GCC visibility push(default)
#include "api/dropbench.h"
#pragma GCC visibility pop

#include "api/described.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)DROPBENCH_VARIABLES == DB_VARIABLES && (int)DROPBENCH_U == DB_U &&
                   (int)DROPBENCH_P == DB_P && (int)DROPBENCH_ALPHA1 == DB_ALPHA &&
                   (int)DROPBENCH_B1 == DB_B && (int)DROPBENCH_C == DB_COLOUR &&
                   (int)DROPBENCH_PSI1 == DB_PSI,
               "the places in a state are part of the interface");

struct dropbench_flow {
    DbDescribed described;
};

/* The caller's locale may have a decimal comma, and the caller's thread may end soon. */
static DbStatus create(const char *description, dropbench_flow *flow, DbError *error) {
    DbWords *words = calloc(1, sizeof *words);
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    DbStatus status = DB_FAIL(error, DB_NO_MEMORY, "no memory for a flow");
    if (flow && words && plain) {
        const locale_t callers = uselocale(plain);
        db_words_read(words, description);
        status = db_described_create(words, &flow->described, error);
        uselocale(callers);
        mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    }
    if (plain)
        freelocale(plain);
    free(words);
    return status;
}

/* `path` is NULL if the description comes from no file. */
static void tell(const char *path, const char *reason, char *message, size_t size) {
    if (message)
        (void)snprintf(message, size, "%s%s%s", path ? path : "", path ? ": " : "", reason);
}

static dropbench_flow *create_from(const char *path, const char *description, char *message,
                                   size_t size) {
    dropbench_flow *flow = calloc(1, sizeof *flow);
    DbError error;
    if (create(description ? description : "", flow, &error) == DB_OK) {
        tell(NULL, "", message, size);
        return flow;
    }
    tell(path, error.message, message, size);
    free(flow);
    return NULL;
}

dropbench_flow *dropbench_create(const char *description, char *message, size_t size) {
    return create_from(NULL, description, message, size);
}

dropbench_flow *dropbench_load(const char *path, char *message, size_t size) {
    char *text = calloc(DB_LONGEST_DESCRIPTION + 2, 1), reason[128] = "cannot be read";
    FILE *file = text ? fopen(path ? path : "", "rb") : NULL;
    const size_t length = file ? fread(text, 1, DB_LONGEST_DESCRIPTION + 1, file) : 0;
    dropbench_flow *flow = NULL;
    if (!file || ferror(file)) {
        (void)strerror_r(errno, reason, sizeof reason);
        tell(path, reason, message, size);
    } else if (strlen(text) != length) {
        tell(path, "it is not text in UTF-8", message, size);
    } else {
        flow = create_from(path, text, message, size);
    }
    if (file)
        (void)fclose(file);
    free(text);
    return flow;
}

void dropbench_destroy(dropbench_flow *flow) {
    if (flow)
        flow->described.destroy((void *)flow->described.flow.context);
    free(flow);
}

static int refuse(double result[DB_VARIABLES]) {
    for (int i = 0; i < DB_VARIABLES; i++)
        result[i] = NAN;
    return 1;
}

static bool is_known_at(const dropbench_flow *flow, const double x[3], double t) {
    return flow && isfinite(x[0] + x[1] + x[2] + t) && (t == 0 || !flow->described.initial_only);
}

int dropbench_primitive(const dropbench_flow *flow, const double x[3], double t,
                        double state[DROPBENCH_VARIABLES]) {
    if (!is_known_at(flow, x, t))
        return refuse(state);
    const DbFlow *exact = &flow->described.flow;
    DbError error;
    return exact->sample(exact->context, x, t, state, &error) == DB_OK ? 0 : refuse(state);
}

int dropbench_conserved(const dropbench_flow *flow, const double x[3], double t,
                        double state[DROPBENCH_VARIABLES]) {
    double primitive[DB_VARIABLES];
    if (dropbench_primitive(flow, x, t, primitive) != 0)
        return refuse(state);
    db_system_conserved(&flow->described.system, primitive, state);
    return 0;
}

static int find_source(const dropbench_flow *flow, const double x[3], double t, bool conserved,
                       double source[DB_VARIABLES]) {
    double other[DB_VARIABLES];
    if (!is_known_at(flow, x, t))
        return refuse(source);
    const DbFlow *exact = &flow->described.flow;
    if (exact->source)
        exact->source(exact->context, x, t, conserved ? source : other, conserved ? other : source);
    else if (dropbench_primitive(flow, x, t, other) == 0)
        memset(source, 0, sizeof other);
    else
        return refuse(source);
    return 0;
}

int dropbench_primitive_source(const dropbench_flow *flow, const double x[3], double t,
                               double source[DROPBENCH_VARIABLES]) {
    return find_source(flow, x, t, false, source);
}

int dropbench_conserved_source(const dropbench_flow *flow, const double x[3], double t,
                               double source[DROPBENCH_VARIABLES]) {
    return find_source(flow, x, t, true, source);
}

const char *dropbench_version(void) {
    return PACKAGE_VERSION;
}
