/* The fields of a line, and the numbers in them. */
#ifndef DROPBENCH_SCORE_FIELDS_H
#define DROPBENCH_SCORE_FIELDS_H

#include <stdbool.h>

enum { DB_MOST_FIELDS = 1024 };

/* A piece of a line, without its quotes and the blanks around it. */
typedef struct {
    const char *start;
    int length;
} DbField;

typedef struct {
    int count; /* above DB_MOST_FIELDS if there are too many; only that many are kept */
    int used;  /* without the empty ones at the end */
    DbField at[DB_MOST_FIELDS];
} DbFields;

/* The separator ' ' stands for any run of blanks and tabs. */
void db_fields_split(const char *line, char separator, DbFields *fields);

/* A field for a message: shortened, and with nothing that a terminal would obey. */
typedef struct {
    char text[48];
} DbExcerpt;

DbExcerpt db_field_excerpt(DbField field);

typedef enum { DB_WORD, DB_NUMBER, DB_NOT_FINITE, DB_FORTRAN_STARS } DbNumberKind;

/* A number, and how it was written. */
typedef struct {
    DbNumberKind kind;
    double value;
    char mark;           /* '.', ',' or 0 */
    int digits;          /* significant */
    int decimals;        /* after the mark */
    int exponent_digits; /* 0 without an exponent */
} DbNumber;

/* Takes 1.5e-3, 1,5E-3, and Fortran's 1.5D-03 and 1.5-100. */
DbNumber db_field_number(DbField field);

#endif
