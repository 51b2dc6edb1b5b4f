/* The library's one error convention: a function that can fail returns a DbStatus and, unless that
 * is DB_OK, leaves a message for the user in the DbError that it was given. */
#ifndef DROPBENCH_BASE_ERROR_H
#define DROPBENCH_BASE_ERROR_H

typedef enum { DB_OK, DB_BAD_INPUT, DB_NO_MEMORY, DB_IO_FAILURE } DbStatus;

enum { DB_MESSAGE_SIZE = 512 };

typedef struct {
    char message[DB_MESSAGE_SIZE];
} DbError;

void db_error_format(DbError *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* return DB_FAIL(error, DB_BAD_INPUT, "cfl must be positive, not %g", cfl); */
#define DB_FAIL(error, status, ...) (db_error_format((error), __VA_ARGS__), (status))

/* Passes a failure on to the caller. */
#define DB_TRY(call)                                                                               \
    do {                                                                                           \
        const DbStatus tried = (call);                                                             \
        if (tried != DB_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

/* Fails, naming the key, unless the value is finite and not negative. */
DbStatus db_require_at_least_zero(const char *key, double value, DbError *error);

#endif
